"""Sections I and II A: vicious bridges are Dyson's bridges at β = 2."""

from collections.abc import Callable
from functools import partial

import sympy as sp

from vbbsym.paper.claim import Claim, Domain, Erratum, Side
from vbbsym.paper.notation import (
    CHAMBER,
    HALF,
    TIMES,
    D,
    Points,
    beta,
    constant,
    divergence,
    gaussian_integral,
    heat_kernel,
    karlin_mcgregor,
    laplacian,
    over_others,
    over_pairs,
    positions,
    vandermonde,
)
from vbbsym.symbols import t, t_f, x

_b = sp.Symbol("b", real=True)
ANY_BETA = Domain("β > 0, λ_1 < … < λ_N, t > 0", CHAMBER.where)


def repulsion(points: Points) -> list[sp.Expr]:
    """The forces E_i of Dyson's motion (5)."""
    return [over_others(lambda a, b: 1 / (a - b), a, points) / len(points) for a in points]


def forward(density: sp.Expr, points: Points, index: sp.Expr = beta) -> sp.Expr:
    """The right side of (8)."""
    flux = [force * density for force in repulsion(points)]
    return laplacian(density, points) / (index * len(points)) - divergence(flux, points)


def beta_ensemble(n: int) -> sp.Expr:
    """Dyson's motion from the origin, up to a constant: the Gaussian β-ensemble."""
    points = positions(n)
    weight = sp.exp(-beta * n * sum(point**2 for point in points) / (4 * t))
    return t ** (-HALF * n - beta * n * (n - 1) / 4) * vandermonde(points) ** beta * weight


def dyson_propagator(start: Points, end: Points, duration: sp.Expr) -> sp.Expr:
    """The right side of (11)."""
    return vandermonde(end) / vandermonde(start) * karlin_mcgregor(start, end, duration)


def chamber_mass(density: sp.Expr, points: Points) -> sp.Expr:
    """The integral of a symmetric density over λ_1 < … < λ_N."""
    return gaussian_integral(density, *points) / sp.factorial(len(points))


def _bridge(propagator: Callable[..., sp.Expr], n: int) -> sp.Expr:
    a, here, b = positions(n, "a"), positions(n), positions(n, "b")
    return propagator(a, here, t) * propagator(here, b, t_f - t) / propagator(a, b, t_f)


def _free(n: int) -> sp.Expr:
    return karlin_mcgregor(positions(n, "a"), positions(n), t, D)


def _w(n: int) -> sp.Expr:
    """A linear equation is known from what it does to these."""
    return sp.exp(sum(k * a for k, a in zip(positions(n, "k"), positions(n), strict=True)))


def _calogero(denominator: int) -> Side:
    def right_side(n: int, index: sp.Expr = beta) -> sp.Expr:
        potential = over_pairs(lambda a, b: 1 / (a - b) ** 2, positions(n))
        coupling = (index - 2) / (denominator * n)
        return laplacian(_w(n), positions(n)) / (index * n) - coupling * potential * _w(n)

    return right_side


def _conjugated(n: int, index: sp.Expr = beta) -> sp.Expr:
    factor = vandermonde(positions(n)) ** (sp.S(index) / 2)
    return forward(factor * _w(n), positions(n), index) / factor


def _mass_and_forward_residual(density: sp.Expr, n: int) -> list[sp.Expr]:
    points = positions(n)
    return [chamber_mass(density, points), density.diff(t) - forward(density, points, 2)]


def _doob_force(propagator: Callable[..., sp.Expr], n: int) -> sp.Expr:
    """On the first walker; the others follow by symmetry."""
    future = propagator(positions(n), positions(n, "b"), t_f - t)
    return future.diff(positions(n)[0]) / (n * future)


CLAIMS = [
    Claim(
        "Langevin_BB",
        "2",
        "dx/dt = (b − x)/(t_f − t) + √(2D) η",
        domain=TIMES,
        against="the drift 2D ∂ ln p of Doob's transform, p being the heat kernel to b",
        printed=lambda: (_b - x) / (t_f - t),
        truth=lambda: 2 * D * sp.log(heat_kernel(x, _b, t_f - t, D)).diff(x),
    ),
    Claim(
        "P_vicious_bridge",
        "4",
        "P_VBB(λ, t) = P_VBM(λ, t | a, 0) P_VBM(b, t_f | λ, t) / P_VBM(b, t_f | a, 0)",
        domain=TIMES.at(N=(1, 2)),
        against="its mass, by exact Gaussian integration, which must be 1",
        printed=lambda n: _bridge(partial(karlin_mcgregor, diffusion=D), n),
        through=lambda density, n: chamber_mass(density, positions(n)),
        truth=constant(1),
    ),
    Claim(
        "FP_VBM",
        "6",
        "∂P_VBM/∂t = D Σ_i ∂²P_VBM/∂λ_i²",
        domain=CHAMBER.at(N=(2, 3)),
        against="the time derivative of the Karlin–McGregor determinant",
        printed=lambda n: D * laplacian(_free(n), positions(n)),
        truth=lambda n: _free(n).diff(t),
    ),
    Claim(
        "BC_VBM",
        "7",
        "P_VBM = 0 wherever λ_i = λ_j, i ≠ j",
        domain=Domain("t > 0").at(N=(2, 3)),
        against="the Karlin–McGregor determinant on each wall of the chamber",
        printed=lambda n: [0] * (n - 1),
        truth=lambda n: [_free(n).subs(*positions(n)[i : i + 2]) for i in range(n - 1)],
    ),
    Claim(
        "FP_DBM",
        "8",
        "∂P/∂t = (1/(βN)) Σ_i ∂²P/∂λ_i² − Σ_i ∂(E_i P)/∂λ_i, E_i = (1/N) Σ_{j≠i} 1/(λ_i − λ_j)",
        domain=ANY_BETA.at(N=(2, 3)),
        against="the Gaussian β-ensemble, which is the law of Dyson's motion from the origin",
        printed=lambda n: forward(beta_ensemble(n), positions(n)),
        truth=lambda n: beta_ensemble(n).diff(t),
    ),
    Claim(
        "FP_W",
        "10",
        "∂W/∂t = (1/(βN)) Σ_i ∂²W/∂λ_i² − ((β − 2)/(2N)) Σ_i Σ_{j≠i} W/(λ_i − λ_j)²",
        domain=ANY_BETA.at(N=(2, 3)),
        against="(9) substituted into (8), for each W = exp(Σ k_i λ_i)",
        reading="the double sum runs over ordered pairs, as it is written",
        printed=_calogero(2),
        truth=_conjugated,
        erratum=Erratum(
            "formula",
            "∂W/∂t = (1/(βN)) Σ_i ∂²W/∂λ_i² − ((β − 2)/(4N)) Σ_i Σ_{j≠i} W/(λ_i − λ_j)²; "
            "the printed coefficient suits a sum over i < j",
            corrected=_calogero(4),
            quantities=("∂W/∂t",),
            example={"beta": 4, "lambda1": 0, "lambda2": 1, "k1": 0, "k2": 0},
            right_on=Domain("β = 2", CHAMBER.where).at(N=(2, 3), beta=(2,)),
            affects="only the link to the Calogero–Sutherland model at β ≠ 2; the rest uses β = 2",
        ),
    ),
    Claim(
        "relation_vicious",
        "11",
        "P_DBM,β=2(λ, t | a, 0) = (Δ(λ)/Δ(a)) P_VBM,D=1/(2N)(λ, t | a, 0)",
        domain=CHAMBER.at(N=(2,)),
        against="its mass, which must be 1, and the equation (8) at β = 2, which it must solve",
        printed=lambda n: dyson_propagator(positions(n, "a"), positions(n), t),
        through=_mass_and_forward_residual,
        truth=constant(1, 0),
    ),
    Claim(
        "P_DBB",
        "12",
        "P_DBB(λ, t) = P_DBM(λ, t | a, 0) P_DBM(b, t_f | λ, t) / P_DBM(b, t_f | a, 0)",
        domain=TIMES.at(N=(1, 2)),
        against="its mass, by exact Gaussian integration, which must be 1",
        reading="checked at β = 2, where the propagator is explicit",
        printed=lambda n: _bridge(dyson_propagator, n),
        through=lambda density, n: chamber_mass(density, positions(n)),
        truth=constant(1),
    ),
    Claim(
        "equivalence",
        "13",
        "P_VBB,D=1/(2N)(λ, t) = P_DBB,β=2(λ, t)",
        domain=CHAMBER.at(N=(2, 3)),
        against="(4) with the Karlin–McGregor determinant, and (12) with (11)",
        printed=lambda n: _bridge(dyson_propagator, n),
        truth=lambda n: _bridge(karlin_mcgregor, n),
    ),
    Claim(
        "id_positions",
        "14",
        "the vicious bridge with D = 1/(2N) and Dyson's bridge with β = 2 are equal in law",
        domain=CHAMBER.at(N=(2, 3)),
        against="the drifts of the two Doob transforms: equal drifts give equal laws of paths",
        printed=lambda n: repulsion(positions(n))[0] + _doob_force(dyson_propagator, n),
        truth=lambda n: _doob_force(karlin_mcgregor, n),
    ),
    Claim(
        "any_diffusion",
        "below 14",
        "rescaling time sets the diffusion constant to any value",
        domain=CHAMBER.at(N=(2, 3)),
        against="the Karlin–McGregor determinant at any D",
        reading="D = 1/(2N) for the time 2NDt is the same as D for the time t",
        printed=lambda n: karlin_mcgregor(positions(n, "a"), positions(n), 2 * n * D * t),
        truth=_free,
    ),
]
