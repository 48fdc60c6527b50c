"""From a geometry and a time to the scaled problem that the kernels solve."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vbbsym.limit.ends import Atoms, End, Flat
from vbbsym.limit.flat_density import SMALLEST, FlatDensity
from vbbsym.limit.kernels import flow as limit_flow
from vbbsym.limit.kernels.fields import Flow
from vbbsym.limit.shapes.atomic import AtomicShape, in_batches
from vbbsym.limit.shapes.base import BELOW, Shape, running_totals
from vbbsym.limit.shapes.flat import FlatShape
from vbbsym.limit.shapes.resting import Discrete, Uniform

# A point is computed as a flat end this narrow, relative to the law's own scale, which no double
# can tell from a point.
_POINT = 1e-20
_SQUARABLE = 1e-140  # the least size of a number that the kernels square, or invert and square


@dataclass(frozen=True)
class Setting:
    """Both ends, at most one of them atoms, and the shares u and v of t_f gone and to come."""

    start: End
    end: End
    u: float
    v: float
    t_f: float
    variance: float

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
        start, end = self.start, self.end
        if self.u == 0 or self.v == 0:
            return _resting(end if self.u else start)
        _require_moderate("variance*t*(t_f - t)/t_f", self.spread, SMALLEST**2)
        if isinstance(end, Atoms):
            return self.reversed().shape()
        return self._atomic(start, end) if isinstance(start, Atoms) else self._flat(start, end)

    def _flat(self, start: Flat, end: Flat) -> Shape:
        """Any two flat ends are the unit ones, stretched and on another clock."""
        least = _POINT * math.sqrt(self.spread)
        first = max(start.upper - start.lower, least / self.v)
        last = max(end.upper - end.lower, least / self.u)
        width = self.blend(first, last)[0]
        u, v = self.u * last / width, self.v * first / width
        t_f = self.variance * self.t_f / first / last
        _require_moderate("variance*t_f over the product of the ends' widths", t_f)
        _require_moderate("the share of the width that is due to the nearer end", min(u, v))
        _require_moderate("the law's width", width, _SQUARABLE)
        left, right = self.blend(start.lower, end.lower), self.blend(start.upper, end.upper)
        return FlatShape(FlatDensity(u, v, t_f, left, right, width))

    def _atomic(self, start: Atoms, end: Flat) -> Shape:
        extent = max(self.v * float(np.ptp(start.sites)), math.sqrt(self.spread))
        width = max(self.u * (end.upper - end.lower), _POINT * self.spread / extent)
        unit = self.spread / width
        flow = Flow(start.sites, start.weights, self.v / unit, 0.0, width / unit)
        _require_moderate("the ends' extent over the walkers' spread", extent / unit)
        _require_moderate("the end's width over the walkers' spread", flow.strength, _SQUARABLE)
        if flow.strength * start.weights.min() < _SQUARABLE:
            raise ValueError(
                f"a weight of {start.weights.min():g} of the total is too small for doubles "
                "at this time; set it to 0"
            )
        below = running_totals(start.weights, BELOW)[:-1]
        return AtomicShape(flow, unit, *self.blend(start.sites, end.lower, width * below))

    def merge_odds(self) -> NDArray:
        """(t_f - t)/t at the time t when each gap between the start's atoms closes."""
        start, end = self.start, self.end
        assert isinstance(start, Atoms) and isinstance(end, Flat)
        diffusion = self.variance * self.t_f
        scale = max((end.upper - end.lower) / diffusion, _POINT / float(np.ptp(start.sites)))
        flow = Flow(start.sites, start.weights, scale, 0.0, 0.0)
        least = in_batches(
            "Merge times",
            flow,
            start.sites.size - 1,
            lambda first, last: limit_flow.least_pressures(flow, first, last),
        )
        return least * scale * scale * diffusion


def _centre(end: End) -> float:
    if isinstance(end, Flat):
        return end.lower + (end.upper - end.lower) / 2
    return math.fsum(end.sites * end.weights)


def _resting(end: End) -> Shape:
    if isinstance(end, Atoms):
        return Discrete(end.sites, end.weights)
    if end.lower == end.upper:
        return Discrete(np.array([end.lower]), np.ones(1))
    return Uniform(end.lower, end.upper)


def _require_moderate(name: str, value: float, least: float = SMALLEST) -> None:
    if not least <= value <= 1 / least:
        raise ValueError(
            f"the scales of this law are too far apart for doubles: {name} is {value:g}, outside "
            f"[{least:g}, {1 / least:g}]; use t = 0 or t_f itself, or vbbsym.reference"
        )
