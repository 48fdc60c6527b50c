"""Strategies that differentiate or integrate."""

from collections.abc import Iterator

import sympy as sp

from vbbsym.checking.budget import attempt
from vbbsym.checking.claim import ClosedForms
from vbbsym.checking.domain import Span
from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.smoothness import can_move, is_analytic, value_at_end
from vbbsym.checking.prove.sums import linear_parts

_DEEPEST = 4
_NOT_FINITE = (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds)


def by_derivative(goal: Goal) -> Proof | None:
    """The derivative vanishes on an interval where all is smooth, and one value is zero."""
    expr, region = goal.expr, goal.region
    if goal.depth > _DEEPEST:
        return None
    for x in [x for x in region.domain if expr.has_free(x)][::-1]:
        # Only these functions become simpler when they are differentiated.
        calls = [
            c
            for c in expr.atoms(sp.Function, sp.Integral)
            if c.has_free(x)
            and not isinstance(c, sp.exp | sp.sin | sp.cos | sp.gamma | sp.Abs | sp.hyper)
        ]
        if not calls or (region.domain[x].kind != "complex" and not can_move(x, region)):
            continue
        for candidate in _scaled(expr, x, calls, region):
            if not is_analytic(candidate, region, {x}):
                continue
            if (slope := goal.prove(candidate.diff(x))) is None:
                break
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
    if weight.has(x) and not weight.has(name):
        yield expr / weight
    yield expr


def _exact_values(expr: sp.Expr, x: sp.Symbol, region: Region) -> Iterator[sp.Expr]:
    """Values inside the range, then limits at its ends."""
    span = region.domain[x]
    ends = [end for end in (span.low, span.high) if not end.is_infinite]
    limits = [
        end
        for node in expr.atoms(sp.Integral)
        for end in node.limits[-1][1:]
        if not end.has(x) and end.is_finite
    ]
    for place in dict.fromkeys(
        [*limits, *map(sp.S, (0, 1, -1)), sp.S.Half, *([sum(ends) / 2] * (len(ends) == 2))]
    ):
        margins = [place - span.low, span.high - place]
        if all(margin is sp.oo or region.is_positive(margin) for margin in margins):
            yield expr.subs(x, place)
    if span.kind == "complex":
        return
    for end in ends:
        if (value := value_at_end(expr, x, end)) is not None:
            yield value
    if not expr.has(sp.Integral):
        for end, side in [(span.low, "+"), (span.high, "-")]:
            value = attempt(1.0, sp.limit, expr, x, end, side)
            if value is not None and not value.has(sp.Limit, *_NOT_FINITE):
                yield value


def under_the_integral(goal: Goal) -> Proof | None:
    """Integrals over one range are joined, and their integrands cancel."""
    parts = linear_parts(goal.expr, sp.Integral)
    if parts is None or any(len(node.limits[-1]) != 3 for node in parts[0]):
        return None
    weights, rest = parts
    _, low, high = next(iter(weights)).limits[-1]
    region, t, total = goal.region, sp.Dummy(real=True), sp.S.Zero
    if not all(end.is_infinite or region.is_real(end) for end in (low, high)):
        return None
    for node, weight in weights.items():
        *inner, (x, a, b) = node.limits
        body = sp.Integral(node.function, *inner) if inner else node.function
        if (a, b) in [(low, high), (high, low)]:
            total += weight * body.subs(x, t) * (1 if a == low else -1)
        elif not any(end.is_infinite for end in (a, b, low, high)):
            stretch = (b - a) / (high - low)
            total += weight * stretch * body.subs(x, a + stretch * (t - low))
        else:
            return None
    ordered = low is -sp.oo or high is sp.oo or region.is_positive(high - low)
    inside = region.with_span(t, Span(low, high) if ordered else Span())
    mirror = -t if low.is_infinite and high.is_infinite else low + high - t
    options = [total] + [total + total.subs(t, mirror)] * (not mirror.has(*_NOT_FINITE))
    proofs = (
        by("equal integrands", (goal.prove(e, r) for e, r in [(rest, region), (option, inside)]))
        for option in options
    )
    return next((proof for proof in proofs if proof), None)


def closed_forms(expr: sp.Expr) -> ClosedForms:
    """Hands sums, integrals, limits and hypergeometric functions to SymPy."""
    used: Proof = []
    values: dict[sp.Expr, sp.Expr] = {}
    evaluators = [
        ("SymPy's summation", (sp.Sum, sp.Product), _summed),
        ("SymPy's integration", (sp.Integral,), lambda node: node.doit()),
        ("SymPy's limit", (sp.Limit,), lambda node: node.doit()),
        ("SymPy's hypergeometric tables", (sp.hyper, sp.meijerg), sp.hyperexpand),
    ]
    for method, kinds, evaluate in evaluators:
        found = {node: attempt(6.0, evaluate, node) for node in _outermost(expr, kinds)}
        if changes := {node: value for node, value in found.items() if value not in (None, node)}:
            expr, used, values = expr.xreplace(changes), [*used, method], values | changes
    return ClosedForms(
        _flattened(expr), {old: _flattened(new) for old, new in values.items()}, used
    )


def _flattened(expr: sp.Expr) -> sp.Expr:
    """Without polar numbers, unless a function needs to know their sheet."""
    return expr if expr.has(sp.hyper, sp.lowergamma) else expr.replace(sp.exp_polar, sp.exp)


def _summed(node: sp.Expr) -> sp.Expr:
    """SymPy sums powers q**k, but does not see them in Boltzmann weights exp(a*k + b)."""
    k, ratios, powers = node.limits[0][0], {}, {}
    for weight in node.function.atoms(sp.exp) if len(node.limits) == 1 else []:
        rate = weight.exp.diff(k)
        if rate != 0 and rate.is_real and not rate.has(k):
            ratios[q := sp.Dummy(positive=True)] = sp.exp(rate)
            powers[weight] = q**k * weight.subs(k, 0)
    return node.xreplace(powers).doit().xreplace(ratios)


def _outermost(expr: sp.Basic, kinds: tuple[type, ...]) -> set[sp.Basic]:
    if isinstance(expr, kinds):
        return {expr}
    return set().union(*(_outermost(part, kinds) for part in expr.args))
