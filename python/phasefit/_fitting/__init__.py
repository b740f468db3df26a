"""Moments to a phase-type law, one triple or millions."""

from phasefit._fitting.aph import fit_aph, fit_aph_many
from phasefit._fitting.batch.from_table import (
    EXPECTED_COLUMNS,
    WORDS,
    from_columns,
    from_frame,
    from_table,
    kinds_among,
)
from phasefit._fitting.batch.kinds import (
    BATCHES,
    AnyBatch,
    AnyFit,
    ECBatch,
    ErlangMixtureBatch,
    MinimalAPHBatch,
)
from phasefit._fitting.batch.tables import to_arrow
from phasefit._fitting.classical.three_moments import (
    fit_johnson_taaffe,
    fit_telek_heindl,
    fit_whitt,
)
from phasefit._fitting.classical.two_moments import fit_two_moments
from phasefit._fitting.ec import fit, fit_many
from phasefit._fitting.erlangs import fit_erlangs, fit_erlangs_many
from phasefit._fitting.fitter import BatchOptions, Fitter, SingleOptions
from phasefit._fitting.from_distribution import fit_distribution
from phasefit._fitting.messages import triple_error
from phasefit._fitting.options import (
    MAX_PHASES,
    Errors,
    Family,
    Form,
    Method,
    OwnForm,
    SingleErrors,
    normalized,
    read_options,
)

__all__ = [
    "BATCHES",
    "EXPECTED_COLUMNS",
    "MAX_PHASES",
    "WORDS",
    "AnyBatch",
    "AnyFit",
    "BatchOptions",
    "ECBatch",
    "ErlangMixtureBatch",
    "Errors",
    "Family",
    "Fitter",
    "Form",
    "Method",
    "MinimalAPHBatch",
    "OwnForm",
    "SingleErrors",
    "SingleOptions",
    "fit",
    "fit_aph",
    "fit_aph_many",
    "fit_distribution",
    "fit_erlangs",
    "fit_erlangs_many",
    "fit_johnson_taaffe",
    "fit_many",
    "fit_telek_heindl",
    "fit_two_moments",
    "fit_whitt",
    "from_columns",
    "from_frame",
    "from_table",
    "kinds_among",
    "normalized",
    "read_options",
    "to_arrow",
    "triple_error",
]
