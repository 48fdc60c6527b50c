"""The large-N law of a system, against closed forms and against its exact moments."""

import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.special import dawsn

import vbbsym as vb
from tests.ito import models as m
from tests.ito.models import a, b, q
from vbbsym import Flat, ParticleSystem
from vbbsym.ito.large_n import boundary
from vbbsym.symbols import N, t, t_f
from vbbsym.theory.coordinates import x_sde
from vbbsym.theory.langevin import position_sde

slow = pytest.mark.slow
SHARES = np.concatenate([[0.001], np.linspace(0.01, 0.99, 14), [0.999]])


def close(value, rel=1e-11):
    return pytest.approx(np.asarray(value), rel=rel, abs=0)


def inside(lower, upper):
    return lower + (upper - lower) * SHARES


def assert_square_root_law(law, lower, upper, weight):
    x = inside(lower, upper)
    assert np.array(law.support_intervals()[-1]) == pytest.approx([lower, upper], abs=1e-13 * upper)
    assert law.pdf(x) == close(np.sqrt((x - lower) * (upper - x)) * weight(x) / np.pi)


@pytest.mark.parametrize("time", [1e-6, 1, 80])
def test_the_ornstein_uhlenbeck_drift_keeps_a_semicircle(time):
    centre, variance = 3 * np.exp(-time / 2), -np.expm1(-time)
    edges = centre + 2 * np.sqrt(variance) * np.array([-1, 1])
    law = m.ORNSTEIN.large_n(3).law(time)
    x = inside(*edges)
    assert law.pdf(x) == close(
        np.sqrt(4 * variance - (x - centre) ** 2) / (2 * np.pi * variance), 1e-9
    )


@pytest.mark.parametrize(
    "ratio", [0.5, 4, *(pytest.param(r, marks=slow) for r in (0.001, 0.999, 1, 1.001))]
)
def test_wishart_has_the_marchenko_pastur_law(ratio):
    law = m.WISHART.subs(q, ratio).large_n(0).law(2)
    lower, upper = 2 * (1 + np.array([-1, 1]) * np.sqrt(ratio)) ** 2 / ratio
    assert_square_root_law(law, lower, upper, lambda x: 1 / (4 * x))
    atoms = [0, 1 - 1 / ratio] if ratio > 1 else []
    assert np.ravel(law.atoms()) == pytest.approx(atoms, abs=1e-13)
    assert law.pdf(0) == (np.inf if ratio >= 1 else 0)
    assert law.mean() == close(2 / ratio)


@pytest.mark.parametrize("time", [0.5, 1, 2])
def test_two_points_follow_pasturs_cubic_through_the_cusp(time):
    law = m.DYSON.large_n([-1, 1]).law(time)
    assert len(law.support_intervals()) == (2 if time < 1 else 1)
    x = inside(*law.support_intervals()[-1])
    with mpmath.workdps(30):
        cubics = ([time**2, -2 * time * w, w**2 - 1 + time, -w] for w in map(mpmath.mpf, x))
        heights = [
            float(max(g.imag for g in mpmath.polyroots(c, 200, extraprec=60))) for c in cubics
        ]
    assert law.pdf(x) == close(np.array(heights) / np.pi)


@pytest.mark.parametrize(
    ("system", "start"), [(m.UNITARY, 1), pytest.param(m.ANGLES, 0, marks=slow)]
)
@pytest.mark.parametrize("time", [1, pytest.param(4, marks=slow), pytest.param(6, marks=slow)])
def test_the_angle_follows_bianes_law(system, start, time):
    law = system.large_n(start).law(time)
    edge = np.sqrt(time * (4 - time)) / 2 + np.arccos(1 - time / 2) if time < 4 else np.pi
    assert np.ravel(law.support_intervals()) == close([-edge, edge])
    # k = 2 pi density + i something solves (k - 1)/(k + 1) exp(t k/2) = exp(i angle).
    k = mpmath.mpc(1.5)
    for angle in np.linspace(0, 0.998 * edge, 40):
        z = mpmath.expj(angle)
        k = mpmath.findroot(lambda k, z=z: (k - 1) * mpmath.exp(time * k / 2) - z * (k + 1), k)
        assert law.pdf(angle) == close(abs(float(k.real)) / (2 * np.pi))


@slow
def test_jacobi_relaxes_to_wachters_law():
    law = m.JACOBI.subs({a: 1, b: 2}).large_n(0.5).law(30)
    lower, upper = (np.sqrt(8) + np.array([-1, 1]) * np.sqrt(3)) ** 2 / 25
    assert_square_root_law(law, lower, upper, lambda x: 5 / (2 * x * (1 - x)))


@slow
@pytest.mark.parametrize("time", [0.01, 0.3, 0.99])
def test_the_papers_bridge_has_its_density_in_both_coordinates(time):
    known = vb.LimitLaw(time)
    position = inside(*known.support())
    in_lambda = position_sde().subs(t_f, 1).large_n(Flat()).law(time)
    assert in_lambda.pdf(position) == close(known.pdf(position))
    in_x = x_sde().subs(t_f, 1).large_n(Flat(), through=sp.exp).law(time / (1 - time))
    x = np.exp(position / (1 - time))
    assert in_x.pdf(x) == close(known.x.pdf(x), 1e-9)


@pytest.mark.parametrize(
    ("system", "start", "time"),
    [
        (m.DYSON, Flat(), 1e-4),
        (m.DYSON, Flat(), 0),
        (m.WISHART.subs(q, 2), [0, 1], 0.1),  # the atom stays as it is
        *(
            pytest.param(*case, marks=slow)
            for case in [
                (m.WATERMELON, [0, 0, 1, 3], 0.02),
                (m.WISHART.subs(q, 1), 1, 1),  # the lower edge just reaches the origin
                (m.WISHART.subs(q, 0.5), Flat(), 0.1),
                (m.squared(lambda x: 2 - x), 1, 30),
                (m.JACOBI.subs({a: -0.5, b: 1}), 0, 1),
                (m.JACOBI.subs({a: 0, b: 0}), [0, 1], 0.3),
                (m.JACOBI.subs({a: 0, b: 0}), 0.5, 2),
                (m.GEOMETRIC, 1, 30),
                (m.GEOMETRIC, [0, 1], 1),
                (m.GEOMETRIC, [-1, 2], 1),
                (ParticleSystem(lambda x: 1 - x, m.GEOMETRIC.pair), 2, 1),
                (m.squared(lambda x: 2 - 2 * x / (1 - t)), 0, 0.7),
                (m.squared(lambda x: 2 + t), 0, 1),
                (m.MEAN_FIELD, 1, 1),
                (
                    ParticleSystem(lambda x: 1 - 3 * x, lambda x, y: (1 + t) * m.JACOBI.pair(x, y)),
                    0.5,
                    1,
                ),
            ]
        ),
    ],
)
def test_the_law_has_the_exact_moments(system, start, time):
    limit = system.large_n(start)
    law, orders = limit.law(time), (1,) if system.pair(a, b).has(t) else (1, 2, 4)
    exact = [float(limit.moment(k).subs(t, sp.Rational(time)).evalf(30)) for k in orders]
    assert [law.moment(k) for k in orders] == close(exact, 1e-10)


@slow
def test_a_drift_that_is_switched_off_gives_the_right_law_or_none():
    switch = sp.Piecewise((1, t < sp.Rational(501, 1000)), (0, True))
    assert m.dyson(lambda x: switch).large_n(0).law(1).support() == close([-1.499, 2.501])
    with pytest.raises(ValueError, match="not smooth"):
        m.squared(lambda x: 1 + switch).large_n(0).law(1)


@slow
def test_integrals_without_a_closed_form_keep_their_digits():
    law = m.dyson(lambda x: -t * x).large_n(0).law(2)
    assert law.var() == close(dawsn(2))


def test_an_arc_may_cross_the_cut():
    limit = m.UNITARY.large_n(Flat(0, 5), through=lambda angle: sp.exp(sp.I * angle))
    for time in (0, 0.125):
        law = limit.law(time)
        assert law.support() == (-np.pi, np.pi) and len(law.support_intervals()) == 2
        exact = complex(limit.moment(2).subs(t, time))
        assert law.expect(lambda angle: np.exp(2j * angle)) == close(exact)


def test_it_is_used_like_a_scipy_distribution():
    law = m.DYSON.large_n(0).law(1)
    x = np.array([[-1.9, 0.3], [1, 1.99]])
    below = 0.5 + (x * np.sqrt(4 - x**2) / 4 + np.arcsin(x / 2)) / np.pi
    assert law.cdf(x) == close(below) and law.sf(x) == close(1 - below)
    assert law.ppf(below) == close(x) and law.isf(1 - below) == close(x)
    assert law.pdf([-np.inf, -2.5, *law.support(), 7]).tolist() == [0] * 5
    assert law.cdf([-np.inf, 3]).tolist() == [0, 1] and law.sf([-3, np.inf]).tolist() == [1, 0]
    assert np.isnan([law.pdf(np.nan), law.cdf(np.nan), law.ppf(1.5)]).all()
    assert law.stats("vk") == close([1, -1])
    assert law.expect(abs) == close(8 / (3 * np.pi))
    assert law.expect(lb=0, conditional=True) == close(8 / (3 * np.pi))
    assert law.entropy() == close(np.log(2 * np.pi) - 0.5)
    assert "def flow(" in law.source and law.t == 1
    assert pickle.loads(pickle.dumps(law)).pdf(0.3) == law.pdf(0.3)


def test_an_atom_is_counted_at_its_place():
    law = m.WISHART.subs(q, 4).large_n(0).law(1)
    assert law.cdf([-1e-9, 0, 0.1]) == close([0, 0.75, 0.75])
    assert law.sf([-1e-9, 0]) == close([1, 0.25])
    assert law.ppf([0.1, 0.75]).tolist() == [0, 0] and law.ppf(0.76) > 0.25
    assert law.isf(0.25) == 0 and law.entropy() == -np.inf
    assert (law.rvs(1000, rng=1) == 0).mean() == pytest.approx(0.75, abs=0.055)


@pytest.mark.parametrize(
    ("system", "start", "time", "message"),
    [
        (m.DYSON, 0, -1, "at least 0"),
        (m.WISHART, a, 1, "a number for a, q"),
        (m.WATERMELON, 0, 1.5, "must be below 1"),
        (m.WISHART.subs(q, 1), -1, 1, "attract"),
        (ParticleSystem(None, lambda x, y: -1 / (N * (x - y))), 0, 1, "attract"),
        (m.WISHART.subs(q, 2), 1, 3, "no law was found"),  # the drift pushes through the origin
        (ParticleSystem(None, m.UNITARY.pair, m.GEOMETRIC.noise), 1, 1, "attract"),  # it is real
        (m.DYSON, sp.I, 1, "not real"),
        (m.UNITARY, [1, 2], 1, "one circle"),
        (m.UNITARY, Flat(), 1, "on the circle"),
        (m.ORNSTEIN, 0, 1e4, "range of doubles"),
    ],
)
def test_a_law_that_does_not_exist_is_refused(system, start, time, message):
    with pytest.raises(ValueError, match=message):
        system.large_n(start).law(time)


def test_a_missed_atom_would_be_noticed(monkeypatch):
    monkeypatch.setattr(boundary, "_atom", lambda *_: None)
    with pytest.raises(ValueError, match="0.25, not 1"):
        m.WISHART.subs(q, 4).large_n(0).law(1)
