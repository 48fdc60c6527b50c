import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import vbbsym as vb
from tests.limit.helpers import GEOMETRIES, rows, times
from vbbsym import reference, symbols
from vbbsym.limit.shapes.base import BELOW, running_totals

every_geometry = pytest.mark.parametrize("geometry", GEOMETRIES.values(), ids=GEOMETRIES)


@every_geometry
@pytest.mark.parametrize("t", [0.2, 1.7])
def test_density_and_support_against_mpmath(geometry, t):
    law = vb.LimitLaw(t, 2, **geometry)
    expected = np.array(reference.support_intervals(t, 2, dps=15, **geometry), float)
    assert_allclose(law.support_intervals(), expected, rtol=0, atol=1e-14)
    for lower, upper in expected:
        lam = lower + (upper - lower) * np.array([0.001, 0.6])
        exact = [float(reference.density(x, t, 2, dps=15, **geometry)) for x in lam]
        assert_allclose(law.pdf(lam), exact, rtol=1e-11)
        assert_allclose(law.pdf(np.repeat(lam, 150))[::150], exact, rtol=1e-11)


@every_geometry
@pytest.mark.parametrize("t", [0.2, 1.7])
def test_the_methods_agree_with_each_other(geometry, t):
    law = vb.LimitLaw(t, 2, **geometry)
    q = np.array([1e-4, 0.1, 0.45, 0.77, 0.999])
    lam = law.ppf(q)
    assert_allclose(law.cdf(lam), q, rtol=1e-10)
    assert_allclose(law.sf(law.isf(q)), q, rtol=1e-10)
    assert_allclose(law.cdf(lam) + law.sf(lam), 1, rtol=1e-14)
    nodes, weights = np.polynomial.legendre.leggauss(12)
    middle, radius = law.ppf(0.77), (law.ppf(0.78) - law.ppf(0.76)) / 4
    mass = radius * weights @ law.pdf(middle + radius * nodes)
    assert law.cdf(middle + radius) - law.cdf(middle - radius) == pytest.approx(mass, abs=1e-14)
    assert law.expect(np.ones_like) == pytest.approx(1, abs=1e-13)
    assert law.expect(lambda x: x) == pytest.approx(law.mean(), abs=1e-13)
    assert law.var() == pytest.approx(law.moment(2) - law.mean() ** 2, rel=1e-12, abs=0)
    assert_allclose(law.x.cdf(law.x.ppf(q)), q, rtol=1e-10)
    assert law.x.var() == pytest.approx(law.x.moment(2) - law.x.mean() ** 2, rel=1e-11, abs=0)
    x = law.x.ppf(0.45)
    slope = np.diff(law.x.sf(x * np.array([1 + 1e-5, 1 - 1e-5]))) / (2e-5 * x)
    assert law.x.pdf(x) == pytest.approx(slope[0], rel=1e-6, abs=0)


@every_geometry
@pytest.mark.parametrize("t", [0, 0.3, 1])
def test_the_habits_of_scipy(geometry, t):
    law = pickle.loads(pickle.dumps(vb.LimitLaw(t, **geometry)))
    odd = [-np.inf, np.inf, np.nan]
    assert_array_equal(law.pdf(odd), [0, 0, np.nan])
    assert_array_equal(law.cdf(odd), [0, 1, np.nan])
    assert_array_equal(law.sf(odd), [1, 0, np.nan])
    assert_array_equal(law.ppf([0, 1, -0.1, 1.1, np.nan]), [*law.support(), *[np.nan] * 3])
    assert law.interval(1) == law.support()
    assert law.cdf(law.support()[1]) == 1
    for method in (law.pdf, law.logpdf, law.cdf, law.sf, law.ppf, law.isf):
        assert isinstance(method(0.5), float)
        assert method(np.zeros((2, 0))).shape == (2, 0)
    assert isinstance(law.rvs(), float)
    assert_array_equal(law.rvs((2, 3), rng=5), law.rvs((2, 3), random_state=5))
    assert law.moment(0) == 1
    assert law.std() ** 2 == pytest.approx(law.moment(2) - law.mean() ** 2, abs=1e-13)


@pytest.mark.parametrize("name", ["unit", "weights to point"])
def test_draws_follow_the_law(name):
    law = vb.LimitLaw(0.3, **GEOMETRIES[name])
    draws = law.rvs(20000, rng=1)
    error = law.std() / np.sqrt(draws.size)
    assert abs(draws.mean() - law.mean()) < 4 * error < 0.07
    assert stats.kstest(draws, law.cdf).statistic < 0.014


def test_stored_values():
    for row in rows("density_from_atoms.csv"):
        law = vb.LimitLaw(float(row["t"]), start=[float(a) for a in row["start"].split()])
        assert law.pdf(float(row["lambda"])) == pytest.approx(float(row["density"]), 1e-13, 0)
    for row in rows("central_moments.csv"):
        ends = vb.Flat(-0.5, 0.5)
        law = vb.LimitLaw(float(row["t"]), float(row["t_f"]), start=ends, end=ends)
        assert law.moment(int(row["k"])) == pytest.approx(float(row["moment"]), 1e-13, 0)


def test_point_to_flat_is_the_free_sum_of_a_uniform_law_and_a_semicircle():
    law = vb.LimitLaw(2, 4, start=0, end=vb.Flat(0, 2))
    expected = [1 / 2, 4 / 3, 7 / 4, 121 / 30, 29 / 4]
    assert_allclose([law.moment(k) for k in range(1, 6)], expected, rtol=1e-14)


def test_odd_moments_do_not_cancel():
    law = vb.LimitLaw(0.3e12, 1e12)
    assert law.moment(3) == pytest.approx(1 / 8 + 1.5 * law.var(), rel=1e-14, abs=0)
    assert vb.LimitLaw(0.3, start=0, end=0).moment(5) == 0


def test_x_moments_are_table_one():
    values = {symbols.theta: 3, symbols.t_f: 2, symbols.T: np.exp(-0.5)}
    expected = [float(vb.x_moment(k).subs(values)) for k in range(1, 6)]
    assert_allclose([vb.LimitLaw(1.5, 2).x.moment(k) for k in range(1, 6)], expected, rtol=1e-12)
    assert vb.LimitLaw(50, 100).x.moment(40) == pytest.approx(149.9522598269, rel=1e-12, abs=0)
    assert vb.LimitLaw(5e-4, 1e-3).x.mean() == np.inf


@pytest.mark.parametrize("left", [1e-3, 1e-6, 1e-9])
def test_x_moments_that_come_from_a_sliver_at_the_top(left):
    # The mean of x is conserved for this end, however little time is left.
    law = vb.LimitLaw(1 - left, start=[0, 1], end=vb.Flat(-1, 0))
    assert law.x.mean() == pytest.approx((1 + np.e) / 2, rel=1e-15 / left, abs=0)
    for geometry in ({"end": vb.Flat(-35, 37)}, {"end": 1, "variance": 1e4}):
        x = vb.LimitLaw(0.02 * (1 - left), 0.02, **geometry).x
        assert x.mean() == x.var() == x.moment(1000) == np.inf


@every_geometry
@pytest.mark.parametrize("t", [0, 0.3])
def test_expect_across_jumps_and_between_bounds(geometry, t):
    law = vb.LimitLaw(t, **geometry)
    lower, upper = law.support()
    # One jump falls between an edge and the first node, and one pair between two nodes.
    for a, b in lower + (upper - lower + 1e-9) * np.array([[1e-7, 0.613], [0.05, 0.0512]]):
        mass = law.cdf(b) - law.cdf(a)
        jumps = law.expect(lambda x, a=a, b=b: (a < x) & (x <= b))
        assert_allclose([jumps, law.expect(np.ones_like, lb=a, ub=b)], mass, rtol=0, atol=3e-12)
    assert law.expect(lb=upper + 1) == 0


def test_more_habits_of_scipy():
    law, peer = vb.LimitLaw(0.5, start=1, end=1), stats.semicircular(1)
    assert law.moment(2.0) == law.moment(2) and law.x.moment(2.0) == law.x.moment(2)
    assert_allclose(law.stats("mvsk"), peer.stats("mvsk"), rtol=0, atol=1e-12)
    assert_allclose([law.logcdf(0.3), law.logsf(0.3)], [peer.logcdf(0.3), peer.logsf(0.3)], 1e-13)
    assert law.entropy() == pytest.approx(peer.entropy(), abs=1e-12)
    bounds = {"lb": 0.5, "ub": 1.2, "conditional": True}
    assert law.expect(**bounds) == pytest.approx(peer.expect(**bounds), abs=1e-12)
    x = law.x
    assert x.entropy() == pytest.approx(-x.expect(x.logpdf), abs=1e-11)
    assert x.expect(np.ones_like, lb=3) == pytest.approx(x.sf(3), abs=1e-13)
    assert_allclose(x.stats("mv"), [x.expect(), x.expect(np.square) - x.mean() ** 2], rtol=1e-12)
    atoms = vb.LimitLaw(0, start=[0.1, 0.7])
    assert atoms.entropy() == atoms.x.entropy() == -np.inf
    assert atoms.expect(lb=0.7) == 0.35 and atoms.x.expect(np.ones_like, *atoms.x.support()) == 1


def test_shares_are_rounded_once_without_long_doubles():
    assert_array_equal(running_totals(np.full(1000, 0.1), BELOW), np.arange(1001) / 1000)


def test_expect_takes_functions_of_one_number():
    law = vb.LimitLaw(0.3)
    assert law.expect(math.cos) == pytest.approx(law.expect(np.cos), rel=1e-15, abs=0)
    assert law.expect(lambda x: np.sum(x**2)) == pytest.approx(law.moment(2), rel=1e-14, abs=0)
    assert law.expect(lambda x: 1 if x > 0.5 else 0) == pytest.approx(0.5, rel=1e-14, abs=0)


@given(times())
def test_the_unit_law_has_mass_one_and_tails_in_proportion(time):
    law = vb.LimitLaw(*time)
    lower, upper = law.support()
    assert (lower, upper) == vb.edges(*time)
    assert law.cdf(0.5) == pytest.approx(0.5, abs=1e-14)
    # At a square-root edge the tail is 2/3 of depth times density.
    lam = lower * (1 - 1e-11)
    assert law.cdf(lam) == pytest.approx(2 / 3 * (lam - lower) * law.pdf(lam), 1e-9, 0)
    assert law.ppf(law.cdf(lam)) == pytest.approx(lam, 1e-15, 0)
    tail = integrate.quad(lambda s: 2 * s * vb.density(lower + s * s, *time), 0, np.sqrt(-lower))
    assert law.cdf(0) == pytest.approx(tail[0], 1e-9, 0)


def test_the_upper_tail_keeps_its_digits():
    law = vb.LimitLaw(0.3, start=[-1, 0, 0], end=vb.Flat(-1, 0))
    mirror = vb.LimitLaw(0.3, start=[1, 0, 0])
    depth = 1e-9
    lam = law.support()[1] - depth
    assert law.sf(lam) == pytest.approx(2 / 3 * depth * law.pdf(lam), 1e-5, 0)
    assert law.sf(lam) == pytest.approx(mirror.cdf(-lam), 1e-5, 0)


@given(
    times(),
    st.lists(st.integers(-300, 300).map(lambda k: k / 100), min_size=2, max_size=4, unique=True),
    st.sampled_from([vb.Flat(), 0.5]),
    st.floats(0.001, 0.999),
)
def test_atoms_against_mpmath(time, start, end, share):
    law = vb.LimitLaw(*time, start=start, end=end)
    lower, upper = law.support_intervals()[-1]
    lam = lower + share * (upper - lower)
    expected = float(reference.density(lam, *time, start=start, end=end, dps=15))
    assert law.pdf(lam) == pytest.approx(expected, 1e-10, 0)
    assert law.expect(lambda x: (x - law.mean()) ** 2) == pytest.approx(law.var(), 1e-11, 0)


@pytest.mark.parametrize(
    ("t", "geometry"), [(1e-9, {"start": 3.3}), (1e-3 - 1e-9, {"start": [-1, 0.3, 2], "end": 5.1})]
)
def test_a_narrow_law_far_from_the_origin_keeps_its_digits(t, geometry):
    law = vb.LimitLaw(t, 1e-3, **geometry)
    lower, upper = law.support()
    for lam in lower + (upper - lower) * np.array([0.001, 0.999]):
        expected = float(reference.density(lam, t, 1e-3, dps=15, **geometry))
        assert_allclose([law.pdf(lam), law.pdf(np.full(300, lam))[0]], expected, rtol=1e-12)


def test_many_atoms_approach_a_flat_start():
    law, lam = vb.LimitLaw(0.3, start=(np.arange(500) + 0.5) / 500), np.linspace(-0.4, 1.4, 9)
    assert_allclose(law.pdf(lam), vb.density(lam, 0.3), rtol=1e-5)


@pytest.mark.parametrize("name", ["atoms to flat", "weights to point", "point to weights"])
def test_intervals_merge_at_the_merge_times(name):
    geometry = GEOMETRIES[name]
    merges = vb.LimitLaw(0, 2, **geometry).merge_times()
    assert merges.size
    for time in merges:
        near = (time * (1 - 1e-11), time * (1 + 1e-11))
        before, after = (len(vb.LimitLaw(t, 2, **geometry).support_intervals()) for t in near)
        assert before - after == (-1 if name == "point to weights" else 1)
    assert vb.LimitLaw(0.5).merge_times().size == 0


def test_the_cusp():
    """From -1 and 1 to 0, the density at t = 1/2 solves a cubic and grows as |x|**(1/3)."""
    law = vb.LimitLaw(0.5, start=[-1, 1], end=0)
    assert_allclose(law.merge_times(), [0.5], rtol=1e-15)
    for lam in (1e-9, -1e-4, 0.3):
        height = np.roots([1, -2 * lam, 0, 2 * lam]).imag.max()
        assert law.pdf(lam) == pytest.approx(
            2 * height / np.pi, rel=1e-12 + 1e-15 / abs(lam), abs=0
        )
    assert law.pdf(0) < 1e-5
    assert law.cdf(0) == pytest.approx(0.5, abs=1e-15)
    assert law.var() == pytest.approx(0.5, abs=1e-12)


def test_atoms_at_rest():
    law = vb.LimitLaw(0, start=[3, 0, 0])
    assert_array_equal(law.pdf([0, 1]), [np.inf, 0])
    assert_allclose(law.cdf([-1e-9, 0, 2, 3]), [0, 2 / 3, 2 / 3, 1])
    assert_array_equal(law.ppf([0.1, law.cdf(0), 0.7]), [0, 0, 3])
    assert (law.mean(), law.var()) == pytest.approx((1, 2), rel=1e-15, abs=0)


def test_a_quantile_in_a_gap_is_its_lower_end():
    law = vb.LimitLaw(0.1, start=[-1, 1])
    assert law.median() == law.isf(0.5) == law.support_intervals()[0][1]


def test_weights_are_repeats():
    weighted = vb.LimitLaw(0.4, start=[3, 0, 7], weights=[0.5, 1, 0])
    assert weighted.support_intervals() == vb.LimitLaw(0.4, start=[0, 3, 0]).support_intervals()


@pytest.mark.parametrize(
    ("make", "text"),
    [
        (lambda: reference.density(0, 0.5, start=[0, 1], end=[0, 1]), "Bridge"),
        (lambda: vb.LimitLaw(2), "t must lie"),
        (lambda: vb.LimitLaw([0.1, 0.2]), "one real number"),
        (lambda: vb.LimitLaw(0.5, variance=0), "variance must be positive"),
        (lambda: vb.LimitLaw(0.5, start=[]), "non-empty"),
        (lambda: vb.LimitLaw(0.5, start=[0, np.nan]), "finite"),
        (lambda: vb.LimitLaw(0.5, weights=[1]), "both are Flat"),
        (lambda: vb.LimitLaw(0.5, start=[0, 1], weights=[1]), "one weight each"),
        (lambda: vb.LimitLaw(0.5, start=[0, 1], weights=[1, -1]), ">= 0"),
        (lambda: vb.LimitLaw(0.5, start=[0, 1], weights=[1, 1e-300]), "set it to 0"),
        (lambda: vb.LimitLaw(0.5, start=np.arange(100001)), "limit is 100000"),
        (lambda: vb.LimitLaw(1e-300), "too far apart"),
        (lambda: vb.LimitLaw(0.5, start=1e308, end=vb.Flat(-1e308, -1e308)), "change the units"),
        (lambda: vb.LimitLaw(0.5).expect(3), "must be a function"),
        (lambda: vb.LimitLaw(0.5).expect(lambda x: [x, x]), "one number a position"),
        (lambda: vb.Flat(1, 0), "swap"),
        (lambda: vb.LimitLaw(1).x, "t < t_f"),
        (lambda: vb.LimitLaw(0.5).moment(-1), "order"),
        (lambda: vb.LimitLaw(0.5).rvs(-1), "size"),
        (lambda: vb.LimitLaw(0.5).interval(2), "confidence"),
    ],
)
def test_bad_arguments(make, text):
    with pytest.raises((ValueError, TypeError), match=text):
        make()
