"""A batch as an Arrow stream and back, with PyArrow alone."""

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import pytest

import phasefit as pf
from tests.tables.support import assert_same_bits, batch_of, both_types, every_family


@every_family
@both_types
def test_failed_rows_are_null_and_no_parameter_is_copied(family, dtype):
    batch = batch_of(family, dtype)
    table = pa.table(batch)
    table.validate(full=True)
    assert table.equals(batch.to_arrow(nulls=True))
    assert table["status"].to_pylist() == [pf.Status(code).name for code in batch.status]
    for name, column in list(batch.columns().items())[:-1]:
        assert table[name].to_pylist() == np.where(batch.ok, column, None).tolist()
        assert batch.to_arrow()[name].null_count == 0
        assert (
            column.dtype == bool or table[name].chunk(0).buffers()[1].address == column.ctypes.data
        )


@every_family
@both_types
@pytest.mark.parametrize("rows", [0, 100])
def test_a_table_and_its_files_load_again(family, dtype, rows, tmp_path):
    batch = batch_of(family, dtype, rows)
    table = pa.table(batch)
    assert_same_bits(pf.load_fits(batch.to_arrow()), batch)
    assert_same_bits(pf.load_fits(table.to_reader(30)), batch)
    assert_same_bits(pf.load_fits(table.select(table.column_names[::-1])[3:]), batch[3:])
    pq.write_table(table, tmp_path / "fits.parquet")
    assert_same_bits(pf.load_fits(tmp_path / "fits.parquet"), batch)
    if dtype == "float64":
        pyarrow.csv.write_csv(table, tmp_path / "fits.csv")
        assert_same_bits(pf.load_fits(tmp_path / "fits.csv"), batch)


@pytest.mark.parametrize("shape", [(), (2, 3), (0, 2)])
def test_any_shape_streams_in_c_order(shape):
    means = np.arange(np.prod(shape)).reshape(shape)  # a mean of zero fails
    batch = pf.fit_many(means, 2, 3, form="normalized", errors="mask")
    assert pa.table(batch)["lambda_x1"].to_pylist() == [1 / m if m else None for m in means.flat]


def test_a_strided_batch_streams():
    batch = batch_of("aph")[::-3]
    assert_same_bits(pf.load_fits(pa.table(batch)), batch)


def test_a_table_of_a_later_format_is_refused():
    table = pa.table(batch_of("ec")).replace_schema_metadata({"phasefit.format_version": "2"})
    with pytest.raises(ValueError, match="upgrade phasefit"):
        pf.load_fits(table)


def test_an_empty_flag_in_a_file_needs_a_failed_row(tmp_path):
    header = "n,p,erlang_rate,exponential_rate,erlang_first,status"
    (tmp_path / "fits.csv").write_text(f"{header}\n2,1,1,1,,OK\n")
    with pytest.raises(ValueError, match="erlang_first must be true or false"):
        pf.load_fits(tmp_path / "fits.csv")
