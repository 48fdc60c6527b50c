"""The law at one time of a chart, which serves continuous ends and any two ends."""

import math
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from vbbsym._core.arrays import Reals, mapped
from vbbsym.limit.kernels import strip
from vbbsym.limit.roots import increasing_root
from vbbsym.limit.shapes.base import (
    ABOVE,
    BELOW,
    ROUNDING,
    TO_SERIES,
    TOLERANCE,
    Shape,
    in_batches,
    piece_holding,
)
from vbbsym.limit.transport.chart import Chart

_BATCH = 2000
_SAMPLES = 0.5 - 0.48 * np.cos(np.linspace(0, np.pi, 31))  # shares of an interval, from 2% to 98%
_SAMPLED_INTERVALS = 16


class CurveShape(Shape):
    """Positions are centre + p*z + q*w. ``hull`` bounds the straight paths between the ends."""

    def __init__(
        self, chart: Chart, p: float, q: float, centre: float, hull: NDArray, narrowest: float
    ) -> None:
        self._moment, self._centre = chart.moment(p, q), centre
        self._brackets, spans, self._below = chart.support(p, q, narrowest)
        spans[0, 0], spans[-1, 1] = min(spans[0, 0], hull[0]), max(spans[-1, 1], hull[1])
        self.anchors = np.full(len(spans), centre)
        self.spans = np.maximum.accumulate(spans.ravel()).reshape(-1, 2)
        self._noise = 4 * float(chart.start.blur / q + chart.end.blur / p) / math.pi
        self.change = 0.0  # of the density since a coarser chart, once ``compare`` has seen one
        self._lumps, self._spread = chart.lumps, p * q

    @cached_property
    def samples(self) -> tuple[NDArray, NDArray]:
        """Offsets over the heaviest intervals and clear of their edges, and the density there."""
        heaviest = np.argsort(-np.diff(self._below), kind="stable")[:_SAMPLED_INTERVALS]
        spans = self.spans[np.sort(heaviest)]
        offsets = (spans[:, :1] + np.diff(spans) * _SAMPLES).ravel()
        return offsets, self.at_offsets(offsets)

    @cached_property
    def peak(self) -> float:
        return float(self.samples[1].max())

    @property
    def error(self) -> float:  # type: ignore[override]
        return ROUNDING * self.peak + self._noise + self.ripples + self.change

    @cached_property
    def ripples(self) -> float:
        """The peak of a lone lump's semicircle. From an interval's margin its effect decays."""
        labels, masses = self._lumps.T
        if not masses.size:
            return 0.0
        offsets = (self.spans[:, :1] + np.diff(self.spans) * _SAMPLES[[0, -1]]).ravel()
        bounds = np.sort(
            strip.densities(self._moment, offsets, self._brackets.repeat(2, axis=0))[:, 1]
        )
        in_margin = np.searchsorted(bounds, labels) % 2 == 0
        decay = np.exp(-np.abs(labels[:, None] - bounds).min(axis=1) * in_margin)
        return float((np.sqrt(masses / self._spread) * decay).max() / math.pi)

    def compare(self, coarser: "CurveShape") -> None:
        offsets, density = self.samples
        self.change = float(np.abs(coarser.at_offsets(offsets) - density).max())

    @cached_property
    def tolerance(self) -> float:
        return max(TOLERANCE, self._noise / self.peak / 100, self._lumps[:, 1].max(initial=0) / 10)

    def pdf(self, lam: NDArray) -> Reals:
        return mapped(lambda block: self.at_offsets(block - self._centre), lam)

    def at_offsets(self, offset: NDArray) -> NDArray:
        interval, inside = self._locate(offset)
        out = np.where(np.isnan(offset), np.nan, 0.0)
        out[inside] = self.density(interval[inside], offset[inside])
        return out

    def density(self, interval: NDArray, offset: NDArray) -> NDArray:
        order, out = np.argsort(offset), np.empty(offset.size)  # each root then starts the next
        x, brackets = offset[order], self._brackets[interval[order]]
        out[order] = in_batches(
            "Limit law",
            _BATCH,
            x.size,
            lambda a, b: strip.densities(self._moment, x[a:b], brackets[a:b])[:, 0],
        )
        return out

    def mass(self, lam: NDArray, side: int) -> NDArray:
        offset = lam - self._centre
        interval, inside = self._locate(offset)
        interval = np.where(lam >= self.intervals[-1, 1], len(self.spans), interval)
        below = self._below[interval]
        inside &= interval < len(self.spans)
        bounds = below[inside], self._below[interval[inside] + 1]
        if inside.any():
            below[inside] = np.clip(self._table.mass(offset[inside]), *bounds)
        return below if side == BELOW else 1 - below

    def quantile(self, q: NDArray, side: int) -> NDArray:
        below = q if side == BELOW else 1 - q
        interval = np.clip(piece_holding(self._below, below, BELOW), 0, len(self.spans) - 1)
        lower, upper = self.intervals[interval].T
        inside = np.clip(self._centre + self._table.offset(below), lower, upper)
        return np.where(below < self._below[interval + 1], inside, upper)

    def _locate(self, offset: NDArray) -> tuple[NDArray, NDArray]:
        """The number of intervals wholly below each offset, and which offsets are inside one."""
        interval = np.searchsorted(self.spans[:, 1], offset, "right")
        return interval, offset > np.append(self.spans[:, 0], np.inf)[interval]

    @cached_property
    def _table(self) -> "_Table":
        return _Table(self, self._below)


class _Table:
    """The mass below each offset, from the density's Legendre series on each panel of the mesh."""

    def __init__(self, shape: Shape, below: NDArray) -> None:
        panels, density = shape.mesh
        order = np.lexsort((panels.side * panels.middle, panels.side == ABOVE, panels.interval))
        self._panels = panels = panels.select(order)
        self._edges = shape.spans[panels.interval, (1 - panels.side) // 2]
        self._starts = self._offsets(np.arange(order.size), np.full(order.size, -1.0))
        rates = 2 * shape.nodes(panels)[0] * panels.radius[:, None] * density[order]
        rates = np.where(panels.side[:, None] == BELOW, rates, rates[:, ::-1]) @ TO_SERIES
        found, due = np.bincount(panels.interval, 2 * rates[:, 0]), np.diff(below)
        if (missed := np.abs(found - due).max()) > 1e-6 + 1e3 * shape.tolerance:
            raise ValueError(
                f"the density's finest features hide a mass of {missed:.1e} from its integral; "
                "choose a time further from the ends"
            )
        self._rates = rates.T * (due / np.maximum(found, np.finfo(float).tiny))[panels.interval]
        self._masses = legendre.legint(self._rates, lbnd=-1)
        self._below = np.append(0, np.cumsum(2 * self._rates[0]))

    def _offsets(self, k: NDArray, local: NDArray) -> NDArray:
        _, side, middle, radius = self._panels.select(k)
        return self._edges[k] + side * (middle + side * radius * local) ** 2

    def mass(self, offset: NDArray) -> NDArray:
        k = np.maximum(np.searchsorted(self._starts, offset, "right") - 1, 0)
        _, side, middle, radius = self._panels.select(k)
        local = side * (np.sqrt(np.abs(offset - self._edges[k])) - middle) / radius
        return self._below[k] + legendre.legval(np.clip(local, -1, 1), self._masses[:, k], False)

    def offset(self, below: NDArray) -> NDArray:
        k = np.searchsorted(self._below[1:-1], below)
        return self._offsets(
            k,
            increasing_root(
                legendre.legval, self._masses[:, k], self._rates[:, k], below - self._below[k]
            ),
        )
