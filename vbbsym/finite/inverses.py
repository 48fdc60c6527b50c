"""Four ways to invert E = [exp(c a_i b_j)], on which the whole law rests.

Each splits the inverse in two, so that g E^-1 f is the dot product of ``from_end(g)`` and
``from_start(f)``. Both take one vector in each row.
"""

from collections.abc import Callable
from functools import cached_property, reduce
from typing import Any, Protocol

import numpy as np
from flint import arb, arb_poly, fmpq

from vbbsym._core.progress import progress
from vbbsym.finite.end_functions import coupling_table, gaussian_row, times_mean
from vbbsym.finite.matrices import Balls, Factors, balls, identity, product
from vbbsym.finite.series import coefficients, exponential, times
from vbbsym.finite.sides import Side

_ZERO = fmpq(0)


class Inverse(Protocol):
    def from_start(self, rows: Balls) -> Balls: ...

    def from_end(self, rows: Balls) -> Balls: ...

    def trace(self, v: fmpq, u: fmpq, s: fmpq, terms: int) -> arb_poly:
        """The Taylor series about ``s`` of tr E^-1 [exp(c a b + s (v a + u b))]."""


class Factored:
    """The inverse of a totally positive table: N^3 operations once and N^2 for each vector."""

    def __init__(self, table: Balls) -> None:
        self._factors = Factors(table)
        self._reciprocals = 1 / self._factors.pivots

    def from_start(self, rows: Balls) -> Balls:
        return self._factors.solve_lower(rows) * self._reciprocals

    def from_end(self, rows: Balls) -> Balls:
        return self._factors.solve_upper(rows)

    def log_determinant(self) -> arb:
        """That of the table."""
        return self._factors.log_determinant()

    def trace_against(self, table: Balls) -> arb:
        """The trace of the inverse times ``table``."""
        return (self._transposed * table).sum()

    @cached_property
    def _transposed(self) -> Balls:
        units = identity(len(self._reciprocals))
        return product(self.from_start(units), self.from_end(units).T)


def operator(inverse: Inverse | Factored, table: Balls) -> Balls:
    """A matrix similar to the inverse times ``table``."""
    return inverse.from_start(inverse.from_end(table).T)


class Elimination(Factored):
    """Any ends: Gaussian elimination."""

    def __init__(self, start: Side, end: Side, c: fmpq) -> None:
        super().__init__(coupling_table(start, end, c))
        self._start, self._end, self._c = start, end, c

    def trace(self, v: fmpq, u: fmpq, s: fmpq, terms: int) -> arb_poly:
        start, end, c = self._start, self._end, self._c
        table = coupling_table(start, end, c, shifts=(s * u / c, s * v / c))
        series = [self.trace_against(table)]
        with progress("moments", terms) as advance:
            for order in range(1, terms):
                table = times_mean(table, start, end, v / order, u / order)
                series.append(self.trace_against(table))
                advance()
        return arb_poly(series) * arb(-s * s * u * v / c).exp()


class Lagrange:
    """One side flat or a point, the other distinct: E is a Vandermonde matrix in nodes z_i.

    Applying E^-1 is interpolation, done on a tree of products in about N log^2 N operations.
    """

    def __init__(self, start: Side, end: Side, c: fmpq) -> None:
        self._reversed = not (end.step is not None and start.is_distinct)
        self._free, self._even = (end, start) if self._reversed else (start, end)
        self._c = c
        self._nodes = balls(c * a for a in self._free.nodes)
        if self._even.is_flat:
            self._nodes = np.exp(self._nodes * arb(self._even.step))

    def from_start(self, rows: Balls) -> Balls:
        return self._monomials(rows) if self._reversed else self._interpolated(rows)

    def from_end(self, rows: Balls) -> Balls:
        return self._interpolated(rows) if self._reversed else self._monomials(rows)

    def _monomials(self, rows: Balls) -> Balls:
        return rows * balls(map(arb.fac_ui, self._even.orders()))

    def _interpolated(self, rows: Balls) -> Balls:
        return np.array([self._combine(row) for row in rows * self._weights])

    @cached_property
    def _tree(self) -> list[list[arb_poly]]:
        """The factors z - z_i, then their products in pairs, in fours, and so on."""
        tree, level = [], [arb_poly([-z, 1]) for z in self._nodes]
        while len(level) > 1:
            level += [arb_poly([1])] * (len(level) % 2)
            tree.append(level)
            level = [p * q for p, q in zip(level[::2], level[1::2], strict=True)]
        return tree

    def _combine(self, row: Balls) -> Balls:
        """The coefficients of the sum over i of row_i prod_{j != i} (z - z_j)."""
        sums = [arb_poly([value]) for value in row]
        for level in self._tree:
            sums.append(arb_poly())
            sums = [
                sums[i] * level[i + 1] + sums[i + 1] * level[i] for i in range(0, len(level), 2)
            ]
        return coefficients(sums[0], len(row))

    def _for_each_node(self, description: str, work: Callable[[int, Balls], Any]) -> list[Any]:
        """``work(i, the differences z_i - z_j over j != i)`` for each i."""
        results = []
        with progress(description, len(self._nodes)) as advance:
            for i, z in enumerate(self._nodes):
                results.append(work(i, z - np.delete(self._nodes, i)))
                advance()
        return results

    @cached_property
    def _weights(self) -> Balls:
        slopes = balls(self._for_each_node("interpolation weights", lambda _, row: row.prod()))
        return gaussian_row(self._free, _ZERO, -self._c * self._even.nodes[0], _ZERO) / slopes

    def trace(self, v: fmpq, u: fmpq, s: fmpq, terms: int) -> arb_poly:
        # The factor exp(s u b) moves node i, so term i is Lagrange's polynomial i at the new node.
        if self._reversed:
            v, u = u, v
        even = self._even
        move = exponential(u * even.step, s, terms) - 1 if even.is_flat else arb_poly([s * u, u])

        def term(i: int, differences: Balls) -> arb_poly:
            rates = (self._nodes[i] if even.is_flat else 1) / differences
            growth = exponential(v * self._free.nodes[i] + u * even.nodes[0], s, terms)
            return reduce(lambda p, rate: times(p, move * rate + 1, terms), rates, growth)

        return sum(self._for_each_node("moments", term), arb_poly())


class StieltjesWigert:
    """Both sides flat: E is [q^(ij)] up to scaling, and its L and U hold q-binomial coefficients.

    Entry n of ``from_start`` or ``from_end`` is the n-th biorthogonal Stieltjes-Wigert function.
    The q-binomial theorem gives all N of them in one product of polynomials.
    """

    def __init__(self, start: Side, end: Side, c: fmpq) -> None:
        self._start, self._end, self._c = start, end, c
        self._log_q = c * start.step * end.step
        self._q_powers_less_one = balls(arb(self._log_q * r).expm1() for r in range(1, start.n))
        factorials = np.cumprod(balls([1, *self._q_powers_less_one]))
        triangular = np.cumprod(np.cumprod(balls([1, 1, *[arb(self._log_q).exp()] * start.n])))
        triangular = triangular[: start.n]  # q^(n (n - 1) / 2)
        self._euler = arb_poly(list(triangular / factorials * (-1) ** np.arange(start.n)))
        self._norms = factorials / triangular
        a, b = start.nodes[0], end.nodes[0]
        self._start_scale = gaussian_row(start, c * a * b, -c * b, _ZERO) / factorials
        self._end_scale = gaussian_row(end, _ZERO, -c * a, _ZERO) / factorials

    def from_start(self, rows: Balls) -> Balls:
        return self._convolved(rows * self._start_scale) * self._norms

    def from_end(self, rows: Balls) -> Balls:
        return self._convolved(rows * self._end_scale)

    def _convolved(self, rows: Balls) -> Balls:
        return np.array([coefficients(arb_poly(list(row)) * self._euler, len(row)) for row in rows])

    def trace(self, v: fmpq, u: fmpq, s: fmpq, terms: int) -> arb_poly:
        # Lagrange's sum, whose factors now depend on i - j alone and so form running products.
        move = exponential(u * self._end.step, s, terms) - 1
        below, above, total = [arb_poly([1])], [arb_poly([1])], arb_poly()
        with progress("moments", 2 * self._start.n) as advance:
            for reciprocal in 1 / self._q_powers_less_one:
                below.append(times(below[-1], 1 + move * (1 + reciprocal), terms))
                above.append(times(above[-1], 1 - move * reciprocal, terms))
                advance()
            for a, lower, upper in zip(self._start.nodes, below, reversed(above), strict=True):
                growth = exponential(v * a + u * self._end.nodes[0], s, terms)
                total += times(times(lower, upper, terms), growth, terms)
                advance()
        return total


class Hermite:
    """A watermelon: E is diagonal, with entries c^n / n!."""

    def __init__(self, start: Side, end: Side, c: fmpq) -> None:
        self._c, self._n = c, start.n
        self._norms = np.cumprod(balls([1, *(order / c for order in range(1, start.n))]))

    def from_start(self, rows: Balls) -> Balls:
        return rows * self._norms

    def from_end(self, rows: Balls) -> Balls:
        return rows

    def trace(self, v: fmpq, u: fmpq, s: fmpq, terms: int) -> arb_poly:
        # The Laguerre polynomial L_{N-1}^(1) at -s^2 u v / c.
        argument = arb_poly([s, 1]) ** 2 * arb(u * v / self._c)
        total = term = arb_poly([self._n])
        for r in range(1, self._n if s else min(self._n, terms)):
            term = times(term, argument, terms) * arb(fmpq(self._n - r, r * (r + 1)))
            total += term
        return total


def method_for(start: Side, end: Side) -> type[Elimination | Lagrange | StieltjesWigert | Hermite]:
    """The quickest method that these sides allow."""
    if start.is_point and end.is_point:
        return Hermite
    if start.is_flat and end.is_flat:
        return StieltjesWigert
    if any(
        one.step is not None and other.is_distinct for one, other in [(start, end), (end, start)]
    ):
        return Lagrange
    return Elimination
