"""The moments of the position."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import vbbsym as vb
from tests.moments.helpers import DATA, Determinant, close, value
from vbbsym import exact
from vbbsym.symbols import N, T, t, t_f


def numeric(k, time, duration, digits=30, **options):
    return vb.moment_table(k, space="lambda", t=time, t_f=duration, digits=digits, **options)[k]


@pytest.mark.parametrize("row", DATA["central_moments"], ids=lambda row: f"{row['k']}-{row['t']}")
def test_stored_central_moments(row):
    k, when = row["k"], (row["t"], row["t_f"])
    assert close(value(vb.position_moment(k, central=True), *when), row["moment"], 1e-21)
    assert numeric(k, *when, digits=22, central=True) == sp.Float(row["moment"], 22)


@given(
    st.integers(0, 9), st.fractions(0, 1, max_denominator=1000), st.integers(-6, 14), st.booleans()
)
def test_polylogarithms_equal_the_hypergeometric_series(k, u, decade, central):
    duration = 3 * Fraction(10) ** decade
    found = value(vb.position_moment(k, central=central), u * duration, duration, 50)
    assert close(found, numeric(k, u * duration, duration, 50, central=central), 1e-48)


@pytest.mark.parametrize("duration", [1e-30, 1e-3, 1 / 730, 0.02, 1.0, 1e6, 1e12, 1e20])
@pytest.mark.parametrize("options", [{"k": 2}, {"k": 4}, {"k": 4, "n": 5}], ids=str)
@pytest.mark.slow
def test_floats_lose_nothing(duration, options):
    moment, at = vb.position_moment(central=True, **options), {t: duration / 4, t_f: duration}
    expected = numeric(time=duration / 4, duration=duration, digits=40, central=True, **options)
    with_float, with_exp = {T: math.exp(-1 / duration)}, {T: sp.exp(-1 / t_f)}
    assert close(moment.subs(at | with_float).evalf(), expected, 1e-14)
    assert close(float(moment.subs(with_exp).subs(at)), expected, 1e-14)
    assert close(moment.subs(with_exp).evalf(40, subs=at), expected, 1e-38)
    assert close(moment.evalf(40, subs=at | with_float), expected, 1e-38)


def test_a_t_that_is_not_the_exponential_is_taken_as_given():
    variance, at = vb.position_moment(2, central=True), {t: 0.5, t_f: 1.0, T: 0.3}
    assert close(variance.subs(at).evalf(), variance.doit().subs(at).evalf(), 1e-14)


def test_many_digits():
    found = value(vb.position_moment(4), 1, 3, 600)
    assert abs(found - numeric(4, 1, 3, 600)) < sp.Rational(1, 10**598)


@pytest.mark.parametrize("time", [0, 0.0, t_f])
def test_the_ends_are_flat(time):
    assert [vb.position_moment(k).subs(t, time) for k in range(7)] == [
        sp.Rational(1, k + 1) for k in range(7)
    ]


def test_the_variance_is_classical():
    variance = vb.position_moment(2, central=True)
    bracket = sp.zeta(2) + sp.polylog(2, T) - 2 * t_f * (sp.zeta(3) - sp.polylog(3, T))
    assert variance.has(sp.polylog) and not variance.has(exact.MultiPolylog)
    assert variance.free_symbols == {t, T, t_f}
    assert sp.expand(variance - sp.Rational(1, 12) - 2 * t * (t_f - t) * bracket) == 0
    assert variance.diff(T) == variance.doit().diff(T)


def test_time_reversal():
    moment = vb.position_moment(7)
    assert sp.expand(moment - moment.subs(t, t_f - t)) == 0


def test_a_symbolic_order_unfolds():
    k = sp.Symbol("k")
    assert vb.position_moment(k, central=True).subs(k, 4) == vb.position_moment(4, central=True)
    assert vb.position_moment(k, n=N).subs({k: 2, N: 3}).equals(vb.position_moment(2, n=3))


def test_pickling():
    moment = vb.position_moment(4)
    assert pickle.loads(pickle.dumps(moment)) == moment


@pytest.mark.parametrize("n", [None, 3])
def test_lambdify_loses_nothing(n):
    moment, durations = vb.position_moment(4, n=n).subs(T, sp.exp(-1 / t_f)), [1e-3, 1.0, 1e12]
    on_arrays = sp.lambdify((t, t_f), moment)(np.array(durations) / 4, np.array(durations))
    in_mpmath = sp.lambdify((t, t_f), moment, "mpmath")
    for found, duration in zip(on_arrays, durations, strict=True):
        expected = numeric(4, duration / 4, duration, n=n)
        assert close(found, expected, 1e-14)
        assert close(in_mpmath(duration / 4, duration), expected, 1e-14)


@pytest.mark.parametrize("duration", [Fraction(1, 1000), 3])
def test_the_generating_function_sums_the_moments(duration):
    table = vb.moment_table(40, space="lambda", t=Fraction(duration, 3), t_f=duration, digits=30)
    total = sum(moment / sp.factorial(k) for k, moment in table.items())
    assert close(value(exact.generating_function(1), Fraction(duration, 3), duration), total)


@given(
    st.integers(0, 5), st.integers(1, 5), st.fractions(0, 1, max_denominator=9), st.integers(1, 40)
)
def test_finite_n_equals_the_determinant(k, n, u, fifths):
    when = (u * Fraction(fifths, 5), Fraction(fifths, 5))
    expected = Determinant.flat(n, *when).position_moment(k)
    forms = [vb.position_moment(k, n=n), vb.position_moment(k, n=N).subs(N, n)]
    found = [value(form, *when) for form in (*forms, sp.expand_func(forms[0]))]
    assert all(abs(x - expected) < 1e-27 * (1 + expected) for x in [*found, numeric(k, *when, n=n)])


@pytest.mark.parametrize("options", [{}, {"central": True}, {"n": 4}], ids=str)
@pytest.mark.parametrize("k", [2, 6])
def test_the_expansion_leaves_the_next_term(k, options):
    duration, u = 10**6, sp.Rational(1, 5)
    partial = exact.long_time_expansion(k, 5, **options).subs({exact.u: u, t_f: duration})
    remainder = numeric(k, u * duration, duration, 60, **options) - partial
    following = exact.expansion_table(k, 7, space="lambda", t=u, **options)
    expected = following[k, 5] + following[k, 6] / duration
    assert close(remainder * sp.Integer(duration) ** (5 - k // 2), expected, 1e-4)


def test_harer_zagier_numbers():
    """A long bridge is a watermelon, whose moments count maps by genus (OEIS A035309)."""
    rows = {4: [2, 1], 6: [5, 10], 8: [14, 70, 21], 10: [42, 420, 483]}
    for k, row in rows.items():
        leading = exact.long_time_expansion(k, 1, n=N) / (t_f * exact.u * (1 - exact.u)) ** (k // 2)
        assert sp.expand(leading) == sum(
            count / N ** (2 * genus) for genus, count in enumerate(row)
        )


def test_check_can_evaluate_the_moments():
    moment = vb.position_moment(4).subs(T, sp.exp(-1 / t_f)).subs(t, t_f / 3)
    lower = vb.position_moment(2).subs(T, sp.exp(-1 / t_f)).subs(t, t_f / 3)
    assert vb.check(moment, lower, where={t_f: (0, 10)}).status == "refuted"


def test_what_is_printed_can_be_substituted():
    z, variance = sp.Symbol("z"), vb.position_moment(2, central=True)
    assert sp.expand(variance.subs(sp.polylog(2, T), z).diff(z) - 2 * t * (t_f - t)) == 0
    assert not vb.position_moment(4, central=True).subs(1 - T, z).has(T)
