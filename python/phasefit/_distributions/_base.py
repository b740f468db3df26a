"""The interface that every distribution has."""

from __future__ import annotations

from typing import Any, ClassVar, TypeVar

from phasefit._distributions._chain import Chain, check_fits_dense
from phasefit._distributions._checks import Floats, moment_order
from phasefit._status import Status

Law = TypeVar("Law", bound="Distribution")

_new = object.__new__


class Distribution:
    """A phase-type law, possibly with mass at zero. Immutable."""

    __slots__ = ("_parameters", "_status")

    _names: ClassVar[tuple[str, ...]]
    _parameters: tuple[Any, ...]
    _status: Status

    @classmethod
    def _from_fit(cls: type[Law], parameters: tuple[Any, ...], status: Status) -> Law:
        """Wrap valid parameters, given as Python numbers in the constructor's order."""
        law = _new(cls)
        law._parameters = parameters
        law._status = status
        return law

    @property
    def n(self) -> int:
        """The number of phases."""
        raise NotImplementedError

    @property
    def mass_at_zero(self) -> float:
        """The probability of exactly zero."""
        raise NotImplementedError

    @property
    def status(self) -> Status:
        """`ADJUSTED` if a fit moved the moments to reach this law, else `OK`."""
        return self._status

    def moment(self, order: int) -> float:
        """The raw moment E[X^order]."""
        return self._moment(moment_order(order))

    def moments(self) -> tuple[float, float, float]:
        """The first three raw moments."""
        return self._moment(1), self._moment(2), self._moment(3)

    def mean(self) -> float:
        """The mean."""
        return self._moment(1)

    def var(self) -> float:
        """The variance."""
        raise NotImplementedError

    def std(self) -> float:
        """The standard deviation."""
        raise NotImplementedError

    def representation(self, *, sparse: bool = False) -> tuple[Floats, Any]:
        """(alpha, S), with S an array or, if `sparse`, a `scipy.sparse.csr_array`."""
        if not sparse:
            check_fits_dense(self.n, "use representation(sparse=True)")
        chain = self._chain()
        return chain.alpha.copy(), chain.generator() if sparse else chain.generator().toarray()

    def _moment(self, order: int) -> float:
        raise NotImplementedError

    def _chain(self) -> Chain:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Distribution):
            return NotImplemented
        return type(self) is type(other) and self._parameters == other._parameters

    def __hash__(self) -> int:
        return hash((type(self), self._parameters))

    def __repr__(self) -> str:
        pairs = zip(self._names, self._parameters, strict=True)
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in pairs)})"
