"""Strategies in which both sides satisfy one linear differential equation, and start alike."""

from collections.abc import Iterator

import sympy as sp
from sympy import hyper

from vbbsym.checking.domain import Span
from vbbsym.checking.prove.algebra import relation
from vbbsym.checking.prove.asymptotics import Approach, Expander
from vbbsym.checking.prove.expansions import Scale, Unknown
from vbbsym.checking.prove.genericity import (
    NOT_ANALYTIC,
    avoids_poles,
    is_free,
    is_generic,
    is_rarely_zero,
    is_regular,
)
from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NONNEGATIVE
from vbbsym.checking.prove.smoothness import can_move, is_analytic, is_continuous
from vbbsym.checking.prove.structure import (
    between,
    body,
    counting,
    is_below,
    is_endless,
    linear_in,
    outer,
)

_HIGHEST_ORDER = 3
_MOST_FIRST_TERMS = 6


def by_equation(goal: Goal) -> Proof | None:
    """What the goal says a series is solves the series' equation, with the same first terms."""
    expr, region = goal.expr, goal.region
    if expr.has(sp.Integral, sp.Limit, sp.Sum):
        return None
    for call in sorted(outer(expr, hyper), key=lambda c: (-len(c.bq), -len(c.ap), str(c))):
        parts = linear_in(expr, [call])
        if parts is None or not all(avoids_poles(b, region) for b in call.bq):
            continue
        for x in [x for x in region.domain if call.argument.has(x) and can_move(x, region)][::-1]:
            if any(c.has(x) for c in (*call.ap, *call.bq)) or not is_regular(expr, region):
                continue
            if not is_free(x, region) or (sides := _sides(call.argument, x, region)) is None:
                continue
            closed = -parts[1] / parts[0][call]
            # The points between the pieces, and closed ends, follow by continuity.
            is_whole = len(sides) == 1 and not region.domain[x].closed_ends
            if is_whole or is_continuous(expr, region, x):
                proofs = (_from_start(goal, call, closed, x, *side) for side in sides)
                if proof := by("a differential equation and its first terms", proofs):
                    return proof
    return None


def _sides(z: sp.Expr, x: sp.Symbol, region: Region) -> list[tuple[sp.Expr, sp.Expr]] | None:
    """Intervals (start, end) that cover x's range, where z vanishes at the start."""
    span = region.domain[x]
    above = sp.together(z).as_numer_denom()[0]
    roots = sp.roots(above, x) if above.is_polynomial(x) else ()
    for start in dict.fromkeys([span.low, span.high, sp.S.Zero, *roots, sp.oo, -sp.oo]):
        if start.is_infinite:
            y, far = between(region, *sorted([start, sp.sign(start)]))
            if Approach(y, start, 1, far, True).limit(z.subs(x, y)) != 0:
                continue
        elif not region.is_real(start) or z.subs(x, start) != 0:
            continue
        if start == span.low or is_below(start, span.low, region):
            return [(start, span.high)]
        if start == span.high or is_below(span.high, start, region):
            return [(start, span.low)]
        if is_below(span.low, start, region) and is_below(start, span.high, region):
            return [(start, span.high), (start, span.low)]
    return None


def _from_start(
    goal: Goal, call: hyper, closed: sp.Expr, x: sp.Symbol, start: sp.Expr, end: sp.Expr
) -> Proof | None:
    side = 1 if end == goal.region.domain[x].high else -1
    ends = (start, end)[::side]
    if ends == (goal.region.domain[x].low, goal.region.domain[x].high):
        y, region = x, goal.region.with_span(x, Span(*ends))
    else:
        y, region = between(goal.region, *ends)
    expr, call, closed = (part.subs(x, y) for part in (goal.expr, call, closed))
    if not (isinstance(call, hyper) and is_analytic(expr, region, {y})):
        return None
    if not _starts_alike(call, closed, Approach(y, start, side, region, is_generic=True)):
        return None
    z, theta = call.argument, sp.Dummy()
    left = sp.Poly(theta * sp.prod(theta + b - 1 for b in call.bq), theta)
    right = sp.Poly(sp.prod(theta + a for a in call.ap), theta)
    scale, total = region.normal(z / z.diff(y)), sp.S.Zero
    for j in range(max(left.degree(), right.degree()) + 1):
        total += (left.nth(j) - z * right.nth(j)) * closed
        closed = scale * closed.diff(y)
    return goal.prove(total, region)


def _starts_alike(call: hyper, closed: sp.Expr, approach: Approach) -> bool:
    """Whether their difference is smaller than any solution but zero can be."""

    def judge(expander: Expander) -> bool:
        scale = expander.leading(expander.of(call.argument))[1]
        gap = expander.of(call - closed)
        if not scale.is_plain or scale.logs:
            return False
        # A series in rational powers has no share in a solution whose power is generic.
        is_plain = all(s.is_plain for s in gap.scales)
        powers = [1 - b for b in call.bq if not (is_plain and is_generic(b, approach.region))]
        return not any(expander.lasting(gap, scale.power * p) for p in [sp.S.Zero, *powers])

    return bool(approach.judged(judge))


def by_generating_function(goal: Goal) -> Proof | None:
    """The terms satisfy the recurrence that the closed form's equation gives its coefficients."""
    region, nodes = goal.region, outer(goal.expr, sp.Sum)
    if len(nodes) != 1 or (parts := linear_in(goal.expr, nodes)) is None:
        return None
    (node,), k = nodes, sp.Dummy("k", integer=True)
    low, closed = node.limits[-1][1], -parts[1] / parts[0][nodes[0]]
    if not (is_endless(node) and low.is_Integer and 0 <= low < _MOST_FIRST_TERMS):
        return None
    terms = counting(region, k, low, sp.oo)
    if not (is_regular(body(node, k), terms) and is_regular(closed, region)):
        return None
    for t in [t for t in region.domain if t in node.free_symbols][::-1]:
        if region.domain[t].kind == "integer" or any(
            t in s.parents for s in region.domain.values()
        ):
            continue
        coefficient = body(node, k).subs(t, 1)
        if closed.has(*NOT_ANALYTIC) or not terms.vanishes(body(node, k) - coefficient * t**k):
            continue
        if proof := by(
            "a generating function", _of_coefficients(goal, closed, t, coefficient, k, low)
        ):
            region.convergent.add(node)
            return proof
    return None


def _of_coefficients(
    goal: Goal, closed: sp.Expr, t: sp.Symbol, coefficient: sp.Expr, k: sp.Symbol, low: sp.Expr
) -> Iterator[Proof | None]:
    region = goal.region
    if not _is_smooth_from_zero(closed, t, region):
        yield None
        return
    w = sp.Dummy("w")
    plane, slopes = region.with_span(w, Span(kind="complex")), [closed.subs(t, w)]
    for _ in range(_HIGHEST_ORDER):
        slopes.append(w * slopes[-1].diff(w))
    equation = _linear_equation(slopes, w, plane)
    if equation is None or not _is_within_radius(equation[-1], w, t, region):
        yield None
        return
    rows = [sp.Poly(p, w) for p in equation]
    width = max(row.degree() for row in rows)
    weights = [
        sum(row.nth(i) * (k - i) ** j for j, row in enumerate(rows[1:])) for i in range(width + 1)
    ]
    lead = next(i for i, weight in enumerate(weights) if sp.expand(weight) != 0)
    starts = range(width + low + 1, width + low + 4)
    start = next(
        (j for j in starts if is_rarely_zero(weights[lead], counting(region, k, sp.S(j), sp.oo))),
        None,
    )
    first = start and _taylor_terms(slopes[0], start, Approach(w, sp.S.Zero, 1, plane, True))
    if not first:
        yield None
        return
    step = sp.Add(*(weight * coefficient.subs(k, k - i) for i, weight in enumerate(weights)))
    yield goal.prove(step, counting(region, k, sp.S(start), sp.oo))
    yield from (
        goal.prove(c - (coefficient.subs(k, j) if j >= low else 0)) for j, c in enumerate(first)
    )


def _is_smooth_from_zero(closed: sp.Expr, t: sp.Symbol, region: Region) -> bool:
    """Whether it is analytic between zero and t but for a power of t below the line."""
    s = sp.Dummy("s", real=True)
    path = region.with_span(s, Span(sp.S.Zero, sp.S.One, False, True))
    factors = [
        f for f in sp.Mul.make_args(closed) if not (f.is_Pow and f.base == t and f.exp.is_Integer)
    ]
    return is_analytic(sp.Mul(*factors).subs(t, s * t), path, {s})


def _linear_equation(slopes: list[sp.Expr], w: sp.Symbol, region: Region) -> list[sp.Expr] | None:
    """Polynomials in w that combine 1 and the first few slopes to zero."""
    for count in range(2, len(slopes) + 1):
        found = relation([], [sp.S.One, *slopes[:count]], w, region, over_polynomials=True)
        if found is not None and len(found[1]) > 1:
            is_right = region.vanishes(sp.Add(*map(sp.Mul, found[1], [1, *slopes])))
            return found[1] if is_right and all(p.is_polynomial(w) for p in found[1]) else None
    return None


def _is_within_radius(top: sp.Expr, w: sp.Symbol, t: sp.Symbol, region: Region) -> bool:
    """Whether every singular point of the equation but zero is farther out than t."""
    size = region.normal(t * sp.conjugate(t, evaluate=False))
    for factor, _ in region.with_span(w, Span(kind="complex")).factored(top)[1]:
        row = sp.Poly(factor, w).all_coeffs()
        if factor == w or len(row) == 1:
            continue
        if len(row) > 3 or not all(map(region.is_real, row)):
            return False
        a, b, c = row if len(row) == 3 else (row[0] ** 2, 2 * row[0] * row[1], row[1] ** 2)
        if region.has_signs(sp.expand(4 * a * c - b**2), NONNEGATIVE):  # the roots have one size
            margins = [c**2 - a * c * size]
        else:  # Cauchy's bound
            margins = [abs(c) - way * abs(b) * t - abs(a) * size for way in (1, -1)]
        if not all(map(region.is_positive, margins)):
            return False
    return True


def _taylor_terms(f: sp.Expr, count: int, approach: Approach) -> list[sp.Expr] | None:
    def judge(expander: Expander) -> list[sp.Expr]:
        terms = expander.lasting(expander.of(f), sp.S(count - 1))
        if any(scale.power < 0 for scale in terms):
            raise Unknown
        return [terms.get(Scale(sp.S(j)), sp.S.Zero) for j in range(count)]

    return approach.judged(judge, count - 2)
