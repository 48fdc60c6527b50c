"""The interface of ``check``: what it accepts, what it refuses and what it reports."""

import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from sympy import Eq, Integral, Rational, Sum, cos, exp, oo, pi, sin, sqrt

from vbbsym import check
from vbbsym.checking import Verdict

x, y = sp.symbols("x y", real=True)
z, k = sp.symbols("z k")
n = sp.Symbol("n", integer=True)


def status(*sides, **options):
    return check(*sides, **options).status


def test_a_verdict_reads_well_and_travels():
    verdict = check(sqrt(x**2), x)
    assert str(verdict) == "refuted at x = -1 (the sides differ by 2, by exact arithmetic)"
    assert verdict._repr_markdown_().startswith("**refuted** at $x = -1$")
    assert not verdict and not verdict.holds
    assert pickle.loads(pickle.dumps(verdict)) == verdict


def test_a_witness_of_thousands_of_digits_prints():
    verdict = check(sp.Min(x, 10**5000), x)
    assert verdict.witness[x] > 10**5000 and len(str(verdict)) < 200


@pytest.mark.parametrize(
    "lhs, rhs",
    [
        (sqrt(z**2), z),
        (sp.log(x * y), sp.log(x) + sp.log(y)),
        (sp.Function("f")(x).diff(x), sp.Function("f")(x)),
        (Sum(k**2, (k, 1, n)), n**3),
    ],
)
def test_sympy_confirms_the_witness(lhs, rhs):
    witness = check(lhs, rhs).witness
    functions = {f: value for f, value in witness.items() if isinstance(value, sp.Lambda)}
    assert abs((lhs - rhs).subs(functions).doit().subs(witness).evalf()) > 1e-3


def test_the_forms_of_a_claim():
    assert status(Eq(sin(2 * x), 2 * sin(x) * cos(x))) == "proved"
    assert status(Eq(x, x)) == "proved" and status(Eq(x + 1, x)) == "refuted"
    assert status(Fraction(1, 4), Decimal("0.25")) == status(np.int64(2), 2) == "proved"
    assert status(sp.Poly(x**2 - 1), (x - 1) * (x + 1)) == "proved"
    assert status(Integral(2 * sin(x) * cos(x), x), -(cos(x) ** 2)) == "proved"
    assert status(Integral(sin(x), x), cos(x)) == "refuted"
    root = sp.CRootOf(x**5 - x - 1, 0)
    assert (status(root**5, root + 1), status(root**5, root)) == ("proved", "refuted")


def test_a_verdict_says_whether_it_is_rigorous():
    assert check(sin(2 * x), 2 * sin(x) * cos(x)).rigorous and check(sin(x), x).rigorous
    assert check(Integral(exp(-(x**4)), (x, 0, oo)), 1).rigorous
    twofold = check(Integral(exp(x * y), (x, 0, 1), (y, 0, 1)), 1)
    assert twofold.status == "refuted" and not twofold.rigorous and "Gauss" in twofold.method
    assert pickle.loads(pickle.dumps(check(x, 1))).rigorous
    assert not Verdict("supported", "by three arguments", None).rigorous


def test_inequalities():
    assert check(exp(x) >= 1 + x)
    assert check(exp(x) > 1 + x).witness == check(sp.Ne(sin(x), x)).witness == {x: 0}


@pytest.mark.slow
def test_inequalities_that_need_the_whole_search():
    assert check(sin(x) < x, where={x: (0, 1)})
    assert check(sp.log(x) <= 10**4).witness[x] > exp(10**4)
    assert check(sp.log(x) <= x - 1)  # nothing is claimed where a side is not real
    assert status((x * y - 7) ** 2 + (x - y - 1) ** 2 >= Rational(1, 10**8)) == "refuted"
    assert not check(sp.Ne(cos(x), x)) and not check(exp(z) > 0)


def test_equality_to_an_order():
    assert check(sin(z), z - z**3 / 6 + sp.O(z**5))
    assert check(sqrt(x**2 + 1), x * (1 + sp.O(1 / x**2, (x, oo))))
    verdict = check(sin(x), x - x**3 / 6 + sp.O(x**6))
    assert verdict.status == "refuted" and verdict.rigorous and verdict.witness == {x: 0}
    assert status(exp(-1 / x), sp.O(x**3)) == "refuted"
    assert check(exp(-1 / x), sp.O(x**3), where={x: (0, 1)})


def test_matrices():
    a, b = sp.MatrixSymbol("a", 2, 2), sp.MatrixSymbol("b", 2, 2)
    assert status(sp.Determinant(a * b), sp.Determinant(a) * sp.Determinant(b)) == "proved"
    assert status(sp.Trace(a * b), sp.Trace(b * a)) == "proved"
    verdict = check(a * b, b * a)
    assert verdict.status == "refuted" and verdict.method.startswith("entry (0, 0)")
    assert a[0, 1] in verdict.witness


@pytest.mark.parametrize(
    "assumptions, claim, expected",
    [
        ({}, lambda s: sp.conjugate(s) - s, "refuted"),
        ({"imaginary": True}, lambda s: exp(s) * sp.conjugate(exp(s)) - 1, "proved"),
        ({"negative": True}, lambda s: sp.atan(s) + sp.atan(1 / s) + pi / 2, "proved"),
        ({"nonnegative": True}, lambda s: sp.sign(s) - 1, "refuted"),
        (
            {"real": True, "nonzero": True},
            lambda s: sp.atan(s) + sp.atan(1 / s) - pi / 2,
            "refuted",
        ),
        ({"odd": True}, lambda s: sp.Mod(s**2, 8) - 1, "proved"),
        ({"even": True}, lambda s: sp.Mod(s, 4), "refuted"),
        ({"prime": True}, lambda s: sp.Mod(s, 2) - 1, "refuted"),
        ({"irrational": True}, lambda s: sp.Abs(s) - s, "refuted"),
    ],
)
def test_assumptions(assumptions, claim, expected):
    symbol = sp.Symbol("s", **assumptions)
    verdict = check(claim(symbol))
    assert verdict.status == expected, verdict
    for fact, holds in assumptions.items() if verdict.witness else []:
        assert getattr(verdict.witness[symbol], f"is_{fact}") == holds


def test_ranges():
    assert status(sp.conjugate(z), z, where={z: (0, None)}) == "proved"
    assert status(sp.Abs(y - x), y - x, where={x: (0, y), y: (0, 1)}) == "proved"
    assert status(sp.sign(x), 1, where={x: (0, 1)}) == "proved"
    assert check(sp.sign(x), 1, where={x: sp.Interval(0, 1)}).witness == {x: 0}
    assert check(sp.floor(x / pi), 0, where={x: sp.Interval(0, pi)}).witness == {x: pi}
    # y is in no side, yet its range must not be empty.
    assert status(sp.Abs(x - 1), x - 1, where={y: (1, x)}) in ("proved", "supported")
    # The range of y is empty for |x| < 1, so that the domain falls into two parts.
    split = {y: (0, x**2 - 1)}
    assert status((sp.atan(x) + sp.atan(1 / x)) * y, pi * y / 2, where=split) == "refuted"


def test_floats():
    assert status(0.1 * x, x / 10) == "proved"
    assert status(0.333 * x, x / 3) == "refuted"
    for rounded in [(1 / 3, Rational(1, 3)), (0.1 + 0.2, 0.3), (np.pi * x, pi * x)]:
        verdict = check(*rounded)
        assert verdict.status == "undecided" and "Float" in verdict.method
    assert status(x / 3.0, x / 2) == "refuted"


@pytest.mark.parametrize(
    "lhs, rhs, where",
    [
        (1 / (sin(x) ** 2 + cos(x) ** 2 - 1), 1 / (sin(x) ** 2 + cos(x) ** 2 - 1), None),
        (sp.nan, sp.nan, None),
        (Sum(1 / k, (k, 1, oo)), Sum(1 / k, (k, 1, oo)), None),
        (x, x, {x: (y, 0), y: (1, 2)}),
        (sp.DiracDelta(x), 0, None),
    ],
)
def test_a_claim_with_no_content_does_not_pass(lhs, rhs, where):
    assert status(lhs, rhs, where=where) == "undecided"


@pytest.mark.slow
def test_a_term_too_small_to_see_blocks_support():
    wallis = sp.Product(4 * n**2 / (4 * n**2 - 1), (n, 1, oo))
    assert status(wallis, pi / 2 + exp(-(10**9))) == "undecided"


def test_a_fault_where_the_sides_are_too_large_to_compare():
    fault = sp.Max(0, x - 100)
    assert status(sp.gamma(x**2 + 2) + fault, (x**2 + 1) * sp.gamma(x**2 + 1)) == "refuted"
    fault = sp.Max(0, x - 10**300)
    assert not check(sp.tanh(exp(x)) + fault, 1 - 2 / (exp(2 * exp(x)) + 1))


def test_a_slow_scan_does_not_hide_an_exact_landmark():
    root, tent = sqrt(sin(x / 3) ** 2 + 1), sp.Max(0, sp.S(10) ** -900 - sp.Abs(x - Rational(1, 4)))
    assert check(root + sin(x / 3) + tent, 1 / (root - sin(x / 3))).witness == {x: Rational(1, 4)}


def test_a_function_defined_here_reaches_the_worker():
    class twice(sp.Function):
        @classmethod
        def eval(cls, u):
            return 2 * u if u.is_Number else None

    assert status(twice(x), 3 * x) == "refuted"


def test_seeds():
    claim = sp.Abs(x - y), x - y
    assert check(*claim) == check(*claim)
    assert status(*claim, rng=7) == status(*claim, rng=np.random.default_rng(1)) == "refuted"


@pytest.mark.parametrize(
    "sides, options, error, words",
    [
        (["x + 1"], {}, TypeError, "vbbsym check"),
        ([x == y], {}, TypeError, "not check"),
        ([(x < 1) & (y < 1)], {}, TypeError, "SymPy expression"),
        ([x < 1, y], {}, TypeError, "both sides"),
        ([sin(x), exp(sp.O(x)) + sp.erf(sp.O(x))], {}, ValueError, "inside a function"),
        ([x * y, sp.O(x * y)], {}, ValueError, "one variable"),
        ([Integral(x, x) > 0], {}, ValueError, "indefinite"),
        ([None], {}, TypeError, "None"),
        ([Eq(x, y), x], {}, TypeError, "both sides"),
        ([sp.Symbol("A", commutative=False)], {}, TypeError, "non-commutative"),
        ([sp.eye(2), sp.eye(3)], {}, ValueError, "shape"),
        ([x], {"where": x > 0}, TypeError, "dict"),
        ([x], {"where": {"x": (0, 1)}}, TypeError, "symbols"),
        ([x], {"where": {x: 1}}, TypeError, "pair"),
        ([x], {"where": {x: ("0", 1)}}, TypeError, "text"),
        ([x], {"where": {x: (1, 0)}}, ValueError, "lower end first"),
        ([n], {"where": {n: (0, 1)}}, ValueError, "no value of n"),
        ([x], {"where": {x: (0, sp.I)}}, ValueError, "real"),
        ([x], {"where": {x: (0, y), y: (x, 1)}}, ValueError, "circular"),
        ([x], {"where": {sp.Symbol("x"): (0, 1)}}, ValueError, "assumptions"),
        ([x], {"timeout": 0}, ValueError, "timeout"),
        ([x], {"rng": -1}, ValueError, "rng"),
    ],
)
def test_refusals(sides, options, error, words):
    with pytest.raises(error, match=words):
        check(*sides, **options)
