"""The Chebyshev series of the flat-to-flat density at one time, and the loops that use it once."""

import math

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.jit import jit
from vbbsym.limit.kernels import chebyshev, flat
from vbbsym.limit.kernels.chebyshev import TERMS_PER_PASS, Chart
from vbbsym.limit.kernels.flat import Instant

FIT_PAYS = 80  # the number of points from which a fit is quicker

_THIN = 0.004  # below this layer the logarithmic chart is the quicker
# A term of the series, relative to the first. The logarithmic chart's terms fall more slowly.
_NEGLIGIBLE, _NEGLIGIBLE_IF_THIN = 1.5e-14, 4e-15
_MAX_DEGREE = 4096


@jit
def _interpolant(now: Instant, knee: float, thin: bool, degree: int) -> NDArray:
    """The series through the nodes cos(pi j/degree). The last, at the edge, is approached."""
    cosines = np.empty(2 * degree)  # of the whole turn
    x, values = np.empty(degree + 1), np.empty(degree + 1)
    for j in range(degree + 1):
        share = math.cos(j * (math.pi / 2 / degree)) ** 2  # 1 down to about 1e-32
        cosines[j] = cosines[-j] = 2 * share - 1
        if thin:
            x[j] = min(knee * math.expm1(share * math.log1p(1 / knee)), 1.0)
        else:
            x[j] = knee * share / (knee + (1 - share))
    x[0] = 1.0
    for j in range(degree + 1):
        values[j] = (0.5 + now.overhang) * x[j] / (1 + math.sqrt(1 - x[j]))
    flat.densities_at_depths(values, now, values)
    for j in range(degree + 1):
        values[j] *= math.sqrt(1 + knee / x[j]) / degree * (2 if 0 < j < degree else 1)
    series = np.empty(degree)
    for k in range(degree):
        # The mean is taken out, so that the rounding of the cosines meets only small values.
        total, angle, mean = 0.0, 0, series[0] / degree if k else 0.0
        for j in range(degree + 1):
            total += (values[j] - (mean if 0 < j < degree else mean / 2)) * cosines[angle]
            angle += k if angle + k < 2 * degree else k - 2 * degree
        series[k] = total
    series[0] /= 2
    return series


@jit
def fit(now: Instant) -> tuple[NDArray, float, bool]:
    """The series for ends of unit width, its chart's knee, and whether that is logarithmic."""
    # The knee and the first degree are tuned for speed; the terms' decay decides the accuracy.
    layer = min(4 * math.pi * now.u * now.v * now.t_f / (0.5 + now.overhang), 1e3)
    thin = layer < _THIN
    if thin:
        knee, degree = 0.6 * layer, 16 + int(25 * math.sqrt(-math.log(layer)))
    else:
        knee, degree = 0.7 * math.sqrt(layer) + layer, 14 + int(16 * layer**-0.25)
    while degree <= _MAX_DEGREE:
        series = _interpolant(now, knee, thin, degree)
        negligible, needed = (_NEGLIGIBLE_IF_THIN if thin else _NEGLIGIBLE) * series[0], degree
        while needed > 1 and abs(series[needed - 1]) <= negligible:
            needed -= 1
        if needed <= degree - 2 - degree // 32:
            padded = np.zeros(max(-(-needed // TERMS_PER_PASS), 2) * TERMS_PER_PASS)
            for k in range(min(degree, padded.size)):
                padded[k] = series[k]
            return padded, knee, thin
        degree *= 2
    raise ArithmeticError("the density's series did not converge")


@jit
def at_one_time(lam: NDArray, t: float, t_f: float, out: NDArray) -> None:
    """The density between the unit ends."""
    if not 0 < t < t_f:
        for i in range(out.size):
            out[i] = flat.at_rest(lam[i])
        return
    now = flat.instant(t / t_f, (t_f - t) / t_f, t_f)
    if out.size < FIT_PAYS:
        for i in range(out.size):
            out[i] = min(lam[i], 1 - lam[i]) + now.overhang
        flat.densities_at_depths(out, now, out)
        return
    series, knee, thin = fit(now)
    chart = Chart(0.0, now.overhang, 1.0, now.overhang, (0.5 + now.overhang) ** -2.0, knee, thin)
    chebyshev.densities(series, chart, now.peak / math.pi, lam, out)


@jit
def by_rows(lam: NDArray, t: NDArray, t_f: NDArray, out: NDArray) -> None:
    """``at_one_time`` for each row."""
    for row in range(t.size):
        at_one_time(lam[row], t[row], t_f[row], out[row])
