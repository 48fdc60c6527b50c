"""Formulas as plain data, so that tables can be written without building SymPy expressions.

A formula is a number, a symbol's name, or a tuple (head, argument, ...) whose head is "+", "*",
"^" or the name of a function.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate
from math import prod
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz, fmpz_poly

Formula: TypeAlias = Any


def is_number(formula: Formula) -> bool:
    return not isinstance(formula, str | tuple)


def operands(head: str, formula: Formula) -> tuple[Formula, ...]:
    """The terms of a sum or the factors of a product. Anything else is its own only operand."""
    return formula[1:] if isinstance(formula, tuple) and formula[0] == head else (formula,)


def _joined(head: str, parts: list[Formula], neutral: int) -> Formula:
    return (head, *parts) if len(parts) > 1 else parts[0] if parts else neutral


def add(*terms: Formula) -> Formula:
    flat = [part for term in terms for part in operands("+", term)]
    return _joined("+", [term for term in flat if not is_number(term) or term], 0)


def multiply(*factors: Formula) -> Formula:
    """A product, with its numbers gathered in front."""
    flat = [part for factor in factors for part in operands("*", factor)]
    number = prod(factor for factor in flat if is_number(factor))
    others = [factor for factor in flat if not is_number(factor)]
    return _joined("*", others if number == 1 else [number, *others], 1) if number else 0


def power(base: Formula, exponent: Formula) -> Formula:
    if is_number(exponent) and exponent in (0, 1):
        return base if exponent else 1
    return ("^", base, exponent)


def one_minus(formula: Formula) -> Formula:
    return add(1, multiply(-1, formula))


def from_mpoly(polynomial: fmpq_mpoly, meanings: Mapping[str, Formula] | None = None) -> Formula:
    """A rational number times a polynomial with whole coefficients and no common factor.

    ``meanings`` gives the formula for which a variable stands, where that is not its own name.
    """
    if polynomial.is_zero():
        return 0
    bases = [(meanings or {}).get(name, name) for name in polynomial.context().names()]
    common = polynomial.term_content()
    scale = reduce(fmpq.gcd, polynomial.coeffs(), fmpq())
    rest = polynomial / common / scale
    terms = list(rest.terms())[:: -1 if meanings else 1]  # small quantities come last
    sign = -1 if terms[0][1] < 0 else 1
    summed = add(*(multiply(sign * c, _monomial(bases, exponents)) for exponents, c in terms))
    return multiply(sign * scale, _monomial(bases, common.degrees()), summed)


def _monomial(bases: Sequence[Formula], exponents: Sequence[int]) -> Formula:
    """A product of powers of ``bases``, which may be products of whole powers themselves."""
    total: Counter[Formula] = Counter()
    for base, exponent in zip(bases, exponents, strict=True):
        for factor in operands("*", base):
            inner, times = (*operands("^", factor), 1)[:2]
            total[inner] += int(times * exponent)
    return multiply(*map(power, total, total.values()))


def _in_theta(polynomial: fmpz_poly) -> Formula:
    """Like ``from_mpoly``, for the far longer polynomials in theta alone."""
    if polynomial.is_zero():
        return 0
    scale = polynomial.content() * (-1 if polynomial.leading_coefficient() < 0 else 1)
    terms = [
        ("*", c, ("^", "theta", i)) if i > 1 and abs(c) > 1 else multiply(c, power("theta", i))
        for i, c in enumerate((polynomial // scale).coeffs())
        if c
    ]
    return multiply(scale, _joined("+", terms[::-1], 0))


def _in_floats(polynomial: fmpz_poly) -> Formula:
    """Factors with no bare power of theta, which could wrap round for an array of integers."""
    content, factors = polynomial.factor()
    parts: list[Formula] = [content]
    for factor, times in factors:
        scale = factor.leading_coefficient() * min(
            factor.degree(), 2
        )  # Horner's rule starts at 1/2
        nested = reduce(
            lambda inner, c: add(multiply(inner, "theta"), c),
            (fmpq_poly(factor) / scale).coeffs()[::-1],
        )
        parts += [scale**times, power(nested, times)]
    return multiply(*parts)


COMPLEMENT = one_minus("T")


@dataclass(frozen=True)
class Polynomial:
    """scale (1 - T)^vanishing t_f^duration T^(-growth (theta + 1)) sum_j coefficients[j] T^j."""

    scale: fmpq
    vanishing: int
    duration: int
    growth: int
    coefficients: Sequence[fmpz_poly]  # polynomials in theta

    @classmethod
    def reduced(
        cls, coefficients: Sequence[fmpz_poly], denominator: int, *, duration: int, growth: int
    ) -> "Polynomial":
        """Take the common number and every factor 1 - T out of coefficients that are not all 0."""
        vanishing = 0
        while (quotient := list(accumulate(coefficients)))[-1].is_zero():
            coefficients, vanishing = quotient[:-1], vanishing + 1
        content = reduce(fmpz.gcd, (c.content() for c in coefficients))
        primitive = [c // content for c in coefficients]
        return cls(fmpq(content, denominator), vanishing, duration, growth, primitive)

    @classmethod
    def of(cls, coefficients: Sequence[fmpq_poly], *, duration: int, growth: int) -> "Polynomial":
        """The same from rational coefficients."""
        denominator = reduce(fmpz.lcm, (c.denom() for c in coefficients))
        whole = [(c * denominator).numer() for c in coefficients]
        return cls.reduced(whole, denominator, duration=duration, growth=growth)

    @property
    def prefactor(self) -> Formula:
        return multiply(
            self.scale,
            power("t_f", self.duration),
            power(COMPLEMENT, self.vanishing),
            power("T", multiply(-self.growth, add("theta", 1))),
        )

    def in_powers_of_T(self) -> Formula:
        """The form of Table I."""
        terms = (multiply(_in_theta(c), power("T", j)) for j, c in enumerate(self.coefficients))
        return multiply(self.prefactor, add(*terms))

    def without_cancellation(self) -> Formula:
        """The same in products T^i (1 - T)^r, in which a moment has only plus signs."""
        rest, terms = list(self.coefficients), []
        for r in range(len(rest)):
            # Peel off c T^degree, with c such that what is left vanishes at T = 1.
            *rest, c = accumulate(rest)
            weight = _in_floats(c)
            terms.append(multiply(self.scale, weight, power("T", len(rest)), power(COMPLEMENT, r)))
        return multiply(1 / self.scale, self.prefactor, add(*terms))
