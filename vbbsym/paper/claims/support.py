"""Section IV D: the edges of the support."""

from decimal import Decimal

import sympy as sp

from vbbsym.paper import numeric
from vbbsym.paper.claim import Claim, Domain, Erratum, Side
from vbbsym.paper.notation import HALF, UNIT_T, constant, exact
from vbbsym.symbols import T, t, t_f, theta
from vbbsym.theory.burgers import flat_start, z
from vbbsym.theory.radicals.branch import x_edges

_XI = sp.Symbol("xi", real=True)
_ANY_TIME = Domain("θ > 0, 0 < T < 1", UNIT_T.where)
_SAMPLE_TIMES = Domain("θ > 0, t_f > 0").sampled(t_f=exact("1 4"), theta=exact("1/3 1 3"))
_TURNING_POINTS = "the points where characteristics turn back, found in mpmath"
_NARROW = Decimal("1e-24")  # stands for α → 0; the relative error is about √α


def _height(foot: sp.Expr) -> sp.Expr:
    """y on the characteristic from ξ = foot, by the derived initial function."""
    return foot - theta * sp.log(flat_start().subs(z, sp.exp(foot)))


def _equation_84(foot: sp.Expr) -> sp.Expr:
    return foot + theta * sp.log((sp.exp(foot) - 1) / (T * sp.exp(foot) - 1))


def _slope() -> sp.Expr:
    """dy/dξ as a function of z = exp(ξ)."""
    return 1 - theta * z * flat_start().diff(z) / flat_start()


def _u(sign: int) -> sp.Expr:
    middle = 1 + T + theta * (1 - T)
    return (middle + sign * sp.sqrt(middle**2 - 4 * T)) / (2 * T)


def _critical_points() -> list[sp.Expr]:
    a, b, c = sp.Poly(sp.numer(sp.cancel(_slope())), z).all_coeffs()
    return [-b / a, c / a]


def _figure_minimum() -> sp.Expr:
    return sp.log(max(sp.roots(sp.numer(sp.cancel(_slope().subs({T: HALF, theta: HALF}))), z)))


def _x_edge_claim(id: str, place: str, name: str, sign: int) -> Claim:
    def printed(duration: sp.Expr, clock: sp.Expr) -> sp.Expr:
        edge = _u(sign) * ((_u(sign) - 1) / (_u(sign) * T - 1)) ** theta
        return numeric.at_duration(edge.xreplace({theta: clock}), duration)

    def truth(duration: sp.Expr, clock: sp.Expr) -> sp.Expr:
        edge = numeric.edges(numeric.time_of(clock, duration), duration)[sign > 0]
        return sp.exp((1 + clock) * edge / duration)

    u = "u₊" if sign > 0 else "u₋"
    return Claim(
        id,
        place,
        f"{name} = {u} (({u} − 1)/({u} T − 1))^θ",
        domain=_SAMPLE_TIMES,
        against=_TURNING_POINTS,
        printed=printed,
        truth=truth,
    )


def _equation_90(*, signed: bool) -> Side:
    def edges(t_f: sp.Expr, fraction: sp.Expr) -> list[sp.Expr]:
        t, T = fraction * t_f, sp.exp(-1 / t_f)
        first = sp.acosh((t_f + T * (t_f - 2 * t)) / (sp.sqrt(T) * 2 * (t_f - t)))
        second = sp.acosh(((t_f - t) ** 2 + t**2 - T * (t_f - 2 * t) ** 2) / (2 * t * (t_f - t)))
        half_width = t_f * first - (sp.sign(2 * t - t_f) if signed else 1) * t * second
        return [HALF + half_width, HALF - half_width]

    return edges


def _fractions_of_t_f(text: str, fractions: str) -> Domain:
    return Domain(text).at(t_f=exact("1 4"), **{"t/t_f": exact(fractions)}).sampled()


def narrow_edges(t_f: sp.Expr, t: sp.Expr, alpha: Decimal, variance: Decimal) -> list[sp.Expr]:
    """By Brownian scaling, ends of width α are unit ends on the clock 2NDt/α²."""
    speed = sp.Rational(str(variance / alpha**2))
    return [sp.Rational(str(alpha)) * edge for edge in numeric.edges(speed * t, speed * t_f)]


def _equation_91(t_f: sp.Expr, t: sp.Expr, alpha: Decimal) -> list[sp.Expr]:
    half_width = sp.sqrt(4 * sp.Rational(str(alpha)) * t * (t_f - t) / t_f)
    return [-half_width, half_width]


def _on_the_cut(expr: sp.Expr, clock: sp.Expr, foot: sp.Expr) -> sp.Expr:
    return numeric.at_duration(expr.xreplace({theta: clock, _XI: foot}), sp.S.One)


CLAIMS = [
    Claim(
        "xi_theta_2",
        "84",
        "y = ξ + θ ln((e^ξ − 1)/(T e^ξ − 1))",
        domain=Domain("ξ < 0 or ξ > 1/t_f", {**UNIT_T.where, _XI: (0, sp.oo)}),
        against="(83) with the initial function, derived by exact integration",
        printed=lambda: [_equation_84(-_XI), _equation_84(_XI - sp.log(T))],
        truth=lambda: [_height(-_XI), _height(_XI - sp.log(T))],
    ),
    Claim(
        "on_the_cut",
        "below 84",
        "for 0 < ξ < 1/t_f, y(ξ) is purely imaginary",
        domain=Domain("0 < ξ < 1/t_f, at t_f = 1").sampled(theta=exact("1 3"), xi=exact("1/4 3/4")),
        against="the sign of |Im y|, by (84)",
        reading="as the opposite of “real”, with which the sentence contrasts it",
        note="y(ξ) is not real there, which is all that the argument needs. Its real part, "
        "ξ + θ ln((e^ξ − 1)/(1 − T e^ξ)), is not identically zero.",
        printed=constant(1),
        truth=lambda *case: sp.sign(abs(sp.im(_on_the_cut(_height(_XI), *case)))),
    ),
    Claim(
        "figure_minimum",
        "above 85",
        "at T = θ = 1/2, ξ_c = ln((7 + √17)/4) = 1.02273… (caption of Figure 5)",
        domain=Domain("T = θ = 1/2"),
        against="the larger zero of dy/dξ, and its first five decimals",
        printed=lambda: [sp.log((7 + sp.sqrt(17)) / 4), 102273],
        truth=lambda: [_figure_minimum(), sp.floor(10**5 * _figure_minimum())],
    ),
    Claim(
        "xi_c_theta",
        "85",
        "dy/dξ = 1 + θ (u/(u − 1) − uT/(uT − 1)) = 0, where u = exp(ξ_c)",
        domain=_ANY_TIME,
        against="the derivative of (83), with the derived initial function",
        printed=lambda: 1 + theta * (z / (z - 1) - z * T / (z * T - 1)),
        truth=_slope,
    ),
    Claim(
        "upm",
        "86",
        "u± = (1 + T + θ(1 − T) ± √((1 + T + θ(1 − T))² − 4T))/(2T)",
        domain=_ANY_TIME,
        against="Vieta's formulas for the zeros of dy/dξ",
        printed=lambda: [_u(-1), _u(1)],
        through=lambda roots: [sum(roots), sp.prod(roots)],
        truth=_critical_points,
    ),
    Claim(
        "choice_of_root",
        "below 86",
        "u₊ > 1/T, and 0 ≤ u₋ ≤ 1",
        domain=_SAMPLE_TIMES,
        against="the signs of u₊ − 1/T, u₋ and 1 − u₋",
        printed=constant(1, 1, 1),
        truth=lambda duration, clock: [
            sp.sign(numeric.at_duration(gap.xreplace({theta: clock}), duration))
            for gap in (_u(1) - 1 / T, _u(-1), 1 - _u(-1))
        ],
    ),
    _x_edge_claim("xi_theta_3", "87", "exp(y_c)", 1),
    _x_edge_claim("xplus", "88", "x₊", 1),
    _x_edge_claim("xminus", "89", "x₋", -1),
    Claim(
        "endpointslambda",
        "90",
        "λ±(t) = 1/2 ± (t_f arccosh((t_f + T(t_f − 2t))/(2√T (t_f − t))) − "
        "t arccosh(((t_f − t)² + t² − T(t_f − 2t)²)/(2t(t_f − t))))",
        domain=_fractions_of_t_f("0 < t < t_f", "1/4 1/100 1/2 3/4 99/100"),
        against=_TURNING_POINTS,
        printed=_equation_90(signed=False),
        truth=lambda t_f, fraction: numeric.edges(fraction * t_f, t_f)[::-1],
        erratum=Erratum(
            "range",
            "the second term is multiplied by sign(2t − t_f), so for t < t_f/2 it is added",
            corrected=_equation_90(signed=True),
            right_on=_fractions_of_t_f("t_f/2 ≤ t < t_f", "1/2 3/4 99/100"),
            quantities=("λ₊", "λ₋"),
            affects="the edges in the first half of the bridge; (88) and (89) hold throughout",
            changes_result=True,
        ),
        note="The second arccosh reaches its branch point at t_f/2, and the correction continues "
        "it through that point. Equally, use the printed form at t_f − t.",
    ),
    Claim(
        "special_times",
        "below 90",
        "θ = 1, 2, 3 are the times t_f/2, t_f/3 and t_f/4",
        domain=Domain("t_f > 0").at(theta=(1, 2, 3)),
        against="the definition θ = t/(t_f − t)",
        reading="up to the symmetry t → t_f − t, by which the paper pairs these times throughout",
        note="θ = 2 and 3 are the times 2t_f/3 and 3t_f/4 themselves, and it is there that (90) "
        "as printed gives the edges. The density at t_f/3 and t_f/4 is the same.",
        printed=lambda clock: t_f / {1: 2, 2: 3, 3: 4}[clock],
        through=lambda time, clock: t_f - time,
        truth=lambda clock: sp.solve(clock * (t_f - t) - t, t),
    ),
    Claim(
        "special_edges",
        "below 90",
        "at θ = 1, 2, 3, (90) gives the edges of (73), (78) and (81)",
        domain=Domain("t_f > 0").sampled(t_f=exact("1/10 1 50"), theta=exact("1 2 3")),
        against="the zeros of the discriminant of (67), mapped by (35)",
        printed=lambda t_f, clock: _equation_90(signed=False)(t_f, clock / (1 + clock)),
        truth=lambda t_f, clock: [
            t_f / (1 + clock) * sp.log(numeric.at_duration(e, t_f)) for e in x_edges(clock)[::-1]
        ],
    ),
    Claim(
        "watermelon",
        "91",
        "for a_i = b_i = α(i − 1)/N, to leading order as α → 0, λ±(t) = ±√(4αt(t_f − t)/t_f)",
        domain=Domain("D = α/(2N), α → 0").sampled(
            1e-10, t_f=exact("2"), t=exact("1/2 1"), alpha=(_NARROW,)
        ),
        against=f"{_TURNING_POINTS}, at a very small α",
        reading="with the D = α/(2N) that its sentence gives to the watermelon it is compared with",
        note="(91) holds if the bridge too has D = α/(2N). If its D stays 1/(2N), the limit is the "
        "same formula without α.",
        printed=_equation_91,
        truth=lambda t_f, t, alpha: narrow_edges(t_f, t, alpha, variance=alpha),
    ),
]
