import mpmath
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import vbbsym as vb
from vbbsym import reference
from vbbsym.symbols import T, lam, t_f, w, x
from vbbsym.theory.radicals import branch, cardano, conjugate_pair
from vbbsym.theory.radicals.derivation import derivation
from vbbsym.theory.radicals.stable_density import StableDensity, discriminant

R = sp.Rational
CLOCKS = [R(1), R(2), R(3), R(1, 2), R(1, 3)]
every_clock = pytest.mark.parametrize("clock", CLOCKS, ids=str)


def number(expression, values):
    return expression.subs(values).evalf(30)


def green_errors(green, clock, duration):
    """Against the tracked root, in each interval between the real zeros of the discriminant."""
    with mpmath.workdps(120):
        green = sp.lambdify([w, T], green, "mpmath")
        decay = mpmath.exp(-1 / mpmath.mpf(duration))
        lower, upper = (sp.lambdify(T, e, "mpmath")(decay) for e in vb.closed_form(clock).x_edges)
        near = 1 + (upper - lower) / upper / 1000
        sizes = [lower / 50, lower / near, lower * near, upper / near, upper * near, upper * 50]
        for point in [*sizes, *(-size for size in sizes[::2]), -8 / decay**3, -2 / decay]:
            truth = reference.H(point, duration * clock / (1 + clock), duration, dps=30)
            below_the_cut = mpmath.mpc(truth.real, -abs(truth.imag))
            yield abs(green(point, decay) / below_the_cut - 1)


@every_clock
@pytest.mark.parametrize("duration", [R(1, 16), R(1), R(512)], ids=str)
@pytest.mark.slow
def test_green_is_the_physical_root_on_the_whole_real_line(clock, duration):
    assert max(green_errors(vb.closed_form(clock).green, clock, duration)) < 1e-25


def test_a_wrong_branch_is_caught(monkeypatch):
    def without_the_right_root(polynomial, real_count):
        return cardano.roots(polynomial, real_count)[1:]

    monkeypatch.setattr(branch, "roots", without_the_right_root)
    assert max(green_errors(branch.physical_green(R(2)), R(2), R(1))) > 0.1


@given(
    st.sampled_from(CLOCKS),
    st.fractions("1/50", "49/50", max_denominator=50),
    st.fractions(-300, 300, max_denominator=20),
)
def test_the_root_solves_equation_67(clock, decay, point):
    h = number(vb.closed_form(clock).green, {T: R(decay), w: R(point)})
    assert abs(sp.N(R(point) * h**clock * (R(decay) - h) - (1 - h), 30)) < 1e-22


@every_clock
@pytest.mark.slow
def test_green_is_real_off_the_support_and_finite_at_its_joints(clock):
    form = vb.closed_form(clock)
    assert form.green.subs(w, 0) == 1
    for point in [R(-3), R(1, 100), R(1000), -3.0, 0.01, 1000.0]:
        assert float(form.green.subs({w: point, T: R(1, 2)})) > 0
    at_ferraris_pole = float(form.green.subs({w: -64, T: R(1, 2)}))
    assert 0.5 < at_ferraris_pole < 1
    at_half = form.green.subs(T, R(1, 2))
    assert not at_half.has(sp.re, sp.im)
    at_edges = [complex(at_half.subs(w, edge.subs(T, R(1, 2)))) for edge in form.x_edges]
    assert at_edges[0] * at_edges[1] == pytest.approx(0.5, rel=1e-13, abs=0)


@every_clock
def test_densities_and_edges_agree_with_the_reference(clock):
    form, duration = vb.closed_form(clock), R(3, 2)
    time, values = duration * clock / (1 + clock), {t_f: duration, T: sp.exp(-1 / duration)}
    for edge, x_edge, truth in zip(
        form.edges, form.x_edges, reference.edges(time, duration), strict=True
    ):
        assert abs(number(edge, values) - sp.Float(truth, 40)) < 1e-25
        assert abs(number(sp.log(x_edge) * (duration - time), values) - sp.Float(truth, 40)) < 1e-25
    # Compiled once, since subs takes half a second on Ferrari's formula.
    densities = sp.lambdify([lam, x, T, t_f], [form.density, form.x_density], "mpmath")
    with mpmath.workdps(50):
        left, span = mpmath.mpmathify(duration - time), mpmath.mpmathify(duration)
        for position in map(mpmath.mpf, [-5, -0.375, 0.5, 1.375, 5]):
            truth, point = reference.density(position, time, duration), mpmath.exp(position / left)
            in_lam, in_x = densities(position, point, mpmath.exp(-1 / span), span)
            assert max(abs(in_lam - truth), abs(in_x * point / left - truth)) < 1e-25


def test_the_density_takes_plain_substitution():
    found = number(vb.closed_form(3).density, {lam: R(1, 2), t_f: 1, T: sp.exp(-1)})
    assert abs(found - sp.Float(reference.density(R(1, 2), R(3, 4)), 40)) < 1e-25


def test_the_derivation_holds():
    chain = derivation()
    assert [step.verdict.status for step in chain.steps] == ["proved"] * 11


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_the_exact_reduction_notices_a_wrong_formula(degree):
    pair = conjugate_pair.conjugate_pair(StableDensity(degree).polynomial, discriminant)
    pair.imag *= 2
    assert pair.residual(discriminant) != 0


@given(st.lists(st.integers(-9, 9), min_size=2, max_size=4))
@pytest.mark.slow
def test_general_radicals_give_every_root(coefficients):
    polynomial = sp.Poly([1, *coefficients], x)
    if polynomial.discriminant() == 0:
        polynomial += R(1, 7)
    found = [complex(r.evalf(30)) for r in cardano.roots(polynomial, polynomial.count_roots())]
    for root in polynomial.nroots(maxsteps=200):
        assert min(abs(complex(root) - candidate) for candidate in found) < 1e-10


def test_other_times_are_refused():
    assert vb.closed_form(1 / 3) is vb.closed_form(R(1, 3))
    for bad in [4, 0, -1, 0.333, float("nan")]:
        with pytest.raises(ValueError, match="theta must be"):
            vb.closed_form(bad)
    for bad in ["2", sp.Symbol("theta"), None]:
        with pytest.raises(TypeError, match="theta must be"):
            vb.closed_form(bad)
