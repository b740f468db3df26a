from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]

def occupation_times(rates: _Floats, exits: _Floats, /) -> _Floats: ...
def solve_qbd(levels: Sequence[tuple[_Floats, _Floats, _Floats]], /) -> dict[str, _Floats]: ...
