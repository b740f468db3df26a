"""The keywords that every three-moment fit takes."""

from dataclasses import dataclass
from typing import Literal, get_args

from phasefit._common.arguments import check_choice, read_rtol, whole_number
from phasefit._core import fitting as core

# In the order of the enumerations in options.hpp.
Method = Literal["improved", "simple", "stable", "compact"]
Form = Literal["raw", "normalized", "stats"]
Errors = Literal["raise", "mask", "nearest"]

MAX_PHASES = 2**20
MOST_PHASES = 2**31 - 1


@dataclass(frozen=True, slots=True)
class Options:
    method: Method
    form: Form
    rtol: float
    max_phases: int
    errors: Errors
    core: core.Options


def read_options(
    method: Method,
    form: Form,
    rtol: float | None,
    max_phases: int,
    errors: Errors,
    precision: float,
) -> Options:
    """Check the keywords. `precision`, the machine epsilon of the input, is a floor for `rtol`."""
    check_choice("method", method, get_args(Method))
    check_choice("form", form, get_args(Form))
    check_choice("errors", errors, get_args(Errors))
    rtol = max(read_rtol(rtol), precision)
    max_phases = whole_number("max_phases", max_phases, 1, MOST_PHASES)
    codes = get_args(Method).index(method), get_args(Form).index(form)
    for_core = core.Options(*codes, rtol, max_phases, errors == "nearest")
    return Options(method, form, rtol, max_phases, errors, for_core)
