"""Columns as CSV text, quoted only where needed. PyArrow's own writer quotes every string."""

import io

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from phasefit._files.table import text_bytes
from phasefit._files.write.cell_text import as_text

# Semicolons and tabs are quoted too, as some spreadsheets split on them.
_NEEDS_QUOTES = r'[,;"\t\r\n]|^ | $'
_FORMULA_SIGNS = "=+-@\t\r\uff1d\uff0b\uff0d\uff20"  # the last four are full-width
_FORMULA = rf"^[\s\p{{Z}}]*[{_FORMULA_SIGNS.replace('-', '')}-]"
_HARMLESS = r"^ *(?:-|[+-](?:[0-9][0-9.,]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?) *$"


def check_writable(schema: pa.Schema) -> None:
    for field in schema:
        as_text(pa.nulls(1, field.type), field)


def csv_lines(batch: pa.RecordBatch, delimiter: str, escape_formulas: bool) -> bytes:
    """The rows of `batch`, each ending in a line feed."""
    pairs = zip(batch.columns, batch.schema, strict=True)
    cells = [_cells(column, field, escape_formulas) for column, field in pairs]
    try:  # the quicker way, which refuses cells that hold quotes
        options = pyarrow.csv.WriteOptions(
            include_header=False, delimiter=delimiter, quoting_style="none"
        )
        text = io.BytesIO()
        pyarrow.csv.write_csv(pa.record_batch(cells, names=[""] * len(cells)), text, options)
        return text.getvalue()
    except pa.ArrowInvalid:
        cells[-1] = pc.binary_join_element_wise(cells[-1], "", "\n", null_handling="replace")
        return text_bytes(pc.binary_join_element_wise(*cells, delimiter, null_handling="replace"))


def _cells(column: pa.Array, field: pa.Field, escape_formulas: bool) -> pa.Array:
    kind = column.type
    if pa.types.is_dictionary(kind) and len(column.dictionary) <= len(column):
        return _cells(column.dictionary, field, escape_formulas).take(column.indices)
    cells = as_text(column, field)
    if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_duration(kind):
        return cells
    text = text_bytes(cells)
    if escape_formulas and any(sign.encode() in text for sign in _FORMULA_SIGNS):
        is_formula = pc.match_substring_regex(cells, _FORMULA)
        if pc.any(is_formula).as_py():
            is_formula = pc.and_not(is_formula, pc.match_substring_regex(cells, _HARMLESS))
            cells = pc.if_else(is_formula, pc.binary_join_element_wise("'", cells, ""), cells)
    if any(character in text for character in b',;"\t\r\n '):
        needs_quotes = pc.match_substring_regex(cells, _NEEDS_QUOTES)
        if pc.any(needs_quotes).as_py():
            doubled = pc.replace_substring(cells, '"', '""')
            enclosed = pc.binary_join_element_wise('"', doubled, '"', "")
            cells = pc.if_else(needs_quotes, enclosed, cells)
    return cells
