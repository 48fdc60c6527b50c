"""The laws at t = 0 and t = t_f, where the walkers are at an end."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.arrays import mapped
from vbbsym.limit.shapes.base import BELOW, Shape, piece_holding, running_totals


class Uniform(Shape):
    def __init__(self, lower: float, upper: float) -> None:
        self._lower, self._upper, self._width = lower, upper, upper - lower
        self.anchors, self.spans = np.array([lower]), np.array([[0, self._width]])
        self.intervals = np.array([[lower, upper]])

    def pdf(self, lam: NDArray) -> Any:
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

    def __init__(self, sites: NDArray, weights: NDArray) -> None:
        self.anchors, self.spans, self._weights = sites, np.zeros((sites.size, 2)), weights

    def pdf(self, lam: NDArray) -> Any:
        return mapped(
            lambda x: np.select([np.isnan(x), np.isin(x, self.anchors)], [x, np.inf]), lam
        )

    def mass(self, lam: NDArray, side: int) -> NDArray:
        return running_totals(self._weights, side)[np.searchsorted(self.anchors, lam, "right")]

    def quantile(self, q: NDArray, side: int) -> NDArray:
        return self.anchors[piece_holding(running_totals(self._weights, side), q, side)]

    def expect(
        self, function: Callable[[NDArray], NDArray], origin: float = 0.0, peak: float = np.inf
    ) -> Any:
        return (function(self.anchors - origin) * self._weights).sum()
