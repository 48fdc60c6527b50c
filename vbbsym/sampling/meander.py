"""Walkers that start together, have a free end and never meet."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vbbsym._core.arguments import positive, shown, whole
from vbbsym._core.saved import Recipe, by_name
from vbbsym.sampling.additive import MatrixBridge, eigenvalue_seconds
from vbbsym.sampling.antisymmetric import WallBridge
from vbbsym.sampling.chunks import Workers
from vbbsym.sampling.collect import collect
from vbbsym.sampling.request import Request, times_within
from vbbsym.sampling.route import MAX_THETA, MAX_WALKERS, Array, Tick, UnitBridge
from vbbsym.sampling.statistics import Observable, Statistics, accumulate, bin_edges
from vbbsym.sampling.tridiagonal import beta_hermite


class Meander:
    r"""``n`` Brownian walkers that leave 0 together and do not meet before ``t_f``.

    With ``wall="absorbing"`` they do not return to 0 either. ``diffusion`` is D, by default
    1/(2n). The end is free, and has the density

    .. math:: \prod_{i<j} (x_j - x_i) \prod_i e^{-x_i^2/(4Dt_f)}
        \quad\text{or}\quad \prod_{i<j} (x_j^2 - x_i^2) \prod_i x_i e^{-x_i^2/(4Dt_f)}

    up to a constant. Given the end, the paths are a ``Bridge`` to it.

    >>> paths = Meander(3, wall="absorbing").sample([0, 0.5, 1], size=100, rng=0)
    >>> paths.shape, bool((paths[:, 1:] > 0).all())
    ((100, 3, 3), True)
    """

    def __init__(
        self, n: int, t_f: float = 1.0, *, diffusion: float | None = None, wall: str | None = None
    ) -> None:
        self._n, self._t_f = whole("n", n, 1, MAX_WALKERS), positive("t_f", t_f)
        self._diffusion = 0.5 / self._n if diffusion is None else positive("diffusion", diffusion)
        if not (wall is None or isinstance(wall, str) and wall == "absorbing"):
            raise ValueError(f'a meander\'s wall must be None or "absorbing", got {shown(wall)}')
        self._wall = wall
        self._unit = math.sqrt(2) * math.sqrt(self._diffusion) * math.sqrt(self._t_f)
        if self._unit > 1e300:
            raise ValueError(f"sqrt(2 D t_f) must be below 1e300, got {self._unit:.3g}")

    @property
    def n(self) -> int:
        """The number of walkers."""
        return self._n

    @property
    def t_f(self) -> float:
        """The duration."""
        return self._t_f

    @property
    def diffusion(self) -> float:
        """D: a free walker's variance grows as 2Dt."""
        return self._diffusion

    @property
    def wall(self) -> str | None:
        """The kind of wall at 0: "absorbing" or None."""
        return self._wall

    def sample(
        self,
        times: ArrayLike,
        size: int = 1,
        *,
        rng: Any = None,
        executor: Any = None,
        threads: int | None = None,
    ) -> Array:
        """Exact paths, of shape (size, len(times), n). The arguments are ``Bridge.sample``'s."""
        return collect(self._request(times), size, rng, executor, threads)

    def sample_statistics(
        self,
        times: ArrayLike,
        size: int,
        *,
        bins: int | ArrayLike = 50,
        order: int = 4,
        observable: Observable | None = None,
        rng: Any = None,
        executor: Any = None,
        threads: int | None = None,
    ) -> Statistics:
        """Means over the paths that ``sample`` would return, as ``Bridge.sample_statistics``."""
        request = self._request(times)
        # No walker is further out than a free Hermitian motion of twice the size would be.
        share = request.times.max(initial=0) / self.t_f
        reach = self._unit * math.sqrt(share) * (2 * math.sqrt(self.n * (1 + bool(self.wall))) + 4)
        edges = bin_edges(0 if self.wall else -reach, reach, bins)
        return accumulate(request, size, edges, order, observable, rng, Workers(executor, threads))

    def _request(self, times: ArrayLike) -> Request:
        times = times_within(times, self.t_f)
        elapsed, left = times / self.t_f, (self.t_f - times) / self.t_f
        inside = np.minimum(elapsed, left) > 1 / MAX_THETA
        thetas, order = np.unique(elapsed[inside] / left[inside], return_inverse=True)
        sources = np.where(left < elapsed, 2 + thetas.size, 0)
        sources[inside] = 2 + order
        origin, scales = np.zeros(self.n), np.full(thetas.size + 1, self._unit)
        route = _FreeEnd(UnitBridge(origin, origin, thetas), self.wall)
        return Request(times, origin, origin, route, sources, scales, 0 * scales)

    def __reduce__(self) -> Recipe:
        return by_name(self, "Meander", self.n, self.t_f, diffusion=self.diffusion, wall=self.wall)

    def __repr__(self) -> str:
        wall = f", wall={self.wall!r}" if self.wall else ""
        return f"Meander({self.n}, {self.t_f!r}, diffusion={self.diffusion!r}{wall})"


@dataclass(frozen=True)
class _FreeEnd:
    """Draws an end for each sample and then the bridge to it. The end is the last time drawn."""

    bridge: UnitBridge
    wall: str | None

    def _to(self, ends: Array) -> MatrixBridge | WallBridge:
        bridge = replace(self.bridge, end=ends)
        return WallBridge(bridge, self.wall) if self.wall else MatrixBridge(bridge)

    @property
    def seconds(self) -> float:
        return self._to(self.bridge.end).seconds + eigenvalue_seconds(self.bridge.n)

    @property
    def workspace(self) -> int:
        return self._to(self.bridge.end).workspace

    @property
    def batch(self) -> int:
        return self._to(self.bridge.end).batch

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> Array:
        n = self.bridge.n
        if self.wall:
            ends = np.linalg.svdvals(rng.standard_normal((count, n, n + 1)))[:, ::-1]
        else:
            ends = beta_hermite(rng, count, n, 1, lambda done: tick(0))
        if not self.bridge.thetas.size:
            tick(count)
            return ends[:, None]
        return np.concatenate([self._to(ends).draw(rng, count, tick), ends[:, None]], axis=1)
