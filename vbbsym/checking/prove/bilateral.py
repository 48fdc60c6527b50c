"""Sums over all the integers, which no whole shift of the index changes."""

import sympy as sp

from vbbsym.checking.prove.evaluation import all_have_values
from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.structure import outer


def by_centring(goal: Goal) -> Proof | None:
    """Each term becomes a convergent sum of its own, shifted back to the origin."""
    centred = {
        node: sp.Add(*(_centred(term, *node.limits) for term in sp.Add.make_args(node.function)))
        for node in outer(goal.expr, sp.Sum)
        if len(node.limits) == 1 and node.limits[0][1:] == (-sp.oo, sp.oo)
    }
    if all(node == parts for node, parts in centred.items()):
        return None
    if not all(all_have_values(parts, goal) for parts in centred.values()):
        return None
    return by("a shift of the index", [goal.prove(goal.expr.xreplace(centred))])


def _centred(term: sp.Expr, limits: sp.Tuple) -> sp.Expr:
    k = limits[0]
    offsets = (node - k for node in sp.preorder_traversal(term) if node.is_Add and k in node.args)
    free = term.free_symbols - {k}
    shift = next((c for c in offsets if c.is_integer and c.free_symbols <= free), 0)
    return sp.Sum(term.subs(k, k - shift), limits)
