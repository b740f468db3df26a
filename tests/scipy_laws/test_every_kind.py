"""Every kind of law, through every function that takes one."""

import functools
import math
import warnings
from itertools import pairwise
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import integrate, stats

import phasefit as pf
from phasefit import heavytails, queues


class ScalarDensity(stats.rv_continuous):
    def _pdf(self, x):
        return x * math.exp(-x / 2) / 4 if x >= 0 else 0.0


class ScalarMasses(stats.rv_discrete):
    def _pmf(self, k):
        return 0.25 * 0.75**k if k >= 0 else 0.0


def by_tail(make, sf, *corners):
    """A continuous law, known to the test by its tail alone, which is smooth between `corners`."""

    def integral(function, start=0.0):
        ends = [start, *(corner for corner in corners if corner > start)]
        return sum(integrate.quad(function, *pair)[0] for pair in pairwise(ends))

    moments = [integral(lambda x, k=k: k * x ** (k - 1) * sf(x)) for k in (1, 2, 3)]
    return SimpleNamespace(
        make=make, sf=sf, moments=moments, beyond=lambda h: integral(sf, h), corners=corners
    )


def by_atoms(make, atoms, weights):
    atoms, weights = np.array(atoms, float), np.array(weights, float)
    return SimpleNamespace(
        make=make,
        sf=lambda x: weights[atoms > x].sum(),
        moments=[weights @ atoms**k for k in (1, 2, 3)],
        beyond=lambda h: weights @ np.maximum(atoms - h, 0),
        corners=atoms,
    )


def erlang(make):
    return by_tail(make, lambda x: (1 + x / 2) * math.exp(-x / 2), 10, 120)


K = np.arange(130)
TABLE = [0.5, 1.5, 4.25, 30], [0.2, 0.3, 0.49, 0.01]
POISSON = [math.exp(-0.5) * 0.5**k / math.factorial(k) for k in range(30)]
BINOMIAL = [math.comb(10, k) * 0.3**k * 0.7 ** (10 - k) for k in range(11)]
KINDS = {
    "Erlang": erlang(lambda: pf.Erlang(2, 0.5)),
    "ErlangMixture": by_tail(
        lambda: pf.ErlangMixture(2, 0.25, 2, 0.5),
        lambda x: 0.75 * (1 + 2 * x) * math.exp(-2 * x) + 0.25 * (1 + x / 2) * math.exp(-x / 2),
        *(10, 120),
    ),
    "mass at zero": by_tail(
        lambda: pf.Hyperexponential([0.75], [0.5]), lambda x: 0.75 * math.exp(-x / 2), 10, 120
    ),
    "to_scipy": erlang(lambda: pf.Erlang(2, 0.5).to_scipy()),
    "Atomic": by_atoms(lambda: queues.Atomic(*TABLE), *TABLE),
    "frozen": erlang(lambda: stats.gamma(2, scale=2)),
    "shifted": by_tail(lambda: stats.expon(1, 2), lambda x: min(math.exp((1 - x) / 2), 1), 1, 120),
    "new style": erlang(functools.cache(lambda: 2 * stats.make_distribution(stats.gamma)(a=2))),
    "new class": by_tail(
        lambda: stats.Uniform(a=1, b=3), lambda x: np.interp(x, [1, 3], [1, 0]), 1, 3
    ),
    "new discrete": by_atoms(lambda: stats.Binomial(n=10, p=0.3), range(11), BINOMIAL),
    "histogram": by_tail(
        lambda: stats.rv_histogram(([3, 2, 1], [0, 1, 2, 9.0]), density=False),
        lambda x: np.interp(x, [0, 1, 2, 9], [1, 1 / 2, 1 / 6, 0]),
        *(1, 2, 9),
    ),
    "table": by_atoms(lambda: stats.rv_discrete(values=TABLE), *TABLE),
    "shifted table": by_atoms(
        lambda: stats.rv_discrete(values=(np.subtract(TABLE[0], 2.25), TABLE[1]))(loc=2.25), *TABLE
    ),
    "fractional loc": by_atoms(lambda: stats.poisson(0.5, loc=0.5), K[:30] + 0.5, POISSON),
    "negative loc": by_atoms(lambda: stats.geom(0.25, loc=-1), K, 0.25 * 0.75**K),
    "whole shapes": by_atoms(lambda: stats.binom(10, 0.3), range(11), BINOMIAL),
    "scalar pdf": erlang(lambda: ScalarDensity(a=0)()),
    "scalar pmf": by_atoms(lambda: ScalarMasses(a=0), K, 0.25 * 0.75**K),
}
PHASE_TYPE = ("Erlang", "ErlangMixture", "mass at zero")
OTHER = pf.Erlang(1, 1)


def fit_distribution(law, truth):
    assert pf.fit_distribution(law).moments() == pytest.approx(truth.moments, rel=1e-9)


def warmup(law, truth):
    assert truth.beyond(heavytails.warmup(law, 0.01)) == pytest.approx(0.01 * truth.moments[0])


def run_length(law, truth):
    length = heavytails.run_length(law, 0.01, method="asymptotic")
    assert length == pytest.approx(100 * truth.moments[1] / truth.moments[0])


def stand_ins(law, truth):
    for match in heavytails.match_lognormal, heavytails.match_weibull:
        found = match(law, 0.005)
        assert found.mean() == pytest.approx(truth.moments[0])
        assert truth.sf(found.isf(0.005) + 1e-7) <= 0.005 <= truth.sf(found.isf(0.005) - 1e-7)


def mg_infinity(law, truth):
    """From an empty start, the mean number is the rate times E[min(S, time)]."""
    time, expected = 3, 2 * (truth.moments[0] - truth.beyond(3))
    queue = heavytails.MGInfinity(2, law)
    assert queue.mean(time, start=0) == pytest.approx(expected)
    runs = queue.simulate(1, start=0, times=[time], replications=4000, random_state=1)
    assert runs.counts.mean() == pytest.approx(expected, abs=4 * math.sqrt(expected / 4000))


def simulate_mgk(law, truth):
    """Pollaczek and Khinchine."""
    mean, second, _ = truth.moments
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "a trustworthy interval")
        run = queues.simulate_mgk(0.5 / mean, law, 1, customers=5000, random_state=1)
    assert run.mean_wait == pytest.approx(second / mean / 2, rel=1e-4)
    assert run.prob_wait == pytest.approx(0.5, rel=1e-4)


def servers_needed(law, truth):
    """One server's mean wait is Pollaczek and Khinchine's, and two more than halve it."""
    mean, second, _ = truth.moments
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "runs of 5,000 customers")
        found = queues.servers_needed(
            0.5 / mean, law, second / mean / 4, max_customers=5000, random_state=1
        )
    assert (found.servers, found.with_one_fewer) == (2, pytest.approx(second / mean / 2, rel=1e-4))


def light_traffic(law, truth):
    mean, ends = truth.moments[0], [0, *truth.corners]
    pieces = (
        integrate.quad(lambda h: (truth.beyond(h) / mean) ** 2, low, high)[0]
        for low, high in pairwise(ends)
    )
    assert queues.mgk_light_traffic(1e-3, law, 2).wait_if_delayed == pytest.approx(sum(pieces))


def fast_switching(law, truth):
    """It depends on two moments of a period."""
    alike = pf.fit_two_moments(*truth.moments[:2])
    found, expected = (
        queues.time_varying_fast_switching((0.2, 0.9), (1, 1), (OTHER, x)) for x in (law, alike)
    )
    assert found == pytest.approx(expected)


def fit_comparison(law, truth):
    times, tails = pf.plot.fit_comparison(OTHER, law)[1].lines[0].get_data()
    picked = slice(1, None, 1 + len(times) // 20)
    expected = [truth.sf(time * (1 - 1e-12)) for time in times[picked]]
    assert tails[picked] == pytest.approx(expected, abs=1e-7)


def ratios(law, truth):
    for plot, quantity in (pf.plot.tail_ratio, truth.sf), (pf.plot.covariance_ratio, truth.beyond):
        times, shown = plot(OTHER, law).lines[-1].get_data()
        expected = [quantity(time) * math.exp(time) for time in times[::40]]
        assert shown[::40] == pytest.approx(expected)


FOR_ANY_LAW = [
    *(fit_distribution, warmup, run_length, stand_ins, mg_infinity, simulate_mgk),
    *(servers_needed, light_traffic, fast_switching, fit_comparison, ratios),
]
FOR_PHASE_TYPE = {
    "mgk": lambda law: queues.mgk(0.1, law, 2).mean_wait,
    "ggk": lambda law: queues.ggk(OTHER * 10, law, 2).mean_wait,
    "the gaps of ggk": lambda law: queues.ggk(law, OTHER, 2).mean_wait,
    "the gaps of servers_needed": lambda law: queues.servers_needed(law, OTHER, 0.1).achieved,
    "the gaps of wait_tail": lambda law: pf.plot.wait_tail(law, OTHER, 2).get_xlim()[1],
    "mg1": lambda law: queues.mg1(0.1, law).var_wait,
    "round_robin": lambda law: queues.round_robin(0.1, law, 1).mean_wait,
    "round_robin_light_traffic": lambda law: queues.round_robin_light_traffic(0.1, law, 1),
    "time_varying": lambda law: queues.time_varying((1, 2), (3, 3), (OTHER, law)).mean_number,
    "time_varying_number": lambda law: (
        pf.bounds.time_varying_number((1, 2), (3, 3), ([1, 3], law)).lower
    ),
    "mixture": lambda law: pf.mixture([1], [law]).mean(),
    "minimum": lambda law: pf.minimum(OTHER, law).mean(),
    "maximum": lambda law: pf.maximum(OTHER, law).mean(),
    "the fit of a comparison": lambda law: len(pf.plot.fit_comparison(law, OTHER)),
}


@pytest.fixture(params=KINDS)
def kind(request):
    if request.param.startswith("new") and not hasattr(stats, "Binomial"):
        pytest.skip("needs SciPy 1.16")
    yield request.param
    plt.close("all")


@pytest.mark.slow
@pytest.mark.parametrize("check", FOR_ANY_LAW)
def test_a_function_of_any_law_gives_its_true_answer(kind, check):
    check(KINDS[kind].make(), KINDS[kind])


@pytest.mark.parametrize("function", FOR_PHASE_TYPE)
def test_a_function_of_phases_takes_only_phase_type_laws(kind, function):
    call, law = FOR_PHASE_TYPE[function], KINDS[kind].make()
    if kind in PHASE_TYPE:
        assert call(law) == pytest.approx(call(pf.PhaseType(*law.representation())))
    else:
        refusal = r"a phase-type distribution, not (a SciPy law|Atomic).*fit_distribution"
        with pytest.raises(TypeError, match=refusal):
            call(law)


@pytest.mark.parametrize("check", FOR_ANY_LAW)
@pytest.mark.parametrize(
    ("law", "words"),
    [
        (stats.gamma, "a family of laws"),
        (stats.gamma([1, 2]), "an array of laws"),
        (pf.fit_many([1, 1], 3, 20), "one phasefit law, not ECBatch"),
        (stats.multivariate_normal([1, 1]), "one phasefit law"),
    ],
)
def test_what_is_not_one_law_is_refused_as_such(check, law, words):
    with pytest.raises(TypeError, match=words):
        check(law, KINDS["Erlang"])


@pytest.mark.parametrize("law", [stats.invweibull(2.2, loc=5), stats.invweibull(1.8)])
def test_a_simulation_does_not_trust_scipy_with_an_infinite_moment(law):
    with pytest.raises(ValueError, match=r"infinite (third moment|variance)"):
        queues.simulate_mgk(0.1, law, 2)


def test_a_discrete_law_is_simulated_at_its_own_loc():
    truth = KINDS["fractional loc"]
    found, expected = (
        queues.simulate_mgk(1.4, law, 2, customers=2 * 10**6, random_state=1)
        for law in (truth.make(), queues.Atomic(truth.corners, POISSON))
    )
    assert found.mean_wait == pytest.approx(expected.mean_wait, abs=6 * expected.standard_error)


def test_a_law_whose_tail_cannot_be_checked_is_simulated_with_a_warning():
    class OnlyTails(stats.rv_continuous):
        def _cdf(self, x):
            return -np.expm1(-x)

        def _ppf(self, q):
            return -np.log1p(-q)

    with pytest.warns(RuntimeWarning, match="moments are used unchecked.*no density"):
        run = queues.simulate_mgk(0.5, OnlyTails(a=0)(), 1, customers=10**5, random_state=1)
    assert run.mean_wait == pytest.approx(1, rel=1e-4)


def test_objects_of_other_libraries_are_taken_at_their_word():
    law = stats.expon()
    methods = {name: getattr(law, name) for name in ("rvs", "stats", "pdf", "cdf", "sf", "isf")}
    run = queues.simulate_mgk(0.5, SimpleNamespace(**methods), 1, customers=10**5, random_state=1)
    assert run.mean_wait == pytest.approx(1)
    for source in SimpleNamespace(**methods), stats.norm(1):
        times, tails = pf.plot.fit_comparison(OTHER, source)[1].lines[0].get_data()
        assert tails == pytest.approx(source.sf(times))
    plt.close("all")


@pytest.mark.parametrize(("index", "servers"), [(2.01, 1), (1.6, 2), (3.5, 4), (1.5, 2)])
def test_light_traffic_under_a_power_tail(index, servers):
    """A Lomax law's residual life is Lomax, and so is the least of several."""
    decay = servers * (index - 1) - 1
    found = queues.mgk_light_traffic(1e-3, stats.lomax(index), servers).wait_if_delayed
    assert found == pytest.approx(1 / decay if decay else math.inf, rel=1e-9)
