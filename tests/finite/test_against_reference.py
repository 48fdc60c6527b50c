"""The law against stored values and the mpmath determinant."""

import json
import math
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import vbbsym as vb
from tests.finite.cases import bridges, close, events
from vbbsym.finite import inverses
from vbbsym.reference import finite as reference

STORED = json.loads((Path(__file__).parent.parent / "data" / "finite_n.json").read_text())["cases"]


@pytest.mark.parametrize("case", STORED, ids=lambda case: f"N={len(case['start'])}")
@pytest.mark.parametrize(("dps", "tolerance"), [(None, 1e-14), (25, 1e-21)])
def test_stored_values(case, dps, tolerance):
    bridge, lam, t = vb.Bridge(case["start"], case["end"], case["t_f"]), case["lambda"], case["t"]
    assert close(bridge.density(lam, t, dps=dps), case["density"], tolerance)
    assert close(bridge.top_cdf(lam, t, dps=dps), case["top_cdf"], tolerance)
    assert close(bridge.moment(2, t, dps=dps), case["second_moment"], tolerance)
    for k, truth in enumerate(case["x_moments_1_2_3"], 1):
        assert close(bridge.x_moment(k, t, dps=dps), truth, tolerance)


@given(bridges(), st.data())
def test_density_and_kernel(bridge, data):
    (x, s), (y, t) = data.draw(events(bridge)), data.draw(events(bridge))
    assert close(bridge.density(y, t), reference.density(bridge, y, t, dps=16))
    truth = reference.kernel(bridge, x, s, y, t, dps=30)
    assert close(bridge.kernel(x, s, y, t, dps=30), truth, 1e-29)


@given(bridges(), st.data(), st.floats(0.01, 1))
def test_gap_probability(bridge, data, length):
    x, t = data.draw(events(bridge))
    truth = reference.gap_probability(bridge, x, x + length, t, dps=14)
    assert close(bridge.gap_probability(x, x + length, t), truth)


@given(bridges(), st.data(), st.sampled_from(["top_cdf", "top_sf", "bottom_cdf", "bottom_sf"]))
def test_the_outermost_paths(bridge, data, name):
    x, t = data.draw(events(bridge))
    interval = (x, math.inf) if name.startswith("top") else (-math.inf, x)
    is_gap = name in ("top_cdf", "bottom_sf")
    truth = reference.gap_probability if is_gap else reference.hit_probability
    assert close(getattr(bridge, name)(x, t), truth(bridge, *interval, t, dps=14))


@given(bridges(), st.integers(2, 7), st.integers(1, 19))
def test_averages(bridge, k, twentieths):
    t = bridge.t_f * twentieths / 20
    assert close(bridge.moment(2 * k, t), reference.moment(bridge, 2 * k, t, dps=16))
    assert close(
        bridge.x_moment(k - 3.5, t, dps=16), reference.x_moment(bridge, k - 3.5, t, dps=16)
    )
    assert close(bridge.log_hciz(), reference.log_hciz(bridge, dps=16))
    polynomial = bridge.char_poly(t, dps=16)
    # At a negative w of the roots' size, every coefficient counts and nothing cancels.
    w = -(abs(polynomial.coef[0]) ** (1 / bridge.n))
    assert close(polynomial(w), reference.char_poly(bridge, w, t, dps=16))


@given(bridges(), st.data())
def test_joint_density(bridge, data):
    drawn = [data.draw(events(bridge)) for _ in range(bridge.n)]
    lam, t = [x for x, _ in drawn], drawn[0][1]
    assume(len(set(lam)) == bridge.n)
    assert close(bridge.log_joint_density(lam, t), reference.log_joint_density(bridge, lam, t))


SHAPES = {
    "point": [0.25] * 4,
    "flat": [-0.5, 0, 0.5, 1],
    "paper's flat": [1, 1.25, 1.5, 1.75],
    "scattered": [-0.7, 0.1, 0.15, 1.3],
    "ties": [0, 0, 0.75, 0.75],
}


@pytest.mark.parametrize("start", SHAPES)
@pytest.mark.parametrize("end", SHAPES)
@pytest.mark.slow
def test_every_pair_of_shapes_to_thirty_digits(start, end):
    bridge, t = vb.Bridge(SHAPES[start], SHAPES[end], 1.5), Fraction(2, 5)
    for name, arguments in [
        ("kernel", (0.9, 0.25, Fraction(1, 3), t)),
        ("gap_probability", (0.1, 0.6, t)),
        ("moment", (5, t)),
        ("x_moment", (2, t)),
        ("log_hciz", ()),
        ("log_joint_density", ([-0.3, 0.2, 0.5, 1.1], t)),
    ]:
        truth = getattr(reference, name)(bridge, *arguments, dps=30)
        assert close(getattr(bridge, name)(*arguments, dps=30), truth, 1e-29), name
    assert close(bridge.char_poly(t, dps=20)(-2), reference.char_poly(bridge, -2, t, dps=20))


@pytest.mark.parametrize("t_f", [1e-3, 1e6, 1e15])
@pytest.mark.parametrize("centre", [0, 1e9])
def test_extreme_durations_and_far_centres(t_f, centre):
    bridge = vb.Bridge(centre + np.array([0, 0.1, 0.2]), centre + np.array([0.1, 0.1, 0.3]), t_f)
    x, t = centre + 0.11, 0.4 * t_f
    assert close(bridge.density(x, t), reference.density(bridge, x, t, dps=16))
    assert close(bridge.top_cdf(x, t), reference.gap_probability(bridge, x, math.inf, t, dps=16))


@pytest.mark.parametrize("end", SHAPES)
@pytest.mark.slow
def test_far_tails_keep_their_digits(end):
    bridge = vb.Bridge(SHAPES["ties"], SHAPES[end])
    upper = reference.hit_probability(bridge, 7, math.inf, 0.5, dps=20)
    lower = reference.gap_probability(bridge, -2, math.inf, 0.5, dps=20)
    assert upper < 1e-90 and lower < 1e-70
    assert close(bridge.top_sf(7, 0.5), upper) and close(bridge.top_cdf(-2, 0.5), lower)
    assert bridge.density(100, 0.5) == 0
    with mpmath.workdps(30):
        ratio = bridge.density(100, 0.5, dps=20) / reference.density(bridge, 100, 0.5, dps=20)
        assert abs(ratio - 1) < 1e-19


def test_the_reference_is_not_fooled_by_a_nearly_singular_matrix():
    start, end = 0.1 + 1e-6 * np.array([[1, 2, 3, 3, 4], [1, 2, 5, 5, 5]])
    watermelon = 1.875 / 5 / math.sqrt(2 * math.pi * 0.0099 / 5)
    value = reference.density(vb.Bridge(start, end), 0.1, 0.01, dps=16)
    assert close(value, watermelon, 1e-6)


def test_the_comparison_sees_a_planted_fault(monkeypatch):
    monkeypatch.setattr(inverses.Hermite, "from_end", lambda self, rows: rows * (1 + 1e-11))
    bridge = vb.Bridge([0, 0, 0], [1, 1, 1])
    event = 0.4, 0.5
    assert not close(bridge.kernel(*event, *event), reference.kernel(bridge, *event, *event))


@pytest.mark.parametrize("n", [1, 2, 5, 100, 301])
def test_the_density_of_a_watermelon_is_the_diagonal_of_its_kernel(n):
    bridge, lam, t = vb.Bridge([1] * n, [2] * n), np.linspace(0, 3, 7), [[0.25], [0.5]]
    densities, kernels = bridge.density(lam, t, dps=30), bridge.kernel(lam, t, lam, t, dps=30)
    with mpmath.workdps(40):
        assert abs(densities * n / kernels - 1).max() < 1e-29
