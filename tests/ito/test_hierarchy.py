"""Exact means, against known numbers and against the equations that they must solve."""

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad, solve_ivp

from tests.ito.brute_force import with_power_sums
from vbbsym import NotClosedError, ParticleSystem
from vbbsym.symbols import N, p, t, t_f

a, beta = sp.symbols("a beta", positive=True)
GUE = ParticleSystem(pair=lambda x, y: 1 / (x - y), noise=lambda x: 1)


@pytest.mark.parametrize(
    "row", [[1], [2, 1], [5, 10], [14, 70, 21], [42, 420, 483], [132, 2310, 6468, 1485]]
)
def test_harer_zagier_numbers(row):
    """OEIS A035309: the gluings of a 2k-gon, by genus."""
    k = [1, 2, 5, 14, 42, 132].index(row[0]) + 1
    by_genus = sum(count * N ** (k + 1 - 2 * genus) for genus, count in enumerate(row))
    assert sp.expand(GUE.expectation(p[2 * k], 0)) == sp.expand(t**k * by_genus)


def test_dyson_at_any_beta_gives_the_real_symmetric_moments():
    dyson = ParticleSystem(pair=lambda x, y: beta / (x - y), noise=lambda x: sp.sqrt(2))
    moment = dyson.expectation(p[4], 0).subs({beta: 1, t: 1})
    assert sp.expand(moment) == 2 * N**3 + 5 * N**2 + 5 * N


def test_complex_wishart_moments():
    wishart = ParticleSystem(lambda x: a, lambda x, y: (x + y) / (x - y), lambda x: sp.sqrt(2 * x))
    expected = N * a * (N**2 + 3 * N * a + a**2 + 1) * t**3
    assert sp.expand(wishart.expectation(p[3], 0) - expected) == 0


def test_a_watermelon_is_a_rescaled_gue():
    bridge = ParticleSystem(lambda x: -x / (t_f - t), GUE.pair, GUE.noise)
    expected = GUE.expectation(p[6], 0).subs(t, t * (t_f - t) / t_f)
    assert sp.cancel(bridge.expectation(p[6], 0) - expected) == 0


def root(x):
    return sp.sqrt(2 * x * (1 - x))


SYSTEMS = {
    "Ornstein-Uhlenbeck": (lambda x: 1 - a * x, lambda x, y: 1 / (x - y), lambda x: 1),
    "Jacobi": (lambda x: a - 3 * x, lambda x, y: x * (1 - x) / (x - y), root),
    "geometric": (lambda x: x / 2, lambda x, y: a * x**2 / (x - y), lambda x: x),
    "resonant": (lambda x: 1 - x, None, lambda x: sp.sqrt(2 * x**2 + x)),
    "cubic eigenvalues": (None, lambda x, y: (y - x) / N, lambda x: x),
    "complex eigenvalues": (None, lambda x, y: (x - y) / 3 + (1 - N) * x, lambda x: sp.I * x),
    "driven": (lambda x: sp.sin(t) - x, None, lambda x: sp.exp(-t)),
    "power law": (lambda x: -a * x / (2 - t), lambda x, y: 1 / (x - y), lambda x: 1),
    "slowing": (None, lambda x, y: x**2 / (x - y) / (1 + t), lambda x: x / sp.sqrt(1 + t)),
    "no antiderivative": (lambda x: sp.sin(sp.sin(t)), None, lambda x: x),
}


@pytest.mark.parametrize("name", SYSTEMS)
@pytest.mark.slow
def test_solutions_agree_with_numerical_integration(name):
    start = [sp.Rational(1, 5), sp.Rational(1, 2), sp.Rational(7, 10)]
    system = ParticleSystem(*SYSTEMS[name], n=3 if "eigenvalues" in name else N)
    observable = p[1] if name == "no antiderivative" else p[3] + t * p[1] ** 2
    values = {N: 3, a: sp.Rational(7, 5)}
    exact = with_power_sums(system.expectation(observable), start).subs(values).subs(t, 1)

    equations = system.moment_equations(observable)
    unknowns = {monomial: sp.Dummy() for monomial in equations}

    def linear(expression):
        terms = (
            term.as_independent(sp.Indexed, as_Add=False)
            for term in expression.expand().as_ordered_terms()
        )
        return sum(c * unknowns.get(monomial, monomial) for c, monomial in terms).subs(values)

    rates = sp.lambdify([t, list(unknowns.values())], [linear(e) for e in equations.values()])
    initial = [float(with_power_sums(monomial, start)) for monomial in equations]
    final = solve_ivp(rates, (0, 1), initial, method="DOP853", rtol=1e-12, atol=1e-14).y[:, -1]
    numeric = linear(observable).subs(zip(unknowns.values(), final, strict=True)).subs(t, 1)
    assert complex(exact.evalf()) == pytest.approx(float(numeric), rel=1e-9, abs=0)


def test_a_repeated_eigenvalue_in_a_block():
    from vbbsym.ito.linear_odes import solve

    matrix = sp.Matrix([[a + 1, 1], [-1, a - 1]])
    rows = {i: dict(enumerate(matrix[i, :])) for i in range(2)}
    found = solve(rows, {0: sp.S.One, 1: beta}, {0: sp.S.One}, t)
    assert sp.expand(found - sp.exp(a * t) * (1 + t + beta * t)) == 0


def test_every_kind_of_start():
    general = GUE.expectation(p[2] / N)
    assert sp.expand(general) == p[2] / N + N * t
    assert sp.expand(GUE.expectation(p[2] / N, a)) == a**2 + N * t
    assert GUE.expectation(p[2] / N, np.array([0.5, 1.5])) == sp.Rational(5, 4) + 2 * t
    assert GUE.expectation(p[2] / N, lambda k: N / (k + 1)) == sp.Rational(1, 3) + N * t


def test_a_hierarchy_that_climbs_and_then_closes():
    system = ParticleSystem(drift=lambda x: -(x**2), noise=lambda x: sp.sqrt(x**3))
    assert system.moment_equations(p[1]) == {p[1]: -p[2], p[2]: -p[3], p[3]: 0}


def test_a_hierarchy_that_is_too_large_is_refused(monkeypatch):
    monkeypatch.setattr("vbbsym.ito.hierarchy.MAX_EQUATIONS", 10)
    with pytest.raises(ValueError, match="more than 10 equations"):
        GUE.expectation(p[8], 0)


def test_an_open_hierarchy_shows_the_term_that_climbs():
    with pytest.raises(NotClosedError, match=r"drift of p\[2\]") as refusal:
        ParticleSystem(drift=lambda x: -(x**3), noise=lambda x: 1).expectation(p[2], 0)
    assert refusal.value.term == -2 * p[4]


@pytest.mark.parametrize(
    ("system", "observable", "start", "message"),
    [
        (GUE, 1 / p[2], 1, "polynomial"),
        (GUE, p[2], [], "must list"),
        (GUE, p[2], t, "must not depend"),
        (ParticleSystem(drift=lambda x: -x), p[-1], 0, "finite"),
        (ParticleSystem(drift=lambda x: -x / t), p[1], 1, "singular"),
        (ParticleSystem(pair=lambda x, y: y - x, noise=lambda x: x), p[3], 1, "degree 3"),
        (ParticleSystem(pair=lambda x, y: y - x, noise=lambda x: t * x), p[2], 1, "triangular"),
    ],
)
def test_refusals(system, observable, start, message):
    with pytest.raises(ValueError, match=message):
        system.expectation(observable, start)


def test_poles_of_high_degree_in_time_stay_under_an_integral():
    mean = ParticleSystem(lambda x: 1 / (t**3 + t + 1), n=1).expectation(p[1], start=0)
    assert mean.has(sp.Integral)
    area = quad(lambda s: 1 / (s**3 + s + 1), 0, 3)[0]
    assert float(mean.subs(t, 3)) == pytest.approx(area, rel=1e-12, abs=0)


def test_a_dict_is_not_taken_for_a_list_of_its_keys():
    with pytest.raises(TypeError, match="start must be"):
        GUE.expectation(p[2], start={1: 0, 2: 0})
