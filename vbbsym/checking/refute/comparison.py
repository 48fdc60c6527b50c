"""The two sides of a claim at one point, at whatever precision it takes to tell."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import sympy as sp
from flint import acb, arb
from sympy.core.function import AppliedUndef

from vbbsym._core.precision import working_precision
from vbbsym.checking.claim import Claim, nodes
from vbbsym.checking.refute.points import Point, values_of
from vbbsym.checking.refute.program import program, rounded_ball
from vbbsym.checking.refute.values import (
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
)

# "unresolved": no difference was seen, but some term was too small to have shown.
# "suspect": the claim fails there if its sides are defined, which could not be shown.
Outcome = Literal["agreed", "unresolved", "suspect", "undefined", "divergent", "unavailable"]
_BASE_BITS = 128
_AGREEMENT_BITS = 50  # to which the sides must agree, beyond the size of their smallest term
_MOST_BITS = 1 << 16


@dataclass(frozen=True)
class Counterexample:
    """A point at which the claim fails, and how that is known."""

    point: Point
    reason: str


class Comparison:
    """Compares the sides of one claim."""

    def __init__(self, claim: Claim) -> None:
        self.sides = sp.Tuple(claim.lhs, claim.rhs)
        self.rigorous = program(self.sides).rigorous
        self.constants = _constants(self.sides)
        self.digits = 0  # of the closest agreement so far
        self._rounded = claim.rounded
        self._fineness = max(map(_fineness, self.constants), default=0)

    def values(self, point: Point) -> Values:
        """Everything that a program needs to know at ``point``."""
        return values_of(point) | {x: rounded_ball(number) for x, number in self._rounded.items()}

    def first_bits(self, point: Point) -> int:
        """Enough precision to notice each constant of the claim and each digit of the point."""
        sizes = [value.height_bits() for value in point.values() if is_exact(value)]
        fineness = self._fineness if self._fineness < _MOST_BITS else 0
        return _BASE_BITS + 2 * (fineness + max(sizes, default=0)) // 64 * 64

    def at(self, point: Point, bits: int, central: bool) -> Counterexample | Outcome:
        """With at least ``bits`` bits. A ``central`` point, of moderate size, gets more effort."""
        try:
            return self._compare(point, bits, _MOST_BITS if central else _MOST_BITS // 4)
        except Divergent:
            trusted = central or _has_plain_rates(self.sides)
            return (trusted and self._divergence(point)) or "divergent"
        except Undefined:
            return "undefined"
        except Unavailable:
            return "unavailable"

    def by_residual(self, point: Point, residual: sp.Expr) -> Counterexample | Outcome | None:
        """For an exact ``residual`` that vanishes wherever the claim holds."""
        if self._rounded or not program(residual).rigorous:
            return None
        with suppress(NoValue), working_precision(2 * self.first_bits(point)):
            if is_nonzero(program(residual)(values := self.values(point))):
                try:
                    program(self.sides)(values)
                except (Imprecise, Unavailable):
                    return "suspect"
                reason = "exact algebra leaves a difference whose Arb ball excludes zero"
                return Counterexample(point, reason)
        return None

    def _evaluate(self, point: Point, bits: int) -> tuple[Value, int, int]:
        """lhs - rhs; log2 of the larger side; the bits from the largest term to the smallest."""
        irrational = {x: value for x, value in point.items() if isinstance(value, sp.Basic)}
        sides = self.sides.subs(irrational) if irrational else self.sides
        with working_precision(bits):
            (left, right), spread = program(sides).with_spread(self.values(point))
            sizes = [magnitude(side) or 0 for side in (left, right) if is_nonzero(side)]
            return left - right, max(sizes, default=0), max(spread, self._fineness)

    def _compare(self, point: Point, bits: int, most: int) -> Counterexample | Outcome:
        bits = max(bits, self.first_bits(point))
        outcome: Outcome = "undefined" if self.rigorous else "unavailable"
        for _ in range(3):
            try:
                gap, size, spread = self._evaluate(point, bits)
            except Imprecise:
                bits *= 3
                continue
            if is_nonzero(gap):
                return self._confirmed(point, bits, gap) or "unresolved"
            if (error := magnitude(gap)) is None:
                return "agreed"
            accuracy = min(size - error, bits if self.rigorous else bits // 2)
            if accuracy >= spread + _AGREEMENT_BITS:
                self.digits = max(self.digits, int(0.301 * accuracy))
                return "agreed"
            bits, outcome = max(2 * bits, 2 * spread + 2 * _BASE_BITS), "unresolved"
            if bits > most or self._rounded:
                break
        return outcome

    def _confirmed(self, point: Point, bits: int, gap: Value) -> Counterexample | None:
        method = "by exact arithmetic" if is_exact(gap) else "by Arb balls"
        if not (self.rigorous or is_exact(gap)):
            try:
                again = acb(self._evaluate(point, bits * 3 // 2)[0])
            except Imprecise:
                return None
            if not (again.overlaps(gap) and 1000 * again.rad() < abs(again)):
                return None
            method = "by rising precision"
        return Counterexample(point, f"the sides differ by {_shown(gap)}, {method}")

    def _divergence(self, point: Point) -> Counterexample | None:
        """A refutation, if one side diverges while the other has a value."""
        diverging, bits = [], self.first_bits(point)
        for name, side in zip(("left", "right"), self.sides, strict=True):
            try:
                with working_precision(bits):
                    program(side)(self.values(point))
            except Divergent:
                # Two infinities might cancel, and a trial function need not be integrable.
                if len(side.atoms(sp.Sum, sp.Integral)) > 1 or side.atoms(AppliedUndef):
                    return None
                diverging.append((name, side))
            except NoValue:
                return None
        if len(diverging) != 1:
            return None
        ((name, side),) = diverging
        try:
            with working_precision(8 * bits):  # much farther out, for a slow or a late decay
                program(side)(self.values(point))
        except Divergent:
            return Counterexample(point, f"the {name} side diverges, and the other is finite")
        except NoValue:
            pass
        return None


def _has_plain_rates(sides: sp.Tuple) -> bool:
    """Whether series and integrals hold their parameters rationally.

    Otherwise a rate like exp(-a) can be so slow, far out, that a decay passes for a divergence.
    """
    free = sides.free_symbols
    parts = [part for node in sides.atoms(sp.Sum, sp.Integral) for part in nodes(node.function)]
    rates = [part for part in parts if isinstance(part, sp.Expr) and part.free_symbols <= free]
    return all(rate.is_rational_function(*free) for rate in rates if rate.free_symbols)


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
