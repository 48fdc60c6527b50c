"""Continuous ends, any two ends, and the HCIZ limit."""

import math
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import vbbsym as vb
from vbbsym import plots
from vbbsym.limit import hciz
from vbbsym.limit.ends import pieces_of, read_ends
from vbbsym.limit.reduction import general_route
from vbbsym.limit.transport import poles, route, solution

slow = pytest.mark.slow
SHARES = np.linspace(0.02, 0.98, 41)
HISTOGRAM = stats.rv_histogram(([1, 3, 0, 0, 2, 5, 0, 1], np.linspace(0, 1, 9)), density=False)


def semicircle(variance):
    return stats.semicircular(scale=2 * math.sqrt(variance)) if variance else 0.0


def inside(law):
    return np.concatenate([a + (b - a) * SHARES for a, b in law.support_intervals()])


def forced(start, end, t_f, weights=None):
    """The general solver, whatever the ends."""
    return general_route(*map(pieces_of, read_ends(start, end, weights)), t_f)


class Quantile:
    def __init__(self, ppf):
        self.ppf = ppf


@pytest.fixture
def solves(monkeypatch):
    """The calls of the solver, from an empty cache."""
    calls, solve = [], poles.solve
    monkeypatch.setattr(poles, "solve", lambda *given: calls.append(given) or solve(*given))
    route.between.cache_clear()
    yield calls
    route.between.cache_clear()


@pytest.mark.parametrize(
    ("last", "t_f"), [(0, 1), (1, 1), (1 / 16, 0.1), pytest.param(1 / 16, 10, marks=slow)]
)
def test_semicircles_stay_semicircles(last, t_f):
    first = 1 / 16
    ends, r = (
        {"start": semicircle(first), "end": semicircle(last)},
        math.hypot(1, last**0.5 / 2 / t_f),
    )
    law = vb.LimitLaw(0, t_f, **ends)
    for u in (1e-4, 0.3, 0.9):
        law = law.at(u * t_f)
        exact = semicircle((1 - u) ** 2 * first + u**2 * last + u * (1 - u) * r * t_f)
        x = inside(law)
        assert np.abs(law.pdf(x) - exact.pdf(x)).max() < min(1e-9 if last else 1e-10, 3 * law.error)
        assert_allclose(law.support(), exact.support(), rtol=1e-8)
        assert_allclose([law.cdf(x), law.sf(x)], [exact.cdf(x), exact.sf(x)], rtol=0, atol=1e-11)
        assert_allclose(
            [law.ppf(SHARES), law.isf(SHARES)],
            [exact.ppf(SHARES), exact.isf(SHARES)],
            rtol=0,
            atol=1e-11,
        )
        assert_allclose(law.stats("vk"), [exact.var(), -1], rtol=1e-10)
        assert law.entropy() == pytest.approx(exact.entropy(), abs=1e-10)
    limit = (r - 1 - math.log((1 + r) / 2)) / 2
    assert vb.hciz_limit(*ends.values(), t_f) == pytest.approx(limit, abs=1e-11)


@slow
@pytest.mark.parametrize(("a", "b"), [(0.5, 0.5), (2, 5), (0.3, 1), (6, 6)])
@pytest.mark.parametrize(("t", "t_f"), [(0.3, 1), (0.002, 0.1), (9.9, 10)])
def test_a_beta_law_to_a_flat_end_against_mpmath(a, b, t, t_f):
    """(58) and (61) of arXiv:2103.02545, by quadrature of the density and the secant method."""
    law, v = vb.LimitLaw(t, t_f, start=stats.beta(a, b)), 1 - t / t_f
    mirror = vb.LimitLaw(t_f - t, t_f, end=stats.beta(a, b))
    for lam in law.ppf([0.02, 0.7]):

        def miss(xi, lam=lam):
            def term(s):  # the position is sin(s)**2
                weight = 2 * mpmath.sin(s) ** (2 * a - 1) * mpmath.cos(s) ** (2 * b - 1)
                return weight / (1 - mpmath.exp(mpmath.sin(s) ** 2 / t_f - xi))

            near = mpmath.asin(mpmath.sqrt(min(max(xi.real * t_f, 0.001), 0.999)))
            mean = mpmath.quad(term, [0, near / 2, near, near + (1.57 - near) / 8, mpmath.pi / 2])
            return v * t_f * xi + (1 - v) * mean / mpmath.beta(a, b) - lam

        height = np.pi * t / t_f * law.pdf(lam)
        with mpmath.workdps(20):
            guess = complex(stats.beta(a, b).ppf(law.cdf(lam)) / t_f, height)
            xi = mpmath.findroot(miss, (guess, guess * 1.001), tol=1e-26)
        assert 0 < xi.imag < np.pi
        expected = float(xi.imag) * t_f / (np.pi * t)
        assert_allclose([law.pdf(lam), mirror.pdf(lam)], expected, rtol=1e-10)


EXACT_ROUTES = {
    "flats": (vb.Flat(-1, 0), vb.Flat(2, 3)),
    "atoms to flat": ([-0.5, -0.5, 0.1, 0.5], vb.Flat()),
    "flat to atoms": (vb.Flat(), [0, 1]),
}


@pytest.mark.parametrize("name", EXACT_ROUTES)
@pytest.mark.parametrize("t_f", [pytest.param(0.1, marks=slow), 1, pytest.param(10, marks=slow)])
def test_the_general_solver_forced_onto_exact_routes(name, t_f):
    start, end = EXACT_ROUTES[name]
    solver = forced(start, end, t_f)
    for u in (0.1, 0.5, 0.9):
        exact = vb.LimitLaw(u * t_f, t_f, start=start, end=end)
        shape, x = solver.shape(u, 1 - u, exact.mean(), None), inside(exact)
        assert np.abs(shape.pdf(x) - exact.pdf(x)).max() < min(1e-10, 3 * shape.error)
        assert_allclose(shape.intervals, exact.support_intervals(), rtol=0, atol=1e-10)
        for k in range(1, 5):
            assert shape.expect(lambda x, k=k: x**k) == pytest.approx(exact.moment(k), abs=1e-10)
    assert_allclose(t_f / (1 + np.concatenate(solver.closing_odds())), exact.merge_times(), 1e-9)
    shift = exact.at(0).mean() * exact.at(t_f).mean() / t_f
    assert hciz.refined(solver, None)[0] + shift == pytest.approx(
        vb.hciz_limit(start, end, t_f), abs=1e-11
    )


@st.composite
def ends(draw):
    """Of unit width, with every kind of edge."""
    kind = draw(st.sampled_from(["atoms", "beta", "histogram", "spectrum"]))
    if kind == "atoms":
        return [0, 1, *(k / 20 for k in draw(st.lists(st.integers(0, 20), max_size=5)))]
    if kind == "histogram":
        counts = [1, *draw(st.lists(st.integers(0, 5), min_size=1, max_size=6)), 2]
        return stats.rv_histogram((counts, np.linspace(0, 1, len(counts) + 1)), density=False)
    law = stats.beta(draw(st.floats(0.3, 3)), draw(st.floats(0.3, 3)))
    return law if kind == "beta" else law.rvs(300, random_state=draw(st.integers(0, 9)))


@slow
@given(ends(), st.floats(-1, 1), st.floats(0.1, 0.9))
def test_each_level_errs_by_at_most_three_times_its_estimate(start, log_t_f, u):
    t_f = 10**log_t_f
    solver, exact = forced(start, vb.Flat(), t_f), vb.LimitLaw(u * t_f, t_f, start=start)
    x, shift = inside(exact), exact.at(0).mean() / 2 / t_f
    for index in range(3):  # the coarse ones too, whose errors are far above rounding
        shape, *_ = solver._refined(index, u, 1 - u, exact.mean(), lambda *_: True)
        assert np.abs(shape.pdf(x) - exact.pdf(x)).max() <= 3 * shape.error + exact.error
    for atol in (1e-3, 1e-6):
        value, error = hciz.refined(solver, atol)
        assert abs(value + shift - vb.hciz_limit(start, vb.Flat(), t_f)) <= 3 * error <= 3 * atol


@slow
@settings(max_examples=10)
@given(ends(), ends(), st.floats(-1, 1), st.floats(0.1, 0.9))
def test_any_two_ends_against_the_sum_rule_and_time_reversal(start, end, log_t_f, u):
    t_f, v = 10**log_t_f, 1 - u
    law = vb.LimitLaw(u * t_f, t_f, start=start, end=end)
    mirror, x = vb.LimitLaw(v * t_f, t_f, start=end, end=start), inside(law)
    assert law.error <= 1e-4 * law.pdf(x).max()
    assert np.abs(law.pdf(x) - mirror.pdf(x)).max() <= 3 * (law.error + mirror.error)
    assert law.expect(np.ones_like) == pytest.approx(1, abs=1e-7)
    assert law.expect() == pytest.approx(law.mean(), abs=1e-7)
    # The second moment holds the derivative of the HCIZ limit in 1/t_f.
    h = 1e-3
    above, below = (vb.hciz_limit(start, end, 1 / (1 / t_f + k)) for k in (h, -h))
    ends_part = v**2 * law.at(0).moment(2) + u**2 * law.at(t_f).moment(2)
    assert law.moment(2) == pytest.approx(ends_part + u * v * ((above - below) / h + t_f), abs=1e-6)


@slow
def test_against_the_extrapolated_exact_finite_n_law():
    start, end, copies = [-1, 0.25, 1], [0, 0, 1.5], np.arange(10, 22, 2)
    bridges = [vb.Bridge(np.repeat(start, k), np.repeat(end, k), 2) for k in copies]
    rows = [[*b.moment([1, 2, 3, 4], 0.7), b.log_hciz() / b.n**2] for b in bridges]
    law = vb.LimitLaw(0.7, 2, start=start, end=end)
    found = [*map(law.moment, [1, 2, 3, 4]), vb.hciz_limit(start, end, 2)]
    assert_allclose(found, np.polyfit(copies**-2.0, rows, 5)[-1], rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        (stats.arcsine(-1, 2), [0.20989472, 0.69837004, 0.8881709]),
        ([-1, 1], [0.37343708, 1.04259311, 1.5815484]),
    ],
)
def test_values_extrapolated_from_n_16_to_56(start, expected):
    """The finite ends were the zeros of each law's orthogonal polynomials."""
    law = vb.LimitLaw(0.3, start=start, end=semicircle(1))
    found = [vb.hciz_limit(start, semicircle(1)), law.moment(2), law.moment(4)]
    assert_allclose(found, expected, rtol=0, atol=5e-8)


@pytest.mark.parametrize("c", [1e-7, 0.3, 0.5, 0.501, 3, 1e4])
def test_two_groups_that_meet_or_stay_apart(c):
    expected = c**2 / 2 if c <= 0.5 else c - math.log(2 * c) / 4 - 3 / 8
    assert vb.hciz_limit([-1, 1], [-1, 1], 1 / c) == pytest.approx(expected, rel=1e-11, abs=0)


def test_a_gap_that_closes_and_opens_and_one_that_stays():
    law = vb.LimitLaw(0, 4, start=[-1, 1], end=[-1, 1])
    closes, opens = law.merge_times()
    assert closes + opens == pytest.approx(4, abs=1e-10)
    times = [closes - 1e-6, closes + 1e-6, opens - 1e-6, opens + 1e-6]
    assert [len(law.at(t).support_intervals()) for t in times] == [2, 1, 1, 2]
    apart, half = vb.LimitLaw(0.3, start=[-1, 1], end=[-1, 1]), semicircle(0.3 * 0.7 / 2)
    assert_allclose(apart.support_intervals(), np.add.outer([-1, 1], half.support()), rtol=1e-12)
    assert_allclose(apart.pdf([-1.3, 0, 0.9]), [half.pdf(0.3) / 2, 0, half.pdf(0.1) / 2], 1e-12)
    assert_array_equal(apart.merge_times(), [1, 0])
    assert apart.median() == apart.support_intervals()[0][1] and apart.cdf(0) == 0.5


def test_each_end_has_its_weights():
    weights = {"weights": [2, 1], "end_weights": [1, 0, Fraction(3)]}
    law = vb.LimitLaw(0.4, start=[0, 1], end=[-1, 0, 2], **weights)
    repeated = [0, 1, 0], [2, 2, -1, 2]
    assert law.support() == vb.LimitLaw(0.4, start=repeated[0], end=repeated[1]).support()
    assert vb.hciz_limit([0, 1], [-1, 0, 2], **weights) == vb.hciz_limit(*repeated)
    assert pickle.loads(pickle.dumps(law)).support() == law.support()
    one, other = (vb.LimitLaw(0.4, end=[0, 1], **{name: [1, 3]}) for name in weights)
    assert one.mean() == other.mean() == pytest.approx(0.6, abs=1e-15)


def test_the_variance_is_a_change_of_clock():
    ends = {"start": [0, 1], "end": stats.arcsine()}
    assert vb.LimitLaw(0.25, variance=2, **ends).pdf(0.3) == vb.LimitLaw(0.5, 2, **ends).pdf(0.3)
    assert vb.hciz_limit(*ends.values(), variance=2) == vb.hciz_limit(*ends.values(), 2)


def test_the_hciz_limit_to_a_flat_end_or_a_point():
    assert vb.hciz_limit(vb.Flat(), vb.Flat()) == pytest.approx(0.253460745434501, abs=1e-15)
    assert vb.hciz_limit(stats.arcsine(), 3, 2) == pytest.approx(0.75, abs=1e-14)
    expected = 0.5 + math.log(math.sinh(2) / 2) / 4  # the centres, and pairs of unlike walkers
    assert vb.hciz_limit(vb.Flat(), [-1.5, 2.5]) == pytest.approx(expected - 0.25, abs=1e-14)
    assert vb.hciz_limit(Quantile(np.sqrt), vb.Flat(), 0.1) == pytest.approx(
        hciz.refined(forced(Quantile(np.sqrt), vb.Flat(), 0.1), None)[0] + 10 / 3, abs=1e-10
    )


@slow
def test_spectra_of_100000_eigenvalues():
    levels = (np.arange(100_000) + 0.5) / 100_000
    smooth = stats.arcsine(), semicircle(1 / 16)
    start, end = (law.ppf(levels) for law in smooth)
    for ends, limits in (((start, end), smooth), ((start, vb.Flat()), (smooth[0], vb.Flat()))):
        law, limit = (vb.LimitLaw(0.1, 0.5, start=a, end=b) for a, b in (ends, limits))
        assert_allclose(law.pdf(inside(limit)), limit.pdf(inside(limit)), rtol=0, atol=1e-6)
        assert law.var() == pytest.approx(limit.var(), abs=1e-7)
        assert vb.hciz_limit(*ends, 0.5) == pytest.approx(vb.hciz_limit(*limits, 0.5), abs=1e-7)


@slow
def test_long_lists_take_the_tree_and_agree_with_the_plain_sum():
    start = np.random.default_rng(0).normal(size=2500)
    law = vb.LimitLaw(0.02, start=start)
    plain = law._setting._atomic(law._setting.start, vb.Flat())
    assert type(plain) is not type(law._shape) and len(plain.intervals) > 3
    assert_allclose(law.support_intervals(), plain.intervals, rtol=0, atol=1e-12)
    assert_allclose(law.pdf(inside(law)), plain.pdf(inside(law)), rtol=0, atol=1e-11)


@slow
def test_thin_tails_are_within_their_estimate():
    ends = {
        "start": stats.truncnorm(-4, 4, scale=1 / 8),
        "end": stats.truncnorm(-3, 3, scale=1 / 6),
    }
    law = vb.LimitLaw(0.03, 0.1, **ends)
    finer, x = vb.LimitLaw(0.03, 0.1, atol=law.error / 5, **ends), inside(law)
    assert np.abs(law.pdf(x) - finer.pdf(x)).max() <= 3 * law.error < 1e-3


def test_distributions_at_rest():
    for given_end in (HISTOGRAM, Quantile(HISTOGRAM.ppf)):
        law, x = vb.LimitLaw(0, start=given_end), np.array([-1, 0.1, 0.3, 0.6, 0.9, 2])
        assert_allclose(law.support_intervals(), [[0, 0.25], [0.5, 0.75], [0.875, 1]], atol=1e-13)
        assert_allclose([law.pdf(x), law.cdf(x)], [HISTOGRAM.pdf(x), HISTOGRAM.cdf(x)], atol=1e-11)
        assert_allclose(law.ppf(SHARES[1::3]), HISTOGRAM.ppf(SHARES[1::3]), rtol=0, atol=1e-13)
        assert_allclose(law.stats("mv"), HISTOGRAM.stats(moments="mv"), rtol=1e-12)
        assert law.entropy() == pytest.approx(HISTOGRAM.entropy(), abs=1e-9)
        assert law.expect(lambda x: x > 0.2, ub=0.6) == pytest.approx(
            (0.4 * 3 + 0.8 * 2) / 12, abs=1e-12
        )
    start, y = semicircle(1), np.array([0.3 + 1j, 5, 0.5])
    assert_allclose(
        vb.LimitLaw(0, start=start).G(y), vb.LimitLaw(1e-7, start=start).G(y), atol=1e-6
    )


def test_distributions_take_their_simplest_form():
    assert vb.LimitLaw(0.3, start=stats.uniform(0, 1)).pdf(0.2) == vb.density(0.2, 0.3)
    coin, listed = (vb.LimitLaw(0.05, start=a) for a in (stats.binom(2, 0.5), [0, 1, 1, 2]))
    assert_allclose(coin.support_intervals(), listed.support_intervals(), rtol=0, atol=1e-12)
    mixed = vb.LimitLaw(0, start=Quantile(lambda q: max(0, 2 * q - 1)))  # it takes one number
    assert (mixed.pdf(0), mixed.entropy()) == (np.inf, -np.inf)
    assert_allclose([mixed.cdf(0), mixed.at(0.3).cdf(9), mixed.mean()], [0.5, 1, 0.25], rtol=1e-6)


def test_a_law_serves_as_an_end():
    """Part of a bridge is the bridge between its own ends."""
    whole = vb.LimitLaw(0.4)
    part = vb.LimitLaw(0.2, 0.5, start=whole.at(0.2), end=whole.at(0.7))
    assert_allclose(part.pdf(inside(whole)), whole.pdf(inside(whole)), rtol=0, atol=1e-10)


def test_one_solution_serves_every_time(solves):
    ends = {"start": [-1, 1], "end": [-1, 0, 1]}
    vb.LimitLaw(0.5, **ends), vb.LimitLaw(0.1, **ends), vb.hciz_limit(*ends.values())
    assert len(solves) == 1


@slow
def test_space_time_solves_once_and_outlines_each_gap(solves):
    ends = {"start": [-1, 1], "end": HISTOGRAM}
    vb.LimitLaw(1, 2, **ends)
    count = len(solves)
    ax = plots.space_time(2, ax=Figure().subplots(), **ends)
    assert len(solves) == count and len(ax.lines) == 2 + 3


def test_an_error_out_of_reach_is_refused_with_what_was_reached(solves, monkeypatch):
    ends = {"start": [0, 1], "end": stats.arcsine()}
    assert vb.LimitLaw(0.5, atol=1e-11, **ends).error <= 1e-11
    for make in (
        lambda: vb.LimitLaw(0.5, atol=1e-17, **ends),
        lambda: vb.LimitLaw(0.5, atol=1e-17),
        lambda: vb.hciz_limit(*ends.values(), atol=1e-17),
    ):
        with pytest.raises(ValueError, match=r"down to \d.\de-1\d but not to 1.0e-17: rounding"):
            make()
    monkeypatch.setattr(solution, "MAX_POLES", 20)
    with pytest.raises(ValueError, match="not solved: the next refinement needs"):
        vb.LimitLaw(0.005, 0.01, **ends)
    monkeypatch.setattr(poles, "solve", lambda *given: None)
    with pytest.raises(ValueError, match="not solved: Newton's method did not converge"):
        vb.hciz_limit(*ends.values(), 3)


@pytest.mark.parametrize(
    ("geometry", "text"),
    [
        ({"start": stats.norm()}, "bounded support"),
        ({"start": stats.beta(-1, 1)}, "valid parameters"),
        ({"end": Quantile(np.cos)}, "never decrease"),
        ({"end": Quantile(lambda q: "a")}, "real number"),
        ({"start": stats.arcsine(), "weights": [1]}, "need a list"),
        ({"start": [0, 1], "end_weights": [1]}, "end_weights need a list"),
        ({"start": [0, 1], "end": [0, 1], "end_weights": [1]}, "end_weights has 1"),
        ({"start": [0, 1], "end": [0, 1], "end_weights": np.ma.array([1, 2], mask=[0, 1])}, "mask"),
        ({"start": np.ma.array([0, 1, -999.0], mask=[0, 0, 1])}, "mask"),
        ({"atol": 0}, "atol must be positive"),
    ],
)
def test_bad_ends(geometry, text):
    with pytest.raises((ValueError, TypeError), match=text):
        vb.LimitLaw(0.5, **geometry)
    with pytest.raises((ValueError, TypeError), match=text):
        vb.hciz_limit(
            **{"start": 0 if "start" in geometry else vb.Flat(), "end": vb.Flat()} | geometry
        )
