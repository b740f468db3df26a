"""The promise: a fit marked OK is a valid law within 64 epsilons of each raw moment."""

import mpmath
import numpy as np
import pytest

import phasefit as pf
from tests.fitting import climb, support
from tests.fitting.support import (
    FITS,
    TYPES,
    exact_moments,
    fit,
    fit_many,
    in_form,
    moment_error,
    on_each_instruction_set,
    parameters,
    same_bits,
    workloads,
    workloads_in,
)
from tests.oracle import moments


def assert_keeps_promise(batch, values, form, precision, label):
    assert moment_error(batch, values, form).max(initial=0) <= 64 * precision, label
    type(batch)(**batch.columns())  # refuses invalid parameters
    assert np.isnan(batch.p[~batch.ok]).all(), label


@pytest.mark.parametrize("form", ["raw", "normalized", "stats"])
@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("kind", FITS)
def test_every_ok_fit_is_within_64_epsilons_on_every_instruction_set(kind, dtype, form):
    for name, values in workloads_in(form, dtype):
        first, *others = [
            fit_many(kind, *values, form=form, errors="mask") for _ in on_each_instruction_set()
        ]
        assert all(same_bits(first, other) for other in others), name
        assert first.ok.any(), name
        assert_keeps_promise(first, values, form, np.finfo(dtype).eps, name)
        if name in ("common", "wide"):
            assert (first.ok | ((first.status == pf.Status.UNDEFINED) & (kind == "simple"))).all()


@pytest.mark.parametrize("rtol", [5e-6, 1e-3])
@pytest.mark.parametrize("form", ["raw", "stats"])
@pytest.mark.parametrize("kind", FITS)
def test_rtol_widens_the_promise_and_no_more(kind, form, rtol):
    for name, values in workloads_in(form, np.float64):
        batch = fit_many(kind, *values, form=form, rtol=rtol, errors="mask")
        assert_keeps_promise(batch, values, form, rtol, name)


@pytest.mark.parametrize("form", ["raw", "normalized", "stats"])
@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("kind", FITS)
def test_random_bit_patterns_never_give_a_wrong_fit(kind, dtype, form):
    bits = np.random.default_rng(2).bytes(3 * 40_000 * np.dtype(dtype).itemsize)
    values = list(np.abs(np.frombuffer(bits, dtype)).reshape(3, -1))
    batch = fit_many(kind, *values, form=form, errors="mask")
    assert 100 < batch.ok.sum() < len(batch)
    assert_keeps_promise(batch, values, form, np.finfo(dtype).eps, form)


@pytest.mark.parametrize("kind", FITS)
def test_one_fit_has_the_bits_of_its_row_in_a_batch(kind):
    for _, *normalized in workloads(np.float64):
        values = [column[:60] for column in in_form("raw", np.float64, *normalized)]
        batch = fit_many(kind, *values, errors="mask")
        for row, triple in enumerate(zip(*values, strict=True)):
            if batch.ok[row]:
                assert parameters(fit(kind, *triple)) == parameters(batch[row])
            else:
                with pytest.raises(pf.MomentError) as caught:
                    fit(kind, *triple)
                assert caught.value.status == batch.status[row]


@pytest.mark.parametrize("form", ["raw", "stats"])
@pytest.mark.parametrize("kind", support.FAMILIES)
def test_the_judge_without_a_long_double_agrees_with_fractions(kind, form, monkeypatch):
    monkeypatch.setattr(support, "HAS_LONG_DOUBLE", False)
    for name, *normalized in workloads(np.float64):
        values = np.array(in_form(form, np.float64, *normalized))[:, :40]
        batch = fit_many(kind, *values, form=form, errors="mask")
        errors = moment_error(batch, values, form)
        for row, error in zip(np.flatnonzero(batch.ok), errors, strict=True):
            with mpmath.workdps(60):
                wanted = moments.raw(form, *map(mpmath.mpf, values[:, row]))
                pairs = zip(exact_moments(batch[row]), wanted, strict=True)
                exact = max(abs(a.numerator / b / a.denominator - 1) for a, b in pairs)
            assert error == pytest.approx(float(exact), rel=1e-9, abs=1e-28), name


@pytest.mark.parametrize(
    "triple",
    [
        np.float64([1.7356098786214577e308, 1.2500000000107354, 1.500000000025765]),
        np.float32([2.505619516594283e38, 1.3333443403244019, 1.666694164276123]),
    ],
)
def test_a_mean_near_the_largest_number_keeps_the_slow_rate_normal_on_the_way(triple):
    fits = pf.fit_erlangs_many(*triple[:, None], form="normalized")
    assert moment_error(fits, triple[:, None], "normalized") <= 8 * np.finfo(triple.dtype).eps
    if triple.dtype == np.float64:
        assert pf.fit_erlangs(*triple, form="normalized") == fits[0]


def test_float32_does_not_go_through_the_product_of_two_moments():
    values = [np.float32([x]) for x in (1e-16, 1e-27, 1e-37)]
    assert moment_error(pf.fit_many(*values), values) <= 64 * np.finfo(np.float32).eps


def test_stats_keep_the_skewness_of_a_narrow_law_in_float32():
    law = pf.fit_many(*np.float32([[1], [1.03e-4], [0.5]]), form="stats")[0]
    mu1, mu2, mu3 = law.moments()
    assert law.var() == pytest.approx(1.03e-4, rel=5e-3)
    assert (mu3 - 3 * mu1 * mu2 + 2 * mu1**3) / law.var() ** 1.5 == pytest.approx(0.5, rel=0.2)


def test_forms_do_not_detour_through_raw_moments_that_overflow():
    unit = pf.fit(1, 3, 20 / 3, form="normalized")
    assert pf.fit(1e200, 3, 20 / 3, form="normalized").lambda_x2 * 1e200 == pytest.approx(
        unit.lambda_x2
    )
    assert pf.fit(1e150, 2e300, 12 / 2**1.5 + 1 / 2**1.5, form="stats").p_x == pytest.approx(
        unit.p_x
    )


@pytest.mark.slow
@pytest.mark.parametrize("form", climb.FORMS)
@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("kind", FITS)
def test_a_climb_toward_the_worst_error_stays_within_the_promise(kind, dtype, form):
    error, triple, _ = climb.worst_found(kind, dtype, form, rounds=8, parents=100)
    assert 4 < error <= 64, triple
