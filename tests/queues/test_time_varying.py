import functools
import math
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest

import phasefit as pf
from phasefit.queues._exact.busy_period import busy_period
from tests.oracle import n_sharing, references

close = functools.partial(pytest.approx, rel=1e-10, abs=0)

EXPONENTIAL = pf.Erlang(1, 1)


def test_equal_rates_are_mm1():
    result = pf.queues.time_varying((0.99, 0.99), (1, 1), (pf.Erlang(60, 1), pf.fit(1, 30, 2000)))
    assert (result.mean_number, result.mean_response) == close((99, 100))
    assert result.number_pmf([0, 1, 300]) == close(0.01 * 0.99 ** np.array([0, 1, 300]))


@pytest.mark.parametrize("utilization", [0.1, 0.99])
@pytest.mark.parametrize("service_rates", [(1, 1), (3, 0), (1, 5)])
@pytest.mark.parametrize(("rare", "rates"), [(0.2, [1, 0.1]), (1e-14, [1e5, 1e-8])])
def test_stiff_periods_keep_their_digits(rare, rates, service_rates, utilization):
    high = pf.Hyperexponential([1 - rare, rare], rates)
    means = np.array([1, high.mean()])
    arrival_rates = np.array([1, 4]) * utilization * (means @ service_rates) / (means @ [1, 4])
    result = pf.queues.time_varying(arrival_rates, service_rates, (EXPONENTIAL, high))
    assert result.utilization == close(utilization)
    assert result.mean_number == close(
        references.modulated_number(arrival_rates, service_rates, 1, high.weights, rates)
    )


def test_periods_of_length_zero_are_skipped():
    # A geometric number of exponential periods run together is exponential again.
    periods = pf.Hyperexponential([0.5], [2]), pf.Hyperexponential([0.25], [3])
    either = 1 - 0.5 * 0.75
    expected = references.modulated_number((0, 2), (1, 1), 2 * 0.25 / either, [1], [1.5 / either])
    assert pf.queues.time_varying((0, 2), (1, 1), periods).mean_number == close(expected)


def test_periods_with_moves_agree_with_the_chain_written_out():
    def transitions(state):
        jobs, stage = state
        high = stage >= 2
        yield (jobs, (stage + 1) % 5), 6 if high else 1
        yield (jobs + 1, stage), (1.5 if high else 0.2) * (jobs < 100)
        yield (jobs - 1, stage), (jobs > 0) * 1.0

    expected = sum(jobs * p for (jobs, _), p in references.stationary((0, 0), transitions).items())
    result = pf.queues.time_varying((0.2, 1.5), (1, 1), (pf.Erlang(2, 1), pf.Erlang(3, 6)))
    assert result.mean_number == close(expected)


@pytest.mark.parametrize("load", [0.5, 0.8, 0.9])
def test_n_sharing_agrees_with_the_chain_of_both_queues(load):
    result = pf.queues.n_sharing((load, load), (1, 1))
    assert result.mean_response == close(n_sharing.beneficiary_response(load))


@pytest.mark.parametrize(
    ("arrival_rates", "service_rates", "room"),
    [((0.99 * 1.8, 1.2), (1, 2), 90), ((0.05, 0.9), (0, 1), 330), ((1.5, 1e-9), (1, 1), 4)],
)
def test_n_sharing_agrees_with_a_truncated_donor(arrival_rates, service_rates, room):
    (arrivals, donor_arrivals), (own, lent) = arrival_rates, service_rates
    walk = donor_arrivals * np.eye(room, k=1) + lent * np.eye(room, k=-1)
    walk -= np.diag(walk.sum(axis=1) + lent * np.eye(room)[0])
    periods = pf.Erlang(1, donor_arrivals), pf.PhaseType(np.eye(room)[0], walk)
    expected = pf.queues.time_varying((arrivals, arrivals), (own + lent, own), periods)
    result = pf.queues.n_sharing(arrival_rates, service_rates)
    assert result.mean_number == close(expected.mean_number)


@pytest.mark.parametrize("load", [1e-12, 0.5, 0.99, 1 - 1e-9])
@mpmath.workdps(50)
def test_the_busy_period_has_the_right_transform_at_any_load(load):
    law = busy_period(load, 1.0)
    for s in [scale * turn for scale in 10.0 ** np.arange(-20, 4) for turn in (1, 1j)]:
        total = mpmath.mpf(load) + 1 + s
        root = mpmath.sqrt(total - 2 * mpmath.sqrt(load)) * mpmath.sqrt(
            total + 2 * mpmath.sqrt(load)
        )
        expected = complex((1 - 2 / (total + root)) / s)
        assert law.weights @ (1 / (law.rates + s)) == close(expected, rel=1e-13)


def test_busy_period_moments_are_the_published_polynomials():
    r, rate = Fraction(9, 10), 3
    xi = [1, 1, 1 + r, 1 + 3 * r + r**2, 1 + 6 * r + 6 * r**2 + r**3]
    xi.append(1 + 10 * r + 20 * r**2 + 10 * r**3 + r**4)
    expected = [
        math.factorial(j) * x / (rate**j * (1 - r) ** (2 * j - 1)) for j, x in enumerate(xi, 1)
    ]
    assert pf.queues.busy_period_moments(r * rate, rate, 6) == expected
    rounded = pf.queues.busy_period_moments(2.7, rate, 6)
    assert rounded == close([float(moment) for moment in expected])
    assert {type(moment) for moment in rounded} == {float}


@pytest.mark.parametrize(
    ("name", "arguments", "error", "message"),
    [
        ("time_varying", ((1, 3), (1, 1), [EXPONENTIAL] * 2), ValueError, "utilization is 2 "),
        ("time_varying", (1, (1, 1), [EXPONENTIAL] * 2), TypeError, "arrival_rates must be a pair"),
        ("time_varying", ((1, 1), (0, 0), [EXPONENTIAL] * 2), ValueError, "both 0"),
        ("time_varying", ((1, -1), (3, 3), [EXPONENTIAL] * 2), ValueError, r"rates\[1\] must be"),
        ("time_varying", ((1, 1), (3, 3), (EXPONENTIAL, 2)), TypeError, r"periods\[1\] must be"),
        ("time_varying", ((1, 1), (3, 3), [pf.Erlang(10**6, 1)] * 2), ValueError, "2,000,000 phas"),
        ("n_sharing", ((0.5, 1.1), (1, 1)), ValueError, "the donor .* utilization is 1.1 "),
        ("n_sharing", ((3, 0.5), (1, 1)), ValueError, "the beneficiary .* utilization is 2 "),
        ("busy_period_moments", (2, 1, 3), ValueError, "utilization is 2 "),
        ("busy_period_moments", (0.999, 1, 60), ValueError, "overflows a float"),
    ],
)
def test_bad_input_is_named(name, arguments, error, message):
    with pytest.raises(error, match=message):
        getattr(pf.queues, name)(*arguments)


@pytest.mark.parametrize(
    "call",
    [
        lambda *rates: pf.queues.time_varying(*rates, [EXPONENTIAL] * 2),
        lambda *rates: pf.queues.time_varying_fast_switching(*rates, [EXPONENTIAL] * 2),
        lambda *rates: pf.bounds.time_varying_number(*rates, [[1, 3]] * 2),
        pf.queues.n_sharing,
        lambda *rates: pf.bounds.n_sharing_response(*rates, 2),
    ],
)
def test_labelled_pairs_in_opposite_orders_are_refused(call):
    arrivals, services = pd.Series([0.5, 0.25], ["a", "b"]), pd.Series([1, 2], ["a", "b"])
    for swapped in services[::-1], services[::-1].to_xarray():
        with pytest.raises(pf.InputError, match="put them in the same order"):
            call(arrivals, swapped)
    for agreeing in services, services.add_prefix("rate of "):
        assert repr(call(arrivals, agreeing)) == repr(call((0.5, 0.25), (1, 2)))
