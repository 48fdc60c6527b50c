"""Places too large or too small to write out, where a logarithm or a weak power may yet win."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from vbbsym.checking.claim import Claim
from vbbsym.checking.domain import Span
from vbbsym.checking.refute import points
from vbbsym.checking.refute.comparison import Counterexample
from vbbsym.checking.refute.landmarks import SWITCHES
from vbbsym.checking.refute.search import Search

_FIRST = sp.S(2500)  # exp of this is about as far as the search goes by itself


def far_out(claim: Claim, search: Search, seed: int, seconds: float) -> Counterexample | None:
    """Searches the claim again with x = exp(t), and the like, for one variable at a time."""
    sides = search.comparison.sides
    if not search.comparison.rigorous or (claim.is_identity and not sides.has(*SWITCHES)):
        return None
    slow = [*sides.atoms(sp.log), *(p for p in sides.atoms(sp.Pow) if not p.exp.is_Integer)]
    t = sp.Dummy("t", positive=True)
    for x, span in claim.domain.items():
        if any(x in other.parents for other in claim.domain.values()) or span.parents:
            continue
        for place in _places(x, span, t) if sp.Tuple(*slow).has(x) else []:
            lhs, rhs = sides.subs(x, place)
            domain = {y: s for y, s in claim.domain.items() if y != x} | {t: Span(_FIRST)}
            guide = Search(replace(claim, lhs=lhs, rhs=rhs, domain=domain, given=None), seed)
            if found := guide.survey(0.1, seconds / 8):
                point = {y: value for y, value in found.point.items() if y != t}
                point[x] = place.subs(t, points.exact(found.point[t]))
                if span.kind != "integer" and x.is_rational is None:
                    return replace(found, point=point)
                search.doubt(point, "the claim fails for real values")
    return None


def _places(x: sp.Symbol, span: Span, t: sp.Symbol) -> Iterator[sp.Expr]:
    for power in (1,) if span.kind == "integer" else (1, -1):
        for way in (1, -1):
            ends = way * sp.exp(power * _FIRST), way * sp.oo if power > 0 else sp.S.Zero
            allowed = not (x.is_nonpositive if way > 0 else x.is_nonnegative)
            if allowed and all(span.low <= end <= span.high for end in ends):
                yield way * sp.exp(power * t)
