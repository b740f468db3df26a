"""The two stages together."""

from flint import fmpq

from phasefit.stability._precision import read_precision
from phasefit.stability._tape import Recipe
from tests.proof import coxians, plans
from tests.proof.algebra import NotProved
from tests.proof.path import Path

TYPES = "float32", "float64"
FORMS = "raw", "normalized"


def tape_of(form):
    """That of the installed library. The EC fit has the same one at every precision."""
    return Recipe("phasefit", "ec", "improved", form).tape(None)


def prove(tape, dtype, epsilons=64):
    """The bound of each case of the plan, in epsilons. Raises NotProved if one is too high."""
    precision = read_precision(dtype)

    def set_up(case):
        path = Path(tape, precision)
        case(path)
        return path

    for claim, lemma in (plans.LEMMAS | coxians.LEMMAS).items():
        if not lemma(Path(tape, precision)):
            raise NotProved(f"it is not true that {claim}")
    second_stages = [
        (path.limits(path["a"]), coxians.error(path))
        for path in map(set_up, coxians.CASES.values())
    ]
    bounds = {}
    for name, case in plans.CASES.items():
        path = set_up(case)
        first, (low, high) = plans.error(path), path.limits(path["a"])
        second = max(
            error
            for (least, most), error in second_stages
            if (least, most) == (low, high) or (least < high and low < most)
        )
        # The Erlang phases add only positive terms, so they cannot raise a relative error.
        bound = ((1 + first) * (1 + second) - 1) / path.eps
        if bound > epsilons:
            raise NotProved(f"the case '{name}' has no bound of {epsilons} epsilons")
        bounds[name] = float(fmpq((10 * bound).ceil(), 10))
    return bounds
