"""O terms: which variable tends to which point."""

from collections.abc import Mapping

import sympy as sp

from vbbsym.checking.parsing.arithmetic import Link

Sizes = Mapping[sp.Dummy, sp.Expr]  # what stands in each O(...)


def approach(sizes: Sizes, stated: Mapping[sp.Symbol, sp.Expr]) -> tuple[sp.Symbol, sp.Expr]:
    """The stated limit, or else the one in which each term is a small power."""
    found: set[tuple[sp.Symbol, sp.Expr] | None]
    found = {*stated.items()} if stated else {*map(_where_small, sizes.values())}
    if len(found) != 1 or (limit := found.pop()) is None:
        terms = ", ".join(f"O({size})" for size in sizes.values())
        x = min((x.name for size in sizes.values() for x in size.free_symbols), default="x")
        raise ValueError(f'in which limit is {terms} meant? Add --where "{x} -> 0" or "{x} -> oo"')
    return limit


def _where_small(size: sp.Expr) -> tuple[sp.Symbol, sp.Expr] | None:
    if len(size.free_symbols) != 1:
        return None
    (x,) = size.free_symbols
    base, exponent = size.as_independent(x, as_Add=False)[1].as_base_exp()
    base = base.args[0] if isinstance(base, sp.Abs) else base
    slope = base.diff(x)
    if not (exponent.is_number and exponent.is_real and slope.is_number):
        return None
    if exponent < 0:
        return x, sp.oo
    counts = x.is_integer or x.name in ("n", "N")  # O(n^2) is surely not meant at 0
    return None if counts else (x, sp.expand(x - base / slope))


def is_expansion(claim: sp.Basic, sizes: Sizes, x: sp.Symbol, point: sp.Expr) -> bool:
    """Whether an O term follows a term that is larger in this limit, which confirms the limit."""
    way, origin = (1, 0) if point is sp.oo else (-1, point)
    ratios = (
        (term / size).subs(x, x + origin)
        for total in claim.atoms(sp.Add)
        for mark, size in sizes.items()
        if total.coeff(mark) != 0
        for term in total.args
        if not term.has(*sizes)
    )
    return any((way * ratio.as_coeff_exponent(x)[1]).is_positive for ratio in ratios)


def with_orders(link: Link, sizes: Sizes, x: sp.Symbol, point: sp.Expr) -> Link:
    """The link with SymPy's O terms. One alone gets a side to itself, or it would swallow terms."""
    gap = link.lhs - link.rhs
    marks = [mark for mark in sizes if sp.Tuple(link.lhs, link.rhs).has(mark)]
    if len(marks) == 1 and link.relation == "=":
        (mark,) = marks
        factor = gap.diff(mark)
        if factor != 0 and not factor.has(mark, sp.Sum, sp.Integral, sp.Derivative, sp.Limit):
            size = sp.Mul(*(f for f in sp.Mul.make_args(factor) if not f.is_number)) * sizes[mark]
            return Link(gap.xreplace({mark: sp.S.Zero}), "=", sp.O(size, (x, point)))
    terms = {mark: sp.O(sizes[mark], (x, point)) for mark in marks}
    return Link(link.lhs.xreplace(terms), link.relation, link.rhs.xreplace(terms))
