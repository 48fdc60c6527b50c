"""The flat-to-flat density at one time: solved point by point, or fitted once for many points."""

import math
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.arrays import blockwise
from vbbsym.limit.kernels import chebyshev, flat
from vbbsym.limit.kernels.chebyshev import TERMS_PER_PASS, Chart

FIT_PAYS = 256  # the number of points from which a fit is quicker
SMALLEST = 1e-100  # of t_f, 1/t_f and t/t_f: products of three such numbers are still doubles

_THIN = 0.004  # below this layer the logarithmic chart is the quicker
# A term of the series, relative to the first. The logarithmic chart's terms fall more slowly.
_NEGLIGIBLE = {False: 1.5e-14, True: 4e-15}
_MAX_DEGREE = 4096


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
        # The knee and the first degree are tuned for speed; the terms' decay decides the accuracy.
        layer = min(2 * self.layer / self.half_width, 1e3)
        if thin := layer < _THIN:
            knee, degree = 0.6 * layer, 16 + int(25 * math.sqrt(-math.log(layer)))
        else:
            knee, degree = 0.7 * math.sqrt(layer) + layer, 14 + int(16 * layer**-0.25)
        chart = Chart(
            self.left, self.below, self.right, self.above, self.half_width**-2, knee, thin
        )
        while degree <= _MAX_DEGREE:
            series = self._interpolant(chart, degree)
            needed = 1 + np.flatnonzero(np.abs(series) > _NEGLIGIBLE[thin] * series[0])[-1]
            if needed <= degree - 2 - degree // 32:
                padded = np.zeros(max(math.ceil(needed / TERMS_PER_PASS), 2) * TERMS_PER_PASS)
                padded[: series.size] = series[: padded.size]
                return padded, chart
            degree *= 2
        raise ArithmeticError(f"the density's series did not converge at {self._now}")

    def _interpolant(self, chart: Chart, degree: int) -> NDArray:
        share = np.cos(np.arange(degree + 1) * (math.pi / 2 / degree)) ** 2  # 1 down to about 1e-32
        if chart.logarithmic:
            x = chart.knee * np.expm1(share * math.log1p(1 / chart.knee))
        else:
            x = chart.knee * share / (chart.knee + (1 - share))
        x[0] = 1.0
        density = self.at_depths(self.half_width * x / (1 + np.sqrt(1 - x)))
        series = np.fft.irfft(density * np.sqrt(1 + chart.knee / x))[:degree]
        series[1:] *= 2
        return series
