"""Independent answers: closed forms, and chains written out state by state."""

import collections
import functools
import itertools
import math
from fractions import Fraction

import mpmath
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from tests.oracle.records import recorded


def erlang_c(load, servers):
    """The probability of waiting in M/M/k, as a fraction."""
    load = Fraction(load)
    terms = [Fraction(1)]
    for count in range(1, servers + 1):
        terms.append(terms[-1] * load / count)
    full = terms.pop() * servers / (servers - load)
    return full / (sum(terms) + full)


def pollaczek_khinchine(arrival_rate, mean, second):
    return arrival_rate * second / (2 * (1 - arrival_rate * mean))


def stationary(first, transitions):
    """The stationary law of the states reached from `first`, by `transitions(state)`."""
    states, index, entries = [first], {first: 0}, []
    for source, state in enumerate(states):
        for target, rate in transitions(state):
            if rate:
                if target not in index:
                    index[target] = len(states)
                    states.append(target)
                entries += [(rate, index[target], source), (-rate, source, source)]
    rates, rows, columns = zip(*entries, strict=True)
    balance = sparse.csc_array((rates, (rows, columns)))
    weights = np.append(1, spsolve(balance[1:, 1:], -balance[1:, [0]].toarray().ravel()))
    return dict(zip(states, weights / weights.sum(), strict=True))


def mgk_chain(arrival_rate, law, servers, room):
    """M/PH/k on states (phases in service, jobs waiting), where jobs of size zero queue too."""
    alpha, generator = law.representation()
    exits, zero = -generator.sum(axis=1), law.mass_at_zero

    def transitions(state):
        busy, waiting = state
        if len(busy) < servers:
            for phase, weight in enumerate(alpha):
                yield (tuple(sorted((*busy, phase))), 0), arrival_rate * weight
        elif waiting < room:
            yield (busy, waiting + 1), arrival_rate
        for place, phase in enumerate(busy):
            rest = busy[:place] + busy[place + 1 :]
            yield (rest, 0), exits[phase] * zero**waiting
            for new, weight in enumerate(alpha):
                changed = tuple(sorted((*rest, new)))
                if new != phase:
                    yield (changed, waiting), generator[phase, new]
                for skipped in range(waiting if zero else min(waiting, 1)):
                    yield (changed, waiting - skipped - 1), exits[phase] * zero**skipped * weight

    return stationary(((), 0), transitions)


def ggk_chain(gaps, law, servers, room):
    """PH/PH/k on states (phase of the gap, phases in service, jobs waiting).

    Nothing instant is a state: a batch of arrivals, and a run of jobs of size zero, are one move.
    """
    (gap_alpha, gap_generator), (alpha, generator) = gaps.representation(), law.representation()
    exits, zero, again = -generator.sum(axis=1), law.mass_at_zero, gaps.mass_at_zero

    @functools.cache
    def started(busy, waiting):
        """The chance of each state once every free server has taken jobs from the line."""
        if len(busy) == servers or not waiting:
            return {(busy, waiting): 1}
        chances = collections.Counter()
        for phase, weight in enumerate([zero, *alpha], start=-1):
            more = tuple(sorted((*busy, phase))) if phase >= 0 else busy
            for state, chance in started(more, waiting - 1).items() if weight else ():
                chances[state] += weight * chance
        return chances

    def transitions(state):
        gap, busy, waiting = state
        for new, weight in enumerate(gap_alpha):
            if new != gap:
                yield (new, busy, waiting), gap_generator[gap, new]
            for batch in range(1, 30 if again else 2):
                rate = -gap_generator[gap].sum() * again ** (batch - 1) * weight
                for after, chance in started(busy, min(waiting + batch, room)).items():
                    yield (new, *after), rate * chance
        for place, phase in enumerate(busy):
            rest = busy[:place] + busy[place + 1 :]
            for after, chance in started(rest, waiting).items():
                yield (gap, *after), exits[phase] * chance
            for new in set(range(len(alpha))) - {phase}:
                yield (gap, tuple(sorted((*rest, new))), waiting), generator[phase, new]

    return stationary((0, (), 0), transitions)


def round_robin_chain(arrival_rate, law, quantum_rate, room):
    """The mean number in round-robin, from the ordered line of phases. -1 is a job of size zero."""
    alpha, generator = law.representation()

    def line(jobs):
        return tuple(itertools.dropwhile(lambda phase: phase < 0, jobs))

    def transitions(jobs):
        if len(jobs) < room:
            for phase, weight in enumerate([law.mass_at_zero, *alpha], start=-1):
                yield line((*jobs, phase)), arrival_rate * weight
        if jobs:
            yield line(jobs[1:]), -generator[jobs[0]].sum()
            yield line((*jobs[1:], jobs[0])), quantum_rate
            for phase in set(range(len(alpha))) - {jobs[0]}:
                yield (phase, *jobs[1:]), generator[jobs[0], phase]

    return sum(len(jobs) * weight for jobs, weight in stationary((), transitions).items())


@mpmath.workdps(60)
def round_robin_by_class(arrival_rate, weights, means, quantum_rate):
    """The mean response time for a mixture of exponentials, from the equations of its classes."""
    q, x, nu = mpmath.matrix(weights), mpmath.matrix(means), mpmath.mpf(quantum_rate)
    system = mpmath.eye(len(q))
    for i, j in itertools.product(range(len(q)), repeat=2):
        share = arrival_rate * q[j] * x[j] / (1 + nu * (x[i] + x[j]))
        system[i, j] -= share * (1 + nu * x[i])
        system[i, i] -= share * nu * x[i]
    return float((q.T * mpmath.lu_solve(system, x))[0])


def rate_matrix(up, local, down):
    """R, by Latouche and Ramaswami's logarithmic reduction."""
    identity = mpmath.eye(up.rows)
    rise, fall = -(local**-1) * up, -(local**-1) * down
    first_passage, path = fall, rise
    while mpmath.mnorm(path, 1) > 1e-50:
        stay = (identity - rise * fall - fall * rise) ** -1
        rise, fall = stay * rise**2, stay * fall**2
        first_passage, path = first_passage + path * fall, path * rise
    return up * (-local - up * first_passage) ** -1


@recorded
@mpmath.workdps(80)
def two_branch_wait(arrival_rate, weights, rates, servers):
    """The mean wait of M/H2/k, on the count of servers in the second branch."""
    arrival_rate, (slow, fast) = mpmath.mpf(arrival_rate), map(mpmath.mpf, rates)
    second = mpmath.mpf(weights[1]) / mpmath.fsum(weights)

    def starts(busy):
        block = mpmath.zeros(busy + 1, busy + 2)
        for i in range(busy + 1):
            block[i, i], block[i, i + 1] = 1 - second, second
        return block

    def completions(busy):
        block = mpmath.zeros(busy + 1, busy)
        for i in range(busy):
            block[i, i], block[i + 1, i] = (busy - i) * slow, (i + 1) * fast
        return block

    def local(busy):
        return -mpmath.diag([arrival_rate + (busy - i) * slow + i * fast for i in range(busy + 1)])

    identity = mpmath.eye(servers + 1)
    down = completions(servers) * starts(servers - 1)
    ratio = rate_matrix(arrival_rate * identity, local(servers), down)
    steps, returns = [], ratio * down
    for busy in range(servers, 0, -1):
        steps.append(arrival_rate * starts(busy - 1) * (-local(busy) - returns) ** -1)
        returns = steps[-1] * completions(busy)
    level, total = mpmath.ones(1), 0
    for step in reversed(steps):
        level, total = level * step, total + sum(level)
    level *= (identity - ratio) ** -1
    return float(
        sum(level * ratio * (identity - ratio) ** -1) / (total + sum(level)) / arrival_rate
    )


@mpmath.workdps(80)
def modulated_number(arrival_rates, service_rates, idle_rate, weights, rates):
    """The mean number under an exponential low period and a hyperexponential high one."""
    size = 1 + len(rates)
    environment = mpmath.diag([-idle_rate, *(-rate for rate in rates)])
    for phase, (weight, rate) in enumerate(zip(weights, rates, strict=True), start=1):
        environment[0, phase] = mpmath.mpf(idle_rate) * weight / mpmath.fsum(weights)
        environment[phase, 0] = rate
    up, down = (
        mpmath.diag([low] + [high] * len(rates)) for low, high in (arrival_rates, service_rates)
    )
    ratio = rate_matrix(up, environment - up - down, down)
    mass = (mpmath.eye(size) - ratio) ** -1
    balance = environment - up + ratio * down
    balance[:, 0] = mass * mpmath.ones(size, 1)
    return float(sum((balance**-1)[0, :] * ratio * mass**2))


@mpmath.workdps(120)
def deterministic_wait(load, servers):
    """M/D/k with unit size, from the roots of z^k = exp(load (z - 1))."""
    load = mpmath.mpf(load)
    share = load / servers
    turns = mpmath.unitroots(servers)[1:]
    total = sum(1 / (1 + mpmath.lambertw(-share * mpmath.exp(-share) * t) / share) for t in turns)
    rest = (load**2 - servers * (servers - 1)) / (2 * (servers - load))
    return float(mpmath.re(total + rest) / load)


def weibull_moments(count):
    """Of the law with P(X > x) = exp(-sqrt(x))."""
    return [math.factorial(2 * order) for order in range(1, count + 1)]
