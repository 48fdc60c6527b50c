"""Forms of claim for which agreement at sample points is no evidence."""

from collections.abc import Iterator

import sympy as sp

from vbbsym.checking.claim import Claim
from vbbsym.checking.tree import nodes

_STEPS = (sp.floor, sp.ceiling, sp.frac, sp.Mod)
_LONGEST_PERIOD = 1000  # which the search of small integers still runs through
_SLOW_RATE = sp.Rational(1, 8)
_FAR = sp.Integer(10**9)


def blind_spot(claim: Claim) -> str | None:
    """Why the claim might fail only at rare places, or by an amount, that no search would find."""
    sides = sp.Tuple(claim.lhs, claim.rhs)
    endless = [
        x
        for x, span in claim.domain.items()
        if span.kind != "complex" and sides.has_free(x) and not _is_short(span.high - span.low)
    ]
    counters = [x for x in endless if claim.domain[x].kind == "integer"]
    indices = [k for node in sides.atoms(sp.Sum, sp.Product) for k in node.variables]
    if counters and claim.order is None:
        for step in sorted(sides.atoms(*_STEPS), key=sp.default_sort_key):
            if step.has(*counters, *indices) and not _has_short_period(step):
                return f"{step} has no short period"
    if claim.is_identity and any(map(_is_nearly_an_integral, sides.atoms(sp.Sum))):
        return "a series of slowly varying terms may match an integral to any number of digits"
    if claim.relation != "=":
        for x in endless:
            if _are_unrelated(list(_frequencies(sides, x)), x, claim):
                return f"the waves in {x} have no common period"
        is_polynomial = claim.relation != ">=" and claim.gap.is_polynomial()
        if len(counters) > 1 and (is_polynomial or _has_diophantine_part(claim.gap, counters)):
            return "a polynomial in several integers may vanish at any size"
    return None


def _is_short(width: sp.Expr) -> bool:
    return bool(width.is_number and width <= _LONGEST_PERIOD)


def _is_nearly_an_integral(series: sp.Sum) -> bool:
    """By Poisson's formula the two differ by about exp(-1/rate), for a small rate in the terms."""
    calls = series.function.atoms(sp.exp, sp.cosh, sp.sech, sp.sinh, sp.csch)
    exponents = [call.args[0] for call in calls]
    exponents += [p.exp * sp.log(p.base) for p in series.function.atoms(sp.Pow) if p.base.is_number]
    rates = (
        exponent.as_independent(k, as_Add=False)[0]
        for k, *ends in series.limits
        for exponent in exponents
        if exponent.has(k) and any(end.is_infinite for end in ends)
    )
    return any(rate.is_number and abs(rate) < _SLOW_RATE for rate in rates)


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
    for wave in sides.atoms(sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc):
        phase = wave.args[0]
        if phase.has(x):
            far = phase.subs(x, _FAR).evalf(5)
            if not (far.is_number and far.is_finite and abs(far) < 4):
                yield phase.diff(x)


def _are_unrelated(rates: list[sp.Expr], x: sp.Symbol, claim: Claim) -> bool:
    """A continuous parameter in a ratio brings the waves into every phase at moderate places."""
    rates = [sp.pi, *rates] if claim.domain[x].kind == "integer" else rates
    free = [y for y, span in claim.domain.items() if y != x and span.kind != "integer"]
    ratios = (sp.cancel(rate / rates[0]) for rate in rates[1:])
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
