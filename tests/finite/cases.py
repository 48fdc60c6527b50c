"""What the tests of the exact law share: drawn bridges and events, and a comparison."""

import math

import mpmath
import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

import vbbsym as vb

WALLS = ["absorbing", "reflecting"]
costly = settings(max_examples=settings().max_examples * 2 // 5)


def close(value, truth, tolerance=1e-12):
    with mpmath.workdps(80):
        return abs(value - mpmath.mpf(truth)) <= tolerance * abs(mpmath.mpf(truth)) + 1e-320


@st.composite
def sides(draw, n, wall):
    """Scattered, equal, nearly equal or equally spaced positions, some of them on the wall."""
    scattered = st.integers(1, 10**6).map(lambda i: i / 1e6)
    gaps = st.one_of(scattered, st.sampled_from([0, 1e-15, 1e-12, 1e-7]))
    steps = draw(st.lists(gaps, min_size=n, max_size=n) | gaps.map(lambda gap: [gap] * n))
    if wall:
        return draw(st.sampled_from([0, 0, 1e-9, 0.1, 3.0])) + np.cumsum([0, *steps[1:]])
    return draw(st.sampled_from([0.1, -1.7, 40.0])) + np.cumsum(steps)


@st.composite
def bridges(draw, walls=(None,), most=5, durations=(1.0, 0.05, 7.0, 1e6)):
    n, wall = draw(st.integers(1, most)), draw(st.sampled_from(walls))
    t_f = draw(st.sampled_from(durations))
    diffusion = draw(st.sampled_from([None, 0.3, 4.0]))
    start, end = draw(sides(n, wall)), draw(sides(n, wall))
    return vb.Bridge(start, end, t_f, diffusion=diffusion, wall=wall)


@st.composite
def events(draw, bridge):
    """A position near some walker, and a time."""
    u, i = draw(st.integers(1, 99)) / 100, draw(st.integers(0, bridge.n - 1))
    spread = math.sqrt(2 * bridge.diffusion * bridge.t_f * u * (1 - u))
    offset = (draw(st.integers(-500, 500)) + 0.37) / 100 * spread
    position = bridge.start[i] * (1 - u) + bridge.end[i] * u + offset
    return abs(position) if bridge.wall else position, u * bridge.t_f
