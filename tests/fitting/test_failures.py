import pickle

import numpy as np
import pytest

import phasefit as pf
from phasefit import Status
from tests.fitting.support import FAMILIES, fit, fit_many, same_bits

CASES = [
    ((np.nan, 2, 6), {}, Status.NOT_FINITE, "NaN"),
    ((1, 2, np.inf), {}, Status.NOT_FINITE, "fit_two_moments"),
    ((-1, 2, np.inf), {}, Status.NOT_FINITE, "infinite"),
    ((1, 2, 10**400), {}, Status.NOT_FINITE, "infinite"),
    ((0, 0, 0), {}, Status.NOT_POSITIVE, "positive"),
    ((-1, 2, -6), {}, Status.NOT_POSITIVE, "positive"),
    ((1, -2, 3), {"form": "normalized"}, Status.NOT_POSITIVE, "m2=-2"),
    ((-1, 1, 2), {"form": "stats"}, Status.NOT_POSITIVE, "mean=-1"),
    ((1, 2, 3), {}, Status.IMPOSSIBLE, "m3 >= m2 >= 1; here m2 = 2 and m3 = 1.5"),
    ((1, 0.5, 3), {}, Status.IMPOSSIBLE, "nearest"),
    ((1, 1, 2), {}, Status.IMPOSSIBLE, "no nonnegative law"),
    ((1, -1, 2), {"form": "stats"}, Status.IMPOSSIBLE, "variance=-1"),
    ((1, -5, 2), {"form": "stats"}, Status.IMPOSSIBLE, "variance=-5"),
    ((1, 1, -1), {"form": "stats"}, Status.IMPOSSIBLE, "skewness=-1"),
    ((1, 1, 1), {}, Status.DEGENERATE, "constant"),
    ((0.1, 0.1**2, 0.1**3), {}, Status.DEGENERATE, "constant"),
    ((1, 2, 4), {}, Status.DEGENERATE, "mixed with zero"),
    ((1, 0, 0), {"form": "stats"}, Status.DEGENERATE, "constant"),
    ((1, 1.01, 1.04), {"max_phases": 50}, Status.TOO_MANY_PHASES, "(50)"),
    ((1, 1e-20, 0), {"form": "stats"}, Status.TOO_MANY_PHASES, "(1048576)"),
    ((1e200, 1e-200, 0), {"form": "stats"}, Status.TOO_MANY_PHASES, "max_phases"),
    ((1, 3, 1e200), {}, Status.OUT_OF_RANGE, "overflows"),
    ((1e-100, 1e-90, 1e300), {}, Status.OUT_OF_RANGE, "overflows"),
    ((1e-105, 2e-210, 6e-315), {}, Status.OUT_OF_RANGE, "underflows"),
]


@pytest.mark.parametrize("kind", FAMILIES)
@pytest.mark.parametrize(("triple", "options", "status", "words"), CASES)
def test_a_refusal_names_its_cause(triple, options, status, words, kind):
    with pytest.raises(pf.MomentError) as caught:
        fit(kind, *triple, **options)
    assert caught.value.status is status
    assert words in str(caught.value)
    masked = fit_many(kind, *([value] for value in triple), errors="mask", **options)
    assert (masked.status[0], masked.n[0]) == (status, 0)


def test_max_phases_is_inclusive_and_comes_before_undefined():
    assert pf.fit(1, 4 / 3, 2, max_phases=7).n == 7
    for method, most, status in [
        ("improved", 6, "TOO_MANY"),
        ("simple", 6, "TOO_MANY"),
        ("simple", 9, "UNDEFINED"),
    ]:
        with pytest.raises(pf.MomentError, match=status):
            pf.fit(1, 4 / 3, 2, max_phases=most, method=method)


@pytest.mark.parametrize(
    ("triple", "form"),
    [
        ((1e13, 3e26, 2e40), "raw"),
        ((1e-14, 3e-28, 2e-41), "raw"),
        ((1e-20, 3e-40, 2e-59), "raw"),
        ((1e60, 3, 7), "normalized"),
        ((1, 1.00002, 1e9), "normalized"),
        ((1, 1, 1e50), "stats"),
        ((1e-30, 1e-60, 2), "stats"),
    ],
)
def test_what_float32_cannot_hold_is_out_of_range(triple, form):
    assert pf.fit_many(*triple, form=form).ok
    assert (
        pf.fit_many(*triple, form=form, dtype="float32", errors="mask").status
        == Status.OUT_OF_RANGE
    )


@pytest.mark.parametrize(
    "mean", [np.ones(2_000_003), np.ones(2_000_003, np.int8)], ids=["direct", "converted"]
)
def test_one_bad_row_among_millions(mean):
    mu2, mu3 = np.full(len(mean), 3.0), np.full(len(mean), 20.0)
    mu3[[1_234_567, 1_999_999]] = 4
    with pytest.raises(pf.MomentError, match=r"^row 1234567: .*mu3=4\.0.*mask") as caught:
        pf.fit_many(mean, mu2, mu3)
    assert caught.value.index == (1_234_567,)

    batch = pf.fit_many(mean, mu2, mu3, errors="mask")
    assert np.flatnonzero(~batch.ok).tolist() == [1_234_567, 1_999_999]
    assert (batch.p_x[batch.ok] == pf.fit(1, 3, 20).p_x).all()
    with pytest.raises(pf.MomentError, match=r"^row 1999999: .*mu3=4\.0"):
        batch[-4]


def test_rows_are_named_in_the_inputs_shape():
    with pytest.raises(
        pf.MomentError, match=r"^row \(1, 0\): cannot fit mu1=1.0, mu2=3.0, mu3=4.0"
    ):
        pf.fit_many(1, [3, 1.5], [[20], [4]])


def test_a_failed_row_raises_even_when_its_input_is_forgotten():
    batch = pf.fit_many(1, 2, np.full(500, 3), errors="mask")
    for part, row in [(batch, 499), (batch[10:], 0)]:
        with pytest.raises(pf.MomentError, match=f"^row {row}: IMPOSSIBLE: no nonnegative law"):
            part[row]


def test_errors_and_batches_survive_pickling():
    batch = pf.fit_aph_many(1, 2, [3, 7], errors="mask")
    assert same_bits(pickle.loads(pickle.dumps(batch)), batch)
    with pytest.raises(pf.MomentError) as caught:
        batch[0]
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.status, copy.index) == (str(caught.value), Status.IMPOSSIBLE, (0,))


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"method": "best"}, ValueError, "'improved', 'simple'"),
        ({"method": ["stable"]}, ValueError, "'improved', 'simple'"),
        ({"form": "central"}, ValueError, "'raw', 'normalized'"),
        ({"errors": "ignore"}, ValueError, "'raise', 'mask'"),
        ({"rtol": -1}, ValueError, "rtol"),
        ({"rtol": np.nan}, ValueError, "rtol"),
        ({"rtol": 0.5}, ValueError, "between 0 and 0.01"),
        ({"max_phases": 0}, ValueError, "max_phases"),
        ({"max_phases": 2**31}, ValueError, "max_phases"),
        ({"max_phases": 2.5}, TypeError, "whole number"),
        ({"threads": 0}, ValueError, "threads"),
        ({"dtype": np.float16}, ValueError, "float32 or float64"),
    ],
)
def test_bad_keywords(options, error, words):
    with pytest.raises(error, match=words):
        pf.fit_many([1], 3, 20, **options)


def test_one_fit_refuses_arrays_and_masking():
    with pytest.raises(TypeError, match="fit_many"):
        pf.fit([1, 1], 3, 20)
    with pytest.raises(ValueError, match="'raise', 'nearest'"):
        pf.fit(1, 3, 20, errors="mask")
