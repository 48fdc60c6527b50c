"""The law between atoms at one end and a flat or a point at the other."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.arrays import Reals, mapped
from vbbsym.limit.kernels import flow as limit_flow
from vbbsym.limit.kernels.fields import Flow
from vbbsym.limit.shapes.base import ABOVE, BELOW, Shape, in_batches, piece_holding, running_totals

_TERMS_PER_CALL = 10**6  # points times atoms in one call of a kernel, a fraction of a second


def along(task: str, flow: Flow, count: int, work: Callable[[int, int], NDArray]) -> NDArray:
    """``in_batches``, for work that takes a term of each atom for each item."""
    return in_batches(task, _TERMS_PER_CALL // (flow.sites.size + 10), count, work)


class AtomicShape(Shape):
    """A law on one or several intervals. Each is anchored at its lowest atom."""

    def __init__(self, flow: Flow, unit: float, homes: NDArray, remainders: NDArray) -> None:
        """``unit`` is the length of a unit of y, and y = 0 at an atom's home plus remainder."""
        self._flow, self._unit, count = flow, unit, flow.sites.size
        reach = along("Support", flow, count + 1, lambda a, b: limit_flow.gaps(flow, a, b))
        first, last = (np.flatnonzero(np.isfinite(r)) for r in (reach[:-1, 0], reach[1:, 1]))
        spread = flow.scale * (flow.sites[last] - flow.sites[first])
        self._first = first
        self._labels = np.column_stack([-reach[first, 0], spread + reach[last + 1, 1]])
        atoms, r = np.repeat(first, 2), self._labels.ravel()
        y = along(
            "Edges", flow, r.size, lambda a, b: limit_flow.edge_positions(flow, atoms[a:b], r[a:b])
        )
        self.anchors, self._origins = homes[first], remainders[first]
        self.spans = self._origins[:, None] + unit * y.reshape(-1, 2)
        self.spans[:, 1] = self.spans.max(axis=1)
        gaps = np.append(first, count)
        self._totals = {side: running_totals(flow.weights, side)[gaps] for side in (BELOW, ABOVE)}

    def pdf(self, lam: NDArray) -> Reals:
        return mapped(self._block_density, lam)

    def density(self, interval: NDArray, offset: NDArray) -> NDArray:
        return self._at(interval, offset, 0) / (np.pi * self._flow.strength * self._unit)

    def mass(self, lam: NDArray, side: int) -> NDArray:
        gap, inside, offset = self._locate(lam)
        totals, interval = self._totals[side], gap[inside]
        least, most = np.sort([totals[interval], totals[interval + 1]], axis=0)
        out = totals[gap]
        out[inside] = np.clip(self._at(interval, offset, side), least, most)
        return out

    def quantile(self, q: NDArray, side: int) -> NDArray:
        totals = self._totals[side]
        interval = piece_holding(totals, q, side)
        share = (q - totals[interval]) / (totals[interval + 1] - totals[interval])
        guess = share ** (2 / 3) / (share ** (2 / 3) + (1 - share) ** (2 / 3))
        y = np.empty(q.size)
        for part, tail, towards in ((q <= 0.5, q, side), (q > 0.5, 1 - q, -side)):
            y[part] = self._solve(interval[part], tail[part], guess[part], towards, inverse=True)
        lower, upper = self.intervals[interval].T
        offset = self._origins[interval] + self._unit * y
        inside = np.clip(self.anchors[interval] + offset, lower, upper)
        return np.where(share < 1, inside, upper)

    def variance(self, mean: float) -> float:
        """In closed form, as quadrature is slow for many atoms.

        In y it is var(a) + strength**2/12 + strength*mean(h*coth(h)), where h is half the distance
        between two atoms a: the residues of y**2*g dy at the atoms.
        """
        sites, weights, scale, _, strength = self._flow

        def rows(first: int, last: int) -> NDArray:
            h = np.maximum(np.abs(sites[first:last, None] - sites) * (scale / 2), 1e-9)
            return (h / np.tanh(h)) @ weights

        pairs = along("Variance", self._flow, sites.size, rows) @ weights
        a, width = (sites - sites[0]) * (scale * self._unit), strength * self._unit
        return float(weights @ (a - weights @ a) ** 2 + width**2 / 12 + width * self._unit * pairs)

    def _block_density(self, lam: NDArray) -> NDArray:
        gap, inside, offset = self._locate(lam)
        out = np.where(np.isnan(lam), np.nan, 0.0)
        out[inside] = self.density(gap[inside], offset)
        return out

    def _locate(self, lam: NDArray) -> tuple[NDArray, NDArray, NDArray]:
        """The number of intervals wholly below each point, which are inside one, and where."""
        gap = np.searchsorted(self.intervals[:, 1], lam, "right")
        inside = lam > np.append(self.intervals[:, 0], np.inf)[gap]
        return gap, inside, lam[inside] - self.anchors[gap[inside]]

    def _at(self, interval: NDArray, offset: NDArray, side: int) -> NDArray:
        lower, upper = self.spans[interval].T
        guess = np.clip((offset - lower) / np.maximum(upper - lower, np.finfo(float).tiny), 0, 1)
        y = (offset - self._origins[interval]) / self._unit
        return self._solve(interval, y, guess, side, inverse=False)

    def _solve(
        self, interval: NDArray, values: NDArray, guess: NDArray, side: int, inverse: bool
    ) -> NDArray:
        def batch(a: int, b: int) -> NDArray:
            where = self._first[interval[a:b]], self._labels[interval[a:b]]
            return limit_flow.evaluate(self._flow, *where, values[a:b], guess[a:b], side, inverse)

        return along("Limit law", self._flow, values.size, batch)
