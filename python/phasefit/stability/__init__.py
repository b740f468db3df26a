"""How much rounding changes a fit, in float32, float64 or a type of any other width.

- `rounding_error` measures the error in the moments of each fit, and `parameters` gives the fits
  themselves. Both work at any `Precision`, for phasefit's formulas and for the papers'.
- `explain` follows one triple step by step, and names the operation to blame for a large error.
- `compare` says how far apart the float32 and the float64 fit are as distributions.
- `sensitivity` says how an `EC` distribution amplifies errors in its parameters. `in_region` and
  `boundary` say where the papers' bound on that stays small.

Array arguments broadcast, and scalars give NumPy scalars.
"""

from phasefit._common.publishing import publish as _publish
from phasefit.stability._blame import Blame
from phasefit.stability._comparison import Comparison, compare
from phasefit.stability._explanation import Explanation, Step, explain
from phasefit.stability._precision import Precision, PrecisionName
from phasefit.stability._region import boundary, in_region
from phasefit.stability._rounding import Source, parameters, rounding_error
from phasefit.stability._sensitivity import Kind, Sensitivity, sensitivity
from phasefit.stability._tape import Formulas

__all__ = [
    "Blame",
    "Comparison",
    "Explanation",
    "Formulas",
    "Kind",
    "Precision",
    "PrecisionName",
    "Sensitivity",
    "Source",
    "Step",
    "boundary",
    "compare",
    "explain",
    "in_region",
    "parameters",
    "rounding_error",
    "sensitivity",
]
_publish(globals())
