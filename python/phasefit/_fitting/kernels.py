"""The core's kernel for a kind of batch and a user's keywords."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, TypeAlias, TypeVar, get_args

from phasefit._common.arguments import check_choice
from phasefit._common.types import Whole
from phasefit._core import fitting as core
from phasefit._fitting.batch.base import Batch
from phasefit._fitting.batch.kinds import BATCHES
from phasefit._fitting.options import (
    Errors,
    Form,
    Method,
    Options,
    OwnForm,
    SingleErrors,
    read_options,
)

# The last arguments of `prepare`, which alone reads them. Building a named tuple would slow a
# single fit noticeably.
Keywords: TypeAlias = tuple[Method, Form | OwnForm, float | None, Whole, Errors, Whole | None]
Made = TypeVar("Made")


def prepare(
    kind: type[Batch[Any]],
    is_single: bool,
    precision: float,
    method: Method,
    form: Form | OwnForm,
    rtol: float | None,
    max_phases: Whole,
    errors: Errors,
    order: Whole | None,
) -> tuple["core._Kernel", Options]:
    """Check the keywords. `precision` is the machine epsilon of the input."""
    if is_single:
        check_choice("errors, for one fit,", errors, get_args(SingleErrors))
    options = read_options(method, form, rtol, max_phases, errors, precision, order)
    if kind._kernel is core.ErlangsKernel:
        return core.ErlangsKernel(options.core, options.order or 0), options
    return kind._kernel(options.core), options


def cached_by_kind(make: Callable[..., Made]) -> dict[object, Callable[..., Made]]:
    """`make(kind, *keywords)` as `[kind](*keywords)`. An unhashable keyword raises a TypeError."""
    return {kind: lru_cache(typed=True)(partial(make, kind)) for kind in BATCHES.values()}
