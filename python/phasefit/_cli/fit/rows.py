"""Fitting each row of a table of moments."""

from collections import Counter

from phasefit._cli.moment_columns import Moments
from phasefit._cli.spread import fit_moments
from phasefit._common.errors import MomentError
from phasefit._common.status import Status
from phasefit._files import Block, NumberReader, Output, Table, write_fits
from phasefit._fitting import AnyBatch, Fitter


def fit_rows(
    table: Table, moments: Moments, reader: NumberReader, fitter: Fitter, output: Output
) -> Counter[Status]:
    """Write each row's other columns and its fit. Returns how many rows have each status."""
    others = [index for index in range(len(table.schema)) if index not in moments.indices]

    def fit(block: Block) -> AnyBatch:
        columns = reader.read(block)
        try:
            return fit_moments(fitter, columns, moments.form, moments.spread)
        except MomentError as error:
            (row,) = error.index or (0,)
            raise reader.located(error, block, row, columns) from None

    parts = (([block.columns[index] for index in others], fit(block)) for block in table.blocks)
    return write_fits(output, map(table.schema.field, others), fit(table.empty_block()), parts)
