"""Array arguments, read as exact rationals."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import shown, time_within, unmasked, whole
from vbbsym._core.exact_numbers import exact, rounded
from vbbsym._core.progress import progress

Exact: TypeAlias = fmpq | float  # The only floats are nan, inf and -inf.
Objects = NDArray[np.object_]
Case = tuple[Any, ...]  # One element of each argument.

MAX_VALUES = 10**7  # Each is a few hundred bytes of Python objects, and 20 microseconds or more.
_BLOCK = 2**14


def reals(name: str, values: ArrayLike) -> Objects:
    """``values`` as an array of exact numbers."""
    return _read(name, values, _extended)


def orders(name: str, values: ArrayLike, most: int) -> Objects:
    """``values`` as an array of whole numbers from 0 to ``most``."""

    def read(name: str, value: object) -> int:
        number = exact(name, value)  # 2.0 serves, as in scipy.stats
        return whole(name, int(number.p) if number.q == 1 else value, 0, most)

    return _read(name, values, read, "whole")


def times(name: str, values: ArrayLike, t_f: fmpq) -> Objects:
    """``values`` as an array of exact times in [0, t_f]. The end may be given rounded."""
    double = rounded(t_f)
    as_shown = exact("t_f", double)

    def read(name: str, value: object) -> fmpq:
        time = _extended(name, value)
        if isinstance(time, float) or not 0 <= time <= t_f:
            time = exact(name, time_within(value, double, name))
        return t_f if time == as_shown else time

    return _read(name, values, read)


def _extended(name: str, value: Any) -> Exact:
    """An exact number, or a float if it is nan or beyond the doubles."""
    try:
        if not isinstance(value, complex) and not math.isfinite(value):
            return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    return exact(name, value)


def _read(
    name: str, values: ArrayLike, read: Callable[[str, Any], object], kind: str = "real"
) -> Objects:
    unmasked(name, values)
    is_range = isinstance(values, range)
    _require_few(name, len(values) if is_range else getattr(values, "size", 0))  # type: ignore[arg-type]
    try:
        given = _as_array(values)
        _require_few(name, given.size)
        array = np.empty(given.size, dtype=object)
        with progress(f"reading {name}", given.size) as advance:
            for first in range(0, given.size, _BLOCK):
                block = given.flat[first : first + _BLOCK].tolist()
                array[first : first + _BLOCK] = np.fromiter((read(name, x) for x in block), object)
                advance(len(block))
        return array.reshape(given.shape)
    except TypeError:
        raise TypeError(
            f"{name} must be a {kind} number or an array of them, got {shown(values)}"
        ) from None


def _as_array(values: ArrayLike) -> NDArray[np.generic]:
    with suppress(ValueError):  # a ragged list
        if (given := np.asarray(values)).dtype.kind in "iufO":
            # Beside a float in a list, NumPy would round a large integer.
            return given if hasattr(values, "dtype") else np.asarray(values, dtype=object)
    raise TypeError


def together(**arrays: Objects) -> tuple[list[Case], tuple[int, ...]]:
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
