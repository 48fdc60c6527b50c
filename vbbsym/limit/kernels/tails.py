"""The mass in a tail of the flat-to-flat law and its inverse, from piecewise polynomials."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.elementary import cbrt
from vbbsym._core.jit import jit

TERMS = 10
BUCKET_BITS = 47  # doubles that differ only in so many last bits share a bucket: 32 an octave
_BLOCK = 512
_FUSED = {"contract"}


class Graph(NamedTuple):
    """A function that vanishes at 0, as x times a polynomial in x - cut on each piece."""

    cuts: NDArray  # where the pieces begin, and then inf
    pieces: NDArray  # a row for each: 2/length, then the coefficients in [-1, 1], highest first
    first: int  # the bucket before that of cuts[1]
    places: NDArray  # for that bucket and each later one, the piece in which it begins


class Edges(NamedTuple):
    """The edges are left - below and right + above."""

    left: float
    below: float
    right: float
    above: float
    half_width: float


@jit(fastmath=_FUSED)
def _through(graph: Graph, x: NDArray) -> None:
    """Replace each x by the function's value. A bucket holds at most one cut."""
    cuts, pieces, first, places = graph
    found = np.empty(x.size, np.uint64)
    for i in range(x.size):
        bucket = int(np.float64(x[i]).view(np.int64) >> BUCKET_BITS) - first
        place = places[np.uint64(min(max(bucket, 0), places.size - 1))]
        found[i] = place + np.uint64(cuts[place + np.uint64(1)] <= x[i])
    for i in range(x.size):
        place = found[i]
        local, total = (x[i] - cuts[place]) * pieces[place, 0] - 1, pieces[place, 1]
        for k in range(2, TERMS + 1):
            total = total * local + pieces[place, k]
        x[i] *= total


@jit(fastmath=_FUSED)
def masses(graph: Graph, edges: Edges, below: bool, lam: NDArray, out: NDArray) -> None:
    """The mass ``below`` each position or above it, by the graph of mass**(1/3) on depth**(1/2)."""
    for start in range(0, out.size, _BLOCK):
        points, values = lam[start : start + _BLOCK], out[start : start + _BLOCK]
        for i in range(points.size):
            depth = min(
                (points[i] - edges.left) + edges.below, (edges.right - points[i]) + edges.above
            )
            values[i] = math.sqrt(min(depth, edges.half_width) if depth > 0 else 0.0)
        _through(graph, values)
        for i in range(points.size):
            x, tail = points[i], min(values[i] ** 3, 0.5)
            is_low = (x - edges.left) + edges.below <= (edges.right - x) + edges.above
            values[i] = x if math.isnan(x) else tail if is_low == below else 1 - tail


@jit(fastmath=_FUSED)
def quantiles(
    graph: Graph, edges: Edges, below: bool, limits: tuple[float, float], q: NDArray, out: NDArray
) -> None:
    """The inverse of ``masses``, by the reverse graph. ``limits`` are its values at 0 and 1."""
    none, everything = limits
    centre = edges.left + (edges.right - edges.left) / 2
    for start in range(0, out.size, _BLOCK):
        shares, values = q[start : start + _BLOCK], out[start : start + _BLOCK]
        for i in range(shares.size):
            tail = min(shares[i], 1 - shares[i])
            tail = (tail if tail > 0 else 0.5) * 2.0**60  # a subnormal becomes normal
            root = cbrt(tail)
            values[i] = (root + (tail / (root * root) - root) * (1 / 3)) * 2.0**-20
        _through(graph, values)
        for i in range(shares.size):
            share, depth = shares[i], min(values[i] ** 2, edges.half_width)
            low, high = edges.left + (depth - edges.below), edges.right - (depth - edges.above)
            inner = centre if share == 0.5 else low if (share < 0.5) == below else high
            outer = none if share == 0 else everything if share == 1 else math.nan
            values[i] = inner if (share > 0) & (share < 1) else outer
