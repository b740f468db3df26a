"""A container's share of the processor limits the threads."""

import pytest

from phasefit._common.threads import _MOST_THREADS, _container_quota


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("own_groups", "files", "cores"),
    [
        ("", {}, _MOST_THREADS),
        ("0::/", {"cpu.max": "250000 100000\n"}, 3),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "50000 100000"}, 1),
        ("3:cpu,cpuacct:/docker/1f", version_1("cpu,cpuacct", 200_000), 2),
        (
            "3:cpu:/job\n4:memory:/other",
            version_1("cpu/job", 400_000) | version_1("cpu/other", 1),
            4,
        ),
        ("3:cpu:/", version_1("cpu", -1), _MOST_THREADS),
    ],
)
def test_the_least_quota_above_this_process_counts(tmp_path, own_groups, files, cores):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in {"proc/self/cgroup": own_groups, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert _container_quota(tmp_path) == cores
