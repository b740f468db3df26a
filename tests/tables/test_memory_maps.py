"""New memory maps make a blank batch, to which fits are written in place."""

import numpy as np
import pytest

import phasefit as pf
from tests.tables.support import FITS, assert_same_bits, batch_of, both_types, every_family, moments


def new_maps(folder, like, **types):
    return {
        name: np.memmap(folder / name, types.get(name, column.dtype), "w+", shape=like.shape)
        for name, column in like.columns().items()
    }


@every_family
@both_types
def test_the_fits_reach_the_files(family, dtype, tmp_path):
    columns = [column.reshape(4, 25) for column in moments(100, dtype)]
    expected = FITS[family](*columns, errors="mask")
    out = type(expected)(**new_maps(tmp_path, expected))
    assert out.counts() == {pf.Status.NOT_FINITE: 100}
    assert np.isnan(out.mean()).all()
    assert FITS[family](*columns, errors="mask", out=out) is out
    saved = {
        name: np.fromfile(tmp_path / name, column.dtype).reshape(4, 25)
        for name, column in expected.columns().items()
    }
    assert_same_bits(type(expected)(**saved), expected)


@pytest.mark.parametrize("types", [{"n": "int64"}, {"p_x": "float32"}, {"status": "int8"}])
def test_a_map_that_would_be_copied_is_refused(types, tmp_path):
    with pytest.raises(ValueError, match=f"but {next(iter(types))} holds"):
        pf.ECBatch(**new_maps(tmp_path, batch_of("ec"), **types))


def test_arrays_that_are_not_wholly_blank_are_checked_and_left_alone(tmp_path):
    maps = new_maps(tmp_path, batch_of("ec"))
    maps["p_x"][-1] = 0.5
    with pytest.raises(ValueError, match="n must be a whole number"):
        pf.ECBatch(**maps)
    assert not maps["status"].any()
