"""Sums and products over x[i] are computed, and what is not understood is refused."""

from itertools import combinations

import pytest
import sympy as sp

from tests.ito import brute_force, models
from vbbsym import ParticleSystem
from vbbsym.symbols import N, Omega, p, t, w

x, lam = sp.IndexedBase("x"), sp.IndexedBase("lam")
i, j = sp.symbols("i j", integer=True)
DYSON = ParticleSystem(pair=lambda x, y: 1 / (x - y), noise=lambda x: 1)
JACOBI = (lambda x: 2 - t * x, lambda x, y: x * (1 - x) / (x - y), lambda x: sp.sqrt(x * (3 - x)))


def total(term, index=i):
    return sp.Sum(term, (index, 1, N))


def on_particles(expression, xs):
    written = brute_force.with_power_sums(expression.subs(N, len(xs)).doit(), xs)
    return written.xreplace({x[k]: position for k, position in enumerate(xs, start=1)})


@pytest.mark.parametrize(
    "observable",
    [
        total(x[i] ** 2),
        total(1 / (w - x[i])),
        total(1 / (w - x[i])) ** 2 * p[1],
        total(sp.log(w - x[j]), j),
        total(t * x[i] / (x[i] + t)),
        total((x[i] - p[1] / N) ** 2),
        total(total((x[i] - x[j]) ** 2), j),
        sp.Product(w - x[i], (i, 1, N)),
        sp.Product(1 + t * x[i] ** 2, (i, 1, N)) * total(x[i]),
        sp.Sum(p[j] / j, (j, 1, 3)),
    ],
    ids=str,
)
@pytest.mark.slow
def test_sums_and_products_have_the_drift_of_explicit_particles(observable):
    xs, system = brute_force.particles(3), ParticleSystem(*JACOBI)
    true = brute_force.generator(JACOBI, on_particles(observable, xs), xs)
    for claimed in (
        on_particles(system.drift_of(observable), xs),
        system.ito(observable, xs).drift,
    ):
        assert brute_force.at_a_point(true - claimed, xs).subs({w: 7, t: 2}) == 0


def test_a_sum_of_powers_is_a_power_sum():
    assert DYSON.drift_of(total(x[i] ** 2)) == N**2
    assert DYSON.drift_of(sp.Sum(x[j] ** 2, (j, 0, sp.Symbol("N") - 1))) == sp.Symbol("N") ** 2
    assert DYSON.expectation(total(x[i] ** 4 + 1), 0) == DYSON.expectation(p[4] + N, 0)
    product = sp.Product(w - x[i], (i, 1, N))
    assert ParticleSystem(drift=lambda x: 1).drift_of(product).subs(N, 1).doit().cancel() == -1
    gaps = sp.Sum((x[i] - x[j]) ** 2, (j, i + 1, N), (i, 1, N))
    assert sp.expand(DYSON.drift_of(gaps)) == N**3 - N
    pairs = sp.Sum(x[i] * x[j], (j, 1, i - 1), (i, 2, N))
    assert DYSON.drift_of(pairs) == DYSON.drift_of((p[1] ** 2 - p[2]) / 2)
    named = ParticleSystem(noise=lambda x: 1, name="lam")
    assert named.drift_of(total(lam[i] ** 2)) == N


@pytest.mark.parametrize(
    "observable",
    [
        x[1] ** 2,
        x[i] * p[1],
        sp.Symbol("x") ** 2,
        sp.Symbol("p2"),
        sp.Function("x")(t),
        total(sp.Function("x")(i)) * p[1],
        Omega(w, t) * p[1],
        total(lam[i] ** 2),
        total(i * x[i]),
        total(x[i] * x[i + 1]),
        total(sp.cos(x[i])),
        total(sp.Piecewise((1, x[i] > 0), (0, True))),
        total(sp.Heaviside(x[i])),
        total(sp.exp(x[i] * p[1])),
        total(total(1 / (x[i] + x[j])), j),
        sp.Sum(x[i], (i, 1, 2)),
        sp.Sum(x[i] * x[j] ** 2, (j, 1, i - 1), (i, 1, N)),
        sp.Sum(1 / (x[i] - x[j]) ** 2, (j, 1, i - 1), (i, 1, N)),
        sp.Sum(p[j], (j, 1, N)),
    ],
    ids=str,
)
def test_nothing_is_taken_for_a_constant(observable):
    for method in (DYSON.drift_of, DYSON.moment_equations, DYSON.expectation):
        with pytest.raises(ValueError):
            method(observable)


def drift_over_pairs(term, combine, xs):
    explicit = combine(*(term(a, b) for a, b in combinations(xs, 2)))
    return brute_force.generator((DYSON.drift, DYSON.pair, DYSON.noise), explicit, xs)


@pytest.mark.parametrize("term", [lambda a, b: a / b + b / a, lambda a, b: 1 / ((w - a) * (w - b))])
def test_a_sum_over_pairs_need_not_be_a_polynomial(term):
    xs = brute_force.particles(3)
    claimed = DYSON.drift_of(sp.Sum(term(x[i], x[j]), (j, i + 1, N), (i, 1, N)))
    gap = drift_over_pairs(term, sp.Add, xs) - on_particles(claimed, xs)
    assert brute_force.at_a_point(gap, xs).subs(w, 7) == 0


@pytest.mark.parametrize("limits", [((j, i + 1, N), (i, 1, N)), ((i, 1, j - 1), (j, 1, N))])
@pytest.mark.parametrize(
    ("loop", "combine", "term"),
    [
        (sp.Sum, sp.Add, lambda a, b: sp.log(b - a)),
        (sp.Sum, sp.Add, lambda a, b: 1 / (b - a) ** 2),
        (sp.Product, sp.Mul, lambda a, b: b - a),
    ],
)
def test_pairs_that_do_not_separate_are_sent_to_explicit_particles(loop, combine, term, limits):
    observable, xs = t * loop(term(x[i], x[j]), *limits), brute_force.particles(3)
    with pytest.raises(ValueError, match=r"sums over single particles.*ito\(\)"):
        DYSON.drift_of(observable)
    claimed = DYSON.ito(observable, xs).drift.diff(t)
    assert brute_force.at_a_point(drift_over_pairs(term, combine, xs) - claimed, xs) == 0


def test_only_polynomials_have_a_hierarchy():
    with pytest.raises(ValueError, match="polynomial in the power sums"):
        DYSON.expectation(total(1 / (w - x[i])), 0)


def test_a_coefficient_cannot_hide_a_sum():
    with pytest.raises(ValueError, match="pair force"):
        ParticleSystem(drift=lambda own: total(x[i]) / N - own)


def test_complex_values_are_not_taken_as_real():
    pair = models.UNITARY.subs(N, 2)
    at_identity = pair.drift_of(p[1] * p[-1]).xreplace({p[k]: 2 for k in range(-2, 3)})
    assert at_identity == -3
    z = sp.symbols("z1 z2", real=True)
    for call in (
        lambda: pair.drift_of(sp.Abs(p[1]) ** 2),
        lambda: pair.drift_of(p[1] * sp.conjugate(p[1])),
        lambda: pair.ito(sp.re(p[1]), z),
        lambda: DYSON.drift_of(sp.im(total(1 / (w - x[i])))),
    ):
        with pytest.raises(ValueError, match="not analytic"):
            call()
    assert DYSON.drift_of(sp.Abs(p[1]) ** 2) == N


@pytest.mark.parametrize(
    ("wave", "forward", "inverse", "drift", "spread"),
    [
        (sp.cot, sp.cos, sp.acos, lambda x: -x / 2, lambda x: 1 - x**2),
        (sp.coth, sp.cosh, sp.acosh, lambda x: x / 2, lambda x: x**2 - 1),
        (
            sp.cot,
            lambda x: sp.sin(x / 2) ** 2,
            lambda x: 2 * sp.asin(sp.sqrt(x)),
            lambda x: (1 - 2 * x) / 4,
            lambda x: x * (1 - x),
        ),
    ],
)
def test_mirrored_angles_close_in_their_cosine(wave, forward, inverse, drift, spread):
    mirrored = ParticleSystem(
        pair=lambda x, y: (wave((x - y) / 2) + wave((x + y) / 2)) / 2, noise=lambda x: 1
    )
    system, (u, v) = mirrored.change_variable(forward, inverse), sp.symbols("u v", positive=True)
    assert sp.expand(system.drift(u) - drift(u)) == 0
    assert sp.cancel(system.pair(u, v) - spread(u) / (u - v)) == 0
    assert sp.expand(system.noise(u) ** 2 - spread(u)) == 0
    assert system.char_poly_equation().rhs.has(Omega)
