"""The arguments of moment functions: their checks and their limits."""

from decimal import Decimal
from typing import Any

from flint import fmpq

from vbbsym._core.arguments import shown, whole
from vbbsym._core.exact_numbers import exact
from vbbsym.moments.closed_forms.finite import Count
from vbbsym.moments.closed_forms.values import Point

MAX_DIGITS = 2000
MAX_WALKERS = 10**18
MAX_SUMMED_WALKERS = 10**5  # where the work is a sum over the walkers
_DECADES = 100  # t_f and theta are at most 10^_DECADES, and t_f is at least its reciprocal


def is_symbolic(value: Any) -> bool:
    """Whether ``value`` is a SymPy expression that holds a symbol."""
    return bool(getattr(value, "free_symbols", None)) and hasattr(value, "as_real_imag")


def order(name: str, value: Any, most: int, remedy: str = "", least: int = 0) -> int:
    """``value`` as an int up to ``most``. The error says what to do about a larger one."""
    try:
        return whole(name, value, least, most)
    except ValueError as error:
        raise ValueError(f"{error}; {remedy}" if remedy and value > most else error) from None


def flag(name: str, value: Any) -> bool:
    if isinstance(value, str) or value not in (True, False):
        raise TypeError(f"{name} must be True or False, got {shown(value)}")
    return bool(value)


def walkers(n: Any, most: int = MAX_WALKERS) -> Count:
    """``n`` as an int, or "N" if it is a symbol."""
    if is_symbolic(n):
        if taken := {str(symbol) for symbol in n.free_symbols} & {"t", "t_f", "T", "theta", "u"}:
            raise ValueError(f"n must not hold {min(taken)}, got {n}; use vbbsym.symbols.N")
        if n.is_positive is False or n.is_integer is False:
            raise ValueError(f"n must be a positive whole number, which {n} cannot be")
        return "N"
    if isinstance(n, str) and n == "N":
        return n
    if isinstance(n, bool) or not hasattr(n, "__index__"):
        raise TypeError(
            f"n must be a whole number or a symbol such as vbbsym.symbols.N, got {shown(n)}; "
            "leave it out for the large-N limit"
        )
    return whole("n", n, 1, most)


def _short(value: fmpq) -> str:
    return str(value) if len(str(value)) < 20 else f"{Decimal(int(value.p)) / int(value.q):.17g}"


def point(theta: Any, t: Any, t_f: Any) -> Point | None:
    """The time and duration of a numeric table, or None if none is given."""
    if theta is None and t is None:
        if t_f is not None:
            raise ValueError("a numeric table needs a time as well as t_f; give theta or t")
        return None
    if theta is not None and t is not None:
        raise ValueError("theta = t/(t_f - t) and t both fix the time; give only one of them")
    duration, most = fmpq(1) if t_f is None else exact("t_f", t_f), fmpq(10**_DECADES)
    if not 1 / (2 * most) <= duration <= 2 * most:
        raise ValueError(
            f"t_f must be positive, from 1e-{_DECADES} to 1e{_DECADES}, got {_short(duration)}"
        )
    if theta is not None:
        clock = exact("theta", theta)
        if not 0 <= clock <= 2 * most:
            raise ValueError(f"theta must be from 0 to 1e{_DECADES}, got {_short(clock)}")
        return Point(clock / (1 + clock), duration)
    time = exact("t", t)
    if not 0 <= time <= duration:
        raise ValueError(
            f"t must lie in [0, t_f] = [0, {_short(duration)}], got {_short(time)}; "
            "choose a time in that range or a longer t_f"
        )
    return Point(time / duration, duration)
