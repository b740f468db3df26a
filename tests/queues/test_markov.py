"""The general solver, on blocks that no queue of ours builds."""

import subprocess
import sys

import numpy as np
import pytest

from phasefit._core.markov import solve_qbd
from tests.oracle import references


def random_levels():
    rng, sizes = np.random.default_rng(0), [1, 1, 3, 2, 2, 2]
    shapes = zip(sizes, sizes[1:], sizes[2:], strict=False)
    return [(3 + rng.random((n, a)), rng.random((n, n)), rng.random((n, b))) for a, n, b in shapes]


def test_levels_of_different_sizes_agree_with_the_chain_written_out():
    levels = random_levels()

    def transitions(state):
        level, phase = state
        for target, block in enumerate(levels[min(level, 3)], start=level - 1):
            if 0 <= target < 40:
                yield from (((target, new), rate) for new, rate in enumerate(block[phase]))

    chain = references.stationary((0, 0), transitions)
    expected = np.bincount([level for level, _ in chain], list(chain.values()))
    found = solve_qbd(levels)
    assert found["boundary"].ravel() == pytest.approx(expected[:3], rel=1e-12)
    assert (found["first"] @ found["ratio"]).sum() == pytest.approx(expected[4], rel=1e-12)
    assert (found["first"] @ found["area"]).item() == pytest.approx(expected[3:] @ np.arange(37))


def test_blocks_that_do_not_fit_together_are_refused():
    levels = random_levels()
    for wrong in levels[:1], levels[:3], levels[1:] + levels[:1]:
        with pytest.raises(ValueError, match="shapes of the arrays do not match"):
            solve_qbd(wrong)


def test_python_can_exit_while_a_daemon_thread_is_solving():
    code = """if True:
        import threading, phasefit as pf
        started = threading.Event()
        def solve():
            while pf.queues.mgk(6, pf.Erlang(4, 4), 8):
                started.set()
        threading.Thread(target=solve, daemon=True).start()
        started.wait()
        threading.Event().wait(0.005)
    """
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
