import itertools

import numpy as np
import pytest

import phasefit as pf


@pytest.mark.parametrize("service", [pf.Coxian([2, 0.5], [0.25]), pf.EC(4, 0.5, 3, 2, 1, 0.3)])
def test_mgk_tends_to_its_light_traffic_limit(service):
    exact = pf.queues.mgk(1e-8, service, 4)
    limit = pf.queues.mgk_light_traffic(1e-8, service, 4)
    assert exact.prob_wait / limit.prob_wait == pytest.approx(1, abs=1e-7)
    assert exact.mean_wait / limit.mean_wait == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize(
    ("service", "servers", "wait"),
    [
        (pf.queues.Atomic([3]), 5, 3 / 6),
        ([0, 1, 1, 4], 1, 18 / (2 * 6)),
        (pf.queues.Atomic([0, 3, 5], np.array([1, 10, 9]) / 20), 2, 167 / 125),
        (pf.queues.Atomic([1, 4, 6], np.array([3, 15, 2]) / 20), 2, 502 / 375),
        ([1, 1 + 2**-50, 1e-300], 3, 1 / 4),
    ],
)
def test_atomic_laws_wait_for_the_least_residual(service, servers, wait):
    limit = pf.queues.mgk_light_traffic(1e-3, service, servers)
    assert limit.wait_if_delayed == pytest.approx(wait, rel=1e-13)


def test_a_load_that_is_not_light_is_refused():
    with pytest.raises(ValueError, match="a load of 8 is not light"):
        pf.queues.mgk_light_traffic(8, [1], 10)


def test_round_robin_has_the_slope_of_lemma_1():
    classes = [(0.2, 0), (0.5, 1), (0.3, 4)]
    pairs = itertools.product(classes, repeat=2)
    spread = sum(p * q * (x - y) ** 2 / (1 + 0.7 * (x + y)) for (p, x), (q, y) in pairs)
    service = pf.Hyperexponential([0.5, 0.3], [1, 0.25])
    limit = pf.queues.round_robin_light_traffic(0.01, service, 0.7)
    assert limit == pytest.approx(1.7 + 0.01 * (1.7**2 + spread / 2), rel=1e-13)
    shared = pf.queues.round_robin_light_traffic(0.01, service, np.inf)
    assert shared == pytest.approx(1.7 + 0.01 * 1.7**2, rel=1e-13)


@pytest.mark.parametrize(("arrivals", "services"), [((4, 8), (10, 10)), ((0.5, 9), (1, 10))])
def test_time_varying_load_has_the_fast_switching_slope(arrivals, services):
    periods = pf.Erlang(2, 2e7), pf.Hyperexponential([0.25, 0.5], [0.25e7, 1e7])
    utilization = np.dot(arrivals, [1, 1.5]) / np.dot(services, [1, 1.5])
    averaged = utilization / (1 - utilization)
    exact = pf.queues.time_varying(arrivals, services, periods).mean_number
    limit = pf.queues.time_varying_fast_switching(arrivals, services, periods)
    assert (exact - averaged) / (limit - averaged) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("name", ["mgk_light_traffic", "simulate_mgk"])
def test_an_unknown_nan_policy_is_refused_beside_a_law_too(name):
    with pytest.raises(ValueError, match="nan_policy must be one of"):
        getattr(pf.queues, name)(0.1, pf.Erlang(1, 1), 2, nan_policy="drop")


@pytest.mark.parametrize("servers", [3, 40])
@pytest.mark.parametrize("phases", [1, 2, 6, 10])
def test_an_exponential_in_disguise_waits_for_the_least_of_k_exponentials(phases, servers):
    """A ring of phases that all end at rate 1. With 40 servers, most are too large for `mgk`."""
    same = np.eye(phases)
    service = pf.PhaseType(np.ones(phases) / phases, 5 * (np.roll(same, 1, axis=1) - same) - same)
    limit = pf.queues.mgk_light_traffic(0.1, service, servers)
    assert limit.wait_if_delayed == pytest.approx(1 / servers, rel=1e-13)
