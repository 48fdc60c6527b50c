"""Partial fractions in x, the first generator of a field. The others are parameters."""

from collections.abc import Iterator

from vbbsym.ito.ratios import Ratio


def _degree(polynomial: Ratio) -> int:
    return int(polynomial.numerator.degrees()[0])


def _leading_term(polynomial: Ratio) -> Ratio:
    x, degree = polynomial.numerator.context().gen(0), _degree(polynomial)
    return polynomial.new(polynomial.numerator // x**degree * x**degree, polynomial.denominator)


def _divmod(dividend: Ratio, divisor: Ratio) -> tuple[Ratio, Ratio]:
    quotient = dividend.new(0)
    while dividend and _degree(dividend) >= _degree(divisor):
        term = _leading_term(dividend) / _leading_term(divisor)
        quotient, dividend = quotient + term, dividend - term * divisor
    return quotient, dividend


def _inverse(polynomial: Ratio, modulus: Ratio) -> Ratio:
    """By Euclid's algorithm. The two must be coprime."""
    before, now = modulus, _divmod(polynomial, modulus)[1]
    earlier, multiplier = modulus.new(0), modulus.new(1)
    while _degree(now) > 0:
        quotient, remainder = _divmod(before, now)
        before, now = now, remainder
        earlier, multiplier = multiplier, earlier - quotient * multiplier
    return multiplier / now


def partial_fractions(function: Ratio) -> Iterator[tuple[Ratio, int, int, Ratio]]:
    """The terms c x**k/q**m as (q, k, m, c), with q monic and irreducible, or else m = 0."""
    for factor, order in function.denominator.factor()[1]:
        q = function.new(factor)
        if _degree(q) == 0:
            continue
        q /= q.coefficients()[_degree(q)]
        for m in range(int(order), 0, -1):
            # The leading part of the pole is the value of q**m * function where q = 0.
            regular = function * q**m
            above, below = regular.new(regular.numerator), regular.new(regular.denominator)
            part = _divmod(_divmod(above, q)[1] * _inverse(below, q), q)[1]
            yield from ((q, k, m, c) for k, c in part.coefficients().items())
            function -= part / q**m
    yield from ((function.new(1), k, 0, c) for k, c in function.coefficients().items())
