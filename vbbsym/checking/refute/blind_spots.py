"""Forms of claim for which agreement at sample points is no evidence."""

import math
from collections.abc import Iterator
from itertools import chain

import sympy as sp
from sympy.core.function import AppliedUndef

from vbbsym.checking.budget import attempt
from vbbsym.checking.claim import Claim
from vbbsym.checking.refute.breaks import breaks
from vbbsym.checking.refute.landmarks import JUMPS, SWITCHES, criticals, stepped
from vbbsym.checking.tree import nodes

_STEPS = (sp.floor, sp.ceiling, sp.frac, sp.Mod)
_LONGEST_PERIOD = 1000  # which the search of small integers still runs through
_SLOW_RATE = sp.Rational(1, 8)
_UNSEEN = 1e-15  # an integrand this small may add nothing to the digits that quadrature compares
_FAR = sp.Integer(10**9)
_LARGEST_LOGARITHM = 2000  # of the places that the search visits
_LARGEST_FOR_TRIALS = 10  # a constant that the values of trial functions are sure to pass
_MOST_VARIABLES = 8  # in which going downhill still finds where an inequality is tightest
_WRAPPING = (sp.asin, sp.acos, sp.atan, sp.acot, sp.atan2, sp.arg)
_LOGARITHMIC = (
    *(sp.log, sp.asinh, sp.acosh, sp.atanh, sp.harmonic, sp.polygamma, sp.LambertW, sp.Ei),
    *(sp.Ci, sp.Chi, sp.expint, sp.besselk, sp.bessely, sp.elliptic_k),
)


def blind_spot(claim: Claim) -> str | None:
    """Why the claim might fail only at rare places, or by an amount, that no search would find."""
    sides = sp.Tuple(claim.lhs, claim.rhs)
    endless = [
        x
        for x, span in claim.domain.items()
        if span.kind != "complex" and sides.has_free(x) and not _is_short(span.high - span.low)
    ]
    counters = [x for x in endless if claim.domain[x].kind == "integer"]
    bends = _bends(claim, sides)
    reasons = chain(
        _of_steps(claim, sides, counters),
        _of_series(claim, sides),
        _of_cut_tails(claim, sides),
        _of_waves(claim, sides, endless),
        _of_integers(claim, sides, counters),
        _of_lone_points(claim, sides),
        _of_slow_growth(claim, bends, counters),
        _of_functions(claim, sides, bends),
    )
    return next(reasons, None)


def _bends(claim: Claim, sides: sp.Tuple) -> list[sp.Basic]:
    """The parts that change their form when a value passes some level."""
    if claim.relation != "=":
        return [sides]
    return [
        node
        for node in nodes(sides)
        if isinstance(node, (*SWITCHES, *_WRAPPING))
        or (isinstance(node, sp.log) and node.has(sp.I))
        or (node.is_Pow and node.base.is_Add and not node.exp.is_integer)
    ]


def _has_constant_beyond(expr: sp.Basic, size: int) -> bool:
    return any(max(abs(number.p), number.q) > size for number in expr.atoms(sp.Rational))


def _of_steps(claim: Claim, sides: sp.Tuple, counters: list[sp.Symbol]) -> Iterator[str]:
    indices = [
        k
        for node in sides.atoms(sp.Sum, sp.Product)
        for k, *ends in node.limits
        if counters or any(end.is_infinite for end in ends)
    ]
    if claim.order is not None or not (counters or indices):
        return
    steps = [step for step in sides.atoms(*_STEPS) if step.has(*counters, *indices)]
    for step in sorted(steps, key=sp.default_sort_key):
        powers = [p for p in step.args[0].atoms(sp.Pow) if p.exp.is_Integer and p.exp > 2]
        is_modular = isinstance(step, sp.Mod) and step.args[1].has(*counters) and powers
        if is_modular or not _has_short_period(step):
            yield f"{step} has no short period"
    if math.lcm(*map(_period, steps)) > _LONGEST_PERIOD:
        yield "the floors and remainders have no short period in common"


def _period(step: sp.Expr) -> int:
    own = [term.as_coeff_Mul()[0] for term in sp.Add.make_args(stepped(step)) if not term.is_number]
    inner = map(_period, sp.Tuple(*step.args).atoms(*_STEPS))
    return math.lcm(*(c.q for c in own)) * math.lcm(*inner)


def _of_series(claim: Claim, sides: sp.Tuple) -> Iterator[str]:
    if claim.is_identity and any(_is_nearly_an_integral(s, claim) for s in sides.atoms(sp.Sum)):
        yield "a series of slowly varying terms may match an integral to any number of digits"


def _of_waves(claim: Claim, sides: sp.Tuple, endless: list[sp.Symbol]) -> Iterator[str]:
    if claim.relation == "=":
        sides = sp.Tuple(*sorted(sides.atoms(*SWITCHES), key=sp.default_sort_key))
    for x in endless:
        rates = list(_frequencies(sides, x))
        if claim.relation != "=" and claim.domain[x].kind != "integer":
            rates += [2 * sp.pi * stepped(s).diff(x) for s in sides.atoms(*_STEPS) if s.has(x)]
        if _are_unrelated(rates, x, claim):
            yield f"the waves in {x} have no common period"


def _of_integers(claim: Claim, sides: sp.Tuple, counters: list[sp.Symbol]) -> Iterator[str]:
    if len(counters) < 2:
        return
    kinds = (sp.sign, sp.Heaviside, sp.KroneckerDelta, sp.Piecewise, sp.Max, sp.Min)
    forms = criticals(sp.Tuple(*sides.atoms(*kinds)), peaks=False)
    is_rare = any(_is_curved(g, counters) for g in forms)
    if claim.relation != "=":
        is_rare = is_rare or _has_diophantine_part(claim.gap, counters)
        is_rare = is_rare or _is_curved(claim.gap, counters)
        is_rare = is_rare or (claim.relation != ">=" and claim.gap.is_polynomial())
    if is_rare:
        yield "a polynomial in several integers may vanish at any size"


def _is_curved(g: sp.Expr, among: list[sp.Symbol]) -> bool:
    """Whether it is a polynomial in several of these, is linear in none, and may vanish."""
    symbols = [x for x in among if g.has(x)]
    if len(symbols) < 2 or not g.is_polynomial(*symbols) or g.is_zero is False:
        return False
    return all(g.diff(x).has(x) for x in symbols)


def _of_lone_points(claim: Claim, sides: sp.Tuple) -> Iterator[str]:
    """The search moves one variable at a time, so it misses a point that two equations fix."""
    tending = claim.order.variable if claim.order else None
    free = [x for x, span in claim.domain.items() if span.kind != "integer" and x != tending]
    if len(free) < 2:
        return
    forms = breaks(sides + ((claim.order.scale,) if claim.order else ()), tending)
    if claim.relation != "=":
        if len(free) > _MOST_VARIABLES:
            yield "an inequality in so many variables may fail on a set too small to find"
        peaks = [call.exp for call in sides.atoms(sp.exp)]
        forms += [g for g in peaks if _has_constant_beyond(g, _LONGEST_PERIOD)]
    for g in forms:
        if _is_curved(g, free):
            yield f"{g} may vanish at a single point"
    equations = [e for e in sides.atoms(sp.Eq, sp.Ne, sp.KroneckerDelta) if e.has(*free)]
    if len(equations) > 1 and len(sp.Tuple(*equations).free_symbols & set(free)) > 1:
        yield "several equations may hold together at a single point"


def _of_slow_growth(
    claim: Claim, bends: list[sp.Basic], counters: list[sp.Symbol]
) -> Iterator[str]:
    for bend in bends if claim.order is None else []:
        slow = [call for call in bend.atoms(*_LOGARITHMIC) if call.free_symbols and call != bend]
        is_nested = any(a != b and a.has(b) for a in slow for b in slow)
        if is_nested or (slow and _has_constant_beyond(bend, _LARGEST_LOGARITHM)):
            yield "a term grows so slowly that it may win beyond every point tried"
        ends = sp.Tuple(*(series.limits for series in bend.atoms(sp.Sum)))
        if claim.is_identity and counters and ends.has(*counters):
            yield "a sum may pass a kink or a cut after more terms than were tried"


def _of_functions(claim: Claim, sides: sp.Tuple, bends: list[sp.Basic]) -> Iterator[str]:
    """Trial functions are few, of moderate size, and grow no faster than an exponential."""
    for bend in bends:
        calls = bend.atoms(AppliedUndef)
        is_sharp = claim.relation in (">", "!=") or _has_constant_beyond(bend, _LARGEST_FOR_TRIALS)
        may_alternate = any(c.is_nonzero and c.is_positive is None for c in calls)
        jumps = any(jump.has(AppliedUndef) for jump in bend.atoms(*JUMPS))
        if calls and (is_sharp or may_alternate or jumps):
            yield "an arbitrary function may take values that no trial function takes"
    approaches = [limit.args[:3] for limit in sides.atoms(sp.Limit)]
    approaches += [(sides, claim.order.variable, claim.order.point)] if claim.order else []
    for expr, x, point in approaches:
        if point.is_infinite and any(call.has(x) for call in expr.atoms(AppliedUndef)):
            yield "an arbitrary function may grow faster than any trial function"


def _is_short(width: sp.Expr) -> bool:
    return bool(width.is_number and width <= _LONGEST_PERIOD)


def _is_nearly_an_integral(series: sp.Sum, claim: Claim) -> bool:
    """By Poisson's formula the two differ by about exp(-1/rate), for a small rate in the terms."""
    calls = series.function.atoms(sp.exp, sp.cosh, sp.sech, sp.sinh, sp.csch)
    exponents = [call.args[0] for call in calls]
    exponents += [p.exp * sp.log(p.base) for p in series.function.atoms(sp.Pow) if p.base.is_number]
    corners = [
        {x: getattr(span, end) for x, span in claim.domain.items()} for end in ("low", "high")
    ]

    def is_slow(term: sp.Expr, k: sp.Symbol) -> bool:
        rates = [term.as_independent(k, as_Add=False)[0].subs(corner) for corner in corners]
        return all(rate.is_number and rate.is_finite and abs(rate) < _SLOW_RATE for rate in rates)

    return any(
        all(is_slow(term, k) for term in sp.Add.make_args(exponent) if term.has(k))
        for k, *ends in series.limits
        for exponent in exponents
        if exponent.has(k) and any(end.is_infinite for end in ends)
    )


def _has_short_period(step: sp.Expr) -> bool:
    """Whether its arguments are rational functions with small rational coefficients."""
    return all(
        max(abs(node.p), node.q) <= _LONGEST_PERIOD
        if node.is_Rational
        else node.exp.is_Integer
        if node.is_Pow
        else node.is_Symbol or node.is_Add or node.is_Mul or isinstance(node, _STEPS)
        for node in nodes(step)
    )


def _frequencies(sides: sp.Tuple, x: sp.Symbol) -> Iterator[sp.Expr]:
    """Those of the waves whose phase grows with x."""
    waves = sides.atoms(sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc, sp.besselj, sp.bessely)
    phases = [wave.args[-1] for wave in waves]
    phases += [sp.expand_mul(wave.exp).coeff(sp.I) for wave in sides.atoms(sp.exp)]
    for phase in phases:
        if phase.has(x):
            far = phase.subs(x, _FAR).evalf(5)
            if not (far.is_number and far.is_finite and abs(far) < 4):
                yield phase.diff(x)


def _are_unrelated(rates: list[sp.Expr], x: sp.Symbol, claim: Claim) -> bool:
    """A continuous parameter in a ratio brings the waves into every phase at moderate places."""
    rates = [sp.pi, *rates] if claim.domain[x].kind == "integer" else rates
    free = [y for y, span in claim.domain.items() if y != x and span.kind != "integer"]
    ratios = [sp.cancel(rate / rates[0]) for rate in rates[1:]]
    fractions = [sp.S.One, *(abs(r) for r in ratios if r.is_Rational)]
    if max(fractions) * math.lcm(*(r.q for r in fractions)) > _LONGEST_PERIOD:
        return True
    return any(r.has(x) or not (r.is_rational or r.has(*free)) for r in ratios)


def _has_diophantine_part(gap: sp.Expr, counters: list[sp.Symbol]) -> bool:
    """Whether a size or an even power is taken of a polynomial that has terms of both signs."""
    parts = [node.args[0] for node in gap.atoms(sp.Abs, sp.Pow) if node.args[0].is_Add]
    return any(
        len(part.free_symbols & set(counters)) > 1
        and part.is_positive is None
        and not (part.is_polynomial() and all(c.is_Rational for c in _slopes(part)))
        for part in parts
    )


def _slopes(expr: sp.Expr) -> list[sp.Expr]:
    return [expr.diff(x) for x in expr.free_symbols]


def _of_cut_tails(claim: Claim, sides: sp.Tuple) -> Iterator[str]:
    """An integral that stops far out in a tail looks like the one that does not stop."""
    lows = {x: span.low for x, span in claim.domain.items()}
    highs = {x: span.high for x, span in claim.domain.items()}
    for integral in sides.atoms(sp.Integral):
        x, *ends = integral.limits[-1]
        for end in (end for end in ends if not end.is_infinite):
            heights = (
                attempt(0.5, _height, integral.function, {x: end}, at) for at in (lows, highs)
            )
            if all(height is not None and 0 < height < _UNSEEN for height in heights):
                yield "an integral ends where its integrand is below the digits compared"


def _height(integrand: sp.Expr, end: dict, corner: dict) -> sp.Float | None:
    height = abs(integrand.subs(end).subs(corner).evalf(5, strict=True))
    return height if height.is_Float else None
