"""Section IV C: θ = 3."""

import sympy as sp

from vbbsym.paper import numeric
from vbbsym.paper.claim import Claim, Erratum
from vbbsym.paper.claims import radicals
from vbbsym.paper.claims.radicals import FROM_INFINITY, INSIDE, OUTSIDE, TRACKED_ROOT
from vbbsym.paper.notation import HALF, constant
from vbbsym.symbols import H, T, lam, t_f, w, x


def _w_edges() -> list[sp.Expr]:
    delta = sp.sqrt((4 - T) * (1 - T))
    return [
        (2 * (1 - T) + d) ** 3 * (2 - T + d) / (T**4 * (1 - T + d) ** 3) for d in (-delta, delta)
    ]


def _edges(*signs: int) -> list[sp.Expr]:
    half_width = t_f / 4 * sp.acosh((32 * (4 - 3 * T) - T**2 * (3 + 2 * T)) / (27 * T**2))
    return [HALF + sign * half_width for sign in signs]


def _r3() -> sp.Expr:
    return w / 2 * (1 + w * T**2 + T**2 * sp.sqrt(-radicals.radicand(_w_edges())))


def _s() -> sp.Expr:
    root = sp.cbrt(_r3())
    return T**2 / 4 + (4 - T) / (3 * root) + root / w


def _last_radicand() -> sp.Expr:
    return 3 * T**2 / 4 - _s() + (T**3 + 8 / w) / (4 * sp.sqrt(_s()))


def ferrari(*, principal: bool = False) -> sp.Expr:
    """(80) off the support, with its last root continued from large w, or the principal one."""
    sign = 1 if principal else sp.sign(w - _w_edges()[0])
    return T / 4 + sp.sqrt(_s()) / 2 + sign * sp.sqrt(_last_radicand()) / 2


def _inside(sigma: int) -> list[sp.Expr]:
    """H(x − i0) and its argument."""
    real, imaginary = T / 4 + sp.sqrt(_s()) / 2, sigma * sp.sqrt(-_last_radicand()) / 2
    return [real + sp.I * imaginary, sp.atan(imaginary / real)]


def _angle(point: sp.Expr) -> sp.Expr:
    s, quarter = _s(), HALF / 2
    above = sp.sqrt(s ** (3 * HALF) - 3 * T**2 / 4 * sp.sqrt(s) - T**3 / 4 - 2 / w)
    return sp.atan((above / (T / 2 * s**quarter + s ** (3 * quarter))).xreplace({w: point}))


CLAIMS = [
    radicals.polynomial_claim(
        "quartic",
        "above 80",
        "w H⁴ − w H³ − H + 1 = 0",
        3,
        lambda: w * H**4 - w * H**3 - H + 1,
        Erratum(
            "misprint",
            "w H⁴ − w T H³ − H + 1 = 0",
            corrected=lambda: w * H**4 - w * T * H**3 - H + 1,
            quantities=("the left side, at this root of (67),",),
            example={"T": "1/2", "w": 192, "H": "1/4"},
            affects="nothing, since (80) solves the right equation",
        ),
    ),
    Claim(
        "soltheta3",
        "80",
        "H = T/4 + √S/2 + √(3T²/4 − S + (T³ + 8/w)/(4√S))/2, with S = T²/4 + "
        "(4 − T)/(3 R_3^(1/3)) + R_3^(1/3)/w and R_3 = (w/2)(1 + wT² + T² √(−r_3(w)))",
        domain=OUTSIDE,
        against=TRACKED_ROOT,
        reading=FROM_INFINITY,
        note="Below the support, the last square root continued from large w is negative. In a "
        "program give it a minus sign there, since the principal root gives another solution.",
        printed=radicals.evaluated(ferrari),
        truth=radicals.root(3),
    ),
    radicals.x_edges_claim(
        "quartic_x_edges",
        "below 80",
        "w± = (2(1 − T) ± δ_3)³ (2 − T ± δ_3)/(T⁴ (1 − T ± δ_3)³), with δ_3 = √((4 − T)(1 − T))",
        3,
        _w_edges,
    ),
    Claim(
        "quartic_outside",
        "below 80",
        "off the support, R_3, S and the last radicand of (80) are positive",
        domain=OUTSIDE,
        against="the phases of all three",
        printed=constant(1, 1, 1),
        truth=lambda *case: [radicals.phase(f)(*case) for f in (_r3, _s, _last_radicand)],
    ),
    Claim(
        "quartic_inside",
        "above 81",
        "on the support, S stays real, and only the last root of (80) is imaginary",
        domain=INSIDE,
        against="the phases of S and of the last radicand",
        printed=constant(1, -1),
        truth=lambda *case: [radicals.phase(f)(*case) for f in (_s, _last_radicand)],
    ),
    Claim(
        "quartic_below_the_cut",
        "above 81",
        "H(x − i0) = T/4 + √S/2 + (iσ/2) √(S − 3T²/4 − (T³ + 8/x)/(4√S)), with σ = −1, "
        "and arg H is the arctan of its imaginary part over its real part",
        domain=INSIDE,
        against=TRACKED_ROOT,
        printed=lambda *case: [numeric.evaluate(formula, *case) for formula in _inside(-1)],
        truth=lambda *case: [radicals.root(3)(*case), radicals.argument(3)(*case)],
    ),
    radicals.density_claim(
        "rhotheta3",
        "81",
        "ρ^(x)(x; θ = 3) = (t_f/(πx)) arctan(√(S^(3/2) − (3T²/4) S^(1/2) − T³/4 − 2/x) / "
        "((T/2) S^(1/4) + S^(3/4))) on (w₋, w₊), and 0 elsewhere",
        3,
        lambda: t_f / (sp.pi * x) * _angle(x),
        _w_edges,
    ),
    radicals.density_claim(
        "rholambda3",
        "82",
        "ρ^(λ)(λ; 3t_f/4) = (4/π) times the arctan of (81) at x = e^(4λ/t_f) on (λ₋, λ₊), "
        "and 0 elsewhere",
        3,
        lambda: 4 / sp.pi * _angle(sp.exp(4 * lam / t_f)),
        lambda: _edges(-1, 1),
        reading="λ± are the edges of the support; their formula has an erratum, quartic_edges",
    ),
    radicals.edges_claim(
        "quartic_edges",
        "below 82",
        "λ± = 1/2 + (t_f/4) arccosh((32(4 − 3T) − T²(3 + 2T))/(27T²))",
        3,
        lambda: _edges(1, 1),
        radicals.edges_misprint(
            "λ± = 1/2 ± (t_f/4) arccosh((32(4 − 3T) − T²(3 + 2T))/(27T²))",
            lambda: _edges(-1, 1),
            "the lower end of the interval on which (82) applies",
        ),
    ),
]
