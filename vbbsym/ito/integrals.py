"""Integrals over time from 0, for coefficients that depend on the time."""

from contextlib import suppress
from functools import partial

import sympy as sp
from sympy.core.evalf import PrecisionExhausted
from sympy.simplify.fu import TR8 as products_of_sines_to_sums

from vbbsym.ito.partial_fractions import partial_fractions
from vbbsym.ito.ratios import ratios

CORNERS = (sp.Piecewise, sp.Heaviside, sp.Abs, sp.sign, sp.Max, sp.Min, sp.floor, sp.ceiling)


def _without_logarithms(integrand: sp.Expr, time: sp.Symbol) -> sp.Expr | None:
    """The integral from 0 of a rational function, where FLINT can give it at once."""
    function, variable = ratios([integrand, time], first=[time])
    if any(generator.has(time) for generator in function.generators[1:]):
        return None
    total = function.new(0)
    for q, k, m, c in partial_fractions(function):
        if m == 0:
            total += c.scaled(1, k + 1) * variable ** (k + 1)
        elif m > 1 and q.coefficients().keys() == {0, 1}:
            total += c.scaled(1, 1 - m) * (q ** (1 - m) - (q - variable) ** (1 - m))
        else:
            return None
    return total.factored()


def _antiderivative(integrand: sp.Expr, time: sp.Symbol) -> sp.Expr:
    if integrand.is_rational_function(time):
        integrand = sp.factor(integrand)
        poles = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(sp.denom(integrand)))
        if any(sp.degree(pole, time) > 2 for pole in poles):  # their radicals can take minutes
            return sp.Integral(integrand, time)
        return sp.integrate(integrand, time)
    for power in sorted(integrand.atoms(sp.Pow), key=sp.default_sort_key):
        slope = power.base.diff(time)
        if (
            not power.exp.is_Integer
            and not power.exp.has(time)
            and slope != 0
            and not slope.has(time)
        ):
            # In terms of this linear base the integrand is often a sum of plain powers.
            u = sp.Dummy(positive=True)
            in_u = integrand.subs(power.base, u).subs(time, (u - power.base.subs(time, 0)) / slope)
            return _by_terms(in_u / slope, u).subs(u, power.base)
    return _by_terms(integrand, time)


def _by_terms(integrand: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    total = sp.S.Zero
    expand = partial(sp.expand, power_exp=False, log=False)
    for term in sp.Add.make_args(expand(products_of_sines_to_sums(expand(integrand)))):
        constant, varying = sp.factor_terms(term).as_independent(variable, as_Add=False)
        total += constant * _one_term(sp.powsimp(varying), variable)
    return total


def _one_term(term: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Without SymPy's heuristic and Meijer methods, which can take minutes to fail."""
    power, wave = term.as_independent(sp.exp, sp.sin, sp.cos, as_Add=False)
    growth, oscillation = wave.as_independent(sp.sin, sp.cos, as_Add=False)
    if power.is_polynomial(x) and isinstance(oscillation, sp.sin | sp.cos):
        rate, frequency = growth.diff(x) / growth, oscillation.args[0].diff(x)
        if not (rate.has(x) or frequency.has(x)):  # a periodic drive, by parts
            once = (2 * rate * wave - wave.diff(x)) / (rate**2 + frequency**2)
            return power * once - _by_terms(power.diff(x) * once, x)
    return sp.integrate(term, x, conds="none", heurisch=False, meijerg=False)


def _at_zero(expression: sp.Expr, time: sp.Symbol) -> sp.Expr:
    value = expression.subs(time, 0)
    return sp.limit(expression, time, 0) if value.has(sp.nan) else value


def integral(integrand: sp.Expr, time: sp.Symbol) -> sp.Expr:
    """The integral from 0 to ``time``. What SymPy cannot do stays an Integral."""
    if (rational := _without_logarithms(integrand, time)) is not None:
        return rational
    antiderivative = sp.Integral(integrand, time)
    if not integrand.has(sp.Integral, sp.Piecewise, sp.Heaviside, sp.Abs):
        antiderivative = _antiderivative(integrand, time)
    if antiderivative.has(sp.Integral):
        depth = len({inner.variables[0].name for inner in integrand.atoms(sp.Integral)})
        s = sp.Dummy(f"s_{depth + 1}", positive=True)
        return sp.Integral(integrand.subs(time, s), (s, 0, time))
    # Joining log(g(t)) with log(g(0)) keeps the result real where g is negative.
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand_mul(antiderivative)):
        constant, varying = term.as_independent(time, as_Add=False)
        if isinstance(varying, sp.log):
            inside = varying.args[0]
            total += constant * sp.log(sp.expand_mul(inside / _at_zero(inside, time)))
        else:
            total += term - _at_zero(term, time)
    return total


def is_nested(expression: sp.Basic) -> bool:
    """Whether it holds an integral of integrals, whose value takes minutes."""
    return any(outer.function.has(sp.Integral) for outer in expression.atoms(sp.Integral))


def at_time(expression: sp.Expr, time: sp.Symbol, t: sp.Rational, digits: int = 30) -> sp.Expr:
    """With ``t`` for the time, and for each integral a number of which every digit is right."""

    def value(area: sp.Integral) -> sp.Expr:
        exact = area.rewrite(sp.Piecewise).doit() if area.has(*CORNERS) else area
        if not any(
            left.has(*CORNERS) for left in exact.atoms(sp.Integral)
        ):  # they spoil quadrature
            with suppress(PrecisionExhausted):
                return exact.evalf(digits, strict=True)
        raise ValueError(f"{area} cannot be computed in full precision; use smoother coefficients")

    if is_nested(expression):
        raise ValueError("the result holds integrals of integrals, which take too long to evaluate")
    now = expression.subs(time, t)
    return now.xreplace({area: value(area) for area in now.atoms(sp.Integral)})
