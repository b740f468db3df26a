import pytest

from tests.oracle import records


@pytest.mark.slow
@pytest.mark.parametrize("call", records.RECORDS)
def test_a_record_is_what_its_call_gives(call):
    assert records.compute(call) == pytest.approx(records.RECORDS[call], rel=1e-11, abs=0)
