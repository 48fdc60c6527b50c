"""A smooth distribution function on [0, 1], held as polynomials."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebval
from numpy.polynomial.polynomial import polyder
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arrays import Reals, mapped
from vbbsym._core.distribution import Distribution

Function = Callable[[Reals], Reals]
_Cells = NDArray[np.intp]

_RESOLVED = 1e-14  # the size of the last coefficients of a series that has converged
_DEGREES = (24, 48, 96, 192)
_NARROWEST = 2**-12
_CELLS, _CELL_TERMS = 256, 8  # Each series is cut into short polynomials, which are quicker.
_FAINT = 1e-13  # A cell with less mass is made straight, so that rounding cannot turn it down.
_NEWTON_STEPS = 6


def nodes(n: int) -> Reals:
    """The zeros of the Chebyshev polynomial of degree n, ascending."""
    return np.sin(np.pi * (2 * np.arange(n) + 1 - n) / (2 * n))


@cache
def polynomials_at_nodes(n: int) -> Reals:
    """Column k holds the Chebyshev polynomial of degree k at ``nodes(n)``."""
    angles = np.outer(np.arange(2 * n - 1, 0, -2), np.arange(n)) % (4 * n)
    return np.cos(np.pi * angles / (2 * n))


def coefficients(values: Reals) -> Reals:
    """The series through ``values`` at the ``nodes``, along the first axis."""
    series = polynomials_at_nodes(len(values)).T @ values * (2 / len(values))
    series[0] /= 2
    return series


def _extrema(n: int) -> Reals:
    """Those of the Chebyshev polynomial of degree n, moved to [0, 1]. Doubling n keeps them."""
    return np.sin(np.pi * np.arange(n + 1) / (2 * n)) ** 2


def _pieces(function: Function, low: float, high: float) -> Iterator[tuple[float, float, Reals]]:
    """Intervals that cover [low, high], each with its Chebyshev series."""
    values = function(low + (high - low) * _extrema(_DEGREES[0] // 2))
    for n in _DEGREES:
        new = function(low + (high - low) * _extrema(n)[1::2])
        values = np.insert(values, np.arange(1, len(values)), new)
        series = np.fft.rfft(np.concatenate([values[::-1], values[1:-1]])).real / n
        series[[0, -1]] /= 2
        if abs(series[-4:]).max() < _RESOLVED:
            yield low, high, series
            return
    if high - low <= _NARROWEST:
        raise ValueError("this law is too sharp to tabulate; use the bridge's own cdf and sf")
    yield from _pieces(function, low, (low + high) / 2)
    yield from _pieces(function, (low + high) / 2, high)


def _horner(table: NDArray[np.floating], cells: _Cells, x: Reals) -> Reals:
    total = table[-1].take(cells)
    for row in table[-2::-1]:
        total = total * x + row.take(cells)
    return total


class Tabulated(Distribution):
    """The law whose distribution function on [0, 1] is ``cdf``, to about 1e-14."""

    def __init__(self, cdf: Function) -> None:
        local, edges, shares, densities = _extrema(_CELL_TERMS - 1), [], [], []
        for low, high, series in _pieces(cdf, 0.0, 1.0):
            cuts = _extrema(_CELLS)
            points = 2 * (cuts[:-1] + np.outer(local, np.diff(cuts))) - 1
            edges.append(low + (high - low) * cuts[:-1])
            shares.append(chebval(points, series))
            densities.append(chebval(points, chebder(series)) * 2 / (high - low))
        self._edges = np.append(np.concatenate(edges), 1.0)
        self._widths = np.diff(self._edges)
        values, powers = np.hstack(shares), np.vander(local, increasing=True)
        self._levels = np.append(np.maximum.accumulate(values[0]), 1.0).clip(0, 1)
        self._levels[0] = 0
        self._rises = np.linalg.solve(powers, values - values[0])
        masses = np.diff(self._levels)
        self._rises[:, masses < _FAINT] = 0
        self._rises[1, masses < _FAINT] = masses[masses < _FAINT]
        self._densities = np.linalg.solve(powers, np.hstack(densities))

    def _placed(self, x: Reals) -> tuple[_Cells, Reals]:
        """The cell of each point, and how far through the cell it is."""
        cells = np.searchsorted(self._edges[1:-1], x, "right")
        return cells, (x.clip(0, 1) - self._edges[cells]) / self._widths[cells]

    def _pdf(self, x: Reals) -> Reals:
        inside = np.maximum(_horner(self._densities, *self._placed(x)), 0)
        return np.where((x < 0) | (x > 1), 0.0, inside)

    def _cdf(self, x: Reals) -> Reals:
        cells, share = self._placed(x)
        base, top = self._levels[:-1].take(cells), self._levels[1:].take(cells)
        inside = base + _horner(self._rises, cells, share).clip(0, top - base)
        return np.where(x >= 1, 1.0, inside)

    def _ppf(self, q: Reals) -> Reals:
        cells = np.searchsorted(self._levels[1:-1], q)
        rise, slopes = q - self._levels[cells], polyder(self._rises)
        share = np.full_like(q, 0.5)
        for _ in range(_NEWTON_STEPS):
            slope = np.maximum(_horner(slopes, cells, share), 1e-300)
            share = (share + (rise - _horner(self._rises, cells, share)) / slope).clip(0, 1)
        return self._edges[cells] + share * self._widths[cells]

    def pdf(self, x: ArrayLike) -> Reals:
        return mapped(self._pdf, np.asarray(x))

    def cdf(self, x: ArrayLike) -> Reals:
        return mapped(self._cdf, np.asarray(x))

    def sf(self, x: ArrayLike) -> Reals:
        return 1 - self.cdf(x)

    def ppf(self, q: ArrayLike) -> Reals:
        return mapped(self._ppf, np.asarray(q))

    def isf(self, q: ArrayLike) -> Reals:
        return self.ppf(1 - np.asarray(q))

    def support_intervals(self) -> list[tuple[float, float]]:
        return [(0.0, 1.0)]
