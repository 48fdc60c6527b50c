"""From a geometry and a time to the scaled problem that the kernels solve."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vbbsym.limit.ends import Atoms, End, Flat, Spread, pieces_of
from vbbsym.limit.flat_density import SMALLEST, FlatDensity
from vbbsym.limit.kernels import flow as limit_flow
from vbbsym.limit.kernels.fields import Flow
from vbbsym.limit.pieces import Pieces
from vbbsym.limit.shapes.atomic import AtomicShape, along
from vbbsym.limit.shapes.base import BELOW, Shape, running_totals
from vbbsym.limit.shapes.flat import FlatShape
from vbbsym.limit.shapes.resting import Discrete, Quantiles, Uniform
from vbbsym.limit.transport.route import UNCHECKED, Between, Route, between, to_flat, unreached

# A point is computed as a flat end this narrow, relative to the law's own scale, which no double
# can tell from a point.
_POINT = 1e-20
_MANY_ATOMS = 2000
_NEAREST = 1e-15  # nearer to an end, the rounding of its labels would be all of the density
_SQUARABLE = 1e-140  # the least size of a number that the kernels square, or invert and square


@dataclass(frozen=True)
class Setting:
    """Both ends, and the shares u and v of t_f gone and to come."""

    start: End
    end: End
    u: float
    v: float
    t_f: float
    variance: float
    atol: float | None = None

    def reversed(self) -> "Setting":
        return replace(self, start=self.end, end=self.start, u=self.v, v=self.u)

    def blend(self, first: Any, last: Any, plus: Any = 0.0) -> tuple[Any, Any]:
        """v*first + u*last + plus, and the remainder that rounding it left out.

        Near a point end the law is so narrow that the remainder shows in the density.
        """
        near, far, share = (first, last, self.u) if self.u <= self.v else (last, first, self.v)
        shift = share * (far - near) + plus
        total = near + shift
        return total, (near - total) + shift

    @property
    def spread(self) -> float:
        """N times the variance of one free bridge."""
        return self.variance * self.t_f * self.u * self.v

    def mean(self) -> float:
        return self.blend(_centre(self.start), _centre(self.end))[0]

    def shape(self) -> Shape:
        shape = self._shape()
        if self.atol and self.atol != UNCHECKED and shape.error > self.atol:
            raise unreached(
                "the density's error", shape.error, self.atol, "rounding allows no better"
            )
        return shape

    def _shape(self) -> Shape:
        start, end = self.start, self.end
        if self.u == 0 or self.v == 0:
            return _resting(end if self.u else start)
        require_moderate("variance*t*(t_f - t)/t_f", self.spread, SMALLEST**2)
        if isinstance(start, Flat):
            return self._flat(start, end) if isinstance(end, Flat) else self.reversed()._shape()
        if isinstance(start, Atoms) and isinstance(end, Flat) and not self._is_crowded(start):
            return self._atomic(start, end)
        require_moderate("the share of t_f to the nearer end", min(self.u, self.v), _NEAREST)
        return self._route().shape(self.u, self.v, self.mean(), self.atol)

    def _is_crowded(self, start: Atoms) -> bool:
        """Whether the chart's tree should replace a sum over every atom for every value.

        Near an end only the sum keeps all its digits, which a picture does not need.
        """
        if self.atol == UNCHECKED:
            return start.sites.size > _MANY_ATOMS / 20
        return start.sites.size > _MANY_ATOMS and min(self.u, self.v) >= 0.01

    def _route(self) -> Route:
        start, end, diffusion = pieces_of(self.start), pieces_of(self.end), self.variance * self.t_f
        if not isinstance(self.end, Flat):
            return general_route(start, end, diffusion)
        require_moderate(
            "the start's width over sqrt(variance*t_f)", start.extent / math.sqrt(diffusion), 1e-30
        )
        width = max(end.extent, 1e-30 * diffusion / max(start.extent, math.sqrt(diffusion)))
        require_moderate(
            "the end's width over sqrt(variance*t_f)", width / math.sqrt(diffusion), 1e-60
        )
        return to_flat(start, end, (diffusion / width, width))

    def _flat(self, start: Flat, end: Flat) -> Shape:
        """Any two flat ends are the unit ones, stretched and on another clock."""
        least = _POINT * math.sqrt(self.spread)
        first = max(start.upper - start.lower, least / self.v)
        last = max(end.upper - end.lower, least / self.u)
        width = self.blend(first, last)[0]
        u, v = self.u * last / width, self.v * first / width
        t_f = self.variance * self.t_f / first / last
        require_moderate("variance*t_f over the product of the ends' widths", t_f)
        require_moderate("the share of the width that is due to the nearer end", min(u, v))
        require_moderate("the law's width", width, _SQUARABLE)
        left, right = self.blend(start.lower, end.lower), self.blend(start.upper, end.upper)
        return FlatShape(FlatDensity(u, v, t_f, left, right, width))

    def _atomic(self, start: Atoms, end: Flat) -> Shape:
        extent = max(self.v * float(np.ptp(start.sites)), math.sqrt(self.spread))
        width = max(self.u * (end.upper - end.lower), _POINT * self.spread / extent)
        unit = self.spread / width
        flow = Flow(start.sites, start.weights, self.v / unit, 0.0, width / unit)
        require_moderate("the ends' extent over the walkers' spread", extent / unit)
        require_moderate("the end's width over the walkers' spread", flow.strength, _SQUARABLE)
        if flow.strength * start.weights.min() < _SQUARABLE:
            raise ValueError(
                f"a weight of {start.weights.min():g} of the total is too small for doubles "
                "at this time; set it to 0"
            )
        below = running_totals(start.weights, BELOW)[:-1]
        return AtomicShape(flow, unit, *self.blend(start.sites, end.lower, width * below))

    def merge_odds(self) -> NDArray:
        """(t_f - t)/t when each gap of the start closes, then when each of the end opens."""
        start, end = self.start, self.end
        if isinstance(start, Flat):
            with np.errstate(divide="ignore", over="ignore"):
                return np.empty(0) if isinstance(end, Flat) else 1 / self.reversed().merge_odds()
        if not (isinstance(start, Atoms) and isinstance(end, Flat)):
            return np.concatenate(self._route().closing_odds())
        diffusion = self.variance * self.t_f
        scale = max((end.upper - end.lower) / diffusion, _POINT / float(np.ptp(start.sites)))
        flow = Flow(start.sites, start.weights, scale, 0.0, 0.0)
        least = along(
            "Merge times",
            flow,
            start.sites.size - 1,
            lambda first, last: limit_flow.least_pressures(flow, first, last),
        )
        return least * scale * scale * diffusion


def general_route(start: Pieces, end: Pieces, diffusion: float) -> Between:
    for name, pieces in (("start", start), ("end", end)):
        require_moderate(
            f"the {name}'s width over sqrt(variance*t_f)",
            pieces.extent / math.sqrt(diffusion),
            1e-30,
        )
    return between(start, end, diffusion)


def _centre(end: End) -> float:
    if isinstance(end, Flat):
        return end.lower + (end.upper - end.lower) / 2
    return end.pieces.mean if isinstance(end, Spread) else math.fsum(end.sites * end.weights)


def _resting(end: End) -> Shape:
    if isinstance(end, Spread):
        return Quantiles(end)
    if isinstance(end, Atoms):
        return Discrete(end.sites, end.weights)
    if end.lower == end.upper:
        return Discrete(np.array([end.lower]), np.ones(1))
    return Uniform(end.lower, end.upper)


def require_moderate(name: str, value: float, least: float = SMALLEST) -> None:
    if not least <= value <= 1 / least:
        raise ValueError(
            f"the scales of this law are too far apart for doubles: {name} is {value:g}, outside "
            f"[{least:g}, {1 / least:g}]; use t = 0 or t_f itself, or vbbsym.reference"
        )
