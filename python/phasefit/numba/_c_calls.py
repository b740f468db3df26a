"""Calls into the C library that are written the same way in Python and in compiled numba code.

Compiled code names each function by its symbol and holds no address, so numba can cache it.
"""

# mypy: allow-untyped-decorators

import ctypes
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from llvmlite import binding
from numba import TypingError, types
from numba.core import cgutils
from numba.core.typing.ctypes_utils import to_ctypes
from numba.extending import lower_builtin, overload, type_callable

from phasefit._install_paths import get_library_dir

_FILE = {"darwin": "libphasefit.dylib", "win32": "phasefit.dll"}.get(sys.platform, "libphasefit.so")
_LIBRARY = ctypes.CDLL(str(Path(get_library_dir(), _FILE)))


def c_function(name: str, *parameters: Any) -> Callable[..., int]:
    """The function `name` of phasefit.h, given the numba types of its parameters."""
    in_python = ctypes.CFUNCTYPE(ctypes.c_int, *map(to_ctypes, parameters))((name, _LIBRARY))
    binding.add_symbol(name, ctypes.cast(in_python, ctypes.c_void_p).value)
    compiled = types.ExternalFunction(name, types.intc(*parameters))

    def call(*arguments: Any) -> int:
        return int(in_python(*arguments))

    overload(call)(lambda *arguments: named(lambda *arguments: compiled(*arguments), name))
    return named(call, name)


def named(closure: Callable[..., Any], *captured: str) -> Callable[..., Any]:
    """Name a closure after what it captures, where its argument types do not determine that.

    Numba tells functions of one name and signature apart by a counter, which starts again in each
    process. Two caches could then share a symbol, and one would run the other's code.
    """
    closure.__name__ = closure.__qualname__ = "_".join(captured)
    return closure


def constant(kind: Any) -> Any:
    """The value of an argument that is known at compile time; otherwise its numba type."""
    if isinstance(kind, types.Omitted):
        return kind.value
    return kind.literal_value if isinstance(kind, types.Literal) else kind


def require_whole(name: str, kind: Any) -> None:
    """Refuse to compile unless the argument is an integer."""
    if not isinstance(constant(kind), int | types.Integer):
        raise TypingError(f"{name} must be a whole number, got {kind}")


def is_none(kind: Any) -> bool:
    """Whether the argument is None, given or by default."""
    return constant(kind) in (None, types.none)


def is_real(kind: Any) -> bool:
    """Whether the argument is one real number."""
    return isinstance(constant(kind), int | float | types.Integer | types.Float)


def struct(fields: tuple[Any, ...]) -> Any:
    """Memory that holds these NumPy scalars as a C struct would. Index 0 reads them back.

    In compiled code it lies on the stack, and lasts until the calling function returns.
    """
    layout = np.dtype([("", type(field)) for field in fields], align=True)
    return np.array([fields], layout)


def address(memory: Any) -> int:
    """A pointer to a `struct` or to an array's data, or for None a null pointer.

    Compiled code frees an array after its last use, so take the address only of an argument, or of
    an array that is used again after the call.
    """
    return 0 if memory is None else int(memory.ctypes.data)


# Typed and lowered in place: an overload would be a function, with a stack of its own.
@type_callable(struct)
def _type_struct(context: Any) -> Any:
    return lambda fields: types.CPointer(fields)


@lower_builtin(struct, types.BaseTuple)
def _lower_struct(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return cgutils.alloca_once_value(builder, values[0])


@type_callable(address)
def _type_address(context: Any) -> Any:
    return lambda memory: types.voidptr


@lower_builtin(address, types.Any)
def _lower_address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    (kind,), (pointer,) = signature.args, values
    if kind == types.none:
        return cgutils.get_null_value(cgutils.voidptr_t)
    if isinstance(kind, types.Array):
        pointer = context.make_array(kind)(context, builder, pointer).data
    return builder.bitcast(pointer, cgutils.voidptr_t)
