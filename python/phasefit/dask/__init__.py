"""Lazy fits of Dask arrays and series, a partition at a time. Needs the `dask` extra."""

from phasefit.dask._moments import fit_many
from phasefit.dask._samples import accumulate, fit_samples

__all__ = ["accumulate", "fit_many", "fit_samples"]
