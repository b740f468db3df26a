"""Threads, forks and the choice of instruction set."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import phasefit as pf
from bench.workload import common_workload
from phasefit._core import fitting as core
from tests.fitting.support import FAMILIES, TYPES, fit_many, on_each_instruction_set, same_bits


def run_python(code, **environment):
    command = [sys.executable, "-c", code]
    env = {**os.environ, **environment}
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("kind", FAMILIES)
def test_a_row_does_not_depend_on_its_position_or_the_thread_count(kind, dtype):
    values = np.array(common_workload(300_001), dtype)
    values[2, ::1001] = np.nan
    whole = fit_many(kind, *values, errors="mask", threads=1)
    for _ in on_each_instruction_set():
        assert same_bits(fit_many(kind, *values, errors="mask", threads=5), whole)
        for rows in slice(1, 2), slice(3, 66), slice(1000, 1129):
            assert same_bits(fit_many(kind, *values[:, rows], errors="mask"), whole[rows])


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("share", [0, 0.001, 0.04, 0.06, 0.9])
def test_any_share_of_rare_rows_gets_the_bits_of_scalar_code(share, dtype):
    """The batch is long enough to be streamed, unless its columns start inside a cache line."""
    values = np.array(common_workload(300_001), dtype)
    rare = np.random.default_rng(0).random(values.shape[1]) < share
    values[:, rare] = np.resize([[1, 2, 6], [1, 3, 2], [np.nan, 3, 20]], (rare.sum(), 3)).T
    scalar, *others = [pf.fit_many(*values, errors="mask") for _ in on_each_instruction_set()]
    assert all(same_bits(batch, scalar) for batch in others)
    for _ in on_each_instruction_set():
        stale = pf.fit_many(*values[:, ::-1], errors="mask")[1:]
        assert same_bits(pf.fit_many(*values[:, 1:], errors="mask", out=stale), scalar[1:])


def test_calls_from_several_python_threads():
    values = common_workload(100_000)
    expected = pf.fit_many(*values)
    with ThreadPoolExecutor(4) as pool:
        batches = pool.map(lambda _: pf.fit_many(*values, threads=2), range(12))
        assert all(same_bits(batch, expected) for batch in batches)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_can_use_threads():
    result = run_python("""
import os, numpy as np, phasefit as pf
fit = lambda: pf.fit_many(*np.full((200_000, 3), [1., 3, 20]).T.copy(), threads=4).n.sum()
fit()
if (child := os.fork()) == 0:
    os._exit(int(fit() != 400_000))
print(os.waitpid(child, 0)[1])
""")
    assert result.stdout == "0\n", result.stderr


@pytest.mark.parametrize("name", core.instruction_sets())
def test_the_environment_forces_an_instruction_set_and_a_thread_count(name):
    code = "from phasefit._cli import main; main(['info'])"
    lines = run_python(code, PHASEFIT_ISA=name, PHASEFIT_THREADS="3").stdout.splitlines()
    info = {key: value.strip() for key, value in (line.split(":", 1) for line in lines)}
    assert (info["version"], info["instruction set"], info["threads"]) == (
        pf.__version__,
        name,
        "3",
    )


def test_an_unknown_instruction_set_is_refused_with_the_choices():
    result = run_python("import phasefit", PHASEFIT_ISA="mmx")
    assert "set it to one of portable" in result.stderr


def test_importing_and_fitting_load_numpy_and_the_core_alone():
    result = run_python("""
import sys, phasefit as pf
pf.fit(1, 3, 20), pf.fit_many([1], 3, 20).moments()
print({'scipy', 'pandas', 'pyarrow', 'matplotlib', 'dask', 'numba'} & set(sys.modules))
""")
    assert result.stdout == "set()\n", result.stderr
