"""The keywords that every three-moment fit takes."""

from dataclasses import dataclass
from enum import Enum
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import check_choice, read_rtol, whole_number
from phasefit._common.types import Floats, Whole
from phasefit._core import fitting as core
from phasefit._distributions import LARGEST_ORDER

# In the order of the enumerations in options.hpp.
Method = Literal["improved", "simple", "stable", "compact"]
"""How `fit` chooses among the `EC` laws that have the moments.

- "improved" has at most one phase more than any acyclic law needs.
- "compact" sometimes saves that phase.
- "stable" may spend a second one, and more mass at zero, to keep the rates moderate.
- "simple" is the first published mapping. It may have two phases too many, and is undefined where
  1/SCV is whole.
"""
Form = Literal["raw", "normalized", "stats"]
"""What the three numbers given to a fit are.

- "raw" means the moments `mu1`, `mu2` and `mu3`.
- "normalized" means the mean, `m2 = mu2 / mu1**2` and `m3 = mu3 / (mu1 * mu2)`.
- "stats" means the mean, variance and skewness. It keeps a variance that is too small to show in
  raw moments. To keep the skewness too, fit in float64.
"""
Errors = Literal["raise", "mask", "nearest"]
"""What happens to moments that have no fit.

- "raise" raises a `MomentError`.
- "mask" gives their row of a batch its `Status`, NaN parameters and no phases.
- "nearest" gives the closest law within `max_phases`, with the status `ADJUSTED`. `fit` says what
  moves. What it cannot adjust raises for one fit, and is masked in a batch.
"""
SingleErrors = Literal["raise", "nearest"]  # one fit has nothing to mask
Family = Literal["ec", "aph", "erlangs"]
"""Which three-moment fit to make.

- "ec" is that of `fit`, an `EC`.
- "aph" is that of `fit_aph`, a `MinimalAPH`.
- "erlangs" is that of `fit_erlangs`, an `ErlangMixture`.
"""

MAX_PHASES = 2**20


class OwnForm(Enum):
    """Beside `Form`, for what we summarize ourselves. The value is the core's."""

    SHAPE = 3  # the mean, the SCV and the height m3 - (2 m2 - 1)


@dataclass(frozen=True, slots=True)
class Options:
    method: Method
    form: Form | OwnForm
    rtol: float
    max_phases: int
    errors: Errors
    order: int | None  # of each of two Erlangs
    core: core.Options


def read_options(
    method: Method,
    form: Form | OwnForm,
    rtol: float | None,
    max_phases: Whole,
    errors: Errors,
    precision: float,
    order: Whole | None = None,
) -> Options:
    """Check the keywords. `precision`, the machine epsilon of the input, is a floor for `rtol`."""
    check_choice("method", method, get_args(Method))
    if not isinstance(form, OwnForm):
        check_choice("form", form, get_args(Form))
    check_choice("errors", errors, get_args(Errors))
    rtol = max(read_rtol(rtol), precision)
    max_phases = whole_number("max_phases", max_phases, 1, LARGEST_ORDER)
    order = None if order is None else whole_number("order", order, 1, LARGEST_ORDER)
    form_code = form.value if isinstance(form, OwnForm) else get_args(Form).index(form)
    codes = get_args(Method).index(method), form_code
    for_core = core.Options(*codes, rtol, max_phases, errors == "nearest")
    return Options(method, form, rtol, max_phases, errors, order, for_core)


def normalized(moments: ArrayLike, form: Form) -> Floats:
    """m2 and m3, as the core reads them from the three numbers or columns `moments`."""
    triples = np.array(np.transpose(moments), np.float64, order="C")
    core.normalize(triples, get_args(Form).index(form))
    return triples.T[1:]
