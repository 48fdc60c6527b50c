"""Strategies that narrow a value down to a discrete set, and then tell which member it is."""

import math

import sympy as sp
from flint import acb
from sympy.core.function import AppliedUndef

from vbbsym._core.precision import working_precision
from vbbsym.checking.prove.genericity import BESSEL, is_rarely_zero
from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.polynomials import POLYNOMIALS
from vbbsym.checking.prove.region import Region, is_costly
from vbbsym.checking.prove.sign_sets import NONPOSITIVE
from vbbsym.checking.prove.smoothness import CUT_TO_THE_LEFT, MEROMORPHIC, is_analytic, is_connected
from vbbsym.checking.prove.structure import between, is_below, linear_in
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import is_nonzero
from vbbsym.checking.tree import nodes

_HIGHEST_ROOT = 12
_ALGEBRAIC = (sp.exp, sp.sin, sp.cos, sp.log, sp.gamma, sp.conjugate, sp.Abs, AppliedUndef)
_MOST_BITS = 1 << 16


def _is_rigid(expr: sp.Expr, region: Region) -> bool:
    """Whether it is analytic on a connected set, and its balls can be trusted."""
    symbols = expr.free_symbols
    if is_costly(expr) or expr.atoms(AppliedUndef):
        return False
    return is_connected(symbols, region) and is_analytic(expr, region, symbols)


def by_exponentiating(goal: Goal) -> Proof | None:
    """If exp(L) = 1, then L is a multiple of 2*pi*i: zero if L is real, or continuous and small."""
    logarithms = sorted(_outer_logarithms(goal.expr), key=sp.default_sort_key)
    if (parts := linear_in(goal.expr, logarithms)) is None:
        return None
    region, logarithms, weights = goal.region, list(parts[0]), list(parts[0].values())
    ratios = [region.normal(weight / weights[0]) for weight in weights]
    if not all(ratio.is_Rational for ratio in ratios):
        return None
    scale = math.lcm(*(ratio.q for ratio in ratios))
    rest = region.normal(parts[1] / weights[0])
    if not is_rarely_zero(weights[0], region):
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
    if any(c.free_symbols and not isinstance(c, _ALGEBRAIC) for c in goal.expr.atoms(sp.Function)):
        return None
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
    """An algebraic constant is a root of a polynomial, and nearer to zero than its other roots."""
    expr, y = goal.expr, sp.Dummy()
    if not expr.free_symbols and len(roots := expr.atoms(sp.CRootOf)) == 1:
        (root,) = roots
        above = sp.together(expr.xreplace({root: y})).as_numer_denom()[0]
        if above.is_polynomial(y) and sp.rem(above, root.poly.as_expr(y), y) == 0:
            return ["a polynomial that it satisfies"]
    if expr.free_symbols or is_costly(expr):
        return None
    tower = goal.region.tower(y - expr)
    multiple = tower.expression(tower.eliminated(tower.fraction(y - expr)[0]))
    if multiple == 0 or not (polynomial := sp.Poly(multiple, y)).domain.is_Numerical:
        return None
    sizes = [abs(c) for c in polynomial.coeffs()]
    if not all(size.is_Rational for size in sizes):
        return None
    bits = int(1 + max(sizes) / sizes[-1]).bit_length()  # by Cauchy's bound
    if bits > _MOST_BITS:
        return None
    with working_precision(2 * bits + 256):
        is_small = abs(acb(program(expr)({}))) * 2**bits < 1
    return ["a polynomial that it satisfies"] if is_small else None


def slit_radius(expr: sp.Expr, z: sp.Symbol) -> sp.Expr | None:
    """An r such that its values on (0, r) fix it in the whole plane, cuts included.

    That is so if it is meromorphic but for cuts along the axes, and its functions all take their
    values on any one cut from the same side.
    """
    radius = sp.oo
    for node in nodes(expr):
        if node.is_Atom or z not in node.free_symbols or node.is_Add or node.is_Mul:
            continue
        if (branched := _branched_arguments(node, z)) is None:
            return None
        for w in branched:
            c, power = (w - w.subs(z, 0)).as_coeff_exponent(z)
            is_ray = w.subs(z, 0) == 1 and c.is_Rational and power in (1, 2)
            if not (is_ray or w == c * z and c.is_positive and not c.has(z)):
                return None
            if is_ray and c < 0:
                radius = min(radius, 1 / max(abs(c), sp.S.One) if c < -1 or power == 2 else -1 / c)
    return radius


def _branched_arguments(node: sp.Expr, z: sp.Symbol) -> list[sp.Expr] | None:
    """The expressions whose negative values are its cuts."""
    if node.is_Pow:
        if not node.base.has(z):
            return [] if node.base.is_zero is False else None
        return None if node.exp.has(z) else [] if node.exp.is_integer else [node.base]
    if not node.is_Function:
        return None
    *fixed, w = node.args
    if isinstance(node, BESSEL) and not w.has(z) or isinstance(node, sp.beta):
        return []
    if any(part.has(z) for part in fixed):
        return None
    if isinstance(node, (*POLYNOMIALS, sp.polygamma)) and not fixed[0].is_integer:
        return None
    if isinstance(node, MEROMORPHIC) or isinstance(node, sp.zeta) and not fixed:
        return []
    if isinstance(node, sp.besselj | sp.besseli) and node.order.is_integer:
        return []
    if isinstance(node, (sp.log, *CUT_TO_THE_LEFT)):
        return [w]
    if isinstance(node, sp.asin | sp.acos | sp.atanh | sp.atan | sp.asinh):
        is_linear = (w / z).is_Rational
        return (
            [1 + w**2 * (1 if isinstance(node, sp.atan | sp.asinh) else -1)] if is_linear else None
        )
    if isinstance(node, sp.hyper) and len(node.ap) <= len(node.bq):
        return []
    is_complete = isinstance(node, sp.elliptic_k | sp.elliptic_e) and not fixed
    return [1 - w] if is_complete or isinstance(node, sp.hyper | sp.polylog) else None


def by_identity_theorem(goal: Goal) -> Proof | None:
    """What holds on a piece of the positive axis holds wherever it can be continued."""
    region, expr = goal.region, goal.expr
    for z in [z for z in region.domain if z in expr.free_symbols][::-1]:
        span = region.domain[z]
        if span.kind == "integer" or any(z in s.parents for s in region.domain.values()):
            continue
        if not any(z in call.free_symbols for call in expr.atoms(sp.Function)):
            continue
        if (radius := slit_radius(expr, z)) is None or any(f.has(z) for f in region.facts):
            continue
        is_inside = (
            span.kind == "real" and z.is_positive and not is_below(radius, span.high, region)
        )
        if not is_inside:
            x, narrow = between(region, sp.S.Zero, radius)
            return by("the identity theorem", [goal.prove(expr.subs(z, x), narrow)])
    return None
