"""The frozen laws of the outermost paths and of the maximum."""

import copy
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import vbbsym as vb
from tests.finite.cases import WALLS, bridges, costly
from vbbsym.finite import fredholm
from vbbsym.reference import finite as reference

INF, NAN = math.inf, math.nan
SHARES = np.array([1e-4, 0.1, 0.5, 0.9, 0.9999])


def errors(law, cdf):
    """Those of cdf and ppf, and of pdf as a share of its peak, against the certified ``cdf``."""
    levels, step = law.ppf(SHARES), Fraction(law.std()) / 10**20
    with mpmath.workdps(40):
        here, there = (cdf([Fraction(x) + h for x in levels], dps=38) for h in (0, step))
        pdf = ((there - here) * step.denominator / step.numerator).astype(float)
    here = here.astype(float)
    return (
        abs(law.cdf(levels) - here).max(),
        (abs(here - SHARES) / pdf).max() / (law.std() + abs(levels).max()),
        abs(law.pdf(levels) - pdf).max() / pdf.max(),
    )


@costly
@given(bridges([None, *WALLS], most=4), st.sampled_from(["top", "bottom"]), st.integers(1, 99))
def test_the_outermost_paths_follow_the_certified_law(bridge, name, hundredths):
    t = bridge.t_f * hundredths / 100
    cdf = getattr(bridge, f"{name}_cdf")
    assert max(errors(getattr(bridge, name)(t), lambda x, dps: cdf(x, t, dps=dps))) < 1e-10


@pytest.mark.slow
@costly
@given(bridges([None, *WALLS], most=4))
def test_the_maximum_follows_the_certified_law(bridge):
    assert max(errors(bridge.maximum(), bridge.max_cdf)) < 1e-10


@pytest.mark.slow
@pytest.mark.parametrize(
    "bridge",
    [
        vb.Bridge.flat(60),
        vb.Bridge.excursion(40),
        vb.Bridge(np.zeros(150), np.ones(150)),
        vb.Bridge(*np.random.default_rng(0).uniform(size=(2, 30))),
        vb.Bridge(np.zeros(24), np.arange(24) / 16, wall="reflecting"),
    ],
    ids=["flat", "excursion", "watermelon", "scattered", "reflecting"],
)
def test_many_walkers(bridge):
    for name in ("top", "bottom"):
        law = getattr(bridge, name)(0.25)
        levels = law.ppf(SHARES[1:4])
        assert abs(getattr(bridge, f"{name}_cdf")(levels, 0.25) - SHARES[1:4]).max() < 1e-12


@pytest.mark.parametrize("fault", [("_SIZES", (20,)), ("_CROWD", 0.5), ("_MOST_SKEW", 0)])
def test_a_kernel_that_doubles_cannot_hold_gives_way_to_the_certified_law(monkeypatch, fault):
    monkeypatch.setattr(fredholm, *fault)
    bridge = vb.Bridge([0, 0, 0], [0, 0, 1])
    assert (
        fredholm.distribution_function(bridge._exact_ends._within(0), bridge._last / 4, 1) is None
    )
    truth = reference.gap_probability(bridge, 0.6, INF, 0.25, dps=14)
    assert bridge.top(0.25).cdf(0.6) == pytest.approx(float(truth), abs=1e-13)


@pytest.mark.parametrize(
    ("law", "truth"),
    [
        (vb.Bridge([1], [4], 3, diffusion=0.75).top(1), stats.norm(2, 1)),
        (vb.Bridge.excursion(1, 4).bottom(2), stats.chi(3)),
        (vb.Bridge([0], [0], 4, wall="reflecting").top(2), stats.halfnorm()),
        (vb.Bridge([0], [0], 4).maximum(), stats.rayleigh()),
    ],
    ids=["normal", "chi", "half-normal", "Rayleigh"],
)
def test_one_walker_gives_the_laws_of_scipy(law, truth):
    x = np.array([[-30, -1, 1e-12, 0.3], [2, 6, 11, 30]])
    shares = [0, 1e-100, 1e-9, 0.3, 1 - 1e-7, 1]
    for name, argument, relative, absolute in [
        *((name, x, 0, 1e-12) for name in ("pdf", "cdf", "sf")),
        *((name, x, 1e-10, 1e-12) for name in ("logpdf", "logcdf", "logsf")),
        *((name, shares, 1e-10, 1e-15) for name in ("ppf", "isf")),
    ]:
        found, wanted = (getattr(one, name)(argument) for one in (law, truth))
        np.testing.assert_allclose(found, wanted, relative, absolute, err_msg=name)
    assert law.support() == truth.support()
    assert law.stats("mvsk") == pytest.approx(truth.stats("mvsk"), abs=1e-10)
    assert law.entropy() == pytest.approx(truth.entropy(), abs=1e-10)
    assert law.moment(3.0) == pytest.approx(truth.moment(3), rel=1e-10, abs=0)


@pytest.mark.slow
def test_values_that_rest_on_a_far_tail_are_right():
    law = vb.Bridge([0], [0], 4).top(2)
    half = vb.Bridge([0], [0], 4, wall="reflecting").top(2)
    assert half.ppf(1e-100) == pytest.approx(math.sqrt(math.pi / 2) * 1e-100, rel=1e-10, abs=0)
    assert law.moment(30) == pytest.approx(math.prod(range(1, 30, 2)), rel=1e-10, abs=0)
    assert law.expect(lambda x: np.exp(9 * x)) == pytest.approx(math.exp(40.5), rel=1e-10, abs=0)
    beyond = stats.norm.pdf(10) / stats.norm.sf(10)
    assert law.expect(lb=10, conditional=True) == pytest.approx(beyond, rel=1e-10, abs=0)


def test_the_mean_maximum_has_the_published_values():
    """Schehr, Majumdar, Comtet and Randon-Furling, arXiv:0807.0522, at 2D = t_f = 1."""
    root = math.sqrt(math.pi)
    for wall, means in [
        (None, [root / math.sqrt(8), (1 + math.sqrt(2)) * root / 4, 1.40902272]),
        ("absorbing", [root / math.sqrt(2), 1.82262579, 2.26830373]),
    ]:
        for n, mean in enumerate(means, 1):
            law = vb.Bridge([0] * n, [0] * n, diffusion=0.5, wall=wall).maximum()
            assert law.mean() == pytest.approx(mean, abs=5e-9 if mean == round(mean, 8) else 1e-12)


@pytest.mark.slow
def test_ten_thousand_walkers_are_close_to_tracy_widom():
    n = 10_000
    law, scale = vb.Bridge(np.zeros(n), np.zeros(n), 4).top(2), n ** (2 / 3)
    assert (law.mean() - 2) * scale == pytest.approx(-1.771086807411, abs=1e-3)
    assert law.var() * scale**2 == pytest.approx(0.813194792833, abs=1e-3)


def test_a_narrow_law_far_from_the_origin_keeps_its_shape():
    near, far = (vb.Bridge([x, x + 1], [x, x], 1e-6).top(5e-7) for x in (0, 2**30))
    assert far.stats("vsk") == pytest.approx(near.stats("vsk"), abs=1e-12)
    assert far.cdf(2**30 + 0.5 + 2**-12) == pytest.approx(near.cdf(0.5 + 2**-12), abs=1e-13)


def test_draws_are_seeded_and_follow_the_law():
    bridge = vb.Bridge.flat(4)
    law, draws = bridge.top(0.5), bridge.top(0.5).rvs(100_000, rng=1)
    assert law is bridge.top(0.5) and np.ndim(law.rvs()) == 0
    assert (law.rvs((2, 3), random_state=1).ravel() == draws[:6]).all()
    assert stats.kstest(draws, law.cdf).pvalue > 0.01
    assert stats.kstest(draws, bridge.top(0.4).cdf).pvalue < 1e-6


def test_special_arguments():
    law = vb.Bridge.excursion(2).top(0.5)
    x = [-INF, -1e308, 0, 1e308, INF, NAN]
    np.testing.assert_equal(law.cdf(x), [0, 0, 0, 1, 1, NAN])
    np.testing.assert_allclose(law.pdf(x), [0, 0, 0, 0, 0, NAN], atol=1e-12)
    np.testing.assert_equal(law.logcdf(x), [-INF, -INF, -INF, 0, 0, NAN])
    np.testing.assert_equal(law.ppf([-1, 0, 1, 2, NAN]), [NAN, 0, INF, NAN, NAN])
    assert law.cdf(Fraction(1, 2)) == law.cdf(0.5) and law.cdf([]).shape == (0,)
    assert (np.diff(law.cdf(np.linspace(-1, 6, 20_001))) >= 0).all()


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda b: b.top(0), ValueError, "sit at bridge.start"),
        (lambda b: b.bottom(1.5), ValueError, "must lie in"),
        (lambda b: b.top([0.2, 0.5]), TypeError, "one real number"),
        (lambda b: b.top(0.5).cdf(np.ma.array([1, 2], mask=[0, 1])), ValueError, "masked"),
        (lambda b: b.flat(2001).top(0.5), ValueError, "too many .* 2000 "),
        (lambda b: b.flat(301).maximum(), ValueError, "too many .* 300 "),
    ],
)
def test_bad_input_is_explained(call, error, words):
    with pytest.raises(error, match=words):
        call(vb.Bridge.flat(2))


def test_a_law_pickles_as_the_call_that_made_it():
    bridge = vb.Bridge([0, Fraction(1, 3)], [0, 1], wall="absorbing")
    laws = [bridge.top(0.5), bridge.bottom(Fraction(1, 3)), bridge.maximum()]
    saved, medians = pickle.dumps(laws), [law.median() for law in laws]
    assert pickle.dumps(laws) == saved and b"finite" not in saved
    assert copy.deepcopy(laws[0]).median() == medians[0]
    assert repr(laws[0]) == f"{bridge!r}.top(0.5)"
    script = "import pickle, sys; print([x.median() for x in pickle.load(sys.stdin.buffer)])"
    printed = subprocess.check_output([sys.executable, "-c", script], input=saved)
    assert printed.decode().strip() == str(medians)
