"""The interface that every distribution has.

Algebra and the adapters are built on this class, so its methods import them when called.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np

from phasefit._common.seeds import Key, Seed, Size, draw_key, shape_of
from phasefit._common.status import Status
from phasefit._common.threads import thread_count
from phasefit._distributions import saved
from phasefit._distributions.checks import Floats, moment_order
from phasefit._distributions.functions import DistributionFunctions, Values, number_or_array
from phasefit._distributions.markov.chain import Chain, check_fits_dense

if TYPE_CHECKING:
    from phasefit._distributions.general import PhaseType

Law = TypeVar("Law", bound="Distribution")

_new = object.__new__
_STREAM_BLOCK = 1024


class Distribution(DistributionFunctions):
    """A phase-type law, possibly with mass at zero. Immutable.

    `c * law` and `law / c` change the unit of time, and `a + b` is the sum of independent laws.
    Two laws are equal when their classes and parameters are.
    """

    __slots__ = ("_parameters", "_status")
    __array_ufunc__ = None  # so that a NumPy number times a law comes here

    _names: ClassVar[tuple[str, ...]]
    _rate_names: ClassVar[tuple[str, ...]] = ()
    _parameters: tuple[Any, ...]
    _status: Status

    def __init__(self) -> None:
        raise TypeError("Distribution is a base class; use a fit, or a class such as PhaseType")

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

    def rvs(
        self, size: Size = None, random_state: Seed = None, *, threads: int | None = None
    ) -> Values:
        """One variate, or an array of shape `size`. A seed gives the same at any thread count."""
        shape, threads = shape_of(size), thread_count(threads)
        return number_or_array(self._sample(shape, draw_key(random_state), threads))

    def stream(self, random_state: Seed = None) -> Iterator[float]:
        """An endless iterator of variates, for a simulator that wants them one at a time."""
        first, *rest = draw_key(random_state)
        keys = ([first ^ block, *rest] for block in itertools.count())
        blocks = (self._sample((_STREAM_BLOCK,), key, 1).tolist() for key in keys)
        return itertools.chain.from_iterable(blocks)

    def representation(self, *, sparse: bool = False) -> tuple[Floats, Any]:
        """(alpha, S), with S an array or, if `sparse`, a `scipy.sparse.csr_array`."""
        if not sparse:
            check_fits_dense(self.n, "use representation(sparse=True)")
        chain = self._chain()
        return chain.alpha.copy(), chain.generator() if sparse else chain.generator().toarray()

    def positive_part(self) -> Distribution:
        """The law given that it is not zero."""
        from phasefit._distributions.algebra import positive_part

        return positive_part(self)

    def stationary_excess(self) -> PhaseType:
        """The time left in the current interval of a renewal process, seen at a random moment."""
        from phasefit._distributions.algebra import stationary_excess

        return stationary_excess(self)

    def to_scipy(self) -> Any:
        """A frozen `scipy.stats` law that computes through this one."""
        from phasefit._distributions.adapters.to_scipy import ScipyLaw

        return ScipyLaw(self)()

    def to_ciw(self) -> Any:
        """A `ciw.dists.Distribution` that draws from this law, repeatably under `ciw.seed`."""
        from phasefit._distributions.adapters.to_ciw import CiwLaw

        return CiwLaw(self)

    def to_json(self) -> str:
        """The class, parameters and status as text, from which `from_json` restores every bit."""
        return saved.write(type(self).__name__, self._named(), self._status)

    @classmethod
    def from_json(cls: type[Law], text: str | bytes) -> Law:
        """The law that `to_json` wrote. Called on `Distribution`, it reads any class."""
        law_class, parameters, status = saved.read(text, cls)
        return law_class._from_named(parameters)._with_status(status)

    def __add__(self, other: Distribution) -> PhaseType:
        if not isinstance(other, Distribution):
            return NotImplemented
        from phasefit._distributions.algebra import series

        return series(self, other)

    def __radd__(self: Law, other: int) -> Law:
        return self if type(other) is int and other == 0 else NotImplemented  # for sum()

    def __mul__(self, factor: float) -> Distribution:
        from phasefit._distributions.algebra import rescaled

        return rescaled(self, np.divide, factor)

    __rmul__ = __mul__

    def __truediv__(self, factor: float) -> Distribution:
        from phasefit._distributions.algebra import rescaled

        return rescaled(self, np.multiply, factor)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Distribution):
            return NotImplemented
        return type(self) is type(other) and self._parameters == other._parameters

    def __hash__(self) -> int:
        return hash((type(self), self._parameters))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self).from_json, (self.to_json(),)

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self._named().items())
        return f"{type(self).__name__}({arguments})"

    def _named(self) -> dict[str, Any]:
        return dict(zip(self._names, self._parameters, strict=True))

    @classmethod
    def _from_named(cls: type[Law], parameters: dict[str, Any]) -> Law:
        return cls(**parameters)

    def _with_status(self: Law, status: Status) -> Law:
        self._status = status
        return self

    def _moment(self, order: int) -> float:
        raise NotImplementedError

    def _sample(self, shape: tuple[int, ...], key: Key, threads: int) -> Floats:
        raise NotImplementedError

    def _chain(self) -> Chain:
        raise NotImplementedError
