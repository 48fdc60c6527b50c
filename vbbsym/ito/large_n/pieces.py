"""The parts of a law: atoms, and intervals that have a density."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.arrays import Reals
from vbbsym.ito.large_n.sources import Complexes
from vbbsym.ito.large_n.transport import Transport

BELOW, ABOVE = 1, -1

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_SOUGHT, _ACCEPTED = 1e-13, 1e-9  # the relative errors of one panel, and of a whole integral
_MAX_HALVINGS, _MAX_PANELS = 40, 2**12
_NARROWEST = 1e-10  # of a panel, relative to its place; below that its nodes are mostly rounding
_MAX_ITERATIONS = 100


@dataclass(frozen=True)
class Atom:
    lower: float
    mass: float

    @property
    def upper(self) -> float:
        return self.lower

    def density(self, x: Reals) -> Reals:
        return np.full(x.size, np.inf)

    def quantile(self, share: Reals, side: int) -> Reals:
        return np.full(share.size, self.lower)

    def integral(self, function: Callable[[Reals], NDArray], lower: float, upper: float) -> complex:
        return self.mass * function(np.array([self.lower])).item()


@dataclass(frozen=True, eq=False)
class Interval(ABC):
    """The density is smooth between neighbouring ``knots``, of which the outer are the edges."""

    knots: Reals

    @property
    def lower(self) -> float:
        return float(self.knots[0])

    @property
    def upper(self) -> float:
        return float(self.knots[-1])

    @cached_property
    def mass(self) -> float:
        return self.beyond(self.knots[-1:], BELOW).item()

    @abstractmethod
    def density(self, x: Reals) -> Reals: ...

    @abstractmethod
    def beyond(self, x: Reals, side: int) -> Reals:
        """This interval's mass on one side of points in it."""

    def quantile(self, share: Reals, side: int) -> Reals:
        """The inverse of ``beyond``, by Newton's method inside a shrinking bracket."""
        knots = self.knots[::side]
        shares = np.maximum.accumulate(self.beyond(knots, side))
        panel = np.clip(np.searchsorted(shares, share), 1, knots.size - 1)
        short, long, x = knots[panel - 1], knots[panel], np.interp(share, shares, knots)
        at = np.arange(share.size)
        for _ in range(_MAX_ITERATIONS):
            excess = self.beyond(x[at], side) - share[at]
            short[at], long[at] = np.where(excess < 0, (x[at], long[at]), (short[at], x[at]))
            with np.errstate(all="ignore"):
                new = x[at] - side * excess / self.density(x[at])
                is_bracketed = (new - short[at]) * (new - long[at]) <= 0
            new = np.where(is_bracketed, new, (short[at] + long[at]) / 2)
            is_moving = abs(new - x[at]) > 1e-8 * abs(knots[panel[at]] - knots[panel[at] - 1])
            x[at] = new
            if not (at := at[is_moving]).size:
                break
        return x

    def integral(self, function: Callable[[Reals], NDArray], lower: float, upper: float) -> complex:
        """Of ``function`` times the density, by Gauss's rule on panels that are halved at need."""
        cuts = np.unique(np.clip(self.knots, lower, upper))
        panels = np.column_stack([cuts[:-1], cuts[1:]])
        terms = self._terms(function, panels)
        total, values, size = 0.0, terms.sum(axis=1), abs(terms).sum()
        if not 0 < size < np.inf:
            return values.sum().item()
        for _ in range(_MAX_HALVINGS):
            middles = panels.mean(axis=1)
            halves = np.column_stack([panels[:, 0], middles, middles, panels[:, 1]]).reshape(-1, 2)
            parts = self._terms(function, halves).sum(axis=1)
            errors = abs(parts[::2] + parts[1::2] - values)
            is_wide = np.ptp(panels, axis=1) > _NARROWEST * abs(middles)
            is_open = np.repeat((errors > _SOUGHT * size) & is_wide, 2)
            total += parts[~is_open].sum()
            panels, values = halves[is_open], parts[is_open]
            if not 0 < values.size <= _MAX_PANELS:
                break
        if not errors.sum() <= _ACCEPTED * size:
            raise ValueError(
                "the integral did not converge; the function must be bounded and smooth"
            )
        return (total + values.sum()).item()

    def _terms(self, function: Callable[[Reals], NDArray], panels: Reals) -> NDArray:
        x, weights = self._rules(panels.tobytes())
        return weights * function(x.ravel()).reshape(x.shape)

    @cached_property
    def _rules(self) -> Callable[[bytes], tuple[Reals, Reals]]:
        """Every smooth function asks for the same panels."""
        return lru_cache(4)(lambda key: self._rule(np.frombuffer(key).reshape(-1, 2)))

    def _rule(self, panels: Reals) -> tuple[Reals, Reals]:
        half = np.diff(panels) / 2
        x = panels[:, :1] + half * (1 + _NODES)
        density = np.nan_to_num(self.density(x.ravel()), posinf=0)  # where rounded onto an edge
        weights = half * _WEIGHTS * density.reshape(x.shape)
        # The density may be singular at an edge, so a panel there is given its exact mass.
        for side, edge in ((BELOW, self.lower), (ABOVE, self.upper)):
            outer, inner = panels.T[::side]
            at = (outer == edge) & weights.any(axis=1)
            weights[at] *= (self.beyond(inner[at], side) / weights[at].sum(axis=1))[:, None]
        return x, weights


@dataclass(frozen=True, eq=False)
class Even(Interval):
    """A flat start that has not spread. It may be flat in the logarithm."""

    share: float = 1.0
    logarithmic: bool = False

    def _length(self, lower: Reals | float, upper: Reals | float) -> Reals:
        return np.log(upper / lower) if self.logarithmic else np.subtract(upper, lower)

    def density(self, x: Reals) -> Reals:
        slope = 1 / x if self.logarithmic else np.ones_like(x)
        return self.share * slope / self._length(self.lower, self.upper)

    def beyond(self, x: Reals, side: int) -> Reals:
        part = self._length(self.lower, x) if side == BELOW else self._length(x, self.upper)
        return self.share * part / self._length(self.lower, self.upper)


@dataclass(frozen=True, eq=False)
class Arch(Interval):
    """An interval whose points have their feet above the axis. ``bases`` are those of the knots."""

    bases: Complexes
    transport: Transport

    @classmethod
    def through(cls, transport: Transport, knots: Reals, guesses: Complexes) -> "Arch":
        """An edge has a real foot, which is taken as it is."""
        bases, is_raised = guesses.copy(), guesses.imag > 0
        bases[is_raised] = transport.feet(knots[is_raised], guesses[is_raised])
        return cls(knots, bases, transport)

    def feet(self, x: Reals) -> Complexes:
        def angle(points: Reals) -> Reals:
            """The foot is smooth in this, as it leaves an edge like a square root."""
            return np.arctan2(np.sqrt(points - self.lower), np.sqrt(self.upper - points))

        z = np.interp(angle(x), angle(self.knots), self.bases)
        is_raised = z.imag > 0
        z[is_raised] = self.transport.feet(x[is_raised], z[is_raised])
        return z

    def green(self, x: Reals) -> Complexes:
        """G just above the axis."""
        with np.errstate(all="ignore"):
            return 1 / self.transport(self.feet(x)).r

    def density(self, x: Reals) -> Reals:
        values = np.fmax(-self.green(x).imag / np.pi, 0.0)
        for edge, value in self._at_edges.items():
            values[x == edge] = value
        return values

    @cached_property
    def _at_edges(self) -> dict[float, float]:
        """The density vanishes at an edge, unless it grows without bound towards it."""
        values = {}
        for side in (BELOW, ABOVE):
            if self.bases[::side][0].imag == 0:
                near, nearer = self.green(self.knots[::side][[2, 1]]).imag
                values[float(self.knots[::side][0])] = np.inf if nearer < 1.01 * near else 0.0
        return values

    @cached_property
    def _masses(self) -> dict[int, Reals]:
        """On each side of each knot."""
        panels = self.transport.mass(self.bases[:-1], self.bases[1:])
        return {side: np.append(0.0, panels[::side].cumsum())[::side] for side in (BELOW, ABOVE)}

    def beyond(self, x: Reals, side: int) -> Reals:
        knot = np.clip(np.searchsorted(self.knots, x), 1, self.knots.size - 1) - (side == BELOW)
        rest = side * self.transport.mass(self.bases[knot], self.feet(x))
        return np.maximum(self._masses[side][knot] + rest, 0.0)


Piece = Atom | Interval
