"""Equations at symbolic N, against Itô's lemma written out at N = 2 to 5."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from tests.ito.brute_force import at_a_point, char_poly_gap, generator, particles, power_sum_gap
from vbbsym import NotClosedError, ParticleSystem
from vbbsym.symbols import N, Omega, p, t, w

a, b, beta, s = sp.symbols("a b beta s", positive=True)
DYSON = (lambda x: 0, lambda x, y: 1 / (N * (x - y)), lambda x: sp.sqrt(2 / (beta * N)))
CLASSICAL = {
    "Dyson": DYSON,
    "Ornstein-Uhlenbeck": (lambda x: -a * x, *DYSON[1:]),
    "Wishart": (lambda x: a, lambda x, y: beta * (x + y) / (x - y), lambda x: 2 * sp.sqrt(x)),
    "Jacobi": (
        lambda x: a * (1 - x) - b * x,
        lambda x, y: beta * x * (1 - x) / (x - y),
        lambda x: sp.sqrt(2 * x * (1 - x)),
    ),
}
classical = pytest.mark.parametrize("coefficients", CLASSICAL.values(), ids=CLASSICAL)


@classical
@pytest.mark.parametrize("power", [1, -beta / 2], ids=str)
def test_classical_characteristic_polynomials(coefficients, power):
    equation = ParticleSystem(*coefficients).char_poly_equation(power)
    assert equation.lhs == Omega(w, t).diff(t)
    assert [char_poly_gap(coefficients, equation, power, n) for n in range(1, 6)] == [0] * 5


@classical
@pytest.mark.parametrize("observable", [p[3], p[-2], p[1] ** 2 * p[2], t * p[1] / p[2]], ids=str)
def test_classical_power_sums(coefficients, observable):
    drift = ParticleSystem(*coefficients).drift_of(observable)
    assert [power_sum_gap(coefficients, observable, drift, n) for n in range(2, 6)] == [0] * 4


def test_brute_force_sees_a_planted_fault():
    system = ParticleSystem(*DYSON)
    assert power_sum_gap(DYSON, p[3], system.power_sum_drift(3) + (N - 2) * p[1], 3) != 0
    wrong = sp.Eq(Omega(w, t).diff(t), -system.char_poly_equation().rhs)
    assert char_poly_gap(DYSON, wrong, 1, 2) != 0


numbers = st.sampled_from([0, 1, -1, 2, sp.Rational(-3, 2), a, t, 1 / N, b / (1 + t)])


@st.composite
def polynomials(draw, degree, variables=1):
    powers = [
        (i, j) for i in range(degree + 1) for j in range(degree + 1 - i if variables > 1 else 1)
    ]
    terms = draw(st.dictionaries(st.sampled_from(powers), numbers, min_size=1, max_size=3))
    return lambda x, y=1: sum((c * x**i * y**j for (i, j), c in terms.items()), sp.S.Zero)


@given(
    st.tuples(polynomials(3), polynomials(3, 2), polynomials(3)),
    st.integers(0, 2),
    st.lists(st.integers(-2, 4).filter(bool), min_size=1, max_size=2),
    st.integers(2, 5),
)
def test_drawn_power_sums(parts, pole, powers, n):
    drift, pair, variance = parts
    coefficients = (
        lambda x: drift(x) / x**pole,
        lambda x, y: pair(x, y) / (y**pole * (x - y)),
        lambda x: sp.sqrt(variance(x)),
    )
    observable = sp.prod(p[k] for k in powers)
    claimed = ParticleSystem(*coefficients).drift_of(observable)
    assert power_sum_gap(coefficients, observable, claimed, n) == 0


@given(polynomials(1), polynomials(2), numbers, numbers, st.integers(2, 5), st.booleans())
def test_drawn_characteristic_polynomials(drift, shape, constant, tilt, n, dual):
    coefficients = (
        drift,
        lambda x, y: beta * shape(x) / (x - y) + constant + tilt * x,
        lambda x: sp.sqrt(2 * shape(x)),
    )
    power = -beta / 2 if dual else 1
    equation = ParticleSystem(*coefficients).char_poly_equation(power)
    assert char_poly_gap(coefficients, equation, power, n) == 0


def test_poles_that_cancel_between_the_drift_and_the_pairs():
    coefficients = (
        lambda x: (1 - N) / (x**2 + a) ** 2 / (x - 1),
        lambda x, y: 1 / (x**2 + a) ** 2 / (x - 1) + 1 / (x - y),
        lambda x: 1,
    )
    system = ParticleSystem(*coefficients)
    assert system.power_sum_drift(2) == N**2
    assert char_poly_gap(coefficients, system.char_poly_equation(), 1, 3) == 0


def test_the_term_in_the_way_is_all_that_is_missing():
    """Many poles, of higher order and degree: the terms left over must make up the whole drift."""
    coefficients = (
        lambda x: a / (x**3 + b * x + 1) ** 2 + t / (x - s) ** 3,
        lambda x, y: 1 / ((x - y) * (1 + beta * x) * (1 + beta * y)),
        lambda x: 1 / (x**2 + a),
    )
    with pytest.raises(NotClosedError) as refusal:
        ParticleSystem(*coefficients).power_sum_drift(1)
    xs = particles(3)

    def written_out(summand, limits):
        (position,) = summand.atoms(sp.Indexed)
        return sum(summand.xreplace({position: x}) for x in xs)

    claimed = refusal.value.term.replace(sp.Sum, written_out)
    values = {a: 2, b: 3, s: 5, t: 7, beta: 11}
    gap = at_a_point((generator(coefficients, sum(xs), xs) - claimed).subs(values), xs)
    assert gap == 0


def test_a_zero_that_needs_an_identity_is_not_in_the_way():
    system = ParticleSystem(drift=lambda x: (sp.sin(t) ** 2 + sp.cos(t) ** 2 - 1) * x**2)
    assert system.char_poly_equation().rhs == 0


def test_a_symbolic_power_shows_which_powers_close():
    with pytest.raises(NotClosedError) as refusal:
        ParticleSystem(*DYSON).char_poly_equation(s)
    coefficient = refusal.value.term.as_independent(sp.Sum)[0]
    assert set(sp.solve(coefficient.subs(s, w), w)) == {1, -beta / 2}


@pytest.mark.parametrize(
    ("coefficients", "n"),
    [((lambda x: a - x, lambda x, y: x, lambda x: 0), N), (CLASSICAL["Jacobi"], 1)],
)
def test_systems_that_close_at_every_power(coefficients, n):
    equation = ParticleSystem(*coefficients, n=n).char_poly_equation(s)
    assert char_poly_gap(coefficients, equation, s, 3 if n == N else n) == 0


@pytest.mark.parametrize(
    ("system", "term"),
    [
        (ParticleSystem(drift=lambda x: x**2), "p[1]"),
        (ParticleSystem(drift=lambda x: 1 / x), "p[-1]"),
        (ParticleSystem(pair=lambda x, y: y), "p[1]*Sum"),
        (ParticleSystem(pair=lambda x, y: 1 / (x - y) ** 2), "(x[i] - x[j])**2"),
        (ParticleSystem(drift=sp.sin), "sin(x[i])"),
    ],
)
def test_an_open_equation_shows_the_term_in_the_way(system, term):
    with pytest.raises(ValueError, match="does not close") as refusal:
        system.char_poly_equation()
    assert term in str(refusal.value) and term in str(refusal.value.term)


def test_a_mirror_force_closes_on_even_powers_only():
    coefficients = (lambda x: a / x, lambda x, y: 1 / (x - y) + 1 / (x + y), lambda x: 1)
    system = ParticleSystem(*coefficients)
    assert power_sum_gap(coefficients, p[4], system.power_sum_drift(4), 4) == 0
    with pytest.raises(NotClosedError, match=r"x\[i\] \+ x\[j\]"):
        system.power_sum_drift(3)


def test_a_pole_away_from_the_origin_is_no_power_sum():
    with pytest.raises(NotClosedError, match=r"x\[i\]\*\*2 \+ 1"):
        ParticleSystem(drift=lambda x: 1 / (1 + x**2)).power_sum_drift(2)


def test_itos_lemma_for_any_observable():
    coefficients = (lambda x: sp.sin(x * t), lambda x, y: sp.coth(x - y) / N, sp.exp)
    xs = particles(3)
    observable = sp.log(xs[0] + t * xs[1]) * xs[2] ** 3
    drift, noise = ParticleSystem(*coefficients).ito(observable, xs)
    assert sp.expand(drift - generator(coefficients, observable, xs).subs(N, 3)) == 0
    assert noise[2] == 3 * sp.exp(xs[2]) * observable / xs[2]
    assert ParticleSystem(noise=lambda x: 1).ito(p[2] / N, xs).drift == 1


@pytest.mark.parametrize("name", ["x", "y", "i", "j", "p", "s", "z", "w", "Omega"])
def test_a_parameter_may_have_any_name(name):
    def results(c):
        system = ParticleSystem(lambda x: -c * x, lambda x, y: c / (x - y), lambda x: 1)
        equation = system.char_poly_equation()
        variable = equation.lhs.expr.args[0]
        assert variable != c
        found = (equation.rhs.subs(variable, b), system.drift_of(p[1] * p[2]), system.pair(c, 0))
        sums = {p[1]: sp.Integer(5), p[2]: sp.Integer(7)}
        return [sp.expand(e.xreplace(sums).subs(c, a)) for e in found]

    assert results(sp.Symbol(name)) == results(a)


def test_a_users_own_n_and_t_count_particles_and_time():
    n, time = sp.symbols("N t")
    coefficients = {"drift": lambda x: time / n}
    assert ParticleSystem(**coefficients).expectation(p[1], 0) == time**2 / 2
    assert ParticleSystem(**coefficients, n=4).power_sum_drift(1) == time
    assert ParticleSystem(**coefficients, n=a, time=b).expectation(p[1], 0) == a * b * time / n
    with pytest.raises(ValueError, match="2 different symbols named N"):
        ParticleSystem(drift=lambda x: n + N)


def test_floats_become_fractions():
    assert ParticleSystem(drift=lambda x: -0.1 * x + 1 / 3).power_sum_drift(1) == N / 3 - p[1] / 10


def test_display_and_pickling():
    system = ParticleSystem(drift=lambda x: sp.Symbol("x") * x, noise=lambda x: 1 + x)
    assert repr(system) == "ParticleSystem(drift=x*y, pair=0, noise=y + 1, n=N, time=t)"
    assert r"\left(y_{i} + 1\right)\, dB_i" in system._repr_latex_()
    assert pickle.loads(pickle.dumps(system)) == system


@pytest.mark.parametrize("value", [1, 0.1, Fraction(1, 3), np.int64(2), t, 1 / sp.sqrt(N)], ids=str)
@pytest.mark.parametrize("n", [None, 3])
def test_a_coefficient_without_a_position_needs_no_function(value, n):
    written_out = ParticleSystem(lambda x: value, lambda x, y: value, lambda x: value, n)
    assert ParticleSystem(value, value, value, n) == written_out


def test_a_sympy_lambda_is_a_function():
    assert ParticleSystem(drift=sp.Lambda(s, -a * s)).drift(2) == -2 * a


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: ParticleSystem(drift="-x"), TypeError, "must be a function"),
        (lambda: ParticleSystem(drift=-sp.Symbol("x")), TypeError, "`lambda x: -x`, since x"),
        (lambda: ParticleSystem(pair=a / N), TypeError, "`lambda x, y: a/N`, since a"),
        (lambda: ParticleSystem(drift=t, time=s), TypeError, "since t"),
        (lambda: ParticleSystem(noise=math.inf), ValueError, "finite"),
        (lambda: ParticleSystem(noise=True), TypeError, "must be a number"),
        (lambda: ParticleSystem(drift=lambda x: "x"), TypeError, "SymPy expression"),
        (lambda: ParticleSystem(pair=lambda x: x), TypeError, "lambda x, y"),
        (lambda: ParticleSystem(noise=math.sqrt), TypeError, "sympy.sqrt"),
        (lambda: ParticleSystem(noise=lambda x: math.nan), ValueError, "finite"),
        (lambda: ParticleSystem(drift=lambda x: p[1]), ValueError, "pair force"),
        (lambda: ParticleSystem(n=0), ValueError, "at least 1"),
        (lambda: ParticleSystem(n=2.5), TypeError, "whole number"),
        (lambda: ParticleSystem(n=-N), ValueError, "positive"),
        (lambda: ParticleSystem(time=1), TypeError, "symbol"),
        (lambda: ParticleSystem().power_sum_drift(10**9), ValueError, "from -200 to 200"),
        (lambda: ParticleSystem().drift_of(p[a]), ValueError, "whole number"),
        (lambda: ParticleSystem().char_poly_equation(t), ValueError, "constant in time"),
        (lambda: ParticleSystem().char_poly_equation(variable=t), ValueError, "already uses"),
        (lambda: ParticleSystem(n=3).ito(a, [a, b]), ValueError, "n = 3"),
        (lambda: ParticleSystem().ito(a, [a, a]), ValueError, "distinct"),
        (lambda: ParticleSystem(drift=lambda x: a).ito(a, [a]), ValueError, "already uses"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_own_symbols_for_time_count_and_power_sums_serve_everywhere():
    n, time, x = sp.symbols("N t x")
    sums = sp.IndexedBase("p", real=True)
    free = ParticleSystem(noise=lambda x: 1)
    assert free.drift_of(sums[2] - n * time) == 0
    assert free.expectation(p[2] / n - time, start=0) == 0
    assert free.expectation(p[1], start=1 / n) == 1
    assert free.expectation(p[2] / n, start=[0, 1 / n]) == t + sp.Rational(1, 8)
    assert free.moment_equations(p[2] / n) == {p[2]: n}
    assert free.ito(n * x**2 - time, [x]).drift == 0
    for inverse in (None, lambda x: x - t):
        assert free.change_variable(lambda x: x + time, inverse).drift(x) == 1
    named = ParticleSystem(drift=lambda x: N * t, n=n, time=time)
    assert named.expectation(p[1], start=0) == n**2 * time**2 / 2
    assert named.change_clock(t, 2 * t).drift(x) == 4 * n * t
    with pytest.raises(ValueError, match="2 different symbols named t"):
        free.drift_of(t * time)


def test_float_roots_in_the_noise_are_exact():
    for noise in (lambda x: (2 / (3 * N)) ** 0.5, lambda x: math.sqrt(2 / 3) / sp.sqrt(N)):
        system = ParticleSystem(pair=DYSON[1], noise=noise)
        assert system.char_poly_equation(-1.5).rhs == Omega(w, t).diff(w, 2) / (3 * N)
    for number in ("0.1", "1.41421356", "1e-9", "123456.789"):
        assert ParticleSystem(lambda x, c=float(number): c).drift(0) == sp.Rational(number)


def test_rational_forces_written_by_cases_close():
    quench = ParticleSystem(lambda x: sp.Piecewise((-x, t < 1), (a / x, True)))
    assert [quench.power_sum_drift(2).subs(t, time) for time in (0, 2)] == [-2 * p[2], 2 * a * N]
    coulomb = ParticleSystem(pair=lambda x, y: sp.log(abs(x - y)).diff(x))
    assert coulomb.power_sum_drift(2) == N * (N - 1)
    with pytest.raises(NotClosedError, match="not rational"):
        ParticleSystem(lambda x: sp.Piecewise((1, x < 1), (2, True))).power_sum_drift(1)
