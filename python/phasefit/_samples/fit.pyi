"""The type that `fit_samples` returns, for each way of cutting the data and each family."""

from typing import Literal, overload

from numpy.typing import ArrayLike
from typing_extensions import Unpack

from phasefit._common.types import By, Durations, NanPolicy, Whole
from phasefit._distributions import EC, ErlangMixture, MinimalAPH
from phasefit._fitting import (
    AnyBatch,
    AnyFit,
    BatchOptions,
    ECBatch,
    ErlangMixtureBatch,
    Family,
    MinimalAPHBatch,
    SingleOptions,
)
from phasefit._samples.grouped import GroupedFits

class _One(SingleOptions, total=False):
    weights: ArrayLike | None
    nan_policy: NanPolicy
    threads: Whole | None
    axis: None
    by: None
    window: None

class _Many(BatchOptions, total=False):
    weights: ArrayLike | None
    nan_policy: NanPolicy

class _Along(_Many, total=False):
    window: Whole | None

@overload
def fit_samples(
    x: Durations,
    *,
    by: By,
    family: Literal["ec"] | None = ...,
    mass_at_zero: Literal[True] = ...,
    **options: Unpack[_Many],
) -> GroupedFits[ECBatch]: ...
@overload
def fit_samples(
    x: Durations, *, by: By, mass_at_zero: Literal[False], **options: Unpack[_Many]
) -> GroupedFits[MinimalAPHBatch]: ...
@overload
def fit_samples(
    x: Durations, *, by: By, mass_at_zero: bool, **options: Unpack[_Many]
) -> GroupedFits[ECBatch | MinimalAPHBatch]: ...
@overload
def fit_samples(
    x: Durations, *, by: By, family: Literal["aph"], **options: Unpack[_Many]
) -> GroupedFits[MinimalAPHBatch]: ...
@overload
def fit_samples(
    x: Durations, *, by: By, family: Literal["erlangs"], **options: Unpack[_Many]
) -> GroupedFits[ErlangMixtureBatch]: ...
@overload
def fit_samples(
    x: Durations,
    *,
    by: By,
    family: Family | None = ...,
    mass_at_zero: bool = ...,
    **options: Unpack[_Many],
) -> GroupedFits[AnyBatch]: ...
@overload
def fit_samples(
    x: Durations,
    *,
    axis: Whole,
    family: Literal["ec"] | None = ...,
    mass_at_zero: Literal[True] = ...,
    **options: Unpack[_Along],
) -> ECBatch: ...
@overload
def fit_samples(
    x: Durations, *, axis: Whole, mass_at_zero: Literal[False], **options: Unpack[_Along]
) -> MinimalAPHBatch: ...
@overload
def fit_samples(
    x: Durations, *, axis: Whole, mass_at_zero: bool, **options: Unpack[_Along]
) -> ECBatch | MinimalAPHBatch: ...
@overload
def fit_samples(
    x: Durations, *, axis: Whole, family: Literal["aph"], **options: Unpack[_Along]
) -> MinimalAPHBatch: ...
@overload
def fit_samples(
    x: Durations, *, axis: Whole, family: Literal["erlangs"], **options: Unpack[_Along]
) -> ErlangMixtureBatch: ...
@overload
def fit_samples(
    x: Durations,
    *,
    axis: Whole,
    family: Family | None = ...,
    mass_at_zero: bool = ...,
    **options: Unpack[_Along],
) -> AnyBatch: ...
@overload
def fit_samples(
    x: Durations,
    *,
    window: Whole,
    family: Literal["ec"] | None = ...,
    mass_at_zero: Literal[True] = ...,
    **options: Unpack[_Many],
) -> ECBatch: ...
@overload
def fit_samples(
    x: Durations, *, window: Whole, mass_at_zero: Literal[False], **options: Unpack[_Many]
) -> MinimalAPHBatch: ...
@overload
def fit_samples(
    x: Durations, *, window: Whole, mass_at_zero: bool, **options: Unpack[_Many]
) -> ECBatch | MinimalAPHBatch: ...
@overload
def fit_samples(
    x: Durations, *, window: Whole, family: Literal["aph"], **options: Unpack[_Many]
) -> MinimalAPHBatch: ...
@overload
def fit_samples(
    x: Durations, *, window: Whole, family: Literal["erlangs"], **options: Unpack[_Many]
) -> ErlangMixtureBatch: ...
@overload
def fit_samples(
    x: Durations,
    *,
    window: Whole,
    family: Family | None = ...,
    mass_at_zero: bool = ...,
    **options: Unpack[_Many],
) -> AnyBatch: ...
@overload
def fit_samples(
    x: Durations,
    *,
    family: Literal["ec"] | None = ...,
    mass_at_zero: Literal[True] = ...,
    **options: Unpack[_One],
) -> EC: ...
@overload
def fit_samples(
    x: Durations, *, mass_at_zero: Literal[False], **options: Unpack[_One]
) -> MinimalAPH: ...
@overload
def fit_samples(
    x: Durations, *, mass_at_zero: bool, **options: Unpack[_One]
) -> EC | MinimalAPH: ...
@overload
def fit_samples(x: Durations, *, family: Literal["aph"], **options: Unpack[_One]) -> MinimalAPH: ...
@overload
def fit_samples(
    x: Durations, *, family: Literal["erlangs"], **options: Unpack[_One]
) -> ErlangMixture: ...
@overload
def fit_samples(
    x: Durations, *, family: Family | None = ..., mass_at_zero: bool = ..., **options: Unpack[_One]
) -> AnyFit: ...
