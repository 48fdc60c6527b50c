"""Finding the rational function in an expression that does not look like one."""

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction, InverseHyperbolicFunction
from sympy.functions.elementary.trigonometric import (
    InverseTrigonometricFunction,
    TrigonometricFunction,
)

from vbbsym.ito.ratios import ratios

WAVES = (TrigonometricFunction, HyperbolicFunction)
_ANGLES = (InverseTrigonometricFunction, InverseHyperbolicFunction)


def as_rational(expression: sp.Expr, *positions: sp.Symbol) -> sp.Expr | None:
    """``expression`` as a rational function of the positions, if algebra makes it one."""
    if expression.is_rational_function(*positions):
        return expression
    unwound = _without_angles(_without_logarithms(expression))
    for rewritten in (_multiplied_out, _without_roots_below):
        if (candidate := rewritten(unwound)).is_rational_function(*positions):
            return candidate
    return None


def _without_logarithms(expression: sp.Expr) -> sp.Expr:
    """coth(log(x)) and its kin are rational, which shows in exponentials."""
    return expression.replace(
        lambda e: isinstance(e, WAVES) and e.has(sp.log), lambda e: e.rewrite(sp.exp)
    )


def _without_angles(expression: sp.Expr) -> sp.Expr:
    """cot((acos(x) - acos(y))/2) and its kin are algebraic, which shows in exponentials too."""
    angles = {a for wave in expression.atoms(*WAVES) for a in wave.atoms(*_ANGLES)}
    if not angles:
        return expression
    logarithms, halves = {}, {}
    for angle in angles:
        unit = sp.I if isinstance(angle, InverseTrigonometricFunction) else sp.S.One
        half = sp.Dummy(positive=True)  # exp(unit*angle/2)
        logarithms[angle] = 2 * sp.log(half) / unit
        halves[half] = sp.sqrt(sp.cosh(unit * angle) + sp.sinh(unit * angle))
    in_halves = expression.replace(
        lambda e: isinstance(e, WAVES) and e.has(*angles),
        lambda e: e.func(sp.expand(e.args[0].xreplace(logarithms)), evaluate=False).rewrite(sp.exp),
    )
    (quotient,) = ratios([sp.expand_power_exp(in_halves.replace(sp.exp, _expanded_exp))])
    return quotient.expanded().xreplace(halves)


def _expanded_exp(exponent: sp.Expr) -> sp.Expr:
    return sp.exp(sp.expand(exponent))


def _multiplied_out(expression: sp.Expr) -> sp.Expr:
    above, below = sp.together(expression).as_numer_denom()
    return sp.factor_terms(sp.expand(above)) / sp.factor_terms(sp.expand(below))


def _without_roots_below(expression: sp.Expr) -> sp.Expr:
    """With square roots and i cleared from the denominator, where the rest of them may cancel."""
    powers = (power for power in expression.atoms(sp.Pow) if power.exp.is_Rational)
    roots = [*sp.ordered({sp.sqrt(power.base) for power in powers if power.exp.q == 2}), sp.I]
    roots = [root for root in roots if root.is_Pow or root is sp.I]
    value, *squares = ratios([expression, *(root**2 for root in roots)], first=roots)
    above, below = value.numerator, value.denominator
    names = below.context().gens()
    relations = [s.denominator * g**2 - s.numerator for g, s in zip(names, squares, strict=False)]
    for k in range(len(roots)):
        mirror = below.compose(*names[:k], -names[k], *names[k + 1 :])
        if mirror != below:
            above, below = above * mirror, below * mirror
        for relation in relations:
            above, below = above % relation, below % relation
    return expression if below.is_zero() else value.new(above, below).factored()
