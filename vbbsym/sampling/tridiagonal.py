"""Gaussian ensembles at one time, from the tridiagonal model of Dumitriu and Edelman."""

import math
from dataclasses import dataclass

import numpy as np

from vbbsym.sampling.kernels.sturm import eigenvalues
from vbbsym.sampling.route import Array, Tick


def beta_hermite(rng: np.random.Generator, count: int, n: int, beta: float, tick: Tick) -> Array:
    """Ascending spectra with the weight |Vandermonde|**beta exp(-sum x**2/2), for any beta > 0."""
    scale = math.sqrt(max(beta, 1))  # keeps the squares within the doubles
    diagonals = rng.standard_normal((count, n)) / scale
    shapes = min(beta, 1e100) / 2 * np.arange(n - 1, -1, -1)  # beyond that they are rigid
    squares = rng.standard_gamma(shapes, (count, n)) / min(scale**2, 1e100)
    spectra = np.empty((count, n))
    eigenvalues(diagonals, squares, spectra)
    tick(count)
    return scale * spectra


@dataclass(frozen=True)
class GaussianEnsemble:
    """The route to ``scale`` times ``beta_hermite``, as the positions at a single time."""

    n: int
    beta: float
    scale: float
    batch: int = 1

    @property
    def seconds(self) -> float:
        return 1e-7 * self.n + 3e-9 * self.n**2

    @property
    def workspace(self) -> int:
        return 128 * self.n

    def draw(self, rng: np.random.Generator, count: int, tick: Tick) -> Array:
        return self.scale * beta_hermite(rng, count, self.n, self.beta, tick)[:, None]
