"""Every option that a message offers does what the message says."""

import re
import shlex

import pytest

from tests.files.running import assert_sample
from tests.files.test_formats import workbook

MOMENTS = "mu1,mu2,mu3\n1,3,20\n"
COUNTED_UP = "x\n1,5\n2,25\n3,75\n4,5\n"
# The file, the options tried, and for each remedy offered the sample that it must then give.
# None stands for any run in which a row has a fit.
CASES = [
    ("id,x\n1,2\n2,\n3,9\n", "--samples x", {"--drop-invalid": [2, 9]}),
    ("id,x\n1,2\n2,\n3,9\n", "--samples x --errors mask", {"--drop-invalid": [2, 9]}),
    ("2\n9\n-1\n", "--samples", {"--drop-invalid": [2, 9]}),
    (
        "g,x\na,2\nb,1\na,9\nb,x\nb,3\n",
        "--samples x --by g",
        {"--drop-invalid": None, "--errors mask": None},
    ),
    ("a,b\n1,3\n7,5\n0,9\n", "--between a,b", {"--drop-invalid": [2, 9]}),
    (
        "x\n5:30\n1:00\n",
        "--samples x",
        {"--clock mm:ss": [330, 60], "--clock hh:mm": [19800, 3600]},
    ),
    ("x\n1,500 s\n2 s\n", "--samples x", {"--decimal ,": [1.5, 2], "--decimal .": [1500, 2]}),
    (
        "t\n01/01/2031\n01/02/2031\n01/04/2031\n",
        "--gaps t",
        {"--date-order mdy": [86400, 2 * 86400], "--date-order dmy": [31 * 86400, 59 * 86400]},
    ),
    ("t\n085950\n090002\n090042\n", "--gaps t", {"--time-format %H%M%S": [12, 40]}),
    ("t\n9h00\n9h01\n9h05\n", "--gaps t", {"--time-format %Hh%M": [60, 240]}),
    (
        "t\n23:58:00\n23:59:30\n00:00:10\n00:04:00\n",
        "--gaps t --sort",
        {"--overnight": [90, 40, 230], "--no-overnight": [230, 86040, 90]},
    ),
    (
        "t\n16:00:00\n17:00:00\n09:00:00\n",
        "--gaps t",
        {"--overnight": [3600, 57600], "--sort --no-overnight": [25200, 3600]},
    ),
    (
        "a,b\n08:00:00,09:00:00\n20:00:00,09:00:00\n10:00:00,10:01:00\n",
        "--between a,b",
        {"--overnight": [3600, 46800, 60], "--drop-invalid": [3600, 60]},
    ),
    (
        "a,b\n22:00:00,22:10:00\n23:50:00,00:40:00\n10:00:00,10:01:00\n",
        "--between a,b --drop-invalid",
        {"--no-overnight": [600, 60]},
    ),
    ("t\n11\n0\n2\n", "--gaps t", {"--sort": [2, 9]}),
    (
        "x,n\n2,2\n9,3\n",
        "--samples x",
        {"--weights n": [2, 2, 9, 9, 9], "--weights n --cumulative": [2, 2, 9]},
    ),
    (
        COUNTED_UP,
        "--samples x",
        {"--row-names": [5, 25, 75, 5], "--no-row-names": [1.5, 2.25, 3.75, 4.5]},
    ),
    (
        "id,2030,2031\n7,2,1\n8,9,1\n",
        "--samples 2",
        {"--header": [2, 9], "--no-header": [2030, 2, 9]},
    ),
    ("0\n2\n9\n", "--samples", {"--header": [2, 9]}),
    ("0\n2.0\n9.0\n", "--samples", {"--no-header": [0, 2, 9]}),
    ("id,x\na,2\nb,9\nTotal,11\n", "--samples x", {"--summary-rows keep": [2, 9, 11]}),
    ("2\n9\n11\n", "--samples", {"--summary-rows drop": [2, 9]}),
    (
        "id,x\na,2\na Total,2\nb,9\nb Total,9\nGrand Total,11\n",
        "--samples x",
        {"--summary-rows drop": [2, 9]},
    ),
    ("2.0 9.0\n4.0 1.0\n", "--samples", {"--pool": [2, 9, 4, 1], "--samples 1": [2, 4]}),
    (workbook(a=[["x"], [1], [3]], b=[["x"], [2], [9]]), "--samples x", {"--sheet b": [2, 9]}),
    ("x,x\n2,1\n9,1\n", "--samples x", {"--samples 1": [2, 9]}),
    ("x,y\n2,Москва\n9,b\n".encode("cp1251"), "--samples x", {"--encoding cp1251": [2, 9]}),
    (MOMENTS + "1,,6\n", "", {"--errors mask": None}),
    (MOMENTS + "1,2\n", "", {"--errors mask": None}),
    ("x\n2\n2\n", "--samples x", {"--errors nearest": None}),
]
ELSEWHERE = {"--columns", "--by"}  # named beside --samples, for the runs that use them


def options_in(text):
    return set(re.findall(r"--[a-z][a-z-]+", text))


@pytest.mark.parametrize(("content", "tried", "remedies"), CASES, ids=range(len(CASES)))
def test_each_remedy_that_is_offered_works(fit_content, content, tried, remedies):
    offered = options_in(fit_content(content, *tried.split()).err)
    assert offered - ELSEWHERE == options_in(" ".join(remedies))
    for remedy, values in remedies.items():
        result = fit_content(content, *tried.split(), *shlex.split(remedy))
        if values:
            assert_sample(result, values)
        else:
            assert {"OK", "ADJUSTED"} & set(result.column("status"))


def test_times_offered_as_gaps_or_pairs_are_read_so(fit_content):
    content = "a,b\n2031-01-01,2031-01-03\n2031-01-02,2031-01-03\n2031-01-05,2031-01-05\n"
    for tried in ("a", "b-a"):
        assert options_in(fit_content(content, "--samples", tried).err) == {"--gaps", "--between"}
    assert_sample(fit_content(content, "--gaps", "a"), [86400, 3 * 86400])
    assert_sample(fit_content(content, "--between", "a,b"), [2 * 86400, 86400, 0])


@pytest.mark.parametrize(
    ("row", "tried", "remedy"),
    [
        ("1,0.5,2", "", "--form stats"),
        ("1,1.33333,2.22222", "--max-phases 3", "--rtol 5e-6"),
        ("1,1.01,1.1", "--max-phases 9", "--max-phases 999"),
        ("1,1.5,3", "--method simple", "--method improved"),
    ],
)
def test_a_remedy_for_moments_works(fit_content, row, tried, remedy):
    content = f"a,b,c\n{row}\n"
    refused = fit_content(content, "--columns", "a,b,c", *tried.split())
    assert refused.code == 3
    assert remedy.split()[0] in refused.err.splitlines()[-1]
    mended = fit_content(content, "--columns", "a,b,c", *tried.split(), *remedy.split())
    assert mended.column("status") == ["OK"]
