from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from phasefit._core.fitting import _Columns

_Node = tuple[int, Sequence[int], float]

def sensitivity(inputs: _Columns, outputs: _Columns, exact: bool, threads: int, /) -> None: ...
def record(
    formulas: int, family: int, method: int, form: int, extra_newton_steps: int, /
) -> tuple[list[_Node], list[str], list[tuple[str, int]], list[int]]: ...
def replay(
    nodes: Sequence[_Node],
    rounds: Sequence[bool],
    bits: int,
    max_exponent: int,
    wanted: Sequence[int],
    moments: _Columns,
    threads: int,
    /,
) -> NDArray[np.float64]: ...
