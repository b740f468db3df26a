"""Fitting observations, in all or by group."""

from collections import Counter

import numpy as np
import pyarrow as pa

from phasefit._cli.log import Log
from phasefit._common.errors import MomentError, moved
from phasefit._common.status import Status
from phasefit._files import Output, cell_text, passed_names, quoted, write_fits
from phasefit._fitting import Fitter
from phasefit._samples import GroupedAccumulator

_COUNT = "count"


def fit_groups(log: Log, fitter: Fitter, output: Output) -> Counter[Status]:
    """Write each group's label, count and fit. Returns how many groups have each status."""
    accumulator, groups = GroupedAccumulator(), log.groups
    for piece in log:
        accumulator._add_numbered(piece.values, piece.groups, piece.weights)
    if groups:  # one without observations has its row too
        none = np.zeros(len(groups.labels()))
        accumulator._add_numbered(none, np.arange(len(none)), none)
    try:
        fits = accumulator._fit(fitter).fits
    except MomentError as error:
        (number,) = error.index or (0,)
        place = f"group {quoted(cell_text(groups.labels(), number))}" if groups else ""
        raise moved(error, place) from None
    weight = accumulator.weight
    is_whole = (weight == np.floor(weight)).all() and weight.max() < 2**63
    columns = [pa.array(weight.astype(np.int64) if is_whole else weight)]
    fields = [pa.field(_COUNT, columns[0].type)]
    if groups:
        (name,) = passed_names([groups.field.name], [_COUNT])
        fields, columns = [groups.field.with_name(name), *fields], [groups.labels(), *columns]
    return write_fits(output, fields, fits, [(columns, fits)])
