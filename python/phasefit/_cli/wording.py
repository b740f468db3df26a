"""Errors and notes, with each remedy in the options of the command that is running."""

import argparse
import sys

from phasefit._common.errors import InputError, Remedy, WayOut, advice, message

# For each remedy, the argument that a command must have to offer it, and its words.
_REMEDIES = {
    Remedy.MASK: ("errors", "pass --errors mask to fit the rest"),
    Remedy.NEAREST: ("errors", "pass --errors nearest for the closest fit"),
    Remedy.MORE_PHASES: ("max_phases", "raise --max-phases"),
    Remedy.HIGHER_ORDER: ("phases", "raise --phases"),
    Remedy.FREE_FIT: ("free", "pass --free to fit the shape alone"),
    Remedy.RTOL: ("rtol", "pass --rtol if the numbers are rounded"),
    Remedy.CHECK_FORM: ("form", "check that --form says what the numbers are"),
    Remedy.STATS_FORM: ("form", "pass --form stats if these are mean, variance and skewness"),
    Remedy.OTHER_METHOD: ("method", "use --method improved"),
    Remedy.ENCODING: ("encoding", "name the encoding with --encoding (cp1252, cp1251, gbk, ...)"),
    Remedy.DECIMAL_MARK: ("decimal", "name the decimal mark with --decimal , or --decimal ."),
    Remedy.DECIMAL_COMMA: ("decimal", "if they group thousands, use --decimal ,"),
    Remedy.DELIMITER: ("delimiter", "name what divides the columns with --delimiter"),
    Remedy.COLUMN_NUMBER: ("columns", "choose by number with --columns, --samples or --by"),
    Remedy.CLOCK: ("clock", "say which with --clock mm:ss or --clock hh:mm"),
    Remedy.DATE_ORDER: ("date_order", "say which with --date-order dmy, mdy or ymd"),
    Remedy.TIME_FORMAT: ("time_format", "give their pattern with --time-format, such as %H%M%S"),
    Remedy.JOIN_DATE: ("overnight", "name a column of dates with it, as in DATE+TIME"),
    Remedy.OVERNIGHT: ("overnight", "pass --overnight if an earlier time is on the next day"),
    Remedy.ONE_DAY: ("overnight", "pass --no-overnight if all times are of one day"),
    Remedy.FROM_TIMES: ("gaps", "for points in time, use --gaps COLUMN or --between START,END"),
    Remedy.HEADER: ("header", "pass --header if the first row names the columns"),
    Remedy.NO_HEADER: ("header", "pass --no-header if it is data"),
    Remedy.ROW_NAMES: ("row_names", "pass --row-names if each row starts with its name"),
    Remedy.NO_ROW_NAMES: ("row_names", "pass --no-row-names if the rows have no names"),
    Remedy.SKIP_LINES: ("skip_lines", "pass over them with --skip-lines N"),
    Remedy.SHEET: ("sheet", "choose another with --sheet NAME"),
    Remedy.PIPE_ZSTD: ("inputs", "pipe it in: zstd -dc FILE | phasefit fit -"),
    Remedy.PIPE_TAR: ("inputs", "pipe a file in: tar -xOf FILE | phasefit fit -"),
    Remedy.PIPE_ZIP: ("inputs", "pipe one in: unzip -p ARCHIVE NAME | phasefit fit -"),
}


def worded(arguments: argparse.Namespace, error: Exception) -> str:
    if not isinstance(error, InputError):
        return str(error) or type(error).__name__
    wording = {remedy: words for remedy, (name, words) in _REMEDIES.items() if name in arguments}
    return message(error.place, error.cause, advice(error._ways_out, wording))


def note(arguments: argparse.Namespace, text: str, *ways_out: WayOut) -> None:
    if sys.stderr:
        print(f"phasefit: {worded(arguments, InputError(text, *ways_out))}", file=sys.stderr)
