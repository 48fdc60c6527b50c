"""Streamed statistics equal those of the array that the same seed gives."""

import tracemalloc

import numpy as np
import pytest

import vbbsym as vb

BRIDGE = vb.Bridge([0, 0.2, 1], [1, 2, 3])


def widths(paths):
    return np.ptp(paths, axis=2)


def assert_estimates(estimate, values):
    np.testing.assert_allclose(estimate.value, values.mean(axis=0), rtol=1e-11, atol=1e-14)
    errors = values.std(axis=0, ddof=1) / np.sqrt(len(values))
    np.testing.assert_allclose(estimate.error, errors, rtol=1e-9, atol=1e-14)


def test_means_and_errors_are_those_of_the_samples():
    times, size, edges = [0.6, 1, 0.3], 9000, np.array([0, 0.5, 1, 2.2, 3])
    found = BRIDGE.sample_statistics(times, size, bins=edges, order=3, observable=widths, rng=0)
    paths = BRIDGE.sample(times, size, rng=0)
    inside = (edges[:-1] <= paths[..., None]) & (paths[..., None] < edges[1:] + [0, 0, 0, 1e-15])
    assert_estimates(found.density, inside.mean(axis=2) / np.diff(edges))
    assert_estimates(found.moments, (paths[..., None] ** np.arange(4)).mean(axis=2))
    assert_estimates(found.positions, paths)
    assert_estimates(found.observable, widths(paths))
    assert (found.positions.value[1] == BRIDGE.end).all() and not found.positions.error[1].any()
    assert "9000 samples of 3 walkers at 3 times" in repr(found)


@pytest.mark.parametrize("bridge", [BRIDGE, vb.Bridge([5], [5], 1e-3), vb.Bridge.flat(30, 1e6)])
def test_default_bins_hold_every_walker(bridge):
    found = bridge.sample_statistics(bridge.t_f * np.array([0, 0.5]), 300, rng=0)
    np.testing.assert_allclose(found.density.value @ np.diff(found.bin_edges), 1)
    assert np.count_nonzero(found.density.value[1]) > 20


def test_errors_survive_a_distant_origin_and_no_times():
    far = vb.Bridge([1e9], [1e9]).sample_statistics(0.5, 10_000, rng=0)
    assert far.positions.error[0, 0] == pytest.approx(0.005, rel=0.03, abs=0)
    assert BRIDGE.sample_statistics([], 5).density.value.shape == (0, 50)


def test_memory_does_not_grow_with_the_size():
    def peak(size):
        tracemalloc.start()
        vb.Bridge([0], [1]).sample_statistics(np.linspace(0, 1, 5), size, rng=0, threads=1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(1_000_000) < 1.1 * peak(100_000) < 8 * 5 * 1_000_000


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"size": 1}, ValueError, "size must be from 2"),
        ({"bins": 0}, ValueError, "bins must be from 1"),
        ({"bins": [0, 1, 1]}, ValueError, "rising edges"),
        ({"order": 65}, ValueError, "order must be from 0 to 64"),
        ({"self": vb.Bridge([1e9], [1e9]), "order": 40}, ValueError, "overflow"),
        ({"observable": 3}, TypeError, "must be a function"),
        ({"observable": np.mean}, ValueError, "samples on the first axis"),
        ({"observable": lambda paths: paths + np.nan}, ValueError, "finite"),
        ({"times": np.linspace(0, 1, 10**6), "bins": 10**6}, ValueError, "GB of memory"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        vb.Bridge.sample_statistics(**{"self": BRIDGE, "times": 0.5, "size": 10, **arguments})
