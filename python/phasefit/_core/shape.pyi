from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]

class Summary:
    def add(self, lower: _Floats, upper: _Floats, weights: _Floats | None, /) -> None: ...
    def fit(
        self,
        phases: int,
        choose_order: bool,
        entry: _Floats,
        rates: _Floats,
        threads: int,
        report: Callable[[float], object] | None,
        /,
    ) -> tuple[_Floats, _Floats, float]: ...
