"""The flat-to-flat density, by Newton's method on its explicit inverse.

A depth is a distance inwards from the nearer edge, and p is pi times the density.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.elementary import expm1, log1p
from vbbsym._core.jit import jit
from vbbsym._generated import inverse

_EPS = 2.0**-52
_FUSED = {"contract"}
_BLOCK, _LANES = 64, 16  # points that take their steps together, in whole vectors
_MAX_STEPS = 80  # enough for bisection alone; Newton's method takes about four


class Instant(NamedTuple):
    """What depends on the time alone. By symmetry u <= v."""

    u: float
    v: float
    t_f: float
    E: float
    root_T: float
    excess: float
    far_excess: float
    overhang: float
    peak: float


@jit(fastmath=_FUSED)
def _peak(u: float, v: float, E: float, root_T: float, excess: float) -> float:
    """p at the centre. Newton's method runs on 1/drop against 1/p**2, which is nearly a line."""
    if root_T < _EPS / 8:
        return math.pi
    headroom = inverse.headroom(excess, E, root_T)
    p = 1 / math.sqrt(inverse.drop_onset(u, v, E) / headroom + (v / math.pi) ** 2)
    for _ in range(_MAX_STEPS):
        before = min(p, math.pi * (1 - 8 * _EPS))  # the drop has a pole at pi/v
        drop, rate = inverse.drop_at(before, u, v, E)
        p = before / math.sqrt(1 - 2 * (1 - drop / headroom) * drop / rate)
        if abs(p - before) <= 1e-8 * p:
            break
    return min(p, math.pi)


@jit
def instant(u: float, v: float, t_f: float) -> Instant:
    """The set-up for the time t = u*t_f, with v = 1 - u and neither 0."""
    u, v = min(u, v), max(u, v)
    E, root_T, excess, far_excess = inverse.edge(u, v, t_f)
    overhang = inverse.overhang(u, v, t_f, excess, far_excess)
    return Instant(
        u, v, t_f, E, root_T, excess, far_excess, overhang, _peak(u, v, E, root_T, excess)
    )


@jit(fastmath=_FUSED, forceinline=True)
def _first_guess(depth: float, now: Instant) -> float:
    """Take log(R) to be linear in the depth, and 1/drop in 1/p**2. Both ends come out right."""
    whole = log1p(now.excess) + 0.5 / now.t_f
    share = min(depth / (0.5 + now.overhang), 1.0) if depth > 0 else 0.0
    gone, to_go = -expm1(-whole * share), -expm1(-whole * (1 - share))
    edge = 1 + now.excess
    drop = gone * (now.excess + now.E / (1 + now.root_T) + now.root_T * to_go)
    left = edge * (1 - gone) * to_go**2
    steepness = inverse.drop_onset(now.u, now.v, now.E) * now.peak**2 / (drop + left)
    return now.peak * math.sqrt(drop / (drop + steepness * left))


@jit(fastmath=_FUSED, forceinline=True)
def _depth_at(p: float, now: Instant) -> tuple[float, float]:
    """The explicit inverse, and p times its slope."""
    u, v = now.u, now.v
    drop, rate = inverse.drop_at(p, u, v, now.E)
    far_drop, far_rate = inverse.drop_at(p, v, u, now.E)
    shift, slope = inverse.shift_at(drop, now.excess, now.E, now.root_T)
    far_shift, far_slope = inverse.shift_at(far_drop, now.far_excess, now.E, now.root_T)
    return (
        inverse.inward(u, v, now.t_f, shift, far_shift),
        inverse.inward(u, v, now.t_f, slope * rate, far_slope * far_rate),
    )


@jit(fastmath=_FUSED, forceinline=True)
def _step(
    depth: float, p: float, low: float, high: float, now: Instant
) -> tuple[float, float, float]:
    """A better p and its bracket, which closes once p is final. No branches, so it vectorises."""
    # The inverse is singular at the peak, so the room left sets the scale of the next error.
    room = now.peak - p
    settled = (min(room, high - low) <= 4 * _EPS * p) | (p < 1e-100 * now.peak)
    reached, rate = _depth_at(p, now)
    short = (reached < depth) & (rate < math.inf)  # not so for nan: rounding put p past the peak
    low, high = (p if short else low), (high if short else p)
    better = p * math.sqrt(1 + 2 * (depth - reached) / rate)
    converged = (better - p) ** 2 <= _EPS * p * min(p, room) + (_EPS * p) ** 2
    safe = better if (low < better) & (better < high) else (low + high) / 2
    p = p if settled else min(better, now.peak) if converged else safe
    final = settled | converged
    return p, (p if final else low), (p if final else high)


@jit
def _density_at_depth(depth: float, now: Instant) -> float:
    """The density at a depth of up to half the support's width."""
    if not depth > 0:
        return depth if math.isnan(depth) else 0.0
    p, low, high = _first_guess(depth, now), 0.0, now.peak
    for _ in range(_MAX_STEPS):
        p, low, high = _step(depth, p, low, high, now)
        if low == high:
            break
    return p / math.pi


@jit
def _density_now(lam: float, now: Instant) -> float:
    return _density_at_depth(min(lam, 1 - lam) + now.overhang, now)


@jit
def at_rest(lam: float) -> float:
    """The density at t = 0 and t = t_f."""
    return lam if math.isnan(lam) else 1.0 * (0 <= lam <= 1)


@jit
def density(lam: float, t: float, t_f: float) -> float:
    """The density at one point and one time."""
    if 0 < t < t_f:
        return _density_now(lam, instant(t / t_f, (t_f - t) / t_f, t_f))
    return at_rest(lam)


@jit
def densities(lam: NDArray, t: NDArray, t_f: NDArray, out: NDArray) -> None:
    """The density where each point may have a time of its own."""
    now, time = instant(0.5, 0.5, 1.0), 0.5
    for i in range(out.size):
        if not 0 < t[i] < t_f[i]:
            out[i] = density(lam[i], t[i], t_f[i])
            continue
        if t[i] != time or t_f[i] != now.t_f:
            now, time = instant(t[i] / t_f[i], (t_f[i] - t[i]) / t_f[i], t_f[i]), t[i]
        out[i] = _density_now(lam[i], now)


@jit(fastmath=_FUSED)
def densities_at_depths(depths: NDArray, now: Instant, out: NDArray) -> None:
    """``_density_at_depth``, with many points in step."""
    depth, p, low, high = np.zeros(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK)
    for start in range(0, out.size, _BLOCK):
        size = min(_BLOCK, out.size - start)
        padded = -(-size // _LANES) * _LANES
        for i in range(padded):
            depth[i] = depths[start + i] if i < size else 0.0
        for i in range(padded):
            p[i], low[i], high[i] = _first_guess(depth[i], now), 0.0, now.peak
        for _ in range(_MAX_STEPS):
            unsettled = 0
            for i in range(padded):
                p[i], low[i], high[i] = _step(depth[i], p[i], low[i], high[i], now)
                unsettled += low[i] < high[i]
            if not unsettled:
                break
        for i in range(size):
            out[start + i] = depth[i] if math.isnan(depth[i]) else abs(p[i]) / math.pi


@jit
def beyond(end: float, reach: float) -> float:
    """end + reach, rounded outwards so that the density there is exactly 0."""
    edge = end + reach
    return edge if abs(edge - end) >= abs(reach) else np.nextafter(edge, reach * math.inf)


@jit
def overhang(t: float, t_f: float) -> float:
    """How far the support reaches below 0, and above 1."""
    if not 0 < t < t_f:
        return 0.0
    u, v = min(t, t_f - t) / t_f, max(t, t_f - t) / t_f
    _, _, excess, far_excess = inverse.edge(u, v, t_f)
    return inverse.overhang(u, v, t_f, excess, far_excess)


@jit
def overhangs(t: NDArray, t_f: NDArray, out: NDArray) -> None:
    for i in range(out.size):
        out[i] = overhang(t[i], t_f[i])


@jit
def upper_edges(reach: NDArray, out: NDArray) -> None:
    for i in range(out.size):
        out[i] = beyond(1.0, reach[i])
