"""The Langevin equation above a wall, against the exact law."""

import numpy as np
import pytest

import vbbsym as vb
from tests.sampling import scores
from vbbsym.sampling.langevin import suits_wall
from vbbsym.theory import walls

OTHER = {"absorbing": "reflecting", "reflecting": "absorbing"}
UNEVEN, WALL = [0.0, 0.3, 1.1], [0.0] * 3
ENDS = {
    "absorbing, whole": ("absorbing", UNEVEN, [0.4, 0.8, 1.2]),
    "absorbing, half": ("absorbing", WALL, [0.2, 0.6, 1.0]),
    "reflecting, whole": ("reflecting", UNEVEN, [0.0, 0.5, 1.0]),
    "reflecting, half": ("reflecting", UNEVEN, [0.3, 0.9, 1.5]),
    "backward": ("absorbing", [0.2, 0.6, 1.0], [0.1, 0.1, 0.9]),
    "excursion": ("absorbing", WALL, WALL),
    "reflected to the wall": ("reflecting", UNEVEN, WALL),
    "alone": ("reflecting", [0.1], [0.7]),
}
QUICK = {("absorbing, whole", "x"), ("reflecting, half", "lambda")}


@pytest.mark.parametrize(
    ("name", "coordinates"),
    [
        pytest.param(name, how, marks=() if (name, how) in QUICK else pytest.mark.slow)
        for name in ENDS
        for how in ("x", "lambda")
    ],
)
def test_the_law_is_that_of_this_wall_and_not_of_the_other(name, coordinates):
    wall, start, end = ENDS[name]
    bridge, other = (vb.Bridge(start, end, 2, diffusion=0.15, wall=w) for w in (wall, OTHER[wall]))
    drawn = bridge.sample([0.8, 1.1], 10_000, method="langevin", coordinates=coordinates, rng=1)
    assert (np.diff(drawn, prepend=0) > 0).all()
    early, late = drawn.swapaxes(0, 1)
    for test in (scores.top, scores.bottom):
        test(bridge, late, 1.1).require(error=0.0051)
    scores.density(bridge, early, 0.8).require(error=0.06)
    scores.two_times(bridge, early, 0.8, late, 1.1).require(error=0.04)
    assert scores.bottom(other, late, 1.1).worst > 3 * scores.LIMIT


@pytest.mark.slow
@pytest.mark.parametrize("wall", OTHER)
@pytest.mark.parametrize("t_f", [1e-3, 1, 1e6])
def test_the_lowest_of_ten_walkers_at_extreme_durations(wall, t_f):
    bridge = vb.Bridge(np.linspace(0, 1, 10) ** 2, np.arange(0.5, 10) / 10, t_f, wall=wall)
    drawn = bridge.sample(t_f / 3, 3000, method="langevin", rng=2)[:, 0]
    for test in (scores.top, scores.bottom):
        test(bridge, drawn, t_f / 3).require(error=0.01)


@pytest.mark.parametrize(
    ("end", "absorbing", "reflecting"),
    [
        ([0, 0], True, True),
        ([1, 2, 3], True, False),
        ([1, 3, 5], True, True),
        ([0, 1, 2], False, True),
        ([2, 3, 4], False, False),
        ([1, 1], False, False),
        ([7], True, True),
    ],
)
def test_which_ends_have_an_equation(end, absorbing, reflecting):
    end = 0.1 * np.array(end)
    assert (suits_wall(end, "absorbing"), suits_wall(end, "reflecting")) == (absorbing, reflecting)


@pytest.mark.slow
def test_the_equations_follow_from_the_determinants():
    walls.derivation().require()
