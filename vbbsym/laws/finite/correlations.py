"""The extended kernel, and the density and correlation functions that it gives."""

from collections import Counter
from collections.abc import Sequence

from flint import arb, arb_mat, fmpq

from vbbsym.laws.finite.matrices import Balls, product
from vbbsym.laws.finite.model import Event, Model


def _halves(model: Model, firsts: Sequence[Event], seconds: Sequence[Event]) -> tuple[Balls, Balls]:
    """Rows whose dot products are the kernel's double sum. Repeated events are computed once."""
    inverse, halves = model.inverse(), []
    for events, rows, solve in [
        (firsts, model.arriving, inverse.from_end),
        (seconds, model.leaving, inverse.from_start),
    ]:
        places = {event: place for place, event in enumerate(dict.fromkeys(events))}
        halves.append(solve(rows(list(places)))[[places[event] for event in events]])
    return halves[0], halves[1]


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


def kernels(model: Model, pairs: Sequence[tuple[Event, Event]]) -> list[arb]:
    left, right = _halves(model, *zip(*pairs, strict=True))
    return [
        (total - _free_passage(model, *pair)) * _change_of_frame(model, *pair)
        for total, pair in zip((left * right).sum(axis=1), pairs, strict=True)
    ]


def densities(model: Model, events: Sequence[Event]) -> list[arb]:
    return [value / model.n for value in kernels(model, [(event, event) for event in events])]


def correlation(model: Model, events: Sequence[Event]) -> arb:
    crowds = Counter(t for _, t in events).values()
    if len(set(events)) < len(events) or max(crowds) > model.n:
        return arb(0)
    left, right = _halves(model, events, events)
    passages = [[_free_passage(model, first, second) for second in events] for first in events]
    return (arb_mat(product(left, right.T).tolist()) - arb_mat(passages)).det()
