"""Section II B: the effective Langevin equation."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from vbbsym.ito import ParticleSystem
from vbbsym.paper.claim import Claim, Domain, Erratum
from vbbsym.paper.claims.mapping import (
    ANY_BETA,
    beta_ensemble,
    chamber_mass,
    dyson_propagator,
    forward,
    repulsion,
)
from vbbsym.paper.notation import (
    CHAMBER,
    HALF,
    TIMES,
    D,
    beta,
    constant,
    determinant,
    differences,
    divergence,
    flat,
    gradient,
    heat_kernel,
    karlin_mcgregor,
    laplacian,
    over_others,
    positions,
    rescaled,
    up_to_a_factor,
    vandermonde,
    xs,
)
from vbbsym.symbols import N, lam, p, t, t_f, theta, x
from vbbsym.theory.coordinates import x_sde

_P, _Q, _E = (sp.Function(name)(lam) for name in "PQE")
_ANY_FUNCTIONS = Domain("any smooth P, Q and E_i")
_X_I, _X_J = sp.symbols("x_i x_j", positive=True)
ANY_N = Domain("any N, x_i > 0, θ > 0")


def coefficients(drift: sp.Expr, pair: sp.Expr, noise: sp.Expr) -> list[sp.Expr]:
    """What fixes an SDE at every N: the drift with all other walkers at x_j, and the variance."""
    return [drift + (N - 1) * pair, noise**2]


def true_x_coefficients() -> list[sp.Expr]:
    sde = x_sde()
    return coefficients(sde.drift(_X_I), sde.pair(_X_I, _X_J), sde.noise(_X_I))


def printed_x_coefficients(variance: sp.Expr) -> list[sp.Expr]:
    """(36) and (A1), which differ in the variance of their noise."""
    pair = _X_I**2 / (_X_I - _X_J) / (N * t_f)
    return coefficients(sp.S.Zero, pair, (1 + theta) / t_f * _X_I * sp.sqrt(variance))


X_SDE_ERRATUM = Erratum(
    "formula",
    "dx_i = (Σ_{j≠i} x_i²/(x_i − x_j) + x_i/2) dθ/(N t_f) + x_i dB_i/√(N t_f), with dB_i² = dθ",
    corrected=lambda: coefficients(
        _X_I / (2 * N * t_f), _X_I**2 / (_X_I - _X_J) / (N * t_f), _X_I / sp.sqrt(N * t_f)
    ),
    quantities=("the drift of x_i", "the variance of dx_i per unit θ"),
    example={"N": 2, "t_f": 1, "x_i": 2, "x_j": 1},
    affects="any simulation in x, and (43) and (45) at finite N; (48) and what follows stand",
    changes_result=True,
)


def _backward(future: sp.Expr, n: int, index: sp.Expr = beta) -> sp.Expr:
    points = positions(n)
    transport = sum(e * future.diff(a) for e, a in zip(repulsion(points), points, strict=True))
    return laplacian(future, points) / (index * n) + transport


def _power_sum(n: int, k: int) -> sp.Expr:
    return sum(point**k for point in positions(n))


def _power_sum_drift(n: int, k: int) -> sp.Expr:
    dyson = ParticleSystem(
        drift=lambda a: 0,
        pair=lambda a, b: 1 / (N * (a - b)),
        noise=lambda a: sp.sqrt(2 / (beta * N)),
    )
    return dyson.power_sum_drift(k).subs({N: n, **{p[j]: _power_sum(n, j) for j in range(k)}})


def _past_and_future(n: int) -> tuple[sp.Expr, sp.Expr]:
    return sp.Function("P")(*positions(n)), sp.Function("Q")(*positions(n))


def _rate_of_product(n: int) -> sp.Expr:
    """The time derivative of P Q, by (17) and (18)."""
    past, future = _past_and_future(n)
    return future * forward(past, positions(n)) - past * _backward(future, n)


def _equation_20(n: int) -> sp.Expr:
    past, future = _past_and_future(n)
    return sum(
        (future * past.diff(a, 2) - past * future.diff(a, 2)) / (beta * n)
        - (future * (e * past).diff(a) + past * e * future.diff(a))
        for e, a in zip(repulsion(positions(n)), positions(n), strict=True)
    )


def _bridge_drift(n: int, strength: sp.Expr) -> list[sp.Expr]:
    slopes = gradient(sp.log(_past_and_future(n)[1]), positions(n))
    return [e + strength * s for e, s in zip(repulsion(positions(n)), slopes, strict=True)]


def _fokker_planck(sde: Sequence[Any], n: int) -> sp.Expr:
    """The rate of change of the density P Q under the SDE (noise, drift_1, ..., drift_N)."""
    noise, *drift = sde
    density = sp.Mul(*_past_and_future(n))
    flux = [part * density for part in drift]
    return noise**2 / 2 * laplacian(density, positions(n)) - divergence(flux, positions(n))


def _mass_and_backward_residual(future: sp.Expr, n: int) -> list[sp.Expr]:
    return [chamber_mass(future, positions(n, "b")), future.diff(t) + _backward(future, n, 2)]


def _two_walkers() -> sp.Expr:
    """Their mean is free, and their gap is a Brownian motion with an image at the origin."""
    start, end = positions(2), positions(2, "b")
    mean = heat_kernel(sum(start) / 2, sum(end) / 2, t_f - t, D / 2)
    gap, final_gap = vandermonde(start), vandermonde(end)
    direct, image = (heat_kernel(side * gap, final_gap, t_f - t, 2 * D) for side in (1, -1))
    return mean * (direct - image)


def _equation_27() -> sp.Expr:
    spread = 4 * D * (t_f - t)
    return determinant(
        lambda b, a: sp.exp(-((b - a) ** 2) / spread) / sp.sqrt(sp.pi * spread),
        positions(2, "b"),
        positions(2),
    )


def _mixed_determinant(end: Sequence[sp.Expr]) -> sp.Expr:
    rate = 1 / (2 * D * (t_f - t))
    return determinant(lambda b, a: sp.exp(rate * b * a), end, positions(len(end)))


def _gaussian_factor(points: Sequence[sp.Expr]) -> sp.Expr:
    return sp.exp(-sum(point**2 for point in points) / (4 * D * (t_f - t)))


def _equation_29(n: int) -> sp.Expr:
    weight = _gaussian_factor(positions(n)) * _gaussian_factor(positions(n, "b"))
    return (
        weight / (4 * sp.pi * D * (t_f - t)) ** (HALF * n) * _mixed_determinant(positions(n, "b"))
    )


def _exponential_vandermonde(n: int) -> sp.Expr:
    return vandermonde([sp.exp(a / (2 * D * n * (t_f - t))) for a in positions(n)])


def _equation_32(n: int) -> sp.Expr:
    points = positions(n)
    return (
        -n / (2 * (t_f - t)) * _power_sum(n, 2)
        - sum(map(sp.log, differences(points)))
        + sum(map(sp.log, differences([sp.exp(a / (t_f - t)) for a in points])))
    )


def _equation_33(n: int) -> list[sp.Expr]:
    """The drift and the noise of one walker; the others follow by symmetry."""

    def pair(a: sp.Expr, b: sp.Expr) -> sp.Expr:
        return sp.exp(a / (t_f - t)) / (sp.exp(a / (t_f - t)) - sp.exp(b / (t_f - t)))

    first = positions(n)[0]
    drift = -first / (t_f - t) + over_others(pair, first, positions(n)) / (n * (t_f - t))
    return [drift, 1 / sp.sqrt(n)]


def _doob_transform(n: int) -> list[sp.Expr]:
    future, diffusion = karlin_mcgregor(positions(n), flat(n), t_f - t), HALF / n
    return [2 * diffusion * future.diff(positions(n)[0]) / future, sp.sqrt(2 * diffusion)]


CLAIMS = [
    Claim(
        "forwardeq",
        "17",
        "∂_t P = D̃ Σ_i ∂_i² P − Σ_i ∂_i (E_i P)",
        domain=ANY_BETA.at(N=(1, 2)),
        against="the Gaussian β-ensemble, as for (8), which it restates",
        printed=lambda n: forward(beta_ensemble(n), positions(n)),
        truth=lambda n: beta_ensemble(n).diff(t),
    ),
    Claim(
        "backsfp",
        "18",
        "−∂_t Q = D̃ Σ_i ∂_i² Q + Σ_i E_i ∂_i Q",
        domain=ANY_BETA.at(N=(2, 3), k=(2, 3, 4)),
        against="Itô's lemma for the power sums Σ λ_i^k under (5): the right side is the generator",
        printed=lambda n, k: _backward(_power_sum(n, k), n),
        truth=_power_sum_drift,
    ),
    Claim(
        "Ptilde_1",
        "20",
        "∂_t P̃ = D̃ Σ_i (Q ∂_i² P − P ∂_i² Q) − Σ_i (Q ∂_i(E_i P) + P E_i ∂_i Q)",
        domain=ANY_BETA.at(N=(2, 3)),
        against="the product rule with (17) and (18), for any P and Q",
        printed=_equation_20,
        truth=_rate_of_product,
    ),
    Claim(
        "id1",
        "21",
        "Q ∂²P − P ∂²Q = ∂²P̃ − 2 ∂(P̃ ∂ log Q)",
        domain=_ANY_FUNCTIONS,
        against="its left side, with P̃ = P Q",
        printed=lambda: (_P * _Q).diff(lam, 2) - 2 * (_P * _Q * sp.log(_Q).diff(lam)).diff(lam),
        truth=lambda: _Q * _P.diff(lam, 2) - _P * _Q.diff(lam, 2),
    ),
    Claim(
        "id2",
        "22",
        "Q ∂(E_i P) + P E_i ∂Q = ∂(E_i P̃)",
        domain=_ANY_FUNCTIONS,
        against="its left side, with P̃ = P Q",
        printed=lambda: (_E * _P * _Q).diff(lam),
        truth=lambda: _Q * (_E * _P).diff(lam) + _P * _E * _Q.diff(lam),
    ),
    Claim(
        "ptilde",
        "23",
        "∂_t P̃ = D̃ Σ_i ∂_i² P̃ − Σ_i ∂_i ((E_i + 2D̃ ∂_i log Q) P̃)",
        domain=ANY_BETA.at(N=(2, 3)),
        against="the product rule with (17) and (18), for any P and Q",
        printed=lambda n: (
            laplacian(sp.Mul(*_past_and_future(n)), positions(n)) / (beta * n)
            - divergence(
                [v * sp.Mul(*_past_and_future(n)) for v in _bridge_drift(n, 2 / (beta * n))],
                positions(n),
            )
        ),
        truth=_rate_of_product,
    ),
    Claim(
        "Lang_eff",
        "24",
        "dλ_i/dt = E_i + 2D̃ ∂_i ln Q + √(2D̃) ξ_i",
        domain=Domain("D̃ = 1/(βN) > 0, λ_1 < … < λ_N", CHAMBER.where).at(N=(1, 2)),
        against="its Fokker–Planck equation, which must be that of P Q",
        printed=lambda n: [sp.sqrt(2 * D), *_bridge_drift(n, 2 * D)],
        through=lambda sde, n: _fokker_planck(sde, n).subs(D, 1 / (beta * n)),
        truth=_rate_of_product,
    ),
    Claim(
        "Lang_eff2",
        "25",
        "dλ_i/dt = (1/N) Σ_{j≠i} 1/(λ_i − λ_j) + (2/(βN)) ∂_i ln Q + √(2/(βN)) ξ_i",
        domain=ANY_BETA.at(N=(2, 3)),
        against="its Fokker–Planck equation, which must be that of P Q",
        printed=lambda n: [sp.sqrt(2 / (beta * n)), *_bridge_drift(n, 2 / (beta * n))],
        through=_fokker_planck,
        truth=_rate_of_product,
    ),
    Claim(
        "KMG1",
        "26",
        "Q(λ, t | b, t_f) = (Δ(b)/Δ(λ)) P_VBM,D=1/(2N)(b, t_f | λ, t)",
        domain=CHAMBER.at(N=(2,)),
        against="its mass in b, which must be 1, and the equation (18) at β = 2",
        printed=lambda n: dyson_propagator(positions(n), positions(n, "b"), t_f - t),
        through=_mass_and_backward_residual,
        truth=constant(1, 0),
    ),
    Claim(
        "KMG2",
        "27",
        "P_VBM(b, t_f | λ, t) = det[exp(−(b_i − λ_j)²/(4D(t_f − t))) / √(4πD(t_f − t))]",
        domain=TIMES.at(N=(2,)),
        against="the method of images for the gap of two walkers; see (6) and (7) for larger N",
        printed=lambda n: _equation_27(),
        truth=lambda n: _two_walkers(),
    ),
    Claim(
        "expand_KMG",
        "29",
        "the determinant (27) = exp(−Σ_j (λ_j² + b_j²)/(4D(t_f − t))) (4πD(t_f − t))^(−N/2) "
        "det[exp(b_i λ_j/(2D(t_f − t)))]",
        domain=TIMES.at(N=(2, 3)),
        against="the Karlin–McGregor determinant, expanded",
        printed=_equation_29,
        truth=lambda n: karlin_mcgregor(positions(n), positions(n, "b"), t_f - t, D),
    ),
    Claim(
        "expand_KMG2",
        "30",
        "det[exp(b_i λ_j/(2D(t_f − t)))] = Π_{i<j} (exp(λ_j/(2DN(t_f − t))) − "
        "exp(λ_i/(2DN(t_f − t))))",
        domain=TIMES.at(N=(2, 3, 4)),
        against="the determinant at b_i = (i − 1)/N, expanded",
        printed=_exponential_vandermonde,
        truth=lambda n: _mixed_determinant(flat(n)),
    ),
    Claim(
        "vandermonde",
        "below 30",
        "det[X_j^(i−1)] = Π_{i<j} (X_j − X_i)",
        domain=Domain("any X_j").at(N=(2, 3, 4)),
        against="the determinant, expanded",
        printed=lambda n: vandermonde(xs(n)),
        truth=lambda n: determinant(lambda i, a: a**i, range(n), xs(n)),
    ),
    Claim(
        "KMG3",
        "31",
        "P_VBM ∝ exp(−Σ_i λ_i²/(4D(t_f − t))) Π_{i<j} (exp(λ_j/(2DN(t_f − t))) − "
        "exp(λ_i/(2DN(t_f − t))))",
        domain=CHAMBER.at(N=(2, 3)),
        against="the Karlin–McGregor determinant at b_i = (i − 1)/N, expanded",
        printed=lambda n: sp.log(_gaussian_factor(positions(n)) * _exponential_vandermonde(n)),
        through=up_to_a_factor,
        truth=lambda n: rescaled(karlin_mcgregor(positions(n), flat(n), t_f - t, D), n),
    ),
    Claim(
        "Q_explicit",
        "32",
        "ln Q = −N Σ_i λ_i²/(2(t_f − t)) − Σ_{i<j} ln(λ_j − λ_i) + "
        "Σ_{i<j} ln(exp(λ_j/(t_f − t)) − exp(λ_i/(t_f − t))) + A",
        domain=CHAMBER.at(N=(2, 3)),
        against="(26) at b_i = (i − 1)/N, expanded",
        printed=_equation_32,
        through=up_to_a_factor,
        truth=lambda n: rescaled(dyson_propagator(positions(n), flat(n), t_f - t), n),
    ),
    Claim(
        "Langevinlambda",
        "33",
        "dλ_i/dt = −λ_i/(t_f − t) + (1/(N(t_f − t))) Σ_{j≠i} exp(λ_i/(t_f − t)) / "
        "(exp(λ_i/(t_f − t)) − exp(λ_j/(t_f − t))) + ξ_i/√N",
        domain=CHAMBER.at(N=(1, 2, 3)),
        against="Doob's transform of free walkers by the Karlin–McGregor determinant",
        printed=_equation_33,
        truth=_doob_transform,
    ),
    Claim(
        "transformation",
        "35",
        "λ_i = t_f log(x_i)/(1 + θ), t = t_f θ/(1 + θ)",
        domain=TIMES,
        against="the definition (34), which it must invert",
        printed=lambda: [t_f / (1 + theta) * sp.log(x), t_f * theta / (1 + theta)],
        through=lambda inverse: [
            part.subs({x: sp.exp(lam / (t_f - t)), theta: t / (t_f - t)}) for part in inverse
        ],
        truth=constant(lam, t),
    ),
    Claim(
        "Langevinx",
        "36",
        "dx_i/dθ = (1/(N t_f)) Σ_{j≠i} x_i²/(x_i − x_j) + ((1 + θ)/t_f) x_i ξ̃_i, "
        "with ⟨ξ̃_i(θ) ξ̃_j(θ′)⟩ = δ_ij δ(θ − θ′)",
        domain=ANY_N,
        against="Itô's lemma and the change of clock, applied to (33): the drift and the variance",
        reading="in Itô's sense, as the text says",
        printed=lambda: printed_x_coefficients(sp.S.One),
        truth=true_x_coefficients,
        note="The drift lacks Itô's term x_i/2. The noise has another coefficient, and lacks 1/√N. "
        "The equation (33) in λ, from which this one comes, is right.",
        erratum=X_SDE_ERRATUM,
    ),
]
