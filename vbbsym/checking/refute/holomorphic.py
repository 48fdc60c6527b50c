"""Functions that say whether they are holomorphic on a ball, as Arb's integration demands."""

from collections.abc import Callable
from functools import reduce

import sympy as sp
from flint import acb
from sympy.core.relational import Relational

from vbbsym.checking.refute.program import Program, binder, program
from vbbsym.checking.refute.values import Imprecise, NoValue, Unavailable, Value, Values

_STRICT = object()  # the key under which the values say that holomorphy is asked for
_MEROMORPHIC = (
    *(sp.Add, sp.Mul, sp.exp, sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc, sp.sinc),
    *(sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch, sp.erf, sp.erfc, sp.erfi),
    *(sp.Si, sp.Shi, sp.fresnels, sp.fresnelc, sp.gamma, sp.factorial, sp.beta),
    *(sp.airyai, sp.airybi, sp.airyaiprime, sp.airybiprime),
)
_POLYNOMIALS = (
    *(sp.legendre, sp.chebyshevt, sp.chebyshevu, sp.hermite, sp.laguerre),
    *(sp.assoc_laguerre, sp.gegenbauer, sp.jacobi),
)
# Each is holomorphic in its last argument z wherever the given expression avoids (-oo, 0].
_CUTS: dict[type, Callable[[sp.Expr], sp.Expr]] = {
    **dict.fromkeys((sp.log, sp.loggamma, sp.Ei, sp.Ci, sp.Chi, sp.expint), lambda z: z),
    **dict.fromkeys((sp.besselj, sp.bessely, sp.besseli, sp.besselk), lambda z: z),
    **dict.fromkeys((sp.lowergamma, sp.uppergamma, sp.polygamma), lambda z: z),
    **dict.fromkeys((sp.asin, sp.acos, sp.atanh), lambda z: 1 - z**2),
    **dict.fromkeys((sp.atan, sp.asinh), lambda z: 1 + z**2),
    **dict.fromkeys((sp.polylog, sp.hyper, sp.elliptic_k, sp.elliptic_e), lambda z: 1 - z),
    sp.acosh: lambda z: z - 1,
}


class _Cut(sp.Function):
    """The first argument, where the second avoids (-oo, 0]."""


class _Sign(sp.Function):
    """The sign of the real part, which continues the sign of a real function."""


class _Floor(sp.Function):
    """The floor of the real part."""


@binder.register(_Cut | _Sign | _Floor)
def _compiled(node: sp.Expr, owner: Program) -> Callable[[Values], Value]:
    parts = [owner.part(part) for part in node.args]

    def off_the_cut(values: Values) -> Value:
        if values[_STRICT] and not acb(parts[1](values)).log(analytic=True).is_finite():
            raise Imprecise
        return parts[0](values)

    def continued(values: Values) -> Value:
        method = acb.real_sgn if isinstance(node, _Sign) else acb.real_floor
        return method(acb(parts[0](values)), analytic=values[_STRICT])

    return off_the_cut if isinstance(node, _Cut) else continued


class Holomorphic:
    """``expr`` as a function of x alone. Unavailable unless its functions are listed here."""

    def __init__(self, expr: sp.Expr, x: sp.Symbol) -> None:
        self._x = x
        self._program = program(self._guarded(expr))
        if not self._program.rigorous:
            raise Unavailable

    def __call__(self, x: acb, strict: bool) -> acb:
        """Its values on the ball x. They are nan if ``strict``, unless it is holomorphic there."""
        try:
            return acb(self._program({self._x: x, _STRICT: strict}))
        except NoValue:
            return acb("nan", "nan")

    def _guarded(self, node: sp.Basic) -> sp.Basic:
        if node == self._x or not node.has(self._x):
            return node
        if isinstance(node, sp.Piecewise):
            pieces = [(self._guarded(branch), self._test(test)) for branch, test in node.args]
            return sp.Piecewise(*pieces, evaluate=False)
        if (continued := self._continued(node)) is not None:
            return continued
        if not (isinstance(node, (*_MEROMORPHIC, *_POLYNOMIALS, *_CUTS)) or node.is_Pow):
            raise Unavailable
        *orders, z = parts = [self._guarded(part) for part in node.args]
        result = node.func(*parts)
        if node.is_Pow:
            entire = node.exp.is_Integer or not node.base.has(self._x)
            return result if entire else _Cut(result, parts[0])
        if isinstance(node, _MEROMORPHIC):
            return result
        if any(order.has(self._x) for order in orders):
            raise Unavailable
        if _is_entire(node):
            return result
        if isinstance(node, _POLYNOMIALS) or (orders and isinstance(node, sp.log | sp.elliptic_e)):
            raise Unavailable
        return _Cut(result, _CUTS[type(node)](z))

    def _continued(self, node: sp.Basic) -> sp.Expr | None:
        """A function with kinks or jumps, continued from each of its smooth pieces."""
        if isinstance(node, sp.Max | sp.Min):
            way, parts = 1 if isinstance(node, sp.Max) else -1, map(self._real, node.args)
            return reduce(lambda a, b: (a + b + way * (a - b) * _Sign(a - b)) / 2, parts)
        forms: dict[type, Callable[[sp.Expr], sp.Expr]] = {
            sp.Abs: lambda u: u * _Sign(u),
            sp.floor: _Floor,
            sp.ceiling: lambda u: -_Floor(-u),
            sp.frac: lambda u: u - _Floor(u),
            sp.sign: _Sign,
        }
        if isinstance(node, sp.Heaviside) and node.args[0].is_polynomial(self._x):
            return (1 + _Sign(self._real(node.args[0]))) / 2  # its value at a point is no matter
        return forms[type(node)](self._real(node.args[0])) if type(node) in forms else None

    def _real(self, expr: sp.Expr) -> sp.Basic:
        # A quotient is real wherever it is defined, which SymPy does not say.
        if not all(part.is_extended_real for part in expr.as_numer_denom()):
            raise Unavailable
        return self._guarded(expr)

    def _test(self, condition: sp.Basic) -> sp.Basic:
        if isinstance(condition, sp.And | sp.Or):
            return condition.func(*map(self._test, condition.args))
        if isinstance(condition, Relational):
            return condition.func(_Sign(self._real(condition.lhs - condition.rhs)), 0)
        if condition not in (sp.true, sp.false):
            raise Unavailable
        return condition


def _is_entire(node: sp.Expr) -> bool:
    if isinstance(node, sp.hyper):
        return len(node.ap) <= len(node.bq)
    order = node.args[0]
    if isinstance(node, sp.besselj | sp.besseli):
        return bool(order.is_Integer)
    return isinstance(node, _POLYNOMIALS) and bool(order.is_Integer and order >= 0)
