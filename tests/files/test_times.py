"""`--between` and `--gaps`."""

import datetime as dt
import io
import itertools
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.files.running import assert_matches, assert_sample

pytestmark = pytest.mark.usefixtures("any_chunk_size")

GAPS = [12, 40 * 3600, 0, 95, 13 * 86400]
TIMES = [
    dt.datetime(2032, 2, 28, 23, 59, 50) + dt.timedelta(0, s)
    for s in np.cumsum([0, *GAPS]).tolist()
]
ZONES = [dt.timezone(dt.timedelta(minutes=m)) for m in (0, 330, -210, 60, -480, 0)]
ZONED = [t.replace(tzinfo=dt.timezone.utc).astimezone(z) for t, z in zip(TIMES, ZONES, strict=True)]


def column(cells, name="t"):
    return "".join(f"{cell}\n" for cell in [name, *cells])


def parquet(**columns):
    pq.write_table(pa.table(columns), buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    "notation",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.000000000",
        "%Y-%m-%d %H:%M:%S,000",
        "%Y/%m/%d %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%d.%m.%Y %H:%M:%S",
        "%b %d, %Y %I:%M:%S%p",
        "%d %B %Y %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S%z",
        "[%d/%b/%Y:%H:%M:%S %z]",
        "%a, %d %b %Y %H:%M:%S %z",
        "%Y-%m-%d %H:%M:%S %z ABC",
        "%a %b %d %H:%M:%S %Y",
        "%a %b %d %H:%M:%S %z %Y",
        "%Y%m%dT%H%M%S%z",
        "%m/%d/%Y %I:%M:%S\u202f%p",
    ],
)
def test_timestamps_are_read_in_the_usual_notations(fit_content, notation):
    cells = [f'"{time:{notation}}"' for time in (ZONED if "%z" in notation else TIMES)]
    result = fit_content(column(cells), "--gaps", "t")
    assert_sample(result, GAPS)
    assert "5 gaps in seconds" in result.err
    assert ("no zone" in result.err) == ("%z" not in notation)


@pytest.mark.parametrize("header", ["", "t\n"])
def test_the_first_time_is_not_taken_for_a_header(fit_content, header):
    assert_sample(fit_content(header + "".join(f"{t}\n" for t in TIMES), "--gaps", "1"), GAPS)


@pytest.mark.parametrize(
    "times",
    [
        pa.array(TIMES, pa.timestamp("ms")),
        pa.array(ZONED, pa.timestamp("ns", "Asia/Tokyo")),
        pa.array(list(map(str, TIMES))).dictionary_encode(),
        pa.array([t - TIMES[0] for t in TIMES]),
        pa.array(np.cumsum([0, *GAPS], dtype=np.uint32)),
        pa.array(np.cumsum([-2.5, *GAPS])),
    ],
    ids=lambda times: str(times.type),
)
def test_typed_times_are_read(fit_content, times):
    assert_sample(fit_content(parquet(t=times), "--gaps", "t"), GAPS)


NANOSECONDS = [1_900_000_000_999_999_998 + n for n in (0, 1, 4, 14)]
DECIMALS = [Decimal(n).scaleb(-9) for n in NANOSECONDS]


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        (column(NANOSECONDS), 1),
        (column([*NANOSECONDS, "NA"]), 1),
        (column([*NANOSECONDS, "n.a."]), 1),
        (column(f"{n}.5" for n in NANOSECONDS), 1),
        (column(f'"{n:_}"'.replace("_", " ") for n in NANOSECONDS), 1),
        (column(-n for n in [*(2 * DECIMALS[0] - d for d in DECIMALS)]), 1e-9),
        (column(DECIMALS), 1e-9),
        (column(str(d).replace(".", ",") for d in DECIMALS), 1e-9),
        (column(str(np.datetime64(n, "ns")).replace("T", " ") for n in NANOSECONDS), 1e-9),
        (column([*(np.datetime64(n, "ns") for n in NANOSECONDS), "Unknown"]), 1e-9),
        (column(f"23:59:59.{n:09}" for n in (0, 1, 4, 14)), 1e-9),
        ("".join(f'{{"t": {d}}}\n' for d in DECIMALS), 1e-9),
        (parquet(t=NANOSECONDS), 1),
        (parquet(t=DECIMALS), 1e-9),
        (parquet(t=np.array(NANOSECONDS, "M8[ns]")), 1e-9),
    ],
    ids=range(15),
)
def test_times_are_subtracted_before_they_are_rounded(fit_content, content, unit):
    assert_sample(
        fit_content(content, "--gaps", "t", "--drop-invalid"), [unit, 3 * unit, 10 * unit]
    )


@pytest.mark.parametrize("threads", [1, 3])
def test_gaps_stay_within_their_groups(fit_content, threads):
    rng = np.random.default_rng(0)
    log = list(zip(rng.choice(list("abc"), 300), rng.integers(1, 99, 300).cumsum(), strict=True))
    for rows, more in ((log, []), (sorted(log), []), (log[::-1], ["--sort"])):
        options = "--gaps", "t", "--by", "g", "--threads", threads, *more
        fits = fit_content(column((f"{g},{t}" for g, t in rows), "g,t"), *options).rows
        assert len(fits) == 3
        for row in fits:
            assert_matches(row, np.diff([t for g, t in log if g == row["g"]]))


def test_rows_without_both_times_are_left_out_on_request(fit_content):
    rows = [f"{a},{b}" for a, b in itertools.pairwise(TIMES)]
    rows += [f"{TIMES[0]},", f"None,{TIMES[0]}", f"{TIMES[1]},{TIMES[0]}", f"2031-02-29,{TIMES[0]}"]
    rows += [f"{TIMES[0]},9999-12-31 23:59:59", f"0001-01-01 00:00:00,{TIMES[0]}"]
    rows += [f"1970-01-01 00:00:00,{TIMES[0]}"]
    result = fit_content(column(rows, "a,b"), "--between", "a,b", "--drop-invalid")
    assert_sample(result, GAPS)
    assert "left out 7 rows" in result.err


def test_a_marker_is_no_start(fit_content):
    content = "a,b\n-2.5,1\n-1,100\n4,5\n"
    assert "line 3, column 'a': '-1' is not a time" in fit_content(content, "--between", "a,b").err
    assert_sample(fit_content(content, "--between", "a,b", "--drop-invalid"), [3.5, 1])


def test_one_date_settles_the_order_for_both_columns(fit_content):
    result = fit_content("a,b\n01/02/2031,03/02/2031\n02/02/2031,13/02/2031\n", "--between", "a,b")
    assert_sample(result, [2 * 86400, 11 * 86400])
    assert "day first" in result.err


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("t\n1\n5\n4\n", "--gaps t --drop-invalid", "line 4: the time is earlier than the one"),
        ("t\n03/04/2031\n03/05/2031\n", "--gaps t --drop-invalid", "line 2, column 't': '03/04"),
        (column([TIMES[0], ZONED[1]]), "--gaps t", "cannot be subtracted"),
        (f"a,b\n5,{TIMES[0]}\n", "--between a,b", "cannot be subtracted"),
        ("a,b\n1,2\n5,3\n", "--between a,b", "line 3, columns 'a', 'b': the end is before"),
        ("a,b\n2,1\n5,3\n", "--between a,b", "Name the start first"),
        ("a,b\n1,2\n", "--between a,a", "one column twice"),
        ("t\n1\n", "--gaps t", "there are no gaps"),
        (column([ZONED[0], f"{TIMES[1]}+99:99"]), "--gaps t", "+99:99' is not a date and time"),
        (column([TIMES[0], "2032-03-01 24:59:00"]), "--gaps t", "24:59:00' is not a date and time"),
        (column([f"{TIMES[0]} CET", f"{TIMES[1]} CEST"]), "--gaps t", "an offset such as +02:00"),
        (parquet(t=TIMES), "--samples t", "use --gaps COLUMN"),
    ],
    ids=range(12),
)
def test_times_that_cannot_be_subtracted_stop_the_run(fit_content, content, options, cause):
    result = fit_content(content, *options.split())
    assert result.code
    assert cause in result.err


@pytest.mark.parametrize("first", [20310131, 47939.25])
def test_dates_written_as_numbers_are_pointed_out(fit_content, first):
    content = column([first, first + 70, first + 72])
    assert "read as plain numbers" in fit_content(content, "--gaps", "t").err


@pytest.mark.parametrize(
    "cells",
    [
        [
            "2031-04-01 08:00:00.148 CEST",
            "2031-04-01 08:00:12.148 CEST",
            "2031-04-01 08:00:52.148 CEST",
        ],
        ["2031-04-01 08:00:00 GMT+3", "2031-04-01 05:00:12 GMT", "2031-04-01 10:30:52 GMT+5:30"],
        ["20310401T080000Z", "20310401T080012Z", "20310401T080052Z"],
        ["2031-04-01 23:59:48", "2031-04-01 24:00:00", "2031-04-02 00:00:40"],
    ],
    ids=range(4),
)
def test_zones_and_the_end_of_a_day_are_read(fit_content, cells):
    assert_sample(fit_content(column(cells), "--gaps", "t"), [12, 40])


def test_one_stray_date_does_not_turn_the_others_round(fit_content):
    times = [dt.datetime(2031, 3, 1) + dt.timedelta(seconds=40 * n * n) for n in range(150)]
    gaps = 40 * np.diff(np.arange(150) ** 2)
    content = column([*(f"{time:%d/%m/%Y %H:%M:%S}" for time in times), "03/13/2031 00:00:00"])
    refusal = fit_content(content, "--gaps", "t", "--drop-invalid")
    assert "line 152, column 't': '03/13/2031 00:00:00' is ambiguous" in refusal.err
    assert_sample(
        fit_content(content, "--gaps", "t", "--drop-invalid", "--date-order", "dmy"), gaps
    )
    month_first = column([*(f"{time:%m/%d/%Y %H:%M:%S}" for time in times), "03/13/2031 00:00:00"])
    assert_sample(fit_content(month_first, "--gaps", "t"), [*gaps, 12 * 86400 - gaps.sum()])


@pytest.mark.parametrize(
    "unset",
    [
        "1970-01-01T01:00:00+01:00",
        "1970-01-01 01:00:00",
        "1969-12-31 19:00:00",
        "1900-01-01",
        "1753-01-01",
    ],
)
@pytest.mark.parametrize("zone", ["", "Z"])
def test_the_zero_of_a_system_is_a_time_that_was_never_set(fit_content, unset, zone):
    rows = [f"{a}{zone},{b}{zone}" for a, b in itertools.pairwise(TIMES)]
    content = column([f"{unset},{TIMES[0]}{zone}", *rows], "a,b")
    assert "line 2, column 'a'" in fit_content(content, "--between", "a,b").err
    assert_sample(fit_content(content, "--between", "a,b", "--drop-invalid"), GAPS)


def test_the_first_day_of_1900_is_a_date_among_others_of_its_time(fit_content):
    content = column(["1900-01-01", "1900-01-03", "2000-01-03"])
    assert_sample(fit_content(content, "--gaps", "t"), [2 * 86400, 36524 * 86400])
