"""The second stage of the fit: from a and the excess to the Coxian's two rates and p_x.

For a < 1 the coordinates are z, where a = 2z^2/(1 + 2z^2), and the mean t that the second phase
adds. Then v and sqrt(v) are rational in z, every real h is (v/t - t)/2 for one t > 0, and the
radius is (v/t + t)/2. The excess is worked out backward from h.
"""

import itertools
from functools import partial

from flint import fmpq

from tests.oracle import moments
from tests.proof.algebra import Ratio
from tests.proof.plans import planned_moments

MOST_SHARE = fmpq(19, 25)  # of t in a, or else the excess would be negative
CROSSING = 1 / (2 * MOST_SHARE)  # the z from which h can be negative
# The first strip is the only one that can underflow. At the last z, 1 - a is below any rounding.
EDGES = fmpq(0), fmpq(1, 32), CROSSING, fmpq(3, 4), fmpq(2**27)


def a_of(z):
    return 2 * z * z / (1 + 2 * z * z)


def start(path, a, n=3):
    """n and the border matter to the Coxian only if it is the single phase of an exponential."""
    path["a"], path["n"], path["lambda_y"] = a, Ratio(n), path.between(0)
    path.decide(border=True)
    # a is at least eps, or else it is k, which is at least the reciprocal of a finite number.
    path.normal += [path["lambda_y"], 4 * a]


def work_back_from_t(path, a, t):
    start(path, a)
    v = a * (1 - a) / 2
    path.root = (v / t + t) / 2
    path.solve("h", (v / t - t) / 2, "excess")


def under_one(path, strip, is_h_negative):
    z, share = path.between(*strip), path.between(0, 1)
    most_t, root_of_v = MOST_SHARE * a_of(z), z / (1 + 2 * z * z)
    if is_h_negative:
        t = root_of_v + share * (most_t - root_of_v)
    else:
        t = share * (most_t if strip[1] <= CROSSING else root_of_v)
    work_back_from_t(path, a_of(z), t)


def over_one(path):
    start(path, path.between(1 + fmpq(1, 2**52), 2))
    path["excess"] = Ratio(0)


def at_two(path, n=3):
    start(path, Ratio(2), n)
    path["excess"] = Ratio(0)


def name_of(strip, is_h_negative):
    low, high = (float(a_of(z)) for z in strip)
    return f"a in {low:.3g}..{high:.3g}, h {'<' if is_h_negative else '>'} 0"


CASES = {
    **{
        name_of(strip, is_h_negative): partial(under_one, strip=strip, is_h_negative=is_h_negative)
        for strip in itertools.pairwise(EDGES)
        for is_h_negative in (False, True)
        if strip[0] >= CROSSING or not is_h_negative
    },
    "a in 1..2": over_one,
    "a = 2": at_two,
}


def needs_negative_excess(path):
    a = a_of(path.between(0, EDGES[-1]))
    work_back_from_t(path, a, a * path.between(MOST_SHARE))
    return path.is_positive(-path["g"])


def is_one_exact_phase(path):
    at_two(path, n=1)
    return path["p_x"].number() == 0 and (path["lambda_x1"] / path["lambda_y"]).number() == 1


LEMMAS = {
    "the second phase adds at most 76% of the mean": needs_negative_excess,
    "an exponential is one phase of the planned rate": is_one_exact_phase,
}


def error(path):
    """A bound on the error of the Coxian's moments, against the planned ones."""
    fast, slow, p_x = simplified(path, [path[name] for name in ("lambda_x1", "lambda_x2", "p_x")])
    found = moments.ec(2, 1, Ratio(1), fast / path["lambda_y"], slow / path["lambda_y"], p_x)
    pairs = zip(found, planned_moments(path["a"], path["excess"]), strict=True)
    return max(path.size(without_squares(path, x / y - 1)) for x, y in pairs)


def simplified(path, values):
    """Replace the roundings in each irreducible factor by one error, to keep the cubes small."""
    merged = {}

    def of_polynomial(polynomial):
        constant, factors = polynomial.factor()
        result = Ratio(constant)
        for factor, power in factors:
            if len(factor) > 1 and str(factor) not in merged:
                plain = path.unrounded(Ratio(factor))
                merged[str(factor)] = plain * path.near(1, path.size(Ratio(factor) / plain - 1))
            result *= merged.get(str(factor), Ratio(factor)) ** int(power)
        return result

    return [of_polynomial(value.top) / of_polynomial(value.bottom) for value in values]


def without_squares(path, value):
    """Near a = 2 only the square of the radius is accurate, so put that in wherever it occurs."""
    if path.root_and_square is None:
        return value
    root, square = path.root_and_square

    def reduced(polynomial):
        quotient, remainder = divmod(polynomial, root.top**2)
        return Ratio(remainder) + (square * reduced(quotient) if quotient else 0)

    return reduced(value.top) / reduced(value.bottom)
