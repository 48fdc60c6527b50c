"""SymPy's closed forms as a guide to differences that are too small for quadrature to see."""

from dataclasses import replace

import sympy as sp

from vbbsym._core.precision import refined
from vbbsym.checking.claim import Claim
from vbbsym.checking.refute.comparison import Counterexample
from vbbsym.checking.refute.search import Search
from vbbsym.checking.refute.second_opinions import closed_form, method_of
from vbbsym.checking.refute.values import is_nonzero, magnitude

_KINDS = (sp.Sum, sp.Product, sp.Integral, sp.Limit)


def refutation(claim: Claim, search: Search, seed: int, seconds: float) -> Counterexample | None:
    """A closed form may be wrong, so it only shows ``search`` where to look, and how closely."""
    forms = {
        node: form for node in _outermost(claim.gap) if (form := closed_form(node)) is not None
    }
    if claim.rounded or not forms:
        return None
    guide = Search(replace(claim, lhs=claim.gap.xreplace(forms), rhs=sp.S.Zero, given=None), seed)
    if not guide.comparison.rigorous or not (
        hint := guide.glance(seconds) or guide.magnify(seconds)
    ):
        return None

    def depth() -> int | None:
        gap = guide.comparison.read(hint.point).gap
        return max(-(magnitude(gap) or 0), 0) if is_nonzero(gap) else None

    source = " and ".join(sorted(set(map(method_of, forms))))
    found = search.closely(hint.point, refined(depth, 256, most=1 << 16), source)
    return found and replace(found, reason=f"{found.reason}, as {source} foretold")


def _outermost(expr: sp.Basic) -> set[sp.Basic]:
    return {expr} if isinstance(expr, _KINDS) else set().union(*map(_outermost, expr.args))
