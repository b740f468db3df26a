"""No infinite moment gets through `fit_distribution`, and no finite one is refused."""

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import phasefit as pf
from phasefit._scipy_laws.reading import read_law
from phasefit._scipy_laws.tails import POWER_TAILS, measured_tail_index

G, B = mp.gamma, mp.beta
new_style = pytest.mark.skipif(not hasattr(stats, "Mixture"), reason="needs SciPy 1.15")


def scipy_family(name):
    if not hasattr(stats, name):
        pytest.skip(f"this SciPy has no {name}")
    return getattr(stats, name)


def shifted(moment, shift):
    return lambda a, k: sum(
        mp.binomial(k, j) * moment(a, j) * shift ** (k - j) for j in range(k + 1)
    )


def from_factorial(factorial):
    stirling = {0: [1], 1: [0, 1], 2: [0, 1, 1], 3: [0, 1, 3, 1]}
    return lambda a, k: sum(s * factorial(a, j) for j, s in enumerate(stirling[k]))


def f_moment(dfn, a, k):
    return (2 * a / dfn) ** k * mp.rf(dfn / 2, k) * G(a - k) / G(a)


def geometric_mixture(n, b):
    return from_factorial(lambda a, k: mp.rf(n, k) * B(a - k, b + k) / B(a, b))


# For each family: its shapes at tail index a, and its textbook moment of order k about the start of
# its support.
FAMILIES = {
    "betanbinom": (lambda a: (5, a, 2), geometric_mixture(5, 2)),
    "betaprime": (lambda a: (2, a), lambda a, k: B(2 + k, a - k) / B(2, a)),
    "burr": (lambda a: (a, 0.5), lambda a, k: 0.5 * B(0.5 + k / a, 1 - k / a)),
    "burr12": (lambda a: (a / 10, 10), lambda a, k: 10 * B(10 - 10 * k / a, 1 + 10 * k / a)),
    "dpareto_lognorm": (
        lambda a: (0, 1, a, 2),
        lambda a, k: 2 * a / ((a - k) * (2 + k)) * mp.exp(k * k / 2),
    ),
    "f": (lambda a: (5, 2 * a), lambda a, k: f_moment(5, a, k)),
    "fisk": (lambda a: (a,), lambda a, k: B(1 + k / a, 1 - k / a)),
    "genextreme": (lambda a: (-1 / a,), lambda a, k: a**k * G(1 - k / a)),
    "gengamma": (lambda a: (2, -a / 2), lambda a, k: G(2 - 2 * k / a)),
    "genpareto": (lambda a: (1 / a,), lambda a, k: a ** (k + 1) * B(1 + k, a - k)),
    "invgamma": (lambda a: (a,), lambda a, k: G(a - k) / G(a)),
    "invweibull": (lambda a: (a,), lambda a, k: G(1 - k / a)),
    "kappa3": (lambda a: (a,), lambda a, k: a ** (k / a - 1) * B((k + 1) / a, 1 - k / a)),
    "kappa4": (lambda a: (1, -1 / a), lambda a, k: a ** (k + 1) * B(1 + k, a - k)),
    "loglaplace": (lambda a: (a,), lambda a, k: a * a / (a * a - k * k)),
    "lomax": (lambda a: (a,), lambda a, k: a * B(1 + k, a - k)),
    "mielke": (lambda a: (2, a), lambda a, k: 2 / a * B((2 + k) / a, 1 - k / a)),
    "ncf": (
        lambda a: (4, 2 * a, 2),
        lambda a, k: f_moment(4, a, k) * mp.exp(-1) * mp.hyp1f1(2 + k, 2, 1),
    ),
    "pareto": (lambda a: (a,), shifted(lambda a, k: a / (a - k), -1)),
    "yulesimon": (lambda a: (a,), geometric_mixture(1, 1)),
    "zipf": (lambda a: (a + 1,), shifted(lambda a, k: mp.zeta(a + 1 - k) / mp.zeta(a + 1), -1)),
}


def placed(name, index):
    """The family's law at this tail index, starting at 2, and its scale."""
    family, shapes = scipy_family(name), FAMILIES[name][0](index)
    start = family.support(*shapes)[0]
    if isinstance(family, stats.rv_discrete):
        return family(*shapes, loc=2 - start), 1
    return family(*shapes, loc=2 - 7 * start, scale=7), 7


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize(
    ("index", "moment"),
    [
        (0.7, "mean"),
        (1, "mean"),
        (1.5, "variance"),
        (2, "variance"),
        (2.999, "third"),
        (3, "third"),
    ],
)
def test_a_tail_index_of_at_most_three_is_refused(name, index, moment):
    with pytest.raises(pf.MomentError, match=f"infinite {moment}") as refusal:
        pf.fit_distribution(placed(name, index)[0], errors="nearest")
    assert refusal.value.status == pf.Status.NOT_FINITE


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("index", [3.00001, 3.5, 12])
def test_a_tail_index_above_three_is_fitted_to_its_true_moments(name, index):
    law, scale = placed(name, index)
    moment = shifted(lambda a, k: scale**k * FAMILIES[name][1](mp.mpf(a), k), 2)
    expected = [float(moment(index, k)) for k in (1, 2, 3)]
    assert pf.fit_distribution(law).moments() == pytest.approx(expected, rel=1e-9)


FIXED_TAILS = {
    "alpha": (3.5,),
    "foldcauchy": (2,),
    "halfcauchy": (),
    "levy": (),
    "rel_breitwigner": (36.5,),
    "studentized_range": (3, 3),
}


@pytest.mark.parametrize("name", FIXED_TAILS)
def test_other_heavy_families_are_refused(name):
    with pytest.raises(pf.MomentError, match="infinite"):
        pf.fit_distribution(scipy_family(name)(*FIXED_TAILS[name]))


@pytest.mark.parametrize("name", sorted(POWER_TAILS.keys() - {"studentized_range"}))
def test_each_listed_tail_index_is_the_slope_of_the_density(name):
    shapes = FIXED_TAILS[name] if name in FIXED_TAILS else FAMILIES[name][0](2.5)
    measured = measured_tail_index(read_law("law", scipy_family(name)(*shapes, loc=10)))
    assert measured == pytest.approx(
        POWER_TAILS[name](*shapes), rel=1e-5 if name == "ncf" else 1e-8
    )  # ncf's density is noisy


@pytest.mark.parametrize(
    ("index", "offered", "withheld"),
    [
        (2.5, "match_lognormal or match_weibull.*fit_two_moments.*truncate", "nothing"),
        (1.5, "phasefit.heavytails.match_lognormal.*truncate", "fit_two_moments"),
        (0.5, "truncate", "match_lognormal"),
    ],
)
def test_the_refusal_offers_only_ways_out_that_work(index, offered, withheld):
    with pytest.raises(pf.MomentError, match=rf"pareto\({index}\).*x\*\*-{index}.*{offered}") as no:
        pf.fit_distribution(stats.pareto(index))
    assert withheld not in str(no.value)


class HomeMadeLomax(stats.rv_continuous):
    def _pdf(self, x, a):
        return a * (1 + x) ** (-a - 1)


@pytest.mark.parametrize("name", ["mine", "expon"])
def test_a_subclass_is_judged_by_its_density_and_not_its_name(name):
    family = HomeMadeLomax(a=0, name=name, shapes="a")
    for index in (1.5, 2.9, 3):
        with pytest.raises(pf.MomentError, match="infinite"):
            pf.fit_distribution(family(index))
    assert pf.fit_distribution(family(3.25)).moment(3) == pytest.approx(6 / (2.25 * 1.25 * 0.25))


def test_a_density_that_cancels_to_zero_does_not_pass_for_a_bounded_one():
    class Cancelling(stats.rv_continuous):
        def _pdf(self, x, a):
            return a * (1 - x / (1 + x)) ** (a + 1)

    with pytest.raises(pf.MomentError, match="infinite third moment"):
        pf.fit_distribution(Cancelling(a=0)(2.5))
    assert pf.fit_distribution(Cancelling(a=0)(5)).moment(3) == pytest.approx(0.25, rel=1e-9)


def test_a_bound_that_only_the_density_declares_is_a_bound():
    class Cut(stats.rv_continuous):
        def _pdf(self, x):
            return np.where(x < 1000, x**-2.0 / 0.999, 0)

    assert pf.fit_distribution(Cut(a=1)).moment(2) == pytest.approx(1000, rel=1e-9)


def test_a_faint_heavy_tail_under_a_light_body_is_found():
    class Contaminated(stats.rv_continuous):
        def _pdf(self, x):
            return np.exp(-x) + 1e-30 * (1 + x) ** -3.5

    with pytest.raises(pf.MomentError, match="infinite third moment"):
        pf.fit_distribution(Contaminated(a=0))


def test_a_moment_that_diverges_by_a_logarithm_is_not_fitted():
    class Slow(stats.rv_continuous):  # sf = 1 / (x^3 ln(e x))
        def _sf(self, x):
            return x**-3.0 / (1 + np.log(x))

        def _cdf(self, x):
            return 1 - self._sf(x)

        def _pdf(self, x):
            return self._sf(x) / x * (3 + 1 / (1 + np.log(x)))

    with pytest.raises(ValueError, match=r"moment 3 of Slow.* cannot be computed"):
        pf.fit_distribution(Slow(a=1))


def test_a_subclass_without_a_density_is_not_guessed_at():
    class OnlyCdf(stats.rv_continuous):
        def _cdf(self, x):
            return 1 - (1 + x) ** -2.9

    with pytest.raises(ValueError, match="give it a _pdf"):
        pf.fit_distribution(OnlyCdf(a=0))


def new_style_laws(a):
    """Laws of tail index a, each with its third moment."""
    pareto, gamma = stats.make_distribution(stats.pareto), stats.make_distribution(stats.gamma)
    third = a / (a - 3) if a > 3 else None
    light = stats.Uniform(a=0, b=1)
    return [
        (2 * pareto(b=a), third and 8 * third),
        (pareto(b=2 * a) ** 2, third),
        (stats.truncate(pareto(b=a), lb=2), third and 8 * third),
        (stats.exp(gamma(a=1) / a), third),
        (1 / gamma(a=a), third and 1 / ((a - 1) * (a - 2) * (a - 3))),
        (stats.order_statistic(pareto(b=a / 2), r=1, n=2), third),
        (
            stats.Mixture([light, 1e3 * pareto(b=a)], weights=[1 - 1e-9, 1e-9]),
            third and (1 - 1e-9) / 4 + third,
        ),
    ]


@new_style
def test_new_style_laws_are_judged_through_their_transformations():
    for law, _ in new_style_laws(3):
        with pytest.raises(pf.MomentError, match="infinite third moment"):
            pf.fit_distribution(law)
    for law, third in new_style_laws(3.5):
        assert pf.fit_distribution(law).moment(3) == pytest.approx(third, rel=1e-9), str(law)


def test_truncation_makes_any_tail_fit():
    moments = [(1e6 ** (k - 0.5) - 1) / (2 * k - 1) / (1 - 1e-3) for k in (1, 2, 3)]
    assert pf.fit_distribution(stats.truncpareto(0.5, 1e6)).moments() == pytest.approx(moments)
