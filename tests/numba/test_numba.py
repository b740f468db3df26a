"""Fits and variates inside compiled code, against the same calls in Python and against theory."""

import math
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest
from numba import TypingError, njit
from scipy import stats

import phasefit as pf
import phasefit.numba as pfn
from tests.embedding.tools import (
    EXAMPLES,
    assert_agrees_with_pollaczek_khinchine,
    assert_follows_the_drift,
    run,
)

pytestmark = pytest.mark.slow

EXPONENTIAL = pfn.fit(1, 2, 6)


def both_ways(function):
    """Parametrizes a test with `function` as it is, and compiled."""
    return pytest.mark.parametrize("call", [function, njit(function)], ids=["python", "compiled"])


def fit_both(mu1, mu2, mu3):
    return pfn.fit(mu1, mu2, mu3), pfn.fit_aph(mu1, mu2, mu3)


def fit_with_options(mu1, mu2, mu3, rtol, max_phases):
    return pfn.fit(
        mu1,
        mu2,
        mu3,
        method="stable",
        form="stats",
        rtol=rtol,
        max_phases=max_phases,
        errors="nearest",
    )


def fit_masked(mu1, mu2, mu3):
    law = pfn.fit_aph(mu1, mu2, mu3, errors="mask")
    return law, law.status == pf.Status.IMPOSSIBLE


def fit_mixtures(mu3, order):
    return pfn.fit_erlangs(1, 1.3, mu3, errors="mask"), pfn.fit_erlangs(1, 1.3, mu3, order=order)


def draw(law, random_state, size):
    return pfn.sample(law, random_state), pfn.sample(law, random_state, size=size)


def seed(number, stream):
    return pfn.generator(number, stream=stream)


compiled_fits, compiled_draw = njit(fit_both), njit(draw)


@pytest.mark.parametrize("moments", [(1.0, 3.0, 20.0), (1.0, 1.3, 1.8), (2.0, 5.0, 15.0)])
def test_compiled_fits_have_the_bits_of_the_usual_ones(moments):
    ec, aph = compiled_fits(*moments)
    assert pf.EC(*ec[:-1]) == pf.fit(*moments)
    assert pf.MinimalAPH(*aph[:-1]) == pf.fit_aph(*moments)
    assert ec.status is aph.status is pf.Status.OK
    assert (ec, aph) == fit_both(*moments)


def test_float32_input_counts_as_rounded():
    erlang_3 = np.float32(1), np.float32(4 / 3), np.float32(20 / 9)
    assert compiled_fits(*erlang_3) == fit_both(*erlang_3)
    assert compiled_fits(*erlang_3)[0].n == 3


@pytest.mark.parametrize("moments", [(1.0, 3.0, 2.0), (1.0, 1.0, 1.0), (math.nan, 3.0, 20.0)])
def test_failure_raises_the_usual_error(moments):
    with pytest.raises(pf.MomentError) as usual:
        pf.fit(*moments)
    with pytest.raises(pf.MomentError) as compiled:
        compiled_fits(*moments)
    assert (str(compiled.value), compiled.value.status) == (str(usual.value), usual.value.status)


@both_ways(fit_with_options)
def test_options_reach_the_fit(call):
    options = {"method": "stable", "form": "stats", "errors": "nearest"}
    for rtol, max_phases, moments in [
        (0.0, 99, (1, 0.3, 3)),
        (1e-3, 99, (2, 1.001, 1)),
        (0.0, 3, (1, 0.1, 1)),
    ]:
        usual = pf.fit(*moments, rtol=rtol, max_phases=max_phases, **options)
        assert call(*map(float, moments), rtol, max_phases) == pfn.from_distribution(usual)
    assert usual.status is pf.Status.ADJUSTED
    with pytest.raises(pf.MomentError, match="NOT_POSITIVE"):
        call(-1.0, 1.0, 2.0, 0.0, 9)
    for rtol in (-1e-9, 0.1, math.nan):
        with pytest.raises(ValueError, match=r"rtol.*between 0 and 0\.01"):
            call(1.0, 1.0, 2.0, rtol, 9)
    for max_phases in (0, 2**32 + 9):
        with pytest.raises(ValueError, match="max_phases must be between"):
            call(1.0, 1.0, 2.0, 0.0, max_phases)


@both_ways(fit_mixtures)
def test_a_mixture_takes_an_order_or_none(call):
    for order in None, 20:
        laws = [pf.ErlangMixture(*law[:-1]) for law in call(2.5, order)]
        assert laws == [pf.fit_erlangs(1, 1.3, 2.5), pf.fit_erlangs(1, 1.3, 2.5, order=order)]
    with pytest.raises(pf.MomentError, match="at least 4, but order is 3"):
        call(2.5, 3)
    for order in 0, -1, 2**32 + 20:
        with pytest.raises(ValueError, match="order must be between"):
            call(2.5, order)


@both_ways(fit_masked)
def test_mask_gives_the_status(call):
    law, is_impossible = call(1, 3, 2)
    assert is_impossible
    assert law.n == 0
    assert np.isnan(law[1:4]).all()


@pytest.mark.parametrize(
    "law",
    [pf.fit(1, 1.3, 2.5), pf.fit_aph(1, 1.3, 1.9), pf.fit_erlangs(1, 1.3, 2.5)],
    ids=["ec", "aph", "erlangs"],
)
def test_variates_follow_the_law_and_repeat(law):
    parameters = pfn.from_distribution(law)
    first, rest = compiled_draw(parameters, pfn.generator(5), 20_000)
    assert stats.kstest(rest, law.cdf).pvalue > 0.01
    assert pfn.sample(parameters, pfn.generator(5)) == first
    assert pfn.sample(parameters, pfn.generator(5), size=20_001).tolist() == [first, *rest]


@both_ways(seed)
def test_seeds_and_streams_differ(call):
    states = {tuple(call(number, stream)) for number in (0, 1, 1) for stream in (0, 1)}
    assert len(states) == 4
    assert tuple(pfn.generator(1)) in states
    with pytest.raises(ValueError, match="seed"):
        call(-1, 0)


@pytest.mark.parametrize("call", [draw, compiled_draw], ids=["python", "compiled"])
def test_sampler_refuses_a_bad_law_or_state(call):
    for law in (pfn.fit(1, 3, 2, errors="mask"), EXPONENTIAL._replace(n=2**32 + 1)):
        with pytest.raises(ValueError, match="check the status"):
            call(law, pfn.generator(1), 1)
    for state in (np.zeros(4, np.uint64), np.ones(3, np.uint64)):
        with pytest.raises(ValueError, match="random_state must come from"):
            call(EXPONENTIAL, state, 1)
    with pytest.raises((TypeError, TypingError), match="random_state must come from"):
        call(EXPONENTIAL, np.random.default_rng(1), 1)
    with pytest.raises((TypeError, TypingError), match="law must come from"):
        call((1, 1.0), pfn.generator(1), 1)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda: pfn.fit(1, 3, 20, method="best"), "method must be a constant, one of 'improved'"),
        (lambda: pfn.fit(np.ones(2), 3, 20), "three real numbers"),
        (lambda: pfn.fit(1, 3, 20, max_phases=2.5), "max_phases must be a whole number"),
        (lambda: pfn.fit(1, 3, 20, rtol="1e-6"), "rtol must be a real number"),
        (lambda: pfn.generator(0.5), "seed must be a whole number"),
    ],
)
def test_wrong_arguments_do_not_compile(function, message):
    with pytest.raises(TypingError, match=message):
        njit(function)()


def test_laws_pickle_by_their_public_name():
    assert b"_embedding" not in pickle.dumps(EXPONENTIAL)
    assert pickle.loads(pickle.dumps(EXPONENTIAL)) == EXPONENTIAL


def test_example_agrees_with_pollaczek_khinchine(tmp_path):
    script = shutil.copy(EXAMPLES / "numba_mg1.py", tmp_path)
    assert_agrees_with_pollaczek_khinchine(run(sys.executable, "-Werror", script))


def test_example_refits_as_its_input_drifts(tmp_path):
    script = shutil.copy(EXAMPLES / "numba_drift.py", tmp_path)
    assert_follows_the_drift(run(sys.executable, "-Werror", script))


CACHED = """
import sys, numba, phasefit.numba as pfn

@numba.njit(cache=True)
def raw():
    return pfn.fit(1.0, 3.0, 20.0)

@numba.njit(cache=True)
def stats():
    return pfn.fit(1.0, 3.0, 20.0, form="stats")

@numba.njit(cache=True)
def objects():
    moments = pfn.MomentAccumulator().add(1).add(2).add(9)
    law = pfn.Coxian([2.0, 0.5], [0.25])
    return law, pfn.sample(law, pfn.generator(1)), moments.fit(), moments.fit(family="aph")

for function in map(globals().get, sys.argv[1:]):
    print(function() == function.py_func(), len(function.stats.cache_hits))
"""


def test_caches_from_separate_processes_load_together(tmp_path):
    script = tmp_path / "cached.py"
    script.write_text(CACHED)
    # Inlining would hide two functions that share a symbol.
    for function in ("raw", "stats", "objects"):
        assert run(sys.executable, script, function, NUMBA_OPT="0") == "True 0\n"
    assert run(sys.executable, script, "raw", "stats", "objects", NUMBA_OPT="0") == "True 1\n" * 3


PARALLEL = """
import numba, numpy as np, phasefit.numba as pfn

@numba.njit(parallel=True)
def orders(mu3):
    n = np.zeros(mu3.size)
    for i in numba.prange(mu3.size):
        n[i] = pfn.fit(1, 3, mu3[i]).n
    return n

numba.set_num_threads(2)
orders(np.array([20.0, 2.0]))
"""


def test_failure_on_a_worker_thread_is_not_lost(monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "2")
    done = subprocess.run([sys.executable, "-c", PARALLEL], capture_output=True, text=True)
    assert "cannot fit mu1=1.0, mu2=3.0, mu3=2.0 (IMPOSSIBLE)" in done.stderr
