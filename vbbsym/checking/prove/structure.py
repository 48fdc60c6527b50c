"""Taking expressions apart: outermost nodes, linear combinations, and the insides of binders."""

from collections.abc import Collection

import sympy as sp

from vbbsym.checking.domain import Span
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NONNEGATIVE
from vbbsym.checking.refute.landmarks import SWITCHES

Linear = tuple[dict[sp.Expr, sp.Expr], sp.Expr]  # the weight of each node, and the rest
NOT_FINITE = (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds)


def outer(expr: sp.Basic, kinds: type | tuple[type, ...]) -> list[sp.Expr]:
    """The nodes of these kinds that stand in no other, and in no branch of a Piecewise."""
    if isinstance(expr, kinds):
        return [expr]
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Function) or expr.is_Piecewise:
        return []
    return list(dict.fromkeys(node for part in expr.args for node in outer(part, kinds)))


def linear_parts(expr: sp.Expr, kind: type) -> Linear | None:
    """``expr`` as a linear combination of its nodes of this kind, if it is one."""
    return linear_in(expr, outer(expr, kind))


def linear_in(expr: sp.Expr, nodes: Collection[sp.Expr]) -> Linear | None:
    """The same for these ``nodes``."""
    weights: dict[sp.Expr, sp.Expr] = {}
    rest: list[sp.Expr] = []

    def gather(part: sp.Expr, weight: sp.Expr) -> bool:
        if part in nodes:
            weights[part] = weights.get(part, sp.S.Zero) + weight
        elif not part.has(*nodes):
            rest.append(weight * part)
        elif part.is_Add:
            return all(gather(term, weight) for term in part.args)
        elif part.is_Mul and len(inner := [f for f in part.args if f.has(*nodes)]) == 1:
            return gather(inner[0], weight * sp.Mul(*(f for f in part.args if f != inner[0])))
        else:
            return False
        return True

    return (weights, sp.Add(*rest)) if nodes and gather(expr, sp.S.One) and weights else None


def body(node: sp.Expr, at: sp.Expr) -> sp.Expr:
    """The term of the outermost sum, product or integral, with its variable put ``at``."""
    *inner, (k, _, _) = node.limits
    return (node.func(node.function, *inner) if inner else node.function).subs(k, at)


def counting(region: Region, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Region:
    """With k running over a sum's range. That is all integers if the limits may be reversed."""
    ordered = high is sp.oo or low is -sp.oo or region.has_signs(high - low + 1, NONNEGATIVE)
    span = Span(low, high, not low.is_infinite, not high.is_infinite) if ordered else Span()
    return region.with_span(k, span.of_integers())


def is_below(low: sp.Expr, high: sp.Expr, region: Region) -> bool:
    """Whether provably low < high on the extended real line."""
    if low.is_infinite or high.is_infinite:
        ends = [(low, -sp.oo), (high, sp.oo)]
        return all(end is far or not end.is_infinite and region.is_real(end) for end, far in ends)
    return region.is_real(low) and region.is_positive(high - low)


def between(region: Region, low: sp.Expr, high: sp.Expr) -> tuple[sp.Symbol, Region]:
    """A new real variable with low < x < high, and the region that has it."""
    is_positive = not low.is_infinite and region.has_signs(low, NONNEGATIVE)
    x = sp.Dummy("x", positive=True) if is_positive else sp.Dummy("x", real=True)
    return x, region.with_span(x, Span(low, high))


def bound_variable(
    kind: type, low: sp.Expr, high: sp.Expr, region: Region
) -> tuple[sp.Symbol, Region]:
    """A new variable for a binder of this kind, and a region that covers its range."""
    if kind is not sp.Integral:
        k = sp.Dummy("k", integer=True)
        return k, counting(region, k, low, high)
    if is_below(low, high, region):
        return between(region, low, high)
    if all(end.is_infinite or region.is_real(end) for end in (low, high)):
        return between(region, -sp.oo, sp.oo)
    x = sp.Dummy("x")
    return x, region.with_span(x, Span(kind="complex"))


def inside(node: sp.Expr, region: Region) -> tuple[sp.Symbol, sp.Expr, Region]:
    """That variable, the binder's term in it, and that region."""
    _, low, high = node.limits[-1]
    x, wider = bound_variable(type(node), low, high, region)
    return x, body(node, x), wider


def is_endless(node: sp.Expr) -> bool:
    """Whether the outermost range of a binder is infinite."""
    return any(end.is_infinite for end in node.limits[-1][1:])


def settled(expr: sp.Expr, region: Region) -> sp.Expr:
    """Without the switches that keep to one of their forms on the region."""

    def form(node: sp.Expr) -> sp.Expr:
        if isinstance(node, sp.Abs):
            signs = region.signs(z := node.args[0])
            return node if not signs or {-1, 1} <= signs else -z if -1 in signs else z
        if not node.free_symbols <= set(region.domain):
            return node
        other = region.rewrite(node)
        if isinstance(node, sp.sign) and not other.is_number:
            return node
        return node if type(other) is type(node) and not other.is_Add else settled(other, region)

    return expr.replace(lambda node: isinstance(node, SWITCHES), form)
