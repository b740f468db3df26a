"""Tables in files. Importing this loads PyArrow."""

from phasefit._files.read.any_format import open_table
from phasefit._files.read.column_names import (
    column_key,
    describe_columns,
    find_column,
    passed_names,
    wanted_columns,
)
from phasefit._files.read.numerals import NumberReader
from phasefit._files.saved import load_fits, save_fits, write_fits
from phasefit._files.table import Block, Note, Table, TextOptions, Wanted, is_text, quoted
from phasefit._files.write.any_format import Output

__all__ = [
    "Block",
    "Note",
    "NumberReader",
    "Output",
    "Table",
    "TextOptions",
    "Wanted",
    "column_key",
    "describe_columns",
    "find_column",
    "is_text",
    "load_fits",
    "open_table",
    "passed_names",
    "quoted",
    "save_fits",
    "wanted_columns",
    "write_fits",
]
