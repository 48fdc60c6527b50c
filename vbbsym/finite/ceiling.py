"""The maximum of the top path over all times: a ceiling at M is one more absorbing wall.

P(maximum <= M) is det(G - lost) / det G. G is the Karlin-McGregor matrix, and ``lost`` holds the
walks that touch the ceiling, a sum over images. An entry is a function of a - b plus one of a + b.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from flint import arb, ctx, fmpq

from vbbsym._core.exact_numbers import rounded
from vbbsym._core.progress import progress
from vbbsym.finite.certify import Goal, up_to
from vbbsym.finite.inverses import Factored, operator
from vbbsym.finite.matrices import Balls, Factors, balls
from vbbsym.finite.model import Model
from vbbsym.finite.series import gaussian_series
from vbbsym.finite.spans import Span, square_root
from vbbsym.finite.walls import taylor_rows

_Series = Callable[[fmpq, int], list[arb] | Balls]  # a function's Taylor coefficients at a point
_MOST_IMAGE_BITS = 2**27  # images times the precision: a few seconds for each entry


def _table(model: Model, function: _Series, sign: int) -> Balls:
    """The table of ``function(a + sign b)``."""
    starts, ends = taylor_rows(model.start, model.wall), taylor_rows(model.end, model.wall)
    highest_a, highest_b = dict(starts), dict(ends)
    series = cache(function)  # Flat sides repeat their differences.
    table = np.empty((model.n, model.n), dtype=object)
    with progress(f"matrix entries at {ctx.prec} bits", model.n) as advance:
        for row, (a, i) in zip(table, starts, strict=True):
            at = {b: series(a + sign * b, highest_a[a] + j + 1) for b, j in highest_b.items()}
            row[:] = [at[b][i + j] * (sign**j * math.comb(i + j, j)) for b, j in ends]
            advance()
    return table


def _with_image(model: Model, function: _Series) -> Balls:
    direct = _table(model, function, -1)
    return direct + _table(model, function, 1) * model.wall if model.wall else direct


def _heat(c: fmpq, z: fmpq, terms: int) -> list[arb]:
    """exp(-c z^2 / 2)."""
    return gaussian_series(arb(-c * z * z / 2).exp(), -c * z, c, terms)


def _images(model: Model, level: fmpq, z: fmpq, terms: int) -> Balls:
    """The sum over m != 0 of (-wall)^m exp(-c (z + 2 m M)^2 / 2), for |z| < 2M."""
    c, period = model.c, 2 * level
    # In periods, the distance past which the rest is negligible beside the nearest image.
    reach = math.sqrt(2 + rounded(3 * ctx.prec / (c * period**2)))
    if reach * ctx.prec > _MOST_IMAGE_BITS / 2:
        raise ValueError(
            f"the level {rounded(level)!r} is too close to the wall for the digits of its "
            "probability, which is 0 as a double; choose a higher level"
        )
    count = math.ceil(reach)
    total = sum(
        np.array(_heat(c, z + way * m * period, terms)) * (-model.wall) ** m
        for m in range(1, count + 1)
        for way in (1, -1)
    )
    # Cramer's inequality: coefficient k is at most 1.09 exp(-c z^2 / 4) sqrt(c^k / k!).
    rate = c * period**2 * count
    rest = 3 * arb(-rate * count / 4).exp() / -arb(-rate / 2).expm1()
    bounds = np.cumprod(balls([rest, *(arb(c / k).sqrt() for k in range(1, terms))]))
    return total + bounds * arb(0, 1)


def _lost(model: Model, level: fmpq) -> Balls:
    if model.wall:
        return -_with_image(model, lambda z, terms: _images(model, level, z, terms))
    return _table(model, lambda z, terms: _heat(model.c, z - 2 * level, terms), 1)


def _highest_end(model: Model) -> fmpq:
    return max(side.centre + side.nodes[-1] for side in (model.start, model.end))


def bounds(model: Model) -> Span:
    """An interval that holds the maximum, but for 1e-20."""
    deviations = math.ceil(math.sqrt(2 * model.n + 1)) + 6
    return Span(_highest_end(model), deviations * square_root(1 / model.c))


def _chance_of_passing(model: Model, level: fmpq) -> arb:
    """An upper bound. The paths are eigenvalues of a matrix of at most (2N + 1)^2 bridges.

    Its norm is at most the highest end plus 2N + 1 times the largest modulus of those bridges.
    """
    size, top = 2 * model.n + 1, _highest_end(model)
    return (2 * size**2 * arb(-2 * model.c * ((level - top) / size) ** 2).exp()).min(1)


def _chance_of_staying(model: Model, level: fmpq) -> arb:
    """An upper bound: with a wall, none of the N (2N - 1) entries of that matrix passes the level.

    By Anderson's inequality each does so with Kolmogorov's chance at most.
    """
    if not model.wall:
        return arb(1)
    square = model.c * level**2
    exponent = -(arb.pi() ** 2) / (8 * square)
    one_entry = (2 * arb.pi() / square).sqrt() * exponent.exp() / -(8 * exponent).expm1()
    return one_entry.abs_upper().min(1) ** (model.n * (2 * model.n - 1))


def probability(model: Model, level: fmpq, goal: Goal, passes: bool) -> arb:
    """P(the top path ever ``passes`` the level) or P(it never does)."""
    if level <= _highest_end(model):
        return arb(int(passes))
    passing, staying = (up_to(f(model, level)) for f in (_chance_of_passing, _chance_of_staying))
    for enclosure in [passing, 1 - staying] if passes else [staying, 1 - passing]:
        if goal.is_met(enclosure):
            return enclosure

    def free() -> tuple[Balls, Factored]:
        table = _with_image(model, lambda z, terms: _heat(model.c, z, terms))
        return table, Factored(table)

    (table, inverse), lost = model.kept("Karlin-McGregor", free), _lost(model, level)
    stays = (Factors(table - lost).log_determinant() - inverse.log_determinant()).exp()
    if not (passes and goal.is_negligible(1 - stays)):
        return 1 - stays if passes else stays
    # det(1 - A) is 1 - tr A, to within the square of the sum of the |A_ij| if that is below 1.
    small = operator(inverse, lost)
    norm = abs(small).sum()
    first_order = small.trace() + arb(0, 1) * norm * norm
    return min(first_order, 1 - stays, key=arb.rad) if norm < 1 else 1 - stays
