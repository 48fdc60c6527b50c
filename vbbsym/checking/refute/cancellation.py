"""The difference of two sides, written so that a tiny remainder is not lost beside large terms.

Only identities that hold wherever their right side has a value are used, and nothing is divided
out. So if both the sides and the result have values at a point, the result is their difference.
"""

from collections.abc import Callable

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction


def cancelled(lhs: sp.Expr, rhs: sp.Expr) -> sp.Expr:
    """lhs - rhs over one denominator, with the numerator multiplied out."""
    above, below = _rewritten(lhs - rhs).as_numer_denom()
    return sp.expand(above, power_base=False, power_exp=False, log=False, basic=False) / below


def _rewritten(expr: sp.Expr) -> sp.Expr:
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return expr.func(*map(_rewritten, expr.args))
    if isinstance(expr, TrigonometricFunction | HyperbolicFunction):
        return expr.rewrite(sp.exp, deep=False)
    return _RULES[type(expr)](*expr.args) if type(expr) in _RULES else expr


def _shifted_gamma(z: sp.Expr) -> sp.Expr:
    shift, rest = z.as_coeff_Add()
    steps = int(shift) - 1 if 1 < shift < 20 else 0
    return sp.rf(z - steps, steps) * sp.gamma(z - steps) if rest != 0 else sp.gamma(z)


_RULES: dict[type, Callable[..., sp.Expr]] = {
    sp.erf: lambda z: 1 - sp.erfc(z),
    sp.gamma: _shifted_gamma,
}
