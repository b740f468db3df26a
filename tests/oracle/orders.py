"""The least order, by search over the published bounds of each order, at 60 digits."""

from itertools import count

import mpmath

mp = mpmath.mp.clone()
mp.dps = 60


def upper(n, m2):
    """The m3 of n - 1 equal phases and a slower one."""
    m2 = mp.mpf(m2)
    if m2 * (n - 1) > n:
        return mp.inf
    w = mp.sqrt((n * (m2 - 1) - 1) / (n - 1))
    y, x = (1 - w) / n, (1 + (n - 1) * w) / n
    return (2 * ((n - 1) * y**3 + x**3) + 3 * (m2 - 1) + 1) / m2


def lower(n, m2, mass_at_zero):
    m2 = mp.mpf(m2)
    if mass_at_zero:
        return m2 * (n + 2) / (n + 1)
    if m2 * (n + 1) >= n + 4:
        return m2 * (n + 1) / n
    # Bobbio, Horvath and Telek.
    q = (n + 1) * (m2 - 2) / (3 * m2 * (n - 1))
    q *= -2 * mp.sqrt(n + 1) / mp.sqrt(4 * (n + 1) - 3 * n * m2) - 1
    a = (m2 - 2) / (q * (1 - m2) + mp.sqrt(q * q + q * n * (m2 - 2) / (n - 1)))
    first = ((3 + a) * (n - 1) + 2 * a) / ((n - 1) * (1 + a * q))
    return first - 2 * a * (n + 1) / (2 * (n - 1) + a * q * (n * a + 2 * n - 2))


def min_phases(m2, m3, mass_at_zero):
    """For points off the borders, where the order is at least 2."""
    for n in count(2):
        if mp.mpf(m2) * n >= n + 1 and lower(n, m2, mass_at_zero) <= m3 <= upper(n, m2):
            return n
    raise AssertionError


def in_sv(m2, m3, n):
    return mp.mpf(m2) * (n - 1) > n and mp.mpf(m3) * (n + 1) >= mp.mpf(m2) * (n + 2)
