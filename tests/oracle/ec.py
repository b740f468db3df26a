"""Osogami and Harchol-Balter's mappings: Fig. 6 of the paper, eqs. 17-20 of the report.

Every decision is exact, in fractions. Only the final square root is rounded, to 400 bits.
"""

from fractions import Fraction
from math import ceil, floor, isqrt
from typing import NamedTuple


class Parameters(NamedTuple):
    n: int
    p: Fraction
    lambda_y: Fraction
    lambda_x1: Fraction
    lambda_x2: Fraction
    p_x: Fraction


class Undefined(Exception):
    """The simple solution on a border."""


def root(x):
    scale = 2**400 * x.denominator
    return Fraction(isqrt(int(x * scale * scale)), scale)


def middle_of_band(n):
    return (Fraction(n - 1, n - 2) + Fraction(n, n - 1)) / 2


def probability_of_nonzero(m2, m3, method):
    if m3 < 2 * m2 - 1:
        return 1 / (2 * m2 - m3)
    if m3 == 2 * m2 - 1 or method == "simple":
        return Fraction(1)
    if method == "stable":
        n = ceil((3 * m2 - 2 + root(m2 * m2 - 2 * m2 + 2)) / (2 * (m2 - 1)))
        return middle_of_band(n) / m2
    if (1 / (m2 - 1)).denominator == 1:
        return (m2 * m2 + 2 * m2 - 1) / (2 * m2 * m2)
    return Fraction(1)


def coxian_moments(n, mean, m2, m3):
    """Steps 5 to 8: the mean, m2 and m3 left to the Coxian after n - 2 Erlang phases."""
    x2 = ((n - 3) * m2 - (n - 2)) / ((n - 2) * m2 - (n - 1))
    alpha = (n - 2) * (x2 - 1) * (n * (n - 1) * x2**2 - n * (2 * n - 5) * x2 + (n - 1) * (n - 3))
    beta = ((n - 1) * x2 - (n - 2)) * ((n - 2) * x2 - (n - 3)) ** 2
    return mean / ((n - 2) * x2 - (n - 3)), x2, (beta * m3 - alpha) / x2


def order(m2, m3, method):
    ratio = m2 / (m2 - 1)
    if method == "simple":
        if ratio.denominator == 1:
            raise Undefined
        return floor(ratio) + 1
    if m3 == 2 * m2 - 1:
        return ceil(ratio) - 1 if m2 <= 2 else 2
    n = floor(ratio) + 1
    if method == "compact" and n > 2:
        _, x2, x3 = coxian_moments(n - 1, 1, m2, m3)
        if Fraction(3, 2) <= x2 <= 2 and 4 * x2 / 3 <= x3 <= 6 * (x2 - 1) / x2:
            return n - 1
    return n


def fit(mu1, mu2, mu3, method="improved"):
    mu1, mu2, mu3 = map(Fraction, (mu1, mu2, mu3))
    m2, m3 = mu2 / mu1**2, mu3 / (mu1 * mu2)
    assert m3 > m2 > 1
    p = probability_of_nonzero(m2, m3, method)
    mean, m2, m3 = mu1 / p, p * m2, p * m3
    n = order(m2, m3, method)
    if n == 1:
        return Parameters(1, p, 1 / mean, 1 / mean, 1 / mean, Fraction(0))
    x1, x2, x3 = coxian_moments(n, mean, m2, m3)
    u = (6 - 2 * x3) / (3 * x2 - 2 * x3)
    v = (12 - 6 * x2) / (x2 * (3 * x2 - 2 * x3))
    fast, slow = ((u + sign * root(u * u - 4 * v)) / (2 * x1) for sign in (1, -1))
    p_x = slow * x1 * (fast * x1 - 1) / (fast * x1)
    return Parameters(n, p, 1 / ((x2 - 1) * x1), fast, slow, p_x)
