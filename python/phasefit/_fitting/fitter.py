"""The choice among the fits, for everything that fits moments on a user's behalf."""

from dataclasses import dataclass
from typing import Any, Literal, SupportsFloat, TypedDict

from numpy.typing import ArrayLike, DTypeLike

from phasefit._common.arguments import check_choice, flag
from phasefit._common.errors import InputError
from phasefit._common.threads import thread_count
from phasefit._common.types import Floats, Whole
from phasefit._fitting.batch.arrays import allocate
from phasefit._fitting.batch.kinds import BATCHES, AnyBatch, AnyFit
from phasefit._fitting.batch.run import fit_arrays
from phasefit._fitting.kernels import Keywords, prepare
from phasefit._fitting.options import (
    MAX_PHASES,
    Errors,
    Family,
    Form,
    Method,
    OwnForm,
    SingleErrors,
)
from phasefit._fitting.run_one import fit_triple


class SingleOptions(TypedDict, total=False):
    """The keywords of one fit, so that overloads need not repeat them."""

    method: Method
    rtol: float | None
    max_phases: Whole
    errors: SingleErrors


class BatchOptions(TypedDict, total=False):
    """The keywords of a batch, likewise."""

    method: Method
    rtol: float | None
    max_phases: Whole
    errors: Errors
    dtype: DTypeLike | None
    threads: Whole | None
    out: AnyBatch | None


@dataclass(frozen=True)
class Fitter:
    """A kind of fit and its keywords, as the user gave them."""

    family: Family | None = None
    mass_at_zero: bool = True
    method: Method = "improved"
    rtol: float | None = None
    max_phases: Whole = MAX_PHASES
    errors: Errors = "raise"
    dtype: DTypeLike | None = None
    threads: Whole | None = None
    out: AnyBatch | None = None
    order: Whole | None = None

    def __post_init__(self) -> None:
        if self.family is not None:
            check_choice("family", self.family, tuple(BATCHES))
        if not flag("mass_at_zero", self.mass_at_zero) and self.family == "ec":
            raise InputError(
                'family="ec" may have mass at zero',
                'leave out mass_at_zero=False, or choose "aph" or "erlangs"',
            )
        if self.chosen_family != "ec" and self.method != "improved":
            raise InputError("the fit without mass at zero has only one method", "leave it out")
        if self.chosen_family != "erlangs" and self.order is not None:
            raise InputError('order is for family="erlangs"', "leave it out")

    @property
    def chosen_family(self) -> Family:
        return self.family or ("ec" if self.mass_at_zero else "aph")

    @property
    def observation_errors(self) -> Literal["raise", "mask"]:
        """What a bad observation does. A batch under "nearest" masks what it cannot adjust."""
        return "mask" if self.errors in ("mask", "nearest") else "raise"

    def one(
        self, mu1: SupportsFloat, mu2: SupportsFloat, mu3: SupportsFloat, *, form: Form | OwnForm
    ) -> AnyFit:
        if self.dtype is not None or self.out is not None:
            raise TypeError("dtype and out are for many samples; leave them out for one")
        kind: Any = BATCHES[self.chosen_family]
        law: AnyFit = fit_triple(kind, mu1, mu2, mu3, self._keywords(form))
        return law

    def many(self, *moments: ArrayLike, form: Form | OwnForm) -> AnyBatch:
        kind = BATCHES[self.chosen_family]
        return fit_arrays(kind, moments, self._keywords(form), self.dtype, self.threads, self.out)

    def windows(self, values: Floats, width: int) -> AnyBatch | None:
        """The short cut for a line of unweighted values. None unless every window has a fit."""
        if self.dtype is not None or self.out is not None:
            return None
        kind = BATCHES[self.chosen_family]
        kernel, _ = prepare(kind, False, 0.0, *self._keywords(OwnForm.SHAPE))
        arrays = allocate(kind._layout, (len(values) - width + 1,), values.dtype)
        all_fit = kernel.windows(values, width, arrays, thread_count(self.threads))
        return kind._of(arrays) if all_fit else None

    def _keywords(self, form: Form | OwnForm) -> Keywords:
        return self.method, form, self.rtol, self.max_phases, self.errors, self.order
