"""Checks of what users hand to a ParticleSystem."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from numbers import Number
from typing import Any

import sympy as sp

from vbbsym._core.arguments import shown, unmasked, whole
from vbbsym.symbols import p

MAX_LISTED = 10**4
_SIMPLE = 10**4  # the largest numerator and denominator of a simple fraction
_ROUNDING = sp.Rational(1, 2**49)  # of a few operations on doubles


def exact(name: str, value: Any) -> sp.Expr:
    """``value`` as a finite SymPy expression without floats. Any indexed p is the power sum."""
    unmasked(name, value)
    try:
        expression = sp.sympify(value, strict=True)
    except sp.SympifyError:
        expression = None
    if not isinstance(expression, sp.Expr) or not expression.is_commutative:
        raise TypeError(f"{name} must be a number or a SymPy expression, got {shown(value)}")
    if expression.has(sp.nan, sp.zoo) or expression.has(sp.oo, -sp.oo) and not _has_limits(value):
        raise ValueError(f"{name} must be finite, got {shown(value)}")
    expression = expression.xreplace({f: _meant(f) for f in expression.atoms(sp.Float)})
    return expression.xreplace({b: p for b in expression.atoms(sp.IndexedBase) if b.name == p.name})


def listed(name: str, value: object) -> list[sp.Expr] | None:
    """The entries of a list, an array or a Series, or None if ``value`` is no collection."""
    unmasked(name, value)
    dimensions = getattr(value, "ndim", 1)
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping | sp.Expr):
        return None
    if dimensions > 1:
        raise ValueError(f"{name} must be one list, got {dimensions} dimensions; pick one column")
    if dimensions == 0:
        return None
    entries = list(islice(value, MAX_LISTED + 1))
    if len(entries) > MAX_LISTED:
        raise ValueError(f"{name} lists more than {MAX_LISTED} values, which is the limit")
    return [exact(name, entry) for entry in entries]


@lru_cache(2**10)
def _meant(number: sp.Float) -> sp.Expr:
    """The fraction that a float shows, or the root of a simple one, as in ``(2/N)**0.5``.

    Whether an equation closes turns on the exact square of the noise.
    """
    fraction = sp.nsimplify(number, rational=True)
    square = sp.Rational(number) ** 2
    simple = square.limit_denominator(_SIMPLE)
    is_root = simple.p <= _SIMPLE < fraction.q and abs(simple - square) < _ROUNDING * square
    return sp.sign(fraction) * sp.sqrt(simple) if is_root else fraction


def _has_limits(value: Any) -> bool:
    return isinstance(value, sp.Basic) and value.has(sp.Integral, sp.Sum, sp.Product, sp.Limit)


def _as_lambda(positions: Sequence[sp.Expr], body: object = "...") -> str:
    return f"lambda {', '.join('xy'[: len(positions)])}: {body}"


def coefficient(name: str, given: object, known: set[str], *positions: sp.Expr) -> sp.Expr:
    """A function's value, or a constant in the ``known`` symbols: any other might be a position."""
    if given is None:
        return sp.S.Zero
    if isinstance(given, sp.Lambda) or not isinstance(given, Number | sp.Expr):
        return evaluated(name, given, *positions)
    constant = exact(name, given)
    unclear = {str(s) for s in constant.free_symbols} - known
    if unclear:
        raise TypeError(
            f"{name} must be a function such as `{_as_lambda(positions, constant)}`, since "
            f"{min(unclear)} could be a position or a parameter"
        )
    return constant


def evaluated(name: str, function: Any, *positions: sp.Expr) -> sp.Expr:
    """The value of a user's function at symbolic positions."""
    example = _as_lambda(positions)
    if not callable(function) or isinstance(function, sp.Symbol):
        raise TypeError(f"{name} must be a function such as `{example}`, got {shown(function)}")
    try:
        value = function(*positions)
    except TypeError as error:
        raise TypeError(
            f"{name} must be a function `{example}` that works on SymPy symbols (use sympy.sqrt, "
            f"not math.sqrt or numpy.sqrt), but calling it gave: {' '.join(str(error).split())}"
        ) from error
    return exact(f"the value of {name}", value)


def values_by_name(pairs: object) -> dict[str, sp.Expr]:
    """What ``subs`` takes: a mapping, or pairs, from symbols or their names to values."""
    try:
        given = dict(pairs)  # type: ignore[call-overload]
    except (TypeError, ValueError):
        raise TypeError(f"subs takes a dict such as {{q: 2}}, got {shown(pairs)}") from None
    for key in given:
        if not isinstance(key, sp.Symbol | sp.Indexed | str):
            raise TypeError(f"subs puts values in for symbols or their names, got {shown(key)}")
    return {str(key): exact(f"the value of {key}", value) for key, value in given.items()}


def require_allowed(symbol: sp.Expr, value: sp.Expr) -> None:
    """SymPy may have used a symbol's assumptions already, as in sqrt(a**2) = a."""
    for fact in ("real", "integer", "nonnegative", "nonpositive"):
        if getattr(symbol, f"is_{fact}") and getattr(value, f"is_{fact}") is False:
            raise ValueError(
                f"{symbol} is {fact} by its assumptions, so it cannot be {value}; "
                "write the system with a symbol that allows this value"
            )


def letter(value: Any) -> str:
    if not isinstance(value, str) or not value.isalpha():
        raise TypeError(f'name must be a letter such as "x" or "lambda", got {shown(value)}')
    return value


def symbol(name: str, value: Any) -> sp.Symbol:
    if not isinstance(value, sp.Symbol):
        raise TypeError(f"{name} must be a SymPy symbol, got {shown(value)}")
    return value


def unused_symbol(name: str, value: Any, taken: set[sp.Symbol]) -> sp.Symbol:
    if symbol(name, value) in taken:
        raise ValueError(f"{name} cannot be {value}, which the system already uses; pick another")
    return value


def particle_count(value: Any) -> sp.Expr:
    """A whole number from 1, or an expression that may be one."""
    if not (isinstance(value, sp.Expr) and value.free_symbols):
        return sp.Integer(whole("n", value, 1))
    if value.is_positive is False or value.is_integer is False:
        raise ValueError(f"n must be a positive whole number or a symbol for one, got {value}")
    return value


def renaming(
    symbols: Iterable[sp.Symbol], expressions: Sequence[sp.Expr]
) -> dict[sp.Symbol, sp.Symbol]:
    """From each of ``symbols`` to the symbol of that name in ``expressions``, if there is one."""
    return {symbol: namesake(symbol, expressions) for symbol in symbols}


def namesake(default: sp.Symbol, expressions: Iterable[sp.Expr]) -> sp.Symbol:
    """The symbol in ``expressions`` that has the name of ``default``, or else ``default``."""
    found = {s for e in expressions for s in e.free_symbols if str(s) == str(default)}
    if len(found) > 1:
        raise ValueError(
            f"there are {len(found)} different symbols named {default}, which differ "
            "in their assumptions; use one of them throughout"
        )
    return found.pop() if found else default
