"""Strategies that differentiate, or that join integrals."""

from collections.abc import Iterator

import sympy as sp

from vbbsym.checking.prove.asymptotics import Approach
from vbbsym.checking.prove.evaluation import all_have_values
from vbbsym.checking.prove.genericity import is_rarely_zero, is_regular
from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.smoothness import can_move, is_analytic
from vbbsym.checking.prove.structure import between, body, is_below, linear_parts

_DEEPEST = 4
_SIMPLER_SLOPE = (
    *(sp.log, sp.Integral, sp.polylog, sp.erfc, sp.Si, sp.Ci, sp.Shi, sp.Chi, sp.Ei, sp.expint),
    *(sp.uppergamma, sp.fresnels, sp.fresnelc, sp.elliptic_f, sp.LambertW, sp.loggamma),
    *(sp.erf, sp.erfi, sp.asin, sp.acos, sp.atan, sp.asinh, sp.acosh, sp.atanh),
)


def by_derivative(goal: Goal) -> Proof | None:
    """The derivative vanishes on an interval where all is smooth, and one value is zero."""
    expr, region = goal.expr, goal.region
    if goal.depth > _DEEPEST or expr.has(sp.hyper):
        return None
    for x in [x for x in region.domain if x in expr.free_symbols][::-1]:
        calls = [
            c
            for c in expr.atoms(sp.Function, sp.Integral)
            if x in c.free_symbols
            and not isinstance(c, sp.exp | sp.sin | sp.cos | sp.gamma | sp.Abs | sp.hyper)
        ]
        if not calls or (region.domain[x].kind != "complex" and not can_move(x, region)):
            continue
        is_simplified = any(isinstance(call, _SIMPLER_SLOPE) for call in calls)
        for candidate in _scaled(expr, x, calls, region):
            if not (is_analytic(candidate, region, {x}) and all_have_values(candidate, goal)):
                continue
            if not is_simplified and not region.vanishes(candidate.diff(x)):
                continue
            if (slope := goal.prove(candidate.diff(x))) is None:
                continue
            for value in _exact_values(candidate, x, region):
                if (anchor := goal.prove(value)) is not None:
                    return by("zero derivative and one exact value", [slope, anchor])
            break
    return None


def _scaled(expr: sp.Expr, x: sp.Symbol, calls: list[sp.Expr], region: Region) -> Iterator[sp.Expr]:
    """``expr`` over the coefficient of its most involved call, which the derivative then lacks."""
    name = sp.Dummy()
    top = max(calls, key=lambda call: (not isinstance(call, sp.log), sp.count_ops(call), str(call)))
    weight = expr.xreplace({top: name}).diff(name)
    is_factor = weight.has(x) and not weight.has(name)
    if is_factor and is_regular(weight, region) and is_rarely_zero(weight, region):
        yield expr / weight
    yield expr


def _exact_values(expr: sp.Expr, x: sp.Symbol, region: Region) -> Iterator[sp.Expr]:
    """Values inside the range, and limits at its ends."""
    span = region.domain[x]
    ends = [end for end in (span.low, span.high) if not end.is_infinite]
    limits = [
        end
        for node in expr.atoms(sp.Integral)
        for end in node.limits[-1][1:]
        if not end.has(x) and end.is_finite and end.free_symbols <= set(region.domain)
    ]

    def at(places: list[sp.Expr]) -> Iterator[sp.Expr]:
        for place in dict.fromkeys(places):
            if is_below(span.low, place, region) and is_below(place, span.high, region):
                yield expr.subs(x, place)

    yield from at([*limits, sp.S.Zero])
    for end, side in [(span.low, 1), (span.high, -1)] * (span.kind != "complex"):
        if (value := Approach(x, end, side, region, is_generic=True).limit(expr)) is not None:
            yield value
    yield from at([sp.S.One, -sp.S.One, sp.S.Half, *([sum(ends) / 2] * (len(ends) == 2))])


def under_the_integral(goal: Goal) -> Proof | None:
    """Integrals are brought to one range and joined, and their integrands cancel."""
    region, parts = goal.region, linear_parts(goal.expr, sp.Integral)
    if parts is None or (rest := goal.prove(parts[1])) is None:
        return None
    ranges = {node: node.limits[-1][1:] for node in parts[0]}
    if not all(e.is_infinite or region.is_real(e) for ends in ranges.values() for e in ends):
        return None
    low, high = next(iter(ranges.values()))
    if not all(set(ends) == {low, high} for ends in ranges.values()):
        if any(end.is_infinite for ends in ranges.values() for end in ends):
            return None
        low, high = sp.S.Zero, sp.S.One
    t, inside = between(region, *((low, high) if is_below(low, high, region) else (-sp.oo, sp.oo)))
    total = sp.S.Zero
    for node, (a, b) in ranges.items():
        if {a, b} == {low, high}:
            total += parts[0][node] * body(node, t) * (1 if a == low else -1)
        else:
            total += parts[0][node] * (b - a) * body(node, a + (b - a) * t)
    options = [total]
    if low.is_infinite == high.is_infinite:
        options.append(total + total.subs(t, -t if low.is_infinite else low + high - t))
    for option in options:
        if (proof := goal.prove(option, inside)) is not None:
            return (
                by("equal integrands", [rest, proof]) if all_have_values(goal.expr, goal) else None
            )
    return None
