import numpy as np
import pytest
from mpmath import mp, mpf
from numpy.testing import assert_allclose, assert_array_equal

import phasefit as pf
from bench.workload import common_workload
from phasefit.stability import rounding_error
from phasefit.stability._printed import printed_fit
from tests.oracle.sensitivity import raw_moments
from tests.stability.workloads import METHODS, TYPES, laws_of

PRINTED_METHODS = ["improved", "simple", "stable"]


def true_errors(laws, moments):
    with mp.workdps(60):
        return [
            float(max(abs(a / mpf(b) - 1) for a, b in zip(raw_moments(law), triple, strict=True)))
            for law, triple in zip(laws, np.transpose(moments), strict=True)
        ]


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("method", METHODS)
def test_our_error_is_measured_to_many_digits(method, dtype):
    moments = common_workload(30)
    expected = true_errors(laws_of(pf.fit_many(*moments, method=method, dtype=dtype)), moments)
    assert_allclose(rounding_error(*moments, method=method, dtype=dtype), expected, rtol=1e-12)


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("method", PRINTED_METHODS)
def test_the_printed_error_is_measured_in_the_type_under_study(method, dtype):
    moments = np.array(common_workload(100))
    n, p, *rates, p_x = printed_fit(*moments.astype(dtype), method)
    assert {array.dtype for array in (p, *rates, p_x)} == {np.dtype(dtype)}
    lawful = (np.min(rates, axis=0) > 0) & (p_x >= 0) & (p_x <= 1)
    assert lawful.mean() > 0.9
    laws = np.transpose([n, p, *rates, p_x])[lawful]
    found = rounding_error(*moments, method=method, dtype=dtype, formulas="printed")
    assert_allclose(found[lawful], true_errors(laws, moments[:, lawful]), rtol=1e-12)


@pytest.mark.parametrize(
    "moments",
    [(1e-100, 3e-200, 2e-298), (1e100, 3e200, 2e301), (1e-150, 1e-20, 1e120), (1, 3, 1e150)],
)
def test_the_measurement_has_no_limit_of_range(moments):
    moments = np.array(moments)[:, None]
    expected = true_errors(laws_of(pf.fit_many(*moments)), moments)
    assert_allclose(rounding_error(*moments), expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("moments", "method", "expected"),
    [
        ((1, 3, 20), "improved", (2, 1, 0.5, 1.35057219418, 0.341735498131, 0.0887053383184)),
        (
            (1, 3, 20),
            "stable",
            (3, 7 / 12, 7 / 9, 2.42437196859, 0.0844488299225, 1.35907472561e-3),
        ),
        ((1, 1.4, 3), "simple", (4, 1, 2.5, 5.12804117753, 0.237812481004, 0.00118757978126)),
        (
            (1, 2, 12),
            "improved",
            (3, 0.875, 7 / 6, 3.56860159267, 0.0660137919461, 3.62579102209e-4),
        ),
        ((1, 2, 6), "improved", (2, 1, 1, 1, 1, 0)),
    ],
)
def test_the_printed_steps_give_the_known_fits(moments, method, expected):
    law = printed_fit(*np.array(moments, float)[:, None], method)
    assert_allclose(np.ravel(law), expected, rtol=1e-10)


@pytest.mark.parametrize("method", PRINTED_METHODS)
def test_the_printed_steps_give_our_fits_but_for_rounding(method):
    moments = common_workload(2000)
    ours = np.transpose(laws_of(pf.fit_many(*moments, method=method)))
    printed = np.array(printed_fit(*moments, method))
    assert_array_equal(printed[0], ours[0])
    assert (np.median(abs(printed / ours - 1), axis=1) < 1e-12).all()


@pytest.mark.parametrize("dtype", TYPES)
def test_our_formulas_keep_the_digits_that_the_printed_ones_lose(dtype):
    moments, eps = common_workload(20_000), np.finfo(dtype).eps
    assert rounding_error(*moments, dtype=dtype).max() < 64 * eps
    assert np.mean(rounding_error(*moments, dtype=dtype, formulas="printed") > 1e4 * eps) > 0.05


@pytest.mark.parametrize("formulas", ["phasefit", "printed"])
def test_triples_without_a_fit_are_nan(formulas):
    errors = rounding_error(
        [1, 1, 1, np.nan, -1], [3, 0.5, 2, 1, 1], [20, 1, 3, 1, 1], formulas=formulas
    )
    assert_array_equal(np.isnan(errors), [False, True, True, True, True])


def test_a_breakdown_of_the_printed_steps_is_infinite():
    # In float32 the product mu1 mu2 is subnormal here, and beyond 3e38 nothing can be held.
    assert rounding_error(1e-16, 1e-27, 1e-37, dtype="float32") < 1e-5
    assert rounding_error(1e-16, 1e-27, 1e-37, dtype="float32", formulas="printed") > 1e-3
    assert np.isnan(rounding_error(1e20, 3e40, 2e61, dtype="float32"))
    assert rounding_error(1e20, 3e40, 2e61, dtype="float32", formulas="printed") == np.inf


def test_type_and_shape_follow_the_input():
    single = np.float32([[2.7], [3.1]]), np.float32([21, 33, 47])
    errors = rounding_error(1, *single)
    assert errors.shape == (2, 3)
    assert (errors > 1e-10).all()
    assert (rounding_error(1, *single, dtype="float64") < 1e-14).all()
    assert isinstance(rounding_error(1, 3, 20), float)
    assert rounding_error([], [], []).shape == (0,)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"formulas": "paper"}, "formulas must be one of"),
        ({"formulas": "printed", "method": "compact"}, "printed formulas must be one of"),
        ({"dtype": "float16"}, "dtype must be float32 or float64"),
    ],
)
def test_bad_settings_are_named(keywords, message):
    with pytest.raises(ValueError, match=message):
        rounding_error(1, 3, 20, **keywords)
