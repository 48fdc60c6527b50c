"""Section IV B: θ = 1."""

import sympy as sp

from vbbsym.paper.claim import Claim, Domain
from vbbsym.paper.claims import radicals
from vbbsym.paper.claims.burgers import EPSILON, green
from vbbsym.paper.claims.radicals import FROM_INFINITY, INSIDE, OUTSIDE, TRACKED_ROOT
from vbbsym.paper.notation import HALF, UNIT_T, constant, xs
from vbbsym.symbols import H, T, lam, t_f, theta, w, x
from vbbsym.theory.burgers import green_equation

_R = sp.Symbol("r_1", positive=True)
_SIGNS = (-1, 1)


def _w_edges() -> list[sp.Expr]:
    return [(2 - T + sign * 2 * sp.sqrt(1 - T)) / T**2 for sign in _SIGNS]


def _edges() -> list[sp.Expr]:
    return [HALF + sign * t_f / 2 * sp.acosh((2 - T) / T) for sign in _SIGNS]


def _r1(point: sp.Expr = w) -> sp.Expr:
    return radicals.radicand(_w_edges()).subs(w, point)


def _h(square_root: sp.Expr) -> sp.Expr:
    """H₊, given √(−r_1)."""
    return (1 + w * T + T * square_root) / (2 * w)


def h_plus(*, principal: bool = False) -> sp.Expr:
    """H₊ with √(−r_1) continued from large w, or with its principal value."""
    return _h(sp.sqrt(-_r1()) if principal else sp.prod(sp.sqrt(w - e) for e in _w_edges()))


def _c2(square_root: sp.Expr) -> sp.Expr:
    return (1 - 2 * w + T * w + T * square_root) / (2 * w**2 * T * square_root)


def _implicit_slope() -> sp.Expr:
    equation = green_equation().subs(theta, 1)
    return (-equation.diff(w) / equation.diff(H)).subs(H, h_plus(principal=True))


def _vieta() -> list[sp.Expr]:
    a, b, c = sp.Poly(green_equation().subs(theta, 1), H).all_coeffs()
    return [-b / a, c / a]


def _rearranged(sigma: int) -> list[sp.Expr]:
    root, bracket = sp.sqrt(_R), 1 - 2 * w + T * w
    c1 = (1 + w * T) / (2 * w) + sp.I * sigma * T * root / (2 * w)
    c2 = 1 / (2 * w**2) - sigma * sp.I * bracket / (2 * w**2 * T * root)
    real = (1 + w * T) / (2 * w) + sigma * EPSILON * bracket / (2 * w**2 * T * root)
    imaginary = sigma * T * root / (2 * w) + EPSILON / (2 * w**2)
    return [c1, c2, real + sp.I * imaginary]


def _substituted(sigma: int) -> list[sp.Expr]:
    root = sigma * sp.I * sp.sqrt(_R)
    return [_h(root), _c2(root), _h(root) + sp.I * _c2(root) * EPSILON]


def _angle(point: sp.Expr, sigma: int = 1) -> sp.Expr:
    return sp.atan(sigma * T * sp.sqrt(_r1(point)) / (1 + point * T))


CLAIMS = [
    radicals.polynomial_claim(
        "quadratic",
        "above 69",
        "w H² − w T H − H + 1 = 0",
        1,
        lambda: w * H**2 - w * T * H - H + 1,
    ),
    Claim(
        "quadratic_roots",
        "above 69",
        "its two solutions are H± = (1 + wT ± T √(−r_1(w)))/(2w)",
        domain=UNIT_T,
        against="Vieta's formulas for (67) at θ = 1",
        printed=lambda: [_h(sign * sp.sqrt(-_r1())) for sign in _SIGNS],
        through=lambda roots: [sum(roots), sp.prod(roots)],
        truth=_vieta,
    ),
    radicals.x_edges_claim(
        "def_r1",
        "69",
        "r_1(w) = (w₊ − w)(w − w₋), with w± = (2 − T ± 2√(1 − T))/T²",
        1,
        _w_edges,
    ),
    Claim(
        "green_at_infinity",
        "below 69",
        "G → 1/t_f as y → ∞, so that H → T",
        domain=Domain("any positions").at(N=(1, 3)),
        against="the limit of (40)",
        printed=constant(1 / t_f),
        truth=lambda n: sp.cancel(green(xs(n), 1 / w)).subs(w, 0),
    ),
    Claim(
        "quadratic_branch",
        "below 69",
        "H(w; θ = 1) = H₊(w)",
        domain=OUTSIDE,
        against=TRACKED_ROOT,
        reading=FROM_INFINITY,
        note="Below the support, √(−r_1) continued from large w is negative. In a program write "
        "it as √(w − w₊) √(w − w₋), since the principal root gives the other solution there.",
        printed=radicals.evaluated(h_plus),
        truth=radicals.root(1),
    ),
    Claim(
        "Hexp",
        "70",
        "H₊(x − iε) = C_1 + i C_2 ε + O(ε²), with C_1 = H₊(x) and "
        "C_2 = (1 − 2x + Tx + T √(−r_1))/(2x² T √(−r_1))",
        domain=UNIT_T,
        against="implicit differentiation of (67), for C_2 = −H₊′",
        printed=lambda: _c2(sp.sqrt(-_r1())),
        truth=lambda: -_implicit_slope(),
    ),
    Claim(
        "case1",
        "71",
        "lim arg H(x − iε) = 0 off the support",
        domain=OUTSIDE,
        against=TRACKED_ROOT,
        printed=constant(0),
        truth=radicals.argument(1),
    ),
    Claim(
        "quadratic_inside",
        "above 72",
        "C_1 = (1 + xT)/(2x) + iσT √r_1/(2x), C_2 = 1/(2x²) − σi (1 − 2x + Tx)/(2x² T √r_1), "
        "C_1′ = (1 + xT)/(2x) + σε (1 − 2x + Tx)/(2x² T √r_1), C_2′ = σT √r_1/(2x) + ε/(2x²)",
        domain=Domain("r_1 > 0", UNIT_T.where).at(sigma=_SIGNS),
        against="(70) with √(−r_1) = σi √r_1",
        printed=_rearranged,
        truth=_substituted,
    ),
    Claim(
        "case2",
        "72",
        "lim arg H₊ = arctan(σT √r_1(x)/(1 + xT)), with σ = −1",
        domain=INSIDE,
        against=TRACKED_ROOT,
        reading="σ is chosen to make the density positive",
        note="The text asks that “the argument (and the overall density) be positive”. With "
        "σ = −1, which is the right choice, the density is positive and the argument negative.",
        printed=radicals.evaluated(lambda: _angle(w, -1)),
        truth=radicals.argument(1),
    ),
    radicals.density_claim(
        "rhotheta1",
        "73",
        "ρ^(x)(x; θ = 1) = (t_f/(πx)) arctan(T √r_1(x)/(1 + xT)) on (w₋, w₊), and 0 elsewhere",
        1,
        lambda: t_f / (sp.pi * x) * _angle(x),
        _w_edges,
    ),
    radicals.density_claim(
        "rholambda",
        "74",
        "ρ^(λ)(λ; t_f/2) = (2/π) arctan(T √r_1(e^(2λ/t_f))/(1 + T e^(2λ/t_f))) on (λ₋, λ₊), "
        "and 0 elsewhere",
        1,
        lambda: 2 / sp.pi * _angle(sp.exp(2 * lam / t_f)),
        _edges,
    ),
    radicals.edges_claim(
        "quadratic_edges", "below 74", "λ± = 1/2 ± (t_f/2) arccosh((2 − T)/T)", 1, _edges
    ),
]
