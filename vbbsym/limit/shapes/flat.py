"""The law between two ends that are each flat or a point."""

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from numpy.polynomial import chebyshev, legendre, polynomial
from numpy.typing import NDArray

from vbbsym._core.arrays import Reals, blockwise
from vbbsym._core.threads import thread_count
from vbbsym.limit.flat_density import FlatDensity
from vbbsym.limit.kernels import tails
from vbbsym.limit.kernels.flat import beyond
from vbbsym.limit.shapes.base import BELOW, Shape, depth_cuts

# On panels whose depths grow by this ratio, both rules are exact to rounding.
_GROWTH, _FIRST_DEPTH = 2**0.25, 2**-10
_FIT_NODES = chebyshev.chebpts1(tails.TERMS)
_GAUSS_NODES, _GAUSS_WEIGHTS = legendre.leggauss(6)


def _graph(cuts: NDArray, x: NDArray, y: NDArray) -> tails.Graph:
    """The graph through the points (x, y), which have a row for each panel."""
    stretch = 2 / np.diff(cuts)[:, None]
    powers = polynomial.polyvander((x - cuts[:-1, None]) * stretch - 1, tails.TERMS - 1)
    coefficients = np.linalg.solve(powers, (y / x)[..., None])[:, ::-1, 0]
    first, last = (cuts[[1, -1]].view(np.int64) >> tails.BUCKET_BITS).tolist()
    starts = (np.arange(first - 1, last + 1) << tails.BUCKET_BITS).view(np.float64)
    places = np.searchsorted(cuts[1:-1], starts, "right").astype(np.uint64)
    pieces = np.hstack([stretch, coefficients])
    return tails.Graph(np.append(cuts[:-1], np.inf), pieces, first - 1, places)


class FlatShape(Shape):
    """A symmetric law on one interval."""

    def __init__(self, density: FlatDensity) -> None:
        self._density, self.layer = density, density.layer
        left, below = density.left, density.below
        self._edges = tails.Edges(
            *map(float, (left, below, density.right, density.above, density.half_width))
        )
        self.anchors = np.array([left])
        self.spans = np.array([[-below, 2 * density.half_width - below]])
        self.intervals = np.array([[beyond(left, -below), beyond(density.right, density.above)]])

    def pdf(self, lam: NDArray) -> Reals:
        out = np.empty_like(lam, np.float64)
        self._density.fill(lam, out, thread_count())
        return out[()]

    def density(self, interval: NDArray, offset: NDArray) -> NDArray:
        lower, upper = self.spans[0]
        return self._density.at_depths(np.minimum(offset - lower, upper - offset))

    def cdf(self, lam: NDArray, side: int) -> Reals:
        return _filled(partial(tails.masses, self._tail[0], self._edges, side == BELOW), lam)

    def ppf(self, q: NDArray, side: int) -> Reals:
        limits = tuple(self.intervals[0, ::side].tolist())
        return _filled(
            partial(tails.quantiles, self._tail[1], self._edges, side == BELOW, limits), q
        )

    mass, quantile = cdf, ppf

    def scaled_moment(self, k: int, mean: float, size: float) -> float:
        """Only the even central moments contribute, and all with one sign, so nothing cancels."""
        terms = [math.comb(k, j) * (mean / size) ** (k - j) for j in range(0, k + 1, 2)]
        return float(self.expect(lambda d: polynomial.polyval((d / size) ** 2, terms), mean))

    @cached_property
    def _tail(self) -> tuple[tails.Graph, tails.Graph]:
        """The tail's mass**(1/3) against depth**(1/2), and the reverse.

        These are proportional at the edge, so both keep their relative accuracy however far out.
        """
        half = self._density.half_width
        cuts = np.sqrt(half * depth_cuts(min(self.layer / half, 1) * _FIRST_DEPTH, _GROWTH))
        lower, upper = cuts[:-1, None], cuts[1:, None]
        s = lower + (upper - lower) * (1 + _FIT_NODES) / 2
        totals = np.concatenate([[0], np.cumsum(self._mass_between(lower, upper))])
        roots = np.cbrt(totals[:-1, None] + self._mass_between(lower, s))
        return _graph(cuts, s, roots), _graph(np.cbrt(totals), roots, s)

    def _mass_between(self, lower: NDArray, upper: NDArray) -> NDArray:
        """The mass between the depths lower**2 and upper**2."""
        s = lower[..., None] + (upper - lower)[..., None] * (1 + _GAUSS_NODES) / 2
        return (upper - lower) * ((s * self._density.at_depths(s**2)) @ _GAUSS_WEIGHTS)


def _filled(kernel: Callable[[NDArray, NDArray], None], values: NDArray) -> Reals:
    out = np.empty_like(values, np.float64)
    blockwise(kernel, values, out, threads=thread_count())
    return out[()]
