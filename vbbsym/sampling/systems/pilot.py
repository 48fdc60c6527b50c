"""A pilot run, which measures how long a step the system allows at each time.

It has a fixed seed, so the steps depend on the request alone and not on the paths that take them.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import sympy as sp
from scipy.ndimage import uniform_filter1d

from vbbsym._core.progress import progress
from vbbsym.sampling.integrator import Ensemble, Equation, schedule
from vbbsym.sampling.kernels import trapezoidal as kernel
from vbbsym.sampling.route import Array
from vbbsym.sampling.steps import MAX_STEPS, rigidity
from vbbsym.sampling.systems.model import Model, t, vectorised, x, y

_STEP = 0.1  # of the pilot itself
_SAMPLES = 64  # behind each mean, over lanes and neighbouring gaps
_GROWTH = 1.3  # of the patience, from one step to the next
_REVIEW = 2000  # steps between forecasts of how many are left
_MOST = MAX_STEPS // 4  # steps of the pilot, which the default step makes four times as many
_WALL_GAPS = {kernel.HALF_LINE: [0], kernel.INTERVAL: [0, -1]}
_SHARES = np.union1d(np.linspace(0, 1, 2**14 + 1), np.geomspace(1e-12, 1, 500))


class Survey(NamedTuple):
    """Times from 0 on, and the steps that lead to each if ``step`` is 1."""

    times: Array
    effort: Array

    def hurried(self, first_time: float, step: float) -> "Survey":
        """With longer steps long before ``first_time``, when errors weigh little."""
        boost = np.sqrt(first_time / (30 * self.times[1:])).clip(1, max(_STEP / step, 1))
        return Survey(self.times, np.append(0, np.cumsum(np.diff(self.effort) / boost)))

    def __or__(self, other: "Survey") -> "Survey":
        """Whichever asks for more steps, at each time."""
        times = np.union1d(self.times, other.times)
        steps = np.maximum(*(np.diff(np.interp(times, *survey)) for survey in (self, other)))
        return Survey(times, np.append(0, np.cumsum(steps)))


def clock_survey(model: Model, times: Array) -> Survey:
    """Steps in which no function of the time alone changes by more than ``step`` of its size."""
    last = times[-1]
    grid = np.union1d(np.concatenate([last * _SHARES, last - last * _SHARES]), times)
    steps = np.diff(grid) / last
    stops = np.searchsorted(grid, times)[np.searchsorted(times, grid[1:])] - 1
    for part in _functions_of_time(sp.Tuple(model.drift, model.pair, model.variance)):
        values = vectorised(part, t)(grid)
        if not np.isfinite(values).all():
            raise ValueError(
                f"the coefficients must be finite and real, but {part} is not at the time "
                f"{grid[np.isfinite(values).argmin()]:g}; ask for earlier times"
            )
        sizes = np.maximum(np.abs(values[1:]), np.abs(values[:-1]))
        usual = (np.cumsum(sizes * np.diff(grid)) / grid[1:])[stops]  # up to the next time asked
        steps = np.maximum(steps, np.abs(np.diff(values)) / (sizes + usual + 1e-300))
    return Survey(grid, np.append(0, np.cumsum(steps)))


def _functions_of_time(expression: sp.Basic) -> set[sp.Expr]:
    if not expression.has(t):
        return set()
    if isinstance(expression, sp.Expr) and not expression.has(x, y):
        return {expression}
    if isinstance(expression, sp.core.relational.Relational) and not expression.has(x, y):
        return {sp.Piecewise((1, expression), (0, True))}
    return set().union(*map(_functions_of_time, expression.args))


class Pilot:
    """A few samples that choose their own steps.

    ``columns(time)`` gives a schedule's row from the noise on. A ``steep`` repulsion grows faster
    than the pole/gap that is implicit, so that the steps must resolve the narrowest gap of all.
    """

    def __init__(
        self, equation: Equation, columns: Callable[[float], Array], clock: Survey, steep: bool
    ) -> None:
        self._columns, self._clock, self._steep = columns, clock, steep
        self._last = float(clock.times[-1])
        self._lanes = min(max(1024 // equation.n, 4), _SAMPLES)
        self._table = schedule(columns(0), np.zeros(1))
        self._ensemble = Ensemble(equation, self._lanes, self._table[0])
        self._rng = np.random.default_rng(0)
        self.roughness = 0.0  # the largest usual error of a prediction, over the noise of its step

    def fly(self) -> Survey:
        times, efforts = [0.0], [0.0]
        calm, crossing = math.inf, self._crossing_time()
        with progress("Choosing the steps", 1) as advance, np.errstate(all="ignore"):
            while (now := times[-1]) < self._last:
                limit = np.interp(np.interp(now, *self._clock) + _STEP, *self._clock[::-1])
                later = min(now + _STEP * min(calm, crossing), limit if limit > now else self._last)
                later = self._last if later > self._last * (1 - 1e-13) else later
                if not later - now > 1e-14 * now + 1e-250:
                    raise ValueError(_runaway(now))
                saved, measured = self._ensemble.state.copy(), self._try(later - now, later)
                if not later - now <= 3 * _STEP * measured:
                    self._ensemble.state[:] = saved
                    calm = np.fmax(measured, (later - now) / _STEP / 10)
                    continue
                self._table[0] = self._table[1]
                self.roughness = max(self.roughness, self._rough)
                calm = min(measured, _GROWTH * calm)
                efforts.append(efforts[-1] + (later - now) / min(calm, crossing, self._last))
                crossing = self._crossing_time()
                times.append(later)
                advance((later - now) / self._last)
                self._review(times)
        return Survey(np.array(times), np.array(efforts))

    def _try(self, step: float, later: float) -> float:
        """Take a step, and give the time in which the change of force would rival the noise."""
        before, n = self._ensemble.state.copy(), self._ensemble.equation.n
        self._table[1] = schedule(self._columns(later), np.array([step]))[1]
        self._ensemble.advance(self._table, self._rng.standard_normal((1, n * self._lanes)))
        changes = np.abs(self._ensemble.state - before).reshape(len(before), -1, self._lanes)
        if not np.isfinite(changes).all():
            return math.nan
        moves, jolts = changes[kernel.VALUES], changes[kernel.SMOOTH]
        kick = math.sqrt(step * np.mean(self._table[:, kernel.NOISE] ** 2))
        # The centre of mass has less noise than a gap. Without noise, the motion is the measure.
        usual = max(self._usual(jolts[:-1]).max(initial=0), math.sqrt(n) * jolts[-1].mean())
        allowed = kick + 0.01 * moves.mean(axis=1).max() + 1e-14 * np.abs(before[0]).max()
        self._rough = step * usual / kick if kick else math.inf
        jolt = max(usual, jolts.max() / 100)
        return max(allowed / jolt, 1e-9 * later, 1e-30 * self._last) if jolt else math.inf

    def _usual(self, rows: Array) -> Array:
        """The means over the lanes and, where those are few, over neighbours."""
        means = rows.mean(axis=1)
        width = _SAMPLES // self._lanes
        return uniform_filter1d(means, width) if width > 1 else means

    def _crossing_time(self) -> float:
        """The time to cross the narrowest usual gap, by diffusion or by repulsion."""
        if self._ensemble.equation.space == kernel.CROSSING:
            return math.inf
        state = self._ensemble.state.reshape(kernel.RUNNING + 1, -1, self._lanes)[:, :-1]
        gaps, poles = state[kernel.VALUES].copy(), state[kernel.POLES].mean(axis=1)
        variance = self._table[0, kernel.NOISE] ** 2
        # Below beta = 1 a step's error shrinks with the repulsion, since reflection has none.
        speeds = np.maximum(poles, np.clip(2 * poles, variance / 4, variance))
        walls = _WALL_GAPS.get(self._ensemble.equation.space, [])
        gaps[walls] *= 2  # to the mirror image
        speeds[walls] = np.maximum(poles[walls], variance)
        narrow = gaps.min(axis=1) / 2 if self._steep else self._usual(gaps)
        patience = narrow**2 / speeds * rigidity(variance / (2 * poles))
        return float(patience.min(initial=math.inf))

    def _review(self, times: list[float]) -> None:
        """Refuse as soon as it is plain that the steps will be too many."""
        if len(times) % _REVIEW or len(times) < 2 * _REVIEW:
            return
        now, then = times[-1], times[-_REVIEW]
        if now - then < 1e-5 * now:
            raise ValueError(_runaway(now))
        left = _REVIEW * (self._last - now) / (now - then)
        if len(times) > _MOST or (now < 2.5 * then and left > _MOST):
            raise ValueError(
                f"at the time {now:.3g} the system allows only steps of about "
                f"{(now - then) / _REVIEW:.1g}, too short to reach {self._last:g}; ask for "
                "earlier times or fewer particles"
            )


def _runaway(time: float) -> str:
    return (
        f"at about the time {time:.3g} the particles run off to infinity or to where the "
        "coefficients cannot be computed in doubles; ask for earlier times, or change the system"
    )
