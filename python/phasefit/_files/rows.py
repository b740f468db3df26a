"""Fitting each row of a table of moments."""

from collections import Counter

from phasefit._files.columns import Moments
from phasefit._files.fitter import Batch, Fitter
from phasefit._files.numerals import NumberReader
from phasefit._files.saved import write_fits
from phasefit._files.table import Block, Table
from phasefit._files.writing import Output
from phasefit._status import MomentError, Status


def fit_rows(
    table: Table, moments: Moments, reader: NumberReader, fitter: Fitter, output: Output
) -> Counter[Status]:
    """Write each row's other columns and its fit. Returns how many rows have each status."""
    others = [index for index in range(len(table.schema)) if index not in moments.indices]

    def fit(block: Block) -> Batch:
        columns = reader.read(block)
        try:
            return fitter.fit(columns, moments.form, moments.spread)
        except MomentError as error:
            (row,) = error.index or (0,)
            raise reader.located(error, block, row, columns) from None

    parts = (([block.columns[index] for index in others], fit(block)) for block in table.blocks)
    return write_fits(output, map(table.schema.field, others), fit(table.empty_block()), parts)
