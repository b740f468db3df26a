from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._core.evaluation import Chain, Stages

_Floats = NDArray[np.float64]
_Ints = Sequence[int]

def sample_stages(law: Stages, shape: _Ints, key: _Ints, threads: int, /) -> _Floats: ...
def sample_chain(law: Chain, shape: _Ints, key: _Ints, threads: int, /) -> _Floats: ...
def sample_rows(parameters: Sequence[NDArray[Any]], key: _Ints, threads: int, /) -> _Floats: ...
