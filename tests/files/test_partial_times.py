"""A time of day, a date, or a date without a year is never taken for a whole time."""

import datetime as dt

import numpy as np
import pyarrow as pa
import pytest

from tests.files.running import assert_matches, assert_sample
from tests.files.test_formats import workbook
from tests.files.test_times import column, parquet

pytestmark = pytest.mark.usefixtures("any_chunk_size")

TIMES = [dt.datetime(2031, 4, day, 9, minute) for day, minute in [(13, 0), (14, 1), (16, 5)]]
GAPS = [86460, 173040]
DATES, CLOCKS = [time.date() for time in TIMES], [time.time() for time in TIMES]
MIDNIGHTS = [dt.datetime.combine(date, dt.time()) for date in DATES]
TWO_COLUMNS = {
    "ISO": column((f"{time:%Y-%m-%d,%H:%M:%S}" for time in TIMES), "Date,Time"),
    "spaces": column((f"{time:%d.%m.%Y %H:%M:%S}" for time in TIMES), "Date Time"),
    "the date last": column((f"{time:%H:%M:%S,%Y%m%d}" for time in TIMES), "Time,Date"),
    "midnights": column((f"{time:%Y-%m-%d 00:00:00,%H:%M:%S}" for time in TIMES), "Date,Time"),
    "SQL Server": column((f"{t:%Y-%m-%d 00:00:00.000,%H:%M:%S}" for t in TIMES), "Date,Time"),
    "UTC midnights": column((f"{t:%Y-%m-%dT00:00:00Z,%H:%M:%S}" for t in TIMES), "Date,Time"),
    "12 AM": column((f"{t:%m/%d/%Y 12:00:00 AM,%H:%M:%S}" for t in TIMES), "Date,Time"),
    "Parquet": parquet(Date=DATES, Time=CLOCKS),
    "Parquet midnights": parquet(Date=pa.array(MIDNIGHTS, pa.timestamp("ns")), Time=CLOCKS),
    "workbook": workbook(log=[["Date", "Time"], *zip(DATES, CLOCKS, strict=True)]),
}


@pytest.mark.parametrize("content", TWO_COLUMNS.values(), ids=TWO_COLUMNS)
def test_a_time_beside_a_date_that_changes_must_be_joined_to_it(fit_content, content):
    refusal = fit_content(content, "--gaps", "Time", "--sort", "--drop-invalid")
    assert (refusal.code, "as in Date+Time" in refusal.err) == (1, True)
    assert_sample(fit_content(content, "--gaps", "Date+Time"), GAPS)
    assert_sample(fit_content(content, "--gaps", "Time", "--no-overnight"), [60, 240])


def test_a_date_beside_its_time_must_be_joined_to_it(fit_content):
    content = TWO_COLUMNS["ISO"]
    assert "as in Date+Time, or pass --time-format" in fit_content(content, "--gaps", "Date").err
    days = fit_content(content, "--gaps", "Date", "--time-format", "%Y-%m-%d")
    assert_sample(days, [86400, 172800])


def test_joined_columns_may_be_numbered_typed_or_formatted(fit_content):
    bare = "".join(f"{time:%m/%d/%Y,%I:%M %p}\n" for time in TIMES)
    assert_sample(fit_content(bare, "--gaps", "1+2"), GAPS)
    since_midnight = [time - midnight for time, midnight in zip(TIMES, MIDNIGHTS, strict=True)]
    assert_sample(fit_content(parquet(d=DATES, t=since_midnight), "--gaps", "d+t"), GAPS)
    packed = parquet(d=[310413, 310414, 310416], t=[10203, 10303, 10703])
    assert_sample(fit_content(packed, "--gaps", "d+t", "--time-format", "%y%m%d %H%M%S"), GAPS)


@pytest.mark.parametrize(
    ("date", "advice"), [("%y%m%d", "day+t, with a --time-format"), ("%a", "write whole dates")]
)
def test_the_advice_for_dates_that_cannot_be_read_says_what_they_need(fit_content, date, advice):
    content = column((f"{time:{date},%H:%M:%S}" for time in TIMES), "day,t")
    assert advice in fit_content(content, "--gaps", "t").err


def test_a_column_with_a_plus_in_its_name_wins(fit_content):
    assert_sample(fit_content("a,b,a+b\n0,0,1\n0,0,3\n0,0,9\n", "--gaps", "a+b"), [2, 6])


def test_a_date_whose_time_is_missing_is_not_read_as_midnight(fit_content):
    content = TWO_COLUMNS["ISO"] + "2031-04-17,\n"
    assert "line 5, column 'Date+Time'" in fit_content(content, "--gaps", "Date+Time").err


def test_a_start_and_an_end_on_different_dates_must_be_joined_to_them(fit_content):
    rows = ["2031-04-01,2031-04-01,08:00:00,08:10:00", "2031-04-01,2031-04-03,08:00:00,09:00:00"]
    content = column(rows, "in_date,out_date,in_time,out_time")
    joined = "in_date+in_time,out_date+out_time"
    assert joined in fit_content(content, "--between", "in_time,out_time").err
    assert_sample(fit_content(content, "--between", joined), [600, 49 * 3600])


def test_an_end_after_midnight_is_on_the_next_day(fit_content):
    content = "date,a,b\n2031-04-01,22:00:00,22:10:00\n2031-04-02,23:50:00,00:40:00\n"
    for pair in ("a,b", "date+a,date+b"):
        assert_sample(fit_content(content, "--between", pair), [600, 3000])
        long_night = content + "2031-04-03,20:00:00,09:00:00\n"
        assert "--overnight" in fit_content(long_night, "--between", pair).err
        assert_sample(fit_content(long_night, "--between", pair, "--overnight"), [600, 3000, 46800])
    never_ended = content + "2031-04-03,15:00:00,00:00:00\n"
    assert_sample(fit_content(never_ended, "--between", "a,b", "--drop-invalid"), [600, 3000])


def test_the_times_of_one_day_may_come_in_any_order(fit_content):
    seconds = np.random.default_rng(0).integers(0, 86400, 300).tolist()
    cells, gaps = [dt.timedelta(seconds=s) for s in seconds], np.diff(sorted(seconds))
    assert_sample(fit_content(column(cells), "--gaps", "t", "--sort"), gaps)
    dated = column(["2031-04-01,23:59:00", "2031-04-01,0:01:00", "2031-04-01,0:00:00"], "day,t")
    assert_sample(result := fit_content(dated, "--gaps", "t", "--sort"), [60, 86280])
    assert "their date stays the same; pass --overnight" in result.err


def test_hours_that_count_on_past_a_day_are_whole_times(fit_content):
    assert_sample(
        fit_content("t\n30:00:00\n1:00:00\n2:00:00\n", "--gaps", "t", "--sort"), [3600, 100800]
    )


def test_an_hour_past_24_does_not_hide_a_change_of_date(fit_content):
    content = "date,t\n2031-04-01,09:00:00\n2031-04-01,24:10:00\n2031-04-02,09:30:00\n"
    assert "the date changes" in fit_content(content, "--gaps", "t", "--sort").err


def test_days_are_counted_across_blocks_groups_and_slight_disorder(fit_content):
    seconds = np.random.default_rng(0).integers(1, 3000, 600).cumsum()
    rows = [f"{n % 2},{dt.timedelta(seconds=int(s) % 86400)}" for n, s in enumerate(seconds)]
    for start, row in enumerate(
        fit_content(column(rows, "g,t"), "--gaps", "t", "--by", "g", "--overnight").rows
    ):
        assert_matches(row, np.diff(seconds[start::2]))
    late = column(["23:59:00", "00:00:05", "23:59:58", "00:01:00"])
    assert_sample(fit_content(late, "--gaps", "t", "--sort", "--overnight"), [58, 7, 55])


@pytest.mark.parametrize("date", ["Apr 14", "Apr  4", "04/14", "14.04.", "14 Apr", "Mon Apr 14"])
def test_the_hour_is_not_taken_for_a_missing_year(fit_content, date):
    content = column(f"{date} 08:{time}" for time in ("59:48", "59:50")) + f"{date} 09:00:30\n"
    assert_sample(fit_content(content, "--gaps", "t"), [2, 40])


@pytest.mark.parametrize("options", [[], ["--time-format", "%b %d %H:%M"]])
@pytest.mark.parametrize("dates", [("Dec 31", "Jan 1"), ("Feb 28", "Mar 1")])
def test_a_missing_year_is_refused_where_it_matters(fit_content, dates, options):
    content = column(f"{date} 08:00" for date in dates)
    assert "write the year" in fit_content(content, "--gaps", "t", "--sort", *options).err


def test_a_format_takes_the_place_of_any_guess(fit_content):
    content = column(["01/02/31 10h00 +0100", "02/02/31 10h00 +0000", "02/02/31 10h01 +0000"])
    options = "--gaps", "t", "--time-format", "%d/%m/%y %Hh%M %z"
    assert_sample(fit_content(content, *options), [90000, 60])
    assert (
        "line 5, column 't': '30/02" in fit_content(content + "30/02/31 10h00 +0000", *options).err
    )


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("HH:mm", "strptime"),
        ("%T", "strptime"),
        ("%H%H", "once"),
        ("%I:%M", "%p"),
        ("%d %H", "month"),
    ],
)
def test_a_format_that_leaves_a_part_to_chance_is_refused(fit_content, pattern, cause):
    result = fit_content("t\n1\n", "--gaps", "t", "--time-format", pattern)
    assert (result.code, cause in result.err.splitlines()[-1]) == (2, True)
