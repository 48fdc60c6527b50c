"""Strategies that narrow a value down to a discrete set, and then tell which member it is."""

import math

import sympy as sp
from flint import acb

from vbbsym._core.precision import working_precision
from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NONPOSITIVE
from vbbsym.checking.prove.smoothness import is_analytic, is_connected
from vbbsym.checking.prove.sums import linear_in
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import is_nonzero

_HIGHEST_ROOT = 12
_FINE_BITS = 1 << 14


def _is_rigid(expr: sp.Expr, region: Region) -> bool:
    """Whether it is analytic on a connected set, and its balls can be trusted."""
    symbols = expr.free_symbols
    if not program(expr).rigorous or expr.atoms(sp.core.function.AppliedUndef):
        return False
    return is_connected(symbols, region) and is_analytic(expr, region, symbols)


def by_exponentiating(goal: Goal) -> Proof | None:
    """If exp(L) = 1, then L is a multiple of 2*pi*i: zero if L is real, or continuous and small."""
    logarithms = sorted(_outer_logarithms(goal.expr), key=sp.default_sort_key)
    if (parts := linear_in(goal.expr, logarithms)) is None:
        return None
    region, weights = goal.region, list(parts[0].values())
    ratios = [region.normal(weight / weights[0]) for weight in weights]
    if not all(ratio.is_Rational for ratio in ratios):
        return None
    scale = math.lcm(*(ratio.q for ratio in ratios))
    rest = region.normal(parts[1] / weights[0])
    if not (weights[0].is_number or region.is_generic(weights[0]) or region.keeps_sign(weights[0])):
        return None
    total = scale * (rest + sp.Add(*map(sp.Mul, ratios, logarithms)))
    samples = region.sampled(total, 1)
    is_small = bool(samples) and abs(acb(samples[0])) < 6
    if not (region.is_real(total) or (is_small and _is_rigid(total, region))):
        return None
    powers = [log.args[0] ** (scale * ratio) for log, ratio in zip(logarithms, ratios, strict=True)]
    return by("exponentiating", [goal.prove(sp.Mul(*powers) * sp.exp(scale * rest) - 1)])


def _outer_logarithms(expr: sp.Expr) -> set[sp.Expr]:
    factors = (f for term in sp.Add.make_args(expr) for f in sp.Mul.make_args(term))
    return {factor for factor in factors if isinstance(factor, sp.log)}


def by_norm(goal: Goal) -> Proof | None:
    """The product of all conjugates over a radical vanishes, and the other conjugates do not."""
    region = goal.region
    tower = region.tower(goal.expr)
    split = tower.over_top_radical(tower.fraction(goal.expr)[0])
    if split is None or len(split[0]) > _HIGHEST_ROOT:
        return None
    parts, norm = split
    q = len(parts)
    # a + b = 0 follows from a**2 = b**2 wherever the signs of a and b are opposite.
    if not (q == 2 and region.is_real(parts[0]) and region.has_signs(sp.Mul(*parts), NONPOSITIVE)):
        turn = sp.exp(2 * sp.pi * sp.I / q)
        others = [sum(part * turn ** (j * k) for k, part in enumerate(parts)) for j in range(1, q)]
        if not all(any(map(is_nonzero, region.sampled(other))) for other in others):
            return None
        if not _is_rigid(sp.Add(*parts, evaluate=False), region):
            return None
    return by("eliminating radicals", [goal.prove(norm)])


def by_minimal_polynomial(goal: Goal) -> Proof | None:
    """An algebraic constant is zero if its minimal polynomial is x."""
    expr, x = goal.expr, sp.Dummy()
    if expr.free_symbols or expr.has(sp.Sum, sp.Product, sp.Integral):
        return None
    if sp.minimal_polynomial(expr, x) != x:
        return None
    # SymPy chooses among the factors by their values, at a precision that a tiny number can fool.
    with working_precision(_FINE_BITS if program(expr).rigorous else 256):
        return None if is_nonzero(program(expr)({})) else ["minimal polynomial"]
