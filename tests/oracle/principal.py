"""Lower principal representations, by Prony's method at 60 digits."""

import math

import mpmath

mp = mpmath.mp.clone()
mp.dps = 60


def lower(moments):
    """The atoms and weights of the law on the fewest points with these moments, from the mean on.

    An even number of moments puts an atom at zero.
    """
    m = [mp.one, *map(mp.convert, moments)]
    at_zero, free = 1 - len(moments) % 2, (len(moments) + 1) // 2
    # The polynomial p that vanishes at the atoms has E[X^i p(X)] = 0 for every i.
    hankel = mp.matrix([m[at_zero + i :][: free + 1] for i in range(free)])
    coefficients = mp.lu_solve(hankel[:, :free], -hankel[:, free])
    companion = mp.matrix([*mp.eye(free).tolist()[1:], [-c for c in coefficients]])
    atoms = [mp.zero] * at_zero + sorted(map(mp.re, mp.eig(companion)[0]))
    powers = mp.matrix([[x**i for x in atoms] for i in range(len(atoms))])
    return atoms, list(mp.lu_solve(powers, m[: len(atoms)]))


def lower_hyperexponential(moments):
    """The means and weights of the phases. An exponential of mean x has the moments j! x^j."""
    return lower([mp.convert(m) / math.factorial(j) for j, m in enumerate(moments, start=1)])


def without_zeros(atoms, weights):
    """The probability of a positive atom, and the atoms and weights given that it is one."""
    atoms, weights = zip(*((x, p) for x, p in zip(atoms, weights, strict=True) if x), strict=True)
    share = sum(weights)
    return float(share), [float(x) for x in atoms], [float(p / share) for p in weights]
