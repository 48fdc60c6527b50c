"""The flat-to-flat density at one time: solved point by point, or fitted once for many points."""

import math
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.arrays import blockwise
from vbbsym.limit.kernels import chebyshev, flat
from vbbsym.limit.kernels.chebyshev import Chart
from vbbsym.limit.kernels.fitting import FIT_PAYS, fit

SMALLEST = 1e-100  # of t_f, 1/t_f and t/t_f: products of three such numbers are still doubles


class FlatDensity:
    """The density from Flat(0, 1) to Flat(0, 1) at t = u*t_f, where v = 1 - u and neither is 0.

    It is stretched by ``width``, so that 0 goes to ``left`` and 1 to ``right``. Each of those is a
    double and the remainder of its rounding.
    """

    def __init__(
        self,
        u: float,
        v: float,
        t_f: float,
        left: tuple[float, float] = (0.0, 0.0),
        right: tuple[float, float] = (1.0, 0.0),
        width: float = 1.0,
    ) -> None:
        self._now, self._width = flat.instant(u, v, t_f), width
        overhang: float = self._now.overhang * width
        # The edges are left - below and right + above.
        self.left, self.below = left[0], overhang - left[1]
        self.right, self.above = right[0], overhang + right[1]
        self.half_width = width / 2 + overhang
        # The density's nearest complex singularities are about this far from an edge.
        self.layer = 2 * math.pi * u * v * t_f * self._width

    def fill(self, lam: NDArray, out: NDArray, threads: int = 1) -> None:
        """Put the density at ``lam`` into ``out``."""
        if out.size < FIT_PAYS:
            out[...] = self.at_depths(np.minimum(*self.depths(lam.astype(np.float64))))
        else:
            peak = self._now.peak / math.pi / self._width
            blockwise(partial(chebyshev.densities, *self._fit, peak), lam, out, threads=threads)

    def depths(self, lam: NDArray) -> tuple[NDArray, NDArray]:
        """How far inside the lower and the upper edge ``lam`` lies."""
        return (lam - self.left) + self.below, (self.right - lam) + self.above

    def at_depths(self, depths: NDArray) -> NDArray:
        out = np.empty(np.shape(depths))
        reduced = np.minimum(np.maximum(depths, 0), self.half_width) / self._width
        flat.densities_at_depths(np.ravel(reduced), self._now, out.ravel())
        return out / self._width

    @cached_property
    def _fit(self) -> tuple[NDArray, Chart]:
        series, knee, thin = fit(self._now)
        edges = self.left, self.below, self.right, self.above
        return series / self._width, Chart(*edges, self.half_width**-2, knee, thin)
