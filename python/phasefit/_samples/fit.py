"""Fit observations: all of them, along an axis, by label or in sliding windows."""

from __future__ import annotations

from numpy.typing import ArrayLike, DTypeLike

from phasefit._common.errors import InputError
from phasefit._common.types import By, Durations, NanPolicy, Whole
from phasefit._fitting import MAX_PHASES, AnyBatch, AnyFit, Errors, Family, Fitter, Method
from phasefit._samples.accumulator import MomentAccumulator
from phasefit._samples.grouped import GroupedAccumulator, GroupedFits
from phasefit._samples.lines import fit_lines


def fit_samples(
    x: Durations,
    *,
    weights: ArrayLike | None = None,
    axis: Whole | None = None,
    by: By | None = None,
    window: Whole | None = None,
    family: Family | None = None,
    mass_at_zero: bool = True,
    threads: Whole | None = None,
    method: Method = "improved",
    rtol: float | None = None,
    max_phases: Whole = MAX_PHASES,
    errors: Errors = "raise",
    dtype: DTypeLike | None = None,
    out: AnyBatch | None = None,
    nan_policy: NanPolicy = "raise",
) -> AnyFit | AnyBatch | GroupedFits[AnyBatch]:
    """Fit the first three moments of observations: all together, by line, window or label.

    The moments are those of the data itself, without correction for bias. Censored times are taken
    at face value; `fit_shape` can be told of them.

    Args:
        x: Observed durations. Time spans of NumPy, pandas, Polars, Arrow and the standard library
            are read in seconds. By default all of `x` is one sample.
        weights: How many times each value counts: one number, an array of the shape of `x`, or an
            entry for each place along `axis`. A weight of zero leaves the value out, even a NaN.
        axis: Makes each line of `x` along this axis a sample.
        by: A label for each value, which makes each group a sample. Labels are numbers, text,
            times, periods, bins or any other kind that can be sorted. A list of such columns, or a
            data frame, gives tuples. Categorical columns are the quickest, and their unused
            categories make no group. It does not combine with `axis` or `window`.
        window: Makes each run of this many values a sample, along `axis` if `x` has several.
        family: "ec", "aph" or "erlangs", for the fit of `fit`, `fit_aph` or `fit_erlangs`.
        mass_at_zero: Without `family`, True chooses "ec" and False "aph". False contradicts "ec".
        threads: As for `fit_many`. The result does not depend on it. Groups are summed on one.
        method: As for `fit`, and for "ec" only.
        rtol, max_phases: As for `fit`.
        errors: As for `fit` with one sample, and as for `fit_many` with many. A masked sample does
            not harm the others.
        dtype, out: As for `fit_many`, and for many samples only. `dtype` is float64 by default,
            whatever `x` holds. The sums are always in float64.
        nan_policy: "omit" leaves out an entry whose value, weight or label is missing. A window
            then keeps its place and holds fewer.

    Returns:
        A law, for one sample. With `axis`, a batch in the shape of `x` less that axis. With
        `window`, a batch whose row `i` fits `x[i : i + window]`. With `by`, a `GroupedFits`.

    Raises:
        MomentError: If an entry is missing, infinite or negative, with its place in `x` as `index`.
            Or if a sample has no fit, with its row as `index` and any group in the message. A
            missing label raises whatever `errors` is.
        ValueError: If a keyword is out of range, or the arguments do not fit together. `x`,
            `weights` and `by` are paired by position, so pandas and xarray objects among them
            must have the same labels.
        TypeError: If `x` holds neither real numbers nor time spans, or one sample is given `dtype`
            or `out`.

    Warns:
        UserWarning: If the columns of a data frame are pooled into one sample.

    Notes:
        A sample without a fit has one of these statuses. `errors="nearest"` adjusts those that are
        `DEGENERATE` or have `TOO_MANY_PHASES`.

        - `NOT_FINITE`, if it is empty, has no weight, or holds a missing or infinite value or
          weight.
        - `NOT_POSITIVE`, if it holds a negative value or weight, or only zeros.
        - `DEGENERATE`, if it is constant, as one observation is, or holds only zeros and one other
          value. Rounding may give the latter the next status.
        - `TOO_MANY_PHASES`, if it is nearly one of those two.
        - `OUT_OF_RANGE`, if `dtype` cannot hold its variance. The standard deviation may lie
          between about 1e-153 and 1e154, or for float32 between 2e-19 and 1e19.

        Powers are taken about a nearby mean, and no value is ever taken out of a sum. So the error
        of the skewness grows only as the mean over the standard deviation, and a huge or bad value
        touches only the windows that hold it.

        A window costs about the same at any width. Windows are quickest over one unweighted line in
        which all have a fit, without `dtype` or `out`. Input that is not contiguous float64 is
        copied once. To bound the memory, feed a `MomentAccumulator` in pieces.

    Examples:
        >>> x = [1, 2, 1, 9, 3, 1, 20, 2]
        >>> round(pf.fit_samples(x).mean(), 9)
        4.875
        >>> pf.fit_samples(x, window=4).mean()
        array([3.25, 3.75, 3.5 , 8.25, 6.5 ])
        >>> labels, fits = pf.fit_samples(x, by=["web"] * 4 + ["db"] * 4)
        >>> labels.tolist(), fits.mean()
        (['db', 'web'], array([6.5 , 3.25]))
    """
    fitter = Fitter(family, mass_at_zero, method, rtol, max_phases, errors, dtype, threads, out)
    if by is not None:
        if axis is not None or window is not None:
            raise InputError("by cannot be combined with axis or window", "fit each group in turn")
        groups, bad_entries = GroupedAccumulator(), fitter.observation_errors
        groups.add(x, by=by, weights=weights, errors=bad_entries, nan_policy=nan_policy)
        return groups._fit(fitter)
    if axis is None and window is None:
        sample = MomentAccumulator().add(x, weights=weights, threads=threads, nan_policy=nan_policy)
        return sample._fit(fitter)
    return fit_lines(fitter, x, weights, axis, window, nan_policy)
