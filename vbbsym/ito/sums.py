"""A normal form for sums of rational functions over N particles and over their pairs.

Partial fractions write each summand in one basis of functions of one position. Sums of distinct
basis functions are algebraically independent at general N, so two expressions are equal exactly
when their normal forms are.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp

from vbbsym._core.saved import Recipe, recipe
from vbbsym.ito.partial_fractions import partial_fractions
from vbbsym.ito.rationalise import as_rational
from vbbsym.ito.ratios import Ratio, factored, ratios

# Summands are written in these two positions, which no symbol of a user's can equal.
X, Y = sp.Dummy("x", real=True), sp.Dummy("y", real=True)

POSITIONS = sp.IndexedBase("x")
_INDICES = _i, _j, *_ = sp.symbols("i j l m", integer=True)

# (f, g) stands for sum_i f(x_i) * sum_j g(x_j), (f,) for the first factor and () for 1.
Product = tuple[sp.Expr, ...]


class NotClosedError(ValueError):
    """An equation cannot be written in the quantities asked for. ``term`` is what is in the way.

    >>> from vbbsym import ParticleSystem
    >>> try:
    ...     ParticleSystem(drift=lambda x: x**3).char_poly_equation()
    ... except NotClosedError as error:
    ...     print(error)
    the equation does not close: the term ...
    """

    def __init__(self, message: str, term: sp.Expr | None = None) -> None:
        super().__init__(message)
        self.term = term

    def __reduce__(self) -> Recipe:
        return recipe("NotClosedError", str(self), self.term)


def in_the_way(term: sp.Expr, reason: str) -> NotClosedError:
    return NotClosedError(f"the equation does not close: the term {term} {reason}", term)


def over_particles(loop: type[sp.Sum | sp.Product], function: sp.Expr, n: sp.Expr) -> sp.Expr:
    """The Sum or Product of a function of X over the positions x[i]."""
    index = next(i for i in _INDICES if not sp.Tuple(function, n).has(i))
    return loop(function.xreplace({X: POSITIONS[index]}), (index, 1, n))


def _over_pairs(summand: sp.Expr, n: sp.Expr) -> sp.Expr:
    both = summand.xreplace({X: POSITIONS[_i], Y: POSITIONS[_j]})
    return sp.Sum(both, (_j, 1, _i - 1), (_i, 2, n))


def normal_form(single: sp.Expr, pair: sp.Expr, n: sp.Expr) -> dict[Product, sp.Expr]:
    """sum_i single(x_i) + sum_{i != j} pair(x_i, x_j), as coefficients of products of sums."""
    # Adding the pair's two orders cancels a simple pole at x_i = x_j.
    both_orders = sp.S.Zero if n == 1 else pair + pair.xreplace({X: Y, Y: X})
    single = _rational(single, partial(over_particles, sp.Sum, n=n))
    both_orders = _rational(both_orders, partial(_over_pairs, n=n))
    count, one_body, two_body = ratios([n, single, both_orders / 2], first=(X, Y))
    if any(all(q.degrees()[:2]) for q, _ in two_body.denominator.factor()[1]):
        term = _over_pairs(two_body.scaled(2).factored(), n)
        raise in_the_way(term, "has a pole that involves two particles")

    total: dict[Product, Ratio] = defaultdict(lambda: count.new(0))

    def add(coefficient: Ratio, *functions: sp.Expr) -> None:
        product = sorted((f for f in functions if f != 1), key=sp.default_sort_key)
        total[tuple(product)] += coefficient * count ** functions.count(1)

    # The sum over i != j is the sum over all i and j, less the diagonal.
    for f, coefficient in _split(one_body - two_body.renamed(0, 0)):
        add(coefficient, f)
    for f, function_of_y in _split(two_body):
        for g, coefficient in _split(function_of_y.renamed(1, 0)):
            add(coefficient, f, g)
    coefficients = {product: c.factored() for product, c in total.items()}
    return {product: c for product, c in coefficients.items() if not hidden_zero(c)}


def _split(function: Ratio) -> Iterator[tuple[sp.Expr, Ratio]]:
    """The basis functions of X that make up ``function``, with their coefficients."""
    for q, k, m, coefficient in partial_fractions(function):
        monic = sp.Add(*(c.factored() * X**j for j, c in q.coefficients().items())) if m else 1
        yield X**k / monic**m, coefficient


def hidden_zero(expression: sp.Expr) -> bool:
    """Whether a relation such as sin**2 + cos**2 = 1, unknown to the field, makes this zero."""
    whole_powers = all(power.exp.is_Integer for power in expression.atoms(sp.Pow))
    if whole_powers and not expression.has(sp.Function, sp.I):
        return expression == 0
    return sp.simplify(expression) == 0


def vanishes(expression: sp.Expr) -> bool:
    return hidden_zero(factored(expression))


def _by_indicators(*cases: sp.Tuple) -> sp.Expr:
    """Cases in time or parameters as a sum, less any for single points such as x_i = x_j."""
    kept = [(value, when) for value, when in cases if not (when.is_Equality and when.has(X, Y))]
    if any(when.has(X, Y) for _, when in kept):
        return sp.Piecewise(*cases)
    return sp.Add(
        *(
            value * sp.Piecewise(*((int(i == j), when) for j, (_, when) in enumerate(kept)))
            for i, (value, _) in enumerate(kept)
        )
    )


def _rational(summand: sp.Expr, summed: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    rational = as_rational(summand, X, Y)
    if rational is None:
        summand = sp.simplify(summand).replace(sp.Piecewise, _by_indicators)
        rational = as_rational(summand, X, Y)
    if rational is None:
        raise in_the_way(summed(summand), "is not rational in the positions; try change_variable")
    return rational
