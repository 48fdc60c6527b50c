"""The probability that an interval is empty, and that a half-line is not."""

from functools import cache
from itertools import accumulate

from flint import arb, fmpq

from vbbsym.finite.certify import Goal
from vbbsym.finite.end_functions import coupling_table
from vbbsym.finite.hciz import log_determinant
from vbbsym.finite.matrices import Balls, Factors
from vbbsym.finite.model import Model

# A finite end of the interval, and the direction in which one leaves the interval through it.
Wall = tuple[fmpq, int]
# From about x^2 = 1e9, Arb's erfc of an inexact x is far too wide; Tricomi's U stays tight.
_FAR_TAIL = 10**6


def _normal_tail(distance: fmpq, variance: fmpq) -> arb:
    square = distance * distance / (2 * variance)
    if square < _FAR_TAIL:
        return (distance / arb(2 * variance).sqrt()).erfc() / 2
    tail = arb(-square).exp() * arb(square).hypgeom_u(0.5, 0.5) / (2 * arb.pi().sqrt())
    return tail if distance > 0 else 1 - tail


def _outside_table(model: Model, walls: list[Wall], t: fmpq) -> Balls:
    """E, each entry times the chance that a free bridge from a to b is beyond one of the walls."""
    (v, u), centre, variance = model.shares(t), model.centre(t), model.variance(t)

    @cache  # Flat sides repeat their means.
    def beyond(mean: fmpq) -> arb:
        return sum(_normal_tail(way * (level - centre - mean), variance) for level, way in walls)

    sources = [
        (model.leaving([(level, t)])[0], model.arriving([(level, t)])[0], way * v, way * u)
        for level, way in walls
    ]
    return coupling_table(
        model.start, model.end, model.c, weight=lambda a, b: beyond(v * a + u * b), sources=sources
    )


def _depths(model: Model, wall: Wall, t: fmpq) -> list[fmpq]:
    """How far short of the wall each free bridge's mean stays, in ascending order."""
    (level, way), (v, u) = wall, model.shares(t)
    means = (v * a + u * b for a, b in zip(model.start.offsets(), model.end.offsets(), strict=True))
    return sorted(way * (level - model.centre(t) - mean) for mean in means)


def _chance_of_any_beyond(model: Model, wall: Wall, t: fmpq) -> arb:
    """An upper bound: no path passes the top of a watermelon on the outermost ends.

    That top is a GUE eigenvalue, of mean below 2 sqrt(N) and with Gaussian concentration.
    """
    excess = _depths(model, wall, t)[0] / arb(model.variance(t)).sqrt() - 2 * arb(model.n).sqrt()
    return (-excess * excess / 2).exp() if excess > 0 else arb(1)


def _chance_of_all_beyond(model: Model, wall: Wall, t: fmpq) -> arb:
    """An upper bound: the last k paths lag behind k on their own, whose sum is Gaussian."""
    totals = accumulate(reversed(_depths(model, wall, t)))
    worst = max(total * abs(total) / k for k, total in enumerate(totals, 1))
    return arb(-worst / (2 * model.variance(t))).exp() if worst > 0 else arb(1)


def _up_to(bound: arb) -> arb:
    return arb(0).union(bound)


def empty(model: Model, walls: list[Wall], t: fmpq, goal: Goal) -> arb:
    """P(every path is beyond one of the walls), for 0 < t < t_f."""
    if len(walls) == 1:
        bound = _chance_of_all_beyond(model, walls[0], t)
    else:
        bound = sum(_chance_of_any_beyond(model, wall, t) for wall in walls)
    near_one = [1 - _up_to(_chance_of_any_beyond(model, (x, -way), t)) for x, way in walls]
    for enclosure in [_up_to(bound), *near_one]:
        if goal.is_met(enclosure):
            return enclosure
    return _determinant_ratio(model, walls, t)


def _determinant_ratio(model: Model, walls: list[Wall], t: fmpq) -> arb:
    factors = Factors(_outside_table(model, walls, t))
    return (factors.log_determinant() - log_determinant(model)).exp()


def occupied(model: Model, wall: Wall, t: fmpq, goal: Goal) -> arb:
    """P(some path is beyond the wall), with its relative accuracy kept when it is tiny."""
    opposite = (wall[0], -wall[1])
    bounds = _chance_of_any_beyond(model, wall, t), _chance_of_all_beyond(model, opposite, t)
    for enclosure in [_up_to(bounds[0]), 1 - _up_to(bounds[1])]:
        if goal.is_met(enclosure):
            return enclosure
    complement = 1 - _determinant_ratio(model, [opposite], t)
    if not abs(complement) < arb((1, -goal.bits - 16)):
        return complement
    # Bonferroni: with n paths beyond, E n - E n (n - 1) / 2 <= P(n > 0) <= E n.
    inverse = model.inverse()
    operator = inverse.from_start(inverse.from_end(_outside_table(model, [wall], t)).T)
    count = operator.trace()
    return count - _up_to((count * count - (operator * operator.T).sum()) / 2)
