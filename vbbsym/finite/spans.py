"""Intervals of positions, kept exact so that a narrow one far from the origin loses nothing."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from flint import arb, fmpq

from vbbsym._core.arrays import Reals
from vbbsym._core.exact_numbers import exact
from vbbsym._core.precision import working_precision


class Span(NamedTuple):
    """An interval, exactly. A place in it is a double from 0 to 1."""

    low: fmpq
    width: fmpq

    def at(self, places: Reals) -> list[fmpq]:
        return [self.low + self.width * exact("a place", s) for s in places.tolist()]

    def part(self, first: float, last: float) -> Self:
        low, high = self.at(np.array([first, last]))
        return type(self)(low, high - low)


Shares = Callable[[Span, Reals], Reals]  # a distribution function at places in a span


def square_root(value: fmpq) -> fmpq:
    """To the accuracy of a double, whatever the exponent."""
    with working_precision(64):
        mantissa, exponent = arb(value).sqrt().mid().man_exp()
    return mantissa * fmpq(2) ** int(exponent)
