"""Proofs of one claim, in stages of rising cost."""

from dataclasses import replace
from functools import cached_property, partial

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from vbbsym.checking.budget import attempt
from vbbsym.checking.claim import Claim, Order
from vbbsym.checking.domain import Domain, Span
from vbbsym.checking.prove import cases, evaluation
from vbbsym.checking.prove.asymptotics import Approach, Expander
from vbbsym.checking.prove.expansions import ONE
from vbbsym.checking.prove.goal import Goal, Proof
from vbbsym.checking.prove.inequalities import Inequalities
from vbbsym.checking.prove.listed import Unlisted, admitted, limit_variable
from vbbsym.checking.prove.polynomials import in_sympy
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.ruled import RuledRegion
from vbbsym.checking.prove.search import RATIONAL, described, prove_zero
from vbbsym.checking.prove.structure import outer

__all__ = ["RATIONAL", "Prover"]

_BRANCHLESS = (sp.exp, TrigonometricFunction, HyperbolicFunction, AppliedUndef)
_DEEPEST_CASE = 3
_HIGHEST_ORDER = 40


class Prover:
    """Proves one claim. A claim with a node that is not listed gets no proof."""

    def __init__(self, claim: Claim) -> None:
        self._claim = claim
        self._names, domain = _renamed(claim.domain | dict.fromkeys(claim.rounded, Span(sp.S.Zero)))
        self._region: Region = RuledRegion(domain)
        self.residual: sp.Expr | None = None  # a hint at where the claim may fail
        self.is_exhausted = False  # whether every strategy has had its turn

    @cached_property
    def _sides(self) -> tuple[sp.Expr, sp.Expr] | None:
        try:
            both = sp.Tuple(self._claim.lhs, self._claim.rhs)
            return tuple(admitted(side, self._names, self._region) for side in both)
        except Unlisted:
            return None

    @cached_property
    def _goal(self) -> Goal | None:
        if self._sides is None:
            return None
        return Goal(self._sides[0] - self._sides[1], self._region, 0, prove_zero, True)

    @property
    def is_formal(self) -> bool:
        """Whether the claim has no branches or special cases, so that few points can confirm it."""
        gap = self._claim.gap
        calls = gap.atoms(sp.Function, sp.Max, sp.Min, sp.Sum, sp.Product, sp.Integral)
        roots = [power for power in gap.atoms(sp.Pow) if not power.exp.is_Integer]
        plain = all(isinstance(call, _BRANCHLESS) for call in calls)
        return plain and all(root.base.is_Atom and root.base.is_positive for root in roots)

    def by_normal_form(self) -> Proof | None:
        """The quick stage."""
        if (goal := self._goal) is None:
            return None
        tower = self._region.tower(goal.expr)
        numerator = tower.fraction(goal.expr)[0]
        if numerator.is_zero():
            settled = (
                goal.expr == 0
                and self._claim.gap != 0
                and not self._claim.gap.has(*evaluation.BINDERS)
            )
            return self._if_convergent(
                ["signs settled on the domain"] if settled else described(tower)
            )
        if len(numerator) < 200:
            originals = {new: old for old, new in self._names.items()}
            self.residual = in_sympy(tower.expression(numerator).xreplace(originals))
        return None

    def by_strategies(self) -> Proof | None:
        """The thorough stage."""
        proof = None if self._goal is None else self._if_convergent(prove_zero(self._goal))
        self.is_exhausted = True
        return proof

    def by_relation(self) -> Proof | None:
        """For an inequality, or an equation to some order."""
        if (goal := self._goal) is None:
            return None
        if self._claim.order is not None:
            return self._to_order(goal, self._claim.order)
        relation, gap = self._claim.relation, goal.expr
        if relation == "!=" and self._region.is_nonzero(gap):
            return self._if_convergent(["signs settled on the domain"])
        search, options = Inequalities(prove_zero).search(relation != ">="), [gap]
        if relation == "!=":
            parts = (
                [gap]
                if self._region.is_real(gap)
                else map(self._region.real_part, (gap, gap / sp.I))
            )
            options = [way * part for part in parts for way in (1, -1)]
        proofs = (search(replace(goal, expr=option, prover=search)) for option in options)
        return self._if_convergent(next((proof for proof in proofs if proof is not None), None))

    def _to_order(self, goal: Goal, order: Order) -> Proof | None:
        """Each term of the expansion of gap/scale is bounded, from each side of the point."""
        region, x = self._region, self._names.get(order.variable, order.variable)
        if x not in region.domain:
            return None if goal.expr != 0 else []
        try:
            point = (
                order.point
                if order.point.is_infinite
                else admitted(order.point, self._names, region)
            )
            scale = admitted(order.scale, self._names, region)
        except Unlisted:
            return None
        if not _divides(scale.as_independent(x, as_Add=False)[0], goal.expr, region):
            return None
        ratio = goal.expr / scale
        span = region.domain[x]
        if any(x in other.parents for other in region.domain.values()):
            return None
        sides = [s for s, end in [(1, span.high), (-1, span.low)] if end != point]
        power = order.scale.as_coeff_exponent(order.variable)[1]
        least = min(int(abs(power)), _HIGHEST_ORDER) if power.is_Rational else 0
        for side in [1] if point.is_infinite or span.kind == "complex" else sides:
            if span.kind == "complex" and not point.is_infinite:
                y, near = x, region
            else:
                y, near = limit_variable(
                    span.kind == "integer" and point is sp.oo, point, side, region
                )
            expr = evaluation.evaluated(ratio.subs(x, y), goal, near, y)
            if not Approach(y, point, side, near).judged(partial(_is_bounded, expr), least):
                return None
        return self._if_convergent(["an expansion with its remainder"])

    def _if_convergent(self, proof: Proof | None) -> Proof | None:
        """The proof, if no sum or integral can diverge and leave the other side finite."""
        if proof is None or self._sides is None or self._goal is None:
            return None
        if not any(side.has(*evaluation.BINDERS) for side in self._sides):
            return proof
        left, right = (
            {self._region.rewrite(node): node for node in outer(side, evaluation.BINDERS)}
            for side in self._sides
        )
        shared = [side[form] for side in (left, right) for form in left.keys() & right.keys()]
        name = sp.Dummy()  # so that nothing cancels
        both = sp.Tuple(*self._sides).xreplace(dict.fromkeys(shared, name))
        whole = both[0] + sp.Dummy() * both[1]
        return (
            proof
            if _has_values(replace(self._goal, expr=whole, prover=_has_values)) is not None
            else None
        )


def _has_values(goal: Goal) -> Proof | None:
    if attempt(6.0, evaluation.all_have_values, goal.expr, replace(goal, prover=prove_zero)):
        return []
    splits = (cases.by_intervals, cases.by_signs, cases.by_first_value) * (
        goal.depth < _DEEPEST_CASE
    )
    return next((proof for split in splits if (proof := attempt(6.0, split, goal))), None)


def _divides(factor: sp.Expr, gap: sp.Expr, region: Region) -> bool:
    """Whether the gap vanishes wherever this factor of an O term does."""
    if region.is_nonzero(factor) or region.vanishes(gap):
        return True
    poles = [{f: k for f, k in region.factored(e)[1] if k < 0} for e in (gap / factor, gap)]
    return all(k >= poles[1].get(f, 0) or region.is_nonzero(f) for f, k in poles[0].items())


def _is_bounded(expr: sp.Expr, expander: Expander) -> bool:
    for scale in expander.lasting(expander.of(expr)):
        waves = [scale.symbolic, *(rate for _, rate in scale.rates())]
        is_wave = all(expander.region.is_real(sp.I * rate) for rate in waves)
        if not is_wave or scale.power != ONE.power or scale.logs > 0:
            return False
    return True


def _renamed(domain: Domain) -> tuple[dict[sp.Symbol, sp.Symbol], Domain]:
    """Symbols that carry what their ranges imply, and no assumption that a proof could outgrow."""
    names: dict[sp.Symbol, sp.Symbol] = {}
    result: Domain = {}
    for symbol, span in domain.items():
        span, facts = span.substituted(names), {}
        if span.kind != "complex":
            above = span.low.is_positive or (span.low.is_nonnegative and not span.low_closed)
            below = span.high.is_negative or (span.high.is_nonpositive and not span.high_closed)
            facts = {
                span.kind: True,
                "positive": above or symbol.is_positive,
                "negative": (below or symbol.is_negative) and not span.low.is_nonnegative,
                "nonnegative": span.low.is_nonnegative or symbol.is_nonnegative,
                "even": symbol.is_even,
                "odd": symbol.is_odd,
                "nonzero": symbol.is_nonzero and span.kind == "integer",
            }
        known = {fact: True for fact, holds in facts.items() if holds}
        # A real variable must be free to pass through every point of its range.
        holed = (
            span.kind == "real" and symbol.is_nonzero and not {"positive", "negative"} & set(known)
        )
        name = sp.Dummy(symbol.name, **known)
        if type(symbol) in (sp.Symbol, sp.Dummy) and symbol.is_commutative:
            if name.assumptions0 != symbol.assumptions0:
                names[symbol] = name
            result[names.get(symbol, symbol)] = replace(span, skips_zero=bool(holed))
    return names, result
