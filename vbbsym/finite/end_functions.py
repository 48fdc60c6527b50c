"""Functions of the end positions, laid out with one row or column for each walker.

Where m walkers share a position, their m entries are the function's first Taylor coefficients
there. Ratios of determinants then equal their limits as distinct positions merge.
"""

from collections.abc import Callable, Sequence

import numpy as np
from flint import arb, ctx, fmpq

from vbbsym._core.progress import progress
from vbbsym.finite.matrices import Balls, balls
from vbbsym.finite.series import gaussian_series
from vbbsym.finite.sides import Side


def gaussian_row(side: Side, constant: fmpq, slope: fmpq, curvature: fmpq) -> Balls:
    """exp(constant + slope a - curvature a^2 / 2) over the offsets a of ``side``."""

    def exponent(a: fmpq) -> fmpq:
        return constant + a * (slope - curvature * a / 2)

    if side.is_flat:  # Two running products replace N exponentials.
        first, second = side.nodes[:2]
        ratios = np.full(side.n, arb(-curvature * (second - first) ** 2).exp())
        ratios[1] = arb(exponent(second) - exponent(first)).exp()
        ratios[1:] = np.cumprod(ratios[1:])
        ratios[0] = arb(exponent(first)).exp()
        return np.cumprod(ratios)
    row = []
    for a, count in side.groups():
        value = arb(exponent(a)).exp()
        row += gaussian_series(value, slope - curvature * a, curvature, count)
    return np.fromiter(row, dtype=object)


def _times_offset(table: Balls, side: Side, shift: fmpq | int = 0) -> Balls:
    """The table of (a + shift) F from that of F, the offsets a running along the last axis."""
    result = table * balls(a + shift for a in side.offsets())
    derived = np.flatnonzero(side.orders())
    result[..., derived] += table[..., derived - 1]
    return result


def times_mean(table: Balls, start: Side, end: Side, v: fmpq, u: fmpq) -> Balls:
    """The table of (v a + u b) F(a, b) from that of F."""
    return _times_offset(table.T, start).T * arb(v) + _times_offset(table, end) * arb(u)


def coupling_table(
    start: Side,
    end: Side,
    c: fmpq,
    *,
    shifts: tuple[fmpq | int, fmpq | int] = (0, 0),
    weight: Callable[[fmpq, fmpq], arb] | None = None,
    sources: Sequence[tuple[Balls, Balls, fmpq, fmpq]] = (),
) -> Balls:
    """F(a, b) = exp(c a b) weight(a, b), for the offsets a and b moved by ``shifts``.

    The weight's derivatives come from ``sources``: each (f, g, p, q) adds p f(a) g(b) to
    dF/da = c b F, and q f(a) g(b) to dF/db = c a F.
    """
    end_walkers = list(zip(end.offsets(), end.orders(), strict=True))

    def plain_row(i: int, a: fmpq) -> Balls:
        rate = c * (a + shifts[0])
        row = gaussian_row(end, rate * shifts[1], rate, fmpq(0))
        if weight is None:
            return row
        for j, (b, order) in enumerate(end_walkers):
            if order:
                source = sum(f[i] * g[j - 1] * q for f, g, _, q in sources)
                row[j] = (row[j - 1] * rate + source) / order
            else:
                row[j] *= weight(a, b)
        return row

    def derivative_of_row(i: int) -> Balls:
        row = _times_offset(table[i], end, shifts[1]) * arb(c)
        return sum((g * (f[i] * p) for f, g, p, _ in sources), row)

    table = np.empty((start.n, end.n), dtype=object)
    with progress(f"matrix entries at {ctx.prec} bits", start.n) as advance:
        for i, (a, order) in enumerate(zip(start.offsets(), start.orders(), strict=True)):
            table[i] = derivative_of_row(i - 1) / order if order else plain_row(i, a)
            advance()
    return table
