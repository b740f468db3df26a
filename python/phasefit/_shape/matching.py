"""The phases that a shape fit may have, the moments that it is to keep, and why it cannot."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phasefit._common.arguments import float_array, whole_number
from phasefit._common.errors import MomentError, Remedy, counted, refusal
from phasefit._common.status import Status
from phasefit._common.types import Floats, Whole
from phasefit._distributions import Distribution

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


def read_match(match_moments: object) -> bool | Floats | None:
    if match_moments is None:
        return None
    if isinstance(match_moments, bool | np.bool_):
        return bool(match_moments)
    if np.shape(np.asarray(match_moments, object)) != (3,):
        raise TypeError(
            f"match_moments must be True, False or three raw moments, got {match_moments!r}"
        )
    return float_array("match_moments", match_moments)


@contextlib.contextmanager
def offering_free_fit(place: str = "") -> Iterator[None]:
    """The ways out of a three-moment fit's errors name options that a shape fit lacks."""
    try:
        yield
    except MomentError as error:
        raise refusal(error.status, error.cause, Remedy.FREE_FIT, place=place) from None


def check_order(law: Distribution, orders: Orders) -> None:
    if law.n <= orders.most:
        return
    cause = f"the three moments need {counted(law.n, 'phase')}, but the fit may have {orders.most}"
    if law.n > MOST_PHASES:
        raise refusal(Status.TOO_MANY_PHASES, cause, Remedy.FREE_FIT)
    more = Remedy.MORE_PHASES if orders.is_chosen else Remedy.HIGHER_ORDER
    raise refusal(Status.TOO_MANY_PHASES, cause, more, Remedy.FREE_FIT)
