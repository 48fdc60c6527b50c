"""The kinds of node that a proof may meet. A claim with any other is never proved."""

import sympy as sp
from sympy import rf
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.functions.elementary.piecewise import ExprCondPair

from vbbsym.checking.domain import Span
from vbbsym.checking.prove.definitions import AWAY_FROM_ZERO, DEFINITIONS
from vbbsym.checking.prove.genericity import (
    REAL_ENTIRE,
    avoids_poles,
    is_count,
    is_never_pole,
)
from vbbsym.checking.prove.polynomials import Jacobi, Laguerre
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.rules import RULES
from vbbsym.checking.prove.structure import between, body, bound_variable, counting

_CONSTANTS = (sp.I, sp.pi, sp.E, sp.EulerGamma, sp.Catalan, sp.GoldenRatio, sp.true, sp.false)
_GLUE = (sp.Add, sp.Mul, ExprCondPair, sp.And, sp.Or, sp.Not, sp.ITE, sp.Xor)
_KERNELS = (sp.Ei, sp.Ci, sp.Chi, sp.elliptic_k, sp.elliptic_e, sp.elliptic_f, sp.elliptic_pi)
_LISTED = {*_GLUE, *RULES, *DEFINITIONS, *AWAY_FROM_ZERO, *REAL_ENTIRE, *_KERNELS, sp.hyper}
_OF_WHOLE_DEGREE = (sp.hermite, sp.hermite_prob, sp.chebyshevt, sp.chebyshevu, sp.gegenbauer)
_OWN = __name__.partition(".")[0] + "."  # the package's own functions are scalar and analytic
_HALF = sp.S.Half


class Unlisted(Exception):
    """The claim has a node about which the rules know nothing."""


def admitted(expr: sp.Expr, names: dict[sp.Symbol, sp.Symbol], region: Region) -> sp.Expr:
    """``expr`` in the prover's own symbols and classes, with new bound variables.

    A bound variable is known only by its range, whatever the caller declared of it.
    """
    done: dict[sp.Basic, sp.Basic] = {}

    def visit(node: sp.Basic) -> sp.Basic:
        if node not in done:
            done[node] = convert(node)
        return done[node]

    def convert(node: sp.Basic) -> sp.Basic:
        if type(node) in (sp.Symbol, sp.Dummy) and names.get(node, node) in region.domain:
            return names.get(node, node)
        if node.is_Rational or node in _CONSTANTS or type(node) is sp.CRootOf:
            return node
        if type(node) in (sp.Sum, sp.Product, sp.Integral):
            return _binder(node, names, region)
        if type(node) is sp.Limit:
            return _limit(node, names, region)
        if type(node) in (sp.Derivative, sp.Subs):
            return _derivative(node, names, region)
        if type(node) is ExprCondPair and node.expr is sp.nan:
            return ExprCondPair(sp.nan, visit(node.cond))
        if isinstance(node, sp.Tuple):
            return node.func(*map(visit, node.args))
        if not node.args or getattr(node, "is_commutative", None) is False and node.is_Function:
            raise Unlisted(node)
        return _call(node, tuple(map(visit, node.args)), region)

    return visit(expr)


def _call(node: sp.Basic, args: tuple, region: Region) -> sp.Basic:
    kind = type(node)
    if kind in _OF_WHOLE_DEGREE and not args[0].is_integer:
        raise Unlisted(node)
    if kind is sp.asech:  # SymPy's derivative of it has the wrong sign below -1
        return sp.acosh(1 / args[0])
    if kind in (sp.acot, sp.acoth) and not region.is_nonzero(z := args[0]):
        # SymPy takes them for odd, which they are not at zero.
        return sp.Piecewise((kind(0), sp.Eq(z, 0)), (AWAY_FROM_ZERO[kind](z), True))
    if (polynomial := _polynomial(kind, args, region)) is not None:
        return polynomial
    is_own = node.is_Function and (kind.__module__ or "").startswith(_OWN)
    if not (kind in _LISTED or is_own or isinstance(node, AppliedUndef | Relational)):
        raise Unlisted(node)
    if (
        kind is sp.KroneckerDelta
        and len(args) > 2
        or kind is sp.hyper
        and _is_wild(args[0], args[1], region)
    ):
        raise Unlisted(node)
    return node if args == node.args else kind(*args)


def _polynomial(kind: type, args: tuple, region: Region) -> sp.Expr | None:
    n, x = args[0], args[-1]
    if kind in (sp.jacobi, sp.legendre):
        return Jacobi(*args) if kind is sp.jacobi else Jacobi(n, 0, 0, x)
    if kind in (sp.assoc_laguerre, sp.laguerre):
        return Laguerre(*args) if kind is sp.assoc_laguerre else Laguerre(n, 0, x)
    if kind is sp.hermite_prob:
        return sp.hermite(n, x / sp.sqrt(2)) / 2 ** (n / 2)
    if kind is sp.gegenbauer and avoids_poles((a := args[1]) + _HALF, region):
        return rf(2 * a, n) / rf(a + _HALF, n) * Jacobi(n, a - _HALF, a - _HALF, x)
    if kind is sp.assoc_legendre and is_count(n, region) and is_count(m := args[1], region):
        return (-_HALF) ** m * rf(n + 1, m) * (1 - x**2) ** (m / 2) * Jacobi(n - m, m, m, x)
    return None


def _is_wild(uppers: sp.Tuple, lowers: sp.Tuple, region: Region) -> bool:
    """Whether the series diverges, or jumps where it ends just short of a pole."""
    if len(uppers) > len(lowers) + 1 and not any(is_count(-a, region) for a in uppers):
        return True
    if all(b.is_number or b.is_integer or is_never_pole(b, region) for b in lowers):
        return False
    return not all(a.is_number or a.is_integer or is_never_pole(a, region) for a in uppers)


def _binder(node: sp.Expr, names: dict, region: Region) -> sp.Expr:
    if any(len(limit) != 3 for limit in node.limits):
        raise Unlisted(node)
    ends = node.limits[-1][1:]
    low, high = (end if end in (sp.oo, -sp.oo) else admitted(end, names, region) for end in ends)
    is_whole = (low is -sp.oo or low.is_integer) and (high is sp.oo or high.is_integer)
    if not (is_whole or isinstance(node, sp.Integral)):
        raise Unlisted(node)
    x, wider = bound_variable(type(node), low, high, region)
    term = admitted(body(node, x), names, wider)
    name = sp.Dummy(x.name, real=True) if x.is_positive else x  # in case the ends are moved
    return node.func(term.xreplace({x: name}), (name, low, high))


def limit_variable(
    is_whole: bool, point: sp.Expr, side: int, region: Region
) -> tuple[sp.Symbol, Region]:
    """A new variable that lies on this side of the point, and the region that has it."""
    if is_whole:
        n = sp.Dummy("n", integer=True, positive=True)
        return n, counting(region, n, sp.S.One, sp.oo)
    if point.is_infinite:
        return between(region, *((sp.S.One, point) if point > 0 else (point, -sp.S.One)))
    if side and region.is_real(point):
        return between(region, *((point, sp.oo) if side > 0 else (-sp.oo, point)))
    if region.is_real(point):
        return between(region, -sp.oo, sp.oo)
    z = sp.Dummy("z")
    return z, region.with_span(z, Span(kind="complex"))


def _limit(node: sp.Limit, names: dict, region: Region) -> sp.Expr:
    expr, old, point, way = node.args
    point = point if point in (sp.oo, -sp.oo) else admitted(point, names, region)
    lengths = [
        end for s in expr.atoms(sp.Sum, sp.Product) for limit in s.limits for end in limit[1:]
    ]
    is_whole = bool(old.is_integer) or any(end.has(old) for end in lengths)
    if is_whole and point is not sp.oo:
        raise Unlisted(node)
    x, wider = limit_variable(is_whole, point, 0, region)
    return sp.Limit(admitted(expr.subs(old, x), names, wider), x, point, str(way))


def _derivative(node: sp.Expr, names: dict, region: Region) -> sp.Expr:
    """Of an arbitrary function, or to an order that is a symbol."""
    inner = node.expr if isinstance(node, sp.Subs) else node
    if not isinstance(inner, sp.Derivative):
        raise Unlisted(node)
    is_plain = isinstance(inner.expr, AppliedUndef) and all(
        inner.expr.args.count(x) == 1 for x in dict(inner.variable_count)
    )
    if is_plain:
        points = node.point if isinstance(node, sp.Subs) else ()
        fixed = [part for part in inner.expr.args if not part.is_Symbol]
        if all(admitted(part, names, region) == part.xreplace(names) for part in [*points, *fixed]):
            return node.xreplace(names)
    elif node is inner and len(node.variable_count) == 1:
        x, order = (admitted(part, names, region) for part in node.variable_count[0])
        if x.is_Symbol and not order.is_number and is_count(order, region):
            term = admitted(node.expr, names, region)
            if not node.expr.has(sp.Abs, sp.sign, sp.Heaviside, sp.Piecewise):
                return sp.Derivative(term, (x, order))
    raise Unlisted(node)
