"""Appendix B of report CMU-CS-03-114, step by step in mpmath, and the exact amplification.

A law is the tuple (n, p, lambda_y, lambda_x1, lambda_x2, p_x). The appendix's u - 1 cancels, so the
working precision grows with the spread of the parameters.
"""

from mpmath import binomial, factorial, log10, mp, mpf, rf


def appendix_bound(law):
    """The bound on the relative errors of the mean, m2 and m3, over eps."""
    with mp.workdps(_digits(law)):
        n, p, rate_y, rate_1, rate_2, p_x = _exactly(law)
        mean_x = 1 / rate_1 + p_x / rate_2
        d_mean_x = 1 / rate_1 + p_x / rate_2 + p_x / rate_2
        # Misprint: u and v belong to the Coxian scaled to mean 1.
        u, v = (rate_1 + rate_2) * mean_x, rate_1 * rate_2 * mean_x**2
        d_u, d_v = u, 2 * v
        m2_x, m3_x = 2 * (u - 1) / v, 3 * (u / v - 1 / (u - 1))
        d_m2_x = 2 / v * d_u + 2 * (u - 1) / v**2 * d_v
        d_m3_x = 3 * (1 / (u - 1) ** 2 + 1 / v) * d_u + 3 * u / v**2 * d_v  # printed: 3u/v

        if n > 2:
            mean_e = d_mean_e = (n - 2) / rate_y
            z = mean_e / mean_x
            d_z = d_mean_e / mean_x + mean_e / mean_x**2 * d_mean_x
            m2_w, m3_w, d_m2_w, d_m3_w = _with_erlang(n, m2_x, m3_x, z, d_m2_x, d_m3_x, d_z)
        else:
            mean_e = d_mean_e = 0
            m2_w, m3_w, d_m2_w, d_m3_w = m2_x, m3_x, d_m2_x, d_m3_x

        mean_w = mean_x + mean_e
        d_mean = p * (d_mean_x + d_mean_e) + mean_w * p
        d_m2 = d_m2_w / p + m2_w / p**2 * p
        d_m3 = d_m3_w / p + m3_w / p**2 * p  # printed: d_m2_w
        return float(d_mean / (p * mean_w)), float(d_m2 * p / m2_w), float(d_m3 * p / m3_w)


def _with_erlang(n, m2, m3, z, d_m2, d_m3, d_z):
    e2, e3 = mpf(n - 1) / (n - 2), mpf(n) / (n - 2)
    q = m2 + 2 * z + e2 * z**2
    m2_w = q / (1 + z) ** 2
    m3_w = (m2 * m3 + 3 * m2 * z + 3 * e2 * z**2 + e2 * e3 * z**3) / (q * (1 + z))
    by_m2 = z * (m3 * (2 + e2 * z) + z * (6 - e2 * (3 + (e3 - 3) * z))) / ((1 + z) * q**2)
    by_m3 = m2 / ((1 + z) * q)
    by_z = (
        -(m2**2) * (m3 - 3)
        + e2 * z**2 * (6 - 3 * e2 * z**2 + e3 * z * (4 + (2 + e2) * z))
        - m2 * m3 * (2 + 2 * (2 + e2) * z + 3 * e2 * z**2)
        - m2 * z * (6 * z - e2 * (6 - 6 * z**2 + e3 * z * (3 + 2 * z)))
    ) / ((1 + z) ** 2 * q**2)  # printed: (1 + z)
    d_m2_w = d_m2 / (1 + z) ** 2 + abs(2 * (z * (e2 - 1) - (m2 - 1)) / (1 + z) ** 3) * d_z
    return m2_w, m3_w, d_m2_w, abs(by_m2) * d_m2 + abs(by_m3) * d_m3 + abs(by_z) * d_z


def raw_moments(law):
    """By the binomial theorem over the three independent parts, at the current precision."""
    n, p, rate_y, rate_1, rate_2, p_x = _exactly(law)
    total = [rf(max(n - 2, 0), k) / rate_y**k for k in range(4)]
    for chance, rate in ((1, rate_1), (p_x, rate_2)):
        part = [1] + [chance * factorial(k) / rate**k for k in (1, 2, 3)]
        total = [
            sum(binomial(k, j) * total[j] * part[k - j] for j in range(k + 1)) for k in range(4)
        ]
    return [p * moment for moment in total[1:]]


def relative_changes(law, shifts):
    """Of the mean, m2 and m3, when each of the five real parameters grows by its relative shift."""
    with mp.workdps(60):
        n, *reals = _exactly(law)
        moved = n, *(value * (1 + mpf(shift)) for value, shift in zip(reals, shifts, strict=True))
        pairs = zip(_normalized(moved), _normalized(law), strict=True)
        return [after / before - 1 for after, before in pairs]


def elasticities(law):
    """d ln f / d ln parameter by finite differences: for f = mean, m2 and m3, a list of five."""
    step = 1e-25
    by_parameter = [relative_changes(law, [step * (i == j) for j in range(5)]) for i in range(5)]
    return [[float(change / step) for change in row] for row in zip(*by_parameter, strict=True)]


def exact_amplification(law):
    return tuple(sum(map(abs, row)) for row in elasticities(law))


def _normalized(law):
    mu1, mu2, mu3 = raw_moments(law)
    return mu1, mu2 / mu1**2, mu3 / (mu1 * mu2)


def _exactly(law):
    return int(law[0]), *(x if isinstance(x, mpf) else mpf(float(x)) for x in law[1:])


def _digits(law):
    sizes = [log10(value) for value in _exactly(law)[2:] if value]
    return 50 + 4 * int(max(sizes) - min(sizes))
