"""A user's program, for the type checker alone: `.ci/run package` checks it against the wheel.

A line that must be rejected carries its error's code, and strict mode reports an unused one.
"""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray
from scipy import stats
from typing_extensions import assert_type

import phasefit as pf

Floats = NDArray[np.float64]
x = np.arange(1.0, 9.0)
method: pf.Method = "stable"
form: pf.Form = "raw"
errors: pf.Errors = "mask"


def fits(mass_at_zero: bool, family: pf.Family) -> None:
    assert_type(pf.fit(1, 3, 20, method=method, form=form), pf.EC)
    assert_type(pf.fit_many(1, 3, x, errors=errors)[0], pf.EC)
    assert_type(pf.fit_many(1, 3, x)[1:], pf.ECBatch)
    assert_type(next(iter(pf.fit_aph_many(1, 3, x))), pf.MinimalAPH)
    assert_type(pf.fit_samples(x, max_phases=3), pf.EC)
    assert_type(pf.fit_samples([1, 2], mass_at_zero=False), pf.MinimalAPH)
    assert_type(pf.fit_samples(x, mass_at_zero=mass_at_zero), pf.EC | pf.MinimalAPH)
    assert_type(pf.fit_samples(x, window=3, errors="mask"), pf.ECBatch)
    assert_type(pf.fit_samples(x, axis=0, window=3, mass_at_zero=False), pf.MinimalAPHBatch)
    assert_type(pf.fit_erlangs(1, 3, 20, order=4).order, int)
    assert_type(pf.fit_erlangs_many(1, 3, x)[0], pf.ErlangMixture)
    assert_type(pf.fit_samples(x, family="aph"), pf.MinimalAPH)
    assert_type(pf.fit_samples(x, window=3, family="erlangs"), pf.ErlangMixtureBatch)
    assert_type(pf.fit_samples(x, family=family), pf.EC | pf.MinimalAPH | pf.ErlangMixture)
    labels, groups = pf.fit_samples(x, by=x > 3, weights=x)
    assert_type((len(labels), groups), tuple[int, pf.ECBatch])
    assert_type(pf.MomentAccumulator().add(x).fit(rtol=1e-6), pf.EC)
    assert_type(pf.GroupedAccumulator().fit(mass_at_zero=False).fits, pf.MinimalAPHBatch)
    assert_type(pf.fit_distribution(stats.lognorm(1), mass_at_zero=False), pf.MinimalAPH)
    pf.stability.sensitivity(pf.fit_distribution(stats.Uniform(a=0, b=1)), "exact")

    pf.fit_samples(x, max_phase=3)  # type: ignore[call-overload]
    pf.fit_samples(x, errors="mask")  # type: ignore[call-overload]
    print(pf.fit_samples(x).no_such_thing)  # type: ignore[attr-defined]
    pf.fit(1, 3, 20, method="best")  # type: ignore[arg-type]
    pf.fit_distribution([1, 2, 6])  # type: ignore[call-overload]
    pf.stability.sensitivity(pf.fit_aph(1, 3, 20))  # type: ignore[arg-type]
    pf.dask.fit_samples(x, max_phase=3)  # type: ignore[call-arg]


def laws(law: pf.EC, batch: pf.ECBatch) -> None:
    assert_type((2 * law).lambda_x1, float)
    assert_type(law / np.float32(2), pf.EC)
    assert_type(law + law, pf.PhaseType)
    assert_type(2 * pf.bounds.principal([1, 3], family="hyperexponential"), pf.PhaseType)
    assert_type((law.cdf(1), law.ppf(q=0.5), law.laplace(1.0)), tuple[float, float, float])
    assert_type(law.mgf(1j), complex)
    assert_type((law.sf(x), law.pdf([1, 2]), batch.cdf(1)), tuple[Floats, Floats, Floats])
    assert_type((law.rvs(), law.median()), tuple[float, float])
    assert_type((law.rvs(3, 1), law.rvs((2, 2)), batch.rvs()), tuple[Floats, Floats, Floats])
    assert_type(law.representation(), tuple[Floats, Floats])
    assert_type(law.representation(sparse=True)[1].nnz, int)
    stats.kstest(x, law.to_scipy().cdf)

    print(law.cdf(1).shape)  # type: ignore[attr-defined]
    print(len(law.rvs()))  # type: ignore[arg-type]
    print(law.to_scipy().no_such_thing)  # type: ignore[attr-defined]
    print(law * law)  # type: ignore[operator]


def queues(law: pf.EC) -> None:
    queue = pf.queues.mgk(10, law, np.ceil(13.2))
    assert_type((queue.number_sf(3), queue.number_pmf([1, 2])), tuple[float, Floats])
    pf.queues.simulate_mgk(1, stats.poisson(1), np.int64(2), customers=1e6)
    lighter = pf.heavytails.match_lognormal(stats.lomax(1.5), 1e-3)
    assert_type(pf.heavytails.MGInfinity(1, lighter).mean(1, start=0), float)
    assert_type(pf.plot.stability_region(1e-5, log=True), Axes)

    pf.queues.mgk(10, lighter, 14)  # type: ignore[arg-type]
    pf.queues.mgk(10, law, "14")  # type: ignore[arg-type]
    pf.heavytails.warmup(1.5, 0.01)  # type: ignore[arg-type]
    pf.bounds.mgk_wait(1, [1, 3], 2, "atomc")  # type: ignore[arg-type]


def compiled() -> None:
    assert_type(pf.numba.from_distribution(pf.fit_shape([1.0, 2.0, 9.0])), pf.numba.Coxian)
    moments = pf.numba.MomentAccumulator().add([1, 2, 9])
    assert_type(moments.fit(family="erlangs"), pf.numba.ErlangMixture)


def rounding(x: Floats) -> None:
    narrow = pf.stability.Precision(16)
    assert_type(pf.stability.rounding_error(1, x, 20, precision=narrow, source="inputs"), Floats)
    assert_type(pf.stability.parameters(1, x, 20, precision="exact")["p_x"], Floats)
    assert_type(pf.stability.explain(1, 3, 20, precision="tf32").steps[0].bits_lost, float)
    assert_type(pf.stability.compare(1, x, 20).ks, Floats)

    pf.stability.explain(1, 3, 20, precision=32)  # type: ignore[arg-type]


def shapes(x: Floats) -> None:
    law = pf.fit_shape(x, censored=x > 9, match_moments=(1, 3, 20), nan_policy="omit")
    assert_type((law, pf.fit_shape(stats.lognorm(1), phases=5)), tuple[pf.Coxian, pf.Coxian])
    assert_type(pf.goodness(law, x).quantile_errors[0.99], float)
    density, tail = pf.plot.fit_comparison(law, x)
    pf.plot.fit_comparison({"Shape": law, "Moments": pf.fit_samples(x)}, x, ax=[density, tail])

    pf.fit_shape(x, phases="5")  # type: ignore[arg-type]
    pf.goodness(x, law)  # type: ignore[arg-type]
