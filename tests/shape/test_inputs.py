"""The forms that observations take, and the errors for those that cannot be used."""

import datetime

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import phasefit as pf

X = [1.0, 2.0, 0.5, 9.0]
FLAGS = [False, True, False, False]
QUICK = {"phases": 2, "match_moments": False}


@pytest.mark.parametrize(
    "x",
    [
        [datetime.timedelta(seconds=value) for value in X],
        pd.to_timedelta(pd.Series(X), unit="s"),
        np.array([1000, 2000, 500, 9000], "m8[ms]"),
        np.repeat(np.float32(X), 2)[::2],
        np.reshape(X, (2, 2)),
    ],
)
def test_durations_and_arrays_of_any_kind(x):
    assert pf.fit_shape(x, upper=x, **QUICK) == pf.fit_shape(X, **QUICK)


@pytest.mark.parametrize("flags", [[0, 1, 0, 0], pd.Series(FLAGS, dtype="boolean")])
def test_masks_of_any_kind(flags):
    assert pf.fit_shape(X, censored=flags, **QUICK) == pf.fit_shape(X, censored=FLAGS, **QUICK)


@pytest.mark.parametrize("name", ["x", "weights", "censored", "upper"])
def test_missing_entries_are_refused_or_left_out(name):
    whole = {"x": X, "weights": [1, 2, 3, 4], "censored": FLAGS, "upper": [1, 2, 0.7, 9]}
    holed = {key: [values[0], *values] for key, values in whole.items()}
    holed[name][0] = None
    with pytest.raises(pf.MomentError, match=r"row 0: .* missing"):
        pf.fit_shape(**holed)
    law = pf.fit_shape(**whole, **QUICK)
    assert pf.fit_shape(**holed, **QUICK, nan_policy="omit") == law
    omitted = pf.goodness(law, **holed, nan_policy="omit")
    assert str(omitted) == str(pf.goodness(law, **whole))


@pytest.mark.parametrize(
    ("x", "options", "error", "words"),
    [
        ([], {}, pf.MomentError, "empty"),
        (X, {"weights": 0}, pf.MomentError, "no weight"),
        (X, {"weights": 1e301}, pf.MomentError, "rescale the weights"),
        ([0, 0], {}, pf.MomentError, "all its values are zero"),
        ([0, 1], {}, pf.MomentError, "without the zeros: .* constant"),
        ([1, -1], {}, pf.MomentError, "row 1: .* negative"),
        ([1, np.inf], {}, pf.MomentError, "row 1: .* not finite"),
        ([1e-320, 2e-320], QUICK, ValueError, "rescale"),
        ([1, 1.7e308], QUICK, ValueError, "rescale"),
        (X, {"censored": [True] * 4}, pf.MomentError, "every duration above zero is censored"),
        (X, {"censored": [1, 3, 0, 0]}, ValueError, r"a mask.*censored\[1\] is 3"),
        (X, {"censored": [True]}, ValueError, "shape of x"),
        (X, {"censored": list("abcd")}, TypeError, "not text"),
        (X, {"upper": [1, 1, 1, 9]}, ValueError, r"at least x.*upper\[1\]"),
        (pd.Series(X), {"censored": pd.Series(FLAGS)[::-1]}, ValueError, "different indexes"),
        (X, {"phases": 0}, ValueError, "phases must be between 1 and 100"),
        (X, {"max_phases": 101}, ValueError, "max_phases must be between 1 and 100"),
        (X, {"match_moments": "no"}, TypeError, "True, False or three raw moments"),
        (X, {"match_moments": (1, 0.5, 1)}, pf.MomentError, "no nonnegative law"),
        (X, {"nan_policy": "drop"}, ValueError, "nan_policy"),
        (stats.norm(), {}, ValueError, "below zero"),
        (stats.expon(), {"weights": [1]}, TypeError, "x is a law"),
    ],
)
def test_bad_input(x, options, error, words):
    with pytest.raises(error, match=words):
        pf.fit_shape(x, **options)
