"""Floating-point types of any width."""

import math
from dataclasses import dataclass
from typing import Literal

from phasefit._common.arguments import whole_number
from phasefit._common.errors import InputError

PrecisionName = Literal["bfloat16", "float16", "tf32", "float32", "float64"]
"""The types that can be given by name wherever a `Precision` is expected.

- "bfloat16" is `Precision(8, 127)`.
- "float16" is `Precision(11, 15)`.
- "tf32" is `Precision(11, 127)`.
- "float32" is `Precision(24, 127)`.
- "float64" is `Precision(53, 1023)`.
"""


@dataclass(frozen=True)
class Precision:
    """A binary floating-point type, which need not exist in hardware.

    It behaves as the IEEE 754 types do. Results are rounded to the nearest number with ties to
    even, underflow is gradual, and overflow gives infinity.

    Args:
        bits: The width of the significand, from 8 to 53, counting the hidden bit. float32 has 24.
        max_exponent: The largest power of two that the type holds, from 4 to 1023. The smallest
            normal number is `2**(1 - max_exponent)`. The default gives the range of float64.

    Examples:
        >>> print(pf.stability.Precision(16), pf.stability.Precision(24, 127), sep="; ")
        16 bits; float32
        >>> pf.stability.Precision(11).eps
        0.0009765625
    """

    bits: int
    max_exponent: int = 1023

    def __post_init__(self) -> None:
        for name, least, most in ("bits", 8, 53), ("max_exponent", 4, 1023):
            object.__setattr__(self, name, whole_number(name, getattr(self, name), least, most))

    @property
    def eps(self) -> float:
        """The machine epsilon, which is the distance from 1 to the next number."""
        return math.ldexp(1, 1 - self.bits)

    def __str__(self) -> str:
        limit = f" with exponents up to {self.max_exponent}" if self.max_exponent < 1023 else ""
        names = (name for name, precision in _NAMED.items() if precision == self)
        return next(names, f"{self.bits} bits{limit}")


_NAMED = {
    "bfloat16": Precision(8, 127),
    "float16": Precision(11, 15),
    "tf32": Precision(11, 127),
    "float32": Precision(24, 127),
    "float64": Precision(53, 1023),
}


def read_precision(precision: object) -> Precision:
    """A bare number is refused, because 32 could mean float32 or a significand of 32 bits."""
    if isinstance(precision, Precision):
        return precision
    if isinstance(precision, str) and precision in _NAMED:
        return _NAMED[precision]
    raise InputError(
        f"precision must be a Precision or the name of one, got {precision!r}",
        f"pass one of {', '.join(map(repr, _NAMED))}",
        "pass Precision(bits) for a significand of 8 to 53 bits",
    )
