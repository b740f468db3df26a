"""How much the moments that were not matched could change a queue's answer.

After Gupta and Osogami, "On Markov-Krein Characterization of Mean Sojourn Time in Queueing
Systems", report CMU-CS-11-109, 2011.
"""

from phasefit._common.publishing import publish as _publish
from phasefit.bounds._mgk import mgk_wait
from phasefit.bounds._principal import (
    AtomicPrincipal,
    HyperexponentialPrincipal,
    Kind,
    LimitingPrincipal,
    principal,
)
from phasefit.bounds._result import Basis, Bounds
from phasefit.bounds._round_robin import round_robin_response
from phasefit.bounds._sequence import Family
from phasefit.bounds._time_varying import n_sharing_response, time_varying_number

__all__ = [
    "AtomicPrincipal",
    "Basis",
    "Bounds",
    "Family",
    "HyperexponentialPrincipal",
    "Kind",
    "LimitingPrincipal",
    "mgk_wait",
    "n_sharing_response",
    "principal",
    "round_robin_response",
    "time_varying_number",
]
_publish(globals())
