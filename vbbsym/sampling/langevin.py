"""Langevin paths: the grid of steps, and the equations that run on it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import finite
from vbbsym._generated.langevin import y_coefficients
from vbbsym.sampling.kernels import trapezoidal as kernel
from vbbsym.sampling.route import Array, Route, Tick, UnitBridge

COORDINATES = ("x", "lambda")
DEFAULT_STEP = 0.025
MIN_STEP = 1e-6
MAX_STEP = 0.2  # from about 0.5 the explicit part of the force can run away
MAX_STEPS = 2_000_000
UNREACHABLE = 20.0  # in the unit frame, more than ten standard deviations

_GAPS_IN_CACHE = 640  # samples advance side by side until they hold about this many gaps
_PAIRS_PER_CALL = 4_000_000  # a few milliseconds of work
_NORMALS_PER_CALL = 2**16
_TAPER = 1.3 ** np.arange(-11, 0)  # the steps next to a requested time, as shares of a full one
_SURVEY_POINTS = 16  # per factor e of time, to place the steps


def checked_step(step: float | None) -> float:
    step = DEFAULT_STEP if step is None else finite("step", step)
    if not MIN_STEP <= step <= MAX_STEP:
        raise ValueError(f"step must be from {MIN_STEP} to {MAX_STEP}, got {step!r}")
    return step


@dataclass(frozen=True)
class Grid:
    """The times of the steps, the nodes that were asked for, and the gaps to begin with."""

    nodes: Array
    stops: list[int]
    gaps: Array


def grid(
    start: Array, times: Array, step: float, patience: Callable[[float, Array], Array]
) -> Grid:
    """Steps of ``step`` times ``patience(least gap, time)``, for particles of unit variance.

    Equal positions feel an infinite force, so they are first moved apart, in all by a thousandth
    of ``step`` times the distance that a particle diffuses by the first time.
    """
    gaps = np.maximum(np.diff(start), 1e-3 * step * math.sqrt(times[0]) / start.size)
    least = float(gaps.min(initial=math.inf))
    early = 1e-3 * min(times[0], float(patience(least, np.zeros(1))[0]))
    points = math.ceil(_SURVEY_POINTS * (math.log(times[-1]) - math.log(early)))
    survey = np.union1d([0, *times], np.geomspace(early, times[-1], points, endpoint=False))
    middles = (survey[1:] + survey[:-1]) / 2
    needed = np.cumsum([0, *(np.diff(survey) / patience(least, middles))])
    levels, stops = _tapered(np.interp([0, *times], survey, needed) / step)
    nodes = np.interp(levels * step, needed, survey)
    nodes[0], nodes[stops] = 0, times
    return Grid(np.maximum.accumulate(nodes), stops.tolist(), gaps)


def _tapered(marks: Array) -> tuple[Array, NDArray[np.intp]]:
    """Nodes at most 1 apart and closer near the marks, and the indices of marks[1:] among them.

    A step distorts the law of the gaps that are smaller than its noise. Such gaps soon forget
    that, so short steps just before a requested time mend it.
    """
    distances = np.cumsum([0, *_TAPER, 2 * MAX_STEPS])
    indices = np.append(np.arange(len(_TAPER) + 1), len(_TAPER) + 2 * MAX_STEPS)
    halves = np.interp(np.diff(marks) / 2, distances, indices)
    counts = np.maximum(np.ceil(2 * halves), 1).astype(np.intp)
    stops = np.cumsum(counts)
    if stops[-1] > MAX_STEPS:
        raise ValueError(
            f"this step at these {counts.size} times needs more than {MAX_STEPS:,} steps; "
            'choose a larger step, fewer times or method="exact"'
        )
    interval = np.repeat(np.arange(counts.size), counts)
    share = 2 * (stops[interval] - np.arange(stops[-1])) / counts[interval] - 1  # from 1 to -1
    offsets = np.interp((1 - np.abs(share)) * halves[interval], indices, distances)
    levels = np.where(share > 0, marks[interval] + offsets, marks[interval + 1] - offsets)
    return np.append(levels, marks[-1]), stops


def spreading(n: int, time: Array) -> Array:
    """The squared spacing in the middle of n walkers that left one point: Wigner's semicircle."""
    return math.pi**2 * time / n


@dataclass(frozen=True)
class Integration:
    """An equation of the integrator's form, and the map from its variables to positions."""

    gaps: Array
    schedule: Array
    stops: list[int]
    scales: Array  # position = scale * X + shift, at each stop
    shifts: Array
    reach: float  # no true path comes this far from the origin

    @property
    def n(self) -> int:
        return self.gaps.size + 1

    @property
    def seconds(self) -> float:
        return len(self.schedule) * self.n * (18 + self.n / 4) * 1e-9

    @property
    def workspace(self) -> int:
        return 128 * self.n

    @property
    def batch(self) -> int:
        return max(_GAPS_IN_CACHE // self.n, 1)

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> Array:
        paths = np.empty((count, len(self.stops), self.n))
        for first in range(0, count, self.batch):
            self._fill(paths[first : first + self.batch], rng, tick)
        paths = paths * self.scales[:, None] + self.shifts[:, None]
        if not (np.abs(paths) < self.reach).all():
            raise ValueError("the Langevin steps became unstable; choose a smaller step")
        return paths

    def _fill(self, paths: Array, rng: np.random.Generator, tick: Tick) -> None:
        n, lanes, node = self.n, len(paths), 0
        state, centres = np.tile(np.repeat(self.gaps, lanes), (3, 1)), np.zeros(lanes)
        gaps, smooth, _ = state
        pole, rate = self.schedule[0, [kernel.POLE, kernel.RATE]]
        kernel.smooth_force(gaps, pole, rate, lanes, smooth)
        stride = max(min(_PAIRS_PER_CALL // n, _NORMALS_PER_CALL) // (n * lanes), 1)
        paths[:, :, 0] = 0
        means = np.empty(paths.shape[:2])
        for index, stop in enumerate(self.stops):
            while node < stop:
                steps = min(stride, stop - node)
                normals = rng.standard_normal((steps, n * lanes))
                kernel.advance(state, centres, self.schedule[node:], normals)
                node += steps
                tick(lanes * steps / self.stops[-1])
            paths[:, index, 1:], means[:, index] = gaps.reshape(n - 1, lanes).T, centres
        np.cumsum(paths, axis=2, out=paths)
        paths += (means - paths.mean(axis=2))[..., None]


def schedule(coefficients: ArrayLike, steps: Array) -> Array:
    """The kernel's table, from the coefficients at each node (or at all) and the steps between."""
    table = np.zeros((steps.size + 1, kernel.STEP + 1))
    table[:, : kernel.STEP], table[1:, kernel.STEP] = coefficients, steps
    return table


def langevin_route(bridge: UnitBridge, step: float, coordinates: str) -> Route:
    """The paper's equation, for a bridge whose end is flat."""
    n, spacing, thetas = bridge.n, bridge.spacing, bridge.thetas

    def patience(least: float, theta: Array) -> Array:
        # The time to diffuse across a gap, or that in which the time left changes.
        return np.minimum((least + theta * spacing) ** 2 + spreading(n, theta), 1 + theta)

    plan = grid(bridge.start, thetas, step, patience)
    # The paper's units: the end is 0, 1/n, 2/n, ... and a walker has the variance 1/n.
    length, t_f = n * spacing, 1 / (n * spacing**2)
    shifts = -thetas / (1 + thetas) * spacing * (n - 1) / 2
    reach = max(np.ptp(bridge.start), length) + math.sqrt(n) + UNREACHABLE
    if coordinates == "x":
        table = schedule(y_coefficients(t_f, float(n)), np.diff(plan.nodes))
        scales = length * t_f / (1 + thetas)
        return Integration(plan.gaps / (length * t_f), table, plan.stops, scales, shifts, reach)
    remaining = t_f / (1 + plan.nodes)
    coefficients = kernel.position_rows(remaining, float(n))
    table = schedule(coefficients, remaining[:-1] * (np.diff(plan.nodes) / (1 + plan.nodes[1:])))
    scales = np.full(thetas.size, length)
    return Integration(plan.gaps / length, table, plan.stops, scales, shifts, reach)
