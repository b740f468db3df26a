"""Densities and tails in mpmath, by routes that the product does not take.

Each function returns (pdf, cdf, sf) at one time.
"""

import functools
import math

import mpmath as mp
import numpy as np

import phasefit as pf


def remembered(function):
    """The parts of one distribution share terms."""
    cached = functools.lru_cache(lambda _, *arguments: function(*arguments))
    return lambda *arguments: cached(mp.mp.prec, *arguments)


@remembered
def erlang(order, rate, t):
    if order == 0:
        return np.array([mp.mpf(0), mp.mpf(1), mp.mpf(0)])
    x = rate * t
    term = poisson(order, x)
    if x <= order:
        below = term * mp.hyp1f1(1, order + 1, x, maxterms=10**6)
        return np.array([term * order / t, below, 1 - below])
    above = term * order / x * mp.hyp2f0(1, 1 - order, -1 / x, maxterms=10**6)
    return np.array([term * order / t, 1 - above, above])


@remembered
def poisson(count, x):
    return mp.exp(count * mp.log(x) - x - mp.loggamma(count + 1))


def erlang_and_exponentials(order, rate, others, t):
    """By partial fractions over `others`. Equal rates are moved apart by 1e-40."""
    rate, t = mp.mpf(rate), mp.mpf(t)
    others = [mp.mpf(other) * (1 + mp.mpf(10) ** -40 * k) for k, other in enumerate(others)]
    if not others:
        return erlang(order, rate, t)
    _, below, above = erlang(order, rate, t)
    total = 0
    for a in others:
        z = (rate - a) * t
        if order == 0:
            last = mp.exp(-a * t)
        elif abs(z) <= order:
            last = poisson(order, rate * t) * mp.hyp1f1(1, order + 1, z, maxterms=10**6)
        else:
            head = order / z * mp.hyp2f0(1, 1 - order, -1 / z, maxterms=10**6)
            last = mp.exp(-a * t) * (rate / (rate - a)) ** order - poisson(order, rate * t) * head
        weight = mp.fprod(b / (b - a) for b in others if b is not a)
        total = total + np.array([a * last, below - last, above + last]) * weight
    return total


def staged(law, t):
    """Of an EC, a MinimalAPH, an Erlang or an ErlangMixture, from its definition."""
    zero = 0
    with mp.workdps(100 + 3 * int(max(0, -math.log10(t) + math.log10(law.mean())))):
        if isinstance(law, pf.Erlang):
            parts = [(1, law.n, law.rate, [])]
        elif isinstance(law, pf.ErlangMixture):
            p = mp.mpf(law.p)
            parts = [(1 - p, law.order, law.fast_rate, []), (p, law.order, law.slow_rate, [])]
        elif isinstance(law, pf.EC):
            p, p_x, order = mp.mpf(law.p), mp.mpf(law.p_x), max(law.n - 2, 0)
            zero = 1 - p
            parts = [
                (p * (1 - p_x), order, law.lambda_y, [law.lambda_x1]),
                (p * p_x, order, law.lambda_y, [law.lambda_x1, law.lambda_x2]),
            ]
        else:
            both = (law.n - 1, law.erlang_rate, [law.exponential_rate])
            last = (0, *both[1:]) if law.erlang_first else (*both[:2], [])
            parts = [(mp.mpf(law.p), *both), (1 - mp.mpf(law.p), *last)]
        values = sum(erlang_and_exponentials(*part, t) * w for w, *part in parts if w)
        return values[0], values[1] + zero, values[2]


def by_matrix(alpha, generator, t, digits=80):
    """From the matrix exponential, for a few phases."""
    with mp.workdps(digits):
        matrix = mp.matrix(np.asarray(generator, dtype=float).tolist())
        state = mp.matrix([np.asarray(alpha, dtype=float).tolist()]) * mp.expm(matrix * t)
        return -sum(state * matrix), 1 - sum(state), sum(state)


def worst_error(law, t, expected):
    """The largest relative error among the seven functions. A value that underflows counts as 0."""
    with mp.workdps(40):
        pdf, cdf, sf = (+value for value in expected)  # mpmath 1.3 botches log(0.25 + 1e-100)
        wanted = {
            "pdf": pdf,
            "cdf": cdf,
            "sf": sf,
            "hazard": pdf / sf,
            "logcdf": mp.log(cdf) if cdf < 0.5 else mp.log1p(-sf),
            "logsf": mp.log(sf) if sf < 0.5 else mp.log1p(-cdf),
        }
        errors = [abs(getattr(law, f)(t) - v) / (abs(v) + 1e-300) for f, v in wanted.items()]
        errors.append(abs(law.logpdf(t) - mp.log(pdf)) / max(abs(mp.log(pdf)), 1))
    return float(np.max(np.array(errors, dtype=float)))
