"""`phasefit fit FILE --shape`."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from phasefit._cli.fit.shape_options import orders_of
from phasefit._cli.fit.sketch import Sketch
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
from phasefit._shape import Sample, ShapeFit, read_records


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
