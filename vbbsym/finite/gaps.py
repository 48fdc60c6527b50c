"""The probability that an interval is empty, and that a half-line is not."""

from itertools import accumulate

from flint import arb, fmpq

from vbbsym.finite.certify import Goal, up_to
from vbbsym.finite.hciz import log_determinant
from vbbsym.finite.inverses import operator
from vbbsym.finite.matrices import Factors
from vbbsym.finite.model import Model, Ray


def _depths(model: Model, ray: Ray, t: fmpq) -> list[fmpq]:
    """How far short of the ray each free bridge's mean stays, in ascending order."""
    (level, way), (v, u) = ray, model.shares(t)
    means = (v * a + u * b for a, b in zip(model.start.offsets(), model.end.offsets(), strict=True))
    return sorted(way * (level - model.centre(t) - mean) for mean in means)


def _chance_of_any_within(model: Model, ray: Ray, t: fmpq) -> arb:
    """An upper bound: the paths are eigenvalues of a matrix with the ends' spectra, plus noise.

    The norm of the noise has Gaussian concentration, and a mean below 2 sqrt(N) if it is from the
    GUE. With a wall it is antisymmetric, of size 2N + 1 at most, and the lowest eigenvalue is the
    image of the highest, so that nothing follows for the bottom path.
    """
    if model.wall and ray[1] < 0:
        return arb(1)
    norm = 2 * arb(4 * model.n + 2 if model.wall else model.n).sqrt()
    excess = _depths(model, ray, t)[0] / arb(model.variance(t)).sqrt() - norm
    return (-excess * excess / 2).exp() if excess > 0 else arb(1)


def _chance_of_all_within(model: Model, ray: Ray, t: fmpq) -> arb:
    """An upper bound: the last k paths lag behind k on their own, whose sum is Gaussian.

    With a wall, no entry of the antisymmetric matrix exceeds the top path.
    """
    if model.wall:
        if ray[1] > 0:
            return _chance_of_any_within(model, ray, t)
        one_entry = ray[0] * (2 / (arb.pi() * model.variance(t))).sqrt()
        return one_entry.min(1) ** (model.n * (2 * model.n - 1))
    totals = accumulate(reversed(_depths(model, ray, t)))
    worst = max(total * abs(total) / k for k, total in enumerate(totals, 1))
    return arb(-worst / (2 * model.variance(t))).exp() if worst > 0 else arb(1)


def all_within(model: Model, rays: list[Ray], t: fmpq, goal: Goal) -> arb:
    """P(every path is in one of the rays), for 0 < t < t_f."""
    if len(rays) == 1:
        bound = _chance_of_all_within(model, rays[0], t)
    else:
        bound = sum(_chance_of_any_within(model, ray, t) for ray in rays)
    near_one = [1 - up_to(_chance_of_any_within(model, (x, -way), t)) for x, way in rays]
    for enclosure in [up_to(bound), *near_one]:
        if goal.is_met(enclosure):
            return enclosure
    return _determinant_ratio(model, rays, t)


def _determinant_ratio(model: Model, rays: list[Ray], t: fmpq) -> arb:
    factors = Factors(model.table_within(rays, t))
    return (factors.log_determinant() - log_determinant(model)).exp()


def any_within(model: Model, ray: Ray, t: fmpq, goal: Goal) -> arb:
    """P(some path is in the ray), with its relative accuracy kept when it is tiny."""
    opposite = (ray[0], -ray[1])
    bounds = _chance_of_any_within(model, ray, t), _chance_of_all_within(model, opposite, t)
    for enclosure in [up_to(bounds[0]), 1 - up_to(bounds[1])]:
        if goal.is_met(enclosure):
            return enclosure
    complement = 1 - _determinant_ratio(model, [opposite], t)
    if not goal.is_negligible(complement):
        return complement
    # Bonferroni: with n paths in the ray, E n - E n (n - 1) / 2 <= P(n > 0) <= E n.
    kernel = operator(model.inverse(), model.table_within([ray], t))
    count = kernel.trace()
    return count - up_to((count * count - (kernel * kernel.T).sum()) / 2)
