"""The most likely acyclic law, by default among those with the data's three moments."""

from __future__ import annotations

from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.threads import thread_count
from phasefit._common.types import CensoredData, Durations, LawLike, NanPolicy, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Coxian
from phasefit._fitting import fit_distribution
from phasefit._scipy_laws import is_law, tail_index
from phasefit._shape.laws import read_source, records_of
from phasefit._shape.matching import MAX_PHASES, offering_free_fit, read_match, read_orders
from phasefit._shape.records import read_records
from phasefit._shape.sample import Sample


@tolerates_underflow
def fit_shape(
    x: Durations | CensoredData | LawLike,
    *,
    phases: Whole | None = None,
    max_phases: Whole = MAX_PHASES,
    match_moments: bool | ArrayLike | None = None,
    weights: ArrayLike | None = None,
    censored: ArrayLike | None = None,
    upper: Durations | None = None,
    nan_policy: NanPolicy = "raise",
    threads: Whole | None = None,
) -> Coxian:
    """The most likely Coxian law, by default among those with the first three moments of `x`.

    Args:
        x: Observed durations, as for `fit_samples`. Exact zeros become mass at zero, and the rest
            is fitted by itself. Or a `scipy.stats.CensoredData`. Or, in place of data, a law that
            `fit_distribution` takes, but not an object that only has moments.
        phases: The order, from 1 to 100. By default it is the least that the data justify.
        max_phases: The most that may be chosen, up to 100. It does not limit `phases`.
        match_moments: True keeps three moments to 1e-12, and False frees them. By default they are
            kept if `x` has them: censored data, intervals and laws with an infinite third moment do
            not. Or three raw moments, to keep in place of those of `x`.
        weights: How many times each observation counts.
        censored: True where the duration had not ended, and so is longer than `x`.
        upper: Makes each observation the interval `(x, upper]`. It is exact where the two are
            equal, and censored where `upper` is infinite.
        nan_policy: "omit" leaves out an observation if any of its entries is missing.
        threads: As for `fit_many`. The fit does not depend on it.

    Returns:
        The best law that a seeded search finds, with its phases from the fastest to the slowest. If
        it keeps the moments, it is at least as likely as the `fit_aph` of them.

    Raises:
        MomentError: If the moments need more phases than allowed, an observation or a weight is
            missing, infinite or negative, no duration above zero has ended, or every interval
            starts at zero. The moments need the order that `fit_aph` has for the values above
            zero, and the message names it.
        TypeError: If an argument is not of its kind, or a law comes with `weights`, `censored` or
            `upper`.

    Notes:
        The data are read once. Each octave of time has 8 cells, which keep five power sums each,
        and on a cell the logarithms of the density and the tail count as quartics. The
        log-likelihood is then a weighted sum over 32 nodes to the octave, whatever the sample's
        size. The smallest ten-thousandth of the values counts as its geometric mean. An interval
        narrower than 1/128 of its start counts as its midpoint, and close intervals are merged
        until at most 2,048 are left. The moments are summed apart from all this.

        The local search is BFGS over all acyclic laws of one order. Where moments are kept,
        Newton's method returns every step to them. Each order starts from the best law of the last
        with a phase added, and from seeded random laws. At the final order, phases are moved one at
        a time. Ctrl-C stops the search. Another version of phasefit, or of the system's mathematics
        library, may end it at another law that is about as likely.

        An order's score is the mean log-likelihood less `d * log(N) / (2 * N)`, where `d` counts
        the entry probabilities and distinct rates in use. `N` is the total weight above zero, or
        the number of such entries if that is greater. In the score, `N` and the mean count only
        those that are not censored. The least order within 0.001 of the best score wins, and the
        search ends five orders past it. For exact data it also ends at one phase for each
        observation, unless their variance or the moments that are kept need more.

        The rates have two limits, which widen where the moments need it:

        - `k` observations below `t` allow the rate `4 * k / t`, with `k` counted up to the largest
          order allowed. Fewer than three allow nothing, nor does less than 1/4,000 of the sample.
          So a stray tiny value adds no phase, though a spare phase may settle at the limit.
        - A phase lasts at most about 20 times the longest observation, or the mean of an
          exponential fit if that is greater.

    Examples:
        >>> x = np.random.default_rng(0).lognormal(size=1000)
        >>> law = pf.fit_shape(x, phases=4)
        >>> law.n, np.allclose(law.moments(), [np.mean(x**j) for j in (1, 2, 3)], rtol=1e-12)
        (4, True)

        With one phase, the mean is the total time over the number of durations that ended.

        >>> round(pf.fit_shape([1, 2, 5], censored=[False, False, True], phases=1).mean(), 2)
        4.0
    """
    orders, match = read_orders(phases, max_phases), read_match(match_moments)
    threads = thread_count(threads)
    sample = Sample()
    if is_law(x):
        law = read_source(x, weights, censored, upper)
        sample.add(records_of(law))
        if match is None:
            match = tail_index(law) > 3
        if match is True:  # the law's own, since its points leave out the far tail
            with offering_free_fit():
                match = np.array(fit_distribution(cast("LawLike", x)).moments())
    else:
        sample.add(read_records(x, weights, censored, upper, nan_policy))
    return sample.fit(orders, match, threads).law
