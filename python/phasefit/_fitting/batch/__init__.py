"""Many fits, held as one array for each parameter."""

from phasefit._fitting.batch.base import Batch

__all__ = ["Batch"]  # pickles of its methods name it here
