"""Real numbers of any type, read as exact rationals."""

import math
from numbers import Rational
from typing import Any

from flint import fmpq

from vbbsym._core.arguments import finite, shown


def exact(name: str, value: Any) -> fmpq:
    """The exact value of a finite real number; that of a float is its binary value."""
    if isinstance(value, float) and math.isfinite(value):
        return fmpq(*value.as_integer_ratio())
    if isinstance(value, Rational) and not isinstance(value, bool):
        return fmpq(int(value.numerator), int(value.denominator))
    double = finite(name, value)
    if double == 0 and value:  # its exponent alone could fill the memory
        raise ValueError(f"{name} must be 0 or within the range of doubles, got {shown(value)}")
    if is_irrational(value):
        raise TypeError(f"{name} must be rational or a float, got {value}; use its evalf(digits)")
    if hasattr(value, "_mpf_"):  # SymPy's and mpmath's floats
        negative, mantissa, exponent, _ = value._mpf_
        return (-1) ** negative * int(mantissa) * fmpq(2) ** int(exponent)
    return fmpq(*(value if hasattr(value, "as_integer_ratio") else double).as_integer_ratio())


def is_irrational(value: Any) -> bool:
    """Whether ``value`` is a SymPy constant, such as sqrt(2), that has to be evaluated."""
    return bool(getattr(value, "is_number", False)) and not value.is_Number


def rounded(value: fmpq | float) -> float:
    """The nearest double. Before python-flint 0.9, ``float`` does not take an fmpq."""
    try:
        return value if isinstance(value, float) else int(value.p) / int(value.q)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
