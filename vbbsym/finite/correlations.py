"""The extended kernel, and the density and correlation functions that it gives."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
from flint import arb, arb_mat, ctx, fmpq

from vbbsym.finite.certify import or_zero
from vbbsym.finite.matrices import Balls, product
from vbbsym.finite.model import Event, Model

_KEPT_BITS = 2**29  # The memory for each of the two sets of rows below.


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


def _free_passage(model: Model, first: Event, second: Event) -> arb:
    """p(x, y; t - s) if s < t, in the frame of the model."""
    (x, s), (y, t) = first, second
    if s >= t:
        return arb(0)
    distance, variance = y - model.centre(t) - x + model.centre(s), model.rate * (t - s)
    return arb(-distance * distance / (2 * variance)).exp() / (2 * arb.pi() * variance).sqrt()


def _change_of_frame(model: Model, first: Event, second: Event) -> arb:
    """The factor by which a heat kernel in the fixed frame exceeds that in the model's."""
    (x, s), (y, t) = first, second
    velocity: fmpq = (model.end.centre - model.start.centre) / model.t_f
    return arb(velocity * (velocity * (t - s) / 2 - (y - x)) / model.rate).exp()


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
            passage = _free_passage(self._model, first, second)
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
        return [self._correlation(events) for events in cases]

    def _correlation(self, events: Sequence[Event]) -> arb:
        crowds = Counter(t for _, t in events).values()
        if len(set(events)) < len(events) or max(crowds) > self._model.n:
            return arb(0)
        sums = product(self._left.at(events), self._right.at(events).T)
        passages = [[_free_passage(self._model, x, y) for y in events] for x in events]
        return (arb_mat(sums.tolist()) - arb_mat(passages)).det()
