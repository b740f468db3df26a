"""The sampler of `phasefit.numba`, over the C library's."""

# mypy: allow-untyped-decorators

from typing import Any, TypeAlias
from typing import overload as typing_overload

import numpy as np
from numba import TypingError, typeof, types
from numba.extending import overload, register_jitable
from numpy.typing import NDArray

from phasefit._common.arguments import whole_number
from phasefit._common.types import Floats
from phasefit.numba._c_calls import address, c_function, is_none, require_whole, struct
from phasefit.numba._coxian import Coxian, coxian_fields
from phasefit.numba._errors import Refusal
from phasefit.numba._laws import FAMILIES, Law

State = NDArray[np.uint64]
AnyLaw: TypeAlias = Law | Coxian | np.record

_STATE_WORDS = 4
_STATE = types.uint64[::1]
_INVALID_LAW = 130

_c_seed = c_function("phasefit_seed", types.voidptr, types.uint64, types.uint64)

_UNKNOWN_LAW = "law must come from phasefit.numba's fits, its Coxian or from_distribution"
_NOT_A_STATE = (
    "random_state must come from phasefit.numba.generator, and reach compiled code as an argument"
)
_NOT_A_LAW = (
    "law needs a whole n >= 1, positive finite rates (the fast one no less than the slow) and "
    "probabilities between 0 and 1; check the status of its fit"
)


def generator(seed: int, *, stream: int = 0) -> State:
    """Make the state that `sample` draws from and advances.

    Pass it to compiled code as an argument, since numba freezes global arrays. A seed does not give
    the variates that it gives to `phasefit.Distribution.rvs`.

    Args:
        seed: A whole number from 0 to `2**64 - 1`.
        stream: Likewise. Each pair of a seed and a stream gives an unrelated sequence, so give each
            thread its own stream.

    Returns:
        An array of four uint64.

    Examples:
        >>> law = pf.numba.fit_erlangs(1, 3, 20)
        >>> draws = [pf.numba.sample(law, pf.numba.generator(1, stream=i)) for i in (0, 0, 1)]
        >>> draws[0] == draws[1] != draws[2]
        True
    """
    most = 2**64 - 1
    state: State = _seeded(
        whole_number("seed", seed, 0, most), whole_number("stream", stream, 0, most)
    )
    return state


@typing_overload
def sample(law: AnyLaw, random_state: State, *, size: None = None) -> float: ...
@typing_overload
def sample(law: AnyLaw, random_state: State, *, size: int) -> Floats: ...
def sample(law: AnyLaw, random_state: State, *, size: int | None = None) -> object:
    """Draw random variates.

    Args:
        law: The result of one of these fits, a `Coxian`, or what `from_distribution` gives for a
            distribution or for a row of a batch.
        random_state: A state from `generator`, which is advanced in place.
        size: The number of variates, or None for one.

    Returns:
        A float, or an array that holds the same as `size` single draws.

    Raises:
        ValueError: If the law is invalid, as a masked failure is, the state is invalid, or `size`
            is negative.
        TypeError: If `law` is none of those, or `random_state` no array of uint64.

    Examples:
        >>> law = pf.numba.fit_erlangs(1, 3, 20)
        >>> print(pf.numba.sample(law, pf.numba.generator(1), size=100_000).mean().round(1))
        1.0
    """
    draw = _DRAWS.get(law.dtype.names if isinstance(law, np.record) else type(law))
    if draw is None:
        raise TypeError(_UNKNOWN_LAW)
    if not isinstance(random_state, np.ndarray) or typeof(random_state) != _STATE:
        raise TypeError(_NOT_A_STATE)
    variates = np.empty(1 if size is None else whole_number("size", size, 0))
    draw(law, random_state, variates.size, address(variates))
    return float(variates[0]) if size is None else variates


@register_jitable
def _seeded(seed: int, stream: int) -> State:
    if seed < 0 or stream < 0:
        raise Refusal("seed and stream must be at least 0")
    state = np.empty(_STATE_WORDS, np.uint64)
    _c_seed(address(state), np.uint64(seed), np.uint64(stream))
    return state


def _drawer(name: str, fields_of: Any) -> Any:
    c_sample = c_function(name, types.voidptr, types.voidptr, types.uintp, types.voidptr)

    def draw(law: Any, state: State, count: int, out: int) -> None:
        if state.size != _STATE_WORDS:
            raise Refusal(_NOT_A_STATE)
        fields = struct(fields_of(law))
        code = c_sample(address(fields), address(state), np.uintp(count), out)
        if code == _INVALID_LAW:
            raise Refusal(_NOT_A_LAW)
        if code:
            raise Refusal(_NOT_A_STATE)

    return register_jitable(draw)


# By the class of a law, or by the field names of a record.
_DRAWS: dict[object, Any] = {Coxian: _drawer("phasefit_sample_coxian", coxian_fields)}
for _kind, _family in FAMILIES.items():
    _DRAWS[_kind] = _DRAWS[_kind._fields] = _drawer(
        f"phasefit_sample{_family.suffix}", _family.to_c
    )


# Numba cannot compile keyword-only defaults, so only the outer signatures have them.
@overload(generator, strict=False)
def _compile_generator(seed: Any, *, stream: Any = 0) -> Any:
    require_whole("seed", seed)
    require_whole("stream", stream)
    return lambda seed, stream=0: _seeded(seed, stream)


def _compiled_draw(law: Any, random_state: Any) -> Any:
    is_record = isinstance(law, types.Record)
    draw = _DRAWS.get(tuple(law.fields) if is_record else getattr(law, "instance_class", None))
    if draw is None:
        raise TypingError(_UNKNOWN_LAW)
    if random_state != _STATE:
        raise TypingError(_NOT_A_STATE)
    return draw


# Without numba's runtime, whose counting of references takes several times as long as a variate.
@overload(sample, strict=False, jit_options={"_nrt": False})
def _compile_one_variate(law: Any, random_state: Any, *, size: Any = None) -> Any:
    draw = _compiled_draw(law, random_state)

    def one(law: Any, random_state: Any, size: Any = None) -> Any:
        variate = struct((0.0,))
        draw(law, random_state, 1, address(variate))
        return variate[0][0]

    return one if is_none(size) else None


@overload(sample, strict=False)
def _compile_many_variates(law: Any, random_state: Any, *, size: Any = None) -> Any:
    if is_none(size):
        return None
    draw = _compiled_draw(law, random_state)
    require_whole("size", size)

    def many(law: Any, random_state: Any, size: Any = None) -> Any:
        variates = np.empty(size)
        draw(law, random_state, size, address(variates))
        return variates

    return many
