"""Appendix A: Itô's lemma for the characteristic polynomial.

The appendix works from (A1). Its later steps are judged by whether they follow from it, so that
the fault in (A1) is counted once.
"""

from dataclasses import replace
from functools import cache

import sympy as sp

from vbbsym.ito import ParticleSystem
from vbbsym.paper.claim import Claim, Domain, Erratum, Side
from vbbsym.paper.claims.burgers import MONOMIAL, char_poly_rate, equation_43
from vbbsym.paper.claims.langevin import (
    ANY_N,
    X_SDE_ERRATUM,
    printed_x_coefficients,
    true_x_coefficients,
)
from vbbsym.paper.notation import constant, gradient, over_others, over_pairs, xs
from vbbsym.symbols import N, t_f, theta, w

_DISTINCT = {xs(2)[1]: (xs(2)[0], sp.oo)}
_CONFIGURATIONS = Domain("distinct x_i, with w standing for e^y").at(N=(2, 3, 4))
_FROM_A1 = Domain("(A1) taken as given, with w standing for e^y", _DISTINCT).at(N=(2, 3))
_DIRECT = "direct differentiation of the product"


@cache
def _printed_system() -> ParticleSystem:
    return ParticleSystem(
        drift=lambda a: 0,
        pair=lambda a, b: a**2 / (a - b) / (N * t_f),
        noise=lambda a: (1 + theta) / t_f * a / sp.sqrt(N),
        time=theta,
    )


def _omega(n: int) -> sp.Expr:
    return sp.prod(w - a for a in xs(n))


def _d_y(function: sp.Expr) -> sp.Expr:
    return w * function.diff(w)


@cache
def _differential(n: int) -> list[sp.Expr]:
    """The coefficients of dθ and dW_1 in dΩ̃, where dW_1² = dθ/N."""
    drift, noise = _printed_system().ito(_omega(n), xs(n))
    return [drift, noise[0] * sp.sqrt(n)]


def _equation_a2(n: int) -> sp.Expr:
    system, omega, points = _printed_system(), _omega(n), xs(n)
    first = sum(omega.diff(a) * over_others(system.pair, a, points) for a in points)
    return (first + _second_order(n) / 2).subs(N, n)


def _second_order(n: int) -> sp.Expr:
    """Σ_ij ∂_i ∂_j Ω̃ dx_i dx_j over dθ. Only i = j contributes."""
    return sum(_omega(n).diff(a, 2) * _printed_system().noise(a) ** 2 for a in xs(n))


def _single_sum(n: int) -> sp.Expr:
    return sum(a / (w - a) for a in xs(n))


def _pair_sum(n: int) -> sp.Expr:
    return over_pairs(lambda a, b: a * b / ((w - a) * (a - b)), xs(n))


def _noise(n: int, power_of_n: int) -> sp.Expr:
    first = xs(n)[0]
    return -(1 + theta) / (n**power_of_n * t_f) * _omega(n) * first / (w - first)


def _equation_a3(power_of_n: int) -> Side:
    return lambda n: [
        -_omega(n) * ((n - 1) / (n * t_f) * _single_sum(n) + _pair_sum(n) / (n * t_f)),
        _noise(n, power_of_n),
    ]


def _closed_differential(power_of_n: int) -> Side:
    def differential(n: int) -> list[sp.Expr]:
        omega = _omega(n)
        drift = (n - 1) / (2 * t_f) * omega + (_d_y(omega) - _d_y(_d_y(omega))) / (2 * n * t_f)
        return [drift, _noise(n, power_of_n)]

    return differential


def _equation_a5(n: int) -> list[sp.Expr]:
    omega, pairs = _omega(n), sp.Rational(n * (n - 1), 2)
    first, second = _d_y(omega) / omega, _d_y(_d_y(omega)) / omega
    return [
        pairs
        + w * (n - 1) * sum(1 / (a - w) for a in xs(n))
        + w**2 / 2 * over_pairs(lambda a, b: 1 / ((a - w) * (b - w)), xs(n)),
        pairs - (n - 1) * first + second / 2 - first / 2,
    ]


def _noise_erratum(corrected: Side, follows_from: str | None = None) -> Erratum:
    return Erratum(
        "misprint",
        "the noise term has (1 + θ)/t_f, as in (A1), in place of (1 + θ)/(N t_f)",
        corrected=corrected,
        quantities=("the coefficient of dθ", "the coefficient of dW_1, with w = e^y,"),
        example={"t_f": 1, "theta": 1, "w": 3, "x1": 1, "x2": 2},
        affects="nothing, since the noise averages to zero",
        follows_from=follows_from,
    )


CLAIMS = [
    Claim(
        "sde",
        "A1",
        "dx_i = (1/(N t_f)) Σ_{j≠i} x_i²/(x_i − x_j) dθ + ((1 + θ)/t_f) x_i dW_i, "
        "with dW_i dW_j = δ_ij dθ/N",
        domain=ANY_N,
        against="Itô's lemma and the change of clock, applied to (33): the drift and the variance",
        printed=lambda: printed_x_coefficients(1 / N),
        truth=true_x_coefficients,
        erratum=replace(X_SDE_ERRATUM, changes_result=False, follows_from="Langevinx"),
        note="It restates (36), but with the variance 1/N for the noise.",
    ),
    Claim(
        "sde2",
        "A2",
        "dΩ̃ = Σ_i ∂_i Ω̃ dx_i + (1/2) Σ_ij ∂_i ∂_j Ω̃ dx_i dx_j",
        domain=_FROM_A1,
        against="the drift that ParticleSystem.ito gives",
        printed=_equation_a2,
        truth=lambda n: _differential(n)[0],
    ),
    Claim(
        "omega_gradient",
        "below A2",
        "∂Ω̃/∂x_i = −Ω̃/(e^y − x_i)",
        domain=_CONFIGURATIONS,
        against=_DIRECT,
        printed=lambda n: [-_omega(n) / (w - a) for a in xs(n)],
        truth=lambda n: gradient(_omega(n), xs(n)),
    ),
    Claim(
        "omega_hessian",
        "below A2",
        "∂²Ω̃/∂x_i∂x_j = 0",
        domain=_CONFIGURATIONS.at(i=(1, 2), j=(1, 2)),
        against=_DIRECT,
        note="Only i = j is used, and the sum that it serves, below (A3), is right.",
        printed=constant(0),
        truth=lambda n, i, j: _omega(n).diff(xs(n)[i - 1], xs(n)[j - 1]),
        erratum=Erratum(
            "range",
            "∂²Ω̃/∂x_i∂x_j is 0 for i = j, and Ω̃/((e^y − x_i)(e^y − x_j)) for i ≠ j",
            corrected=lambda n, i, j: (
                0 if i == j else _omega(n) / ((w - xs(n)[i - 1]) * (w - xs(n)[j - 1]))
            ),
            quantities=("∂²Ω̃/∂x_i∂x_j",),
            right_on=Domain("i = j").at(N=(2, 3, 4), i=(1,), j=(1,)),
            affects="nothing, since dx_i dx_j = 0 for i ≠ j",
        ),
    ),
    Claim(
        "plugback",
        "A3",
        "Σ_i ∂_i Ω̃ dx_i = −Ω̃ (((N − 1)/(N t_f)) dθ Σ_i x_i/(e^y − x_i) + (1/(N t_f)) dθ "
        "Σ_{j≠i} x_i x_j/((e^y − x_i)(x_i − x_j)) + ((1 + θ)/(N t_f)) Σ_i x_i dW_i/(e^y − x_i))",
        domain=_FROM_A1,
        against="Itô's lemma for (A1): the coefficients of dθ and dW_1",
        reading="with (A1) taken as given; the second sum runs over i as well as j",
        printed=_equation_a3(1),
        truth=_differential,
        erratum=_noise_erratum(_equation_a3(0)),
    ),
    Claim(
        "second_order_term",
        "below A3",
        "Σ_ij ∂_i ∂_j Ω̃ dx_i dx_j = 0",
        domain=_FROM_A1,
        against=_DIRECT,
        printed=constant(0),
        truth=_second_order,
    ),
    Claim(
        "omega_y_derivatives",
        "above A4",
        "∂_y Ω̃ = e^y Ω̃ Σ_i 1/(e^y − x_i) and "
        "∂_yy Ω̃ − ∂_y Ω̃ = Ω̃ Σ_{i≠j} e^(2y)/((e^y − x_i)(e^y − x_j))",
        domain=_CONFIGURATIONS,
        against=_DIRECT,
        printed=lambda n: [
            w * _omega(n) * sum(1 / (w - a) for a in xs(n)),
            _omega(n) * over_pairs(lambda a, b: w**2 / ((w - a) * (w - b)), xs(n)),
        ],
        truth=lambda n: [_d_y(_omega(n)), _d_y(_d_y(_omega(n))) - _d_y(_omega(n))],
    ),
    Claim(
        "single_sum",
        "A4",
        "Σ_i x_i/(e^y − x_i) = −N + e^y Σ_i 1/(e^y − x_i) = −N + ∂_y Ω̃/Ω̃",
        domain=_CONFIGURATIONS,
        against="its left side",
        printed=lambda n: [
            -n + w * sum(1 / (w - a) for a in xs(n)),
            -n + _d_y(_omega(n)) / _omega(n),
        ],
        truth=lambda n: [_single_sum(n)] * 2,
    ),
    Claim(
        "pair_sum",
        "A5",
        "Σ_{i≠j} x_i x_j/((e^y − x_i)(x_i − x_j)) = N(N − 1)/2 + e^y (N − 1) Σ_i 1/(x_i − e^y) + "
        "(e^(2y)/2) Σ_{i≠j} 1/((x_i − e^y)(x_j − e^y)) = N(N − 1)/2 − (N − 1) ∂_y Ω̃/Ω̃ + "
        "∂_yy Ω̃/(2Ω̃) − ∂_y Ω̃/(2Ω̃)",
        domain=_CONFIGURATIONS,
        against="its left side",
        printed=_equation_a5,
        truth=lambda n: [_pair_sum(n)] * 2,
    ),
    Claim(
        "omega_differential",
        "below A5",
        "dΩ̃ = ((N − 1)/(2t_f)) Ω̃ dθ + (1/(2N t_f)) (∂_y Ω̃ − ∂_yy Ω̃) dθ − "
        "((1 + θ)/(N t_f)) Ω̃ Σ_i x_i dW_i/(e^y − x_i)",
        domain=_FROM_A1,
        against="Itô's lemma for (A1): the coefficients of dθ and dW_1",
        reading="with (A1) taken as given",
        printed=_closed_differential(1),
        truth=_differential,
        erratum=_noise_erratum(_closed_differential(0), "plugback"),
    ),
    Claim(
        "averaging_step",
        "below A5",
        "the average of dΩ̃ under (A1) is (43)",
        domain=Domain("any N, with (A1) taken as given"),
        against="Itô's lemma at symbolic N for the printed (A1)",
        printed=lambda: equation_43(MONOMIAL),
        truth=lambda: char_poly_rate(_printed_system(), MONOMIAL),
    ),
]
