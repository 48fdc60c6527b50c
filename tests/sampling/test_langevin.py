"""The integrator: its generated drift, its order, and free Dyson motion."""

from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from scipy.stats import ks_2samp

import vbbsym as vb
from tests.sampling import scores
from vbbsym._generated import langevin as generated
from vbbsym.sampling.dyson import sample_dyson
from vbbsym.sampling.integrator import Ensemble, schedule
from vbbsym.sampling.kernels import trapezoidal as kernel
from vbbsym.sampling.langevin import repelling
from vbbsym.sampling.request import bridge_request
from vbbsym.symbols import N, t, t_f
from vbbsym.theory.coordinates import x_sde, y_sde
from vbbsym.theory.dyson import dyson_sde
from vbbsym.theory.kernels import langevin as target
from vbbsym.theory.langevin import position_sde


def integrate(start, coefficients, duration, normals):
    """Equal steps, driven by normals[step, particle, sample]."""
    steps, n, lanes = normals.shape
    table = schedule(coefficients, np.full(steps, duration / steps))
    ensemble = Ensemble(replace(repelling(np.diff(start)), centre=start.mean()), lanes, table[0])
    ensemble.advance(table, normals.reshape(steps, -1))
    return ensemble.positions


@pytest.mark.parametrize(
    ("sde", "coefficients"),
    [
        (position_sde, lambda: generated.position_coefficients(0.4, 5.0)),
        (y_sde, lambda: generated.y_coefficients(0.7, 5.0)),
        (lambda: dyson_sde(3), lambda: generated.dyson_coefficients(3.0, 5.0)),
    ],
    ids=["lambda", "y", "dyson"],
)
def test_a_short_step_follows_the_derived_equation(sde, coefficients):
    start, h, values = np.array([-0.9, -0.2, 0.1, 0.15, 1.4]), 1e-9, {N: 5, t_f: 0.7, t: 0.3}
    system, xs = sde(), [sp.Float(x) for x in start]
    drifts = [system.drift(a) + sum(system.pair(a, b) for b in xs if b != a) for a in xs]
    drift = np.array([float(force.subs(values)) for force in drifts])
    normals = np.stack([np.zeros(5), np.arange(5.0)], axis=1)[None]
    calm, kicked = integrate(start, coefficients(), h, normals)
    np.testing.assert_allclose((calm - start) / h, drift, rtol=1e-5)
    noise = float(system.noise(xs[0]).subs(values))
    np.testing.assert_allclose((kicked - calm) / np.sqrt(h), noise * np.arange(5), atol=1e-6)


@pytest.mark.parametrize(
    "sde",
    [
        x_sde,
        lambda: vb.ParticleSystem(pair=lambda a, b: 1 / sp.sinh(a - b), noise=lambda a: 1),
        lambda: vb.ParticleSystem(
            drift=lambda a: a**3, pair=lambda a, b: 1 / (a - b), noise=lambda a: 1
        ),
    ],
)
@pytest.mark.slow
def test_no_code_is_generated_for_an_equation_of_another_form(sde):
    with pytest.raises(ValueError, match="its form differs"):
        target.coefficients(sde(), target.kernels()[0].results[0])


def test_orders_of_convergence():
    """One Brownian path serves every step, so the differences between steps carry little noise."""
    start, coefficients, size = np.arange(4) / 4, generated.y_coefficients(1.0, 4.0), 60_000
    finest = np.random.default_rng(0).standard_normal((32, 4, size))
    ends = []
    for steps in (4, 8, 16, 32):
        normals = finest.reshape(steps, -1, 4, size).sum(axis=1) * np.sqrt(steps / 32)
        ends.append(integrate(start, coefficients, 1.0, normals))
    changes = -np.diff(np.var(ends, axis=2), axis=0)
    weak, strong = changes.mean(axis=1), np.abs(np.diff(ends, axis=0)).mean(axis=(1, 2))
    assert np.all(changes.std(axis=1) / np.sqrt(size) < 0.05 * weak)
    assert -np.diff(np.log2(weak)) == pytest.approx([2, 2], abs=0.2)
    assert -np.diff(np.log2(strong)) == pytest.approx([1, 1], abs=0.1)


def test_no_noise_can_make_particles_cross():
    normals = 1e4 * np.random.default_rng(0).standard_cauchy((1, 6, 1000))
    table = schedule(generated.dyson_coefficients(1.0, 6.0), np.array([0.1]))
    ensemble = Ensemble(repelling(np.ones(5)), 1000, table[0])
    ensemble.advance(table, normals.reshape(1, -1))
    assert (ensemble.state[kernel.VALUES, :5000] > 0).all()


def test_a_run_that_goes_astray_is_an_error():
    route = bridge_request(vb.Bridge.flat(5), 0.5, "langevin", None, None).route
    wild = replace(route, schedule=route.schedule * [1, 1, 1e4, 1, 1, 1, 1])
    with pytest.raises(ValueError, match="unstable; choose a smaller step"):
        wild.draw(np.random.default_rng(0), 3, lambda done: None)


def test_both_coordinates_follow_the_same_path():
    draw = vb.Bridge([0, 0.1, 0.7], [1, 2, 3]).sample
    x, lam = (draw(0.7, 50, method="langevin", coordinates=c, rng=0) for c in ("x", "lambda"))
    assert 0 < np.abs(x - lam).mean() < 1e-3


@pytest.mark.parametrize("beta", [1, 2.7, 30])
def test_dyson_motion_from_a_point_is_the_beta_hermite_ensemble(beta):
    """Against the tridiagonal model of Dumitriu and Edelman."""
    rng, n, size, time = np.random.default_rng(0), 4, 10_000, 5.0
    matrices, index = np.zeros((size, n, n)), np.arange(n)
    matrices[:, index, index] = rng.standard_normal((size, n))
    matrices[:, index[1:], index[:-1]] = np.sqrt(rng.chisquare(beta * index[1:], (size, n - 1)) / 2)
    exact = 3 + np.linalg.eigvalsh(matrices) * np.sqrt(2 * time / (beta * n))
    drawn = sample_dyson([3] * n, [0.9 * time, time], size, beta=beta, rng=1)[:, 1]
    for statistic in (
        lambda x: x[:, -1],
        lambda x: np.diff(x).min(axis=1),
        lambda x: x.var(axis=1),
    ):
        assert ks_2samp(statistic(drawn), statistic(exact)).pvalue > 1e-3


def test_dyson_motion_at_beta_one_follows_a_real_symmetric_matrix_over_two_times():
    start, size = np.array([-1.0, 0.0, 0.0, 0.4]), 10_000
    normals = np.random.default_rng(0).standard_normal((size, 2, 4, 4))
    matrices = np.diag(start) + np.cumsum((normals + normals.mT) * np.sqrt(0.2 / 8), axis=1)
    exact, drawn = (
        np.linalg.eigvalsh(matrices),
        sample_dyson(start, [0.2, 0.4], size, beta=1, rng=1),
    )
    for walker in range(4):
        steps = (x[:, 1, walker] - x[:, 0, walker] for x in (drawn, exact))
        assert ks_2samp(*steps).pvalue > 1e-3
    squares = start @ start + 0.4 * (3 + 2)
    scores.of_mean((drawn[:, 1] ** 2).sum(axis=1), squares).require(error=0.01)


def test_the_bias_stays_below_the_small_scatter_of_a_large_beta():
    spread = sample_dyson([0, 0, 0], [0.9, 1], 400, beta=1e7, rng=0)[:, 1].var(axis=1)
    scores.of_mean(spread, 2 / 3 * (1 + 2 / 3e7)).require(error=1e-4)


def test_dyson_times_and_scales():
    paths = sample_dyson([2, 0, 1], [1e12, 0, 1e-300, 1e-9, 1e12], 2, rng=0)
    assert (paths[:, 1:3] == [0, 1, 2]).all() and np.array_equal(paths[:, 0], paths[:, 4])
    assert 0 < np.abs(paths[:, 3] - [0, 1, 2]).max() < 1e-3 and 1e5 < np.ptp(paths[:, 0]) < 1e7
    assert sample_dyson([5], [], 2).shape == (2, 0, 1)
    assert sample_dyson([5], 1.0, 2).shape == (2, 1, 1)
    assert (sample_dyson([5, 5], 0) == 5).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"beta": 0.99}, "at least 1, since particles meet"),
        ({"beta": np.inf}, "finite"),
        ({"times": [1, -1]}, "at least 0, got -1.0"),
        ({"start": []}, "non-empty"),
        ({"start": np.zeros(6000)}, "at most 5000 walkers"),
        ({"start": [-1e308, 1e308]}, "narrower"),
    ],
)
def test_dyson_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        sample_dyson(**{"start": [0, 1], "times": 1, **arguments})
