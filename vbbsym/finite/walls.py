"""A wall at 0, which is another heat kernel: p(x - y) + wall p(x + y), with ``wall`` = -1 or 1.

Every row or table is that of free walkers at the ends and at their mirror images, folded.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from flint import arb, arb_poly, fmpq

from vbbsym._core.progress import progress
from vbbsym.finite.end_functions import coupling_table, times_mean
from vbbsym.finite.inverses import Elimination, Factored, Hermite
from vbbsym.finite.matrices import Balls, balls
from vbbsym.finite.model import Event, Model, Ray, normal_tail
from vbbsym.finite.series import gaussian_series
from vbbsym.finite.sides import Side

SIGNS = {"absorbing": -1, "reflecting": 1}
_ZERO = fmpq(0)


def taylor_rows(side: Side, wall: int) -> list[tuple[fmpq, int]]:
    """Each walker's position and Taylor order. On the wall only the odd or the even orders stay."""
    return [
        (a, 2 * order + (wall < 0) if wall and not a else order)
        for a, order in zip(side.positions(), side.orders(), strict=True)
    ]


class _Fold:
    """Takes a row of F over a side and its mirror image to the row of F(a) + wall F(-a)."""

    def __init__(self, side: Side, wall: int) -> None:
        self.mirrored = Side.of(sorted(sign * a for a in side.positions() for sign in (1, -1)))
        place = {row: i for i, row in enumerate(taylor_rows(self.mirrored, 0))}
        rows = taylor_rows(side, wall)
        self._own, self._image = ([place[sign * a, k] for a, k in rows] for sign in (1, -1))
        self._signs = np.array([wall * (-1) ** k for _, k in rows], dtype=object)

    def __call__(self, rows: Balls) -> Balls:
        return rows[..., self._own] + rows[..., self._image] * self._signs


class WalledModel(Model):
    """Positions are measured from the wall, and E is [2 sinh(c a_i b_j)] or the same with cosh."""

    def __init__(self, start: Side, end: Side, t_f: fmpq, rate: fmpq, wall: int) -> None:
        super().__init__(start.about(_ZERO), end.about(_ZERO), t_f, rate)
        self.wall = wall
        self.method = Elimination if self.start.nodes[-1] or self.end.nodes[-1] else Hermite
        self._folds = _Fold(start, wall), _Fold(end, wall)
        self.images = Model(self._folds[0].mirrored, self._folds[1].mirrored, t_f, rate)

    def folded(self, table: Balls) -> Balls:
        """A table over the mirrored sides, folded along both axes."""
        return self._folds[0](self._folds[1](table).T).T

    def inverse(self) -> "_Inverse":
        kind = _Diagonal if self.method is Hermite else _Inverse
        return self.kept("inverse", lambda: kind(self))

    def leaving(self, events: Sequence[Event]) -> Balls:
        return self._folds[0](self.images.leaving(events))

    def arriving(self, events: Sequence[Event]) -> Balls:
        return self._folds[1](self.images.arriving(events))

    def passage(self, first: Event, second: Event) -> arb:
        image = self.images.passage((-first[0], first[1]), second)
        return self.images.passage(first, second) + self.wall * image

    def table_within(self, rays: Sequence[Ray], t: fmpq) -> Balls:
        """For rays that begin above the wall; one that runs down ends there."""
        variance = self.variance(t)

        @cache
        def chance(mean: fmpq) -> arb:
            """That of the rays and their images, which is even in the mean."""
            if mean < 0:
                return chance(-mean)
            return sum(
                normal_tail(way * (x - mean), variance) + way * normal_tail(x + mean, variance)
                for x, way in rays
            )

        both = [*rays, *((-x, -way) for x, way in rays)]
        return self.folded(self.images.weighted_table(chance, both, t)) / 2


class _Inverse(Factored):
    def __init__(self, model: WalledModel) -> None:
        self._model, images = model, model.images
        super().__init__(model.folded(coupling_table(images.start, images.end, model.c)) / 2)

    def trace(self, v: fmpq, u: fmpq, s: fmpq, terms: int) -> arb_poly:
        # Only positions above the wall count, so the table is exp(c a b + s m) times the normal
        # distribution function at m + s V, for the mean m = v a + u b and the variance V.
        model, free, t = self._model, self._model.images, u * self._model.t_f
        variance = model.variance(t)
        start = replace(free.start.about(-s * u / model.c), centre=_ZERO)
        end = replace(free.end.about(-s * v / model.c), centre=_ZERO)
        tilted = Model(start, end, model.t_f, model.rate)
        table = tilted.table_within([(s * variance, 1)], t) * arb(-s * s * variance).exp()
        # Its derivative in s is m times itself, plus what crosses the wall.
        at_wall = np.outer(free.leaving([(_ZERO, t)]), free.arriving([(_ZERO, t)]))
        crossing = variance * arb(-s * s * variance / 2).exp()
        series = [self.trace_against(model.folded(table))]
        with progress("moments", terms) as advance:
            for k, rate in enumerate(
                gaussian_series(crossing, -s * variance, variance, terms)[:-1]
            ):
                table = times_mean(table, free.start, free.end, v / (k + 1), u / (k + 1))
                if not rate.is_zero():
                    table += at_wall * (rate / (k + 1))
                series.append(self.trace_against(model.folded(table)))
                advance()
        return arb_poly(series)


class _Diagonal(_Inverse):
    """From the wall to the wall, E is diagonal, with entries 2 c^k / k! for odd or even k."""

    def __init__(self, model: WalledModel) -> None:
        self._model, orders = model, (k for _, k in taylor_rows(model.start, model.wall))
        self._reciprocals = balls(arb.fac_ui(k) / (2 * arb(model.c) ** k) for k in orders)

    def from_start(self, rows: Balls) -> Balls:
        return rows * self._reciprocals

    def from_end(self, rows: Balls) -> Balls:
        return rows

    def log_determinant(self) -> arb:
        return -self._reciprocals.prod().log()
