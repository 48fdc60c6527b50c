"""Every route against the exact finite-N law, and planted faults that the same tests reject."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import ks_2samp, kstest, norm, unitary_group

import vbbsym as vb
from tests.sampling import scores
from vbbsym.sampling import patterns
from vbbsym.sampling.additive import MatrixBridge
from vbbsym.sampling.collect import collect
from vbbsym.sampling.kernels import repulsion
from vbbsym.sampling.kernels import trapezoidal as kernel
from vbbsym.sampling.multiplicative import MatrixProduct
from vbbsym.sampling.request import bridge_request

FLAT, POINT = [2.0, 2.5, 3.0, 3.5], [0.75] * 4
UNEVEN, OTHER = [-1.0, -0.8, 0.1, 1.2], [0.3, 1.0, 1.1, 2.4]
PAIRS = [0.0, 0.0, 1.5, 1.5]
LANGEVIN = {"method": "langevin"}
IN_LAMBDA = {"method": "langevin", "coordinates": "lambda"}
ROUTES = {
    "flat end": (UNEVEN, FLAT, {}),
    "flat start": (FLAT, UNEVEN, {}),
    "equal start points, flat end": (PAIRS, FLAT, {}),
    "point end": (UNEVEN, POINT, {}),
    "point start": (POINT, UNEVEN, {}),
    "watermelon": (POINT, POINT, {}),
    "uneven": (UNEVEN, OTHER, {}),
    "partly equal": (PAIRS, [0, 2, 2, 2], {}),
    "nearly equal": ([0, 3e-16, 1e-9, 1.5], [0, 1e-13, 1, 1 + 1e-15], {}),
    "langevin": (UNEVEN, FLAT, LANGEVIN),
    "langevin in lambda": (UNEVEN, FLAT, IN_LAMBDA),
    "langevin backward": (FLAT, UNEVEN, LANGEVIN),
    "langevin from equal points": (PAIRS, FLAT, IN_LAMBDA),
    "langevin watermelon": (POINT, POINT, LANGEVIN),
}
SIZE = 10_000


@pytest.mark.parametrize("name", ROUTES)
def test_top_path_density_and_two_time_correlation(name):
    start, end, how = ROUTES[name]
    bridge = vb.Bridge(start, end, 2.0, diffusion=0.15)
    late, early = bridge.sample([1.1, 0.8], SIZE, rng=1, **how).swapaxes(0, 1)
    for positions, t in ((early, 0.8), (late, 1.1)):
        scores.top(bridge, positions, t).require(error=0.0051)
        scores.density(bridge, positions, t).require(error=0.03)
    scores.two_times(bridge, early, 0.8, late, 1.1).require(error=0.03)


@pytest.mark.parametrize("start", [UNEVEN, PAIRS, [0, 3e-16, 1e-9, 1.5]], ids=str)
def test_many_times_to_a_flat_end_come_from_one_weighted_matrix(start):
    bridge, times = vb.Bridge(start, FLAT, 2.0, diffusion=0.15), [1.1, 0.8, 0.1, 0.3, 1.5, 1.9]
    assert bridge_request(bridge, times, "exact", None, None).route.by_corners
    late, early = bridge.sample(times, SIZE, rng=1).swapaxes(0, 1)[:2]
    scores.top(bridge, late, 1.1).require(error=0.0051)
    scores.density(bridge, early, 0.8).require(error=0.03)
    scores.two_times(bridge, early, 0.8, late, 1.1).require(error=0.03)


@pytest.mark.parametrize("t_f", [1e-3, 1e6])
@pytest.mark.parametrize(
    "name",
    ["flat end", "flat start", "equal start points, flat end", "point end", "partly equal"]
    + ["nearly equal", "langevin", "langevin from equal points"],
)
def test_extreme_durations_and_times_next_to_the_ends(name, t_f):
    start, end, how = ROUTES[name]
    bridge, times = vb.Bridge(start, end, t_f), t_f * np.array([1e-6, 0.5, 1 - 1e-6])
    paths = bridge.sample(times, 2000, rng=2, **how)
    assert (np.diff(paths) > 0).all()
    for positions, t in zip(paths.swapaxes(0, 1), times, strict=True):
        scores.top(bridge, positions, t).require(error=0.012)
        scores.bottom(bridge, positions, t).require(error=0.012)


@pytest.mark.parametrize("how", [LANGEVIN, IN_LAMBDA], ids=["x", "lambda"])
@pytest.mark.slow
def test_default_step_shows_no_bias_in_ten_thousand_samples_of_twenty_walkers(how):
    bridge = vb.Bridge.flat(20)
    positions = bridge.sample(0.5, SIZE, rng=3, **how)[:, 0]
    scores.top(bridge, positions, 0.5).require(error=0.0051)
    scores.of_mean(20 * positions.var(axis=1), scores.spread(bridge, 0.5)).require(error=8e-4)
    # The least gap is what a time step distorts first.
    exact = bridge.sample(0.5, SIZE, rng=4)[:, 0]
    assert ks_2samp(np.diff(positions).min(axis=1), np.diff(exact).min(axis=1)).pvalue > 0.01


@pytest.mark.parametrize(
    ("n", "t_f", "size", "how"),
    [
        (150, 1, 30, {}),
        (150, 0.02, 30, {}),
        (150, 1e-3, 30, {}),
        (150, 1, 100, LANGEVIN | {"step": 0.2}),
    ],
)
def test_the_width_of_many_walkers(n, t_f, size, how):
    bridge = vb.Bridge.flat(n, t_f)
    positions = bridge.sample(t_f / 2, size, rng=5, **how)[:, 0]
    scores.of_mean(n * positions.var(axis=1), scores.spread(bridge, t_f / 2)).require(error=2e-3)


@pytest.mark.slow
def test_coupling_from_the_past_at_fifty_walkers():
    """The end is flat but for a change too small to matter, so the width is known."""
    start, end = np.random.default_rng(0).random(50), np.arange(50) / 50
    bridge = vb.Bridge(start, end + 1e-9 * end**2, 0.05)
    assert isinstance(bridge_request(bridge, 0.02, "exact", None, None).route, MatrixBridge)
    positions = bridge.sample(0.02, 16, rng=6)[:, 0]
    scores.of_mean(50 * positions.var(axis=1), scores.spread(bridge, 0.02)).require(error=5e-3)


@pytest.mark.parametrize("how", [{}, LANGEVIN, IN_LAMBDA], ids=["exact", "x", "lambda"])
def test_one_walker_is_a_brownian_bridge(how):
    early, late = vb.Bridge([1], [4], 3, diffusion=2).sample([1, 2], SIZE, rng=7, **how).T[0]
    assert kstest(early, norm(2, np.sqrt(8 / 3)).cdf).pvalue > 0.01
    assert kstest(late - (early + 4) / 2, norm(0, np.sqrt(2)).cdf).pvalue > 0.01


@pytest.mark.parametrize("spacing", [1e-200, 1e-14, 1e-7])
@pytest.mark.parametrize("how", [{}, LANGEVIN], ids=["exact", "langevin"])
def test_a_very_narrow_flat_end_acts_as_a_point(spacing, how):
    paths = vb.Bridge(UNEVEN, spacing * np.arange(4)).sample(0.6, 4000, rng=8, **how)
    scores.top(vb.Bridge(UNEVEN, np.zeros(4)), paths[:, 0], 0.6).require(error=0.008)


@pytest.mark.parametrize("how", [{}, LANGEVIN], ids=["exact", "langevin"])
@pytest.mark.parametrize(("length", "shift"), [(1e-80, 0), (1e90, 0), (0.1, 1e6)])
def test_units_and_origin_do_not_matter(how, length, shift):
    def draw(length, shift):
        ends = length * np.array([UNEVEN, FLAT]) + shift
        bridge = vb.Bridge(*ends, 7 * length, diffusion=0.1 * length)
        return (bridge.sample(2 * length, 3, rng=9, **how) - shift) / length

    np.testing.assert_allclose(draw(length, shift), draw(1, 0), rtol=0, atol=1e-7)


def test_a_flat_end_far_from_the_origin_is_still_flat():
    bridge = vb.Bridge(np.linspace(0, 1, 2000) ** 2, 1e5 + np.arange(2000) / 2000)
    assert isinstance(bridge_request(bridge, 0.5, "exact", None, None).route, MatrixProduct)


def test_the_printed_equation_36_is_rejected():
    """It runs on the same integrator as the right one, in log x, where Itô's lemma adds a drift."""
    bridge = vb.Bridge.flat(4, 3.0)
    request = bridge_request(bridge, 1.0, "langevin", None, None)
    table = request.route.schedule.copy()
    table[:, kernel.NOISE] = (1 + table[:, kernel.STEP].cumsum()) / bridge.t_f
    table[:, repulsion.COMMON] -= table[:, kernel.NOISE] ** 2 / 2 / (bridge.n - 1)
    printed = replace(request, route=replace(request.route, schedule=table))
    right, wrong = (collect(r, SIZE, 1, None, None)[:, 0] for r in (request, printed))
    for test in (scores.top, scores.density):
        assert test(bridge, right, 1.0).worst < scores.LIMIT
        assert test(bridge, wrong, 1.0).worst > 3 * scores.LIMIT


def test_a_sampler_without_the_hciz_weight_is_rejected(monkeypatch):
    def haar_rotated(spectrum, field, rng, count, tick):
        unitaries = unitary_group.rvs(spectrum.size, count, rng)
        return unitaries * spectrum @ unitaries.conj().mT

    monkeypatch.setattr(patterns, "weighted_matrices", haar_rotated)
    bridge = vb.Bridge(UNEVEN, OTHER, 2.0, diffusion=0.15)
    positions = bridge.sample(0.8, SIZE, rng=1)[:, 0]
    assert scores.top(bridge, positions, 0.8).worst > 3 * scores.LIMIT
    assert scores.density(bridge, positions, 0.8).worst > 3 * scores.LIMIT


def test_times_drawn_one_by_one_are_rejected():
    bridge = vb.Bridge(UNEVEN, FLAT, 2.0, diffusion=0.15)
    early, late = (bridge.sample(t, SIZE, rng=seed)[:, 0] for seed, t in enumerate([0.8, 1.1]))
    assert scores.two_times(bridge, early, 0.8, late, 1.1).worst > 3 * scores.LIMIT
