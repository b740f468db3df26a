import functools
import pickle
import tracemalloc

import numpy as np
import pytest

import phasefit as pf
from phasefit.queues._formulas.deterministic import deterministic_wait
from tests.oracle import references

close = functools.partial(pytest.approx, rel=1e-10, abs=0)

COXIAN = pf.Coxian([2, 0.5], [0.25])
CYCLIC = pf.PhaseType([0.3, 0.0, 0.4], [[-3, 1, 1], [2, -4, 0.5], [0.25, 0, -1]])


@pytest.mark.parametrize(
    ("arrival_rate", "service", "servers", "wait"),
    [
        (3.2, COXIAN, 4, 1.085165342595),  # by line-solver, most-queue and phph
        (8, pf.Coxian([4, 4, 2, 0.5], [1, 0.5, 0.25]), 10, 0.225950165978),  # by most-queue
    ],
)
def test_mean_wait_agrees_with_other_libraries(arrival_rate, service, servers, wait):
    assert pf.queues.mgk(arrival_rate, service, servers).mean_wait == close(wait)


@pytest.mark.parametrize(
    ("load", "servers"),
    [(0.5, 1), (0.99, 1), (1e-6, 4), (3.96, 4), (0.999 * 7, 7), (3, 100), (1024, 1050)],
)
def test_exponential_service_is_erlang_c(load, servers):
    result = pf.queues.mgk(2 * load, pf.Erlang(1, 2), servers)
    waits = float(references.erlang_c(load, servers))
    assert result.utilization == close(load / servers)
    assert result.prob_wait == close(waits)
    assert result.mean_wait == close(waits / (2 * (servers - load)))
    assert result.mean_response == close(result.mean_wait + 0.5)
    assert result.queue_length_sf(50) == close(waits * (load / servers) ** 51)


def test_an_exponential_in_stiff_disguise_is_erlang_c():
    service = pf.PhaseType([0.5, 0.5], [[-(2**30) - 1, 2**30], [2**-20, -(2**-20) - 1]])
    assert pf.queues.mgk(5.94, service, 6).prob_wait == close(float(references.erlang_c(5.94, 6)))


@pytest.mark.parametrize("utilization", [1e-8, 0.5, 0.99])
@pytest.mark.parametrize(
    "service",
    [
        CYCLIC,
        pf.Erlang(130, 7),
        pf.EC(6, 0.25, 9, 3, 0.01, 0.001),
        pf.Hyperexponential([1 - 2**-40, 2**-40], [1e6, 1e-6]),
        pf.Coxian([1e9, 1, 1e-9], [0.5, 1e-12]),
    ],
)
def test_one_server_is_pollaczek_khinchine(service, utilization):
    mean, second, _ = service.moments()
    result = pf.queues.mgk(utilization / mean, service, 1)
    assert result.mean_wait == close(
        references.pollaczek_khinchine(utilization / mean, mean, second)
    )
    assert result.prob_wait == close(utilization)


@pytest.mark.parametrize("utilization", [0.01, 0.6, 0.99])
@pytest.mark.parametrize(
    ("rare", "slow"), [(0.1, 0.1), (1e-12, 1e-6), (1e-9, 1e-9), (1e-24, 1e-12)]
)
def test_stiff_rates_keep_their_digits(rare, slow, utilization):
    weights, rates = [1 - rare, rare], [1, slow]
    arrival_rate = 3 * utilization / (1 - rare + rare / slow)
    result = pf.queues.mgk(arrival_rate, pf.Hyperexponential(weights, rates), 3)
    assert result.mean_wait == close(references.two_branch_wait(arrival_rate, weights, rates, 3))


@pytest.mark.parametrize("service", [COXIAN, CYCLIC, pf.Hyperexponential([0.1, 0.1], [3, 1])])
def test_distributions_agree_with_the_chain_written_out(service):
    arrival_rate = 0.6 / service.mean()
    chain = references.mgk_chain(arrival_rate, service, 2, room=120)
    weights = list(chain.values())
    number = np.bincount([len(busy) + waiting for busy, waiting in chain], weights)
    waiting = np.bincount([waiting for _, waiting in chain], weights)
    result, jobs = pf.queues.mgk(arrival_rate, service, 2), np.arange(12)
    assert result.number_pmf(jobs) == close(number[:12])
    assert result.number_sf(jobs) == close([number[n + 1 :].sum() for n in jobs])
    assert result.queue_length_pmf(jobs) == close(waiting[:12])
    assert result.queue_length_sf(jobs) == close([waiting[n + 1 :].sum() for n in jobs])
    assert result.mean_number == close(number @ np.arange(len(number)))
    assert result.mean_queue_length == close(waiting @ np.arange(len(waiting)))
    assert result.prob_wait == close(number[2:].sum())


def test_counts_take_any_shape_and_any_whole_number():
    result = pf.queues.mgk(0.99, pf.Erlang(1, 1), 1)
    assert result.number_pmf([[5000, 0], [-3, 0]]) == close(
        np.array([[0.01 * 0.99**5000, 0.01], [0, 0.01]])
    )
    assert result.number_sf([-1, -np.inf, 2.0, 10**30]) == close([1, 1, 0.99**3, 0])
    assert (result.queue_length_pmf(-1), result.queue_length_sf(-1)) == (0, 1)
    assert isinstance(result.number_pmf(3), float)
    assert result.number_pmf([]).shape == (0,)
    for bad in (1.5, np.nan):
        with pytest.raises(ValueError, match="jobs must be whole numbers"):
            result.number_pmf(bad)


@pytest.mark.parametrize("unit", [1e-100, 1e-9, 1e9, 1e100])
def test_the_unit_of_time_does_not_matter(unit):
    result = pf.queues.mgk(3.2 / unit, pf.Coxian(COXIAN.rates / unit, [0.25]), 4)
    assert result.mean_wait == close(1.085165342595 * unit)


def test_a_phase_that_is_never_reached_is_ignored():
    result = pf.queues.mgk(1.5, pf.Hyperexponential([0, 1], [1e-300, 1]), 2)
    assert result.prob_wait == close(float(references.erlang_c(1.5, 2)))


def test_a_long_solution_can_be_interrupted(interrupt_after):
    service, solve = pf.Erlang(4, 4), pf.queues.mgk
    service.representation()  # imports are done before the clock starts
    interrupt_after(0.05)
    with pytest.raises(KeyboardInterrupt) as caught:
        solve(19, service, 20)
    assert any(entry.name == "mgk" for entry in caught.traceback)


def test_a_result_pickles_by_public_names():
    result = pf.queues.mgk(3.2, COXIAN, 4)
    saved = pickle.dumps(result)
    assert b"phasefit.queues._" not in saved
    assert pickle.loads(saved).number_sf(9) == result.number_sf(9)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((5, COXIAN, 4), ValueError, "unstable: its utilization is 1.25 "),
        ((4, COXIAN, 4), ValueError, "unstable: its utilization is 1 "),
        ((0, COXIAN, 4), ValueError, "arrival_rate must be positive"),
        ((1, COXIAN, 2.5), TypeError, "servers must be a whole number"),
        ((1, [1, 2, 6], 2), TypeError, "service must be a phase-type distribution"),
        ((1, pf.Hyperexponential([0], [1]), 2), ValueError, "always zero"),
    ],
)
def test_bad_input_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        pf.queues.mgk(*arguments)


@pytest.mark.parametrize(
    ("phases", "servers", "message"),
    [
        (10, 10, "92,378 states per level, and the limit is 2,500"),
        (2, 1000, "501,501 states in all, and the limit is 100,000"),
        (2**30, 1, "1,073,741,824 states per level"),
        (2000, 90_000, r"about 10\*\*\d+ states per level"),
        (1, 10**12, "1,000,000,000,001 states"),
    ],
)
def test_a_large_state_space_is_refused_before_memory_is_taken(phases, servers, message):
    service, solve = pf.Erlang(phases, phases), pf.queues.mgk
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=message):
            solve(0.5, service, servers)
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("servers", [1, 2, 7, 40])
@pytest.mark.parametrize("utilization", [0.01, 0.3, 0.7, 0.75, 0.9, 0.96, 0.99, 0.9999])
def test_deterministic_service_holds_its_digits_at_every_load(servers, utilization):
    load = servers * utilization
    expected = references.deterministic_wait(load, servers)
    assert deterministic_wait(load / 4, 4, servers) == close(4 * expected)
