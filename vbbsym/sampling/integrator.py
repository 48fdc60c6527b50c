"""The one integrator: any equation that ``kernels/trapezoidal.py`` can step, as a route."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from vbbsym.sampling.kernels import trapezoidal as kernel
from vbbsym.sampling.route import Array, Tick
from vbbsym.sampling.steps import Grid

UNSTABLE = "the Langevin steps became unstable; choose a smaller step"

_GAPS_IN_CACHE = 640  # samples advance side by side until they hold about this many gaps
_PAIRS_PER_CALL = 4_000_000  # a few milliseconds of work
_NORMALS_PER_CALL = 2**16
_CLUSTER_SWEEPS = 2  # more, where several neighbours can touch at once


@dataclass(frozen=True)
class Equation:
    """Forces on ordered particles, and the place from which they start."""

    load: Callable[[], kernel.Forces]  # it can be pickled, which the compiled function cannot
    work_rows: int
    space: int
    gaps: Array
    centre: float = 0.0
    chart: Array = field(default_factory=lambda: np.empty(0))
    colliding: bool = False
    tolerance: float = math.inf  # the worst error of a prediction, over the noise of its step

    @property
    def n(self) -> int:
        ends = (kernel.HALF_LINE, kernel.INTERVAL, kernel.INTERVAL, kernel.CIRCLE).count(self.space)
        return self.gaps.size + 1 - ends


def schedule(coefficients: ArrayLike, steps: Array, plan: Grid | None = None) -> Array:
    """The kernel's table, from the noise and the equation's own columns at each node or at all."""
    table = np.zeros((steps.size + 1, kernel.NOISE + np.shape(coefficients)[-1]))
    table[1:, kernel.STEP], table[:, kernel.NOISE :] = steps, coefficients
    table[1:, kernel.IMPLICIT] = steps / 2
    if plan and plan.touching:
        # A reflection is exact if the push lasts as long after the contact as before it. Only the
        # positions that are asked for must be those at the node itself.
        inner = np.setdiff1d(np.arange(1, steps.size), plan.stops)
        table[inner, kernel.IMPLICIT] = (steps[inner - 1] + steps[inner]) / 4
    return table


class Ensemble:
    """``lanes`` samples of an equation that advance side by side, from a schedule's first row."""

    def __init__(self, equation: Equation, lanes: int, row: Array) -> None:
        self.equation, self.lanes, self._forces = equation, lanes, equation.load()
        values = np.repeat(np.append(equation.gaps, equation.centre), lanes)
        self.state = np.zeros((kernel.RUNNING + 1, values.size))
        self.state[[kernel.VALUES, kernel.RUNNING]] = values
        self._work = np.zeros((equation.work_rows, values.size + lanes))
        self._forces(self.state, row, equation.space, lanes, equation.chart, self._work)
        # More particles need more sweeps, as their statistics are sharper; the pairs cost more.
        self._sweeps = 1 + int(math.sqrt(equation.n) / 2) + _CLUSTER_SWEEPS * equation.colliding

    def advance(self, table: Array, normals: Array) -> None:
        """One step for each row of ``normals``, from the first node of ``table`` on."""
        space, chart, tolerance = self.equation.space, self.equation.chart, self.equation.tolerance
        table, normals = np.ascontiguousarray(table), np.ascontiguousarray(normals)
        setting = space, self.lanes, chart, self._work, self._sweeps, tolerance
        if kernel.stepper()(self._forces, self.state, table, normals, *setting):
            raise ValueError(UNSTABLE)

    @property
    def positions(self) -> Array:
        """Of shape (lanes, N)."""
        found = np.empty((self.equation.n, self.lanes))
        kernel.place(self.state[kernel.VALUES], self.equation.space, self.lanes, found.ravel())
        return found.T


@dataclass(frozen=True)
class Integration:
    """The route that follows an equation through a schedule."""

    equation: Equation
    schedule: Array
    stops: list[int]
    finish: Callable[[Array], Array]  # from the equation's variables to checked positions

    @property
    def seconds(self) -> float:
        n = self.equation.n
        return len(self.schedule) * n * (18 + n / 4) * 1e-9

    @property
    def workspace(self) -> int:
        return 8 * (14 + self.equation.work_rows) * (self.equation.n + 3)

    @property
    def batch(self) -> int:
        return max(_GAPS_IN_CACHE // self.equation.n, 1)

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> Array:
        paths = np.empty((count, len(self.stops), self.equation.n))
        for first in range(0, count, self.batch):
            self._fill(paths[first : first + self.batch], rng, tick)
        return self.finish(paths)

    def _fill(self, paths: Array, rng: np.random.Generator, tick: Tick) -> None:
        n, lanes, node = self.equation.n, len(paths), 0
        ensemble = Ensemble(self.equation, lanes, self.schedule[0])
        stride = max(min(_PAIRS_PER_CALL // n, _NORMALS_PER_CALL) // (n * lanes), 1)
        for index, stop in enumerate(self.stops):
            while node < stop:
                steps = min(stride, stop - node)
                ensemble.advance(self.schedule[node:], rng.standard_normal((steps, n * lanes)))
                node += steps
                tick(lanes * steps / self.stops[-1])
            paths[:, index] = ensemble.positions
