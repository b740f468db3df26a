"""Durations with units, in text."""

import math

import numpy as np
import pytest

from phasefit._core.text import parse_durations
from tests.files.running import assert_sample

DAY = 86400


def seconds(text, mark="\0"):
    data = np.frombuffer(text.encode(), np.uint8)
    return parse_durations(data, np.int32([0, len(data)]), mark, 0)[0][0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0:02:10", 130),
        ("100:00:01", 360_001),
        ("1234567:00:00", 1234567 * 3600),
        ("1:2:3", 3723),
        ("00:00:01,5", 1.5),
        ("05:30.25", 330.25),
        ("1-02:00:00", 26 * 3600),
        ("3-04:05", 3 * DAY + 4 * 3600 + 300),
        ("1.02:03:04.5", DAY + 7384.5),
        ("0 days 00:00:12", 12),
        ("-1 days +23:59:59", -1),
        ("2 days, 0:00:07", 2 * DAY + 7),
        ("1 day", DAY),
        ("12ms", 0.012),
        ("3 \u00b5s", 3e-6),
        ("3\u00a0\u03bcs", 3e-6),
        ("250ns", 2.5e-7),
        ("1.5e3 ms", 1.5),
        (".5s", 0.5),
        ("1h2m5s", 3725),
        ("1 Hour, 30 mins", 5400),
        ("2w", 14 * DAY),
        ("-5s", -5),
        ("PT1H2M5.5S", 3725.5),
        ("P0Y0M1DT0,5H", DAY + 1800),
        ("P2W", 14 * DAY),
    ],
)
def test_a_notation_gives_its_seconds(text, expected):
    assert seconds(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "",
        "12",
        "s",
        "1:60:00",
        "0:00:60",
        "1:00:005",
        "1:02:03:04",
        "1-24:00:00",
        "8-11",
        "5M",
        "5mb",
        "1s2h",
        "1s1s",
        "2h 1:00:00",
        "1:00:00 PM",
        "P",
        "PT",
        "P1DT",
        "P1M",
        "P1Y",
        "PT1S1H",
        "1 month",
        "1.5.2s",
        "1:0x:00",
        "2031-04-01",
        "5:30",
        "1,5s",
    ],
)
def test_other_text_is_no_duration(text):
    assert math.isnan(seconds(text))


def test_a_stated_mark_settles_the_commas_and_points():
    assert [seconds("1,234 ms", "."), seconds("1,5s", ","), seconds("1.000 s", ",")] == [
        1.234,
        1.5,
        1e3,
    ]
    assert math.isnan(seconds("1,5s", "."))


@pytest.mark.usefixtures("any_chunk_size")
@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("id|t\n1|0:00:12\n2|1-00:00:00\n3|0\n4|1m30s\n", "--samples t"),
        ("0 days 00:00:12\n1 days 00:00:00\n0 days 00:00:00\n0 days 00:01:30\n", ""),
        ("t\n12 s\n1 d\n0 s\n1.5 min\n", "--samples"),
        ("a,0:00:12\nb,24:00:00\nc,0:00:00\nd,0:01:30\n", "--samples 2"),
        ("t\n0:12\n24:00:00\n0:00\n1:30\n", "--samples t --clock mm:ss"),
        ("t\n12s\n-1\n1d\nUNLIMITED\n0s\n90s\n", "--samples t --drop-invalid"),
    ],
)
def test_a_column_of_durations_is_fitted_in_seconds(fit_content, content, options):
    result = fit_content(content, *options.split())
    assert_sample(result, [12, DAY, 0, 90])
    assert "4 observations in seconds" in result.err


@pytest.mark.usefixtures("any_chunk_size")
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    ("usual", "odd"), [("1.5", "12ms"), ("0:00:07", "45"), ("0:00:07", "5:30")]
)
def test_a_cell_in_doubt_is_never_dropped_as_invalid(fit_content, usual, odd, threads):
    content = "t\n" + f"{usual}\n" * 300 + f"{odd}\n{usual}\n"
    result = fit_content(content, "--samples", "t", "--drop-invalid", "--threads", threads)
    assert result.code == 1
    assert f"line 302, column 't': '{odd}' is ambiguous" in result.err
