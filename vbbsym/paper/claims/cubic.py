"""Section IV C: θ = 2."""

import sympy as sp

from vbbsym.paper.claim import Claim, Erratum
from vbbsym.paper.claims import radicals
from vbbsym.paper.claims.radicals import ABOVE_THE_AXIS, INSIDE, OUTSIDE, TRACKED_ROOT
from vbbsym.paper.notation import HALF, constant
from vbbsym.symbols import H, T, lam, t_f, w, x

_THIRD = sp.Rational(1, 3)


def _w_edges() -> list[sp.Expr]:
    delta = sp.sqrt((9 - T) * (1 - T))
    return [
        (3 - T + d) * (3 - 3 * T + d) ** 2 / (2 * T**3 * (1 - T + d) ** 2) for d in (-delta, delta)
    ]


def _edges(bracket: sp.Expr) -> list[sp.Expr]:
    half_width = t_f / 3 * sp.acosh((9 * bracket - T**2) / (8 * T ** (3 * HALF)))
    return [HALF - half_width, HALF + half_width]


def _r2() -> sp.Expr:
    root = sp.sqrt(radicals.radicand(_w_edges()))
    return (3 * T * w) ** (3 * HALF) * root - (T * w) ** 3 + 9 * HALF * (3 - T) * w**2


def _cardano() -> sp.Expr:
    unit, root = sp.exp(sp.I * sp.pi / 3), _r2() ** _THIRD
    return T / 3 + (3 + T**2 * w) / (unit * 3 * root) + unit * root / (3 * w)


def _parts() -> tuple[sp.Expr, sp.Expr]:
    """C_1′ and C_2′ at ε = 0."""
    root, shifted = _r2() ** _THIRD, 3 + T**2 * w
    return (
        T / 3 + shifted / (6 * root) + root / (6 * w),
        -sp.sqrt(3) * shifted / (6 * root) + sp.sqrt(3) * root / (6 * w),
    )


def _angle(point: sp.Expr) -> sp.Expr:
    root, shifted = _r2() ** _THIRD, w * (3 + T**2 * w)
    tangent = sp.sqrt(3) * (root**2 - shifted) / (shifted + 2 * T * w * root + root**2)
    return sp.atan(tangent.xreplace({w: point}))


CLAIMS = [
    radicals.polynomial_claim(
        "eqtheta2", "75", "w H³ − w T H² − H + 1 = 0", 2, lambda: w * H**3 - w * T * H**2 - H + 1
    ),
    Claim(
        "Hexpansion",
        "76",
        "H = T/3 + e^(−iπ/3) (3 + T²w)/(3 R_2^(1/3)) + e^(iπ/3) R_2^(1/3)/(3w), "
        "with R_2 = (3Tw)^(3/2) √r_2(w) − (Tw)³ + (9/2)(3 − T) w²",
        domain=ABOVE_THE_AXIS,
        against=TRACKED_ROOT,
        reading="with principal roots, just above the positive axis, and continued from there",
        note="It is H in the upper half-plane, and H(w̄) is its conjugate. In a program, principal "
        "roots serve for 0 < arg w < π/4; at a real w above the support, or at Re w < 0, they can "
        "give another root of (75).",
        printed=radicals.evaluated(_cardano),
        truth=radicals.root(2),
    ),
    radicals.x_edges_claim(
        "cubic_x_edges",
        "below 76",
        "w± = (3 − T ± δ_2)(3 − 3T ± δ_2)²/(2T³ (1 − T ± δ_2)²), with δ_2 = √((9 − T)(1 − T))",
        2,
        _w_edges,
    ),
    Claim(
        "cubic_outside",
        "below 76",
        "off the support, H(x) is real and positive",
        domain=OUTSIDE,
        against="the phase of (76)",
        printed=constant(1),
        truth=radicals.phase(_cardano),
    ),
    Claim(
        "cubic_inside",
        "above 77",
        "on the support, R_2(x) > 0",
        domain=INSIDE,
        against="the phase of R_2",
        printed=constant(1),
        truth=radicals.phase(_r2),
    ),
    Claim(
        "cubic_below_the_cut",
        "77",
        "H(x − iε) = C_1′ + i C_2′ + O(ε²), with C_1′ = T/3 + (3 + T²x)/(6 R_2^(1/3)) + "
        "R_2^(1/3)/(6x) + O(ε) and C_2′ = −√3 (3 + T²x)/(6 R_2^(1/3)) + √3 R_2^(1/3)/(6x) + O(ε)",
        domain=INSIDE,
        against=TRACKED_ROOT,
        reading="R_2^(1/3) is the positive root, as in (78)",
        printed=radicals.evaluated(lambda: _parts()[0] + sp.I * _parts()[1]),
        truth=radicals.root(2),
        erratum=Erratum(
            "formula",
            "H(x − iε) = C_1′ − i C_2′; the printed value is the limit from above the cut",
            corrected=radicals.evaluated(lambda: _parts()[0] - sp.I * _parts()[1]),
            quantities=("H(w − i0)",),
            affects="nothing, since the density (78) has the right sign",
        ),
    ),
    Claim(
        "cubic_argument",
        "below 77",
        "lim arg H(x − iε) = arctan(C_2′/C_1′)",
        domain=INSIDE,
        against=TRACKED_ROOT,
        printed=radicals.evaluated(lambda: sp.atan(_parts()[1] / _parts()[0])),
        truth=radicals.argument(2),
        erratum=Erratum(
            "formula",
            "lim arg H(x − iε) = −arctan(C_2′/C_1′)",
            corrected=radicals.evaluated(lambda: -sp.atan(_parts()[1] / _parts()[0])),
            quantities=("arg H(w − i0)",),
            affects="nothing, since the density (78) has the right sign",
            follows_from="cubic_below_the_cut",
        ),
    ),
    radicals.density_claim(
        "rhotheta2",
        "78",
        "ρ^(x)(x; θ = 2) = (t_f/(πx)) arctan(√3 (R_2^(2/3) − x(3 + T²x)) / (x(3 + T²x) + "
        "2Tx R_2^(1/3) + R_2^(2/3))) on (w₋, w₊), and 0 elsewhere",
        2,
        lambda: t_f / (sp.pi * x) * _angle(x),
        _w_edges,
    ),
    radicals.density_claim(
        "rholambda2",
        "79",
        "ρ^(λ)(λ; 2t_f/3) = (3/π) times the arctan of (78) at x = e^(3λ/t_f) on (λ₋, λ₊), "
        "and 0 elsewhere",
        2,
        lambda: 3 / sp.pi * _angle(sp.exp(3 * lam / t_f)),
        lambda: _edges(3 - 2 * T),
        reading="λ± are the edges of the support; their formula has an erratum, cubic_edges",
    ),
    radicals.edges_claim(
        "cubic_edges",
        "below 79",
        "λ± = 1/2 ± (t_f/3) arccosh((9(3 + 2T) − T²)/(8 T^(3/2)))",
        2,
        lambda: _edges(3 + 2 * T),
        radicals.edges_misprint(
            "λ± = 1/2 ± (t_f/3) arccosh((9(3 − 2T) − T²)/(8 T^(3/2)))",
            lambda: _edges(3 - 2 * T),
            "the interval on which (79) applies; w± below (76), and (90), give the right one",
        ),
    ),
]
