"""Each operation against the identity that defines it."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

import phasefit as pf
from tests.distributions.laws import LAWS, every_law

X = np.array([0, 1e-6, 0.3, 2, 40])
S = np.array([0.01, 1, 30])
NAMES = ("ec-zero", "aph-erlang-first", "hyperexponential", "cyclic")
every_pair = pytest.mark.parametrize(
    ("a", "b"), [(LAWS[a], LAWS[b]) for a, b in itertools.product(NAMES, repeat=2)]
)


@every_law
def test_scaling_keeps_the_class(law):
    for scaled in (3 * law, law * 3, np.float64(3) * law, law / (1 / 3)):
        assert type(scaled) is type(law)
        assert_allclose(scaled.cdf(3 * X), law.cdf(X), rtol=1e-13)


@every_pair
def test_sum(a, b):
    assert (a + b).n == a.n + b.n
    assert (a + b).mass_at_zero == a.mass_at_zero * b.mass_at_zero
    assert_allclose((a + b).laplace(S), a.laplace(S) * b.laplace(S), rtol=1e-14)


@every_pair
def test_mixture(a, b):
    law = pf.mixture([0.25, 0.5], [a, b])
    assert_allclose(law.cdf(X), 0.25 + 0.25 * a.cdf(X) + 0.5 * b.cdf(X), rtol=1e-13)


@every_pair
def test_minimum_and_maximum(a, b):
    assert_allclose(pf.minimum(a, b).sf(X), a.sf(X) * b.sf(X), rtol=1e-12)
    assert_allclose(pf.maximum(a, b).cdf(X), a.cdf(X) * b.cdf(X), rtol=1e-12)
    assert pf.minimum(a, b).mean() + pf.maximum(a, b).mean() == pytest.approx((a + b).mean())


def test_mixture_takes_a_sequence_that_only_has_items():
    class Laws:
        def __getitem__(self, i):
            return (pf.Erlang(1, 1), pf.Erlang(3, 1))[i]

    assert pf.mixture([0.5, 0.5], Laws()).mean() == pytest.approx(2)


def test_many_operands():
    unit = pf.Erlang(1, 1)
    assert pf.maximum(*[unit] * 4).mean() == pytest.approx(25 / 12, rel=1e-15)
    assert pf.minimum(*[unit] * 4).mean() == 0.25
    assert_allclose(sum([unit] * 4).cdf(X), pf.Erlang(4, 1).cdf(X), rtol=1e-13)


@every_law
def test_stationary_excess(law):
    assert_allclose(law.stationary_excess().pdf(X), law.sf(X) / law.mean(), rtol=1e-12)


@every_law
def test_positive_part(law):
    assert law.positive_part().mass_at_zero == 0
    assert_allclose(law.positive_part().sf(X), law.sf(X) / (1 - law.mass_at_zero), rtol=1e-13)


@pytest.mark.parametrize(
    ("operation", "error", "rule"),
    [
        (lambda d: 0 * d, ValueError, "positive and finite"),
        (lambda d: d / -1, ValueError, "positive and finite"),
        (lambda d: d / 1e308, ValueError, "out of the range"),
        (lambda d: pf.minimum(d / 1e307, pf.Erlang(1, 1e308)), ValueError, "overflow"),
        (lambda d: d * d, TypeError, "not phase-type"),
        (lambda d: d + 1, TypeError, "unsupported operand"),
        (lambda d: pf.minimum([d, d]), TypeError, r"minimum\(a, b\) must be .* not list"),
        (lambda d: pf.maximum(), ValueError, "at least one"),
        (lambda d: pf.mixture([1], [d, d]), ValueError, "one for each law"),
        (lambda d: pf.mixture([d, d], [0.5, 0.5]), TypeError, r"mixture\(weights, laws\)"),
        (lambda d: pf.mixture([1], d), TypeError, "a list of laws, not Erlang"),
        (lambda d: pf.maximum(d, d), MemoryError, "25,000,000 phases"),
    ],
)
def test_refusals(operation, error, rule):
    with pytest.raises(error, match=rule):
        operation(pf.Erlang(5000, 10))
