import numpy as np
import pytest
from numpy.testing import assert_allclose

import phasefit as pf
from phasefit._cli import main
from phasefit.stability import Precision, explain, parameters, rounding_error

NEAR_BORDER = 1, 2 + 2**-10, 12


def test_the_trace_of_the_printed_steps():
    explanation = explain(*NEAR_BORDER, formulas="printed")
    steps = {step.name: step for step in explanation.steps}
    by_mpmath = {
        "m3_x": 5.997071742313,
        "u": 1.000488997322,
        "v": 4.887586699177e-4,
        "fast - 1": 2.387683943908e-7,
        "lambda_x2": 4.8875855321764415e-4,
        "p_x": 1.1670006713224378e-10,
    }
    assert_allclose([steps[name].exact for name in by_mpmath], list(by_mpmath.values()), rtol=1e-12)
    assert steps["fast - 1"].value == 2**-22
    assert_allclose(steps["fast - 1"].bits_lost, np.log2((1 - 2**-22 / 2.387683943908e-7) * 2**24))
    assert_allclose(explanation.error, 7.31589e-4, rtol=1e-6)
    assert explanation.blame[:2] == ("fast - 1", "10")
    assert_allclose(explanation.blame.magnification, 1 / 2.387683943908e-7, rtol=1e-6)
    assert (explanation.decisions, explanation.status) == ((), None)


def test_lost_bits_alone_are_not_blamed():
    explanation = explain(*NEAR_BORDER)
    assert explanation.steps[-1].name == "p_x"
    assert_allclose(explanation.steps[-1].bits_lost, 5.6, atol=0.05)
    assert explanation.error < 1e-9
    assert (explanation.blame, explanation.status) == (None, pf.Status.OK)


def test_float64_is_measured_against_more_digits():
    explanation = explain(1, 2 + 2**-16, 12, precision="float64", formulas="printed")
    assert explanation.blame.operation == "fast - 1"
    assert explanation.blame.magnification > 2**33


def test_an_underflow_takes_the_blame_itself():
    blame = explain(1e-22, 3e-44, 2e-65, precision=Precision(24, 200), formulas="printed").blame
    assert blame.origin == blame.operation == "mu1 * mu2"


def test_a_decision_that_rounding_changes_takes_the_blame():
    # An Erlang lies on the gamma line, but its m2 = 4/3 and m3 = 5/3 are rounded.
    explanation = explain(3, 12, 60, formulas="printed")
    assert [step.name for step in explanation.decisions] == ["below", "n"]
    assert explanation.blame[:3] == ("m3 < 2 * m2 - 1", "2", np.inf)


def test_an_exact_column_that_has_cancelled_too_is_flagged():
    explanation = explain(1, 2 + 2**-46, 12, precision="float64", formulas="printed")
    assert explanation.reference_error > 0.1
    assert explanation.blame is None
    assert "Do not trust the exact column" in str(explanation)


@pytest.mark.parametrize("form", ["raw", "normalized", "stats"])
@pytest.mark.parametrize("family", ["ec", "aph", "erlangs"])
def test_an_explanation_agrees_with_the_functions_on_arrays(family, form):
    keywords = {"precision": Precision(30), "family": family, "form": form}
    explanation = explain(1.1, 1.7, 5.3, **keywords)
    values = {step.name: step.value for step in explanation.steps}
    assert parameters(1.1, 1.7, 5.3, **keywords).items() <= values.items()
    assert list(explanation.sources) == ["inputs", "tolerance", "arithmetic", "outputs"]
    for source, error in {"all": explanation.error, **explanation.sources}.items():
        assert error == rounding_error(1.1, 1.7, 5.3, source=source, **keywords)


def test_a_refusal_in_the_narrow_type_is_explained():
    explanation = explain(1, 1.1, 3000, precision="float16")
    assert explanation.status is pf.Status.OUT_OF_RANGE
    assert np.isnan(explanation.error)
    assert "In float16 the fit is refused as OUT_OF_RANGE." in str(explanation)


@pytest.mark.parametrize(
    ("moments", "error", "message"),
    [
        ((1, 0.5, 1), pf.MomentError, "IMPOSSIBLE"),
        ((1e20, 3e40, 2e61), pf.MomentError, "mu2 = 3e.40 is outside the range of float32"),
        ((1e-20, 3e-40, 2e-59), pf.MomentError, "mu3 = 2e-59 is outside the range"),
        ((1, [2, 3], 20), TypeError, "mu2 must be one number"),
    ],
)
def test_a_triple_that_cannot_be_followed_is_refused(moments, error, message):
    with pytest.raises(error, match=message):
        explain(*moments)


@pytest.mark.parametrize(
    ("line", "keywords"),
    [
        ("1 2.001 12 --precision float32 --formulas printed", {"formulas": "printed"}),
        ("1 2.001 12 --bits 40 --method stable", {"precision": Precision(40), "method": "stable"}),
        ("1 1e-2 -1e-1 --form stats --family aph", {"form": "stats", "family": "aph"}),
    ],
)
def test_the_command_prints_the_explanation(line, keywords, capsys):
    assert main(["explain", *line.split()]) == 0
    assert capsys.readouterr().out == f"{explain(*map(float, line.split()[:3]), **keywords)}\n"


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [("1 3 20 --bits 64", 1, "between 8 and 53"), ("1 0.5 20", 3, "IMPOSSIBLE")],
)
def test_the_command_names_what_is_wrong(line, code, message, capsys):
    assert main(["explain", *line.split()]) == code
    assert message in capsys.readouterr().err
