"""One view of SciPy's frozen laws, its newer random variables and phasefit's own laws."""

import contextlib
import dataclasses
import threading
import warnings
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from phasefit._common.arguments import float_array
from phasefit._distributions import Distribution

# Two threads in `catch_warnings` at once can leave every warning switched off.
_FILTERS_LOCK = threading.RLock()


@dataclasses.dataclass(frozen=True)
class Law:
    """The law of `loc + scale * Y`. `standard` is the law of Y, with a frozen law's methods."""

    name: str
    standard: Any
    low: float
    high: float
    """The ends of the support of Y."""
    loc: float = 0.0
    scale: float = 1.0
    discrete: bool = False
    family: str | None = None
    """SciPy's name for it, if it is one of SciPy's own."""
    shapes: tuple[Any, ...] = ()
    components: tuple[tuple[float, "Law"], ...] = ()
    """The weights and parts of a mixture."""


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Silence SciPy's complaints about far tails, where its answers are checked anyway."""
    with _FILTERS_LOCK, np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def read_law(source: object) -> Law | None:
    """`source` as a law that cannot be negative, or None if it is of no known kind."""
    with quietly():
        law = _read(source)
    if law is not None:
        # A normal law truncated at -loc / scale may start a rounding error below zero.
        rounding = 4 * np.finfo(float).eps * abs(law.loc)
        require_nonnegative(law.name, law.loc + law.scale * law.low + rounding)
    return law


def require_nonnegative(name: str, least: float) -> None:
    if least < 0:
        raise ValueError(
            f"{name} takes values below zero (its support starts at {least:g}), which a duration "
            "cannot; shift it, or truncate it at zero as scipy.stats.truncnorm and "
            "scipy.stats.truncate do"
        )


def _read(source: Any) -> Law | None:
    from scipy import stats

    families = stats.rv_continuous | stats.rv_discrete
    if isinstance(source, Distribution):
        return Law(f"{type(source).__name__}(n={source.n})", source, 0.0, np.inf)
    if isinstance(source, families):
        if source.shapes:
            raise TypeError(
                f"{source.name} is a family of laws; choose one by giving its parameters, as in "
                f"{source.name}({source.shapes})"
            )
        return _read_frozen(source())
    if isinstance(getattr(source, "dist", None), families):
        return _read_frozen(source)
    if hasattr(source, "iccdf"):
        if isinstance(source, type):
            raise TypeError("this is a family of laws; choose one by calling it with parameters")
        return _read_random_variable(source)
    return None


def _read_frozen(frozen: Any) -> Law:
    from scipy import stats

    family = frozen.dist
    built_in = type(family) is type(getattr(stats, str(family.name), None))
    typed = [*map(_shown, frozen.args), *(f"{key}={_shown(v)}" for key, v in frozen.kwds.items())]
    name = f"{family.name if built_in else type(family).__name__}({', '.join(typed)})"
    _support(name, frozen)

    shape_names = _shape_names(family)
    given = dict(zip([*shape_names, "loc", "scale"], frozen.args, strict=False)) | frozen.kwds
    shapes = tuple(_widened(given[key]) for key in shape_names)
    loc, scale = float(given.get("loc", 0)), float(given.get("scale", 1))
    if not np.isfinite([loc, scale]).all():
        raise ValueError(f"{name} must have a finite loc and scale")
    if built_in and family.name == "pearson3" and shapes[0] > 0:
        # A shifted gamma law, whose support SciPy gives as the whole line.
        skew = shapes[0]
        family, shapes = stats.gamma, (4 / skew**2,)
        loc, scale = loc - 2 * scale / skew, scale * skew / 2
    standard = family(*shapes)
    return Law(
        name,
        standard,
        *_support(name, standard),
        loc=loc,
        scale=scale,
        discrete=isinstance(family, stats.rv_discrete),
        family=family.name if built_in else None,
        shapes=shapes,
    )


def _read_random_variable(variable: Any) -> Law:
    """SciPy has no public way to look inside these; what is not found is integrated instead."""
    name = " ".join(str(variable).split())
    low, high = _support(name, variable)

    kind = type(variable).__name__
    if kind == "ShiftedScaledDistribution" and variable.scale > 0 and hasattr(variable, "_dist"):
        inner, scale = _read_random_variable(variable._dist), float(variable.scale)
        loc = float(variable.loc) + scale * inner.loc
        return dataclasses.replace(inner, name=name, loc=loc, scale=scale * inner.scale)

    # `make_distribution` borrows the methods of the family that it wraps.
    for method in ("_pdf_formula", "_pmf_formula"):
        family: Any = getattr(getattr(variable, method, None), "__self__", None)
        if hasattr(family, "freeze"):
            frozen = family.freeze(*(getattr(variable, key) for key in _shape_names(family)))
            return dataclasses.replace(_read_frozen(frozen), name=name)

    standard = SimpleNamespace(
        logpdf=variable.logpdf,
        logpmf=getattr(variable, "logpmf", None),
        cdf=variable.cdf,
        sf=variable.ccdf,
        isf=variable.iccdf,
        rvs=lambda size, random_state: variable.sample(size, rng=random_state),
    )
    discrete = any(base.__name__ == "DiscreteDistribution" for base in type(variable).__mro__)
    parts = zip(variable.components, variable.weights, strict=True) if kind == "Mixture" else ()
    components = tuple((weight, _read_random_variable(part)) for part, weight in parts if weight)
    return Law(name, standard, low, high, discrete=discrete, components=components)


def _support(name: str, law: Any) -> tuple[float, float]:
    low, high = law.support()
    if np.ndim(low) or np.ndim(high):
        raise TypeError(
            f"{name} is an array of laws; pass them one at a time, or give their moments to "
            "fit_many"
        )
    if np.isnan(low) or np.isnan(high):
        raise ValueError(f"{name} has parameters that its family does not allow")
    return float(low), float(high)


def _shape_names(family: Any) -> list[str]:
    return str(family.shapes or "").replace(",", " ").split()


def _shown(parameter: object) -> str:
    return f"{parameter:.7g}" if isinstance(parameter, float) else str(parameter)


def _widened(shape: Any) -> Any:
    """SciPy computes in a parameter's own type, which overflows or rounds if it is a small one."""
    return float_array("a shape parameter", shape)[()]
