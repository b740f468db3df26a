"""What pandas and Polars write. The other tests of files also run without these two."""

import datetime
import decimal
import io
import uuid

import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.files.running import assert_sample, fit, law_of
from tests.files.test_durations import seconds
from tests.files.test_not_data import VALUES
from tests.files.test_passing_through import TRIPLE, beside_moments

pd, pl = pytest.importorskip("pandas"), pytest.importorskip("polars")

FRAME = pd.DataFrame({"kind": ["a b", "", "c", "long one", "d"], "x": VALUES, "n o": 1})
WRITTEN = {
    "series": (pd.Series(VALUES, dtype=float).to_csv(index=False), "", "pandas"),
    "series with index": (pd.Series(VALUES).to_csv(), "--samples", "pandas"),
    "frame": (pd.DataFrame([[x, 1] for x in VALUES]).to_csv(), "--samples 2", "pandas"),
    "index": (pd.Series(VALUES, name="x").to_csv(), "--samples", "column 2, 'x'"),
    "printed frame": (FRAME.to_string(), "--samples x", ""),
}


@pytest.mark.usefixtures("any_chunk_size")
@pytest.mark.parametrize(("content", "options", "word"), WRITTEN.values(), ids=WRITTEN)
def test_the_header_and_the_index_are_no_data(fit_content, content, options, word):
    result = fit_content(content, *options.split(), "-q")
    assert_sample(result, VALUES)
    assert word in result.err


@pytest.mark.parametrize(
    "save", [pd.DataFrame.to_parquet, lambda f, p: pa.feather.write_feather(f, p)]
)
@pytest.mark.parametrize(
    ("index", "name"),
    [(pd.RangeIndex(101, 106, 2, name="id"), "id"), (pd.RangeIndex(3, 0, -1), "__index_level_0__")],
)
def test_an_index_that_pandas_keeps_in_the_metadata_is_a_column(tmp_path, save, index, name):
    save(pd.DataFrame(TRIPLE, index), tmp_path / "in")
    assert fit(tmp_path / "in").column(name) == list(map(str, index))
    save(pd.DataFrame({"x": [1, 2, 9]}, index), tmp_path / "in")
    assert fit(tmp_path / "in", "--samples").column("count") == ["3"]
    save(pd.DataFrame(TRIPLE, range(3)), tmp_path / "in")
    assert fit(tmp_path / "in").out.startswith("n,p,")


@pytest.mark.usefixtures("any_chunk_size")
def test_the_moments_that_pandas_aggregates_are_read_with_their_labels(fit_content):
    columns = pd.MultiIndex.from_product([["x"], ["mean", "std", "skew"]])
    frame = pd.DataFrame([[3, 3, 2]], pd.Index(["a"], name="queue"), columns)
    (row,) = fit_content(frame.to_csv()).rows
    assert row["queue"] == "a"
    assert law_of(row).moments() == pytest.approx([3, 18, 162])


@pytest.mark.parametrize(
    "labels",
    [
        pa.array(["a", "b"], pa.string_view()),
        pa.array([b"a" * 16, b"b" * 16], pa.uuid()),
        pa.array([decimal.Decimal(1), decimal.Decimal(2)], pa.decimal32(5, 2)),
        pa.array(pd.period_range("2031-01", periods=2, freq="M")),
    ],
    ids=lambda labels: str(labels.type)[:20],
)
def test_labels_of_newer_types_group(tmp_path, labels):
    table = pa.table({"g": pa.concat_arrays([labels] * 2), "x": [1, 2, 5, 9]})
    pq.write_table(table, tmp_path / "in")
    fit(tmp_path / "in", "--samples", "x", "--by", "g", "-o", tmp_path / "out.parquet")
    assert pq.read_table(tmp_path / "out.parquet")["g"].to_pylist() == labels.to_pylist()


@given(st.timedeltas(datetime.timedelta(-9), datetime.timedelta(99_999)))
def test_what_python_and_pandas_print_is_read_back(duration):
    texts = [str(duration), str(pd.Timedelta(duration))]
    texts += [pd.Timedelta(duration).isoformat()] * (duration.days >= 0)
    for text in texts:
        assert seconds(text) == pytest.approx(duration.total_seconds(), rel=1e-15, abs=3e-11)


@pytest.mark.parametrize(
    ("column", "texts"),
    [
        (pd.PeriodIndex(["2031-01", None], freq="M").array, ["2031-01", ""]),
        (pd.PeriodIndex(["2031Q3"], freq="Q-MAR").array, ["2031Q3"]),
        (pa.array([uuid.UUID(int=10).bytes], pa.uuid()), [str(uuid.UUID(int=10))]),
    ],
    ids=range(3),
)
def test_csv_shows_what_a_value_of_an_extension_type_means(fit_content, column, texts):
    assert fit_content(beside_moments(column)).column("c") == texts


def test_lists_of_categories_pass_through(fit_content, tmp_path):
    tags = pl.Series([["a"], ["b"]], dtype=pl.List(pl.Categorical))
    pl.DataFrame({"c": tags, **TRIPLE}).write_parquet(tagged := io.BytesIO(), row_group_size=1)
    assert fit_content(tagged.getvalue(), "-o", tmp_path / "out.parquet").code == 0
    assert pq.read_table(tmp_path / "out.parquet")["c"].to_pylist() == [["a"], ["b"]]
