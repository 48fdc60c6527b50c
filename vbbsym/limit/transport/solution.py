"""Ever finer solutions between two ends, in units where variance*t_f = 1."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from threading import RLock

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.progress import progress
from vbbsym.limit.kernels import strip
from vbbsym.limit.kernels.cauchy import Source, source
from vbbsym.limit.pieces import Pieces
from vbbsym.limit.transport import poles
from vbbsym.limit.transport.chart import Chart, Side
from vbbsym.limit.transport.panels import RESOLVED, Coordinate, Panels, Quadrature
from vbbsym.limit.transport.poles import Poles, Rule

_ORDERS = [2, 3, 4, 6, 8, 11, 14]  # of Gauss's rules; panels are sought at the first
# Where both ends are thin, the strip can be too long to resolve. A panel lighter than a floor is
# not cut, and its two atoms, or lumps, replace that part of the end.
_FIRST_FLOOR, _LAST_FLOOR = 1e-5, 1e-14
_CHEAP_SEARCH = 130  # poles, up to which the floor is lowered unasked
MAX_POLES = 1600
_MAX_WORK = 2.5e8  # the sum of poles**2 over all of Newton's steps: about a minute
_MAX_ROUNDS = 20
_SOLVED_TO = 2e-14  # of the ends' extent


@dataclass(frozen=True)
class Placed(Coordinate):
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
        return ~rough & (self.panels.lengths(self) <= RESOLVED)

    @cached_property
    def lumped(self) -> NDArray:
        return ~self.resolved & ~self.quadrature.exact

    @property
    def lumps(self) -> NDArray:
        rule, panel = self.quadrature[:2]
        return np.column_stack([self.poles.labels, rule.masses])[self.lumped[panel]]

    def is_short(self, floor: float) -> bool:
        """Whether no panel is left that should be cut."""
        long = self.panels.stretched_lengths(self) > 0.9 * RESOLVED
        return not (long & ~self.quadrature.exact & (self.panels.masses > 2 * floor)).any()

    def guess(self, rule: Rule) -> Poles:
        least, most = self.poles.labels[[0, -1]]
        labels = np.clip(self.labels(rule.sites), least - 1, most + 1)
        return Poles(labels, np.log(rule.masses / self.slopes(labels)))

    @cached_property
    def fine(self) -> Panels:
        """The same panels, with short pieces in those that are resolved."""
        return self.panels.halved(self, lambda p: self.resolved.repeat(np.diff(p.cuts)))

    def side(self) -> Side:
        """The end itself on resolved panels, so that it serves however close the time is to it."""
        panels = self.fine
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


@dataclass(frozen=True, eq=False)
class Level:
    """The exact solution between the atoms of two quadratures."""

    start: Placed
    end: Placed
    order: int
    coarser: "Level | None"  # the same panels at the order before

    @property
    def size(self) -> int:
        return self.start.poles.labels.size + self.end.poles.labels.size

    @property
    def is_exact(self) -> bool:
        return bool(self.start.quadrature.exact.all() and self.end.quadrature.exact.all())

    def goal(self, cheap: float, dear: float, dearest: float) -> float:
        """One of three errors, by what it would cost to go beyond this level."""
        return cheap if self.size < 250 else dear if self.size < 600 else dearest

    @cached_property
    def lumps(self) -> NDArray:
        return np.vstack([self.start.lumps, self.end.lumps])

    @property
    def lump(self) -> float:
        """The mass of the heaviest lump."""
        return float(self.lumps[:, 1].max(initial=0))

    @cached_property
    def chart(self) -> Chart:
        return Chart(self.start.side(), self.end.side(), self.lumps)


class _Stuck(Exception):
    """There is no finer level, for the reason given."""


class Solution:
    """The levels between two centred ends, each solved when it is first asked for."""

    def __init__(self, start: Pieces, end: Pieces, is_too_lumpy: Callable[[Level], bool]) -> None:
        """``is_too_lumpy`` tells whether a level's error is due more to lumps than to its order."""
        self._ends, self._is_too_lumpy, self._lock = (start, end), is_too_lumpy, RLock()
        self._levels: list[Level] = []
        self._floor, self._work = _FIRST_FLOOR, 0.0
        self.obstacle = ""  # why there is no finer level, once that is known

    def levels(self, first: int = 0) -> Iterator[tuple[int, Level]]:
        """Those from ``first`` on, with their indices; a ValueError if there is none at all."""
        for index in count(first):
            if (level := self._level(index)) is None:
                return
            yield index, level

    def _level(self, index: int) -> Level | None:
        with self._lock:
            while len(self._levels) <= index and not self.obstacle:
                before = self._floor, self._work
                try:
                    self._levels.append(self._next())
                except _Stuck as stuck:
                    self.obstacle = str(stuck)
                except KeyboardInterrupt:  # the solution is kept, and may be asked again
                    self._floor, self._work = before
                    raise
        if not self._levels:
            raise ValueError(
                f"the bridge between these ends was not solved: {self.obstacle}; choose a longer "
                "t_f or a larger variance, or use Bridge for the exact law at finite N"
            )
        return self._levels[index] if index < len(self._levels) else None

    def _next(self) -> Level:
        level = self._levels[-1] if self._levels else None
        with progress("Solving between the ends", 1) as advance:
            left = 1.0

            def tick(size: int) -> None:
                """The steps to come are not known, so each takes a share of what is left."""
                nonlocal left
                advance(share := left * min(size / 500, 2) ** 2 / 150)
                left -= share

            if level is None:
                level = self._searched(None, tick)
                while level.lump and level.size < _CHEAP_SEARCH and self._floor > _LAST_FLOOR:
                    self._floor /= 100
                    level = self._searched(level, tick)
                return level if level.is_exact else self._raised(level, tick)
            if level.lump and self._floor > _LAST_FLOOR and self._is_too_lumpy(level):
                self._floor /= 20
                return self._raised(self._searched(level, tick), tick)
            if level.is_exact or level.order == _ORDERS[-1]:
                raise _Stuck("rounding allows no better")
            return self._raised(level, tick)

    def _searched(self, level: Level | None, tick: Callable[[int], None]) -> Level:
        """The solution at the lowest order, on panels that are cut until they are short."""
        for _ in range(_MAX_ROUNDS):
            if level is None:
                ends = [Panels.of(end) for end in self._ends]
            else:
                ends = [
                    e.panels.shortened(e, self._floor, times=4) for e in (level.start, level.end)
                ]
            rules = [panels.quadrature(_ORDERS[0]) for panels in ends]
            level = Level(*self._placed(ends, rules, level, tick), _ORDERS[0], None)
            if level.start.is_short(self._floor) and level.end.is_short(self._floor):
                break
        assert level is not None
        return level

    def _raised(self, level: Level, tick: Callable[[int], None]) -> Level:
        """The same panels and lumps, at the next order."""
        order, ends = _ORDERS[_ORDERS.index(level.order) + 1], (level.start, level.end)
        rules = [e.fine.quadrature(order, e.lumped, e) for e in ends]
        return Level(*self._placed([e.fine for e in ends], rules, level, tick), order, level)

    def _placed(
        self,
        panels: list[Panels],
        rules: list[Quadrature],
        last: Level | None,
        tick: Callable[[int], None],
    ) -> tuple[Placed, Placed]:
        start, end = (quadrature.rule for quadrature in rules)
        if (size := start.sites.size + end.sites.size) > MAX_POLES:
            raise _Stuck(f"the next refinement needs {size} poles, and the limit is {MAX_POLES}")

        def step() -> None:
            tick(size)
            self._work += size**2
            if self._work > _MAX_WORK:
                raise _Stuck(f"Newton's method reached its limit of work, on {size} poles")

        guess = (last.start.guess(start), last.end.guess(end)) if last else None
        if (found := poles.solve(start, end, guess, step)) is None:
            raise _Stuck(f"Newton's method did not converge on {size} poles")
        w, z = _field(found[0], found[1], end), _field(found[1], found[0], start)
        return Placed(panels[0], rules[0], found[0], w, z), Placed(
            panels[1], rules[1], found[1], z, w
        )


def _field(own: Poles, other: Poles, rule: Rule) -> Source:
    """The function of ``own``, with the constant that takes the other's poles to their ``rule``."""
    field = source(own.labels[:, None], np.exp(own.logs)[:, None], 0.0)
    misses = rule.sites - strip.values(field, other.labels.copy())[0]
    return field._replace(constant=float(rule.masses @ misses))
