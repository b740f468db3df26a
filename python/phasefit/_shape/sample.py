"""What a shape fit keeps of observations that arrive in pieces, and the fit itself."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from phasefit._common.errors import InputError, Remedy, refusal
from phasefit._common.status import Status
from phasefit._common.types import Floats
from phasefit._core.shape import Summary
from phasefit._distributions import Coxian, Distribution
from phasefit._fitting import fit_aph
from phasefit._samples import MomentAccumulator
from phasefit._shape.matching import Orders, check_order, offering_free_fit
from phasefit._shape.records import Records


class ShapeFit(NamedTuple):
    law: Coxian
    cost_of_moments: float | None
    """The mean log-likelihood given up for the moments; None if free, or with no `report`."""


class Sample:
    """Its size does not grow with the data."""

    def __init__(self) -> None:
        self._summary = Summary()
        self._positive = MomentAccumulator()
        self._is_exact = True
        self._at_zero = self._above_zero = self._censored = 0.0
        self._has_ended = self._has_lasted = False
        self._entries = 0

    def add(self, records: Records) -> None:
        lower, upper, weights = records
        is_positive = upper > 0
        zero, positive = records.weight_of(~is_positive), records.weight_of(is_positive)
        self._entries += len(lower)
        self._at_zero += zero
        self._above_zero += positive
        if records.is_exact:
            self._has_ended |= positive > 0
            self._has_lasted |= positive > 0
        else:
            self._is_exact = False
            self._censored += records.weight_of(upper == np.inf)
            self._has_ended |= records.weight_of(is_positive & (upper < np.inf)) > 0
            self._has_lasted |= records.weight_of(lower > 0) > 0
        if self._is_exact:
            counted = is_positive * (1.0 if weights is None else weights) if zero else weights
            self._positive.add(lower, weights=counted, threads=1)
        self._summary.add(lower, upper, weights)

    @property
    def censored_share(self) -> float:
        return self._censored / (self._at_zero + self._above_zero)

    def fit(
        self,
        orders: Orders,
        match: bool | Floats | None,
        threads: int,
        report: Callable[[float], object] | None = None,
    ) -> ShapeFit:
        """`match` is as `fit_shape`'s. `report` is told the share of the work that is done."""
        self._check(isinstance(match, np.ndarray))
        total = self._at_zero + self._above_zero
        zero, positive = self._at_zero / total, self._above_zero / total
        matched = self._matched(orders, match, 1 - zero)
        if orders.is_chosen and self._is_exact:
            least = matched.n if matched else 1
            orders = orders._replace(most=max(self._most_justified(orders.most), least))
        entry, generator = (np.empty(0),) * 2 if matched is None else matched.representation()
        entry, rates, cost = self._summary.fit(
            *orders, entry, -np.diag(generator).ravel(), threads, report
        )
        is_measured = matched is not None and report is not None
        return ShapeFit(_coxian(entry, rates, zero), cost * positive if is_measured else None)

    def _most_justified(self, limit: int) -> int:
        """A phase for each observation, or as many as their variance needs.

        The score counts a long Erlang as one parameter, and so would fit one to each value.
        """
        mean, variance, _ = self._positive.stats()
        for_variance = mean / variance * mean if variance > 0 else limit
        return math.ceil(min(max(self._entries, self._above_zero, for_variance), limit))

    def _check(self, has_moments: bool) -> None:
        status, way_out = Status.NOT_POSITIVE, "correct the data"
        total = self._at_zero + self._above_zero
        if not total:
            status, fault = Status.NOT_FINITE, "it is empty, or has no weight"
        elif total > 1e300:
            status, fault = Status.OUT_OF_RANGE, "its total weight is too large for float64"
            way_out = "rescale the weights"
        elif self._at_zero == total:
            fault = "all its values are zero, and a duration needs a positive mean"
        elif not self._has_ended:
            status, fault = Status.NOT_FINITE, "every duration above zero is censored"
            way_out = "check that the flags mark those that had not ended"
        elif not (self._has_lasted or has_moments):
            fault = "every interval starts at zero, so a shorter distribution is always more likely"
            way_out = "give a lower end above zero for the durations that are known to have one"
        else:
            return
        raise refusal(status, f"cannot fit the sample ({status.name}): {fault}", way_out)

    def _matched(
        self, orders: Orders, match: bool | Floats | None, positive: float
    ) -> Distribution | None:
        """The minimal law with the moments that the positive part must have, if any."""
        if match is True and not self._is_exact:
            cause = "censored values and intervals have no sample moments to match"
            raise InputError(cause, "give three raw moments as match_moments", Remedy.FREE_FIT)
        with offering_free_fit("without the zeros" if self._at_zero else ""):
            if isinstance(match, np.ndarray):
                law = fit_aph(*match / positive)
            elif match is False or not self._is_exact:
                return None
            else:
                law = self._positive.fit(family="aph")
        check_order(law, orders)
        return law


def _coxian(entry: Floats, rates: Floats, mass_at_zero: float) -> Coxian:
    """A series that is entered anywhere, read backwards, is one that is left anywhere."""
    reached = np.cumsum(entry)
    onward = np.divide(
        reached[:-1], reached[1:], out=np.zeros(rates.size - 1), where=reached[1:] > 0
    )
    return Coxian(rates[::-1], onward[::-1], mass_at_zero=mass_at_zero)
