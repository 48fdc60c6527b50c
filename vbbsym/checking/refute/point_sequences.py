"""The sequences of points that the search visits. None stands for a point that was not found."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import combinations, count, cycle, islice, pairwise, product

import sympy as sp
from flint import fmpq

from vbbsym._core.precision import working_precision
from vbbsym.checking.budget import attempt
from vbbsym.checking.refute import points
from vbbsym.checking.refute.breaks import nearest_steps, zeros
from vbbsym.checking.refute.comparison import Comparison
from vbbsym.checking.refute.landmarks import JUMPS, SWITCHES, Landmarks, criticals
from vbbsym.checking.refute.points import Point, Sampler
from vbbsym.checking.refute.values import NoValue, is_exact, midpoint

Tour = Iterator[Point | None]
_EXACT_BITS = 64  # a longer landmark only stands near an irrational one
_MOST_CORNERS = 16
_MOST_MISSES = 500  # in a row, after which the integers of a bounded range are used up


class PointSequences:
    """``complete`` adds a trial for each undefined function to a point."""

    def __init__(
        self, sampler: Sampler, comparison: Comparison, complete: Callable[[Point], Point]
    ) -> None:
        self._sampler, self._comparison, self._complete = sampler, comparison, complete
        self._domain = sampler.domain

    def all_scales(self) -> Tour:
        """Half of them uniform, and the rest out to 1e±1200, as far as radii can be trusted."""
        reaches = (8, 24, 400, 4000) if self._comparison.rigorous else (4, 12)
        scales = [points.scaled(bits) for bits in reaches]
        styles = [points.simple, *scales, points.mixed(points.ordinary, points.simple, *scales)]
        turns = [turn for style in styles for turn in (points.uniform, style)]
        return map(self._sampler.point, cycle(turns) if self._domain else [])

    def integers(self) -> Tour:
        """All values of the integer variables, outward from their ends or from zero."""
        counters = [n for n, span in self._domain.items() if span.kind == "integer"]
        ends = [[end for end in self._domain[n].closed_ends if end.is_Integer] for n in counters]
        starts, misses = [fmpq(int(known[0]) if known else 0) for known in ends], 0
        for offsets in _shells(len(counters)) if counters else []:
            fixed = {n: start + j for n, start, j in zip(counters, starts, offsets, strict=True)}
            if point := self._sampler.point(points.ordinary, fixed):
                misses = 0
                yield point
            elif (misses := misses + 1) > _MOST_MISSES:
                return

    def landmarks(self, rounds: int, scan: bool) -> Tour:
        """One variable at a time goes to each landmark, and to both sides of it."""
        several = len(self._domain) > 1
        for turn in range(rounds if several else 1):
            base = self._sampler.point(points.simple if turn == 1 else points.ordinary)
            lines = [self._along(symbol, base, scan) for symbol in base] if base else []
            lines += [self._descent(base, scan)] if base and several else []
            # The variables take turns, since time may run out.
            while batch := [point for line in lines for point in islice(line, 1)]:
                yield from batch

    def irrational_landmarks(self) -> Tour:
        """Closed ends and jumps that no rational point can hit."""
        jumps = criticals(sp.Tuple(*self._comparison.sides.atoms(*JUMPS)), peaks=False)
        if self._comparison.relation in (">", "!="):
            jumps.append(self._comparison.sides[0] - self._comparison.sides[1])
        for symbol, span in self._domain.items():
            places = [end for end in span.closed_ends if end.is_number]
            for g in jumps if span.kind != "integer" else []:
                if g.free_symbols == {symbol}:
                    places += attempt(0.3, sp.solve, g, symbol) or []
            for place in places:
                if not place.is_Rational and (place.is_real or span.kind == "complex"):
                    yield self._sampler.point(points.ordinary, {symbol: place})

    def diagonals(self) -> Tour:
        """Points at which two variables are equal or opposite, as at a resonance."""
        for a, b in combinations(self._domain, 2):
            base = self._sampler.point(points.simple)
            if base and is_exact(base[a]):
                yield from (self._moved(base, b, way * base[a]) for way in (1, -1))

    def parts(self) -> Iterator[tuple[bool, Tour | Point]]:
        """The parts of the domain, each with points of it and with whether it is a single place.

        Along each variable they are the closed ends, the landmarks and the stretches between.
        A break that has no exact form comes as a lone point, which only stands near it.
        """
        yield from ((True, iter([point])) for point in self.irrational_landmarks())
        yield from ((True, iter([point])) for point in islice(self.integers(), 4))
        scan = self._comparison.marked.has(*SWITCHES)
        base = self._sampler.point(points.ordinary) or {}
        yield from ((True, tour) for tour in self._at_breaks(base))
        for symbol in base:
            span, within = self._domain[symbol], self._sampler.range(symbol, base)
            for end in span.closed_ends:
                place = end.subs({x: points.exact(base[x]) for x in end.free_symbols})
                exact = fmpq(place.p, place.q) if place.is_Rational else place
                yield True, iter([self._moved(base, symbol, exact)])
            inner = sorted(p for p in {*self._places(symbol, base, scan), fmpq(0)} if p in within)
            for place in inner:
                if place.height_bits() < _EXACT_BITS:
                    yield True, iter([self._moved(base, symbol, place)])
            for low, high in pairwise([within.low, *inner, within.high]):
                if low is None or high is None or low < high:
                    yield False, self._inside(base, symbol, points.Range(low, high, False, False))
        ends = [[(x, end) for end in span.closed_ends] for x, span in self._domain.items()]
        for corner in islice(product(*filter(None, ends)), _MOST_CORNERS):
            fixed = {x: fmpq(end.p, end.q) if end.is_Rational else end for x, end in corner}
            if len(corner) > 1 and all(end.is_number for _, end in corner):
                yield True, iter([self._sampler.point(points.ordinary, fixed)])

    def _at_breaks(self, base: Point) -> list[Tour | Point]:
        tours: list[Tour | Point] = []
        found = self._comparison.breaks()
        with suppress(NoValue), working_precision(256):
            found += nearest_steps(self._comparison.sides, self._comparison.values(base))
        for g, x in product(dict.fromkeys(found), base):
            kind, within = self._domain[x].kind, self._sampler.range(x, base)
            along = g.subs({y: points.exact(value) for y, value in base.items() if y != x})
            if not along.has(x):
                continue
            with suppress(NoValue), working_precision(256):
                values = self._comparison.values(self._complete(base))
                for rough, exact in zeros(along, x, values, within.low, within.high):
                    if exact is not None:
                        place = rough if exact.is_Rational else exact
                        tours.append(iter([self._moved(base, x, place)]))
                    elif kind != "integer" and not x.is_rational:
                        tours.append(base | {x: points.shortened(rough, abs(rough) / 2**20)})
        return sorted(tours, key=lambda tour: isinstance(tour, dict))

    def _inside(self, base: Point, symbol: sp.Symbol, stretch: points.Range) -> Tour:
        for style in (points.ordinary, points.uniform, points.ordinary):
            place = style(stretch, self._sampler.draw)
            place = fmpq(place.ceil()) if self._domain[symbol].kind == "integer" else place
            yield self._moved(base, symbol, place) if place in stretch else None

    @cached_property
    def _finders(self) -> dict[sp.Symbol, Landmarks]:
        return {symbol: Landmarks(self._comparison.marked, symbol) for symbol in self._domain}

    @cached_property
    def _named_places(self) -> list[fmpq]:
        """The constants of the claim, which often mark the place where it fails."""
        places = [fmpq(1)]
        for value in self._comparison.constants:
            with suppress(NoValue):
                size = abs(midpoint(value))
                if size > 8 or 0 < size < fmpq(1, 8):
                    places += [size, 1 / size, 2 * size, size**2]
        return [way * place for place in dict.fromkeys(places[:40]) for way in (1, -1)]

    def _places(self, symbol: sp.Symbol, base: Point, scan: bool) -> list[fmpq]:
        with suppress(NoValue), working_precision(self._comparison.first_bits({})):
            span = self._sampler.range(symbol, base)
            values = self._comparison.values(self._complete(base))
            return self._finders[symbol].between(values, span.low, span.high, scan)
        return []

    def _moved(self, base: Point, symbol: sp.Symbol, place: fmpq | sp.Expr) -> Point | None:
        others = {x: value for x, value in base.items() if symbol not in self._domain[x].parents}
        return self._sampler.point(points.ordinary, others | {symbol: place})

    def _along(self, symbol: sp.Symbol, base: Point, scan: bool) -> Tour:
        span = self._sampler.range(symbol, base)
        ends = [end for end in (span.low, span.high) if end is not None]
        marks = sorted({*self._places(symbol, base, scan), *ends, fmpq(0)})
        closeness = (10, 60) if self._comparison.rigorous else (10,)
        places = [*points.around(marks, closeness), *self._named_places]
        if self._domain[symbol].kind == "integer":
            places = [fmpq(place.floor() + j) for place in places for j in (0, 1, -1)]
        yield from (self._moved(base, symbol, place) for place in places if place in span)

    def _descent(self, base: Point, scan: bool) -> Tour:
        """All variables move in turn, which finds a small island in several dimensions."""
        for _ in range(4):
            point = base
            for symbol in 2 * [*base]:
                if places := self._places(symbol, point, scan):
                    place = self._sampler.draw.choice([*places, (places[0] + places[-1]) / 2])
                    short = points.shortened(place, abs(place) / 2**80)
                    yield (point := self._moved(point, symbol, short) or point)


def _shells(dimensions: int) -> Iterator[tuple[int, ...]]:
    """All integer vectors, by rising largest entry."""
    yield (0,) * dimensions
    for radius in count(1):
        inner, whole = range(1 - radius, radius), range(-radius, radius + 1)
        for axis in range(dimensions):
            yield from product(
                *[inner] * axis, (radius, -radius), *[whole] * (dimensions - axis - 1)
            )
