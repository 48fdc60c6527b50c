"""A second round of claims written from a reading of the search. Model-labelled."""

from sympy import (
    Abs,
    Derivative,
    Function,
    I,
    Integral,
    Interval,
    Limit,
    Max,
    Min,
    Ne,
    O,
    Piecewise,
    Rational,
    S,
    Sum,
    acosh,
    asin,
    atan,
    conjugate,
    cos,
    erf,
    exp,
    floor,
    gamma,
    log,
    oo,
    pi,
    sign,
    sin,
    sqrt,
    symbols,
    zeta,
)  # fmt: skip

x, y = symbols("x y", real=True)
a = symbols("a", positive=True)
z = symbols("z")
k = symbols("k", integer=True)
n = symbols("n", integer=True, positive=True)
f, V = Function("f", real=True), Function("V", positive=True)
R, D = Rational, Derivative
spot = Integral(exp(-(x**2) - y**2) + exp(-(x**2) - (y - 900) ** 2), (x, -oo, oo), (y, -oo, oo))

TRUE = {
    "two spots": (spot, 2 * pi),
    "conjugate along a path": (Integral(conjugate(z), (z, 0, I)), S.Half),
    "on the cut": (Integral(sqrt(x), (x, -1, 0)), 2 * I / 3),
    "logarithm on the cut": (Integral(log(x), (x, -1, 1)), -2 + I * pi),
    "arcsine past one": (Integral(asin(x), (x, 1, 2)), 2 * asin(2) - pi / 2 + sqrt(3) * I),
    "whole turns in a series": (Sum(cos(2 * pi * k) / k**2, (k, 1, oo)), pi**2 / 6),
    "slow zeta": (Sum(k ** -(1 + R(1, 10**9)), (k, 1, oo)), zeta(1 + R(1, 10**9))),
    "a parameter that vanishes": (Sum(x**k, (k, 0, oo)), 1 / (1 - x), {x: (-R(1, 2), R(1, 2))}),
    "second slope of a cube": (D(Piecewise((x**3, x > 0), (0, True)), x, 2), 6 * Max(x, 0)),
    "nested ramps": (D(Max(x, 0) - Max(-x, 0), x), 1),
    "order of a logarithm": (acosh(a), log(2 * a) + O(1 / a**2, (a, oo))),
    "order at a pole": (gamma(z), 1 / z + O(1, (z, 0))),
    "positive at complex places": (sqrt(V(z) ** 2 + 2 * V(z) + 1) * Abs(z), (V(z) + 1) * Abs(z)),
    "error function below one": (erf(x) < 1, 0),
}

FALSE = {
    "one spot of two": (spot, pi),
    "a logarithm stays small": (log(a) <= 10**4, 0),
    "a double logarithm stays small": (log(log(n + 2)) < 50, 0),
    "a logarithm near zero": (log(a) >= -(10**5), 0),
    "a weak power": (a ** R(1, 10**6) < 2, 0),
    "a late minimum": (Min(log(a), 10**4), log(a)),
    "harmonic numbers stay small": (Sum(1 / k, (k, 1, n)) <= 20, 0),
    "a faint hump": (Sum(exp(-k) + exp(-((k - 500) ** 2)) / 10**60, (k, 0, oo)), 1 / (1 - exp(-1))),
    "nested ramps": (D(Max(x, 0) - Max(-x, 0), x), sign(x) ** 2),
    "floor at a limit": (Limit(floor(1 - x**2), x, 0), 1),
    "slow wave": (Limit(sin(log(log(a))), a, oo), 0),
    "Hoelder the wrong way": (f(x) ** 2 >= Abs(f(x)), 0),
    "corner": (sign(x + y), 1, {x: Interval(0, 1), y: Interval(0, 1)}),
    "double logarithm in an order": (a * log(log(1 / a)), O(a)),
    "never a half turn": (Ne(atan(x) + atan(1 / x), -pi / 2), 0),
}
