"""The second door of this package: what bounds, plots and commands use beyond the public names."""

from phasefit.queues._checks import MOST_SERVERS, check_same_order, check_stable, pair, server_count
from phasefit.queues._demand import (
    FEWEST_CUSTOMERS,
    MAX_CUSTOMERS,
    Queue,
    read_demand,
    trusted_queue,
    way_of,
)
from phasefit.queues._deterministic import deterministic_wait
from phasefit.queues._dispersion import warn_if_bursty
from phasefit.queues._goal import Goal, Time
from phasefit.queues._job_sizes import JobSizes
from phasefit.queues._n_sharing import Sharing
from phasefit.queues._phases import mean_of
from phasefit.queues._simulation import LONGEST_DEFAULT_RUN
from phasefit.queues._staffing import Arrivals, Service, Target
from phasefit.queues._time_varying import Load
from phasefit.queues._trace import Trace

__all__ = [
    "FEWEST_CUSTOMERS",
    "LONGEST_DEFAULT_RUN",
    "MAX_CUSTOMERS",
    "MOST_SERVERS",
    "Arrivals",
    "Goal",
    "JobSizes",
    "Load",
    "Queue",
    "Service",
    "Sharing",
    "Target",
    "Time",
    "Trace",
    "check_same_order",
    "check_stable",
    "deterministic_wait",
    "mean_of",
    "pair",
    "read_demand",
    "server_count",
    "trusted_queue",
    "warn_if_bursty",
    "way_of",
]
