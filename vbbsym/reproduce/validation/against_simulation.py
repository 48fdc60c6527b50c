"""Simulated walkers against the exact law at the same N, so that only noise may part them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from vbbsym._bridge import Bridge
from vbbsym.limit.flat_to_flat import edges
from vbbsym.reproduce.validation.comparison import Comparison, statistical

Doubles = NDArray[np.float64]

WALKERS, SAMPLES, SEED = 20, 4000, 2103
SHARES = np.array([1 / 4, 1 / 3, 1 / 2, 2 / 3, 3 / 4])  # t/t_f
_BINS, _NODES_PER_BIN = 24, 10


@dataclass(frozen=True)
class Simulation:
    """Positions of shape (samples, times, walkers), and the bridge that they should follow."""

    bridge: Bridge
    times: Doubles
    paths: Doubles


@cache
def simulate(t_f: float) -> Simulation:
    """A seeded run of the Langevin equation (33), with the settings of the paper's figures."""
    bridge, times = Bridge.flat(WALKERS, t_f), SHARES * t_f
    return Simulation(bridge, times, bridge.sample(times, SAMPLES, method="langevin", rng=SEED))


def bin_masses(bridge: Bridge, bins: Doubles, t: float) -> Doubles:
    """The exact share of the walkers in each bin, by Gauss-Legendre quadrature."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES_PER_BIN)
    halves = np.diff(bins)[:, None] / 2
    return (halves * bridge.density(bins[:-1, None] + halves * (nodes + 1), t)) @ weights


def _histograms(run: Simulation) -> Iterator[Comparison]:
    for t, positions in zip(run.times, run.paths.swapaxes(0, 1), strict=True):
        bins = np.linspace(*edges(t, run.bridge.t_f), _BINS + 1)
        shares = np.diff((positions[:, :, None] < bins).mean(axis=1), axis=1)
        name = f"simulated / exact histogram at t = {t / run.bridge.t_f:.2f} t_f"
        yield statistical(name, shares, bin_masses(run.bridge, bins, t), sharpness=6e-4)


def _outermost_walkers(run: Simulation) -> Iterator[Comparison]:
    lower, upper = edges(run.times, run.bridge.t_f)
    # The outermost walkers stay some N**(-2/3) inside the edges.
    depths = np.linspace(0.4, 1.2, 3)[:, None] * run.bridge.n ** (-2 / 3) * (upper - lower) / 2
    for name, walker, levels, cdf in [
        ("top", -1, upper - depths, run.bridge.top_cdf),
        ("bottom", 0, lower + depths, run.bridge.bottom_cdf),
    ]:
        below = run.paths[:, None, :, walker] < levels
        title = f"simulated / exact law of the {name} walker"
        yield statistical(title, below, cdf(levels, run.times), sharpness=0.01)


def _moments(run: Simulation) -> Iterator[Comparison]:
    x = np.exp(run.paths / (run.bridge.t_f - run.times[:, None]))
    for name, values, moment in [
        ("lambda", run.paths, run.bridge.moment),
        ("x", x, run.bridge.x_moment),
    ]:
        ratios = [(values**k).mean(axis=2) / moment(k, run.times) for k in (1, 2, 3)]
        title = f"simulated / exact moments of {name}, relative"
        yield statistical(title, np.stack(ratios, axis=1), 1, sharpness=0.02)


def comparisons(run: Simulation) -> Iterator[Comparison]:
    crossings = np.count_nonzero(~(np.diff(run.paths, axis=2) > 0))
    yield Comparison(
        f"crossings in {len(run.paths)} runs of N = {run.bridge.n}", float(crossings), 0
    )
    yield from _histograms(run)
    yield from _outermost_walkers(run)
    yield from _moments(run)
