"""Phases and accuracy of every fitting method, side by side on the common workload."""

import math
from collections.abc import Callable
from decimal import Decimal, localcontext
from functools import partial

import numpy as np

import phasefit as pf
from bench.harness import print_table
from bench.workload import common_workload
from phasefit import Distribution

_ROWS = 2000
_EPSILON = float(np.finfo(np.float64).eps)


def run() -> None:
    triples = np.column_stack(common_workload(_ROWS)).tolist()
    fewest = [pf.fit_aph(*triple).n for triple in triples]
    methods: dict[str, tuple[int, Callable[..., Distribution]]] = {
        **{
            f"`fit`, {method}": (3, partial(pf.fit, method=method))
            for method in ("simple", "improved", "stable", "compact")
        },
        "`fit_aph`": (3, pf.fit_aph),
        "`fit_erlangs`": (3, pf.fit_erlangs),
        "`fit_johnson_taaffe`": (3, pf.fit_johnson_taaffe),
        "`fit_telek_heindl`": (3, pf.fit_telek_heindl),
        "`fit_whitt`": (3, pf.fit_whitt),
        **{
            f"`fit_two_moments`, {method}": (2, partial(pf.fit_two_moments, method=method))
            for method in ("coxian", "hyperexponential")
        },
    }
    print_table(
        f"Every method on {_ROWS:,} triples of the common workload, in float64",
        [
            "Method",
            "Fitted",
            "Mean phases",
            "Most phases",
            "Mean phases beyond `fit_aph`",
            "With mass at zero",
            "Worst matched moment, in epsilons",
            "Median error of the third moment",
        ],
        ([name, *_measure(*method, triples, fewest)] for name, method in methods.items()),
    )
    _compare_draws()


def _compare_draws() -> None:
    moments = common_workload(100_000)
    fits: dict[str, pf.ECBatch | pf.MinimalAPHBatch | pf.ErlangMixtureBatch] = {
        "`fit`": pf.fit_many(*moments),
        "`fit`, stable": pf.fit_many(*moments, method="stable"),
        "`fit_aph`": pf.fit_aph_many(*moments),
        "`fit_erlangs`": pf.fit_erlangs_many(*moments),
    }
    print_table(
        "Draws needed for the third moment to 1%, on 100,000 triples of the common workload",
        ["Fit", "Median", "90th percentile", "Most"],
        (
            [name, *(f"{draws:.0e}" for draws in np.quantile(fit.draws_needed(), [0.5, 0.9, 1]))]
            for name, fit in fits.items()
        ),
    )


def _measure(
    matched: int, fit: Callable[..., Distribution], triples: list[list[float]], fewest: list[int]
) -> list[object]:
    """A row of the table, over the triples that lie in the method's region."""
    rows = []
    for triple, least in zip(triples, fewest, strict=True):
        try:
            law = fit(*triple[:matched])
        except pf.MomentError:
            continue
        errors = _relative_errors(law, triple)
        rows.append((law.n, law.n - least, law.mass_at_zero > 0, max(errors[:matched]), errors[2]))
    phases, beyond, has_zero, worst, third = np.transpose(rows)
    return [
        f"{len(rows) / len(triples):.1%}",
        phases.mean(),
        int(phases.max()),
        f"{beyond.mean():+.2f}",
        f"{has_zero.mean():.0%}",
        worst.max() / _EPSILON,
        np.median(third),
    ]


def _relative_errors(law: Distribution, triple: list[float]) -> list[float]:
    """By back-substitution at 40 digits: in all these laws a phase leads only to the next."""
    alpha, generator = law.representation(sparse=True)
    rates = [Decimal(-rate) for rate in generator.diagonal()]
    onward = [*map(Decimal, generator.diagonal(1)), Decimal(0)]
    column, errors = [Decimal(1)] * law.n, []
    with localcontext() as context:
        context.prec = 40
        for order, wanted in enumerate(triple, start=1):
            following = Decimal(0)
            for i in reversed(range(law.n)):
                column[i] = following = (column[i] + onward[i] * following) / rates[i]
            total = sum(Decimal(share) * time for share, time in zip(alpha, column, strict=True))
            errors.append(float(abs(math.factorial(order) * total / Decimal(wanted) - 1)))
    return errors
