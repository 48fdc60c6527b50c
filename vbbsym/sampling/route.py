"""What the ways of drawing paths have in common, and the frame in which they work."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# Called often, with the number of samples done since the last call. It raises to stop the work.
Tick = Callable[[float], None]

MAX_WALKERS = 5000
# In the unit frame. Within these bounds no square of a length or of a clock leaves the doubles.
MAX_SPAN = 1e40
MAX_THETA = 1e60
# An end with this spacing is a point, to rounding, at every time.
LEAST_SPACING = 1e-50


class Route(Protocol):
    """A way to draw N ordered positions at each of some ascending times."""

    @property
    def seconds(self) -> float:
        """Roughly the time that one sample takes. It sizes the chunks, so it is never measured."""

    @property
    def workspace(self) -> int:
        """At least the bytes that one sample needs while it is drawn, without the result."""

    @property
    def batch(self) -> int:
        """The fewest samples that are drawn efficiently together."""

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> Array:
        """Positions of shape (count, times, N)."""


@dataclass(frozen=True)
class UnitBridge:
    """A bridge with t_f = 2D = 1 seen at the clocks theta = t/(1 - t).

    Its ends are centred, unless it has a wall. If one is a point, the other may have a row for each
    sample.
    """

    start: Array
    end: Array
    thetas: Array

    @property
    def n(self) -> int:
        return self.start.shape[-1]

    @property
    def spacing(self) -> float:
        """The step of the end, if that is flat."""
        return max(float(np.ptp(self.end)) / max(self.n - 1, 1), LEAST_SPACING)

    def empty_paths(self, count: int) -> Array:
        return np.empty((count, self.thetas.size, self.n))


def centre(sites: Array) -> float:
    """The mean, which is exact for equal sites."""
    return float(sites[0] + np.mean(sites - sites[0]))


def require_size(n: int, most: int, what: str, remedy: str = "use fewer walkers") -> None:
    if n > most:
        raise ValueError(f"{what} takes at most {most} walkers, got {n}; {remedy}")
