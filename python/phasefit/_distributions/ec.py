"""The Erlang-Coxian distribution."""

from __future__ import annotations

import numpy as np

from phasefit._common.arguments import positive_number, probability
from phasefit._common.status import Status
from phasefit._common.types import Whole
from phasefit._core.evaluation import Model
from phasefit._distributions.checks import phase_count
from phasefit._distributions.markov.chain import Chain, series_chain
from phasefit._distributions.staged_law import StagedLaw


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
