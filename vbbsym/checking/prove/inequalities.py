"""Proofs that an expression is above zero, or not below it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy as sp
from flint import acb, arb, fmpq
from sympy.core.function import AppliedUndef

from vbbsym._core.precision import working_precision
from vbbsym.checking.budget import attempt
from vbbsym.checking.domain import Span
from vbbsym.checking.prove import cases, evaluation, recurrences
from vbbsym.checking.prove.asymptotics import Approach
from vbbsym.checking.prove.genericity import is_regular
from vbbsym.checking.prove.goal import Goal, Proof, Search, by
from vbbsym.checking.prove.region import Region, is_costly
from vbbsym.checking.prove.sign_sets import NONNEGATIVE, POSITIVE
from vbbsym.checking.prove.smoothness import can_move, is_analytic
from vbbsym.checking.prove.structure import NOT_FINITE, is_below, outer, settled
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import NoValue, is_nonzero

_DEEPEST = 14
_SECONDS = 5.0
_MOST_CELLS = 3000


class Inequalities:
    """The search for such proofs. It leaves equations to ``equal``."""

    def __init__(self, equal: Search) -> None:
        self._equal = equal

    def search(self, is_strict: bool) -> Search:
        """Of proofs that a goal's expression is positive, or else not negative."""
        return partial(self._prove, is_strict=is_strict)

    def _above(
        self, goal: Goal, expr: sp.Expr, is_strict: bool, region: Region | None = None
    ) -> Proof | None:
        return replace(goal, prover=self.search(is_strict)).prove(expr, region)

    def _prove(self, goal: Goal, is_strict: bool) -> Proof | None:
        region = goal.region
        if goal.expr.has(sp.nan, sp.zoo, sp.AccumBounds) and not goal.expr.has(sp.Piecewise):
            return None
        goal = replace(goal, expr=settled(goal.expr, region))
        if attempt(_SECONDS, region.has_signs, goal.expr, POSITIVE if is_strict else NONNEGATIVE):
            return ["signs settled on the domain"]
        if goal.depth > _DEEPEST or _seen_sign(goal.expr, region) < 0:
            return None
        if (
            not is_strict
            and goal.depth < 3
            and not goal.expr.is_rational_function()
            and region.looks_zero(goal.expr)
        ) and (
            proof := attempt(1.0, self._equal, replace(goal, prover=self._equal, depth=3))
        ) is not None:
            return proof
        strategies = [
            self._by_values,
            self._by_powers,
            self._by_factors,
            self._by_squares,
            self._by_discriminant,
        ]
        strategies += [self._by_monotony, self._by_order, self._by_cells]
        strategies.insert(0 if goal.expr.has(sp.Sum) else -3, self._by_induction)
        bound = [partial(strategy, is_strict=is_strict) for strategy in strategies]
        splits = [cases.by_enumeration, cases.by_intervals, cases.by_signs, cases.by_parts]
        is_split = goal.expr.has(*cases.SWITCHES, sp.re, sp.im) and not goal.expr.has(
            sp.Sum, sp.Integral
        )
        rest = [cases.by_unit_cells, cases.by_residues, cases.by_relaxing]
        for strategy in (splits + bound if is_split else bound + splits) + rest:
            if (proof := attempt(_SECONDS / (1 + goal.depth / 4), strategy, goal)) is not None:
                return proof
        return None

    def _by_values(self, goal: Goal, is_strict: bool) -> Proof | None:
        """Values may fail at isolated parameters, which only a weak inequality survives."""
        if not outer(goal.expr, evaluation.BINDERS) or goal.expr.has(*cases.JUMPS):
            return None
        expr = evaluation.evaluated(goal.expr, replace(goal, prover=self._equal), goal.region, None)
        moving = {x for x in expr.free_symbols if goal.region.domain[x].kind != "integer"}
        if expr == goal.expr or (is_strict and not is_analytic(expr, goal.region, moving)):
            return None
        return by("evaluating", [goal.prove(expr)])

    def _by_factors(self, goal: Goal, is_strict: bool) -> Proof | None:
        region, expr = goal.region, goal.expr
        constant, factors = region.factored(expr)
        if [k for _, k in factors] == [1] and _same_size(factors[0][0], expr):
            return None
        if is_strict and region.has_vanishing_power(expr):
            return None
        explicit = {
            f
            for p in expr.atoms(sp.Pow)
            if p.exp.is_negative and p.base.is_rational_function()
            for f, _ in region.factored(p.base)[1]
        }
        sign, proofs = sp.sign(constant), []
        for factor, k in factors:
            needs_strict = factor not in explicit if k < 0 else is_strict
            if (
                k % 2 == 0
                and region.is_real(factor)
                and (not needs_strict or region.is_nonzero(factor))
            ):
                continue
            way = -1 if _seen_sign(factor, region) < 0 else 1
            sign *= way ** abs(k)
            proofs.append(partial(self._above, goal, way * factor, needs_strict))
        return by("factor by factor", (prove() for prove in proofs)) if sign > 0 else None

    def _by_squares(self, goal: Goal, is_strict: bool) -> Proof | None:
        """a + b has the sign of the larger term, and a square root b is gone from a**2 - b**2."""
        region = goal.region
        if is_strict and region.has_vanishing_power(goal.expr):
            return None
        tower = region.tower(goal.expr)
        above, below = tower.fraction(goal.expr)
        split = tower.over_top_radical(above) if below.is_one() else None
        if split is None or len(split[0]) != 2 or not all(map(region.is_real, split[0])):
            return None
        (a, b), norm = split
        for larger, way in [(a, 1), (b, -1)]:
            if _seen_sign(way * norm, region) >= 0 and _seen_sign(larger, region) >= 0:
                goals = [(larger, False), (way * norm, is_strict)]
                return by("squaring", (self._above(goal, *g) for g in goals))
        if _seen_sign(a, region) >= 0 and _seen_sign(b, region) >= 0:
            return by(
                "term by term", [self._above(goal, a, is_strict), self._above(goal, b, False)]
            )
        # Where b is not negative, it is enough that b >= |a| wherever a is negative.
        if region.has_signs(b, NONNEGATIVE) and not is_strict and a not in region.facts:
            return by(
                "squaring", [self._above(goal, -norm, False, region.with_fact(a, frozenset([-1])))]
            )
        return None

    def _by_discriminant(self, goal: Goal, is_strict: bool) -> Proof | None:
        region, expr = goal.region, goal.expr
        for x in [x for x in region.domain if expr.has(x) and region.is_real(x)][::-1]:
            if expr.is_polynomial(x) and sp.degree(expr, x) == 2:
                a, b, c = sp.Poly(expr, x).all_coeffs()
                goals = [(a, is_strict), (sp.expand(4 * a * c - b**2), is_strict), (c, False)]
                goals = goals[: 2 if is_strict or region.is_positive(a) else 3]
                if (region.is_real(b) and all(_seen_sign(g, region) >= 0 for g, _ in goals)) and (
                    proof := by("a discriminant", (self._above(goal, *g) for g in goals))
                ):
                    return proof
        return None

    def _by_order(self, goal: Goal, is_strict: bool) -> Proof | None:
        """Cuts the range of one variable at the value of an earlier one."""
        region, expr = goal.region, goal.expr
        variables = [x for x in region.domain if expr.has(x) and region.domain[x].kind == "real"]
        for j, y in enumerate(variables):
            span = region.domain[y]
            for x in variables[:j]:
                margins = [end for end in (x - span.low, span.high - x) if end is not sp.oo]
                if x not in span.parents and all(region.has_signs(m, NONNEGATIVE) for m in margins):
                    halves = (
                        replace(span, low=x, low_closed=True),
                        replace(span, high=x, high_closed=True),
                    )
                    if expr.is_rational_function() or can_move(y, region):
                        return by(
                            "each order",
                            (
                                goal.prove(expr, region.with_span(y, h), goal.is_claim)
                                for h in halves
                            ),
                        )
        return None

    def _by_powers(self, goal: Goal, is_strict: bool) -> Proof | None:
        """Takes the roots of positive variables as the variables."""
        region, expr = goal.region, goal.expr
        order = max((p.exp.q for p in expr.atoms(sp.Pow) if p.exp.is_Rational), default=1)
        if order == 1 or region.facts or any(s != Span(sp.S.Zero) for s in region.domain.values()):
            return None
        power = region.normal(expr.xreplace({x: x**order for x in region.domain}))
        return goal.prove(power) if power.is_rational_function() else None

    def _by_induction(self, goal: Goal, is_strict: bool) -> Proof | None:
        """From f(n + 1) >= r*f(n), for a positive r."""
        expr = goal.expr
        for n in recurrences.counters(expr, goal.region) if goal.depth < 4 else ():
            if not goal.region.domain[n].low_closed or expr.is_rational_function(n):
                continue
            for skipped in range(3):
                region = recurrences.onward(goal.region, n, skipped)
                if not is_regular(expr, region) or expr.has(*cases.JUMPS):
                    continue
                terms = [t for t in sp.Add.make_args(expr) if not t.is_polynomial(n)]
                for r in dict.fromkeys(
                    [
                        *(
                            region.normal(t.subs(n, n + 1) / t)
                            for t in terms
                            if not expr.has(sp.Sum)
                        ),
                        sp.S.One,
                    ]
                ):
                    moving = {x for x in expr.free_symbols if not x.is_integer}
                    if not region.has_signs(
                        r, POSITIVE if is_strict else NONNEGATIVE
                    ) or not is_regular(r, region):
                        continue
                    if is_strict and not is_analytic(r, region, moving):
                        continue
                    step = region.normal(expr.subs(n, n + 1) - r * expr)
                    proof = (
                        self._above(goal, step, False, region) if is_regular(step, region) else None
                    )
                    if proof is not None:
                        return by(
                            "induction",
                            [proof, by("induction", recurrences.first_cases(goal, n, skipped + 1))],
                        )
        return None

    def _by_monotony(self, goal: Goal, is_strict: bool) -> Proof | None:
        """It grows away from a point where it is not negative; or it is concave between two."""
        region, expr = goal.region, goal.expr
        for x in [x for x in region.domain if expr.has(x) and can_move(x, region)][::-1]:
            span = region.domain[x]
            if (
                expr.is_rational_function(x)
                or span.closed_ends
                or not is_analytic(expr, region, {x})
            ):
                continue
            if not evaluation.all_have_values(expr, replace(goal, prover=self._equal)):
                continue
            slope, ends = expr.diff(x), [(span.low, 1), (span.high, -1)]
            for end, side in ends:
                if (
                    _seen_sign(side * slope, region) >= 0
                    and (value := Approach(x, end, side, region).limit(expr)) is not None
                ) and (proof := self._from_end(goal, x, value, side * slope, is_strict)):
                    return proof
            for place in _turning_points(slope, x, region):
                halves = Span(span.low, place), Span(place, span.high)
                parts = [partial(cases.at_point, goal, x, place)]
                parts += [partial(goal.prove, expr, region.with_span(x, half)) for half in halves]
                return by("interval by interval", (part() for part in parts))
            limits = [Approach(x, end, side, region).limit(expr) for end, side in ends]
            if None not in limits and _seen_sign(-slope.diff(x), region) >= 0:
                goals = [(-slope.diff(x), is_strict), *((value, False) for value in limits)]
                if proof := by("concavity", (self._above(goal, *g) for g in goals)):
                    return proof
        return None

    def _from_end(
        self, goal: Goal, x: sp.Symbol, value: sp.Expr, slope: sp.Expr, is_strict: bool
    ) -> Proof | None:
        region = goal.region
        if (
            value.has(*NOT_FINITE)
            or (start := self._above(goal, region.normal(value), False)) is None
        ):
            return None
        # An analytic slope that is not always zero gives strict growth.
        is_seen = not slope.atoms(AppliedUndef) and any(map(is_nonzero, region.sampled(slope)))
        is_enough = (
            not is_strict
            or region.is_positive(value)
            or (slope.free_symbols == {x} and is_seen and not region.domain[x].parents)
        )
        return by("monotony", [start, self._above(goal, slope, not is_enough)])

    def _by_cells(self, goal: Goal, is_strict: bool) -> Proof | None:
        """Ball arithmetic on ever smaller parts of a bounded range."""
        region, expr = goal.region, goal.expr
        if len(expr.free_symbols) != 1 or is_costly(expr):
            return None
        (x,) = expr.free_symbols
        span = region.domain[x]
        ends = span.low, span.high
        if (
            span.kind != "real"
            or not all(e.is_number and e.is_finite for e in ends)
            or not region.is_real(expr)
        ):
            return None
        if not is_analytic(expr, region, {x}):
            return None
        with working_precision(64):
            low, high = (acb(program(end)({})).real for end in ends)
            cells = [(low.lower(), high.upper())]
            for _ in range(_MOST_CELLS):
                if not cells:
                    return ["ball arithmetic on cells"]
                a, b = cells.pop()
                if not _is_positive_on(expr, x, a.union(b)):
                    if not b - a > arb(fmpq(1, 10**9)):
                        return None
                    cells += [(a, middle := ((a + b) / 2).mid()), (middle, b)]
        return None


def _is_positive_on(expr: sp.Expr, x: sp.Symbol, ball: arb) -> bool:
    try:
        return bool(acb(program(expr)({x: acb(ball)})).real > 0)
    except NoValue:
        return False


def _same_size(a: sp.Expr, b: sp.Expr) -> bool:
    """Whether the normal form only repeats the expression, up to a number."""
    return sp.expand(b).as_content_primitive()[1] in (sp.expand(a), sp.expand(-a))


def _seen_sign(expr: sp.Expr, region: Region) -> int:
    """-1 if a sample is negative, and otherwise 0."""
    return -any(acb(value).real < 0 for value in region.sampled(expr))


def _turning_points(slope: sp.Expr, x: sp.Symbol, region: Region) -> Iterator[sp.Expr]:
    span, earlier = region.domain[x], list(region.domain)[: list(region.domain).index(x)]
    for place in [sp.S.Zero, sp.S.One, -sp.S.One, sp.E, *(y for y in earlier if slope.has(y))]:
        if is_below(span.low, place, region) and is_below(place, span.high, region):
            value = slope.subs(x, place)
            if not value.has(*NOT_FINITE) and region.vanishes(value):
                yield place
