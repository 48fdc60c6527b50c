"""Appendix D: the edge and the density of Dyson's motion."""

from functools import cache

import sympy as sp

from vbbsym.paper.claim import Claim, Domain, Erratum
from vbbsym.paper.claims.burgers import (
    EPSILON,
    MOMENT_BY_MOMENT,
    MOMENTS,
    dyson_burgers,
    large_n_drift,
    smoothed_delta,
)
from vbbsym.paper.notation import QUADRATURE_TOLERANCE, exact, positions, quadrature
from vbbsym.symbols import lam, t
from vbbsym.theory.dyson import dyson_sde

_XI, _Z = sp.symbols("xi z", positive=True)
_G = sp.Symbol("G")
# G_0 for two starts, whose laws have algebraic Green's functions.
_STARTS = {"origin": 1 / _XI, "two points": _XI / (_XI**2 - 1)}
_TIMES = Domain("t > 0")
_EXAMPLES = Domain("t > 0; checked for a start at 0, and for one at ±1").at(start=tuple(_STARTS))
_BRANCH_POINT = "the largest branch point of G, from the discriminant of G = G_0(z − tG)"


def _largest_root(polynomial: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Of a polynomial in variable**2."""
    square = sp.Dummy(positive=True)
    roots = sp.roots(polynomial.subs(variable, sp.sqrt(square)), square)
    return sp.sqrt(max(roots, key=lambda root: root.subs(t, 1)))


def _green_polynomial(start: str) -> sp.Expr:
    return sp.numer(sp.cancel(_G - _STARTS[start].subs(_XI, _Z - t * _G)))


@cache
def _branch_point(start: str) -> sp.Expr:
    return _largest_root(sp.discriminant(_green_polynomial(start), _G), _Z)


@cache
def _critical_foot(start: str) -> sp.Expr:
    return _largest_root(sp.numer(sp.cancel(1 + t * _STARTS[start].diff(_XI))), _XI)


def _equation_d9(start: str) -> sp.Expr:
    return (_XI + t * _STARTS[start]).subs(_XI, _critical_foot(start))


def _foot_of_the_edge() -> sp.Expr:
    edge = _branch_point("origin")
    (double_root,) = sp.roots(_green_polynomial("origin").subs(_Z, edge), _G)
    return edge - t * double_root


def _feet(first_radicand: sp.Expr) -> list[sp.Expr]:
    return [(_Z - sp.sqrt(first_radicand)) / 2, (_Z + sp.sqrt(_Z**2 - 4 * t)) / 2]


def _equation_d13(t: sp.Expr, z: sp.Expr) -> list[sp.Expr]:
    root = sp.sqrt(z**2 - 4 * t)
    return [2 / (z + root), (z - root) / (2 * t)]


def _semicircle_average(function: sp.Expr, time: sp.Expr) -> sp.Expr:
    density, edge = sp.sqrt(4 * time - lam**2) / (2 * sp.pi * time), sp.sqrt(4 * time)
    return quadrature(function * density, lam, -edge, edge)


@cache
def _moment(k: int) -> sp.Expr:
    """m_k of the motion from the origin, by integrating its drift."""
    drift = large_n_drift(dyson_sde(2), k).subs({MOMENTS[j]: _moment(j) for j in range(1, k)})
    return sp.Poly(drift, t).integrate().as_expr()


CLAIMS = [
    Claim(
        "SP_formula",
        "D2",
        "ρ(λ; t) = Im G_N(z − i0; t)/π",
        domain=Domain("real λ, with ε > 0 for 0").at(N=(1, 2)),
        against="the walkers' δ functions, each spread into Poisson's kernel of width ε",
        reading="at z = λ",
        printed=lambda n: (
            sp.im(sum(1 / (lam - sp.I * EPSILON - a) for a in positions(n)) / n) / sp.pi
        ),
        truth=lambda n: sum(smoothed_delta(lam - a) for a in positions(n)) / n,
    ),
    Claim(
        "Burgers_GUE",
        "D5",
        "∂_t G + G ∂_z G = 0",
        domain=Domain("N → ∞, any start, β = 2").at(k=range(1, 7)),
        against=MOMENT_BY_MOMENT,
        printed=dyson_burgers,
        truth=lambda k: large_n_drift(dyson_sde(2), k),
    ),
    Claim(
        "dz",
        "D8",
        "dz/dξ = 1 + t G_0′(ξ), which is 0 at the minimum ξ_c",
        domain=Domain("any smooth G_0"),
        against="the derivative of (D7)",
        printed=lambda: 1 + t * sp.Function("G_0")(_XI).diff(_XI),
        truth=lambda: (_XI + t * sp.Function("G_0")(_XI)).diff(_XI),
    ),
    *(
        Claim(
            id,
            place,
            statement,
            domain=_EXAMPLES,
            against=_BRANCH_POINT,
            printed=_equation_d9,
            through=lambda edge, start: edge**2,
            truth=lambda start: _branch_point(start) ** 2,
        )
        for id, place, statement in [
            ("zc", "D9", "the real solution ξ_2(z) ends at z_c(t) = ξ_c + t G_0(ξ_c)"),
            ("ze_zc", "D10", "z_edge(t) = z_c(t)"),
        ]
    ),
    Claim(
        "dz_GUE",
        "D11",
        "ξ_c(t) = √t, for a start at the origin",
        domain=_TIMES,
        against="z − tG at the branch point of G",
        printed=lambda: sp.sqrt(t),
        truth=_foot_of_the_edge,
    ),
    Claim(
        "zc_GUE",
        "D12",
        "z_c(t) = √(4t), for a start at the origin",
        domain=_TIMES,
        against=_BRANCH_POINT,
        printed=lambda: sp.sqrt(4 * t),
        truth=lambda: _branch_point("origin"),
    ),
    Claim(
        "dyson_roots",
        "above D13",
        "z = ξ + t/ξ has the roots ξ_1 = (z − √(z² − 4))/2 and ξ_2 = (z + √(z² − 4t))/2",
        domain=Domain("t > 0, z > 2√t", {_Z: (2 * sp.sqrt(t), sp.oo)}),
        against="the sum of the roots, z, and their product, t",
        printed=lambda: _feet(_Z**2 - 4),
        through=lambda roots: [sum(roots), sp.prod(roots)],
        truth=lambda: [_Z, t],
        erratum=Erratum(
            "misprint",
            "ξ_1 = (z − √(z² − 4t))/2",
            corrected=lambda: _feet(_Z**2 - 4 * t),
            quantities=("ξ_1 + ξ_2", "ξ_1 ξ_2"),
            example={"t": 2, "z": 3},
            affects="nothing, since ξ_1 is the root that is discarded",
        ),
    ),
    Claim(
        "Gzt_GUE",
        "D13",
        "G(z; t) = 2/(z + √(z² − 4t)) = (z − √(z² − 4t))/(2t)",
        domain=Domain("z > 2√t").sampled(QUADRATURE_TOLERANCE, t=exact("1 1/2"), z=exact("3 20")),
        against="quadrature of (D3) with the semicircle (D14)",
        reading="above the upper edge, the only side that the appendix says it treats",
        note="The appendix treats the upper edge. To use the formula for Re z < 0, write "
        "√(z² − 4t) as √(z − 2√t) √(z + 2√t).",
        printed=_equation_d13,
        truth=lambda t, z: [_semicircle_average(1 / (z - lam), t)] * 2,
    ),
    Claim(
        "Wigner",
        "D14",
        "ρ(λ; t) = √(4t − λ²)/(2πt)",
        domain=_TIMES.sampled(QUADRATURE_TOLERANCE, t=exact("1/2 3"), k=(2, 4, 6)),
        against="the moments m_k of Dyson's motion from the origin, by Itô's lemma",
        printed=lambda time, k: _semicircle_average(lam**k, time),
        truth=lambda time, k: _moment(k).subs(t, time),
    ),
]
