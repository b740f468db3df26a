"""`from_distribution` takes every fit, and the variates follow the distribution of that fit."""

import copy
import pickle

import dask.array as da
import dask.dataframe as dd
import numpy as np
import polars as pl
import pytest
from numba import TypingError, njit
from scipy import stats

import phasefit as pf
import phasefit.numba as pfn

pytestmark = pytest.mark.slow

DATA = np.random.default_rng(0).lognormal(0, 0.6, 400)
LABELS = np.arange(DATA.size) % 2
TRIPLES = 1, np.array([1.3, 3]), np.array([2.5, 20])


def grouped():
    groups = pf.GroupedAccumulator()
    groups.add(DATA, by=LABELS)
    return groups.fit(family="aph")


# Each fitting function, with a call for each class of result that it can give.
FITS = {
    "fit": lambda f: [f(1, 2, 12)],
    "fit_aph": lambda f: [f(1, 1.3, 1.9)],
    "fit_erlangs": lambda f: [f(1, 1.3, 2.5)],
    "fit_many": lambda f: [f(*TRIPLES), f(*TRIPLES, dtype=np.float32)],
    "fit_aph_many": lambda f: [f(*TRIPLES)],
    "fit_erlangs_many": lambda f: [f(*TRIPLES)],
    "fit_distribution": lambda f: [f(stats.weibull_min(2), family=kind) for kind in ("ec", "aph")],
    "fit_samples": lambda f: [f(DATA), f(DATA, by=LABELS), f(DATA, window=399, family="erlangs")],
    "fit_shape": lambda f: [f(DATA, phases=5), f(np.append(DATA, [0] * 99), phases=4)],
    "fit_whitt": lambda f: [f(1, 3, 20), f(1, 2, 6)],
    "fit_telek_heindl": lambda f: [f(1, 3, 20), f(1, 1.5, 3)],
    "fit_johnson_taaffe": lambda f: [f(1, 1.3, 2.5), f(1, 3, 20), f(1, 1.5, 3)],
    "fit_two_moments": lambda f: [
        f(1, 1.25),
        f(1, 1.3),
        f(1, 4),
        f(1, 4, method="hyperexponential"),
    ],
    "dask.fit_samples": lambda f: [f(da.from_array(DATA, 200)).compute()],
    "MomentAccumulator.fit": lambda f: [f(pf.MomentAccumulator().add(DATA))],
    "GroupedAccumulator.fit": lambda f: [grouped()],
}
TESTED_APART = {"dask.fit_many", "numba.fit", "numba.fit_aph", "numba.fit_erlangs", "polars.fit"}


@njit
def draws(law, size):
    return pfn.sample(law, pfn.generator(3), size=size)


def assert_follows(variates, cdf):
    """The Dvoretzky-Kiefer-Wolfowitz bound at a level of 1e-4, which allows for mass at zero."""
    points = np.append(0, np.quantile(variates, np.linspace(0.01, 0.99, 50)))
    shares = np.searchsorted(np.sort(variates), points, side="right") / variates.size
    assert np.abs(shares - cdf(points)).max() < np.sqrt(np.log(2e4) / (2 * variates.size))


def test_every_fitting_function_is_listed():
    modules = {"": pf, **{f"{name}.": getattr(pf, name) for name in pf._SUBPACKAGES}}
    del modules["plot."]  # whose fit_comparison draws
    names = {at + name for at, m in modules.items() for name in m.__all__ if name.startswith("fit")}
    names |= {f"{name}.fit" for name in pf.__all__ if hasattr(getattr(pf, name), "fit")}
    assert names == {*FITS, *TESTED_APART}


@pytest.mark.parametrize("name", FITS)
def test_the_result_of_every_fit_is_sampled(name):
    owner, _, function = name.rpartition(".")
    for result in FITS[name](getattr(getattr(pf, owner) if owner else pf, function)):
        converted = pfn.from_distribution(result)
        single = isinstance(result, pf.Distribution)
        laws = [result] if single else getattr(result, "fits", result)
        for law, compiled in zip(laws, [converted] if single else converted, strict=True):
            variates = draws(compiled, 100_000)
            assert_follows(variates, law.cdf)
            assert pfn.sample(compiled, pfn.generator(3), size=9).tolist() == variates[:9].tolist()


def test_columns_of_dask_and_fits_of_numba_convert():
    columns = pf.dask.fit_many(1, *map(da.from_array, TRIPLES[1:]))
    assert pfn.from_distribution(columns).tolist() == [pfn.fit(1, 1.3, 2.5), pfn.fit(1, 3, 20)]
    own = pfn.fit(1, 3, 20), pfn.fit_aph(1, 3, 20), pfn.fit_erlangs(1, 3, 20), pfn.Coxian(1, [])
    assert all(pfn.from_distribution(law) is law for law in own)


def test_tables_of_dask_and_polars_convert():
    table = pl.DataFrame({"mu2": TRIPLES[1], "mu3": TRIPLES[2]})
    frame = dd.from_pandas(table.to_pandas(), npartitions=1)
    struct = table.select(pf.polars.fit(1, "mu2", "mu3"))["fit"]
    for fits in pf.dask.fit_many(1, frame["mu2"], frame["mu3"]).compute(), struct:
        assert pfn.from_distribution(fits).tolist() == [pfn.fit(1, 1.3, 2.5), pfn.fit(1, 3, 20)]


def test_compiled_code_indexes_a_batch():
    row = njit(lambda laws, i: pfn.sample(laws[0, i], pfn.generator(3)))
    laws = pfn.from_distribution(pf.fit_erlangs_many(1, 3, [[20, 2]], errors="mask"))
    assert row(laws, 0) == pfn.sample(pfn.fit_erlangs(1, 3, 20), pfn.generator(3))
    with pytest.raises(ValueError, match="check the status"):
        row(laws, 1)


@pytest.mark.parametrize(
    ("weights", "rates"),
    [
        ([0.2, 0.1, 0.3, 0.0, 0.15], [1, 7, 1, 99, 0.01]),
        ([0.5, 0.5], [1, 1 + 1e-15]),
        ([1e-3, 0.999], [1e-100, 1e100]),
        ([1 / 300] * 300, np.geomspace(0.1, 10, 300)),
        ([0.0], [1]),
    ],
)
def test_a_hyperexponential_becomes_the_same_distribution(weights, rates):
    def sf(x):
        return np.exp(-np.outer(x, rates)) @ weights

    coxian = pfn.from_distribution(pf.Hyperexponential(weights, rates))
    assert_follows(draws(coxian, 20_000), lambda x: 1 - sf(x))
    reach = np.cumprod([1 - coxian.mass_at_zero, *coxian.continue_probabilities])
    assert reach @ (1 / coxian.rates) == pytest.approx(np.divide(weights, rates).sum(), rel=1e-13)


@pytest.mark.parametrize("order", [1, 3, 2**31 - 1])
def test_an_erlang_of_any_order_is_a_gamma(order):
    law = pfn.from_distribution(pf.Erlang(order, 4))
    assert_follows(draws(law, 100_000), stats.gamma(order, scale=0.25).cdf)


@pytest.mark.parametrize(
    "law",
    [
        pf.PhaseType([1, 0], [[-2, 1], [0, -1]]),
        pf.PhaseType([1, 0], [[-2, 0], [0.5, -1]]),
        pf.PhaseType([0.5, 0.25], [[-2, 0], [0, -1]]),
        pf.PhaseType([0.5, 0.25, 0.25, 0], np.diag([-2, -2, -1, -1]) + np.diag([2, 0, 1], 1)),
        pf.PhaseType([0.5, 0, 0.5, 0], np.diag([-3, -2, -1, -1]) + np.diag([3, 0, 1], 1)),
        stats.expon(),
        {"n": [1]},
    ],
)
def test_other_distributions_are_refused(law):
    with pytest.raises(TypeError, match="fit its shape with"):
        pfn.from_distribution(law)


def build(rates, onward, zero):
    return pfn.Coxian(rates, onward, mass_at_zero=zero)


compiled_build = njit(build)
GLOBAL = pfn.Coxian([2, 0.5], [0.25], mass_at_zero=0.125)


def test_compiled_code_builds_reads_and_freezes_a_coxian():
    @njit
    def use():
        law = pfn.Coxian([2, 0.5], (0.25,), mass_at_zero=0.125)
        parameters = law.n, law.rates[1], law.continue_probabilities[0], law.mass_at_zero
        return law, GLOBAL, parameters, pfn.sample(GLOBAL, pfn.generator(3))

    assert use() == use.py_func() == (GLOBAL, GLOBAL, (2, 0.5, 0.25, 0.125), draws(GLOBAL, 1)[0])
    with pytest.raises(TypingError, match="rates must be a one-dimensional"):
        compiled_build(np.ones((2, 2)), np.ones(3), 0.0)


def test_a_coxian_keeps_its_own_parameters():
    rates = np.array([2, 9, 0.5])
    law = compiled_build(rates[::2], np.array([0.25]), 0.125)
    rates[:] = law.rates[:] = -1
    assert law == GLOBAL == pickle.loads(pickle.dumps(law)) == copy.copy(law)
    assert draws(pickle.loads(pickle.dumps(law)), 9).tolist() == draws(GLOBAL, 9).tolist()


@pytest.mark.parametrize(
    ("rates", "onward", "zero"),
    [
        *(([1, bad], [1], 0) for bad in (0, -1, np.nan, np.inf)),
        *(([1, 1], [bad], 0) for bad in (-0.1, 1.1, np.nan)),
        *(([1], [], bad) for bad in (-0.1, 1.1, np.nan)),
        ([], [], 0),
        ([1, 1], [], 0),
        ([1], [1], 0),
    ],
)
def test_an_invalid_coxian_raises_the_usual_error(rates, onward, zero):
    arguments = np.array(rates, float), np.array(onward, float), float(zero)
    messages = set()
    for call in build, compiled_build, lambda r, c, z: pf.Coxian(r, c, mass_at_zero=z):
        with pytest.raises(ValueError, match=r"rates|continue_probabilities|mass_at_zero") as error:
            call(*arguments)
        messages.add(str(error.value))
    assert len(messages) == 1
