"""From two ends and a time to a law that is as accurate as asked, or to a refusal."""

import math
from abc import ABC, abstractmethod
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from vbbsym.limit.pieces import Pieces
from vbbsym.limit.shapes.curve import CurveShape
from vbbsym.limit.transport.chart import Chart
from vbbsym.limit.transport.solution import Solution

UNCHECKED = math.inf  # the atol of a picture, which takes every time from the usual level
# The default errors, as shares of the density's peak: sought while that is cheap, then sought at
# any cost, and at last accepted.
_CHEAPLY, _SOUGHT, _ACCEPTED = 1e-9, 1e-4, 1e-3
CHEAP_POLES = 250


class Route(ABC):
    """Two ends, centred, and in units of their own whose product is variance*t_f."""

    def __init__(self, start: Pieces, end: Pieces, units: tuple[float, float]) -> None:
        self.units = units
        self.start, self.end = start.centred(units[0]), end.centred(units[1])

    @abstractmethod
    def chart(self, index: int) -> Chart | None:
        """Ever finer charts, and None after the last."""

    @property
    @abstractmethod
    def obstacle(self) -> str:
        """Why there is no finer chart."""

    @property
    def usual(self) -> int:
        """The chart with which every time begins."""
        return 0

    def shape(self, u: float, v: float, centre: float, atol: float | None) -> CurveShape:
        index = self.usual
        best = self._shape(index, u, v, centre, compared=atol != UNCHECKED)
        while atol != UNCHECKED and not best.error <= (atol or _SOUGHT * best.peak):
            if self.chart(index := index + 1) is None:
                if not best.error <= (goal := atol or _ACCEPTED * best.peak):
                    raise unreached("the density's error", best.error, goal, self.obstacle)
                break
            best = min(best, self._shape(index, u, v, centre), key=lambda shape: shape.error)
        return best

    def closing_odds(self) -> tuple[NDArray, NDArray]:
        """(t_f - t)/t when each gap of the start closes, and when each gap of the end opens."""
        chart, ratio = self.chart(self.usual), self.units[1] / self.units[0]
        assert chart is not None
        first, last = chart.closings()
        with np.errstate(over="ignore"):
            return ratio * np.exp(-first), ratio * np.exp(last)

    def _shape(
        self, index: int, u: float, v: float, centre: float = 0.0, compared: bool = True
    ) -> CurveShape:
        p, q, chart = v * self.units[0], u * self.units[1], self.chart(index)
        assert chart is not None
        hull = p * self.start.bounds + q * self.end.bounds
        shape = CurveShape(chart, p, q, centre, hull)
        if compared and not chart.is_exact:
            shape.compare(self._shape(index - 1, u, v, centre, compared=False))
        return shape


class ToFlat(Route):
    """Any start and a flat end, whose width is its unit. Nothing is left to solve."""

    obstacle = "rounding and the noise in the quantiles allow no better at this time"

    def chart(self, index: int) -> Chart | None:
        return None if index else self._chart

    @cached_property
    def _chart(self) -> Chart:
        return Chart.to_flat(self.start)


class Between(Route):
    """Any two ends. Their units make them equally wide, which keeps the strip short."""

    def __init__(self, start: Pieces, end: Pieces, diffusion: float) -> None:
        balance = math.sqrt(start.extent) / math.sqrt(end.extent)
        super().__init__(
            start, end, (math.sqrt(diffusion) * balance, math.sqrt(diffusion) / balance)
        )
        self.solution = Solution(self.start, self.end)

    @property
    def obstacle(self) -> str:
        return self.solution.obstacle

    def chart(self, index: int) -> Chart | None:
        level = self.solution.level(index)
        return None if level is None else level.chart

    @cached_property
    def usual(self) -> int:
        index = self.solution.first_with_error()
        while (level := self.solution.level(index)) and not level.is_exact:
            shape = self._shape(index, 0.5, 0.5)
            goal = _CHEAPLY if level.size < CHEAP_POLES else _SOUGHT / 2
            if shape.error <= goal * shape.peak or self.solution.level(index + 1) is None:
                break
            index += 1
        return index


# A loop over times solves once.
to_flat, between = lru_cache(maxsize=4)(ToFlat), lru_cache(maxsize=4)(Between)


def unreached(what: str, reached: float, goal: float, obstacle: str) -> ValueError:
    return ValueError(
        f"{what} could be brought down to {reached:.1e} but not to {goal:.1e}: {obstacle}; "
        "pass a larger atol to accept that"
    )
