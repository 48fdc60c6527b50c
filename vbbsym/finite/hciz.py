"""The Harish-Chandra-Itzykson-Zuber integral, and the joint density as a ratio of three."""

from collections.abc import Sequence

import numpy as np
from flint import arb, fmpq

from vbbsym._core.progress import progress
from vbbsym.finite.end_functions import coupling_table
from vbbsym.finite.matrices import Balls, Factors, balls
from vbbsym.finite.model import Model
from vbbsym.finite.sides import Side
from vbbsym.finite.walls import WalledModel


def _log_superfactorial(n: int) -> arb:
    """ln of 0! 1! ... (n - 1)!."""
    return sum((arb(k).log() * (n - k) for k in range(2, n)), arb(0))


def _log_differences(values: Balls, counts: Sequence[int]) -> arb:
    """ln of the product of (z_j - z_i)^(m_i m_j) over i < j."""
    total, powers, has_ties = arb(0), np.array(counts, dtype=object), max(counts) > 1
    with progress("Vandermonde product", len(values) ** 2 / 2) as advance:
        for j in range(1, len(values)):
            factors = values[j] - values[:j]
            product = (factors ** powers[:j] if has_ties else factors).prod()
            total += product.log() * counts[j]
            advance(j)
    return total


def _log_vandermonde(side: Side) -> arb:
    if side.is_flat:
        return _log_superfactorial(side.n) + arb(side.step).log() * (side.n * (side.n - 1) // 2)
    return _log_differences(balls(side.nodes), side.counts)


def _log_normaliser(start: Side, end: Side, c: fmpq) -> arb:
    """ln of det E over the integral."""
    pairs = start.n * (start.n - 1) // 2
    vandermondes = _log_vandermonde(start) + _log_vandermonde(end)
    return arb(c).log() * pairs + vandermondes - _log_superfactorial(start.n)


def _log_sinhc_sum(side: Side, scale: fmpq) -> arb:
    """The sum over pairs of walkers of ln(sinh(x) / x), x = scale (a_j - a_i) / 2."""
    n = side.n
    if side.is_flat:
        halves = balls(scale * side.step * distance / 2 for distance in range(1, n))
        return (np.log(np.sinh(halves) / halves) * np.arange(n - 1, 0, -1)).sum()
    # Differences of exp(scale a) replace a sinh for each pair; offsets sum to zero.
    exponents = balls(scale * a for a in side.nodes)
    ties = sum(scale * a * (count * (count - 1) // 2) for a, count in side.groups())
    ratio = _log_differences(np.exp(exponents), side.counts)
    return ratio - _log_differences(exponents, side.counts) + ties


def _log_centred(start: Side, end: Side, c: fmpq) -> arb:
    if start.is_point or end.is_point:
        return arb(0)
    if end.is_flat:
        return _log_sinhc_sum(start, c * end.step)
    if start.is_flat:
        return _log_sinhc_sum(end, c * start.step)
    return Factors(coupling_table(start, end, c)).log_determinant() - _log_normaliser(start, end, c)


def _log_between_ends(model: Model) -> arb:
    return model.kept("HCIZ", lambda: _log_centred(model.start, model.end, model.c))


def log_hciz(model: Model) -> arb:
    """ln of the Haar average of exp(c tr A U B U*)."""
    shift = model.c * model.n * model.start.centre * model.end.centre
    return _log_between_ends(model) + shift


def log_determinant(model: Model) -> arb:
    """ln det E."""
    if isinstance(model, WalledModel):
        return model.inverse().log_determinant()
    return _log_between_ends(model) + _log_normaliser(model.start, model.end, model.c)


def flat_limit(kappa: fmpq) -> arb:
    """The limit of ln HCIZ / N^2 from flat to flat: the sum over pairs, as an integral, done."""
    k = arb(kappa)
    polylogs = (arb(3).zeta() - (-k).exp().polylog(3)) / k - arb(2).zeta()
    return k / 3 + fmpq(3, 4) - k.log() / 2 + polylogs / k


def log_joint_density(model: Model, positions: Sequence[fmpq], t: fmpq) -> arb:
    """At distinct ``positions``: the GUE density, tilted by one integral for each side."""
    if model.wall:  # Karlin and McGregor's three determinants, as they stand
        events = [(x, t) for x in sorted(positions)]
        first, second = Factors(model.leaving(events)), Factors(model.arriving(events))
        return first.log_determinant() + second.log_determinant() - log_determinant(model)
    middle, n, variance = Side.of(sorted(positions)), model.n, model.variance(t)
    squares = n * (middle.centre - model.centre(t)) ** 2 + sum(x * x for x in middle.nodes)
    total = 2 * _log_vandermonde(middle) - squares / (2 * variance) - _log_superfactorial(n)
    total -= ((2 * arb.pi()).log() * n + arb(variance).log() * n * n) / 2
    for side, duration in [(model.start, t), (model.end, model.t_f - t)]:
        stiffness = 1 / (model.rate * duration)
        total += _log_centred(side, middle, stiffness)
        total -= (stiffness - model.c) * sum(a * a for a in side.offsets()) / 2
    return total - _log_between_ends(model)
