"""Section III A: from the characteristic polynomial to Burgers' equation."""

from functools import cache

import sympy as sp

from vbbsym.ito import ParticleSystem
from vbbsym.moments.results import x_moment
from vbbsym.paper.claim import Claim, Domain, Erratum
from vbbsym.paper.notation import TIMES, beta, exact, xs
from vbbsym.symbols import N, Omega, T, lam, p, t, t_f, theta, w, x, y
from vbbsym.theory.coordinates import x_sde
from vbbsym.theory.dyson import dyson_sde

EPSILON = sp.Symbol("epsilon", positive=True)
_K = sp.Symbol("k", integer=True, nonnegative=True)
MONOMIAL = sp.exp(_K * y)  # a linear equation for Ω is known from what it does to these
# Only two derivatives of g_N appear, so a quadratic stands for any function. Ω follows by (44).
_G_N = sp.Add(*(c * y**j for j, c in enumerate(sp.symbols("c0:3", real=True))))
_OMEGA = sp.exp(N * t_f * sp.Poly(_G_N, y).integrate().as_expr())
_ANY_OMEGA = Domain("any N and any smooth Ω_N")
_EVERY_N = Domain("any N, θ > 0")
MOMENTS = sp.symbols("m_0:8", real=True)
_HUGE_N, _HUGE_N_DIGITS = 10**25, 200  # each order in 1/w cancels 25 digits


def green(points: tuple[sp.Expr, ...], argument: sp.Expr) -> sp.Expr:
    """G_N of (40) at exp(y) = argument, before it is averaged."""
    return argument / (len(points) * t_f) * sum(1 / (argument - point) for point in points)


def smoothed_delta(offset: sp.Expr) -> sp.Expr:
    """Poisson's kernel, which tends to δ(offset) as ε → 0."""
    return EPSILON / (sp.pi * (offset**2 + EPSILON**2))


@cache
def growth_rate(system: ParticleSystem) -> sp.Poly:
    """The polynomial r for which the system gives ∂Ω/∂θ = r(∂/∂y) Ω."""
    right_side = system.char_poly_equation().rhs.subs(Omega(w, system.time), w**_K).doit()
    return sp.Poly(sp.expand(right_side / w**_K).powsimp(), _K)


def char_poly_rate(system: ParticleSystem, omega: sp.Expr) -> sp.Expr:
    return sum(c * omega.diff(y, order) for (order,), c in growth_rate(system).terms())


def equation_43(omega: sp.Expr) -> sp.Expr:
    return (N - 1) / (2 * t_f) * omega + (omega.diff(y) - omega.diff(y, 2)) / (2 * N * t_f)


def _equation_45() -> sp.Expr:
    return (_G_N.diff(y) - _G_N.diff(y, 2)) / (2 * N * t_f) - _G_N * _G_N.diff(y)


def _cole_hopf(rate_of_omega: sp.Expr) -> sp.Expr:
    return (rate_of_omega / _OMEGA).diff(y) / (N * t_f)


def _moment_from_char_poly(k: int, clock: sp.Expr, duration: sp.Expr) -> sp.Expr:
    """The coefficient of w**-k in t_f g_N at a huge N: Newton's power sum of the zeros of Ω_N."""
    n, rate = _HUGE_N, growth_rate(x_sde()).as_expr().subs({N: _HUGE_N, t_f: duration})
    ratio = sp.exp(1 / (n * duration)).evalf(_HUGE_N_DIGITS)
    elementary = [
        sp.prod((ratio**n - ratio**i) / (ratio ** (i + 1) - 1) for i in range(j))
        * sp.exp(clock * rate.subs(_K, n - j)).evalf(_HUGE_N_DIGITS)
        for j in range(k + 1)
    ]
    sums: dict[int, sp.Expr] = {}
    for j in range(1, k + 1):
        earlier = sum((-1) ** i * elementary[i] * sums[j - i] for i in range(1, j))
        sums[j] = -((-1) ** j) * j * elementary[j] - earlier
    return sums[k] / n


def _limit_moment(k: int, clock: sp.Expr, duration: sp.Expr) -> sp.Expr:
    return x_moment(k).subs({theta: clock, T: sp.exp(-1 / duration), t_f: duration})


def large_n_drift(system: ParticleSystem, k: int) -> sp.Expr:
    """The rate of change of m_k = p[k]/N as N → ∞."""
    moments = {p[j]: N * MOMENTS[j] for j in range(1, k + 1)}
    inverse = sp.Dummy()
    return sp.cancel((system.power_sum_drift(k).subs(moments) / N).subs(N, 1 / inverse)).subs(
        inverse, 0
    )


def _moment_series(k: int) -> sp.Expr:
    return 1 + sum(MOMENTS[j] / w**j for j in range(1, k + 1))


def _bridge_burgers(k: int) -> sp.Expr:
    g = _moment_series(k) / t_f
    return t_f * sp.expand(-g * w * g.diff(w)).coeff(w, -k)


def dyson_burgers(k: int) -> sp.Expr:
    """The rate of change of m_k according to ∂_t G = −G ∂_z G."""
    g = _moment_series(k) / w
    return sp.expand(-g * g.diff(w)).coeff(w, -k - 1)


_LARGE_N = Domain("N → ∞, any start").at(k=range(1, 7))
MOMENT_BY_MOMENT = "Itô's lemma for each moment m_k, which is a coefficient of G at infinity"

CLAIMS = [
    Claim(
        "rel",
        "39",
        "ρ^(λ)(λ; t) = (exp(λ/(t_f − t))/(t_f − t)) ρ^(x)(exp(λ/(t_f − t)); t/(t_f − t))",
        domain=TIMES,
        against="the derivative of the distribution function x^k, and so of any by linearity",
        printed=lambda: (
            sp.exp(lam / (t_f - t)) / (t_f - t) * (x**_K).diff(x).subs(x, sp.exp(lam / (t_f - t)))
        ),
        truth=lambda: sp.exp(_K * lam / (t_f - t)).diff(lam),
    ),
    Claim(
        "SP",
        "41",
        "ρ_N^(x) = (t_f/π) lim Im[G_N(ln y; θ)/y] at y = x − iε",
        domain=Domain("x > 0, ε > 0").at(N=(1, 2)),
        against="(38) with each δ spread into Poisson's kernel of width ε",
        printed=lambda n: t_f / sp.pi * sp.im((green(xs(n), w) / w).subs(w, x - sp.I * EPSILON)),
        truth=lambda n: sum(smoothed_delta(x - point) for point in xs(n)) / n,
    ),
    Claim(
        "chardeteq",
        "43",
        "∂_θ Ω_N = ((N − 1)/(2t_f)) Ω_N + (1/(2N t_f)) (∂_y Ω_N − ∂_yy Ω_N)",
        domain=_EVERY_N,
        against="Itô's lemma at symbolic N for the bridge, on each monomial exp(ky) of Ω_N",
        printed=lambda: equation_43(MONOMIAL),
        truth=lambda: char_poly_rate(x_sde(), MONOMIAL),
        erratum=Erratum(
            "formula",
            "∂_θ Ω_N = (N/(2t_f)) Ω_N − (1/(2N t_f)) ∂_yy Ω_N",
            corrected=lambda: N / (2 * t_f) * MONOMIAL - MONOMIAL.diff(y, 2) / (2 * N * t_f),
            quantities=("∂_θ Ω_N for Ω_N = exp(ky)",),
            example={"N": 1, "k": 0, "t_f": 1, "y": 0},
            affects="Ω_N at finite N; (48) is unchanged",
            follows_from="Langevinx",
        ),
        note="Appendix A derives it correctly from the printed (A1).",
    ),
    Claim(
        "negative_diffusion",
        "below 43",
        "the equation for Ω_N has the negative diffusion constant −1/(2N t_f)",
        domain=_EVERY_N,
        against="the coefficient of ∂_yy Ω_N, by Itô's lemma at symbolic N for the bridge",
        printed=lambda: -1 / (2 * N * t_f),
        truth=lambda: growth_rate(x_sde()).nth(2),
    ),
    Claim(
        "Burgersfinite",
        "45",
        "∂_θ g_N = (1/(2N t_f)) (∂_y g_N − ∂_yy g_N) − g_N ∂_y g_N",
        domain=_EVERY_N,
        against="the Cole–Hopf transform of the bridge's equation, for g_N = c0 + c1 y + c2 y²",
        printed=_equation_45,
        truth=lambda: _cole_hopf(char_poly_rate(x_sde(), _OMEGA)),
        erratum=Erratum(
            "formula",
            "∂_θ g_N = −(1/(2N t_f)) ∂_yy g_N − g_N ∂_y g_N",
            corrected=lambda: -_G_N.diff(y, 2) / (2 * N * t_f) - _G_N * _G_N.diff(y),
            quantities=("∂_θ g_N for g_N = c0 + c1 y + c2 y²",),
            example={"N": 1, "t_f": 1, "c0": 0, "c1": 1, "c2": 0, "y": 1},
            affects="corrections in 1/N only; (48) is unchanged",
            follows_from="Langevinx",
        ),
        note="It follows correctly from the printed (43).",
    ),
    Claim(
        "cole_hopf_step",
        "above 45",
        "(43), written in terms of g_N, is (45)",
        domain=_ANY_OMEGA,
        against="the Cole–Hopf transform of the printed (43)",
        printed=_equation_45,
        truth=lambda: _cole_hopf(equation_43(_OMEGA)),
    ),
    Claim(
        "cole_hopf_identities",
        "below 45",
        "∂_y Ω_N = N t_f g_N Ω_N and ∂_yy Ω_N = N t_f Ω_N ∂_y g_N + (N t_f g_N)² Ω_N",
        domain=_ANY_OMEGA,
        against="the derivatives of Ω_N, by (44)",
        printed=lambda: [
            N * t_f * _G_N * _OMEGA,
            N * t_f * _OMEGA * _G_N.diff(y) + (N * t_f * _G_N) ** 2 * _OMEGA,
        ],
        truth=lambda: [_OMEGA.diff(y), _OMEGA.diff(y, 2)],
    ),
    Claim(
        "avg_log",
        "46",
        "G_N(y; θ) = (1/(N t_f)) ∂_y ⟨ln Π_i (e^y − x_i)⟩",
        domain=Domain("e^y ≠ x_i").at(N=(1, 2, 3)),
        against="the definition (40), for each configuration",
        printed=lambda n: sp.log(sp.prod(sp.exp(y) - a for a in xs(n))).diff(y) / (n * t_f),
        truth=lambda n: green(xs(n), sp.exp(y)),
    ),
    Claim(
        "self_avg",
        "47",
        "lim g_N = lim G_N = G as N → ∞",
        domain=Domain("flat start, θ > 0").sampled(
            k=(1, 2, 4), theta=exact("1/2 3"), t_f=exact("2")
        ),
        against="the coefficient m_k of G at infinity, and that of g_N from Ω_N at N = 10^25",
        reading="the paper states this as an assumption",
        printed=_moment_from_char_poly,
        truth=_limit_moment,
    ),
    Claim(
        "BurgersX",
        "48",
        "∂_θ G + G ∂_y G = 0",
        domain=_LARGE_N,
        against=MOMENT_BY_MOMENT,
        printed=_bridge_burgers,
        truth=lambda k: large_n_drift(x_sde(), k),
    ),
    Claim(
        "Burger_DBM",
        "51",
        "∂_t G_DBM + G_DBM ∂_z G_DBM = 0",
        domain=Domain("N → ∞, any start, any β > 0").at(k=range(1, 7)),
        against=MOMENT_BY_MOMENT,
        printed=dyson_burgers,
        truth=lambda k: large_n_drift(dyson_sde(beta), k),
    ),
]
