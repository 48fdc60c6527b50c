"""Functions of y near infinity, as a few exact terms and a remainder that is bounded rigorously.

A coefficient is an exact SymPy number, or else a ball in which it may move as y does. So a germ
says that f(y) lies in the sum of coefficient * monomial(y) for every y from a start onward.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cmp_to_key, lru_cache
from typing import TypeAlias

import sympy as sp
from flint import acb, arb

from vbbsym.checking.refute.holomorphic import Holomorphic
from vbbsym.checking.refute.monomials import LOG, LOG_LOG, ONE, Monomial, Scale, Y, ball, tidied
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import NoValue, Unavailable, midpoint, to_sympy

Coefficient: TypeAlias = sp.Expr | acb
Term: TypeAlias = tuple[Monomial, Coefficient]
ARGUMENT = sp.Dummy("t")  # of the functions that germs are put into
_MOST_TERMS = 48


@dataclass(frozen=True)
class Reach:
    """Germs hold for y >= start, or for the integers among those, and keep ``depth`` orders."""

    start: int
    depth: int
    integers: bool = False

    def germ(self, terms: Iterable[Term], real: bool) -> "Germ":
        """The sum of ``terms``. Those of higher order are folded into one ball."""
        merged: dict[Monomial, Coefficient] = {}
        for monomial, c in terms:
            key = monomial.on_integers() if self.integers else monomial
            merged[key] = _plus(merged[key], c) if key in merged else c
        ordered = sorted((m for m, c in merged.items() if not _is_zero(c)), key=_LARGEST_FIRST)
        sizes = list(dict.fromkeys(m.size for m in ordered))[self.depth : self.depth + 1]
        sizes += [m.size for m in ordered if isinstance(merged[m], acb)][:1]
        sizes += [m.size for m in ordered[_MOST_TERMS : _MOST_TERMS + 1]]
        if not sizes:
            return Germ(self, tuple((m, merged[m]) for m in ordered), real)
        last = min(sizes, key=_LARGEST_FIRST)
        count = [m.size for m in ordered].index(last)
        rest = sum(ball(merged[m]) * (m / last).hull(self.start) for m in ordered[count:])
        return Germ(self, (*((m, merged[m]) for m in ordered[:count]), (last, rest)), real)

    def constant(self, value: Coefficient) -> "Germ":
        """A number, or anything that stays within a ball."""
        return self.germ([(ONE, value)], ball(value).imag.is_zero())

    def monomial(self, monomial: Monomial) -> "Germ":
        """The germ of ``monomial``."""
        return self.germ([(monomial, sp.S.One)], monomial.is_positive)


@dataclass(frozen=True)
class Germ:
    """The largest term comes first. ``real`` says that the function is known to be real."""

    reach: Reach
    terms: tuple[Term, ...]
    real: bool

    def __add__(self, other: "Germ") -> "Germ":
        return self.reach.germ(self.terms + other.terms, self.real and other.real)

    def __mul__(self, other: "Germ") -> "Germ":
        terms = ((m * n, _times(a, b)) for m, a in self.terms for n, b in other.terms)
        return self.reach.germ(terms, self.real and other.real)

    def scaled(self, factor: Coefficient) -> "Germ":
        """Times a number."""
        return self * self.reach.constant(factor)

    def part(self, terms: Iterable[Term]) -> "Germ":
        """Some of its terms."""
        terms = tuple(terms)
        real = all(m.is_positive and ball(c).imag.is_zero() for m, c in terms)
        return Germ(self.reach, terms, real)

    @property
    def size(self) -> Monomial:
        """That of the leading term."""
        if not self.terms:
            raise Unavailable
        return self.terms[0][0].size

    @property
    def trend(self) -> int:
        """That of the leading term, whose coefficient may be a ball that holds zero."""
        return self.size.trend if self.terms else -1

    def hull(self, over: Monomial = ONE) -> acb:
        """A ball that holds all values of the function divided by ``over``."""
        total = sum((ball(c) * (m / over).hull(self.reach.start) for m, c in self.terms), acb(0))
        return acb(total.real) if self.real and over.is_positive else total

    def keeps_off_zero(self) -> bool:
        """Whether it stays above a positive multiple of its ``size``."""
        return bool(self.terms) and not self.hull(self.terms[0][0]).contains(0)

    def sign(self) -> int:
        """The sign that a real function keeps."""
        if not self.terms:
            return 0
        values = self.hull(self.size)
        if not self.real or values.contains(0):
            raise Unavailable
        return 1 if values.real > 0 else -1

    def power(self, exponent: sp.Expr) -> "Germ":
        """The principal power."""
        if exponent.is_Integer and exponent > 0:
            half = self.power(exponent // 2) if exponent > 1 else self.reach.constant(sp.S.One)
            return half * half * self if exponent % 2 else half * half
        lead = self.terms[0][0] if exponent.is_Integer and self.terms else self.size
        unit = self * self.reach.monomial(lead**-1)
        result = unit.put_into(ARGUMENT**exponent) * self.reach.monomial(lead**exponent)
        return replace(result, real=True) if self.real and exponent.is_Integer else result

    def log(self) -> "Germ":
        """The principal logarithm."""
        rates = self.size.rates
        if any(scale == LOG_LOG for scale, _ in rates):
            raise Unavailable
        terms = [(Monomial.of({LOG: r, LOG_LOG: sp.S(s)}), rate) for (r, s), rate in rates]
        unit = self * self.reach.monomial(self.size**-1)
        return self.reach.germ(terms, True) + unit.put_into(sp.log(ARGUMENT))

    def exp(self) -> "Germ":
        """The exponential."""
        growing = [(m, c) for m, c in self.terms if m.trend > 0]
        tame = {_as_scale(m): c for m, c in growing if _as_scale(m) and not isinstance(c, acb)}
        wild = [(m, c) for m, c in growing if _as_scale(m) not in tame]
        bounded = self.part(self.terms[len(growing) :]).put_into(sp.exp(ARGUMENT))
        result = bounded * self.reach.monomial(Monomial.of(tame))  # type: ignore[arg-type]
        if wild:
            result *= self.part(wild)._collapse()
        return replace(result, real=self.real)

    def _collapse(self) -> "Germ":
        """A bound on the exponential of a function that falls at least as fast as -y."""
        fall = -self.hull(self.size).real.upper() / (Y / self.size).bound(self.reach.start)
        if not fall > 0:
            raise Unavailable
        rate = to_sympy(midpoint(fall.min(arb(2) ** 64).lower()))
        disc = acb(arb(0, 1), arb(0, 1))
        return self.reach.germ([(Monomial.of({(sp.S.One, 0): -rate}), disc)], False)

    def put_into(self, function: sp.Expr) -> "Germ":
        """``function`` of ``ARGUMENT``, at a bounded germ."""
        if not program(function).rigorous:
            raise Unavailable
        values = self.hull()
        image = acb(program(function)({ARGUMENT: values}))
        try:
            return replace(self._taylor(function, values), real=image.imag.is_zero())
        except NoValue:
            return self.reach.constant(image)

    def _taylor(self, function: sp.Expr, values: acb) -> "Germ":
        """The remainder is a mean of the next derivative over ``values``, which are convex."""
        centre = dict(self.terms).get(ONE, sp.S.Zero)
        small = self.part((m, c) for m, c in self.terms if m != ONE)
        if isinstance(centre, acb) or small.trend >= 0:
            raise Unavailable
        if not small.terms:
            return self.reach.constant(function.subs(ARGUMENT, centre))
        if not _holomorphic(function)(values, True).is_finite():
            raise Unavailable
        depth = self.reach.depth
        last = program(_taylor_term(function, depth))
        if not last.rigorous:
            raise Unavailable
        total = self.reach.constant(acb(last({ARGUMENT: values})))
        for order in reversed(range(depth)):
            total = total * small + self.reach.constant(_taylor_value(function, order, centre))
        return total


@lru_cache(1024)
def _taylor_term(function: sp.Expr, order: int) -> sp.Expr:
    return _taylor_term(function, order - 1).diff(ARGUMENT) / order if order else function


@lru_cache(4096)
def _taylor_value(function: sp.Expr, order: int, centre: sp.Expr) -> sp.Expr:
    term = _taylor_term(function, order)
    program(term)({ARGUMENT: ball(centre)})  # substitution could hide a pole behind a zero
    return term.subs(ARGUMENT, centre)


@lru_cache(256)
def _holomorphic(function: sp.Expr) -> Holomorphic:
    return Holomorphic(function, ARGUMENT)


def _as_scale(monomial: Monomial) -> Scale | None:
    """(r, s), if it is y**r * log(y)**s and grows."""
    rates = dict(monomial.rates)
    r, s = rates.pop(LOG, sp.S.Zero), rates.pop(LOG_LOG, sp.S.Zero)
    return (r, int(s)) if not rates and r.is_Rational and s.is_Integer and min(r, s) >= 0 else None


def _is_zero(c: Coefficient) -> bool:
    return c.is_zero() if isinstance(c, acb) else c == 0


def _plus(a: Coefficient, b: Coefficient) -> Coefficient:
    return ball(a) + ball(b) if isinstance(a, acb) or isinstance(b, acb) else a + b


def _times(a: Coefficient, b: Coefficient) -> Coefficient:
    return ball(a) * ball(b) if isinstance(a, acb) or isinstance(b, acb) else _product(a, b)


@lru_cache(8192)
def _product(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    return tidied(a * b)


@lru_cache(8192)
def _outgrows(a: Monomial, b: Monomial) -> int:
    return (b / a).trend


_LARGEST_FIRST = cmp_to_key(_outgrows)
