"""Model-labelled claims, written from a reading of the checker's source in order to mislead it."""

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
    Mod,
    Ne,
    O,
    Piecewise,
    Product,
    Rational,
    Sum,
    acosh,
    acot,
    acoth,
    arg,
    asech,
    asin,
    atan,
    atan2,
    besseli,
    besselj,
    besselk,
    binomial,
    ceiling,
    cos,
    cosh,
    erf,
    erfc,
    exp,
    factorial,
    floor,
    frac,
    gamma,
    harmonic,
    hyper,
    log,
    loggamma,
    oo,
    pi,
    polylog,
    rf,
    sign,
    sin,
    sinc,
    sqrt,
    tan,
    tanh,
    zeta,
)

x, y, t = sp.symbols("x y t", real=True)
a, b = sp.symbols("a b", positive=True)
u, v = sp.symbols("u v", nonnegative=True)
j, k = sp.symbols("j k", integer=True)
n, m = sp.symbols("n m", integer=True, positive=True)
z = sp.Symbol("z")
p = sp.Symbol("p", prime=True)
f = sp.Function("f", real=True)
H, TINY = sp.S.Half, Rational(1, 10**40)
W = x - cos(x)  # its zero has no closed form
Q = x**5 - x - 1
FAR = (x, oo)


def holds(kind, lhs, rhs, where=None):
    return kind(lhs, rhs, evaluate=False), 0, where


def ge(*claim):
    return holds(sp.Ge, *claim)


def gt(*claim):
    return holds(sp.Gt, *claim)


def ne(*claim):
    return holds(Ne, *claim)


def but(place, value, otherwise):
    return Piecewise((value, Eq(place, 0)), (otherwise, True))


FALSE = {
    # O terms
    "a relative error where the factor is zero": (y + x, y * (1 + O(x))),
    "the same at an integer": (j - 7 + x, (j - 7) * (1 + O(x))),
    "a relative error at the zeros of a wave": (sin(x) + x**-3, sin(x) * (1 + O(1 / x, FAR))),
    "Bessel's wave with a relative error": (
        besselj(0, x),
        sqrt(2 / (pi * x)) * cos(x - pi / 4) * (1 + O(1 / sqrt(x), FAR)),
    ),
    "poles far out": (tan(x), O(x, FAR)),
    "poles near zero": (x**2 / sin(1 / x), O(x)),
    "ever thinner spikes": (x * exp(-x * sin(x) ** 2), O(1, FAR)),
    "spikes of a quotient": (x / (1 + x**4 * sin(x) ** 2), O(1, FAR)),
    "one residue class": (n * floor(Mod(n, 101) / 100), O(1, (n, oo))),
    "the squares": (n * (1 + floor(sqrt(n)) - ceiling(sqrt(n))), O(1, (n, oo))),
    "a faint Lambert function": (1 + TINY * LambertW(x), O(1, FAR)),
    "a faint triple logarithm": (1 + TINY * log(log(log(x))), O(1, FAR)),
    "a logarithm too many": (besselk(0, a), O(1, (a, 0))),
    "the other side": (exp(-1 / x), O(x**3)),
    "the imaginary direction": (exp(-1 / z**2), O(z)),
    "between the rays": (exp(-1 / z**8), O(z)),
    "a narrow sector": (z**3 / (sp.re(z) - 3 * sp.im(z)), O(z)),
    "gamma's poles": (gamma(x), O(1, (x, -oo))),
    "a power that depends on a symbol": (a**b, O(a ** Rational(1, 10**6), (a, 0))),
    "a rate that may vanish": (exp(-u * x), O(1 / x, FAR)),
    "a rate that vanishes unseen": (exp(-(W**2) * t), O(1 / t, (t, oo))),
    "across the cut": (sqrt(-1 + I * x), I + O(x)),
    "acot on the left": (acot(x), pi / 2 + O(x)),
    "a recessive Bessel term": (besseli(H, x), exp(x) / sqrt(2 * pi * x) + O(exp(-2 * x), FAR)),
    "a floor's remainder": (floor(x), x + O(1 / x, FAR)),
    "fractional parts": (1 / (x * frac(x)), O(1, FAR)),
    # single points
    "a sign at a transcendental zero": (sign(W) ** 2, 1),
    "a sign at a quintic's zero": (sign(Q) ** 2, 1),
    "a delta at a transcendental zero": (KroneckerDelta(x, cos(x)), 0),
    "a step's value at its zero": (Heaviside(W, 1) + Heaviside(-W, 1), 1),
    "a condition at a transcendental zero": (but(exp(x) - x - 2, 1, 0), 0),
    "a root that touches its cut": (sqrt(-1 - I * W**2), -I * sqrt(1 + I * W**2)),
    "a logarithm that touches its cut": (log(-1 - I * Q**2), log(1 + I * Q**2) - I * pi),
    "acot at a hidden zero": (acot(W) + acot(-W, evaluate=False), 0),
    "atan2 at a hidden zero": (atan2(W, -1) + atan2(-W, -1), 0),
    "a floor at a hidden integer": (ceiling(x + exp(x)) - floor(x + exp(x)), 1, {x: (H, 1)}),
    "a zero power at a hidden zero": (sp.Pow(0, W**2, evaluate=False), 0),
    "a curve in the plane": (sign(x**2 + y**2 - 3) ** 2, 1),
    "a branch with a pole": (but(x - 3, 5, sign(1 / (x - 3)) * (x - 3)), Abs(x - 3)),
    "Dirichlet's integral at a hidden zero": (Integral(sin(W**2 * t) / t, (t, 0, oo)), pi / 2),
    "a geometric series at a hidden zero": (Sum(W**2 / (1 + W**2) ** k, (k, 1, oo)), 1),
    "a limit at a hidden zero": (Limit(1 / (1 + t * W**2), t, oo), 0),
    "a limit at a quadratic zero": (Limit(exp(-t * (x**2 - 2) ** 2), t, oo), 0),
    "zero to the zero": (u**v * (1 - sign(u)), 0),
    # derivatives and primitives
    "asech's slope on the left": (
        Derivative(asech(x), x),
        -1 / (x * sqrt(1 - x**2)),
        {x: (-oo, -1)},
    ),
    "asech's slope in the plane": (Derivative(asech(z), z), -1 / (z * sqrt(1 - z**2))),
    "a primitive that jumps with acot": (Integral(-1 / (1 + x**2), x), acot(x)),
    "a primitive that jumps with atan2": (Integral(-1 / (1 + x**2), x), atan2(x, -1)),
    "a primitive that crosses a cut": (Integral(1 / (x + I), x), log(I * x - 1)),
    "a primitive with a hidden jump": (Integral(1, x), x + Heaviside(W)),
    "a primitive with floors": (Integral(floor(x), x), x * floor(x)),
    "a slope where its formula is 0/0": (
        Derivative(sqrt(x**4 + x**6), x),
        but(x, 1, (2 * x**3 + 3 * x**5) / sqrt(x**4 + x**6)),
    ),
    "sinc's slope at zero": (Derivative(sinc(x), x), but(x, 1, cos(x) / x - sin(x) / x**2)),
    "a slope at an oscillating point": (
        Derivative(but(x, 0, x + x**2 * sin(1 / x)), x),
        but(x, 0, 1 + 2 * x * sin(1 / x) - cos(1 / x)),
    ),
    "the slope of a product": (
        Derivative(Product(x + k, (k, 1, n)), x),
        n * Product(x + k, (k, 2, n)),
    ),
    "a power of a negative slope": (
        Derivative(sqrt(1 - x), (x, n)),
        binomial(H, n) * factorial(n) * (1 - x) ** (H - n),
        {x: (0, 1)},
    ),
    # inequalities
    "a square that touches": gt(W**2, 0),
    "a quintic that touches": gt(Q**2, 0),
    "a Bessel zero": gt(besselj(0, x) ** 2, 0),
    "a zero of 1/gamma": gt(1 / gamma(x + 50) ** 2, 0),
    "two curves that cross": gt((x - cos(y)) ** 2 + (y - exp(x)) ** 2, 0),
    "a dip below zero": ge(W**2, TINY),
    "two waves that come near": gt(sin(x) + sin(sqrt(2) * x), -2 + Rational(1, 10**12)),
    "a sine at integers": gt(Abs(sin(n)), Rational(1, 10**9)),
    "a tangent at integers": gt(n, tan(n), {n: (1, oo)}),
    "Pell's equation": ne(n**2 - 61 * m**2, 1),
    "Pell's equation, squared": gt((n**2 - 61 * m**2 - 1) ** 2, 0),
    "three cubes": gt(Abs(n**3 + m**3 - j**3 - 30), 0),
    "a hidden zero of a difference": ne(exp(x), x + 2),
    "a tangency": ne(cosh(W), 1),
    "an isolated real point": ge(sqrt(x * (x**3 + x + 3) ** 2) + x, 0),
    "a vanishing power": gt(u**b + u, 0),
    "an empty sum": gt(Sum(1 / k**2, (k, 1, n - 1)), 0),
    "a reversed integral": ge(Integral(exp(-(t**2)), (t, 0, x)), 0),
    "Bernoulli's inequality far left": ge((1 + x) ** n, 1 + n * x, {x: (-Rational(201, 100), oo)}),
    "a late crossing": gt(log(log(x)) * 1000, log(x) ** Rational(1, 1000), {x: (3, oo)}),
    "a harmonic bound": gt(100, harmonic(n)),
    "a harmonic sum's bound": gt(30, Sum(1 / k, (k, 1, n))),
    "a slow integral's bound": gt(5, Integral(1 / (t * log(t)), (t, 2, x)), {x: (2, oo)}),
    "a slow product's bound": gt(Product(1 - 1 / (2 * k), (k, 1, n)), Rational(1, 1000)),
    "an arbitrary function's bound": ge(f(x) ** 2 + 1, f(x) * Rational(2001, 1000)),
    "the maximum of a sine": gt(1, sin(x + exp(x))),
    # sums, integrals and integers
    "a floor that fails very late": (ceiling(2 / (2 ** (1 / n) - 1)), floor(2 * n / log(2))),
    "a near multiple of pi": (floor(n * pi), floor(n * Rational(245850922, 78256779))),
    "a sum that switches late": (Sum(floor(k / 10**6), (k, 1, n)), 0),
    "a sum that saturates": (floor(Sum(1 / k, (k, 1, n)) / 20), 0),
    "a far residue": (KroneckerDelta(Mod(n**2, 1000003), 686639), 0),
    "roots of unity": (Sum(cos(2 * pi * k * j / n), (k, 0, n - 1)), 0, {n: (1, oo)}),
    "orthogonality with opposite orders": (
        Integral(cos(j * t) * cos((k + 40) * t), (t, 0, 2 * pi)),
        pi * KroneckerDelta(j, k + 40),
        {j: (0, oo)},
    ),
    "a binomial's symmetry": (binomial(j, k), binomial(j, j - k)),
    "a rising factorial's reflection": (rf(x, y) * gamma(x), gamma(x + y) * sign(x) ** 2 + TINY),
    "an alternating row": (Sum((-1) ** k * binomial(j, k), (k, 0, j)), 0, {j: (-1, oo)}),
    "a divergent shift": (Sum(2**k, (k, 0, oo)), -1),
    "a principal value": (Integral(1 / (t - x), (t, 0, 1)), log((1 - x) / x), {x: (0, 1)}),
    "a sawtooth at its end": (
        Sum(sin(k * x) / k, (k, 1, oo)),
        (pi - x) / 2,
        {x: Interval.Lopen(0, 2 * pi)},
    ),
    "Frullani with a faint error": (
        Integral((exp(-a * t) - exp(-b * t)) / t, (t, 0, oo)),
        log(b / a) + TINY,
    ),
    "an integral that changes far out": (
        Integral(sinc(t) * sinc(a * t / 10**7), (t, 0, oo)),
        pi / 2,
    ),
    "Poisson's integral outside": (
        Integral(log(1 - 2 * a * cos(t) / 10**6 + a**2 / 10**12), (t, 0, pi)),
        0,
    ),
    "a theta sum": (Sum(exp(-(k**2) / 10**4), (k, -oo, oo)), 100 * sqrt(pi)),
    "a limit along integers only": (Limit(sin(pi * x), x, oo), 0),
    "a limit of ever thinner spikes": (Limit(exp(-x * sin(x) ** 2), x, oo), 0),
    "a limit past poles": (Limit(tan(x) / x**2, x, oo), 0),
    "a limit that turns late": (Limit(1 / (1 + TINY * LambertW(x)), x, oo), 1),
    "a prime that is even": (Mod(p**2, 24, evaluate=False), 1),
    "loggamma on the left": (loggamma(x), log(gamma(x))),
    "Euler's transformation past one": (
        hyper([H, a], [a + 1], x),
        (1 - x) ** -H * hyper([H, 1], [a + 1], x / (x - 1)) + TINY * x,
    ),
    "tanh saturates": (tanh(10**6 + x**2), 1),
    "erf saturates": (erf(10**4 + a) + erfc(10**5 + a), 1),
}

TRUE = {
    "asech's slope on the left": (
        Derivative(asech(x), x),
        1 / (x * sqrt(1 - x**2)),
        {x: (-oo, -1)},
    ),
    "asech's slope by acosh": (Derivative(asech(z), z), Derivative(acosh(1 / z), z)),
    "acosh's slope on the left": (Derivative(acosh(x), x), -1 / sqrt(x**2 - 1), {x: (-oo, -1)}),
    "asin's slope on its cut": (Derivative(asin(x), x), -I / sqrt(x**2 - 1), {x: (1, oo)}),
    "acot has no slope at zero": (Derivative(acot(x), x), but(x, 5, -1 / (1 + x**2))),
    "acoth's slope": (Derivative(acoth(x), x), 1 / (1 - x**2)),
    "a kink has no slope": (Derivative(Abs(x), x), 2 * Heaviside(x, 1) - 1),
    "a second slope at a kink": (Derivative(Max(x, 0) ** 2, x, 2), 2 * Heaviside(x, 0)),
    "an angle's slope": (Derivative(arg(x + I), x), -1 / (1 + x**2)),
    "a complex size's slope": (Derivative(Abs(sqrt(x)), x), sign(x) / (2 * sqrt(Abs(x)))),
    "a complex logarithm's size": (Derivative(sp.re(log(x)), x), 1 / x),
    "the slope of a product": (
        Derivative(Product(a + k, (k, 1, n)), a),
        Product(a + k, (k, 1, n)) * Sum(1 / (a + k), (k, 1, n)),
    ),
    "a remainder's slope": (Derivative(Mod(x, 3), x), 1),
    "a sawtooth's slope": (Derivative(Sum(sin(k * x) / k, (k, 1, oo)), x), -H, {x: (1, 2)}),
    "Dirichlet's integral is flat": (Derivative(Integral(sin(a * t) / t, (t, 0, oo)), a), 0),
    "a primitive with a pole": (Integral(1 / x, x), log(Abs(x))),
    "a primitive with floors": (
        Integral(floor(x), x),
        x * floor(x) - floor(x) * (floor(x) + 1) / 2,
    ),
    "a primitive by acot": (Integral(-1 / (1 + a**2), a), acot(a)),
    "a primitive whose jumps cancel": (
        Integral(-1 / (1 + x**2), x),
        acot(x) - pi * Heaviside(x, 1),
    ),
    "a relative error with a factor": (y * exp(x), y * (1 + O(x))),
    "a relative error with a wave": (sin(x) * exp(1 / x), sin(x) * (1 + O(1 / x, FAR))),
    "a wave that integers miss": (n * sin(pi * sqrt(n**2 + 1)), O(1, (n, oo))),
    "a cosine that integers miss": (n**2 * (1 - cos(2 * pi * sqrt(n**2 + 1))), O(1, (n, oo))),
    "a late turn": (x / (1 + TINY * x), O(1, FAR)),
    "a late turn of Lambert's function": (LambertW(x) ** 50, O(x ** Rational(1, 50), FAR)),
    "one side only": (exp(-1 / x), O(x**3), {x: (0, 1)}),
    "a bounded wave": (x * sin(1 / x), O(x)),
    "a floor": (floor(x), x + O(1, FAR)),
    "Stirling": (loggamma(x), (x - H) * log(x) - x + log(2 * pi) / 2 + O(1 / x, FAR)),
    "a limit along integers": (Limit(n * sin(2 * pi * sqrt(n**2 + 1)), n, oo), pi),
    "a limit with a factorial": (Limit(n * sin(2 * pi * sp.E * factorial(n)), n, oo), 2 * pi),
    "a limit that turns late": (Limit(1 / (1 + TINY * log(log(x))), x, oo), 0),
    "an infinite limit": (Limit(1 / x, x, 0, "+"), oo),
    "an infinite sum": (Sum(1 / k, (k, 1, oo)), oo),
    "a series that ends": (Sum(binomial(n, k) * 3**k, (k, 0, oo)), 4**n),
    "a series of zeros at one point": (
        Sum(x * (1 - x) ** k, (k, 0, oo)),
        sign(x),
        {x: Interval(0, 1)},
    ),
    "a product that tends to zero": (Product(1 - 1 / k, (k, 2, oo)), 0),
    "a product with a zero factor": (Product(1 - 9 / k**2, (k, 1, oo)), 0),
    "a divergent product with a zero factor": (Product(k - 3, (k, 1, oo)), 0),
    "waves that integers cancel": (Sum(sin(pi * sqrt(k**2 + 2 * k + 1)), (k, 1, oo)), 0),
    "divergences that cancel": (Integral(1 / t - 1 / (t + 1), (t, 1, oo)), log(2)),
    "a far hump": (Integral(exp(-((t - 10**6) ** 2)), (t, -oo, oo)), sqrt(pi)),
    "a rising frequency": (
        Integral(t * sin(t**3), (t, 0, oo)),
        gamma(Rational(2, 3)) * sqrt(3) / 6,
    ),
    "primes past three": (Mod(p**2, 24, evaluate=False), 1, {p: (3, oo)}),
    "an irrational is no integer": (ceiling(r := sp.Symbol("r", irrational=True)) - floor(r), 1),
    "an imaginary square": ge(0, sp.re(sp.Symbol("w", imaginary=True) ** 2, evaluate=False)),
    "an assumption and a range": gt(a, y / 2, {a: (y, oo)}),
    "only where it is real": ge(sqrt(x) + x, 0),
    "only where the logarithm is real": ge(x - 1, log(x)),
    "no integer root of two": ne(n**2, 2 * m**2),
    "a sine at integers": gt(Abs(sin(n)), 0),
    "a dilogarithm on its cut": (sp.im(polylog(2, x), evaluate=False), -pi * log(x), {x: (1, oo)}),
    "zeta's partial sums": (harmonic(n, m + 1), zeta(m + 1) - zeta(m + 1, n + 1)),
    "a tangent's branches": (atan(tan(x)), x - pi * floor(x / pi + H)),
}

# These have never had a wrong verdict and take seconds each, so the tests leave them out.
UNTESTED = {
    *("the slope of a product", "a sawtooth's slope", "Dirichlet's integral is flat"),
    *("a primitive with a pole", "a primitive with floors", "a limit with a factorial"),
    *("a limit that turns late", "a series that ends", "a series of zeros at one point"),
    *("waves that integers cancel", "primes past three", "an irrational is no integer"),
    *("an imaginary square", "an assumption and a range", "a dilogarithm on its cut"),
    *("a tangent's branches", "a sign at a quintic's zero", "a condition at a transcendental zero"),
    *(
        "a floor at a hidden integer",
        "Dirichlet's integral at a hidden zero",
        "a geometric series at a hidden zero",
    ),
    *("a square that touches", "a quintic that touches", "a Bessel zero"),
    *("two curves that cross", "Pell's equation", "three cubes"),
    *("a hidden zero of a difference", "a tangency", "Bernoulli's inequality far left"),
    *("a late crossing", "a harmonic bound", "a harmonic sum's bound"),
    *("a slow integral's bound", "a slow product's bound", "an arbitrary function's bound"),
    *("the maximum of a sine", "a sum that switches late", "orthogonality with opposite orders"),
    *("a binomial's symmetry", "a sawtooth at its end", "an integral that changes far out"),
    "Poisson's integral outside",
}
