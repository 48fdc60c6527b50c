"""Samples against the exact finite-N law: each discrepancy, in standard errors."""

from typing import NamedTuple

import numpy as np

LIMIT = 4.2  # exceeded by chance once in 37,000 comparisons


class Scores(NamedTuple):
    deviations: np.ndarray  # in standard errors
    errors: np.ndarray  # absolute for probabilities, and otherwise as shares of the quantity

    @property
    def worst(self):
        return np.abs(self.deviations).max()

    def require(self, error):
        assert self.worst < LIMIT, self.deviations
        assert self.errors.max() < error


def of_mean(values, exact):
    errors = values.std(axis=0) / np.sqrt(len(values))
    return Scores(np.atleast_1d((values.mean(axis=0) - exact) / errors), np.abs(errors / exact))


def _of_chances(events, exact):
    errors = np.sqrt(exact * (1 - exact) / len(events))
    return Scores((events.mean(axis=0) - exact) / errors, errors)


def _nodes(low, high, count):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return low + (high - low) * (nodes + 1) / 2, weights * (high - low) / 2


def _counts(positions, low, high):
    return ((low < positions) & (positions <= high)).sum(axis=1)


def top(bridge, positions, t):
    levels = np.quantile(positions[:, -1], [0.1, 0.3, 0.5, 0.7, 0.9])
    return _of_chances(positions[:, -1:] <= levels, bridge.top_cdf(levels, t))


def bottom(bridge, positions, t):
    levels = np.quantile(positions[:, 0], [0.1, 0.5, 0.9])
    return _of_chances(positions[:, :1] <= levels, bridge.bottom_cdf(levels, t))


def density(bridge, positions, t):
    edges = np.linspace(*np.quantile(positions, [0.02, 0.98]), 7)
    bins = list(zip(edges[:-1], edges[1:], strict=True))
    nodes, weights = np.stack([_nodes(*ends, 10) for ends in bins], axis=1)
    exact = bridge.n * (weights * bridge.density(nodes, t)).sum(axis=1)
    return of_mean(np.stack([_counts(positions, *ends) for ends in bins], axis=1), exact)


def two_times(bridge, early, s, late, t):
    """The covariance of the numbers of walkers near the top at the times s and t."""
    windows = [np.quantile(positions[:, -1], [0.5, 0.999]) for positions in (early, late)]
    (x, dx), (y, dy) = (_nodes(*window, 10) for window in windows)
    exact = -dx @ (bridge.kernel(x[:, None], s, y, t) * bridge.kernel(y, t, x[:, None], s)) @ dy
    first, second = _counts(early, *windows[0]), _counts(late, *windows[1])
    return of_mean((first - first.mean()) * (second - second.mean()), exact)


def spread(bridge, t):
    """E sum (lambda - mean)**2 for a flat end, from the derivative of the HCIZ integral."""
    a, b = bridge.start - bridge.start.mean(), bridge.end - bridge.end.mean()
    u, variance = t / bridge.t_f, 2 * bridge.diffusion * bridge.t_f
    x = (b[1] - b[0]) * (a - a[:, None])[np.triu_indices(bridge.n, 1)] / (2 * variance)
    between = 2 * np.sum(x / np.tanh(x) - 1) + bridge.n**2 - 1
    return (1 - u) ** 2 * a @ a + u**2 * b @ b + u * (1 - u) * variance * between
