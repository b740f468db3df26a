import functools
import math

import pytest

import phasefit as pf
from tests.oracle import references

close = functools.partial(pytest.approx, rel=1e-10, abs=0)

CYCLIC = pf.PhaseType([0.5, 0.5], [[-3, 2], [0.5, -1]])


@pytest.mark.parametrize("utilization", [1e-6, 0.5, 0.99])
@pytest.mark.parametrize("quantum_rate", [1e-9, 0.7, 1e9])
@pytest.mark.parametrize(
    ("weights", "means"),
    [([0.25, 0.5, 0.25], [0, 1, 8]), ([0.5, 0.5 - 2**-36, 2**-36], [2**-20, 1, 2**30])],
)
def test_mixtures_agree_with_the_equations_of_their_classes(
    weights, means, quantum_rate, utilization
):
    service = pf.bounds.HyperexponentialPrincipal(means, weights).to_hyperexponential()
    arrival_rate = utilization / service.mean()
    expected = references.round_robin_by_class(arrival_rate, weights, means, quantum_rate)
    result = pf.queues.round_robin(arrival_rate, service, quantum_rate)
    assert result.mean_response == close(expected)
    assert result.mean_number == close(arrival_rate * expected)


@pytest.mark.parametrize(
    ("service", "room"),
    [(CYCLIC, 9), (pf.Erlang(2, 3), 9), (pf.Coxian([2, 1], [0.4], mass_at_zero=0.2), 7)],
)
def test_other_laws_agree_with_the_chain_written_out(service, room):
    arrival_rate = 0.02 / service.mean()
    expected = references.round_robin_chain(arrival_rate, service, 1.5, room)
    assert pf.queues.round_robin(arrival_rate, service, 1.5).mean_number == close(
        expected, rel=1e-9
    )


@pytest.mark.parametrize("service", [CYCLIC, pf.EC(40, 0.5, 30, 2, 0.1, 0.05)])
def test_the_ends_are_first_come_first_served_and_processor_sharing(service):
    mean, second, _ = service.moments()
    solve = functools.partial(pf.queues.round_robin, 0.99 / mean, service)
    assert solve(0).mean_wait == close(references.pollaczek_khinchine(0.99 / mean, mean, second))
    assert solve(1e14).mean_response == close(100 * mean)
    assert solve(math.inf).mean_response == close(100 * mean)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((3, pf.Erlang(1, 2), 1), "utilization is 1.5 "),
        ((1, pf.Erlang(1, 2), -1), "quantum_rate must not be negative"),
        ((1, pf.Erlang(1, 2), math.nan), "quantum_rate must not be negative"),
        ((1, pf.Erlang(5000, 1e4), 1), "5,000 phases, and the limit is 200"),
        ((1, pf.Hyperexponential([0], [1]), 1), "the mean of service must be positive"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        pf.queues.round_robin(*arguments)
