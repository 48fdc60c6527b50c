"""Both ends laid on the edges of the strip, which gives the walkers at every time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vbbsym.limit.kernels import strip
from vbbsym.limit.kernels.cauchy import Source, source
from vbbsym.limit.pieces import Pieces
from vbbsym.limit.shapes.base import BELOW, in_batches, running_totals

_BEYOND = 100.0  # this far from every label, z and w are constant in doubles
_NO_MASS = 1e-12  # see poles.TRICKLE; the masses of a distribution's atoms are known no better
_BATCH = 500


@dataclass(frozen=True)
class Side:
    """One end: its field, the mass of each of its pieces, and which of them have a gap above."""

    field: Source
    masses: NDArray
    gapped: NDArray
    blur: float = 0.0  # how far rounding and the reading of the end may misplace a walker


class Gaps:
    """The gaps of one end. Each is searched for its cusp only when a time comes near that."""

    def __init__(self, side: Side, other: Source) -> None:
        self._fields, labels = (side.field, other), side.field.labels
        self._spans = np.column_stack([labels[side.gapped, -1], labels[side.gapped + 1, 0]])
        self.below = running_totals(side.masses, BELOW)[side.gapped + 1]
        self._cusps = np.full(side.gapped.size, np.nan)
        self._widths = np.diff(self._spans)[:, 0]
        # Ever better bounds on each gap's room: from its two atoms, from its middle, and its own.
        self._rooms, self._probed = (
            np.full(side.gapped.size, np.inf),
            np.zeros(side.gapped.size, bool),
        )
        if labels.shape[1] == 1:
            residues, k = side.field.residues[:, 0], side.gapped
            slopes, pressures = side.masses[k] / residues[k], residues[k] + residues[k + 1]
            with np.errstate(divide="ignore"):
                self._rooms = np.log(slopes / pressures * self._widths**2) + 2 * self._widths

    def rooms(self, level: float = -np.inf, narrowest: float = 0.0) -> NDArray:
        """The log(q/p) at which each gap closes; only a bound where that is below ``level``."""
        wide = self._widths >= narrowest * np.ptp(self._fields[0].bounds[1])
        due = wide & (self._rooms > level) & ~self._probed
        # No label is more than twice as far from any place in a gap as from its middle.
        middles = self._room_at(self._spans[due].mean(axis=1))
        self._rooms[due], self._probed[due] = middles + np.log(4) + self._widths[due], True
        due = wide & (self._rooms > level) & np.isnan(self._cusps)
        spans = self._spans[due]
        cusps = in_batches(
            "Gaps", _BATCH, len(spans), lambda a, b: strip.roomiest(*self._fields, spans[a:b])
        )
        self._rooms[due], self._cusps[due] = self._room_at(cusps), cusps
        return np.where(wide, self._rooms, -np.inf)

    def at(self, p: float, q: float, narrowest: float) -> NDArray:
        """For each open gap: r and x at its lower edge, at its upper edge, and the mass below."""
        level = np.log(q) - np.log(p)
        opened = self.rooms(level, narrowest) > level
        spans = np.column_stack([self._spans[opened].ravel(), self._cusps[opened].repeat(2)])
        return np.column_stack([self.edges(p, q, spans).reshape(-1, 4), self.below[opened]])

    def edges(self, p: float, q: float, spans: NDArray) -> NDArray:
        return in_batches(
            "Edges", _BATCH, len(spans), lambda a, b: strip.edges(*self._fields, p, q, spans[a:b])
        )

    def _room_at(self, r: NDArray) -> NDArray:
        return in_batches("Gaps", _BATCH, r.size, lambda a, b: strip.rooms(*self._fields, r[a:b]))


@dataclass(frozen=True)
class Chart:
    start: Side
    end: Side
    lumps: NDArray  # a row (label, mass) for each atom that replaces a thin part of an end

    @classmethod
    def to_flat(cls, start: Pieces) -> "Chart":
        """The characteristics (60) to a flat end of unit width, where z is the label itself."""
        residues = np.broadcast_to(start.masses[:, None], start.nodes.shape)
        line = source(np.zeros((1, 1)), np.ones((1, 1)), 0.0, slope=1.0)
        end = Side(line, np.ones(1), np.empty(0, int))
        field, blur = source(start.nodes, residues, 0.0), start.blur + 2e-16 * start.extent
        return cls(
            Side(field, start.masses, np.flatnonzero(start.gapped), blur), end, np.empty((0, 2))
        )

    @cached_property
    def gaps(self) -> tuple[Gaps, Gaps]:
        return Gaps(self.start, self.end.field), Gaps(self.end, self.start.field)

    def closings(self) -> tuple[NDArray, NDArray]:
        """log(q/p) when each gap of the start closes, and log(p/q) when each of the end opens.

        A gap that both ends have may stay open for ever, which gives inf.
        """
        first, last = (gaps.rooms() for gaps in self.gaps)
        below, others = self.gaps[0].below, np.append(self.gaps[1].below, np.inf)
        j = np.searchsorted(others, below - _NO_MASS)
        i = np.flatnonzero(others[j] <= below + _NO_MASS)
        i = i[first[i] + last[j[i]] > 0]
        first[i] = last[j[i]] = np.inf
        return first, last

    def moment(self, p: float, q: float) -> strip.Moment:
        floor = 1e-17 * min(float(np.ptp(self.start.field.bounds[1])), 1.0)
        return strip.Moment(self.start.field, self.end.field, p, q, max(floor, 1e-100))

    def support(self, p: float, q: float, narrowest: float) -> tuple[NDArray, NDArray, NDArray]:
        """The r and the x of each interval's edges, and the mass below each gap.

        Gaps under the share ``narrowest`` of their end's labels are passed over.
        """
        first, last = self.gaps[0].at(p, q, narrowest), self.gaps[1].at(q, p, narrowest)
        gaps, of_end = np.vstack([first, last]), np.arange(len(first) + len(last)) >= len(first)
        order = np.argsort(gaps[:, 0])
        gaps, of_end = gaps[order], of_end[order]
        edges = np.vstack([self._outer(p, q, 0), gaps[:, :4].reshape(-1, 2), self._outer(p, q, 1)])
        # Between a gap of the start and one of the end that have the same mass below, is nothing.
        real = np.ones(len(gaps) + 1, bool)
        real[1:-1] = (np.diff(gaps[:, 4]) > _NO_MASS) | (of_end[1:] == of_end[:-1])
        r, x = (column.reshape(-1, 2)[real] for column in edges.T)
        return r, x, np.maximum.accumulate(np.append(np.append(0, gaps[:, 4])[real], 1))

    def _outer(self, p: float, q: float, k: int) -> NDArray:
        """The lowest (k = 0) or the highest edge, which crosses the strip as time passes."""
        fields = self.start.field, self.end.field
        bounds = [field.bounds[1, k] for field in fields]
        far = max(bounds) + _BEYOND if k else min(bounds) - _BEYOND
        if fields[1].slope or strip.rooms(*fields, np.array([far]))[0] > np.log(q) - np.log(p):
            return self.gaps[0].edges(p, q, np.array([[bounds[0], far]]))
        return self.gaps[1].edges(q, p, np.array([[bounds[1], far]]))
