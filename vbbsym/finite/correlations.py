"""The extended kernel, and the density and correlation functions that it gives."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from operator import itemgetter

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpz_poly

from vbbsym._core.progress import progress
from vbbsym.finite.certify import or_zero
from vbbsym.finite.matrices import Balls, Factors, balls, product
from vbbsym.finite.model import Event, Model

_KEPT_BITS = 2**29  # The memory for each of the two sets of rows below.
_ENTRIES_BETWEEN_TICKS = 2**14
_MOST_IN_ONE_CALL = 100
_TIME = itemgetter(1)


class _Rows:
    """One half of the kernel's double sum at each event, kept so that a grid reuses it."""

    def __init__(self, solve: Callable[[Sequence[Event]], Balls], n: int) -> None:
        self.solve, self._room = solve, _KEPT_BITS // (n * (ctx.prec + 1024))
        self._known: dict[Event, Balls] = {}

    def at(self, events: Sequence[Event]) -> Balls:
        new = [event for event in dict.fromkeys(events) if event not in self._known]
        fresh = dict(zip(new, self.solve(new), strict=True)) if new else {}
        if len(self._known) < self._room:
            self._known.update(fresh)
        return np.array([fresh[x] if x in fresh else self._known[x] for x in events])


def _change_of_frame(model: Model, first: Event, second: Event) -> arb:
    """The factor by which a heat kernel in the fixed frame exceeds that in the model's."""
    (x, s), (y, t) = first, second
    velocity: fmpq = (model.end.centre - model.start.centre) / model.t_f
    return arb(velocity * (velocity * (t - s) / 2 - (y - x)) / model.rate).exp()


def _determinant(matrix: Balls) -> arb:
    if len(matrix) <= _MOST_IN_ONE_CALL:
        return arb_mat(matrix.tolist()).det()
    # The leading minors are correlation functions too, so positive. This way shows progress.
    return Factors(matrix).pivots.prod()


class Kernel:
    """The kernel of one model at the working precision."""

    def __init__(self, model: Model) -> None:
        self._model, inverse = model, model.inverse()
        self._left = _Rows(lambda events: inverse.from_end(model.arriving(events)), model.n)
        self._right = _Rows(lambda events: inverse.from_start(model.leaving(events)), model.n)

    def values(self, cases: Sequence[tuple[fmpq, ...]]) -> list[arb]:
        """K(x, s; y, t) for each case (x, s, y, t)."""
        firsts, seconds = [(x, s) for x, s, _, _ in cases], [(y, t) for _, _, y, t in cases]
        products, values = self._left.at(firsts) * self._right.at(seconds), []
        for terms, first, second in zip(products, firsts, seconds, strict=True):
            passage = self._model.passage(first, second)
            frame = _change_of_frame(self._model, first, second)
            value = (terms.sum() - passage) * frame
            if value.contains(0):
                value = or_zero(value, max(x.abs_lower() for x in [passage, *terms]) * frame)
            values.append(value)
        return values

    def densities(self, events: Sequence[Event]) -> list[arb]:
        terms = self._left.solve(events) * self._right.solve(events)
        return list(terms.sum(axis=1) / self._model.n)

    def correlations(self, cases: Sequence[Sequence[Event]]) -> list[arb]:
        return [_determinant(self.matrix(events)) for events in cases]

    def matrix(self, events: Sequence[Event]) -> Balls:
        """The kernel between every two events, in the frame of the model."""
        rows, step = [], max(1, _ENTRIES_BETWEEN_TICKS // self._model.n)
        with progress("kernel", 2 * len(events)) as advance:
            for first in range(0, len(events), step):
                some = events[first : first + step]
                rows.append((self._left.at(some), self._right.at(some)))
                advance(len(some))
            left, right = map(np.vstack, zip(*rows, strict=True))
            matrix = product(left, right.T)
            if len({t for _, t in events}) > 1:
                for row, x in zip(matrix, events, strict=True):
                    row -= [self._model.passage(x, y) for y in events]
                    advance()
        return matrix


def _hermite(n: int, origin: int) -> Callable[[Balls], Balls]:
    """The probabilists' polynomial of degree n, over y if n is odd, as a function of y^2 - origin.

    Its differential equation gives each coefficient from the two above it.
    """
    (degree, odd), descending = divmod(n, 2), [0, 1]
    for k in reversed(range(degree)):
        far, near = descending[-2:]
        terms = 2 * origin * (k + 2) * far + (2 * (k + odd) + 1 - origin) * near
        descending.append((k + 1) * terms // (k - degree))
    return np.frompyfunc(fmpz_poly(descending[::-1]), 1, 1)


def _watermelon_densities(model: Model) -> Callable[[Sequence[Event]], Balls]:
    """Christoffel and Darboux's formula: two polynomials, each evaluated in one call of FLINT.

    With p and q those of degrees N and N - 1, it is (p^2 - y p q + N q^2) / N! times a Gaussian.
    """
    n, norm = arb(model.n), arb.fac_ui(model.n) * (2 * arb.pi()).sqrt()
    origin = model.n // 2  # Among the zeros, where the terms cancel a quarter less than at 0.
    polynomials = model.kept("Hermite", lambda: [_hermite(model.n - k, origin) for k in (0, 1)])

    def at_one_time(t: fmpq, events: Iterable[Event]) -> Balls:
        variance = arb(model.variance(t))
        distances = balls(x for x, _ in events) - arb(model.centre(t))
        squares = distances * distances / variance
        shifted = squares - arb(origin)
        p, q = (polynomial(shifted) for polynomial in polynomials)
        sums = (
            p * squares * (p - q) + q * q * n if model.n % 2 else p * p + q * squares * (q * n - p)
        )
        return sums * np.exp(squares * arb(-0.5)) / (norm * variance.sqrt())

    return lambda events: np.concatenate([at_one_time(*run) for run in groupby(events, _TIME)])


def densities(model: Model) -> Callable[[Sequence[Event]], Iterable[arb]]:
    """The mean density at each event."""
    return _watermelon_densities(model) if model.is_watermelon else Kernel(model).densities
