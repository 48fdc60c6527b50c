"""The rates at which a function of y may grow or decay as y tends to infinity."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import sympy as sp
from flint import acb, arb, ctx, fmpq

from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import Unavailable

# (r, s) stands for y**r * log(y)**s, and (0, 0) for log(log(y)). A larger tuple grows faster.
Scale = tuple[sp.Rational, int]
LOG_LOG: Scale = (sp.S.Zero, 0)
LOG: Scale = (sp.S.Zero, 1)
LINEAR: Scale = (sp.S.One, 0)
LEAST_START = 16  # beyond e**e, so that log(log(y))/log(y) falls


def ball(number: sp.Expr | acb) -> acb:
    """An enclosure of an exact number."""
    return number if isinstance(number, acb) else _ball(number, ctx.prec)


@lru_cache(4096)
def _ball(number: sp.Expr, _bits: int) -> acb:
    if number.has(sp.zoo, sp.nan) or not program(number).rigorous:
        raise Unavailable
    return acb(program(number)({}))


@lru_cache(4096)
def _real_part(number: sp.Expr) -> sp.Expr:
    return number if number.is_Rational else tidied(number.as_real_imag()[0])


def tidied(number: sp.Expr) -> sp.Expr:
    """An exact number in a form in which like terms cancel."""
    if number.is_Atom:
        return number
    if number.has(sp.log):
        number = sp.expand_log(number, factor=True)
    return sp.expand_mul(number)


@dataclass(frozen=True)
class Monomial:
    """exp(sum of rate * scale), with exact complex rates. The fastest scale comes first."""

    rates: tuple[tuple[Scale, sp.Expr], ...] = ()

    @staticmethod
    def of(rates: dict[Scale, sp.Expr]) -> "Monomial":
        """The one with these rates."""
        pairs = ((scale, tidied(sp.S(rates[scale]))) for scale in sorted(rates, reverse=True))
        return Monomial(tuple((scale, rate) for scale, rate in pairs if rate != 0))

    @lru_cache(8192)  # noqa: B019
    def __mul__(self, other: "Monomial") -> "Monomial":
        rates = dict(self.rates)
        for scale, rate in other.rates:
            rates[scale] = rates.get(scale, 0) + rate
        return Monomial.of(rates)

    def __pow__(self, exponent: sp.Expr | int) -> "Monomial":
        return Monomial.of({scale: rate * exponent for scale, rate in self.rates})

    def __truediv__(self, other: "Monomial") -> "Monomial":
        return self * other**-1

    @cached_property
    def size(self) -> "Monomial":
        """Its absolute value."""
        return Monomial.of({scale: _real_part(rate) for scale, rate in self.rates})

    @property
    def is_positive(self) -> bool:
        """Whether it does not oscillate."""
        return self == self.size

    @cached_property
    def trend(self) -> int:
        """1 if its size tends to infinity, -1 if to zero, and 0 if it is constant."""
        if not self.size.rates:
            return 0
        rate = ball(self.size.rates[0][1]).real
        if rate.contains(0):
            raise Unavailable
        return 1 if rate > 0 else -1

    def on_integers(self) -> "Monomial":
        """Without the whole turns that it makes from one integer to the next."""
        rates = dict(self.rates)
        half_turns = rates[LINEAR].coeff(sp.I * sp.pi) if LINEAR in rates else sp.S.Zero
        if not half_turns.is_Rational or -1 < half_turns <= 1:
            return self
        rates[LINEAR] -= 2 * sp.I * sp.pi * sp.ceiling((half_turns - 1) / 2)
        return Monomial.of(rates)

    def bound(self, start: int) -> arb:
        """An upper bound on its size for y >= start. Unavailable if none is seen."""
        if not self.size.rates:
            return arb(1)
        (top, leading), *others = [(scale, ball(rate).real) for scale, rate in self.size.rates]
        rest = arb(0)
        for scale, rate in others:
            if rate < 0:
                rest += rate * _at(scale, start)
                continue
            # scale/top falls from here on, so that the leading rate can absorb it.
            reach = (top[0] - scale[0]) * sp.Rational(start.bit_length() - 1) * sp.Rational(2, 3)
            if scale[0] < top[0] and reach < max(scale[1], 1) - top[1]:
                raise Unavailable
            leading += abs(rate) * _at(scale, start) / _at(top, start)
        if not leading < 0:
            raise Unavailable
        return (leading * _at(top, start) + rest).exp().upper()

    def hull(self, start: int) -> acb:
        """A ball that holds all its values for y >= start."""
        if not self.rates:
            return acb(1)
        most = self.bound(start)
        return acb(most.union(0)) if self.is_positive else acb(arb(0, most), arb(0, most))

    def as_expr(self, y: sp.Expr) -> sp.Expr:
        """In SymPy."""
        powers = {LOG: y, LOG_LOG: sp.log(y)}
        return sp.Mul(
            *(
                powers[r, s] ** rate if (r, s) in powers else sp.exp(rate * y**r * sp.log(y) ** s)
                for (r, s), rate in self.rates
            )
        )


def _at(scale: Scale, y: int) -> arb:
    (r, s), log = scale, arb(y).log()
    return log.log() if scale == LOG_LOG else (log * fmpq(r.p, r.q)).exp() * log**s


ONE = Monomial()
Y = Monomial(((LOG, sp.S.One),))
