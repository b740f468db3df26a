"""One law of each class and shape, for the tests of the common interface."""

import pytest

import phasefit as pf

CYCLIC = pf.PhaseType([0.5, 0.375, 0], [[-3, 1, 1], [1, -2, 0.5], [2, 1, -3]])
LAWS = {
    "ec": pf.EC(5, 1, 2.5, 5, 0.25, 0.0625),
    "ec-zero": pf.EC(3, 0.75, 2, 1, 4, 0.5),
    "ec-two": pf.EC(2, 1, 1, 2, 0.5, 0.25),
    "ec-one": pf.EC(1, 0.5, 2, 2, 2, 0),
    "aph-erlang-first": pf.MinimalAPH(4, 0.25, 2, 5, True),
    "aph-exponential-first": pf.MinimalAPH(4, 0.25, 2, 0.5, False),
    "aph-two": pf.MinimalAPH(2, 0.5, 2, 0.5, False),
    "aph-one": pf.MinimalAPH(1, 0, 3, 5, True),
    "erlang": pf.Erlang(4, 2),
    "mixture": pf.ErlangMixture(3, 0.25, 4, 0.75),
    "mixture-one": pf.ErlangMixture(1, 0.5, 2, 0.5),
    "mixture-fast": pf.ErlangMixture(2, 0, 2, 0.5),
    "mixture-slow": pf.ErlangMixture(2, 1, 2, 0.5),
    "coxian": pf.Coxian([2, 0.5, 1], [0.25, 0.5], mass_at_zero=0.125),
    "hyperexponential": pf.Hyperexponential([0.25, 0.5], [1, 4]),
    "cyclic": CYCLIC,
}

every_law = pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
