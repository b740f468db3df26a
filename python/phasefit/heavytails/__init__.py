"""How long to warm up and run a simulation whose service times have a heavy tail.

After Fishman and Adan (2003), who study time averages of the M/G/infinity queue.
"""

from phasefit._common.publishing import publish as _publish
from phasefit.heavytails._mg_infinity import MGInfinity
from phasefit.heavytails._planning import RunLength, run_length, warmup
from phasefit.heavytails._simulation import Simulation
from phasefit.heavytails._stand_ins import match_lognormal, match_weibull
from phasefit.heavytails._time_average import TimeAverage

__all__ = [
    "MGInfinity",
    "RunLength",
    "Simulation",
    "TimeAverage",
    "match_lognormal",
    "match_weibull",
    "run_length",
    "warmup",
]
_publish(globals())
