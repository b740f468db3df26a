"""Classes whose objects work the same way in Python and in compiled code, and pass between them.

Numba's jitclass cannot be cached, and its StructRef runs the compiler even in plain Python. An
object here is only a wrapper around one array, which both sides share.
"""

# mypy: allow-untyped-decorators

from typing import Any, ClassVar, TypeVar

from numba import types
from numba.core import cgutils
from numba.extending import (
    NativeValue,
    box,
    intrinsic,
    make_attribute_wrapper,
    models,
    overload_attribute,
    register_model,
    typeof_impl,
    unbox,
)

from phasefit._common.types import Floats

ARRAY = types.float64[::1]
SameClass = TypeVar("SameClass", bound="ArrayWrapper")


class ArrayWrapper:
    __slots__ = ("_data",)
    _data: Floats


class WrapperType(types.Type):  # type: ignore[misc]
    """The numba type of a wrapper. Numba's caches name its subclasses: keep their names."""

    instance_class: ClassVar[type[ArrayWrapper]]

    def __init__(self) -> None:
        super().__init__(f"phasefit.numba.{self.instance_class.__name__}")


def register(kind: type[WrapperType]) -> Any:
    """Teach numba a wrapper and its properties. Returns what wraps an array in compiled code."""
    cls = kind.instance_class
    typeof_impl.register(cls)(lambda value, context: kind() if hasattr(value, "_data") else None)
    register_model(kind)(_Model)
    make_attribute_wrapper(kind, "data", "_data")
    unbox(kind)(_unbox)
    box(kind)(_box)
    for name, member in vars(cls).items():
        if isinstance(member, property):
            _compile_property(kind, name, member.fget)

    @intrinsic
    def wrap(typing_context: Any, data: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            context.nrt.incref(builder, ARRAY, values[0])
            return around(context, builder, kind(), values[0])

        return kind()(ARRAY), build

    return wrap


def around(context: Any, builder: Any, kind: WrapperType, array: Any) -> Any:
    """The compiled value of a wrapper, from that of its array."""
    wrapper = cgutils.create_struct_proxy(kind)(context, builder)
    wrapper.data = array
    return wrapper._getvalue()


def wrapped(cls: type[SameClass], data: Floats) -> SameClass:
    """The Python object around an array. Numba's caches name this function."""
    wrapper = object.__new__(cls)
    wrapper._data = data
    return wrapper


class _Model(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: WrapperType) -> None:
        super().__init__(manager, kind, [("data", ARRAY)])


def _compile_property(kind: type[WrapperType], name: str, getter: Any) -> None:
    def compiled(self: Any) -> Any:
        return getter

    overload_attribute(kind, name, strict=False)(compiled)


def _unbox(kind: WrapperType, wrapper: Any, c: Any) -> Any:
    data = c.pyapi.object_getattr_string(wrapper, "_data")
    array = c.unbox(ARRAY, data)
    c.pyapi.decref(data)
    return NativeValue(around(c.context, c.builder, kind, array.value), is_error=array.is_error)


def _box(kind: WrapperType, value: Any, c: Any) -> Any:
    function, cls = (
        c.pyapi.unserialize(c.pyapi.serialize_object(named))
        for named in (wrapped, kind.instance_class)
    )
    data = c.box(ARRAY, c.builder.extract_value(value, 0))
    wrapper = c.pyapi.call_function_objargs(function, (cls, data))
    for reference in function, cls, data:
        c.pyapi.decref(reference)
    return wrapper
