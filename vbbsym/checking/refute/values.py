"""Numbers as the search holds them: exact rationals where possible, and otherwise balls."""

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import sympy as sp
from flint import acb, arb, fmpq

Value: TypeAlias = Any  # an fmpq or an acb
Values: TypeAlias = dict[Any, Any]  # of symbols, and the trial functions for undefined ones

_FARTHEST = 1 << 20  # a binary exponent past which no rational is written out


# How a sum, an integral, a limit or a function that Arb lacks is evaluated:
# "estimate" quickly; "audit" by an enclosure, or failing that by the estimate; "confirm" by an
# enclosure, or failing that by a method of another kind; "other" by such a method alone.
Mode = Literal["estimate", "audit", "confirm", "other"]
NOTES = object()  # the key under which the values may hold a ``Notes``


@dataclass
class Notes:
    """How one evaluation is to go, and what it met on its way."""

    mode: Mode = "estimate"
    methods: set[str] = field(default_factory=set)  # those used that give no enclosure
    spread: int = 0  # the most bits by which a part that matters is smaller than its whole

    def compare(self, whole: Value, part: Value) -> None:
        """Notes that ``part`` must show beside ``whole``."""
        if is_nonzero(whole) and is_nonzero(part):
            self.spread = max(self.spread, (magnitude(whole) or 0) - (magnitude(part) or 0))


def notes_in(values: Values) -> Notes:
    """The notes that ``values`` hold, or ones that nobody will read."""
    return values.get(NOTES) or Notes()


class NoValue(Exception):
    """An expression has no value to give at a point."""


class Undefined(NoValue):
    """The point is a pole, or lies outside the expression's own domain."""


class Divergent(NoValue):
    """A series, an integral or a limit seems to diverge. If that is certain, it is the argument."""


class Imprecise(NoValue):
    """More precision might tell."""


class Singular(Imprecise):
    """Arb gave an infinite ball, as it does at a pole."""


class Unavailable(NoValue):
    """There may be a value, but we cannot compute it."""


def is_exact(value: Value) -> bool:
    """Whether it is held as a rational."""
    return type(value) is fmpq


def whole(value: Value) -> int | None:
    """The integer that ``value`` certainly is, if any."""
    if is_exact(value):
        return int(value.p) if value.q == 1 else None
    if value.is_exact() and value.imag.is_zero() and (magnitude(value) or 0) < _FARTHEST:
        return whole(midpoint(value.real))
    return None


def real(value: Value) -> Value:
    """``value`` as an fmpq or an arb. It must be real."""
    if is_exact(value):
        return value
    if value.imag.is_zero():
        return value.real
    raise Imprecise if value.imag.contains(0) else Undefined


def sign(value: Value) -> int:
    """The certain sign of a real value."""
    number = real(value)
    if number > 0:
        return 1
    if number < 0:
        return -1
    if number == 0:
        return 0
    raise Imprecise


def is_nonzero(value: Value) -> bool:
    """Whether it is certainly not zero."""
    return value != 0 if is_exact(value) else value.is_finite() and not value.contains(0)


def magnitude(value: Value) -> int | None:
    """About log2 of an upper bound on the size; None for an exact zero or an infinite ball."""
    if is_exact(value):
        return value.p.bit_length() - value.q.bit_length() if value else None
    if not value.is_finite():
        return None
    mantissa, exponent = value.abs_upper().mid().man_exp()
    return int(exponent) + mantissa.bit_length() if mantissa else None


def midpoint(number: Value) -> fmpq:
    """The rational at the centre of a real ball."""
    if is_exact(number):
        return number
    if not number.is_finite():
        raise Imprecise
    mantissa, exponent = number.real.mid().man_exp()
    if abs(exponent) > _FARTHEST:
        raise Unavailable
    return mantissa * fmpq(2) ** int(exponent)


def widened(value: Value, error: arb) -> acb:
    """``value`` with ``error`` added to its radius. A real value stays real."""
    value, blur = acb(value), arb(0, error.abs_upper())
    return value + (blur if value.imag.is_zero() else acb(blur, blur))


def to_sympy(value: Value) -> sp.Expr:
    """The exact number at the centre of ``value``."""
    if is_exact(value):
        return sp.Rational(int(value.p), int(value.q))
    return to_sympy(midpoint(value.real)) + sp.I * to_sympy(midpoint(value.imag))
