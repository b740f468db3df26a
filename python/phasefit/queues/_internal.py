"""What bounds, plots and commands use of this package beyond its public names."""

from phasefit.queues._checks import MOST_SERVERS, check_stable, server_count
from phasefit.queues._exact.modulated import Load, Sharing
from phasefit.queues._formulas.deterministic import deterministic_wait
from phasefit.queues._staffing.demand import Demand
from phasefit.queues._staffing.goal import Goal, TimeLimit
from phasefit.queues._staffing.search import FEWEST_CUSTOMERS, staff

__all__ = [
    "FEWEST_CUSTOMERS",
    "MOST_SERVERS",
    "Demand",
    "Goal",
    "Load",
    "Sharing",
    "TimeLimit",
    "check_stable",
    "deterministic_wait",
    "server_count",
    "staff",
]
