"""The search for a proof of an equation: the normal form, then strategies that simplify it."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from vbbsym.checking.budget import attempt
from vbbsym.checking.prove import (
    bilateral,
    calculus,
    cases,
    continuation,
    equations,
    evaluation,
    hypergeometric,
    recurrences,
    summation,
    sums,
)
from vbbsym.checking.prove.genericity import NOT_ANALYTIC, is_rarely_zero
from vbbsym.checking.prove.goal import Goal, Proof, Search
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.structure import outer
from vbbsym.checking.prove.tower import Log, Polynomial, Tower
from vbbsym.checking.refute.landmarks import JUMPS, SWITCHES

RATIONAL = "rational normal form"
_DEEPEST = 7
_SECONDS = 6.0  # for one strategy on the claim itself; subgoals get less

# These hold at every point, so they may be used where a function jumps.
_EXACT = (sums.term_by_term, calculus.under_the_integral)
# These are identities of continuous functions, whatever denominators the normal form brought in.
_FORMAL = (hypergeometric.by_gamma_rules, hypergeometric.by_contiguity)
# These work on what the normal form leaves of a goal.
_ON_RESIDUAL = (
    continuation.by_exponentiating,
    continuation.by_norm,
    hypergeometric.by_transformation,
    calculus.by_derivative,
    continuation.by_minimal_polynomial,
)
# These work on its special functions, as they were written.
_ON_SERIES = (
    summation.by_summation,
    equations.by_equation,
    summation.by_unrolling,
    hypergeometric.by_definitions,
    summation.by_verified_table,
)
# These work on its sums, integrals and derivatives, as they were written.
_ON_BINDERS = (
    bilateral.by_centring,
    recurrences.by_induction,
    recurrences.by_repeated_derivative,
    evaluation.by_evaluation,
    evaluation.by_closed_sums,
    recurrences.by_certificate,
    equations.by_generating_function,
)
_BY_CASES = (
    cases.by_enumeration,
    cases.by_intervals,
    cases.by_signs,
    cases.by_residues,
    cases.by_polar_form,
    cases.by_parts,
    cases.by_unit_cells,
    cases.by_relaxing,
    cases.by_first_value,
)


def described(tower: Tower) -> Proof:
    """What the normal form made use of."""
    kinds, calls = tower.kinds, [k for k in tower.kernels if not k.is_Atom]
    steps = {
        "rewriting in exponentials": kinds - {"radical"},
        "radicals with their signs settled": "radical" in kinds,
        "laws of logarithms": any(isinstance(call, Log) for call in calls),
        "gamma rules": any(isinstance(call, sp.gamma) for call in calls),
    }
    return [step for step, used in steps.items() if used] or [RATIONAL]


def prove_zero(goal: Goal) -> Proof | None:
    """A proof that the goal's expression is zero."""
    expr, region = goal.expr, goal.region
    if expr == 0:
        return []
    if expr.has(sp.nan, sp.zoo, sp.AccumBounds) and not expr.has(sp.Piecewise):
        return None
    if goal.depth and not region.looks_zero(expr):
        return None
    seconds = _SECONDS / (1 + goal.depth / 4)
    if (proof := attempt(seconds, recurrences.by_jacobi_form, goal)) is not None:
        return proof
    tower = attempt(seconds, _filled, expr, region)
    if tower is not None and tower.fraction(expr)[0].is_zero():
        return described(tower)
    if goal.depth >= _DEEPEST:
        return None
    plan = tower and attempt(seconds, _plan, goal, tower)
    for strategy, subgoal in dict.fromkeys(plan or [(strategy, goal) for strategy in _BY_CASES]):
        if (proof := attempt(seconds, strategy, subgoal)) is not None:
            return proof
    return None


def _filled(expr: sp.Expr, region: Region) -> Tower:
    tower = region.tower(expr)
    tower.fraction(expr)
    return tower


def _plan(goal: Goal, tower: Tower) -> Sequence[tuple[Search, Goal]]:
    """The strategies that are sound for this goal, each with the form of it to work on."""
    expr, region = goal.expr, goal.region
    by_cases = [(strategy, goal) for strategy in _BY_CASES]
    exact = [(strategy, goal) for strategy in _EXACT]
    if any(_jumps(kernel, region) for kernel in tower.kernels):
        return exact + by_cases
    above, below = tower.fraction(expr)
    residual = replace(goal, expr=_vanishing_part(above, tower, region), is_claim=False)
    is_safe = _is_harmless(below, tower, goal)
    later = [(strategy, residual) for strategy in _FORMAL] if is_safe else [(_formally, residual)]
    if any(kernel.has(*evaluation.BINDERS, sp.Derivative) for kernel in tower.kernels):
        has_moving_end = any(
            sp.Tuple(*s.limits[-1][1:]).free_symbols for s in outer(expr, sp.Integral)
        )
        if has_moving_end and is_safe:
            later.append((calculus.by_derivative, residual))
        later += exact + [(strategy, goal) for strategy in _ON_BINDERS]
        if is_safe and residual.expr.has(sp.Sum, sp.Product):
            later += [(sums.term_by_term, residual), (recurrences.by_induction, residual)]
    last = [(continuation.by_identity_theorem, goal)]
    if any(region.domain[z].kind == "complex" for z in expr.free_symbols & set(region.domain)):
        later, last = later + last, []
    later += [(strategy, residual if is_safe else goal) for strategy in _ON_RESIDUAL]
    later += [(strategy, goal) for strategy in _ON_SERIES]
    # Cases come first only where a function is known to change its form.
    has_switch = any(s.free_symbols <= set(region.domain) for s in expr.atoms(*SWITCHES))
    return by_cases + later + last if has_switch else later + last + by_cases


def _formally(goal: Goal) -> Proof | None:
    """By identities alone, with no step that depends on the value of a variable."""
    if goal.region.vanishes(goal.expr):
        return []
    if goal.depth < _DEEPEST:
        goal = replace(goal, expr=goal.region.normal(goal.expr), prover=_formally)
        return next((proof for strategy in _FORMAL if (proof := strategy(goal))), None)
    return None


def _jumps(kernel: sp.Expr, region: Region) -> bool:
    """Whether it may jump as a continuous variable moves, so that no point can be stepped round."""
    smoothed = {limit[0] for node in kernel.atoms(sp.Integral) for limit in node.limits}
    for node in kernel.atoms(*JUMPS, sp.acot, sp.acoth):
        switches = [branch.cond for branch in node.args] if node.is_Piecewise else node.args
        symbols = sp.Tuple(*switches).free_symbols
        if not symbols & smoothed and any(not x.is_integer for x in symbols & set(region.domain)):
            return True
    return False


def _vanishing_part(numerator: Polynomial, tower: Tower, region: Region) -> sp.Expr:
    """The factors of the numerator that seem to vanish."""
    factors = [tower.expression(factor) for factor, _ in numerator.factor()[1]]
    vanishing = [f for f in factors if region.looks_zero(f)] if len(factors) > 1 else factors
    return sp.Mul(*(vanishing or factors))


def _is_harmless(denominator: Polynomial, tower: Tower, goal: Goal) -> bool:
    """Whether a zero numerator settles the goal, though rewriting may have divided by zero."""
    region = goal.region
    doubtful = [
        factor
        for factor in (tower.expression(f) for f, _ in denominator.factor()[1])
        if factor.free_symbols
        and not _is_meromorphic(factor)
        and not is_rarely_zero(factor, region)
    ]
    if doubtful:  # it may be the goal's own, which is then undefined where it vanishes
        powers = [
            p
            for p in goal.expr.atoms(sp.Pow)
            if p.exp.is_negative and p.free_symbols <= set(region.domain)
        ]
        bases = [
            p.base for p in powers if not goal.expr.has(sp.Piecewise) and _is_elementary(p.base)
        ]
        own = [f for base in bases for f, k in region.factored(base)[1] if k > 0]
        doubtful = [f for f in doubtful if not any(region.normal(f / g).is_Rational for g in own)]
    return not doubtful


def _is_elementary(expr: sp.Expr) -> bool:
    calls = expr.atoms(sp.Function, sp.Sum, sp.Product, sp.Integral)
    return all(isinstance(call, sp.exp | sp.log | sp.sin | sp.cos | sp.Abs) for call in calls)


def _is_meromorphic(factor: sp.Expr) -> bool:
    """Whether it is a polynomial in independent generators that no integer can make zero."""
    is_plain = all(isinstance(c, sp.exp | sp.sin | sp.cos) for c in factor.atoms(sp.Function))
    has_root = any(not p.exp.is_Integer and p.base.free_symbols for p in factor.atoms(sp.Pow))
    has_binder = factor.has(*NOT_ANALYTIC, *evaluation.BINDERS)
    return is_plain and not (
        has_root or has_binder or any(x.is_integer for x in factor.free_symbols)
    )
