"""An integrand as a sum of products, in the form that the master integrals match."""

from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp

from vbbsym.checking.prove.definitions import QUOTIENTS, WAVES
from vbbsym.checking.prove.genericity import is_rarely_zero
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.tower import Exp

_LONGEST_POWER = 12
_MOST_TERMS = 400


class NoMatch(Exception):
    """The integrand is not of the form that a method needs."""


class Shape(NamedTuple):
    """x**power * log(x)**logs * exp(exponent), times each factor to its own power."""

    power: sp.Expr = sp.S.Zero
    logs: int = 0
    exponent: sp.Expr = sp.S.Zero
    factors: frozenset[tuple[sp.Expr, sp.Expr]] = frozenset()

    def times(self, other: "Shape") -> "Shape":
        """The product."""
        powers = dict(self.factors)
        for base, p in other.factors:
            powers[base] = powers.get(base, 0) + p
        factors = frozenset((base, sp.S(p)) for base, p in powers.items() if p != 0)
        power, exponent = self.power + other.power, self.exponent + other.exponent
        return Shape(power, self.logs + other.logs, exponent, factors)

    def without(self, *bases: sp.Expr) -> "Shape":
        """Less these factors."""
        return self._replace(factors=frozenset(f for f in self.factors if f[0] not in bases))


Terms = dict[Shape, sp.Expr]


def factor(base: sp.Expr, p: sp.Expr = sp.S.One) -> Shape:
    """One factor."""
    return Shape(factors=frozenset([(base, sp.S(p))]))


def total(parts: Iterable[tuple[Shape, sp.Expr]]) -> Terms:
    """With like terms added."""
    found: Terms = {}
    for shape, c in parts:
        found[shape] = found.get(shape, sp.S.Zero) + c
    if len(found) > _MOST_TERMS:
        raise NoMatch
    return {shape: c for shape, c in found.items() if c != 0}


def product(*factors: Terms) -> Terms:
    """Multiplied out."""
    found: Terms = {Shape(): sp.S.One}
    for other in factors:
        found = total((a.times(b), c * d) for a, c in found.items() for b, d in other.items())
    return found


class Reader:
    """Reads expressions in x. With ``waves``, sines and the like become exponentials."""

    def __init__(self, x: sp.Symbol, region: Region, waves: bool = True) -> None:
        self.x, self.region, self._waves = x, region, waves

    def powers(self, expr: sp.Expr) -> dict[sp.Expr, sp.Expr]:
        """The coefficient of each power of x, if it is a sum of powers."""
        found: dict[sp.Expr, sp.Expr] = {}
        for term in (
            sp.Add.make_args(sp.expand(expr, power_exp=False, log=False)) if expr != 0 else ()
        ):
            c, rest = term.as_independent(self.x, as_Add=False)
            parts = [f.as_base_exp() for f in sp.Mul.make_args(rest) if f != 1]
            if any(base != self.x or p.has(self.x) for base, p in parts):
                raise NoMatch
            p = sp.Add(*(p for _, p in parts))
            found[p] = found.get(p, sp.S.Zero) + c
        return {p: c for p, c in found.items() if c != 0}

    def monomial(self, expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """(c, p) of c*x**p."""
        if len(found := self.powers(expr)) != 1:
            raise NoMatch
        return next(iter(found.items()))[::-1]

    def binomial(self, expr: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        """(c, p), if it is 1 + c*x**p."""
        try:
            return self.monomial(expr - 1) if expr.is_Add else None
        except NoMatch:
            return None

    def terms(self, expr: sp.Expr) -> Terms:
        """The terms."""
        kind = type(expr)
        if self.x not in expr.free_symbols:
            return total([(Shape(), expr)])
        if expr.is_Add:
            return total(item for part in expr.args for item in self.terms(part).items())
        if expr.is_Mul:
            return product(*map(self.terms, expr.args))
        if kind in QUOTIENTS or self._waves and kind in WAVES:
            return self.terms((QUOTIENTS | WAVES)[kind](*expr.args).replace(Exp, sp.exp))
        if kind is sp.sinc and is_rarely_zero(expr.args[0], self.region):
            return self.terms(sp.sin(expr.args[0]) / expr.args[0])
        if kind is sp.exp:
            return product(
                *map(self._exponential, sp.Add.make_args(sp.expand(expr.exp, log=False)))
            )
        if kind is sp.log:
            return self._logarithm(expr.args[0])
        if expr.is_Pow and expr.exp.has(self.x):
            return self.terms(sp.exp(expr.exp * sp.log(expr.base), evaluate=False))
        if expr.is_Pow:
            return self._power(*expr.args)
        return {Shape(sp.S.One) if expr == self.x else factor(expr): sp.S.One}

    def _exponential(self, term: sp.Expr) -> Terms:
        c, rest = term.as_independent(self.x, as_Add=False)
        if rest == 1:
            return {Shape(): sp.exp(c)}
        return (
            self._power(rest.args[0], c)
            if type(rest) is sp.log
            else {Shape(exponent=term): sp.S.One}
        )

    def _power(self, base: sp.Expr, p: sp.Expr) -> Terms:
        if p.is_Integer and 0 < p <= _LONGEST_POWER:
            return product(*[self.terms(base)] * p)
        c, pieces = self._pieces(base) if p.is_integer else self._positive_pieces(base)
        parts = [{Shape(): c**p}]
        for g, k in pieces:
            if g == self.x or isinstance(g, sp.exp):
                parts.append(
                    {Shape(k * p): 1} if g == self.x else self.terms(sp.exp(g.exp * k * p))
                )
            elif (k * p).is_Integer and 0 < k * p <= _LONGEST_POWER:
                parts.append(self._power(g, k * p))
            else:
                parts.append({factor(g, k * p): sp.S.One})
        return product(*parts)

    def _logarithm(self, z: sp.Expr) -> Terms:
        c, pieces = self._positive_pieces(z)
        parts = [(Shape(), sp.log(c))]
        for g, k in pieces:
            if isinstance(g, sp.exp):
                parts += self.terms(k * g.exp).items()
            else:
                parts.append((Shape(logs=1) if g == self.x else factor(sp.log(g)), k))
        return total(parts)

    def _positive_pieces(self, base: sp.Expr) -> tuple[sp.Expr, list[tuple[sp.Expr, sp.Expr]]]:
        """Pieces over which principal powers and logarithms split."""
        c, pieces = self._pieces(base)
        signed = []
        for g, k in pieces:
            if k.is_Integer and self.region.is_positive(-g):
                c, g = c * (-1) ** k, -g
            signed.append((g, k))
        others = [(g, k) for g, k in signed if not self.region.is_positive(g)]
        is_one = len(others) == 1 and others[0][1] == 1 and not isinstance(others[0][0], sp.exp)
        if others and not (is_one and self.region.is_positive(c)):
            raise NoMatch
        return c, signed

    def _pieces(self, base: sp.Expr) -> tuple[sp.Expr, list[tuple[sp.Expr, sp.Expr]]]:
        """(c, pieces), such that base is c times each g**k. Binomials have the form 1 + c*x**p."""
        x, one = self.x, sp.S.One
        if x not in base.free_symbols:
            return base, []
        if base.is_Mul:
            return self._joined(one, [(part, one) for part in base.args])
        if base.is_Pow and not base.exp.has(x):
            if base.exp.is_integer:
                return self._joined(one, [base.args])
            if not (self.region.is_positive(base.base) and self.region.is_real(base.exp)):
                raise NoMatch
            c, pieces = self._positive_pieces(base.base)
            return c**base.exp, [(g, k * base.exp) for g, k in pieces]
        if not (base.is_Add or type(base) in QUOTIENTS | WAVES):
            return one, [(base, one)]
        if (pair := self._as_binomial(base)) is not None:
            return pair
        c, factors = self.region.factored(base)
        moving = [(g, sp.S(k)) for g, k in factors if x in g.free_symbols]
        c *= sp.Mul(*(g**k for g, k in factors if x not in g.free_symbols))
        if [k for _, k in moving] == [1] and self._as_binomial(moving[0][0]) is None:
            return c, moving
        return self._joined(c, moving)

    def _joined(self, c: sp.Expr, factors: list) -> tuple[sp.Expr, list[tuple[sp.Expr, sp.Expr]]]:
        pieces: list[tuple[sp.Expr, sp.Expr]] = []
        for g, k in factors:
            d, inner = self._pieces(g)
            c, pieces = c * d**k, pieces + [(h, j * k) for h, j in inner]
        return c, pieces

    def _as_binomial(self, base: sp.Expr) -> tuple[sp.Expr, list] | None:
        try:
            (p, a), (q, b) = self.powers(base).items()
        except (NoMatch, ValueError):
            return None
        if not self.region.is_positive(q - p):
            (p, a), (q, b) = (q, b), (p, a)
        if not (self.region.is_positive(q - p) and is_rarely_zero(a, self.region)):
            return None
        ratio = self.region.normal(b / a)
        return a, [(1 + ratio * self.x ** (q - p), sp.S.One), *[(self.x, p)] * (p != 0)]
