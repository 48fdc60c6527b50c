"""The moments of x at large N."""

import math
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import vbbsym as vb
from tests.moments.helpers import close, mp, real, value
from vbbsym import exact
from vbbsym.moments.closed_forms import limit
from vbbsym.symbols import H, T, t_f, theta, w
from vbbsym.theory.burgers import green_equation
from vbbsym.theory.moments.matching import matched

# m_k/t_f as printed in Table I of arXiv:2103.02545.
TABLE_I = [
    1 / t_f,
    -(T - 1) * T ** -(theta + 1),
    (T - 1) * T ** (-2 * (theta + 1)) * (-2 * theta + (2 * theta - 1) * T - 1) / 2,
    -(T - 1)
    * T ** (-3 * (theta + 1))
    / 6
    * (
        9 * theta**2
        + 9 * theta
        + (9 * theta**2 - 9 * theta + 2) * T**2
        + (2 - 18 * theta**2) * T
        + 2
    ),
    (T - 1)
    * T ** (-4 * (theta + 1))
    / 12
    * (
        -32 * theta**3
        - 48 * theta**2
        - 22 * theta
        + (32 * theta**3 - 48 * theta**2 + 22 * theta - 3) * T**3
        + (-96 * theta**3 + 48 * theta**2 + 6 * theta - 3) * T**2
        + (96 * theta**3 + 48 * theta**2 - 6 * theta - 3) * T
        - 3
    ),
    -(T - 1)
    * T ** (-5 * (theta + 1))
    / 120
    * (
        625 * theta**4
        + 1250 * theta**3
        + 875 * theta**2
        + 250 * theta
        + (625 * theta**4 - 1250 * theta**3 + 875 * theta**2 - 250 * theta + 24) * T**4
        - 4 * (625 * theta**4 - 625 * theta**3 + 125 * theta**2 + 25 * theta - 6) * T**3
        + 6 * (625 * theta**4 - 125 * theta**2 + 4) * T**2
        - 4 * (625 * theta**4 + 625 * theta**3 + 125 * theta**2 - 25 * theta - 6) * T
        + 24
    ),
]


@pytest.mark.parametrize("k", range(6))
def test_table_i_comes_out_identically(k):
    routes = [
        vb.x_moment(k),
        vb.moment_table(5)[k],
        exact.matched_moments(5)[k],
        exact.expansion_table(5, 1)[k, 0],
    ]
    assert [sp.expand(moment / t_f - TABLE_I[k]) for moment in routes] == [0] * 4


def test_matching_and_the_closed_form_agree_in_every_coefficient():
    assert matched(20, green_equation()) == [limit.moment(k) for k in range(1, 21)]


def test_matching_reads_its_equation():
    assert matched(2, green_equation().subs(H**theta, H ** (2 * theta) / T**theta))[
        1
    ] != limit.moment(2)
    with pytest.raises(ValueError, match="no solution"):
        matched(2, w * H**theta * (T + H) - (1 - H))


@pytest.mark.parametrize("k", [1, 2, 7, 12])
def test_stieltjes_wigert_moments(k):
    gauss = sum(sp.rf(-k, j) * sp.rf(k, j) / sp.factorial(j) ** 2 * T**-j for j in range(k + 1))
    known = t_f * (-1) ** k * T**-k * gauss / k
    assert sp.expand(vb.x_moment(k).subs(theta, 1) - known) == 0


def test_an_alternating_sum_does_not_cancel():
    expected, k = "149.9522598269", sp.Symbol("k")
    assert str(vb.moment_table(40, theta=1, t_f=100, digits=13)[40]) == expected
    for moment in (vb.x_moment(40), vb.x_moment(k).subs(k, 40)):
        assert str(value(moment, 50, 100, 13)) == expected
        in_floats = moment.subs({theta: 1.0, t_f: 100.0, T: math.exp(-0.01)}).evalf()
        assert close(in_floats, expected, 1e-12)


@given(st.integers(-6, 8), st.fractions(Fraction(1, 2), 20, max_denominator=9))
def test_moments_equal_quadrature_of_the_chern_simons_density(twice_k, duration):
    low = mp.clone()
    k, tf = sp.Symbol("k"), low.mpf(duration.numerator) / duration.denominator

    def integrand(z):  # z = (lambda - 1/2)/t_f
        angle = low.acos(min(1, low.cosh(z) * low.exp(-1 / (2 * tf))))
        return 2 / low.pi * angle * tf * low.exp(twice_k * (z + 1 / (2 * tf)))

    low.dps = 20
    edge = low.acosh(low.exp(1 / (2 * tf)))
    moment = vb.x_moment(k).subs(k, sp.Rational(twice_k, 2))
    assert close(
        value(moment, duration / 2, duration), low.quad(integrand, [-edge, 0, edge]), 1e-12
    )


@given(
    st.integers(1, 12),
    st.fractions(0, 1, max_denominator=50).filter(lambda u: u < 1),
    st.integers(-3, 12),
)
def test_numeric_tables_equal_the_expressions(k, u, decade):
    duration = Fraction(10) ** decade
    table = vb.moment_table(k, t=u * duration, t_f=duration, digits=30)
    assert close(table[k], value(vb.x_moment(k), u * duration, duration))


def test_the_flat_start():
    for k, moment in vb.moment_table(30, theta=0, t_f=Fraction(1, 7), digits=50).items():
        assert close(moment, mp.expm1(7 * k) / (7 * k) if k else real(1), 1e-49)
