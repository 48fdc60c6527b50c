"""The flat-to-flat density at one time: solved point by point, or fitted once for many points."""

import math
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from vbbsym.kernels import limit_flat, limit_series
from vbbsym.kernels.limit_series import TERMS_PER_PASS, Chart
from vbbsym.laws.arrays import blockwise

FIT_PAYS = 256  # the number of points from which a fit is quicker
SMALLEST = 1e-100  # of t_f, 1/t_f and t/t_f: products of three such numbers are still doubles

_THIN = 0.004  # below this layer the logarithmic chart is the quicker
_NEGLIGIBLE = 4e-15  # a term of the series, relative to the first
_MAX_DEGREE = 4096


class UnitDensity:
    """The density from Flat(0, 1) to Flat(0, 1) at t = u*t_f, where v = 1 - u and neither is 0."""

    def __init__(self, u: float, v: float, t_f: float) -> None:
        self._now = limit_flat.instant(u, v, t_f)
        self.overhang: float = self._now.overhang
        self.half_width = 0.5 + self.overhang
        # The density's nearest complex singularities are about this far from an edge.
        self.layer = 2 * math.pi * u * v * t_f

    def fill(self, lam: NDArray, out: NDArray, threads: int = 1) -> None:
        """Put the density at ``lam`` into ``out``."""
        if out.size < FIT_PAYS:
            blockwise(self._solve, lam, out)
        else:
            kernel = partial(limit_series.densities, *self._fit, self._now.peak / math.pi)
            blockwise(kernel, lam, out, threads=threads)

    def at(self, lam: float) -> float:
        return float(limit_flat.density_now(lam, self._now))

    def at_depths(self, depths: NDArray) -> NDArray:
        """The density at distances from an edge, up to half the width."""
        out = np.empty(depths.shape)
        limit_flat.densities_at_depths(depths.ravel(), self._now, out.ravel())
        return out

    def _solve(self, lam: NDArray, out: NDArray) -> None:
        out[:] = self.at_depths(np.minimum(lam, 1 - lam) + self.overhang)

    @cached_property
    def _fit(self) -> tuple[NDArray, Chart]:
        # The knee and the first degree are tuned for speed; the terms' decay decides the accuracy.
        layer = min(2 * self.layer / self.half_width, 1e3)
        if layer < _THIN:
            chart = Chart(self.overhang, 0.6 * layer, True)
            degree = 10 + int(22 * math.sqrt(-math.log(chart.knee)))
        else:
            chart = Chart(self.overhang, 0.7 * math.sqrt(layer) + layer, False)
            degree = 14 + int(16 * layer**-0.25)
        while degree <= _MAX_DEGREE:
            series = self._interpolant(chart, degree)
            needed = 1 + np.flatnonzero(np.abs(series) > _NEGLIGIBLE * series[0])[-1]
            if needed <= degree - 2:
                padded = np.zeros(-(-needed // TERMS_PER_PASS) * TERMS_PER_PASS)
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
