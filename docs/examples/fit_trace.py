"""Fit every window of 100 values of a trace, in float64 and in float32.

A trace is a list of durations, one a line, as text, zip or gzip. Without one, a million packet gaps
are made up: bursts of short gaps between quiet spells.
"""

import argparse
import gzip
import sys
import time
import warnings
import zipfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import phasefit as pf

WINDOW = 100


def read_trace(path: Path) -> NDArray[np.float64]:
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            # Archives often hold a note or a licence too; the trace is the largest file.
            members = sorted(archive.infolist(), key=lambda member: member.file_size)
            data = archive.read(members[-1]) if members else b""
    else:
        data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        data = gzip.decompress(data)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # an empty file is reported as too short
        table = np.loadtxt(data.decode("utf-8-sig").splitlines(), ndmin=2)
    if table.shape[1] > 1:
        raise ValueError(f"found {table.shape[1]} numbers on each line")
    return table.ravel()


def make_trace() -> NDArray[np.float64]:
    rng = np.random.default_rng(0)
    typical_gap = rng.lognormal(-6, 1, 2000).repeat(500)
    return typical_gap * rng.lognormal(0, 0.6, typical_gap.size)


def summarize(trace: NDArray[np.float64], dtype: str) -> None:
    start = time.perf_counter()
    fits = pf.fit_samples(trace, window=WINDOW, dtype=dtype, errors="mask")
    seconds = time.perf_counter() - start
    outcomes = [f"{count:,} {status.name}" for status, count in fits.counts().items()]
    print(f"{dtype}: {len(fits):,} windows in {seconds:.2f} s: {', '.join(outcomes)}")
    if fits.ok.any():
        phases = fits.n[fits.ok]
        print(f"  phases: {phases.mean():.2f} on average, {phases.max()} at most")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trace", nargs="?", type=Path)
    path = parser.parse_args().trace
    try:
        trace = read_trace(path) if path else make_trace()
    except (OSError, ValueError, EOFError, zipfile.BadZipFile) as error:
        sys.exit(f"cannot read {path} as one number a line: {error}")
    if trace.size < WINDOW:
        sys.exit(f"{path} holds {trace.size} values, but a window needs {WINDOW}")
    print(f"{path or 'made-up trace'}: {trace.size:,} values, in windows of {WINDOW}")
    for dtype in ("float64", "float32"):
        summarize(trace, dtype)


if __name__ == "__main__":
    main()
