"""From two ends and a time to a law that is as accurate as asked, or to a refusal."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from vbbsym.limit.pieces import Pieces
from vbbsym.limit.shapes.curve import CurveShape
from vbbsym.limit.transport.chart import Chart
from vbbsym.limit.transport.solution import Level, Solution

UNCHECKED = math.inf  # the atol of a picture, which takes every time from the usual level
_ACCEPTED = 1e-3  # the greatest default error, as a share of the density's peak
_DEAR = 400  # poles, beyond which lumps are made lighter only for a time that needs it
NOISE = "rounding and the noise in the quantiles allow no better"
_INVISIBLE = 1e-3  # where only the density is wanted, so narrow a gap's edges are not sought


class Route(ABC):
    """Two ends, centred, and in units of their own whose product is variance*t_f."""

    def __init__(self, start: Pieces, end: Pieces, units: tuple[float, float]) -> None:
        self.units = units
        self.start, self.end = start.centred(units[0]), end.centred(units[1])

    @property
    @abstractmethod
    def chart(self) -> Chart:
        """The one with which every time begins."""

    def shape(self, u: float, v: float, centre: float, atol: float | None) -> CurveShape:
        """The law when the share u of t_f has gone and v is to come."""
        if atol == UNCHECKED:
            return self._shape(self.chart, u, v, centre, _INVISIBLE)
        shape, obstacle = self._best(u, v, centre, atol)
        if not shape.error <= (goal := atol or _ACCEPTED * shape.peak):
            raise unreached("the density's error", shape.error, goal, obstacle)
        return shape

    def _best(
        self, u: float, v: float, centre: float, atol: float | None
    ) -> tuple[CurveShape, str]:
        """The law, refined as far as is due or possible, and why it is no finer."""
        return self._shape(self.chart, u, v, centre), NOISE

    def closing_odds(self) -> tuple[NDArray, NDArray]:
        """(t_f - t)/t when each gap of the start closes, and when each gap of the end opens."""
        (first, last), ratio = self.chart.closings(), self.units[1] / self.units[0]
        with np.errstate(over="ignore"):
            return ratio * np.exp(-first), ratio * np.exp(last)

    def _shape(
        self, chart: Chart, u: float, v: float, centre: float, narrowest: float = 0.0
    ) -> CurveShape:
        p, q = v * self.units[0], u * self.units[1]
        return CurveShape(
            chart, p, q, centre, p * self.start.bounds + q * self.end.bounds, narrowest
        )


class ToFlat(Route):
    """Any start and a flat end, whose width is its unit. Nothing is left to solve."""

    @cached_property
    def chart(self) -> Chart:
        return Chart.to_flat(self.start)


class Between(Route):
    """Any two ends. Their units make them equally wide, which keeps the strip short."""

    def __init__(self, start: Pieces, end: Pieces, diffusion: float) -> None:
        balance = math.sqrt(start.extent) / math.sqrt(end.extent)
        super().__init__(
            start, end, (math.sqrt(diffusion) * balance, math.sqrt(diffusion) / balance)
        )
        self.solution = Solution(self.start, self.end, self._is_too_lumpy)

    @property
    def chart(self) -> Chart:
        return self._usual[1].chart

    @cached_property
    def _usual(self) -> tuple[int, Level]:
        """The level that serves t_f/2: nearly to rounding, but only if that is cheap."""

        def is_enough(shape: CurveShape, level: Level) -> bool:
            dear = level.size > _DEAR and shape.ripples > shape.change
            return dear or _is_enough(shape, level, cheaply=1e-9)

        return self._refined(0, 0.5, 0.5, 0.0, is_enough)[1:]

    def _best(
        self, u: float, v: float, centre: float, atol: float | None
    ) -> tuple[CurveShape, str]:
        def is_enough(shape: CurveShape, level: Level) -> bool:
            return shape.error <= atol if atol else _is_enough(shape, level, cheaply=1e-6)

        shape = self._refined(self._usual[0], u, v, centre, is_enough)[0]
        return shape, self.solution.obstacle

    def _refined(
        self,
        first: int,
        u: float,
        v: float,
        centre: float,
        is_enough: Callable[[CurveShape, Level], bool],
    ) -> tuple[CurveShape, int, Level]:
        tried = []
        for index, level in self.solution.levels(first):
            shape = self._compared(level, u, v, centre)
            tried.append((shape, index, level))
            if is_enough(shape, level):
                break
        return min(tried, key=lambda attempt: attempt[0].error)

    def _compared(self, level: Level, u: float, v: float, centre: float) -> CurveShape:
        shape = self._shape(level.chart, u, v, centre)
        if level.coarser and not level.is_exact:
            shape.compare(self._shape(level.coarser.chart, u, v, centre, _INVISIBLE))
        return shape

    def _is_too_lumpy(self, level: Level) -> bool:
        shapes = [self._compared(level, u, 1 - u, 0.0) for u in (0.1, 0.5, 0.9)]
        return 2 * sum(s.ripples / s.peak for s in shapes) > sum(s.error / s.peak for s in shapes)


def _is_enough(shape: CurveShape, level: Level, cheaply: float) -> bool:
    """A higher order costs far less than lighter lumps, and neither helps against rounding."""
    change, ripples = shape.change / shape.peak, shape.ripples / shape.peak
    return shape.change + shape.ripples < shape.error / 10 or (
        change + ripples <= level.goal(cheaply, 1e-4, _ACCEPTED)
        and change <= max(level.goal(cheaply, 1e-6, 3e-5), ripples)
    )


# A loop over times solves once.
to_flat, between = lru_cache(maxsize=4)(ToFlat), lru_cache(maxsize=4)(Between)


def unreached(what: str, reached: float, goal: float, obstacle: str) -> ValueError:
    return ValueError(
        f"{what} could be brought down to {reached:.1e} but not to {goal:.1e}: {obstacle}; "
        "pass a larger atol to accept that"
    )
