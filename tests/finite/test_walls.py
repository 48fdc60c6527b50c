"""Walls and ceilings, against the mpmath determinant by images and against known laws."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import special, stats

import vbbsym as vb
from tests.finite.cases import WALLS, bridges, close, costly, events
from vbbsym._core.geometry import Geometry
from vbbsym.finite import walls
from vbbsym.finite.law import FiniteLaw
from vbbsym.reference import finite as reference

INF, NAN = math.inf, math.nan
walled = bridges(WALLS, most=3)


@pytest.mark.parametrize(
    ("wall", "density", "maximum"),
    [
        (None, None, 0.735682392518469),
        ("absorbing", 0.957538115400427, 0.540370211715017),
        ("reflecting", 0.499965063352840, 0.716359342347243),
    ],
)
def test_values_from_a_separate_computation(wall, density, maximum):
    bridge = vb.Bridge([1 / 4, 1 / 2], [3 / 8, 1], diffusion=1 / 4, wall=wall)
    assert close(bridge.max_cdf(1.5), maximum, 1e-15)
    assert close(reference.max_cdf(bridge, 1.5, dps=16), maximum, 1e-15)
    if wall:
        assert close(bridge.density(0.5, 0.5), density, 1e-15)
        assert close(reference.density(bridge, 0.5, 0.5, dps=16), density, 1e-15)


@costly
@given(walled, st.data())
def test_density_kernel_and_correlation(bridge, data):
    (x, s), (y, t) = first, second = data.draw(events(bridge)), data.draw(events(bridge))
    assert close(bridge.density(y, t), reference.density(bridge, y, t, dps=14))
    truth = reference.kernel(bridge, x, s, y, t, dps=30)
    assert close(bridge.kernel(x, s, y, t, dps=30), truth, 1e-29)
    assume(s != t)
    with mpmath.workdps(200):
        (a, b), (c, d) = (
            [bridge.kernel(*p, *q, dps=200) for q in (first, second)] for p in (first, second)
        )
        assume(abs(a * d - b * c) > 1e-150 * a * d)
        assert close(bridge.correlation([x, y], [s, t]), a * d - b * c)


@costly
@given(walled, st.data(), st.floats(0.01, 1))
def test_gap_probability(bridge, data, length):
    x, t = data.draw(events(bridge))
    truth = reference.gap_probability(bridge, x - length, x, t, dps=14)
    assert close(bridge.gap_probability(x - length, x, t), truth)


@costly
@given(walled, st.data(), st.sampled_from(["top_cdf", "top_sf", "bottom_cdf", "bottom_sf"]))
def test_the_outermost_paths(bridge, data, name):
    x, t = data.draw(events(bridge))
    interval = (x, INF) if name.startswith("top") else (-INF, x)
    is_gap = name in ("top_cdf", "bottom_sf")
    truth = reference.gap_probability if is_gap else reference.hit_probability
    assert close(getattr(bridge, name)(x, t), truth(bridge, *interval, t, dps=14))


@costly
@given(walled, st.integers(1, 7), st.integers(1, 19))
def test_averages(bridge, k, twentieths):
    t = bridge.t_f * twentieths / 20
    assert close(bridge.moment(k, t), reference.moment(bridge, k, t, dps=14))
    truth = reference.x_moment(bridge, k - 3.5, t, dps=14)
    assert close(bridge.x_moment(k - 3.5, t, dps=16), truth)


@costly
@given(walled, st.data())
def test_joint_density(bridge, data):
    drawn = [data.draw(events(bridge)) for _ in range(bridge.n)]
    lam, t = [x for x, _ in drawn], drawn[0][1]
    assume(len(set(lam)) == bridge.n)
    truth = reference.log_joint_density(bridge, lam, t, dps=14)
    assert close(bridge.log_joint_density(lam, t), truth)


@pytest.mark.parametrize("most", [2, pytest.param(4, marks=pytest.mark.slow)])
@costly
@given(st.data(), st.sampled_from([1e-6, 0.03, 0.5, 1.1, 4]))
def test_the_maximum(most, data, height):
    bridge = data.draw(bridges([None, *WALLS], most))
    top, spread = max(bridge.start[-1], bridge.end[-1]), math.sqrt(bridge.diffusion * bridge.t_f)
    level = top + height * spread
    assume(not bridge.wall or level > 0.3 * spread)
    assert close(bridge.max_cdf(level), reference.max_cdf(bridge, level, dps=14))
    if (chance := bridge.max_sf(level)) > 1e-100:
        assert close(chance, reference.max_sf(bridge, level, dps=14))


@pytest.mark.slow
@pytest.mark.parametrize("wall", WALLS)
def test_ties_on_and_off_the_wall_to_thirty_digits(wall):
    bridge = vb.Bridge([0, 0, 0.5, 0.5], [0, 0.75, 0.75, 0.75], 1.5, wall=wall)
    t = Fraction(2, 5)
    for name, arguments in [
        ("kernel", (0.9, 0.25, Fraction(1, 3), t)),
        ("gap_probability", (0.1, 0.6, t)),
        ("moment", (5, t)),
        ("x_moment", (2, t)),
        ("max_cdf", (2,)),
        ("log_joint_density", ([0.1, 0.2, 0.5, 1.1], t)),
    ]:
        truth = getattr(reference, name)(bridge, *arguments, dps=30)
        assert close(getattr(bridge, name)(*arguments, dps=30), truth, 1e-29), name


def test_the_comparison_sees_a_planted_fault(monkeypatch):
    monkeypatch.setitem(walls.SIGNS, "reflecting", -1)
    bridge = vb.Bridge([1, 2], [1, 2], wall="reflecting")
    assert not close(bridge.density(1, 0.5), reference.density(bridge, 1, 0.5, dps=14))
    assert not close(bridge.max_cdf(3), reference.max_cdf(bridge, 3, dps=14))


def test_one_walker_on_the_wall_has_a_chi_law():
    x = np.array([1e-30, 0.01, 1, 7, 30])
    for wall, law in [("absorbing", stats.chi(3)), ("reflecting", stats.chi(1))]:
        bridge = vb.Bridge([0], [0], 4, wall=wall)
        for found, truth in [
            (bridge.density(x, 2), law.pdf(x)),
            (bridge.top_sf(x, 2), law.sf(x)),
            (bridge.bottom_cdf(x, 2), law.cdf(x)),
            (bridge.moment([1, 2, 3], 2), [law.moment(k) for k in (1, 2, 3)]),
            (bridge.moment([0, 1, 2], 2, central=True), [1, 0, law.var()]),
        ]:
            assert found == pytest.approx(truth, rel=1e-12, abs=0)


def test_the_maximum_of_one_walker_has_the_classical_laws():
    x = np.array([0.05, 0.2, 0.6, 1.5, 12])
    assert vb.Bridge([0], [0], wall="reflecting").max_sf(x) == pytest.approx(
        special.kolmogorov(x), rel=1e-13, abs=0
    )
    assert vb.Bridge([-1], [0]).max_sf(x) == pytest.approx(
        np.exp(-2 * x * (x + 1)), rel=1e-13, abs=0
    )
    squares = (np.pi * np.arange(1, 200)[:, None] / x) ** 2  # Chung's and Kennedy's series
    assert vb.Bridge.excursion(1).max_cdf(x) == pytest.approx(
        np.sqrt(2 * np.pi) / x * (squares * np.exp(-squares / 2)).sum(axis=0), rel=1e-12, abs=0
    )


def test_the_maximum_keeps_its_digits_in_remote_tails():
    with mpmath.workdps(40):
        for bridge, factor in [(vb.Bridge([0], [0]), 1), (vb.Bridge.excursion(1), 8e8 - 2)]:
            assert abs(bridge.max_sf(1e4, dps=30) / (factor * mpmath.exp(-2e8)) - 1) < 1e-29
    bridge = vb.Bridge([0, 0, 1], [0, 0.5, 1], wall="absorbing")
    assert close(bridge.max_sf(6, dps=20), reference.max_sf(bridge, 6, dps=20), 1e-19)


@pytest.mark.parametrize("wall", [None, *WALLS])
def test_the_maximum_at_special_levels(wall):
    levels = [-INF, -1, 0, 0.5, 1e300, INF, NAN]
    bridge = vb.Bridge([0, 0.5], [0, 0], wall=wall)
    np.testing.assert_equal(bridge.max_cdf(levels), [0, 0, 0, 0, 1, 1, NAN])
    np.testing.assert_equal(bridge.max_sf(levels), [1, 1, 1, 1, 0, 0, NAN])


def test_levels_just_above_the_wall():
    bridge = vb.Bridge.excursion(30)
    assert bridge.max_cdf([1e-300, 0.01]).tolist() == [0, 0] and bridge.max_sf(1e-9) == 1
    assert bridge.top_cdf(1e-300, 0.5) == 0
    with pytest.raises(ValueError, match="too close to the wall"):
        bridge.max_cdf(1e-9, dps=20)


@pytest.mark.parametrize("wall", WALLS)
def test_no_walker_is_below_the_wall(wall):
    bridge = vb.Bridge([0, 0.5], [0, 1], wall=wall)
    assert bridge.density(-0.1, 0.5) == bridge.kernel(1, 0.2, -1, 0.5) == 0
    assert bridge.correlation([-1, 1], 0.5) == 0
    assert bridge.log_joint_density([-1, 1], 0.5) == -INF
    assert bridge.density(0, 0.5) == bridge.density(1e-200, 0.5)
    assert (bridge.density(0, 0.5) > 0) == (wall == "reflecting")
    assert bridge.top_cdf([-1, 0], 0.5).tolist() == bridge.bottom_cdf([-1, 0], 0.5).tolist()
    assert bridge.top_sf([-1, 0], 0.5).tolist() == bridge.bottom_sf([-1, 0], 0.5).tolist() == [1, 1]
    assert bridge.gap_probability([-2, -2, 0], [-1, INF, INF], 0.5).tolist() == [1, 0, 0]
    assert bridge.gap_probability(-1, 0.3, 0.5) == bridge.bottom_sf(0.3, 0.5)
    assert bridge.bottom_cdf(0, 0) == 1
    assert bridge.moment([1, 2], 1, central=True).tolist() == [0, 0.25]
    assert bridge.moment(1, [0, 1]).tolist() == [0.25, 0.5]


def test_every_method_honours_the_wall_or_refuses_it():
    calls = {
        **dict.fromkeys(["density", "top_cdf", "top_sf", "bottom_cdf", "bottom_sf"], (0.5, 0.5)),
        **dict.fromkeys(["correlation", "log_joint_density"], ([0.3, 0.6], 0.5)),
        **dict.fromkeys(["moment", "x_moment"], (1, 0.5)),
        **dict.fromkeys(["max_cdf", "max_sf"], (1,)),
        **dict.fromkeys(["top", "bottom"], (0.5,)),
        "maximum": (),
        "kernel": (0.3, 0.2, 0.6, 0.5),
        "gap_probability": (0.3, 0.6, 0.5),
    }
    refused = {"char_poly": (0.5,), "log_hciz": ()}
    methods = {name for name in set(dir(FiniteLaw)) - set(dir(Geometry)) if name[0] != "_"}
    assert methods == {*calls, *refused, "flat_hciz_limit"}
    three = [vb.Bridge([0, 0.5], [0, 0.5], wall=wall) for wall in [None, *WALLS]]
    for name, arguments in calls.items():
        results = [getattr(bridge, name)(*arguments) for bridge in three]
        values = {round(float(x if type(x) is float else x.median()), 6) for x in results}
        assert len(values) == 3, name
    for name, arguments in refused.items():
        with pytest.raises(ValueError, match="without a wall, got wall='absorbing'"):
            getattr(three[1], name)(*arguments)
    with pytest.raises(ValueError, match="without a wall"):
        reference.log_hciz(three[2])


def test_sizes_past_the_limits_are_refused():
    with pytest.raises(ValueError, match="too many .* 200 with a wall, 5000 with all ends on it"):
        vb.Bridge(np.zeros(201), np.ones(201), wall="absorbing").density(1, 0.5)
    with pytest.raises(ValueError, match="too many .* 200 with a wall;"):
        vb.Bridge.excursion(201).top_cdf(1, 0.5)
    with pytest.raises(ValueError, match="too many .* maximum: the limit is 300"):
        vb.Bridge.flat(301).max_cdf(2)


@pytest.mark.parametrize("wall", WALLS)
def test_many_walkers_on_the_wall_fill_a_quarter_circle(wall):
    bridge, x = vb.Bridge(np.zeros(1000), np.zeros(1000), 2, wall=wall), np.array([0.5, 1.5])
    assert bridge.density(x, 1) == pytest.approx(np.sqrt(4 - x * x) / np.pi, rel=1e-3, abs=0)
