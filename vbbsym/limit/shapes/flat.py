"""The law between two ends that are each flat or a point."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, legendre, polynomial
from numpy.typing import NDArray

from vbbsym._core.threads import thread_count
from vbbsym.limit.flat_density import FlatDensity
from vbbsym.limit.kernels.flat import beyond
from vbbsym.limit.shapes.base import BELOW, Shape, depth_cuts

# On panels whose depths double, both rules are exact to rounding.
_FIT_NODES = chebyshev.chebpts1(20)
_GAUSS_NODES, _GAUSS_WEIGHTS = legendre.leggauss(12)


class _Graph:
    """A function that vanishes at 0, as x times a Chebyshev series on each panel."""

    def __init__(self, cuts: NDArray, x: NDArray, y: NDArray) -> None:
        self._cuts = cuts
        basis = chebyshev.chebvander(self._local(x, np.arange(len(x))[:, None]), x.shape[1] - 1)
        self._series = np.linalg.solve(basis, (y / x)[..., None])[..., 0].T.copy()

    def _local(self, x: NDArray, panel: NDArray) -> NDArray:
        lower, upper = self._cuts[panel], self._cuts[panel + 1]
        return ((x - lower) - (upper - x)) / (upper - lower)

    def __call__(self, x: NDArray) -> NDArray:
        panel = np.searchsorted(self._cuts[1:-1], x)
        series = self._series.take(panel, axis=1)
        return x * chebyshev.chebval(self._local(x, panel), series, tensor=False)


class FlatShape(Shape):
    """A symmetric law on one interval."""

    def __init__(self, density: FlatDensity) -> None:
        self._density, self.layer = density, density.layer
        left, below = density.left, density.below
        self.anchors = np.array([left])
        self.spans = np.array([[-below, 2 * density.half_width - below]])
        self.intervals = np.array([[beyond(left, -below), beyond(density.right, density.above)]])

    def pdf(self, lam: NDArray) -> Any:
        out = np.empty_like(lam, np.float64)
        self._density.fill(lam, out, thread_count())
        return out[()]

    def density(self, interval: NDArray, offset: NDArray) -> NDArray:
        lower, upper = self.spans[0]
        return self._density.at_depths(np.minimum(offset - lower, upper - offset))

    def mass(self, lam: NDArray, side: int) -> NDArray:
        from_lower, from_upper = self._density.depths(lam)
        depth = np.clip(np.minimum(from_lower, from_upper), 0, self._density.half_width)
        tail = np.minimum(self._tail[0](np.sqrt(depth)) ** 3, 0.5)
        return np.where((from_lower <= from_upper) == (side == BELOW), tail, 1 - tail)

    def quantile(self, q: NDArray, side: int) -> NDArray:
        law = self._density
        depth = np.minimum(self._tail[1](np.cbrt(np.minimum(q, 1 - q))) ** 2, law.half_width)
        low, high = law.left + (depth - law.below), law.right - (depth - law.above)
        lam = np.where((q < 0.5) == (side == BELOW), low, high)
        return np.where(q == 0.5, law.left + (law.right - law.left) / 2, lam)

    def scaled_moment(self, k: int, mean: float, size: float) -> float:
        """Only the even central moments contribute, and all with one sign, so nothing cancels."""
        terms = [math.comb(k, j) * (mean / size) ** (k - j) for j in range(0, k + 1, 2)]
        return float(self.expect(lambda d: polynomial.polyval((d / size) ** 2, terms), mean))

    @cached_property
    def _tail(self) -> tuple[_Graph, _Graph]:
        """The tail's mass**(1/3) against depth**(1/2), and the reverse.

        These are proportional at the edge, so both keep their relative accuracy however far out.
        """
        half = self._density.half_width
        cuts = np.sqrt(half * depth_cuts(min(self.layer / half, 1) / 8, ratio=2))
        lower, upper = cuts[:-1, None], cuts[1:, None]
        s = lower + (upper - lower) * (1 + _FIT_NODES) / 2
        totals = np.concatenate([[0], np.cumsum(self._mass_between(lower, upper))])
        roots = np.cbrt(totals[:-1, None] + self._mass_between(lower, s))
        return _Graph(cuts, s, roots), _Graph(np.cbrt(totals), roots, s)

    def _mass_between(self, lower: NDArray, upper: NDArray) -> NDArray:
        """The mass between the depths lower**2 and upper**2."""
        s = lower[..., None] + (upper - lower)[..., None] * (1 + _GAUSS_NODES) / 2
        return (upper - lower) * ((s * self._density.at_depths(s**2)) @ _GAUSS_WEIGHTS)
