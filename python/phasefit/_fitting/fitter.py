"""The choice among the fits, for everything that fits moments on a user's behalf."""

from dataclasses import dataclass
from typing import Any, Literal, SupportsFloat, TypedDict

from numpy.typing import ArrayLike, DTypeLike

from phasefit._common.arguments import flag
from phasefit._common.types import Whole
from phasefit._distributions import EC, MinimalAPH
from phasefit._fitting.aph import fit_aph, fit_aph_many
from phasefit._fitting.batch import AnyBatch
from phasefit._fitting.ec import fit, fit_many
from phasefit._fitting.options import MAX_PHASES, Errors, Form, Method, SingleErrors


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

    mass_at_zero: bool = True
    method: Method = "improved"
    rtol: float | None = None
    max_phases: Whole = MAX_PHASES
    errors: Errors = "raise"
    dtype: DTypeLike | None = None
    threads: Whole | None = None
    out: AnyBatch | None = None

    def __post_init__(self) -> None:
        if not flag("mass_at_zero", self.mass_at_zero) and self.method != "improved":
            raise ValueError("the fit without mass at zero has only one method; leave it out")

    @property
    def observation_errors(self) -> Literal["raise", "mask"]:
        """What a bad observation does. A batch under "nearest" masks what it cannot adjust."""
        return "mask" if self.errors in ("mask", "nearest") else "raise"

    def one(self, *moments: SupportsFloat, form: Form) -> EC | MinimalAPH:
        if self.dtype is not None or self.out is not None:
            raise TypeError("dtype and out are for many samples; leave them out for one")
        chosen = fit if self.mass_at_zero else fit_aph
        return chosen(*moments, form=form, **self._keywords())

    def many(self, *moments: ArrayLike, form: Form) -> AnyBatch:
        chosen = fit_many if self.mass_at_zero else fit_aph_many
        return chosen(*moments, form=form, **self._keywords("dtype", "threads", "out"))

    def _keywords(self, *more: str) -> dict[str, Any]:
        names = "rtol", "max_phases", "errors", *more, *["method"] * bool(self.mass_at_zero)
        return {name: getattr(self, name) for name in names}
