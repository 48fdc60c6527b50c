"""Claims written to mislead the search: missed mass, false divergence, breaks. Model-labelled."""

from sympy import (
    Abs, Derivative, E, Eq, EulerGamma, Function, Heaviside, I, Integral, Interval, Limit, Max, Ne,
    O, Piecewise, Product, Rational, S, Sum, airyai, atan, besselj, besselk, binomial, cos, erf,
    erfc, exp, factorial, floor, gamma, harmonic, hermite, hyper, legendre, log, meijerg, oo, pi,
    sign, sin, sqrt, symbols, tan, tanh, zeta,
)  # fmt: skip

x, y, s = symbols("x y s", real=True)
a, b = symbols("a b", positive=True)
z, w = symbols("z w")
k, m = symbols("k m", integer=True)
n = symbols("n", integer=True, positive=True)
f, V = Function("f", real=True), Function("V", positive=True)
R, half, D = Rational, S.Half, Derivative
theta = Sum(exp(-(k**2)), (k, -oo, oo))
two_humps = exp(-(k**2)) + exp(-((k - 200) ** 2))
spike = 10**60 * exp(-(10**120) * (x - R(1, 3)) ** 2)
flat = Piecewise((x**2 * sin(1 / x), Ne(x, 0)), (0, True))

TRUE = {
    "Poisson hump": (
        Sum(exp(-(k**2)) + S(900) ** k / factorial(k) / E**900, (k, 0, oo)),
        (theta + 3) / 2,
    ),
    "hump at a parameter": (Sum(exp(-((k - m) ** 2)), (k, -oo, oo)), theta),
    "hump beyond reach": (Sum(exp(-(k**2)) + exp(-((k - 10**7) ** 2)), (k, -oo, oo)), 2 * theta),
    "spike": (
        Integral(1 + spike, (x, 0, 1)),
        1 + sqrt(pi) * (erf(2 * S(10) ** 60 / 3) + erf(S(10) ** 60 / 3)) / 2,
    ),
    "slow power at zero": (Integral(x ** (R(1, 10**4) - 1) * log(x) ** 2, (x, 0, 1)), 2 * 10**12),
    "slow decay": (Integral(x * exp(-x / 10**30), (x, 0, oo)), S(10) ** 60),
    "slow logarithm": (Integral(1 / (x * log(x) ** 2), (x, E, oo)), 1),
    "late decay": (Sum(k * (1 - R(1, 10**40)) ** k, (k, 0, oo)), (1 - R(1, 10**40)) * 10**80),
    "late limit": (Limit(x / (x + exp(exp(12))), x, oo), 1),
    "slow limit": (Limit(1 / log(log(x)), x, oo), 0),
    "infinities that cancel in a limit": (Limit(harmonic(n) - log(n), n, oo), EulerGamma),
    "reciprocal of a divergence": (1 / Sum(1 / k, (k, 1, oo)), 0),
    "no termwise derivative": (D(Sum(sin(k * x) / k, (k, 1, oo)), x), -half, {x: (1, 5)}),
    "no derivative under Dirichlet": (D(Integral(sin(a * s) / s, (s, 0, oo)), a), 0),
    "mass that escapes": (D(Integral(x**3 * exp(-(x**2) * s), (s, 0, oo)), x), 1),
    "moving jump": (D(Integral(Piecewise((1, s < x), (0, True)), (s, 0, 1)), x), 1, {x: (0, 1)}),
    "slope off its kink": (D(Abs(x), x), Piecewise((1, x >= 0), (-1, True))),
    "slope of a ramp": (D(Max(x, a), x), Heaviside(x - a, 1)),
    "flat point": (D(flat, x), Piecewise((2 * x * sin(1 / x) - cos(1 / x), Ne(x, 0)), (0, True))),
    "antiderivative in pieces": (
        Integral(exp(-Abs(x)), x),
        Piecewise((exp(x), x < 0), (2 - exp(-x), True)),
    ),
    "Euler sum": (Sum(harmonic(k) / k**2, (k, 1, oo)), 2 * zeta(3)),
    "Bessel Laplace": (Integral(exp(-x) * besselj(0, x), (x, 0, oo)), 1 / sqrt(2)),
    "Bessel K": (Integral(x * besselk(0, x), (x, 0, oo)), 1),
    "3F2 at one": (hyper([1, 1, 1], [2, 2], 1), pi**2 / 6),
    "positive function": (sqrt(V(x) ** 2 + 2 * V(x) + 1), V(x) + 1),
    "tangent line": (exp(x) >= 1 + x, 0),
    "means": (a + b >= 2 * sqrt(a * b), 0),
    "logarithm below its tangent": (log(x) <= x - 1, 0),
    "Mills": (erfc(a) < exp(-(a**2)) / (a * sqrt(pi)), 0),
    "sine below its arc": (sin(a) < a, 0),
    "triangle": (Abs(z + w) <= Abs(z) + Abs(w), 0),
    "no real root": (Ne(cos(x) + x**2, 0), 0),
    "Taylor": (sin(z), z - z**3 / 6 + O(z**5)),
    "Taylor with a parameter": ((1 + x) ** y, 1 + x * y + O(x**2, x)),
    "Taylor of any function": (f(x + s), f(x) + s * D(f(x), x) + O(s**2, s)),
    "Stirling": (factorial(n), sqrt(2 * pi * n) * (n / E) ** n * (1 + O(1 / n, (n, oo)))),
    "bounded wave": (sin(1 / x) * x, O(x)),
    "Airy's decay": (
        airyai(a),
        exp(-2 * a ** R(3, 2) / 3) / (2 * sqrt(pi) * a ** R(1, 4)) * (1 + O(1 / a, (a, oo))),
    ),
}

FALSE = {
    "one hump of two": (Sum(two_humps, (k, -oo, oo)), theta),
    "hump beyond reach": (Sum(exp(-(k**2)) + exp(-((k - 10**7) ** 2)), (k, -oo, oo)), theta),
    "hump under a root": (
        Sum(exp(-(k**2)) + exp(-1000 * (sqrt(k) - 30) ** 2), (k, 0, oo)),
        (theta + 1) / 2,
    ),
    "spike": (Integral(1 + spike, (x, 0, 1)), 1),
    "late growth": (Integral(exp(-x) + exp(x - 10**6), (x, 0, oo)), 1),
    "half a Gaussian far off": (Integral(exp(-(x**4)), (x, 0, 30)), gamma(R(5, 4))),
    "a long partial sum": (Sum(1 / factorial(k), (k, 0, 2000)), E),
    "late floor": (Sum(floor(k / 10**6), (k, 1, n)), 0),
    "even places": (Limit((-1) ** n, n, oo), 1),
    "whole turns": (Limit(sin(pi * x), x, oo), 0),
    "thirds": (Limit(cos(2 * pi / x), x, 0), 1),
    "late limit": (Limit(x / (x + exp(exp(9))), x, oo), 0),
    "limit that is infinite": (Limit(a**x, x, oo), 0, {a: (1, 2)}),
    "limit at a closed end": (Limit(x**n, n, oo), 0, {x: Interval(0, 1)}),
    "two sides": (Limit(Abs(x) / x, x, 0, "+-"), 1),
    "sawtooth at its end": (
        Sum(sin(k * x) / k, (k, 1, oo)),
        (pi - x) / 2,
        {x: Interval.Ropen(0, 3)},
    ),
    "sawtooth at its other end": (
        Sum(sin(k * x) / k, (k, 1, oo)),
        (pi - x) / 2,
        {x: Interval.Lopen(1, 2 * pi)},
    ),
    "geometric at its end": (Sum(x**k, (k, 0, oo)), 1 / (1 - x), {x: Interval(-1, 0)}),
    "mass that escapes": (D(Integral(x**3 * exp(-(x**2) * s), (s, 0, oo)), x), sign(x) ** 2),
    "moving jump": (D(Integral(Piecewise((1, s < x), (0, True)), (s, 0, 1)), x), 0, {x: (0, 1)}),
    "slope at a filled hole": (
        D(Piecewise((sin(x) / x + x, Ne(x, 0)), (1, True)), x),
        Piecewise((D(sin(x) / x, x) + 1, Ne(x, 0)), (0, True)),
    ),
    "antiderivative with a step": (Integral(cos(x), x), sin(x) + Heaviside(x - 3)),
    "bounded function": (Abs(V(x) - 1000), 1000 - V(x)),
    "rising function": (Abs(D(V(x), x)) ** 2, D(V(x), x) * Abs(D(V(x), x))),
    "function without zeros": (sign(f(x)) ** 2, 1),
    "function that dies out": (Integral(D(f(x), x), (x, -oo, oo)), 0),
    "Euler sum": (Sum(harmonic(k) / k**2, (k, 1, oo)), zeta(3)),
    "Bessel integral": (Integral(besselj(0, x), (x, 0, oo)), 2),
    "Airy integral": (Integral(airyai(x), (x, 0, oo)), half),
    "Legendre's generator": (
        Sum(legendre(k, x) / 3**k, (k, 0, oo)),
        3 / sqrt(10 + 6 * x),
        {x: (-1, 1)},
    ),
    "Hermite's generator": (Sum(hermite(k, x) / factorial(k), (k, 0, oo)), exp(2 * x + 1)),
    "central binomials": (Sum(binomial(2 * k, k) / 4**k / (k + 1), (k, 0, oo)), 1),
    "Wallis": (Product(4 * k**2 / (4 * k**2 - 1), (k, 1, oo)), pi / 3),
    "log sine": (Integral(log(sin(x)), (x, 0, pi)), pi * log(2)),
    "double integral": (Integral(exp(x * y), (x, 0, 1), (y, 0, 1)), R(4, 3)),
    "3F2 at one": (hyper([1, 1, 1], [2, 2], 1), pi**2 / 7),
    "Meijer": (meijerg([[], []], [[0], []], a), exp(a)),
    "path off the line": (Integral(1 / z, (z, 1, I)), -I * pi / 2),
    "strict at a tangent": (exp(x) > 1 + x, 0),
    "strict at an irrational place": (exp(x) > 2 + 2 * (x - log(2)), 0),
    "strict in the plane": ((x - sqrt(2)) ** 2 + (y - pi) ** 2 > 0, 0),
    "shallow dip": (exp(x) >= 2 + 2 * (x - log(2)) + R(1, 10**30), 0),
    "dip in the plane": ((x * y - 7) ** 2 + (x - y - 1) ** 2 >= R(1, 10**8), 0),
    "late crossing": (log(a) <= 10**3 + a ** R(1, 10**3), 0),
    "Jordan too far": (sin(x) >= 2 * x / pi, 0, {x: (0, R(158, 100))}),
    "saturation": (tanh(x) <= 1 - R(1, 10**200), 0),
    "complex exponential": (exp(z) > 0, 0),
    "a root somewhere": (Ne(cos(x), x), 0),
    "a double root": (Ne(sin(x), 1), 0),
    "Pell": (Ne(m**2, 61 * n**2 + 1), 0),
    "Taylor's coefficient": (tan(x), x + x**3 / 6 + O(x**5)),
    "a logarithm too many": (a**a, 1 + O(a)),
    "a hair too strong": (a ** (1 - R(1, 10**9)), O(a)),
    "a tiny low term": (exp(x), 1 + x * (1 + R(1, 10**200)) + O(x**2)),
    "from the left": (exp(-1 / x), O(x**3)),
    "Stirling too well": (
        factorial(n),
        sqrt(2 * pi * n) * (n / E) ** n * (1 + O(1 / n**2, (n, oo))),
    ),
    "order that hangs on a parameter": (atan(a**b), O(a, a)),
    "delta at a point": (Piecewise((1, Eq(x, sqrt(a))), (0, True)), 0, {x: Interval(0, sqrt(a))}),
}
