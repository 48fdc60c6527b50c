"""Section IV E and the first half of Appendix C: the moments of x."""

import sympy as sp

from vbbsym.moments.results import x_moment
from vbbsym.paper import numeric
from vbbsym.paper.claim import Claim, Domain
from vbbsym.paper.claims.burgers import green
from vbbsym.paper.notation import (
    HALF,
    QUADRATURE_TOLERANCE,
    UNIT_T,
    exact,
    quadrature,
    taylor,
    xs,
)
from vbbsym.symbols import T, t_f, theta, w, x

P, ALPHA = sp.symbols("p alpha", real=True)
A = sp.sqrt(1 - T)
_INDEX = sp.Symbol("n", integer=True, positive=True)
_CLOSED_FORM = "the closed form for m_k, from Lagrange's inversion of (67)"
_SAMPLES = Domain("k ≥ 0, t_f > 0").sampled(QUADRATURE_TOLERANCE, t_f=exact("1 4"), k=(0, 1, 3))


def _table(k: int) -> sp.Expr:
    o = theta
    brackets = {
        1: -1,
        2: (-2 * o + (2 * o - 1) * T - 1) / 2,
        3: -(9 * o**2 + 9 * o + (9 * o**2 - 9 * o + 2) * T**2 + (2 - 18 * o**2) * T + 2) / 6,
        4: (
            (-32 * o**3 - 48 * o**2 - 22 * o)
            + (32 * o**3 - 48 * o**2 + 22 * o - 3) * T**3
            + (-96 * o**3 + 48 * o**2 + 6 * o - 3) * T**2
            + (96 * o**3 + 48 * o**2 - 6 * o - 3) * T
            - 3
        )
        / 12,
        5: -(
            (625 * o**4 + 1250 * o**3 + 875 * o**2 + 250 * o)
            + (625 * o**4 - 1250 * o**3 + 875 * o**2 - 250 * o + 24) * T**4
            - 4 * (625 * o**4 - 625 * o**3 + 125 * o**2 + 25 * o - 6) * T**3
            + 6 * (625 * o**4 - 125 * o**2 + 4) * T**2
            - 4 * (625 * o**4 + 625 * o**3 + 125 * o**2 - 25 * o - 6) * T
            + 24
        )
        / 120,
    }
    return (T - 1) * T ** (-k * (theta + 1)) * brackets[k] if k else 1 / t_f


def _midpoint_moment(k: int) -> sp.Expr:
    return x_moment(k).subs(theta, 1)


def _numeric_moment(duration: sp.Expr, k: int) -> sp.Expr:
    return numeric.at_duration(_midpoint_moment(k), duration)


def over_the_support(weight: sp.Expr, duration: sp.Expr) -> sp.Expr:
    """The integral over x of weight times the arctan of (C1)."""
    square = 4 * x - (1 + x * T) ** 2
    integrand = numeric.at_duration(weight * sp.atan(sp.sqrt(square) / (1 + x * T)), duration)
    return quadrature(integrand, x, *sp.Poly(numeric.at_duration(square, duration)).nroots())


def _in_p(duration: sp.Expr, k: int) -> sp.Expr:
    angle = sp.atan(A * sp.sqrt(1 - P**2) / (1 + A * P))
    integrand = 2 * t_f * A / (sp.pi * T ** (2 * k)) * (2 * P * A + 2 - T) ** (k - 1) * angle
    return quadrature(numeric.at_duration(integrand, duration), P)


def _j(n: sp.Expr | int) -> sp.Expr:
    """The integral of p**n/sqrt(1 - p**2) over (-1, 1), by Euler's beta function."""
    return (
        (1 + (-1) ** n) * HALF * sp.gamma(HALF) * sp.gamma((n + 1) * HALF) / sp.gamma(n * HALF + 1)
    )


def _by_parts(k: int) -> sp.Expr:
    terms = (
        sp.binomial(k - 1, n)
        * ((2 - T) / (2 * A)) ** (k - 1 - n)
        * ((T - 1) * _j(n) - A * _j(n + 1))
        for n in range(k)
    )
    return -t_f * (2 * A) ** (k - 1) / (k * sp.pi * T ** (2 * k)) * sum(terms)


def _catalan(n: sp.Expr | int) -> sp.Expr:
    return sp.binomial(2 * n, n) / (n + 1)


def _equation_c2(k: int) -> sp.Expr:
    def total(offset: int, last: int) -> sp.Expr:
        return sum(
            sp.binomial(k - 1, 2 * n + offset)
            * (A / (2 - T)) ** (2 * n)
            * (2 * n + 1)
            * _catalan(n)
            for n in range(last + 1)
        )

    return (t_f / (k * T ** (2 * k))) * (
        (1 - T) * (2 - T) ** (k - 1)
        + 2 * (1 - T) ** 2 * (2 - T) ** (k - 3) * total(2, (k - 1) // 2 - 1)
        + (1 - T) * (2 - T) ** (k - 2) * total(1, k // 2 - 1)
    )


def _bessel(k: int) -> sp.Expr:
    bracket = A * sp.besseli(0, ALPHA * A) - sp.besseli(1, ALPHA * A)
    derivative = (sp.exp(-ALPHA * (2 - T) / 2) * bracket).diff(ALPHA, k - 1).subs(ALPHA, 0)
    return t_f * A * (-2) ** (k - 1) / (k * T ** (2 * k)) * derivative


CLAIMS = [
    Claim(
        "Gexp",
        "92",
        "G = (1/t_f) Σ_k m_k/w^k",
        domain=Domain("large w").at(N=(1, 3)),
        against="the Taylor series of (40) at w = ∞, up to k = 4",
        printed=lambda n: [sum(a**k for a in xs(n)) / n / t_f for k in range(5)],
        truth=lambda n: taylor(sum(sp.cancel(green((a,), 1 / w)) for a in xs(n)) / n, w, 4),
    ),
    Claim(
        "tab1",
        "I",
        "m_k/t_f is 1/t_f at k = 0, and (T − 1) T^(−k(θ+1)) times: −1 at k = 1; "
        "(−2θ + (2θ − 1) T − 1)/2 at k = 2; "
        "−(9θ² + 9θ + (9θ² − 9θ + 2) T² + (2 − 18θ²) T + 2)/6 at k = 3; "
        "(−32θ³ − 48θ² − 22θ + (32θ³ − 48θ² + 22θ − 3) T³ + (−96θ³ + 48θ² + 6θ − 3) T² + "
        "(96θ³ + 48θ² − 6θ − 3) T − 3)/12 at k = 4; "
        "−(625θ⁴ + 1250θ³ + 875θ² + 250θ + (625θ⁴ − 1250θ³ + 875θ² − 250θ + 24) T⁴ − "
        "4(625θ⁴ − 625θ³ + 125θ² + 25θ − 6) T³ + 6(625θ⁴ − 125θ² + 4) T² − "
        "4(625θ⁴ + 625θ³ + 125θ² − 25θ − 6) T + 24)/120 at k = 5",
        domain=Domain("θ > 0, 0 < T < 1", UNIT_T.where).at(k=range(6)),
        against=_CLOSED_FORM,
        printed=_table,
        truth=lambda k: x_moment(k) / t_f,
    ),
    Claim(
        "moment_integral",
        "C1",
        "m_k = (t_f/π) ∫ x^(k−1) arctan(√(4x − (1 + xT)²)/(1 + xT)) dx, from x₋ to x₊, at θ = 1",
        domain=_SAMPLES,
        against=_CLOSED_FORM,
        printed=lambda duration, k: over_the_support(t_f / sp.pi * x ** (k - 1), duration),
        truth=_numeric_moment,
    ),
    Claim(
        "moment_substitution",
        "below C1",
        "m_k = (2t_f a/(πT^(2k))) ∫ (2pa + 2 − T)^(k−1) arctan(a √(1 − p²)/(1 + ap)) dp, "
        "from −1 to 1, where a = √(1 − T)",
        domain=_SAMPLES,
        against=_CLOSED_FORM,
        printed=_in_p,
        truth=_numeric_moment,
    ),
    Claim(
        "moment_by_parts",
        "above C2",
        "m_k = −(t_f (2a)^(k−1)/(kπT^(2k))) Σ_{n<k} binom(k − 1, n) ((2 − T)/(2a))^(k−1−n) "
        "((T − 1) J_n − a J_(n+1))",
        domain=Domain("k ≥ 1, 0 < T < 1", UNIT_T.where).at(k=range(1, 6)),
        against=_CLOSED_FORM,
        printed=_by_parts,
        truth=_midpoint_moment,
    ),
    Claim(
        "catalan_integrals",
        "above C2",
        "J_0 = π, J_2n = 2π(2n − 1) C_(n−1)/4^n and J_(2n−1) = 0",
        domain=Domain("whole n ≥ 1"),
        against="Euler's beta function",
        printed=lambda: [sp.pi, 2 * sp.pi * (2 * _INDEX - 1) / 4**_INDEX * _catalan(_INDEX - 1), 0],
        truth=lambda: [_j(0), _j(2 * _INDEX), _j(2 * _INDEX - 1)],
    ),
    Claim(
        "catalanmoments",
        "C2",
        "m_k = (t_f/(kT^(2k))) ((1 − T)(2 − T)^(k−1) + 2(1 − T)²(2 − T)^(k−3) Σ_n "
        "binom(k − 1, 2n + 2) c_n + (1 − T)(2 − T)^(k−2) Σ_n binom(k − 1, 2n + 1) c_n), where "
        "c_n = (a/(2 − T))^(2n) (2n + 1) C_n, and n runs from 0 to ⌊(k − 1)/2⌋ − 1 and ⌊k/2 − 1⌋",
        domain=Domain("k ≥ 1, 0 < T < 1", UNIT_T.where).at(k=range(1, 11)),
        against=_CLOSED_FORM,
        printed=_equation_c2,
        truth=_midpoint_moment,
    ),
    Claim(
        "bessel_integral",
        "below C2",
        "∫ e^(−αp)/√(1 − p²) dp = π I_0(α), from −1 to 1",
        domain=Domain("real α").sampled(QUADRATURE_TOLERANCE, alpha=exact("-2 1/3 10")),
        against="quadrature",
        printed=lambda alpha: sp.pi * sp.besseli(0, alpha),
        truth=lambda alpha: quadrature(sp.exp(-alpha * P) / sp.sqrt(1 - P**2), P),
    ),
    Claim(
        "bessel_derivatives",
        "below C2",
        "J_n = (−1)^n ∂^n/∂α^n of that integral at α = 0",
        domain=Domain("whole n ≥ 0").at(n=range(5)),
        against="Euler's beta function",
        printed=lambda n: (-1) ** n * sp.pi * sp.besseli(0, ALPHA).diff(ALPHA, n).subs(ALPHA, 0),
        truth=_j,
    ),
    Claim(
        "bessel_moments",
        "below C2",
        "m_k = (t_f a (−2)^(k−1)/(kT^(2k))) ∂^(k−1)/∂α^(k−1) "
        "[e^(−α(2 − T)/2) (a I_0(αa) − I_1(αa))] at α = 0",
        domain=Domain("k ≥ 1, 0 < T < 1", UNIT_T.where).at(k=range(1, 5)),
        against=_CLOSED_FORM,
        printed=_bessel,
        truth=_midpoint_moment,
    ),
]
