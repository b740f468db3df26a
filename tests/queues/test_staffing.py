import datetime
import itertools
import math
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import phasefit as pf
from phasefit.queues import ggk, mgk, replay, servers_needed
from tests.oracle import references

EXPONENTIAL = pf.Erlang(1, 1)
COXIAN = pf.Coxian([2, 0.5], [0.25])


def first_count(start, holds):
    return next(filter(holds, itertools.count(start)))


@pytest.mark.parametrize("load", [0.002, 3, 17.5, 180])
@pytest.mark.parametrize("target", [0, 1 / 15, 50])
def test_exponential_sizes_are_staffed_by_erlang_c(load, target):
    def late(servers):
        return references.erlang_c(load, servers) * math.exp((load - servers) * target)

    least = int(load) + 1
    found = servers_needed(load, EXPONENTIAL, target, service_level=0.8)
    servers = first_count(least, lambda k: late(k) <= 0.2)
    assert (found.servers, found.method, found.conclusive) == (servers, "exact", True)
    assert found.achieved == pytest.approx(1 - late(servers))
    assert found.with_one_fewer == pytest.approx(1 - late(servers - 1) if servers > least else 0)
    assert (found.confidence_interval, found.dispersion) == (None, None)
    high = servers_needed(load, EXPONENTIAL, target, percentile=99.9)
    assert high.servers == first_count(least, lambda k: late(k) <= 0.001)
    mean = servers_needed(load, EXPONENTIAL, target + 1e-9)
    waits = first_count(least, lambda k: references.erlang_c(load, k) / (k - load) <= target + 1e-9)
    assert mean.servers == waits


@pytest.mark.slow
@pytest.mark.parametrize("gaps", [None, pf.Hyperexponential([0.3, 0.5], [1.6, 12])])
@pytest.mark.parametrize(
    ("goal", "meets"),
    [
        ({"target": 0.2}, lambda queue: queue.mean_wait <= 0.2),
        ({"target": 1.2, "of": "response"}, lambda queue: queue.mean_response <= 1.2),
        ({"target": 1, "percentile": 95}, lambda queue: queue.wait.sf(1) <= 0.05),
        (
            {"target": 3, "service_level": 0.9, "of": "response"},
            lambda queue: queue.response.sf(3) <= 0.1,
        ),
    ],
)
def test_solving_and_simulating_find_the_first_count_that_meets_the_target(gaps, goal, meets):
    solve, arrivals = (ggk, gaps) if gaps else (mgk, 4.5)
    servers = first_count(5, lambda k: meets(solve(arrivals, COXIAN, k)))
    exact = servers_needed(arrivals, COXIAN, **goal)
    run = servers_needed(arrivals, COXIAN, **goal, method="simulation", random_state=0)
    assert (exact.servers, run.servers, run.method) == (servers, servers, "simulation")
    assert run.confidence_interval[0] < exact.achieved < run.confidence_interval[1]


def test_a_chain_that_is_too_large_is_simulated():
    """The five phases all end at rate 1, so Erlang's C is the truth."""
    service = pf.PhaseType(np.eye(5)[0], np.eye(5, k=1) - np.diag([2, 2, 2, 2, 1]))
    truth = servers_needed(11.5, EXPONENTIAL, 0.1, service_level=0.65)
    found = servers_needed(11.5, service, 0.1, service_level=0.65, random_state=0)
    assert (truth.servers, found.servers, found.method) == (14, 14, "simulation")
    assert found.confidence_interval[0] < truth.achieved < found.confidence_interval[1]
    assert pickle.loads(pickle.dumps(found)).queue.wait.cdf(0.1) == found.achieved
    with pytest.raises(pf.InputError, match=r'more than the 13 servers.*leave out method="exact"'):
        servers_needed(13.5, service, 0.1, method="exact")


def test_a_target_on_the_edge_is_not_claimed_to_be_decided():
    edge = mgk(2, EXPONENTIAL, 3).wait.cdf(0.5)
    options = {"service_level": edge, "max_customers": 1_000_000, "random_state": 0}
    with pytest.warns(RuntimeWarning, match="cannot tell whether 3 servers") as caught:
        found = servers_needed(2, stats.expon(), 0.5, **options)
    assert (found.conclusive, caught[0].filename) == (False, __file__)


def test_a_trace_is_replayed_and_its_bursts_are_reported():
    rng = np.random.default_rng(0)
    times = np.cumsum(rng.exponential(np.repeat([0.1, 0.3] * 2, 5000)))
    sizes = rng.exponential(size=len(times))
    with pytest.warns(RuntimeWarning, match="come in bursts") as caught:
        found = servers_needed(times, sizes, datetime.timedelta(milliseconds=500), percentile=99)
    servers = first_count(1, lambda k: (replay(times, sizes, k).waits > 0.5).sum() <= 200)
    assert (found.servers, found.method, found.dispersion.bursty) == (servers, "replay", True)
    assert found.achieved == np.sort(found.queue.waits)[19_799] <= 0.5 < found.with_one_fewer
    assert servers_needed(5, EXPONENTIAL, 0.5, percentile=99).servers < servers - 3
    assert caught[0].filename == __file__


def test_a_trace_can_be_served_without_any_wait():
    arrivals, sizes = [0, 1, 2, 2.5, np.nan], [5, 3, 4, 1, 1]
    for goal in {"percentile": 100}, {"service_level": 1}, {}:
        assert servers_needed(arrivals, sizes, 0, **goal, nan_policy="omit").servers == 4
    assert servers_needed(np.zeros(1000), 1, 0, percentile=99.9).servers == 999


@pytest.mark.parametrize(("arrivals", "service"), [(2, COXIAN), (2, [0.5, 1.5]), ([0, 1], [1, 1])])
def test_a_response_shorter_than_the_jobs_cannot_be_bought(arrivals, service):
    with pytest.raises(pf.InputError, match="mean response is 1 even when nobody waits"):
        servers_needed(arrivals, service, 0.9, of="response", random_state=0)


@pytest.mark.parametrize(
    ("arguments", "options", "error", "message"),
    [
        ((1, COXIAN, 1), {"percentile": 0.99}, ValueError, "in percent"),
        ((1, COXIAN, 1), {"service_level": 80}, ValueError, "is a share"),
        ((1, COXIAN, 1), {"percentile": 99, "service_level": 0.8}, ValueError, "not both"),
        ((1, COXIAN, 1), {"percentile": 100}, ValueError, "no bound"),
        ((1, COXIAN, 0), {}, ValueError, "no bound"),
        ((1, COXIAN, -1), {}, ValueError, "target must be finite and not negative"),
        ((1, COXIAN, 1), {"of": "delay"}, ValueError, "of must be one of"),
        ((0, COXIAN, 1), {}, ValueError, "arrival rate must be positive"),
        ((1e300, COXIAN, 1), {}, ValueError, "more than the 10,000 servers.*one unit of time"),
        ((1, 300, 1), {}, TypeError, r"pf\.Erlang\(1, 1 / mean\)"),
        ((stats.expon(), COXIAN, 1), {}, TypeError, "arrivals must be a phase-type"),
        ((1, stats.expon(), 1), {"method": "exact"}, TypeError, "service must be a phase-type"),
        (([0, 1], [1, 1], 1), {"method": "exact"}, ValueError, "are replayed"),
        (([0, 1], COXIAN, 1), {}, TypeError, "each job's size, not a law"),
    ],
)
def test_bad_input_is_named(arguments, options, error, message):
    with pytest.raises(error, match=message):
        servers_needed(*arguments, **options)


def test_numbers_too_large_for_seconds_are_refused_beside_a_duration():
    """Jobs of 2 seconds come every 100 ms, so 20 servers are busy."""
    milliseconds, size = 1_900_000_000_000 + 100 * np.arange(1000), datetime.timedelta(seconds=2)
    for service, target in (size, 1), (2000, datetime.timedelta(seconds=1)):
        with pytest.raises(pf.InputError, match=r'no unit.*astype\("datetime64\[ms\]"\)'):
            servers_needed(milliseconds, service, target, percentile=99)
    for arguments in [
        (np.asarray(milliseconds).astype("datetime64[ms]"), size, 1),
        (milliseconds, 2000, 1000),
        (milliseconds / 1000, size, 1),  # seconds since 1970
    ]:
        assert servers_needed(*arguments, percentile=99).servers == 20


def test_only_remedies_that_can_help_are_offered_for_too_many_servers():
    with pytest.raises(pf.InputError) as caught:
        servers_needed(20_000, COXIAN, 1, method="exact")
    assert caught.value.remedy == "check that the rate and the sizes have one unit of time"
    with pytest.raises(pf.InputError) as caught:
        mgk(1, COXIAN, 20_000)
    assert "simulate_mgk" not in caught.value.remedy


@pytest.mark.parametrize(
    "call",
    [
        lambda servers: replay([0, 1], 1, servers),
        lambda servers: mgk(1, COXIAN, servers),
        lambda servers: ggk(COXIAN, COXIAN, servers),
        lambda servers: pf.queues.mgk_light_traffic(1, [1], servers),
        lambda servers: pf.plot.wait_tail([0, 1], 1, [servers]),
    ],
)
def test_more_servers_than_a_float_holds_are_refused(call):
    with pytest.raises(pf.InputError, match=r"servers is about 10\*\*309, too large"):
        call(10**309)


def test_a_target_for_all_jobs_can_be_drawn_for_a_model_but_not_met():
    with pytest.raises(pf.InputError, match="no bound"):
        pf.queues.servers_needed(1, COXIAN, target=5, percentile=100)
    ax = Figure().subplots()
    assert pf.plot.wait_tail(1, COXIAN, 2, target=5, ax=ax, percentile=100).lines
