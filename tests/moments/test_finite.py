"""Moments, covariances and the characteristic polynomial at finite N."""

import math
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import vbbsym as vb
from tests.moments.helpers import DATA, Determinant, close, mp, value
from vbbsym import exact
from vbbsym.symbols import N, T, t_f, theta, w

shares = st.fractions(Fraction(1, 20), Fraction(19, 20), max_denominator=20)
durations = st.fractions(Fraction(1, 5), 30, max_denominator=10)
starts = st.lists(st.fractions(-2, 2, max_denominator=8), min_size=1, max_size=4, unique=True)


@pytest.mark.parametrize("case", DATA["finite_n"], ids=lambda case: f"N={len(case['start'])}")
def test_stored_x_moments(case):
    n, when = len(case["start"]), (case["t"], case["t_f"])
    reference = Determinant(case["start"], case["end"], *when)
    flat = [i / n for i in range(n)]
    for k, expected in enumerate(case["x_moments_1_2_3"], 1):
        assert close(reference.x_moment(k), expected, 1e-21)
        if case["end"] == flat:  # i/n is rounded in the stored ends, hence the tolerance
            start = map(Fraction, case["start"])
            assert close(value(vb.x_moment(k, start=start), *when), expected, 1e-15)
        if case["start"] == flat:
            assert close(value(vb.x_moment(k, n=n), *when), expected, 1e-15)
            assert close(
                vb.moment_table(3, n=n, t=when[0], t_f=when[1], digits=22)[k], expected, 1e-15
            )
    if case["start"] == flat:
        assert close(value(vb.position_moment(2, n=n), *when), case["second_moment"], 1e-15)


@given(st.integers(0, 7), st.integers(1, 6), shares, durations)
@pytest.mark.slow
def test_every_form_of_a_moment_equals_the_determinant(k, n, u, duration):
    when, order = (u * duration, duration), sp.Symbol("k")
    expected = Determinant.flat(n, *when).x_moment(k)
    forms = [
        vb.x_moment(k, n=n),
        vb.x_moment(k, n=N).subs(N, n),
        vb.x_moment(order, n=N).subs({N: n, order: k}).doit(),
    ]
    assert all(close(value(form, *when), expected) for form in forms)
    assert close(vb.moment_table(k, n=n, t=when[0], t_f=duration, digits=30)[k], expected)


def test_symbols_of_the_users_own():
    k, r = sp.symbols("k r", integer=True, positive=True)
    assert vb.x_moment(3, n=r) == vb.moment_table(3, n=r)[3] == vb.x_moment(3, n=N).subs(N, r)
    assert vb.x_moment(k, n=r).free_symbols == {k, r, T, theta}
    expected = Determinant.flat(5, 1, 3).x_moment(2)
    assert close(value(vb.x_moment(k, n=r).subs(k, 2).doit().subs(r, 5), 1, 3), expected)
    assert close(value(vb.x_moment(k, n=r).subs({k: 2, r: 5}), 1, 3), expected)


def test_the_generating_function_at_a_complex_argument():
    s = sp.Rational(-3, 2) + sp.I
    expected = Determinant.flat(4, 1, 3).generating_function(mp.mpc(-1.5, 1))
    assert close(value(exact.generating_function(s, n=4), 1, 3), expected)


def test_floats_keep_their_digits_at_large_n():
    found = vb.x_moment(12, n=1000).subs({theta: 0.5, T: math.exp(-1)})
    assert close(found, vb.moment_table(12, n=1000, theta=0.5)[12], 1e-11)


@given(st.integers(0, 4), starts, shares, durations)
def test_any_start(k, start, u, duration):
    n, when = len(start), (u * duration, duration)
    reference = Determinant(start, [Fraction(i, n) for i in range(n)], *when)
    assert close(value(vb.x_moment(k, start=start), *when), reference.x_moment(k))
    polynomial = exact.char_poly(start=start).subs(w, -2)
    assert close(value(polynomial, *when), reference.char_poly(-2))


def test_a_start_may_be_symbolic_or_hold_equal_points():
    a = sp.Symbol("a", real=True)
    assert sp.expand(vb.x_moment(2, start=[0, a]).subs(theta, 0)) == (1 + T ** (-2 * a)) / 2
    nearby = Determinant([0, mp.mpf(10) ** -40], [0, 0.5], 1, 2)
    assert close(value(vb.x_moment(3, start=[0, 0]), 1, 2), nearby.x_moment(3))


@pytest.mark.parametrize("n", [1, 2, 5])
def test_characteristic_polynomial(n):
    expected = Determinant.flat(n, 1, 3).char_poly(-1)
    for polynomial in (exact.char_poly(n), exact.char_poly().subs(N, n).doit()):
        assert close(value(polynomial.subs(w, -1), 1, 3), expected)


@given(st.integers(1, 4), st.integers(1, 4), st.integers(1, 6), shares, durations)
def test_covariances_equal_the_determinant(k, m, n, u, duration):
    when = (u * duration, duration)
    expected = Determinant.flat(n, *when).covariance(k, m)
    assert close(value(exact.covariance(k, m, n=n), *when), expected)
    assert close(
        exact.covariance_table(max(k, m), n=n, t=when[0], t_f=duration, digits=30)[k, m], expected
    )


def test_covariances_with_symbolic_n():
    found = exact.covariance(2, 3, n=N).subs(N, 2)
    assert close(value(found, 1, 3), Determinant.flat(2, 1, 3).covariance(2, 3))


def test_covariances_tend_to_their_limit():
    at = {"t": 1, "t_f": 3, "digits": 30}
    limit, large = exact.covariance_table(5, **at), exact.covariance_table(5, n=10**15, **at)
    assert all(close(large[pair], limit[pair], 1e-14) for pair in limit)
    assert close(value(exact.covariance(5, 2), 1, 3), limit[2, 5])


@pytest.mark.parametrize("n", [None, 7])
def test_covariances_vanish_at_the_start(n):
    assert set(exact.covariance_table(3, n=n, theta=0).values()) == {0}


@pytest.mark.parametrize("k", [1, 2, 6])
@pytest.mark.parametrize("terms", [1, 2, 7])
def test_the_expansion_leaves_the_next_term(k, terms):
    n, at = 10**6, {"t": 1, "t_f": 3, "digits": 70}
    remainder = vb.moment_table(k, n=n, **at)[k] - value(
        exact.large_n_expansion(k, terms).subs(N, n), 1, 3, 70
    )
    assert close(remainder * n**terms, exact.expansion_table(k, terms + 1, **at)[k, terms], 1e-4)


def test_the_corrected_equation_gives_one_walker_its_drift():
    assert vb.x_moment(1, n=1).subs(T, sp.exp(-1 / t_f)) == sp.exp(theta / (2 * t_f))


@pytest.mark.parametrize("point", [sp.Rational(1, 1000), sp.Integer(3), 2 + sp.I], ids=str)
@pytest.mark.slow
def test_sums_of_a_symbolic_length_evaluate_past_small_and_cancelling_terms(point):
    at = {theta: sp.Rational(1, 100), T: sp.exp(-1), w: point}
    expected = exact.char_poly(24).subs(at).evalf(20)
    for found in (
        exact.char_poly().subs({N: 24, **at}).evalf(20),
        exact.char_poly().subs(N, 24).evalf(20, subs=at),
    ):
        assert abs(found / expected - 1).evalf() < 1e-18


def test_a_sum_over_many_walkers_stops_at_the_order():
    k, at = sp.Symbol("k"), {theta: 1, T: sp.exp(-1)}
    found = vb.x_moment(k, n=N).subs({k: 3, N: 10**9, **at})
    assert float(found) == pytest.approx(float(vb.x_moment(3, n=10**9).subs(at)), rel=1e-14, abs=0)
    assert exact.char_poly().subs({N: 2, theta: 0, T: sp.Rational(1, 2), w: 1}).evalf() == 0
