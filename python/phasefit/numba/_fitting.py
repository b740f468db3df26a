"""The fits of `phasefit.numba`. Compiled code calls the C library, and Python the usual fits."""

# mypy: allow-untyped-decorators

from collections.abc import Callable
from typing import Any, get_args

import numpy as np
from numba import TypingError, types
from numba.extending import intrinsic, overload, register_jitable

from phasefit import _fitting as in_python
from phasefit._common.arguments import check_choice
from phasefit._common.errors import MomentError
from phasefit._common.status import Status
from phasefit._fitting import MAX_PHASES, Errors, Form, Method
from phasefit.numba._c_calls import (
    address,
    c_function,
    constant,
    is_none,
    named,
    require_whole,
    struct,
)
from phasefit.numba._errors import FitFailure
from phasefit.numba._laws import EC, FAMILIES, ErlangMixture, Law, MinimalAPH, as_tuple, c_order

_OPTIONS_SIZE = 32  # of phasefit_options in the first version, which every library accepts
INVALID_OPTIONS = 129


def fit(
    mu1: float,
    mu2: float,
    mu3: float,
    *,
    method: Method = "improved",
    form: Form = "raw",
    rtol: float | None = None,
    max_phases: int = MAX_PHASES,
    errors: Errors = "raise",
) -> EC:
    """`phasefit.fit`, as a named tuple.

    Args:
        mu1, mu2, mu3, method, form, rtol, max_phases: As for `phasefit.fit`.
        errors: As for `phasefit.fit`, or "mask" to get a failure as a result.

    Returns:
        The parameters and the status. A masked failure has an `n` of 0 and NaN parameters.

    Raises:
        MomentError: If the moments have no fit, unless `errors` is "mask".

    Examples:
        >>> pf.numba.fit(2, 5, 15).n
        4
        >>> pf.numba.fit(1, 3, 2, errors="mask").status
        <Status.IMPOSSIBLE: 4>
    """
    options = {"method": method, "form": form, "rtol": rtol, "max_phases": max_phases}
    law: EC = fit_in_python(in_python.fit, EC, (mu1, mu2, mu3), errors, options)
    return law


def fit_aph(
    mu1: float,
    mu2: float,
    mu3: float,
    *,
    form: Form = "raw",
    rtol: float | None = None,
    max_phases: int = MAX_PHASES,
    errors: Errors = "raise",
) -> MinimalAPH:
    """`phasefit.fit_aph`, as a named tuple.

    Args:
        mu1, mu2, mu3, form, rtol, max_phases, errors: As for `phasefit.numba.fit`.

    Returns:
        The parameters and the status. A masked failure has an `n` of 0 and NaN parameters.

    Raises:
        MomentError: If the moments have no fit, unless `errors` is "mask".

    Examples:
        >>> pf.numba.fit_aph(1 / 2, 1 / 3, 1 / 4).n
        9
    """
    options = {"form": form, "rtol": rtol, "max_phases": max_phases}
    law: MinimalAPH = fit_in_python(in_python.fit_aph, MinimalAPH, (mu1, mu2, mu3), errors, options)
    return law


def fit_erlangs(
    mu1: float,
    mu2: float,
    mu3: float,
    *,
    order: int | None = None,
    form: Form = "raw",
    rtol: float | None = None,
    max_phases: int = MAX_PHASES,
    errors: Errors = "raise",
) -> ErlangMixture:
    """`phasefit.fit_erlangs`, the fit for simulations, as a named tuple.

    Args:
        mu1, mu2, mu3, order, form, rtol, max_phases: As for `phasefit.fit_erlangs`.
        errors: As for `phasefit.numba.fit`.

    Returns:
        The parameters and the status. A masked failure has an `order` of 0 and NaN parameters.

    Raises:
        MomentError: If the moments have no fit, unless `errors` is "mask".

    Examples:
        >>> pf.numba.fit_erlangs(1, 2.000001, 12).order
        3
    """
    options = {"order": order, "form": form, "rtol": rtol, "max_phases": max_phases}
    law: ErlangMixture = fit_in_python(
        in_python.fit_erlangs, ErlangMixture, (mu1, mu2, mu3), errors, options
    )
    return law


def fit_in_python(
    fit_law: Any,
    kind: type[Law],
    moments: tuple[float, ...],
    errors: Errors,
    options: dict[str, Any],
) -> Any:
    check_choice("errors", errors, get_args(Errors))
    try:
        law = fit_law(*moments, errors="raise" if errors == "mask" else errors, **options)
    except MomentError as error:
        if errors != "mask":
            raise
        return FAMILIES[kind].no_law._replace(status=error.status)
    return as_tuple(kind, law)


# Numba cannot compile keyword-only defaults, so only the outer signatures have them.
@overload(fit, prefer_literal=True, strict=False)
def _compile_fit(
    mu1: Any,
    mu2: Any,
    mu3: Any,
    *,
    method: Any = "improved",
    form: Any = "raw",
    rtol: Any = None,
    max_phases: Any = MAX_PHASES,
    errors: Any = "raise",
) -> Any:
    run = _compiled_fit(EC, (mu1, mu2, mu3), method, form, rtol, max_phases, errors)

    def compiled(
        mu1: Any,
        mu2: Any,
        mu3: Any,
        method: Any = "improved",
        form: Any = "raw",
        rtol: Any = None,
        max_phases: Any = MAX_PHASES,
        errors: Any = "raise",
    ) -> Any:
        return run(mu1, mu2, mu3, None, rtol, max_phases)

    return compiled


@overload(fit_aph, prefer_literal=True, strict=False)
def _compile_fit_aph(
    mu1: Any,
    mu2: Any,
    mu3: Any,
    *,
    form: Any = "raw",
    rtol: Any = None,
    max_phases: Any = MAX_PHASES,
    errors: Any = "raise",
) -> Any:
    run = _compiled_fit(MinimalAPH, (mu1, mu2, mu3), "improved", form, rtol, max_phases, errors)

    def compiled(
        mu1: Any,
        mu2: Any,
        mu3: Any,
        form: Any = "raw",
        rtol: Any = None,
        max_phases: Any = MAX_PHASES,
        errors: Any = "raise",
    ) -> Any:
        return run(mu1, mu2, mu3, None, rtol, max_phases)

    return compiled


@overload(fit_erlangs, prefer_literal=True, strict=False)
def _compile_fit_erlangs(
    mu1: Any,
    mu2: Any,
    mu3: Any,
    *,
    order: Any = None,
    form: Any = "raw",
    rtol: Any = None,
    max_phases: Any = MAX_PHASES,
    errors: Any = "raise",
) -> Any:
    if not is_none(order):
        require_whole("order", order)
    run = _compiled_fit(ErlangMixture, (mu1, mu2, mu3), "improved", form, rtol, max_phases, errors)

    def compiled(
        mu1: Any,
        mu2: Any,
        mu3: Any,
        order: Any = None,
        form: Any = "raw",
        rtol: Any = None,
        max_phases: Any = MAX_PHASES,
        errors: Any = "raise",
    ) -> Any:
        return run(mu1, mu2, mu3, order, rtol, max_phases)

    return compiled


def c_fit_of(kind: type[Law], suffix: str, *source: Any) -> Callable[..., int]:
    """The C function that fits a kind of law to arguments of the types `source`.

    It takes a tuple of those, an order that only a mixture heeds, the options and the result.
    """
    name, pointers = f"phasefit_fit{FAMILIES[kind].suffix}{suffix}", [types.voidptr] * 2
    has_order = kind is ErlangMixture
    c_fit = c_function(name, *source, *[types.int32] * has_order, *pointers)

    def with_order(given: Any, order: int, options: int, law: int) -> int:
        return c_fit(*given, order, options, law)

    def without_order(given: Any, order: int, options: int, law: int) -> int:
        return c_fit(*given, options, law)

    call = named(with_order if has_order else without_order, name, "any_order")
    return register_jitable(call)  # type: ignore[no-any-return]


_C_FITS = {kind: c_fit_of(kind, "", *[types.float64] * 3) for kind in FAMILIES}


@register_jitable
def c_options(method: int, form: int, rtol: float, max_phases: int, nearest: bool) -> Any:
    """The fields of phasefit_options."""
    choices = np.int32(method), np.int32(form), c_order(max_phases)
    return np.uint32(_OPTIONS_SIZE), *choices, np.float64(rtol), np.int32(nearest), np.int32(1)


def check_limits(rtol: Any, max_phases: Any) -> None:
    """Refuse to compile unless these arguments are numbers."""
    if isinstance(constant(rtol), str | types.UnicodeType):
        raise TypingError("rtol must be a real number, not text")
    require_whole("max_phases", max_phases)


def _compiled_fit(
    kind: type[Law],
    moments: tuple[Any, ...],
    method: Any,
    form: Any,
    rtol: Any,
    max_phases: Any,
    errors: Any,
) -> Any:
    """Compiled code that fits a law of this kind, for these argument types."""
    if not all(isinstance(moment, types.Float | types.Integer) for moment in moments):
        raise TypingError("one fit takes three real numbers; loop over an array's elements")
    check_limits(rtol, max_phases)
    method, form = choice("method", method, Method), choice("form", form, Form)
    method_code, form_code = get_args(Method).index(method), get_args(Form).index(form)
    errors = choice("errors", errors, Errors)
    nearest, masks = errors == "nearest", errors == "mask"
    precision = float(np.finfo(np.float32).eps) if types.float32 in moments else 0.0
    c_fit, (_, _, no_law, to_c, from_c) = _C_FITS[kind], FAMILIES[kind]

    def run(mu1: Any, mu2: Any, mu3: Any, order: Any, rtol: Any, max_phases: int) -> Any:
        claimed = 0.0 if rtol is None else float(rtol)
        tolerance = precision if 0 <= claimed < precision else claimed
        options = struct(c_options(method_code, form_code, tolerance, max_phases, nearest))
        mu1, mu2, mu3 = np.float64(mu1), np.float64(mu2), np.float64(mu3)
        law = struct(to_c(no_law))
        wanted = 0 if order is None else (c_order(order) or -1)  # C refuses -1
        code = c_fit((mu1, mu2, mu3), np.int32(wanted), address(options), address(law))
        if code == INVALID_OPTIONS or (code > Status.ADJUSTED.value and not masks):
            raise FitFailure(code, mu1, mu2, mu3, form_code, claimed, max_phases, order)
        return from_c(law[0], as_status(code))

    return register_jitable(named(run, c_fit.__name__, method, form, errors))


def choice(name: str, kind: Any, choices: Any) -> Any:
    value = constant(kind)
    if value not in get_args(choices):
        allowed = ", ".join(map(repr, get_args(choices)))
        raise TypingError(f"{name} must be a constant, one of {allowed}; got {value!r}")
    return str(value)


@intrinsic
def as_status(typing_context: Any, code: Any) -> Any:
    member = types.IntEnumMember(Status, types.int64)
    return member(types.int64), lambda context, builder, signature, values: values[0]
