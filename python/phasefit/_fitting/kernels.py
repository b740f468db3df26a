"""The core's kernel for a kind of batch and a user's keywords."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple, TypeVar

from phasefit._core import fitting as core
from phasefit._fitting.batch.base import Batch
from phasefit._fitting.batch.kinds import BATCHES
from phasefit._fitting.options import Options, read_options

# method, form, rtol, max_phases and errors, then `order` for the family that has one.
Keywords = tuple[Any, ...]
Made = TypeVar("Made")


class Prepared(NamedTuple):
    kernel: core._Kernel
    options: Options


def prepare(kind: type[Batch[Any]], keywords: Keywords, precision: float) -> Prepared:
    """Check the keywords. `precision` is the machine epsilon of the input."""
    method, form, rtol, max_phases, errors, *own = keywords
    options = read_options(method, form, rtol, max_phases, errors, precision, *own)
    return Prepared(kind._kernel(options.core, *[options.order or 0] * len(own)), options)


def cached_by_kind(make: Callable[..., Made]) -> dict[object, Callable[..., Made]]:
    """`make(kind, *keywords)` as `[kind](*keywords)`. An unhashable keyword raises a TypeError."""
    return {kind: lru_cache(typed=True)(partial(make, kind)) for kind in BATCHES.values()}
