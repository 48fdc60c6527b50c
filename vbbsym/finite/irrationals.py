"""Arguments such as SymPy's sqrt(2), which the law can only take to a number of digits.

They get twice as many digits each time, until the result no longer changes.
"""

import sys
from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
from mpmath import mpf
from numpy.polynomial import Polynomial

from vbbsym._core.arguments import unmasked
from vbbsym._core.exact_numbers import is_irrational
from vbbsym._core.geometry import Geometry
from vbbsym.finite.certify import Goal

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_SPARE_DIGITS = 20
_DOUBLINGS = 6


def _parts(value: object) -> list[object] | None:
    """The items of a container that could hold a SymPy number."""
    if isinstance(value, list | tuple):
        return list(value)
    if hasattr(value, "__array__") and getattr(value, "dtype", object) == np.dtype(object):
        return list(np.asarray(value, dtype=object).flat)
    return None


def _holds_irrational(value: object) -> bool:
    if isinstance(value, Geometry):
        return _holds_irrational([*value._given.values()])
    if (parts := _parts(value)) is None:
        return is_irrational(value)
    return any(_holds_irrational(part) for part in parts if not isinstance(part, float | int))


def approximated(value: Any, digits: int) -> Any:
    """A number, an array or a bridge, with each irrational number in it evaluated."""
    if not _holds_irrational(value):
        return value
    if isinstance(value, Geometry):
        twin = object.__new__(type(value))
        given = {name: approximated(part, digits) for name, part in value._given.items()}
        twin.__setstate__(value.__getstate__() | {"_given": given})
        return twin
    if (parts := _parts(value)) is None:
        return value.evalf(digits)
    unmasked("an argument", value)
    parts = [approximated(part, digits) for part in parts]
    return parts if isinstance(value, list | tuple) else np.array(parts).reshape(np.shape(value))


def _numbers(result: object) -> Iterator[Any]:
    if isinstance(result, Polynomial):
        yield from result.coef
    elif isinstance(result, np.ndarray):
        for part in result.ravel().tolist():
            yield from _numbers(part)
    else:
        yield result


def _agree(first: object, second: object, dps: int | None) -> bool:
    tolerance = mpf(10) ** -dps if dps else sys.float_info.epsilon
    pairs = zip(_numbers(first), _numbers(second), strict=True)
    return all(x == y or (x != x and y != y) or abs(x - y) < tolerance * abs(y) for x, y in pairs)


def taking_irrationals(method: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """``method``, which takes rationals and ``dps``, extended to irrational arguments and ends."""

    @wraps(method)
    def extended(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        if "sympy" not in sys.modules or not _holds_irrational([*arguments, *keywords.values()]):
            return method(*arguments, **keywords)
        dps = Goal(keywords.get("dps")).dps  # type: ignore[arg-type]
        previous = None
        for doublings in range(_DOUBLINGS + 1):
            digits = ((dps or 16) + _SPARE_DIGITS) << doublings
            result = method(
                *(approximated(value, digits) for value in arguments),
                **{name: approximated(value, digits) for name, value in keywords.items()},
            )
            if doublings and _agree(previous, result, dps):
                return result
            previous = result
        raise ValueError(
            f"{method.__name__} still changes when its irrational arguments have {digits} digits, "
            "so it may be exactly 0; leave out dps, or give rational arguments"
        )

    return extended
