"""The Langevin equations of a bridge, with or without a wall, on the integrator."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from vbbsym._core.arguments import finite
from vbbsym._generated import langevin as generated
from vbbsym.sampling.integrator import UNSTABLE, Equation, Integration, schedule
from vbbsym.sampling.kernels import repulsion, trapezoidal
from vbbsym.sampling.route import LEAST_SPACING, Array, Route, UnitBridge
from vbbsym.sampling.steps import Grid, grid_for, opened, spreading

COORDINATES = ("x", "lambda")
DEFAULT_STEP = 0.025
MIN_STEP = 1e-6
MAX_STEP = 0.2  # from about 0.5 the explicit part of the force can run away
UNREACHABLE = 20.0  # in the unit frame, more than ten standard deviations

# For each wall, the ends (k + offset) h, k = 0, 1, ..., that have an equation, and its weights.
_WALL_ENDS: dict[str, dict[float, Callable[[], tuple[float, float]]]] = {
    "absorbing": {1: generated.absorbing_whole, 0.5: generated.absorbing_half},
    "reflecting": {0.5: generated.reflecting_half, 0: generated.reflecting_whole},
}


def checked_step(step: float | None) -> float:
    step = DEFAULT_STEP if step is None else finite("step", step)
    if not MIN_STEP <= step <= MAX_STEP:
        raise ValueError(f"step must be from {MIN_STEP} to {MAX_STEP}, got {step!r}")
    return step


def _forces() -> trapezoidal.Forces:
    return repulsion.forces


def repelling(gaps: Array, space: int = trapezoidal.LINE) -> Equation:
    """Particles under the generated forces, which a schedule gives their coefficients."""
    return Equation(_forces, repulsion.WORK_ROWS, space, gaps)


def rescaled(scales: ArrayLike, shifts: ArrayLike, reach: float, paths: Array) -> Array:
    """scale * path + shift at each time. No true path comes as far as ``reach`` from 0."""
    paths = paths * np.reshape(scales, (-1, 1)) + np.reshape(shifts, (-1, 1))
    if not (np.abs(paths) < reach).all():
        raise ValueError(UNSTABLE)
    return paths


def _grid(
    gaps: Array, spacing: float, crowd: int, thetas: Array, step: float, touching: bool = False
) -> Grid:
    least = float(gaps.min(initial=math.inf))

    def patience(theta: Array) -> Array:
        # The time to diffuse across a gap, or that in which the time left changes.
        return np.minimum((least + theta * spacing) ** 2 + spreading(crowd, theta), 1 + theta)

    return grid_for(patience, thetas, step, touching)


def _on_the_clock_t(coefficients: Callable[[float], ArrayLike], t_f: float, plan: Grid) -> Array:
    """The schedule of an equation whose ``coefficients`` depend on the time that is left."""
    remaining = t_f / (1 + plan.nodes)
    steps = remaining[:-1] * (np.diff(plan.nodes) / (1 + plan.nodes[1:]))
    return schedule(np.array([coefficients(left) for left in remaining.tolist()]), steps, plan)


def langevin_route(bridge: UnitBridge, step: float, coordinates: str) -> Route:
    """The paper's equation, for a bridge whose end is flat."""
    n, spacing, thetas = bridge.n, bridge.spacing, bridge.thetas
    gaps = opened(np.diff(bridge.start), n, thetas[0], step)
    plan = _grid(gaps, spacing, n, thetas, step)
    # The paper's units: the end is 0, 1/n, 2/n, ... and a walker has the variance 1/n.
    length, t_f = n * spacing, 1 / (n * spacing**2)
    shifts = -thetas / (1 + thetas) * spacing * (n - 1) / 2
    reach = max(np.ptp(bridge.start), length) + math.sqrt(n) + UNREACHABLE
    if coordinates == "x":
        table = schedule(generated.y_coefficients(t_f, float(n)), np.diff(plan.nodes))
        unit, scales = length * t_f, length * t_f / (1 + thetas)
    else:
        table = _on_the_clock_t(
            lambda left: generated.position_coefficients(left, float(n)), t_f, plan
        )
        unit, scales = length, np.full(thetas.size, length)
    finish = partial(rescaled, scales, shifts, reach)
    return Integration(repelling(gaps / unit), table, plan.stops, finish)


def _wall_offset(end: Array, wall: str) -> float | None:
    """The offset for which ``end`` is (k + offset) h, to 13 digits. On the wall, h = 0."""
    for offset in _WALL_ENDS[wall]:
        sites = np.arange(end.size) + offset
        if np.abs(end - sites / (sites[-1] or 1) * end[-1]).max() <= 1e-13 * end[-1]:
            return offset
    return None


def suits_wall(end: Array, wall: str) -> bool:
    """Whether walkers that head for ``end``, above a wall at 0, have a Langevin equation."""
    return _wall_offset(end, wall) is not None


def wall_route(bridge: UnitBridge, wall: str, step: float, coordinates: str = "x") -> Route:
    """The equation of a bridge above a wall at 0, whose end suits it. The ends are not centred."""
    n, thetas, offset = bridge.n, bridge.thetas, _wall_offset(bridge.end, wall)
    if offset is None:
        raise ValueError(
            f"the Langevin equation with this {wall} wall needs an end on the wall or at "
            f"(k + a) h for k = 0, 1, ..., with a = {' or '.join(map(str, _WALL_ENDS[wall]))}"
        )
    spacing = max(float(bridge.end[-1]) / (n - 1 + offset), LEAST_SPACING)
    gaps = opened(np.diff(bridge.start, prepend=0), n, thetas[0], step)
    # The walkers and their images spread as twice as many.
    plan = _grid(gaps, spacing, 2 * n, thetas, step, touching=wall == "reflecting")
    weights = _WALL_ENDS[wall][offset]()
    if coordinates == "x":
        coefficients = *generated.wall_y_coefficients(spacing), *weights
        table = schedule(coefficients, np.diff(plan.nodes), plan)
        scales = 1 / (1 + thetas)
    else:
        table = _on_the_clock_t(
            lambda left: (*generated.wall_position_coefficients(left, spacing), *weights), 1, plan
        )
        scales = np.ones(thetas.size)
    reach = max(bridge.start[-1], bridge.end[-1]) + math.sqrt(2 * n) + UNREACHABLE
    finish = partial(rescaled, scales, 0, reach)
    return Integration(repelling(gaps, trapezoidal.HALF_LINE), table, plan.stops, finish)
