"""The minimal acyclic distribution: an Erlang and one exponential phase."""

from __future__ import annotations

import numpy as np

from phasefit._common.arguments import flag, positive_number, probability
from phasefit._common.status import Status
from phasefit._common.types import Whole
from phasefit._core.evaluation import Model
from phasefit._distributions.checks import phase_count
from phasefit._distributions.markov.chain import Chain, series_chain
from phasefit._distributions.staged_law import StagedLaw


class MinimalAPH(StagedLaw):
    """The minimal acyclic law, which `fit_aph` returns. It has no mass at zero.

    It is an Erlang of `n - 1` phases and one exponential phase, in series. The part that comes
    first is visited with probability `p`, and the other always.

    Args:
        n: The number of phases, up to `2**31 - 1`. An `n` of 1 is the exponential phase alone, and
            needs `erlang_first` to be true.
        p: A probability.
        erlang_rate, exponential_rate: Rates, positive and finite.
        erlang_first: Whether the Erlang comes first.

    References:
        Bobbio, Horváth and Telek (2005).

    Examples:
        >>> pf.MinimalAPH(3, p=0.5, erlang_rate=2, exponential_rate=1, erlang_first=True).mean()
        1.5
    """

    __slots__ = ()
    _names = ("n", "p", "erlang_rate", "exponential_rate", "erlang_first")
    _rate_names = ("erlang_rate", "exponential_rate")

    def __init__(
        self, n: Whole, p: float, erlang_rate: float, exponential_rate: float, erlang_first: bool
    ) -> None:
        self._status = Status.OK
        self._parameters = (
            phase_count(n),
            probability("p", p),
            positive_number("erlang_rate", erlang_rate),
            positive_number("exponential_rate", exponential_rate),
            flag("erlang_first", erlang_first),
        )
        if self.n == 1 and not erlang_first:
            raise ValueError("n = 1 is the exponential phase alone, so erlang_first must be True")

    @property
    def p(self) -> float:
        """The probability of visiting the part that comes first."""
        return float(self._parameters[1])

    @property
    def erlang_rate(self) -> float:
        """The rate of each of the `n - 1` Erlang phases."""
        return float(self._parameters[2])

    @property
    def exponential_rate(self) -> float:
        """The rate of the exponential phase."""
        return float(self._parameters[3])

    @property
    def erlang_first(self) -> bool:
        """Whether the Erlang comes first, and so is the optional part."""
        return bool(self._parameters[4])

    def _model(self) -> Model:
        return Model.of_minimal_aph(*self._parameters)

    def _series(self) -> Chain:
        rates = np.full(self.n, self.erlang_rate)
        rates[-1 if self.erlang_first else 0] = self.exponential_rate
        second_part = self.n - 1 if self.erlang_first else 1
        starts = {0: self.p, second_part: 1 - self.p} if self.n > 1 else {0: 1.0}
        return series_chain(rates, np.ones(self.n - 1), starts, 0.0)
