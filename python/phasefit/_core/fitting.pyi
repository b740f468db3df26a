from typing import Any, TypeAlias

from numpy.typing import NDArray

_Columns: TypeAlias = tuple[NDArray[Any], ...]

roundings_of_slack: int

class Options:
    def __init__(
        self, method: int, form: int, rtol: float, max_phases: int, nearest: bool, /
    ) -> None: ...

def instruction_sets() -> list[str]: ...
def instruction_set() -> str: ...
def choose_instruction_set(name: str, /) -> None: ...
def fit_ec(
    mean: float, second: float, third: float, options: Options, /
) -> tuple[tuple[Any, ...], int]: ...
def fit_ec_batch(inputs: _Columns, outputs: _Columns, options: Options, threads: int, /) -> int: ...
