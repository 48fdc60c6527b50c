"""Changes of variable and clock."""

import pytest
import sympy as sp

from tests.ito.brute_force import at_a_point, generator, particles
from vbbsym import ParticleSystem
from vbbsym.symbols import N, Omega, t, theta, w

a = sp.Symbol("a", positive=True)
COEFFICIENTS = (lambda x: a - t * x, lambda x, y: (x + y) / (x - y), lambda x: sp.sqrt(x + 1))


@pytest.mark.parametrize(
    ("forward", "inverse"),
    [
        (sp.sqrt, None),
        (sp.log, None),
        (sp.atan, sp.tan),
        (lambda x: 1 / x, None),
        (lambda x: x**2, sp.sqrt),
        (lambda x: x**a, lambda x: x ** (1 / a)),
        (lambda x: sp.exp(-t * x), None),
        (lambda x: (t - x) / (1 + t), None),
    ],
)
def test_the_new_system_is_itos_lemma(forward, inverse):
    new = ParticleSystem(*COEFFICIENTS).change_variable(forward, inverse)
    xs = particles(3)
    first, *others = map(forward, xs)
    drift = new.drift(first) + sum(new.pair(first, other) for other in others)
    gaps = (
        drift - generator(COEFFICIENTS, first, xs),
        new.noise(first) - COEFFICIENTS[2](xs[0]) * first.diff(xs[0]),
    )
    for gap in gaps:
        assert abs(at_a_point(gap, xs).subs({a: sp.Rational(3, 4), t: 2}).evalf(40)) < 1e-30


def test_ornstein_uhlenbeck_is_dyson_on_another_clock():
    dyson = {"pair": lambda x, y: 1 / (x - y), "noise": lambda x: 1}
    stretched = ParticleSystem(lambda x: -a * x, **dyson).change_variable(
        lambda x: x * sp.exp(a * t)
    )
    old_time = sp.log(1 + 2 * a * theta) / (2 * a)
    assert stretched.change_clock(theta, old_time) == ParticleSystem(**dyson, time=theta)


def test_hyperbolic_and_circular_forces_become_rational():
    x, y = sp.symbols("x y")
    hyperbolic = ParticleSystem(pair=lambda x, y: sp.coth((x - y) / 2))
    assert hyperbolic.change_variable(sp.exp).pair(x, y) == x * (x + y) / (x - y)
    circular = ParticleSystem(pair=lambda x, y: sp.cot((x - y) / 2))
    on_circle = circular.change_variable(lambda x: sp.exp(sp.I * x), lambda z: -sp.I * sp.log(z))
    assert on_circle.pair(x, y) == -x * (x + y) / (x - y)
    omega = Omega(w, t)
    expected = w**2 * omega.diff(w, 2) - (N - 1) * w * omega.diff(w)
    assert sp.expand(on_circle.char_poly_equation().rhs - expected) == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda system: system.change_variable(lambda x: x**2), "inverse=lambda"),
        (lambda system: system.change_variable(sp.exp, sp.sqrt), "must undo"),
        (lambda system: system.change_variable(lambda x: t), "must depend"),
        (lambda system: system.change_clock(theta, -theta), "must increase"),
        (lambda system: system.change_clock(theta, t / (1 - t)), "in terms of theta"),
        (lambda system: system.change_clock(a, 2 * a), "already uses"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(ValueError, match=message):
        change(ParticleSystem(*COEFFICIENTS))


def test_a_general_potential_changes_variable():
    potential, x = sp.Function("V"), sp.Symbol("x", positive=True)
    new = ParticleSystem(lambda x: -potential(x).diff(x)).change_variable(sp.exp)
    assert new.drift(x).replace(potential, lambda y: y**2).doit() == -2 * x * sp.log(x)
