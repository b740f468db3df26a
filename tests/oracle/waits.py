"""The wait of PH/PH/k in 90 digits, by following one arrival through the line.

Mass at zero becomes a phase of rate 1e25, and the tail is a sum over the eigenvalues of the
queue-length ratio. Neither step is the product's.
"""

import itertools

import mpmath

from tests.oracle.references import rate_matrix

_DIGITS = 90
_INSTANT = 10**25


def _phases(start, moves, exits):
    """(start, generator, exits), with the mass that `start` lacks in a phase of its own."""
    start, exits = [*map(mpmath.mpf, start)], [*map(mpmath.mpf, exits)]
    if (zero := 1 - sum(start)) > 1e-15:
        start, exits = [*start, zero], [*exits, mpmath.mpf(_INSTANT)]
    generator = mpmath.zeros(len(start))
    for (i, j), rate in moves.items():
        generator[i, j] = rate
    for i, rate in enumerate(exits):
        generator[i, i] = -rate - sum(generator[i, :])
    return mpmath.matrix(start).T / sum(start), generator, mpmath.matrix(exits)


def _kron(a, b):
    product = mpmath.zeros(a.rows * b.rows, a.cols * b.cols)
    for i, j in itertools.product(range(a.rows), range(a.cols)):
        product[i * b.rows : (i + 1) * b.rows, j * b.cols : (j + 1) * b.cols] = a[i, j] * b
    return product


def _servers(start, generator, exits, busy):
    """The changes among `busy` servers, their completions, and the starts that lead to them."""
    phases = range(start.cols)
    fewer, states = (
        list(itertools.combinations_with_replacement(phases, count)) for count in (busy - 1, busy)
    )
    changes, ends = mpmath.zeros(len(states)), mpmath.zeros(len(states), len(fewer))
    starts = ends.T
    for (row, others), phase in itertools.product(enumerate(fewer), phases):
        grown = [states.index(tuple(sorted((*others, new)))) for new in phases]
        count = others.count(phase) + 1
        starts[row, grown[phase]] = start[phase]
        ends[grown[phase], row] = count * exits[phase]
        for new in phases:
            changes[grown[phase], grown[new]] += count * generator[phase, new]
    return changes, ends, starts


@mpmath.workdps(_DIGITS)
def wait_tail(gaps, sizes, servers):
    """The function P(wait > y). Each law is (start, {(from, to): rate}, exits)."""
    first, between, ending = _phases(*gaps)
    levels = [_servers(*_phases(*sizes), busy) for busy in range(1, servers + 1)]
    eye, keep = mpmath.eye, mpmath.eye(first.cols)

    def local(changes):
        return _kron(between, eye(changes.rows)) + _kron(keep, changes)

    changes, ends, starts = levels[-1]
    renews, same = ends * starts, eye(changes.rows)
    ratio = rate_matrix(_kron(ending * first, same), local(changes), _kron(keep, renews))
    steps, returns = [], ratio * _kron(keep, renews)
    for among, down, up in reversed(levels):
        steps.append(_kron(ending * first, up) * (-local(among) - returns) ** -1)
        returns = steps[-1] * _kron(keep, down)
    balance = between + returns
    balance[:, 0] = mpmath.ones(first.cols, 1)
    level, at_once = (balance**-1)[0, :], 0
    for step in reversed(steps):
        at_once += sum(level * _kron(ending, eye(level.cols // first.cols)))
        level *= step

    # An arrival finds j jobs in line by the row `found` P^j, and waits for j + 1 completions.
    arrives = _kron(ending, same)
    found = level * arrives
    roots, vectors = mpmath.eig((arrives.T * arrives) ** -1 * arrives.T * ratio * arrives)
    weights, rows = found * vectors, vectors**-1

    @mpmath.workdps(_DIGITS)
    def flow(y):
        return sum(
            weights[i] * sum(rows[i, :] * mpmath.expm((changes + root * renews) * y)) / (1 - root)
            for i, root in enumerate(roots)
        ).real

    total = at_once + flow(0)
    return lambda y: float(flow(y) / total)
