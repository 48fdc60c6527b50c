"""The search for a point at which the two sides differ."""

import math
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle, islice, product
from random import Random

import sympy as sp
from flint import acb, arb, fmpq
from sympy.core.function import AppliedUndef

from vbbsym.algebra.checking.budget import attempt
from vbbsym.algebra.checking.claim import Claim, nodes
from vbbsym.algebra.checking.numeric import points
from vbbsym.algebra.checking.numeric.landmarks import JUMPS, Landmarks, criticals
from vbbsym.algebra.checking.numeric.points import Point, Sampler, values_of
from vbbsym.algebra.checking.numeric.program import program, rounded_ball
from vbbsym.algebra.checking.numeric.trials import Trial, draw_trial
from vbbsym.algebra.checking.numeric.values import (
    Divergent,
    Imprecise,
    NoValue,
    Unavailable,
    Undefined,
    Value,
    Values,
    is_exact,
    is_nonzero,
    magnitude,
    midpoint,
    precision,
    to_sympy,
)

_BASE_BITS = 128
_AGREEMENT_BITS = 50  # to which the sides must agree, beyond the size of their smallest term
_DEEP_BITS = 4096  # 1233 digits, for a difference of 1e-1000 that nothing in the input hints at
_MOST_BITS = 1 << 16
_SECONDS_A_POINT = 4.0


@dataclass(frozen=True)
class Counterexample:
    """A point at which the claim fails, and how that is known."""

    witness: dict[sp.Basic, sp.Basic]
    reason: str


class Search:
    """Tries points, in rounds of rising cost, and keeps count of what it saw."""

    def __init__(self, claim: Claim, seed: int) -> None:
        self.claim, self._draw = claim, Random(seed)
        self.outcomes: Counter[str] = Counter()  # at all points
        self.central: Counter[str] = Counter()  # at those of moderate size
        self.digits = 0  # of the closest agreement
        self._sides = sp.Tuple(claim.lhs, claim.rhs)
        self._rigorous = program(self._sides).rigorous
        self._sampler = Sampler(claim.domain, self._draw)
        self._seen: set[tuple] = set()
        parts = nodes(self._sides)
        self._calls = [node for node in parts if isinstance(node, AppliedUndef)]
        self._richness = len(self._calls) + sum(isinstance(n, sp.Derivative) for n in parts)
        self._constants = _constants(parts)
        self._fineness = max(map(_fineness, self._constants), default=0)

    @property
    def size(self) -> float:
        """The number of points in the domain, as far as that is plain."""
        spans = self.claim.domain.values()
        if self._calls or any(
            s.kind != "integer" or not (s.high - s.low).is_Integer for s in spans
        ):
            return math.inf
        return math.prod(int(span.high - span.low) + 1 for span in spans)

    def glance(self) -> Counterexample | None:
        """A few points, which refute most false claims."""
        styles = [points.simple] * 3 + [points.ordinary] * 3 + [points.simple] * 2
        return self._try(map(self._sampler.point, styles), 1.0, central=True)

    def survey(self, effort: float) -> Counterexample | None:
        """Landmarks, small integers and all scales. An ``effort`` of 1 is the full search."""
        seconds, number = 0.3 + 1.2 * effort, int(600 * effort)
        ordinary = (self._sampler.point(points.ordinary) for _ in range(12))
        return (
            self._try(ordinary, seconds, central=True)
            or self._try(self._at_landmarks(rounds=1 + int(2 * effort)), seconds)
            or self._try(self._at_irrational_landmarks(), seconds)
            or self._try(islice(self._at_integers(), number), seconds / 2)
            or self._try(islice(self._at_all_scales(), number), seconds)
        )

    def magnify(self, seconds: float) -> Counterexample | None:
        """Points at over a thousand digits, or at as many as time allows."""
        # Integrals and series deliver about half of the working precision.
        for bits in [1024, _DEEP_BITS] if self._rigorous else [512, 2048, 2 * _DEEP_BITS]:
            started = time.process_time()
            if found := self._try([self._sampler.point(points.ordinary)], seconds, bits=bits):
                return found
            if 25 * (time.process_time() - started) > seconds:
                break
        return None

    def against(self, residual: sp.Expr) -> Counterexample | None:
        """A point at which both sides are defined, and ``residual`` is certainly not zero."""
        if self.claim.rounded or not program(residual).rigorous:
            return None
        for style in (points.simple, points.ordinary, points.ordinary):
            if (point := self._sampler.point(style)) is None:
                continue
            with suppress(NoValue), precision(2 * _BASE_BITS):
                values = values_of(point := self._with_trials(point))
                if is_nonzero(program(residual)(values)):
                    program(self._sides)(values)
                    reason = "exact algebra leaves a difference whose Arb ball excludes zero"
                    return Counterexample(self._witness(point), reason)
        return None

    def _try(
        self, chosen: Iterable[Point | None], seconds: float, central: bool = False, bits: int = 0
    ) -> Counterexample | None:
        deadline, iterator = time.process_time() + seconds, iter(chosen)
        while time.process_time() < deadline:
            # Finding a point can overrun as well as testing it.
            batch = attempt(seconds, lambda: list(islice(iterator, 1)))
            if not batch:
                break
            if batch[0] is None or ((key := _key(batch[0], bits)) in self._seen):
                continue
            if not self._calls:
                self._seen.add(key)
            allowance = max(seconds, _SECONDS_A_POINT) if central else seconds
            outcome = attempt(allowance, self._test, batch[0], bits, central) or "unavailable"
            if isinstance(outcome, Counterexample):
                return outcome
            self.outcomes[outcome] += not bits
            self.central[outcome] += central
        return None

    def _with_trials(self, point: Point) -> Point:
        # Short functions come first, for the sake of a readable witness.
        terms = 2 + min(self._richness, 24, 2 * self.outcomes.total())
        examples = {type(call): call for call in self._calls}
        return point | {f: draw_trial(call, terms, self._draw) for f, call in examples.items()}

    def _test(self, point: Point, bits: int, central: bool) -> Counterexample | str:
        """A counterexample, or "agreed", "unresolved", "undefined" or "unavailable"."""
        try:
            point = self._with_trials(point)
            return self._compare(point, bits, _MOST_BITS if central else _MOST_BITS // 4)
        except Divergent:
            return (central and not self._calls and self._divergence(point)) or "divergent"
        except Undefined:
            return "undefined"
        except Unavailable:
            return "unavailable"

    def _evaluate(self, point: Point, bits: int) -> tuple[Value, Value, int]:
        """Both sides, and the bits that lie between their largest and smallest terms."""
        irrational = {k: v for k, v in point.items() if isinstance(v, sp.Basic)}
        sides = self._sides.subs(irrational) if irrational else self._sides
        with precision(bits):
            (left, right), spread = program(sides).with_spread(self._values(point))
        return left, right, max(spread, self._fineness)

    def _values(self, point: Point) -> Values:
        return values_of(point) | {k: rounded_ball(v) for k, v in self.claim.rounded.items()}

    def _first_bits(self, point: Point) -> int:
        sizes = [value.height_bits() for value in point.values() if is_exact(value)]
        fineness = self._fineness if self._fineness < _MOST_BITS else 0
        return _BASE_BITS + 2 * (fineness + max(sizes, default=0)) // 64 * 64

    def _compare(self, point: Point, bits: int, most: int) -> Counterexample | str:
        bits, outcome = max(bits, self._first_bits(point)), "undefined"
        for _ in range(3):
            try:
                left, right, spread = self._evaluate(point, bits)
            except Imprecise:
                bits *= 3
                outcome = outcome if self._rigorous else "unavailable"
                continue
            with precision(bits):
                gap = left - right
            if is_nonzero(gap):
                return self._confirmed(point, bits, gap) or "unresolved"
            if (error := magnitude(gap)) is None:
                return "agreed"
            sizes = [magnitude(side) or 0 for side in (left, right) if is_nonzero(side)]
            accuracy = min(max(sizes, default=0) - error, bits if self._rigorous else bits // 2)
            if accuracy >= spread + _AGREEMENT_BITS:
                self.digits = max(self.digits, int(0.301 * accuracy))
                return "agreed"
            bits, outcome = max(2 * bits, 2 * spread + 2 * _BASE_BITS), "unresolved"
            if bits > most or self.claim.rounded:
                break
        return outcome

    def _confirmed(self, point: Point, bits: int, gap: Value) -> Counterexample | None:
        method = "exact arithmetic" if is_exact(gap) else "Arb balls"
        if not self._rigorous and not is_exact(gap):
            try:
                left, right, _ = self._evaluate(point, bits * 3 // 2)
            except Imprecise:
                return None
            with precision(2 * bits):
                again, method = acb(left - right), "rising precision"
                if not (again.overlaps(gap) and 1000 * again.rad() < abs(again)):
                    return None
        return Counterexample(self._witness(point), f"the sides differ by {_shown(gap)} ({method})")

    def _divergence(self, point: Point) -> Counterexample | None:
        """A refutation, if one side diverges while the other has a value."""
        diverges = []
        for side in self._sides:
            try:
                with precision(2 * self._first_bits(point)):
                    program(side)(self._values(point))
                diverges.append(False)
            except Divergent:
                diverges.append(True)
                if len(side.atoms(sp.Sum, sp.Integral)) > 1:  # two infinities might cancel
                    return None
            except NoValue:
                return None
        if sum(diverges) != 1:
            return None
        reason = f"the {'left' if diverges[0] else 'right'} side diverges, and the other is finite"
        return Counterexample(self._witness(point), reason)

    def _witness(self, point: Point) -> dict[sp.Basic, sp.Basic]:
        def exact(value: Value) -> sp.Basic:
            if isinstance(value, Trial):
                return value.as_lambda()
            return value if isinstance(value, sp.Basic) else to_sympy(value)

        return {self.claim.originals.get(key, key): exact(value) for key, value in point.items()}

    def _at_all_scales(self) -> Iterator[Point | None]:
        scales = [
            points.scaled(bits) for bits in ((8, 24, 400, 4000) if self._rigorous else (4, 12))
        ]
        styles = [points.uniform, points.simple, points.uniform, points.uniform, *scales]
        styles += [points.mixed(points.ordinary, points.simple, *scales), points.uniform]
        return map(self._sampler.point, cycle(styles) if self.claim.domain else [])

    def _at_integers(self) -> Iterator[Point | None]:
        """All small values of the integer variables, the smallest first."""
        domain = self.claim.domain
        counters = [symbol for symbol, span in domain.items() if span.kind == "integer"]
        starts = [next((e for e in domain[n].closed_ends if e.is_Integer), 0) for n in counters]
        for radius in range(400) if counters else []:
            for offsets in product(range(-radius, radius + 1), repeat=len(counters)):
                if radius in map(abs, offsets):
                    chosen = [fmpq(int(a) + b) for a, b in zip(starts, offsets, strict=True)]
                    fixed = dict(zip(counters, chosen, strict=True))
                    if point := self._sampler.point(points.ordinary, fixed):
                        yield point

    @cached_property
    def _landmarks(self) -> dict[sp.Symbol, Landmarks]:
        return {symbol: Landmarks(self._sides, symbol) for symbol in self.claim.domain}

    def _at_landmarks(self, rounds: int) -> Iterator[Point | None]:
        """Move one variable at a time to each landmark, and to both sides of it."""
        several = len(self.claim.domain) > 1
        for turn in range(rounds if several else 1):
            base = self._sampler.point(points.simple if turn == 1 else points.ordinary)
            lines = [self._along(symbol, base) for symbol in base or {}]
            lines += [self._descent(base)] if base and several else []
            # The variables take turns, since time may run out.
            while batch := [point for line in lines for point in islice(line, 1)]:
                yield from batch

    def _places(self, symbol: sp.Symbol, base: Point) -> list[fmpq]:
        with suppress(NoValue), precision(self._first_bits({})):
            span, values = self._sampler.range(symbol, base), self._values(self._with_trials(base))
            return self._landmarks[symbol].between(values, span.low, span.high)
        return []

    def _moved(self, base: Point, symbol: sp.Symbol, place: fmpq) -> Point | None:
        others = {s: v for s, v in base.items() if symbol not in self.claim.domain[s].parents}
        return self._sampler.point(points.ordinary, others | {symbol: place})

    def _descent(self, base: Point) -> Iterator[Point]:
        """Move all variables in turn, which finds a small island in several dimensions."""
        for _ in range(4):
            point = base
            for symbol in 2 * [*base]:
                if places := self._places(symbol, point):
                    place = self._draw.choice([*places, (places[0] + places[-1]) / 2])
                    yield (
                        point := self._moved(
                            point, symbol, points.shortened(place, abs(place) / 2**80)
                        )
                        or point
                    )

    def _along(self, symbol: sp.Symbol, base: Point) -> Iterator[Point | None]:
        span = self._sampler.range(symbol, base)
        ends = [end for end in (span.low, span.high) if end is not None]
        marks = sorted({*self._places(symbol, base), *ends, fmpq(0)})
        places = [*points.around(marks), *self._named_places]
        if self.claim.domain[symbol].kind == "integer":
            places = [fmpq(place.floor() + j) for place in places for j in (0, 1, -1)]
        yield from (self._moved(base, symbol, place) for place in places if place in span)

    @cached_property
    def _named_places(self) -> list[fmpq]:
        """The constants of the claim, which often mark the place where it fails."""
        places = [fmpq(1)]
        for value in self._constants:
            with suppress(NoValue):
                if (size := abs(midpoint(value))) > 8 or 0 < size < fmpq(1, 8):
                    places += [size, 1 / size, 2 * size, size**2]
        return [way * place for place in dict.fromkeys(places[:40]) for way in (1, -1)]

    def _at_irrational_landmarks(self) -> Iterator[Point | None]:
        """Closed ends and jumps that no rational point can hit."""
        for symbol, span in self.claim.domain.items():
            places = [end for end in span.closed_ends if end.is_number]
            for g in criticals(sp.Tuple(*self._sides.atoms(*JUMPS)), peaks=False):
                if g.free_symbols == {symbol} and span.kind != "integer":
                    places += attempt(0.3, sp.solve, g, symbol) or []
            for place in places:
                if not place.is_Rational and (place.is_real or span.kind == "complex"):
                    yield self._sampler.point(points.ordinary, {symbol: place})


def _key(point: Point, bits: int) -> tuple:
    return bits, *(to_sympy(v) if isinstance(v, acb) else v for v in point.values())


def _constants(parts: list[sp.Basic]) -> list[Value]:
    values, varying = [], set()
    for node in parts:
        slow = isinstance(node, sp.Sum | sp.Product | sp.Integral | sp.Limit | AppliedUndef)
        if node.is_Symbol or slow or any(part in varying for part in node.args):
            varying.add(node)
        elif isinstance(node, sp.Expr) and program(node).rigorous:
            with suppress(NoValue), precision(_BASE_BITS):
                values.append(program(node)({}))
    return values


def _fineness(constant: Value) -> int:
    """The bits that it takes to notice a constant."""
    if is_exact(constant):
        return constant.height_bits()
    return abs(magnitude(constant) or 0) if is_nonzero(constant) else 0


def _shown(gap: Value) -> str:
    size = abs(acb(gap))
    if abs(magnitude(gap) or 0) > 1 << 60:
        return "a nonzero amount"
    return arb(size.mid()).str(3, radius=False)
