"""The law of an outermost path in doubles, as the Fredholm determinant det(1 - K) beyond a level.

Only a few walkers come near that path, so there the kernel has a low rank whatever N is.
"""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from flint import arb, arb_poly, fmpq
from numpy.polynomial.chebyshev import chebint, chebvander
from numpy.polynomial.polynomial import polyfit

from vbbsym._core.arrays import Reals
from vbbsym._core.exact_numbers import rounded
from vbbsym._core.precision import refined, working_precision
from vbbsym.finite.certify import Goal, TooCoarse
from vbbsym.finite.chebyshev import coefficients, nodes, polynomials_at_nodes
from vbbsym.finite.correlations import Kernel, densities
from vbbsym.finite.inverses import Hermite
from vbbsym.finite.matrices import Balls, balls
from vbbsym.finite.model import Model
from vbbsym.finite.quantities import DENSITY
from vbbsym.finite.spans import Shares, Span, square_root
from vbbsym.finite.walls import taylor_rows

_REACH = 10  # standard deviations, past which a Gaussian has no mass that a double would show
_CELLS = 32  # of the search for the path
_FAINT_DENSITY = 1e-17
_CROWD = 5.5  # Where so many walkers are expected, the chance of none is below 1e-20.
_SIZES = (80, 128, 192)
_RESOLVED = 1e-12  # the size of the kernel's last Chebyshev coefficients
_GAUGE_DEGREE = 5
_MOST_SKEW = 16  # of |K - K^T|^2, whose quarter bounds the log of the growth of rounding errors


def bounds(model: Model, t: fmpq, way: int) -> Span:
    """An interval that holds the top path (``way`` = 1) or the bottom one (-1), but for 1e-20."""
    (v, u), outer = model.shares(t), -1 if way > 0 else 0
    mean = model.centre(t) + v * model.start.nodes[outer] + u * model.end.nodes[outer]
    push = math.ceil(2 * math.sqrt(2 * model.n + 1 if model.wall else model.n))
    deviation = square_root(model.variance(t))
    low, high = sorted(mean + way * deviation * count for count in (-_REACH, _REACH + push))
    low = max(low, fmpq(0)) if model.wall else low
    return Span(low, high - low)


class _HermiteKernel:
    """From a point to a point, or from the wall to the wall: a sum of Hermite functions."""

    def __init__(self, model: Model, t: fmpq) -> None:
        self._orders = [order for _, order in taylor_rows(model.start, model.wall)]
        self._centre, self._deviation = model.centre(t), square_root(model.variance(t))
        self._norm = (2 if model.wall else 1) / math.sqrt(2 * math.pi)

    def _functions(self, span: Span, places: Reals) -> Reals:
        width = rounded(span.width / self._deviation)
        y = rounded((span.low - self._centre) / self._deviation) + width * places
        with working_precision(96):  # The Gaussian would underflow, so its exponent is kept apart.
            parts = [(-(arb(x) ** 2) / 4).exp().mid().man_exp() for x in y.tolist()]
        value, exponent = np.array([[int(x) for x in part] for part in parts], dtype=float).T
        powers, previous, rows = exponent.astype(int), np.zeros_like(y), []
        for k in range(self._orders[-1] + 1):
            rows.append(np.ldexp(value, powers))
            previous, value = value, (y * value - math.sqrt(k) * previous) / math.sqrt(k + 1)
            if k % 16 == 0:
                shift = np.frexp(np.hypot(previous, value))[1]
                previous, value = np.ldexp([previous, value], -shift)
                powers += shift
        return np.array(rows)[self._orders] * math.sqrt(self._norm * width)

    def diagonal(self, span: Span, places: Reals) -> Reals:
        return (self._functions(span, places) ** 2).sum(axis=0)

    def matrix(self, span: Span, places: Reals) -> Reals:
        functions = self._functions(span, places)
        return functions.T @ functions


class _CertifiedKernel:
    """Any ends: the kernel in balls, rounded."""

    def __init__(self, model: Model, t: fmpq) -> None:
        self._model, self._t = model, t

    def diagonal(self, span: Span, places: Reals) -> Reals:
        found = DENSITY.balls(
            self._model, Goal(3), densities, [(x, self._t) for x in span.at(places)]
        )
        return np.array([float(ball * span.width * self._model.n) for ball in found])

    def matrix(self, span: Span, places: Reals) -> Reals:
        events = [(x, self._t) for x in span.at(places)]

        def attempt() -> Reals | None:
            with suppress(TooCoarse):
                matrix = _balanced(Kernel(self._model).matrix(events), places) * arb(span.width)
                if all(x.rad() < 1e-18 or x.rel_accuracy_bits() > 60 for x in matrix.flat):
                    return matrix.astype(float)
            return None

        return refined(attempt, 128 + self._model.lost_bits[DENSITY.name])


def _balanced(matrix: Balls, places: Reals) -> Balls:
    """K(x, y) exp(g(y) - g(x)), which has the same determinants, for a g that evens it out."""
    logs = np.array([[float(x.abs_upper().log()) for x in row] for row in matrix])
    if not np.isfinite(logs).all():
        raise TooCoarse
    gauge = arb_poly(polyfit(places, (logs - logs.T).mean(axis=1) / 2, _GAUGE_DEGREE).tolist())
    factors = balls(gauge(arb(s)).exp() for s in places.tolist())
    return matrix * factors / factors[:, None]


def _located(kernel: _HermiteKernel | _CertifiedKernel, span: Span, way: int) -> Span:
    """The part of ``span`` from where the density is faint to where there is a crowd beyond."""
    while True:
        density = kernel.diagonal(span, (np.arange(_CELLS) + 0.5) / _CELLS)[::-way]
        first = max(int(np.argmax(density > _FAINT_DENSITY)) - 1, 0)
        last = min(int(np.searchsorted(density.cumsum() / _CELLS, _CROWD)) + 2, _CELLS)
        cuts = (first, last) if way < 0 else (_CELLS - last, _CELLS - first)
        span = span.part(cuts[0] / _CELLS, cuts[1] / _CELLS)
        if last - first > _CELLS * 2 // 3:
            return span


def _is_well_conditioned(matrix: Reals) -> bool:
    root = np.sqrt(np.pi / (2 * len(matrix)) * np.sqrt(1 - nodes(len(matrix)) ** 2))
    skew = (matrix - matrix.T) * root * root[:, None]
    return bool(abs(matrix).max() < 1e6 and (skew**2).sum() < _MOST_SKEW)


def _determinants(matrix: Reals, way: int) -> Callable[[Reals], Reals]:
    """det(1 - K) beyond each place, from the kernel at the Chebyshev nodes."""
    left, weights, right = np.linalg.svd(matrix)
    size, rank = len(matrix), int((weights > 3e-16 * weights[0]).sum())
    # Twice as many nodes hold the products of two functions exactly.
    finer = polynomials_at_nodes(2 * size)[:, :size]
    f, g = (finer @ coefficients(x[:, :rank] * np.sqrt(weights[:rank])) for x in (left, right.T))
    products = (g[:, :, None] * f[:, None, :]).reshape(2 * size, -1)
    overlaps = chebint(coefficients(products), lbnd=way, scl=-way / 2)

    def at(places: Reals) -> Reals:
        grams = chebvander(2 * places - 1, 2 * size) @ overlaps
        return np.linalg.det(np.eye(rank) - grams.reshape(-1, rank, rank))

    return at


def distribution_function(model: Model, t: fmpq, way: int) -> tuple[Span, Shares] | None:
    """Where the path lies and its distribution function there, if doubles can give it."""
    kernel = (_HermiteKernel if model.method is Hermite else _CertifiedKernel)(model, t)
    span = _located(kernel, bounds(model, t, way), way)
    for size in _SIZES:
        matrix = kernel.matrix(span, (nodes(size) + 1) / 2)
        if not _is_well_conditioned(matrix):
            return None
        series = abs(coefficients(coefficients(matrix).T))
        if max(series[-4:].max(), series[:, -4:].max()) < _RESOLVED:
            break
    else:
        return None
    none_beyond = _determinants(matrix, way)
    if abs(none_beyond(np.array([(1 - way) / 2]))[0]) > 1e-14:
        return None

    def shares(part: Span, places: Reals) -> Reals:
        first, width = rounded((part.low - span.low) / span.width), rounded(part.width / span.width)
        chances = none_beyond(first + width * places)
        return chances if way > 0 else 1 - chances

    return span, shares
