"""Strategies for sums and products whose length is a symbol."""

from collections.abc import Iterator

import sympy as sp
from sympy.concrete.gosper import gosper_term

from vbbsym.checking.domain import Span
from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NONNEGATIVE
from vbbsym.checking.prove.special import avoids_poles
from vbbsym.checking.refute.landmarks import SWITCHES

_MOST_PEELED = 6


def _outer(expr: sp.Basic, kinds: type | tuple[type, ...]) -> list[sp.Expr]:
    if isinstance(expr, kinds):
        return [expr]
    parts = expr.args if expr.is_Add or expr.is_Mul or expr.is_Pow else ()
    return list(dict.fromkeys(node for part in parts for node in _outer(part, kinds)))


def linear_parts(expr: sp.Expr, kind: type) -> tuple[dict[sp.Expr, sp.Expr], sp.Expr] | None:
    """The weight of each node of this kind, and the rest, if ``expr`` is linear in them."""
    return linear_in(expr, _outer(expr, kind))


def linear_in(expr: sp.Expr, nodes: list[sp.Expr]) -> tuple[dict[sp.Expr, sp.Expr], sp.Expr] | None:
    """The same for these ``nodes``."""
    names = {node: sp.Dummy() for node in nodes}
    linear = expr.xreplace(names)
    weights = {node: linear.diff(name) for node, name in names.items()}
    if not names or any(weight.has(*names.values()) for weight in weights.values()):
        return None
    return weights, linear.xreplace(dict.fromkeys(names.values(), sp.S.Zero))


def _body(node: sp.Expr, index: sp.Expr) -> sp.Expr:
    """The term of the outermost sum or product, at ``index``."""
    *inner, (k, _, _) = node.limits
    return (node.func(node.function, *inner) if inner else node.function).subs(k, index)


def _counting(region: Region, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Region:
    """With k running over a sum's range. That is all integers if the limits may be reversed."""
    ordered = high is sp.oo or low is -sp.oo or region.has_signs(high - low + 1, NONNEGATIVE)
    span = Span(low, high, not low.is_infinite, not high.is_infinite) if ordered else Span()
    return region.with_span(k, span.of_integers())


def term_by_term(goal: Goal) -> Proof | None:
    """Sums are joined, after a shift or a reversal, and their terms cancel."""
    if (parts := linear_parts(goal.expr, sp.Sum)) is None:
        return _factor_by_factor(goal)
    weights, rest = parts
    for aligned in _alignments(list(weights), goal.region):
        k, low, high, places, extras = aligned
        term = sp.Add(*(weights[node] * _body(node, place) for node, place in places.items()))
        extra = sp.Add(*(weights[node] * _body(node, place) for node, place in extras))
        inside = _counting(goal.region, k, low, high)
        # Terms may also cancel in pairs, from the two ends inward.
        for option in [term] if high is sp.oo else [term, term + term.subs(k, low + high - k)]:
            goals = [(option, inside), (rest + extra, goal.region)]
            if proof := by("term by term", (goal.prove(*subgoal) for subgoal in goals)):
                return proof
    return None


def _factor_by_factor(goal: Goal) -> Proof | None:
    if (parts := linear_parts(goal.expr, sp.Product)) is None or len(parts[0]) != 2:
        return None
    (first, a), (second, b) = parts[0].items()
    for k, low, high, places, extras in _alignments([first, second], goal.region):
        inside = _counting(goal.region, k, low, high)
        ratio = inside.normal(_body(first, places[first]) / _body(second, places[second]))
        if ratio.has(k) or high.is_infinite and ratio != 1:
            continue
        left, right = (
            sp.Mul(*(_body(n, place) for n, place in extras if n == node))
            for node in (first, second)
        )
        power = 1 if ratio == 1 else ratio ** (high - low + 1)
        if proof := by(
            "factor by factor", map(goal.prove, [a * left * power + b * right, parts[1]])
        ):
            return proof
    return None


def _alignments(binders: list[sp.Expr], region: Region) -> Iterator[tuple]:
    """Ways to run one index over all of them: (k, low, high, each one's index, terms left over)."""
    k = sp.Dummy("k", integer=True)
    limits = {node: node.limits[-1][1:] for node in binders}
    if not all(low.is_integer for low, _ in limits.values()):
        return
    endless = all(high is sp.oo for _, high in limits.values())
    low, high = limits[binders[0]]
    # How many terms each has beyond the first one's count.
    surplus = {
        n: region.normal(low - a if endless else b - a - high + low) for n, (a, b) in limits.items()
    }
    if not all(s.is_Integer and abs(s) <= _MOST_PEELED for s in surplus.values()):
        return
    least = min(surplus.values())
    low -= least
    for way in ("heads", "tails", "reversed") if not endless else ("heads", "tails"):
        places, extras = {}, []
        for node, (a, b) in limits.items():
            count = 0 if endless and way == "tails" else int(surplus[node] - least)
            if way == "heads" or (way == "reversed" and node == binders[0]):
                places[node] = a + count + k - low
                extras += [(node, a + j) for j in range(count)]
            else:
                places[node] = a + k - low if way == "tails" else b - count - k + low
                extras += [(node, b - j) for j in range(count)]
        yield k, low, high, places, extras


def is_regular(expr: sp.Expr, region: Region, counters: set[sp.Symbol]) -> bool:
    """Whether no integer values of ``counters`` make it infinite, for generic other values."""
    if not expr.free_symbols & counters or expr.is_Atom:
        return True
    if isinstance(expr, sp.Sum | sp.Product):
        k, (_, low, high) = sp.Dummy(integer=True), expr.limits[-1]
        return is_regular(_body(expr, k), _counting(region, k, low, high), counters | {k})
    if expr.is_Pow and not region.has_signs(expr.exp, NONNEGATIVE):
        if isinstance(expr.base, sp.gamma | sp.factorial):  # the reciprocal is entire
            return True
        if not _is_nonzero(expr.base, region, counters):
            return False
    if isinstance(expr, sp.gamma | sp.factorial | sp.polygamma | sp.harmonic):
        shift = int(isinstance(expr, sp.factorial | sp.harmonic))
        return avoids_poles(expr.args[-1 if isinstance(expr, sp.polygamma) else 0] + shift, region)
    if isinstance(expr, sp.log) and not _is_nonzero(expr.args[0], region, counters):
        return False
    if isinstance(expr, sp.tan | sp.cot | sp.sec | sp.csc | sp.coth | sp.csch | sp.zeta | sp.hyper):
        return region.is_generic(expr.args[-1]) and not isinstance(expr, sp.hyper)
    return all(
        is_regular(part, region, counters) for part in expr.args if isinstance(part, sp.Expr)
    )


def _is_nonzero(expr: sp.Expr, region: Region, counters: set[sp.Symbol], tries: int = 2) -> bool:
    """Whether, for each value of ``counters``, it vanishes at most at isolated other values."""
    if expr.is_Mul or expr.is_Pow:
        factors = expr.args if expr.is_Mul else [expr.base]
        return all(_is_nonzero(factor, region, counters, tries) for factor in factors)
    if not expr.free_symbols & counters:
        return expr != 0
    if isinstance(expr, sp.exp | sp.gamma) or region.keeps_sign(expr):
        return True
    inner = expr.args[0] if isinstance(expr, sp.sin | sp.cos | sp.sinh) else expr
    moving = [x for x in inner.free_symbols if region.domain[x].kind != "integer"]
    if not tries or inner.has(*SWITCHES):
        return False
    return any(_is_nonzero(inner.diff(x), region, counters, tries - 1) for x in moving)


def _inductions(goal: Goal, node: sp.Expr) -> Iterator[tuple[sp.Symbol, Span, sp.Expr, sp.Expr]]:
    """Each n that the goal's ``node`` runs to, with goal = weight*node + rest."""
    if (parts := linear_in(goal.expr, [node])) is None:
        return
    region, weight, rest = goal.region, parts[0][node], parts[1]
    _, low, high = node.limits[-1]
    for n in sorted((high - low).free_symbols, key=str):
        span = region.domain[n]
        if span.kind != "integer" or n.is_even is not None or n.is_prime is not None:
            continue
        if (
            n.is_zero is False
            and not (n.is_positive and span.low.is_positive)
            or n.is_nonnegative
            and not span.low.is_nonnegative
        ):
            continue
        if any(n in s.parents for s in region.domain.values()) or any(
            f.has(n) for f in region.facts
        ):
            continue
        if is_regular(goal.expr, region, {n}) and _is_nonzero(weight, region, {n}):
            yield n, span, weight, rest


def _base_case(goal: Goal, n: sp.Symbol, span: Span) -> Proof | None:
    start = span.low if span.low_closed else sp.S.Zero
    if not (span.low_closed or span.low is -sp.oo and span.high is sp.oo):
        return None
    return goal.prove(goal.expr.subs(n, start), goal.region.at(n, start))


def by_induction(goal: Goal) -> Proof | None:
    """The closed form has the same step as the sum or product, and the same first value."""
    for node in _outer(goal.expr, (sp.Sum, sp.Product)):
        for n, span, weight, rest in _inductions(goal, node):
            k, low, high = node.limits[-1]
            growth = [end.diff(n) for end in (low, high)]
            if _body(node, sp.Dummy()).has_free(n) or not all(g.is_Integer for g in growth):
                continue
            if isinstance(node, sp.Product) and not span.low_closed:
                continue
            closed, body = -rest / weight, _body(node, k)
            gained = node.func(body, (k, high + 1, high + growth[1]))
            lost = node.func(body, (k, low, low + growth[0] - 1))
            if isinstance(node, sp.Sum):
                step = closed.subs(n, n + 1) - closed - gained + lost
            elif growth[0] == 0 or _is_nonzero(_body(node, low), goal.region, {n}):
                step = closed.subs(n, n + 1) * lost - closed * gained
            else:
                continue
            if (proof := goal.prove(step)) is not None:
                return by("induction", [proof, _base_case(goal, n, span)])
    return None


def by_certificate(goal: Goal) -> Proof | None:
    """Wilf and Zeilberger's method, for a hypergeometric term that depends on the length."""
    sums = _outer(goal.expr, sp.Sum)
    if len(sums) != 1 or len(sums[0].limits) > 1:
        return None
    region, k, (_, low, high) = goal.region, sp.Dummy("k", integer=True), sums[0].limits[0]
    for n, span, weight, rest in _inductions(goal, sums[0]):
        growth = high.diff(n)
        if low.has(n) or not (growth.is_Integer and growth > 0 and span.low_closed):
            continue
        if not region.has_signs(high - low, NONNEGATIVE):
            continue
        inside, term, closed = _counting(region, k, low, high), _body(sums[0], k), -rest / weight
        # The claim S(n + 1) = ratio*S(n) telescopes in k, but for the last few terms.
        ratio = region.normal(closed.subs(n, n + 1) / closed) if rest != 0 else sp.S.One
        change = inside.normal(term.subs(n, n + 1) / term) - ratio
        certificate = gosper_term(sp.factor(change) * term, k) if change != 0 else sp.S.Zero
        if certificate is None:
            continue
        primitive = sp.factor(certificate * change) * term
        if not all(is_regular(e, inside, {n, k}) for e in (primitive, ratio)):
            continue
        difference = term.subs(n, n + 1) - ratio * term
        last = sp.Add(*(term.subs(n, n + 1).subs(k, high + j) for j in range(1, growth + 1)))
        goals = [
            (
                primitive.subs(k, k + 1) - primitive - difference,
                _counting(region, k, low, high - 1),
            ),
            (
                primitive.subs(k, high) - primitive.subs(k, low) + difference.subs(k, high) + last,
                region,
            ),
        ]
        if proof := by("a Wilf-Zeilberger certificate", (goal.prove(*g) for g in goals)):
            return by(proof[0], [proof[1:], _base_case(goal, n, span)])
    return None
