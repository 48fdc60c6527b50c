"""Exact paths as the eigenvalues of a Hermitian Brownian bridge, for any two ends."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.geometry import is_flat
from vbbsym.sampling import patterns
from vbbsym.sampling.route import Array, Tick, UnitBridge


def gue(rng: np.random.Generator, count: int, n: int, variance: float) -> NDArray[np.complex128]:
    """GUE matrices whose entries have this variance. Only the lower triangles are meant."""
    normals = rng.standard_normal((count, n, n))
    normals *= math.sqrt(variance / 2)
    matrices = np.empty((count, n, n), complex)
    matrices.real, matrices.imag = normals, normals.mT
    diagonals(matrices)[:] = math.sqrt(2) * diagonals(normals)
    return matrices


def diagonals(matrices: NDArray) -> NDArray:
    """A writable view of the diagonals of a stack of matrices."""
    return np.einsum("sii->si", matrices)


def eigenvalue_seconds(n: int) -> float:
    """Roughly what one Hermitian eigenvalue problem takes."""
    return 1e-7 * n + 7e-8 * n**2 + 3e-10 * n**3


def eigenvalue_batch(n: int) -> int:
    """NumPy's linear algebra releases the GIL only for a result of more than 500 numbers."""
    return 500 // n + 1


@dataclass(frozen=True)
class MatrixBridge:
    """The eigenvalues of (M + W(theta) + theta diag(end))/(1 + theta).

    W is Hermitian Brownian motion, and M has the spectrum ``start`` and the weight
    exp tr(M diag(end)). If either end is a point, any such M serves.
    """

    bridge: UnitBridge

    @property
    def weighted(self) -> bool:
        return bool(np.ptp(self.bridge.start) > 0 and np.ptp(self.bridge.end) > 0)

    @cached_property
    def by_corners(self) -> bool:
        """Whether the end is flat, and narrow enough for M to need no coupling from the past."""
        if not (self.weighted and is_flat(self.bridge.end)):
            return False
        return bool(self.bridge.spacing * np.ptp(self.bridge.start) <= patterns.WIDEST_CORNERS)

    @property
    def seconds(self) -> float:
        n, times = self.bridge.n, self.bridge.thetas.size
        setup = 1.5 * n * eigenvalue_seconds(n) if self.by_corners else patterns.seconds(n)
        return 1.3 * times * eigenvalue_seconds(n) + self.weighted * setup

    @property
    def workspace(self) -> int:
        return 96 * self.bridge.n**2

    @property
    def batch(self) -> int:
        coupled = self.weighted and not self.by_corners
        return (patterns.lanes if coupled else eigenvalue_batch)(self.bridge.n)

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> Array:
        bridge = self.bridge
        if self.by_corners:
            matrices = patterns.flat_weighted(bridge.start, bridge.spacing, rng, count, tick)
        elif self.weighted:
            matrices = patterns.weighted_matrices(bridge.start, bridge.end, rng, count, tick)
        else:
            matrices = np.zeros((count, bridge.n, bridge.n), complex)
            diagonals(matrices)[:] = bridge.start
        paths = bridge.empty_paths(count)
        for index, step in enumerate(np.diff(bridge.thetas, prepend=0)):
            matrices += gue(rng, count, bridge.n, step)
            diagonals(matrices)[:] += step * bridge.end
            paths[:, index] = np.linalg.eigvalsh(matrices) / (1 + bridge.thetas[index])
            tick(count / bridge.thetas.size)
        return paths
