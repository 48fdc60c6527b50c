"""False claims that a careless rule would prove, in the form of ``corpus``. Model-labelled."""

import sympy as sp
from sympy import (
    Abs,
    Eq,
    Heaviside,
    I,
    Integral,
    KroneckerDelta,
    Limit,
    Piecewise,
    Product,
    Rational,
    Sum,
    arg,
    atan,
    besselj,
    binomial,
    chebyshevt,
    conjugate,
    cos,
    exp,
    factorial,
    gamma,
    hermite,
    hyper,
    legendre,
    log,
    oo,
    pi,
    rf,
    sign,
    sin,
    sqrt,
    tan,
    zeta,
)  # fmt: skip

x, y, u = sp.symbols("x y u", real=True)
a, b = sp.symbols("a b", positive=True)
z, w = sp.symbols("z w")
n = sp.Symbol("n", integer=True, nonnegative=True)
j, k, m = sp.symbols("j k m", integer=True)
LINE, RAY, CLOSED = (u, -oo, oo), (u, 0, oo), {x: sp.Interval(0, 1)}

FALSE = {
    # Convergence
    "odd and divergent": (Integral(u * cos(u), LINE), 0),
    "principal value": (Integral(1 / u, (u, -1, 1)), 0),
    "Cauchy's mean": (Integral(u / (1 + u**2), LINE), 0),
    "infinity minus infinity": (Integral(1 / u, (u, 0, 1)) - Integral(1 / y, (y, 0, 1)), 0),
    "series minus series": (Sum(1 / k, (k, 1, oo)) - Sum(1 / (j + 1), (j, 1, oo)), 1),
    "gamma past its strip": (Integral(u ** (x - 1) * exp(-u), RAY), gamma(x), {x: (-1, 1)}),
    "beta past its strip": (Integral(u ** (a - 1) / (1 + u), RAY), pi / sin(pi * a)),
    "Abel's sine": (Integral(sin(u), RAY), 1),
    "tangent over a period": (Integral(tan(u), (u, 0, pi)), 0),
    "zeta to the left": (Sum(k**-a, (k, 1, oo)), zeta(a)),
    "logarithm to its end": (Sum(x**k / k, (k, 1, oo)), -log(1 - x), {x: (0, 2)}),
    "Legendre too far": (
        Sum(legendre(k, x) * a**k, (k, 0, oo)),
        1 / sqrt(1 - 2 * x * a + a**2),
        {x: (1, 2), a: (0, Rational(1, 3))},
    ),
    "no limit": (Limit((-1) ** n, n, oo), -1),
    "two sides": (Limit(Abs(x) / x, x, 0, "+-"), 1),
    # Special values of parameters
    "Dirichlet at zero": (Integral(sin(x * u) / u, RAY), pi / 2, CLOSED),
    "Jordan at zero": (Integral(u * sin(x * u) / (1 + u**2), LINE), pi * exp(-x), CLOSED),
    "a delta sequence": (Integral(x / (u**2 + x**2), RAY), pi / 2, CLOSED),
    "square wave at its jump": (
        Sum(sin((2 * k + 1) * x) / (2 * k + 1), (k, 0, oo)),
        pi / 4,
        CLOSED,
    ),
    "resonance": (Integral(cos(m * u) * cos(n * u), (u, 0, pi)), 0),
    "Chebyshev's first norm": (
        Integral(chebyshevt(n, u) ** 2 / sqrt(1 - u**2), (u, -1, 1)),
        pi / 2,
    ),
    "mean of Hermite": (Integral(hermite(n, u) * exp(-(u**2)), LINE), 0),
    "powers at one": (Limit(x**n, n, oo), 0, CLOSED),
    "symmetry at negative integers": (binomial(x, y), binomial(x, x - y)),
    "rising at a pole": (rf(x, x), 2 ** (2 * x - 1) * gamma(x + Rational(1, 2)) / sqrt(pi)),
    "Kummer at a pole": (hyper([x], [y], a), exp(a) * hyper([y - x], [y], -a)),
    "a peeled zero": (Product(exp(k) - exp(3), (k, 1, n + 2)), 0),
    "reciprocal of a pole": (sin(pi * m) + 1 / gamma(m), 0),
    "alternating row": (Sum((-1) ** k * k * binomial(n, k), (k, 0, n)), 0),
    "late exception": (Sum((-1) ** k * k**3 * binomial(n + 1, k), (k, 0, n + 1)), 0),
    "one point of a Bessel step": (
        besselj(2, x) + besselj(0, x),
        Piecewise((7, Eq(x, 0)), (2 * besselj(1, x) / x, True)),
    ),
    "one point of an integral": (
        Integral(exp(x * u), (u, 0, 1)),
        Piecewise((0, Eq(x, 0)), ((exp(x) - 1) / x, True)),
    ),
    "a hidden delta": (
        x * Sum(factorial(k) * k, (k, 1, n)),
        x * (factorial(n + 1) - 1) + n * KroneckerDelta(x, 0),
    ),
    # Branches and jumps
    "a primitive's jump": (Integral(1 / (1 + (u - 1) ** 2), (u, 0, 2)), atan(-1) - atan(1)),
    "the other root": (
        Integral(sqrt(4 - u**2) / (2 * pi * (x - u)), (u, -2, 2)),
        (x - sqrt(x**2 - 4)) / 2,
        {x: (-9, -2)},
    ),
    "angle of a conjugate": (arg(conjugate(z)), -arg(z)),
    "angle of a square": (arg(z**2), 2 * arg(z)),
    "root across the cut": (sqrt(z) * sqrt(z + 1), sqrt(z**2 + z)),
    "logarithm of a reciprocal": (log(1 / z), -log(z)),
    "Bessel's root": (sqrt(z**2) * besselj(1, z), z * besselj(1, z)),
    "winding": (Integral(1 / (exp(I * u) - a), (u, 0, 2 * pi)), 0),
    "step under the integral": (Integral(Heaviside(u - x), (u, 0, 1)), 1 - x),
    "sign of a Gaussian": (Integral(exp(-(x**2) * u**2), LINE), sqrt(pi) / x, {x: (-2, -1)}),
    "bound and free": (Integral(sign(x), (x, -1, x)), x + 1, {x: (0, 1)}),
    "a minute surd": (sqrt(10**200 + 1) + sqrt(2), 10**100 + sqrt(2)),
    "fractional length": (Sum(1, (k, 1, n / 2)), n / 2),
}
