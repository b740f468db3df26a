"""The jobs that the command is given: a log's, or a law's with the moments."""

import argparse
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from phasefit._cli.wording import note
from phasefit._common.arguments import positive_number
from phasefit._common.errors import InputError, counted
from phasefit._common.extras import require
from phasefit._common.types import Floats
from phasefit._distributions import Distribution
from phasefit._fitting import fit


class Jobs(NamedTuple):
    arrivals: float | NDArray[Any]  # a rate, or each job's time
    service: Distribution | Floats
    description: str


def read_jobs(arguments: argparse.Namespace) -> Jobs:
    if arguments.file is not None:
        return _from_log(arguments)
    if len(arguments.moments) < 3:
        raise InputError("percentiles and targets rest on a fit", "give three moments")
    law = fit(*arguments.moments[:3])
    return Jobs(float(arguments.arrival_rate), law, describe_fit(law.n))


def describe_fit(phases: int) -> str:
    return f"three-moment fit, {counted(phases, 'phase')}"


def _from_log(arguments: argparse.Namespace) -> Jobs:
    require("pyarrow", "files")
    from phasefit._cli.log import open_log
    from phasefit._files import exact_offsets

    scale = 1.0 if arguments.scale is None else positive_number("--scale", arguments.scale)
    with open_log(arguments.file, arguments) as log:
        columns = [(piece.values, piece.arrivals) for piece in log]
    sizes = scale * np.concatenate([values for values, _ in columns])
    description = log.summary() if scale == 1 else f"{log.summary()}, times {scale:g}"
    if arguments.arrivals is None:
        return Jobs(float(arguments.arrival_rate), sizes, description)
    if log.in_seconds != log.arrivals_in_seconds and arguments.scale is None:
        bare = "arrival times" if log.in_seconds else "sizes"
        way_out = "if they are not, bring the sizes to the arrivals' unit with --scale"
        note(arguments, f"the {bare} have no unit, and are taken as seconds", way_out)
    times = np.concatenate([times for _, times in columns if times is not None])
    return Jobs(exact_offsets(times), sizes, description)
