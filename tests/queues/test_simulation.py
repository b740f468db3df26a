import pickle

import numpy as np
import pytest
from scipy import stats

import phasefit as pf
from phasefit._core.queues import serve
from tests.oracle import references

COXIAN = pf.Coxian([2, 0.5], [0.25])


def simulate(*arguments, customers=1_000_000, random_state=0, **options):
    return pf.queues.simulate_mgk(
        *arguments, customers=customers, random_state=random_state, **options
    )


def assert_agrees(run, wait, precision):
    assert abs(run.mean_wait - wait) < 4 * run.standard_error < precision * wait


@pytest.mark.parametrize("servers", [1, 2, 5, 19])
def test_the_recursion_is_a_queue(servers):
    rng = np.random.default_rng(servers)
    sizes = rng.choice([0, 1, 2.5], 2000)
    gaps = rng.exponential(1.3 / servers, 2000)
    free_at, waits = np.zeros(servers), []
    for arrival, size in zip(np.cumsum(gaps) - gaps, sizes, strict=True):
        first = free_at.argmin()
        waits.append(max(free_at[first] - arrival, 0))
        free_at[first] = arrival + waits[-1] + size
    workload = np.zeros(servers)
    sums = sum(serve(workload, sizes[part], gaps[part])[0] for part in np.s_[:7, 7:])
    assert sums[:2] == pytest.approx([sum(waits), np.count_nonzero(waits)])
    assert workload == pytest.approx(np.maximum(np.sort(free_at) - gaps.sum(), 0))


@pytest.mark.parametrize(
    ("utilization", "service", "servers"),
    [
        (0.8, COXIAN, 4),
        (0.9, pf.EC(4, 0.6, 3, 2, 0.5, 0.3), 3),
        (0.7, pf.PhaseType([0.3, 0.4], [[-3, 2], [0.5, -1]]), 12),
    ],
)
def test_phase_type_laws_agree_with_the_solver(utilization, service, servers):
    arguments = utilization * servers / service.mean(), service, servers
    exact, run = pf.queues.mgk(*arguments), simulate(*arguments)
    assert_agrees(run, exact.mean_wait, 0.06)
    assert abs(run.prob_wait - exact.prob_wait) < 4 * run.prob_wait_standard_error < 0.005
    assert (run.utilization, run.customers) == (pytest.approx(utilization), 1_000_000)


@pytest.mark.parametrize(
    ("service", "factor"),
    [([1], 1), (pf.queues.Atomic([0, 4], [0.75, 0.25]), 4), (np.array([0, 0, 3]), 3)],
)
def test_one_positive_size_is_mdk(service, factor):
    assert_agrees(simulate(3.2, service, 4), factor * references.deterministic_wait(3.2, 4), 0.01)


def test_one_server_is_pollaczek_khinchine():
    result = simulate(0.4, [1, 1, 4], 1)
    assert result.mean_wait == pytest.approx(6, rel=1e-9)
    assert result.confidence_interval[0] < 6 < result.confidence_interval[1]


def test_one_server_agrees_without_the_controls_that_imply_that_formula():
    rng, count = np.random.default_rng(0), 4_000_000
    sums, _ = serve(np.zeros(1), rng.choice([1.0, 1, 4], count), rng.exponential(2.5, count))
    assert sums[0] / count == pytest.approx(6, rel=0.02)


def test_a_scipy_law_agrees_with_erlang_c():
    wait = float(references.erlang_c(2.4, 3)) / 0.6
    assert_agrees(simulate(2.4, stats.expon(), 3), wait, 0.01)


@pytest.mark.slow
def test_the_interval_covers_as_often_as_it_says():
    exact = pf.queues.mgk(3.2, COXIAN, 4).mean_wait
    runs = [simulate(3.2, COXIAN, 4, customers=200_000, random_state=seed) for seed in range(200)]
    covered = sum(low <= exact <= high for low, high in (r.confidence_interval for r in runs))
    assert 180 <= covered <= 198  # 99.7% of Binomial(200, 0.95)


def test_a_seed_repeats_the_run_and_confidence_sets_the_width():
    first, again, other = (simulate(1.5, [1, 0.5], 2, random_state=seed) for seed in (1, 1, 2))
    assert first == again == pickle.loads(pickle.dumps(first))
    assert first.mean_wait != other.mean_wait
    low, high = simulate(1.5, [1, 0.5], 2, random_state=1, confidence=0.6827).confidence_interval
    assert (high - low) / 2 == pytest.approx(first.standard_error, rel=0.02)


@pytest.mark.parametrize("unit", [1e-90, 1e90])
def test_the_unit_of_time_does_not_matter(unit):
    plain, scaled = simulate(1.5, [1, 0.5], 2), simulate(1.5 / unit, [unit, unit / 2], 2)
    assert scaled.mean_wait / unit == pytest.approx(plain.mean_wait)
    assert scaled.standard_error / unit == pytest.approx(plain.standard_error)


@pytest.mark.parametrize(
    ("arrival_rate", "service", "reason"),
    [
        (3.9999, [1], "forgets its past slowly"),
        (0.01, [1], "few customers wait"),
        (2, pf.queues.Atomic([1, 2000], [1 - 1e-10, 1e-10]), "rare large jobs"),
        (2, pf.Hyperexponential([1 - 1e-10, 1e-10], [1, 1e-5]), "rare large jobs"),
    ],
)
def test_a_run_that_is_too_short_says_so(arrival_rate, service, reason):
    with pytest.raises(ValueError, match=f"{reason}.*pass customers"):
        pf.queues.simulate_mgk(arrival_rate, service, 4)
    with pytest.warns(RuntimeWarning, match=reason):
        assert simulate(arrival_rate, service, 4, customers=50).mean_wait >= 0


def test_a_long_run_can_be_interrupted(interrupt_after):
    simulate(3.2, [1], 4, customers=100_000)  # imports are done before the clock starts
    interrupt_after(0.05)
    with pytest.raises(KeyboardInterrupt):
        simulate(3.2, [1], 4, customers=10**15)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((5, [1], 4), {}, "utilization is 1.25 "),
        ((1, [1, -2], 4), {}, r"service\[1\] is -2"),
        ((1, [1, np.nan], 4), {}, "row 1: service has a missing value"),
        ((1, [], 4), {}, "service is empty"),
        ((1, [0, 0], 4), {}, "positive and finite moments"),
        ((1, stats.pareto(1.5), 4), {}, "infinite variance"),
        ((1, stats.norm(1), 4), {}, "below zero"),
        ((1, [1], 10**6), {}, "servers must be between 1 and 10000"),
        ((1, [1], 4), {"confidence": 95}, "confidence must lie strictly between 0 and 1"),
        ((1, [1], 4), {"customers": 3}, "customers must be at least 50"),
    ],
)
def test_bad_input_is_named(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        pf.queues.simulate_mgk(*arguments, **options)


def test_an_atomic_law_is_sorted_merged_and_checked():
    law = pickle.loads(pickle.dumps(pf.queues.Atomic([3, 1, 3, 9], [0.25, 0.5, 0.25, 0])))
    assert (law.atoms.tolist(), law.weights.tolist()) == ([1, 3], [0.5, 0.5])
    assert [law.moment(order) for order in range(4)] == [1, 2, 5, 14]
    assert not law.atoms.flags.writeable
    with pytest.raises(ValueError, match=r"weights must sum to 1, got 0\.75"):
        pf.queues.Atomic([1, 2], [0.5, 0.25])
