"""The forces in a bridge and in Dyson's motion, summed from the generated kernels.

Distances are built up from the gaps and never taken between positions, so a tight cluster keeps its
digits however far away it is.
"""

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.elementary import expm1
from vbbsym._core.jit import jit
from vbbsym._generated.langevin import joined_link, pair_force
from vbbsym.sampling.kernels import trapezoidal  # as a module, so that the cache follows its file
from vbbsym.sampling.kernels.trapezoidal import NOISE, POLES, SMOOTH, VALUES

_Array = NDArray[np.float64]

# The further columns of a schedule, in the order of the generated coefficients.
SLOPE, POLE, RATE, COMMON, SINGLE, DOUBLE = range(NOISE + 1, NOISE + 7)
WORK_ROWS = 4


@jit(fastmath={"contract"})
def forces(state: _Array, row: _Array, space: int, lanes: int, chart: _Array, work: _Array) -> None:
    """The force on a particle is gathered in two parts, lifted - pressed."""
    # Unsigned offsets cannot wrap around, so the loops vectorise without a slice for each, and
    # slices would cost a lone sample as much as its pairs.
    gaps, smooth, poles = state[VALUES], state[SMOOTH], state[POLES]
    first, links, lifted, pressed = work[0], work[1], work[2], work[3]
    slope, pole, rate = row[SLOPE], row[POLE], row[RATE]
    size, one = np.uint64(gaps.size - lanes), np.uint64(lanes)
    floor = one if space == trapezoidal.HALF_LINE else np.uint64(0)  # the wall is particle 0

    for i in range(size):
        first[i] = links[i] = gaps[i] if rate == 0 else -expm1(-rate * gaps[i]) * (1 / rate)
        poles[i] = pole
    for i in range(one):
        lifted[i + floor] = pressed[i + size] = 0.0
    for i in range(floor, size):
        lifted[i + one] = pressed[i] = pair_force(links[i], pole, rate) - pole / gaps[i]
    offset = one
    while offset < size:
        for i in range(floor, size - offset):
            links[i] = joined_link(links[i], first[i + offset], rate)
            force = pair_force(links[i], pole, rate)
            lifted[i + offset + one] += force
            pressed[i] += force
        offset += one
    if floor:
        _add_images(state, row, lanes, work)

    for i in range(size):
        smooth[i] = slope * gaps[i] + (
            (lifted[i + one] - pressed[i + one]) - (lifted[i] - pressed[i])
        )
    for i in range(size, size + one):
        smooth[i] = slope * gaps[i] + size // one * row[COMMON]


@jit(fastmath={"contract"})
def _add_images(state: _Array, row: _Array, lanes: int, work: _Array) -> None:
    """The forces from the wall and from the mirror images of the other particles."""
    gaps, poles = state[VALUES], state[POLES]
    first, heights, lifted, pressed = work[0], work[1], work[2], work[3]
    pole, rate, single, double = row[POLE], row[RATE], row[SINGLE], row[DOUBLE]
    size, one = np.uint64(gaps.size - lanes), np.uint64(lanes)
    residue = pole * (single + double / 2)
    for i in range(one):
        heights[i], lifted[i], pressed[i] = first[i], 0.0, 0.0
        lifted[i + one] -= residue / gaps[i]
        poles[i] = max(residue, trapezoidal.LEAST_POLE * row[NOISE] ** 2)
    for i in range(one, size):
        heights[i] = joined_link(heights[i - one], first[i], rate)
    for i in range(size):
        twice = joined_link(heights[i], heights[i], rate)
        lifted[i + one] += single * pair_force(heights[i], pole, rate)
        lifted[i + one] += double * pair_force(twice, pole, rate)
    offset = one
    while offset < size:
        for i in range(size - offset):
            force = pair_force(joined_link(heights[i], heights[i + offset], rate), pole, rate)
            lifted[i + offset + one] += force
            pressed[i + one] -= force
        offset += one
