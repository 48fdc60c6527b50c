"""Section V: the joint law, and its Chern–Simons and Muttalib–Borodin forms."""

from functools import cache

import sympy as sp

from vbbsym.paper.claim import Claim, Domain
from vbbsym.paper.notation import (
    CHAMBER,
    Points,
    determinant,
    differences,
    flat,
    karlin_mcgregor,
    positions,
    rescaled,
    up_to_a_factor,
    vandermonde,
    xs,
)
from vbbsym.symbols import t, t_f, theta

# The paper's q is exp(-KAPPA), so that KAPPA is its |log q|.
KAPPA, TAU = sp.symbols("kappa tau", positive=True)
_FLAT = Domain(f"flat ends, {CHAMBER.text}", CHAMBER.where).at(N=(2, 3))
_KARLIN_MCGREGOR = "(4) with two Karlin–McGregor determinants"
_IN_X = f"{_KARLIN_MCGREGOR}, and the Jacobian of x = exp(λ/(t_f − t))"


def eta(i: sp.Expr | int, point: sp.Expr) -> sp.Expr:
    return point ** (i - 1)


def xi(i: sp.Expr | int, point: sp.Expr) -> sp.Expr:
    return lognormal(point) / sp.sqrt(2 * sp.pi * KAPPA) * point ** (TAU * (i - 1))


def lognormal(point: sp.Expr) -> sp.Expr:
    return sp.exp(-(sp.log(point) ** 2) / (2 * KAPPA) - sp.log(point))


def in_positions(expr: sp.Expr, n: int) -> sp.Expr:
    """An expression in x_i, θ, q and τ, written in λ_i and t."""
    points = {a: sp.exp(b / (t_f - t)) for a, b in zip(xs(n), positions(n), strict=True)}
    parameters = expr.xreplace({KAPPA: theta / (n * t_f), TAU: 1 / theta})
    return parameters.xreplace({theta: t / (t_f - t), **points})


def jacobian(n: int) -> sp.Expr:
    return sp.prod(sp.exp(a / (t_f - t)).diff(a) for a in positions(n))


def _joint_law(start: Points, points: Points, end: Points) -> sp.Expr:
    legs = karlin_mcgregor(start, points, t) * karlin_mcgregor(points, end, t_f - t)
    return legs / karlin_mcgregor(start, end, t_f)


@cache
def flat_law(n: int) -> sp.Expr:
    return _joint_law(flat(n), positions(n), flat(n))


def _rescaled_law(n: int) -> sp.Expr:
    return rescaled(flat_law(n), n)


def _centred_midpoint_law(n: int) -> sp.Expr:
    shift = {a: a + sp.Rational(n - 1, 2 * n) for a in positions(n)}
    return rescaled(flat_law(n).xreplace({t: t_f / 2, **shift}), n)


def _equation_93(n: int) -> sp.Expr:
    start, points, end = positions(n, "a"), positions(n), positions(n, "b")
    past = determinant(lambda c, a: sp.exp(-n / (2 * t) * (c - a) ** 2), points, start)
    future = determinant(lambda b, c: sp.exp(-n / (2 * (t_f - t)) * (b - c) ** 2), end, points)
    return sp.log(past) + sp.log(future)


def _log_sinh(n: int, scale: sp.Expr) -> sp.Expr:
    return sum(sp.log(sp.sinh(gap / scale)) for gap in differences(positions(n)))


def _equation_94(n: int) -> sp.Expr:
    rate = t_f / (2 * t * (t_f - t))
    confinement = sum(-n * rate * a**2 + (n - 1) * rate * a for a in positions(n))
    return confinement + _log_sinh(n, 2 * t) + _log_sinh(n, 2 * (t_f - t))


def _chern_simons(n: int) -> sp.Expr:
    coupling = 1 / (n * t_f)
    return -sum((2 * a / t_f) ** 2 for a in positions(n)) / (2 * coupling) + 2 * _log_sinh(n, t_f)


def _muttalib_borodin(n: int, rate: sp.Expr, power: sp.Expr) -> sp.Expr:
    confinement = sum(-rate * sp.log(a) ** 2 - sp.log(a) for a in xs(n))
    return confinement + sp.log(vandermonde(xs(n)) * vandermonde([a**power for a in xs(n)]))


def _biorthogonal(n: int) -> sp.Expr:
    return sum(sp.log(determinant(f, range(1, n + 1), xs(n))) for f in (eta, xi))


def _as_a_law_of_positions(logarithm: sp.Expr, n: int) -> sp.Expr:
    return up_to_a_factor(in_positions(logarithm, n) + sp.log(jacobian(n)), n)


CLAIMS = [
    Claim(
        "Ptildepart1",
        "93",
        "P_VBB ∝ det[exp(−N(λ_i − a_j)²/(2t))] det[exp(−N(b_i − λ_j)²/(2(t_f − t)))]",
        domain=CHAMBER.at(N=(1, 2)),
        against=_KARLIN_MCGREGOR,
        printed=_equation_93,
        through=up_to_a_factor,
        truth=lambda n: rescaled(_joint_law(positions(n, "a"), positions(n), positions(n, "b")), n),
    ),
    Claim(
        "jpdfbridge",
        "94",
        "P_VBB ∝ Π_i exp((−N λ_i² + (N − 1) λ_i) t_f/(2t(t_f − t))) Π_{i>j} sinh((λ_i − λ_j)/(2t)) "
        "sinh((λ_i − λ_j)/(2(t_f − t)))",
        domain=_FLAT,
        against=_KARLIN_MCGREGOR,
        printed=_equation_94,
        through=up_to_a_factor,
        truth=_rescaled_law,
    ),
    Claim(
        "time_reversal",
        "below 94",
        "the joint law, and so the density, is the same at t and t_f − t",
        domain=_FLAT.at(N=(2,)),
        against=f"{_KARLIN_MCGREGOR}, at the time t_f − t",
        printed=_equation_94,
        through=up_to_a_factor,
        truth=lambda n: _rescaled_law(n).xreplace({t: t_f - t}),
    ),
    Claim(
        "chern_simons",
        "below 94",
        "after the shift λ_i → λ_i − (N − 1)/(2N), (94) at t = t_f/2 is the Chern–Simons weight",
        domain=_FLAT,
        against=_KARLIN_MCGREGOR,
        reading="the new variable is the old one minus (N − 1)/(2N), and the weight is "
        "Π_i exp(−u_i²/(2g)) Π_{i>j} sinh²((u_i − u_j)/2), with u = 2λ/t_f and g = 1/(N t_f)",
        printed=_chern_simons,
        through=up_to_a_factor,
        truth=_centred_midpoint_law,
    ),
    Claim(
        "jpdfbridge2",
        "95",
        "P_VBB(x) ∝ Π_i exp(−(N t_f/(2θ)) (log x_i)² − log x_i) Π_{i>j} (x_i − x_j) "
        "(x_i^(1/θ) − x_j^(1/θ))",
        domain=_FLAT,
        against=_IN_X,
        printed=lambda n: _muttalib_borodin(n, n * t_f / (2 * theta), 1 / theta),
        through=_as_a_law_of_positions,
        truth=_rescaled_law,
    ),
    Claim(
        "law_in_q",
        "above 98",
        "P ~ Π_i exp(−(log x_i)²/(2|log q|) − log x_i) Π_{i>j} (x_i − x_j)(x_i^τ − x_j^τ), "
        "with q = exp(−θ/(N t_f)) and τ = 1/θ",
        domain=_FLAT.at(N=(2,)),
        against=_IN_X,
        printed=lambda n: _muttalib_borodin(n, 1 / (2 * KAPPA), TAU),
        through=_as_a_law_of_positions,
        truth=_rescaled_law,
    ),
    Claim(
        "biorthogonal_form",
        "above 98",
        "P ~ det[η_i(x_j)] det[ξ_i(x_j)], with η_i = x^(i−1) and "
        "ξ_i = exp(−(log x)²/(2|log q|) − log x) x^(τ(i−1))/√(2π|log q|)",
        domain=_FLAT.at(N=(2,)),
        against=_IN_X,
        printed=_biorthogonal,
        through=_as_a_law_of_positions,
        truth=_rescaled_law,
    ),
]
