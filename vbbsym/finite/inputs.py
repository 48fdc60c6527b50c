"""Array arguments, read as exact rationals."""

import math
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import shown, time_within
from vbbsym._core.exact_numbers import exact

Exact = Any  # An fmpq, or the float nan, inf or -inf.

_IRRATIONAL_DIGITS = 60
MAX_VALUES = 10**7  # Each is a few hundred bytes of Python objects, and 50 microseconds or more.


def _extended(name: str, value: Any) -> Exact:
    """An exact number, or a float if it is nan or beyond the doubles."""
    try:
        if not isinstance(value, complex) and not math.isfinite(value):
            return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    return exact(name, value, _IRRATIONAL_DIGITS)


def reals(name: str, values: ArrayLike) -> NDArray[Any]:
    """``values`` as an array of exact numbers."""
    _require_few(name, getattr(values, "size", 0))  # A list this long is caught in ``together``.
    try:
        given = _as_array(values)
        return np.fromiter(map(partial(_extended, name), given.flat), dtype=object).reshape(
            given.shape
        )
    except TypeError:
        raise TypeError(
            f"{name} must be a real number or an array of them, got {shown(values)}"
        ) from None


def _as_array(values: ArrayLike) -> NDArray[Any]:
    with suppress(ValueError):  # a ragged list
        if (given := np.asarray(values)).dtype.kind in "iufO":
            return given
    raise TypeError


def times(name: str, values: ArrayLike, t_f: float) -> NDArray[Any]:
    """``values`` as an array of exact times in [0, t_f]."""
    array, last = reals(name, values), exact("t_f", t_f)
    for index, time in np.ndenumerate(array):
        if isinstance(time, float) or not 0 <= time <= last:
            # What passes this check is t_f to rounding, such as Fraction(3, 10) for 0.3.
            array[index] = exact(name, time_within(np.asarray(values)[index], t_f, name))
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
