"""Rational functions of many parameters on FLINT, whose gcd is far quicker than SymPy's."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

_IMAGINARY_UNIT = sp.Dummy("i")


class Ratio:
    """A quotient of polynomials in ``generators``, in lowest terms with a monic denominator."""

    def __init__(self, numerator: Any, denominator: Any, generators: Sequence[sp.Expr]) -> None:
        common = numerator.gcd(denominator) * denominator.leading_coefficient()
        self.numerator, self.denominator = numerator / common, denominator / common
        self.generators = generators

    def _new(self, numerator: Any, denominator: Any) -> "Ratio":
        return Ratio(numerator, denominator, self.generators)

    def __add__(self, other: "Ratio") -> "Ratio":
        common = self.denominator.gcd(other.denominator)
        mine, theirs = self.denominator / common, other.denominator / common
        return self._new(
            self.numerator * theirs + other.numerator * mine, self.denominator * theirs
        )

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + other.scaled(-1)

    def __mul__(self, other: "Ratio") -> "Ratio":
        return self._new(self.numerator * other.numerator, self.denominator * other.denominator)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return self._new(self.numerator * other.denominator, self.denominator * other.numerator)

    def scaled(self, times: int, over: int = 1) -> "Ratio":
        return self._new(self.numerator * times, self.denominator * over)

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __eq__(self, other: Any) -> bool:
        return self.numerator == other.numerator and self.denominator == other.denominator

    def __hash__(self) -> int:
        return hash((str(self.numerator), str(self.denominator)))

    def _factored(self, polynomial: Any) -> list[sp.Expr]:
        content, factors = polynomial.factor()
        return [_rational(content), *(self._expanded(q) ** power for q, power in factors)]

    def _expanded(self, polynomial: Any) -> sp.Expr:
        return sp.Add(
            *(
                sp.Mul(
                    _rational(c), *(g ** int(k) for g, k in zip(self.generators, ks, strict=True))
                )
                for ks, c in polynomial.terms()
            )
        )

    def factored(self) -> sp.Expr:
        below = (1 / factor for factor in self._factored(self.denominator))
        return sp.Mul(*self._factored(self.numerator), *below)


def _rational(number: Any) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))


def ratios(expressions: Sequence[sp.Expr]) -> list[Ratio]:
    """``expressions`` in one field. Whatever is not a rational number is a generator of it."""
    real = (e.xreplace({sp.I: _IMAGINARY_UNIT}) for e in expressions)
    field, (_, *elements) = sp.sfield([_IMAGINARY_UNIT, *real], domain=sp.QQ)
    generators = [g.xreplace({_IMAGINARY_UNIT: sp.I}) for g in field.symbols]
    ring = fmpq_mpoly_ctx.get(("g", len(generators)))

    def converted(polynomial: Any) -> Any:
        terms = polynomial.terms()
        return ring.from_dict({ks: fmpq(int(c.numerator), int(c.denominator)) for ks, c in terms})

    return [Ratio(converted(e.numer), converted(e.denom), generators) for e in elements]
