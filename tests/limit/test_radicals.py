import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import vbbsym as vb
from vbbsym import reference
from vbbsym.symbols import T, t_f, theta

shares = st.sampled_from([Fraction(*u) for u in [(1, 4), (1, 3), (1, 2), (2, 3), (3, 4)]])
durations = st.floats(-3, 12).map(lambda exponent: min(max(10**exponent, 1e-3), 1e12))
places = st.floats(1e-3, 1 - 1e-3)


def radicals(lam, t, duration=1.0):
    return vb.density(lam, t, duration, method="radicals")


def integral(weight, t, duration):
    """The midpoint rule in an angle, which is exponentially exact at square-root edges."""
    lower, upper = vb.edges(t, duration)
    angle = (np.arange(2000) + 0.5) * np.pi / 2000
    lam = lower + (upper - lower) * np.sin(angle / 2) ** 2
    values = weight(lam) * radicals(lam, t, duration) * np.sin(angle)
    return (upper - lower) * np.pi / 2 * values.mean()


@given(shares, durations, places)
@example(Fraction(3, 4), 0.05, 1e-3)
@example(Fraction(2, 3), 1e4, 1 - 1e-3)
def test_kernels_match_mpmath(share, duration, place):
    t = float(share) * duration
    lower, upper = vb.edges(t, duration)
    lam = lower + place * (upper - lower)
    truth = reference.density(lam, share * Fraction(duration), duration, dps=20)
    assert abs(radicals(lam, t, duration) / truth - 1) < 1e-11


@given(shares, durations, st.floats(0, 1e300))
def test_exactly_zero_outside_the_support(share, duration, distance):
    t = float(share) * duration
    lower, upper = vb.edges(t, duration)
    outside = [lower - distance, upper + distance, -math.inf, math.inf]
    assert radicals(outside, t, duration).tolist() == [0, 0, 0, 0]


@given(shares, durations)
def test_the_mass_is_one(share, duration):
    assert integral(np.ones_like, float(share) * duration, duration) == pytest.approx(1, abs=1e-12)


@given(shares, durations, places)
def test_both_symmetries_hold(share, duration, place):
    t = float(share) * duration
    lower, upper = vb.edges(t, duration)
    lam = lower + place * (upper - lower)
    # The radicals have both symmetries built in, so the mirrored side comes from the other route.
    mirrored = [vb.density(1 - lam, t, duration), vb.density(lam, duration - t, duration)]
    assert mirrored == pytest.approx([radicals(lam, t, duration)] * 2, rel=1e-11, abs=0)


@given(shares, st.floats(0.2, 100), st.integers(1, 6))
def test_moments_equal_quadrature(share, duration, k):
    t = float(share) * duration
    values = {theta: share / (1 - share), t_f: duration, T: math.exp(-1 / duration)}
    exact = float(vb.x_moment(k).evalf(20, subs=values))
    found = integral(lambda lam: np.exp(k * lam / (duration - t)), t, duration)
    assert found == pytest.approx(exact, rel=1e-11, abs=0)


def test_inputs_on_which_compiled_radicals_are_known_to_fail():
    cubic = radicals([0.5, 1.5398, 1.5399, 2], 2 / 3)
    assert cubic[0] == pytest.approx(0.609282340845, abs=1e-12)
    assert cubic[1] == pytest.approx(0.0062212, abs=1e-7)
    assert cubic[2:].tolist() == [0, 0]
    assert radicals(0.5, 3 / 4) == pytest.approx(0.643931774999, abs=1e-12)
    assert radicals(0.9, 0.02 * 2 / 3, 0.02) == pytest.approx(0.998140501695, abs=1e-12)


def test_arguments_broadcast():
    lam = np.linspace(-1, 2, 14, dtype=np.float32)[::2, None]
    grid = radicals(lam, [1 / 4, 1, 2], [1, 2, 3])
    assert grid.shape == (7, 3) and grid[3, 2] == radicals(float(lam[3, 0]), 2, 3)
    assert isinstance(radicals(1, 0.5), float) and radicals([], 0.5).shape == (0,)
    assert math.isnan(radicals(math.nan, 0.5))


@pytest.mark.parametrize(
    ("t", "duration"), [(0.4, 1), (0.6667, 1), (0, 1), (1, 1), (5e-5, 1e-4), (5e12, 1e13)]
)
def test_outside_their_range_they_refuse(t, duration):
    with pytest.raises(ValueError, match='use method="auto"'):
        radicals(0.5, t, duration)
