"""Ever finer solutions between two ends, in units where variance*t_f = 1."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from threading import RLock

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.progress import progress
from vbbsym.limit.kernels import strip
from vbbsym.limit.kernels.cauchy import Source, source
from vbbsym.limit.pieces import Pieces
from vbbsym.limit.transport import poles
from vbbsym.limit.transport.chart import Chart, Side
from vbbsym.limit.transport.panels import LONGEST, RESOLVED, Panels, Quadrature
from vbbsym.limit.transport.poles import Poles

# The order of Gauss's rules at each level, and the mass below which a panel is never cut.
_LEVELS = [(3, 1e-4), (4, 1e-6), (6, 1e-8), (8, 1e-10), (11, 1e-12), (14, 1e-14)]
MAX_POLES = 1600
_MAX_ROUNDS = 12
_SOLVED_TO = 2e-14  # of the ends' extent


@dataclass(frozen=True)
class Placed:
    """One end of a solution: its atoms, their poles, and the function that those poles make."""

    panels: Panels
    quadrature: Quadrature
    poles: Poles
    field: Source
    opposite: Source  # the other end's, which takes this end's labels to its positions

    def labels(self, positions: NDArray) -> NDArray:
        least, most = self.poles.labels[[0, -1]] + [-2 * RESOLVED, 2 * RESOLVED]
        return strip.preimages(self.opposite, positions.flatten(), least, most).reshape(
            positions.shape
        )

    def positions(self, labels: NDArray) -> NDArray:
        return strip.values(self.opposite, labels.flatten())[0]

    def slopes(self, labels: NDArray) -> NDArray:
        return strip.values(self.opposite, labels.flatten())[1].reshape(labels.shape)

    @cached_property
    def resolved(self) -> NDArray:
        """The panels whose rule stands for the end, to the accuracy of its order."""
        rough = self.quadrature.coarse | self.quadrature.exact
        return ~rough & (self.panels.lengths(self.labels) <= RESOLVED)

    @cached_property
    def lumped(self) -> NDArray:
        return ~self.resolved & ~self.quadrature.exact

    def refined(self, order: int, lightest: float) -> tuple[Panels, Quadrature]:
        panels = self.panels.shortened(self.labels, self.positions, lightest, times=3)
        thin = (panels.masses <= lightest) & (panels.lengths(self.labels) > LONGEST)
        return panels, panels.quadrature(order, thin)

    def guess(self, rule: poles.Rule) -> Poles:
        labels = self.labels(rule.sites)
        return Poles(labels, np.log(rule.masses / self.slopes(labels)))

    def side(self) -> Side:
        """The end itself on resolved panels, so that it serves however close the time is to it."""
        panels = self.panels.halved(self.labels, lambda p: self.resolved.repeat(np.diff(p.cuts)))
        pieces, panel = panels.pieces, np.cumsum(panels.opens) - 1
        own, atoms = self.resolved[panel], ~self.resolved[self.quadrature.panel]
        labels, ones = self.labels(pieces.nodes[own]), np.ones(pieces.nodes.shape[1])
        residues = pieces.masses[own, None] / self.slopes(labels)
        of_panel = np.append(panel[own], self.quadrature.panel[atoms])
        order = np.argsort(of_panel, kind="stable")
        labels = np.vstack([labels, np.outer(self.poles.labels[atoms], ones)])[order]
        residues = np.vstack([residues, np.outer(np.exp(self.poles.logs[atoms]), ones)])[order]
        masses = np.append(pieces.masses[own], self.quadrature.rule.masses[atoms])[order]
        # The spaces between lumps are no gaps of the end.
        real = ~self.lumped[panel] | np.append(panels.opens[1:], True)
        gapped = np.zeros(masses.size, bool)
        places = ~self.lumped[of_panel[order]] | (np.diff(of_panel[order], append=-1) != 0)
        gapped[places] = pieces.gapped[real]
        field, blur = (
            source(labels, residues, self.field.constant),
            pieces.blur + _SOLVED_TO * pieces.extent,
        )
        return Side(field, masses, np.flatnonzero(gapped), blur)


@dataclass(frozen=True)
class Level:
    """The exact solution between the atoms of two quadratures."""

    start: Placed
    end: Placed

    @property
    def size(self) -> int:
        return self.start.poles.labels.size + self.end.poles.labels.size

    @property
    def is_exact(self) -> bool:
        return bool(self.start.quadrature.exact.all() and self.end.quadrature.exact.all())

    @cached_property
    def chart(self) -> Chart:
        ends = self.start, self.end
        lump = max(
            e.quadrature.rule.masses[e.lumped[e.quadrature.panel]].max(initial=0) for e in ends
        )
        return Chart(self.start.side(), self.end.side(), self.is_exact, float(lump))


class Solution:
    """The levels between two centred ends, each solved when it is first asked for."""

    def __init__(self, start: Pieces, end: Pieces) -> None:
        self._ends, self._lock = (start, end), RLock()
        self._levels: list[Level] = []
        self.obstacle = ""  # why there is no finer level, once that is known

    def level(self, index: int) -> Level | None:
        with self._lock:
            while len(self._levels) <= index and not self.obstacle:
                self._extend()
            return self._levels[index] if index < len(self._levels) else None

    def first_with_error(self) -> int:
        """The first level whose error can be told: an exact one, or one with a level before it."""
        if (first := self.level(0)) and first.is_exact:
            return 0
        if self.level(1) is None:
            raise ValueError(
                f"the bridge between these ends was not solved: {self.obstacle}; choose a longer "
                "t_f or a larger variance, or use Bridge for the exact law at finite N"
            )
        return 1

    def _extend(self) -> None:
        level = self._levels[-1] if self._levels else None
        if len(self._levels) == len(_LEVELS) or (level and level.is_exact):
            self.obstacle = "rounding allows no better"
            return
        order, lightest = _LEVELS[len(self._levels)]
        with progress(f"Solving between the ends, at order {order}", 1) as advance:
            left = 1.0

            def tick() -> None:
                """The number of steps is not known, so each takes a share of what is left."""
                nonlocal left
                advance(left / 20)
                left -= left / 20

            for _ in range(_MAX_ROUNDS):
                if (level := self._round(level, order, lightest, tick)) is None:
                    return
                if all(
                    (e.panels.masses[e.lumped] <= 4 * lightest).all()
                    for e in (level.start, level.end)
                ):
                    break
        self._levels.append(level)

    def _round(
        self, last: Level | None, order: int, lightest: float, tick: Callable[[], None]
    ) -> Level | None:
        if last is None:
            ends = [(panels := Panels.of(end), panels.quadrature(order)) for end in self._ends]
        else:
            ends = [end.refined(order, lightest) for end in (last.start, last.end)]
        start, end = (quadrature.rule for _, quadrature in ends)
        if (size := start.sites.size + end.sites.size) > MAX_POLES:
            self.obstacle = f"the next refinement needs {size} poles, and the limit is {MAX_POLES}"
            return None
        guess = (last.start.guess(start), last.end.guess(end)) if last else None
        if (found := poles.solve(start, end, guess, tick)) is None:
            self.obstacle = f"Newton's method did not converge on {size} poles"
            return None
        w, z = _field(found[0], found[1], end), _field(found[1], found[0], start)
        return Level(Placed(*ends[0], found[0], w, z), Placed(*ends[1], found[1], z, w))


def _field(own: Poles, other: Poles, rule: poles.Rule) -> Source:
    """The function of ``own``, with the constant that takes the other's poles to their ``rule``."""
    field = source(own.labels[:, None], np.exp(own.logs)[:, None], 0.0)
    misses = rule.sites - strip.values(field, other.labels.copy())[0]
    return field._replace(constant=float(rule.masses @ misses))
