"""Enclosures hold the true value, germs hold their function, and no guess gets past them."""

import pytest
import sympy as sp
from flint import acb, fmpq
from sympy import (
    Abs,
    E,
    I,
    Integral,
    Limit,
    Product,
    Rational,
    Sum,
    airyai,
    besselj,
    besselk,
    bessely,
    binomial,
    cos,
    erfc,
    exp,
    factorial,
    floor,
    gamma,
    harmonic,
    log,
    oo,
    pi,
    sin,
    sqrt,
    zeta,
)  # fmt: skip

from vbbsym._core.precision import working_precision
from vbbsym.checking import referee
from vbbsym.checking.refute import binders, enclosures, estimated
from vbbsym.checking.refute.expansion import germ_of
from vbbsym.checking.refute.germs import Reach
from vbbsym.checking.refute.monomials import ball
from vbbsym.checking.refute.more_functions import BY_ARITY
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import NOTES, Divergent, Notes, NoValue, Unavailable

x, k = sp.Symbol("x", real=True), sp.Symbol("k", integer=True)
y, third = sp.Symbol("y", integer=True, positive=True), Rational(1, 3)
ENCLOSED = [
    (Integral(exp(-(x**2)) + exp(-((x - 1000) ** 2)), (x, -oo, oo)), 2 * sqrt(pi)),
    (Integral(x ** Rational(-99, 100) * log(x), (x, 0, 1)), -(10**4)),
    (Integral(1 / sqrt(1 - x**2), (x, 1, -1)), -pi),
    (Integral(log(sin(x)), (x, 0, pi)), -pi * log(2)),
    (Integral(sin(x) / x, (x, 0, oo)), pi / 2),
    (Integral(x**3 / (exp(x) - 1), (x, 0, oo)), pi**4 / 15),
    (Integral(Abs(cos(x)) + floor(x), (x, 0, pi)), 3 * pi - 4),
    (Integral(besselj(0, x), (x, 0, oo)), 1),
    (Integral(exp(-sp.cosh(x)), (x, 0, oo)), besselk(0, 1)),
    (Integral(1 / x, (x, 1, I)), I * pi / 2),
    (Sum(1 / k**2, (k, -oo, -1)), pi**2 / 6),
    (Sum(sin(k) / k, (k, 1, oo)), (pi - 1) / 2),
    (Sum((-1) ** k / (2 * k + 1), (k, 0, oo)), pi / 4),
    (Sum(harmonic(k) / k**2, (k, 1, oo)), 2 * zeta(3)),
    (Sum(binomial(2 * k, k) / 4**k / (k + 1), (k, 0, oo)), 2),
    (Sum(200**k / factorial(k), (k, 0, oo)), E**200),
    (Product(4 * k**2 / (4 * k**2 - 1), (k, 1, oo)), pi / 2),
    (Limit((1 + 1 / x) ** x, x, oo), E),
    (Limit((sp.tan(x) - sin(x)) / x**3, x, 0, "+-"), sp.S.Half),
    (sp.hyper([1, 1, 1], [2, 2], 1), pi**2 / 6),
]
DIVERGENT = [
    Sum(1 / (k * log(k)), (k, 2, oo)),
    Sum((-1) ** k, (k, 0, oo)),
    Integral(sin(x) ** 2 / x, (x, 1, oo)),
    Integral(1 / x**2, (x, -1, 1)),
    Limit(Abs(x) / x, x, 0, "+-"),
]


@pytest.mark.slow
@pytest.mark.parametrize("node, value", ENCLOSED, ids=str)
def test_an_enclosure_holds_the_value(node, value):
    with working_precision(128):
        truth = ball(sp.S(value))
        gap = acb(program(node)({NOTES: (notes := Notes("confirm"))})) - truth
    assert not notes.methods and gap.contains(0) and gap.rad() < abs(truth) / 10**12


@pytest.mark.parametrize("node", DIVERGENT, ids=str)
def test_a_divergence_is_proved(node):
    with working_precision(128), pytest.raises(Divergent) as caught:
        program(node)({NOTES: Notes("confirm")})
    assert caught.value.args == (node,)


FUNCTIONS_OF_Y = [
    *(gamma(y / 2 + third), 1 / gamma(third - y), binomial(third, y), sp.catalan(y)),
    *(sp.polygamma(0, y), sp.polygamma(2, y), zeta(y), erfc(y / 4), sp.erf(-y / 4), sp.atan(-y)),
    *(besselj(third, y), bessely(2, y), besselk(1, y), sp.besseli(1, y), besselj(third, 1 / y)),
    *(airyai(y), airyai(-y), sp.airyaiprime(y), sp.airyaiprime(-y), besselj(y, 3), sp.fibonacci(y)),
    *(sp.legendre(y, 2), sp.hermite(y, 3), sp.laguerre(y, -2), sp.chebyshevt(y, third)),
    *(sqrt(y**2 + y) - y, log(y + sqrt(y)), (1 - y) ** third, y ** (1 / y), 1 / (2 + cos(y))),
    *(floor(y * pi), sp.Mod(y, 7), sp.Max(y, sqrt(y) + 3), sp.asinh(-y), sp.acosh(y), Abs(sin(y))),
    *(sp.tanh(y / 9), sp.cot(1 / y), sp.atanh(1 - 1 / y), sin(exp(y)), exp(I * y / 3 - sqrt(y))),
    harmonic(y, 3),
]  # fmt: skip


@pytest.mark.parametrize("function", FUNCTIONS_OF_Y, ids=str)
def test_a_germ_holds_its_function_from_its_start_on(function):
    with working_precision(512):
        germ = germ_of(function, y, Reach(32, 3, integers=True))
        for place in (32, 33, 47, 150):
            parts = (ball(c) * ball(m.as_expr(y).subs(y, place)) for m, c in germ.terms)
            assert sum(parts, acb(0)).overlaps(acb(program(function)({y: fmpq(place)}))), place


@pytest.mark.parametrize(
    "function, count", [key for key in BY_ARITY if key[0] is not sp.stieltjes], ids=str
)
@pytest.mark.slow
def test_more_functions_follow_sympy(function, count):
    names, compared = sp.symbols(f"u:{count}"), 0
    node = function(*names, evaluate=False) if function is sp.log else function(*names)
    for first in (sp.S(3), third, -third):
        for last in [third / 2, sp.S(2), -third, third + I / 2][: 4 if count > 1 else 1]:
            point = [first, *[Rational(2, 5), Rational(1, 7)][: max(count - 2, 0)], last][:count]
            try:
                with working_precision(128):
                    ours = acb(
                        program(node)(
                            dict(zip(names, [program(v)({}) for v in point], strict=True))
                        )
                    )
                theirs = complex(_evaluable(function, point).evalf(20))
            except (NoValue, TypeError, ValueError):
                continue
            assert complex(ours) == pytest.approx(theirs, rel=1e-12, abs=1e-15), point
            compared += 1
    assert compared


def _evaluable(function, point):
    """SymPy cannot evaluate these, but can write them in other functions."""
    if function in (sp.hn1, sp.hn2):
        return sp.expand_func(function(*point)) if point[0].is_Integer else x
    other = {sp.riemann_xi: zeta, sp.erfcinv: sp.erfinv}.get(function)
    return function(*point).rewrite(other) if other else function(*point)


def test_stieltjes_constants_obey_their_recurrence():
    with working_precision(128):
        step = ball(sp.stieltjes(2, third) - sp.stieltjes(2, 1 + third) - 3 * log(3) ** 2)
        first = float(ball(sp.stieltjes(1)).real)
    assert step.contains(0) and step.rad() < 1e-30
    assert first == pytest.approx(-0.0728158454836767, rel=1e-14, abs=0)


def last_verdict(monkeypatch, lhs, rhs):
    for stage in ("by_normal_form", "by_strategies"):
        monkeypatch.setattr(referee.Prover, stage, lambda prover: None)
    monkeypatch.setattr(referee.Search, "magnify", lambda search, seconds: None)
    return next(referee.verdicts(lhs, rhs, {}, 0, 30))


def unavailable(*_):
    raise Unavailable


def test_a_planted_wrong_estimate_neither_refutes_nor_supports(monkeypatch):
    monkeypatch.setattr(binders, "infinite_sum", lambda term, smooth: acb(3))
    total = Sum(1 / factorial(k), (k, 0, oo))
    assert last_verdict(monkeypatch, total, E).status != "refuted"
    verdict = last_verdict(monkeypatch, total, sp.S(3))
    assert verdict.status == "refuted" and verdict.rigorous


def test_an_estimate_alone_only_raises_a_doubt(monkeypatch):
    monkeypatch.setattr(enclosures, "series", unavailable)
    total = Sum(1 / factorial(k), (k, 0, oo))
    verdict = last_verdict(monkeypatch, total, sp.S(3))
    assert verdict.status == "refuted" and not verdict.rigorous and "summation" in verdict.method
    monkeypatch.setattr(estimated, "closed_form", lambda node: None)
    verdict = last_verdict(monkeypatch, total, sp.S(3))
    assert verdict.status == "undecided" and "differ by 0.282 in an estimate" in verdict.method
