"""``vbbsym.compiled``, against SymPy's own evalf."""

import math
import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp

import vbbsym as vb
from vbbsym.codegen.formula import function, lanes, vocabulary

x, y = sp.symbols("x y", real=True)
N, t = sp.symbols("N t", positive=True)


def true(expr, **point):
    exact = {s: sp.Rational(point[s.name]) for s in expr.free_symbols}
    return float(expr.subs(exact).evalf(30, maxn=3000))


def unitary_moment(k):
    """E Tr U^k/N for Brownian motion on U(N), by the sum over hooks, which cancels as N^(k-1)."""
    return (
        sum(
            (-1) ** j
            * sp.exp(-k * t * (N + k - 1 - 2 * j) / (2 * N))
            * sp.binomial(N + k - 1 - j, k)
            * sp.binomial(k - 1, j)
            for j in range(k)
        )
        / N
    )


def test_a_sum_that_cancels_gives_its_value_and_a_warning():
    expr = unitary_moment(6)
    with pytest.warns(RuntimeWarning, match=r"relative error of .* at N = .*, t = "):
        f = vb.compiled([N, t], expr, where={t: (0, 2)})
    assert f(10**4, 1) == pytest.approx(true(expr, N=10**4, t=1), rel=1e-14, abs=0)
    assert f(10**4, 1) == pytest.approx(-0.0398, abs=1e-4)
    assert 1e-12 < f.error < 1e-8
    at = {str(symbol): value for symbol, value in f.worst_point.items()}
    assert abs(f(*at.values()) / true(expr, **at) - 1) == pytest.approx(f.error, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("expr", "reach"),
    [
        ((sp.exp(x) - 1) * sp.log(1 + x**2) / (1 - sp.cos(x)), 1),
        (sp.sqrt(x**2 + 1) - x, 1e9),
        pytest.param((1 - sp.erf(x)) * (sp.cbrt(1 + x) - 1), 20, marks=pytest.mark.slow),
        pytest.param(x**2 - 2 * x + 1, 1, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_a_stable_form_is_found(expr, reach, monkeypatch):
    f = vb.compiled(x, expr, where={x: (0, reach)})
    monkeypatch.setattr(function, "exact_value", None)  # the doubles must do it alone
    points = reach * np.array([1e-12, 1e-5, 0.3, 1 - 1e-9])
    np.testing.assert_allclose(f(points), [true(expr, x=p) for p in points], rtol=1e-13)
    assert f.error < 1e-13 and "def loop" in f.source


@pytest.mark.slow
@pytest.mark.parametrize("kind", vocabulary.PRIMITIVES, ids=lambda kind: kind.__name__)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_every_function_keeps_eight_digits_when_its_argument_cancels(kind):
    expr = kind((x + y) ** 3 - y**3 + sp.Rational(1, 3)) + x / 1000
    source = function.loop_source([x, y], expr, 1e-8)
    f = function.Compiled([x, y], expr, source, ())
    checked = 0
    for b in 10.0 ** np.arange(0, 9):
        for a in np.array([-2.1, -0.2, 0.1, 0.7, 5.3]) / (3 * b**2):
            value = expr.subs({x: sp.Rational(a), y: sp.Rational(b)}).evalf(30, maxn=3000)
            checked += value.is_real
            expected = float(value) if value.is_real else math.nan
            np.testing.assert_allclose(f(a, b), expected, rtol=1e-8)
    assert checked >= 15


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["exp", "expm1", "log", "log1p", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan"]
)
def test_the_vectorised_functions(name):
    rng = np.random.default_rng(0)
    points = rng.choice([-1, 1], 600) * 10 ** rng.uniform(-12, 8, 600)
    points = np.concatenate([points, math.pi / 2 * rng.integers(1, 10**7, 50)])
    found = np.array([getattr(lanes, name)(point) for point in points])
    with mpmath.workdps(40):
        expected = np.array([complex(getattr(mpmath, name)(point)) for point in points])
    known = ~np.isnan(found) & (np.abs(expected) > 1e-300)
    growth = np.minimum(np.abs(points), 700) * (name in ("exp", "expm1", "sinh", "cosh"))
    assert known.sum() > 250
    assert (np.abs(found[known] / expected[known] - 1) < 2.0**-53 * (8 + 2 * growth[known])).all()
    assert math.isnan(getattr(lanes, name)(math.nan))


def test_structure_names_and_arguments():
    odd, k = sp.Symbol("a); import os; (", real=True), sp.Symbol("k", integer=True)
    cases = sp.Piecewise((sp.sqrt(x), (x > 0) & (odd < 3)), (sp.Max(x, -2) ** 3, True))
    expr = cases + sp.Sum(odd**k, (k, 0, 2)) * sp.sinc(x) + sp.atan2(x, odd) + 0.5
    f = vb.compiled([x, odd], expr, where={x: (0, 1), odd: (0, 1)})
    assert "import os" not in f.source
    grid = f(np.array([-3, 0, 4]), [[1], [5]])
    for (i, j), value in np.ndenumerate(grid):
        point = {"x": [-3, 0, 4][j], odd.name: [1, 5][i]}
        assert value == pytest.approx(true(expr.doit(), **point), rel=1e-14, abs=0)
    assert pickle.loads(pickle.dumps(f))(4, 5) == grid[1, 2]


def test_overflow_on_the_way_is_mended_and_no_value_is_announced():
    f = vb.compiled(x, sp.exp(x) * sp.sqrt(x) / (1 + sp.exp(x)), where={x: (0, 1)})
    assert f(10**4) == 100 and np.isnan(f(np.nan))
    with pytest.warns(RuntimeWarning, match="no real value at x = -1"):
        assert np.isnan(f(-1))


def test_a_planted_fault_is_seen(monkeypatch):
    monkeypatch.setitem(vocabulary.PRIMITIVES, sp.asinh, vocabulary.PRIMITIVES[sp.asin])
    with pytest.warns(RuntimeWarning, match="relative error"):
        assert vb.compiled(x, sp.asinh(x), where={x: (0, 0.1)}).error > 1e-3


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ((x, sp.besselj(0, x)), "besselj cannot be compiled"),
        ((x, sp.Function("V")(x)), "V cannot be compiled"),
        ((x, sp.Integral(sp.exp(y**3), (y, 0, x))), "Integral cannot be compiled"),
        ((x, x * y), "holds y"),
        ((x, sp.Symbol("x")), "assumptions"),
        ((x, sp.I * x), "real"),
        ((x, sp.sqrt(-1 - sp.exp(x) + sp.sin(x))), "no point"),
        (([x, x], x), "distinct"),
        (("x", x), "symbol"),
        ((x, "x + 1"), "expr"),
    ],
    ids=str,
)
def test_refusals(arguments, text):
    with pytest.raises((TypeError, ValueError), match=text):
        vb.compiled(*arguments)
