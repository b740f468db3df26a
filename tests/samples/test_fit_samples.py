import itertools
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import phasefit as pf
from phasefit._core import samples as core_samples
from tests.fitting.support import on_each_instruction_set
from tests.samples.exact import assert_fits

rng = np.random.default_rng(0)
X, WEIGHTS = rng.lognormal(size=60), rng.uniform(size=60)
EITHER_KIND = pytest.mark.parametrize("mass_at_zero", [True, False])
WEIGHTED_OR_NOT = pytest.mark.parametrize("weights", [None, WEIGHTS], ids=["plain", "weighted"])


def pick(weights, rows):
    return None if weights is None else weights[rows]


def assert_same(batch, other):
    np.testing.assert_equal(batch.columns(), other.columns())


@WEIGHTED_OR_NOT
@pytest.mark.parametrize(("mass_at_zero", "kind"), [(True, "EC"), (False, "MinimalAPH")])
def test_one_sample(weights, mass_at_zero, kind):
    law = pf.fit_samples(X, weights=weights, mass_at_zero=mass_at_zero)
    assert type(law) is getattr(pf, kind)
    assert_fits(law, X, weights)


@pytest.mark.parametrize(
    "convert",
    [
        list,
        pd.Series,
        np.float32,
        lambda x: x.astype(">u2"),
        lambda x: np.repeat(x, 2)[::2],
        lambda x: x.reshape(2, 3),
        lambda x: np.frombuffer(b"\0" + x.astype(float).tobytes(), offset=1),
    ],
    ids=["list", "series", "float32", "big-endian", "strided", "table", "unaligned"],
)
def test_any_kind_of_array(convert):
    x = np.array([0, 1, 1, 2, 5, 40])
    assert pf.fit_samples(convert(x)) == pf.fit_samples(x.astype(float))


def test_weights_count_values_that_many_times():
    assert_fits(pf.fit_samples([1, 2, 9], weights=[3, 2, 1]), [1, 1, 1, 2, 2, 9])


@EITHER_KIND
@pytest.mark.parametrize("scale", [1e-150, 1e150])
def test_extreme_units_only_rescale_the_fit(scale, mass_at_zero):
    usual, scaled = (pf.fit_samples(X * s, mass_at_zero=mass_at_zero) for s in (1, scale))
    assert (scaled.n, scaled.p) == (usual.n, pytest.approx(usual.p, rel=1e-12))
    rates = [law.representation()[1] for law in (usual, scaled)]
    np.testing.assert_allclose(rates[1] * scale, rates[0], rtol=1e-12)


@pytest.mark.parametrize(
    ("scale", "dtype"), [(1e-170, "f8"), (1e170, "f8"), (1e-40, "f4"), (1e40, "f4")]
)
def test_units_beyond_the_type_get_a_status(scale, dtype):
    fits = pf.fit_samples([X * scale], axis=1, dtype=dtype, errors="mask")
    assert fits.status.tolist() == [pf.Status.OUT_OF_RANGE]


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_float32_need_not_hold_the_variance(scale):
    fits = pf.fit_samples([X * scale], axis=1, dtype="f4")
    expected = [[np.mean((X * scale) ** k)] for k in (1, 2, 3)]
    np.testing.assert_allclose(fits.moments(), expected, rtol=64 * np.finfo("f4").eps)


@WEIGHTED_OR_NOT
@pytest.mark.parametrize("axis", [0, 1, -1])
def test_along_an_axis(weights, axis):
    cube = np.arange(60).reshape(3, 4, 5)
    fits = pf.fit_samples(X[cube], weights=pick(weights, cube), axis=axis)
    lines = np.moveaxis(cube, axis, -1)
    assert fits.n.shape == lines.shape[:-1]
    for index in np.ndindex(fits.n.shape):
        assert_fits(fits[index], X[lines[index]], pick(weights, lines[index]))


def test_one_dimensional_weights_run_along_the_axis():
    table = X[:16].reshape(4, 4)
    assert_fits(pf.fit_samples(table, weights=WEIGHTS[:4], axis=0)[1], table[:, 1], WEIGHTS[:4])


@EITHER_KIND
@WEIGHTED_OR_NOT
@pytest.mark.parametrize("window", [3, 7, 20, 45, 60])
def test_windows(window, weights, mass_at_zero):
    fits = pf.fit_samples(X, weights=weights, window=window, mass_at_zero=mass_at_zero)
    assert len(fits) == 61 - window
    for start in range(len(fits)):
        rows = slice(start, start + window)
        assert_fits(fits[start], X[rows], pick(weights, rows))


def test_windows_along_an_axis():
    table = X.reshape(20, 3)
    fits = pf.fit_samples(table, window=8, axis=0)
    assert fits.n.shape == (13, 3)
    assert_same(fits[:, 2], pf.fit_samples(table[:, 2], window=8))


def test_a_long_trace_at_any_thread_count():
    x = np.random.default_rng(1).lognormal(size=150_000)
    fits = pf.fit_samples(x, window=10, threads=1)
    assert_same(fits, pf.fit_samples(x, window=10, threads=3))
    assert_same(fits, pf.fit_samples(x[None], window=10, axis=1)[0, :])
    expected = [sliding_window_view(x**k, 10).mean(axis=1) for k in (1, 2, 3)]
    np.testing.assert_allclose(fits.moments(), expected, rtol=1e-12)


@pytest.mark.parametrize("window", [3, 40, 120, 301])
@pytest.mark.parametrize("kind", ["offset", "outliers", "steps", "tiny", "small", "large"])
def test_window_statistics_agree_with_exact_arithmetic(kind, window):
    rng = np.random.default_rng(2)
    x = rng.lognormal(size=700)
    x = {
        "offset": 1e3 + x,
        "outliers": x * np.where(rng.random(700) < 0.02, 1e9, 1),
        "steps": x * 10.0 ** (np.arange(700) // 90 * 3),
        "tiny": x * 1e-140,
        "small": x * 2.0**-201,  # the means of these two straddle the range of the vector path
        "large": x * 2.0**199,
    }[kind]
    first, *others = [
        core_samples.window_statistics(x[None], None, window, 1) for _ in on_each_instruction_set()
    ]
    assert all(np.array_equal(first, other) for other in others)
    mean, scv, height, _ = first
    variance, skewness = scv * mean**2, (height * (1 + scv) / scv + 2 * scv) / np.sqrt(scv)
    sums = [[0, *itertools.accumulate(Fraction(v) ** k for v in x)] for k in (1, 2, 3)]
    for start in range(0, len(mean), 7):
        centre, mu2, mu3 = ((total[start + window] - total[start]) / window for total in sums)
        second, third = mu2 / centre**2 - 1, (mu3 / centre - 3 * mu2) / centre**2 + 2
        assert mean[start] == pytest.approx(float(centre), rel=1e-14, abs=0)
        assert variance[start] == pytest.approx(float(second * centre**2), rel=1e-11, abs=0)
        assert skewness[start] == pytest.approx(third / second**1.5, rel=1e-11, abs=1e-11)


@pytest.mark.parametrize(
    ("value", "status"), [(1e100, "DEGENERATE"), (np.nan, "NOT_FINITE"), (-1, "NOT_POSITIVE")]
)
def test_one_value_touches_only_the_windows_that_hold_it(value, status):
    x = X.copy()
    x[25] = value
    clean, fits = (pf.fit_samples(values, window=10, errors="mask") for values in (X, x))
    assert_same(fits[:16], clean[:16])
    assert_same(fits[26:], clean[26:])
    assert (fits.status[16:26] == pf.Status[status]).all()


@pytest.mark.parametrize("window", [3, 4, 10, 101])
def test_negative_values_anywhere_in_a_long_trace(window):
    x = np.random.default_rng(3).lognormal(size=12_000)
    x[[0, 500, 501, 4799, 4800, 11_999]], x[7000] = -1e-9, -0.0
    negative = (sliding_window_view(x, window) < 0).any(axis=1)
    fits = pf.fit_samples(x, window=window, errors="mask", max_phases=2**31 - 1)
    assert ((fits.status == pf.Status.NOT_POSITIVE) == negative).all()


@pytest.mark.parametrize("scale", [1e-100, 2.0**-201, 2.0**199, 1e100])
def test_windows_in_units_that_sums_of_powers_cannot_hold(scale):
    fits = pf.fit_samples(X * scale, window=10)
    expected = [sliding_window_view((X * scale) ** k, 10).mean(axis=1) for k in (1, 2, 3)]
    np.testing.assert_allclose(fits.moments(), expected, rtol=1e-13)


@EITHER_KIND
@WEIGHTED_OR_NOT
def test_by_label(weights, mass_at_zero):
    by = np.array(["web", "db", "007"] * 20)
    result = pf.fit_samples(X, by=by, weights=weights, mass_at_zero=mass_at_zero)
    labels, fits = pickle.loads(pickle.dumps(result))
    assert labels.tolist() == ["007", "db", "web"]
    for row, label in enumerate(labels):
        assert_fits(fits[row], X[by == label], pick(weights, by == label))
    assert result.to_pandas().loc["db", "p"] == fits.p[1]


FAULTY = {
    "negative": ([1, -2, 3], None, "NOT_POSITIVE", r"observation -2\.0 is negative"),
    "nan": ([1, np.nan, 3], None, "NOT_FINITE", "x has a missing value"),
    "weightless": ([1, 2, 3], [0, 0, 0], "NOT_FINITE", "is empty, has no weight"),
    "constant": ([0.1, 0.1, 0.1], None, "DEGENERATE", r"all its values are 0\.1.*nearest"),
    "zeros": ([0, 0, 0], None, "NOT_POSITIVE", "all its values are zero"),
    "zero or one value": ([0, 0, 0.3], None, "DEGENERATE", "infinitely many"),
}


@EITHER_KIND
@pytest.mark.parametrize(("x", "weights", "status", "words"), FAULTY.values(), ids=FAULTY)
def test_a_faulty_sample_gets_an_error_or_a_status(x, weights, status, words, mass_at_zero):
    table, shares = np.array([[1, 2, 9], x]), np.array([[1, 1, 1], weights or [1, 1, 1]])
    many = [{"axis": 1}, {"by": [["good"] * 3, ["odd"] * 3]}, {"axis": 1, "window": 3}]
    for data, options in [(x, {"weights": weights}), *((table, m) for m in many)]:
        with pytest.raises(pf.MomentError, match=words) as caught:
            pf.fit_samples(data, **{"weights": shares, **options}, mass_at_zero=mass_at_zero)
        assert caught.value.status is pf.Status[status]
    for options in many:
        fits = pf.fit_samples(
            table, weights=shares, errors="mask", mass_at_zero=mass_at_zero, **options
        )
        fits = fits.fits if "by" in options else fits
        assert fits.status.ravel().tolist() == [pf.Status.OK, pf.Status[status]]


@pytest.mark.parametrize("share", [0.02, 0.3, 0.98])
@pytest.mark.parametrize("size", [5, 100, 1000])
def test_zeros_and_one_other_value_are_degenerate_whatever_the_rounding(share, size):
    x = 1.7 * (np.random.default_rng(4).random(20_000) < share)
    for rows, fits in (
        (sliding_window_view(x, size), pf.fit_samples(x, window=size, errors="mask")),
        (x.reshape(-1, size), pf.fit_samples(x.reshape(-1, size), axis=1, errors="mask")),
    ):
        expected = np.where(rows.any(axis=1), pf.Status.DEGENERATE, pf.Status.NOT_POSITIVE)
        np.testing.assert_array_equal(fits.status, expected)


def test_errors_name_the_observation_or_the_group():
    with pytest.raises(pf.MomentError, match=r"row \(1, 0\): x has a missing value"):
        pf.fit_samples(np.ma.masked_equal([[1, 2], [7, 3], [4, 9]], 7), axis=0)
    with pytest.raises(pf.MomentError, match=r"group 'b': .*all its values are 5") as caught:
        pf.fit_samples([5, 1, 2, 9], by=list("baaa"))
    assert caught.value.index == (1,)


@pytest.mark.parametrize("options", [{}, {"axis": 0}, {"window": 4}])
def test_an_error_quotes_the_statistics_of_the_sample(options):
    """Those of 0, 0, 0 and 4 are 1, 3 and 2 / sqrt(3)."""
    words = r"mean=101\.0, variance=(3\.0|2\.9{12})\d*, skewness=1\.1547005383.*m2 = 1\.000294"
    with pytest.raises(pf.MomentError, match=words):
        pf.fit_samples([100, 100, 100, 104], max_phases=5, **options)


def test_no_data():
    with pytest.raises(pf.MomentError, match="it is empty"):
        pf.fit_samples([])
    assert len(pf.fit_samples([], by=[]).fits) == 0
    assert len(pf.fit_samples(np.empty((0, 5)), axis=1)) == 0
    assert not pf.fit_samples(np.empty((2, 0)), axis=1, errors="mask").ok.any()


@EITHER_KIND
def test_nearest_turns_a_constant_into_an_erlang(mass_at_zero):
    options = {"errors": "nearest", "max_phases": 20, "mass_at_zero": mass_at_zero}
    for law in (pf.fit_samples([4, 4], **options), pf.fit_samples([4], by=[0], **options).fits[0]):
        assert (law.n, law.status) == (20, pf.Status.ADJUSTED)
        assert (law.mean(), law.var()) == pytest.approx((4, 16 / 20))
    with pytest.raises(pf.MomentError, match="is negative"):
        pf.fit_samples([4, -4], **options)
    statuses = pf.fit_samples([4, 4, -4], window=2, **options).status
    assert statuses.tolist() == [pf.Status.ADJUSTED, pf.Status.NOT_POSITIVE]


def test_fitting_keywords_are_passed_on():
    fits = pf.fit_samples(X, window=30, method="stable", dtype=np.float32)
    assert fits.p.dtype == np.float32
    assert fits.p[0] == pytest.approx(pf.fit_samples(X[:30], method="stable").p, rel=1e-5)
    assert np.shares_memory(pf.fit_samples(X, window=30, dtype=np.float32, out=fits).p, fits.p)
    with pytest.raises(pf.MomentError, match="max_phases"):
        pf.fit_samples(100 + X, max_phases=5)


@pytest.mark.parametrize(
    ("x", "options", "error", "words"),
    [
        (X, {"window": 61}, ValueError, "only 60 values"),
        (X, {"window": 0}, ValueError, "window must be at least 1"),
        (X, {"window": 2.5}, TypeError, "window must be a whole number"),
        (X, {"axis": 1}, ValueError, "axis must be between -1 and 0"),
        (X.reshape(6, 10), {"window": 3}, ValueError, "give the axis"),
        (3.0, {"axis": 0}, ValueError, "need an array"),
        (X, {"by": np.zeros(60, int), "window": 3}, ValueError, "cannot be combined"),
        (X, {"weights": [1, 2]}, ValueError, "weights must have the shape"),
        (X, {"mass_at_zero": "no"}, TypeError, "True or False"),
        (pd.Series(X), {"by": pd.Series(range(60))[::-1]}, ValueError, "different indexes"),
        (pd.Series(X), {"weights": pd.Series(X)[::-1], "window": 5}, ValueError, "indexes"),
        (["1", "2"], {}, TypeError, "not text"),
    ],
)
def test_bad_arguments(x, options, error, words):
    with pytest.raises(error, match=words):
        pf.fit_samples(x, **options)


@pytest.mark.parametrize("window", [None, 3])
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"form": "raw"}, "unexpected keyword argument 'form'"),
        ({"method": "stable", "mass_at_zero": False}, "one method"),
    ],
)
def test_keywords_that_do_not_apply_are_explained(options, words, window):
    with pytest.raises((TypeError, ValueError), match=words):
        pf.fit_samples([1, 2, 9, 4], window=window, **options)
