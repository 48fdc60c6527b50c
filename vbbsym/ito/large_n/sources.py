"""The law at time 0 in doubles, with its Green's function on the line, a strip or the circle."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.arrays import Reals

Complexes = NDArray[np.complex128]

_BLOCK = 2**18  # pairs of a point and an atom that are held at once


class Space(NamedTuple):
    """A particle at distance d adds 1/(2 tangent(d/2)) to the Green's function."""

    tangent: Callable[[NDArray], NDArray]
    curvature: int  # tangent' = 1 + curvature*tangent**2


LINE, STRIP, CIRCLE = Space(np.positive, 0), Space(np.tanh, -1), Space(np.tan, 1)


@dataclass(frozen=True, eq=False)
class Points:
    """Atoms at ``sites``."""

    space: Space
    sites: Reals
    weights: Reals

    def green(self, z: Complexes) -> tuple[Complexes, Complexes]:
        """G and its derivative."""
        if z.size > 1 and z.size * self.sites.size > _BLOCK:
            values, slopes = zip(*map(self.green, np.array_split(z, 2)), strict=True)
            return np.concatenate(values), np.concatenate(slopes)
        terms = 0.5 / self.space.tangent((z[:, None] - self.sites) / 2)
        return terms @ self.weights, -(terms * terms) @ self.weights - self.space.curvature / 4


@dataclass(frozen=True, eq=False)
class Segment:
    """The uniform law between two ``sites``."""

    space: Space
    sites: Reals

    def green(self, z: Complexes) -> tuple[Complexes, Complexes]:
        (a, b), (tangent, curvature) = self.sites, self.space
        value = np.arctanh(tangent((b - a) / 4) / tangent((z - (a + b) / 2) / 2)) * 2
        from_a, from_b = tangent((z - a) / 2), tangent((z - b) / 2)
        if not curvature:  # near an end, this keeps the digits of the distance from it
            value = np.where(abs(value) > 1, np.log(from_a / from_b), value)
        slope = -tangent((b - a) / 2) * (1 / (from_a * from_b) + curvature) / 2
        return value / (b - a), slope / (b - a)


@dataclass(frozen=True, eq=False)
class LogSegment:
    """On the line, the law between two positive ``sites`` whose logarithm is uniform."""

    space: Space
    sites: Reals

    def green(self, z: Complexes) -> tuple[Complexes, Complexes]:
        (a, b), length = self.sites, np.log(self.sites[1] / self.sites[0])
        # Each form of the same logarithm keeps its digits on one side of the segment.
        outer = length + 2 * np.arctanh((b - a) / (2 * z - a - b))
        inner = 2 * np.arctanh((b - a) * z / ((a + b) * z - 2 * a * b))
        value = np.where(abs(z) < np.sqrt(a) * np.sqrt(b), inner, outer) / (length * z)
        return value, ((a - b) / (z - a) / (z - b) / length - value) / z


Source = Points | Segment | LogSegment
