import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phasefit as pf
from bench.workload import normalized_workload
from phasefit import regions
from phasefit.regions import Region
from tests.fitting.support import TYPES, fit_many, in_form, on_each_instruction_set, workloads
from tests.oracle import orders


def plane(dtype):
    """Points all over the plane, most of them next to a border."""
    parts = [in_form("normalized", dtype, *normalized)[1:] for _, *normalized in workloads(dtype)]
    return np.concatenate(parts, axis=1)


@pytest.mark.parametrize(
    ("m2", "m3", "expected"),
    [
        (3, 20 / 3, (Region.U, 0, False)),
        (1.4, 3, (Region.U, 2, False)),
        (2, 6, (Region.U, 1, True)),
        (1.1, 1.2, (Region.M, 10, True)),
        (1.3, 1.6, (Region.M, 3, False)),
        (4 / 3, 1.5, (Region.L, -1, True)),
        (3, 4.9, (Region.L, -1, False)),
        *[
            (*point, (Region.INFEASIBLE, -1, False))
            for point in [(2, 2), (1, 3), (np.nan, 3), (2, np.inf), (-3, -2)]
        ],
    ],
)
def test_classify(m2, m3, expected):
    assert regions.classify(m2, m3) == expected
    feasible = expected[0] != Region.INFEASIBLE
    assert (
        regions.feasible(m2, m3)
        == regions.in_sv(m2, m3, 99)
        == regions.in_coxian(m2, m3, 99)
        == feasible
    )
    assert (regions.min_phases(m2, m3) > 0) == feasible


@pytest.mark.parametrize("rtol", [None, 5e-6])
@pytest.mark.parametrize("dtype", TYPES)
def test_regions_and_fits_never_disagree(dtype, rtol):
    m2, m3 = plane(dtype)
    options = {"form": "normalized", "errors": "mask", "rtol": rtol}
    minimal, simple = (fit_many(kind, 1, m2, m3, **options) for kind in ("aph", "simple"))
    refused = np.isin(
        minimal.status, [pf.Status.NOT_FINITE, pf.Status.IMPOSSIBLE, pf.Status.DEGENERATE]
    )
    decided = simple.ok | (simple.status == pf.Status.UNDEFINED)
    for _ in on_each_instruction_set():
        assert (regions.feasible(m2, m3, rtol=rtol) == ~refused).all()
        assert (regions.min_phases(m2, m3, False, rtol=rtol) == minimal.n)[minimal.ok].all()
        found = regions.classify(m2, m3, rtol=rtol)
        assert (found.on_border == ~simple.ok)[decided].all()
        assert (found.index + 2 == simple.n)[simple.ok & (found.region != Region.L)].all()


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize(
    ("kind", "spare"), [("improved", 1), ("compact", 1), ("stable", 2), ("simple", 1), ("aph", 2)]
)
def test_phase_guarantees(kind, spare, dtype):
    """Each bound is reached. The paper grants `simple` two spare phases; it needs only one."""
    m2, m3 = plane(dtype)
    batch = fit_many(kind, 1, m2, m3, form="normalized", errors="mask")
    extra = (batch.n - regions.min_phases(m2, m3))[batch.ok]
    assert (extra.min(), extra.max()) == (0, spare)


@pytest.mark.parametrize("mass_at_zero", [True, False])
def test_min_phases_agrees_with_a_search_over_the_published_bounds(mass_at_zero):
    _, m2, m3 = normalized_workload(300)
    rng = np.random.default_rng(7)  # and as many in the thin strips around the gamma line
    c = rng.uniform(0.05, 1.2, 300)
    m2, m3 = np.r_[m2, 1 + c], np.r_[m3, 1 + 2 * c + c**3 * rng.uniform(-0.6, 2, 300)]
    expected = [orders.min_phases(*point, mass_at_zero) for point in zip(m2, m3, strict=True)]
    assert regions.min_phases(m2, m3, mass_at_zero).tolist() == expected


@pytest.mark.parametrize("mass_at_zero", [True, False])
@pytest.mark.parametrize("n", [2, 3, 8, 100])
def test_m3_bounds_are_the_published_ones(n, mass_at_zero):
    m2 = 1 + np.geomspace(1.001, 6, 40) / n
    lower, upper = regions.m3_bounds(m2, n, mass_at_zero)
    np.testing.assert_allclose(lower, [float(orders.lower(n, x, mass_at_zero)) for x in m2], 1e-14)
    np.testing.assert_allclose(upper, [float(orders.upper(n, x)) for x in m2], 1e-14)
    assert regions.m3_bounds(1 + 1 / n, n, mass_at_zero) == pytest.approx((1 + 2 / n,) * 2, 1e-14)
    assert np.isnan(regions.m3_bounds([1 + 0.99 / n, np.nan, np.inf, 0.5], n, mass_at_zero)).all()


def test_orders_one_and_two_are_the_coxian_papers_theorems():
    m2 = np.linspace(1.5, 2, 21)
    np.testing.assert_allclose(regions.m3_bounds(m2, 2), [4 * m2 / 3, 6 * (m2 - 1) / m2], 1e-14)
    lower = (9 * m2 - 12 + 3 * 2**0.5 * (2 - m2) ** 1.5) / m2
    np.testing.assert_allclose(regions.m3_bounds(m2, 2, False).lower, lower, 1e-14)
    assert regions.in_coxian([2, 4, 4], [3, 6, 6.1], 2, False).tolist() == [True, False, True]
    assert regions.in_coxian([2, 4, 4], [3, 6, 6.1], 1).tolist() == [True, True, False]
    np.testing.assert_array_equal(regions.m3_bounds([2, 4], 1), [[3, 6], [3, 6]])
    np.testing.assert_array_equal(regions.m3_bounds([2, 4], 1, False).upper, [3, np.nan])


@pytest.mark.parametrize("n", [1, 2, 3, 7, 30])
def test_in_sv_is_its_definition(n):
    _, m2, m3 = normalized_workload(500)
    assert regions.in_sv(m2, m3, n).tolist() == [
        orders.in_sv(*point, n) for point in zip(m2, m3, strict=True)
    ]
    if n > 1:
        assert not regions.in_sv(n / (n - 1), 9, n)
        assert regions.in_sv(2.7, 2.7 * (n + 2) / (n + 1), n)


@pytest.mark.parametrize("dtype", TYPES)
def test_the_sandwich_theorem(dtype):
    m2, m3 = plane(dtype)
    for n in 2, 3, 5, 20, 50:
        exact = regions.in_coxian(m2, m3, n)
        outside = exact & ~regions.in_sv(m2, m3, n + 1)
        assert not (regions.in_sv(m2, m3, n) & ~exact).any()
        assert outside.any()
        # Only the Erlang-n point, within rounding, lies outside the next set.
        np.testing.assert_allclose(m2[outside], 1 + 1 / n, rtol=16 * np.finfo(dtype).eps)
        np.testing.assert_allclose(m3[outside], 1 + 2 / n, rtol=64 * np.finfo(dtype).eps)


@given(st.integers(1, 12), st.integers(0, 2**32), st.booleans(), st.sampled_from([0, 1e-3, 0.1, 3]))
def test_a_random_acyclic_law_of_order_n_lies_in_s_n(n, seed, mass_at_zero, variety):
    rng = np.random.default_rng(seed)
    routes = np.triu(rng.random((n, n + 1)) * min(variety, 1), 1) + np.eye(n, n + 1, 1)
    routes /= routes.sum(axis=1, keepdims=True)
    times = np.linalg.inv(np.eye(n) - routes[:, :n]) * rng.lognormal(0, variety, n)
    start = np.eye(n)[0] + rng.random(n) * variety
    start *= (rng.uniform(0.1, 1) if mass_at_zero else 1) / start.sum()
    r1, r2, r3 = (start @ np.linalg.matrix_power(times, j) @ np.ones(n) for j in (1, 2, 3))
    assert regions.in_coxian(2 * r2 / r1**2, 3 * r3 / (r1 * r2), n, mass_at_zero)


def test_orders_broadcast_and_do_not_change_the_type():
    m2 = np.float32([[1.5], [3]])
    assert regions.in_coxian(m2, m2 * 1.3, [2, 3]).tolist() == [[False, True]] * 2
    assert regions.m3_bounds(m2, [2, 3, 4]).lower.dtype == np.float32


@pytest.mark.parametrize("n", [0, 2.5, np.nan, [2, -1]])
def test_an_order_must_be_a_whole_number_from_one(n):
    with pytest.raises(ValueError, match="whole number of phases"):
        regions.in_sv(2, 4, n)
