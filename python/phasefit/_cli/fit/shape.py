"""`phasefit fit FILE --shape`."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from phasefit._cli.fit.options import orders_of
from phasefit._cli.log import open_log
from phasefit._cli.picture import check_picture, save_picture
from phasefit._cli.wording import note
from phasefit._common.errors import counted
from phasefit._common.extras import require
from phasefit._common.output_file import (
    STANDARD_STREAM,
    check_output,
    open_output,
    refuse_overwriting,
)
from phasefit._common.threads import thread_count
from phasefit._distributions import Distribution
from phasefit._shape import Records, Sample, ShapeFit, Steps, read_records

_BITS = 11  # three digits, and whole numbers up to 2,048 exactly


def fit_shape_of_file(arguments: argparse.Namespace) -> None:
    (path,) = arguments.inputs or [STANDARD_STREAM]
    target = STANDARD_STREAM if arguments.output is None else arguments.output
    refuse_overwriting(path, target)
    check_output(target)
    sample, sketch = Sample(), Sketch()
    if arguments.plot is not None:
        refuse_overwriting(path, arguments.plot)
        check_picture(arguments.plot)

    with open_log(path, arguments) as log:
        for piece in log:
            records = read_records(piece.values, piece.weights, piece.censored)
            sample.add(records)
            if arguments.plot:
                sketch.add(records)
    match = False if arguments.free else None
    with _search_progress(shown=not arguments.quiet) as report:
        found = sample.fit(orders_of(arguments), match, thread_count(arguments.threads), report)

    if arguments.plot:  # first, so that a failure here leaves an earlier fit as it was
        save_picture(sketch.compared_with(found.law), arguments.plot)
    with open_output(target) as file:
        file.write(f"{found.law.to_json()}\n".encode())
    if not arguments.quiet:
        hidden = f", {sample.censored_share:.1%} censored" if sample.censored_share else ""
        note(arguments, f"{log.summary()}{hidden}: {_described(found)}")


def _described(found: ShapeFit) -> str:
    phases, cost = counted(found.law.n, "phase"), found.cost_of_moments
    if cost is None:
        return f"{phases}, moments not kept"
    return f"{phases}, three moments kept at a cost of {cost:.4f} in mean log-likelihood"


@contextmanager
def _search_progress(shown: bool) -> Iterator[Callable[[float], object]]:
    with require("tqdm", "files").tqdm(
        total=1.0,
        bar_format="fitting {percentage:3.0f}%|{bar:30}| {elapsed}",
        disable=not (shown and sys.stderr and sys.stderr.isatty()),
        leave=False,
        delay=0.2,
        miniters=0,
    ) as bar:
        yield lambda done: bar.update(done - bar.n)


class Sketch:
    """Rounded values with their weights: at most 1,024 to the octave, ended and censored."""

    def __init__(self) -> None:
        self._parts = [Steps(np.empty(0), np.empty(0))] * 2

    def add(self, records: Records) -> None:
        mantissas, exponents = np.frexp(records.lower)
        values = np.ldexp(np.rint(mantissas * 2**_BITS), exponents - _BITS)
        weights = np.ones(values.size) if records.weights is None else records.weights
        has_ended = records.upper < np.inf
        self._parts = [
            Steps(np.append(part.values, values[rows]), np.append(part.masses, weights[rows]))
            for part, rows in zip(self._parts, (has_ended, ~has_ended), strict=True)
        ]

    def compared_with(self, law: Distribution) -> Any:
        """The figure of `plot.fit_comparison`."""
        from phasefit.plot import fit_comparison

        ended, censored = self._parts
        values = np.append(ended.values, censored.values)
        weights = np.append(ended.masses, censored.masses)
        flags = np.arange(values.size) >= ended.values.size
        return fit_comparison(law, values, qq=True, weights=weights, censored=flags)[0].figure
