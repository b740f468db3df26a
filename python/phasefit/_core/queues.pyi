from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Floats: TypeAlias = NDArray[np.float64]

def solve_station(
    environment: tuple[ArrayLike, ArrayLike, ArrayLike, ArrayLike],
    renewal: ArrayLike | None,
    service: tuple[_Floats, _Floats, _Floats],
    mass_at_zero: float,
    servers: int,
    /,
) -> tuple[dict[str, _Floats], dict[str, _Floats]]: ...
def serve(workload: _Floats, sizes: _Floats, gaps: _Floats, /) -> tuple[_Floats, _Floats]: ...
def tally(
    counts: NDArray[np.int64],
    extremes: _Floats,
    first: int,
    dropped_bits: int,
    waits: _Floats,
    sizes: _Floats,
    /,
) -> None: ...
def replay(
    arrivals: NDArray[np.int64] | _Floats, sizes: _Floats, servers: int, waits: _Floats, /
) -> None: ...
