"""Free Dyson motion, from the tridiagonal model or on the integrator."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import finite
from vbbsym._core.geometry import positions
from vbbsym._generated.langevin import dyson_coefficients
from vbbsym.sampling.collect import collect
from vbbsym.sampling.integrator import Integration, schedule
from vbbsym.sampling.langevin import UNREACHABLE, checked_step, repelling, rescaled
from vbbsym.sampling.request import Request, listed_times
from vbbsym.sampling.route import MAX_THETA, MAX_WALKERS, Array, Route, centre, require_size
from vbbsym.sampling.steps import grid_for, opened, rigidity, spreading
from vbbsym.sampling.tridiagonal import GaussianEnsemble

_LEAST_BETA = 1e-100


def sample_dyson(
    start: ArrayLike,
    times: ArrayLike,
    size: int = 1,
    *,
    beta: float = 2.0,
    rng: Any = None,
    executor: Any = None,
    threads: int | None = None,
    step: float | None = None,
) -> NDArray[np.float64]:
    """Paths of Dyson's Brownian motion, (5) of arXiv:2103.02545, of shape (size, len(times), N).

    dx_i = sum_{j != i} dt / (N (x_i - x_j)) + sqrt(2 / (beta N)) dB_i, for times >= 0. The
    start is sorted and may hold equal positions. From one point to one time the result is exact,
    for any beta > 0. Otherwise the equation is integrated, and beta must be at least 1. The other
    arguments are those of ``Bridge.sample``.

    >>> sample_dyson([0, 0, 0], [0.5, 1], size=4, beta=1, rng=0).shape
    (4, 2, 3)
    """
    sites, listed = np.sort(positions("start", start)), listed_times(times)
    require_size(sites.size, MAX_WALKERS, "sampling")
    if (beta := finite("beta", beta)) < _LEAST_BETA:
        raise ValueError(f"beta must be positive, and at least {_LEAST_BETA}; got {beta!r}")
    if listed.min(initial=0) < 0:
        raise ValueError(f"times must be at least 0, got {float(listed.min())!r}")
    return collect(_request(sites, listed, beta, checked_step(step)), size, rng, executor, threads)


def _request(start: Array, times: Array, beta: float, step: float) -> Request:
    # The equation keeps its form when lengths scale as the root of time.
    unit = max(float(start[-1]) - float(start[0]), math.sqrt(times.max(initial=0))) or 1.0
    if unit > 1e300:
        raise ValueError(f"the start must be narrower than 1e300, got {unit:.3g}; change the units")
    moved = times / unit / unit > 1 / MAX_THETA
    clocks, order = np.unique(times[moved] / unit / unit, return_inverse=True)
    sources = np.zeros(times.size, np.intp)
    sources[moved] = 2 + order
    route = _route((start - start[0]) / unit, clocks, beta, step) if clocks.size else None
    scales, shifts = np.full(clocks.size, unit), np.full(clocks.size, centre(start))
    return Request(times, start, start, route, sources, scales, shifts)


def _route(start: Array, times: Array, beta: float, step: float) -> Route:
    n = start.size
    if start[-1] == start[0] and times.size == 1:
        return GaussianEnsemble(n, beta, math.sqrt(2 * times[0] / n / beta))
    if beta < 1:
        raise ValueError(
            f"beta must be at least 1, since particles meet below that; got {beta!r}. Start at "
            "one point and ask for one time, or use ParticleSystem.sample"
        )
    step *= float(rigidity(1 / beta))
    gaps = opened(np.diff(start), n, times[0], step)
    least = float(gaps.min(initial=math.inf))

    def patience(time: Array) -> Array:
        # The time to cross a gap, by diffusion or, at large beta, by repulsion.
        return np.minimum(n * (least**2 + spreading(n, time / n)) * min(beta / 2, 1), 1)

    plan = grid_for(patience, times, step)
    table = schedule(dyson_coefficients(beta, float(n)), np.diff(plan.nodes))
    return Integration(repelling(gaps), table, plan.stops, partial(rescaled, 1, 0, UNREACHABLE))
