"""Programs written against a release still build, and every sampler keeps its variates for a seed.

The expected numbers were printed by the same code with builds of releases 0.1 and 0.2. Each is the
sum of 1,000 variates, whose last digits depend on the platform's mathematical library.
"""

from pathlib import Path

import pytest

import phasefit as pf
from tests.embedding.tools import compiled, needs_cc, run

IN_CPP = [1187.55342334202, 960.848433323807, 975.035034323443, 541.427101066125]
IN_CPP += [398.036108014071, 821.993383259452, 3814.67308177480]
IN_C = [1235.52466405073, 1235.52466402948, 544.763973094803, 1503.70583368838]
IN_C += [3929.53446863001, 867.737811370753]
IN_PYTHON = {
    pf.EC(5, 0.75, 2.5, 5, 0.5, 0.125): 1260.220768013511,
    pf.MinimalAPH(4, 0.25, 2, 5, True): 608.5487895380347,
    pf.ErlangMixture(9, 0.25, 4, 1): 3965.8027760868786,
    pf.Erlang(7, 2): 3534.733987574345,
    pf.Coxian([3, 1, 3], [0.75, 0.5]): 1244.3648593580047,
    pf.Hyperexponential([0.5, 0.25], [1, 0.5]): 1051.9935689618194,
    pf.PhaseType([1, 0], [[-1, 0.5], [2, -2]]): 2594.0561051437185,
}


@pytest.mark.slow
@needs_cc
@pytest.mark.parametrize(("name", "sums"), [("released.cpp", IN_CPP), ("released.c", IN_C)])
def test_a_released_program_prints_what_it_did(name, sums, tmp_path):
    output = run(compiled(Path(__file__).with_name(name), tmp_path))
    assert list(map(float, output.split())) == pytest.approx(sums, rel=1e-12)


def test_python_keeps_its_variates():
    sums = {law: law.rvs(1000, random_state=1).sum() for law in IN_PYTHON}
    assert sums == pytest.approx(IN_PYTHON, rel=1e-12)


@pytest.mark.slow
def test_numba_keeps_the_variates_of_c():
    laws = map(pf.numba.from_distribution, list(IN_PYTHON)[:3])
    sums = [pf.numba.sample(law, pf.numba.generator(1), size=1000).sum() for law in laws]
    assert sums == pytest.approx(IN_C[::2], rel=1e-12)
