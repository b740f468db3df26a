"""The exact laws of the wait and the response time."""

import dataclasses
import functools
import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import phasefit as pf
from phasefit.queues import ggk, mgk
from tests.oracle import references
from tests.oracle.waits import wait_tail

close = functools.partial(pytest.approx, rel=1e-10, abs=0)

COXIAN = pf.Coxian([2, 0.5], [0.25])
BATCHES = pf.PhaseType([0.75, 0], [[-3, 3], [0, -3]])
HALF_EMPTY = pf.PhaseType([0.5, 0], [[-2, 1], [0, -0.5]])
FIRST_CASE = 1.08516534259, 0.603196587834, 0.329441360303, 7.83976776375, 10.2231986276


def parts(law):
    alpha, generator = law.representation()
    moves = {index: rate for index, rate in np.ndenumerate(generator) if rate > 0}
    return alpha, moves, -generator.sum(axis=1)


@pytest.mark.parametrize(
    ("solve", "arguments", "expected"),
    [
        (mgk, (3.2, COXIAN, 4), FIRST_CASE),
        (ggk, (pf.Erlang(1, 3.2), COXIAN, 4), FIRST_CASE),
        (
            ggk,
            (pf.Hyperexponential([0.25, 0.75], [1.6, 8]), pf.Erlang(3, 3), 5),
            (0.926733182564, 0.699812809249, 0.335437626496, 5.40865382428, 6.57092673459),
        ),
        (
            ggk,
            (BATCHES, HALF_EMPTY, 2),
            (2.36284636955, 0.647556340374, 0.482698126310, 15.5317564896, 16.8009349821),
        ),
    ],
)
def test_cases_from_a_truncated_chain(solve, arguments, expected):
    queue = solve(*arguments)
    wait, response = queue.wait, queue.response
    found = queue.mean_wait, queue.prob_wait, wait.sf(1), wait.ppf(0.99), response.ppf(0.99)
    assert found == close(expected)
    assert (wait.mean(), wait.sf(0), response.mean()) == close((*found[:2], queue.mean_response))


@pytest.mark.parametrize(
    ("load", "servers"), [(0.5, 1), (1e-6, 4), (3.996, 4), (3, 100), (1024, 1050)]
)
def test_exponential_service_has_erlangs_closed_form(load, servers):
    waits, spare = float(references.erlang_c(load, servers)), servers - load
    times = np.array([0, 0.01, 1, 25]) / spare
    responses = np.exp(-times) + waits * (np.exp(-times) - np.exp(-spare * times)) / (spare - 1)
    service = pf.Erlang(1, 1)
    for queue in mgk(load, service, servers), ggk(pf.Erlang(1, load), service, servers):
        assert queue.wait.sf(times) == close(waits * np.exp(-spare * times))
        assert queue.wait.ppf(0.99) == close(max(math.log(100 * waits) / spare, 0))
        assert queue.response.sf(times) == close(responses)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("gaps", "service", "servers", "utilization"),
    [
        (None, COXIAN, 3, 1e-8),
        (None, pf.Hyperexponential([1 - 2**-30, 2**-30], [1, 2**-30]), 2, 0.99),
        (None, pf.Hyperexponential([0.25], [1]), 3, 0.6),
        (pf.PhaseType([0.25, 0.75], [[-3, 1], [0.5, -1]]), COXIAN, 2, 0.99),
        (pf.Hyperexponential([1 - 2**-20, 2**-20], [2**30, 1]), COXIAN, 2, 0.5),
        (pf.Erlang(2, 1), COXIAN, 2, 1e-8),
        (BATCHES, pf.Hyperexponential([0.25], [1]), 2, 0.9),
        (pf.Hyperexponential([2**-10], [1]), pf.Erlang(2, 1), 3, 0.3),
    ],
)
def test_the_tail_agrees_with_high_precision(gaps, service, servers, utilization):
    rate = utilization * servers / service.mean()
    law = gaps / (rate * gaps.mean()) if gaps else pf.Erlang(1, rate)
    queue = ggk(law, service, servers) if gaps else mgk(rate, service, servers)
    exact = wait_tail(parts(law), parts(service), servers)
    tails = queue.prob_wait * np.array([1, 0.3, 1e-12])
    times = [1e-22, *queue.wait.isf(tails[1:])]  # the first is past the oracle's instants
    assert [*map(exact, times)] == close(tails)
    assert queue.wait.sf(times) == close(tails)


def test_jobs_of_size_zero_wait_like_the_others():
    everyone, others = mgk(2, HALF_EMPTY, 2), mgk(1, HALF_EMPTY.positive_part(), 2)
    assert everyone.wait.sf([0, 3]) == close(others.wait.sf([0, 3]))
    assert everyone.response.sf(3) == close((others.wait.sf(3) + others.response.sf(3)) / 2)


def test_time_averages_follow_from_littles_law():
    renewal, poisson = ggk(pf.Erlang(1, 2), HALF_EMPTY, 2), mgk(2, HALF_EMPTY, 2)
    for name, value in dataclasses.asdict(renewal).items():
        assert value == close(getattr(poisson, name))


@pytest.mark.parametrize("gaps", [pf.Erlang(2, 2), BATCHES * 2])
@pytest.mark.parametrize("service", [COXIAN * 0.5, HALF_EMPTY * 0.5])
def test_the_number_of_jobs_agrees_with_the_chain_written_out(gaps, service):
    chain = references.ggk_chain(gaps, service, 2, room=70)
    weights = list(chain.values())
    number = np.bincount([len(busy) + waiting for _, busy, waiting in chain], weights)
    waiting = np.bincount([waiting for *_, waiting in chain], weights)
    queue, jobs = pickle.loads(pickle.dumps(ggk(gaps, service, 2))), np.arange(8)
    assert queue.number_pmf(jobs) == close(number[jobs])
    assert queue.number_sf(jobs) == close([number[n + 1 :].sum() for n in jobs])
    assert queue.queue_length_pmf(jobs) == close(waiting[jobs])
    assert queue.queue_length_sf(jobs) == close([waiting[n + 1 :].sum() for n in jobs])
    assert queue.mean_number == close(number @ np.arange(len(number)))


def test_the_number_of_jobs_at_one_exponential_server_has_its_closed_form():
    """In E2/M/1 an arrival finds n jobs with a chance of (1 - s) s^n, where s (2 - s)^2 = 1."""
    queue, s = ggk(pf.Erlang(2, 1), pf.Erlang(1, 1), 1), (3 - math.sqrt(5)) / 2
    assert queue.number_sf([0, 1, 200]) == close(0.5 * s ** np.array([0, 1, 200]))


@pytest.mark.parametrize("unit", [1e-200, 1e-100, 1e100, 1e200])
def test_the_unit_of_time_does_not_matter(unit):
    queue = ggk(BATCHES * unit, HALF_EMPTY * unit, 2)
    assert queue.response.ppf(0.99) == close(16.8009349821 * unit)


@pytest.mark.parametrize(("shuffle", "servers"), [(0.5, 40), (2**30, 40), (0.5, 200)])
def test_a_large_law_in_disguise_is_erlang_c(shuffle, servers):
    """Both phases end at rate 1. The fast shuffle between them makes every time a late one."""
    service = pf.PhaseType([0.5, 0.5], [[-shuffle - 1, shuffle], [0.25, -1.25]])
    queue, waits = mgk(servers - 2, service, servers), references.erlang_c(servers - 2, servers)
    times = np.array([0.01, 1, 30, 5000])
    assert queue.wait.logsf(times) == close(math.log(waits) - 2 * times)
    assert queue.wait.logpdf(times) == close(math.log(2 * waits) - 2 * times)
    assert queue.response.sf(8) == close((1 + waits) * math.exp(-8) - waits * math.exp(-16))
    assert (queue.wait.cdf(1e300), queue.wait.pdf(1e300)) == (1, 0)


@pytest.mark.slow
def test_a_law_of_over_a_thousand_phases_reaches_late_times():
    """A ring of phases that all end at rate 1 is an exponential."""
    same = np.eye(1025)
    law = pf.PhaseType(same[0], 2**15 * (np.roll(same, 1, axis=1) - same) - same)
    assert law.sf([8.1, 15.9]) == close(np.exp([-8.1, -15.9]))


def test_drawing_waits_near_saturation_can_be_interrupted(interrupt_after):
    wait = mgk(3.99, COXIAN, 4).wait
    wait.rvs(2)  # imports are done before the clock starts
    interrupt_after(0.05)
    with pytest.raises(KeyboardInterrupt):
        wait.rvs(10**8)  # which would take ten minutes


def test_a_queue_in_which_nobody_waits():
    queue = mgk(1, pf.Erlang(1, 1), 400)
    assert (queue.prob_wait, queue.wait.cdf(0), queue.wait.ppf(0.999)) == (0, 1, 0)
    assert queue.response.ppf(0.5) == close(math.log(2))


@pytest.mark.parametrize("queue", [mgk(3.2, COXIAN, 4), ggk(BATCHES, HALF_EMPTY, 2)])
def test_the_laws_are_made_once_and_survive_a_pickle(queue):
    before = pickle.dumps(queue)
    assert queue.response is queue.response
    assert pickle.dumps(queue) == before
    assert b"phasefit.queues._" not in before
    assert pickle.loads(before).response == queue.response
    assert pf.Distribution.from_json(queue.wait.to_json()) == queue.wait


@pytest.mark.parametrize("name", ["mgk", "simulate_mgk"])
def test_an_older_result_has_the_same_fields_and_says_why_it_has_no_law(name):
    saved = (Path(__file__).parents[1] / "fixtures" / "results-format-1.pickle").read_bytes()
    old = pickle.loads(saved)[name]
    assert set(dataclasses.asdict(old)) == set(vars(old))
    with pytest.raises(pf.InputError, match=r"earlier release.*run the queue again"):
        old.response.ppf(0.5)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((pf.Erlang(2, 10), COXIAN, 4), ValueError, "unstable: its utilization is 1.25 "),
        ((3.2, COXIAN, 4), TypeError, "gaps must be a phase-type distribution"),
        ((pf.Hyperexponential([0], [1]), COXIAN, 4), ValueError, "always zero"),
        ((BATCHES, pf.Erlang(3, 3), 40), ValueError, r"2,583 states per level.*queues\.replay\("),
        ((BATCHES, pf.fit_many([1, 2], 9, 99), 1), TypeError, r"pf\.queues\.mg1\("),
    ],
)
def test_bad_input_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        ggk(*arguments)


def test_the_calls_that_a_refusal_names_do_work():
    service = pf.Erlang(3, 3)
    with pytest.raises(ValueError, match="2,556 states per level") as caught:
        mgk(60, service, 70)
    assert "pf.queues.simulate_mgk(arrival_rate, service, servers)" in str(caught.value)
    assert 'pf.fit(*service.moments(), max_phases=2, errors="nearest")' in str(caught.value)
    assert mgk(60, pf.fit(*service.moments(), max_phases=2, errors="nearest"), 70).prob_wait < 1
    with pytest.raises(TypeError, match=r"not ECBatch; use pf\.queues\.mg1\(arrival_rate, batch\)"):
        mgk(0.5, pf.fit_many([1, 1], 3, 20), 1)


def test_a_wait_that_would_underflow_is_refused_and_its_remedy_works():
    """Without the two phases that take no time, this is M/G/1 with half of the jobs empty."""
    gaps = pf.Coxian([5e-74, 3e98], [0.03])
    stiff = pf.queues.ggk(gaps, pf.Hyperexponential([0.5, 0.5], [5e-74, 3e145]), 1)
    with pytest.raises(pf.InputError, match="replace the shortest phases by mass at zero"):
        stiff.wait.mean()
    plain = pf.queues.ggk(pf.Erlang(1, 5e-74), pf.Hyperexponential([0.5], [5e-74]), 1)
    assert [plain.wait.mean(), stiff.mean_wait] == pytest.approx([1 / 5e-74] * 2, rel=1e-12)
