"""What happens where particles meet one another or a boundary, and whether it can be sampled.

In z, a gap with the force pole/gap and the noise variance s**2 is a Bessel process. It stays open
if pole >= s**2/2, and for a smaller pole >= 0 it closes for an instant and is reflected.
"""

import math
from itertools import permutations
from typing import NamedTuple

import sympy as sp

from vbbsym.sampling.systems.chart import Chart, beside, order
from vbbsym.sampling.systems.domain import Domain, instants
from vbbsym.sampling.systems.model import TINY, Model, value

_ZERO = 1e-12
_FAR = sp.sqrt(TINY)  # a limit is taken to exist if this distance and TINY give one value


class Contact(NamedTuple):
    """The pole in z, which is inf for a steeper repulsion, and whether the gap can close."""

    pole: float
    touching: bool


def _reached(pole: sp.Expr, variance: sp.Expr) -> bool:
    return bool(2 * pole < variance * (1 - 1e-9))


def between_particles(model: Model, domain: Domain, chart: Chart, last: float) -> Contact | None:
    """The least pole between two particles, or None if the force between them is bounded."""
    found, singular = [], False
    for point in domain.probes if model.pair != 0 else ():
        stretch = float(chart.unfolded(chart.coordinate([point]))[1][0])
        for time in instants(sp.Tuple(model.pair, model.variance), last):
            residue = _residue(model.pair, time, point)
            singular |= bool(residue > 0)
            pole = (
                float(residue) / (stretch * stretch)
                if 0 < stretch * stretch < math.inf
                else math.inf
            )
            found.append(Contact(pole, _reached(residue, value(model.variance, time, point))))
    if not singular:
        return None
    return Contact(min(c.pole for c in found), any(c.touching for c in found))


def _residue(pair: sp.Expr, time: float, point: float) -> sp.Expr:
    """The limit of distance times repulsion. It is 0 for a bounded force, and may be infinite."""

    def parts(distance: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        up, down = (value(pair, time, *both) for both in permutations([point + distance, point]))
        return (up - down) / 2, (up + down) / 2

    (odd_far, even_far), (odd, even) = parts(_FAR), parts(TINY)
    if abs(odd - odd_far) + abs(even - even_far) <= 1e-3 * (1 + abs(odd_far) + abs(even_far)):
        return sp.S.Zero
    if odd > 0 and TINY * odd > 0.9 * _FAR * odd_far and abs(even) < _FAR * odd:
        return TINY * odd if TINY * odd < 1.1 * _FAR * odd_far else sp.oo
    fault = "attracts" if odd < 0 else "is not a repulsion at least as strong as 1/(x - y)"
    raise ValueError(
        f"particles collide next to {point:g}, where the pair force is infinite and {fault}, so "
        "their paths cannot be continued; make it bounded, or repel as c/(x - y) with c > 0"
    )


def at_boundary(model: Model, shape: sp.Expr, domain: Domain, side: int, last: float) -> Contact:
    """The pole at the lower end (side = 1) or the upper, if that is at a finite z.

    It is nan if it varies with the time or with the other particles.
    """
    end = domain.low if side == 1 else domain.high
    k, force = order(shape, end, side), _force(model)

    def limit(time: float, other: float, tiny: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        # z = distance/((1 - k/2) sqrt(shape)), and its drift is Stratonovich's over sqrt(shape).
        point, distance = beside(end, side, tiny)
        variance, weight = value(model.variance, time, point), value(shape, time, point)
        pole = (distance * value(force, time, point, other) - k * variance / 4) / (1 - k / 2)
        return (pole if abs(pole) > _ZERO * variance else sp.S.Zero) / weight, variance / weight

    poles, touching = [], False
    for time, other in _circumstances(model, domain, last):
        (pole, noise), (farther, _) = limit(time, other, TINY), limit(time, other, _FAR)
        pole = sp.S.Zero if abs(pole) < 0.9 * abs(farther) else pole
        pole = pole * sp.oo if abs(pole) > 1.1 * abs(farther) else pole
        touching |= _reached(pole, noise)
        if pole < 0 or (pole == 0 and abs(k) < _ZERO) or (touching and not end.is_finite):
            raise ValueError(_reaching(end, float(1 + 2 * pole / noise) if noise else math.nan))
        poles.append(float(pole))
    steady = max(poles) == math.inf or max(poles) - min(poles) <= _ZERO * max(poles)
    return Contact(max(poles) if steady else math.nan, touching)


def require_no_exit(model: Model, domain: Domain, side: int, last: float) -> None:
    """At a finite end that the noise cannot reach, the forces must not push the particles out."""
    end = domain.low if side == 1 else domain.high
    for time, other in _circumstances(model, domain, last) if end.is_finite else ():
        if side * value(_force(model), time, beside(end, side)[0], other) < -_FAR:
            raise ValueError(_reaching(end, math.nan))


def _force(model: Model) -> sp.Expr:
    """The force on a particle at x when all the others are at y."""
    return model.drift + (model.n - 1) * model.pair


def _circumstances(model: Model, domain: Domain, last: float) -> list[tuple[float, float]]:
    """The times, and the places of the other particles, at which a boundary is examined."""
    times = instants(sp.Tuple(_force(model), model.variance), last)
    return [(time, other) for time in times for other in domain.probes]


def _reaching(end: sp.Expr, dimension: float) -> str:
    manner = f" (as a Bessel process of dimension {dimension:.3g})" * math.isfinite(dimension)
    return (
        f"particles reach the boundary at {float(end):g}{manner}, and cannot be followed past it; "
        "strengthen the drift away from it. Reflection is sampled from dimension 1 where the "
        "noise vanishes, and above 1 elsewhere"
    )
