"""Against mpmath where the plain formulas are about to give up, and just after they have."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import phasefit as pf
from tests.distributions.reference import staged
from tests.distributions.test_erlang_based_accuracy import assert_accurate
from tests.distributions.test_interface import FUNCTIONS


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def cancelling_laws(seed, count):
    """Rates so close, or a stage so slow, that differences lose from a few digits to many."""
    rng = np.random.default_rng(seed)

    def near(rate):
        if rng.random() < 0.3:
            return rate * log_uniform(rng, 1e-5, 1e3)
        return rate * (1 + rng.choice([-1, 1]) * log_uniform(rng, 1e-4, 0.9))

    for _ in range(count):
        n, rate = round(log_uniform(rng, 2, 1100)), log_uniform(rng, 1e-6, 1e6)
        p, other = rng.choice([1, rng.random(), log_uniform(rng, 1e-9, 1)]), near(rate)
        yield pf.EC(n, rng.choice([1, 0.999]), rate, other, near(other), p)
        yield pf.MinimalAPH(n, p, rate, other, rng.random() < 0.5)
        yield pf.ErlangMixture(n, p, max(rate, other), min(rate, other))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_as_cancellation_grows(seed):
    for law in cancelling_laws(seed, 10):
        levels = np.geomspace(1e-7, 0.5, 8)
        assert_accurate(law, [*law.positive_part().ppf(levels), *law.isf(levels[::3])])


@pytest.mark.parametrize("seed", range(4, 6))
def test_quantiles_meet_the_true_tails(seed):
    rng = np.random.default_rng(seed)
    for law in map(pf.Distribution.positive_part, cancelling_laws(seed, 15)):
        for q in (rng.random() / 2, log_uniform(rng, 1e-5, 0.1), log_uniform(rng, 1e-14, 1e-5)):
            for side, t in (1, law.ppf(q)), (2, law.isf(q)):
                true = staged(law, t)
                assert abs(true[side] - mp.mpf(q)) / (t * true[0]) < 1e-11, (law, q)


@pytest.mark.parametrize("order", [*range(1, 9), 16, 49, 999, 1000, 1001])
def test_where_one_series_takes_over_from_the_other(order):
    """There each is longest, and for a fast exponential its terms alternate."""
    sides = order * np.array([1 - 1e-15, 1, 1 + 1e-15, 0.97, 1.03])
    for rate in (0.1, 1.9, 2, 9):
        assert_accurate(pf.EC(order + 2, 1, 1, rate, 0.8, 0.5), [*sides / abs(1 - rate), *sides])


@pytest.mark.parametrize("n", [1, 4, 7, 8, 300])
def test_as_the_tails_near_underflow(n):
    levels = np.geomspace(1e-200, 1e-305, 15)
    for law in (pf.MinimalAPH(n, 0.5, 1, 1e9, True), pf.ErlangMixture(n, 1e-100, 1.5, 1)):
        assert_accurate(law, law.isf(levels))
    assert_accurate(pf.Erlang(n + 5, 1), pf.Erlang(n + 5, 1).ppf(levels))


@pytest.mark.parametrize("unit", [2.0**k for k in (-900, -251, -249, 249, 251, 900)])
def test_units_on_either_side_of_the_moderate_ones(unit):
    for law in (pf.EC(5, 0.75, 1, 3, 0.4, 0.5), pf.ErlangMixture(3, 0.5, 2, 0.6)):
        assert_accurate(law * unit, unit * np.array([0.1, 1, 3, 30]))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_point_has_the_same_bits_alone_and_among_any_others(name):
    rng = np.random.default_rng(7)
    for law in cancelling_laws(8, 8):
        points = np.append(rng.random(70) ** rng.choice([1, 20], 70), [0, 1, -1, np.nan, np.inf])
        points = rng.permutation(points if name in ("ppf", "isf") else law.isf(points))
        function = getattr(law, name)
        assert_array_equal(function(points), [function(x) for x in points.tolist()])


@pytest.mark.parametrize("fit", [pf.fit_many, pf.fit_aph_many, pf.fit_erlangs_many])
@pytest.mark.parametrize("name", ["sf", "ppf"])
def test_a_row_has_the_same_bits_however_its_tile_is_sorted(fit, name):
    """Over several tiles, with failed rows and orders beyond those of the ordinary path."""
    rng, rows = np.random.default_rng(9), 9001
    m2 = 1 + np.exp(rng.uniform(-7.5, 2, rows))
    batch = fit(1, m2, m2 * (0.95 + rng.exponential(size=rows)), form="normalized", errors="mask")
    x, order = rng.random(rows), rng.permutation(rows)
    values = getattr(batch, name)(x)
    assert_array_equal(np.isnan(values), ~batch.ok)
    assert_array_equal(getattr(batch[order], name)(x[order]), values[order])
    assert_array_equal(getattr(batch[::-2], name)(x[::-2]), values[::-2])
    some = np.flatnonzero(batch.ok)[::30]
    assert_array_equal(values[some], [getattr(batch[row], name)(x[row]) for row in some])
