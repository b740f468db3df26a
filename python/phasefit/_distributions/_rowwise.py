"""The interface of a distribution, for a batch of laws row by row."""

from typing import Any, ClassVar

from numpy.typing import NDArray

from phasefit._core import evaluation
from phasefit._distributions._checks import Floats, moment_order
from phasefit._distributions._staged import EC, MinimalAPH
from phasefit._threads import thread_count


class RowwiseLaws:
    """A mixin for batches. Results are float64, and NaN in the rows that hold no distribution."""

    __slots__ = ()

    _law: ClassVar[type[EC] | type[MinimalAPH]]
    _parameters: tuple[NDArray[Any], ...]

    @property
    def mass_at_zero(self) -> Floats:
        """Each row's probability of exactly zero."""
        return evaluation.row_mass_at_zero(self._parameters, thread_count())

    def moment(self, order: int) -> Floats:
        """Each row's raw moment E[X^order]."""
        return evaluation.row_moment(self._parameters, moment_order(order), thread_count())

    def moments(self) -> tuple[Floats, Floats, Floats]:
        """Each row's first three raw moments."""
        return self.moment(1), self.moment(2), self.moment(3)

    def mean(self) -> Floats:
        """Each row's mean."""
        return self.moment(1)

    def var(self) -> Floats:
        """Each row's variance."""
        return evaluation.row_variance(self._parameters, thread_count())

    def std(self) -> Floats:
        """Each row's standard deviation."""
        return evaluation.row_standard_deviation(self._parameters, thread_count())
