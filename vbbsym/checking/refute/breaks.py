"""The single places at which a claim may fail although it holds on both sides of them."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp
from flint import acb, arb, fmpq

from vbbsym.checking.budget import attempt
from vbbsym.checking.refute.landmarks import JUMPS, SWITCHES, Bound, Landmarks, criticals, stepped
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import NoValue, Values, midpoint
from vbbsym.checking.tree import nodes

_ANGLES = (sp.acot, sp.acoth, sp.atan2)
_BESSEL = (sp.besselj, sp.besseli, sp.bessely, sp.besselk)
_CUT_ON_REAL_AXIS = (
    *(sp.asin, sp.acos, sp.acosh, sp.atanh, sp.Ei, sp.Ci, sp.Chi, sp.li, sp.expint, sp.loggamma),
    *(sp.uppergamma, sp.lowergamma, sp.polylog, sp.hyper, sp.elliptic_k, sp.elliptic_e, *_BESSEL),
)
_EXACT_BITS = 64  # a longer landmark only stands near an irrational one
_NEXT_TO_NOTHING = arb(2) ** -100


def breaks(sides: sp.Tuple, tending: sp.Symbol | None = None) -> list[sp.Expr]:
    """Expressions at whose zeros a side may jump. ``tending`` is the variable of an O term."""
    found: list[sp.Expr] = []
    for node in nodes(sides):
        if isinstance(node, JUMPS):
            found += criticals(node, peaks=False)
        elif isinstance(node, _ANGLES) or (node.is_Pow and node.base == 0):
            found.append(node.args[node.is_Pow])
        elif isinstance(node, sp.Limit):
            found += _coefficients(node.args[0], node.args[1])
        elif isinstance(node, sp.Sum | sp.Product | sp.Integral):
            for k, *ends in node.limits:  # convergence need not be uniform
                is_improper = isinstance(node, sp.Integral) and _may_blow_up(node.function, k)
                if is_improper or any(end.is_infinite for end in ends):
                    found += _coefficients(node.function, k)
        elif (height := height_over_cut(node)) is not None:
            found.append(height)
        found += _of_special(node)
    found += _coefficients(sides, tending) if tending is not None else []
    factors = (f.base if f.is_Pow else f for g in found for f in sp.Mul.make_args(g))
    known = sides.free_symbols - {tending}
    return [g for g in dict.fromkeys(factors) if set() < g.free_symbols <= known]


def _may_blow_up(integrand: sp.Expr, x: sp.Symbol) -> bool:
    return any(p.base.has(x) and not p.exp.is_nonnegative for p in integrand.atoms(sp.Pow))


def _of_special(node: sp.Basic) -> list[sp.Expr]:
    """Where a function jumps as 0**x does, or meets a cut other than the logarithm's."""
    if node.is_Pow:
        return [node.exp] * node.base.has(*SWITCHES)
    if isinstance(node, sp.RisingFactorial):
        return [node.args[1]] * bool(node.args[0].is_integer and not node.args[1].is_integer)
    if isinstance(node, _BESSEL) and (node.argument == 0 or node.argument.has(*SWITCHES)):
        return [node.order]
    if isinstance(node, sp.atan | sp.asinh):
        z, part = node.args[0], 0
    elif isinstance(node, (*_CUT_ON_REAL_AXIS, sp.LambertW)):
        z, part = node.args[0 if isinstance(node, sp.LambertW) else -1], 1
    else:
        return []
    return [g for g in _parts(z)[part : part + 1] if not g.has(sp.re, sp.im, sp.arg)]


def _parts(z: sp.Expr) -> list[sp.Expr]:
    """Its real and imaginary parts for real symbols, or nothing if no constant in it is complex."""
    if not (z.has(sp.I) or any(p.is_number and p.base.is_negative for p in z.atoms(sp.Pow))):
        return []
    names = {x: sp.Dummy(real=True) for x in z.free_symbols if not x.is_real}
    originals = {name: x for x, name in names.items()}
    return [part.xreplace(originals) for part in z.xreplace(names).as_real_imag()]


def nearest_steps(sides: sp.Tuple, values: Values) -> list[sp.Expr]:
    """The breaks of each floor or remainder on both sides of a point, at whatever level."""
    found = []
    for step in sorted(sides.atoms(sp.floor, sp.ceiling, sp.frac, sp.Mod), key=sp.default_sort_key):
        ratio = stepped(step)
        if ratio.free_symbols <= set(values) and program(ratio).rigorous:
            with suppress(NoValue):
                level = int(midpoint(program(ratio)(values)).floor())
                found += [ratio - level, ratio - level - 1]
    return found


def real_islands(sides: sp.Tuple) -> list[sp.Expr]:
    """The factors in and beside roots and logarithms, at whose zeros alone a side may be real."""

    def is_branched(node: sp.Basic) -> bool:
        return isinstance(node, sp.log) or bool(node.is_Pow and not node.exp.is_integer)

    parts = nodes(sides)
    products = [p for p in parts if p.is_Mul and any(map(is_branched, nodes(p)))]
    products += [p.args[0] for p in parts if is_branched(p)]
    factors = (f for product in products for f in sp.Mul.make_args(product))
    bases = (f.args[0] if f.is_Pow or isinstance(f, sp.Abs) else f for f in factors)
    return [g for g in dict.fromkeys(bases) if set() < g.free_symbols <= sides.free_symbols]


def height_over_cut(node: sp.Basic) -> sp.Expr | None:
    """For an angle, a logarithm or a root that may meet its cut: its argument's imaginary part."""
    if not (isinstance(node, sp.log | sp.arg) or (node.is_Pow and not node.exp.is_integer)):
        return None
    if not (parts := _parts(node.args[0])):
        return None
    left, height = parts
    return None if left.is_positive or height.has(sp.re, sp.im, sp.arg) else height


def _coefficients(expr: sp.Basic, k: sp.Symbol) -> list[sp.Expr]:
    """The largest parts that are free of k."""
    if k not in expr.free_symbols:
        return [expr] * isinstance(expr, sp.Expr)
    found = [part for arg in expr.args for part in _coefficients(arg, k)]
    if expr.is_Add:  # as in (1 + g)**k
        fixed = expr.as_independent(k)[0]
        found += [fixed] * (fixed != 0)
    if expr.is_Pow and not expr.base.has(k):
        found.append(expr.base - 1)
    return found


def zeros(
    g: sp.Expr, x: sp.Symbol, values: Values, low: Bound, high: Bound
) -> Iterator[tuple[fmpq, sp.Expr | None]]:
    """Those in (low, high) of a g that holds only x: each roughly, and exactly if that is known."""
    solutions = None
    for place in Landmarks(sp.Abs(g, evaluate=False), x).between(values, low, high):
        if not _is_negligible(g, values | {x: place}):
            continue
        if place.height_bits() < _EXACT_BITS:
            yield place, sp.Rational(int(place.p), int(place.q))
            continue
        if solutions is None:
            solutions = attempt(0.3, sp.solve, g, x) or []
        near = (s for s in solutions if _is_negligible(x - s, {x: place}) and s.is_real)
        yield place, next(near, None)


def _is_negligible(expr: sp.Expr, values: Values) -> bool:
    with suppress(NoValue):
        return not abs(acb(program(expr)(values))) > _NEXT_TO_NOTHING
    return False
