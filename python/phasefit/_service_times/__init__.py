"""A law's residual life and what follows from it, each by the best method for its kind."""

from phasefit._service_times.base import LONGEST, Service
from phasefit._service_times.reading import read_service

__all__ = ["LONGEST", "Service", "read_service"]
