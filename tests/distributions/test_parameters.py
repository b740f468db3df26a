"""Construction, comparison, printing and saving."""

import copy
import json
import pickle

import numpy as np
import pytest
from scipy import sparse

import phasefit as pf
from tests.distributions.laws import CYCLIC, LAWS, every_law

REFUSALS = [
    (pf.EC, (0, 1, 1, 1, 1, 0), "n must be between 1 and"),
    (pf.EC, (2, 1.5, 1, 1, 1, 0), "p is a probability"),
    (pf.EC, (2, 1, 1, 0, 1, 0), "lambda_x1 must be positive and finite"),
    (pf.EC, (2, 1, 1, 1, np.inf, 0), "lambda_x2 must be positive and finite"),
    (pf.EC, (2, 1, 1, 1, 1, np.nan), "p_x is a probability"),
    (pf.EC, (1, 1, 1, 1, 1, 0.5), "p_x must be 0"),
    (pf.MinimalAPH, (1, 1, 1, 1, False), "erlang_first must be True"),
    (pf.Erlang, (2**31, 1), "n must be between"),
    (pf.ErlangMixture, (0, 0.5, 2, 1), "order must be between 1 and"),
    (pf.ErlangMixture, (2**30, 0.5, 2, 1), "at most 1073741823 unless p is 0 or 1"),
    (pf.ErlangMixture, (2, -0.5, 2, 1), "p is a probability"),
    (pf.ErlangMixture, (2, 0.5, 2, 0), "slow_rate must be positive and finite"),
    (pf.ErlangMixture, (2, 0.5, 1, 2), "fast_rate must be at least slow_rate"),
    (pf.Coxian, ([], []), "rates is empty"),
    (pf.Coxian, ([1, -2], [1]), r"rates\[1\] is -2.0"),
    (pf.Coxian, ([1, 2], [1, 0]), "length 1, one less than rates"),
    (pf.Coxian, ([[1, 2]], [1]), "one-dimensional"),
    (pf.Hyperexponential, ([0.6, 0.6], [1, 2]), "weights must sum to at most 1"),
    (pf.Hyperexponential, ([1.1, -0.1], [1, 2]), "between 0 and 1"),
    (pf.PhaseType, ([1], [[-1, 1]]), "square"),
    (pf.PhaseType, ([1, 0], [[-1]]), "alpha must have length 1"),
    (pf.PhaseType, ([1, 0], [[-1, -1], [0, -1]]), r"S\[0, 1\] is -1.0"),
    (pf.PhaseType, ([1, 0], [[-1, np.nan], [0, -1]]), r"S\[0, 1\] is nan"),
    (pf.PhaseType, ([1, 0], [[-1, 1], [0, 0]]), "transient phases only"),
    (pf.PhaseType, ([1, 0], [[-1, 2], [0, -1]]), "row 0 sums to 1.0"),
    (pf.PhaseType, ([1, 0], [[-1, 1], [1, -1]]), "lead to absorption"),
]


@pytest.mark.parametrize(("law_class", "arguments", "rule"), REFUSALS)
def test_a_bad_parameter_is_refused_with_its_rule(law_class, arguments, rule):
    with pytest.raises(ValueError, match=rule):
        law_class(*arguments)


@pytest.mark.parametrize(
    ("make", "rule"),
    [
        (lambda: pf.Erlang(2.5, 1), "whole number"),
        (lambda: pf.Erlang(2, "1"), "real numbers"),
        (lambda: pf.MinimalAPH(2, 1, 1, 1, "no"), "True or False"),
        (lambda: pf.PhaseType([1], sparse.csr_array([[-1j]])), "real numbers"),
        (lambda: pf.Erlang(2, 1).moment(0.5), "whole number"),
        (pf.Distribution, "base class"),
    ],
)
def test_a_wrong_type_is_refused(make, rule):
    with pytest.raises(TypeError, match=rule):
        make()


def test_rounding_makes_neither_mass_at_zero_nor_an_exit():
    assert pf.Hyperexponential([1 / 3] * 3, [1, 2, 3]).mass_at_zero == 0
    for rates in ([0.1, 0.2, 0.3], [0.1, 0.7, 0.8], [0.1, 0.2, 0.1 + 0.2]):
        law = pf.PhaseType([1, 0, 0], [[-rates[2], *rates[:2]], [0, -1, 0], [0, 0, -1]])
        assert law.pdf(0) == 0


def test_a_law_shares_no_array_with_its_caller():
    alpha, generator = CYCLIC.representation(sparse=True)
    law = pf.PhaseType(alpha, generator)
    alpha[:], generator.data[:], law.representation()[0][:] = 0, 0, 0
    assert law == CYCLIC
    with pytest.raises(ValueError, match="read-only"):
        law.alpha[0] = 1


@every_law
def test_immutable(law):
    for name in ("n", "mass_at_zero", "status", "other"):
        with pytest.raises(AttributeError):
            setattr(law, name, 1)


def test_a_dense_matrix_that_is_too_large_is_refused_and_a_sparse_one_offered():
    law = pf.Erlang(2**20, 1)
    with pytest.raises(MemoryError, match=r"8,192.0 GiB.*representation\(sparse=True\)"):
        law.representation()
    assert law.representation(sparse=True)[1].nnz == 2**21 - 1
    with pytest.raises(MemoryError, match="even for a sparse one"):
        pf.Erlang(2**30, 1).representation(sparse=True)


@every_law
def test_copies_are_equal(law):
    for twin in (
        eval(repr(law), {name: getattr(pf, name) for name in [type(law).__name__]}),
        pickle.loads(pickle.dumps(law)),
        copy.deepcopy(law),
        pf.Distribution.from_json(law.to_json()),
        type(law).from_json(law.to_json().encode()),
    ):
        assert twin == law
        assert hash(twin) == hash(law)
    assert sum(law == other for other in LAWS.values()) == 1
    assert law != 2 * law
    assert b"_distributions" not in pickle.dumps(law)


def test_a_large_law_prints_a_summary():
    assert repr(pf.Erlang(50, 2) + pf.Erlang(50, 2)) == (
        "<PhaseType of 100 phases: mean 50, standard deviation 5, mass at zero 0>"
    )


SAVED = {
    "format": "phasefit.distribution",
    "version": 1,
    "class": "Erlang",
    "status": "ADJUSTED",
    "parameters": {"n": 3, "rate": 0.1},
}


def test_the_saved_form_and_its_status():
    law = pf.Distribution.from_json(json.dumps(SAVED))
    assert law == pf.Erlang(3, 0.1)
    assert json.loads(law.to_json()) == SAVED
    assert pickle.loads(pickle.dumps(law)).status is (2 * law).status is pf.Status.ADJUSTED


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"format": "other"}, "not a saved distribution"),
        ({"version": 2}, "upgrade phasefit"),
        ({"class": "Distribution"}, "reads only"),
        ({"status": "IMPOSSIBLE"}, "OK or ADJUSTED"),
        ({"parameters": {"n": 3}}, "must have the parameters n, rate"),
        ({"parameters": {"n": 3, "rate": -1}}, "rate must be positive"),
    ],
)
def test_bad_json_is_refused(change, rule):
    with pytest.raises(ValueError, match=rule):
        pf.Distribution.from_json(json.dumps(SAVED | change))


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"targets": [1, 2, 0, 2, 0, 3]}, "name a phase"),
        ({"targets": [0, 2, 0, 2, 0, 1]}, "other than sources"),
        ({"mass_at_zero": 0.5}, "sum to 1"),
        ({"exit_rates": [1, -1, 0]}, "not negative"),
        ({"exit_rates": [0, 0, 0]}, "lead to absorption"),
    ],
)
def test_a_damaged_chain_is_refused(change, rule):
    saved = json.loads(CYCLIC.to_json())
    saved["parameters"] |= change
    with pytest.raises(ValueError, match=rule):
        pf.PhaseType.from_json(json.dumps(saved))


def test_other_text_and_other_classes_are_refused():
    with pytest.raises(ValueError, match="the text that to_json wrote"):
        pf.Distribution.from_json("fit.json")
    with pytest.raises(ValueError, match="EC reads only EC"):
        pf.EC.from_json(json.dumps(SAVED))


@pytest.mark.parametrize("shares", [[0.6, 0.4], [0.1, 0.9], [0.1] * 10])
def test_weights_that_sum_to_one_in_float32_leave_no_mass_at_zero(shares):
    weights, rates = np.float32(shares), np.arange(1.0, len(shares) + 1)
    for law in (
        pf.Hyperexponential(weights, rates),
        pf.PhaseType(weights, -np.diag(rates)),
        pf.mixture(weights, [pf.Erlang(1, rate) for rate in rates]),
    ):
        assert law.mass_at_zero == 0
        assert law.mean() == pytest.approx(np.dot(shares, 1 / rates), rel=2e-7)
    assert pf.Hyperexponential(weights / 2, rates).mass_at_zero == pytest.approx(0.5)
    assert pf.Coxian([1, 2, 3], np.float32([0.6, 0.4])).continue_probabilities[0] == np.float32(0.6)


def test_a_row_that_sums_to_zero_in_float32_is_accepted():
    generator = np.float32([[-1, 0.6, 0.4], [0, -1, 0], [0, 0, -1]])
    assert pf.PhaseType([1, 0, 0], generator).mean() == pytest.approx(2)


def test_an_array_may_give_the_size():
    assert pf.Erlang(2, 1).rvs(np.array([2, 3])).shape == (2, 3)
