"""Exact paths against a wall, and meanders, against laws that share nothing with the samplers."""

import pickle

import numpy as np
import pytest
from scipy import stats

import vbbsym as vb
from tests.sampling import scores

SIZE = 10_000
OTHER = {"absorbing": "reflecting", "reflecting": "absorbing"}
WALL, AWAY = [0, 0, 0], [0, 0.4, 1.5]


@pytest.mark.parametrize("wall", OTHER)
@pytest.mark.parametrize("ends", [(WALL, WALL), (WALL, AWAY), (AWAY, WALL)], ids=str)
def test_the_exact_law_holds_and_the_other_wall_is_rejected(ends, wall):
    bridge, other = (vb.Bridge(*ends, 2.0, diffusion=0.15, wall=w) for w in (wall, OTHER[wall]))
    late, early = bridge.sample([1.1, 0.8], SIZE, rng=1).swapaxes(0, 1)
    assert (np.diff(early, prepend=0) > 0).all()
    scores.top(bridge, late, 1.1).require(error=0.0051)
    scores.bottom(bridge, early, 0.8).require(error=0.0051)
    scores.density(bridge, early, 0.8).require(error=0.03)
    scores.two_times(bridge, early, 0.8, late, 1.1).require(error=0.03)
    assert scores.bottom(other, early, 0.8).worst > 3 * scores.LIMIT


def test_other_ends_are_refused_with_what_would_work():
    with pytest.raises(ValueError, match="on the wall"):
        vb.Bridge(AWAY, AWAY, wall="absorbing").sample(0.5)
    with pytest.raises(ValueError, match="below the wall"):
        vb.Bridge([-1, 1], [0, 0], wall="absorbing")


def meander_means(wall, t, survival):
    """E x_1, E x_2 for two walkers with 2D = t_f = 1: the weight so far, times the survival."""
    nodes, weights = np.polynomial.legendre.leggauss(40)
    low = 3.5 * (nodes + 1) if wall else 6 * nodes
    x, gap = np.meshgrid(low, 4 * (nodes + 1), indexing="ij")
    y = x + gap
    repulsion = x * y * (y**2 - x**2) if wall else gap
    density = np.outer(weights, weights) * repulsion * np.exp(-(x**2 + y**2) / (2 * t))
    density *= survival(x, y, np.sqrt(1 - t))
    return np.array([(density * x).sum(), (density * y).sum()]) / density.sum()


def survives_freely(x, y, spread):
    return 2 * stats.norm.cdf((y - x) / spread / np.sqrt(2)) - 1


def survives_the_wall(x, y, spread):
    """In a wedge of 45 degrees: by images, the mass that stays in 0 < a < b."""
    b = np.linspace(0, 20, 801)[:, None, None]
    normal = stats.norm(0, spread)

    def kernel(z):
        return normal.pdf(b - z) - normal.pdf(b + z)

    def mass(z):
        return normal.cdf(b - z) - normal.cdf(-z) - normal.cdf(b + z) + normal.cdf(z)

    return np.trapezoid(kernel(y) * mass(x) - kernel(x) * mass(y), b, axis=0)


@pytest.mark.parametrize(
    ("wall", "survival"), [(None, survives_freely), ("absorbing", survives_the_wall)]
)
def test_two_meanders_follow_their_survival_probability(wall, survival):
    paths = vb.Meander(2, 4.0, diffusion=0.5, wall=wall).sample([4, 0, 2.4], 4 * SIZE, rng=2) / 2
    assert not paths[:, 1].any()
    scores.of_mean(paths[:, 2], meander_means(wall, 0.6, survival)).require(error=0.006)
    scores.of_mean(paths[:, 0], meander_means(wall, 1, lambda *_: 1)).require(error=0.006)
    unconditioned = meander_means(wall, 0.6, lambda *_: 1)
    assert scores.of_mean(paths[:, 2], unconditioned).worst > 3 * scores.LIMIT


def test_one_meander_ends_on_rayleighs_law():
    meander = pickle.loads(pickle.dumps(vb.Meander(1, wall="absorbing")))
    assert stats.kstest(meander.sample(1, SIZE, rng=3).ravel(), "rayleigh").pvalue > 0.01


@pytest.mark.parametrize("wall", [None, "absorbing"])
@pytest.mark.parametrize("n", [1, 30])
def test_the_bins_of_a_meander_hold_its_walkers(n, wall):
    found = vb.Meander(n, wall=wall).sample_statistics([0.1, 0.5], 200, rng=4)
    assert found.density.value @ np.diff(found.bin_edges) == pytest.approx(1, rel=1e-12, abs=0)


def test_a_meander_has_no_reflecting_wall():
    with pytest.raises(ValueError, match="absorbing"):
        vb.Meander(2, wall="reflecting")
