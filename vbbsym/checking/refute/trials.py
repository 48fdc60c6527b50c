"""Concrete functions that stand in for undefined ones: random sums of exponentials."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import sympy as sp
from flint import acb, fmpq

from vbbsym.checking.refute.functions import FUNCTIONS
from vbbsym.checking.refute.values import Unavailable, Value, to_sympy


@dataclass(frozen=True)
class Trial:
    """The sum of weight * exp(rates . x) over its terms, rounded down if ``integer``."""

    terms: list[tuple[Value, list[fmpq]]]
    integer: bool

    def __call__(self, point: Sequence[Value], orders: Sequence[int] = ()) -> Value:
        """The value at ``point``, or that of the partial derivative with these ``orders``."""
        total = acb(0)
        for weight, rates in self.terms:
            slope = math.prod(rate**order for rate, order in zip(rates, orders, strict=False))
            exponent = sum(rate * x for rate, x in zip(rates, point, strict=False))
            total += weight * slope * acb(exponent).exp()
        if self.integer and any(orders):
            raise Unavailable
        return FUNCTIONS[sp.ceiling](total) if self.integer else total

    def as_lambda(self) -> sp.Lambda:
        """The same function in SymPy."""
        names = sp.symbols(f"u:{len(self.terms[0][1])}")
        total = sum(
            to_sympy(weight) * sp.exp(sum(map(sp.Mul, map(to_sympy, rates), names)))
            for weight, rates in self.terms
        )
        return sp.Lambda(names, sp.ceiling(total) if self.integer else total)


def draw_trial(example: sp.Expr, terms: int, draw: Random) -> Trial:
    """A function with the arguments and the assumptions of ``example``."""
    if example.is_nonpositive and example.is_integer or example.is_even is not None:
        raise Unavailable
    if hasattr(example, "_imp_") or example.is_real is False or example.is_prime is not None:
        raise Unavailable

    def weight() -> Value:
        size = fmpq(draw.randint(1, 12), 4)
        if example.is_nonnegative or example.is_nonpositive:
            return size if example.is_nonnegative else -size
        size *= draw.choice([-1, 1])
        return size if example.is_real else acb(size, draw.randint(-2, 2))

    rates = [k for k in range(-terms - 6, terms + 7) if k]
    columns = [draw.sample(rates, terms) for _ in example.args]
    rows = [[fmpq(column[j], terms + 6) for column in columns] for j in range(terms)]
    return Trial([(weight(), row) for row in rows], bool(example.is_integer))
