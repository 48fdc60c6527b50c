"""The flat-to-flat density at many points of one time, from a Chebyshev series.

Let z run from -1 to 1 over the support, x = 1 - z**2 and ratio = x/(x + knee). Then
density/sqrt(ratio) is smooth, and a short series in the ratio gives it. Where the boundary layer is
thin the series is in log(x + knee), which spreads out a layer of any thickness. Every loop is free
of calls and branches, so that it vectorises.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.elementary import log
from vbbsym._core.jit import jit

TERMS_PER_PASS = 8  # the length of a series is a multiple of this, and at least twice it
_BLOCK = 256  # points at a time, so that the work stays in the first-level cache
_LINE = 8  # doubles in a cache line
_FUSED = {"contract"}


class Chart(NamedTuple):
    """How a position becomes the variable of the series."""

    left: float  # the edges are left - below and right + above
    below: float
    right: float
    above: float
    scale: float  # 1/half_width**2
    knee: float
    logarithmic: bool


@jit(fastmath=_FUSED)
def _x(lam: float, chart: Chart) -> float:
    x = ((lam - chart.left) + chart.below) * ((chart.right - lam) + chart.above) * chart.scale
    return 0.0 if x < 0 else x  # keeps a nan


@jit
def _terms(series: NDArray, k: int) -> tuple[float, ...]:
    """The terms of one pass, as values that can stay in registers."""
    c = series[k:]
    return c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]


@jit(fastmath=_FUSED)
def _clenshaw(terms: tuple[float, ...], y: float, a: float, b: float) -> tuple[float, float]:
    for k in range(TERMS_PER_PASS - 1, -1, -1):
        a, b = y * a + (terms[k] - b), a
    return a, b


@jit
def _scratch() -> NDArray:
    """Four rows that start on cache lines, which vector loads would otherwise straddle."""
    length = _BLOCK + _LINE
    memory = np.empty(4 * length + _LINE)
    skip = -np.int64(memory.ctypes.data // 8) % _LINE
    return memory[skip : skip + 4 * length].reshape(4, length)


@jit(fastmath=_FUSED)
def densities(series: NDArray, chart: Chart, peak: float, lam: NDArray, out: NDArray) -> None:
    """The divisions share the first pass and the square roots the last, so that they overlap it."""
    work, knee, top = _scratch(), chart.knee, series.size - TERMS_PER_PASS
    ratios, doubled, last, before = work[0], work[1], work[2], work[3]  # doubled: 2*variable
    origin, stretch = math.log(knee), 4 / math.log1p(1 / knee)
    for start in range(0, lam.size, _BLOCK):
        points, values = lam[start : start + _BLOCK], out[start : start + _BLOCK]
        if chart.logarithmic:
            for i in range(points.size):
                doubled[i] = (log(_x(points[i], chart) + knee) - origin) * stretch - 2
        terms = _terms(series, top)
        for i in range(points.size):
            x, given = _x(points[i], chart), doubled[i]
            ratio = x / (x + knee)
            y = given if chart.logarithmic else ratio * (4 + 4 * knee) - 2
            ratios[i], doubled[i] = ratio, y
            last[i], before[i] = _clenshaw(terms, y, 0.0, 0.0)
        for k in range(top - TERMS_PER_PASS, 0, -TERMS_PER_PASS):
            terms = _terms(series, k)
            for i in range(points.size):
                last[i], before[i] = _clenshaw(terms, doubled[i], last[i], before[i])
        terms = _terms(series, 0)
        for i in range(points.size):
            a, b = _clenshaw(terms, doubled[i], last[i], before[i])
            value = math.sqrt(ratios[i]) * (a - 0.5 * doubled[i] * b)
            values[i] = peak if value > peak else value
