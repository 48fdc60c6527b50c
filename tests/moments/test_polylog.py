"""The multiple polylogarithm."""

import pickle

import flint
import mpmath
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import vbbsym as vb
from tests.moments.helpers import close, mp
from vbbsym.exact import LatticeSum, MultiPolylog

z = sp.Symbol("z")
Li = MultiPolylog
POINTS = ["1e-40", "0.3", "0.5", "0.8", "1.25", "7", "-0.7", "-300"]


@pytest.mark.parametrize("point", [*map(sp.Rational, POINTS), 1 + sp.I / 3, -2 - 3 * sp.I], ids=str)
def test_classical_values_on_the_whole_plane(point):
    reference = mp.clone()
    reference.dps = 40
    assert close(Li((3,), point).evalf(30), reference.polylog(3, point.evalf(40)))
    assert close(
        Li((1, 1, 1), point).evalf(30), -(mp.log1p(-mp.mpmathify(point.evalf(120))) ** 3) / 6
    )


@given(st.lists(st.integers(1, 3), min_size=1, max_size=4), st.integers(-7, 7).filter(bool))
def test_the_defining_sum(indices, tenths):
    count = 260
    inner = [mp.one] * count
    for index in reversed(indices[1:]):
        sums = [mp.zero]
        for i in range(1, count):
            sums.append(sums[-1] + inner[i - 1] / i**index)
        inner = sums
    total = mp.fsum(
        inner[i - 1] * (mp.mpf(tenths) / 10) ** i / i ** indices[0] for i in range(1, count)
    )
    assert close(Li(indices, sp.Rational(tenths, 10)).evalf(30), total)


def test_multiple_zeta_values():
    assert close(Li((2, 1), 1).evalf(30), mp.zeta(3))
    assert close(Li((3, 1, 3, 1), 1).evalf(30), 2 * mp.pi**8 / mp.factorial(10))
    assert (Li((1, 2), 1), Li((1, 2), 0), Li((), z)) == (sp.oo, 0, 1)


def test_an_argument_that_rounds_to_one():
    expected = 10**6 * mp.zeta(2) - 2 * mp.zeta(3)
    assert close(Li((1, 2), 1 - sp.exp(-(10**6))).evalf(30), expected)


@pytest.mark.parametrize("indices", [(2,), (1, 1), (1, 2), (2, 1)])
def test_rewriting(indices):
    classical, point = Li(indices, z).rewrite(sp.polylog), sp.Rational(2, 3)
    assert not classical.has(Li)
    assert close(classical.subs(z, point).evalf(30), Li(indices, point).evalf(30))


@pytest.mark.parametrize("indices", [(1, 2), (3, 1), (1,)])
def test_derivative(indices):
    f, point, h = Li(indices, z**2), sp.Rational(4, 5), sp.Rational(1, 10**20)
    difference = (f.subs(z, point + h) - f.subs(z, point - h)) / (2 * h)
    assert close(f.diff(z).subs(z, point).evalf(30), difference.evalf(30))


def test_series():
    assert Li((1, 2), z).series(z, 0, 4) == z**2 / 2 + 5 * z**3 / 12 + sp.O(z**4)
    half = sp.S.Half
    assert Li((1, 2), half + z).series(z, 0, 2).coeff(z) == 2 * Li((2,), half)


def test_printing_and_pickling():
    f = Li((1, 2), z)
    assert str(f) == "MultiPolylog((1, 2), z)"
    assert sp.latex(f**2) == r"\operatorname{Li}_{1,2}^{2}\left(z\right)"
    assert sp.pretty(f, use_unicode=True) == "Li₁,₂(z)"
    assert sp.pretty(f, use_unicode=False) == "Li[1,2](z)"
    assert sp.mathematica_code(f) == "HPL[{1, 2}, z]"
    assert sp.latex(LatticeSum(0, 1, 3, z)) == r"Z_{0,1}\left(3, z\right)"
    assert pickle.loads(pickle.dumps(f)) == f


@pytest.mark.slow
def test_check_tells_true_from_false():
    product, where = Li((1,), z) * Li((2,), z), {z: (0, 1)}
    assert vb.check(product, Li((1, 2), z) + 2 * Li((2, 1), z), where=where).holds
    assert vb.check(product, Li((1, 2), z) + Li((2, 1), z), where=where).status == "refuted"


def test_no_global_precision_changes():
    before = flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec
    Li((2, 2), sp.Rational(9, 10)).evalf(80)
    vb.moment_table(4, space="lambda", t=0.5, digits=80)
    assert (flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec) == before


@pytest.mark.parametrize("indices", [2, (0,), (1.5,), (z,), (10**9,), "12"], ids=str)
def test_bad_indices(indices):
    with pytest.raises((TypeError, ValueError), match="ind"):
        Li(indices, z)
