"""The keywords that every three-moment fit takes."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import check_choice, read_rtol, whole_number
from phasefit._common.types import Floats, Whole
from phasefit._core import fitting as core
from phasefit._distributions import LARGEST_ORDER

# In the order of the enumerations in options.hpp.
Method = Literal["improved", "simple", "stable", "compact"]
Form = Literal["raw", "normalized", "stats"]
Errors = Literal["raise", "mask", "nearest"]
SingleErrors = Literal["raise", "nearest"]  # one fit has nothing to mask
Family = Literal["ec", "aph", "erlangs"]

MAX_PHASES = 2**20


@dataclass(frozen=True, slots=True)
class Options:
    method: Method
    form: Form
    rtol: float
    max_phases: int
    errors: Errors
    order: int | None  # of each of two Erlangs
    core: core.Options


def read_options(
    method: Method,
    form: Form,
    rtol: float | None,
    max_phases: Whole,
    errors: Errors,
    precision: float,
    order: Whole | None = None,
) -> Options:
    """Check the keywords. `precision`, the machine epsilon of the input, is a floor for `rtol`."""
    check_choice("method", method, get_args(Method))
    check_choice("form", form, get_args(Form))
    check_choice("errors", errors, get_args(Errors))
    rtol = max(read_rtol(rtol), precision)
    max_phases = whole_number("max_phases", max_phases, 1, LARGEST_ORDER)
    order = None if order is None else whole_number("order", order, 1, LARGEST_ORDER)
    codes = get_args(Method).index(method), get_args(Form).index(form)
    for_core = core.Options(*codes, rtol, max_phases, errors == "nearest")
    return Options(method, form, rtol, max_phases, errors, order, for_core)


def normalized(moments: ArrayLike, form: Form) -> Floats:
    """m2 and m3, as the core reads them from the three numbers or columns `moments`."""
    triples = np.array(np.transpose(moments), np.float64, order="C")
    core.normalize(triples, get_args(Form).index(form))
    return triples.T[1:]
