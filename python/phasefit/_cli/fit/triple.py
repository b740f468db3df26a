"""`phasefit fit A B C`."""

import argparse

import numpy as np

from phasefit._cli.fit.options import fitter_of
from phasefit._cli.spread import fit_moments
from phasefit._common.errors import MomentError, moved
from phasefit._common.status import Status
from phasefit._fitting import AnyBatch, ECBatch, Form
from phasefit._saved_fits import save_fits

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


def fit_triple(arguments: argparse.Namespace) -> None:
    columns = [np.array([float(text)]) for text in arguments.inputs]
    form: Form = arguments.form or "raw"
    try:
        batch = fit_moments(fitter_of(arguments), columns, form, arguments.spread or "variance")
        law = batch[0]
    except MomentError as error:
        raise moved(error) from None
    if arguments.output:
        save_fits(batch, arguments.output)
    else:
        print(law.to_json() if arguments.json else _readable(batch))


def _readable(batch: AnyBatch) -> str:
    law = batch[0]
    kind = "Erlang-Coxian" if isinstance(batch, ECBatch) else "Minimal acyclic"
    values = {name: str(column[0]) for name, column in batch.columns().items() if name in _MEANINGS}
    name_width, value_width = max(map(len, values)), max(map(len, values.values()))
    moments = "  ".join(f"{moment[0]:.12g}" for moment in batch.moments())
    adjusted = ", the nearest to those given" if law.status is Status.ADJUSTED else ""
    return "\n".join(
        [
            f"{kind} fit: {law.status.name}",
            *(f"  {n:{name_width}}  {v:{value_width}}  {_MEANINGS[n]}" for n, v in values.items()),
            f"mass at zero: {law.mass_at_zero:.12g}",
            f"raw moments:  {moments}{adjusted}",
        ]
    )
