"""Expressions as trees whose branches may be shared."""

import sympy as sp


class Step(sp.Dummy):
    """The step of a difference quotient. Where its limit fails, a derivative is undefined."""


def nodes(expr: sp.Basic) -> list[sp.Basic]:
    """Each distinct subexpression, once, after its parts."""
    seen: dict[sp.Basic, None] = {}
    pending = [(expr, False)]
    while pending:
        node, is_opened = pending.pop()
        if is_opened:
            seen[node] = None
        elif node not in seen:
            pending += [(node, True), *((part, False) for part in reversed(node.args))]
    return list(seen)
