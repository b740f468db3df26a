"""The interface that every distribution has."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeVar, cast, overload

import numpy as np

from phasefit._common.arguments import flag, number_or_array, positive_number
from phasefit._common.seeds import Key, Seed, Shape, draw_key, shape_of
from phasefit._common.status import Status
from phasefit._common.threads import thread_count
from phasefit._common.types import Floats, FrozenLaw, Real, SparseMatrix, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import saved
from phasefit._distributions.checks import kind_of, moment_order, order_and_rtol
from phasefit._distributions.functions import DistributionFunctions
from phasefit._distributions.markov.chain import Chain, check_fits_dense
from phasefit._distributions.markov.operations import in_series, restarted
from phasefit._distributions.markov.resolvent import Resolvent

if TYPE_CHECKING:
    from numpy.random import BitGenerator

    from phasefit._distributions.adapters.to_ciw import CiwLaw
    from phasefit._distributions.general import PhaseType

SameClass = TypeVar("SameClass", bound="Distribution")

_new = object.__new__
_STREAM_BLOCK = 1024


class Distribution(DistributionFunctions[float]):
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
    def _from_fit(cls: type[SameClass], parameters: tuple[Any, ...], status: Status) -> SameClass:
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

    def moment(self, order: Whole) -> float:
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

    def draws_needed(self, order: Whole = 3, rtol: float = 0.01) -> float:
        """How many variates it takes for a sample to show one of this law's moments.

        A rare, long phase can hold much of a moment, and a shorter simulation will not see it.

        Args:
            order: The order j of the raw moment, from 1 to 5,000.
            rtol: The relative standard error to reach.

        Returns:
            `(E[X^2j] / E[X^j]^2 - 1) / rtol^2`, or NaN for a law that is always zero.

        Raises:
            ValueError: If `order` is out of range, or `rtol` is not positive and finite.
            TypeError: If `order` is not a whole number, or `rtol` not a real one.

        >>> round(pf.Erlang(1, 1).draws_needed())
        190000
        """
        return self._draws_needed(*order_and_rtol(order, rtol))

    @overload
    def rvs(
        self, size: None = ..., random_state: Seed = ..., *, threads: Whole | None = ...
    ) -> float: ...
    @overload
    def rvs(
        self, size: Shape, random_state: Seed = ..., *, threads: Whole | None = ...
    ) -> Floats: ...
    def rvs(
        self, size: Shape | None = None, random_state: Seed = None, *, threads: Whole | None = None
    ) -> object:
        """One variate, or an array of shape `size`. A seed gives the same at any thread count."""
        if size is None and isinstance(random_state, np.random.Generator):
            if threads is not None:
                thread_count(threads)  # only to refuse a bad one
            return self._sample_one(random_state.bit_generator)
        shape, threads = shape_of(size), thread_count(threads)
        return number_or_array(self._sample(shape, draw_key(random_state), threads))

    def stream(self, random_state: Seed = None) -> Iterator[float]:
        """An endless iterator of variates, for a simulator that wants them one at a time."""
        first, *rest = draw_key(random_state)
        keys = ([first ^ block, *rest] for block in itertools.count())
        blocks = (self._sample((_STREAM_BLOCK,), key, 1).tolist() for key in keys)
        return itertools.chain.from_iterable(blocks)

    @overload
    def representation(self, *, sparse: Literal[False] = ...) -> tuple[Floats, Floats]: ...
    @overload
    def representation(self, *, sparse: Literal[True]) -> tuple[Floats, SparseMatrix]: ...
    @overload
    def representation(self, *, sparse: bool) -> tuple[Floats, Floats | SparseMatrix]: ...
    @tolerates_underflow
    def representation(self, *, sparse: bool = False) -> tuple[Floats, Floats | SparseMatrix]:
        """(alpha, S), with S an array or, if `sparse`, a `scipy.sparse.csr_array`."""
        if not flag("sparse", sparse):
            check_fits_dense(self.n, "use representation(sparse=True)")
        chain = self._chain()
        return chain.alpha.copy(), chain.generator() if sparse else chain.generator().toarray()

    @tolerates_underflow
    def positive_part(self) -> Distribution:
        """The law given that it is not zero."""
        if self.mass_at_zero and not self.sf(0.0):
            raise ValueError("this law is always zero, so it has no positive part")
        return self._positive_part() if self.mass_at_zero else self

    @tolerates_underflow
    def stationary_excess(self) -> PhaseType:
        """The time left in the current interval of a renewal process, seen at a random moment."""
        chain = self.positive_part()._chain()
        return _law_of(restarted(chain, Resolvent(chain).occupancy(chain.alpha)))

    def to_scipy(self) -> FrozenLaw:
        """A frozen `scipy.stats` law that computes through this one."""
        from phasefit._distributions.adapters.to_scipy import ScipyLaw

        return cast("FrozenLaw", ScipyLaw(self)())

    def to_ciw(self) -> CiwLaw:
        """A `ciw.dists.Distribution` that draws from this law, repeatably under `ciw.seed`."""
        from phasefit._distributions.adapters.to_ciw import CiwLaw

        return CiwLaw(self)

    def to_json(self) -> str:
        """The class, parameters and status as text, from which `from_json` restores every bit."""
        return saved.write(type(self).__name__, self._named(), self._status)

    @classmethod
    def from_json(cls: type[SameClass], text: str | bytes) -> SameClass:
        """The law that `to_json` wrote. Called on `Distribution`, it reads any class."""
        law_class, parameters, status = saved.read(text, cls)
        return law_class._from_named(parameters)._with_status(status)

    @tolerates_underflow
    def __add__(self, other: Distribution) -> PhaseType:
        if not isinstance(other, Distribution):
            return NotImplemented
        return _law_of(in_series(self._chain(), other._chain()))

    def __radd__(self: SameClass, other: int) -> SameClass:
        return self if type(other) is int and other == 0 else NotImplemented  # for sum()

    def __mul__(self: SameClass, factor: Real) -> SameClass:
        return self._rescaled(np.divide, factor)

    __rmul__ = __mul__

    def __truediv__(self: SameClass, factor: Real) -> SameClass:
        return self._rescaled(np.multiply, factor)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Distribution):
            return NotImplemented
        return type(self) is type(other) and self._parameters == other._parameters

    def __hash__(self) -> int:
        return hash((type(self), self._parameters))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self).from_json, (self.to_json(),)

    def __repr__(self) -> str:
        text = self._description()
        return text if self._status is Status.OK else f"<{self._status.name} {text.strip('<>')}>"

    def _description(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self._named().items())
        return f"{type(self).__name__}({arguments})"

    def _rescaled(self: SameClass, on_rates: np.ufunc, factor: object) -> SameClass:
        """The law whose every rate is `on_rates(rate, factor)`; of this class, if it has rates."""
        if isinstance(factor, Distribution):
            raise TypeError("a product or a ratio of two laws is not phase-type")
        factor = positive_number("the scale factor", factor)
        law = self if self._rate_names else cast(SameClass, _law_of(self._chain()))
        parameters = law._named()
        for name in law._rate_names:
            before = np.asarray(parameters[name])
            with np.errstate(over="ignore", under="ignore"):
                parameters[name] = after = on_rates(before, factor)
            if np.any((before > 0) & ((after < np.finfo(float).tiny) | (after == np.inf))):
                raise ValueError(f"a factor of {factor!r} takes {name} out of the range of float64")
        return law._from_named(parameters)._with_status(self._status)

    def _positive_part(self) -> Distribution:
        chain = self._chain()
        return _law_of(restarted(chain, chain.alpha))

    def _named(self) -> dict[str, Any]:
        return dict(zip(self._names, self._parameters, strict=True))

    @classmethod
    def _from_named(cls: type[SameClass], parameters: dict[str, Any]) -> SameClass:
        return cls(**parameters)

    def _with_status(self: SameClass, status: Status) -> SameClass:
        self._status = status
        return self

    def _moment(self, order: int) -> float:
        raise NotImplementedError

    def _draws_needed(self, order: int, rtol: float) -> float:
        raise NotImplementedError

    def _sample_one(self, source: BitGenerator) -> float:
        """One variate, which moves `source` on as far as `draw_key` does."""
        return float(self._sample((), draw_key(source), 1))

    def _sample(self, shape: tuple[int, ...], key: Key, threads: int) -> Floats:
        raise NotImplementedError

    def _chain(self) -> Chain:
        raise NotImplementedError


def phase_type(name: str, law: object) -> Distribution:
    """`law`, if it is one phase-type distribution."""
    if not isinstance(law, Distribution):
        raise TypeError(
            f"{name} must be a phase-type distribution, not {kind_of(law)}; make one with "
            "pf.fit_distribution, pf.fit_samples or pf.fit"
        )
    return law


def _law_of(chain: Chain) -> PhaseType:
    from phasefit._distributions.general import PhaseType  # a subclass, so it comes later

    return PhaseType._from_chain(chain)
