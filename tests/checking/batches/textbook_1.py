"""Ninety true textbook identities: special functions, sums and products, and definite integrals.

The batch is model-labelled. A model recalled the identities from the standard tables, without sight
of the checker's methods, and tested each at one point with mpmath before the checker saw any.
"""

import sympy as sp
from sympy import (
    Derivative,
    I,
    Integral,
    Product,
    Sum,
    airyai,
    airyaiprime,
    airybi,
    airybiprime,
    besseli,
    besselj,
    besselk,
    bessely,
    binomial,
    cos,
    cosh,
    digamma,
    elliptic_e,
    elliptic_k,
    erf,
    erfc,
    exp,
    factorial,
    gamma,
    harmonic,
    hermite,
    hyper,
    legendre,
    log,
    oo,
    pi,
    polylog,
    rf,
    sin,
    sinh,
    sqrt,
    zeta,
)

z, w, nu, alpha, beta = sp.symbols("z w nu alpha beta")
x, y, t, s, mu = sp.symbols("x y t s mu", real=True)
a, b, c, r = sp.symbols("a b c r", positive=True)
m, n = sp.symbols("m n", integer=True, nonnegative=True)
N = sp.Symbol("N", integer=True, positive=True)
k = sp.Symbol("k", integer=True)
half, third = sp.Rational(1, 2), sp.Rational(1, 3)

FUNCTIONS = {
    "gamma reflection": (gamma(z) * gamma(1 - z), pi / sin(pi * z)),
    "gamma triplication": (
        gamma(3 * z),
        3 ** (3 * z - half) * gamma(z) * gamma(z + third) * gamma(z + 2 * third) / (2 * pi),
    ),
    "gamma modulus on the half line": (sp.Abs(gamma(half + I * y)) ** 2, pi / cosh(pi * y)),
    "digamma duplication": (digamma(2 * z), (digamma(z) + digamma(z + half)) / 2 + log(2)),
    "trigamma reflection": (sp.polygamma(1, z) + sp.polygamma(1, 1 - z), (pi / sin(pi * z)) ** 2),
    "incomplete gamma recurrence": (
        sp.uppergamma(a + 1, r),
        a * sp.uppergamma(a, r) + r**a * exp(-r),
    ),
    "zeta functional equation": (
        zeta(1 - z),
        2 * (2 * pi) ** -z * cos(pi * z / 2) * gamma(z) * zeta(z),
    ),
    "Hurwitz zeta at one half": (zeta(z, half), (2**z - 1) * zeta(z)),
    "zeta at even integers": (
        zeta(2 * N),
        (-1) ** (N + 1) * (2 * pi) ** (2 * N) * sp.bernoulli(2 * N) / (2 * factorial(2 * N)),
    ),
    "erf as a Kummer function": (erf(z), 2 * z / sqrt(pi) * hyper([half], [3 * half], -(z**2))),
    "Fresnel integrals by erf": (
        sp.fresnelc(z) + I * sp.fresnels(z),
        (1 + I) / 2 * erf(sqrt(pi) * (1 - I) * z / 2),
    ),
    "Bessel recurrence": (besselj(nu - 1, z) + besselj(nu + 1, z), 2 * nu / z * besselj(nu, z)),
    "Bessel cross product": (
        besselj(nu + 1, z) * bessely(nu, z) - besselj(nu, z) * bessely(nu + 1, z),
        2 / (pi * z),
    ),
    "Bessel K connection": (
        besselk(nu, z),
        pi * (besseli(-nu, z) - besseli(nu, z)) / (2 * sin(pi * nu)),
    ),
    "Bessel J of order three halves": (
        besselj(3 * half, r),
        sqrt(2 / (pi * r)) * (sin(r) / r - cos(r)),
    ),
    "Airy Wronskian": (airyai(z) * airybiprime(z) - airyaiprime(z) * airybi(z), 1 / pi),
    "Airy as Bessel K": (airyai(r), sqrt(r / 3) / pi * besselk(third, 2 * r ** (3 * half) / 3)),
    "Legendre recurrence": (
        (N + 1) * legendre(N + 1, z),
        (2 * N + 1) * z * legendre(N, z) - N * legendre(N - 1, z),
    ),
    "Hermite as Laguerre": (
        hermite(2 * n, z),
        (-4) ** n * factorial(n) * sp.assoc_laguerre(n, -half, z**2),
    ),
    "Chebyshev U of a cosine": (sp.chebyshevu(n, cos(t)), sin((n + 1) * t) / sin(t)),
    "Gegenbauer as a Gauss function": (
        sp.gegenbauer(n, a, x),
        rf(2 * a, n) / factorial(n) * hyper([-n, n + 2 * a], [a + half], (1 - x) / 2),
    ),
    "Kummer transformation": (hyper([alpha], [b], z), exp(z) * hyper([b - alpha], [b], -z)),
    "Pfaff transformation": (
        hyper([alpha, beta], [c], x),
        (1 - x) ** -alpha * hyper([alpha, c - beta], [c], x / (x - 1)),
        {x: (None, 1)},
    ),
    "Gauss summation": (
        hyper([a, b], [c], 1),
        gamma(c) * gamma(c - a - b) / (gamma(c - a) * gamma(c - b)),
        {c: (a + b, oo)},
    ),
    "Clausen formula": (
        hyper([a, b], [a + b + half], x) ** 2,
        hyper([2 * a, 2 * b, a + b], [2 * a + 2 * b, a + b + half], x),
        {x: (-1, 1)},
    ),
    "Legendre relation": (
        elliptic_e(x) * elliptic_k(1 - x)
        + elliptic_e(1 - x) * elliptic_k(x)
        - elliptic_k(x) * elliptic_k(1 - x),
        pi / 2,
        {x: (0, 1)},
    ),
    "Landen transformation of K": (
        elliptic_k(4 * x / (1 + x) ** 2),
        (1 + x) * elliptic_k(x**2),
        {x: (0, 1)},
    ),
    "derivative of K in the modulus": (
        Derivative(elliptic_k(x**2), x),
        elliptic_e(x**2) / (x * (1 - x**2)) - elliptic_k(x**2) / x,
        {x: (0, 1)},
    ),
    "dilogarithm reflection": (
        polylog(2, x) + polylog(2, 1 - x),
        pi**2 / 6 - log(x) * log(1 - x),
        {x: (0, 1)},
    ),
    "trilogarithm inversion": (
        polylog(3, -r) - polylog(3, -1 / r),
        -(log(r) ** 3) / 6 - pi**2 * log(r) / 6,
    ),
}

SUMS = {
    "Vandermonde convolution": (
        Sum(binomial(x, k) * binomial(y, n - k), (k, 0, n)),
        binomial(x + y, n),
    ),
    "Dixon sum of cubes": (
        Sum((-1) ** k * binomial(2 * n, k) ** 3, (k, 0, 2 * n)),
        (-1) ** n * factorial(3 * n) / factorial(n) ** 3,
    ),
    "Pfaff-Saalschutz sum": (
        Sum(
            rf(a, k) * rf(b, k) * rf(-n, k) / (rf(c, k) * rf(1 + a + b - c - n, k) * factorial(k)),
            (k, 0, n),
        ),
        rf(c - a, n) * rf(c - b, n) / (rf(c, n) * rf(c - a - b, n)),
    ),
    "binomial partial fractions": (
        Sum((-1) ** k * binomial(n, k) / (a + k), (k, 0, n)),
        1 / (a * binomial(a + n, n)),
    ),
    "binomials times harmonic numbers": (
        Sum(binomial(k, m) * harmonic(k), (k, 0, N - 1)),
        binomial(N, m + 1) * (harmonic(N) - 1 / (m + 1)),
    ),
    "Faulhaber formula": (
        Sum(k**N, (k, 0, n)),
        (sp.bernoulli(N + 1, n + 1) - sp.bernoulli(N + 1, 0)) / (N + 1),
    ),
    "Fibonacci squares": (
        Sum(sp.fibonacci(k) ** 2, (k, 1, N)),
        sp.fibonacci(N) * sp.fibonacci(N + 1),
    ),
    "finite sum of sines": (
        Sum(sin(k * x), (k, 1, N)),
        sin(N * x / 2) * sin((N + 1) * x / 2) / sin(x / 2),
    ),
    "finite sum of squared cosecants": (
        Sum(1 / sin(pi * k / N) ** 2, (k, 1, N - 1)),
        (N**2 - 1) / 3,
    ),
    "Christoffel-Darboux for Legendre": (
        Sum((2 * k + 1) * legendre(k, x) * legendre(k, y), (k, 0, n)),
        (n + 1)
        * (legendre(n + 1, x) * legendre(n, y) - legendre(n, x) * legendre(n + 1, y))
        / (x - y),
    ),
    "negative binomial series": (
        Sum(binomial(n + k, k) * x**k, (k, 0, oo)),
        (1 - x) ** (-n - 1),
        {x: (-1, 1)},
    ),
    "series of the squared arcsine": (
        Sum((2 * x) ** (2 * k) / (k**2 * binomial(2 * k, k)), (k, 1, oo)),
        2 * sp.asin(x) ** 2,
        {x: (-1, 1)},
    ),
    "Apery series": (
        Sum((-1) ** (k - 1) / (k**3 * binomial(2 * k, k)), (k, 1, oo)),
        2 * zeta(3) / 5,
    ),
    "Euler sum of weight four": (Sum(harmonic(k) / k**3, (k, 1, oo)), pi**4 / 72),
    "Dirichlet eta series": (
        Sum((-1) ** (k - 1) / k**a, (k, 1, oo)),
        (1 - 2 ** (1 - a)) * zeta(a),
    ),
    "Dirichlet beta at three": (Sum((-1) ** k / (2 * k + 1) ** 3, (k, 0, oo)), pi**3 / 32),
    "partial fractions of coth": (
        Sum(1 / (k**2 + a**2), (k, -oo, oo)),
        pi * sp.coth(pi * a) / a,
    ),
    "digamma series": (Sum(a / (k * (k + a)), (k, 1, oo)), digamma(1 + a) + sp.EulerGamma),
    "Fourier series of a parabola": (
        Sum(cos(k * x) / k**2, (k, 1, oo)),
        pi**2 / 6 - pi * x / 2 + x**2 / 4,
        {x: sp.Interval(0, 2 * pi)},
    ),
    "Poisson kernel": (
        1 + 2 * Sum(x**k * cos(k * t), (k, 1, oo)),
        (1 - x**2) / (1 - 2 * x * cos(t) + x**2),
        {x: (-1, 1)},
    ),
    "Bernoulli generating function": (
        Sum(sp.bernoulli(k, x) * t**k / factorial(k), (k, 0, oo)),
        t * exp(x * t) / (exp(t) - 1),
        {t: (-2 * pi, 2 * pi)},
    ),
    "Hermite generating function": (
        Sum(hermite(k, z) * w**k / factorial(k), (k, 0, oo)),
        exp(2 * z * w - w**2),
    ),
    "Legendre generating function": (
        Sum(legendre(k, x) * t**k, (k, 0, oo)),
        1 / sqrt(1 - 2 * x * t + t**2),
        {x: sp.Interval(-1, 1), t: (-1, 1)},
    ),
    "Neumann sum of squares": (besselj(0, z) ** 2 + 2 * Sum(besselj(k, z) ** 2, (k, 1, oo)), 1),
    "theta transformation": (
        Sum(exp(-pi * k**2 * a), (k, -oo, oo)),
        Sum(exp(-pi * k**2 / a), (k, -oo, oo)) / sqrt(a),
    ),
    "finite product of sines": (Product(sin(pi * k / N), (k, 1, N - 1)), N / 2 ** (N - 1)),
    "Euler product for the sine": (pi * z * Product(1 - z**2 / k**2, (k, 1, oo)), sin(pi * z)),
    "Viete product": (Product(cos(x / 2**k), (k, 1, oo)), sin(x) / x),
    "Weierstrass product for gamma": (
        z * exp(sp.EulerGamma * z) * Product((1 + z / k) * exp(-z / k), (k, 1, oo)),
        1 / gamma(z),
    ),
    "product of cubic ratios": (Product((k**3 - 1) / (k**3 + 1), (k, 2, oo)), 2 * third),
}

INTEGRALS = {
    "Gaussian cosine transform": (
        Integral(exp(-a * x**2) * cos(y * x), (x, 0, oo)),
        sqrt(pi / a) * exp(-(y**2) / (4 * a)) / 2,
    ),
    "Gaussian with an inverse square": (
        Integral(exp(-a * x**2 - b / x**2), (x, 0, oo)),
        sqrt(pi / a) * exp(-2 * sqrt(a * b)) / 2,
    ),
    "Gaussian over a quadratic": (
        Integral(exp(-a * x**2) / (x**2 + b**2), (x, 0, oo)),
        pi / (2 * b) * exp(a * b**2) * erfc(b * sqrt(a)),
    ),
    "Euler reflection integral": (
        Integral(x ** (s - 1) / (1 + x), (x, 0, oo)),
        pi / sin(pi * s),
        {s: (0, 1)},
    ),
    "trigonometric beta integral": (
        Integral(sin(x) ** (2 * a - 1) * cos(x) ** (2 * b - 1), (x, 0, pi / 2)),
        gamma(a) * gamma(b) / (2 * gamma(a + b)),
    ),
    "Bose integral": (
        Integral(x ** (s - 1) / (exp(a * x) - 1), (x, 0, oo)),
        gamma(s) * zeta(s) / a**s,
        {s: (1, oo)},
    ),
    "Fermi-Dirac integral": (
        Integral(x ** (a - 1) / (exp(x - mu) + 1), (x, 0, oo)),
        -gamma(a) * polylog(a, -exp(mu)),
    ),
    "Frullani integral": (Integral((exp(-a * x) - exp(-b * x)) / x, (x, 0, oo)), log(b / a)),
    "Laplace transform of a squared logarithm": (
        Integral(exp(-a * x) * log(x) ** 2, (x, 0, oo)),
        (pi**2 / 6 + (sp.EulerGamma + log(a)) ** 2) / a,
    ),
    "Laplace cosine integral": (
        Integral(cos(a * x) / (x**2 + b**2), (x, 0, oo)),
        pi * exp(-a * b) / (2 * b),
    ),
    "Mellin transform of the sine": (
        Integral(x ** (s - 1) * sin(a * x), (x, 0, oo)),
        gamma(s) * sin(pi * s / 2) / a**s,
        {s: (0, 1)},
    ),
    "cosine transform of sech": (
        Integral(cos(a * x) / cosh(b * x), (x, 0, oo)),
        pi / (2 * b * cosh(pi * a / (2 * b))),
    ),
    "ratio of hyperbolic sines": (
        Integral(sinh(a * x) / sinh(b * x), (x, 0, oo)),
        pi / (2 * b) * sp.tan(pi * a / (2 * b)),
        {a: (0, b)},
    ),
    "Fourier coefficient of the Poisson kernel": (
        Integral(cos(n * x) / (1 - 2 * y * cos(x) + y**2), (x, 0, pi)),
        pi * y**n / (1 - y**2),
        {y: (-1, 1)},
    ),
    "logarithm of a cosine binomial": (
        Integral(log(a + b * cos(x)), (x, 0, pi)),
        pi * log((a + sqrt(a**2 - b**2)) / 2),
        {b: (0, a)},
    ),
    "squared logarithm of the sine": (
        Integral(log(sin(x)) ** 2, (x, 0, pi / 2)),
        pi / 2 * (log(2) ** 2 + pi**2 / 12),
    ),
    "Serret integral": (Integral(log(1 + x) / (1 + x**2), (x, 0, 1)), pi * log(2) / 8),
    "Catalan constant from the cosecant": (Integral(x / sin(x), (x, 0, pi / 2)), 2 * sp.Catalan),
    "Raabe integral": (
        Integral(sp.loggamma(x), (x, a, a + 1)),
        a * log(a) - a + log(2 * pi) / 2,
    ),
    "Binet second formula": (
        2 * Integral(sp.atan(x / a) / (exp(2 * pi * x) - 1), (x, 0, oo)),
        sp.loggamma(a) - (a - half) * log(a) + a - log(2 * pi) / 2,
    ),
    "Bessel integral": (Integral(cos(n * t - x * sin(t)), (t, 0, pi)), pi * besselj(n, x)),
    "Bessel K by a hyperbolic cosine": (
        Integral(exp(-a * cosh(t)) * cosh(mu * t), (t, 0, oo)),
        besselk(mu, a),
    ),
    "Laplace transform of Bessel J": (
        Integral(exp(-a * x) * besselj(mu, b * x), (x, 0, oo)),
        (sqrt(a**2 + b**2) - a) ** mu / (b**mu * sqrt(a**2 + b**2)),
        {mu: (-1, oo)},
    ),
    "Weber second exponential integral": (
        Integral(x * exp(-c * x**2) * besselj(mu, a * x) * besselj(mu, b * x), (x, 0, oo)),
        exp(-(a**2 + b**2) / (4 * c)) * besseli(mu, a * b / (2 * c)) / (2 * c),
        {mu: (-1, oo)},
    ),
    "Mellin transform of Airy": (
        Integral(x ** (a - 1) * airyai(x), (x, 0, oo)),
        gamma(a) / (3 ** ((a + 2) / 3) * gamma((a + 2) / 3)),
    ),
    "Laplace transform of erf": (
        Integral(exp(-a * x) * erf(b * x), (x, 0, oo)),
        exp(a**2 / (4 * b**2)) * erfc(a / (2 * b)) / a,
    ),
    "Hermite norm": (
        Integral(exp(-(x**2)) * hermite(n, x) ** 2, (x, -oo, oo)),
        sqrt(pi) * 2**n * factorial(n),
    ),
    "Laplace transform of Laguerre": (
        Integral(exp(-a * x) * sp.laguerre(n, x), (x, 0, oo)),
        (a - 1) ** n / a ** (n + 1),
    ),
    "Euler integral for the Gauss function": (
        Integral(t ** (b - 1) * (1 - t) ** (c - b - 1) * (1 - x * t) ** -a, (t, 0, 1)),
        gamma(b) * gamma(c - b) / gamma(c) * hyper([a, b], [c], x),
        {c: (b, oo), x: (None, 1)},
    ),
    "moment of K": (Integral(elliptic_k(x**2), (x, 0, 1)), 2 * sp.Catalan),
}

TRUE = FUNCTIONS | SUMS | INTEGRALS
FALSE = {}
