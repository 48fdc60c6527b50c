"""Section IV A and Appendix B: the flat start, and the equation for H."""

import sympy as sp

from vbbsym.moments.results import x_moment
from vbbsym.paper import numeric
from vbbsym.paper.claim import Claim, Domain
from vbbsym.paper.claims.burgers import EPSILON, green, smoothed_delta
from vbbsym.paper.notation import UNIT_T, constant, exact, xs
from vbbsym.symbols import H, N, T, lam, t_f, theta, w, x
from vbbsym.theory.burgers import green_equation
from vbbsym.theory.radicals import closed_form

_G = sp.Symbol("G", real=True)
_MODULUS = sp.Symbol("modulus", positive=True)
_ARGUMENT = sp.Symbol("argument", real=True)
_DURATIONS = Domain("t_f > 0")


def _limit_of_the_start(k: int) -> sp.Expr:
    i = sp.Dummy(integer=True)
    total = sp.Poly(sp.summation((i - 1) ** k, (i, 1, N)), N)
    return total.coeff_monomial(N ** (k + 1))


def _x_start_moment(k: int) -> sp.Expr:
    return sp.integrate(x**k * t_f / x, (x, 1, sp.exp(1 / t_f)))


def _root_of_67() -> sp.Expr:
    """The w at which H solves the derived equation."""
    return -green_equation().subs(w, 0) / green_equation().diff(w)


def _equation_65() -> sp.Expr:
    foot = w * sp.exp(-theta * _G)
    return sp.exp(_G) * (1 - foot * sp.exp(-1 / t_f)) / (1 - foot)


def _equation_68(duration: sp.Expr, clock: int, point: sp.Expr) -> sp.Expr:
    return -duration / (sp.pi * point) * sp.arg(numeric.physical_root(clock, duration, point))


def _derived_x_density(duration: sp.Expr, clock: int, point: sp.Expr) -> sp.Expr:
    return numeric.at_duration(closed_form(clock).x_density.xreplace({x: point}), duration)


CLAIMS = [
    Claim(
        "rho_lamb_t0",
        "62",
        "ρ^(λ)(λ; 0) = 1 for 0 ≤ λ ≤ 1",
        domain=Domain("N → ∞").at(k=range(4)),
        against="the limit of each moment of the points (i − 1)/N",
        printed=constant(1),
        through=lambda density, k: sp.integrate(density[0] * lam**k, (lam, 0, 1)),
        truth=_limit_of_the_start,
    ),
    Claim(
        "rho_x_t0",
        "63",
        "ρ^(x)(x; 0) = t_f/x for 1 ≤ x ≤ exp(1/t_f)",
        domain=_DURATIONS.at(k=(1, 2, 3)),
        against="the moments m_k at θ = 0",
        printed=_x_start_moment,
        truth=lambda k: x_moment(k).subs({theta: 0, T: sp.exp(-1 / t_f)}),
    ),
    Claim(
        "start_mass",
        "below 63",
        "∫ ρ^(x)(x; 0) dx = 1, from 1 to exp(1/t_f)",
        domain=_DURATIONS,
        against="exact integration",
        printed=constant(1),
        truth=lambda: _x_start_moment(0),
    ),
    Claim(
        "initcond",
        "64",
        "G_0(y) = (e^y/t_f) ∫_0^1 du/(e^y − e^(u/t_f)) = ln((1 − e^y)/(1 − e^(y − 1/t_f)))",
        domain=Domain("complex y off the cut 0 ≤ y ≤ 1/t_f and its shifts by 2πi").sampled(
            t_f=exact("1/2 3"), y=(-1, 3, sp.Rational(1, 4) + sp.I, 1 - 3 * sp.I)
        ),
        against="quadrature of the integral",
        printed=lambda t_f, y: sp.log((1 - sp.exp(y)) / (1 - sp.exp(y - 1 / t_f))),
        truth=numeric.initial_green,
    ),
    Claim(
        "self_flat",
        "65",
        "e^G (1 − e^(y − θG − 1/t_f)) = 1 − e^(y − θG)",
        domain=Domain("θ > 0, t_f > 0"),
        against="the relation between e^y and G that the characteristics give",
        printed=_equation_65,
        through=lambda ratio: ratio.subs(
            w, _root_of_67().subs({H: sp.exp(-_G), T: sp.exp(-1 / t_f)})
        ),
        truth=constant(1),
    ),
    Claim(
        "Hsol2",
        "67",
        "H^θ = (1/w) (1 − H)/(T − H)",
        domain=Domain("θ > 0, 0 < T < 1", UNIT_T.where),
        against="the equation derived from the corrected SDE, by Itô's lemma and characteristics",
        printed=lambda: 1 / w * (1 - H) / (T - H),
        through=lambda power: power.subs(w, _root_of_67()),
        truth=lambda: H**theta,
    ),
    Claim(
        "rhoform",
        "68",
        "ρ^(x)(x; θ) = −(t_f/(πx)) lim arg H(x − iε; θ)",
        domain=Domain("x > 0, θ > 0").sampled(t_f=exact("1"), theta=(1,), x=exact("1/20 1 3")),
        against="the density by radicals, H being the tracked root",
        printed=_equation_68,
        truth=_derived_x_density,
    ),
    Claim(
        "start",
        "B1",
        "ρ^(x)(x, θ) = −(t_f/π) lim Im[ln(H(w; θ))/w] at w = x − iε",
        domain=Domain("x > 0, ε > 0").at(N=(1, 2)),
        against="(38) with each δ spread into Poisson's kernel of width ε",
        reading="ln H is −G, by (66)",
        printed=lambda n: -t_f / sp.pi * sp.im((-green(xs(n), w) / w).subs(w, x - sp.I * EPSILON)),
        truth=lambda n: sum(smoothed_delta(x - point) for point in xs(n)) / n,
    ),
    Claim(
        "imaginary_part",
        "below B1",
        "Im[ln(H)/(x − iε)] = ε ln|H|/(x² + ε²) + x (arg H + 2kπ)/(x² + ε²)",
        domain=Domain("x > 0, ε > 0"),
        against="the imaginary part of the quotient",
        printed=lambda: (EPSILON * sp.log(_MODULUS) + x * _ARGUMENT) / (x**2 + EPSILON**2),
        truth=lambda: sp.im((sp.log(_MODULUS) + sp.I * _ARGUMENT) / (x - sp.I * EPSILON)),
    ),
]
