"""The search for a point at which the two sides differ."""

import math
import time
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import cycle, islice
from random import Random

import sympy as sp
from flint import acb
from sympy.core.function import AppliedUndef

from vbbsym.checking.budget import attempt
from vbbsym.checking.claim import Claim
from vbbsym.checking.refute import points
from vbbsym.checking.refute.comparison import Comparison, Counterexample, Outcome
from vbbsym.checking.refute.landmarks import JUMPS, SWITCHES
from vbbsym.checking.refute.minima import Minima
from vbbsym.checking.refute.orders import OrderComparison
from vbbsym.checking.refute.point_sequences import PointSequences
from vbbsym.checking.refute.points import Point, Sampler
from vbbsym.checking.refute.trials import SHAPES, Trial, draw_trial
from vbbsym.checking.refute.values import Unavailable, Value, is_exact, to_sympy
from vbbsym.checking.tree import nodes

_DEEP_BITS = 4096  # 1233 digits, for a difference of 1e-1000 that nothing in the input hints at
_FULL_POINTS = 600
_SECONDS_A_POINT = 4.0
_SECONDS_TO_SHRINK = 0.1
_DESCENTS = 12


class Search:
    """Tries points, in rounds of rising cost, and keeps count of what it saw."""

    def __init__(self, claim: Claim, seed: int) -> None:
        self.outcomes: Counter[Outcome] = Counter()  # at all points
        self.central: Counter[Outcome] = Counter()  # at those of moderate size
        self.comparison = Comparison(claim) if claim.order is None else OrderComparison(claim)
        self.unreached: Point | None = None  # a point of a part of the domain that gave no answer
        if claim.order is not None:
            others = {x: span for x, span in claim.domain.items() if x != claim.order.variable}
            claim = replace(claim, domain=others)
        self._claim, self._sampler = claim, Sampler(claim.domain, Random(seed))
        self._sequences = PointSequences(self._sampler, self.comparison, self._with_trials)
        self._seen: dict[tuple, Outcome] = {}
        self._agreed: list[Point] = []
        self._shapes = cycle([*SHAPES[:3], *SHAPES])
        self._residual: sp.Expr | None = None
        parts = nodes(self.comparison.sides)
        self._calls = {type(node): node for node in parts if isinstance(node, AppliedUndef)}
        # A sum of m exponentials obeys no relation among fewer than m of its values and slopes.
        self._richness = sum(isinstance(node, AppliedUndef | sp.Derivative) for node in parts)

    @property
    def size(self) -> float:
        """The number of points in the domain, as far as that is plain."""
        spans = self._claim.domain.values()
        widths = [span.high - span.low if span.kind == "integer" else sp.oo for span in spans]
        if self._calls or not all(width.is_Integer for width in widths):
            return math.inf
        return math.prod(int(width) + 1 for width in widths)

    def glance(self, seconds: float) -> Counterexample | None:
        """A few points, which refute most false claims."""
        styles = [points.ordinary, points.simple] * 4
        return self._try(map(self._sampler.point, styles), seconds, central=True)

    def survey(self, share: float, seconds: float) -> Counterexample | None:
        """Landmarks, small integers and all scales: ``share`` of the full search."""
        sequences, number = self._sequences, int(_FULL_POINTS * share)
        ordinary = map(self._sampler.point, [points.ordinary] * 12)
        scan = share == 1 or self.comparison.marked.has(*SWITCHES)
        rounds = 1 + int(2 * share)
        # A claim about floors and remainders can fail for a single residue class.
        stretch = 50 if share == 1 and self.comparison.sides.has(*JUMPS) else 1
        return (
            self._try(ordinary, seconds, central=True)
            # The exact landmarks go first, since a scan for the others may use up its time.
            or self._try(sequences.landmarks(rounds, scan=False), seconds)
            or self._try(sequences.landmarks(rounds, scan=True) if scan else [], seconds)
            or self._try(sequences.irrational_landmarks(), seconds)
            or self._try(sequences.diagonals() if share == 1 else [], seconds)
            or self._try(islice(sequences.integers(), number * stretch), seconds)
            or self._try(islice(sequences.all_scales(), number), seconds)
        )

    def magnify(self, seconds: float) -> Counterexample | None:
        """Points at over a thousand digits, or at as many as time allows."""
        # Integrals and series deliver about half of the working precision.
        for bits in [1024, _DEEP_BITS] if self.comparison.rigorous else [512, 2048, 2 * _DEEP_BITS]:
            started = time.process_time()
            if found := self._try([self._sampler.point(points.ordinary)], seconds, bits=bits):
                return found
            if 25 * (time.process_time() - started) > seconds:
                break
        return None

    def against(self, residual: sp.Expr) -> Counterexample | None:
        """Looks where algebra has left something of the difference, however small that is.

        From now on it is also asked at the points at which the sides are too large to compare.
        """
        self._residual = residual
        self._seen = {key: outcome for key, outcome in self._seen.items() if outcome == "agreed"}
        for point in map(self._sampler.point, [points.simple, points.ordinary, points.ordinary]):
            if point is not None:
                outcome = self.comparison.by_hint(self._with_trials(point), residual)
                if found := self._counted(outcome):
                    return found
        return None

    def doubt(self, point: Point, seen: str) -> None:
        """Notes a sign of a fault that is no counterexample. It bars support."""
        self.outcomes["suspect"] += 1
        self.comparison.doubts.append((point, seen))

    def closely(self, point: Point, depth: int, source: str) -> Counterexample | None:
        """Looks for a difference of 2**-depth at one point."""
        self.doubt(point, f"{source} leaves a difference")  # this stands if the time runs out
        outcome = self.comparison.closely(point, depth)
        if outcome in ("agreed", "undefined"):
            self.outcomes["suspect"] -= 1
            self.comparison.doubts.pop()
        return self._counted(outcome)

    def audit(self, seconds: float) -> Counterexample | None:
        """Holds the estimates that agreed to enclosures, which cannot miss a hump or a tail."""
        deadline, rest = time.process_time() + seconds, self._agreed[2:]
        self._sampler.draw.shuffle(rest)
        for point in [] if self.comparison.rigorous else self._agreed[:2] + rest:
            outcome = attempt(2 * seconds, self.comparison.audited, point)
            if outcome in (None, "unavailable") and self.comparison.sides.has(sp.Limit):
                self.doubt(point, "a limit has no expansion")
                break
            if outcome not in ("agreed", "unresolved", "unavailable") and (
                found := self._counted(outcome, central=True)
            ):
                return found
            if time.process_time() > deadline:
                break
        return None

    def cover(self, seconds: float) -> Counterexample | None:
        """Visits each part of the domain, and stops at one in which no point gives an answer."""
        deadline, self.unreached = time.process_time() + seconds, {}
        for is_place, tour in self._sequences.parts():
            if isinstance(tour, dict):  # a break that no exact point can hit
                self.unreached = tour
                return None
            answers = ("agreed", "undefined", "complex", *["singular"] * is_place)
            missed = None
            for point in filter(lambda point: point is not None, tour):
                assert point is not None
                outcome = attempt(deadline - time.process_time(), self._test, point, 0, True)
                if isinstance(outcome, Counterexample):
                    return self._shrunk(outcome, 0)
                missed = None if outcome in answers else point
                if missed is None:
                    break
            if missed is not None:
                self.unreached = missed
                return None
        self.unreached = None
        return None

    def descend(self, seconds: float) -> Counterexample | None:
        """For an inequality: goes downhill from several points, and minds where the sides touch."""
        minima, comparison = Minima(self._sampler, self.comparison), self.comparison
        starts = self._agreed[: _DESCENTS // 2]
        starts += sorted(self._agreed[:200], key=lambda point: abs(minima.gap(point)))[
            : len(starts)
        ]
        known = len(self._agreed)
        if found := self._try((low for start in starts for low in minima.near(start)), seconds):
            return found
        if comparison.relation == ">=" and comparison.fineness < 20:  # the descent would see it
            return None
        marks = [p for p in self._agreed[:known] if any(map(_is_long, p.values()))]
        for point in self._agreed[known:] + marks[:100]:
            if minima.touches(point):
                self.doubt(point, "the sides seem to touch")
        if comparison.relation == "!=" and self._claim.domain:
            gaps = [gap for gap in map(minima.gap, self._agreed) if gap == gap]
            if any(gap.imag for gap in gaps) or len({gap.real > 0 for gap in gaps if gap}) > 1:
                self.doubt({}, "the difference does not keep one sign")
        return None

    def _counted(
        self, outcome: Counterexample | Outcome | None, central: bool = False
    ) -> Counterexample | None:
        if isinstance(outcome, Counterexample | None):
            return outcome
        self.outcomes[outcome] += 1
        self.central[outcome] += central
        return None

    def witness(self, point: Point) -> dict[sp.Basic, sp.Basic]:
        """The point in SymPy, under the names that the caller used."""

        def exact(value: Value) -> sp.Basic:
            return value.as_lambda() if isinstance(value, Trial) else points.exact(value)

        keys = sorted(point, key=lambda key: (isinstance(key, type), str(key)))
        return {self._claim.originals.get(key, key): exact(point[key]) for key in keys}

    def _try(
        self, tour: Iterable[Point | None], seconds: float, central: bool = False, bits: int = 0
    ) -> Counterexample | None:
        deadline, iterator = time.process_time() + seconds, iter(tour)
        allowance = max(seconds, _SECONDS_A_POINT) if central else seconds
        # Finding the next point can overrun as well as testing it.
        while time.process_time() < deadline:
            if not (batch := attempt(seconds, lambda: list(islice(iterator, 1)))):
                break
            if batch[0] is None or (
                (key := _key(batch[0], bits)) in self._seen and not self._calls
            ):
                continue
            outcome = attempt(allowance, self._test, batch[0], bits, central) or "unavailable"
            if isinstance(outcome, Counterexample):
                return self._shrunk(outcome, bits)
            self._seen[key] = outcome
            self.outcomes[outcome] += not bits or outcome in ("suspect", "disputed")
            self.central[outcome] += central
        return None

    def _test(self, point: Point, bits: int, central: bool) -> Counterexample | Outcome:
        try:
            point = self._with_trials(point)
        except Unavailable:
            return "unavailable"
        outcome = self.comparison.at(point, bits, central)
        if outcome in ("unresolved", "singular", "unavailable") and self._residual is not None:
            outcome = self.comparison.by_hint(point, self._residual) or outcome
        if outcome == "agreed":
            self._agreed.append(point)
        return outcome

    def _with_trials(self, point: Point) -> Point:
        # Short functions come first, for the sake of a readable witness.
        terms = 2 + min(self._richness, 24, 2 * self.outcomes.total())
        draw, shape = self._sampler.draw, next(self._shapes)
        trials = {
            f: draw_trial(call, terms, draw, draw.choice([shape, "wavy"]) if j else shape)
            for j, (f, call) in enumerate(self._calls.items())
        }
        return trials | point

    def _shrunk(self, found: Counterexample, bits: int) -> Counterexample:
        """Moves each coordinate to the simplest value at which the claim still fails."""
        deadline, domain = time.process_time() + _SECONDS_TO_SHRINK, self._claim.domain
        for symbol in 2 * [*domain]:
            for value in points.simpler_than(found.point[symbol]):
                if time.process_time() > deadline:
                    return found
                fixed = {x: found.point[x] for x in domain} | {symbol: value}
                if self._sampler.point(points.simple, fixed) is not None:
                    outcome = attempt(1.0, self._test, found.point | fixed, bits, True)
                    if isinstance(outcome, Counterexample) and outcome.rigorous >= found.rigorous:
                        found = outcome
                        break
        return found


def _is_long(coordinate: Value) -> bool:
    return is_exact(coordinate) and coordinate.q.bit_length() > 64


def _key(point: Point, bits: int) -> tuple:
    return bits, *(to_sympy(x) if isinstance(x, acb) else x for x in point.values())
