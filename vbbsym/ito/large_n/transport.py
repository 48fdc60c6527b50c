"""The map from the foot z of a characteristic to its end w, in doubles."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vbbsym._core.arrays import Reals
from vbbsym.codegen.loading import load
from vbbsym.ito.large_n import kernel
from vbbsym.ito.large_n.characteristics import Hamiltonian
from vbbsym.ito.large_n.sources import Complexes, Points, Source

_NEWTON_STEPS = 60
_SETTLED = 1e-8  # a step this small, over Im z, leaves an error of about its square
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


class Arrival(NamedTuple):
    """Where characteristics end, r = 1/G there, and the derivatives of both in the foot."""

    w: Complexes
    r: Complexes
    dw: Complexes
    dr: Complexes


@dataclass(frozen=True, eq=False)
class Transport:
    """From ``source``, one flow after another. A row of ``legs`` is a Hamiltonian times a time."""

    source: Source
    legs: Reals

    @cached_property
    def _present(self) -> list[int]:
        return np.flatnonzero(self.legs.any(axis=0)).tolist() or [0]

    @cached_property
    def _table(self) -> Reals:
        return np.ascontiguousarray(self.legs[:, self._present])

    @cached_property
    def text(self) -> str:
        """The source of the kernel."""
        return kernel.source(tuple(Hamiltonian._fields[k] for k in self._present))

    @cached_property
    def _carry(self) -> Callable[[Complexes, Reals], None]:
        return load(self.text).carry

    @cached_property
    def _singular(self) -> Reals:
        """The start's sites, but for an atom at a zero of Q that feels no force and stays there."""
        source, (q0, q1, q2, b0, b1) = self.source, self.legs.T[:, :, None]
        if not isinstance(source, Points):
            return source.sites
        x, push = source.sites, source.weights * (q1 / 2 + q2 * source.sites)
        unbalanced = abs(push + b0 + b1 * x) + abs(q0 + x * (q1 + q2 * x))
        return x[(unbalanced >= 1e-14 * abs(push)).any(axis=0)]

    def clearance(self, z: complex) -> float:
        """About the distance from z to the nearest foot at which the map is singular."""
        tangent, curvature = self.source.space
        distances = 2 * abs(tangent((z - self._singular) / 2))
        return float(distances.min(initial=1.0 if curvature else np.inf))

    def __call__(self, z: Complexes) -> Arrival:
        state = np.empty((4, z.size), np.complex128)
        with np.errstate(all="ignore"):
            green, slope = self.source.green(z)
            r = 1 / green
            state[0], state[1], state[2], state[3] = z, r, 1, -slope * r * r
        try:
            self._carry(state, self._table)
        except ZeroDivisionError:  # a foot on an atom of the start, which must not spoil the others
            if z.size > 1:
                return Arrival(*np.hstack([self(half) for half in np.array_split(z, 2)]))
            state[:] = np.nan
        return Arrival(*state)

    def feet(self, x: Reals, guess: Complexes) -> Complexes:
        """Of real points in the support, by Newton's method, which is kept above the axis."""
        z, active = guess.copy(), np.arange(x.size)
        for _ in range(_NEWTON_STEPS):
            arrival, height = self(z[active]), z[active].imag
            with np.errstate(all="ignore"):
                step = np.nan_to_num((arrival.w - x[active]) / arrival.dw)
                z[active] -= step * np.fmin(1, height / (2 * abs(step)))
            if not (active := active[abs(step) > _SETTLED * height]).size:
                break
        return z

    def mass(self, first: Complexes, last: Complexes) -> Reals:
        """Between the ends of two nearby feet: the integral of -Im G dw/pi along their chord.

        In the foot the integrand is analytic, even at an edge.
        """
        half = (last - first) / 2
        arrival = self(((first + half)[:, None] + half[:, None] * _NODES).ravel())
        with np.errstate(all="ignore"):
            integral = half * ((arrival.dw / arrival.r).reshape(-1, _NODES.size) @ _WEIGHTS)
        return np.where(half == 0, 0.0, -integral.imag / np.pi)
