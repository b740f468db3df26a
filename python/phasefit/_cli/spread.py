"""Fitting columns whose second may hold a standard deviation or an SCV in place of the variance."""

from dataclasses import replace

import numpy as np

from phasefit._common.types import Reals
from phasefit._fitting import AnyBatch, Fitter, Form


def with_variance(columns: list[Reals], form: Form, spread: str) -> list[Reals]:
    """A negative spread stays negative, and an overflow infinite, so that the fit refuses them."""
    if form != "stats" or spread == "variance":
        return columns
    mean, value = (column.astype(np.float64) for column in columns[:2])
    with np.errstate(all="ignore"):
        variance = value * np.abs(value) if spread == "std" else value * mean * mean
    return [columns[0], variance, columns[2]]


def fit_moments(fitter: Fitter, columns: list[Reals], form: Form, spread: str) -> AnyBatch:
    fitter = replace(fitter, dtype=fitter.dtype or np.result_type(*columns))
    return fitter.many(*with_variance(columns, form, spread), form=form)
