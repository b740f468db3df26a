"""The second door of this package: what `phasefit.bounds` uses beyond the public names."""

from phasefit.queues._checks import check_stable, pair
from phasefit.queues._deterministic import deterministic_wait
from phasefit.queues._job_sizes import JobSizes
from phasefit.queues._n_sharing import Sharing
from phasefit.queues._phases import mean_of
from phasefit.queues._simulation import LONGEST_DEFAULT_RUN, MOST_SERVERS
from phasefit.queues._time_varying import Load

__all__ = [
    "LONGEST_DEFAULT_RUN",
    "MOST_SERVERS",
    "JobSizes",
    "Load",
    "Sharing",
    "check_stable",
    "deterministic_wait",
    "mean_of",
    "pair",
]
