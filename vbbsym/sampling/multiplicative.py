"""Exact paths to a flat end, as the singular values of a product of random matrices."""

from dataclasses import dataclass

import numpy as np

from vbbsym.sampling.additive import diagonals, eigenvalue_batch, eigenvalue_seconds, gue
from vbbsym.sampling.kernels.unitary import haar
from vbbsym.sampling.log_spectra import product_spectrum
from vbbsym.sampling.route import Array, Tick, UnitBridge


def unitaries(rng: np.random.Generator, count: int, n: int) -> Array:
    """Haar unitaries up to the phases of their rows, as [sample, row, part, column]."""
    matrices = np.zeros((count, n, 2, n))
    haar(rng.standard_normal((count, n * (n + 1))), matrices)
    return matrices


@dataclass(frozen=True)
class MatrixProduct:
    """The paper's x = exp(y) follows Brownian motion on the positive matrices.

    Over a step of the clock, x is multiplied by a Haar-rotated matrix whose eigenvalues are those
    of the same motion begun at x = 1. Their logarithms are the spectrum of a GUE matrix with drift.
    """

    bridge: UnitBridge

    @property
    def seconds(self) -> float:
        return 3 * self.bridge.thetas.size * eigenvalue_seconds(self.bridge.n)

    @property
    def workspace(self) -> int:
        return 112 * self.bridge.n**2

    @property
    def batch(self) -> int:
        return eigenvalue_batch(self.bridge.n)

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> Array:
        bridge = self.bridge
        paths = bridge.empty_paths(count)
        y = np.tile(bridge.spacing * bridge.start, (count, 1))
        for index, step in enumerate(np.diff(bridge.thetas, prepend=0)):
            factor = bridge.spacing * self._from_a_point(rng, count, step)
            tick(0)
            y = product_spectrum(y, unitaries(rng, count, bridge.n), factor, tick)
            paths[:, index] = y / (bridge.spacing * (1 + bridge.thetas[index]))
            tick(count / bridge.thetas.size)
        return paths

    def _from_a_point(self, rng: np.random.Generator, count: int, step: float) -> Array:
        matrices = gue(rng, count, self.bridge.n, step)
        diagonals(matrices)[:] += step * self.bridge.end
        return np.asarray(np.linalg.eigvalsh(matrices), float)
