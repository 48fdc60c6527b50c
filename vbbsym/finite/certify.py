"""Raise the working precision until balls are tight enough, and round them."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import numpy as np
from flint import arb, ctx, fmpq
from mpmath import mpf

from vbbsym._core.arguments import whole
from vbbsym._core.arrays import Reals
from vbbsym._core.precision import MAX_BITS, NeedsBits, NotSettled, refined
from vbbsym._core.progress import progress

# Doubles, or with ``dps`` mpmath numbers: an array, or one number if every argument was one.
Values: TypeAlias = Reals | mpf
_Case = TypeVar("_Case")

MAX_DPS = 10_000
_DOUBLE_BITS = 53
_GUARD_BITS = 40
_BURIED = fmpq(1, 2**2200)  # Below the square of the smallest double.


class TooCoarse(ArithmeticError):
    """A ball that must be positive contains zero: the working precision is too low."""


class DoubleRangeError(OverflowError, ValueError):
    """A result lies outside the range of doubles."""


def or_zero(ball: arb, scale: arb | int = 1) -> arb:
    """0 if ``ball`` holds zero and is far narrower than ``scale``, the size of what cancelled.

    No ball proves a zero, so without this the search for the digits of one would never end.
    """
    return arb(0) if ball.contains(0) and ball.rad() < abs(arb(scale)).min(1) * _BURIED else ball


def up_to(bound: arb) -> arb:
    """The ball of the numbers from 0 to ``bound``."""
    return arb(0).union(bound)


class Goal:
    """What the caller wants: the nearest double, or an mpmath number of ``dps`` digits."""

    def __init__(self, dps: int | None) -> None:
        self.dps = None if dps is None else whole("dps", dps, 1, MAX_DPS)
        self.bits = _DOUBLE_BITS if self.dps is None else math.ceil((self.dps + 1) * math.log2(10))

    def is_met(self, ball: arb) -> bool:
        if not ball.is_finite():
            return False
        accuracy = ball.rel_accuracy_bits()
        if self.dps is not None:
            return accuracy >= self.bits + 8
        # The first test ends the search at a tie between two doubles.
        return accuracy >= 2 * self.bits or float(ball.lower()) == float(ball.upper())

    def is_negligible(self, ball: arb) -> bool:
        """Whether a second order in ``ball`` would not show beside the first."""
        return bool(abs(ball) < arb((1, -self.bits - 16)))

    def numbers(self, balls: Sequence[arb], shape: tuple[int, ...], name: str) -> Values:
        """``balls`` rounded, as one number or an array of that shape."""
        if self.dps is None:
            values = np.array([_double(ball, name) for ball in balls], dtype=np.float64)
        else:
            values = np.array([self._mpf(ball) for ball in balls], dtype=object)
        return values.reshape(shape) if shape else values.item()

    def _mpf(self, ball: arb) -> mpf:
        if not ball.mid().is_finite():
            return mpf(float(ball))
        mantissa, exponent = ball.mid().man_exp()
        return mpf((int(mantissa), int(exponent)), prec=self.bits)


def _double(ball: arb, name: str) -> float:
    value = float(ball) + 0.0  # Adding zero drops the sign of -0.0.
    if math.isinf(value) and ball.is_finite():
        raise DoubleRangeError(
            f"the {name} is too large for a double (above 1.8e308); pass dps=15 for mpmath numbers"
        )
    return value


@dataclass
class Search:
    """The search for a precision at which the values of one quantity meet a goal."""

    name: str
    goal: Goal
    lost_bits: int = 0  # What cancellation is expected to cost; afterwards, what it did cost.
    batch: int = 1  # How many values to evaluate together.
    max_bits: int = MAX_BITS
    surely_lost_bits: int = 0  # A lower bound on the loss, so that a hopeless search never starts.

    def run(
        self, evaluate: Callable[[list[_Case]], Iterable[arb]], cases: list[_Case]
    ) -> list[arb]:
        """Balls that meet the goal, from ``evaluate(some cases)`` at rising precision."""
        found: dict[int, arb] = {}
        bits = self.goal.bits + _with_margin(max(self.lost_bits, self.surely_lost_bits))
        self.lost_bits = 0

        def attempt(indices: list[int]) -> int:
            """Keep the tight results, and return the precision that the others ask for."""
            tried = ctx.prec
            try:
                results = dict(zip(indices, evaluate([cases[i] for i in indices]), strict=True))
            except TooCoarse:  # Overshooting costs more, the higher the precision.
                return tried + max(tried // 2, min(tried, 256))
            tight = {i: ball for i, ball in results.items() if self.goal.is_met(ball)}
            found.update(tight)
            losses = (tried - ball.rel_accuracy_bits() for ball in tight.values())
            self.lost_bits = max([self.lost_bits, *(x for x in losses if x < tried)])
            loose = (ball for i, ball in results.items() if i not in tight)
            return max((self._next_bits(ball, tried) for ball in loose), default=0)

        def all_pending() -> list[arb]:
            pending = [index for index in range(len(cases)) if index not in found]
            # One case goes first, so that a hopeless precision costs one evaluation.
            if wanted := attempt([pending.pop(len(pending) // 2)]) or self._sweep(attempt, pending):
                raise NeedsBits(_whole_limbs(wanted))
            return [found[index] for index in range(len(cases))]

        if not cases:
            return []
        if self.goal.bits + self.surely_lost_bits < self.max_bits:
            with suppress(NotSettled):
                return refined(all_pending, _whole_limbs(bits), most=self.max_bits)
        raise ValueError(
            f"the {self.name} needs more than {self.max_bits} bits of working precision, "
            "the limit at this size; use fewer walkers or digits, or less extreme arguments"
        )

    def _sweep(self, attempt: Callable[[list[int]], int], indices: list[int]) -> int:
        if len(indices) <= self.batch:  # The work inside shows its own progress.
            return attempt(indices) if indices else 0
        wanted = 0
        with progress(self.name, len(indices)) as advance:
            for first in range(0, len(indices), self.batch):
                some = indices[first : first + self.batch]
                wanted = max(wanted, attempt(some))
                advance(len(some))
        return wanted

    def _next_bits(self, ball: arb, bits: int) -> int:
        if not ball.is_finite():
            return 2 * bits
        if not ball.contains(0):
            missing = max(self.goal.bits - ball.rel_accuracy_bits(), 0)
        elif ball.rad() > 1:  # Guess that the value is of order one.
            mantissa, exponent = map(int, ball.rad().man_exp())
            missing = min(self.goal.bits + exponent + mantissa.bit_length(), 7 * bits)
        else:
            missing = bits // 2
        return _with_margin(bits + missing)


def _with_margin(bits: int) -> int:
    """Enough more that neighbouring arguments rarely need another factorisation."""
    return bits + bits // 16 + _GUARD_BITS


def _whole_limbs(bits: int) -> int:
    return math.ceil(bits / 64) * 64
