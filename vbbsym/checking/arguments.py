"""What ``check`` accepts. These tests are quick, and run in the caller's process."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from vbbsym._core.arguments import shown
from vbbsym.checking.claim import Relation, is_wrapper
from vbbsym.checking.domain import Span
from vbbsym.checking.tree import nodes

_FORMULAS = (
    *("sympy.core.", "sympy.functions.", "sympy.concrete.", "sympy.integrals.integrals"),
    *("sympy.series.limits", "sympy.series.order", "sympy.matrices.", "sympy.polys."),
    "sympy.tensor.indexed",
)
_NOT_FORMULAS = ("sympy.physics", "sympy.stats", "sympy.vector", "sympy.diffgeom")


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
    for node in nodes(result):
        _require_known(name, node)
    calls = [call for call in result.atoms(sp.acot, sp.acoth) if call != call.func(*call.args)]
    return result.xreplace({call: _with_value_at_zero(call) for call in calls}) if calls else result


def _with_value_at_zero(call: sp.Expr) -> sp.Expr:
    """SymPy would rebuild acot(-x) as -acot(x), which is another number at zero."""
    return sp.Piecewise((call.func(0), sp.Eq(call.args[0], 0)), (call.func(*call.args), True))


def _require_known(name: str, node: sp.Basic) -> None:
    """Anything that is not a number must not be taken for one."""
    if not isinstance(node, sp.Expr) or node.is_Matrix or isinstance(node, sp.Lambda):
        return
    if node.is_commutative is False and not node.has(sp.MatrixExpr, sp.Order):
        raise TypeError(f"{name} has the non-commutative {shown(node)}; use matrices")
    kind = type(node)
    if isinstance(node, sp.Function | sp.Sum) or kind in (sp.Symbol, sp.Dummy) or is_wrapper(kind):
        if not (kind.__module__ or "").startswith(_NOT_FORMULAS):
            return
    elif kind.__module__.startswith(_FORMULAS) and not isinstance(node, sp.Wild):
        return
    raise TypeError(
        f"{name} holds {shown(node)}, a {kind.__name__}, which the checker does not know; "
        "write it in symbols, numbers, functions, sums, integrals and matrices"
    )


def twins(*exprs: sp.Basic) -> list[list[sp.Basic]]:
    """The groups of symbols, or of undefined functions, that differ only in their assumptions."""
    groups: dict[tuple[bool, str], dict[sp.Basic, None]] = {}
    for node in nodes(sp.Tuple(*exprs)):
        if type(node) is sp.Symbol or isinstance(node, AppliedUndef):
            named = node if node.is_Symbol else node.func
            groups.setdefault((node.is_Symbol, node.name), {})[named] = None
    return [list(group) for group in groups.values() if len(group) > 1]


def merged(expr: sp.Basic, groups: list[list[sp.Basic]], chosen: int) -> sp.Basic:
    """``expr`` with each group of twins replaced by its first member, or its last."""
    for group in groups:
        for twin in group:
            same = group[chosen]
            expr = (
                expr.xreplace({twin: same})
                if isinstance(twin, sp.Symbol)
                else expr.replace(twin, same)
            )
    return expr


def twin_error(groups: list[list[sp.Basic]]) -> ValueError:
    """The error for a claim that fails only if twins are told apart."""
    named = "; ".join(" and ".join(map(sp.srepr, group)) for group in groups)
    return ValueError(
        f"the claim holds twins, which share a name but not their assumptions: {named}. SymPy "
        "takes them for different things; use one of them throughout, or give them two names"
    )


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
