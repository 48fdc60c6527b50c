"""Exact paths against a wall, as the singular values of a real antisymmetric matrix bridge."""

import math
from dataclasses import dataclass

import numpy as np

from vbbsym.sampling.additive import eigenvalue_batch, eigenvalue_seconds
from vbbsym.sampling.route import Array, Tick, UnitBridge


@dataclass(frozen=True)
class WallBridge:
    """The singular values of (J(start) + W(theta) + theta J(end))/(1 + theta), each taken once.

    W is antisymmetric Brownian motion, J(a) has the 2 x 2 blocks with the eigenvalues +-i a, and
    one end is on the wall. An absorbing wall is one more row, whose singular value 0 repels.
    """

    bridge: UnitBridge
    wall: str

    @property
    def size(self) -> int:
        return 2 * self.bridge.n + (self.wall == "absorbing")

    @property
    def seconds(self) -> float:
        return self.bridge.thetas.size * eigenvalue_seconds(self.size)

    @property
    def workspace(self) -> int:
        return 40 * self.size**2

    @property
    def batch(self) -> int:
        return eigenvalue_batch(self.size)

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> Array:
        bridge = self.bridge
        evens = 2 * np.arange(bridge.n)
        lower = np.zeros((count, self.size, self.size))
        lower[:, evens + 1, evens] = bridge.start
        paths = bridge.empty_paths(count)
        for index, step in enumerate(np.diff(bridge.thetas, prepend=0)):
            lower += math.sqrt(step) * np.tril(rng.standard_normal(lower.shape), -1)
            lower[:, evens + 1, evens] += step * bridge.end
            values = np.linalg.svdvals(lower - lower.mT)
            paths[:, index] = values[:, evens[::-1]] / (1 + bridge.thetas[index])
            tick(count / bridge.thetas.size)
        return paths
