"""Systems written in an angle or a logarithm, whose pair force is rational in exp(rate*x)."""

from collections.abc import Iterator

import sympy as sp
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from vbbsym.ito import changes
from vbbsym.ito.closure import Coefficients
from vbbsym.ito.rationalise import WAVES
from vbbsym.ito.ratios import factored
from vbbsym.ito.sums import X, Y


def exponential_forms(sde: Coefficients) -> Iterator[tuple[sp.Expr, Coefficients]]:
    """Rates for which exp(rate*x) may have rational coefficients, each with that system."""
    calls = (call for call in sde.pair.atoms(sp.exp, *WAVES) if call.has(X))
    rates = {
        factored(call.args[0].diff(X)) * (sp.I if isinstance(call, TrigonometricFunction) else 1)
        for call in calls
    }
    if not rates or any(rate.has(X, Y, sde.n) for rate in rates):
        return
    unit = next(sp.ordered(rates))
    multiples = [factored(rate / unit) for rate in rates]
    if not all(multiple.is_Rational for multiple in multiples):
        return
    unit *= sp.gcd_list(multiples)
    if unit.subs(sde.time, 0).could_extract_minus_sign():
        unit = -unit
    for rate in (unit, 2 * unit):  # cot(x) has half the period of sin(x)
        inverse = sp.Lambda(Y, sp.log(Y) / rate)
        yield rate, changes.change_variable(sde, sp.exp(rate * X), inverse)
