"""The pickled form of the core's summaries, which does not depend on their layout in memory."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from phasefit._common.errors import InputError
from phasefit._core import samples

_VERSION = 1
_FIELDS = ("weight", "mean", "scv", "third", "status")


def empty_summaries(count: int) -> NDArray[np.void]:
    return np.zeros(count, samples.summary_dtype)


def save_summaries(summaries: NDArray[np.void]) -> dict[str, Any]:
    return {"version": _VERSION, **{field: summaries[field].copy() for field in _FIELDS}}


def load_summaries(state: dict[str, Any]) -> NDArray[np.void]:
    if state.get("version") != _VERSION:
        raise InputError(
            f"this accumulator was saved in format {state.get('version')!r}, but this phasefit "
            f"reads format {_VERSION}",
            "upgrade phasefit",
        )
    summaries = empty_summaries(len(state["weight"]))
    for field in _FIELDS:
        summaries[field] = state[field]
    return summaries
