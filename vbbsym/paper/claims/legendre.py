"""The second half of Appendix C: the moments of λ at t_f/2, by Legendre functions."""

from collections.abc import Callable
from functools import cache

import sympy as sp

from vbbsym.moments.results import position_moment
from vbbsym.paper import numeric
from vbbsym.paper.claim import Claim, Domain, Erratum, Side
from vbbsym.paper.claims.moments import ALPHA, A, P, over_the_support
from vbbsym.paper.notation import QUADRATURE_TOLERANCE, exact, quadrature
from vbbsym.symbols import T, t, t_f, x

_ORDERS = range(5)
_MOMENTS = Domain("k ≥ 0, t_f > 0").sampled(t_f=exact("2 4"), k=_ORDERS)
_BY_QUADRATURE = _MOMENTS.sampled(QUADRATURE_TOLERANCE, k=(0, 1, 4))
_POLYLOGARITHMS = "the exact moments of λ, in multiple polylogarithms"


@cache
def _moment(duration: sp.Expr, k: int) -> sp.Expr:
    moment = position_moment(k).subs({t: duration / 2, t_f: duration, T: sp.exp(-1 / duration)})
    return moment.evalf(30)


def _legendre(degree: sp.Expr, z: sp.Expr) -> sp.Expr:
    """Murphy's formula, which defines P for every degree."""
    return sp.hyper([-degree, degree + 1], [1], (1 - z) / 2)


def _in_p(duration: sp.Expr, k: int) -> sp.Expr:
    b, c = 1 - T / 2, sp.log(2) + 2 / t_f
    integrand = (c + sp.log(A * P + b)) ** (k + 1) * (A + P) / ((A * P + b) * sp.sqrt(1 - P**2))
    factor = t_f * A / (2 * sp.pi * (k + 1)) * (t_f / 2) ** k
    return quadrature(numeric.at_duration(factor * integrand, duration), P)


def _laplace_integral(shift: int) -> Side:
    def value(alpha: sp.Expr, a: sp.Expr, b: sp.Expr) -> sp.Expr:
        root = sp.sqrt(b**2 - a**2)
        return sp.pi / root**alpha * _legendre(alpha + shift, b / root)

    return value


def _derivatives(duration: sp.Expr, shift: int = 0) -> list[sp.Expr]:
    return numeric.legendre_derivatives(duration, shift, len(_ORDERS) + 2)


def _difference_form(t_f: sp.Expr, k: int) -> sp.Expr:
    lower, upper, log_t = _derivatives(t_f, -1), _derivatives(t_f), -1 / t_f
    by_leibniz = sum(
        sp.binomial(k + 1, j) * log_t ** (k + 1 - j) * (lower[j] - upper[j]) for j in range(k + 2)
    )
    return t_f * (-1) ** (k + 1) / (2 * (k + 1)) * (t_f / 2) ** k * by_leibniz


def _conjecture_summed(factors: tuple[int, int]) -> sp.Expr:
    """Σ_n α^n/n! times the right side: the even and the odd part of P_α, each with its factor."""
    even, odd = factors
    plus, minus = _legendre(ALPHA, x), _legendre(-ALPHA, x)
    return even * (plus + minus) / 2 + odd * (plus - minus) / 2


def _equation_c3(lower_index: Callable[[int], int]) -> Side:
    def moment(t_f: sp.Expr, k: int) -> sp.Expr:
        derivatives, log_t = _derivatives(t_f), -1 / t_f
        terms = (
            sp.binomial(k + 1, lower_index(j)) * log_t ** (k - 2 * j) * derivatives[2 * j + 1]
            for j in range((k + 1) // 2 + 1)
        )
        return t_f / (k + 1) * (-t_f / 2) ** k * sum(terms)

    return moment


CLAIMS = [
    Claim(
        "position_moment_integral",
        "above C3",
        "m_k^(λ) = (t_f/π)(t_f/2)^k ∫ (log x)^k arctan(√(4x − (1 + xT)²)/(1 + xT)) dx/x",
        domain=_BY_QUADRATURE,
        against=_POLYLOGARITHMS,
        printed=lambda duration, k: over_the_support(
            t_f / sp.pi * (t_f / 2) ** k * sp.log(x) ** k / x, duration
        ),
        truth=_moment,
    ),
    Claim(
        "position_moment_in_p",
        "above C3",
        "m_k^(λ) = (t_f a/(2π(k + 1))) (t_f/2)^k ∫ (c + log(ap + b))^(k+1) (a + p)/((ap + b) "
        "√(1 − p²)) dp, with a = √(1 − T), b = 1 − T/2 and c = log 2 + 2/t_f",
        domain=_BY_QUADRATURE,
        against=_POLYLOGARITHMS,
        printed=_in_p,
        truth=_moment,
    ),
    Claim(
        "legendre_integral",
        "above C3",
        "∫ dp/((ap + b)^α √(1 − p²)) = π (b² − a²)^(−α/2) P_α(b/√(b² − a²)), from −1 to 1",
        domain=Domain("0 < a < b, real α").sampled(
            QUADRATURE_TOLERANCE, alpha=exact("1 -1/3 5/2"), a=exact("3 1/2"), b=exact("5")
        ),
        against="quadrature",
        printed=_laplace_integral(0),
        truth=lambda alpha, a, b: quadrature(1 / ((a * P + b) ** alpha * sp.sqrt(1 - P**2)), P),
        erratum=Erratum(
            "misprint",
            "∫ dp/((ap + b)^α √(1 − p²)) = π (b² − a²)^(−α/2) P_(α−1)(b/√(b² − a²))",
            corrected=_laplace_integral(-1),
            quantities=("the integral",),
            affects="nothing, since the next formula uses the right degree",
        ),
    ),
    Claim(
        "legendre_moments",
        "above C3",
        "m_k^(λ) = (t_f (−1)^(k+1)/(2(k + 1))) (t_f/2)^k ∂^(k+1)/∂α^(k+1) "
        "[T^α (P_(α−1)((2 − T)/T) − P_α((2 − T)/T))] at α = 0",
        domain=_MOMENTS,
        against=_POLYLOGARITHMS,
        printed=_difference_form,
        truth=_moment,
    ),
    Claim(
        "legendre_conjecture",
        "above C3",
        "∂^n/∂α^n [P_(α−1)(x) − P_α(x)] at α = 0 is 0 for even n, and −2 ∂^n P_α(x)/∂α^n for odd n",
        domain=Domain("every n ≥ 0, x > 0"),
        against="Murphy's formula, whose symmetry in its two parameters gives P_(α−1) = P_(−α)",
        reading="P_α is entire in α, so the claim for all n is one identity of Taylor series: "
        "P_(α−1) − P_α is 0 times the even part of P_α, and −2 times its odd part",
        printed=lambda: (0, -2),
        through=_conjecture_summed,
        truth=lambda: _legendre(ALPHA - 1, x) - _legendre(ALPHA, x),
    ),
    Claim(
        "moments_la",
        "C3",
        "m_k^(λ) = (t_f/(k + 1)) (−t_f/2)^k Σ_l binom(k + 1, l) (log T)^(k−2l) "
        "∂^(2l+1)/∂α^(2l+1) P_α((2 − T)/T) at α = 0, for l from 0 to ⌊(k + 1)/2⌋",
        domain=_MOMENTS,
        against=_POLYLOGARITHMS,
        printed=_equation_c3(lambda j: j),
        truth=_moment,
        erratum=Erratum(
            "formula",
            "binom(k + 1, 2l + 1) in place of binom(k + 1, l); the sum may then stop at ⌊k/2⌋",
            corrected=_equation_c3(lambda j: 2 * j + 1),
            right_on=Domain("k = 0").sampled(t_f=exact("2 4"), k=(0,)),
            quantities=("m_k^(λ)",),
            affects="the moments of λ computed from it; the unnumbered formula before it is right",
            changes_result=True,
        ),
    ),
]
