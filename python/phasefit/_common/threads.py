"""How many threads a batch may use."""

import functools
import math
import os
from pathlib import Path

from phasefit._common.arguments import whole_number
from phasefit._common.types import Whole

_MOST_THREADS = 4096


def thread_count(threads: Whole | None = None, name: str = "threads") -> int:
    """`threads` if given, else PHASEFIT_THREADS if set, else the cores this process may use.

    This is a ceiling: the core starts no more threads than it has chunks of rows.
    """
    if threads is not None:
        return min(whole_number(name, threads), _MOST_THREADS)
    if setting := os.environ.get("PHASEFIT_THREADS"):
        if not setting.isdecimal() or int(setting) < 1:
            raise ValueError(f"PHASEFIT_THREADS must be a whole number above 0, got {setting!r}")
        return min(int(setting), _MOST_THREADS)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _container_quota())


@functools.cache
def _container_quota() -> int:
    try:
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return math.ceil(int(quota) / int(period))
    except (OSError, ValueError):  # no cgroup, or a quota of "max"
        return _MOST_THREADS
