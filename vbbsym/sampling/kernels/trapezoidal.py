"""The stochastic trapezoidal rule for ordered particles with additive noise.

The variables are the gaps and then the centre of mass. A wall is a neighbour that never moves, and
on a circle the last gap closes the ring. Variable i of sample l is stored at ``i * lanes + l``, so
every loop is a vector loop over particles and samples at once.

Each gap pushes its two ends apart with a force pole/gap. That force is implicit: the new gap is the
positive root of a quadratic, so no noise can close it. The smooth rest is predicted and corrected.
As the pole tends to 0, the implicit half-step brings an overshoot back to 0 and the next, explicit,
half-step repeats that push. That is a reflection, so the rule serves particles that collide too.

An equation is a compiled function ``forces(state, row, space, lanes, chart, work)``. It reads
``state[VALUES]`` and fills ``state[SMOOTH]`` and ``state[POLES]``.
"""

import math
from collections.abc import Callable
from functools import cache

import numba
import numpy as np
from numpy.typing import NDArray

from vbbsym._core.jit import jit

_Array = NDArray[np.float64]
Forces = Callable[[_Array, _Array, int, int, _Array, _Array], None]

# Where the particles live. CROSSING is the line, for particles that pass through one another.
LINE, HALF_LINE, INTERVAL, CIRCLE, CROSSING = range(5)
# The rows of a state. RUNNING sums all the changes of VALUES but the last implicit half-step.
VALUES, SMOOTH, POLES, RUNNING = range(4)
# A schedule's first columns. Row r describes the equation at node r, and the step that ends there.
# For the time IMPLICIT, about half of that step, the pushes are those at its end.
STEP, IMPLICIT, NOISE = range(3)
LEAST_POLE = 1e-6  # times the noise's variance: a pole that does no more than reflect


@jit
def has_floor(space: int) -> bool:
    """Whether the first gap is the height above a wall at 0."""
    return space in (HALF_LINE, INTERVAL)


@jit
def is_closed(space: int) -> bool:
    """Whether a gap follows the last particle, so that the gaps have a fixed sum."""
    return space in (INTERVAL, CIRCLE)


@jit
def place(values: _Array, space: int, lanes: int, out: _Array) -> int:
    """Write the positions to ``out``, and return how many there are."""
    row = np.uint64(lanes)
    size = np.uint64(values.size - lanes * (has_floor(space) + is_closed(space)))
    first = row if has_floor(space) else np.uint64(0)
    for lane in range(row):
        out[lane] = values[lane] if first else 0.0
    for low in range(0, size - row, row):
        for i in range(np.uint64(low), np.uint64(low) + row):
            out[i + row] = out[i] + values[i + first]
    if not first:
        for lane in range(lanes):
            total = 0.0
            for i in range(lane, int(size), lanes):
                total += out[np.uint64(i)]
            shift = values[values.size - lanes + lane] - total * lanes / size
            for i in range(lane, int(size), lanes):
                out[np.uint64(i)] += shift
    return int(size)


@jit(forceinline=True)
def _close_ring(pushes: _Array, lanes: int) -> None:
    for lane in range(lanes):
        pushes[lane] = pushes[pushes.size - 2 * lanes + lane]
        pushes[pushes.size - lanes + lane] = pushes[lanes + lane]


@jit(fastmath={"contract"})
def _relax(
    state: _Array, own: _Array, pushes: _Array, half: float, space: int, lanes: int, sweeps: int
) -> None:
    """Solve g = aim + half (ends pole/g - the neighbours' pushes) for each gap g by itself.

    ``pushes`` holds pole/g, with a row for the missing neighbour at either end.
    """
    gaps, poles, aims, ends, found = state[VALUES], state[POLES], own[0], own[1], own[2]
    size, row = np.uint64(gaps.size - lanes), np.uint64(lanes)
    for _ in range(sweeps):
        for i in range(size):
            free = aims[i] - half * (pushes[i] + pushes[i + row + row])
            pole, reach = poles[i], half * ends[i]
            larger = (abs(free) + math.sqrt(free * free + 4 * reach * pole)) / 2
            found[i] = (pole if free > 0 else larger) / (larger if free > 0 else reach)
        for i in range(size):
            pushes[i + row] = found[i]
        if space == CIRCLE:
            _close_ring(pushes, lanes)
    for i in range(size):
        gaps[i] = poles[i] / found[i]


@jit(fastmath={"contract"})
def _fit(gaps: _Array, length: float, lanes: int) -> None:
    """Spread over all the gaps the little by which the sweeps miss their sum."""
    for lane in range(lanes):
        total = 0.0
        for i in range(lane, gaps.size - lanes, lanes):
            total += gaps[np.uint64(i)]
        factor = length / total
        for i in range(lane, gaps.size - lanes, lanes):
            gaps[np.uint64(i)] *= factor


@jit(fastmath={"contract"})
def _advance(
    forces: Forces,
    state: _Array,
    schedule: _Array,
    normals: _Array,
    space: int,
    lanes: int,
    chart: _Array,
    work: _Array,
    sweeps: int,
    tolerance: float,
) -> int:
    """Take one step for each row of ``normals``, from the first node of ``schedule`` on.

    Each step solves for the gaps from the running sum, so what the sweeps leave unsolved is not
    lost: it would add up over the gaps and shrink the system. Returns how often a prediction was
    off by more than ``tolerance`` times the step's noise.
    """
    values, smooth, running = state[VALUES], state[SMOOTH], state[RUNNING]
    size, row, count = np.uint64(values.size - lanes), np.uint64(lanes), normals.shape[1]
    own, pushes = np.empty((4, values.size)), np.zeros(values.size + lanes)
    aims, ends, predicted, noise = own[0], own[1], own[3], np.zeros(count + 2 * lanes)
    first, length, wild = np.uint64(0 if has_floor(space) else lanes), 0.0, 0
    for i in range(size):
        walled = has_floor(space) and (i < row or (space == INTERVAL and i + row >= size))
        ends[i] = 1 if walled else 2  # how many of its ends can move
        pushes[i + row] = 0.0 if space == CROSSING else state[POLES, i] / values[i]
    for i in range(0, size, row):
        length += values[i]
    if space == CIRCLE:
        _close_ring(pushes, lanes)

    for step in range(normals.shape[0]):
        old, new, drawn = schedule[step], schedule[step + 1], normals[step]
        half, halves = new[STEP] / 2, (old[STEP] + new[STEP]) / 2
        kick = math.sqrt(half * (old[NOISE] ** 2 + new[NOISE] ** 2))
        for i in range(np.uint64(count)):
            noise[i + row] = kick * drawn[i]
        for lane in range(lanes):
            total = 0.0
            for i in range(lane, count, lanes):
                total += drawn[np.uint64(i)]
            centre = values.size - lanes + lane
            running[centre] += halves * smooth[centre] + kick * total * lanes / count
            noise[count + lanes + lane] = noise[lanes + lane] if space == CIRCLE else 0.0
        for i in range(size):
            force = smooth[i] + (ends[i] * pushes[i + row] - pushes[i] - pushes[i + row + row])
            running[i] += halves * force + (noise[i + first + row] - noise[i + first])

        for correcting in range(2):
            for i in range(size + row):
                aims[i], predicted[i] = running[i] + half * smooth[i], values[i]
            for i in range(np.uint64(0) if space == CROSSING else size, size + row):
                values[i] = aims[i]
            if space != CROSSING:
                _relax(state, own, pushes, new[IMPLICIT], space, lanes, sweeps)
            if is_closed(space):
                _fit(values, length, lanes)
            if not correcting:
                forces(state, new, space, lanes, chart, work)
        for i in range(size + row):
            wild += abs(values[i] - predicted[i]) > tolerance * kick
    return wild


@cache
def stepper() -> Callable[..., int]:
    """``_advance``, compiled once for all equations: it calls ``forces`` through a pointer."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return _advance
    real, whole = numba.float64, numba.int64
    vector, matrix = real[::1], real[:, ::1]
    forces = numba.types.FunctionType(numba.void(matrix, vector, whole, whole, vector, matrix))
    return _advance.compile(
        (forces, matrix, matrix, matrix, whole, whole, vector, matrix, whole, real)
    )
