"""The classical orthogonal polynomials, as functions that SymPy does not simplify on its own.

SymPy's classes take shortcuts that fail at special parameters, as in gegenbauer(n, -1, x) = 0.
"""

import sympy as sp
from sympy import factorial, rf


class Jacobi(sp.Function):
    """P_n^(a, b)(x), which stands for Legendre's and Gegenbauer's polynomials too."""

    @classmethod
    def eval(cls, n: sp.Expr, a: sp.Expr, b: sp.Expr, x: sp.Expr) -> sp.Expr | None:
        if not n.is_Integer:
            return None
        if n < 0:
            return cls(-n - 1, a, b, x) if a == b == 0 else sp.nan
        terms = (
            sp.binomial(n, k) * rf(n + a + b + 1, k) * rf(a + k + 1, n - k) * ((x - 1) / 2) ** k
            for k in range(n + 1)
        )
        return sp.Add(*terms) / factorial(n)

    def fdiff(self, argindex: int = 4) -> sp.Expr:
        n, a, b, x = self.args
        if argindex != 4:
            return super().fdiff(argindex)
        return (n + a + b + 1) / 2 * Jacobi(n - 1, a + 1, b + 1, x)


class Laguerre(sp.Function):
    """L_n^(a)(x)."""

    @classmethod
    def eval(cls, n: sp.Expr, a: sp.Expr, x: sp.Expr) -> sp.Expr | None:
        if not n.is_Integer:
            return None
        if n < 0:
            return sp.exp(x) * cls(-n - 1, a, -x) if a == 0 else sp.nan
        terms = (sp.binomial(n, k) * rf(a + k + 1, n - k) * (-x) ** k for k in range(n + 1))
        return sp.Add(*terms) / factorial(n)

    def fdiff(self, argindex: int = 3) -> sp.Expr:
        n, a, x = self.args
        return -Laguerre(n - 1, a + 1, x) if argindex == 3 else super().fdiff(argindex)


ORTHOGONAL = (Jacobi, Laguerre, sp.hermite)
POLYNOMIALS = (*ORTHOGONAL, sp.chebyshevt, sp.chebyshevu)


def times_x(call: sp.Expr, n: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """(u, v, w) in x*p(n) = u*p(n + 1) + v*p(n) + w*p(n - 1), for the family of ``call``."""
    if isinstance(call, sp.hermite):
        return sp.S.Half, sp.S.Zero, n
    a = call.args[1]
    if isinstance(call, Laguerre):
        return -n - 1, 2 * n + a + 1, -n - a
    b = call.args[2]
    s = 2 * n + a + b
    if a == b:
        return (n + 1) * (n + 2 * a + 1) / ((s + 1) * (n + a + 1)), sp.S.Zero, (n + a) / (s + 1)
    return (
        2 * (n + 1) * (n + a + b + 1) / ((s + 1) * (s + 2)),
        (b**2 - a**2) / (s * (s + 2)),
        2 * (n + a) * (n + b) / (s * (s + 1)),
    )


def in_sympy(expr: sp.Expr) -> sp.Expr:
    """With SymPy's own classes, left unevaluated, which is the form that has numeric values."""
    if not expr.has(Jacobi, Laguerre):
        return expr
    expr = expr.replace(Jacobi, lambda *args: sp.jacobi(*args, evaluate=False))
    return expr.replace(Laguerre, lambda *args: sp.assoc_laguerre(*args, evaluate=False))
