import datetime
import pickle

import ciw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import phasefit as pf
from phasefit.queues import dispersion, ggk, replay

ARRIVALS, SIZES, WAITS = [0, 1, 2, 3], [5, 3, 4, 1], [0, 0, 2, 2]  # at two servers


def ciw_waits(gaps, sizes, servers, count):
    network = ciw.create_network(
        arrival_distributions=[gaps], service_distributions=[sizes], number_of_servers=[servers]
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(count + 50 * servers, method="Finish")
    records = sorted(simulation.get_all_records(), key=lambda record: record.id_number)
    assert records[count - 1].id_number == count
    return np.array([record.waiting_time for record in records[:count]])


def assert_follows(waits, law):
    """Within four standard errors, by batch means."""
    for share in 0.75, 0.9, 0.97:
        shares = (waits <= law.ppf(share)).reshape(20, -1).mean(axis=1)
        assert abs(shares.mean() - share) < 4 * shares.std(ddof=1) / 20**0.5 < (1 - share) / 2


@pytest.mark.parametrize("servers", [1, 2, 3, 8, 13])
def test_every_wait_is_ciws(servers):
    rng = np.random.default_rng(servers)
    gaps, sizes = rng.exponential(1.05 / servers, 500), rng.gamma(2, 0.5, 500)
    sequences = (ciw.dists.Sequential(values.tolist()) for values in (gaps, sizes))
    expected = ciw_waits(*sequences, servers, 500)
    assert np.count_nonzero(expected) > 100
    assert replay(np.cumsum(gaps), sizes, servers).waits == pytest.approx(expected, abs=1e-10)


def test_ciw_follows_the_solved_law():
    gaps, service = (
        pf.Hyperexponential([0.25, 0.5], [1, 4]),
        pf.Coxian([6, 3], [0.5], mass_at_zero=0.2),
    )
    ciw.seed(0)
    assert_follows(
        ciw_waits(gaps.to_ciw(), service.to_ciw(), 2, 20_000), ggk(gaps, service, 2).wait
    )


@pytest.mark.parametrize(
    ("gaps", "service", "servers"),
    [
        (pf.Hyperexponential([0.25, 0.75], [6.4, 32]), pf.Coxian([2, 0.5], [0.25]), 20),
        (pf.PhaseType([0.75, 0], [[-3, 3], [0, -3]]), pf.Hyperexponential([0.3, 0.2], [2, 0.4]), 2),
    ],
)
def test_a_replay_follows_the_solved_laws(gaps, service, servers):
    run = replay(np.cumsum(gaps.rvs(10**6, 1)), service.rvs(10**6, 2), servers)
    queue = ggk(gaps, service, servers)
    assert_follows(run.waits, queue.wait)
    assert_follows(run.responses, queue.response)


def test_the_summary_of_a_small_trace():
    run = pickle.loads(pickle.dumps(replay(ARRIVALS, SIZES, 2)))
    assert (run.waits.tolist(), run.responses.tolist()) == (WAITS, [5, 3, 6, 3])
    assert (run.mean_wait, run.mean_response, run.prob_wait) == (1, 4.25, 0.5)
    assert (run.arrival_rate, run.utilization) == (1, 1.625)
    assert run.response.cdf([-1, 3, 5.5, np.inf]).tolist() == [0, 0.5, 0.75, 1]
    assert run.response.ppf([0, 0.01, 0.5, 0.51, 1]).tolist() == [0, 3, 3, 5, 6]
    assert np.isnan([run.wait.sf(np.nan), *run.wait.ppf([99, -1, np.nan])]).all()
    assert not replay(ARRIVALS, SIZES, 10**15).waits.any()
    assert replay([7], [0], 1).utilization == 0


def test_a_percentile_is_the_least_time_that_reaches_its_share():
    wait, shares = replay(np.zeros(100), 1, 1).wait, np.arange(1, 101) / 100
    assert wait.ppf(shares).tolist() == list(range(100))
    assert wait.ppf(np.nextafter(shares[:-1], 1)).tolist() == list(range(1, 100))


def test_times_and_durations_of_any_library_keep_their_nanoseconds():
    times = np.datetime64("2023-11-16T18:15:46", "ns") + np.array(ARRIVALS, "m8[ns]")
    sizes = np.array(SIZES, "m8[ns]")
    for given in (times, sizes), (pd.Series(times).dt.tz_localize("UTC"), pl.Series(sizes)):
        assert replay(*given, 2).waits * 1e9 == pytest.approx(WAITS)
    days = [datetime.datetime(2024, 1, 1 + day) for day in ARRIVALS]
    assert replay(days, [*map(datetime.timedelta, SIZES)], 2).mean_wait == 86_400


@pytest.mark.parametrize("size", [np.timedelta64(100, "ms"), datetime.timedelta(seconds=0.1), 0.1])
@pytest.mark.parametrize(
    "times",
    [
        np.datetime64("2031-04-01", "ms") + 100 * np.arange(1000),
        np.datetime64("2031-04-01", "ns") + 10**8 * np.arange(1000),
        np.arange(1000).astype("m8[100ms]"),
        [datetime.timedelta(milliseconds=100 * k) for k in range(1000)],
        (19 * 10**9 + np.arange(1000)) / 10,
        np.arange(1000) * 0.1,
    ],
)
def test_a_job_that_arrives_just_as_another_ends_does_not_wait(times, size):
    run = replay(times, size, 1)
    assert (run.prob_wait, run.response.cdf(0.1)) == (0, 1)


def test_a_long_busy_period_ends_exactly_on_time():
    """Sizes finer than the timestamps add up to 300 seconds, whatever another job's size is."""
    times = np.array([0] * 3000 + [300], "M8[s]")
    assert replay(times, 0.1, 1).waits.tolist() == [k / 10 for k in range(3000)] + [0]
    assert replay(times.astype("M8[ms]"), [0.1] * 3000 + [1 / 3], 1).waits[-1] == 0


@pytest.mark.parametrize(
    "column",
    [
        list,
        pl.Series,
        pa.array,
        lambda times: pd.Series(times, dtype="Int64"),
        lambda times: [np.nan if time is None else time for time in times],
        lambda times: np.ma.masked_equal([time or 0 for time in times], 0),
    ],
)
def test_long_integers_stay_exact_beside_a_missing_one(column):
    times = column([None] + [19 * 10**17 + k for k in (0, 10, 20)])
    assert replay(times, [30] * 4, 1, nan_policy="omit").waits[1:].tolist() == [0, 20, 40]


def test_times_stay_exact_however_far_apart_they_are():
    late = [2**62 + k for k in (20, 0, 10)]
    assert replay([0, *late], 30.5, 1).waits.tolist() == [0, 41, 0, 20.5]
    years = np.array([0, *late], "M8[ns]")
    assert replay(years, np.timedelta64(30, "ns"), 1).waits.tolist() == [0, 40e-9, 0, 20e-9]
    assert replay([0, 2**47, 2**48], 2**47 + 1, 1).waits.tolist() == [0, 1, 2]
    assert replay([0, 0.5], [1e306, 1], 1).waits.tolist() == [0, 1e306]


def test_times_with_and_without_a_zone_are_refused():
    zone = datetime.timezone(datetime.timedelta(hours=2))
    bare, zoned = datetime.datetime(2031, 4, 1, 12), pd.Timestamp("2031-04-01 10:00:04Z")
    for times in [bare, zoned], [zoned, None, np.datetime64(bare)]:
        with pytest.raises(pf.InputError, match=r"with and without a time zone.*replace\(tzinfo"):
            replay(times, 10, 1, nan_policy="omit")
    assert replay([bare.replace(tzinfo=zone), zoned], 10, 1).waits.tolist() == [0, 6]


def test_a_bare_number_does_not_take_the_unit_of_a_duration_beside_it():
    second = np.timedelta64(1000, "ms")
    for call in pf.fit_samples, lambda x: pf.fit_samples([x, x]), lambda x: replay(x, 1, 1):
        with pytest.raises(TypeError, match="mixes durations with 2; give every entry a unit"):
            call([second, 2, 9])
    assert replay([0, 0], [second, 0], 1).responses.tolist() == [1, 1]  # zero needs no unit
    assert pf.fit_samples([np.timedelta64(1, "s"), 2, 9]).mean() == pytest.approx(4)


def test_waits_come_back_in_the_order_given():
    assert replay([2, 0, 3, 1], [4, 5, 1, 3], 2).waits.tolist() == [2, 0, 2, 0]
    assert replay([1, 0, 1, 1], [3, 0, 2, 1], 1).waits.tolist() == [0, 0, 3, 5]
    run = replay([None, 0, 1, 1.5, 2, 3], [9, 5, 3, np.nan, 4, 1], 2, nan_policy="omit")
    assert run.waits == pytest.approx([np.nan, 0, 0, np.nan, 2, 2], nan_ok=True)
    assert (run.mean_wait, run.wait.cdf(0)) == (1, 0.5)


def test_gaps_in_place_of_times_are_pointed_out_but_a_log_in_any_order_of_time_is_not():
    gaps, sizes = np.random.default_rng(0).exponential([1, 10], (1000, 2)).T
    with pytest.warns(RuntimeWarning, match="pass their cumulative sum") as caught:
        replay(gaps, sizes, 12)
    assert caught[0].filename == __file__
    times = np.cumsum(gaps)
    for order in np.argsort(times + sizes), np.arange(1000)[::-1]:
        found = replay(times[order], sizes[order], 12).waits
        assert found == pytest.approx(replay(times, sizes, 12).waits[order], abs=1e-10)


@pytest.mark.parametrize(
    ("arrivals", "sizes", "error", "message"),
    [
        ([], [], ValueError, "no complete job"),
        ([0, 1], [1, 2, 3], ValueError, "each of the 2 arrivals"),
        ([[0, 1]], 1, ValueError, "one time for each job"),
        ([0, np.nan], 1, ValueError, r'row 1: arrivals has a missing.*nan_policy="omit"'),
        ([0, np.inf], 1, ValueError, r"arrivals\[1\] is inf"),
        ([0, 1], [1, -2], ValueError, r"sizes\[1\] is -2"),
        ([0, 1], pf.Erlang(1, 1), TypeError, r"law\.rvs\(len\(arrivals\)\)"),
        (pd.Series([0, 1]), pd.Series([1, 2], [1, 0]), ValueError, "different indexes"),
    ],
)
def test_bad_input_is_named(arrivals, sizes, error, message):
    with pytest.raises(error, match=message):
        replay(arrivals, sizes, 1)


@pytest.mark.parametrize(("shape", "count"), [(1, 300), (1, 20_000), (0.1, 3_000), (5, 20_000)])
def test_independent_gaps_are_not_bursty(shape, count):
    """The index of a renewal process tends to the squared variation of its gaps, 1 / shape."""
    traces = np.cumsum(np.random.default_rng(0).gamma(shape, size=(40, count)), axis=1)
    found = [dispersion(times) for times in traces]
    assert not any(each.bursty for each in found)
    assert np.mean([each.index for each in found]) == pytest.approx(1 / shape, rel=0.25)
    assert np.mean([each.shuffled for each in found]) == pytest.approx(1 / shape, rel=0.25)


def test_a_changing_rate_is_bursty():
    """Windows of 1,000 mean gaps hold 800 and 1,200 arrivals in turn."""
    times = np.append(np.arange(40).repeat([800, 1200] * 20), 40.0)
    times[1:-1] += np.random.default_rng(0).random(39_999)
    with pytest.warns(RuntimeWarning, match="come in bursts.* is 41, against 1"):
        found = dispersion(np.sort(times))
    assert (found.index, found.window, found.windows) == (pytest.approx(40 * 40 / 39), 1, 40)
    assert replay(np.sort(times), 0.001, 2).dispersion == found


@pytest.mark.parametrize("times", [[5], range(100), np.zeros(500)])
def test_too_little_gives_no_dispersion(times):
    found = dispersion(times)
    assert (np.isnan(found.index), found.bursty) == (True, False)
