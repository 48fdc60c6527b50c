"""Checks of scalar arguments. Each error gives the value received and the requirement."""

import math
import operator
import reprlib
import sys
from collections.abc import Collection
from typing import Any

_ROUNDINGS = 4


def shown(value: object) -> str:
    """``value`` as it should appear in a one-line message."""
    if isinstance(value, int) and value.bit_length() > 200:
        return f"about {'-' * (value < 0)}1e{math.log10(abs(value)):.0f}"
    if getattr(value, "shape", None) == () and hasattr(value, "item"):
        value = value.item()
    return " ".join(reprlib.repr(value).split())


def unmasked(name: str, value: object) -> None:
    """Refuse masked entries, whose hidden values NumPy's conversions would bring back."""
    masked = sys.modules.get("numpy.ma")
    if masked is None:
        return
    if isinstance(value, list | tuple):
        if any(
            issubclass(kind, list | tuple | masked.MaskedArray) for kind in set(map(type, value))
        ):
            for part in value:
                unmasked(name, part)
    elif isinstance(value, masked.MaskedArray) and masked.is_masked(value):
        raise ValueError(
            f"{name} has masked entries; drop them with .compressed(), or use .filled(value)"
        )


def finite(name: str, value: Any) -> float:
    """``value`` as a finite double."""
    wrong_type = TypeError(f"{name} must be one real number, got {shown(value)}")
    if isinstance(value, str | bytes | bool | complex) or getattr(value, "ndim", 0) != 0:
        raise wrong_type
    if getattr(getattr(value, "dtype", None), "kind", "f") not in "iufO":  # NumPy's of those kinds
        raise wrong_type
    unmasked(name, value)
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    except (TypeError, ValueError):
        raise wrong_type from None
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite, got {shown(value)}")
    return number


def positive(name: str, value: Any) -> float:
    """``value`` as a finite double above zero."""
    number = finite(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, got {shown(value)}")
    return number


def time_within(value: Any, t_f: float, name: str = "t") -> float:
    """``value`` as a time in [0, t_f]. A few roundings past t_f, as 3 * 0.1 is past 0.3, is t_f."""
    time = finite(name, value)
    if t_f < time <= t_f + _ROUNDINGS * math.ulp(t_f):
        return t_f
    if not 0 <= time <= t_f:
        raise ValueError(
            f"{name} must lie in [0, t_f] = [0, {t_f!r}], got {time!r}; "
            "choose a time in that range or a longer t_f"
        )
    return time


def whole(name: str, value: Any, least: int = 0, most: int | None = None) -> int:
    """``value`` as an int from ``least`` to ``most``."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be a whole number, got {shown(value)}")
    unmasked(name, value)
    try:
        number = operator.index(value)
    except TypeError:  # an array
        raise TypeError(f"{name} must be a whole number, got {shown(value)}") from None
    if number < least or (most is not None and number > most):
        allowed = f"at least {least}" if most is None else f"from {least} to {most}"
        raise ValueError(f"{name} must be {allowed}, got {shown(number)}")
    return number


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """``value``, if it is one of ``options``."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(options)}; got {shown(value)}")
    return value
