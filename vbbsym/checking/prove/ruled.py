"""A region that answers its questions by the rules of rewriting and of signs."""

import sympy as sp

from vbbsym.checking.prove import rules, signs
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import Signs


class RuledRegion(Region):
    def _rewrite_afresh(self, node: sp.Expr) -> sp.Expr:
        return rules.rewritten(node, self)

    def _signs_afresh(self, expr: sp.Expr) -> Signs | None:
        return signs.signs_of(expr, self)
