import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from bench.workload import common_workload
from phasefit.stability import compare
from tests.fitting import support
from tests.stability.workloads import near_borders


def test_beside_a_border_the_two_types_give_different_distributions():
    # The float64 fit is an exponential, but for a phase with a probability of 1e-19. The float32
    # fit has the mass 1/8 at zero, and its quantile is from a Markov chain in mpmath.
    result = compare(1, 2.000001, 12, tail=1e-4)
    assert (result.n32, result.n64) == (3, 2)
    assert_allclose([result.ks, result.quantile_ratio], [1 / 8, 18.6547 / np.log(1e4)], rtol=1e-5)


@pytest.mark.parametrize("kind", support.FAMILIES)
def test_the_ks_distance_is_close_to_that_on_a_fine_grid(kind):
    ordinary = support.in_form("raw", np.float64, *near_borders(60, np.float32))
    moments = np.hstack([common_workload(60), ordinary, [[1], [4], [24.00001]]])
    fits = [support.fit_many(kind, *moments, dtype=dtype, errors="mask") for dtype in support.TYPES]
    levels = np.linspace(0, 1, 300, endpoint=False)[:, None]
    x = np.vstack([fit.isf((1 - levels) * (1 - np.nan_to_num(fit.mass_at_zero))) for fit in fits])
    on_grid = np.max(abs(fits[0].cdf(x) - fits[1].cdf(x)), axis=0)
    found = compare(*moments, family="ec" if kind == "improved" else kind).ks
    assert on_grid[~np.isnan(on_grid)].max() > 1e-3 or kind == "erlangs"
    assert_allclose(found, on_grid, rtol=0.03)


def test_rows_without_both_fits_are_nan():
    result = compare([[1], [1e20]], [0.5, 3], 20, form="normalized")
    assert_array_equal(result.n64, [[0, 2], [0, 2]])
    raw = compare(1e20, 3e40, 2e61)
    assert (raw.n32, raw.n64) == (0, 2)
    assert np.isnan([raw.ks, raw.quantile_ratio, *result.ks[:, 0]]).all()
    assert compare([], [], []).ks.shape == (0,)


def test_quantiles_that_are_both_zero_agree():
    assert compare(1, 1e4, 1.6e4, form="normalized").quantile_ratio == 1


@pytest.mark.parametrize("tail", [0, 1, 99.9])
def test_the_tail_is_a_probability(tail):
    with pytest.raises(ValueError, match="tail must lie strictly between 0 and 1"):
        compare(1, 3, 20, tail=tail)
