"""Raw moments of fitted laws, from the definitions.

The functions take fractions or NumPy arrays alike. Every term is positive, so in floating point
the result is good to a few roundings.
"""


def erlang(n, rate):
    mean = 1 / rate
    return n * mean, n * (n + 1) * mean**2, n * (n + 1) * (n + 2) * mean**3


def thinned(p, moments):
    return tuple(p * moment for moment in moments)


def added(a, b):
    return a[0] + b[0], a[1] + 2 * a[0] * b[0] + b[1], a[2] + 3 * (a[1] * b[0] + a[0] * b[1]) + b[2]


def ec(n, p, lambda_y, lambda_x1, lambda_x2, p_x):
    coxian = added(erlang(1, lambda_x1), thinned(p_x, erlang(1, lambda_x2)))
    return thinned(p, added(erlang((n - 2) * (n > 2), lambda_y), coxian))


def minimal_aph(n, p, erlang_rate, exponential_rate, erlang_first):
    return added(
        thinned(p * erlang_first + (1 - erlang_first), erlang(n - 1, erlang_rate)),
        thinned(p * (1 - erlang_first) + erlang_first, erlang(1, exponential_rate)),
    )


def erlang_mixture(order, p, fast_rate, slow_rate):
    fast, slow = thinned(1 - p, erlang(order, fast_rate)), thinned(p, erlang(order, slow_rate))
    return tuple(a + b for a, b in zip(fast, slow, strict=True))


def raw(form, mean, second, third):
    if form == "normalized":
        return mean, second * mean**2, second * third * mean**3
    if form == "stats":
        return mean, second + mean**2, third * second**1.5 + 3 * mean * second + mean**3
    return mean, second, third
