"""Where the integrator's steps fall."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from vbbsym.sampling.route import Array

MAX_STEPS = 2_000_000

# The steps next to a requested time, as shares of a full one: where gaps stay open, and otherwise.
_TAPER: Array = np.power(1.3, np.arange(-11, 0))
_LONG_TAPER: Array = np.power(1.3, np.arange(-40, 0))
_SURVEY_POINTS = 16  # per factor e of time, to place the steps
_RIGID_BETA = 100


def rigidity(inverse_beta: ArrayLike) -> Array:
    """A factor on the step. The bias goes as its square, and the scatter as beta**-0.5."""
    return np.clip(_RIGID_BETA * np.asarray(inverse_beta), 1e-8, 1) ** 0.25


def spreading(n: int, time: Array) -> Array:
    """The squared spacing in the middle of n walkers that left one point: Wigner's semicircle."""
    return math.pi**2 * time / n


@dataclass(frozen=True)
class Grid:
    """The times of the steps, and the indices of those that were asked for."""

    nodes: Array
    stops: list[int]
    touching: bool  # whether particles reach one another or a wall


def opened(gaps: Array, n: int, first_time: float, step: float) -> Array:
    """Equal positions feel an infinite force, so they are first moved apart.

    They move in all by a thousandth of ``step`` times the distance diffused by the first time.
    """
    return np.maximum(gaps, 1e-3 * step * math.sqrt(first_time) / n)


def grid_for(
    patience: Callable[[Array], Array], times: Array, step: float, touching: bool = False
) -> Grid:
    """Steps of ``step`` times ``patience(time)``."""
    early = 1e-3 * min(times[0], float(patience(np.zeros(1))[0]))
    points = math.ceil(_SURVEY_POINTS * (math.log(times[-1]) - math.log(early)))
    survey = np.union1d([0, *times], np.geomspace(early, times[-1], points, endpoint=False))
    efforts = np.diff(survey) / patience((survey[1:] + survey[:-1]) / 2)
    return grid(survey, efforts / step, times, touching)


def grid(survey: Array, counts: Array, times: Array, touching: bool) -> Grid:
    """About ``counts[i]`` steps from ``survey[i]`` to the next, and more around the ``times``."""
    needed = np.append(0, np.cumsum(counts))
    marks = np.interp([0, *times], survey, needed)
    levels = _between(marks, _LONG_TAPER if touching else _TAPER)
    nodes = np.union1d([0, *times], np.interp(levels, needed, survey).clip(0, times[-1]))
    # The push at the end of a very short step is too strong to be kept up through a long one.
    steps = np.diff(nodes)
    ramps = [
        nodes[k + 1] + steps[k] * 2 ** np.arange(1, math.log2(steps[k + 1] / steps[k]) - 1)
        for k in np.flatnonzero(steps[1:] > 8 * steps[:-1])
    ]
    nodes = np.unique(np.concatenate([nodes, *ramps]))
    return Grid(nodes, np.searchsorted(nodes, times).tolist(), touching)


def _between(marks: Array, taper: Array) -> Array:
    """Points between the marks, at most 1 apart and closer near them.

    A step distorts the law of the gaps that are smaller than its noise. Such gaps soon forget
    that, so short steps just before a requested time mend it.
    """
    distances = np.cumsum([0, *taper, 2 * MAX_STEPS])
    indices = np.append(np.arange(len(taper) + 1), len(taper) + 2 * MAX_STEPS)
    halves = np.interp(np.diff(marks) / 2, distances, indices)
    counts = np.maximum(np.ceil(2 * halves), 1).astype(np.intp)
    stops = np.cumsum(counts)
    if stops[-1] > MAX_STEPS:
        raise ValueError(
            f"this step at these {counts.size} times needs more than {MAX_STEPS:,} steps; "
            'choose a larger step, fewer times or, for a bridge, method="exact"'
        )
    interval = np.repeat(np.arange(counts.size), counts)
    share = 2 * (stops[interval] - np.arange(stops[-1])) / counts[interval] - 1  # from 1 to -1
    offsets = np.interp((1 - np.abs(share)) * halves[interval], indices, distances)
    levels = np.where(share > 0, marks[interval] + offsets, marks[interval + 1] - offsets)
    return levels[share < 1]
