"""Tables in files. Importing this loads PyArrow."""

from phasefit._files.background import in_background
from phasefit._files.read.any_format import open_table
from phasefit._files.read.column_names import (
    column_key,
    describe_columns,
    find_column,
    passed_names,
    wanted_columns,
)
from phasefit._files.read.durations import DurationReader, Notation
from phasefit._files.read.flags import FlagReader
from phasefit._files.read.instants import INSTANT, InstantReader, Instants, elapsed
from phasefit._files.read.numerals import MISSING, NumberReader
from phasefit._files.read.timestamps import stands_for_timestamp
from phasefit._files.reshaping import flattened, pooled
from phasefit._files.saved import load_fits, save_fits, write_fits
from phasefit._files.table import (
    Block,
    Note,
    Table,
    TextOptions,
    Wanted,
    cell_text,
    is_text,
    matches,
    plain,
    plain_type,
    quoted,
    text_buffers,
)
from phasefit._files.write.any_format import Output

__all__ = [
    "INSTANT",
    "MISSING",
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
    "Wanted",
    "cell_text",
    "column_key",
    "describe_columns",
    "elapsed",
    "find_column",
    "flattened",
    "in_background",
    "is_text",
    "load_fits",
    "matches",
    "open_table",
    "passed_names",
    "plain",
    "plain_type",
    "pooled",
    "quoted",
    "save_fits",
    "stands_for_timestamp",
    "text_buffers",
    "wanted_columns",
    "write_fits",
]
