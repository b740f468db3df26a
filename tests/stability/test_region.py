import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import phasefit as pf
from phasefit.stability import boundary, in_region
from tests.oracle.sensitivity import appendix_bound
from tests.stability.workloads import everyday, laws_of

M2 = [1.1, 1.5, 2, 3, 10]


@pytest.mark.parametrize(
    ("eps", "edge"),
    [
        (1e-5, [1.70933, 15.4286, 70.3877, 105.582, 351.938]),
        (1e-9, [1568.10, 120324, 659345, 989018, 3296726]),
    ],
)
def test_tabulated_edges(eps, edge):
    assert_allclose(boundary(M2, eps), edge, rtol=5e-6)


@pytest.mark.parametrize(("eps", "tol"), [(1e-5, 0.01), (1e-9, 0.01), (1e-3, 0.05), (1e-16, 0.5)])
def test_on_the_edge_the_oracles_bound_is_the_tolerance(eps, tol):
    fits = pf.fit_many(1, M2, boundary(M2, eps, tol), form="normalized", method="stable")
    assert_allclose([eps * max(appendix_bound(law)) for law in laws_of(fits)], tol, rtol=1e-12)


@pytest.mark.parametrize("eps", [1e-9, 1e-5, 1e-3])
def test_the_region_is_all_between_the_feasibility_line_and_the_edge(eps):
    m2 = np.append(1 + np.geomspace(1e-4, 1e4, 200), [1.5, 2])[:, None]
    m3 = np.hstack([m2 * (1 + np.geomspace(1e-7, 1e9, 300)), 1.5 * m2, 2 * m2 - 1])
    edge = boundary(m2, eps)
    assert_array_equal(in_region(m2, m3, eps), m3 <= edge)
    assert in_region(m2, edge, eps).all()
    assert not in_region(m2, np.nextafter(edge, np.inf), eps).any()


@pytest.mark.parametrize("tol", [2.5e-5, 5e-5, 1e-3])
def test_membership_is_the_oracles_at_tight_tolerances_too(tol):
    _, m2, m3 = everyday(200, np.float64)
    fits = pf.fit_many(1, m2, m3, form="normalized", method="stable")
    expected = [1e-5 * max(appendix_bound(law)) < tol for law in laws_of(fits)]
    assert 0 < sum(expected) < len(expected)
    assert_array_equal(in_region(m2, m3, tol=tol), expected)


def test_points_without_a_fit_are_outside():
    assert not in_region([1, 2, 2, np.nan, 2, -1], [1, 2, 1, 3, np.inf, 3]).any()
    assert np.isnan(boundary([1, 0.5, -3, np.nan, np.inf, 1.7e308])).all()
    assert np.isnan(boundary(2, eps=0.01, tol=0.01))


def test_scalars_empty_arrays_and_float32():
    assert in_region(3, 105) is np.True_
    assert in_region(3, 106) is np.False_
    assert isinstance(boundary(3), float)
    assert boundary([]).shape == in_region([], []).shape == (0,)
    assert_array_equal(in_region(np.float32([3, 3]), np.float32([105, 106])), [True, False])


@pytest.mark.parametrize("keywords", [{"eps": 0}, {"eps": np.nan}, {"tol": -1}, {"threads": 0}])
def test_bad_settings_are_named(keywords):
    with pytest.raises(ValueError, match=f"{next(iter(keywords))} must be"):
        in_region(2, 4, **keywords)
    with pytest.raises(ValueError, match=f"{next(iter(keywords))} must be"):
        boundary(2, **keywords)
