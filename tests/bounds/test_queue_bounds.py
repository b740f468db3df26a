import functools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import phasefit as pf
from phasefit.bounds import Basis
from tests.oracle import queues as oracle
from tests.oracle import references, simulation
from tests.oracle.references import weibull_moments

close = functools.partial(pytest.approx, rel=1e-10, abs=0)

# Figure 2 of Gupta and Osogami (2011) bounds the mean wait of M/G/4 with Weibull sizes at these
# loads. It prints no digits.
LOADS = (2.4, 3.6)


def newest_side(bounds):
    """The side that the last moment moved, and its standard error."""
    if bounds.order % 2:
        return bounds.lower, bounds.lower_standard_error
    return bounds.upper, bounds.upper_standard_error


def moments_of(law, order):
    return [law.moment(j) for j in range(1, order + 1)]


def random_mixture(rng):
    return pf.Hyperexponential(
        rng.dirichlet(np.ones(4)), 5.0 ** np.arange(4) * rng.uniform(1, 2, 4)
    )


@pytest.mark.parametrize(("load", "room"), [(2.4, 250), (3.6, 1000)])
@pytest.mark.parametrize("order", range(1, 9))
def test_the_hyperexponential_table(load, room, order):
    moments = tuple(weibull_moments(order))
    bounds = pf.bounds.mgk_wait(load / 2, moments, 4, family="hyperexponential")
    wait = oracle.hyperexponential_wait(load / 2, moments, 4, room)
    assert newest_side(bounds) == (close(wait), 0)
    assert bounds.basis is Basis.LIGHT_TRAFFIC


@pytest.mark.slow
@pytest.mark.parametrize("load", LOADS)
@pytest.mark.parametrize(
    ("order", "basis"),
    [(2, Basis.LIGHT_TRAFFIC), (3, Basis.LIGHT_TRAFFIC), (4, Basis.ESTIMATE), (6, Basis.ESTIMATE)],
)
def test_the_atomic_table(load, order, basis):
    customers = {4: 4_000_000, 6: 6_000_000}.get(order)
    moments = weibull_moments(order)
    bounds = pf.bounds.mgk_wait(load / 2, moments, 4, customers=customers, random_state=order)
    assert bounds.basis is basis
    for value, error, used in [
        (bounds.lower, bounds.lower_standard_error, bounds.lower_order),
        (bounds.upper, bounds.upper_standard_error, bounds.upper_order),
    ]:
        if used > 2:
            wait, table_error = simulation.LONG_RUNS[load, used]
            assert 0 < error < 0.004 * value
            assert value == pytest.approx(wait, abs=4 * math.hypot(error, table_error))
        else:
            assert error == 0


@pytest.mark.parametrize("load", LOADS)
@pytest.mark.parametrize("order", [1, 2])
def test_the_start_of_the_atomic_table_is_exact(load, order):
    moments = weibull_moments(order)
    wait = oracle.one_atom_wait(load / 2, moments, 4)
    assert newest_side(pf.bounds.mgk_wait(load / 2, moments, 4)) == (close(wait), 0)


@pytest.mark.parametrize("load", LOADS)
@pytest.mark.parametrize("order", [7, 8])
def test_the_end_of_the_atomic_table_in_a_short_run(load, order):
    law = pf.bounds.principal(weibull_moments(order))
    with pytest.warns(RuntimeWarning, match="rare large jobs"):
        run = pf.queues.simulate_mgk(load / 2, law, 4, customers=5_000_000, random_state=0)
    wait, _ = simulation.LONG_RUNS[load, order]
    assert abs(run.mean_wait - wait) < 4 * run.standard_error < 0.06


@pytest.mark.slow
@pytest.mark.parametrize("load", LOADS)
@pytest.mark.parametrize("order", [2, 3, 8])
def test_a_short_run_of_the_oracle_agrees_with_its_record(load, order):
    if order == 2:  # where the truth is known
        wait, table_error = oracle.one_atom_wait(load / 2, weibull_moments(2), 4), 0
    else:
        wait, table_error = simulation.LONG_RUNS[load, order]
    value, error = simulation.weibull_wait(load, order, queues=300, jobs=6000, seed=0)
    assert abs(value - wait) < 4 * math.hypot(error, table_error) < 0.03 * wait


@pytest.mark.parametrize(
    ("principal", "other", "servers"),
    [
        (([0, 3, 5], [1, 10, 9]), ([1, 4, 6], [3, 15, 2]), 2),
        (([1, 3, 5, 7], [1, 7, 7, 1]), ([0, 2, 4, 6, 8], [1, 28, 70, 28, 1]), 4),
    ],
)
def test_the_counterexamples_from_four_moments_up(principal, other, servers):
    law = pf.queues.Atomic(np.repeat(*other))
    order = len(principal[0]) + len(other[0]) - 2
    moments = moments_of(law, order)
    extreme = pf.bounds.principal(moments)
    assert extreme.atoms == close(principal[0])
    found = [pf.queues.mgk_light_traffic(0.01, x, servers).wait_if_delayed for x in (extreme, law)]
    exact = [oracle.light_traffic_wait(*x, servers) for x in (principal, other)]
    assert found == close([float(wait) for wait in exact])
    for waits in (found, exact):
        assert (waits[1] > waits[0]) == (order % 2 == 0)  # beyond the bound of Conjecture 1
    bounds = pf.bounds.mgk_wait(0.2 * servers, moments, servers, customers=500_000)
    assert bounds.basis is Basis.ESTIMATE


def test_nearly_constant_sizes_break_the_two_moment_conjecture_outside_light_traffic():
    conjectured = 1.05 * references.deterministic_wait(1.4, 2)
    assert pf.bounds.mgk_wait(1.4, [1, 1.05], 2).upper == close(conjectured)
    erlang = pf.queues.mgk(1.4, pf.Erlang(20, 20), 2).mean_wait
    assert conjectured < erlang == close(oracle.erlang_wait(1.4, 20, 2, 48))
    assert erlang == close(0.518668248751372)  # by most-queue
    crossed = pf.bounds.mgk_wait(3.4, [1, 1.01, 1.03], 4, random_state=0)
    assert (crossed.lower_order, crossed.upper_order, crossed.basis) == (2, 3, Basis.ESTIMATE)


@pytest.mark.parametrize("load", [0.5, 0.8, 0.9])
def test_the_n_sharing_table(load):
    exact = pf.queues.n_sharing((load, load), (1, 1)).mean_response
    for order in range(1, 7):
        bounds = pf.bounds.n_sharing_response((load, load), (1, 1), order)
        assert newest_side(bounds) == (close(oracle.n_sharing_response(load, order)), 0)
        assert bounds.lower < exact < bounds.upper
        assert bounds.basis is Basis.CONJECTURED


@pytest.mark.parametrize(("load", "percent"), [(0.6, "0.62"), (0.9, "2.2")])
def test_the_n_sharing_gaps_printed_in_section_5_2(load, percent):
    # The loads are inferred: they are the utilizations of Figure 2. The text speaks of the response
    # time, but its gaps are shares of the response time less one mean service.
    bounds = pf.bounds.n_sharing_response((load, load), (1, 1), 6)
    expected = [oracle.n_sharing_response(load, order) for order in (5, 6)]
    for lower, upper in (expected, (bounds.lower, bounds.upper)):
        assert f"{100 * (upper - lower) / (lower - 1):.2g}" == percent


@pytest.mark.parametrize("load", [Fraction(1, 2), Fraction(4, 5), Fraction(9, 10)], ids=str)
def test_the_busy_period_has_the_moments_printed_in_section_5_2(load):
    polynomials = [1], [1], [1, 1], [1, 3, 1], [1, 6, 6, 1], [1, 10, 20, 10, 1]
    printed = [
        math.factorial(k) * sum(c * load**i for i, c in enumerate(xi)) / (1 - load) ** (2 * k - 1)
        for k, xi in enumerate(polynomials, start=1)
    ]
    assert oracle.busy_period_moments(load, 6) == printed
    assert pf.queues.busy_period_moments(load, 1, 6) == printed


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("bounded", [False, True])
def test_mixtures_of_exponentials_lie_inside_their_brackets(seed, bounded):
    rng = np.random.default_rng(seed)
    law, other, order = random_mixture(rng), random_mixture(rng), 1 + seed % 6
    moments, rate = moments_of(law, order), rng.uniform(0.05, 0.97) / law.mean()
    limit = 2 if bounded else math.inf
    arrivals = rng.uniform(0.1, 10, 2)
    services = arrivals + rng.uniform(0.1, 2, 2)
    for bounds, value in [
        (
            pf.bounds.mgk_wait(3 * rate, moments, 3, family="hyperexponential", limit=limit),
            pf.queues.mgk(3 * rate, law, 3).mean_wait,
        ),
        (
            pf.bounds.round_robin_response(rate, moments, 5, limit=limit),
            pf.queues.round_robin(rate, law, 5).mean_response,
        ),
        (
            pf.bounds.time_varying_number(
                arrivals, services, (moments_of(other, 4), moments), limit=limit
            ),
            pf.queues.time_varying(arrivals, services, (other, law)).mean_number,
        ),
    ]:
        assert bounds.lower < value < bounds.upper


@pytest.mark.parametrize(
    ("arrivals", "services", "orders"), [((4, 8), (10, 10), (3, 4)), ((0.5, 9), (1, 10), (4, 3))]
)
def test_the_sides_swap_where_variable_periods_shorten_the_queue(arrivals, services, orders):
    law = pf.Hyperexponential([0.6, 0.3, 0.1], [5, 1, 0.2])
    bounds = pf.bounds.time_varying_number(arrivals, services, [moments_of(law, 4)] * 2)
    assert (
        bounds.lower
        < pf.queues.time_varying(arrivals, services, [law] * 2).mean_number
        < bounds.upper
    )
    assert (bounds.lower_order, bounds.upper_order) == orders


@pytest.mark.parametrize(
    ("bound", "side"),
    [
        (
            functools.partial(pf.bounds.mgk_wait, 1.8, [2, 24], 4, family="hyperexponential"),
            "lower",
        ),
        (
            functools.partial(pf.bounds.mgk_wait, 1.2, [2, 24], 4, family="hyperexponential"),
            "lower",
        ),
        (functools.partial(pf.bounds.round_robin_response, 0.4, [2], 0.3), "upper"),
        (functools.partial(pf.bounds.time_varying_number, (4, 8), (10, 9), ([1], [2])), "upper"),
        (functools.partial(pf.bounds.time_varying_number, (0.5, 9), (1, 10), ([1], [1])), "lower"),
    ],
)
def test_no_limit_is_the_limit_of_large_ones(bound, side):
    assert getattr(bound(), side) == close(getattr(bound(limit=1e14), side))


def test_the_mean_alone_leaves_the_wait_unbounded():
    assert pf.bounds.mgk_wait(1, [1], 2).upper == math.inf
    assert pf.bounds.time_varying_number((0, 1.5), (1, 1), ([1], [1])).upper == math.inf
    capped = pf.bounds.mgk_wait(1, [1], 2, limit=5)
    assert capped.upper == close(5 * references.deterministic_wait(1, 2))


def test_the_variance_raises_the_lower_bound_only_if_every_server_is_needed():
    assert pf.bounds.mgk_wait(1.2, [2, 24], 4).lower == close(
        2 * references.deterministic_wait(2.4, 4)
    )
    raised = 2 * references.deterministic_wait(3.6, 4) + 0.6 / 0.4 * 20 / 4
    assert pf.bounds.mgk_wait(1.8, [2, 24], 4).lower == close(raised)


@pytest.mark.parametrize(
    ("bounds", "value"),
    [
        (lambda: pf.bounds.mgk_wait(0.4, weibull_moments(5), 1), 24),
        (lambda: pf.bounds.mgk_wait(0.5e-200, [10**200, 3 * 10**400], 1), 1.5e200),
        (lambda: pf.bounds.mgk_wait(3, [1, 1, 1], 4), references.deterministic_wait(3, 4)),
        (lambda: pf.bounds.mgk_wait(10, [0.1, 0.02, 0.006], 2, family="hyperexponential"), 1 / 30),
        (lambda: pf.bounds.round_robin_response(0.5, [1, 2, 6], 3), 2),
        (lambda: pf.bounds.time_varying_number((1, 1), (2, 2), ([1, 2], pf.Erlang(3, 1))), 1),
    ],
)
def test_moments_that_settle_the_answer_are_exact(bounds, value):
    result = bounds()
    assert (result.lower, result.upper, result.basis) == (close(value), close(value), Basis.EXACT)


def test_a_side_that_cannot_be_simulated_falls_back_on_fewer_moments():
    bounds = pf.bounds.mgk_wait(2, weibull_moments(5), 40)
    assert (bounds.lower_order, bounds.upper_order, bounds.order) == (1, 2, 5)
    assert bounds.upper == close(12 * references.deterministic_wait(4, 40))
    assert bounds.basis is Basis.LIGHT_TRAFFIC


def test_bounds_repeat_with_a_seed_and_pickle_by_public_names():
    first, again = (
        pf.bounds.mgk_wait(1.2, [2, 24, 720], 4, customers=500_000, random_state=5)
        for _ in range(2)
    )
    assert first == again == pickle.loads(pickle.dumps(first))
    assert b"bounds._" not in pickle.dumps(first)


@pytest.mark.parametrize(
    ("name", "arguments", "error", "message"),
    [
        ("mgk_wait", (3, [2, 24], 4), ValueError, "utilization is 1.5 "),
        ("mgk_wait", (1e-320, [1e-10], 4), ValueError, "underflows to 0"),
        ("mgk_wait", (1, [2, 3], 4), pf.MomentError, "moment 2 is 3"),
        ("round_robin_response", (1, [2, 24], 1), ValueError, "utilization is 2 "),
        ("round_robin_response", (0.1, [2, 5], 1), pf.MomentError, "mixture of exponentials"),
        (
            "time_varying_number",
            ((1, 1), (2, 2), ([1], [1, 1])),
            pf.MomentError,
            r"in moments\[1\]",
        ),
        ("time_varying_number", ((1, 1), (2, 2), [pf.Erlang(1, 1)] * 2), TypeError, "two distrib"),
        ("n_sharing_response", ((0.5, 0.5), (1, 1), 0), ValueError, "order must be at least 1"),
    ],
)
def test_bad_input_is_named(name, arguments, error, message):
    with pytest.raises(error, match=message):
        getattr(pf.bounds, name)(*arguments)


def test_the_atomic_family_is_advised_only_where_there_is_one():
    narrow = [1, 1.5]
    with pytest.raises(pf.MomentError, match="try the atomic family"):
        pf.bounds.mgk_wait(0.5, narrow, 2, "hyperexponential")
    with pytest.raises(pf.MomentError, match="bounds for no other laws"):
        pf.bounds.round_robin_response(0.5, narrow, 1)
    with pytest.raises(pf.MomentError, match="bounds for no other laws"):
        pf.bounds.time_varying_number((0.5, 0.5), (1, 1), (narrow, narrow))


def test_the_warning_of_a_short_run_points_at_the_caller():
    with pytest.warns(RuntimeWarning, match="with 100 the error may be larger") as caught:
        pf.bounds.mgk_wait(3.2, [1, 3, 20], 4, customers=100)
    assert {warning.filename for warning in caught} == {__file__}


def test_the_remedies_for_too_large_a_chain_are_about_the_moments_and_work():
    moments = weibull_moments(7)
    with pytest.raises(pf.InputError, match="states per level") as caught:
        pf.bounds.mgk_wait(10, moments, 30, "hyperexponential")
    assert caught.value.remedy == "pass fewer moments, or use the atomic family, which is simulated"
    fewer = pf.bounds.mgk_wait(10, moments[:3], 30, "hyperexponential")
    with pytest.warns(RuntimeWarning):
        atomic = pf.bounds.mgk_wait(10, moments, 30, customers=10_000, random_state=0)
    assert (fewer.order, atomic.order) == (3, 7)
