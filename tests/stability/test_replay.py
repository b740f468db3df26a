"""A replay has the bits of the kernels, of NumPy and of mpmath."""

import operator

import numpy as np
import pytest
from mpmath import mp, mpf
from numpy.testing import assert_array_equal

from bench.printed import printed_fit
from bench.workload import common_workload, log_uniform
from phasefit._core import stability as core
from phasefit.stability import Precision, parameters
from phasefit.stability._precision import read_precision
from phasefit.stability._tape import Operation, Recipe, replay
from tests.fitting import support

OPERATIONS = {
    Operation.ADD: operator.add,
    Operation.SUBTRACT: operator.sub,
    Operation.MULTIPLY: operator.mul,
    Operation.DIVIDE: operator.truediv,
    Operation.SQRT: lambda a, _: mp.sqrt(a) if isinstance(a, mpf) else np.sqrt(a),
}
SPECIAL = [0.0, -0.0, 1.0, -1.0, np.inf, -np.inf, np.nan]


def one_operation(operation, a, b, precision):
    leaves = [(Operation.MOMENT, [-1] * 3, place) for place in (0, 1)]
    nodes, columns = [*leaves, (operation, [0, 1, -1], 0)], (np.float64(a), np.float64(b))
    width = precision.bits, precision.max_exponent
    return core.replay(nodes, [True] * 3, *width, [2], (*columns, columns[0]), 1)[0, 0]


@pytest.mark.parametrize("dtype", support.TYPES)
@pytest.mark.parametrize("form", ["raw", "normalized", "stats"])
@pytest.mark.parametrize("kind", support.FITS)
def test_a_replay_has_the_bits_and_the_statuses_of_the_kernels(kind, form, dtype):
    workloads = [np.array(values)[:, :400] for _, values in support.workloads_in(form, dtype)]
    odd = np.reshape(np.meshgrid(*[[*SPECIAL, 3, np.finfo(dtype).tiny / 2]] * 3), (3, -1))
    values = np.hstack([*workloads, odd.astype(dtype)])
    batch = support.fit_many(kind, *values, form=form, errors="mask")

    family, method = ("ec", kind) if kind in support.METHODS else (kind, "improved")
    precision = read_precision(np.dtype(dtype).name)
    tape = Recipe("phasefit", family, method, form).tape(precision)
    wanted = [*tape.parameters, tape.names["status"]]
    found = replay(tape, values.astype(float), wanted, precision, tape.fitting(), precision.eps)[0]
    assert_array_equal(found[-1], batch.status)
    assert_array_equal(found[:, batch.ok], list(batch[batch.ok].columns().values()))


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
@pytest.mark.parametrize("method", ["improved", "simple", "stable"])
def test_the_printed_tape_has_the_bits_of_numpy(method, dtype):
    moments = np.array(common_workload(3000))
    with np.errstate(all="ignore"):
        n, *expected = printed_fit(*moments.astype(dtype), method)
    found = parameters(*moments, precision=np.dtype(dtype).name, method=method, formulas="printed")
    found_n, *others = found.values()
    assert_array_equal(others, expected)
    assert_array_equal(found_n[np.isfinite(found_n)], n[np.isfinite(found_n)])


@pytest.mark.parametrize("bits", [8, 11, 16, 24, 25, 26, 27, 30, 40, 52, 53])
@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.name)
def test_each_operation_rounds_as_mpmath_does(operation, bits):
    # Numbers with few bits set or few bits clear give the results that lie closest to a tie.
    rng = np.random.default_rng(bits)
    sparse = 1 + np.sum(
        rng.choice([-1, 0, 1], (2, 2, 600)) * 0.5 ** rng.integers(2, bits + 1, (2, 2, 600)), 0
    )
    numbers = np.hstack([sparse, 1 + rng.random((2, 200))])
    numbers[1] *= rng.choice([-1, 1], 800) * 0.5 ** rng.choice(
        [0, 1, bits - 1, bits, bits + 1, 500], 800
    )
    with mp.workprec(bits):
        pairs = [(+mpf(a), +mpf(b)) for a, b in numbers.T]
        expected = [float(OPERATIONS[operation](a, b)) for a, b in pairs]
    a, b = np.array(pairs, float).T.copy()
    assert_array_equal(one_operation(operation, a, b, Precision(bits)), expected)


def test_a_sum_is_rounded_only_once():
    # Rounding to float64 first would leave a tie, which goes to 1.
    assert one_operation(Operation.ADD, [1], [2**-30 + 2**-59], Precision(30)) == 1 + 2**-29


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.name)
def test_the_ends_of_the_range_are_those_of_the_hardware(operation, dtype):
    limits, rng = np.finfo(dtype), np.random.default_rng(0)
    least, most = float(limits.smallest_subnormal), float(limits.max)
    with np.errstate(all="ignore"):
        small, large = (
            log_uniform(rng, least, 8 * float(limits.tiny), 40),
            most / rng.uniform(1, 4, 20),
        )
        numbers = np.array(
            [*SPECIAL, least, most, 0.5, *small, *large, *rng.normal(size=20)], dtype
        )
        a, b = (grid.ravel() for grid in np.meshgrid(numbers, numbers))
        expected = OPERATIONS[operation](a, b)
    found = one_operation(operation, a, b, read_precision(np.dtype(dtype).name))
    assert_array_equal(found, expected)
    assert_array_equal(np.signbit(found[found == 0]), np.signbit(expected[found == 0]))
