"""The laws at t = 0 and t = t_f, where the walkers are at an end."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from vbbsym._core.arrays import Reals, elementwise, mapped
from vbbsym.limit.ends import Spread
from vbbsym.limit.pieces import NODES, TO_SERIES, Pieces, linear, roughness
from vbbsym.limit.roots import increasing_root
from vbbsym.limit.shapes.base import (
    ABOVE,
    BELOW,
    NOT_CONVERGED,
    PROBES,
    TOLERANCE,
    Function,
    Shape,
    piece_holding,
    running_totals,
)

_MAX_HALVINGS, _MAX_PIECES = 60, 2**17


class Uniform(Shape):
    def __init__(self, lower: float, upper: float) -> None:
        self._lower, self._upper, self._width = lower, upper, upper - lower
        self.anchors, self.spans = np.array([lower]), np.array([[0, self._width]])
        self.intervals = np.array([[lower, upper]])

    def pdf(self, lam: NDArray) -> Reals:
        return mapped(self.block_density, lam)

    def block_density(self, lam: NDArray) -> NDArray:
        inside = (self._lower <= lam) & (lam <= self._upper)
        return np.where(np.isnan(lam), np.nan, inside / self._width)

    def mass(self, lam: NDArray, side: int) -> NDArray:
        edge = self._lower if side == BELOW else self._upper
        return np.abs(np.clip(lam, self._lower, self._upper) - edge) / self._width

    def quantile(self, q: NDArray, side: int) -> NDArray:
        return (self._lower if side == BELOW else self._upper) + side * q * self._width


class Discrete(Shape):
    """Atoms. The density is inf at each of them and 0 elsewhere."""

    error = 0.0

    def __init__(self, sites: NDArray, weights: NDArray) -> None:
        self.anchors, self.spans, self._weights = sites, np.zeros((sites.size, 2)), weights
        self._totals = {side: running_totals(weights, side) for side in (BELOW, ABOVE)}

    def pdf(self, lam: NDArray) -> Reals:
        return mapped(
            lambda x: np.select([np.isnan(x), np.isin(x, self.anchors)], [x, np.inf]), lam
        )

    def mass(self, lam: NDArray, side: int) -> NDArray:
        return self._totals[side][np.searchsorted(self.anchors, lam, "right")]

    def quantile(self, q: NDArray, side: int) -> NDArray:
        return self.anchors[piece_holding(self._totals[side], q, side)]

    def expect(self, function: Function, origin: float = 0.0, peak: float = math.inf) -> Any:
        return (function(self.anchors - origin) * self._weights).sum()

    def expect_within(self, function: Function, lower: float, upper: float) -> Any:
        inside = (lower <= self.anchors) & (self.anchors <= upper)
        return (function(self.anchors[inside]) * self._weights[inside]).sum()

    def entropy(self) -> float:
        return -math.inf


class Quantiles(Shape):
    """A distribution, from its pieces. Its own ``pdf`` and ``entropy`` are used if it has them."""

    def __init__(self, end: Spread) -> None:
        self._pieces = pieces = end.pieces
        self._own_pdf = getattr(end.distribution, "pdf", None)
        self._own_entropy = getattr(end.distribution, "entropy", None)
        self._below = running_totals(pieces.masses, BELOW)
        self._series = ((pieces.nodes - pieces.lower[:, None]) @ TO_SERIES).T
        self._slopes = chebyshev.chebder(self._series)
        self._atoms = pieces.lower[pieces.lower == pieces.upper]
        gaps = np.flatnonzero(pieces.gapped)
        self.spans = np.column_stack(
            [pieces.lower[np.append(0, gaps + 1)], pieces.upper[np.append(gaps, -1)]]
        )
        self.anchors = np.zeros(gaps.size + 1)

    @cached_property
    def error(self) -> float:
        """Without a ``pdf`` the quantiles are differentiated, which magnifies their noise."""
        if callable(self._own_pdf):
            return 0.0
        pieces, widths = self._pieces, self._pieces.upper - self._pieces.lower
        counted = (widths > 0) & (pieces.masses >= pieces.masses[widths > 0].max() / 100)
        noise = roughness(pieces.nodes) + pieces.blur
        return float((NODES.size**2 * noise * pieces.masses)[counted] @ widths[counted] ** -2.0)

    def pdf(self, lam: NDArray) -> Reals:
        def block(x: NDArray) -> NDArray:
            k, inside = self._locate(x)
            out = np.where(np.isnan(x), np.nan, 0.0)
            if callable(self._own_pdf):
                out[inside] = elementwise(self._own_pdf, x[inside])
            else:
                k, local = k[inside], self._local(k[inside], x[inside])
                slopes = chebyshev.chebval(local, self._slopes[:, k], tensor=False)
                with np.errstate(divide="ignore"):
                    out[inside] = self._pieces.masses[k] / 2 / np.maximum(slopes, 0)
            return np.where(np.isin(x, self._atoms), np.inf, out)

        return mapped(block, lam)

    def mass(self, lam: NDArray, side: int) -> NDArray:
        k, _ = self._locate(lam)
        upper = self._pieces.upper[k]
        inside = (self._pieces.lower[k] < lam) & (lam < upper)
        below, k = self._below[k + (lam >= upper)], k[inside]
        below[inside] += np.diff(self._below)[k] * (1 + self._local(k, lam[inside])) / 2
        return below if side == BELOW else 1 - below

    def quantile(self, q: NDArray, side: int) -> NDArray:
        below = q if side == BELOW else 1 - q
        k = np.clip(piece_holding(self._below, below, BELOW), 0, self._below.size - 2)
        local = np.clip(2 * (below - self._below[k]) / self._pieces.masses[k] - 1, -1, 1)
        return np.clip(self._position(k, local), self._pieces.lower[k], self._pieces.upper[k])

    def expect(self, function: Function, origin: float = 0.0, peak: float = math.inf) -> Any:
        return self.expect_within(lambda x: function(x - origin), -math.inf, math.inf)

    def expect_within(self, function: Function, lower: float, upper: float) -> Any:
        pieces, total, size = self._within(lower, upper), 0.0, 0.0
        while (heavy := pieces.masses > pieces.masses.sum() * NODES.size / PROBES).any():
            pieces = pieces.halved(heavy)
        for _ in range(_MAX_HALVINGS):
            values = function(pieces.nodes) * 1.0
            terms = (values * pieces.weights).sum(axis=1)
            sizes = (np.abs(values) * pieces.weights).sum(axis=1)
            rough = roughness(values) * pieces.masses > TOLERANCE * (size + sizes.sum())
            total, size = total + terms[~rough].sum(), size + sizes[~rough].sum()
            if not rough.any():
                return total
            if rough.sum() > _MAX_PIECES:
                break
            pieces = Pieces(pieces.nodes[rough], pieces.masses[rough]).halved(rough[rough])
        raise ValueError(NOT_CONVERGED)

    def entropy(self) -> float:
        if self._atoms.size:
            return -math.inf
        if callable(self._own_entropy):
            return float(self._own_entropy())
        with np.errstate(divide="ignore"):  # at an edge the density may be 0 or inf
            return -float(
                self.expect(lambda x: np.nan_to_num(np.log(self.pdf(x)), posinf=0, neginf=0))
            )

    def _within(self, lower: float, upper: float) -> Pieces:
        """The part of the law in that range, with its own mass."""
        pieces = self._pieces
        k = np.flatnonzero((pieces.upper >= lower) & (pieces.lower <= upper))
        low, high = np.full(k.size, -1.0), np.ones(k.size)
        for local, bound, cut in (
            (low, lower, pieces.lower[k] < lower),
            (high, upper, pieces.upper[k] > upper),
        ):
            local[cut] = self._local(k[cut], np.full(cut.sum(), bound))
        nodes = self._position(k[:, None], linear(low, high))
        nodes = np.clip(nodes, pieces.lower[k, None], pieces.upper[k, None])
        return Pieces(np.clip(nodes, lower, upper), pieces.masses[k] * (high - low) / 2)

    def _locate(self, lam: NDArray) -> tuple[NDArray, NDArray]:
        """The last piece that begins at or below each position, and whether it holds that."""
        k = np.maximum(np.searchsorted(self._pieces.lower, lam, "right") - 1, 0)
        return k, (self._pieces.lower[k] <= lam) & (lam <= self._pieces.upper[k])

    def _position(self, k: NDArray, local: NDArray) -> NDArray:
        return self._pieces.lower[k] + chebyshev.chebval(local, self._series[:, k], tensor=False)

    def _local(self, k: NDArray, lam: NDArray) -> NDArray:
        depths = lam - self._pieces.lower[k]
        return increasing_root(chebyshev.chebval, self._series[:, k], self._slopes[:, k], depths)
