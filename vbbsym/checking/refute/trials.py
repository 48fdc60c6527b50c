"""Concrete functions that stand in for undefined ones: growing, wavy, localised or constant."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Literal, get_args

import sympy as sp
from flint import acb, fmpq

from vbbsym.checking.refute.functions import FUNCTIONS
from vbbsym.checking.refute.values import Unavailable, Value, to_sympy

Shape = Literal["growing", "wavy", "bump", "large", "small", "fast", "constant", "zero"]
SHAPES: tuple[Shape, ...] = get_args(Shape)
_FAR = 10**4  # the size of a large function, and of a fast one's frequency


@dataclass(frozen=True)
class Term:
    """weight * exp(rates . x) * cos(frequencies . x + phase)."""

    weight: Value
    rates: list[fmpq]
    frequencies: list[fmpq]
    phase: int = 0


@dataclass(frozen=True)
class Trial:
    """The sum of its terms times exp(-narrowness * x . x), rounded up if ``integer``."""

    terms: list[Term]
    narrowness: fmpq
    integer: bool
    real: bool

    def __call__(self, point: Sequence[Value], orders: Sequence[int] = ()) -> Value:
        """The value at ``point``, or that of the partial derivative with these ``orders``."""
        on_the_line = all(acb(x).imag.is_zero() for x in point)
        if (self.integer and any(orders)) or (self.real and not on_the_line):
            raise Unavailable
        total = acb(0)
        for term in self.terms:
            wave = self._exponential(term, 1, point, orders)
            if any(term.frequencies):
                other = (
                    wave.conjugate() if on_the_line else self._exponential(term, -1, point, orders)
                )
                wave = acb(wave.real) if on_the_line else (wave + other) / 2
            total += term.weight * wave
        return FUNCTIONS[sp.ceiling](total) if self.integer else total

    def _exponential(
        self, term: Term, way: int, point: Sequence[Value], orders: Sequence[int]
    ) -> acb:
        """The derivative of one of the two exponentials that make up a term."""
        exponent, factor, g = acb(0, way * term.phase), acb(1), self.narrowness
        for j, x in enumerate(point):
            rate = acb(term.rates[j], way * term.frequencies[j])
            exponent += (rate - g * x) * x
            before, current = acb(0), acb(1)
            for n in range(orders[j] if orders else 0):  # Hermite's recurrence
                before, current = current, (rate - 2 * g * x) * current - 2 * g * n * before
            factor *= current
        return factor * exponent.exp()

    def as_lambda(self) -> sp.Lambda:
        """The same function in SymPy."""
        names = sp.symbols(f"u:{len(self.terms[0].rates)}")

        def along(slopes: list[fmpq]) -> sp.Expr:
            return sp.Add(*map(sp.Mul, map(to_sympy, slopes), names))

        total = sp.exp(-to_sympy(self.narrowness) * sum(u**2 for u in names)) * sum(
            to_sympy(t.weight) * sp.exp(along(t.rates)) * sp.cos(along(t.frequencies) + t.phase)
            for t in self.terms
        )
        return sp.Lambda(names, sp.ceiling(total) if self.integer else total)


def draw_trial(example: sp.Expr, terms: int, draw: Random, shape: Shape = "growing") -> Trial:
    """A function with the arguments and the assumptions of ``example``."""
    plain = {fact: True for fact in _HONOURED if getattr(example, f"is_{fact}")}
    declared = {
        fact: holds for fact, holds in example.default_assumptions.items() if holds is not None
    }
    implied = sp.Dummy(**plain).assumptions0
    if hasattr(example, "_imp_") or any(implied.get(k) != v for k, v in declared.items()):
        raise Unavailable
    if example.is_nonpositive and example.is_integer:
        raise Unavailable
    # A function that must not vanish keeps one sign.
    way = -1 if example.is_nonpositive else int(bool(example.is_nonnegative or example.is_nonzero))
    if way and not (example.is_nonnegative or example.is_nonpositive or example.is_integer):
        way = draw.choice([1, -1])
    if shape == "zero" and example.is_zero is False:
        shape = "constant"
    size = {"large": fmpq(_FAR), "small": fmpq(1, _FAR), "zero": fmpq(0)}.get(shape, fmpq(1))

    def weight() -> Value:
        value = size * fmpq(draw.randint(1, 12), 4) * (way or draw.choice([-1, 1]))
        return value if example.is_real or not size else acb(value, draw.randint(-2, 2)).mid()

    slopes = [k for k in range(-terms - 6, terms + 7) if k]
    columns = [draw.sample(slopes, terms) for _ in example.args]
    rows = [[fmpq(column[j], terms + 6) for column in columns] for j in range(terms)]
    flat = [fmpq(0)] * len(example.args)
    if shape in ("constant", "zero"):
        parts = [Term(weight(), flat, flat)]
    elif shape == "growing":
        parts = [Term(weight(), row, flat) for row in rows]
    else:
        pace = math.isqrt(_FAR) if shape == "fast" else 3
        parts = [Term(weight(), flat, [pace * s for s in row], draw.randint(0, 5)) for row in rows]
        if way:
            parts.append(Term(sum(part.weight for part in parts) * fmpq(17, 16), flat, flat))
    narrowness = fmpq(1, 2) if shape == "bump" else fmpq(0)
    return Trial(parts, narrowness, bool(example.is_integer), bool(example.is_real))


_HONOURED = (
    *("complex", "finite", "real", "integer", "nonzero"),
    *("positive", "negative", "nonnegative", "nonpositive"),
)
