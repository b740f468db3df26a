"""The fit for simulations. What it shares with the other fits is tested beside them."""

import math

import numpy as np
import pytest
from scipy import stats

import phasefit as pf
from bench.workload import common_workload, log_uniform, raw_moments
from phasefit import Status
from tests.fitting.support import (
    TYPES,
    moment_error,
    on_each_instruction_set,
    parameters,
    same_bits,
    workloads_in,
)
from tests.oracle import erlangs


def triples(rows, low=1e-3, high=1e6):
    rng = np.random.default_rng(7)
    m2 = 1 + log_uniform(rng, low, high, rows)
    m3 = m2 * (1 + log_uniform(rng, low, high, rows))
    return np.transpose(raw_moments(log_uniform(rng, 1e-3, 1e3, rows), m2, m3)).tolist()


@pytest.mark.parametrize(
    ("triple", "expected", "draws", "draws_of_ec"),
    [
        ((1, 2, 6), (1, 0, 1, 1), 190_000, 190_000),
        ((1, 3, 20), (1, 0.118753574168, 1.35057219418, 0.341735498131), 1.33469e6, 1.33469e6),
        (
            (1, 2.000001, 12),
            (3, 0.0142318051091, 3.2785546048, 0.435733048261),
            2.90226e6,
            3.99999e23,
        ),
        (
            (1 / 2, 1 / 3, 1 / 4),
            (12, 0.722040952227, 106.310818712, 18.4891812875),
            15768.7,
            20555.6,
        ),
    ],
)
def test_reference_fits(triple, expected, draws, draws_of_ec):
    law = pf.fit_erlangs(*triple)
    assert parameters(law) == pytest.approx(expected, rel=1e-11, abs=0)
    assert law.draws_needed() == pytest.approx(draws, rel=4e-6)
    assert pf.fit(*triple).draws_needed() == pytest.approx(draws_of_ec, rel=4e-6)


def test_order_and_parameters_are_the_oracles():
    for triple in triples(300):
        least, default = (math.floor(bound) + 1 for bound in erlangs.orders(*triple))
        for asked, order in (None, default), (least, least), (100 * least, 100 * least):
            expected = list(map(float, erlangs.fit(*triple, order)))
            law = pf.fit_erlangs(*triple, order=asked)
            assert parameters(law) == pytest.approx(expected, rel=1e-7, abs=0)
        if least > 1:
            with pytest.raises(pf.MomentError, match=f"at least {least}, but order is") as caught:
                pf.fit_erlangs(*triple, order=least - 1)
            assert caught.value.status is Status.TOO_MANY_PHASES


def test_at_most_15_times_the_draws_of_the_two_point_law():
    scv = np.concatenate([np.linspace(2.9, 3.1, 41), 1 / np.arange(1, 9) * (1 + 1e-9)])
    hardest = [(1, 1 + c, (1 + c) * m3) for c in scv for m3 in (12, 1e3, 1e9)]
    given = [*triples(1500), *np.transpose(common_workload(1500)), *hardest]
    draws = pf.fit_erlangs_many(*np.transpose(given)).draws_needed()
    ratios = draws / [erlangs.draws_of_two_points(*triple) for triple in given]
    assert 14 < ratios.max() <= 15


@pytest.mark.parametrize(
    "source", [stats.lognorm(0.8326), stats.pareto(4.5)], ids=["lognormal", "pareto"]
)
def test_a_million_draws_show_the_third_moment(source):
    def miss(family, seed):
        variates = pf.fit_distribution(source, family=family).rvs(1_000_000, seed)
        return abs((variates**3).mean() / source.moment(3) - 1)

    assert max(miss("erlangs", seed) for seed in range(5)) < 0.03


@pytest.mark.parametrize("order", [1, 2, 7, 2000, 200_000])
@pytest.mark.parametrize("form", ["raw", "stats"])
@pytest.mark.parametrize("dtype", TYPES)
def test_a_given_order_keeps_the_promise_on_every_instruction_set(dtype, form, order):
    for name, values in workloads_in(form, dtype):
        first, *others = [
            pf.fit_erlangs_many(*values, order=order, form=form, errors="mask")
            for _ in on_each_instruction_set()
        ]
        assert all(same_bits(first, other) for other in others), name
        assert (first.order[first.ok] == order).all()
        assert moment_error(first, values, form).max(initial=0) <= 64 * np.finfo(dtype).eps, name
        assert first.ok.all() or name != "wide" or order < 2000


def test_an_erlang_is_plain_at_its_own_order_and_a_mixture_above_it():
    moments = pf.Erlang(4, 2).moments()
    assert parameters(pf.fit_erlangs(*moments, order=4, max_phases=4)) == [4, 0, 2, 2]
    law = pf.fit_erlangs(*moments, order=5)
    assert law.n == 10
    assert law.moments() == pytest.approx(moments, rel=1e-14)
    with pytest.raises(pf.MomentError, match="at least 4, but order is 3"):
        pf.fit_erlangs(*moments, order=3)
    with pytest.raises(pf.MomentError, match="at least 5, but order is 4"):
        pf.fit_erlangs(*moments[:2], 2 * moments[2], order=4)


def test_max_phases_counts_both_erlangs():
    triple = 1, 2.000001, 12
    assert pf.fit_erlangs(*triple, max_phases=6).n == 6
    with pytest.raises(pf.MomentError, match=r"limit \(5\)"):
        pf.fit_erlangs(*triple, max_phases=5)
    for errors in "raise", "nearest":
        with pytest.raises(pf.MomentError, match=r"of order 3 .* limit \(5\).*lower order"):
            pf.fit_erlangs(*triple, order=3, max_phases=5, errors=errors)


def test_nearest_gives_up_the_margin_before_any_moment():
    law = pf.fit_erlangs(1, 2.000001, 12, max_phases=5, errors="nearest")
    assert (law.order, law.status) == (2, Status.ADJUSTED)
    assert law.moments() == pytest.approx((1, 2.000001, 12), rel=1e-14)


def test_nearest_keeps_a_given_order():
    batch = pf.fit_erlangs_many(1, [1.1, 2], [9, 2.1], order=3, form="normalized", errors="nearest")
    assert (batch.order.tolist(), batch.counts()) == ([3, 3], {Status.ADJUSTED: 2})
    np.testing.assert_allclose(batch.moments(), [[1, 1], [4 / 3, 2], [20 / 9, 5]], rtol=1e-13)


@pytest.mark.parametrize(
    ("order", "error"),
    [
        (0, ValueError),
        (2**31, ValueError),
        (2.5, (TypeError, ValueError)),
        ("3", TypeError),
        ([3], TypeError),
    ],
)
@pytest.mark.parametrize("fit", [pf.fit_erlangs, pf.fit_erlangs_many])
def test_a_bad_order_is_refused(fit, order, error):
    with pytest.raises(error, match="order must be"):
        fit(1, 3, 20, order=order)


def test_a_batch_counts_phases_as_its_laws_do():
    batch = pf.ErlangMixtureBatch([3, 3, 3, 0], [0, 0.5, 1, np.nan], [2] * 4, [1] * 4, [0, 0, 0, 4])
    assert batch.n.tolist() == [*(law.n for law in batch[:3]), 0] == [3, 6, 3, 0]
    assert list(batch.to_pandas()) == ["order", "p", "fast_rate", "slow_rate", "status"]
    np.testing.assert_allclose(batch.mean(), [1.5, 2.25, 3, np.nan])


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ((2, 0.5, 1, 2), "at least slow_rate"),
        ((0, 0.5, 2, 1), "order must be a whole"),
        ((2**30, 0.5, 2, 1), "at most 1073741823"),
    ],
)
def test_a_batch_refuses_a_row_that_is_no_law(row, words):
    with pytest.raises(ValueError, match=words):
        pf.ErlangMixtureBatch(*([value] for value in row), [0])


@pytest.mark.parametrize(("dtype", "m2"), [(np.float32, 1e25), (np.float64, 1e200)])
def test_moments_whose_squares_overflow_still_fit(dtype, m2):
    batch = pf.fit_erlangs_many(np.ones(99, dtype), m2, 5 * m2, form="normalized")
    # The slow Erlang holds both higher moments, and so has a shape of its own.
    order = float(batch.order[0])
    np.testing.assert_allclose(batch.slow_rate, (order + 2) / (5 * m2), rtol=1e-6)
    np.testing.assert_allclose(
        batch.p * m2, (order + 2) ** 2 / (25 * order * (order + 1)), rtol=1e-6
    )
