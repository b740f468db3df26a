"""From the distributions and batches of phasefit to what compiled code can sample."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from phasefit import _distributions
from phasefit._common.types import ArrowStream
from phasefit._distributions import Distribution, Erlang, Hyperexponential, PhaseType, kind_of
from phasefit._fitting import AnyBatch, from_frame
from phasefit._samples import GroupedFits
from phasefit.numba._coxian import Coxian, equivalent_coxian
from phasefit.numba._laws import EC, FAMILIES, ErlangMixture, Law, MinimalAPH, as_tuple

if TYPE_CHECKING:
    Rows: TypeAlias = np.recarray[tuple[int, ...], np.dtype[np.record]]
else:
    Rows = np.recarray
Fits: TypeAlias = AnyBatch | GroupedFits | Mapping[str, ArrayLike] | ArrowStream

_COLUMN_TYPES = {"n": np.int64, "order": np.int64, "erlang_first": np.bool_, "status": np.int64}


@overload
def from_distribution(distribution: _distributions.EC | EC) -> EC: ...
@overload
def from_distribution(distribution: _distributions.MinimalAPH | MinimalAPH) -> MinimalAPH: ...
@overload
def from_distribution(
    distribution: _distributions.ErlangMixture | Erlang | PhaseType | ErlangMixture,
) -> ErlangMixture: ...
@overload
def from_distribution(
    distribution: _distributions.Coxian | Hyperexponential | Coxian,
) -> Coxian: ...
@overload
def from_distribution(distribution: Distribution) -> Law | Coxian: ...
@overload
def from_distribution(distribution: Fits) -> Rows: ...
def from_distribution(distribution: object) -> object:
    """The result of any fitting function, in a form for compiled code. Call it outside `@njit`.

    Args:
        distribution: A `phasefit.EC`, `phasefit.MinimalAPH`, `phasefit.ErlangMixture`,
            `phasefit.Coxian`, `phasefit.Erlang` or `phasefit.Hyperexponential`, or the
            `phasefit.PhaseType` of `phasefit.fit_johnson_taaffe`. It may also be a batch, a dict
            like a batch's `columns`, a `phasefit.GroupedFits`, or the pandas or Polars table that a
            fit in Dask or Polars gives.

    Returns:
        The same distribution, for `sample`. The first four classes become the class of the same
        name in this package. A hyperexponential becomes a `Coxian`, in a time that grows as the
        square of its order. An Erlang and the fit of Johnson and Taaffe become an `ErlangMixture`.
        What is already one of these is returned as it is.

        A batch becomes a record array of its shape, and `sample` takes any of its elements.

    Raises:
        TypeError: For any other distribution, such as a general `phasefit.PhaseType`.

    Examples:
        >>> pf.numba.from_distribution(pf.ErlangMixture(3, 0.25, 4, 1))
        ErlangMixture(order=3, p=0.25, fast_rate=4.0, slow_rate=1.0, status=<Status.OK: 0>)
        >>> pf.numba.from_distribution(pf.Hyperexponential([0.5, 0.5], rates=[1, 2]))
        Coxian(rates=[2.0, 1.0], continue_probabilities=[0.25], mass_at_zero=0.0)
        >>> stations = pf.numba.from_distribution(pf.fit_erlangs_many(1, [1.4, 3], [2.8, 20]))
        >>> pf.numba.sample(stations[1], pf.numba.generator(1)) > 0
        True
    """
    given = distribution
    if isinstance(given, Law | Coxian):
        return given
    if isinstance(given, _distributions.Coxian):
        return Coxian(given.rates, given.continue_probabilities, mass_at_zero=given.mass_at_zero)
    if isinstance(given, Hyperexponential):
        return equivalent_coxian(given)
    if isinstance(given, Erlang):
        return ErlangMixture(given.n, 0.0, given.rate, given.rate, given.status)
    if isinstance(given, PhaseType) and (mixture := _two_erlangs(given)):
        return as_tuple(ErlangMixture, mixture)
    if isinstance(given, GroupedFits):
        given = given.fits
    if (batch := from_frame(given)) is not None:
        given = batch
    if isinstance(given, AnyBatch):
        given = given.columns()
    for kind, family in FAMILIES.items():
        if isinstance(given, family.in_python):
            return as_tuple(kind, given)
        if isinstance(given, Mapping) and given.keys() >= {*kind._fields}:
            return _rows(kind, given)
    raise TypeError(
        "distribution must be the result of a fit, a Coxian, an Erlang or a Hyperexponential, not "
        f"{kind_of(distribution)}; fit its shape with phasefit.fit_shape(law) or its moments with "
        'phasefit.fit_distribution(law, family="erlangs"), or draw with its rvs and pass the array '
        "to compiled code"
    )


def _two_erlangs(law: PhaseType) -> _distributions.ErlangMixture | None:
    """The mixture that has exactly this representation, if there is one."""
    alpha, generator = law.representation(sparse=True)
    rates, order = -generator.diagonal(), law.n // 2
    if law.n % 2 or law.mass_at_zero or rates[0] < rates[-1]:
        return None
    onward = rates[:-1].copy()
    onward[order - 1] = 0
    is_mixture = (
        not np.delete(alpha, [0, order]).any()
        and np.array_equal(rates, np.repeat(rates[[0, -1]], order))
        and np.array_equal(generator.diagonal(1), onward)
        and generator.count_nonzero() == 2 * law.n - 2
    )
    parameters = order, alpha[order], rates[0], rates[-1]
    return _distributions.ErlangMixture(*parameters) if is_mixture else None


def _rows(kind: type[Law], columns: Mapping[str, ArrayLike]) -> Rows:
    fields = [(name, _COLUMN_TYPES.get(name, np.float64)) for name in kind._fields]
    rows: Rows = np.recarray(np.shape(columns["status"]), np.dtype(fields, align=True))
    for name in kind._fields:
        np.copyto(rows[name], np.asarray(columns[name]))
    return rows
