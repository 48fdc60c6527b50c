"""What ``check`` accepts. These tests are quick, and run in the caller's process."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from vbbsym._core.arguments import shown
from vbbsym.checking.claim import Relation
from vbbsym.checking.domain import Span


def expression(name: str, value: Any) -> sp.Basic:
    """``value`` as a SymPy expression or matrix. Text is never evaluated."""
    if isinstance(value, str | bytes):
        raise TypeError(
            f"{name} must be a SymPy expression, got the text {shown(value)}; "
            "build it from symbols, or use the command `vbbsym check`"
        )
    if isinstance(value, bool):
        raise TypeError(
            f"{name} must be a SymPy expression, got {value}; "
            "write check(a, b) or check(Eq(a, b)), not check(a == b)"
        )
    if isinstance(value, Decimal) and value.is_finite():
        return sp.Rational(*value.as_integer_ratio())
    if isinstance(value, sp.Poly):
        return value.as_expr()
    try:
        result = None if isinstance(value, list | tuple) else sp.sympify(value, strict=True)
    except sp.SympifyError:
        result = None
    if not isinstance(result, sp.Expr) or isinstance(result, sp.Lambda):
        raise TypeError(f"{name} must be a SymPy expression or a number, got {shown(value)}")
    if not result.is_Matrix and any(s.is_Symbol and not s.is_commutative for s in result.atoms()):
        raise TypeError(f"{name} has non-commutative symbols, got {shown(value)}; use matrices")
    return result


def sides(lhs: Any, rhs: Any) -> tuple[sp.Basic, sp.Basic]:
    """The two sides of a claim, which may come as one ``Eq``."""
    if isinstance(lhs, sp.Eq):
        if expression("rhs", rhs) != 0:
            raise TypeError(f"an Eq has both sides already, got rhs={shown(rhs)}; leave rhs out")
        lhs, rhs = lhs.args
    left, right = expression("lhs", lhs), expression("rhs", rhs)
    if left.is_Matrix and right == 0:
        right = sp.ZeroMatrix(*left.shape)
    shapes = [side.shape if side.is_Matrix else () for side in (left, right)]
    if shapes[0] != shapes[1]:
        raise ValueError(f"the sides must have one shape, got {shapes[0]} and {shapes[1]}")
    return left, right


def statement(lhs: Any, rhs: Any) -> tuple[sp.Basic, sp.Basic, Relation]:
    """The two sides and their relation. The greater side of an inequality comes first."""
    if not isinstance(lhs, Relational) or isinstance(lhs, sp.Eq):
        return *sides(lhs, rhs), "="
    if expression("rhs", rhs) != 0:
        raise TypeError(f"{shown(lhs)} has both sides already, got rhs={shown(rhs)}; leave rhs out")
    forward = lhs.reversed if lhs.rel_op in ("<", "<=") else lhs
    left, right = sides(*forward.args)
    if left.is_Matrix or sp.Tuple(left, right).has(sp.Order):
        raise TypeError(f"matrices and O terms can stand only in an equation, got {shown(lhs)}")
    return left, right, forward.rel_op


def ranges(where: Any) -> dict[sp.Symbol, Any]:
    """``where`` as a dict, with its ends not yet read."""
    if where is not None and not isinstance(where, Mapping):
        raise TypeError(f"where must be a dict such as {{x: (0, 1)}}, got {shown(where)}")
    return dict(where or {})


def spans(where: Any, symbols: set[sp.Basic]) -> dict[sp.Symbol, Span]:
    """``where`` as a range for each of its symbols. ``symbols`` are those of the claim."""
    where = ranges(where)
    for key in where:
        if not isinstance(key, sp.Symbol | sp.Indexed):
            raise TypeError(f"the keys of where must be SymPy symbols, got {shown(key)}")
    result = {symbol: _span(symbol, ends) for symbol, ends in where.items()}
    names = {symbol.name for symbol in symbols if type(symbol) is sp.Symbol}
    for symbol in set(result).union(*(span.parents for span in result.values())) - symbols:
        if type(symbol) is sp.Symbol and symbol.name in names:
            raise ValueError(
                f"the {symbol} in where has other assumptions than the {symbol} in the identity, "
                "so SymPy takes them for two symbols; use the same one in both"
            )
    return result


def _span(symbol: sp.Symbol, ends: Any) -> Span:
    closed = False, False
    if isinstance(ends, Span):
        return ends
    if isinstance(ends, sp.Interval):
        ends, closed = (ends.start, ends.end), (not ends.left_open, not ends.right_open)
    if not isinstance(ends, tuple | list | sp.Tuple) or len(ends) != 2:
        raise TypeError(
            f"where[{symbol}] must be a pair (low, high) or an Interval, got {shown(ends)}"
        )
    return Span(_end(symbol, ends[0], -sp.oo), _end(symbol, ends[1], sp.oo), *closed)


def _end(symbol: sp.Symbol, value: Any, default: sp.Expr) -> sp.Expr:
    end = default if value is None else expression(f"an end of where[{symbol}]", value)
    if end.is_Matrix or end is sp.nan or end.is_extended_real is False:
        raise ValueError(f"the ends of where[{symbol}] must be real, got {shown(value)}")
    return end.xreplace({number: sp.Rational(str(number)) for number in end.atoms(sp.Float)})


def seed(rng: Any) -> int:
    """The seed of the sample points. Without ``rng`` it is fixed, so that verdicts repeat."""
    if rng is None:
        return 0
    from numpy.random import default_rng

    try:
        return int(default_rng(rng).integers(2**63))
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be a non-negative integer or a NumPy generator, got {shown(rng)}"
        ) from None
