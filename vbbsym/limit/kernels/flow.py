"""The characteristic that reaches a given point, found without any choice of branch.

At fixed r, Im(y)/s increases with s on (0, pi), and along a curve of fixed Im(y), Re(y) increases
with r. Two nested, bracketed Newton iterations therefore find the physical root and no other.
"""

import math

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.jit import jit
from vbbsym.limit.kernels.fields import Flow, field, mass, prepare, pressure

_EPS = 2.0**-52
_SETTLED = 1e-10  # the error after a Newton step of this relative size is below rounding
_MAX_STEPS = 2200  # enough for bisection over the whole range of doubles


@jit
def _height(
    flow: Flow, r: float, level: float, s: float, passed: float, work: NDArray
) -> tuple[float, complex, complex]:
    """The s at which Im(y) = level, starting from the s given, with g and g' there."""
    usual = min(math.sqrt(flow.strength), 2.0)
    low, high, shrink = level, math.pi, 0.25
    s = max(s if s > 1e-6 * usual else usual, level)
    for _ in range(_MAX_STEPS):
        g, slope = field(flow, r, s, passed, work)
        pull, free = -flow.strength * g.imag / s, 1 - level / s  # equal at the root
        if abs(free - pull) <= 8 * _EPS or high - low <= 2 * _EPS * high:
            break
        if free < pull:
            low = s
        elif s < 1e-40 * usual:  # on or near the real line, outside the support
            s = level / (1 - pull)
            g, slope = field(flow, r, s, passed, work)
            break
        else:
            high = s
        # Newton's method on (free/pull - 1)*sin(s)/s against s**2, which is nearly a line.
        rate = (1 - free * s * slope.real / g.imag) / pull
        rate += (free / pull - 1) * (s / math.tan(s) - 1)
        better = s * math.sqrt(1 - 2 * (free / pull - 1) / rate)
        if abs(better - s) <= _SETTLED * s:
            return better, g + 1j * slope * (better - s), slope
        if not low < better < high:
            better = level / (1 - pull) if pull < free else low
            better, shrink = max(better, s * shrink if low == level else 0), max(shrink**2, 1e-9)
        s = better if low < better < high else math.sqrt(low) * math.sqrt(high)
    return s, g, slope


@jit
def _label(
    flow: Flow,
    anchor: int,
    target: complex,
    side: int,
    bracket: tuple[float, float, float],
    work: NDArray,
) -> tuple[float, float, complex]:
    """r, s and g where y = target; or, with side 1 or -1, where ``mass`` = target.

    ``bracket`` holds a lower bound, a guess and an upper bound for r. ``work`` is left ready.
    """
    (low, r, high), s = bracket, 0.0
    stride = earlier = math.inf
    settled = False
    for _ in range(_MAX_STEPS):
        passed = prepare(flow, anchor, r, work)
        s, g, slope = _height(flow, r, target.imag, s, passed, work)
        if settled:
            break
        stretch = 1 + flow.strength * slope
        rate = stretch.real + stretch.imag**2 / stretch.real
        if side == 0:
            miss, noise = r + flow.strength * g.real - target.real, abs(r) + abs(target.real)
        else:
            miss, noise = side * (mass(flow.weights, s, side, work) - target.real), target.real
            rate *= s / (math.pi * flow.strength)
        if abs(miss) <= 2 * _EPS * noise or high - low <= 2 * _EPS * (abs(r) + s):
            break
        low, high = (r, high) if miss < 0 else (low, r)
        step = -miss / rate
        if low <= r + step <= high and 0 < abs(step) < earlier / 2:
            settled = abs(step) <= _SETTLED * min(s, 1e-2) + 2 * _EPS * abs(r)
        else:
            step = (low + high) / 2 - r
        r, stride, earlier = r + step, abs(step), stride
    return r, s, g


@jit
def evaluate(
    flow: Flow,
    anchors: NDArray,
    labels: NDArray,
    values: NDArray,
    shares: NDArray,
    side: int,
    inverse: bool,
) -> NDArray:
    """At each y of ``values``, s (side 0) or the mass; with ``inverse``, the y of each mass.

    Each value has its interval's anchor, the r of that interval's edges, and a share of the way
    between them as a guess.
    """
    out, work = np.empty(values.size), np.empty((3, flow.sites.size))
    for i in range(values.size):
        low, high = labels[i, 0], labels[i, 1]
        bracket = (low, low + shares[i] * (high - low), high)
        r, s, g = _label(flow, anchors[i], complex(values[i]), side * inverse, bracket, work)
        if inverse:
            out[i] = r + flow.strength * g.real
        else:
            out[i] = mass(flow.weights, s, side, work) if side else s
    return out


@jit
def greens(flow: Flow, y: NDArray) -> NDArray:
    """g at each finite y with 0 <= Im(y) <= pi, measured from the first site."""
    out, work = np.empty_like(y), np.empty((3, flow.sites.size))
    top, anchor = flow.width + flow.scale * (flow.sites[-1] - flow.sites[0]), np.int64(0)
    for i in range(y.size):
        if flow.strength == 0:
            passed = prepare(flow, anchor, y[i].real, work)
            out[i] = field(flow, y[i].real, y[i].imag, passed, work)[0]
            continue
        # Re(g) is under 1/2 below the start and over 1/2 above it.
        middle, margin = y[i].real - flow.strength / 2, math.sqrt(flow.strength)
        low, high = min(0.0, middle) - margin, max(top, middle) + margin
        share = min(max(y[i].real / (top + flow.strength), 0.0), 1.0)
        guess = min(max(y[i].real - flow.strength * share, low), high)
        _, s, out[i] = _label(flow, anchor, y[i], anchor, (low, guess, high), work)
        if s > 2 * y[i].imag:  # near s = pi, the equation itself gives Im(g) more digits
            out[i] = complex(out[i].real, (y[i].imag - s) / flow.strength)
    return out


@jit
def _lone_reach(flow: Flow, atom: int) -> float:
    """How far in r the support would reach from an atom if it had no neighbours."""
    return 2 * math.asinh(math.sqrt(flow.strength * flow.weights[atom]) / 2)


@jit
def _reach(flow: Flow, atom: int, direction: float, room: float) -> float:
    """How far in r the support reaches from an atom; inf if it does not end within ``room``.

    log(pressure) is convex, so Newton's method approaches from the atom's side and never passes.
    """
    distance = _lone_reach(flow, atom)
    for _ in range(_MAX_STEPS):
        if distance >= room:
            return math.inf
        value, slope, _ = pressure(flow, atom, direction * distance)
        if direction * slope >= 0:
            return math.inf
        step = -math.log(flow.strength * value) * value / (direction * slope)
        if not step > _EPS * distance:
            break
        distance += step
    return distance


@jit
def gaps(flow: Flow, first: int, last: int) -> NDArray:
    """For the gaps below the atoms first .. last - 1: the reach down into each, and up into it.

    Both are inf where a gap has closed. The gaps below atom 0 and above the last never close.
    """
    count, out = flow.sites.size, np.full((last - first, 2), math.inf)
    for j in range(first, last):
        if j == 0:
            out[0, 0] = _reach(flow, j, -1.0, math.inf)
        elif j == count:
            out[j - first, 1] = _reach(flow, j - 1, 1.0, math.inf)
        else:
            room = flow.scale * (flow.sites[j] - flow.sites[j - 1])
            down = _reach(flow, j, -1.0, room - _lone_reach(flow, j - 1))
            up = _reach(flow, j - 1, 1.0, room - down)
            if up < math.inf:
                out[j - first, 0], out[j - first, 1] = down, up
    return out


@jit
def edge_positions(flow: Flow, anchors: NDArray, r: NDArray) -> NDArray:
    """y at real labels."""
    out, work = np.empty(r.size), np.empty((3, flow.sites.size))
    for i in range(r.size):
        passed = prepare(flow, anchors[i], r[i], work)
        out[i] = r[i] + flow.strength * field(flow, r[i], 0.0, passed, work)[0].real
    return out


@jit
def least_pressures(flow: Flow, first: int, last: int) -> NDArray:
    """The least pressure in the gap above each of the atoms first .. last - 1."""
    out = np.empty(last - first)
    for j in range(first, last):
        room = flow.scale * (flow.sites[j + 1] - flow.sites[j])
        low, r, high = 0.0, room / 2, room
        for _ in range(_MAX_STEPS):
            value, slope, curvature = pressure(flow, j, r)
            step = -slope / curvature
            # The value at a minimum errs by the square of the error in its place.
            if not abs(slope * step) > _EPS * value or high - low <= _EPS * room:
                break
            low, high = (r, high) if slope < 0 else (low, r)
            r = r + step if low < r + step < high else (low + high) / 2
        out[j - first] = value
    return out
