"""How many threads a batch may use."""

import functools
import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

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
def _container_quota(root: Path = Path("/")) -> int:
    """The cores' worth of time that this process's cgroups, and all those above them, allow."""
    quotas = [_MOST_THREADS]
    for folder in _cgroup_folders(root):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # version 2, then 1
            with suppress(OSError, ValueError, ZeroDivisionError):  # no such file, or "max"
                quota, period = " ".join((folder / name).read_text() for name in names).split()
                quotas.append(math.ceil(int(quota) / int(period)))
    return min(quota for quota in quotas if quota > 0)  # version 1 writes -1 for no limit


def _cgroup_folders(root: Path) -> Iterator[Path]:
    """Inside a container, the process's own group is mounted in place of the topmost."""
    groups = [PurePosixPath()]
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own = PurePosixPath(path.lstrip("/"))
                groups += [own, *own.parents]
    for mount in ("", "cpu", "cpu,cpuacct"):
        yield from (root / "sys/fs/cgroup" / mount / group for group in set(groups))
