"""The Erlang distribution, and the mixture of two of one order."""

from __future__ import annotations

import numpy as np

from phasefit._common.arguments import positive_number, probability, whole_number
from phasefit._common.errors import InputError
from phasefit._common.status import Status
from phasefit._common.types import Whole
from phasefit._core.evaluation import Model
from phasefit._distributions.checks import LARGEST_ORDER, phase_count
from phasefit._distributions.markov.chain import Chain, series_chain
from phasefit._distributions.staged_law import StagedLaw


class Erlang(StagedLaw):
    """The sum of exponential phases of one rate. Its mean is `n / rate`, and its SCV is `1 / n`.

    Args:
        n: The number of phases, up to `2**31 - 1`. One phase is the exponential law.
        rate: The rate of each phase, positive and finite.

    Examples:
        >>> law = pf.Erlang(4, rate=2)
        >>> law.mean(), law.var()
        (2.0, 1.0)
    """

    __slots__ = ()
    _names = ("n", "rate")
    _rate_names = ("rate",)

    def __init__(self, n: Whole, rate: float) -> None:
        self._status = Status.OK
        self._parameters = (phase_count(n), positive_number("rate", rate))

    @property
    def rate(self) -> float:
        """The rate of each phase."""
        return float(self._parameters[1])

    def _model(self) -> Model:
        return Model.of_minimal_aph(self.n, 1.0, self.rate, self.rate, True)

    def _series(self) -> Chain:
        return series_chain(np.full(self.n, self.rate), np.ones(self.n - 1), {0: 1.0}, 0.0)


class ErlangMixture(StagedLaw):
    """A mixture of two Erlangs of one order, which `fit_erlangs` returns. It has no mass at zero.

    In `representation` the fast phases come first.

    Args:
        order: The number of phases of each Erlang.
        p: The probability of the slow Erlang.
        fast_rate: The rate of each phase of the fast Erlang, positive and finite.
        slow_rate: The rate of each phase of the slow Erlang, positive and at most `fast_rate`.

    Raises:
        ValueError: If a parameter is out of range, or the law has over `2**31 - 1` phases.

    References:
        Johnson and Taaffe (1989).

    Examples:
        >>> law = pf.ErlangMixture(3, 0.25, fast_rate=4, slow_rate=1)
        >>> law.n, law.mean()
        (6, 1.3125)
    """

    __slots__ = ()
    _names = ("order", "p", "fast_rate", "slow_rate")
    _rate_names = ("fast_rate", "slow_rate")

    def __init__(self, order: Whole, p: float, fast_rate: float, slow_rate: float) -> None:
        self._status = Status.OK
        self._parameters = (
            whole_number("order", order, most=LARGEST_ORDER),
            probability("p", p),
            positive_number("fast_rate", fast_rate),
            positive_number("slow_rate", slow_rate),
        )
        if self.fast_rate < self.slow_rate:
            raise InputError(
                f"fast_rate must be at least slow_rate, got {self.fast_rate!r} and "
                f"{self.slow_rate!r}",
                "swap them, and pass 1 - p",
            )
        if self.n > LARGEST_ORDER:
            raise ValueError(
                f"order must be at most {LARGEST_ORDER // 2} unless p is 0 or 1, as the law has "
                f"2 * order phases; got {self.order}"
            )

    @property
    def n(self) -> int:
        """The number of phases, which is `order` if `p` is 0 or 1, else twice that."""
        return self.order * len(self._branches())

    @property
    def order(self) -> int:
        """The number of phases of each Erlang."""
        return int(self._parameters[0])

    @property
    def p(self) -> float:
        """The probability of the slow Erlang."""
        return float(self._parameters[1])

    @property
    def fast_rate(self) -> float:
        """The rate of each phase of the fast Erlang."""
        return float(self._parameters[2])

    @property
    def slow_rate(self) -> float:
        """The rate of each phase of the slow Erlang."""
        return float(self._parameters[3])

    def _branches(self) -> list[tuple[float, float]]:
        """The probability and rate of each Erlang that can be taken, the fast one first."""
        both = (1 - self.p, self.fast_rate), (self.p, self.slow_rate)
        return [(share, rate) for share, rate in both if share]

    def _model(self) -> Model:
        return Model.of_erlang_mixture(*self._parameters)

    def _series(self) -> Chain:
        shares, rates = zip(*self._branches(), strict=True)
        onward = np.ones(self.n - 1)
        onward[self.order - 1 :: self.order] = 0  # the fast Erlang does not lead to the slow one
        starts = {branch * self.order: share for branch, share in enumerate(shares)}
        return series_chain(np.repeat(rates, self.order), onward, starts, 0.0)
