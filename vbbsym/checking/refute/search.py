"""The search for a point at which the two sides differ."""

import math
import time
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from random import Random

import sympy as sp
from flint import acb
from sympy.core.function import AppliedUndef

from vbbsym.checking.budget import attempt
from vbbsym.checking.claim import Claim, nodes
from vbbsym.checking.refute import points
from vbbsym.checking.refute.comparison import Comparison, Counterexample, Outcome
from vbbsym.checking.refute.landmarks import JUMPS, SWITCHES
from vbbsym.checking.refute.point_sequences import PointSequences
from vbbsym.checking.refute.points import Point, Sampler
from vbbsym.checking.refute.trials import Trial, draw_trial
from vbbsym.checking.refute.values import Unavailable, Value, to_sympy

_DEEP_BITS = 4096  # 1233 digits, for a difference of 1e-1000 that nothing in the input hints at
_FULL_POINTS = 600
_SECONDS_A_POINT = 4.0
_SECONDS_TO_SHRINK = 0.1


class Search:
    """Tries points, in rounds of rising cost, and keeps count of what it saw."""

    def __init__(self, claim: Claim, seed: int) -> None:
        self.outcomes: Counter[Outcome] = Counter()  # at all points
        self.central: Counter[Outcome] = Counter()  # at those of moderate size
        self.comparison = Comparison(claim)
        self._claim, self._sampler = claim, Sampler(claim.domain, Random(seed))
        self._sequences = PointSequences(self._sampler, self.comparison, self._with_trials)
        self._seen: dict[tuple, Outcome] = {}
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
        scan = share == 1 or self.comparison.sides.has(*SWITCHES)
        rounds = 1 + int(2 * share)
        # A claim about floors and remainders can fail for a single residue class.
        stretch = 50 if share == 1 and self.comparison.sides.has(*JUMPS) else 1
        return (
            self._try(ordinary, seconds, central=True)
            # The exact landmarks go first, since a scan for the others may use up its time.
            or self._try(sequences.landmarks(rounds, scan=False), seconds)
            or self._try(sequences.landmarks(rounds, scan=True) if scan else [], seconds)
            or self._try(sequences.irrational_landmarks(), seconds)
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
        """Looks at what exact algebra has left of the difference, however small that is.

        From now on it also speaks for the points at which the sides are too large to compare.
        """
        self._residual = residual
        self._seen = {key: outcome for key, outcome in self._seen.items() if outcome == "agreed"}
        for point in map(self._sampler.point, [points.simple, points.ordinary, points.ordinary]):
            with suppress(Unavailable):
                if point is not None:
                    point = self._with_trials(point)
                    found = self.comparison.by_residual(point, residual)
                    if isinstance(found, Counterexample):
                        return found
        return None

    def witness(self, point: Point) -> dict[sp.Basic, sp.Basic]:
        """The point in SymPy, under the names that the caller used."""

        def exact(value: Value) -> sp.Basic:
            if isinstance(value, Trial):
                return value.as_lambda()
            return value if isinstance(value, sp.Basic) else to_sympy(value)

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
            self.outcomes[outcome] += not bits
            self.central[outcome] += central
        return None

    def _test(self, point: Point, bits: int, central: bool) -> Counterexample | Outcome:
        try:
            point = self._with_trials(point)
        except Unavailable:
            return "unavailable"
        outcome = self.comparison.at(point, bits, central)
        if outcome in ("unresolved", "undefined", "unavailable") and self._residual is not None:
            return self.comparison.by_residual(point, self._residual) or outcome
        return outcome

    def _with_trials(self, point: Point) -> Point:
        # Short functions come first, for the sake of a readable witness.
        terms = 2 + min(self._richness, 24, 2 * self.outcomes.total())
        draw = self._sampler.draw
        return {f: draw_trial(call, terms, draw) for f, call in self._calls.items()} | point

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
                    if isinstance(outcome, Counterexample):
                        found = outcome
                        break
        return found


def _key(point: Point, bits: int) -> tuple:
    return bits, *(to_sympy(x) if isinstance(x, acb) else x for x in point.values())
