"""Derivatives that lose no jump and no point.

SymPy differentiates branch by branch and under every sum and integral. Here a break gets the limit
of the difference quotient, and an interchange that may be wrong is not made.
"""

from collections.abc import Callable, Collection
from contextlib import suppress

import sympy as sp
from sympy.core.relational import Relational

from vbbsym._core.precision import working_precision
from vbbsym.checking.refute.breaks import height_over_cut
from vbbsym.checking.refute.differences import for_differentiating
from vbbsym.checking.refute.enclosures import exact_limit
from vbbsym.checking.refute.landmarks import JUMPS, SWITCHES, criticals
from vbbsym.checking.refute.values import NoValue, Undefined
from vbbsym.checking.tree import Step, nodes

_KINKS = (sp.Abs, sp.Max, sp.Min)
_ANGLES = (sp.acot, sp.acoth, sp.atan2)
_BINDERS = (sp.Sum, sp.Product, sp.Integral, sp.Limit)
_REAL_ONLY = (sp.Abs, sp.re, sp.im, sp.arg, sp.sign, sp.conjugate)


def differentiated(expr: sp.Basic, real: Collection[sp.Basic], strict: bool) -> sp.Basic:
    """``expr`` with its derivatives taken. The variables in ``real`` have a range.

    Unless ``strict``, a derivative may get a value at a kink where it does not exist.
    """

    def taken(derivative: sp.Derivative) -> sp.Expr:
        result, counts = derivative.expr, derivative.variable_count
        if not result.has(*SWITCHES, *_BINDERS):
            return _at_odd_places(result, counts, real, expr)
        if not all(order.is_Integer for _, order in counts):
            return derivative
        for x in derivative.variables:
            result = _slope(result, x, real, strict)
        return result

    return expr.replace(lambda node: isinstance(node, sp.Derivative), taken)


def antiderivative_sides(lhs: sp.Expr, rhs: sp.Expr, x: sp.Symbol, real: Collection) -> sp.Tuple:
    """Sides that are equal if these differ by a constant: equal slopes, and no jump."""
    open_ended = [n for n in (lhs - rhs).atoms(sp.Integral) if n.limits[-1] == (x,)]
    explicit = (lhs - rhs).xreplace(dict.fromkeys(open_ended, sp.S.Zero))
    if not (breaks := list(dict.fromkeys(_breaks(explicit, x, JUMPS) + _cuts(explicit, x, real)))):
        return sp.Tuple(*(_slope(side, x, real, strict=False) for side in (lhs, rhs)))

    def jump(place: sp.Expr, h: Step) -> sp.Expr:
        return sp.Limit(explicit.subs(x, place + h) - explicit.subs(x, place - h), h, 0, "+")

    left, right = (
        _formula(side, [(x, 1)], real).replace(sp.DiracDelta, lambda *_: sp.S.Zero)
        for side in (lhs, rhs)
    )
    return sp.Tuple(_with_breaks(left, x, breaks, jump), _with_breaks(right, x, breaks, None))


def _at_odd_places(
    expr: sp.Expr, counts: Collection, real: Collection[sp.Basic], claim: sp.Basic
) -> sp.Expr:
    """The formula, but for places that the claim singles out and at which it may mislead."""
    formula = _formula(expr, counts, real)
    *earlier, (x, order) = counts
    if not (order.is_Integer and x.is_Symbol and claim.has(*JUMPS)):
        return formula
    doubtful = _cuts(expr, x, real) + [
        g for g in criticals(formula, peaks=False) if g not in _poles(expr)
    ]
    breaks = [
        g
        for g in _breaks(claim, x, JUMPS)
        if any(_may_meet(g, other, x) for other in doubtful if other.has(x))
    ]
    if not breaks:
        return formula
    return _with_quotients(formula, _formula(expr, [*earlier, (x, order - 1)], real), x, breaks)


def _poles(expr: sp.Expr) -> list[sp.Expr]:
    return [p.base for p in expr.atoms(sp.Pow) if p.exp.is_negative]


def _may_meet(g: sp.Expr, other: sp.Expr, x: sp.Symbol) -> bool:
    """Whether ``other`` is g, or vanishes at the zero of a linear g."""
    if (rate := g.diff(x)).is_number and rate != 0:
        return other.subs(x, sp.expand(x - g / rate)) == 0
    return other in (g, -g)


def _cuts(expr: sp.Expr, x: sp.Symbol, real: Collection[sp.Basic]) -> list[sp.Expr]:
    """Expressions that vanish wherever an angle, a logarithm or a root jumps along a real x."""
    if not (x.is_real or x in real):
        return []
    heights = [g for g in map(height_over_cut, nodes(expr)) if g is not None]
    found = _breaks(expr, x, _ANGLES) + [g for g in heights if g.has(x)]
    return [g for g in found if g.is_zero is not False]


def _formula(expr: sp.Expr, counts: Collection, real: Collection[sp.Basic]) -> sp.Expr:
    expr = for_differentiating(expr)
    if not expr.has(*_REAL_ONLY):
        return sp.diff(expr, *counts, simplify=False)
    # SymPy differentiates these properly only along a variable that it knows to be real.
    names = {x: sp.Dummy(real=True) for x in real if x.is_Symbol and not x.is_real}
    derivative = sp.Derivative(expr, *counts).xreplace(names).doit(deep=False)
    return derivative.xreplace({stand_in: x for x, stand_in in names.items()})


def _slope(expr: sp.Expr, x: sp.Symbol, real: Collection[sp.Basic], strict: bool) -> sp.Expr:
    binders = [node for node in expr.atoms(*_BINDERS) if node.has_free(x)]
    if not all(_may_enter(node, x) for node in binders):
        return sp.Derivative(expr, x)
    formula = _formula(expr, [(x, 1)], real)
    if binders and formula.has(sp.zoo, sp.nan):
        return sp.Derivative(expr, x)
    breaks = _breaks(expr, x, SWITCHES)
    if not breaks or formula.has(sp.DiracDelta) or (not strict and _has_plain_kinks(expr, x)):
        return formula
    return _with_quotients(formula, expr, x, breaks)


def _with_quotients(
    formula: sp.Expr, expr: sp.Expr, x: sp.Symbol, breaks: list[sp.Expr]
) -> sp.Expr:
    def quotient(place: sp.Expr, h: Step) -> sp.Expr:
        return sp.Limit((expr.subs(x, place + h) - expr.subs(x, place)) / h, h, 0, "+-")

    return _with_breaks(formula, x, breaks, quotient)


def _may_enter(node: sp.Expr, x: sp.Symbol) -> bool:
    """Whether the derivative may pass into a sum, a product, an integral or a limit."""
    if isinstance(node, sp.Limit):
        return isinstance(node.args[1], Step)  # a new break will cover this one
    body, ranges = node.function, [limit for limit in node.limits if len(limit) == 3]
    if not isinstance(node, sp.Integral):
        finite = not any(end.is_infinite for _, *ends in ranges for end in ends)
        return finite and not _breaks(body, x, SWITCHES)
    if any(end.has(x) for _, *ends in ranges for end in ends) and body.has(*JUMPS):
        return False
    if not body.has_free(x) or node.limits[-1] == (x,) or x in [limit[0] for limit in ranges]:
        return True
    moving = [g for g in criticals(body, peaks=False) if g.has(x)]
    return all(
        not (low.is_infinite or high.is_infinite)
        and all(_is_clear(g, s, low, high) for g in moving if g.has(s))
        for s, low, high in ranges
    )


def _is_clear(g: sp.Expr, s: sp.Symbol, low: sp.Expr, high: sp.Expr) -> bool:
    """Whether SymPy's assumptions show that g has no zero for s from low to high."""
    distance = sp.Dummy(nonnegative=True)
    return bool((high - low).is_nonnegative) and any(
        g.subs(s, place).is_zero is False for place in (low + distance, high - distance)
    )


def _breaks(expr: sp.Expr, x: sp.Symbol, kinds: tuple[type, ...]) -> list[sp.Expr]:
    """Expressions that vanish wherever a function of these ``kinds`` may change its form."""
    found: list[sp.Expr] = []
    for node in sorted(expr.atoms(*kinds), key=sp.default_sort_key):
        if isinstance(node, sp.Piecewise):
            tests = [test for _, cond in node.args for test in cond.atoms(Relational)]
            found += [test.lhs - test.rhs for test in tests]
        elif isinstance(node, sp.Max | sp.Min | sp.KroneckerDelta):
            found += [a - b for j, a in enumerate(node.args) for b in node.args[:j]]
        elif isinstance(node, sp.floor | sp.ceiling | sp.frac):
            found.append(sp.frac(node.args[0]))
        else:
            found.append(node if isinstance(node, sp.Mod) else node.args[0])
    free = expr.free_symbols
    return [g for g in dict.fromkeys(found) if x in g.free_symbols <= free]


def _has_plain_kinks(expr: sp.Expr, x: sp.Symbol) -> bool:
    """Then SymPy gives the mean of the one-sided slopes, which is the derivative if any."""
    return all(
        isinstance(node, _KINKS) and len(node.args) <= 2 and not sp.Tuple(*node.args).has(*SWITCHES)
        for node in expr.atoms(*SWITCHES)
        if node.has(x)
    )


def _with_breaks(
    formula: sp.Expr,
    x: sp.Symbol,
    breaks: list[sp.Expr],
    limit: Callable[[sp.Expr, Step], sp.Limit] | None,
) -> sp.Expr:
    """``formula`` off the breaks. On them it is the ``limit``, or zero."""
    pieces = []
    for g in breaks:
        rate = g.diff(x)
        place = x - g / rate if rate.is_number and rate != 0 else x
        value = (
            sp.S.Zero
            if limit is None
            else _settled(limit(sp.expand_mul(place), Step("h", real=True)))
        )
        pieces.append((value, sp.Eq(g, 0)))
    return sp.Piecewise(*pieces, (formula, True))


def _settled(limit: sp.Limit) -> sp.Expr:
    """Its exact value if it holds no symbol, and nan if it certainly has none."""
    with suppress(NoValue), working_precision(128):
        try:
            return limit if limit.free_symbols else exact_limit(limit)
        except Undefined:
            return sp.nan
    return limit
