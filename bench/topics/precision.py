"""The study of float against double, and the time and memory that a replay takes."""

import tracemalloc
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import get_args

import numpy as np
from numpy.typing import NDArray

import phasefit as pf
from bench.harness import best_seconds, print_table
from bench.printed import printed_fit
from bench.workload import common_workload, normalized_workload
from phasefit.stability import (
    Precision,
    Source,
    compare,
    explain,
    in_region,
    parameters,
    rounding_error,
)

ROWS = 300_000
TIMED_ROWS = 1_000_000
EXPLAINED_ROWS = 2_000
FAILURE = 0.01

MOMENTS = np.array(common_workload(ROWS))
MU1, MU2, MU3 = MOMENTS
_, M2, M3 = normalized_workload(ROWS)
IN_U = M3 > 2 * M2 - 1


def run() -> None:
    _by_width()
    _by_source()
    fails = rounding_error(MU1, MU2, MU3, precision="float32", formulas="printed") > FAILURE
    _where_printed_fails(fails)
    _why_printed_fails(fails)
    _two_types_as_distributions()
    _time_replays()


def _share(rows: NDArray[np.bool_]) -> str:
    return f"{100 * rows.mean():.3g}%"


def _by_width() -> None:
    rows = []
    precisions = [Precision(bits) for bits in (8, 11, 16, 24, 32, 40, 53)]
    for precision in [*precisions, Precision(11, 15)]:
        ours = rounding_error(MU1, MU2, MU3, precision=precision) / precision.eps
        printed = rounding_error(MU1, MU2, MU3, precision=precision, formulas="printed")
        shares = map(_share, (np.isnan(ours), printed > 64 * precision.eps, printed > FAILURE))
        rows.append([precision, np.nanmedian(ours), np.nanmax(ours), *shares])
    header = ["Type", "Median", "Largest", "Refused", "Printed: over 64", "Printed: fails"]
    print_table(f"Moment error of {ROWS:,} fits, in epsilons", header, rows)


def _by_source() -> None:
    rows = []
    for source in get_args(Source):
        errors = rounding_error(MU1, MU2, MU3, precision="float32", source=source) * 2**23
        rows.append([source, np.median(errors), errors.max()])
    stored = MOMENTS.astype(np.float32).astype(np.float64)
    given, exact = (parameters(*triple, precision="exact")["p_x"] for triple in (MOMENTS, stored))
    computed = parameters(*stored, precision="float32")["p_x"]
    print_table(
        "The error of float32 by its source, in epsilons", ["Source", "Median", "Largest"], rows
    )
    changes = {"inputs": exact / given, "arithmetic": computed / exact}
    rows = [
        [name, *np.quantile(abs(x[IN_U] - 1) * 2**23, [0.5, 0.99])] for name, x in changes.items()
    ]
    print_table("The error of p_x in U, likewise", ["Source", "Median", "99th percentile"], rows)


def _where_printed_fails(fails: NDArray[np.bool_]) -> None:
    stable = rounding_error(MU1, MU2, MU3, precision="float32", formulas="printed", method="stable")
    inside, scv = in_region(M2, M3), M2 - 1
    n, literal_n = (
        parameters(MU1, MU2, MU3, precision="float32", formulas=name)["n"]
        for name in ("printed", "literal")
    )
    groups = {
        "All": fails,
        "L": fails[~IN_U],
        "U, SCV under 0.1": fails[IN_U & (scv < 0.1)],
        "U, SCV from 0.1 to 1": fails[IN_U & (scv >= 0.1) & (scv < 1)],
        "U, SCV over 1": fails[IN_U & (scv >= 1)],
        "Stable, U inside Fig. 8(a)": stable[IN_U & inside] > FAILURE,
        "Stable, U outside Fig. 8(a)": stable[IN_U & ~inside] > FAILURE,
        "All, with step 10 restated": _restated_fails(),
        "L, an extra phase if read literally": (literal_n > n)[~IN_U],
    }
    rows = [[name, len(group), group.sum(), _share(group)] for name, group in groups.items()]
    print_table(
        "Failures of the printed steps in float32", ["Triples", "Rows", "Count", "Share"], rows
    )


def _restated_fails() -> NDArray[np.bool_]:
    mu1, mu2, mu3 = MOMENTS.astype(np.float32)
    n, p, *rates, p_x = printed_fit(mu1, mu2, mu3, restated=True)
    fails: NDArray[np.bool_] = ~(
        (n >= 2) & (np.min(rates, 0) > 0) & np.isfinite([p, p_x, *rates]).all(0)
    )
    columns = (column[~fails] for column in (n, p.clip(0, 1), *rates, p_x.clip(0, 1), 0 * n))
    errors = abs(pf.ECBatch(*columns).moments() / MOMENTS[:, ~fails] - 1)
    fails[~fails] = errors.max(0) > FAILURE
    return fails


def _why_printed_fails(fails: NDArray[np.bool_]) -> None:
    triples = MOMENTS.T[fails][:EXPLAINED_ROWS]
    blames = [explain(*triple, formulas="printed").blame for triple in triples]
    for title, counts in (
        ("The step whose rounding harms most", Counter(b and b.origin_step for b in blames)),
        ("The operation to blame", Counter(b and b.operation for b in blames)),
    ):
        rows = [[name, f"{count / len(blames):.1%}"] for name, count in counts.most_common()]
        print_table(f"{title}, in {len(blames):,} failures", ["Cause", "Share"], rows)


def _two_types_as_distributions() -> None:
    result = compare(MU1, MU2, MU3)
    single = parameters(MU1, MU2, MU3, precision="float32")
    with_rtol = pf.fit_many(MU1, MU2, MU3, rtol=2**-23)
    apart = result.ks > 1e-4
    rows = []
    for name, chosen in ("KS up to 1e-4", ~apart), ("KS over 1e-4", apart):
        ks, off = result.ks[chosen], abs(result.quantile_ratio[chosen] - 1)
        orders = [np.sum((single["n"] != n)[chosen]) for n in (result.n64, with_rtol.n)]
        rows.append(
            [name, chosen.sum(), np.median(ks), ks.max(), np.median(off), off.max(), *orders]
        )
    header = [
        "Triples",
        "Rows",
        "Median KS",
        "Largest KS",
        "Median change of the quantile",
        "Largest",
        "Orders differ",
        "With rtol",
    ]
    print_table("The float32 fit against the float64 fit", header, rows)


def _time_replays() -> None:
    mu1, mu2, mu3 = common_workload(TIMED_ROWS)
    error = partial(rounding_error, mu1, mu2, mu3)
    jobs: dict[str, Callable[[], object]] = {
        "The printed steps in NumPy": partial(printed_fit, mu1, mu2, mu3),
        "rounding_error, float16": partial(error, precision="float16"),
        "rounding_error, 40 bits": partial(error, precision=Precision(40)),
        "rounding_error, printed": partial(error, formulas="printed"),
        "rounding_error, aph": partial(error, family="aph"),
        "parameters, exact": partial(parameters, mu1, mu2, mu3, precision="exact"),
        "compare": partial(compare, mu1, mu2, mu3),
    }
    seconds, rows = best_seconds(jobs, 2), []
    for name, job in jobs.items():
        tracemalloc.start()
        job()
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        rows.append([name, seconds[name], seconds[name] / next(iter(seconds.values())), peak])
    print_table(f"Replaying {TIMED_ROWS:,} fits", ["Job", "Seconds", "Over NumPy", "Peak MB"], rows)
