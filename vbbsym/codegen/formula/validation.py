"""Points of a formula's domain, and its values there in mpmath."""

import math
import operator
from collections.abc import Sequence
from random import Random
from typing import Any

import mpmath
import sympy as sp
from sympy.core.relational import Relational

from vbbsym.checking.domain import Domain, Span

Point = tuple[float, ...]

_POINTS, _TRIES = 240, 2400
_NEAREST, _FURTHEST = 1e-8, 1e4  # the distances tried from an end or from 0
_FIRST_BITS, _MOST_BITS = 256, 4096
_NAMES = {"Abs": "fabs", "ceiling": "ceil"}
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_RELATIONS = {**_ORDERS, "==": operator.eq, "!=": operator.ne}


def table(symbols: Sequence[sp.Symbol], expr: sp.Expr, domain: Domain) -> dict[Point, float]:
    """The value at seeded points of ``domain`` where it is real and a double can hold it."""
    draw, context = Random(0), mpmath.MPContext()
    found: dict[Point, float | None] = {}
    values: dict[Point, float] = {}
    for attempt in range(_TRIES):
        at = _point(domain, draw, attempt)
        if at is not None and (point := tuple(at[x] for x in symbols)) not in found:
            found[point] = value = _settled(expr, at, context)
            if value is not None:
                values[point] = value
        if len(values) == _POINTS:
            break
    return values


def _point(domain: Domain, draw: Random, attempt: int) -> dict[sp.Symbol, float] | None:
    """A third have only ordinary coordinates; the rest mix those with ends and extreme scales."""
    at: dict[sp.Symbol, float] = {}
    for symbol, span in domain.items():
        ends = [end.xreplace(at) for end in (span.low, span.high)]
        try:
            low, high = map(float, ends)
        except TypeError:  # an end is not real here
            return None
        x = _coordinate(span, low, high, draw, ordinary=attempt % 3 == 0 or draw.random() < 0.3)
        x = float(round(x)) if span.kind == "integer" else x
        if not (
            low < x < high or (x == low and span.low_closed) or (x == high and span.high_closed)
        ):
            return None
        at[symbol] = x
    return at


def _coordinate(span: Span, low: float, high: float, draw: Random, ordinary: bool) -> float:
    width = high - low
    if ordinary and width < math.inf:
        return draw.uniform(low, high)
    ways = [(end, way) for end, way in [(low, 1), (high, -1)] if math.isfinite(end)]
    origin, way = draw.choice(ways + [(0.0, 1), (0.0, -1)] * (low < 0 < high))
    if ordinary:
        return origin + way * draw.uniform(0, 4)
    if draw.random() < 0.1:
        return origin  # kept if it belongs to the range
    furthest = width if width < math.inf else max(_FURTHEST, abs(origin))
    nearest = 1 if span.kind == "integer" else _NEAREST * min(furthest, 1)
    return origin + way * nearest * (furthest / nearest) ** draw.random() if nearest else origin


def _settled(expr: sp.Expr, at: dict[sp.Symbol, float], context: Any) -> float | None:
    """The double on which two precisions agree. A zero may be a cancellation: it needs all."""
    before, context.prec = None, _FIRST_BITS
    while context.prec <= _MOST_BITS:
        try:
            value = float(_value(expr, {x: context.mpf(v) for x, v in at.items()}, context))
        except (ArithmeticError, ValueError):
            return None
        if value == before and (value or context.prec == _MOST_BITS):
            return value if abs(value) < 1e300 else None
        before, context.prec = value, 2 * context.prec
    return None


def _value(node: sp.Basic, known: dict[sp.Basic, Any], context: Any) -> Any:
    if node not in known:
        known[node] = value = _computed(node, known, context)
        if isinstance(value, context.mpc) or not context.isfinite(value):
            raise ValueError("not a real number")
        if value and abs(context.mag(value)) > 2**24:  # a function of it might never finish
            raise OverflowError
    return known[node]


def _computed(node: sp.Basic, known: dict[sp.Basic, Any], context: Any) -> Any:
    if node.is_Rational:
        return context.mpf(node.p) / node.q
    if node.is_NumberSymbol:
        return context.convert(node.evalf(context.dps + 5))
    if node in (sp.true, sp.false):
        return bool(node)
    if isinstance(node, sp.Piecewise):
        case = next(case for case, test in node.args if _value(test, known, context))
        return _value(case, known, context)
    parts = [_value(part, known, context) for part in node.args]
    if isinstance(node, Relational):
        return _RELATIONS[node.rel_op](*parts)
    joins = {sp.Add: context.fsum, sp.Mul: context.fprod, sp.And: all, sp.Or: any}
    if join := {**joins, sp.Min: min, sp.Max: max}.get(type(node)):
        return join(parts)
    name = "power" if node.is_Pow else type(node).__name__
    return getattr(context, _NAMES.get(name, name))(*parts)
