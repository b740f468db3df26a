"""The interface that every distribution has."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeVar, cast, overload

import numpy as np

from phasefit._common.arguments import flag, number_or_array, positive_number
from phasefit._common.seeds import Key, Seed, Size, draw_key, shape_of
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
    from phasefit._distributions.phase_types import PhaseType

SameClass = TypeVar("SameClass", bound="Distribution")

_new = object.__new__
_STREAM_BLOCK = 1024


class Distribution(DistributionFunctions[float]):
    """The base class of the phase-type laws, which may have mass at zero.

    A law comes from a fit or from a subclass. It is immutable, and its constructor's arguments are
    also its attributes. Two laws are equal, and hash alike, when their classes and parameters are.

    For a number `c > 0`, `c * law` and `law / c` change the unit of time and keep the class.
    `a + b` and `sum(laws)` give the sum of independent laws, as a `PhaseType` with the phases of
    all. See also `mixture`, `minimum` and `maximum`.

    Notes:
        Densities, tails and hazards have a relative error under 1e-10, whether rates are equal,
        nearly equal or far apart. Where a value underflows, its logarithm keeps that error.

        `EC`, `MinimalAPH`, `Erlang` and `ErlangMixture` need no matrix. They are evaluated by
        divided differences of the incomplete gamma function.

        - They may have `2**31 - 1` phases. The error bound is tested up to `2**20`.
        - The time for a point grows as the square root of `n`, and that for a variate is constant.
        - Large arrays of points are shared among the cores, or `PHASEFIT_THREADS` of them. Erlangs
          of up to 1,000 phases use vector instructions, except in the far tails and where close
          rates cancel.
        - A value depends on its law and its point alone. It has the same bits for a number, in an
          array, in a row of a batch and on every instruction set.

        `Coxian`, `Hyperexponential` and `PhaseType` are evaluated from their Markov chain.
        `PhaseType` gives the costs and limits of that.

    Examples:
        >>> 2 * pf.Erlang(3, rate=1)
        Erlang(n=3, rate=0.5)
        >>> pf.Erlang(1, rate=1) + pf.Erlang(1, rate=2)
        PhaseType(alpha=[1.0, 0.0], S=[[-1.0, 1.0], [0.0, -2.0]])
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
        """`ADJUSTED` if a fit moved the moments, else `OK`. Scaling and saving keep it."""
        return self._status

    def moment(self, order: Whole) -> float:
        """A raw moment.

        Args:
            order: A whole number from 0 to 10,000.

        Returns:
            `E[X**order]`, or infinity if that overflows.

        Examples:
            >>> round(pf.Erlang(1, rate=1).moment(5), 9)
            120.0
        """
        return self._moment(moment_order(order))

    def moments(self) -> tuple[float, float, float]:
        """The first three raw moments.

        Returns:
            `(mu1, mu2, mu3)`, as `fit` takes them.

        Examples:
            >>> pf.Erlang(2, rate=1).moments()
            (2.0, 6.0, 24.0)
        """
        return self._moment(1), self._moment(2), self._moment(3)

    def mean(self) -> float:
        """The mean.

        Returns:
            `E[X]`.

        Examples:
            >>> pf.Erlang(3, rate=2).mean()
            1.5
        """
        return self._moment(1)

    def var(self) -> float:
        """The variance.

        Returns:
            `E[X**2] - E[X]**2`.

        Examples:
            >>> pf.Erlang(3, rate=2).var()
            0.75
        """
        raise NotImplementedError

    def std(self) -> float:
        """The standard deviation.

        Returns:
            The square root of `var`, also where that overflows or underflows.

        Examples:
            >>> pf.Erlang(9, rate=2).std()
            1.5
        """
        raise NotImplementedError

    def draws_needed(self, order: Whole = 3, rtol: float = 0.01) -> float:
        """How many variates it takes for a sample to show one of this law's moments.

        A rare, long phase can hold much of a moment, and a shorter simulation will not see it.

        Args:
            order: The order `j` of the raw moment, from 1 to 5,000.
            rtol: The relative standard error to reach.

        Returns:
            `(E[X**(2*j)] / E[X**j]**2 - 1) / rtol**2`. It is infinite only if that overflows, and
            NaN for a law that is always zero.

        Examples:
            >>> round(pf.Erlang(1, rate=1).draws_needed())
            190000
        """
        return self._draws_needed(*order_and_rtol(order, rtol))

    @overload
    def rvs(
        self, size: None = ..., random_state: Seed = ..., *, threads: Whole | None = ...
    ) -> float: ...
    @overload
    def rvs(
        self, size: Size, random_state: Seed = ..., *, threads: Whole | None = ...
    ) -> Floats: ...
    def rvs(
        self, size: Size | None = None, random_state: Seed = None, *, threads: Whole | None = None
    ) -> object:
        """Draw random variates.

        Args:
            size: The shape of the result, or None for one variate. For many, one at a time,
                `stream` is quicker.
            random_state: Anything that `numpy.random.default_rng` takes, or a `RandomState`.
            threads: The most threads to use. The variates do not depend on it.

        Returns:
            A float, or a float64 array of shape `size`.

        Notes:
            A call takes four 64-bit words from `random_state`. They seed one xoshiro256++ generator
            for each fixed chunk of the output. Another version of phasefit may give other variates.

            A longer array from the same seed begins with the same variates. But with a `Generator`
            and no `size`, an `EC`, a `MinimalAPH`, an `Erlang` or an `ErlangMixture` takes a
            quicker route, so its variate is not the first of that array.

        References:
            Blackman and Vigna (2021), for the generator. Marsaglia and Tsang (2000), for
            exponential and gamma variates.

        Examples:
            >>> x = pf.Erlang(3, rate=2).rvs(100_000, random_state=1)
            >>> print(x.shape, x.mean().round(1))
            (100000,) 1.5
        """
        if size is None and isinstance(random_state, np.random.Generator):
            if threads is not None:
                thread_count(threads)  # only to refuse a bad one
            return self._sample_one(random_state.bit_generator)
        shape, threads = shape_of(size), thread_count(threads)
        return number_or_array(self._sample(shape, draw_key(random_state), threads))

    def stream(self, random_state: Seed = None) -> Iterator[float]:
        """Random variates for a simulator that wants them one at a time.

        Args:
            random_state: As for `rvs`. Streams with equal seeds are correlated, so give each its
                own seed, or all of them one `Generator`.

        Returns:
            An endless iterator of floats. It draws in blocks, so `next` costs far less than `rvs`.

        Examples:
            >>> service_times = pf.Erlang(3, rate=2).stream(random_state=1)
            >>> round(sum(next(service_times) for _ in range(100_000)) / 100_000, 1)
            1.5
        """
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
        """The Markov chain whose time to absorption has this law.

        Args:
            sparse: Whether `S` is to be a `scipy.sparse.csr_array` rather than a NumPy array.

        Returns:
            `(alpha, S)`, as `PhaseType` takes them. Both are new arrays.

        Raises:
            MemoryError: If the law has more than 10,000 phases, or with `sparse` more than `2**22`.

        Examples:
            >>> alpha, S = pf.Erlang(2, rate=3).representation()
            >>> alpha.tolist(), S.tolist()
            ([1.0, 0.0], [[-3.0, 3.0], [0.0, -3.0]])
        """
        if not flag("sparse", sparse):
            check_fits_dense(self.n, "use representation(sparse=True)")
        chain = self._chain()
        return chain.alpha.copy(), chain.generator() if sparse else chain.generator().toarray()

    @tolerates_underflow
    def positive_part(self) -> Distribution:
        """The law given that the value is not zero.

        Returns:
            This law itself if it has no mass at zero. Otherwise an `EC` for an `EC`, and a
            `PhaseType` for the other classes.

        Raises:
            ValueError: If the law is always zero.

        Examples:
            >>> pf.Hyperexponential([0.25], [2]).positive_part()
            PhaseType(alpha=[1.0], S=[[-2.0]])
        """
        if self.mass_at_zero and not self.sf(0.0):
            raise ValueError("this law is always zero, so it has no positive part")
        return self._positive_part() if self.mass_at_zero else self

    @tolerates_underflow
    def stationary_excess(self) -> PhaseType:
        """The time left in the current interval of a renewal process, seen at a random moment.

        Returns:
            The law whose density is `sf(x) / mean()`.

        Raises:
            ValueError: If this law is always zero.

        Examples:
            >>> pf.Erlang(2, rate=1).stationary_excess().alpha
            array([0.5, 0.5])
        """
        chain = self.positive_part()._chain()
        return _law_of(restarted(chain, Resolvent(chain).occupancy(chain.alpha)))

    def to_scipy(self) -> FrozenLaw:
        """This law for code that is written for `scipy.stats`.

        Returns:
            A frozen `rv_continuous` that computes through this law. Its `cdf`, `ppf`, moments,
            `expect` and `rvs` count the mass at zero.

        Examples:
            >>> frozen = pf.Erlang(2, rate=1).to_scipy()
            >>> print(round(frozen.expect(lambda x: x**2), 6))
            6.0
        """
        from phasefit._distributions.adapters.to_scipy import ScipyLaw

        return cast("FrozenLaw", ScipyLaw(self)())

    def to_ciw(self) -> CiwLaw:
        """This law for the simulator Ciw, which must be installed.

        Returns:
            A `ciw.dists.Distribution` that draws through `stream`, repeatably under `ciw.seed`.

        Examples:
            >>> import ciw
            >>> service = pf.Erlang(3, rate=2).to_ciw()
            >>> ciw.seed(1)
            >>> first = service.sample()
            >>> ciw.seed(1)
            >>> service.sample() == first
            True
        """
        from phasefit._distributions.adapters.to_ciw import CiwLaw

        return CiwLaw(self)

    def to_json(self) -> str:
        """This law as text, from which `from_json` restores every bit.

        Returns:
            A JSON object, as in the example. Its "parameters" are the constructor's arguments by
            name. A `PhaseType` instead has `alpha`, `mass_at_zero`, its moves as `sources`,
            `targets` and `move_rates`, and `exit_rates`, since the sums of `S` would round a slow
            exit away.

        Examples:
            >>> print(pf.Erlang(3, rate=2).to_json())
            {"format": "phasefit.distribution", "version": 1, "class": "Erlang", "status": "OK",
             "parameters": {"n": 3, "rate": 2.0}}
        """
        return saved.write(type(self).__name__, self._named(), self._status)

    @classmethod
    def from_json(cls: type[SameClass], text: str | bytes) -> SameClass:
        """Read a saved law. `Distribution` reads any class, and a subclass only its own.

        Args:
            text: What `to_json` wrote.

        Returns:
            The law, with its status.

        Raises:
            ValueError: If `text` is no saved law, has a later format version or another class, or
                has a parameter that is out of range.

        Examples:
            >>> law = pf.fit(1, 3, 20)
            >>> pf.Distribution.from_json(law.to_json()) == law
            True
        """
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
            "pf.fit_shape, or with pf.fit_distribution if three moments are enough"
        )
    return law


def _law_of(chain: Chain) -> PhaseType:
    from phasefit._distributions.phase_types import PhaseType  # a subclass, so it comes later

    return PhaseType._from_chain(chain)
