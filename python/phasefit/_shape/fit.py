"""The most likely acyclic law, by default among those with the data's three moments."""

from __future__ import annotations

from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.threads import thread_count
from phasefit._common.types import Durations, LawLike, NanPolicy, Whole
from phasefit._common.underflow import tolerates_underflow
from phasefit._distributions import Coxian
from phasefit._fitting import fit_distribution
from phasefit._scipy_laws import is_law, tail_index
from phasefit._shape.laws import read_source, records_of
from phasefit._shape.matching import offering_free_fit, read_match
from phasefit._shape.orders import MAX_PHASES, read_orders
from phasefit._shape.records import read_records
from phasefit._shape.sample import Sample


@tolerates_underflow
def fit_shape(
    x: Durations | LawLike,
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
        x: Observed durations, as numbers or as any library's durations, which are read in seconds.
            Exact zeros become mass at zero. Or a SciPy or phasefit law, in place of data.
        phases: The order, up to 100. By default it is the least that the data justify.
        max_phases: The most that may be chosen, up to 100. It does not limit `phases`.
        match_moments: True keeps three moments to 1e-12, and False frees them. By default they are
            kept if `x` has them: censored data, intervals and laws with an infinite third moment do
            not. Or three raw moments, to keep in place of those of `x`.
        weights: How many times each observation counts.
        censored: True where the duration had not ended, and so is longer than `x`.
        upper: Makes each observation the interval (x, upper]. It is exact where the two are equal,
            and censored where `upper` is infinite.
        nan_policy: "omit" leaves out observations with a missing entry.
        threads: By default, the cores that this process may use. The fit does not depend on it.

    Returns:
        The best law that a seeded search finds, with its phases from the fastest to the slowest.
        If it keeps the moments, it is at least as likely as the `fit_aph` of them.

    Raises:
        MomentError: If the moments need more phases than allowed, an observation or a weight is
            missing, infinite or negative, or no duration above zero has ended.
        ValueError: If an option is out of range, or the arguments do not fit together.
        TypeError: If an argument is not of its kind.

    >>> x = np.random.default_rng(0).lognormal(size=1000)
    >>> law = pf.fit_shape(x, phases=4)
    >>> law.n, np.allclose(law.moments(), [np.mean(x**j) for j in (1, 2, 3)], rtol=1e-12)
    (4, True)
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
