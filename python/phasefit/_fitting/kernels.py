"""The core's kernel for a kind of batch and a user's keywords."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

from phasefit._core import fitting as core
from phasefit._fitting.batch import Batch
from phasefit._fitting.options import Options, read_options

# method, form, rtol, max_phases and errors, then `order` for the family that has one.
Keywords = tuple[Any, ...]


class Prepared(NamedTuple):
    kernel: core._Kernel
    options: Options


def prepare(kind: type[Batch[Any]], keywords: Keywords, precision: float) -> Prepared:
    """Check the keywords. `precision` is the machine epsilon of the input."""
    method, form, rtol, max_phases, errors, *own = keywords
    options = read_options(method, form, rtol, max_phases, errors, precision, *own)
    return Prepared(kind._kernel(options.core, *[options.order or 0] * len(own)), options)


def _prepare_plain(kind: type[Batch[Any]], *keywords: Any) -> Prepared:
    return prepare(kind, keywords, 0.0)


# For input no coarser than its arithmetic. An unhashable keyword raises a TypeError.
prepared_for_plain_input: Callable[..., Prepared] = functools.lru_cache(typed=True)(_prepare_plain)
