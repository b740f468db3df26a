"""Headers, row names, comments and totals are never counted without a word."""

import pytest

from tests.files.running import assert_matches, assert_sample

pytestmark = pytest.mark.usefixtures("any_chunk_size")

VALUES = [8, 21, 2, 60, 4]
ROWS = "p,8\nq,21\nr,2\ns,60\nt,4\n"
TABLE = "job,x\n" + ROWS
IIS = "#Software: A Web Server\n#Version: one\n#Date: today\n#Fields: time ip verb path code x\n"
SACCT = "JobID       Partition          x State\n------- ------------- ---------- -----\n"


def lines(pattern):
    return "".join(pattern.format(n=n, x=x) + "\n" for n, x in enumerate(VALUES, 1))


LEFT_OUT = {
    "total": (TABLE + "Total,95\n", "--samples x", "line 7: 'Total'"),
    "rounded total": (TABLE + "TOTAL:,96\n", "--samples x", "line 7"),
    "several": (TABLE + "Sum,95\nMean,19\nMax,60\nStd Dev,24\n", "--samples x", "4 rows"),
    "average": (TABLE + "\nAverage (s),19.0\n", "--samples x", "line 8"),
    "rounded average": (
        "job,x\np,8\nq,21\nr,2\ns,60\nt,4\nOverall average,19\n",
        "--samples x",
        "line 7",
    ),
    "above a footer": (TABLE + "Total,95\nPage 1\n", "--samples x --drop-invalid", "line 7"),
    "R with quotes": ('"x"\n' + lines('"{n}",{x}'), "--samples x --row-names", ""),
    "weighted": (
        "a,b,k,x\n" + lines("GET,/{n},7,{x}") + ",Aggregated,35,33\n",
        "--samples x",
        "line 7",
    ),
    "nameless": (TABLE + ",95\n,19\n", "--samples x", "2 rows"),
    "total of durations": (
        "job,x\n" + lines("{n},{x}s") + "total,1m35s\n",
        "--samples x",
        "line 7",
    ),
    "short total": ("job,x,y\n" + lines("{n},{x},0") + "Total,95\n", "--samples x", "line 7"),
    "R": ('"x" "y"\n' + lines('"{n}" {x} 1'), "--samples x", "one name short"),
    "R by tabs": ("x\n" + lines("row{n}\t{x}"), "--samples x", "one name short"),
    "R by commas": ("x\n" + lines("{n},{x}.0"), "--samples x", "one name short"),
    "comments": (
        "; 2 sites, 5 jobs\n; on 1 2 3\n" + lines("{n} {x} 0 0 0"),
        "--samples 2",
        "2 lines",
    ),
    "comments by name": (
        "# x is a time\n% 1 2\n" + TABLE + "# the end, at last\n",
        "--samples x",
        "1 line",
    ),
    "comments in a list": ("# 5\n" + lines("{x}") + "# done\n// 7\n", "--samples", "2 lines"),
    "footer": ("x y\n" + lines("{x} 1") + "# 95\n#[Mean = 19]\n", "--samples x", "2 lines"),
    "fields": ("#Version: 1.0\n#Fields: id x\n" + lines("{n} {x}"), "--samples x", "1 line"),
    "psql": (" id | x\n----+---\n" + lines(" {n} | {x}") + "(5 rows)\n", "--samples x", "2 lines"),
    "Markdown": ("| id | x |\n|:--|--:|\n" + lines("| {n} | {x} |"), "--samples x", ""),
    "MySQL": (
        "+--+--+\n| id | x |\n+--+--+\n" + lines("| {n} | {x} |") + "+--+--+\n5 rows in set\n",
        "--samples x",
        "3 lines",
    ),
    "one column ruled": ("x\n=====\n" + lines("{x}"), "--samples x", "1 line"),
    "sacct": (
        "JobID    Partition          x\n-------- ---------- ---------\n"
        + "".join(f"{n:<8} {'gpu' * (n % 2):>10} {x:>9}\n" for n, x in enumerate(VALUES)),
        "--samples x",
        "1 line",
    ),
    "IIS, restarted": (
        "".join(f"{IIS}08:00:00 192.0.2.1 GET /a 200 {x}\n" for x in VALUES),
        "--samples x",
        "16 lines",
    ),
    "Zeek": ("#fields\tid\tx\n#units\t-\ts\n" + lines("j{n}\t{x}"), "--samples x", "1 line"),
    "a comment like a row": ("job x\n" + lines("{n} {x}\n#seed 4242"), "--samples x", "5 lines"),
    "joined files": (lines("\ufeffjob,x\nj{n},{x}"), "--samples x", "4 lines"),
    "joined lists": (lines('"x"\n{x}'), "--samples x", "4 lines"),
    "a total without a value": (TABLE + "Total,\n", "--samples x", "line 7"),
    "a name among the cells": (
        "id  age      years\n" + lines("{n}   9 years  {x}").replace("9 years", "a b c d", 1),
        "--samples years",
        "",
    ),
}


@pytest.mark.parametrize(("content", "options", "word"), LEFT_OUT.values(), ids=LEFT_OUT)
def test_what_is_surely_no_data_is_left_out(fit_content, content, options, word):
    result = fit_content(content, *options.split(), "-q")
    assert_sample(result, VALUES)
    assert word in result.err


@pytest.mark.parametrize(
    ("content", "options", "values", "word"),
    [
        (TABLE + "aggregate,57\n", "--samples x", [*VALUES, 57], "line 7: 'aggregate'"),
        ("id,op,x\n1,a,8\n2,b,21\n3,total,2\n", "--samples x", [8, 21, 2], "line 4: 'total'"),
        ("job x\na 8\n#seed 21\nb 2\n", "--samples x", [8, 21, 2], "line 3: '#seed'"),
        (lines("{x}") + "95\n", "", [*VALUES, 95], "--summary-rows drop"),
        (TABLE + "Summe,95\n", "--samples x", [*VALUES, 95], "--summary-rows drop"),
        ("job,x\nTotal,95\n" + ROWS, "--samples x", [95, *VALUES], "line 2: 'Total'"),
        ("op,x\nsort,8\nsum,21\nmean,2\n", "--samples x", [8, 21, 2], "counted 2 rows"),
        ("op,x\na,8\ntotal,9\na,3\ntotal,5\n", "--samples x", [8, 9, 3, 5], "counted 2 rows"),
        (TABLE + "95th percentile,52\n", "--samples x", [*VALUES, 52], "line 7 is counted"),
        (
            "job,x\na,1\nb,2\nc,7\nMittel,3.33\n",
            "--samples x",
            [1, 2, 7, 3.33],
            "line 5 is counted",
        ),
        (TABLE + "# end,5\n", "--samples x", [*VALUES, 5], "line 7: '# end'"),
        ("2031\n1.5\n7.25\n", "", [2031, 1.5, 7.25], "--header"),
        ("0\n" + lines("{x}"), "", [0, *VALUES], "--header"),
        (ROWS, "--samples 2", VALUES, "--header"),
        ("x\n7,5\n3,25\n", "--samples x", [7.5, 3.25], "--row-names"),
        ("id,x\n" + lines("{n},{x},"), "--samples x", VALUES, "--row-names"),
        ("id,x\n#1,8\n#2,21\n% idle,2\n", "--samples x", [8, 21, 2], ""),
    ],
)
def test_what_may_be_data_is_counted_with_a_word(fit_content, content, options, values, word):
    result = fit_content(content, *options.split(), "-q")
    assert_sample(result, values)
    assert word in result.err


@pytest.mark.slow
def test_a_long_run_of_comments_is_skipped_or_named_but_never_read(fit_content):
    for count in (300, 3000):
        content = "".join(f"; queue {n}\n" for n in range(count)) + lines("{n} 0 {x}")
        result = fit_content(content, "--samples", "3")
        if "--skip-lines" in result.err:
            result = fit_content(content, "--samples", "3", "--skip-lines", count)
        assert_sample(result, VALUES)


def test_plain_data_gets_no_word(fit_content):
    for content in (
        TABLE,
        "x\n" + "1\n3\n2\n" * 20,
        "x,says\n" + "1,all ok\n3,all ok\n2,all ok\n" * 9,
    ):
        assert fit_content(content, "--samples", "x", "-q").err == ""


def test_a_first_row_with_a_word_for_its_number_is_not_the_header(fit_content):
    result = fit_content("g,x\na,timeout\na,1\na,2\n", "--samples", "2", "--by", "1")
    assert "line 2, column 'x': 'timeout' is not" in result.err


def test_decimal_commas_without_quotes_are_not_taken_for_row_names(fit_content):
    content = "id,x\n1,7,5\n2,3,25\n"
    assert fit_content(content, "--samples", "x").code == 3
    assert_sample(fit_content(content, "--samples", "x", "--row-names"), [5, 25])


def test_a_total_is_no_group(fit_content):
    result = fit_content("g,x\na,1\na,5\nTotal,6\n", "--samples", "x", "--by", "g")
    assert result.column("g") == ["a"]


def test_a_fault_keeps_its_line_below_a_comment(fit_content):
    content = "a,x\n1,2\n# note\n---\n2,oops\n"
    assert "line 5, column 'x': 'oops'" in fit_content(content, "--samples", "x").err


@pytest.mark.parametrize("last", [30, 17, 52])
def test_a_group_named_total_stays_a_group(fit_content, last):
    """Even if one of its rows happens to be the mean or the sum of the other group."""
    content = f"station,t\nShell,5\nShell,7\nShell,40\nTotal,3\nTotal,12\nTotal,{last}\n"
    shell, total = fit_content(content, "--samples", "t", "--by", "station").rows
    assert_matches(shell, [5, 7, 40])
    assert_matches(total, [3, 12, last])


def test_an_empty_total_takes_no_observation_with_it(fit_content):
    result = fit_content(TABLE + "mean,7\nTotal,\n", "--samples", "x", "--drop-invalid")
    assert_sample(result, [*VALUES, 7])


def test_a_total_among_moments_is_fitted_with_a_note(fit_content):
    result = fit_content("name,mean,variance,skewness\na,2,4,2\nb,3,18,3\nTotal,5,22,5\n")
    assert result.column("name") == ["a", "b", "Total"]
    assert "line 4 is fitted like any other, though it is named 'Total'" in result.err


def test_a_repeated_header_is_no_row_of_moments(fit_content):
    result = fit_content("mu1,mu2,mu3\n1,2,6\n" * 2, "--errors", "mask")
    assert result.column("status") == ["OK", "OK"]


def test_a_log_whose_fields_change_is_refused(fit_content):
    content = "#Fields: x y\n1 2\n3 4\n#Fields: y x\n5 6\n"
    assert "the columns change" in fit_content(content, "--samples", "x", "--drop-invalid").err


@pytest.mark.parametrize("error", ["#NV", "#N/A", "#WERT!", "#\u00a1DIV/0!", "#\u041d/\u0414"])
def test_a_spreadsheets_error_is_no_comment(fit_content, error):
    result = fit_content(f"1\n2\n{error}\n9\n", "--samples")
    assert f"line 3, column 1: {error!r} is not a finite number" in result.err


def test_a_cell_that_overflows_its_column_shifts_the_rest(fit_content):
    jobs = [("", "00:05:00", "A"), ("gpu", "12-00:00:00", "B C"), ("", "100-00:00:00", "A")]
    jobs += [("a very long name", "01:00:00", "B C")]
    content = SACCT + "".join(f"{7:<7} {p:>13} {x:>10} {state:>5}\n" for p, x, state in jobs)
    first, second = fit_content(content, "--samples", "x", "--by", "State").rows
    assert_matches(first, [300, 100 * 86400])
    assert_matches(second, [12 * 86400, 3600])
