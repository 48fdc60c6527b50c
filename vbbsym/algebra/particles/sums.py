"""A normal form for sums of rational functions over N particles and over their pairs.

Partial fractions write each summand in one basis of functions of one position. Sums of distinct
basis functions are algebraically independent at general N, so two expressions are equal exactly
when their normal forms are.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import sympy as sp

# Summands are written in these two positions, which no symbol of a user's can equal.
X, Y = sp.Dummy("x", real=True), sp.Dummy("y", real=True)

_x, _i, _j = sp.IndexedBase("x"), sp.Symbol("i", integer=True), sp.Symbol("j", integer=True)

# (f, g) stands for sum_i f(x_i) * sum_j g(x_j), (f,) for the first factor and () for 1.
Product = tuple[sp.Expr, ...]


class NotClosedError(ValueError):
    """An equation cannot be written in the quantities asked for. ``term`` is what is in the way."""

    def __init__(self, message: str, term: sp.Expr | None = None) -> None:
        super().__init__(message)
        self.term = term


def in_the_way(term: sp.Expr, reason: str) -> NotClosedError:
    return NotClosedError(f"the equation does not close: the term {term} {reason}", term)


def written_out(product: Product, n: sp.Expr) -> sp.Expr:
    """``product`` in sum signs, for messages."""
    return sp.Mul(*(sp.Sum(f.xreplace({X: _x[_i]}), (_i, 1, n)) for f in product))


def _over_pairs(summand: sp.Expr, n: sp.Expr) -> sp.Expr:
    return sp.Sum(summand.xreplace({X: _x[_i], Y: _x[_j]}), (_j, 1, _i - 1), (_i, 2, n))


def normal_form(single: sp.Expr, pair: sp.Expr, n: sp.Expr) -> dict[Product, sp.Expr]:
    """sum_i single(x_i) + sum_{i != j} pair(x_i, x_j), as coefficients of products of sums."""
    # Adding the pair's two orders cancels a simple pole at x_i = x_j.
    both_orders = sp.S.Zero if n == 1 else pair + pair.xreplace({X: Y, Y: X})
    single = _rational(single, partial(_single_sum, n=n))
    both_orders = _rational(both_orders, partial(_over_pairs, n=n))
    field, (_, _, count, one_body, two_body) = sp.sfield([X, Y, n, single, both_orders])
    basis = _Basis(field)
    if not basis.separates(two_body):
        term = _over_pairs(sp.factor(two_body.as_expr()), n)
        raise in_the_way(term, "has a pole that involves two particles")

    # The sum over i != j is the sum over all i and j, less the diagonal.
    total: dict[Product, Any] = defaultdict(lambda: field.zero)
    for f, coefficient in basis.split(one_body - basis.diagonal(two_body) / 2):
        total[(f,)] += coefficient
    for f, function_of_y in basis.split(two_body / 2):
        for g, coefficient in basis.split(basis.swapped(function_of_y)):
            total[tuple(sorted((f, g), key=sp.default_sort_key))] += coefficient

    merged: dict[Product, Any] = defaultdict(lambda: field.zero)
    for product, coefficient in total.items():
        merged[tuple(f for f in product if f != 1)] += coefficient * count ** product.count(1)
    coefficients = {product: c.as_expr() for product, c in merged.items()}
    return {product: c for product, c in coefficients.items() if not hidden_zero(c)}


def _single_sum(summand: sp.Expr, n: sp.Expr) -> sp.Expr:
    return written_out((summand,), n)


def hidden_zero(expression: sp.Expr) -> bool:
    """Whether a relation such as sin**2 + cos**2 = 1, unknown to the field, makes this zero."""
    whole_powers = all(power.exp.is_Integer for power in expression.atoms(sp.Pow))
    if whole_powers and not expression.has(sp.Function, sp.I):
        return expression == 0
    return sp.simplify(expression) == 0


def vanishes(expression: sp.Expr) -> bool:
    return hidden_zero(sp.cancel(expression))


def as_rational(expression: sp.Expr, *positions: sp.Symbol) -> sp.Expr | None:
    """``expression`` as a rational function of the positions, if multiplying out makes it one."""
    if expression.is_rational_function(*positions):
        return expression
    above, below = (
        sp.factor_terms(sp.expand(part)) for part in sp.together(expression).as_numer_denom()
    )
    quotient = above / below
    return quotient if quotient.is_rational_function(*positions) else None


def _rational(summand: sp.Expr, summed: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    rational = as_rational(summand, X, Y)
    if rational is None:
        summand = sp.simplify(summand)
        rational = as_rational(summand, X, Y)
    if rational is None:
        raise in_the_way(summed(summand), "is not rational in the positions; try change_variable")
    return rational


class _Basis:
    """Partial fractions in X, in a field of rational functions of X, Y and the parameters."""

    def __init__(self, field: Any) -> None:
        self.field = field
        self.x, self.y = (field.ring(position) for position in (X, Y))
        self.polynomials = sp.ring([sp.Dummy()], field.to_domain())[0]
        self._factors = cache(self._factors)  # type: ignore[method-assign]

    def separates(self, function: Any) -> bool:
        """Whether the denominator is a function of X times a function of Y."""
        _, factors = function.denom.factor_list()
        return not any(q.degree(self.x) and q.degree(self.y) for q, _ in factors)

    def _substituted(self, function: Any, pairs: list[tuple[Any, Any]]) -> Any:
        return self.field.new(function.numer.compose(pairs), function.denom.compose(pairs))

    def diagonal(self, function: Any) -> Any:
        return self._substituted(function, [(self.y, self.x)])

    def swapped(self, function: Any) -> Any:
        return self._substituted(function, [(self.x, self.y), (self.y, self.x)])

    def _in_x(self, polynomial: Any) -> Any:
        index = self.field.ring.index(self.x)
        powers = {monomial[index] for monomial in polynomial}
        return self.polynomials({(k,): self.field(polynomial.coeff_wrt(self.x, k)) for k in powers})

    def _factors(self, denominator: Any) -> list[tuple[Any, int]]:
        factors = denominator.factor_list()[1]
        return [(self._in_x(q).monic(), order) for q, order in factors if q.degree(self.x)]

    def split(self, function: Any) -> Iterator[tuple[sp.Expr, Any]]:
        """The terms X**k and X**k/q**m, for monic irreducible q, with their coefficients."""
        denominator = self._in_x(function.denom)
        whole, remainder = divmod(self._in_x(function.numer), denominator)
        yield from ((X**k, c) for (k,), c in whole.terms())
        for q, order in self._factors(function.denom):
            inverse = (denominator // q**order).half_gcdex(q**order)[0]
            digits = remainder * inverse % q**order
            for m in range(order, 0, -1):
                digits, digit = divmod(digits, q)
                yield from ((X**k / q.as_expr(X) ** m, c) for (k,), c in digit.terms())
