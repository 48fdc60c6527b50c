"""Sampling any particle system: against exact moments, exact laws and Dynkin's formula."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import simpson
from scipy.stats import ks_2samp

from tests.sampling import scores
from tests.sampling.systems import (
    CASES,
    HALF,
    crossover,
    dyson,
    jacobi,
    moment_scores,
    system,
    unitary,
    wishart,
)
from vbbsym.sampling.systems import paths, sample
from vbbsym.symbols import N, t, t_f
from vbbsym.theory.langevin import position_sde

slow = pytest.mark.slow


def marked(names, quick):
    return [pytest.param(name, marks=() if name in quick else slow) for name in names]


@pytest.mark.parametrize("name", marked(CASES, {"Wishart", "unitary"}))
def test_moments_agree_with_the_exact_ones(name):
    sde, start, time = CASES[name](3)
    positions = sample(sde, start, time, 20_000, rng=1)[:, 0]
    found = moment_scores(sde, start, time, positions)
    assert found.worst < 4 and found.errors.max() < 0.04
    if name == "unitary":
        np.testing.assert_allclose(np.abs(positions), 1, rtol=1e-15)
        trace = np.abs(positions.sum(axis=1)) ** 2
        scores.of_mean(trace, 1 + 8 * np.exp(-time)).require(error=0.01)
    else:
        assert (np.diff(positions) > 0).all()


def test_a_lost_ito_term_is_rejected(monkeypatch):
    generate = paths.forces_source
    monkeypatch.setattr(paths, "forces_source", lambda m: generate(m._replace(variance=sp.S.One)))
    monkeypatch.setattr(paths, "_route", paths._route.__wrapped__)
    sde = wishart(3, HALF)
    positions = sample(sde, 1, 0.3, 4000, rng=1)[:, 0]
    assert moment_scores(sde, 1, 0.3, positions, (1, 2)).worst > 8


def repel(x, y):
    return 1 / (x - y)


# Systems whose moments do not close: the system, its start, and a function of one position.
OPEN = {
    "quartic well": (system(lambda x: x - x**3, repel), [-1, 0, 2], None),
    "angles": (system(sp.sin, lambda x, y: sp.cot((x - y) / 2) / 4), [0, 1, 5.5], sp.cos),
    "angles between walls": (
        system(sp.cot, lambda x, y: sp.sin(x) / (sp.cos(y) - sp.cos(x))),
        [0, 1, np.pi],
        sp.cos,
    ),
    "below a wall": (system(lambda x: 1 / x, lambda x, y: 2 * x / (x**2 - y**2)), [-1, 0, 0], None),
    "coth": (system(None, lambda x, y: sp.coth(x - y)), [0, 1, 900], sp.sin),
    "the bridge in lambda": (position_sde, [0, 0.5, 0.6], None),
    "inverse cube": (system(None, lambda x, y: 1 / (x - y) ** 3), [-1, 0, 1], None),
    "ranks": (system(None, lambda x, y: sp.sign(y - x)), [-1, 0, 1], None),
    "beta varies": (system(None, repel, lambda x: sp.sqrt(1 + x**2)), [-1, 0, 2], None),
    "tabulated noise": (system(lambda x: -x, repel, lambda x: 1 + sp.sin(x) / 2), [0, 1, 2], None),
    "tabulated from a wall": (
        system(lambda x: 1, lambda x, y: x / (x - y), lambda x: sp.sqrt(x * (2 + sp.cos(x)))),
        [0, 0, 1],
        None,
    ),
    "logistic noise": (
        system(None, lambda x, y: x**2 * (1 - x) ** 2 / (x - y), lambda x: x * (1 - x)),
        [0.1, 0.5, 0.6],
        None,
    ),
    "a strong wall": (
        system(lambda x: 1 - x, None, lambda x: x ** sp.Rational(3, 4), n=1),
        [0],
        None,
    ),
    "a pulse": (
        system(lambda x: 3 * sp.exp(-((16 * t - 4) ** 2)), repel, lambda x: sp.exp(-t)),
        [0, 0, 0],
        None,
    ),
}


@slow
@pytest.mark.parametrize("name", OPEN)
def test_dynkins_formula(name):
    """The mean change of sum f(x_i) is the integral of its drift, from Itô's lemma."""
    sde, start, f = OPEN[name]
    if sde is position_sde:
        sde = system(
            lambda x: sde().drift(x).subs({t_f: 1, N: 3}),
            lambda x, y: sde().pair(x, y).subs({t_f: 1, N: 3}),
            lambda x: 1 / sp.sqrt(3),
        )
    xs, times = sp.symbols(f"x:{len(start)}", real=True), np.linspace(0.1, 0.5, 17)
    observable = sum(map(f or (lambda x: x**2), xs))
    drawn = sample(sde, start, times, 4000, rng=2)
    assert (np.diff(drawn) > 0).all()
    drift = sde.ito(observable, xs).drift.replace(sp.coth, lambda u: 1 / sp.tanh(u))
    values, drifts = (
        sp.lambdify([t, *xs], e)(times, *np.moveaxis(drawn, 2, 0)) for e in (observable, drift)
    )
    rests = values[:, -1] - values[:, 0] - simpson(drifts, x=times)
    error = rests.std() / np.sqrt(rests.size)
    assert abs(rests.mean()) < 4 * error
    assert error < (0.02 if f else 0.03 * values[:, -1].mean())


@slow
def test_the_crossover_has_the_law_of_the_tridiagonal_model_down_to_its_least_gap():
    rng, n, size, beta = np.random.default_rng(0), 8, 5000, 0.25
    matrices, index = np.zeros((size, n, n)), np.arange(n)
    matrices[:, index, index] = rng.standard_normal((size, n))
    matrices[:, index[1:], index[:-1]] = np.sqrt(rng.chisquare(beta * index[1:], (size, n - 1)) / 2)
    exact = np.linalg.eigvalsh(matrices) * np.sqrt(1 - np.exp(-1))
    drawn = sample(crossover(n), 0, 0.5, size, rng=1)[:, 0]
    for statistic in (lambda x: x[:, -1], lambda x: np.diff(x).min(axis=1)):
        assert ks_2samp(statistic(drawn), statistic(exact)).pvalue > 1e-3


@slow
def test_a_real_wishart_matrix_over_two_times_and_down_to_the_wall():
    size, times = 5000, [0.5, 0.5 + 1e-13, 0.7]
    steps = np.sqrt(np.diff([0, *times]) / 3)[:, None, None]
    roots = np.cumsum(np.random.default_rng(0).standard_normal((size, 3, 3, 3)) * steps, axis=1)
    exact = np.linalg.eigvalsh(roots @ roots.mT)
    drawn = sample(wishart(3, 1, 1), 0, times, size, rng=1)
    assert (drawn > 0).all()
    for statistic in (
        lambda x: x[:, 0, 0],
        lambda x: x[:, 2, 0],
        lambda x: np.diff(x[:, 1:, 2].T).T,
    ):
        assert ks_2samp(statistic(drawn).ravel(), statistic(exact).ravel()).pvalue > 1e-3


@slow
def test_without_noise_a_point_opens_into_the_zeros_of_a_hermite_polynomial():
    drawn = sample(system(None, repel, None, n=4), 0, 1)[0, 0]
    np.testing.assert_allclose(drawn, np.polynomial.hermite_e.hermeroots([0] * 4 + [1]), rtol=1e-5)


@slow
def test_a_short_pulse_is_not_stepped_over():
    pulse = sp.Piecewise((100, (t > 3) & (t < 3.01)), (0, True))
    drawn = sample(system(lambda x: pulse, None, lambda x: 1e-3, n=1), 0, 10, 50, rng=0)
    np.testing.assert_allclose(drawn, 1, rtol=0, atol=0.02)


@slow
def test_order_and_boundaries_are_kept_at_the_longest_step():
    drawn = sample(jacobi(5, 1, 1, HALF), [0, 0, 1, 1, 1], [1e-9, 0.1, 1], 500, step=0.2, rng=0)
    assert (np.diff(drawn) >= 0).all() and (np.diff(drawn[:, 1:]) > 0).all()
    assert drawn.min() >= 0 and drawn.max() <= 1


def test_times_starts_and_seeds():
    sde = wishart(3, HALF)
    drawn = sample(sde, [2, Fraction(1, 2), sp.sqrt(2)], [0.1, 0, 1e-30, 0.1], 5, rng=0)
    assert (drawn[:, 1] == [0.5, 2**0.5, 2]).all() and np.array_equal(drawn[:, 0], drawn[:, 3])
    np.testing.assert_allclose(drawn[:, 2], drawn[:, 1], rtol=1e-13)
    assert sample(sde, 1, [], 2).shape == (2, 0, 3)
    assert sample(wishart(N, HALF), [1, 2, 3], 0.1, 0).shape == (0, 1, 3)
    one, two = (sample(sde, 1, 0.1, 3000, rng=3, threads=k) for k in (1, 2))
    assert np.array_equal(one, two)
    roots = np.exp(2j * np.pi * np.arange(-1, 2) / 3)
    assert (sample(unitary(3), roots, [0, 0.1])[0, 0] == roots).all()


def test_a_route_can_be_pickled(monkeypatch):
    def round_trip(request, *arguments):
        return collect(pickle.loads(pickle.dumps(request)), *arguments)

    collect, here = paths.collect, sample(wishart(3, HALF), 1, 0.1, 4, rng=0)
    monkeypatch.setattr(paths, "collect", round_trip)
    assert np.array_equal(sample(wishart(3, HALF), 1, 0.1, 4, rng=0), here)


@slow
def test_other_processes_draw_the_same_paths():
    distributed = pytest.importorskip("distributed")

    def draw(executor):
        return sample(wishart(3, HALF), 1, 0.1, 3000, rng=0, executor=executor)

    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert np.array_equal(draw(pool), draw(None))
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, **local) as workers,
        distributed.Client(workers, set_as_default=False) as client,
    ):
        assert np.array_equal(draw(client), draw(None))


@pytest.mark.parametrize(
    ("sde", "start", "message"),
    [
        (dyson(3, sp.Symbol("beta")), 0, "numbers for parameters, got beta"),
        (dyson(N), 0, "number of particles is the symbol N"),
        (dyson(3), [0, 1], "n = 3 particles, got 2"),
        (dyson(3), [0, 1, np.nan], "finite"),
        (dyson(6000), 0, "at most 5000"),
        (dyson(3), [1j, 1, -1], "keep the particles on the unit circle"),
        (unitary(3), 2, "start on the unit circle"),
        (system(None, lambda x, y: 1 / (y - x)), [0, 1, 2], "collide.*attracts"),
        (system(None, lambda x, y: sp.cos(5 * t) / (x - y)), [0, 1, 2], "collide.*attracts"),
        (system(None, lambda x, y: 1 / (x - y) ** 2), [0, 1, 2], "collide.*not a repulsion"),
        (system(None, lambda x, y: 1 / (x - y - 1)), 0, "1 apart"),
        (system(None, lambda x, y: 1 / sp.sin(x - y)), 0, "3.14159 apart"),
        (system(None, lambda x, y: sp.cot(x - y)), [0, 1, 4], "within one period"),
        (system(None, lambda x, y: x / (x**2 - y**2)), [1, 2, 3], "reach the boundary at 0"),
        (system(None, repel, lambda x: x), [1, 2, 3], "reach the boundary at 0"),
        (wishart(3, 2), 1, r"boundary at 0 \(as a Bessel process of dimension -1\)"),
        (jacobi(3, 2, HALF), HALF, "boundary at 1 .* dimension 0.5"),
        (wishart(3, HALF), -1, "must be real at the start"),
        (wishart(3, HALF), [-1, 1, 2], "both sides of 0"),
        (system(None, None, lambda x: x), 0, "neither the noise nor the drift leaves"),
        (system(lambda x: 1 / (x - t)), 1, "moves with the time"),
        (system(lambda x: x / (t - 1)), 1, "infinite at the time 1"),
        (system(None, None, lambda x: sp.sqrt(1 + t * x**2)), 1, "function of the time multiplied"),
        (system(None, None, lambda x: 2 + sp.sign(x)), 1, "continuous"),
        (system(lambda x: sp.zeta(x, 2)), 2, "no compiled form"),
    ],
)
def test_refusals(sde, start, message):
    with pytest.raises(ValueError, match=message):
        sample(sde, start, 1)


@slow
@pytest.mark.parametrize(
    ("drift", "message"),
    [(lambda x: x**3, "run off to infinity"), (lambda x: -(10**7) * x, "allows only steps")],
)
def test_refusals_by_the_pilot_run(drift, message):
    with pytest.raises(ValueError, match=message):
        sample(system(drift, n=1), 1, 5)
