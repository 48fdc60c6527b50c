"""The average characteristic polynomial, by solving its PDE one power of w at a time."""

from collections.abc import Iterable
from typing import Any

import sympy as sp

from vbbsym._core.arguments import whole
from vbbsym.moments.results import free_indices, size, starting_points
from vbbsym.moments.special.product_sum import ProductSum
from vbbsym.symbols import N, T, t_f, theta, w, y
from vbbsym.theory.char_poly import char_poly_pde, with_omega

MAX_DEGREE = 200
MAX_DEGREE_FROM_A_START = 12  # the coefficients hold 2^N terms in all


def _growth(degree: sp.Expr, n: sp.Expr) -> sp.Expr:
    """The factor by which the PDE multiplies w^degree in the time theta."""
    mode = sp.Dummy("mode")
    rate = with_omega(char_poly_pde().rhs, theta, sp.exp(mode * y)) / sp.exp(mode * y)
    return T ** sp.factor(
        -theta * sp.cancel(t_f * rate).subs({mode: degree, N: n}, simultaneous=True)
    )


def _flat_ratio(i: Any, n: sp.Expr) -> sp.Expr:
    """e_i/e_(i-1) for the flat start, by the q-binomial theorem."""
    return T ** ((i - n) / n) * (1 - T ** ((n + 1 - i) / n)) / (1 - T ** (i / n))


def _elementary(values: list[sp.Expr]) -> list[sp.Expr]:
    sums = [sp.S.One]
    for value in values:
        sums = [a + sp.expand(value * b) for a, b in zip([*sums, 0], [0, *sums], strict=True)]
    return sums


def char_poly(n: Any = None, *, start: Iterable[Any] | None = None) -> sp.Expr:
    """E (w - x_1)...(w - x_N), in w, theta and T: the solution of the corrected equation (43).

    ``n`` is an int up to 200, or a symbol, by default N. The end is flat, and so is the start
    unless ``start`` lists its positions, at most 12. ``Bridge.char_poly`` takes any ends.

    >>> char_poly(1)
    w - 1/T**(theta/2)
    """
    if start is not None:
        points = starting_points(start, n)
        count = sp.Integer(whole("the length of start", len(points), 1, MAX_DEGREE_FROM_A_START))
        sums = _elementary([T**-a for a in points])
    elif (count := size(N if n is None else n)).is_Integer:
        sums = [sp.S.One]
        for i in range(1, whole("n", count, 1, MAX_DEGREE) + 1):
            sums.append(sums[-1] * _flat_ratio(i, count))
    else:
        i, j = free_indices(count)
        term = (-1) ** j * sp.Product(_flat_ratio(i, count), (i, 1, j)) * _growth(count - j, count)
        return ProductSum(term * w ** (count - j), (j, 0, count))
    growth = _growth(degree := sp.Dummy("degree"), count)
    return sp.Add(
        *(
            (-1) ** j * e * growth.xreplace({degree: count - j}) * w ** (count - j)
            for j, e in enumerate(sums)
        )
    )
