"""The walkers at one time, as the curve in the strip on which x = p*z + q*w is real.

w is the field of the start, whose labels lie on the strip's lower edge, and z that of the end, on
the upper edge. At fixed r, |Im w|/Im z falls as s goes from 0 to pi, and x increases with r along
the curve. So every root is bracketed, and one inside the strip is the physical one.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.jit import jit
from vbbsym.limit.kernels.cauchy import Source, field, workspace

_EPS = 2.0**-52
_SETTLED = 1e-7  # the error after a Newton step of this relative size is about rounding
_GOLDEN = (math.sqrt(5) - 1) / 2
_MAX_STEPS = 200

Work = tuple[NDArray, NDArray]


class Moment(NamedTuple):
    """One time of a solution."""

    start: Source
    end: Source
    p: float
    q: float
    floor: float  # a height at which the density is lost in rounding


@jit
def _across(source: Source, r: float, s: float, work: Work) -> tuple[complex, complex]:
    """A source's function and its derivative, at the height s above the edge opposite to it."""
    value, slope = 0j, complex(source.slope)
    if source.slope == 0:
        value, slope = field(source, r, math.cos(s / 2), math.sin(s / 2), work)
    return value.conjugate() + source.constant + source.slope * complex(r, s), slope.conjugate()


@jit
def _beside(source: Source, r: float, s: float, work: Work) -> tuple[complex, complex]:
    """As ``_across``, at the height s above the source's own edge."""
    value, slope = field(source, r, math.sin(s / 2), math.cos(s / 2), work)
    return value + source.constant, slope


@jit
def values(source: Source, r: NDArray) -> tuple[NDArray, NDArray]:
    """A source's function and its derivative on the opposite edge, where they are real."""
    out, slopes, work = np.empty(r.size), np.empty(r.size), workspace()
    for i in range(r.size):
        value, slope = _across(source, r[i], 0.0, work)
        out[i], slopes[i] = value.real, slope.real
    return out, slopes


@jit
def fields(source: Source, xi: NDArray) -> NDArray:
    """A source's function at points above its own edge."""
    out, work = np.empty_like(xi), workspace()
    for i in range(xi.size):
        out[i] = _beside(source, xi[i].real, xi[i].imag, work)[0]
    return out


@jit
def preimages(source: Source, sites: NDArray, least: float, most: float) -> NDArray:
    """The r between ``least`` and ``most`` at which ``values`` comes closest to each site."""
    out, work = np.empty(sites.size), workspace()
    r, reached, rate = (least + most) / 2, math.nan, 1.0
    for i in range(sites.size):
        low, high, stride = least, most, math.inf
        if abs(sites[i] - reached) < rate:
            r = min(max(r + (sites[i] - reached) / rate, least), most)
        for _ in range(_MAX_STEPS):
            value, slope = _across(source, r, 0.0, work)
            rate, miss = slope.real, value.real - sites[i]
            low, high = (r, high) if miss < 0 else (low, r)
            step = -miss / rate
            if abs(step) < 1e-8 or high - low < 1e-12:
                r += step if abs(step) < 1e-8 else 0.0
                break
            if not (low < r + step < high and abs(step) < stride):
                step = (low + high) / 2 - r
            r, stride = r + step, abs(step)
        out[i], reached = r, sites[i]
    return out


@jit
def _room(own: Source, other: Source, r: float, work: Work) -> float:
    """log(z'/-w') on the edge of ``own``. The place is free of walkers if it exceeds log(q/p)."""
    pressure = -_beside(own, r, 0.0, work)[1].real
    room = math.log(_across(other, r, 0.0, work)[1].real) - math.log(max(pressure, 1e-300))
    return room if pressure < math.inf and room == room else -math.inf


@jit
def rooms(own: Source, other: Source, r: NDArray) -> NDArray:
    out, work = np.empty(r.size), workspace()
    for i in range(r.size):
        out[i] = _room(own, other, r[i], work)
    return out


@jit
def roomiest(own: Source, other: Source, gaps: NDArray) -> NDArray:
    """Where each gap, a row (lower, upper), has the most room: at the cusp where it closes."""
    out, work = np.empty(len(gaps)), workspace()
    for i in range(len(gaps)):
        low, high = gaps[i, 0], gaps[i, 1]
        best = low + _GOLDEN * (high - low)
        room = _room(own, other, best, work)
        for _ in range(45):
            far = low if best - low > high - best else high
            trial = far + _GOLDEN * (best - far)
            found = _room(own, other, trial, work)
            worse = best if found > room else trial
            if found > room:
                best, room = trial, found
            if worse < best:
                low = worse
            else:
                high = worse
        out[i] = best
    return out


@jit
def edges(own: Source, other: Source, p: float, q: float, spans: NDArray) -> NDArray:
    """For each row (a label of ``own``, a free place), r and x at the edge between the two."""
    out, work, level = np.empty_like(spans), workspace(), math.log(q) - math.log(p)
    for i in range(len(spans)):
        near, reach, low, high = spans[i, 0], spans[i, 1] - spans[i, 0], -130.0, 0.0
        for _ in range(38):  # x is stationary at an edge, so half of the digits of r are enough
            middle = (low + high) / 2
            free = _room(own, other, near + reach * math.exp(middle), work) > level
            low, high = (low, middle) if free else (middle, high)
        r = near + reach * math.exp(high)
        z, w = _across(other, r, 0.0, work)[0], _beside(own, r, 0.0, work)[0]
        out[i, 0], out[i, 1] = r, p * z.real + q * w.real
    return out


@jit
def _by_newton(at: Moment, x: float, xi: complex, work: Work) -> tuple[complex, float]:
    """The label of x and Im(z) there, from a close guess; Im(z) is nan if that fails."""
    for _ in range(7):
        z, dz = _across(at.end, xi.real, xi.imag, work)
        w, dw = _beside(at.start, xi.real, xi.imag, work)
        rate = at.p * dz + at.q * dw
        step = (x - at.p * z - at.q * w) * (rate.conjugate() * (1 / abs(rate))) * (1 / abs(rate))
        xi += step
        depth = min(xi.imag, math.pi - xi.imag)
        if not depth > at.floor:
            break
        reach = _SETTLED * depth
        if abs(step.imag) < reach and abs(step.real) < reach + 8 * _EPS * abs(xi.real):
            return xi, (z + dz * step).imag
    return xi, math.nan


@jit
def _on_curve(at: Moment, r: float, s: float, work: Work) -> tuple[float, complex, complex, float]:
    """The height of the curve at r, from the guess s, with x, its derivative and Im(z) there.

    The unknown is log(tan(s/2)), in which the balance is nearly a line beside either edge.
    """
    low, high, stride = math.log(at.floor), 36.0, math.inf
    y = min(max(math.log(math.tan(s / 2)), low), high)
    for _ in range(_MAX_STEPS):
        s = 2 * math.atan(math.exp(y))
        (z, dz), (w, dw) = _across(at.end, r, s, work), _beside(at.start, r, s, work)
        miss = math.log(max(-at.q * w.imag / (at.p * z.imag), 1e-300))
        low, high = (y, high) if miss > 0 else (low, y)
        step = -miss / (math.sin(s) * (dw.real / w.imag - dz.real / z.imag))
        if abs(step) < _SETTLED or abs(miss) < 8 * _EPS or high - low < _SETTLED:
            break
        if not (low < y + step < high and abs(step) < stride * 0.9):
            step = (low + high) / 2 - y
        y, stride = y + step, abs(step)
    rise = 1j * math.sin(s) * step if abs(step) < _SETTLED else 0j
    x, rate = at.p * z + at.q * w, at.p * dz + at.q * dw
    return s + rise.imag, x + rate * rise, rate, (z + dz * rise).imag


@jit
def _by_brackets(
    at: Moment, x: float, low: float, high: float, work: Work
) -> tuple[complex, float]:
    r, s, stride = (low + high) / 2, min(high - low, 1.0) + at.floor, math.inf
    for _ in range(_MAX_STEPS):
        s, reached, rate, height = _on_curve(at, r, s, work)
        miss = reached.real - x
        low, high = (r, high) if miss < 0 else (low, r)
        step = -miss / (rate.real + rate.imag**2 / rate.real)
        if abs(step) < 0.1 * min(s, math.pi - s):
            xi, found = _by_newton(at, x, complex(r, s), work)
            if found == found:
                return xi, found
        if min(abs(step), high - low) <= 2 * _EPS * abs(r) + at.floor or abs(miss) <= _EPS * abs(x):
            break
        if not (low < r + step < high and abs(step) < stride * 0.9):
            step = (low + high) / 2 - r
        r, stride = r + step, abs(step)
    return complex(r, s), height if s > 4 * at.floor else 0.0


@jit
def densities(at: Moment, x: NDArray, brackets: NDArray) -> NDArray:
    """The density and r at ascending x, each with a row of bounds on its r."""
    out, work, xi = np.empty((x.size, 2)), workspace(), 0j
    for i in range(x.size):
        height = math.nan
        if brackets[i, 0] < xi.real < brackets[i, 1] and xi.imag > 0:
            xi, height = _by_newton(at, x[i], xi, work)
        if height != height:
            xi, height = _by_brackets(at, x[i], brackets[i, 0], brackets[i, 1], work)
        out[i, 0], out[i, 1] = height / (math.pi * at.q), xi.real
    return out
