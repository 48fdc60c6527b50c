"""Verdicts on identities."""

import random
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from vbbsym.algebra.checking.verdict import Verdict

__all__ = ["Verdict", "check"]


def _point(expr: sp.Expr, where: dict, draw: random.Random) -> dict:
    point: dict = {}
    for s in sorted(expr.free_symbols | set(where), key=lambda s: (s in where, str(s))):
        low, high = where.get(s, (0 if s.is_nonnegative else -3, 0 if s.is_nonpositive else 3))
        low, high = sp.S(low).subs(point), sp.S(high).subs(point)
        low = sp.Min(high, 0) - 3 if low.is_infinite else low
        high = sp.Max(low, 0) + 5 if high.is_infinite else high
        value = low + (high - low) * sp.Rational(draw.randrange(1, 97), 97)
        point[s] = sp.Min(sp.ceiling(value), high - 1) if s.is_integer else value
    return point


def check(
    lhs: Any, rhs: Any = 0, *, where: Any = None, rng: Any = None, timeout: float = 30
) -> Verdict:
    """Decide whether lhs = rhs."""
    if isinstance(lhs, sp.Eq):
        lhs, rhs = lhs.args
    gap = (sp.sympify(lhs, strict=True) - sp.sympify(rhs, strict=True)).doit(integrals=False)
    for method, form in [("rational normal form", gap), ("exponentials", gap.rewrite(sp.exp))]:
        if sp.expand(sp.together(sp.expand(form)).as_numer_denom()[0]) == 0:
            return Verdict("proved", method)
    for k, f in enumerate(gap.atoms(AppliedUndef)):
        test = sp.exp(sum(a / (k + j + 2) for j, a in enumerate(f.args))) + sp.prod(f.args) ** 3
        gap = gap.subs(f, test).doit(integrals=False)
    draw, agreed = random.Random(0), 0
    for _ in range(6):
        point = _point(gap, dict(where or {}), draw)
        value = gap.subs(point).doit(integrals=False)
        rough, fine = (abs(value.evalf(digits)) for digits in (30, 60))
        if fine.is_Number and fine.is_finite:
            if fine > 1e-25 and abs(rough - fine) < fine / 1000:
                return Verdict("refuted", "rising precision", point)
            agreed += 1
    return Verdict("supported" if agreed else "undecided", f"agreement at {agreed} points")
