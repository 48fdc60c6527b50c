"""Raise the working precision until balls are tight enough, and round them."""

import math
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb, ctx

from vbbsym._arguments import whole
from vbbsym._progress import progress

MAX_DPS = 10_000
MAX_BITS = 2**20
_DOUBLE_BITS = 53
_UNDERFLOW_BITS = 1075  # Anything below 2^-1075 rounds to the double 0.
_GUARD_BITS = 40

# python-flint has one precision for the whole process. Balls stay valid whatever another thread
# does to it; the lock is there so that each caller gets back the precision it had.
_lock = threading.RLock()


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    with _lock:
        before = ctx.prec
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec = before


class TooCoarse(ArithmeticError):
    """A ball that must be positive contains zero: the working precision is too low."""


class DoubleRangeError(OverflowError, ValueError):
    """A result lies outside the range of doubles."""


def _log2(size: arb) -> int:
    """An upper bound, to within one, on log2 of a non-zero exact ball."""
    mantissa, exponent = size.man_exp()
    return int(exponent) + int(mantissa).bit_length()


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

    def numbers(self, balls: Sequence[arb], shape: tuple[int, ...], name: str) -> Any:
        """``balls`` rounded, as one number or an array of that shape."""
        if self.dps is None:
            values = np.array([_double(ball, name) for ball in balls], dtype=np.float64)
        else:
            values = np.array([self._mpf(ball) for ball in balls], dtype=object)
        return values.reshape(shape) if shape else values.item()

    def _mpf(self, ball: arb) -> Any:
        import mpmath

        if not ball.mid().is_finite():
            return mpmath.mpf(float(ball))
        mantissa, exponent = ball.mid().man_exp()
        return mpmath.mpf((int(mantissa), int(exponent)), prec=self.bits)


def _double(ball: arb, name: str) -> float:
    value = float(ball) + 0.0  # Adding zero drops the sign of -0.0.
    if math.isinf(value) and ball.is_finite():
        raise DoubleRangeError(
            f"the {name} is too large for a double (above 1.8e308); pass dps=15 for mpmath numbers"
        )
    return value


@dataclass
class Search:
    """The search for a precision at which one kind of quantity meets a goal."""

    name: str
    goal: Goal
    lost_bits: int = 0  # What cancellation is expected to cost; afterwards, what it did cost.
    batch: int = 1  # How many values to evaluate together.
    may_vanish: bool = False  # Whether a value can be exactly zero.
    max_bits: int = MAX_BITS

    def run(self, evaluate: Callable[[list[Any]], Sequence[arb]], cases: list[Any]) -> list[arb]:
        """Balls that meet the goal, from ``evaluate(some cases)`` at rising precision."""
        found: dict[int, arb] = {}
        bits = self.goal.bits + _GUARD_BITS + self.lost_bits + self.lost_bits // 16
        self.lost_bits = 0
        first_finite: dict[int, int] = {}

        def attempt(indices: list[int]) -> int:
            """Keep the tight results, and return the precision that the others ask for."""
            with working_precision(bits):
                try:
                    balls = evaluate([cases[index] for index in indices])
                except TooCoarse:
                    return 2 * bits
                wanted = 0
                for index, ball in zip(indices, balls, strict=True):
                    if ball.is_finite():
                        first_finite.setdefault(index, bits)
                    if self.goal.is_met(ball):
                        found[index] = ball
                        self._note_loss(ball, bits)
                    elif self._is_zero(ball, bits, first_finite.get(index, bits)):
                        found[index] = arb(0)
                    else:
                        wanted = max(wanted, self._next_bits(ball, bits))
                return wanted

        while pending := [index for index in range(len(cases)) if index not in found]:
            bits = min(-(-bits // 64) * 64, self.max_bits)
            # One case goes first, so that a hopeless precision costs one evaluation.
            wanted = attempt([pending.pop(len(pending) // 2)])
            if not wanted:
                with progress(self.name, len(pending)) as advance:
                    for first in range(0, len(pending), self.batch):
                        indices = pending[first : first + self.batch]
                        wanted = max(wanted, attempt(indices))
                        advance(len(indices))
            if wanted and bits >= self.max_bits:
                raise ValueError(
                    f"the {self.name} needs more than {self.max_bits} bits of working precision, "
                    "the limit at this size; use fewer walkers or less extreme arguments"
                )
            bits = wanted
        return [found[index] for index in range(len(cases))]

    def _note_loss(self, ball: arb, bits: int) -> None:
        if (accuracy := ball.rel_accuracy_bits()) > 0:
            self.lost_bits = max(self.lost_bits, bits - accuracy)

    def _is_zero(self, ball: arb, bits: int, first_finite_bits: int) -> bool:
        """No ball proves a zero, so one that stays around zero far below the doubles counts."""
        depth = _UNDERFLOW_BITS + self.goal.bits
        return (
            self.may_vanish
            and bits >= 2 * first_finite_bits + depth
            and ball.contains(0)
            and ball.rad() < arb((1, -depth))
        )

    def _next_bits(self, ball: arb, bits: int) -> int:
        if not ball.is_finite():
            return 2 * bits
        if not ball.contains(0):
            missing = self.goal.bits - ball.rel_accuracy_bits()
        elif ball.rad() > 1:  # Most values here are of order one.
            missing = min(self.goal.bits + _log2(ball.rad()), 7 * bits)
        else:
            missing = bits // 2
        wanted = bits + max(missing, 0) + _GUARD_BITS
        return wanted + wanted // 16
