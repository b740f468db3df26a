"""Seeds and sizes, as the samplers of the core take them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from phasefit._common.arguments import whole_number
from phasefit._common.types import Whole

if TYPE_CHECKING:
    from numpy.random import BitGenerator, Generator, RandomState, SeedSequence

Seed: TypeAlias = "int | np.integer | SeedSequence | BitGenerator | Generator | RandomState | None"
Size: TypeAlias = Whole | Sequence[Whole] | NDArray[np.integer[Any]]
Key = list[int]

_KEY_WORDS = 4


def draw_key(random_state: Seed) -> Key:
    """The words that seed one call. A generator moves on by as much, whatever the call's size."""
    if isinstance(random_state, np.random.RandomState):
        return list(random_state.randint(2**64, size=_KEY_WORDS, dtype=np.uint64).tolist())
    if isinstance(random_state, float | np.floating):
        random_state = whole_number("random_state", random_state, least=0)
    try:
        generator = np.random.default_rng(random_state)
    except (TypeError, ValueError) as error:
        raise type(error)(
            "random_state must be None, a whole number of at least 0 or a NumPy Generator, got "
            f"{random_state!r}"
        ) from None
    return list(generator.bit_generator.random_raw(_KEY_WORDS).tolist())


def new_generator(random_state: Seed) -> Generator:
    """A generator for one call, which takes no more from the caller's than `draw_key` does."""
    return np.random.default_rng(draw_key(random_state))


def shape_of(size: Size | None) -> tuple[int, ...]:
    if size is None:
        return ()
    lengths: Any = size if isinstance(size, Sequence) or np.ndim(size) == 1 else (size,)  # type: ignore[arg-type]
    return tuple(whole_number("size", length, least=0, most=2**62) for length in lengths)
