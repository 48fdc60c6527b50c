"""What every kind of limit law provides, and integration against any of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from vbbsym._core.arrays import Reals, mapped
from vbbsym._core.progress import progress

BELOW, ABOVE = 1, -1  # the side of a point on which a probability is counted

ROUNDING = 1e-12  # bounds the error of an exact route's density, as a share of its peak
TOLERANCE = 1e-13  # of an integral
PROBES = 2**13  # places at which a user's function is searched for jumps
NOT_CONVERGED = (
    "the integral did not converge; the function must be bounded and piecewise smooth, and the "
    "time not so near an end that the density has thousands of ripples"
)

_NODES, _WEIGHTS = legendre.leggauss(24)
# Values at the nodes -> Legendre coefficients, of which the last bound the error of a panel.
TO_SERIES = np.linalg.inv(legendre.legvander(_NODES, _NODES.size - 1)).T
_LAST_TERMS = TO_SERIES[:, -3:]
_MAX_HALVINGS = 60
_MAX_NEW_PANELS = 2**14

# (anchor, offset from it, density there) -> values; each is an array with a row for each panel.
Integrand = Callable[[NDArray, NDArray, NDArray], NDArray]
Function = Callable[[NDArray], NDArray]


class _Panels(NamedTuple):
    """Ranges of s, the square root of the depth from an edge, in which the density is smooth."""

    interval: NDArray
    side: NDArray  # BELOW: from the lower edge
    middle: NDArray
    radius: NDArray

    def select(self, chosen: NDArray) -> "_Panels":
        return _Panels(*(column[chosen] for column in self))

    def halves(self) -> "_Panels":
        interval, side, middle, radius = (np.repeat(column, 2) for column in self)
        return _Panels(
            interval, side, middle + radius * np.resize([-0.5, 0.5], side.size), radius / 2
        )


class Shape(ABC):
    """A law on disjoint intervals. Each is held as offsets from an anchor, to keep its digits."""

    anchors: NDArray
    spans: NDArray  # a row (lower, upper) of offsets for each interval
    layer: float = math.inf  # the thinnest feature at an edge that halving panels could overlook

    @cached_property
    def intervals(self) -> NDArray:
        return np.maximum.accumulate((self.anchors[:, None] + self.spans).ravel()).reshape(-1, 2)

    @cached_property
    def error(self) -> float:
        """An estimate of the greatest error in the density, away from edges and cusps."""
        return ROUNDING * float(self.pdf(self.quantile(np.linspace(0.03, 0.96, 9), BELOW)).max())

    @cached_property
    def tolerance(self) -> float:
        """The relative error sought in an integral."""
        return TOLERANCE

    @abstractmethod
    def pdf(self, lam: NDArray) -> Reals:
        """The density at an array of any shape and real type."""

    @abstractmethod
    def mass(self, lam: NDArray, side: int) -> NDArray:
        """The probability on one side of each of a 1-D array of doubles, none of them nan."""

    @abstractmethod
    def quantile(self, q: NDArray, side: int) -> NDArray:
        """The inverse of ``mass`` for 0 < q < 1. Where there is a choice, the least position."""

    def cdf(self, lam: NDArray, side: int) -> Reals:
        """``mass`` at an array of any shape and real type; nan gives nan."""

        def block(lam: NDArray) -> NDArray:
            out, known = np.full(lam.size, np.nan), ~np.isnan(lam)
            out[known] = self.mass(lam[known], side)
            return out

        return mapped(block, lam)

    def ppf(self, q: NDArray, side: int) -> Reals:
        """``quantile`` at an array of any shape and real type; nan outside [0, 1]."""
        none, everything = self.intervals.ravel()[[0, -1]][::side]

        def block(q: NDArray) -> NDArray:
            out, inner = np.select([q == 0, q == 1], [none, everything], np.nan), (q > 0) & (q < 1)
            out[inner] = self.quantile(q[inner], side)
            return out

        return mapped(block, q)

    def density(self, interval: NDArray, offset: NDArray) -> NDArray:
        """The density inside the given intervals."""
        return self.pdf(self.anchors[interval] + offset)

    def expect(self, function: Function, origin: float = 0.0, peak: float = math.inf) -> Any:
        """The mean of function(position - origin), which may crowd within ``peak`` of the top."""
        return self.integrate(
            lambda anchor, x, density: function(anchor - origin + x) * density, peak
        )

    def expect_within(self, function: Function, lower: float, upper: float) -> Any:
        """The integral over [lower, upper] of a user's function, which may have jumps."""
        (interval, side, middle, radius), density = self.mesh
        edges = self.spans[interval, (1 - side) // 2]
        depths = np.sort(
            side * (np.array([[lower], [upper]]) - self.anchors[interval] - edges), axis=0
        )
        near, far = np.sqrt(np.maximum(depths, 0))
        cut = (near > middle - radius) | (far < middle + radius)
        near, far = np.maximum(near, middle - radius), np.minimum(far, middle + radius)
        middle, radius = np.where(cut, [(near + far) / 2, (far - near) / 2], [middle, radius])
        kept = radius > 0
        if not kept.any():
            return np.float64(0)
        panels, density = _Panels(interval, side, middle, radius).select(kept), density[kept]
        density[cut[kept]] = self._sample(panels.select(cut[kept]))
        probes = 2 ** math.ceil(math.log2(max(PROBES / panels.side.size, 1)))
        return self._refine(
            lambda anchor, x, density: function(anchor + x) * density,
            panels,
            density,
            probes=probes,
        )[0]

    def entropy(self) -> float:
        return float(
            self.integrate(lambda anchor, x, rho: -rho * np.log(np.where(rho > 0, rho, 1)))
        )

    def variance(self, mean: float) -> float:
        return float(self.expect(np.square, mean))

    def scaled_moment(self, k: int, mean: float, size: float) -> float:
        """The mean of (position/size)**k."""
        return float(self.expect(lambda lam: (lam / size) ** k))

    def integrate(self, integrand: Integrand, peak: float = math.inf) -> Any:
        """The integral over the support, by Gauss's rule on panels that are halved as needed."""
        return self._refine(integrand, *self.mesh, peak)[0]

    @cached_property
    def mesh(self) -> tuple[_Panels, NDArray]:
        """Panels on which the density is resolved, and its values at their nodes."""
        depths = (self.spans[:, 1] - self.spans[:, 0]) / 2
        cuts = depth_cuts(min(self.layer / depths.max(), 1), ratio=4) ** 0.5
        interval, side, k = np.indices((depths.size, 2, cuts.size - 1)).reshape(3, -1)
        lower, upper = (cuts[j] * np.sqrt(depths[interval]) for j in (k, k + 1))
        seeds = _Panels(interval, 1 - 2 * side, (upper + lower) / 2, (upper - lower) / 2)
        _, parts = self._refine(lambda anchor, x, density: density, seeds, self._sample(seeds))
        columns = zip(*(panels for panels, _ in parts), strict=True)
        return _Panels(*map(np.concatenate, columns)), np.concatenate([d for _, d in parts])

    def nodes(self, panels: _Panels, local: NDArray = _NODES) -> tuple[NDArray, NDArray]:
        """s and the offset at each panel's nodes."""
        s = panels.middle[:, None] + panels.radius[:, None] * local
        edge = self.spans[panels.interval, (1 - panels.side) // 2]
        return s, edge[:, None] + panels.side[:, None] * s**2

    def _sample(self, panels: _Panels) -> NDArray:
        offset = self.nodes(panels)[1]
        return self.density(np.repeat(panels.interval, _NODES.size), offset.ravel()).reshape(
            offset.shape
        )

    def _terms(
        self, integrand: Integrand, panels: _Panels, density: NDArray, roundings: int = 0
    ) -> NDArray:
        (s, offset), anchor = self.nodes(panels), self.anchors[panels.interval, None]
        offset += roundings * np.spacing(np.abs(anchor) + np.abs(offset))
        return integrand(anchor, offset, density) * (2 * s * panels.radius[:, None])

    def _jumps(
        self, integrand: Integrand, panels: _Panels, density: NDArray, probes: int
    ) -> NDArray:
        """The error from a jump between the nodes, or between the last of them and the bound."""
        local = np.linspace(-1, 1, probes + 1) * (1 - 2.0**-40)
        s, offset = self.nodes(panels, np.append(_NODES, local))
        with np.errstate(all="ignore"):
            values = integrand(self.anchors[panels.interval, None], offset, np.ones(1))
            inner, probed = np.hsplit(values, [_NODES.size])
            misses = np.abs(legendre.legval(local, (inner @ TO_SERIES).T) - probed)
        masses = (2 * s[:, : _NODES.size] * density) @ _WEIGHTS * panels.radius
        return np.nan_to_num(misses, posinf=0).max(axis=1) * masses * (1 - _NODES[-1])

    def _refine(
        self,
        integrand: Integrand,
        panels: _Panels,
        density: NDArray,
        peak: float = math.inf,
        probes: int = 0,
    ) -> tuple[Any, list[tuple[_Panels, NDArray]]]:
        total, size, parts = 0.0, 0.0, []
        most = _MAX_NEW_PANELS + 8 * panels.side.size
        rounding = np.spacing(np.abs(self.spans[-1]).max())
        peak = max(peak, 100 * rounding)
        tolerance = max(self.tolerance, rounding / peak)  # the top itself is known no better
        for _ in range(_MAX_HALVINGS):
            values = self._terms(integrand, panels, density)
            sizes, errors = np.abs(values) @ _WEIGHTS, np.abs(values @ _LAST_TERMS).max(axis=1)
            if probes:  # the halves keep the probes of the whole
                errors = np.maximum(errors, self._jumps(integrand, panels, density, probes))
                probes = max(probes // 2, 1)
            rough = errors > tolerance * (size + sizes.sum())
            if rough.any():  # no halving removes what a rounding of the position causes
                nudged = self._terms(integrand, panels, density, roundings=8)
                rough &= errors > np.median(np.abs(nudged - values), axis=1)
            on_top = (panels.interval == self.anchors.size - 1) & (panels.side == ABOVE)
            rough |= on_top & (panels.middle < 2 * panels.radius) & (panels.middle**2 > 100 * peak)
            total, size = total + (values[~rough] @ _WEIGHTS).sum(), size + sizes[~rough].sum()
            parts.append((panels.select(~rough), density[~rough]))
            if not rough.any():
                return total, parts
            if rough.sum() > most:
                break
            panels = panels.select(rough).halves()
            density = self._sample(panels)
        raise ValueError(NOT_CONVERGED)


def in_batches(task: str, step: int, count: int, work: Callable[[int, int], NDArray]) -> NDArray:
    """work(first, last) for ranges that cover ``count`` items, joined, with progress shown."""
    step, parts = max(step, 1), []
    with progress(task, count) as advance:
        for first in range(0, max(count, 1), step):
            parts.append(work(first, min(first + step, count)))
            advance(len(parts[-1]))
    return np.concatenate(parts)


def depth_cuts(finest: float, ratio: float) -> NDArray:
    """0, and then a geometric sequence from at most ``finest`` up to 1."""
    count = math.ceil(-math.log(finest) / math.log(ratio))
    return np.concatenate([[0.0], float(ratio) ** np.arange(-count, 1)])


def running_totals(weights: NDArray, side: int) -> NDArray:
    """The share of the weight on one side of each of the len(weights) + 1 gaps, rounded once."""
    fractions, exponents = np.frexp(weights[::side])
    digits, shifts = np.ldexp(fractions, 53).astype(np.int64), exponents - exponents.min()
    totals = list(accumulate(map(int.__lshift__, digits.tolist(), shifts.tolist()), initial=0))
    return np.array([total / totals[-1] for total in totals])[::side]


def piece_holding(totals: NDArray, q: NDArray, side: int) -> NDArray:
    """Which piece holds each quantile, given ``running_totals``."""
    return np.searchsorted(side * totals, side * q) - 1
