"""The stochastic trapezoidal rule for ordered particles that repel in pairs.

The state is the gaps between neighbours and the centre of mass. Gap i of sample l is stored at
``i * lanes + l``, so every loop is a vector loop over particles and samples at once.

The singular force between neighbours is implicit: each new gap is the positive root of a
quadratic, so no noise can make two particles cross. The smooth rest is predicted and corrected.
"""

import math

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.elementary import expm1
from vbbsym._core.jit import jit
from vbbsym._generated.langevin import joined_link, pair_force, position_coefficients

_Array = NDArray[np.float64]

# The columns of a schedule. Row r describes the equation at node r, and the step that ends there.
SLOPE, POLE, RATE, COMMON, NOISE, STEP = range(6)


@jit
def position_rows(remaining: _Array, n: float) -> _Array:
    """The coefficients of the bridge in lambda, for each of the times that are left."""
    rows = np.empty((remaining.size, STEP))
    for node in range(remaining.size):
        for column, value in enumerate(position_coefficients(remaining[node], n)):
            rows[node, column] = value
    return rows


@jit
def smooth_force(gaps: _Array, pole: float, rate: float, lanes: int, out: _Array) -> None:
    """How fast the pair forces widen each gap, leaving out pole/gap between neighbours."""
    _sum_pairs(gaps, pole, rate, lanes, np.zeros((4, gaps.size + lanes)), out)


@jit(fastmath={"contract"}, forceinline=True)
def _sum_pairs(
    gaps: _Array, pole: float, rate: float, lanes: int, work: _Array, out: _Array
) -> None:
    """``smooth_force``, in four rows of ``work`` that start as zeros and can be used again."""
    # Unsigned offsets cannot wrap around, so the loops vectorise without a slice for each, and
    # slices would cost a lone sample as much as its pairs.
    size, row = np.uint64(gaps.size), np.uint64(lanes)
    first, links, lifted, pressed = work[0], work[1], work[2], work[3]
    for i in range(size):
        first[i] = links[i] = gaps[i] if rate == 0 else -expm1(-rate * gaps[i]) * (1 / rate)
    for i in range(size):
        lifted[i + row] = pressed[i] = pair_force(links[i], pole, rate) - pole / gaps[i]
    offset = row
    while offset < size:
        for i in range(size - offset):
            links[i] = joined_link(links[i], first[i + offset], rate)
            force = pair_force(links[i], pole, rate)
            lifted[i + offset + row] += force
            pressed[i] += force
        offset += row
    for i in range(size):
        out[i] = (lifted[i + row] - pressed[i + row]) - (lifted[i] - pressed[i])


@jit(fastmath={"contract"}, forceinline=True)
def _relax(gaps: _Array, aims: _Array, stiffness: float, inverses: _Array, lanes: int) -> None:
    """Solve g[i] = aims[i] + stiffness (2/g[i] - 1/g[i-1] - 1/g[i+1]) for each g[i] in turn.

    ``inverses`` holds 1/g, with a row of zeros at either end.
    """
    own, after = inverses[lanes:], inverses[2 * lanes :]
    # More particles need more sweeps, as their statistics are sharper; the pairs cost more still.
    for _ in range(1 + int(math.sqrt(gaps.size // lanes + 1) / 2)):
        for i in range(gaps.size):
            free = aims[i] - stiffness * (inverses[i] + after[i])
            larger = (abs(free) + math.sqrt(free * free + 8 * stiffness)) / 2
            gaps[i] = larger if free > 0 else 2 * stiffness / larger
        for i in range(gaps.size):
            own[i] = 1 / gaps[i]


@jit(fastmath={"contract"})
def advance(state: _Array, centres: _Array, schedule: _Array, normals: _Array) -> None:
    """Take one step for each row of ``normals``, from the first node of ``schedule`` on.

    ``state`` holds the gaps, the smooth force on them, and the running sum of all their changes
    but the last implicit half-step. Each step solves for the gaps from that sum, so what the
    relaxation leaves unsolved is not lost: it would add up over the gaps and shrink the system.
    """
    gaps, smooth, running = state[0], state[1], state[2]
    size, lanes = gaps.size, centres.size
    n = size // lanes + 1
    aims, inverses = np.empty(size), np.zeros(size + 2 * lanes)
    work = np.zeros((4, size + lanes))
    own, after = inverses[lanes:], inverses[2 * lanes :]
    for i in range(size):
        own[i] = 1 / gaps[i]
    for step in range(normals.shape[0]):
        old, new = schedule[step], schedule[step + 1]
        half, kick = new[STEP] / 2, new[NOISE] * math.sqrt(new[STEP])
        slope, pole, implicit = old[SLOPE], old[POLE], 1 / (1 - half * new[SLOPE])
        below, above = normals[step], normals[step, lanes:]

        for lane in range(lanes):
            total = 0.0
            for i in range(n):
                total += below[i * lanes + lane]
            moved = half * (n - 1) * (old[COMMON] + new[COMMON]) + kick * total / n
            centres[lane] = implicit * ((1 + half * slope) * centres[lane] + moved)

        halves = old[STEP] / 2 + half
        for i in range(size):
            force = slope * gaps[i] + smooth[i] + pole * (2 * own[i] - inverses[i] - after[i])
            running[i] += halves * force + kick * (above[i] - below[i])
        for predicting in (True, False):
            for i in range(size):
                aims[i] = implicit * (running[i] + half * smooth[i])
            _relax(gaps, aims, implicit * half * new[POLE], inverses, lanes)
            if predicting:
                _sum_pairs(gaps, new[POLE], new[RATE], lanes, work, smooth)
