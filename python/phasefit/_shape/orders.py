"""How many phases a fit may have."""

from typing import NamedTuple

from phasefit._common.arguments import whole_number
from phasefit._common.types import Whole

MAX_PHASES = 20  # by default
MOST_PHASES = 100  # the time of a search grows as about the cube


class Orders(NamedTuple):
    most: int
    is_chosen: bool
    """If not, the fit has exactly `most` phases."""


def read_orders(
    phases: Whole | None, max_phases: Whole, names: tuple[str, str] = ("phases", "max_phases")
) -> Orders:
    if phases is None:
        return Orders(whole_number(names[1], max_phases, 1, MOST_PHASES), True)
    return Orders(whole_number(names[0], phases, 1, MOST_PHASES), False)
