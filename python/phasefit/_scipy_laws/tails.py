"""Which moments of a law are finite.

SciPy cannot be asked. For an infinite moment it returns, depending on the family, infinity, NaN, a
formula's value outside its domain (often negative), or whatever a quadrature stopped at.
"""

from collections.abc import Callable

import numpy as np

from phasefit._common.errors import InputError
from phasefit._distributions import Distribution
from phasefit._scipy_laws.density import FarTail, has_density, landmarks
from phasefit._scipy_laws.reading import StandardizedLaw

# The tail index of each SciPy family that can have a power tail, from its shape parameters.
POWER_TAILS: dict[str, Callable[..., float]] = {
    "alpha": lambda a: 1,
    "betanbinom": lambda n, a, b: a,
    "betaprime": lambda a, b: b,
    "burr": lambda c, d: c,
    "burr12": lambda c, d: c * d,
    "dpareto_lognorm": lambda u, s, a, b: a,
    "f": lambda dfn, dfd: dfd / 2,
    "fisk": lambda c: c,
    "foldcauchy": lambda c: 1,
    "genextreme": lambda c: -1 / c if c < 0 else np.inf,
    "gengamma": lambda a, c: -a * c if c < 0 else np.inf,
    "genpareto": lambda c: 1 / c if c > 0 else np.inf,
    "halfcauchy": lambda: 1,
    "invgamma": lambda a: a,
    "invweibull": lambda c: c,
    "kappa3": lambda a: a,
    "kappa4": lambda h, k: -1 / k if k < 0 else np.inf,
    "levy": lambda: 0.5,
    "loglaplace": lambda c: c,
    "lomax": lambda c: c,
    "mielke": lambda k, s: s,
    "ncf": lambda dfn, dfd, nc: dfd / 2,
    "pareto": lambda b: b,
    "rel_breitwigner": lambda rho: 3,
    "studentized_range": lambda k, df: df,
    "yulesimon": lambda alpha: alpha,
    "zipf": lambda a: a - 1,
}

# The unbounded families whose moments are all finite.
LIGHT_TAILS = frozenset(
    """chi chi2 erlang expon exponpow exponweib fatiguelife foldnorm gamma genexpon geninvgauss geom
    gibrat gompertz halfgennorm halflogistic halfnorm invgauss kstwobign lognorm logser maxwell
    nakagami nbinom ncx2 planck poisson powerlognorm rayleigh recipinvgauss rice truncexpon
    truncnorm truncweibull_min wald weibull_min""".split()  # noqa: SIM905
)


def tail_index(law: StandardizedLaw) -> float:
    """The number such that the moments of lower order are finite and the others are not."""
    if law.high < np.inf or law.family in LIGHT_TAILS or isinstance(law.standard, Distribution):
        return np.inf
    if law.family in POWER_TAILS:
        # Rounded, so that shapes such as 1/3 land on the border that they stand for.
        return round(float(POWER_TAILS[law.family](*law.shapes)), 14)
    if law.components:
        return min(tail_index(part) for _, part in law.components)
    return measured_tail_index(law)


def measured_tail_index(law: StandardizedLaw) -> float:
    """The tail index, from the slope of the log density just before it underflows."""
    if not has_density(law):
        raise InputError(
            f"{law.name} defines no density, and a differentiated cdf is noise in the tail, so "
            "its moments cannot be shown to be finite",
            "give it a _pdf or a _logpdf",
        )
    tail = FarTail(law, landmarks(law).max())
    if tail.ends_for_good:
        return np.inf
    stretches = tail.stretches()
    steady = stretches[np.ptp(stretches, axis=1) < 1e-6]
    # A density that gives out long before it would underflow has cancelled to noise on the way.
    noisy = tail.logs[-1] > -600 and tail.end < 1e299
    return round(float((steady if noisy and len(steady) else stretches)[-1, -1]), 9)


def infinite_moment(law: StandardizedLaw, index: float) -> str:
    """The cause of a refusal: the first moment that a tail of this index makes infinite."""
    moment = "mean" if index <= 1 else "variance" if index <= 2 else "third moment"
    return f"{law.name} has an infinite {moment}, because its tail falls like x**-{index:.12g}"
