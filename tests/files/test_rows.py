"""Which columns are read, what passes through, and what a bad row does."""

import numpy as np
import pytest

import phasefit as pf
from bench.workload import common_workload
from tests.files.running import EC_COLUMNS, law_of

# A gamma law of shape 1/2 and scale 4: mean 2, variance 8, skewness sqrt(8).
RAW = (2, 12, 120)
ROOT = 8**0.5


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Mu3,MU1,mu2\n120,2,12", ""),
        ("mean,m2,m3\n2,3,5", ""),
        ("mean,m2,m3\n2,12,120", "--form raw"),
        ("m1,m2,m3\n2,12,120", "--form raw"),
        ("m1,m2,m3\n2,3,5", "--form normalized"),
        (f"Mean,Variance,Skewness\n2,8,{ROOT}", ""),
        (f"mean,Standard Deviation,skew\n2,{ROOT},{ROOT}", ""),
        (f"MEAN,SCV,SKEWNESS\n2,2,{ROOT}", ""),
        (f"mean,var,sd,skew\n2,-1,{ROOT},{ROOT}", "--spread std"),
        ("a,b,c\n12,2,120", "--columns b,a,c"),
        (f"avg,dev,g1\n2,{ROOT},{ROOT}", "--columns avg,dev,g1 --spread std"),
        (f"avg,sd,g1\n2,{ROOT},{ROOT}", "--columns avg,sd,g1 --form stats"),
        ("x,2,3,5", "--columns 2,3,4 --form normalized"),
        ("id,2021,2022,2023\nx,2,12,120", "--columns 2021,2022,2023"),
    ],
)
def test_each_form_gives_the_same_law(fit_content, content, options):
    (row,) = fit_content(content, *options.split()).rows
    assert law_of(row).moments() == pytest.approx(RAW, rel=1e-13)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("m1,m2,m3\n2,3,5", "", "use --form raw if"),
        ("m1,m2,m3\n2,3,5", "--columns m1,m2,m3", "use --form raw if"),
        ("a,b,c\n2,12,120", "", "the columns are 'a', 'b', 'c'"),
        ("7,2,12,120", "", "no header and 4 columns"),
        ("mu1,mu2,mu3\n2,12,120", "--form stats", "insist with --columns mu1,mu2,mu3"),
        ("mu1,mu2,mu3,mu3\n2,12,120,130", "", "columns 3 and 4 both have that name"),
        ("a,b,c\n2,12,120", "--columns a,b,d", "there is no column 'd'"),
        ("a,b,c\n2,12,120", "--columns a,b,2", "one column twice"),
    ],
)
def test_unclear_columns_are_refused(fit_content, content, options, cause):
    result = fit_content(content, *options.split())
    assert (result.code, result.out) == (1, "")
    assert cause in result.err


def test_a_negative_deviation_is_not_squared_away(fit_content):
    result = fit_content("mean,std,skew\n1,-1,2\n1,1,2\n", "--errors", "mask")
    assert result.column("status") == ["IMPOSSIBLE", "OK"]


def test_other_columns_pass_through_and_clashing_names_get_a_prefix(fit_content):
    result = fit_content(",n,mu1,mu2,mu3,status,input_n,a,a\n007,1.50,1,3,20,NA,,1e3,true\n")
    header, row = result.out.splitlines()
    assert header.split(",") == [
        "",
        "input_n_2",
        "input_status",
        "input_n",
        "a",
        "input_a",
        *EC_COLUMNS,
    ]
    assert row.startswith("007,1.50,NA,,1e3,true,")


def test_formulas_are_escaped_unless_turned_off(fit_content):
    formulas = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "\r=1", "\uff1d1"]
    harmless = ["-5", "+1.5e-3", "-1,5", "-", "a=b", "'quoted", ""]
    content = "=name,mu1,mu2,mu3\n" + "".join(f'"{c}",1,3,20\n' for c in formulas + harmless)
    assert fit_content(content).column("'=name") == ["'" + c for c in formulas] + harmless
    assert fit_content(content, "--no-escape-formulas").column("=name") == formulas + harmless


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_many_blocks_keep_their_order_and_every_bit(fit_content, threads, dtype):
    moments = common_workload(40_000)
    lines = (
        f"{i},{a!r},{b!r},{c!r}\n" for i, (a, b, c) in enumerate(np.transpose(moments).tolist())
    )
    result = fit_content("i,mu1,mu2,mu3\n" + "".join(lines), "--threads", threads, "--dtype", dtype)
    written = np.loadtxt(result.out.splitlines()[1:], delimiter=",", usecols=range(7), unpack=True)
    expected = list(pf.fit_many(*moments, dtype=dtype).columns().values())[:6]
    np.testing.assert_array_equal(written, [np.arange(40_000), *expected])
    assert result.err == "phasefit: 40,000 rows: 40,000 OK\n"


BAD_ROWS = [
    ("b,1,n/a,20", "line 305, column 'mu2': 'n/a' is not a finite number", "NOT_FINITE"),
    ("b,1,3,", "line 305, column 'mu3': an empty cell is not", "NOT_FINITE"),
    ("b,inf,3,20", "line 305, column 'mu1': 'inf' is not a finite", "NOT_FINITE"),
    ("b,1,3", "line 305: it has 3 cells, but the table has 4 columns", "NOT_FINITE"),
    ("b,1,234,3e6,2e10", "line 305: it has 5 cells", "NOT_FINITE"),
    ("b,1,2,3", "line 305, columns 'mu1', 'mu2', 'mu3': cannot fit mu1=1.0", "IMPOSSIBLE"),
    ("b,-1,2,6", "--form stats", "NOT_POSITIVE"),
]


@pytest.mark.slow
@pytest.mark.usefixtures("any_chunk_size")
@pytest.mark.parametrize(("row", "cause", "status"), BAD_ROWS)
def test_a_bad_row_is_named_or_masked(fit_content, row, cause, status):
    above = "id,mu1,mu2,mu3\r\n" + "a,1,3,20\r\n" * 300 + '\r\n"two\nlines",1,3,20\r\n'
    content = f"{above}{row}\r\nc,1,3,20\r\n"
    stopped = fit_content(content)
    assert stopped.code == 3
    assert cause in stopped.err
    assert "--errors mask" in stopped.err
    masked = fit_content(content, "--errors", "mask")
    assert [(r["id"], r["status"]) for r in masked.rows[-2:]] == [("b", status), ("c", "OK")]
    assert masked.err.endswith(f"303 rows: 302 OK, 1 {status}\n")


def test_the_first_bad_row_is_the_one_named(fit_content):
    assert "line 2," in fit_content("mu1,mu2,mu3\n1,2,3\nx,3,20\n1,3\n").err


@pytest.mark.parametrize("first", ["n/a,3,20", "1,3", "x,3,20"])
def test_a_bad_first_row_is_not_taken_for_a_title(fit_content, first):
    result = fit_content(f"{first}\n1,3,20\n1,3,20\n", "--errors", "mask")
    assert result.column("status") == ["NOT_FINITE", "OK", "OK"]


def test_a_header_alone_gives_a_header(fit_content):
    result = fit_content("id,mu1,mu2,mu3\n")
    assert (result.code, result.out) == (0, ",".join(["id", *EC_COLUMNS]) + "\n")
    assert result.err == "phasefit: 0 rows\n"


@pytest.mark.parametrize(
    ("triple", "options", "phases", "status"),
    [
        ("1,2,6", "--method simple", 0, "UNDEFINED"),
        ("1,1.1,1.32", "--max-phases 9", 0, "TOO_MANY_PHASES"),
        ("1,1.33333,2.22222", "--rtol 5e-6", 3, "OK"),  # Erlang-3
        ("1,1,1", "--errors nearest --max-phases 50", 50, "ADJUSTED"),
        (f"0.5,{1 / 3},0.25", "", 7, "OK"),  # uniform
        (f"0.5,{1 / 3},0.25", "--no-mass-at-zero", 9, "OK"),
    ],
)
def test_fitting_options_reach_the_fit(fit_content, triple, options, phases, status):
    (row,) = fit_content(f"mu1,mu2,mu3\n{triple}", "--errors", "mask", *options.split()).rows
    assert (int(row["n"]), row["status"]) == (phases, status)
