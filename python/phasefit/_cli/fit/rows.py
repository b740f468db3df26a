"""Fitting each row of a table of moments."""

from collections import Counter

from phasefit._cli.fit.fitter import Batch, Fitter
from phasefit._common.status import MomentError, Status
from phasefit._files.read.column_names import Moments
from phasefit._files.read.numerals import NumberReader
from phasefit._files.saved import write_fits
from phasefit._files.table import Block, Table
from phasefit._files.write.any_format import Output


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
