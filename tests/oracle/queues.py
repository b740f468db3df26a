"""The queues of Gupta and Osogami (2011), under the laws that their bounds rest on."""

import itertools
import math
from fractions import Fraction
from types import SimpleNamespace

import numpy as np

from tests.oracle import principal, references
from tests.oracle.records import recorded

_NEGLIGIBLE = 1e-13  # the probability of a full waiting room


def _chain_wait(arrival_rate, alpha, generator, servers, room):
    """The mean wait of M/PH/k by Little's law. The relative error is about `room` times 1e-13."""
    law = SimpleNamespace(representation=lambda: (alpha, generator), mass_at_zero=0)
    chain = references.mgk_chain(arrival_rate, law, servers, room)
    assert sum(p for (_, waiting), p in chain.items() if waiting == room) < _NEGLIGIBLE
    return math.fsum(waiting * p for (_, waiting), p in chain.items()) / arrival_rate


@recorded
def erlang_wait(load, phases, servers, room):
    """M/E/k with a mean size of one."""
    generator = phases * (np.eye(phases, k=1) - np.eye(phases))
    return _chain_wait(load, np.eye(phases)[0], generator, servers, room)


@recorded
def hyperexponential_wait(arrival_rate, moments, servers, room):
    """M/G/k under the lower hyperexponential representation of the moments."""
    # Jobs of size zero delay nobody, and wait as the others do.
    share, means, weights = principal.without_zeros(*principal.lower_hyperexponential(moments))
    return _chain_wait(share * arrival_rate, weights, -np.diag(np.reciprocal(means)), servers, room)


def one_atom_wait(arrival_rate, moments, servers):
    """M/G/k under the lower representation of one or two moments, which is M/D/k."""
    _, (size,), _ = principal.without_zeros(*principal.lower(moments))
    return size * references.deterministic_wait(arrival_rate * moments[0], servers)


def light_traffic_wait(atoms, counts, servers):
    """The wait of a delayed job as the load vanishes, as a fraction.

    It is the least of k residual sizes, whose survival function h is linear between the atoms.
    """

    def excess(u):
        return sum(count * max(x - u, 0) for x, count in zip(atoms, counts, strict=True))

    corners = [(u, Fraction(excess(u), excess(0))) for u in sorted({0, *atoms})]
    return sum(
        (v - u) * (g ** (servers + 1) - h ** (servers + 1)) / ((servers + 1) * (g - h))
        for (u, g), (v, h) in itertools.pairwise(corners)
    )


def busy_period_moments(load, count):
    """Of M/M/1 with unit service rate, as fractions.

    Their generating function solves b = 1 + (s - load) b + load b^2, here power by power.
    """
    load, b = Fraction(load), [1]
    for j in range(1, count + 1):
        b.append((b[-1] + load * sum(b[i] * b[j - i] for i in range(1, j))) / (1 - load))
    return [math.factorial(j) * b[j] for j in range(1, count + 1)]


@recorded
def n_sharing_response(load, order):
    """The beneficiary's mean response time, with unit service rates and equal arrival rates.

    The donor's busy period is replaced by its lower hyperexponential representation.
    """
    law = principal.lower_hyperexponential(busy_period_moments(load, order))
    # A busy period of length zero joins two idle periods.
    share, means, weights = principal.without_zeros(*law)
    rates = [1 / mean for mean in means]
    return references.modulated_number((load, load), (2, 1), share * load, weights, rates) / load
