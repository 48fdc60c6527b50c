"""Array arguments, read as exact rationals."""

import math
from numbers import Rational
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import shown, time_within

Exact = Any  # An fmpq, or the float nan, inf or -inf.

MAX_VALUES = 10**7  # Each is a few hundred bytes of Python objects, and 50 microseconds or more.


def exact(value: Any) -> Exact:
    """A float, int, Fraction, Decimal or mpmath number, unrounded within the doubles' range."""
    if isinstance(value, bool | complex):
        raise TypeError
    try:
        if not math.isfinite(value):
            return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    if float(value) == 0:
        return fmpq(0)
    if isinstance(value, Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_"):
        negative, mantissa, exponent, _ = value._mpf_
        return (-1) ** negative * int(mantissa) * fmpq(2) ** int(exponent)
    ratio = value if hasattr(value, "as_integer_ratio") else float(value)
    return fmpq(*ratio.as_integer_ratio())


def rounded(value: Exact) -> float:
    """The nearest double. Before python-flint 0.9, ``float`` does not take an fmpq."""
    try:
        return value if isinstance(value, float) else int(value.p) / int(value.q)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def reals(name: str, values: ArrayLike) -> NDArray[Any]:
    """``values`` as an array of exact numbers."""
    _require_few(name, getattr(values, "size", 0))  # A list this long is caught in ``together``.
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iufO":
            raise TypeError
        return np.fromiter(map(exact, given.flat), dtype=object).reshape(given.shape)
    except (TypeError, ValueError):
        raise TypeError(
            f"{name} must be a real number or an array of them, got {shown(values)}"
        ) from None


def times(name: str, values: ArrayLike, t_f: float) -> NDArray[Any]:
    """``values`` as an array of exact times in [0, t_f]."""
    array, last = reals(name, values), exact(t_f)
    for index, time in np.ndenumerate(array):
        if isinstance(time, float) or not 0 <= time <= last:
            # What passes this check is t_f to rounding, such as Fraction(3, 10) for 0.3.
            array[index] = exact(time_within(np.asarray(values)[index], t_f, name))
    return array


def together(**arrays: NDArray[Any]) -> tuple[list[tuple[Any, ...]], tuple[int, ...]]:
    """One tuple for each element of the broadcast arrays, and their common shape."""
    try:
        spread = np.broadcast(*arrays.values())
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise ValueError(f"the arguments must broadcast together, got shapes {shapes}") from None
    _require_few("the broadcast arguments", spread.size)
    return list(spread), spread.shape


def _require_few(name: str, count: int) -> None:
    if count > MAX_VALUES:
        raise ValueError(
            f"one call takes at most {MAX_VALUES:,} values, got {count:,} in {name}; "
            "use a coarser grid, or the large-N density"
        )
