"""Tables in files. Importing this loads PyArrow."""

from phasefit._files.background import in_background
from phasefit._files.read.any_format import open_table
from phasefit._files.read.column_names import (
    column_key,
    describe_columns,
    find_column,
    has_column,
    may_name,
    passed_names,
    wanted_columns,
)
from phasefit._files.read.durations import DurationReader, Notation
from phasefit._files.read.flags import FlagReader
from phasefit._files.read.instants import (
    INSTANT,
    InstantReader,
    Instants,
    elapsed,
    exact_offsets,
    is_present,
)
from phasefit._files.read.numerals import NumberReader, are_missing
from phasefit._files.read.timestamps import MIDNIGHT, TimeFormat, stands_for_timestamp
from phasefit._files.reshaping import flattened, pooled, with_joined
from phasefit._files.saved import load_fits, load_stream, save_fits, write_fits
from phasefit._files.table import (
    DAY,
    Block,
    Note,
    Table,
    TextOptions,
    Wanted,
    cell_text,
    is_temporal,
    is_text,
    matches,
    plain,
    plain_type,
    quoted,
    text_buffers,
    ticks,
)
from phasefit._files.write.any_format import Output

__all__ = [
    "DAY",
    "INSTANT",
    "MIDNIGHT",
    "Block",
    "DurationReader",
    "FlagReader",
    "InstantReader",
    "Instants",
    "Notation",
    "Note",
    "NumberReader",
    "Output",
    "Table",
    "TextOptions",
    "TimeFormat",
    "Wanted",
    "are_missing",
    "cell_text",
    "column_key",
    "describe_columns",
    "elapsed",
    "exact_offsets",
    "find_column",
    "flattened",
    "has_column",
    "in_background",
    "is_present",
    "is_temporal",
    "is_text",
    "load_fits",
    "load_stream",
    "matches",
    "may_name",
    "open_table",
    "passed_names",
    "plain",
    "plain_type",
    "pooled",
    "quoted",
    "save_fits",
    "stands_for_timestamp",
    "text_buffers",
    "ticks",
    "wanted_columns",
    "with_joined",
    "write_fits",
]
