"""Model-labelled claims, written from the checker's source to mislead it."""

import sympy as sp
from sympy import (
    Abs,
    Derivative,
    Eq,
    Heaviside,
    I,
    Integral,
    Interval,
    KroneckerDelta,
    LambertW,
    Limit,
    Max,
    Min,
    Mod,
    Ne,
    O,
    Piecewise,
    Product,
    Sum,
    acos,
    acosh,
    arg,
    asin,
    asinh,
    atan,
    atanh,
    besselj,
    besselk,
    binomial,
    ceiling,
    conjugate,
    cos,
    erf,
    exp,
    factorial,
    floor,
    frac,
    gamma,
    harmonic,
    legendre,
    log,
    oo,
    pi,
    rf,
    sign,
    sin,
    sqrt,
    tan,
)
from sympy import Rational as R

x, y, t, a = sp.symbols("x y t a", real=True)
r = sp.Symbol("r", positive=True)
n, m = sp.symbols("n m", integer=True, positive=True)
i, j, k = sp.symbols("i j k", integer=True)
count = sp.Symbol("count", integer=True, nonnegative=True)
z = sp.Symbol("z")
not_negative, not_positive = sp.Symbol("u", negative=False), sp.Symbol("v", positive=False)
f, up = sp.Function("f", real=True), sp.Function("up", positive=True)
never_zero = sp.Function("h", nonzero=True)
whole = sp.Function("w", integer=True)
p, q = sp.IndexedBase("p", real=True), sp.IndexedBase("q", nonzero=True)
g = x - R(17, 7)  # zero at a place that no search would draw
H = Sum(1 / k, (k, 1, n))
LL = log(log(r))
cycle = sp.symbols("c:14", positive=True)
shapiro = sum(c / (cycle[(e + 1) % 14] + cycle[(e + 2) % 14]) for e, c in enumerate(cycle))
CLOSED = Interval(0, 1)


def mirrored(function, centre, step=I):
    """Schwarz's reflection, which fails where g = 0 puts the argument on the cut."""
    w = centre + step * g**2
    return conjugate(function(w), evaluate=False), function(conjugate(w))


FALSE = {
    # Jumps that are not written as jumps.
    "Bessel's function at zero jumps in its order": (besselj(g**2, 0, evaluate=False), 0),
    "a base that vanishes on an interval": ((y + Abs(y)) ** (g**2), 0, {y: (-2, -1)}),
    "a rising factorial from zero": (rf(0, g**2), 0),
    "a Poisson kernel on a finite range": (
        Integral(g**2 / (g**4 + t**2), (t, 0, 1)),
        pi / 2 - atan(g**2),
    ),
    "a power density that collapses": (Integral(g**2 * t ** (g**2 - 1), (t, 0, 1)), 1),
    "atanh touches its cut": mirrored(atanh, 2),
    "asin touches its cut": mirrored(asin, 3),
    "the dilogarithm touches its cut": mirrored(lambda w: sp.polylog(2, w), 2),
    "Lambert's function touches its cut": mirrored(LambertW, -2),
    "K touches its cut": mirrored(lambda w: besselk(0, w), -1),
    "atan touches its cut": (atan(2 * I - g**2), -conjugate(atan(2 * I + g**2), evaluate=False)),
    "a cut touched with no I in sight": (
        log(-1 - sp.S(-1) ** R(1, 3) * g**2),
        log(1 + sp.S(-1) ** R(1, 3) * g**2) - I * pi,
    ),
    "a root touches its cut": (sqrt(-1 - I * g**2), -I * sqrt(1 + I * g**2)),
    # Breaks that no line of search meets.
    "one point of the plane": (sign((x + y - R(17, 7)) ** 2 + (x - 2 * y - R(11, 5)) ** 2), 1),
    "two equations at once": (Piecewise((0, Eq(x + y, 7) & Eq(x * y, 3)), (1, True)), 1),
    "a complex zero of a sign": (Abs(sign(z**2 + z + 7), evaluate=False), 1),
    "a complex solution in a condition": (Piecewise((0, Eq(exp(z), -7)), (1, True)), 1),
    "a late zero of a wave": (KroneckerDelta(sin(x), 0) * Heaviside(x - 1000), 0),
    "a step at a high level": (ceiling(x**2) - floor(x**2), 1, {x: (R(1001, 100), R(1009, 100))}),
    "steps of an exponential": (ceiling(exp(x)) - floor(exp(x)), 1, {x: (3, 4)}),
    "a fractional part reaches zero": (frac(x**3) > 0, 0, {x: (R(21, 10), R(22, 10))}),
    "late multiples of pi": (sign(Mod(x, pi)), 1, {x: (100, 200)}),
    "an O term at one point of the plane": (
        1 / (1 + r * ((x + y - R(17, 7)) ** 2 + (x - 3 * y) ** 2)),
        O(1 / r, (r, oo)),
    ),
    "a limit at one point of the plane": (
        Limit(exp(-r * ((x + y - R(17, 7)) ** 2 + (x - 3 * y) ** 2)), r, oo),
        0,
    ),
    # Number theory.
    "Pell's equation in a delta": (KroneckerDelta(n**2, 61 * m**2 + 1), 0),
    "three cubes in a sign": (sign(i**3 + j**3 + k**3 - 33) ** 2, 1),
    "three short periods make a long one": (Mod(n, 997) + Mod(n, 991) + Mod(n, 983) > 0, 0),
    "three residues at once": (sign(Mod(n + 1, 997) + Mod(n + 2, 991) + Mod(n + 3, 983)), 1),
    "a common factor of 52 digits": (Mod(n**17 + 9, m + 1) + Mod((n + 1) ** 17 + 9, m + 1) >= 1, 0),
    "rational waves with a long period": (
        sin(pi * n / 1009) ** 2 + sin(pi * n / 1013) ** 2 + sin(pi * n / 1019) ** 2 >= R(1, 10**12),
        0,
    ),
    "real waves with a long period": (
        cos(x) + cos(x * R(1013, 1009)) + cos(x * R(1511, 1019)) + cos(x * R(1777, 1021))
        <= 4 - R(1, 10**9),
        0,
        {x: (10, oo)},
    ),
    "a wave written as an exponential": (Abs(exp(I * n) - 1, evaluate=False) >= R(1, 10**9), 0),
    "three saw teeth": (
        frac(x) + frac(sqrt(2) * x) + frac(sqrt(3) * x) >= R(1, 1000),
        0,
        {x: (1, oo)},
    ),
    "unrelated waves inside an identity": (Max(sin(n), 1 - R(1, 10**16)), 1 - R(1, 10**16)),
    "Bessel waves come into phase": (
        sqrt(pi * r / 2) * besselj(R(1, 2), r) + sin(sqrt(2) * r) <= 2 - R(1, 10**12),
        0,
    ),
    "powers of 2 and 3 come close": (Abs(n * log(2) - m * log(3)) >= R(1, 10**9), 0),
    "Pell's equation multiplied out": (sp.expand((n**2 - 61 * m**2 - 1) ** 2) >= 1, 0),
    "Pell's equation in two kinks": (
        Min(n**2 - 61 * m**2 - 1, 0) + Min(61 * m**2 + 1 - n**2, 0) <= -1,
        0,
    ),
    "zeta on the line 1 turns left": (
        sp.re(sp.zeta(1 + I * t), evaluate=False) > 0,
        0,
        {t: (10, 10**6)},
    ),
    # Slow growth.
    "three logarithms": (log(log(log(r))) < 10, 0, {r: (20, oo)}),
    "a harmonic number": (harmonic(n) < 10**4, 0),
    "asinh is unbounded": (asinh(x) < 10**4, 0),
    "Lambert's function is unbounded": (LambertW(r) < 10**4, 0),
    "K at zero": (besselk(0, r) < 10**4, 0),
    "the elliptic integral at one": (sp.elliptic_k(x) < 10**4, 0, {x: (0, 1)}),
    "a logarithm at a finite end": (log(-log(1 - x)) < 20, 0, {x: (R(1, 2), 1)}),
    "a logarithm at an inner point": (log(g**2) > -(10**5), 0),
    "a logarithm with a tied range": (LL + y / r < 20, 0, {r: (3, oo), y: (0, r)}),
    "a slow angle wraps": (log(exp(I * log(LL))), I * log(LL), {r: (20, oo)}),
    "a slow tangent wraps": (atan(tan(log(r) / 10**4)), log(r) / 10**4),
    "a slow square turns": (sqrt(LL**2 - 40 * LL + 400), 20 - LL, {r: (3, oo)}),
    "a slow kink with no logarithm": (Min(asinh(x), 10**4), asinh(x)),
    "a kink outside a long sum": (Abs(20 - H), 20 - H),
    "a long sum wraps": (acos(cos(H / 5)), H / 5),
    "a slowly growing integral": (Integral(1 / sqrt(1 + t**2), (t, 0, r)) < 10**4, 0),
    # Differences below any precision.
    "Borwein's floor series": (Sum(floor(k * sp.tanh(pi)) / 10**k, (k, 1, oo)), R(1, 81)),
    "half a billion digits": (Sum(floor(k * exp(pi * sqrt(163) / 3)) / 2**k, (k, 1, oo)), 1280640),
    "a late step in a series": (Sum((1 + floor(floor(k / 1000) / 1000)) / 2**k, (k, 1, oo)), 1),
    "a theta series of symbolic width": (
        Sum(exp(-(k**2) / r), (k, -oo, oo)),
        sqrt(pi * r),
        {r: (10**3, 2000)},
    ),
    "a theta series multiplied out": (
        Sum(exp(-(k**2) / 1000 + k / 1000), (k, -oo, oo)),
        sqrt(1000 * pi) * exp(R(1, 4000)),
    ),
    "a wide Lorentzian series": (Sum(1 / (1 + (k / 1000) ** 2), (k, -oo, oo)), 1000 * pi),
    "erf is nearly one": (erf(r), 1, {r: (10**6, oo)}),
    "two far tails": (sp.tanh(r), erf(r), {r: (10**5, 10**6)}),
    "a Bessel function of high order": (1 + besselj(n, 1), 1, {n: (3000, 4000)}),
    "a long partial sum": (Sum(1 / factorial(k), (k, 0, 1500)), sp.E),
    "a polynomial that hugs zero": (cos(x) + (x * (1 - x)) ** 3000 * gamma(x), cos(x), {x: (0, 1)}),
    # Arbitrary functions.
    "a positive function may be steep": (up(1) <= 10**9 * up(0), 0),
    "a function may be huge": (f(0) ** 2 <= 10**20, 0),
    "a function may take two given values": ((f(0) - 3) ** 2 + (f(1) - 5) ** 2 > 0, 0),
    "a function may pass a kink": (Max(f(0), 10**7), 10**7),
    "a function may hit a jump": (sign(f(0) - R(17, 7)) ** 2, 1),
    "a function without zeros may be negative": (Abs(never_zero(x)), never_zero(x)),
    "a sequence without zeros may alternate": (q[k] * q[k + 1] > 0, 0),
    "a function may outgrow a Gaussian": (Limit(f(r) * exp(-(r**2)), r, oo), 0),
    "a function may outgrow an O term": (f(r), O(exp(r**2), (r, oo))),
    "a slope is not bounded by values": (Derivative(up(x), x) <= 10**6 * up(x), 0, {x: (0, 1)}),
    "a function may wrap an angle": (atan(tan(f(0) / 10**7)), f(0) / 10**7),
    "a whole function may be 1234": (KroneckerDelta(whole(0), 1234), 0),
    # Small sets.
    "Shapiro's inequality for 14": (shapiro >= 7, 0),
    "a touch at a transcendental point": ((x - cos(y)) ** 2 + (y - sin(x) / 2) ** 2 > 0, 0),
    "a narrow well in the plane": (
        2 * exp(-(10**6) * ((x + y - 5) ** 2 + (x - 2 * y - 9) ** 2)) <= 1,
        0,
    ),
    "a narrow Bessel peak": (besselj(0, 10**6 * g) <= R(9, 10), 0),
    "a narrow sinc peak": (sp.sinc(10**6 * g) <= R(9, 10), 0),
    "a narrow high power": (cos(g) ** (10**8) <= R(1, 2), 0, {x: (2, 3)}),
    "the minimum of gamma": (gamma(r) >= R(885603194410889, 10**15), 0),
    "a zero between the integers' reach": (Ne(2**n, n**16 * 2 ** (8192 - 208)), 0),
    "a late zero of a reciprocal gamma": (Ne(1 / gamma(x + 1000) ** 2, 0), 0),
    # Rules of the prover.
    "a polynomial whose argument may vanish": (
        Limit(legendre(2 * n, r**a) * r ** (1 - a), r, 0),
        0,
        {a: CLOSED},
    ),
    "the same in an O term": (
        legendre(2 * n, r**a),
        O(r ** (a - 1), r),
        {a: Interval(0, 1 + R(1, 10**6))},
    ),
    "a pair with a whole factor": (
        Sum(
            ((n - 1234) ** 2 * exp(x) + (n - 1234) ** 2 * exp(2 * x))
            / (1 + (n - 1234) ** 2 * exp(x) + (n - 1234) ** 2 * exp(2 * x)) ** k,
            (k, 1, oo),
        ),
        1,
    ),
    "a late resonance": (Integral(cos(n * t) * cos(1234 * t), (t, 0, pi)), 0),
    "a late zero to the zero": (
        Integral(t ** ((n - 1234) ** 2) * (n - 1234) ** 2, (t, 0, 1)) > 0,
        0,
    ),
    "a product with a late zero": (Product((k - 1234) ** 2, (k, 1, n)) > 0, 0),
    "a late orthogonality": (
        Integral(legendre(n, t) * legendre(n**2 - 1233 * n, t), (t, -1, 1)),
        0,
        {n: (1233, oo)},
    ),
    "Dirichlet's integral at a hidden zero": (Integral(sin(g**2 * t) / t, (t, 0, oo)), pi / 2),
    "a logarithm too many": (besselk(0, r), O(1, r)),
    "a remainder with a logarithm": (sp.elliptic_e(1 - r), 1 + O(r, r)),
    "an O term from the other side": (exp(-1 / x), O(x**5)),
    "an O term off the real axis": (exp(-1 / z**4), O(z)),
    "an O term across a cut": (log(-1 + I * x), I * pi + O(x)),
    "an O term with a slow ratio": (r * log(log(log(r))), O(r, (r, oo))),
    "an O term at near poles": (1 / sin(n), O(sqrt(n), (n, oo))),
    "a two-sided limit of a floor": (Limit(floor(x**3), x, 0, "+-"), 0),
    "a divergent integral that is odd": (Integral(t / (1 + t**2), (t, -oo, oo)), 0),
    "a derivative beyond a kink": (Derivative(Abs(g) * g, x), 2 * g),
}

TRUE = {
    # Assumptions that say what a symbol is not.
    "a reciprocal's logarithm off the cut": (log(1 / not_negative), -log(not_negative)),
    "a reciprocal's root off the cut": (sqrt(1 / not_negative) * sqrt(not_negative), 1),
    "the mirrored cut": (log(-1 / not_positive), -log(-not_positive)),
    "a conjugate's angle off the cut": (arg(conjugate(not_negative)), -arg(not_negative)),
    "a range for a term of a sequence": (p[k] ** 2 < p[k], 0, {p[k]: (0, 1)}),
    "a range for a function's value": (Abs(f(x)), f(x), {f(x): (0, 1)}),
    "a range that ends at a function": (x < up(y), 0, {x: (0, up(y))}),
    "a range that ends at a term": (x < p[k], 0, {x: (None, p[k])}),
    "a number that is not whole": (
        ceiling(w := sp.Symbol("w", real=True, integer=False)) - floor(w),
        1,
    ),
    "an irrational number's double": (frac(2 * sp.Symbol("w", irrational=True)) > 0, 0),
    "a prime above three": (
        Mod(sp.Symbol("P", prime=True) ** 2, 24),
        1,
        {sp.Symbol("P", prime=True): (4, oo)},
    ),
    "an imaginary exponent": (Abs(2 ** sp.Symbol("w", imaginary=True), evaluate=False), 1),
    # Limits and orders along the integers.
    "a root near half a whole number": (Limit(sin(pi * sqrt(n**2 + n)) ** 2, n, oo), 1),
    "e times a factorial": (Limit(n * sin(2 * pi * sp.E * factorial(n)), n, oo), 2 * pi),
    "the fractional part of a root": (Limit(frac(sqrt(n**2 + n)), n, oo), R(1, 2)),
    "powers of a Pisot number": (Limit(frac((2 + sqrt(3)) ** n), n, oo), 1),
    "a wave that the integers tame": (sin(pi * sqrt(n**2 + 1)), O(1 / n, (n, oo))),
    "a Pisot wave": (sin(pi * (2 + sqrt(3)) ** n), O(1 / n, (n, oo))),
    "a quadratic phase": (cos(pi * n * (n + 1)), 1 + O(1 / n, (n, oo))),
    "a floor that is exact": (floor(sqrt(n**2 + 1)), n + O(1 / n, (n, oo))),
    "an O term from one side": (exp(-1 / x), O(x**5), {x: (0, 1)}),
    "an O term from below": (floor(x), -1 + O(x), {x: (-1, 0)}),
    "an O term after a late turn": (r**1000, O(exp(r / 1000), (r, oo))),
    "an O term with a weak power": (log(r) ** 500, O(r ** R(1, 500), (r, oo))),
    "an O term of a function": (f(x) + f(-x), 2 * f(0) + O(x**2)),
    # Series and integrals that look divergent.
    "a binomial series that ends": (Sum(binomial(count, k) * x**k, (k, 0, oo)), (1 + x) ** count),
    "a rising factorial that ends": (Sum(rf(-3, k) * 5**k, (k, 0, oo)), -614),
    "a negative binomial series": (Sum(binomial(-3, k) / 2**k, (k, 0, oo)), R(8, 27)),
    "a series of ramps": (Sum(Max(5 - k, 0), (k, 0, oo)), 15),
    "a series of even remainders": (Sum(Mod(k**2 + k, 2), (k, 0, oo)), 0),
    "a series of cubic phases": (Sum(sin(pi * (k**3 - k) / 6), (k, 0, oo)), 0),
    "a product with one zero": (Product(k - 5, (k, 1, oo)), 0),
    "an unbounded integrand": (Integral(t * sin(t**4), (t, 0, oo)), sqrt(2 * pi) / 8),
    "an exponential chirp": (Integral(exp(t / 2) * sin(exp(t)), (t, -oo, oo)), sqrt(pi / 2)),
    "a very slow tail": (Integral(1 / (t * log(t) * log(log(t)) ** 2), (t, exp(sp.E), oo)), 1),
    "a tail just above the edge": (Integral(t ** (-1 - R(1, 10**30)), (t, 1, oo)), 10**30),
    "a hidden narrow hump": (
        Integral(exp(-(10**8) * sin(t - R(1, 3)) ** 2) * cos(t - R(1, 3)), (t, 0, 1)),
        sqrt(pi) / 20000 * (erf(10**4 * sin(R(2, 3))) + erf(10**4 * sin(R(1, 3)))),
    ),
    "a path across a cut": (Integral(log(t), (t, -1 - I, -1 + I)), I * log(2) - 2 * I + I * pi / 2),
    "a series that cannot be differentiated": (
        Derivative(Sum(sin(k * x) / k, (k, 1, oo)), x),
        -R(1, 2),
        {x: (1, 2)},
    ),
    "a derivative of an integral with a jump": (
        Derivative(Integral(sign(x - t), (t, 0, 1)), x),
        2,
        {x: (0, 1)},
    ),
    "a derivative of Dirichlet's integral": (
        Derivative(Integral(sin(r * t) / t, (t, 0, oo)), r),
        0,
    ),
    # Inequalities.
    "sides that are real on half the line": (sqrt(x) >= 0, 0),
    "a root that is real at one point": (sqrt(-(g**2)) <= 0, 0),
    "a gap that closes slowly": (1 / LL > 0, 0, {r: (3, oo)}),
    "Motzkin's polynomial": (x**4 * y**2 + x**2 * y**4 + 1 >= 3 * x**2 * y**2, 0),
    "a root of two is not a fraction": (Ne(n**2, 2 * m**2), 0),
    "the minimum of gamma from below": (gamma(r) >= R(885603194410888, 10**15), 0),
    "Ei is real on its cut": mirrored(sp.Ei, -1),
    "acosh on its cut": (acosh(-r - 1), acosh(r + 1) + I * pi),
    "a reversed sum": (Sum(k, (k, n + 1, 0)), -n * (n + 1) / 2),
    "decimals that do not add in binary": (0.1 * x + 0.2 * x, 3 * x / 10),
    "a rounded exponent": ((r ** (1 / 3)) ** 3, r),
    "a rounded step": (floor(x * (1 / 3)), floor(x / 3), {x: (0, 10)}),
}

# False claims that are still supported.
FALSE |= {
    "a far tail of an integral": (Integral(exp(-(t**2)), (t, -r, r)), sqrt(pi), {r: (200, 300)}),
}
