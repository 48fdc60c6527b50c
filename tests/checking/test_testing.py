"""``vbbsym.testing``."""

import importlib
import math
import sys

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import vbbsym as vb
from vbbsym import testing

x, y = sp.symbols("x y", real=True)


@given(st.data(), testing.durations(), testing.thetas(), testing.T_values())
def test_scalars_lie_in_their_ranges(data, t_f, theta, T):
    assert 1e-3 <= t_f <= 1e6 and 1e-3 <= theta <= 1e3 and 0 < T < 1
    assert 0 < data.draw(testing.times(t_f)) < t_f
    assert 0 <= data.draw(testing.times(t_f, ends=True)) <= t_f


@given(st.data(), testing.durations(exact=True), testing.thetas(exact=True))
def test_exact_scalars_are_rational(data, t_f, theta):
    t = data.draw(testing.times(t_f, exact=True))
    assert t.is_Rational and theta.is_Rational and 0 < t < t_f


@given(st.data(), testing.durations())
def test_points_lie_where_they_say(data, t_f):
    t = data.draw(testing.times(t_f))
    lower, upper = vb.edges(t, t_f)
    assert lower < data.draw(testing.points_inside(t, t_f)) < upper
    assert not lower <= data.draw(testing.points_outside(t, t_f)) <= upper
    near = data.draw(testing.points_at_edge(t, t_f))
    assert any(math.isclose(near, edge, rel_tol=1e-14, abs_tol=1e-300) for edge in (lower, upper))


@given(testing.configurations(2, 5), testing.configurations(ties=True), testing.bridges(2, 3))
def test_configurations_and_bridges(strict, tied, bridge):
    assert 2 <= strict.size <= 5 and (np.diff(strict) > 0).all() and (np.diff(tied) >= 0).all()
    assert isinstance(bridge, vb.Bridge) and bridge.n in (2, 3)


def test_bad_ranges_are_refused():
    with pytest.raises(ValueError, match="low must not exceed high"):
        testing.durations(2, 1)
    with pytest.raises(ValueError, match="max_size"):
        testing.configurations(3, 2)


def test_a_false_identity_shrinks():
    assert testing.assert_identity(sp.sin(2 * x), 2 * sp.sin(x) * sp.cos(x)).status == "proved"
    with pytest.raises(AssertionError, match="refuted at x = 1, y = 1 "):
        testing.assert_identity((x + y) ** 2, x**2 + y**2)
    with pytest.raises(AssertionError, match="refuted at x = [1-9]0+ "):
        testing.assert_identity(sp.Min(x, 1234), x)


def test_support_is_not_proof():
    with pytest.raises(AssertionError, match="only supported"):  # the prover has no rule for these
        testing.assert_identity(sp.erfcinv(1 - x), sp.erfinv(x), where={x: (0, 1)}, proved=True)


def test_numeric_code_is_held_to_the_true_values():
    testing.assert_matches(math.log1p, sp.log(1 + x), where={x: (-1, sp.oo)})
    testing.assert_matches(lambda b, a: b - 2 * a, y - 2 * x, [y, x], where={x: (0, y)}, atol=1e-3)
    with pytest.raises(AssertionError, match="miss rtol=1e-12"):
        testing.assert_matches(lambda u: math.exp(u) - 1, sp.exp(x) - 1, where={x: (0, 1)})
    with pytest.raises(AssertionError, match="raised ValueError"):
        testing.assert_matches(math.sqrt, sp.sqrt(x))
    with pytest.raises(AssertionError, match="gave nan"):
        testing.assert_matches(lambda u: math.nan, x)


@given(testing.durations())
def test_one_point_at_a_time(t_f):
    testing.assert_matches(lambda u: -math.expm1(-1 / u), 1 - sp.exp(-1 / x), at={x: t_f})


def test_a_comparison_that_cannot_be_made_does_not_pass():
    with pytest.raises(ValueError, match="no point"):
        testing.assert_matches(abs, 1 / x, at={x: 0.0})
    with pytest.raises(ValueError, match="order"):
        testing.assert_matches(max, x + y)


def test_it_says_how_to_get_hypothesis(monkeypatch):
    monkeypatch.setitem(sys.modules, "hypothesis", None)
    monkeypatch.delitem(sys.modules, "vbbsym.testing")
    with pytest.raises(ImportError, match="pip install hypothesis"):
        importlib.import_module("vbbsym.testing")
