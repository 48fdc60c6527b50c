"""The search for a proof: the normal form first, then strategies that lead to simpler goals."""

from dataclasses import replace
from functools import cached_property

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from vbbsym.checking.budget import attempt
from vbbsym.checking.claim import Claim, ClosedForms
from vbbsym.checking.domain import Domain, Span
from vbbsym.checking.prove import calculus, cases, continuation, hypergeometric, sums
from vbbsym.checking.prove.goal import Goal, Proof
from vbbsym.checking.prove.ruled import RuledRegion
from vbbsym.checking.prove.tower import Log, Tower

RATIONAL = "rational normal form"
_BRANCHLESS = (sp.exp, TrigonometricFunction, HyperbolicFunction, AppliedUndef)
_DEEPEST = 6
_SECONDS = 4.0  # for one strategy on the claim itself; subgoals get less

# These work on what the normal form leaves of a goal.
_ON_RESIDUAL = (
    hypergeometric.by_gamma_rules,
    continuation.by_exponentiating,
    continuation.by_norm,
    hypergeometric.by_contiguity,
    hypergeometric.by_transformation,
    sums.term_by_term,
    sums.by_induction,
    sums.by_certificate,
    calculus.under_the_integral,
    calculus.by_derivative,
    continuation.by_minimal_polynomial,
)
# These work on the goal as it stands.
_ON_GOAL = (
    cases.by_enumeration,
    cases.by_intervals,
    cases.by_signs,
    cases.by_residues,
    cases.by_parts,
    cases.by_unit_cells,
    cases.by_relaxing,
)


class Prover:
    """Proves one claim, in stages of rising cost."""

    def __init__(self, claim: Claim) -> None:
        self._names, domain = _renamed(claim.domain | dict.fromkeys(claim.rounded, Span(sp.S.Zero)))
        self._originals = {new: old for old, new in self._names.items()}
        self._goal = Goal(claim.gap.xreplace(self._names), RuledRegion(domain), 0, _prove, True)
        self.residual: sp.Expr | None = None  # zero exactly where the claim holds
        self._gap = claim.gap
        self.is_exhausted = False  # whether every strategy has had its turn

    @property
    def is_formal(self) -> bool:
        """Whether the claim has no branches or special cases, so that few points can confirm it."""
        calls = self._gap.atoms(sp.Function, sp.Max, sp.Min, sp.Sum, sp.Product, sp.Integral)
        roots = [power for power in self._gap.atoms(sp.Pow) if not power.exp.is_Integer]
        plain = all(isinstance(call, _BRANCHLESS) for call in calls)
        return plain and all(root.base.is_Atom and root.base.is_positive for root in roots)

    def by_normal_form(self) -> Proof | None:
        """The quick stage."""
        expr = self._goal.expr
        tower = self._goal.region.tower(expr)
        numerator = tower.fraction(expr)[0]
        if numerator.is_zero():
            settled = expr == 0 and self._gap != 0
            return ["signs settled on the domain"] if settled else _described(tower)
        if len(numerator) < 200:
            self.residual = tower.expression(numerator).xreplace(self._originals)
        return None

    def by_strategies(self) -> Proof | None:
        """The thorough stage."""
        proof = _prove(self._goal)
        self.is_exhausted = True
        return proof

    def by_sympy(self) -> Proof | None:
        """With SymPy's closed forms, which are to be trusted only as far as numbers agree."""
        forms = self._closed_forms
        proof = self._goal.prove(forms.expr) if forms.methods else None
        return None if proof is None else forms.methods + proof

    def closed_forms(self) -> ClosedForms:
        """The difference of the sides with those forms, in the claim's own symbols."""
        return self._closed_forms.renamed(self._originals)

    @cached_property
    def _closed_forms(self) -> ClosedForms:
        return calculus.closed_forms(self._goal.expr)


def _renamed(domain: Domain) -> tuple[dict[sp.Symbol, sp.Symbol], Domain]:
    """Symbols that carry what their ranges imply, so that SymPy can use it."""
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
        if holed or any(not getattr(symbol, f"is_{fact}") for fact in known):
            names[symbol] = sp.Dummy(symbol.name, **known)
        result[names.get(symbol, symbol)] = replace(span, skips_zero=bool(holed))
    return names, result


def _described(tower: Tower) -> Proof:
    kinds, calls = tower.kinds, [k for k in tower.kernels if not k.is_Atom]
    steps = {
        "rewriting in exponentials": kinds - {"radical"},
        "radicals with their signs settled": "radical" in kinds,
        "laws of logarithms": any(isinstance(call, Log) for call in calls),
        "gamma rules": any(isinstance(call, sp.gamma) for call in calls),
    }
    return [step for step, used in steps.items() if used] or [RATIONAL]


def _prove(goal: Goal) -> Proof | None:
    expr, region = goal.expr, goal.region
    if expr == 0:
        return []
    if expr.has(sp.nan, sp.zoo, sp.AccumBounds) and not expr.has(sp.Piecewise):
        return [] if goal.is_claim and goal.depth else None
    if goal.depth and not region.looks_zero(expr):
        return None
    seconds = _SECONDS / (1 + goal.depth / 2)
    reduced = attempt(seconds, _reduced, goal)
    if reduced is not None and reduced[1] is None:
        return _described(reduced[0])
    if goal.depth >= _DEEPEST:
        return None
    attempts = [(strategy, goal) for strategy in _ON_GOAL]
    if reduced is not None:
        residual = Goal(reduced[1], region, goal.depth, _prove)
        later = [(strategy, residual) for strategy in _ON_RESIDUAL]
        # Cases come first only where a function is known to change its form.
        attempts = attempts + later if expr.has(*cases.SWITCHES) else later + attempts
    for strategy, subgoal in attempts:
        if (proof := attempt(seconds, strategy, subgoal)) is not None:
            return proof
    return None


def _reduced(goal: Goal) -> tuple[Tower, sp.Expr | None]:
    """The factor of the numerator that seems to vanish; None if the numerator is zero."""
    tower = goal.region.tower(goal.expr)
    numerator = tower.fraction(goal.expr)[0]
    if numerator.is_zero():
        return tower, None
    factors = [tower.expression(factor) for factor, _ in numerator.factor()[1]]
    vanishing = [f for f in factors if goal.region.looks_zero(f)] if len(factors) > 1 else factors
    return tower, sp.Mul(*(vanishing or factors))
