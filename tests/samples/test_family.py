"""`family` chooses the same fit wherever moments are fitted on a user's behalf."""

import numpy as np
import pytest
from scipy import stats

import phasefit as pf

X = np.array([1.0, 2, 2, 5, 17])
CALLS = {
    "samples": lambda **options: pf.fit_samples(X, **options),
    "axis": lambda **options: pf.fit_samples([X], axis=1, **options)[0],
    "window": lambda **options: pf.fit_samples(X, window=5, **options)[0],
    "by": lambda **options: pf.fit_samples(X, by=[7] * 5, **options).fits[0],
    "accumulator": lambda **options: pf.MomentAccumulator().add(X).fit(**options),
    "grouped": lambda **options: pf.GroupedAccumulator().add(X, by=[7] * 5).fit(**options).fits[0],
    "law": lambda **options: pf.fit_distribution(
        stats.rv_discrete(values=([1, 2, 5, 17], [0.2, 0.4, 0.2, 0.2])), **options
    ),
}
everywhere = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


@everywhere
@pytest.mark.parametrize(
    ("options", "kind"),
    [
        ({}, pf.EC),
        ({"family": "ec", "method": "stable"}, pf.EC),
        ({"family": "aph"}, pf.MinimalAPH),
        ({"mass_at_zero": False}, pf.MinimalAPH),
        ({"family": "erlangs"}, pf.ErlangMixture),
        ({"family": "erlangs", "mass_at_zero": False}, pf.ErlangMixture),
    ],
)
def test_the_family_is_the_kind_of_law(call, options, kind):
    law = call(**options)
    assert type(law) is kind
    assert law.moments() == pytest.approx([(X**k).mean() for k in (1, 2, 3)], rel=1e-13)


@everywhere
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"family": "erlang"}, "family must be one of"),
        ({"family": "ec", "mass_at_zero": False}, "may have mass at zero"),
        ({"family": "erlangs", "method": "stable"}, "only one method"),
    ],
)
def test_a_contradiction_is_refused(call, options, words):
    with pytest.raises(ValueError, match=words):
        call(**options)
