"""True identities like those of the standard tables, in the form of ``corpus``. Model-labelled."""

import sympy as sp
from sympy import (
    Abs,
    Catalan,
    Chi,
    Ci,
    Derivative,
    E,
    Ei,
    EulerGamma,
    I,
    Integral,
    KroneckerDelta,
    Limit,
    Product,
    Rational,
    S,
    Shi,
    Si,
    Sum,
    airyai,
    airyaiprime,
    airybi,
    airybiprime,
    arg,
    asin,
    assoc_laguerre,
    assoc_legendre,
    atan,
    atan2,
    bernoulli,
    besseli,
    besselj,
    besselk,
    bessely,
    beta,
    binomial,
    catalan,
    chebyshevt,
    chebyshevu,
    conjugate,
    cos,
    cosh,
    cot,
    digamma,
    elliptic_e,
    elliptic_k,
    erf,
    erfc,
    exp,
    expint,
    factorial,
    factorial2,
    fibonacci,
    floor,
    gamma,
    gegenbauer,
    harmonic,
    hermite,
    hyper,
    im,
    jacobi,
    laguerre,
    legendre,
    log,
    lowergamma,
    oo,
    pi,
    polygamma,
    re,
    rf,
    sign,
    sin,
    sinh,
    sqrt,
    uppergamma,
    zeta,
)  # fmt: skip

x, y, u, v = sp.symbols("x y u v", real=True)
a, b, c, s, t, q, nu = sp.symbols("a b c s t q nu", positive=True)
z, w = sp.symbols("z w")
n, m = sp.symbols("n m", integer=True, nonnegative=True)
N = sp.Symbol("N", integer=True, positive=True)
j, k = sp.symbols("j k", integer=True)
R, half = Rational, S.Half
UNIT, CENTRED = {x: (0, 1)}, {x: (-1, 1)}
LINE, RAY = (u, -oo, oo), (u, 0, oo)


def darboux(p, top):
    return (p(top + 1, x) * p(top, y) - p(top, x) * p(top + 1, y)) / (x - y)


def q_factorial(top):
    return Product(1 - q**j, (j, 1, top))


def jacobi_norm(i):
    above = 2 ** (a + b + 1) * gamma(i + a + 1) * gamma(i + b + 1)
    return above / ((2 * i + a + b + 1) * factorial(i) * gamma(i + a + b + 1))


RANDOM_MATRICES = {
    "Darboux, Hermite": (
        Sum(hermite(k, x) * hermite(k, y) / (2**k * factorial(k)), (k, 0, n)),
        darboux(hermite, n) / (2 ** (n + 1) * factorial(n)),
    ),
    "Darboux, Legendre": (
        Sum((2 * k + 1) * legendre(k, x) * legendre(k, y), (k, 0, n)),
        (n + 1) * darboux(legendre, n),
    ),
    "Darboux, Laguerre": (
        Sum(
            factorial(k) / gamma(k + a + 1) * assoc_laguerre(k, a, x) * assoc_laguerre(k, a, y),
            (k, 0, n),
        ),
        -factorial(n + 1) / gamma(n + a + 1) * darboux(lambda i, r: assoc_laguerre(i, a, r), n),
    ),
    "Darboux, Jacobi": (
        Sum(jacobi(k, a, b, x) * jacobi(k, a, b, y) / jacobi_norm(k), (k, 0, n)),
        2
        * (n + 1)
        * (n + a + b + 1)
        / ((2 * n + a + b + 1) * (2 * n + a + b + 2) * jacobi_norm(n))
        * darboux(lambda i, r: jacobi(i, a, b, r), n),
    ),
    "Darboux, Chebyshev": (
        Sum(chebyshevu(k, x) * chebyshevu(k, y), (k, 0, n)),
        darboux(chebyshevu, n) / 2,
    ),
    "Darboux, confluent": (
        Sum(hermite(k, x) ** 2 / (2**k * factorial(k)), (k, 0, N - 1)),
        (hermite(N, x) ** 2 - hermite(N - 1, x) * hermite(N + 1, x)) / (2**N * factorial(N - 1)),
    ),
    "Hermite's norm": (
        Integral(hermite(n, u) ** 2 * exp(-(u**2)), LINE),
        sqrt(pi) * 2**n * factorial(n),
    ),
    "Hermite's orthogonality": (
        Integral(hermite(n, u) * hermite(m, u) * exp(-(u**2)), LINE),
        sqrt(pi) * 2**n * factorial(n) * KroneckerDelta(n, m),
    ),
    "oscillator's spread": (
        Integral(u**2 * hermite(n, u) ** 2 * exp(-(u**2)), LINE),
        sqrt(pi) * 2**n * factorial(n) * (n + half),
    ),
    "Legendre's norm": (Integral(legendre(n, u) ** 2, (u, -1, 1)), 2 / (2 * n + 1)),
    "Laguerre's norm": (
        Integral(u**a * exp(-u) * assoc_laguerre(n, a, u) ** 2, RAY),
        gamma(n + a + 1) / factorial(n),
    ),
    "Jacobi's norm": (
        Integral((1 - u) ** a * (1 + u) ** b * jacobi(n, a, b, u) ** 2, (u, -1, 1)),
        jacobi_norm(n),
    ),
    "Gegenbauer's norm": (
        Integral((1 - u**2) ** (a - half) * gegenbauer(n, a, u) ** 2, (u, -1, 1)),
        pi * 2 ** (1 - 2 * a) * gamma(n + 2 * a) / (factorial(n) * (n + a) * gamma(a) ** 2),
    ),
    "Chebyshev's norm": (Integral(chebyshevt(N, u) ** 2 / sqrt(1 - u**2), (u, -1, 1)), pi / 2),
    "Chebyshev's second norm": (
        Integral(chebyshevu(n, u) ** 2 * sqrt(1 - u**2), (u, -1, 1)),
        pi / 2,
    ),
    "Airy kernel": (
        Integral(airyai(x + u) * airyai(y + u), RAY),
        (airyai(x) * airyaiprime(y) - airyaiprime(x) * airyai(y)) / (x - y),
    ),
    "Airy density": (
        Integral(airyai(u) ** 2, (u, x, oo)),
        airyaiprime(x) ** 2 - x * airyai(x) ** 2,
    ),
    "Bessel kernel": (
        Integral(besselj(nu, sqrt(a * u)) * besselj(nu, sqrt(b * u)), (u, 0, 1)) / 4,
        (
            sqrt(a) * besselj(nu + 1, sqrt(a)) * besselj(nu, sqrt(b))
            - sqrt(b) * besselj(nu, sqrt(a)) * besselj(nu + 1, sqrt(b))
        )
        / (2 * (a - b)),
    ),
    "Lommel": (
        Integral(u * besselj(nu, a * u) ** 2, (u, 0, 1)),
        (besselj(nu, a) ** 2 - besselj(nu - 1, a) * besselj(nu + 1, a)) / 2,
    ),
    "sine kernel": (
        Integral(exp(I * u * (x - y)), (u, -pi, pi)) / (2 * pi),
        sin(pi * (x - y)) / (pi * (x - y)),
    ),
    "q-binomial theorem": (
        Sum(
            q ** (k * (k - 1) / 2) * q_factorial(n) / (q_factorial(k) * q_factorial(n - k)) * x**k,
            (k, 0, n),
        ),
        Product(1 + x * q**k, (k, 0, n - 1)),
        {q: (0, 1)},
    ),
    "q-binomial theorem, one product": (
        Sum(
            q ** (k * (k + 1) / 2)
            * Product((1 - q ** (n - j)) / (1 - q ** (j + 1)), (j, 0, k - 1))
            * x**k,
            (k, 0, n),
        ),
        Product(1 + x * q**k, (k, 1, n)),
    ),
    "Mehta for two": (Integral((u - v) ** 2 * exp(-(u**2 + v**2) / 2), LINE, (v, -oo, oo)), 4 * pi),
    "Mehta for three": (
        Integral(
            ((u - v) * (u - x) * (v - x)) ** 2 * exp(-(u**2 + v**2 + x**2) / 2),
            LINE,
            (v, -oo, oo),
            (x, -oo, oo),
        ),
        12 * (2 * pi) ** R(3, 2),
    ),
    "orthogonal ensemble": (
        Integral(Abs(u - v) * exp(-(u**2 + v**2) / 2), LINE, (v, -oo, oo)),
        4 * sqrt(pi),
    ),
    "correlated pair": (
        Integral(
            u * v * exp(-(u**2 - 2 * x * u * v + v**2) / (2 * (1 - x**2))), LINE, (v, -oo, oo)
        ),
        2 * pi * x * sqrt(1 - x**2),
        CENTRED,
    ),
    "semicircle's transform": (
        Integral(sqrt(4 - u**2) / (2 * pi * (x - u)), (u, -2, 2)),
        (x - sqrt(x**2 - 4)) / 2,
        {x: (2, oo)},
    ),
    "semicircle's transform, above": (
        Integral(sqrt(4 - u**2) / (2 * pi * (x + I * a - u)), (u, -2, 2)),
        (x + I * a - sqrt(x + I * a - 2) * sqrt(x + I * a + 2)) / 2,
    ),
    "arcsine law's transform": (
        Integral(1 / (pi * sqrt(1 - u**2) * (x - u)), (u, -1, 1)),
        1 / sqrt(x**2 - 1),
        {x: (1, oo)},
    ),
    "Marchenko-Pastur": (
        Integral(sqrt((b - u) * (u - a)) / (u * (u + t)), (u, a, b)),
        pi * (sqrt((a + t) * (b + t)) - sqrt(a * b) - t) / t,
        {b: (a, oo)},
    ),
    "Catalan moments": (Integral(u ** (2 * n) * sqrt(4 - u**2), (u, -2, 2)), 2 * pi * catalan(n)),
    "Mehler": (
        Sum(hermite(k, x) * hermite(k, y) * (t / 2) ** k / factorial(k), (k, 0, oo)),
        exp((2 * x * y * t - (x**2 + y**2) * t**2) / (1 - t**2)) / sqrt(1 - t**2),
        {t: (0, 1)},
    ),
}
COMPLEX = {
    "logarithm": (log(z), log(Abs(z)) + I * arg(z)),
    "real part of a logarithm": (re(log(z)), log(Abs(z))),
    "size of a root": (Abs(sqrt(z)), sqrt(Abs(z))),
    "half the angle": (arg(sqrt(z)), arg(z) / 2),
    "cosine of the angle": (cos(arg(z)), re(z) / Abs(z)),
    "size of a sine": (Abs(sin(z)) ** 2, sin(re(z)) ** 2 + sinh(im(z)) ** 2),
    "size of a power": (Abs(z**w), Abs(z) ** re(w) * exp(-im(w) * arg(z))),
    "angle by atan2": (arg(z), atan2(im(z), re(z))),
    "angle in the right half": (arg(a + I * y), atan(y / a)),
    "angle of a conjugate": (arg(x - I * a), -arg(x + I * a)),
    "real part of a root": (re(sqrt(z)), sqrt((Abs(z) + re(z)) / 2)),
    "Blaschke": (
        Abs(1 - conjugate(w) * z) ** 2 - Abs(z - w) ** 2,
        (1 - Abs(z) ** 2) * (1 - Abs(w) ** 2),
    ),
    "angle of a chord": (arg(1 - exp(I * x)), (x - pi) / 2, {x: (0, 2 * pi)}),
    "signum": (sign(z) * Abs(z), z),
    "root in polar form": (sqrt(z), sqrt(Abs(z)) * exp(I * arg(z) / 2)),
    "angle of a multiple": (arg(a * z), arg(z)),
}
FUNCTIONS = {
    "Wronskian of J and Y": (
        besselj(nu + 1, a) * bessely(nu, a) - besselj(nu, a) * bessely(nu + 1, a),
        2 / (pi * a),
    ),
    "Wronskian of I and K": (
        besseli(nu, z) * besselk(nu + 1, z) + besseli(nu + 1, z) * besselk(nu, z),
        1 / z,
    ),
    "Wronskian of Airy": (airyai(z) * airybiprime(z) - airyaiprime(z) * airybi(z), 1 / pi),
    "Airy as K": (airyai(a), sqrt(a / 3) / pi * besselk(R(1, 3), 2 * a ** R(3, 2) / 3)),
    "K from I": (besselk(x, a), pi / 2 * (besseli(-x, a) - besseli(x, a)) / sin(pi * x), UNIT),
    "erf as 1F1": (erf(z), 2 * z / sqrt(pi) * exp(-(z**2)) * hyper([1], [R(3, 2)], z**2)),
    "Kummer's second": (
        hyper([a], [2 * a], 2 * t),
        gamma(a + half) * exp(t) * (t / 2) ** (half - a) * besseli(a - half, t),
    ),
    "Clausen": (
        hyper([a, b], [a + b + half], x) ** 2,
        hyper([2 * a, 2 * b, a + b], [2 * a + 2 * b, a + b + half], x),
        CENTRED,
    ),
    "quadratic transformation": (
        hyper([a, b], [2 * b], x),
        (1 - x / 2) ** -a * hyper([a / 2, a / 2 + half], [b + half], (x / (2 - x)) ** 2),
        UNIT,
    ),
    "Landen for K": (elliptic_k(4 * x / (1 + x) ** 2), (1 + x) * elliptic_k(x**2), UNIT),
    "imaginary modulus": (elliptic_k(-a), elliptic_k(a / (1 + a)) / sqrt(1 + a)),
    "2F1 as a cosine": (hyper([a, -a], [half], sin(x) ** 2), cos(2 * a * x), {x: (0, pi / 2)}),
    "2F1 as a logarithm": (z * hyper([1, 1], [2], z), -log(1 - z)),
    "square of J": (besselj(0, x) ** 2, hyper([half], [1, 1], -(x**2))),
    "Hermite as Laguerre": (
        hermite(2 * n, x),
        (-4) ** n * factorial(n) * assoc_laguerre(n, -half, x**2),
    ),
    "Laguerre's contiguity": (
        assoc_laguerre(N, a, x),
        assoc_laguerre(N, a + 1, x) - assoc_laguerre(N - 1, a + 1, x),
    ),
    "Jacobi's equation": (
        (1 - x**2) * Derivative(jacobi(n, a, b, x), x, 2)
        + (b - a - (a + b + 2) * x) * Derivative(jacobi(n, a, b, x), x),
        -n * (n + a + b + 1) * jacobi(n, a, b, x),
    ),
    "Gegenbauer's step": (
        (N + 1) * gegenbauer(N + 1, a, x),
        2 * (N + a) * x * gegenbauer(N, a, x) - (N + 2 * a - 1) * gegenbauer(N - 1, a, x),
    ),
    "associated Legendre's step": (
        (N - m + 1) * assoc_legendre(N + 1, m, x),
        (2 * N + 1) * x * assoc_legendre(N, m, x) - (N + m) * assoc_legendre(N - 1, m, x),
        CENTRED,
    ),
    "Rodrigues for Hermite": (
        Derivative(exp(-(x**2)), (x, n)),
        (-1) ** n * hermite(n, x) * exp(-(x**2)),
    ),
    "Rodrigues for Legendre": (
        Derivative((x**2 - 1) ** n, (x, n)),
        2**n * factorial(n) * legendre(n, x),
    ),
    "exponential integrals": (Chi(a) + Shi(a), Ei(a)),
    "expint's step": (s * expint(s + 1, a) + a * expint(s, a), exp(-a)),
    "even zeta values": (
        zeta(2 * N),
        (-1) ** (N + 1) * bernoulli(2 * N) * (2 * pi) ** (2 * N) / (2 * factorial(2 * N)),
    ),
    "Hurwitz's duplication": (
        zeta(s + 1, a) + zeta(s + 1, a + half),
        2 ** (s + 1) * zeta(s + 1, 2 * a),
    ),
    "trigamma at a quarter": (polygamma(1, R(3, 4)), pi**2 - 8 * Catalan),
    "Euler's constant": (Limit(harmonic(N) - log(N), N, oo), EulerGamma),
    "Stirling": (Limit(factorial(N) * E**N / N ** (N + half), N, oo), sqrt(2 * pi)),
    "compound interest": (Limit((1 + x / t) ** t, t, oo), exp(x)),
}
SUMS = {
    "Franel and Strehl": (
        Sum(binomial(n, k) ** 3, (k, 0, n)),
        Sum(binomial(n, k) ** 2 * binomial(2 * k, n), (k, 0, n)),
    ),
    "Dixon": (
        Sum((-1) ** k * binomial(2 * n, k) ** 3, (k, 0, 2 * n)),
        (-1) ** n * factorial(3 * n) / factorial(n) ** 3,
    ),
    "Saalschuetz": (
        hyper([-n, a, b], [c, 1 + a + b - c - n], 1),
        rf(c - a, n) * rf(c - b, n) / (rf(c, n) * rf(c - a - b, n)),
    ),
    "Fibonacci's diagonal": (Sum(binomial(n - k, k), (k, 0, floor(n / 2))), fibonacci(n + 1)),
    "harmonic by binomials": (Sum((-1) ** (k + 1) * binomial(N, k) / k, (k, 1, N)), harmonic(N)),
    "alternating binomials": (
        Sum((-1) ** k * binomial(N, k), (k, 0, m)),
        (-1) ** m * binomial(N - 1, m),
    ),
    "partial fractions": (
        Sum((-1) ** k * binomial(n, k) / (a + k), (k, 0, n)),
        factorial(n) / rf(a, n + 1),
    ),
    "central convolution": (
        Sum(binomial(2 * k, k) * binomial(2 * n - 2 * k, n - k), (k, 0, n)),
        4**n,
    ),
    "Laguerre's sum": (Sum((-x) ** k * binomial(n, k) / factorial(k), (k, 0, n)), laguerre(n, x)),
    "Hermite's shift": (
        Sum(binomial(n, k) * hermite(k, x) * (2 * y) ** (n - k), (k, 0, n)),
        hermite(n, x + y),
    ),
    "Laguerre's addition": (
        Sum(assoc_laguerre(k, a, x) * assoc_laguerre(n - k, b, y), (k, 0, n)),
        assoc_laguerre(n, a + b + 1, x + y),
    ),
    "Faulhaber": (Sum(k**N, (k, 1, n)), (bernoulli(N + 1, n + 1) - bernoulli(N + 1, 0)) / (N + 1)),
    "binomial series": (Sum(binomial(a, k) * x**k, (k, 0, oo)), (1 + x) ** a, CENTRED),
    "arctangent series": (
        Sum((-1) ** k * x ** (2 * k + 1) / (2 * k + 1), (k, 0, oo)),
        atan(x),
        CENTRED,
    ),
    "Bessel's series": (
        Sum((-1) ** k * (a / 2) ** (2 * k + nu) / (factorial(k) * gamma(k + nu + 1)), (k, 0, oo)),
        besselj(nu, a),
    ),
    "square of the arcsine": (
        Sum((2 * x) ** (2 * k) / (k**2 * binomial(2 * k, k)), (k, 1, oo)),
        2 * asin(x) ** 2,
        CENTRED,
    ),
    "sine series": (Sum((-1) ** k * z ** (2 * k + 1) / factorial(2 * k + 1), (k, 0, oo)), sin(z)),
    "Leibniz": (Sum((-1) ** k / (2 * k + 1), (k, 0, oo)), pi / 4),
    "beta at three": (Sum((-1) ** k / (2 * k + 1) ** 3, (k, 0, oo)), pi**3 / 32),
    "odd Dirichlet series": (
        Sum((2 * k + 1) ** -x, (k, 0, oo)),
        (1 - 2**-x) * zeta(x),
        {x: (1, oo)},
    ),
    "central reciprocals": (
        Sum(1 / binomial(2 * k, k), (k, 0, oo)),
        R(4, 3) + 2 * pi / (9 * sqrt(3)),
    ),
    "Dobinski": (Sum(k**3 / factorial(k), (k, 0, oo)), 5 * E),
    "digamma series": (Sum(1 / (k + 1) - 1 / (k + a), (k, 0, oo)), digamma(a) + EulerGamma),
    "cosecant squared": (Sum(1 / (k + x) ** 2, (k, -oo, oo)), pi**2 / sin(pi * x) ** 2, UNIT),
    "parabolic wave": (
        Sum(cos(k * x) / k**2, (k, 1, oo)),
        pi**2 / 6 - pi * x / 2 + x**2 / 4,
        {x: sp.Interval(0, 2 * pi)},
    ),
    "square wave": (Sum(sin((2 * k + 1) * x) / (2 * k + 1), (k, 0, oo)), pi / 4, {x: (0, pi)}),
    "Poisson's kernel": (
        Sum(t**k * cos(k * x), (k, 0, oo)),
        (1 - t * cos(x)) / (1 - 2 * t * cos(x) + t**2),
        {t: (0, 1)},
    ),
    "Legendre's generating function": (
        Sum(legendre(k, x) * t**k, (k, 0, oo)),
        1 / sqrt(1 - 2 * x * t + t**2),
        {x: (-1, 1), t: (0, 1)},
    ),
    "Hermite's generating function": (
        Sum(hermite(k, x) * z**k / factorial(k), (k, 0, oo)),
        exp(2 * x * z - z**2),
    ),
    "harmonic generating function": (
        Sum(harmonic(k) * x**k, (k, 1, oo)),
        -log(1 - x) / (1 - x),
        CENTRED,
    ),
    "Euler's sine product": (Product(1 - x**2 / k**2, (k, 1, oo)), sin(pi * x) / (pi * x)),
}
INTEGRALS = {
    "logarithmic moment": (Integral(u ** (a - 1) * log(u), (u, 0, 1)), -1 / a**2),
    "Frullani": (Integral((exp(-a * u) - exp(-b * u)) / u, RAY), log(b / a)),
    "Euler's reflection": (Integral(u ** (x - 1) / (1 + u), RAY), pi / sin(pi * x), UNIT),
    "quartic": (Integral(1 / (1 + u**4), RAY), pi / (2 * sqrt(2))),
    "two poles": (Integral(1 / ((u**2 + a**2) * (u**2 + b**2)), LINE), pi / (a * b * (a + b))),
    "Laplace's cosine": (
        Integral(cos(x * u) / (u**2 + b**2), RAY),
        pi * exp(-b * Abs(x)) / (2 * b),
    ),
    "Fresnel": (Integral(sin(u**2), RAY), sqrt(pi / 8)),
    "square of sinc": (Integral(sin(u) ** 2 / u**2, LINE), pi),
    "damped sinc": (Integral(exp(-a * u) * sin(b * u) / u, RAY), atan(b / a)),
    "Euler's constant": (Integral(exp(-u) * log(u) ** 2, RAY), EulerGamma**2 + pi**2 / 6),
    "Bose": (Integral(u**s / (exp(u) - 1), RAY), gamma(s + 1) * zeta(s + 1)),
    "Fermi": (Integral(u / (exp(u) + 1), RAY), pi**2 / 12),
    "over sinh": (Integral(u / sinh(u), RAY), pi**2 / 4),
    "sech's transform": (Integral(cos(a * u) / cosh(u), RAY), pi / (2 * cosh(pi * a / 2))),
    "Gaussian's transform": (
        Integral(exp(-a * u**2) * cos(b * u), RAY),
        sqrt(pi / a) * exp(-(b**2) / (4 * a)) / 2,
    ),
    "Gaussian moments": (
        Integral(u ** (2 * N) * exp(-(u**2) / 2), LINE),
        sqrt(2 * pi) * factorial2(2 * N - 1),
    ),
    "Cauchy-Schloemilch": (
        Integral(exp(-a * u**2 - b / u**2), RAY),
        sqrt(pi / a) * exp(-2 * sqrt(a * b)) / 2,
    ),
    "Wallis": (Integral(sin(u) ** (2 * n), (u, 0, pi / 2)), pi / 2 * binomial(2 * n, n) / 4**n),
    "cosine below the line": (
        Integral(1 / (a + b * cos(u)), (u, 0, pi)),
        pi / sqrt(a**2 - b**2),
        {a: (b, oo)},
    ),
    "Fourier modes": (
        Integral(sin(N * u) * sin((m + 1) * u), (u, 0, pi)),
        pi / 2 * KroneckerDelta(N, m + 1),
    ),
    "Dirichlet's kernel": (Integral(sin((2 * n + 1) * u) / sin(u), (u, 0, pi / 2)), pi / 2),
    "Catalan's constant": (Integral(atan(u) / u, (u, 0, 1)), Catalan),
    "logarithm over 1 + u": (Integral(log(u) / (1 + u), (u, 0, 1)), -(pi**2) / 12),
    "two logarithms": (Integral(log(u) * log(1 - u), (u, 0, 1)), 2 - pi**2 / 6),
    "over the logarithm": (Integral((u**a - 1) / log(u), (u, 0, 1)), log(a + 1)),
    "Euler's harmonic": (Integral((1 - u**a) / (1 - u), (u, 0, 1)), digamma(a + 1) + EulerGamma),
    "elliptic": (Integral(sqrt(1 - x * sin(u) ** 2), (u, 0, pi / 2)), elliptic_e(x), UNIT),
    "Euler's 2F1": (
        Integral(u ** (b - 1) * (1 - u) ** (c - 1) * (1 - x * u) ** -a, (u, 0, 1)),
        beta(b, c) * hyper([a, b], [b + c], x),
        CENTRED,
    ),
    "modified Bessel": (Integral(exp(x * cos(u)), (u, 0, pi)), pi * besseli(0, x)),
    "Bessel of whole order": (Integral(cos(n * u - a * sin(u)), (u, 0, pi)), pi * besselj(n, a)),
    "Macdonald": (Integral(exp(-a * cosh(u)) * cosh(nu * u), RAY), besselk(nu, a)),
    "Lipschitz": (Integral(exp(-a * u) * besselj(0, b * u), RAY), 1 / sqrt(a**2 + b**2)),
    "Weber": (
        Integral(u ** (nu + 1) * exp(-a * u**2) * besselj(nu, b * u), RAY),
        b**nu / (2 * a) ** (nu + 1) * exp(-(b**2) / (4 * a)),
    ),
    "area under J": (Integral(besselj(nu, u), RAY), 1),
    "area under K": (Integral(besselk(0, u), RAY), pi / 2),
    "area under Ai": (Integral(airyai(u), RAY), R(1, 3)),
    "Laplace of erf": (Integral(exp(-a * u) * erf(u), RAY), exp(a**2 / 4) * erfc(a / 2) / a),
    "Laplace of Laguerre": (
        Integral(exp(-a * u) * laguerre(n, u), RAY),
        (a - 1) ** n / a ** (n + 1),
    ),
    "lower gamma": (Integral(u ** (s - 1) * exp(-u), (u, 0, a)), lowergamma(s, a)),
    "upper gamma": (Integral(u ** (x - 1) * exp(-u), (u, a, oo)), uppergamma(x, a)),
    "sine integral": (Integral(sin(u) / u, (u, 0, x)), Si(x)),
    "cosine integral": (Integral(cos(u) / u, (u, a, oo)), -Ci(a)),
    "x cot x": (Integral(u * cot(u), (u, 0, pi / 2)), pi * log(2) / 2),
    "weighted by x": (Integral(u * sin(u) / (1 + cos(u) ** 2), (u, 0, pi)), pi**2 / 4),
}
TRUE = (
    RANDOM_MATRICES
    | COMPLEX
    | FUNCTIONS
    | SUMS
    | {f"integral: {name}": entry for name, entry in INTEGRALS.items()}
)
