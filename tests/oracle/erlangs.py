"""Two Erlangs of one order, by the textbook route and in 100 digits."""

import mpmath


def two_points(mu1, mu2, mu3):
    """The law on two points that has these moments: (p of the higher, lower, higher)."""
    variance = mu2 - mu1**2
    total, product = (mu3 - mu1 * mu2) / variance, (mu1 * mu3 - mu2**2) / variance
    root = (total**2 - 4 * product) ** 0.5
    low, high = (total - root) / 2, (total + root) / 2
    return (mu1 - low) / (high - low), low, high


@mpmath.workdps(100)
def orders(mu1, mu2, mu3):
    """The numbers that the least order and the default one lie just above."""
    mu1, mu2, mu3 = map(mpmath.mpf, (mu1, mu2, mu3))
    variance = mu2 - mu1**2
    k = max(mu1**2 / variance, mu2**2 / (mu1 * mu3 - mu2**2) - 1)
    skewness = (mu3 - 3 * mu1 * variance - mu1**3) / variance**1.5
    x = 2 * abs(skewness / (2 * mpmath.sqrt(variance) / mu1) - 1)
    return k, k * (3 - 8 / (x + 4))


@mpmath.workdps(100)
def fit(mu1, mu2, mu3, order):
    """The mean of a phase takes two values, whose moments are mu_j over a rising factorial."""
    given = enumerate(map(mpmath.mpf, (mu1, mu2, mu3)), 1)
    p, low, high = two_points(*(moment / mpmath.rf(order, j) for j, moment in given))
    return order, p, 1 / low, 1 / high


@mpmath.workdps(100)
def draws_of_two_points(mu1, mu2, mu3):
    """For the third moment to 1%."""
    p, low, high = two_points(*map(mpmath.mpf, (mu1, mu2, mu3)))
    return float(((p * high**6 + (1 - p) * low**6) / mpmath.mpf(mu3) ** 2 - 1) * 10_000)
