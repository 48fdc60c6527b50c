"""A bridge in exact rationals, with the inverse that all its quantities share."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

import numpy as np
from flint import arb, ctx, fmpq

from vbbsym.finite.end_functions import coupling_table, gaussian_row
from vbbsym.finite.inverses import Inverse, method_for
from vbbsym.finite.matrices import Balls
from vbbsym.finite.sides import Side

_Value = TypeVar("_Value")
Event = tuple[fmpq, fmpq]  # A position and a time.
Ray = tuple[fmpq, int]  # A half-line: where it begins, and whether it runs up (1) or down (-1).

# From about x^2 = 1e9, Arb's erfc of an inexact x is far too wide; Tricomi's U stays tight.
_FAR_TAIL = 10**6


def normal_tail(distance: fmpq, variance: fmpq) -> arb:
    """The chance that a normal variable exceeds its mean by ``distance``."""
    square = distance * distance / (2 * variance)
    if square < _FAR_TAIL:
        return (distance / arb(2 * variance).sqrt()).erfc() / 2
    tail = arb(-square).exp() * arb(square).hypgeom_u(0.5, 0.5) / (2 * arb.pi().sqrt())
    return tail if distance > 0 else 1 - tail


class Model:
    """Positions are measured from the line that joins the centres of the two sides.

    The Karlin-McGregor matrix [p(a_i, b_j; t_f)] is then E = [exp(c a_i b_j)] with its rows and
    columns scaled, and ``leaving`` and ``arriving`` take up that scaling.
    """

    wall = 0  # The sign of a walker's mirror image: -1 at an absorbing wall, 1 at a reflecting one.

    def __init__(self, start: Side, end: Side, t_f: fmpq, rate: fmpq) -> None:
        self.start, self.end, self.t_f, self.n = start, end, t_f, start.n
        self.rate = rate  # 2D, a free walker's variance per unit time
        self.c = 1 / (rate * t_f)
        self.method = method_for(start, end)
        # Whether multiplying by x = exp(lambda / (t_f - t)) moves each end onto the next.
        self.x_shifts_the_end = self.n == 1 or end.step == rate
        self.lost_bits: dict[str, int] = {}  # For each quantity, what its last evaluation lost.
        self._kept: dict[str, tuple[int, Any]] = {}

    @property
    def is_watermelon(self) -> bool:
        return self.start.is_point and self.end.is_point and not self.wall

    def kept(self, name: str, build: Callable[[], _Value]) -> _Value:
        """``build()``, or what it returned before at the working precision or a higher one."""
        if name not in self._kept or self._kept[name][0] < ctx.prec:
            self._kept[name] = (ctx.prec, build())
        return self._kept[name][1]

    def inverse(self) -> Inverse:
        return self.kept("inverse", lambda: self.method(self.start, self.end, self.c))

    def shares(self, t: fmpq) -> tuple[fmpq, fmpq]:
        """v and u: a free bridge from a to b has the mean v a + u b."""
        return 1 - t / self.t_f, t / self.t_f

    def centre(self, t: fmpq) -> fmpq:
        v, u = self.shares(t)
        return v * self.start.centre + u * self.end.centre

    def variance(self, t: fmpq) -> fmpq:
        """That of one free bridge."""
        return self.rate * t * (1 - t / self.t_f)

    def leaving(self, events: Sequence[Event]) -> Balls:
        """Row k is p(a, y; t) exp(c a^2 / 2) sqrt(2 pi / c) over the starts a, at event k."""
        return np.array([self._heat_row(self.start, y, t, t) for y, t in events]) * (
            (2 * arb.pi() / self.c).sqrt()
        )

    def arriving(self, events: Sequence[Event]) -> Balls:
        """Row k is p(x, b; t_f - s) exp(c b^2 / 2) over the ends b, at event k."""
        return np.array([self._heat_row(self.end, x, s, self.t_f - s) for x, s in events])

    def passage(self, first: Event, second: Event) -> arb:
        """p(x, y; t - s) if s < t, and otherwise 0."""
        (x, s), (y, t) = first, second
        if s >= t:
            return arb(0)
        distance, variance = y - self.centre(t) - x + self.centre(s), self.rate * (t - s)
        return arb(-distance * distance / (2 * variance)).exp() / (2 * arb.pi() * variance).sqrt()

    def table_within(self, rays: Sequence[Ray], t: fmpq) -> Balls:
        """E, each entry times the chance that one bridge from a to b is in one of the rays."""
        centre, variance = self.centre(t), self.variance(t)

        @cache  # Flat sides repeat their means.
        def chance(mean: fmpq) -> arb:
            return sum(normal_tail(way * (x - centre - mean), variance) for x, way in rays)

        return self.weighted_table(chance, rays, t)

    def weighted_table(self, chance: Callable[[fmpq], arb], rays: Sequence[Ray], t: fmpq) -> Balls:
        """E times ``chance(v a + u b)``, that of a set which lies on these sides of its ends."""
        v, u = self.shares(t)
        sources = [
            (self.leaving([(x, t)])[0], self.arriving([(x, t)])[0], way * v, way * u)
            for x, way in rays
        ]
        return coupling_table(
            self.start, self.end, self.c, weight=lambda a, b: chance(v * a + u * b), sources=sources
        )

    def _heat_row(self, side: Side, position: fmpq, t: fmpq, duration: fmpq) -> Balls:
        x, stiffness = position - self.centre(t), 1 / (self.rate * duration)
        row = gaussian_row(side, -stiffness * x * x / 2, stiffness * x, stiffness - self.c)
        return row * (stiffness / (2 * arb.pi())).sqrt()
