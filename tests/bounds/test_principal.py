import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

import phasefit as pf
from tests.oracle.references import weibull_moments

principal = pf.bounds.principal


def moments_of(atoms, counts, order):
    pairs = list(zip(map(Fraction, atoms), map(Fraction, counts), strict=True))
    return [sum(c * x**j for x, c in pairs) / sum(c for _, c in pairs) for j in range(1, order + 1)]


def uniform_moments(low, high, order):
    low, high = Fraction(low), Fraction(high)
    return [(high**j - low**j) / (j * (high - low)) for j in range(2, order + 2)]


def assert_rule(result, atoms, weights, rtol=1e-14):
    np.testing.assert_allclose(result.atoms, atoms, rtol=rtol)
    np.testing.assert_allclose(result.weights, weights, rtol=rtol)


@pytest.mark.parametrize("order", [1, 2, 5, 8, 29, 40])
def test_the_weibull_phases_are_laguerre_nodes(order):
    result = principal(weibull_moments(order), family="hyperexponential")
    nodes, weights = special.roots_genlaguerre((order + 1) // 2, -0.5 if order % 2 else 0.5)
    weights = weights / math.sqrt(math.pi) / (1 if order % 2 else nodes)
    if order % 2 == 0:
        nodes, weights = np.append(0, nodes), np.append(1 - weights.sum(), weights)
    assert_rule(result, 4 * nodes, weights, rtol=1e-12)


ROOT_6, ROOT_5 = math.sqrt(6), math.sqrt(5)
RADAU = np.array([0, 6 - ROOT_6, 6 + ROOT_6]) / 10, np.array([4, 16 + ROOT_6, 16 - ROOT_6]) / 36


@pytest.mark.parametrize(
    ("order", "kind", "atoms", "weights"),
    [
        (3, "lower", 0.5 + np.array([-1, 1]) / math.sqrt(12), [0.5, 0.5]),
        (4, "lower", *RADAU),
        (4, "upper", 1 - RADAU[0][::-1], RADAU[1][::-1]),
        (1, "upper", [0, 1], [0.5, 0.5]),
        (5, "upper", np.array([0, 5 - ROOT_5, 5 + ROOT_5, 10]) / 10, np.array([1, 5, 5, 1]) / 12),
    ],
)
def test_the_uniform_law_gives_gauss_radau_and_lobatto(order, kind, atoms, weights):
    assert_rule(principal(uniform_moments(0, 1, order), kind=kind, limit=1), atoms, weights)


@settings(max_examples=15)
@given(
    st.dictionaries(st.integers(-25, 25), st.integers(0, 40), min_size=1, max_size=5),
    st.booleans(),
    st.booleans(),
)
def test_a_law_with_few_atoms_is_recovered_to_the_last_place(exponents, at_zero, at_limit):
    atoms = [0] * at_zero + [3.0**e for e in sorted(exponents)] + [1e15] * at_limit
    counts = [1] * at_zero + [7 ** exponents[e] for e in sorted(exponents)] + [1] * at_limit
    moments = moments_of(atoms, counts, 2 * len(exponents) + at_zero + at_limit - 1)
    result = principal(moments, kind="upper" if at_limit else "lower", limit=1e15)
    assert_rule(result, atoms, [count / sum(counts) for count in counts], rtol=3e-16)


def test_exact_moments_carry_a_narrow_law_where_floats_cannot():
    moments = uniform_moments("0.9", "1.1", 21)
    nodes, weights = special.roots_legendre(11)
    assert_rule(principal(moments), 1 + nodes / 10, weights / 2, rtol=1e-13)
    with pytest.raises(pf.MomentError, match=r"moment 8 .* too ill-conditioned"):
        principal(map(float, moments))


@pytest.mark.slow
@pytest.mark.parametrize("family", ["atomic", "hyperexponential"])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_floats_are_accepted_only_while_the_atoms_hold(dtype, family):
    exact = pf.queues.busy_period_moments(9000, 10000, 30)
    for order in range(1, 31):
        try:
            rounded = principal([dtype(float(m)) for m in exact[:order]], family=family)
        except pf.MomentError as error:
            refusal = str(error)
            break
        np.testing.assert_allclose(
            rounded.atoms, principal(exact[:order], family=family).atoms, 1e-5
        )
    assert order > 2
    assert refusal.startswith(f"moment {order} ")


@pytest.mark.parametrize(("family", "defect"), [("atomic", 432), ("hyperexponential", 288)])
def test_the_upper_representation_without_a_limit_keeps_its_defect(family, defect):
    result = principal([2, 24, 720], kind="upper", family=family)
    lower = principal([2, 24], family=family)
    assert_rule(result, lower.atoms, lower.weights)
    assert (result.defect, lower.defect) == (defect, 0)
    mean_only = principal([2], kind="upper", family=family)
    assert (mean_only.atoms.tolist(), mean_only.defect) == ([0], 2)


@pytest.mark.parametrize("order", [5, 6, 7, 11])
@pytest.mark.parametrize("options", [{}, {"kind": "upper", "limit": 1e6}])
def test_a_hyperexponential_representation_is_a_distribution(order, options):
    moments = weibull_moments(order)
    law = principal(moments, family="hyperexponential", **options)
    assert isinstance(law, pf.Distribution)
    assert [law.moment(j) for j in range(1, order + 1)] == pytest.approx(moments, rel=1e-13)
    positive = law.atoms > 0
    assert (law.n, law.mass_at_zero) == (positive.sum(), law.weights[~positive].sum())
    assert law.sf(3) == pytest.approx(law.weights[positive] @ np.exp(-3 / law.atoms[positive]))
    assert pf.Distribution.from_json(law.to_json()).moments() == law.moments()
    assert (3 * law).mean() == pytest.approx(6)
    assert law.rvs(100_000, random_state=0).mean() == pytest.approx(2, abs=0.06)


@pytest.mark.parametrize("options", [{}, {"family": "hyperexponential"}, {"kind": "upper"}])
def test_a_representation_pickles_by_public_names(options):
    result = principal([2, 24, 720], **options)
    saved = pickle.dumps(result)
    assert b"._principal" not in saved
    assert_rule(pickle.loads(saved), result.atoms, result.weights, rtol=0)


@pytest.mark.parametrize(
    "moments",
    [
        (2, 5, 14),
        np.array([2, 5, 14]),
        iter([2.0, 5.0, 14.0]),
        [Decimal(2), Fraction(5), np.int8(14)],
    ],
)
def test_any_kind_of_number_is_read(moments):
    assert_rule(principal(moments), [1, 3], [0.5, 0.5])


def test_moments_may_lie_beyond_the_range_of_floats():
    assert_rule(principal(moments_of([1e200, 3e200], [1, 1], 3)), [1e200, 3e200], [0.5, 0.5])


@pytest.mark.parametrize(
    ("moments", "options", "status", "message"),
    [
        ([1, 0.5, 7], {}, "IMPOSSIBLE", "moment 2 is 0.5, but it is at least 1 "),
        ([1, 2, 3, 0.1], {}, "IMPOSSIBLE", "moment 3 is 3, but it is at least 4 "),
        ([1, 2, 6, 19], {}, "IMPOSSIBLE", "moment 4 is 19, but it is at least 20 "),
        ([1, 3, 13], {"family": "hyperexponential"}, "IMPOSSIBLE", "moment 3 .* at least 13.5 "),
        ([3], {"limit": 2}, "IMPOSSIBLE", "moment 1 is 3, but it is at most 2 "),
        ([1, 2, 6], {"limit": 3}, "IMPOSSIBLE", "moment 3 is 6, but it is at most 5.5 "),
        ([1, 1, 5], {}, "IMPOSSIBLE", "moment 2 is on the boundary.* moment 3 is 1, not 5"),
        ([1, 1, 1], {}, "DEGENERATE", "moment 2 is 1, on the boundary"),
        ([0.1, 0.01], {}, "DEGENERATE", "moment 2 .* within rounding"),
        ([0.1, 0.02, 0.006], {"family": "hyperexponential"}, "DEGENERATE", "moment 2 "),
        ([2, 5, 14, 41], {}, "DEGENERATE", "moment 4 "),
        ([1, 2], {"limit": 2}, "DEGENERATE", "moment 2 .* the most possible"),
        ([1, math.inf], {}, "NOT_FINITE", "moment 2 is inf"),
        ([Decimal("NaN")], {}, "NOT_FINITE", "moment 1 is NaN"),
        ([1, 2, -6], {}, "NOT_POSITIVE", "moment 3 is -6"),
        ([1, 10**400], {}, "OUT_OF_RANGE", "beyond the range of floats"),
    ],
)
def test_the_first_moment_at_fault_is_named(moments, options, status, message):
    with pytest.raises(pf.MomentError, match=message) as caught:
        principal(moments, **options)
    assert caught.value.status is pf.Status[status]


@pytest.mark.parametrize(
    ("moments", "options", "error", "message"),
    [
        ([], {}, ValueError, "at least the mean"),
        (2.0, {}, TypeError, "a sequence that starts at the mean"),
        ("126", {}, TypeError, "a sequence that starts at the mean"),
        ([1, "2"], {}, TypeError, "moment 2 must be a real number"),
        ([1], {"kind": "left"}, ValueError, "kind must be one of"),
        ([1], {"family": "gamma"}, ValueError, "family must be one of"),
        ([1], {"limit": math.nan}, ValueError, "limit must be positive"),
    ],
)
def test_bad_input_is_named(moments, options, error, message):
    with pytest.raises(error, match=message):
        principal(moments, **options)


def test_moments_past_a_boundary_get_only_remedies_that_can_help():
    for moments, limit, remedy in [
        ([1, 1, 5], math.inf, "check that these are raw moments"),
        ([2, 5], 2, "raise limit"),
    ]:
        with pytest.raises(pf.MomentError, match=f"on the boundary.*; {remedy}") as caught:
            principal(moments, limit=limit)
        assert "exact integers" not in caught.value.remedy
