"""`phasefit fit A B C`."""

import argparse
from dataclasses import replace

import numpy as np

from phasefit._cli.fit.options import fitter_of
from phasefit._cli.spread import fit_moments
from phasefit._common.errors import MomentError, moved
from phasefit._common.status import Status
from phasefit._fitting import AnyBatch, Family, Fitter, Form
from phasefit._saved_fits import save_fits

_FAR_FEWER = 10  # times as few draws, from which the other family is worth naming
_TITLES: dict[Family, str] = {
    "ec": "Erlang-Coxian",
    "aph": "Minimal acyclic",
    "erlangs": "Erlang mixture",
}
_MEANINGS = {
    "n": "phases",
    "p": "probability of entering the first phase",
    "lambda_y": "rate of the n - 2 Erlang phases",
    "lambda_x1": "rate of the Coxian's first phase",
    "lambda_x2": "rate of the Coxian's second phase",
    "p_x": "probability of going on to the second",
    "erlang_rate": "rate of the n - 1 Erlang phases",
    "exponential_rate": "rate of the remaining phase",
    "erlang_first": "whether the part that may be skipped is the Erlang",
}
_MEANINGS_IN_MIXTURE = {
    "order": "phases of each Erlang",
    "p": "probability of the slow Erlang",
    "fast_rate": "rate of the fast Erlang's phases",
    "slow_rate": "rate of the slow Erlang's phases",
}


def fit_triple(arguments: argparse.Namespace) -> None:
    columns = [np.array([float(text)]) for text in arguments.inputs]
    form: Form = arguments.form or "raw"
    fitter = fitter_of(arguments)

    def fit(chosen: Fitter) -> AnyBatch:
        return fit_moments(chosen, columns, form, arguments.spread or "variance")

    try:
        batch = fit(fitter)
        law = batch[0]
    except MomentError as error:
        raise moved(error) from None
    if arguments.output:
        save_fits(batch, arguments.output)
    elif arguments.json:
        print(law.to_json())
    else:
        mixture = fit(replace(fitter, family="erlangs", method="improved", errors="mask"))
        print(_readable(batch, fitter.chosen_family), _draws(batch, mixture), sep="\n")


def _readable(batch: AnyBatch, family: Family) -> str:
    law = batch[0]
    meanings = _MEANINGS_IN_MIXTURE if family == "erlangs" else _MEANINGS
    values = {name: str(column[0]) for name, column in batch.columns().items() if name in meanings}
    name_width, value_width = max(map(len, values)), max(map(len, values.values()))
    moments = "  ".join(f"{moment[0]:.12g}" for moment in batch.moments())
    adjusted = ", the nearest to those given" if law.status is Status.ADJUSTED else ""
    return "\n".join(
        [
            f"{_TITLES[family]} fit: {law.status.name}",
            *(f"  {n:{name_width}}  {v:{value_width}}  {meanings[n]}" for n, v in values.items()),
            f"mass at zero: {law.mass_at_zero:.12g}",
            f"raw moments:  {moments}{adjusted}",
        ]
    )


def _draws(batch: AnyBatch, mixture: AnyBatch) -> str:
    draws, fewer = batch.draws_needed()[0], mixture.draws_needed()[0]
    line = f"draws needed: {draws:.3g}, for a simulation to show the third moment to 1%"
    hint = f"\n  to simulate it, pass --family erlangs, which needs {fewer:.3g}"
    return line + hint if fewer < draws / _FAR_FEWER else line
