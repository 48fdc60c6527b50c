"""Strategies for claims about each n: both sides satisfy one recurrence, and agree at its start."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from vbbsym.checking.prove import telescoping
from vbbsym.checking.prove.genericity import (
    NOT_ANALYTIC,
    is_count,
    is_free,
    is_rarely_zero,
    is_regular,
)
from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.polynomials import POLYNOMIALS, Jacobi
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.structure import body, inside, is_endless, linear_in, outer

_MOST_SKIPPED = 2  # first cases that may lie outside a recurrence


def counters(expr: sp.Expr, region: Region) -> Iterator[sp.Symbol]:
    """The integers in ``expr`` that run through their whole range, with nothing tied to them."""
    for n in [n for n in region.domain if n in expr.free_symbols][::-1]:
        span = region.domain[n]
        if span.kind != "integer" or n.is_even is not None or n.is_nonpositive:
            continue
        floor = 1 if n.is_zero is False else 0 if n.is_nonnegative else None
        if floor is not None and (
            span.low.is_infinite or not region.is_positive(span.low - floor + 1)
        ):
            continue
        is_tied = any(n in other.parents for other in region.domain.values())
        has_start = span.low is -sp.oo or (span.low_closed and span.low.is_integer)
        if has_start and not is_tied and not any(fact.has(n) for fact in region.facts):
            yield n


def onward(region: Region, n: sp.Symbol, skipped: int = 0) -> Region:
    """With n free of any upper bound, and without its first values."""
    span = region.domain[n]
    return region.with_span(n, replace(span, low=span.low + skipped, high=sp.oo, high_closed=False))


def first_cases(goal: Goal, n: sp.Symbol, count: int) -> Iterator[Proof | None]:
    """Proofs at the first values of n, or at zero if it has none."""
    low = goal.region.domain[n].low
    for value in (low + j if low.is_finite is not False else sp.S(j) for j in range(count)):
        yield goal.prove(goal.expr.subs(n, value), goal.region.at(n, value))


def _solved(goal: Goal, node: sp.Expr, n: sp.Symbol) -> Iterator[tuple[int, Region, sp.Expr]]:
    """What the goal says that ``node`` is, from the first n on at which that is always defined."""
    if (parts := linear_in(goal.expr, [node])) is None:
        return
    weight, rest = parts[0][node], parts[1]
    for skipped in range(_MOST_SKIPPED + 1 if goal.region.domain[n].low_closed else 1):
        region = onward(goal.region, n, skipped)
        inner = sp.S.One if isinstance(node, sp.Integral) else node  # an integral is tested later
        if all(is_regular(e, region) for e in (inner, weight, rest)) and is_rarely_zero(
            weight, region
        ):
            yield skipped, region, -rest / weight


def by_induction(goal: Goal) -> Proof | None:
    """The closed form has the same step as the sum or product, and the same first value."""
    for node in outer(goal.expr, (sp.Sum, sp.Product)):
        k, low, high = node.limits[-1]
        for n in counters(high - low, goal.region) if not is_endless(node) else ():
            growth = [end.diff(n) for end in (low, high)]
            if n in body(node, sp.Dummy()).free_symbols or not all(g.is_Integer for g in growth):
                continue
            if isinstance(node, sp.Product) and not goal.region.domain[n].low_closed:
                continue
            gained = node.func(body(node, k), (k, high + 1, high + growth[1]))
            lost = node.func(body(node, k), (k, low, low + growth[0] - 1))
            for skipped, region, closed in _solved(goal, node, n):
                if isinstance(node, sp.Sum):
                    step = closed.subs(n, n + 1) - closed - gained + lost
                elif is_rarely_zero(lost, region) or growth[0] == 0:
                    step = closed.subs(n, n + 1) * lost - closed * gained
                else:
                    break
                if not is_regular(step, region):
                    continue
                if (proof := goal.prove(step, region)) is not None:
                    return by(
                        "induction", [proof, by("induction", first_cases(goal, n, skipped + 1))]
                    )
                break
    return None


def by_jacobi_form(goal: Goal) -> Proof | None:
    """In a sum, Chebyshev's polynomials are better served by their recurrence than by an angle."""
    sums = [s for s in outer(goal.expr, sp.Sum) if s.has(sp.chebyshevt, sp.chebyshevu)]
    if not sums or not is_regular(goal.expr, goal.region):
        return None
    forms = {}
    for call in goal.expr.atoms(sp.chebyshevt, sp.chebyshevu):
        (n, x), a = call.args, sp.S.Half * (1 if isinstance(call, sp.chebyshevu) else -1)
        forms[call] = sp.rf(a + 3 * sp.S.Half, n) / sp.rf(a + 1, n) * Jacobi(n, a, a, x)
    counts = [is_count(call.args[0], goal.region) for call in outer(goal.expr, POLYNOMIALS)]
    for node in sums:
        _, term, wider = inside(node, goal.region)
        counts += [is_count(call.args[0], wider) for call in term.atoms(*POLYNOMIALS)]
    return goal.prove(goal.expr.xreplace(forms)) if all(counts) else None


def by_certificate(goal: Goal) -> Proof | None:
    """The recurrence of a sum or an integral comes from creative telescoping."""
    nodes = [s for s in outer(goal.expr, (sp.Sum, sp.Integral)) if _can_telescope(s)]
    for node in nodes[:1]:
        for n in counters(node, goal.region):
            if not goal.region.domain[n].low_closed:
                continue
            for skipped, region, closed in _solved(goal, node, n):
                later = replace(goal, region=region)
                found = next(telescoping.recurrences(node, n, later), None)
                if found is None:
                    break
                if not (
                    is_rarely_zero(found.coefficients[-1], region) and found.is_regular(region)
                ):
                    continue
                shifted = [c * closed.subs(n, n + j) for j, c in enumerate(found.coefficients)]
                step = _lowered(sp.Add(*shifted) - found.rest, nodes[1:], n, len(shifted), later)
                if (proof := goal.prove(step, region)) is not None:
                    start = first_cases(goal, n, skipped + len(shifted) - 1)
                    return by("a recurrence with its certificate", [proof, by("induction", start)])
                break
    return None


def _can_telescope(node: sp.Expr) -> bool:
    return len(node.limits) == 1 and (isinstance(node, sp.Integral) or not is_endless(node))


def _lowered(expr: sp.Expr, others: list[sp.Expr], n: sp.Symbol, count: int, goal: Goal) -> sp.Expr:
    """With the later shifts of the other sums expressed through their own recurrences."""
    for node in others:
        found = next(telescoping.recurrences(node, n, goal), None) if node.has(n) else None
        if found is None or not is_rarely_zero(found.coefficients[-1], goal.region):
            continue
        *lower, top = found.coefficients
        if found.is_regular(goal.region):
            value = (found.rest - sum(c * node.subs(n, n + j) for j, c in enumerate(lower))) / top
            for j in reversed(range(count - len(lower))):
                expr = expr.xreplace({node.subs(n, n + j + len(lower)): value.subs(n, n + j)})
    return expr


def by_repeated_derivative(goal: Goal) -> Proof | None:
    """The formula for each order is the derivative of that for the order before."""
    for node in outer(goal.expr, sp.Derivative):
        (x, order), *others = node.variable_count
        for n in counters(order, goal.region):
            parts = linear_in(goal.expr, [node])
            if parts is None or others or order.diff(n) != 1 or node.expr.has(n):
                continue
            region, closed = onward(goal.region, n), -parts[1] / parts[0][node]
            is_smooth = is_free(x, region) and not closed.has(*NOT_ANALYTIC, sp.Derivative)
            if is_smooth and is_regular(closed, region) and is_rarely_zero(parts[0][node], region):
                low = region.domain[n].low
                start = (
                    node.expr.diff(x, first) if (first := order.subs(n, low)).is_Integer else node
                )
                goals = [
                    (closed.subs(n, n + 1) - closed.diff(x), region),
                    (closed.subs(n, low) - start, region.at(n, low)),
                ]
                return by("induction", (goal.prove(*subgoal) for subgoal in goals))
    return None
