"""One claim for each way in which a guess once became a verdict."""

import pytest
import sympy as sp
from sympy import Abs, Derivative, Integral, Ne, Piecewise, Rational, Sum, exp, oo, pi, sin
from sympy.physics import units
from sympy.physics.quantum import Operator
from sympy.stats import Normal

import vbbsym as vb
from vbbsym import check

x, y = sp.symbols("x y", real=True)
a, k = sp.Symbol("a", positive=True), sp.Symbol("k", integer=True)
n = sp.Symbol("n", integer=True, nonnegative=True)
A, B = Operator("A"), Operator("B")
V = sp.Function("V", positive=True)
FILLED = Piecewise(((exp(x) - 1) / x, Ne(x, 0)), (1, True))
HUMPS = Sum(exp(-(k**2)) + exp(-((k - 200) ** 2)), (k, -oo, oo))
SQUARE_WAVE = Sum(sin((2 * k + 1) * x) / (2 * k + 1), (k, 0, oo))
slow = pytest.mark.slow


@pytest.mark.parametrize(
    "lhs, rhs",
    [
        (A * B, B * A),
        (sp.Matrix([A * B]), sp.Matrix([B * A])),
        (sp.Function("F", commutative=False)(x) * y, y),
        (sp.Quaternion(0, 1, 0, 0), 0),
        (100 * units.centimeter, units.meter),
        (Normal("X", 0, 1), 0),
        (sp.AccumBounds(0, 1), 0),
    ],
    ids=str,
)
def test_what_is_not_a_number_is_refused(lhs, rhs):
    with pytest.raises(TypeError, match=r"non-commutative|does not know"):
        check(lhs, rhs)


@pytest.mark.parametrize(
    "lhs, rhs, where",
    [
        (
            Derivative(FILLED, x),
            Piecewise(((x * exp(x) - exp(x) + 1) / x**2, Ne(x, 0)), (sp.S.Half, True)),
            None,
        ),
        (sp.Subs(Derivative(FILLED, x), x, 0), sp.S.Half, None),
        (sp.binomial(n, k), 0, {k: (n, oo)}),
        (sp.stieltjes(0, Rational(-5, 2)), -sp.polygamma(0, Rational(-5, 2)), None),
        pytest.param(Integral(x ** (a - 1) * sp.log(x), (x, 0, 1)), -1 / a**2, None, marks=slow),
        pytest.param(HUMPS, 2 * Sum(exp(-(k**2)), (k, -oo, oo)), None, marks=slow),
    ],
    ids=["slope", "slope at the hole", "binomial", "Stieltjes", "slow at zero", "two humps"],
)
def test_true(lhs, rhs, where):
    assert check(lhs, rhs, where=where, timeout=120).holds


@pytest.mark.parametrize(
    "lhs, rhs, where",
    [
        (Integral(exp(-Abs(x)), x), Piecewise((exp(x), x < 0), (-exp(-x), True)), None),
        (SQUARE_WAVE, pi / 4, {x: sp.Interval(0, pi)}),
        (Abs(V(x).diff(x, 2)), V(x).diff(x, 2), None),
        (HUMPS, Sum(exp(-(k**2)), (k, -oo, oo)), None),
    ],
    ids=["jump", "closed ends", "convex trials", "one hump"],
)
def test_false_and_certainly_so(lhs, rhs, where):
    verdict = check(lhs, rhs, where=where, timeout=120)
    assert verdict.status == "refuted" and verdict.rigorous, verdict


@pytest.mark.parametrize(
    "lhs, rhs",
    [(Integral(x * sp.cos(x), (x, -oo, oo)), 0), (sp.Limit((-1) ** n, n, oo), -1)],
    ids=str,
)
@pytest.mark.slow
def test_what_has_no_value_does_not_hold(lhs, rhs):
    assert not check(lhs, rhs, timeout=120)


def test_twins_are_named_if_they_matter():
    moment = vb.x_moment(1)
    with pytest.raises(ValueError, match=r"twins.*Symbol\('T'"):
        check(moment, sp.sympify(str(moment)))
    with pytest.raises(ValueError, match="twins"):
        check(V(x), sp.Function("V")(x))
    twin = sp.Symbol("x")
    assert check((x + twin) ** 2, x**2 + 2 * x * twin + twin**2).status == "proved"
    assert check(x + 1, twin).status == "refuted"
    assert check(sp.Dummy("x"), sp.Dummy("x")).status == "refuted"


def test_only_a_whole_shift_leaves_a_sum_over_the_integers_alone():
    theta = Sum(exp(-(k**2)), (k, -oo, oo))
    whole, half = (Sum(exp(-((k - c) ** 2)), (k, -oo, oo)) for c in (3, Rational(1, 2)))
    assert (check(whole, theta).status, check(half, theta).status) == ("proved", "refuted")
