from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]

def occupation_times(rates: _Floats, exits: _Floats, /) -> _Floats: ...
def solve_mgk(
    arrival_rate: float, start: _Floats, rates: _Floats, exits: _Floats, servers: int, /
) -> dict[str, _Floats]: ...
def solve_ggk(
    gap_start: _Floats,
    gap_rates: _Floats,
    gap_exits: _Floats,
    running: _Floats,
    start: _Floats,
    rates: _Floats,
    exits: _Floats,
    servers: int,
    /,
) -> dict[str, Any]: ...
def first_completion(start: _Floats, rates: _Floats, exits: _Floats, servers: int, /) -> float: ...
def solve_homogeneous(down: _Floats, local: _Floats, up: _Floats, /) -> dict[str, _Floats]: ...
def serve(workload: _Floats, sizes: _Floats, gaps: _Floats) -> tuple[_Floats, _Floats]: ...
def tally(
    counts: NDArray[np.int64],
    extremes: _Floats,
    first: int,
    dropped_bits: int,
    waits: _Floats,
    sizes: _Floats,
    /,
) -> None: ...
def replay(arrivals: NDArray[np.int64] | _Floats, sizes: _Floats, servers: int, /) -> _Floats: ...
