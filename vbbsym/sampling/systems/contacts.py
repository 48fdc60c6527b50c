"""What happens where particles meet one another or a boundary, and whether it can be sampled.

In z, a gap with the force pole/gap and the noise variance s**2 is a Bessel process. It stays open
if pole >= s**2/2, and for a smaller pole >= 0 it closes for an instant and is reflected.
"""

import math
from typing import NamedTuple

import sympy as sp

from vbbsym.sampling.systems.chart import Chart, beside, order
from vbbsym.sampling.systems.domain import Domain, instants
from vbbsym.sampling.systems.model import TINY, Model, value

_ZERO = 1e-15


class Contact(NamedTuple):
    """The pole, in z, and whether the gap can close."""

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
            pole = float(residue) / stretch**2 if residue < 1e30 and stretch**2 > 0 else math.inf
            found.append(Contact(pole, _reached(residue, value(model.variance, time, point))))
    if not singular:
        return None
    return Contact(min(c.pole for c in found), any(c.touching for c in found))


def _residue(pair: sp.Expr, time: float, point: float) -> sp.Expr:
    """The limit of distance times repulsion. It is 0 for a bounded force, and may be huge."""
    far, near = sp.sqrt(TINY), TINY
    (odd_far, even_far), (odd, even) = (
        ((up - down) / 2, (up + down) / 2)
        for d in (far, near)
        for up, down in [(value(pair, time, point + d, point), value(pair, time, point, point + d))]
    )
    if abs(odd - odd_far) + abs(even - even_far) <= 1e-3 * (1 + abs(odd_far) + abs(even_far)):
        return sp.S.Zero
    if odd > 0 and near * odd > 0.9 * far * odd_far and abs(even) < far * odd:
        return near * odd
    fault = "attracts" if odd < 0 else "is not a repulsion at least as strong as 1/(x - y)"
    raise ValueError(
        f"particles collide next to {point:g}, where the pair force is infinite and {fault}, so "
        "their paths cannot be continued; make it bounded, or repel as c/(x - y) with c > 0"
    )


def at_boundary(model: Model, shape: sp.Expr, domain: Domain, side: int, last: float) -> Contact:
    """The pole at the lower end (side = 1) or the upper, if that is at a finite z.

    It is nan if it varies with the time or with the other particles, or is infinite.
    """
    end = domain.low if side == 1 else domain.high
    k, (point, distance) = order(shape, end, side), beside(end, side)
    weight, poles, touching = value(shape, 0, point), [], False
    for time, force in _forces(model, domain, point, last):
        variance = value(model.variance, time, point)
        # z = distance/((1 - k/2) sqrt(shape)), and its drift is Stratonovich's over sqrt(shape).
        pole = (distance * force - k * variance / 4) / (weight * (1 - k / 2))
        noise = variance / weight
        pole = pole if abs(pole) > _ZERO * (noise or 1) else sp.S.Zero
        touching |= _reached(pole, noise)
        if pole < 0 or (pole == 0 and abs(k) < _ZERO) or (touching and not end.is_finite):
            dimension = f" (as a Bessel process of dimension {float(1 + 2 * pole / noise):.3g})"
            raise ValueError(_reaching(end, dimension if noise and abs(pole) < 1e9 * noise else ""))
        poles.append(pole)
    steady = max(poles) - min(poles) <= _ZERO * max(poles) and max(poles) * TINY**0.1 < (noise or 1)
    return Contact(float(poles[0]) if steady else math.nan, touching)


def require_no_exit(model: Model, domain: Domain, side: int, last: float) -> None:
    """At a finite end that the noise cannot reach, the forces must not push the particles out."""
    end = domain.low if side == 1 else domain.high
    forces = _forces(model, domain, beside(end, side)[0], last) if end.is_finite else []
    if any(side * force < -sp.sqrt(TINY) for _, force in forces):
        raise ValueError(_reaching(end, ""))


def _forces(
    model: Model, domain: Domain, point: sp.Expr, last: float
) -> list[tuple[float, sp.Expr]]:
    """Times, and the force then on a particle at ``point`` with all the others at one probe."""
    force = model.drift + (model.n - 1) * model.pair
    return [
        (time, value(force, time, point, other))
        for time in instants(sp.Tuple(force, model.variance), last)
        for other in domain.probes
    ]


def _reaching(end: sp.Expr, manner: str) -> str:
    return (
        f"particles reach the boundary at {float(end):g}{manner}, and cannot be followed past it; "
        "strengthen the drift away from it. Reflection is sampled from dimension 1 where the "
        "noise vanishes, and above 1 elsewhere"
    )
