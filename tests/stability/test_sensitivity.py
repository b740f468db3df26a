import pickle
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import phasefit as pf
from phasefit._core import fitting as core
from phasefit.stability import sensitivity
from tests.oracle import sensitivity as oracle
from tests.stability.workloads import METHODS, TYPES, WORKLOADS, everyday, extreme, fits_of, laws_of

# The methods often give the same law.
ORACLES = {"bound": cache(oracle.appendix_bound), "exact": cache(oracle.exact_amplification)}


@pytest.mark.parametrize(
    ("moments", "kind", "expected"),
    [
        ((1, 3, 20), "bound", (2.00939, 3.32804, 16.1243)),
        ((1, 3, 20), "exact", (2.00939, 1.34611, 3.63684)),
        ((1, 1.4, 3), "bound", (2.00128, 2.70924, 25.3769)),
        ((1, 1.4, 3), "exact", (2.00128, 1.08014, 2.48028)),
    ],
)
def test_tabulated_values(moments, kind, expected):
    assert_allclose(sensitivity(pf.fit(*moments, method="stable"), kind), expected, rtol=5e-6)


def test_an_exponential_is_moved_only_by_p_and_its_rate():
    assert sensitivity(pf.fit(1, 2, 6), "exact") == (2, 1, 1)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ORACLES)
@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("workload", WORKLOADS)
@pytest.mark.parametrize("method", METHODS)
def test_fits_agree_with_the_oracle(method, workload, dtype, kind):
    fits = fits_of(workload, 25, dtype, method)
    found = np.transpose(sensitivity(fits, kind))
    assert found.dtype == dtype
    expected = [ORACLES[kind](law) for law in laws_of(fits)]
    assert_allclose(found, expected, rtol=32 * np.finfo(dtype).eps)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ORACLES)
def test_laws_that_no_fit_gives_agree_with_the_oracle(kind):
    rng = np.random.default_rng(3)
    for _ in range(150):
        n = int(rng.choice([1, 2, 3, 7, 10**6]))
        p_x = 0.0 if n == 1 else rng.choice([0, 1, rng.random(), 10 ** rng.uniform(-30, 0)])
        law = n, rng.random(), *10 ** rng.uniform(-12, 12, 3), p_x
        assert_allclose(sensitivity(pf.EC(*law), kind), ORACLES[kind](law), rtol=32 * 2.0**-52)


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("workload", WORKLOADS)
@pytest.mark.parametrize("method", METHODS)
def test_exact_is_small_and_under_a_finite_bound(method, workload, dtype):
    fits = fits_of(workload, 50_000, dtype, method)
    bound, exact = np.array(sensitivity(fits)), np.array(sensitivity(fits, "exact"))
    assert np.isfinite(bound).all()
    assert (exact <= bound).all()
    assert (exact.min(axis=1) >= [2, 1, 1]).all()
    assert (exact.max(axis=1) <= [3, 10, 12]).all()


@pytest.mark.parametrize("method", METHODS)
def test_the_worst_signs_move_the_moments_by_the_exact_amplification(method):
    eps = 1e-9
    fits = fits_of(everyday, 8, np.float64, method)
    rng = np.random.default_rng(4)
    for law, exact in zip(laws_of(fits), np.transpose(sensitivity(fits, "exact")), strict=True):
        for which, slopes in enumerate(oracle.elasticities(law)):
            worst = oracle.relative_changes(law, eps * np.sign(slopes))[which]
            assert float(worst) == pytest.approx(eps * exact[which], rel=20 * eps, abs=0)
        moved = oracle.relative_changes(law, rng.uniform(-eps, eps, 5))
        assert (np.abs(moved) < eps * exact).all()


@pytest.mark.parametrize("kind", ORACLES)
@pytest.mark.parametrize("dtype", TYPES)
def test_instruction_sets_and_threads_give_the_same_bits(dtype, kind):
    fits = pf.fit_many(*extreme(70_001, dtype), form="normalized", dtype=dtype, errors="mask")
    active, expected = core.instruction_set(), sensitivity(fits, kind, threads=1)
    try:
        for name in core.instruction_sets():
            core.choose_instruction_set(name)
            assert_array_equal(sensitivity(fits, kind, threads=3), expected)
    finally:
        core.choose_instruction_set(active)


@pytest.mark.parametrize("kind", ORACLES)
def test_rows_without_a_fit_are_nan(kind):
    fits = pf.fit_many(1, [3, 0.5, np.nan, 2], [20, 1, 1, 3], errors="mask")
    assert_array_equal(np.isnan(sensitivity(fits, kind)), [[False, True, True, True]] * 3)
    left_over = pf.ECBatch([0], [1.0], [1.0], [2.0], [1.0], [0.5], [pf.Status.IMPOSSIBLE])
    assert np.isnan(sensitivity(left_over, kind)).all()


def test_results_follow_the_shape_of_the_batch():
    fits = pf.fit_many(1, [[2.5], [3], [4]], [30, 40, 50, 60])
    whole = np.array(sensitivity(fits))
    assert whole.shape == (3, 3, 4)
    assert_array_equal(sensitivity(fits[::-1, ::2]), whole[:, ::-1, ::2])
    assert_array_equal(sensitivity(fits[1, 2]), whole[:, 1, 2])
    assert sensitivity(fits[:0]).m3.shape == (0, 4)
    assert isinstance(sensitivity(fits[1, 2]).m3, float)


def test_results_pickle_by_their_public_name():
    found = sensitivity(pf.fit(1, 3, 20))
    assert b"_sensitivity" not in pickle.dumps(found)
    assert pickle.loads(pickle.dumps(found)) == found


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="EC or an ECBatch, not MinimalAPH"):
        sensitivity(pf.fit_aph(1, 3, 20))
    with pytest.raises(ValueError, match="kind must be one of 'bound', 'exact'"):
        sensitivity(pf.fit(1, 3, 20), "tight")
