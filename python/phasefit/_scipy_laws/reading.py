"""One view of SciPy's frozen laws, its newer random variables and phasefit's own laws."""

import contextlib
import dataclasses
import threading
import warnings
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from phasefit._common.arguments import float_array, real_number
from phasefit._common.errors import InputError, counted
from phasefit._common.types import Floats
from phasefit._distributions import Atomic, Distribution, RowwiseLaws, kind_of

# Two threads in `catch_warnings` at once can leave every warning switched off.
_FILTERS_LOCK = threading.RLock()
_HOOKS = "_pdf", "_logpdf", "_pmf", "_logpmf", "_cdf", "_sf", "_ppf", "_isf"


@dataclasses.dataclass(frozen=True)
class StandardizedLaw:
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
    components: tuple[tuple[float, "StandardizedLaw"], ...] = ()
    """The weights and parts of a mixture."""
    unknown_kind: bool = False
    """Whether `standard` is some other library's object, which is taken at its word."""

    def at(self, function: str, x: ArrayLike) -> Floats:
        """The "pdf", "sf" or "isf" of the law itself."""
        with quietly():
            if function == "isf":
                return np.asarray(self.loc + self.scale * self.standard.isf(x))
            values = getattr(self.standard, function)(np.subtract(x, self.loc) / self.scale)
            return np.asarray(values / self.scale if function == "pdf" else values)


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Silence SciPy's complaints about far tails, where its answers are checked anyway."""
    with _FILTERS_LOCK, np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def is_law(source: object) -> bool:
    """Tells a law, usable or not, from observations or moments."""
    return any(hasattr(source, method) for method in ("moment", "rvs", "cdf"))


def read_law(name: str, source: Any, *needed: str, signed: bool = False) -> StandardizedLaw:
    """The argument `name` as a law, which may take negative values only if `signed`.

    An object of no known kind passes if methods are `needed`, and it has them all.
    """
    with quietly():
        law = _read(source)
    if law is None:
        usable = needed and all(callable(getattr(source, method, None)) for method in needed)
        if not usable or isinstance(source, RowwiseLaws):
            raise TypeError(
                f"{name} must be a SciPy law, such as scipy.stats.lomax(1.5), or one phasefit law, "
                f"not {kind_of(source)}; pf.fit_samples makes a law from observations"
            )
        low = source.support()[0] if callable(getattr(source, "support", None)) else 0
        low = real_number("the start of the support", low)
        law = StandardizedLaw(
            f"this {type(source).__name__}", source, low, np.inf, unknown_kind=True
        )
    # A normal law truncated at -loc / scale may start a rounding error below zero.
    least = law.loc + law.scale * law.low + 4 * np.finfo(float).eps * abs(law.loc)
    if least < 0 and not signed:
        raise InputError(
            f"{law.name} takes values below zero (its support starts at {least:g}), which a "
            "duration cannot",
            "shift it, or truncate it at zero as scipy.stats.truncnorm and scipy.stats.truncate do",
        )
    return law


def _read(source: Any) -> StandardizedLaw | None:
    if isinstance(source, Distribution):
        return StandardizedLaw(f"{type(source).__name__}(n={source.n})", source, 0.0, np.inf)
    if isinstance(source, Atomic):
        return _read_table(
            f"{type(source).__name__} of {counted(len(source.atoms), 'atom')}", source
        )
    from scipy import stats

    families = stats.rv_continuous | stats.rv_discrete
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


def _read_table(name: str, table: Atomic, loc: float = 0.0) -> StandardizedLaw:
    return StandardizedLaw(name, table, table.atoms[0], table.atoms[-1], loc, discrete=True)


def _read_frozen(frozen: Any) -> StandardizedLaw:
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
    if hasattr(family, "xk"):
        first = float(family.xk.min())
        return _read_table(
            name, Atomic(family.xk - first, family.pk / family.pk.sum()), loc + first
        )
    standard = family(*shapes)  # with a copy of the family, which is ours to change
    for hook in _HOOKS:
        if overrides(family, hook) and not built_in:
            setattr(standard.dist, hook, _vectorized(getattr(standard.dist, hook)))
    return StandardizedLaw(
        name,
        standard,
        *_support(name, standard),
        loc=loc,
        scale=scale,
        discrete=isinstance(family, stats.rv_discrete),
        family=family.name if built_in else None,
        shapes=shapes,
    )


def _read_random_variable(variable: Any) -> StandardizedLaw:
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
        pdf=variable.pdf,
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
    return StandardizedLaw(name, standard, low, high, discrete=discrete, components=components)


def overrides(family: object, hook: str) -> bool:
    """Whether a SciPy family has its own `hook`, where SciPy would otherwise derive one."""
    owner = next((base for base in type(family).__mro__ if hook in vars(base)), None)
    generic = "rv_continuous", "rv_discrete", "rv_generic"
    return owner is not None and owner.__name__ not in generic


def _vectorized(hook: Callable[..., Any]) -> Callable[..., Any]:
    """A user's hook, which may take only one number at a time."""

    def at_one(point: tuple[object, ...]) -> float:
        with contextlib.suppress(OverflowError):  # from the math module, far out in the tail
            return float(hook(*point))
        return np.nan

    def at_many(*arguments: Any) -> Any:
        with contextlib.suppress(TypeError, ValueError, OverflowError):
            return hook(*arguments)
        points = np.broadcast(*arguments)
        return np.fromiter(map(at_one, points), float).reshape(points.shape)

    return at_many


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
