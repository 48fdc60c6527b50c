"""Refutation through closed forms, where a difference is too small for quadrature to see."""

from contextlib import suppress
from dataclasses import replace

import sympy as sp
from flint import acb, arb

from vbbsym._core.precision import working_precision
from vbbsym.checking.claim import Claim, ClosedForms
from vbbsym.checking.refute.comparison import Counterexample
from vbbsym.checking.refute.points import Point, values_of
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.search import Search
from vbbsym.checking.refute.values import NoValue

_BITS = 192
_AGREEMENT_BITS = 50


def refutation(
    claim: Claim, forms: ClosedForms, seed: int, seconds: float
) -> Counterexample | None:
    """SymPy's closed forms can be wrong, so each must match what it stands for at the witness."""
    if claim.rounded or not forms.values:
        return None
    search = Search(replace(claim, lhs=forms.expr, rhs=sp.S.Zero), seed)
    found = search.glance(seconds) or search.magnify(seconds)
    if found and all(_match(*pair, found.point) for pair in forms.values.items()):
        return replace(found, reason=f"{found.reason}, after {' and '.join(forms.methods)}")
    return None


def _match(node: sp.Expr, form: sp.Expr, point: Point) -> bool:
    with suppress(NoValue), working_precision(_BITS):
        direct, closed = (acb(program(expr)(values_of(point))) for expr in (node, form))
        scale = arb(1) if closed.contains(0) else abs(closed)
        sharp = direct.rad() + closed.rad() < scale * arb(2) ** -_AGREEMENT_BITS
        return sharp and direct.overlaps(closed)
    return False
