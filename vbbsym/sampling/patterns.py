"""Hermitian matrices with a given spectrum and the HCIZ weight, by coupling from the past.

The eigenvalues of such a matrix's leading corners form a Gelfand-Tsetlin pattern. Under the
weight exp tr(M diag(b)) its density is proportional to exp(-sum_k (b[k] - b[k-1]) sum(row k)).
"""

import math

import numpy as np
from numpy.typing import NDArray

from vbbsym.sampling.kernels.heat_bath import heat_bath
from vbbsym.sampling.route import Array, Tick

MAX_WALKERS = 200
WIDEST_CORNERS = 3.0  # of step times span in ``flat_weighted``, which loses the factor exp of it

# Patterns are scaled to [1, 2], where the doubles are equally spaced. Two chains then meet in
# every bit, and no tolerance is needed.
_FLOOR, _CEILING = 1.0, 2.0
_RESOLUTION = math.ulp(_FLOOR)
_LEAST_RATE = 1e-30  # a uniform law, to rounding
_ENTRIES_IN_CACHE = 2**13
_UNIFORMS_PER_BLOCK = 2**16


def seconds(n: int) -> float:
    """Roughly what one matrix takes."""
    return 3e-7 * n**2 + 2e-8 * n**4


def lanes(n: int) -> int:
    """How many patterns are swept side by side."""
    return max(2 * _ENTRIES_IN_CACHE // n**2, 1)


def weighted_matrices(
    spectrum: Array, field: Array, rng: np.random.Generator, count: int, tick: Tick
) -> NDArray[np.complex128]:
    """Matrices with this ascending spectrum and the weight exp tr(M diag(field))."""
    n, span = spectrum.size, np.ptp(spectrum)
    top = _FLOOR + (spectrum - spectrum[0]) / span
    rates = np.maximum(np.diff(field) * span, _LEAST_RATE)
    batches = [
        Past(top, rates, min(lanes(n), count - first), int(rng.integers(2**63))).pattern(tick)
        for first in range(0, count, lanes(n))
    ]
    matrices = span * bordered(np.concatenate(batches) - _FLOOR, rng, tick)
    return matrices + spectrum[0] * np.eye(n)


def flat_weighted(
    spectrum: Array, step: float, rng: np.random.Generator, count: int, tick: Tick
) -> NDArray[np.complex128]:
    """``weighted_matrices`` for a field that rises by a constant ``step``.

    Then exp(-step * pattern) is the pattern of a uniformly rotated diag(exp(-step * spectrum)).
    """
    n, span = spectrum.size, np.ptp(spectrum)
    top = (spectrum - spectrum[0]) / span
    rate = max(step * span, _LEAST_RATE)
    frames = np.linalg.qr(rng.standard_normal((count, n, 2 * n)).view(complex)).Q
    with np.errstate(all="ignore"):  # Apple's Accelerate raises false flags in matmul
        rotated = frames * (-np.expm1(-rate * top) / rate) @ frames.conj().mT
    patterns = np.zeros((count, n, n))
    patterns[:, -1] = top
    for k in range(n - 1, 0, -1):
        row = -np.log1p(-rate * np.linalg.eigvalsh(rotated[:, :k, :k])) / rate
        # Rounding must not undo the interlacing. On the grid of [1, 2], gaps have no tiny ratios.
        patterns[:, k - 1, :k] = np.clip(row, patterns[:, k, :k], patterns[:, k, 1 : k + 1])
        tick(0)
    return span * bordered(patterns + _FLOOR - _FLOOR, rng, tick) + spectrum[0] * np.eye(n)


class Past:
    """The sweeps before time 0, in numbered blocks. A block always has the same uniforms."""

    def __init__(self, top: Array, rates: Array, lanes: int, seed: int) -> None:
        self.top, self.rates, self.lanes, self.seed = top, rates, lanes, seed
        n = top.size
        entries = n * (n - 1) // 2 * lanes
        self.uniforms = np.empty((max(min(_UNIFORMS_PER_BLOCK // entries, n), n // 4, 1), entries))

    def pattern(self, tick: Tick) -> Array:
        """The patterns at time 0, as [lane, row - 1, entry], from far enough back.

        How far back each attempt starts has no effect on the result, only on the work.
        """
        blocks = math.ceil(self.top.size**2 / 4 / len(self.uniforms))
        while True:
            chain, distances = self.run(blocks, tick)
            if distances[-1] == 0:
                return chain[1:].reshape(self.top.size, -1, self.lanes)[:, 1:-1].transpose(2, 0, 1)
            blocks = _further(distances)

    def run(self, blocks: int, tick: Tick) -> tuple[Array, list[float]]:
        """Bring the least and the greatest pattern from that many blocks ago to time 0.

        Returns the lower chain, and the distance between the two after each block.
        """
        lower, upper = self._extremes()
        distances = [math.inf]
        for block in reversed(range(blocks)):
            bits = np.random.SFC64(np.random.SeedSequence(self.seed, spawn_key=(block,)))
            np.random.Generator(bits).random(out=self.uniforms)
            heat_bath(lower, self.rates, self.uniforms, self.lanes)
            if distances[-1] > 0:
                heat_bath(upper, self.rates, self.uniforms, self.lanes)
                distances.append(float(np.abs(upper - lower).sum()))
            tick(0)
        return lower, distances[1:]

    def _extremes(self) -> tuple[Array, Array]:
        n = self.top.size
        chains = np.full((2, n + 1, n + 2, self.lanes), _CEILING)
        chains[:, :, 0] = _FLOOR
        for k in range(1, n + 1):
            chains[0, k, 1 : k + 1] = self.top[:k, None]
            chains[1, k, 1 : k + 1] = self.top[n - k :, None]
        lower, upper = chains.reshape(2, n + 1, -1)
        return lower, upper


def _further(distances: list[float]) -> int:
    """The blocks in which the distance should vanish, going by its exponential decay so far."""
    blocks, half = len(distances), (len(distances) - 1) // 2
    decay = math.log(distances[half] / distances[-1]) / max(blocks - 1 - half, 1)
    missing = math.log(distances[-1] / _RESOLUTION) / decay if decay > 0 else blocks
    return math.ceil(min(max(1.1 * (blocks + missing), 1.5 * blocks), 50 * blocks))


def bordered(patterns: Array, rng: np.random.Generator, tick: Tick) -> NDArray[np.complex128]:
    """Matrices, uniform among those whose corners have the eigenvalues patterns[:, k - 1, :k]."""
    count, n, _ = patterns.shape
    matrices = np.zeros((count, n, n), complex)
    matrices[:, 0, 0] = patterns[:, 0, 0]
    for k in range(1, n):
        inner, outer = patterns[:, k - 1, :k], patterns[:, k, : k + 1]
        border = np.sqrt(_squared_border(inner, outer)) * np.exp(
            2j * np.pi * rng.random((count, k))
        )
        column = np.einsum("sij,sj->si", np.linalg.eigh(matrices[:, :k, :k]).eigenvectors, border)
        matrices[:, :k, k], matrices[:, k, :k] = column, column.conj()
        matrices[:, k, k] = outer[:, 0] + (outer[:, 1:] - inner).sum(axis=1)
        tick(0)
    return matrices


def _squared_border(inner: Array, outer: Array) -> Array:
    """|prod_j (inner_i - outer_j) / prod_{j != i} (inner_i - inner_j)|, by ratios in [0, 1].

    Among equal inner values the first takes the weight of all.
    """
    k = inner.shape[1]
    earlier, own = np.tri(k, k, -1, dtype=bool), inner[:, :, None]
    nearer = np.where(earlier, outer[:, None, 1:], outer[:, None, :-1]) - own
    further = inner[:, None, :] - own
    ratios = np.divide(nearer, further, out=np.ones_like(further) - earlier, where=further != 0)
    return (inner - outer[:, :1]) * (outer[:, -1:] - inner) * ratios.prod(axis=2)
