"""The two sides of a claim at one point, at whatever precision it takes to tell.

This is where a counterexample is made. The sides as given must have been evaluated there, in
enclosures, or else by two methods of different kinds that agree with each other.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import sympy as sp
from flint import acb, arb, ctx
from sympy.core.function import AppliedUndef

from vbbsym._core.precision import NeedsBits, refined, working_precision
from vbbsym.checking.budget import attempt
from vbbsym.checking.claim import Claim
from vbbsym.checking.refute.breaks import breaks, real_islands
from vbbsym.checking.refute.cancellation import cancelled
from vbbsym.checking.refute.points import Point, values_of
from vbbsym.checking.refute.program import program, rounded_ball
from vbbsym.checking.refute.values import (
    NOTES,
    Divergent,
    Imprecise,
    Mode,
    Notes,
    NoValue,
    Singular,
    Unavailable,
    Undefined,
    Value,
    Values,
    is_exact,
    is_nonzero,
    magnitude,
    sign,
)
from vbbsym.checking.tree import nodes

Outcome = Literal[
    "agreed",  # the claim holds there, as far as can be seen
    "unresolved",  # no fault was seen, but some term was too small to have shown
    "suspect",  # algebra says that the claim fails, and the sides could not show it
    "disputed",  # an estimate says that it fails, and no other method confirms that
    "undefined",
    "singular",  # probably a pole: Arb's ball stays infinite
    "complex",  # a side of an inequality is not real
    "divergent",
    "unavailable",
]
_BASE_BITS = 128
_AGREEMENT_BITS = 50  # to which the sides must agree, beyond the size of their smallest term
_MOST_BITS = 1 << 16
_TRIES = 3


@dataclass(frozen=True)
class Counterexample:
    """A point at which the claim fails, and how that is known."""

    point: Point
    reason: str
    rigorous: bool = True


@dataclass(frozen=True)
class Reading:
    """The two sides at a point."""

    left: Value
    right: Value
    gap: Value
    notes: Notes

    @property
    def size(self) -> int:
        """log2 of the larger side."""
        sides = self.left, self.right
        return max((magnitude(side) or 0 for side in sides if is_nonzero(side)), default=0)

    @property
    def is_real(self) -> bool:
        """Whether both sides certainly are."""
        return acb(self.left).imag.is_zero() and acb(self.right).imag.is_zero()


class Comparison:
    """Compares the sides of one claim."""

    def __init__(self, claim: Claim) -> None:
        self.sides = sp.Tuple(*(claim.given or (claim.lhs, claim.rhs)))
        self.relation = claim.relation
        # An inequality is likeliest to fail where the sides meet, or come nearest.
        meeting = [] if claim.relation == "=" else [sp.Abs(claim.gap, evaluate=False)]
        self.marked = sp.Tuple(*self.sides, *meeting)
        self.rigorous = program(self.sides).rigorous
        self._tending = claim.order and claim.order.variable
        self._whole = self.sides + (() if claim.order is None else (claim.order.scale,))
        self.constants = _constants(self._whole)
        self.fineness = max(map(_fineness, self.constants), default=0)
        self.digits = 0  # of the closest agreement so far
        self.doubts: list[tuple[Point, str]] = []  # what was seen and could not be confirmed
        self._rounded = claim.rounded
        self._was_complex = False  # whether a side of an inequality has been seen off the real axis

    def breaks(self) -> list[sp.Expr]:
        """The expressions at whose zeros alone the claim might fail."""
        islands = real_islands(self.sides) if self._was_complex else []
        return breaks(self._whole, self._tending) + islands

    def values(self, point: Point) -> Values:
        """Everything that a program needs to know at ``point``."""
        return values_of(point) | {x: rounded_ball(number) for x, number in self._rounded.items()}

    def first_bits(self, point: Point) -> int:
        """Enough precision to notice each constant of the claim and each digit of the point."""
        sizes = [value.height_bits() for value in point.values() if is_exact(value)]
        fineness = self.fineness if self.fineness < _MOST_BITS else 0
        return _BASE_BITS + 2 * (fineness + max(sizes, default=0)) // 64 * 64

    def at(self, point: Point, bits: int, central: bool) -> Counterexample | Outcome:
        """With at least ``bits`` bits. A ``central`` point, of moderate size, gets more effort."""
        most = _MOST_BITS if central else _MOST_BITS // (4 if self.rigorous else 32)
        bits = max(bits, self.first_bits(point))
        found = self._measured(point, bits, most, "estimate")
        if isinstance(found, Reading):
            return self._confirmed(point, found)
        if found == "unresolved" and central and (exact := self._by_cancelling(point)):
            return exact
        if found not in ("divergent", "unavailable", "unresolved") or self.rigorous:
            return found
        if self._is_outside(point):
            return "undefined"
        if self.sides.atoms(AppliedUndef) or not (central or found == "divergent"):
            return found
        second = self.audited(point, bits, most)
        return found if second == "unavailable" else second

    def audited(self, point: Point, bits: int = 0, most: int = 0) -> Counterexample | Outcome:
        """With enclosures in place of estimates, wherever there are any."""
        found = self._measured(point, bits or self.first_bits(point), most, "audit")
        if found == "divergent":
            return self._divergence(point) or "divergent"
        if not isinstance(found, Reading):
            return found
        if found.notes.methods or not (found.is_real or self.relation in ("=", "!=")):
            return self._doubted(point, f"{self._fault(found)} in an estimate", "disputed")
        return self._counterexample(point, found)

    def by_hint(self, point: Point, hint: sp.Expr) -> Counterexample | Outcome | None:
        """Looks again, if ``hint`` is not zero. It comes from algebra, and decides nothing."""
        if self._rounded or not program(hint).rigorous:
            return None
        try:
            with working_precision(2 * self.first_bits(point)):
                if not is_nonzero(value := program(hint)(self.values(point))):
                    return None
        except NoValue:
            return None
        outcome = self.closely(point, abs(magnitude(value) or 0))
        if outcome in ("agreed", "unresolved", "unavailable") and not self._is_exactly_met(point):
            return self._doubted(point, "exact algebra leaves a difference", "suspect")
        return outcome

    def closely(self, point: Point, depth: int) -> Counterexample | Outcome:
        """Looks for a difference of about 2**-depth. "agreed" only if there is certainly less."""
        if found := self._by_cancelling(point):
            return found
        if depth > _MOST_BITS:
            return "unresolved"
        bits = max(self.first_bits(point), 2 * _BASE_BITS + (1 if self.rigorous else 2) * depth)
        outcome = self.at(point, bits, True) if self.rigorous else self.audited(point, bits)
        if outcome != "agreed":
            return outcome
        with suppress(NoValue), working_precision(bits):
            reading = self.read(point, "audit")
            error = magnitude(reading.gap)
            if not reading.notes.methods and (error is None or error < -depth - 2):
                return "agreed"
        return "unresolved"

    def read(self, point: Point, mode: Mode = "estimate") -> Reading:
        """Both sides, at the working precision."""
        irrational = {x: value for x, value in point.items() if isinstance(value, sp.Basic)}
        sides = self.sides.subs(irrational) if irrational else self.sides
        notes = Notes(mode, spread=self.fineness)
        left, right = program(sides).noted(self.values(point) | {NOTES: notes})
        same = irrational and sides[0] == sides[1]
        return Reading(left, right, acb(0) if same else left - right, notes)

    def _measured(self, point: Point, bits: int, most: int, mode: Mode) -> Reading | Outcome:
        """A reading if it shows a fault, and otherwise the outcome."""
        tries = iter(range(1, _TRIES + 1))

        def look() -> Reading | Outcome:
            is_last, outcome = next(tries) == _TRIES, "unresolved"
            try:
                reading = self.read(point, mode)
            except Imprecise as error:
                outcome = "singular" if self.rigorous and type(error) is Singular else "unavailable"
                wanted = 3 * ctx.prec
            else:
                if (judged := self._judged(reading)) is not None:
                    return judged
                wanted = max(2 * ctx.prec, 2 * reading.notes.spread + 2 * _BASE_BITS)
                is_last |= wanted > most or bool(self._rounded)
            if is_last:
                return outcome  # type: ignore[return-value]
            raise NeedsBits(wanted)

        try:
            return refined(look, bits)
        except Divergent:
            return "divergent"
        except Undefined:
            return "undefined"
        except Unavailable:
            return "unavailable"

    def _judged(self, reading: Reading) -> Reading | Outcome | None:
        """None if more precision is needed."""
        gap, strict = reading.gap, self.relation in (">", "!=")
        if self.relation in (">", ">="):
            if not all(acb(side).imag.contains(0) for side in (reading.left, reading.right)):
                self._was_complex = True
                return "complex"
            gap = gap if is_exact(gap) else acb(gap.real)
            if is_nonzero(gap):
                return "agreed" if sign(gap) > 0 else reading
        elif is_nonzero(gap):
            return "agreed" if strict else reading
        if (error := magnitude(gap)) is None:
            return reading if strict else "agreed"
        accuracy = min(reading.size - error, ctx.prec if self.rigorous else ctx.prec // 2)
        if strict or accuracy < reading.notes.spread + _AGREEMENT_BITS:
            return None
        self.digits = max(self.digits, int(0.301 * accuracy))
        return "agreed"

    def _confirmed(self, point: Point, first: Reading) -> Counterexample | Outcome:
        """A fault in a first reading counts if it is certain, or if another method sees it too."""
        if self.relation in (">", ">=") and not first.is_real:
            return "unresolved"
        if not first.notes.methods:
            return self._counterexample(point, first)
        depth = max(first.size - (magnitude(first.gap) or 0), 0)
        second = self._measured(
            point, _BASE_BITS + 2 * depth // 32 * 32, 4 * depth + 600, "confirm"
        )
        if isinstance(second, Reading):
            if not second.notes.methods or acb(second.gap).overlaps(acb(first.gap)):
                return self._counterexample(point, second)
        elif second == "divergent" and (found := self._divergence(point)):
            return found
        elif second == "agreed" and self.relation == "=":
            return self._overruled(point, first, depth)
        return self._doubted(point, f"{self._fault(first)} in an estimate", "disputed")

    def _overruled(self, point: Point, first: Reading, depth: int) -> Outcome:
        """An enclosure that excludes the estimate shows that the estimate was wrong."""
        with suppress(NoValue), working_precision(2 * _BASE_BITS + 2 * depth):
            second = self.read(point, "confirm")
            if not (second.notes.methods or acb(second.gap).overlaps(acb(first.gap))):
                return "agreed"
        return self._doubted(point, f"{self._fault(first)} in an estimate", "disputed")

    def _counterexample(self, point: Point, reading: Reading) -> Counterexample:
        methods = sorted(reading.notes.methods)
        how = "exact arithmetic" if is_exact(reading.gap) else "Arb balls"
        if methods:
            how = f"an estimate, confirmed by {' and '.join(methods)}"
        certain = not methods and (reading.is_real or self.relation in ("=", "!="))
        return Counterexample(point, f"{self._fault(reading)}, by {how}", certain)

    def _fault(self, reading: Reading) -> str:
        if not is_nonzero(reading.gap):
            return "the sides are equal"
        verb = "the sides differ" if self.relation == "=" else "the inequality fails"
        return f"{verb} by {_shown(reading.gap)}"

    def _doubted(self, point: Point, seen: str, outcome: Outcome) -> Outcome:
        self.doubts.append((point, seen))
        return outcome

    @cached_property
    def _cancelled(self) -> sp.Expr | None:
        return attempt(1.0, cancelled, *self.sides) if self.rigorous else None

    def _by_cancelling(self, point: Point) -> Counterexample | None:
        """The sides have values, and what is left when their equal terms cancel is not zero."""
        if self._cancelled is None or self.relation != "=":
            return None
        with suppress(NoValue), working_precision(2 * self.first_bits(point)):
            rough, gap = self.read(point).gap, program(self._cancelled)(self.values(point))
            if is_nonzero(gap) and acb(rough).overlaps(acb(gap)):
                reason = f"the sides differ by {_shown(gap)}, by Arb balls once equal terms cancel"
                return Counterexample(point, reason)
        return None

    def _is_exactly_met(self, point: Point) -> bool:
        with suppress(NoValue), working_precision(self.first_bits(point)):
            return self.rigorous and magnitude(self.read(point).gap) is None
        return False

    def _is_outside(self, point: Point) -> bool:
        """Whether a side that needs no estimate is undefined, so that the other is no matter."""
        for side in self.sides:
            try:
                with working_precision(4 * self.first_bits(point)):
                    if program(side).rigorous:
                        program(side)(self.values(point))
            except (Undefined, Singular):
                return True
            except NoValue:
                continue
        return False

    def _divergence(self, point: Point) -> Counterexample | None:
        """A refutation, if one term certainly diverges and all the others have values."""
        if self.relation != "=" or self.sides.atoms(AppliedUndef):
            return None  # a trial function need not be integrable
        values, diverging = self.values(point) | {NOTES: (notes := Notes("confirm"))}, []
        try:
            with working_precision(self.first_bits(point)):
                for name, side in zip(("left", "right"), self.sides, strict=True):
                    diverging += [name] * _count_divergent(side, values)
        except NoValue:
            return None
        if len(diverging) != 1 or notes.methods:
            return None
        return Counterexample(point, f"the {diverging[0]} side diverges, and the other is finite")


def _count_divergent(expr: sp.Expr, values: Values) -> int:
    """How many terms diverge. One whose divergence may cancel or may not matter raises NoValue."""
    if expr.is_Add:
        return sum(_count_divergent(term, values) for term in expr.args)
    if expr.is_Mul:
        counts = {factor: _count_divergent(factor, values) for factor in expr.args}
        others = [factor for factor, count in counts.items() if not count]
        if len(others) < len(counts) and not is_nonzero(program(sp.Mul(*others))(values)):
            raise Unavailable
        return sum(counts.values())
    try:
        program(expr)(values)
    except Divergent as error:
        if error.args != (expr,):
            raise
        return 1
    return 0


def _constants(sides: sp.Tuple) -> list[Value]:
    values, varying = [], set()
    for node in nodes(sides):
        slow = isinstance(node, sp.Sum | sp.Product | sp.Integral | sp.Limit | AppliedUndef)
        if node.is_Symbol or slow or any(part in varying for part in node.args):
            varying.add(node)
        elif isinstance(node, sp.Expr) and program(node).rigorous:
            with suppress(NoValue), working_precision(_BASE_BITS):
                values.append(program(node)({}))
    return [value for value in values if not isinstance(value, tuple)]


def _fineness(constant: Value) -> int:
    """The bits that it takes to notice a constant."""
    if is_exact(constant):
        return constant.height_bits()
    return abs(magnitude(constant) or 0) if is_nonzero(constant) else 0


def _shown(gap: Value) -> str:
    if abs(magnitude(gap) or 0) > 1 << 60:
        return "a nonzero amount"
    size = arb(abs(acb(gap)).mid())
    return f"{float(size):.3g}" if 1e-300 < size < 1e300 else size.str(3, radius=False)
