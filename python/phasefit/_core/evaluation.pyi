import enum
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Columns = Sequence[NDArray[Any]]

class Function(enum.Enum):
    pdf = 0
    logpdf = 1
    cdf = 2
    logcdf = 3
    sf = 4
    logsf = 5
    hazard = 6
    ppf = 7
    isf = 8

class Statistic(enum.Enum):
    moment = 0
    variance = 1
    standard_deviation = 2
    mass_at_zero = 3
    draws_needed = 4

class Chain:
    def __init__(
        self,
        alpha: Sequence[float],
        mass_at_zero: float,
        positive_mass: float,
        first_move: Sequence[int],
        targets: Sequence[int],
        rates: Sequence[float],
        /,
    ) -> None: ...
    def evaluate(
        self, positive_mean: float, longest_mean: float, function: Function, points: _Floats, /
    ) -> _Floats: ...

class Model:
    @staticmethod
    def of_ec(n: int, p: float, y: float, x1: float, x2: float, p_x: float, /) -> Model: ...
    @staticmethod
    def of_minimal_aph(
        n: int, p: float, erlang: float, exponential: float, first: bool, /
    ) -> Model: ...
    @staticmethod
    def of_erlang_mixture(order: int, p: float, fast: float, slow: float, /) -> Model: ...
    def evaluate(self, function: Function, points: _Floats, threads: int, /) -> _Floats: ...
    def evaluate_one(self, function: Function, point: float, /) -> float: ...
    def transform(self, s: _Floats, /) -> _Floats | float: ...
    def complex_transform(self, s: NDArray[Any], /) -> NDArray[np.complex128] | complex: ...
    def moment(self, order: int, /) -> float: ...
    def variance(self) -> float: ...
    def standard_deviation(self) -> float: ...
    def draws_needed(self, order: int, rtol: float, /) -> float: ...

def evaluate_rows(
    parameters: _Columns, function: Function, points: _Floats, threads: int, /
) -> _Floats: ...
def transform_rows(parameters: _Columns, points: _Floats, threads: int, /) -> _Floats: ...
def summarize_rows(
    parameters: _Columns, statistic: Statistic, order: int, rtol: float, threads: int, /
) -> _Floats: ...
def row_moments(parameters: _Columns, threads: int, /) -> tuple[_Floats, _Floats, _Floats]: ...
