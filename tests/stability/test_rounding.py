import numpy as np
import pytest
from mpmath import mp, mpf
from numpy.testing import assert_allclose, assert_array_equal

import phasefit as pf
from bench.printed import printed_fit
from bench.workload import common_workload
from phasefit.stability import Precision, parameters, rounding_error
from tests.fitting import support
from tests.oracle import ec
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
    law = parameters(*moments, precision="float64", method=method, formulas="printed")
    assert_allclose(list(law.values()), expected, rtol=1e-10)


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
        ({"precision": "half"}, "pass one of 'bfloat16', 'float16', 'tf32'"),
        ({"precision": 32}, r"pass Precision\(bits\)"),
        ({"precision": "exact"}, "precision must be a Precision"),
        ({"precision": "tf32", "dtype": "float32"}, "pass only one of them"),
        ({"source": "input"}, "source must be one of"),
        ({"form": "central"}, "form must be one of"),
        ({"family": "aph", "formulas": "printed"}, "give only the family 'ec'"),
        ({"family": "erlangs", "method": "stable"}, "only one method"),
    ],
)
def test_bad_settings_are_named(keywords, message):
    with pytest.raises(ValueError, match=message):
        rounding_error(1, 3, 20, **keywords)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ([7], ValueError, "bits must be between 8 and 53, got 7"),
        ([54], ValueError, "bits must be between 8 and 53, got 54"),
        ([11.5], TypeError, "bits must be a whole number"),
        ([11, 1024], ValueError, "max_exponent must be between 4 and 1023"),
    ],
)
def test_a_width_out_of_range_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        Precision(*arguments)


@pytest.mark.parametrize("form", ["raw", "normalized", "stats"])
@pytest.mark.parametrize("kind", support.FAMILIES)
def test_every_family_and_form_is_measured(kind, form):
    values = [column[:500] for column in dict(support.workloads_in(form, np.float32))["wide"]]
    batch = support.fit_many(kind, *values, form=form, errors="mask")
    found = rounding_error(*values, form=form, family="ec" if kind == "improved" else kind)
    assert_array_equal(np.isnan(found), ~batch.ok)
    assert_allclose(found[batch.ok], support.moment_error(batch, values, form), rtol=1e-8)


# The values of the next tests were worked out with mpmath at each width, and with fractions.
@pytest.mark.parametrize(
    ("moments", "bits", "expected"),
    [
        ((1, 2 + 2**-10, 12), [16, 24, 32, 53], [0.5, 7.31589e-4, 2.42830e-4, 2.78542e-12]),
        ((1, 1.03515625, 5), [24, 32, 53], [1.92142e-2, 2.83315e-5, 5.44540e-11]),
        ((1, 2 + 2**-26, 12), [53], [0.5]),
    ],
)
def test_the_printed_error_at_several_widths(moments, bits, expected):
    found = [rounding_error(*moments, precision=Precision(n), formulas="printed") for n in bits]
    assert_allclose(found, expected, rtol=3e-6)


@pytest.mark.parametrize("formulas", ["phasefit", "printed"])
@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("inputs", [3.55114e-4, 3.68570e-8, 5.62427e-13]),
        ("outputs", [4.36406e-4, 2.71777e-8, 7.62551e-13]),
        ("tolerance", [0, 0, 0]),
    ],
)
def test_each_source_alone(source, expected, formulas):
    found = [
        rounding_error(1.1, 3.3, 20.7, precision=Precision(bits), source=source, formulas=formulas)
        for bits in (11, 24, 40)
    ]
    assert_allclose(found, expected, rtol=3e-6)


def test_only_our_formulas_have_a_tolerance():
    near_exponential = 1, 2 + 2**-20, 6 + 2**-18
    keywords = {"precision": "float32", "source": "tolerance"}
    assert_allclose(rounding_error(*near_exponential, **keywords), 1 - 6 / (6 + 2**-18), rtol=1e-9)
    assert rounding_error(*near_exponential, formulas="printed", **keywords) == 0
    # Without the tolerance the point is fitted where it is, which costs less than moving it.
    arithmetic = rounding_error(*near_exponential, precision="float32", source="arithmetic")
    assert 0 < arithmetic < 2**-22


def test_the_arithmetic_is_measured_against_the_rounded_triple():
    moments = np.array(common_workload(200))
    keywords = {"precision": "float32", "formulas": "printed"}
    of_rounded = rounding_error(*moments.astype(np.float32), **keywords)
    assert_array_equal(rounding_error(*moments, source="arithmetic", **keywords), of_rounded)


@pytest.mark.parametrize("bits", [8, 11, 19, 26, 37, 52])
def test_our_error_is_a_few_epsilons_at_any_width(bits):
    errors = rounding_error(*common_workload(3000), precision=Precision(bits))
    assert np.isnan(errors).mean() < (0.4 if bits == 8 else 0.001)
    assert 0.5 < np.nanmedian(errors) / Precision(bits).eps < 2
    assert np.nanmax(errors) < 64 * Precision(bits).eps


@pytest.mark.parametrize("method", METHODS)
def test_the_exact_parameters_are_the_oracles_correctly_rounded(method):
    # In float64 the first is on a border, and the printed steps cancel 30 digits of the second.
    hard = [(1, 2 + 2**-51, 12), (1, 2 + 2**-45, 12), (1e-150, 1e-20, 1e120)]
    erlangs = [] if method == "simple" else [(3, 12, 60), (7, 56, 504), (3, 18, 162)]
    triples = [*hard, *erlangs, *np.transpose(common_workload(50))]
    if method == "simple":  # which the float64 fit refuses
        del triples[0]
    found = parameters(*np.transpose(triples), precision="exact", method=method)
    expected = [[float(x) for x in ec.fit(*triple, method)] for triple in triples]
    assert_allclose(np.transpose(list(found.values())), expected, rtol=2**-52)


@pytest.mark.parametrize("family", ["aph", "erlangs"])
def test_the_exact_fit_of_the_other_families_keeps_the_moments(family):
    moments = common_workload(2000)
    errors = rounding_error(*moments, family=family, source="inputs")
    assert errors.max() < 1e-26


def test_parameters_are_nan_only_without_a_fit_in_float64():
    law = parameters([[1], [1e20]], [0.5, 3], 20, precision="float16", form="normalized")
    assert list(law) == ["n", "p", "lambda_y", "lambda_x1", "lambda_x2", "p_x"]
    assert_array_equal(law["lambda_y"], [[np.nan, 0.5], [np.nan, 0]])


def test_the_literal_reading_adds_a_phase_to_many_fits_in_l():
    mu1, mu2, mu3 = moments = common_workload(2000)
    in_l = mu3 / (mu1 * mu2) < 2 * mu2 / mu1**2 - 1
    literal, corrected = (
        parameters(*moments, precision="float64", formulas=name)["n"]
        for name in ("literal", "printed")
    )
    assert set((literal - corrected)[~in_l]) == {0}
    assert set((literal - corrected)[in_l]) == {0, 1}
