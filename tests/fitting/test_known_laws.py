"""Published values, and the inputs that break other libraries."""

import math

import numpy as np
import pytest

import phasefit as pf
from tests.fitting.support import FITS, TYPES, fit, fit_many, in_form, parameters
from tests.oracle import moments

DEFINED_ON_BORDERS = [kind for kind in FITS if kind != "simple"]
BORDER = 3, 0.875, 7 / 6, 3.56860159267, 0.0660137919461, 0.000362579102209


@pytest.mark.parametrize(
    ("triple", "method", "expected"),
    [
        ((1, 3, 20), "improved", (2, 1, 0.5, 1.35057219418, 0.341735498131, 0.0887053383184)),
        (
            (1, 3, 20),
            "stable",
            (3, 7 / 12, 7 / 9, 2.42437196859, 0.0844488299225, 0.00135907472561),
        ),
        ((1, 1.4, 3), "improved", (4, 1, 2.5, 5.12804117753, 0.237812481004, 0.00118757978126)),
        ((1, 2, 12), "improved", BORDER),
        ((1, 2, 12), "stable", BORDER),
        ((1, 4 / 3, 2), "improved", (7, 6 / 7, 6, 6, 6, 1)),
        ((1, 4 / 3, 2), "stable", (7, 6 / 7, 6, 6, 6, 1)),
    ],
)
def test_reference_fits(triple, method, expected):
    assert parameters(pf.fit(*triple, method=method)) == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.parametrize("form", ["raw", "normalized", "stats"])
@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("kind", FITS)
def test_an_erlang_gets_its_own_order_at_any_scale(kind, dtype, form):
    k = np.arange(1.0, 1001)
    for scale in [1, 0.1, 1e-9, 1e9, *np.random.default_rng(3).lognormal(0, 5, 30)]:
        values = in_form(form, dtype, np.full_like(k, scale), 1 + 1 / k, 1 + 2 / k)
        if form == "stats":
            values = [x.astype(dtype) for x in (np.full_like(k, scale), scale**2 / k, 2 / k**0.5)]
        batch = fit_many(kind, *values, form=form, errors="mask")
        if kind == "simple":
            assert (batch.status == pf.Status.UNDEFINED).all()
        else:
            assert (batch.n == k).all()
            assert (batch.p == (kind != "erlangs")).all()


@pytest.mark.parametrize("dtype", TYPES)
def test_an_erlang_with_mass_at_zero_gets_its_own_order(dtype):
    rng = np.random.default_rng(4)
    k, p, rate = (
        rng.integers(1, 40, 50_000),
        rng.uniform(0.01, 0.99, 50_000),
        rng.lognormal(0, 3, 50_000),
    )
    batch = pf.fit_many(*moments.thinned(p, moments.erlang(k, rate)), dtype=dtype)
    assert (batch.n == k).all()
    np.testing.assert_allclose(batch.p, p, rtol=64 * np.finfo(dtype).eps)


def test_the_exponential_is_one_phase():
    assert parameters(pf.fit(2, 8, 48)) == [1, 1, 0.5, 0.5, 0.5, 0]
    assert pf.fit_aph(2, 8, 48).representation()[1].tolist() == [[-0.5]]


@pytest.mark.parametrize("scale", [1, 1e-9, 1e9, 0.3])
@pytest.mark.parametrize(
    ("triple", "with_mass", "without"),
    [
        ((1 / 2, 1 / 3, 1 / 4), 7, 9),
        ((1, 2, 12), 3, 3),
        ((1, 4, 24), 1, 3),
        (tuple(math.gamma(1 + j / 2) for j in (1, 2, 3)), 5, 5),
    ],
    ids=["uniform", "border", "exponential or zero", "Weibull"],
)
def test_known_orders(triple, with_mass, without, scale):
    triple = [moment * scale**order for order, moment in enumerate(triple, 1)]
    assert (pf.fit(*triple).n, pf.fit_aph(*triple).n) == (with_mass, without)


@pytest.mark.parametrize("kind", DEFINED_ON_BORDERS)
def test_an_erlang_typed_with_six_digits_needs_rtol(kind):
    assert fit(kind, 1, 1.33333, 2.22222, rtol=5e-6).n == 3
    assert fit(kind, 1, 1.33333, 2.22222).n > 3


def test_compact_recovers_two_phases_in_series():
    for fast in np.random.default_rng(5).uniform(1.1, 50, 200):
        triple = moments.added(moments.erlang(1, fast), moments.erlang(1, 1.0))
        law = pf.fit(*triple, method="compact")
        assert (law.n, law.lambda_x1, law.lambda_x2, law.p_x) == pytest.approx((2, fast, 1, 1))
        assert (pf.fit(*triple).n, pf.fit_aph(*triple).n) == (3, 2)


def test_float32_input_keeps_its_tolerance_in_float64_arithmetic():
    rounded = np.float32(moments.erlang(7, 3.0))
    assert pf.fit(*rounded).n == 7
    assert pf.fit_many(*rounded[:, None], dtype=np.float64).n == 7
    assert pf.fit_many(rounded[:1].astype(np.float64), *rounded[1:]).n == 7
