"""Lazy fits of Dask arrays and series, a partition at a time. Needs the `dask` extra."""

from phasefit._common.publishing import publish as _publish
from phasefit.dask._moments import fit_many
from phasefit.dask._samples import accumulate, fit_samples

__all__ = ["accumulate", "fit_many", "fit_samples"]
_publish(globals())
