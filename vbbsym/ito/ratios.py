"""Rational functions of many parameters on FLINT, whose gcd is far quicker than SymPy's."""

import operator
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache, cached_property, reduce
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx
from sympy.core.exprtools import decompose_power

_MAX_HIDDEN_POWER = 1000


class Ratio:
    """A quotient of polynomials in ``generators``, in lowest terms with a monic denominator."""

    def __init__(self, numerator: Any, denominator: Any, generators: Sequence[sp.Expr]) -> None:
        common = numerator.gcd(denominator) * denominator.leading_coefficient()
        self.numerator, self.denominator = numerator / common, denominator / common
        self.generators = generators

    def new(self, numerator: Any, denominator: Any = 1) -> "Ratio":
        """Another element of the same field, from polynomials or numbers."""
        one = self.denominator**0
        return Ratio(one * numerator, one * denominator, self.generators)

    def __add__(self, other: "Ratio") -> "Ratio":
        common = self.denominator.gcd(other.denominator)
        mine, theirs = self.denominator / common, other.denominator / common
        return self.new(self.numerator * theirs + other.numerator * mine, self.denominator * theirs)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + other.scaled(-1)

    def __mul__(self, other: "Ratio") -> "Ratio":
        return self.new(self.numerator * other.numerator, self.denominator * other.denominator)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return self * other**-1

    def __pow__(self, k: int) -> "Ratio":
        if k < 0 and not self:
            raise ValueError("a coefficient divides by an expression that is zero")
        parts = self.numerator ** abs(k), self.denominator ** abs(k)
        return self.new(*(parts if k >= 0 else reversed(parts)))

    def scaled(self, times: int, over: int = 1) -> "Ratio":
        return self.new(self.numerator * times, self.denominator * over)

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __eq__(self, other: Any) -> bool:
        return self.numerator == other.numerator and self.denominator == other.denominator

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((str(self.numerator), str(self.denominator)))

    def renamed(self, *indices: int) -> "Ratio":
        """With the generators of these indices in place of the first few."""
        old = self.numerator.context().gens()
        images = [*(old[i] for i in indices), *old[len(indices) :]]
        return self.new(self.numerator.compose(*images), self.denominator.compose(*images))

    def coefficients(self) -> dict[int, "Ratio"]:
        """By power of the first generator, which the denominator must not hold."""
        groups: dict[int, dict[tuple[int, ...], Any]] = defaultdict(dict)
        for (k, *others), c in self.numerator.terms():
            groups[int(k)][0, *others] = c
        ring = self.numerator.context()
        return {k: self.new(ring.from_dict(terms), self.denominator) for k, terms in groups.items()}

    def _factors(self, polynomial: Any) -> tuple[sp.Rational, list[sp.Expr]]:
        content, factors = polynomial.factor()
        return _rational(content), [self._expanded(q) ** int(power) for q, power in factors]

    def _expanded(self, polynomial: Any) -> sp.Expr:
        def monomial(powers: Sequence[Any]) -> Iterator[sp.Expr]:
            return (g ** int(k) for g, k in zip(self.generators, powers, strict=True) if k)

        return sp.Add(*(sp.Mul(_rational(c), *monomial(ks)) for ks, c in polynomial.terms()))

    def expanded(self) -> sp.Expr:
        return self._expanded(self.numerator) / self._expanded(self.denominator)

    def factored(self) -> sp.Expr:
        (top, above), (bottom, below) = map(self._factors, (self.numerator, self.denominator))
        number, rest = top / bottom, sp.Mul(*above, *(1 / factor for factor in below))
        # SymPy would multiply a lone sum out.
        return sp.Mul(number, rest, evaluate=not rest.is_Add or abs(number) == 1)


def over_one_denominator(values: Collection[Ratio]) -> tuple[list[Any], Any]:
    """The numerators of ``values`` over their least common denominator, and that."""
    common: Any = 1
    for value in values:
        common *= value.denominator / value.denominator.gcd(common * value.denominator**0)
    return [value.numerator * (common / value.denominator) for value in values], common


def _rational(number: Any) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))


def _as_power(expression: sp.Expr) -> tuple[sp.Expr, int]:
    """To SymPy, exp(3.14159 x) is the 314159th power of something, which FLINT cannot factor."""
    base, power = decompose_power(expression)
    if abs(power) > _MAX_HIDDEN_POWER and not expression.as_base_exp()[1].is_Integer:
        return (expression, 1) if power > 0 else (1 / expression, -1)
    return base, power


def _generators(expression: sp.Expr) -> set[sp.Expr]:
    if expression.is_Rational:
        return set()
    if expression.is_Add or expression.is_Mul:
        return set().union(*map(_generators, expression.args))
    base, power = _as_power(expression)
    return {expression} if power == 1 else _generators(base)


def ratios(expressions: Sequence[sp.Expr], first: Sequence[sp.Expr] = ()) -> list[Ratio]:
    """``expressions`` in one field. What is no sum, product or whole power is a generator."""
    found = set().union(*map(_generators, expressions)) - set(first)
    generators = [*first, *sorted(found, key=sp.default_sort_key)] or [sp.Dummy()]
    ring = fmpq_mpoly_ctx.get(("g", len(generators)))
    one = Ratio(ring.constant(1), ring.constant(1), generators)

    @cache
    def converted(expression: sp.Expr) -> Ratio:
        if expression.is_Rational:
            return one.new(fmpq(expression.p, expression.q))
        if expression.is_Add or expression.is_Mul:
            join = operator.add if expression.is_Add else operator.mul
            return reduce(join, map(converted, expression.args))
        base, power = _as_power(expression)
        if power == 1:
            return one.new(ring.gen(generators.index(expression)))
        return converted(base) ** power

    return list(map(converted, expressions))


def factored(expression: sp.Expr) -> sp.Expr:
    """Like ``sympy.factor``, and quick with many parameters."""
    return ratios([expression])[0].factored()
