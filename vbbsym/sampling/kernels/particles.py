"""What the generated forces of every particle system share.

The integrator works in a coordinate z whose noise is additive, and the system is written in x. A
chart is the map x = origin + scale f(shift + direction z), packed into one array.
"""

import math

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.jit import jit
from vbbsym.sampling.kernels import trapezoidal
from vbbsym.sampling.kernels.trapezoidal import (
    CIRCLE,
    CROSSING,
    INTERVAL,
    LEAST_POLE,
    NOISE,
    POLES,
    SMOOTH,
    VALUES,
)

_Array = NDArray[np.float64]

# f(u) is u, u**2, u**power, exp(u), sinh(u), sin(u/2)**2, sinh(u/2)**2, or interpolated.
LINEAR, SQUARE, POWER, EXP, SINH, HAVERSINE, HYPERBOLIC, TABLE = range(8)
# The further columns of a schedule. A wall's pole that is not finite is read off the force.
TIME, LOWER_POLE, UPPER_POLE = range(NOISE + 1, NOISE + 4)
# The rows of work. In x, a particle feels FORCE + MORE_FORCE, and APART widens the gap above it.
POSITION, STRETCH, FORCE, MORE_FORCE, APART, FIRST_FEATURE = range(6)


@jit
def _interpolate(table: _Array, u: float) -> tuple[float, float]:
    """f and f' by cubic Hermite pieces. The table holds the nodes, then f, f' and f'' there."""
    count = table.size // 4
    if not table[0] - 1e-12 <= u <= table[count - 1] + 1e-12:
        return math.nan, math.nan
    k, last = 0, count - 1
    while last - k > 1:
        middle = (k + last) // 2
        k, last = (middle, last) if table[middle] <= u else (k, middle)
    width = table[k + 1] - table[k]
    s = (u - table[k]) / width
    rise, early, late = s * s * (3 - 2 * s), width * s * (1 - s) ** 2, width * s * s * (s - 1)
    f, g, h = k + count, k + 2 * count, k + 3 * count
    return (
        table[f] + rise * (table[f + 1] - table[f]) + early * table[g] + late * table[g + 1],
        table[g] + rise * (table[g + 1] - table[g]) + early * table[h] + late * table[h + 1],
    )


@jit
def unfold(chart: _Array, size: int, points: _Array, stretches: _Array) -> None:
    """Turn the first ``size`` of ``points`` from z into x, and give dx/dz."""
    kind, origin, scale, power = chart[0], chart[1], chart[2], chart[3]
    shift, direction, table = chart[4], chart[5], chart[6:]
    if kind <= SQUARE:  # a loop without calls vectorises
        for i in range(size):
            u = shift + direction * points[i]
            f, slope = (u, 1.0) if kind == LINEAR else (u * u, 2 * u)
            points[i], stretches[i] = origin + scale * f, scale * direction * slope
        return
    for i in range(size):
        u = shift + direction * points[i]
        if kind == POWER:
            f = u**power
            slope = power * f / u
        elif kind == EXP:
            f = slope = math.exp(u)
        elif kind == SINH:
            f = math.sinh(u)
            slope = math.sqrt(1 + f * f)
        elif kind == HAVERSINE:
            sine = math.sin(u / 2)
            f, slope = sine * sine, sine * math.cos(u / 2)
        elif kind == HYPERBOLIC:
            sine = math.sinh(u / 2)
            f, slope = sine * sine, sine * math.sqrt(1 + sine * sine)
        else:
            f, slope = _interpolate(table, u)
        points[i], stretches[i] = origin + scale * f, scale * direction * slope


@jit
def locate(state: _Array, space: int, lanes: int, chart: _Array, work: _Array) -> int:
    """Fill POSITION and STRETCH, with the first particle again after the last. Returns the size."""
    points, stretches = work[POSITION], work[STRETCH]
    size = trapezoidal.place(state[VALUES], space, lanes, points)
    unfold(chart, size, points, stretches)
    for lane in range(lanes):
        points[size + lane], stretches[size + lane] = points[lane], stretches[lane]
    return size


@jit(fastmath={"contract"})
def split(state: _Array, row: _Array, space: int, lanes: int, count: int, work: _Array) -> None:
    """Carry the forces from x to z, and divide them into the gaps' pushes and a smooth rest.

    A pole is measured as push times gap, so it may depend on the positions and on the time.
    """
    gaps, smooth, poles = state[VALUES], state[SMOOTH], state[POLES]
    stretch, force, more, push = work[STRETCH], work[FORCE], work[MORE_FORCE], work[APART]
    size, one = np.uint64(count), np.uint64(lanes)
    floor = one if trapezoidal.has_floor(space) else np.uint64(0)
    inner = size if space == CIRCLE else size - one
    least = LEAST_POLE * row[NOISE] ** 2 + 1e-200
    for i in range(size):
        force[i] = (force[i] + more[i]) / stretch[i]
    if space != CROSSING:
        for i in range(inner):
            push[i] = max(push[i] / (stretch[i] + stretch[i + one]), 0.0)
            poles[i + floor] = max(push[i] * gaps[i + floor], least)
            force[i] += push[i]
        for i in range(size - one):
            force[i + one] -= push[i]
    for lane in range(one):
        top, last = lane + size - one, lane + size
        if floor:
            pole = row[LOWER_POLE]
            pole = max(force[lane] * gaps[lane], 0.0) if not math.isfinite(pole) else pole
            force[lane] -= pole / gaps[lane]
            poles[lane] = max(pole, least)
        if space == INTERVAL:
            pole = row[UPPER_POLE]
            pole = max(-force[top] * gaps[last], 0.0) if not math.isfinite(pole) else pole
            force[top] += pole / gaps[last]
            poles[last], smooth[last] = max(pole, least), -force[top]
        if floor:
            smooth[lane] = force[lane]
            continue
        if space == CIRCLE:
            force[lane] -= push[top]
            smooth[top] = force[lane] - force[top]
        total = 0.0
        for i in range(int(lane), count, lanes):
            total += force[np.uint64(i)]
        smooth[lane + inner] = total * lanes / count
    for i in range(size - one):
        smooth[i + floor] = force[i + one] - force[i]
