"""Laws that are an Erlang and at most two exponentials."""

from __future__ import annotations

import numpy as np

from phasefit._common.arguments import flag, positive_number, probability
from phasefit._common.status import Status
from phasefit._common.types import Whole
from phasefit._core.evaluation import Model
from phasefit._distributions.checks import phase_count
from phasefit._distributions.markov.chain import Chain, series_chain
from phasefit._distributions.staged_base import StagedLaw


class EC(StagedLaw):
    """The Erlang-Coxian law, which `fit` returns.

    It is zero with probability `1 - p`. Otherwise it is `n - 2` phases of rate `lambda_y`, one of
    rate `lambda_x1` and, with probability `p_x`, one of rate `lambda_x2`.

    Args:
        n: The number of phases, up to `2**31 - 1`. An `n` of 1 is a single phase of rate
            `lambda_x1`, and needs a `p_x` of 0.
        p, p_x: Probabilities.
        lambda_y, lambda_x1, lambda_x2: Rates, positive and finite.

    References:
        Osogami and Harchol-Balter (2003).

    Examples:
        >>> law = pf.EC(4, p=0.75, lambda_y=2, lambda_x1=1, lambda_x2=0.25, p_x=0.5)
        >>> law.mass_at_zero, law.mean()
        (0.25, 3.0)
    """

    __slots__ = ()
    _names = ("n", "p", "lambda_y", "lambda_x1", "lambda_x2", "p_x")
    _rate_names = ("lambda_y", "lambda_x1", "lambda_x2")

    def __init__(
        self, n: Whole, p: float, lambda_y: float, lambda_x1: float, lambda_x2: float, p_x: float
    ) -> None:
        self._status = Status.OK
        self._parameters = (
            phase_count(n),
            probability("p", p),
            positive_number("lambda_y", lambda_y),
            positive_number("lambda_x1", lambda_x1),
            positive_number("lambda_x2", lambda_x2),
            probability("p_x", p_x),
        )
        if self.n == 1 and self.p_x:
            raise ValueError(f"n = 1 has no second phase, so p_x must be 0, got {self.p_x!r}")

    @property
    def p(self) -> float:
        """The probability of a value above zero."""
        return float(self._parameters[1])

    @property
    def lambda_y(self) -> float:
        """The rate of each of the `n - 2` Erlang phases."""
        return float(self._parameters[2])

    @property
    def lambda_x1(self) -> float:
        """The rate of the first Coxian phase."""
        return float(self._parameters[3])

    @property
    def lambda_x2(self) -> float:
        """The rate of the second Coxian phase."""
        return float(self._parameters[4])

    @property
    def p_x(self) -> float:
        """The probability of visiting the second Coxian phase."""
        return float(self._parameters[5])

    @property
    def mass_at_zero(self) -> float:
        """The probability of exactly zero."""
        return 1 - self.p

    def _positive_part(self) -> EC:
        return EC._from_named({**self._named(), "p": 1.0})

    def _model(self) -> Model:
        return Model.of_ec(*self._parameters)

    def _series(self) -> Chain:
        counts = (max(self.n - 2, 0), 1, min(self.n - 1, 1))
        rates = np.repeat((self.lambda_y, self.lambda_x1, self.lambda_x2), counts)
        onward = np.repeat((1.0, self.p_x), (counts[0], counts[2]))
        return series_chain(rates, onward, {0: self.p}, self.mass_at_zero)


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
