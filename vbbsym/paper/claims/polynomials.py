"""Section V: the biorthogonal Stieltjes–Wigert polynomials, and the density at finite N."""

from collections.abc import Callable
from dataclasses import replace

import sympy as sp

from vbbsym.paper import numeric
from vbbsym.paper.claim import Claim, Domain, Erratum, Side
from vbbsym.paper.claims.joint_law import KAPPA, TAU
from vbbsym.paper.notation import HALF, exact, gaussian_integral
from vbbsym.symbols import y

Power = Callable[[sp.Expr], sp.Expr]  # of q in the Pochhammer symbol of T_n, given τ
FINITE_N = (
    Domain("flat ends, any N, θ > 0")
    .at(N=(2, 4), theta=exact("2 1 1/3"), t_f=exact("2"), **{"lambda": exact("-1/4 1/2")})
    .sampled()
)
EXACT_DENSITY = "the density of N walkers from the Karlin–McGregor determinant, in ball arithmetic"
_DEGREES = {"n": range(3), "m": range(3)}


def _printed_power(tau: sp.Expr) -> sp.Expr:
    return 1 / tau


def corrected_power(tau: sp.Expr) -> sp.Expr:
    return tau


def _pochhammer(base: sp.Expr, n: int) -> sp.Expr:
    return sp.Mul(*(1 - base**j for j in range(1, n + 1)))


def _binomial(n: int, j: int, base: sp.Expr) -> sp.Expr:
    return _pochhammer(base, n) / (_pochhammer(base, j) * _pochhammer(base, n - j))


def _weight(x: sp.Expr, kappa: sp.Expr) -> sp.Expr:
    return sp.exp(-(sp.log(x) ** 2) / (2 * kappa)) / sp.sqrt(2 * sp.pi * kappa)


def _t(n: int, x: sp.Expr, tau: sp.Expr, q: sp.Expr, power: Power) -> sp.Expr:
    norm = (
        sp.sqrt(_pochhammer(q, n)) * q ** ((n * tau + HALF) / 2) / _pochhammer(q ** power(tau), n)
    )
    return norm * sum(
        (-1) ** (n + j)
        * _binomial(n, j, q**tau)
        * q ** (tau * j * (j * (tau + 1) + 1) / 2)
        * x ** (tau * j)
        for j in range(n + 1)
    )


def _r(n: int, x: sp.Expr, tau: sp.Expr, q: sp.Expr) -> sp.Expr:
    norm = q ** ((n * tau + HALF) / 2) / sp.sqrt(_pochhammer(q, n))
    return norm * sum(
        (-1) ** (n + j) * _binomial(n, j, q**tau) * q ** (j * (j * (tau + 1) + 2 - tau) / 2) * x**j
        for j in range(n + 1)
    )


def equation_96(n: int, x: sp.Expr, tau: sp.Expr, kappa: sp.Expr, power: Power) -> sp.Expr:
    q = sp.exp(-kappa)
    total = sum(_t(j, x / q, tau, q, power) * _r(j, x / q, tau, q) for j in range(n))
    return _weight(x / q, kappa) * total / (q * n)


def _density(power: Power) -> Side:
    def of_position(n: int, clock: sp.Expr, duration: sp.Expr, position: sp.Expr) -> sp.Expr:
        scale = (1 + clock) / duration
        x = sp.exp(scale * position).evalf(numeric.WORKING_DIGITS)
        kappa = (clock / (n * duration)).evalf(numeric.WORKING_DIGITS)
        return scale * x * equation_96(n, x, 1 / clock, kappa, power)

    return of_position


def _product(power: Power) -> Side:
    def integrand(n: int, m: int, tau: sp.Expr = TAU) -> sp.Expr:
        x, q = sp.exp(y), sp.exp(-KAPPA)
        return _weight(x, KAPPA) * _t(n, x, tau, q, power) * _r(m, x, tau, q) * x

    return integrand


CLAIMS = [
    Claim(
        "rhoexact",
        "96",
        "ρ_N^(x)(x) = (1/(qN)) w(x/q, q) Σ_{n<N} T_n(x/q) R_n(x/q), with "
        "w(x, q) = exp(−(log x)²/(2|log q|))/√(2π|log q|), q = exp(−θ/(N t_f)) and τ = 1/θ",
        domain=FINITE_N,
        against=EXACT_DENSITY,
        reading="with T_n and R_n as printed in (97), which completes it",
        printed=_density(_printed_power),
        truth=numeric.finite_density,
        erratum=Erratum(
            "formula",
            "it holds unchanged once T_n is corrected as in (97)",
            corrected=_density(corrected_power),
            right_on=replace(FINITE_N.at(theta=exact("1")), text="θ = 1"),
            quantities=("the density of λ",),
            affects="the density at finite N, at every time but t_f/2",
            follows_from="polys",
        ),
    ),
    Claim(
        "polys",
        "97",
        "T_n = (−1)^n (√(q; q)_n q^((nτ + 1/2)/2)/(q^θ; q^θ)_n) Σ_l (−1)^l [n, l]_(q^τ) "
        "q^(τl(l(τ + 1) + 1)/2) x^(τl), and R_n = (−1)^n (q^((nτ + 1/2)/2)/√(q; q)_n) Σ_l (−1)^l "
        "[n, l]_(q^τ) q^(l(l(τ + 1) + (1 − τ) + 1)/2) x^l",
        domain=Domain("τ > 0, q = exp(−κ), κ > 0").at(**_DEGREES),
        against="∫ w T_n R_m dx = δ_nm, which (96) needs, by exact Gaussian integration",
        reading="θ is the paper's clock, 1/τ",
        note="It is a matter of one letter, θ for τ.",
        printed=_product(_printed_power),
        through=lambda integrand, *case: gaussian_integral(integrand, y),
        truth=lambda n, m, *tau: int(n == m),
        erratum=Erratum(
            "formula",
            "T_n has (q^τ; q^τ)_n in its denominator, not (q^θ; q^θ)_n",
            corrected=_product(corrected_power),
            right_on=Domain("θ = τ = 1").at(**_DEGREES, tau=exact("1")),
            quantities=("∫ w T_n R_m dx, with q = exp(−kappa),",),
            example={"kappa": 1, "tau": 2},
            affects="the density (96) at finite N; the kernels (102) to (104) stand",
            changes_result=True,
        ),
    ),
]
