"""A formula's value at one point, in Arb, for the points at which doubles fail."""

import math
from collections.abc import Sequence

import sympy as sp
from flint import acb, fmpq

from vbbsym._core.precision import NotSettled, refined
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import Imprecise, NoValue

_FIRST_BITS, _MOST_BITS = 192, 2**14


def exact_value(expr: sp.Expr, symbols: Sequence[sp.Symbol], point: Sequence[float]) -> float:
    """The nearest double, to a rounding. It is nan where ``expr`` has no real value."""
    if not all(map(math.isfinite, point)):
        return math.nan
    values = {x: fmpq(*v.as_integer_ratio()) for x, v in zip(symbols, point, strict=True)}

    def attempt() -> float | None:
        try:
            ball = acb(program(expr)(values))
        except Imprecise:
            return None
        if not ball.imag.contains(0):
            return math.nan
        tight = ball.rel_accuracy_bits() > 60 or float(ball.abs_upper()) == 0
        return float(ball.real) if tight else None

    try:
        return refined(attempt, _FIRST_BITS, most=_MOST_BITS)
    except (NoValue, NotSettled):
        return math.nan
