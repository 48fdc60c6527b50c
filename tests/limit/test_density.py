import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import vbbsym as vb
from tests.limit.helpers import both_routes, columns, times
from vbbsym import reference

MORE = settings(max_examples=2 * settings().max_examples)


def test_stored_values():
    lam, t, t_f, expected = columns("density.csv")
    assert_allclose(vb.density(lam, t, t_f), expected, rtol=1e-12)
    assert_allclose(vb.density(np.tile(lam, (300, 1)), t, t_f)[7], expected, rtol=1e-12)
    t, t_f, lower, upper = columns("edges.csv")
    assert_allclose(vb.edges(t, t_f), (lower, upper), rtol=1e-15)


@MORE
@given(times(), st.floats(0.001, 0.999) | st.sampled_from([0.001, 0.999]))
def test_against_mpmath(time, share):
    lower, upper = vb.edges(*time)
    assert_allclose((lower, upper), np.array(reference.edges(*time, dps=17), float), rtol=1e-15)
    lam = lower + share * (upper - lower)
    assert_allclose(both_routes(lam, *time), float(reference.density(lam, *time, dps=17)), 1e-12)


@MORE
@given(times(), st.floats(-14, 0), st.booleans())
def test_near_an_edge_the_error_is_a_few_roundings_of_the_position(time, power, at_top):
    lower, upper = vb.edges(*time)
    depth = max(-lower * 10**power, 8 * np.spacing(upper) * at_top)
    lam, edge = (upper - depth, upper) if at_top else (lower + depth, lower)
    bound = 1e-13 + 4 * np.spacing(abs(edge)) / (2 * depth)
    assert_allclose(both_routes(lam, *time), float(reference.density(lam, *time, dps=20)), bound)


@given(times())
def test_zero_from_the_edges_outwards_and_positive_inside(time):
    lower, upper = vb.edges(*time)
    for lam in (lower, upper, lower - 1, 1e300, np.inf, -np.inf):
        assert_array_equal(both_routes(lam, *time), 0)
        assert not np.signbit(both_routes(lam, *time)).any()
    for lam in (np.nextafter(lower, 1), np.nextafter(upper, 0)):
        assert (both_routes(lam, *time) > 0).all()
    assert np.isnan(both_routes(np.nan, *time)).all()


@pytest.mark.parametrize(
    ("t", "t_f"), [(1e-90, 1), (3e-20, 1e-19), (1e-120, 1e-30), (4e99, 1e100), (2, 1e99)]
)
@pytest.mark.slow
def test_far_beyond_the_tested_range(t, t_f):
    lower = vb.edges(t, t_f)[0]
    for lam in (lower * 0.99, 0.0, -lower / 2, 0.5):
        expected = float(reference.density(lam, t, t_f, dps=17))
        assert_allclose(both_routes(lam, t, t_f), expected, rtol=1e-12)


@pytest.mark.parametrize("t_f", [0.05, 1, 30])
def test_chern_simons(t_f):
    lam = np.linspace(*vb.edges(t_f / 2, t_f), 500)[2:-2]
    c = np.cosh((lam - 0.5) / t_f)
    expected = 2 / np.pi * np.arctan(np.sqrt(np.exp(1 / t_f) - c**2) / c)
    assert_allclose(vb.density(lam, t_f / 2, t_f), expected, rtol=1e-12)


@pytest.mark.parametrize("share", [1 / 4, 1 / 3, 1 / 2, 2 / 3, 3 / 4])
def test_radicals(share):
    t_f = np.array([[0.05], [1], [1e4]])
    lower, upper = vb.edges(share * t_f, t_f)
    lam = lower + (upper - lower) * np.linspace(0.001, 0.999, 300)
    expected = vb.density(lam, share * t_f, t_f, method="radicals")
    assert_allclose(vb.density(lam, share * t_f, t_f), expected, rtol=1e-11)


def test_a_time_one_rounding_past_the_end_is_the_end():
    times = np.arange(0, 0.31, 0.1)
    assert times[-1] > 0.3
    assert vb.density(0.5, times[-1], 0.3) == vb.density(0.5, times, 0.3)[-1] == 1
    assert vb.edges(times, 0.3)[1][-1] == vb.Bridge.flat(1, 0.3).sample(times)[0, -1, 0] + 1 == 1


def test_hard_cases():
    assert vb.edges(0.5e12, 1e12)[1] == pytest.approx(1000000.500000083, abs=1e-9)
    assert_allclose(both_routes(0.9, 0.02 * 2 / 3, 0.02), 0.998140501695, rtol=1e-12)
    assert vb.edges(0.25)[1] - 0.5 == pytest.approx(0.98016, abs=1e-5)


@pytest.mark.parametrize("copies", [1, 100])
def test_the_ends_are_flat(copies):
    lam = np.repeat([-1e-300, 0, 0.5, 1, 1.1, np.nan], copies)
    assert_array_equal(vb.density(lam, [[0], [2]], 2)[:, ::copies], [[0, 1, 1, 1, 0, np.nan]] * 2)
    assert_array_equal(vb.edges([0, 2], 2), [[0, 0], [1, 1]])


def test_every_layout_of_a_grid_gives_the_same_values():
    lam, t = np.linspace(-1, 2, 301), np.linspace(0, 1, 7)
    expected = np.array([[vb.density(x, time) for x in lam] for time in t])
    lams, ts = np.meshgrid(lam, t)
    for found in (
        vb.density(lam, t[:, None]),
        vb.density(lam[:, None], t).T,
        vb.density(lams, ts),
        vb.density(lams.T, ts.T, np.ones(7)).T,
        vb.density(lams.ravel(), ts.ravel()).reshape(lams.shape),
        vb.density(lam[::-1], t[:, None].tolist())[:, ::-1],
    ):
        assert_allclose(found, expected, rtol=1e-13)


@pytest.mark.parametrize("size", [0, 3, 1000])
@pytest.mark.parametrize("dtype", ["f2", "f4", ">f8", "i1", "u8", np.longdouble, object])
def test_types(dtype, size):
    lam = np.linspace(0, 1.5, size).astype(dtype)
    found = vb.density(lam, np.float32(0.25), 1)
    assert found.dtype == np.float64
    assert_array_equal(found, vb.density(lam.astype(float), 0.25))


def test_scalars_and_empty_shapes():
    for lam, t in [(1, 0.25), (np.array(1.0), Fraction(1, 4)), (np.int8(1), np.float32(0.25))]:
        assert isinstance(vb.density(lam, t), float)
        assert vb.density(lam, t) == vb.density(1.0, 0.25)
    assert vb.density(np.ones((3, 1)), []).shape == (3, 0)
    assert vb.edges([])[0].shape == (0,)


def test_threads_change_nothing():
    lam = np.random.default_rng(0).uniform(-1, 2, 2**20).astype(np.float32)[::-1]
    for arguments in [(lam, 0.3), (lam[:20000], np.linspace(0, 1, 20000))]:
        assert_array_equal(vb.density(*arguments, threads=3), vb.density(*arguments, threads=1))


def test_no_temporary_of_full_size():
    lam = np.zeros(8 * 10**6, np.float32)[::2]
    vb.density(lam[:1000], 0.3)
    tracemalloc.start()
    size = vb.density(lam, np.broadcast_to(0.3, lam.shape), threads=1).nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.2 * size


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        ((0.5, 1.5), ValueError, r"\[0, t_f\].*1.5"),
        ((0.5, [0.5, -0.25]), ValueError, "-0.25"),
        (([], np.nan), ValueError, "t must be finite"),
        ((0.5, [], -1), ValueError, "t_f must be positive"),
        ((0.5, 0, 0), ValueError, "t_f must be positive"),
        ((0.5, 0.5, [1, np.inf]), ValueError, "t_f must be finite"),
        ((0.5, 1, 10**400), ValueError, "t_f must be finite"),
        ((0.5, 1e-200), ValueError, "reference"),
        (([1, 2], [0.1, 0.2, 0.3]), ValueError, "broadcast"),
        ((10**400, 0.5), ValueError, "lam must fit in a double"),
        ((1j, 0.5), TypeError, "lam must be a real"),
        (("0.5", 0.5), TypeError, "lam must be a real"),
        (([0.5, None], 0.5), TypeError, "lam must be a real"),
    ],
)
def test_bad_arguments(arguments, error, text):
    with pytest.raises(error, match=text):
        vb.density(*arguments)
