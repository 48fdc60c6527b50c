"""Any law of bounded support, as a quantile function that is a polynomial on each of its pieces."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from vbbsym._core.progress import progress

NODES = chebyshev.chebpts2(17)  # they include both bounds, so no jump falls outside them
TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, NODES.size - 1)).T
# Clenshaw and Curtis's rule, for the mean over a piece.
SHARES = TO_SERIES @ chebyshev.chebval(1, chebyshev.chebint(np.eye(NODES.size), lbnd=-1)) / 2
# Values at the nodes -> values at the nodes of the lower half, and of the upper.
TO_HALVES = np.array(
    [TO_SERIES @ chebyshev.chebvander((NODES + k) / 2, NODES.size - 1).T for k in (-1, 1)]
)
TO_HALVES[:, :, [0, -1]] = np.round(TO_HALVES[:, :, [0, -1]])  # the halves meet exactly

_EPS = 2.0**-52
_LIGHTEST = 2.0**-46  # the nodes of a lighter piece near q = 1 would be lost to rounding
_MAX_PIECES = 2**15
_JUMP = 30  # a lightest piece that is this much wider than its neighbours is a gap


@dataclass(frozen=True, eq=False)
class Pieces:
    """Ascending pieces. A row of ``nodes`` holds the quantiles at ``NODES``, or one atom."""

    nodes: NDArray
    masses: NDArray
    blur: float = 0.0  # the mean distance by which the pieces may misplace a walker

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pieces) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)

    @cached_property
    def _content(self) -> tuple[bytes, bytes, float]:
        return self.nodes.tobytes(), self.masses.tobytes(), self.blur

    @property
    def lower(self) -> NDArray:
        return self.nodes[:, 0]

    @property
    def upper(self) -> NDArray:
        return self.nodes[:, -1]

    @property
    def bounds(self) -> NDArray:
        return np.array([self.lower[0], self.upper[-1]])

    @property
    def gapped(self) -> NDArray:
        """For each piece, whether a gap lies between it and the next."""
        return np.append(self.upper[:-1] < self.lower[1:], False)

    @property
    def extent(self) -> float:
        return float(self.upper[-1] - self.lower[0])

    @cached_property
    def weights(self) -> NDArray:
        """Those of a quadrature at ``nodes``."""
        return self.masses[:, None] * (SHARES if self.nodes.shape[1] > 1 else 1)

    @cached_property
    def mean(self) -> float:
        return float(self.lower[0] + (self.weights * (self.nodes - self.lower[0])).sum())

    def centred(self, unit: float) -> "Pieces":
        """The law of (position - mean)/unit."""
        return Pieces((self.nodes - self.mean) / unit, self.masses, self.blur / unit)

    def halved(self, chosen: NDArray) -> "Pieces":
        """The same law, with each of the ``chosen`` pieces cut into two of equal mass."""
        if not chosen.any():
            return self
        counts = 1 + chosen
        nodes, second = np.repeat(self.nodes, counts, axis=0), np.cumsum(counts)[chosen] - 1
        first = self.lower[chosen, None]
        nodes[second - 1], nodes[second] = first + (self.nodes[chosen] - first) @ TO_HALVES
        nodes[second, -1] = self.upper[chosen]
        return Pieces(nodes, np.repeat(self.masses / counts, counts), self.blur)


def linear(lower: NDArray, upper: NDArray) -> NDArray:
    """The nodes of flat pieces."""
    nodes = lower[:, None] + (upper - lower)[:, None] * (1 + NODES) / 2
    nodes[:, -1] = upper
    return nodes


def roughness(values: NDArray) -> NDArray:
    """For each row of values at ``NODES``, about the error of their polynomial."""
    return np.abs((values - values[:, :1]) @ TO_SERIES[:, -4:]).max(axis=1)


def fitted(name: str, ppf: Callable[[NDArray], NDArray], lower: float, upper: float) -> Pieces:
    """The pieces of a quantile function from ``lower`` to ``upper``, by halving."""
    extent, rounding = upper - lower, _EPS * max(-lower, upper)
    starts, mass, earlier, count, parts = np.zeros(1), 1.0, np.full(1, np.inf), 0, []
    with progress(f"Quantiles of {name}", 1 - np.log2(_LIGHTEST)) as advance:
        while starts.size:
            values = ppf((starts[:, None] + mass * (1 + NODES) / 2).ravel()).reshape(
                starts.size, -1
            )
            _require_ascending(name, values, 1e-7 * extent + 8 * rounding)
            error, width = roughness(values), values[:, -1] - values[:, 0]
            smooth = error <= 0.01 * width + 2 * rounding
            done = smooth & (error <= 2 * rounding + _EPS * (width + extent / 200) / mass)
            if starts.size > 1:  # where halving helps neither half, what is left is noise
                stalled = (error > earlier / 4).reshape(-1, 2).all(axis=1).repeat(2)
                done |= smooth & stalled & (error < 1e-9 * extent)
            count += int(np.count_nonzero(done & (width > 0)))
            done |= mass <= _LIGHTEST or count + 2 * np.count_nonzero(~done) > _MAX_PIECES
            columns = starts, np.full(starts.size, mass), values, error, smooth
            parts.append([column[done] for column in columns])
            mass, earlier = mass / 2, error[~done].repeat(2)
            starts = (starts[~done, None] + [0, mass]).ravel()
            advance()
    starts, masses, nodes, errors, smooth = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(starts)
    return _joined(masses[order], nodes[order], errors[order], smooth[order], rounding)


def _require_ascending(name: str, values: NDArray, slack: float) -> None:
    if (fall := -np.diff(values).min()) > slack:
        raise ValueError(f"{name}.ppf must never decrease, but it falls by {fall:g}")


def _joined(
    masses: NDArray, nodes: NDArray, errors: NDArray, smooth: NDArray, rounding: float
) -> Pieces:
    """Jumps become gaps, other rough pieces flat ones, and the pieces of an atom one piece."""
    nodes = np.maximum.accumulate(nodes.ravel()).reshape(nodes.shape)
    widths = nodes[:, -1] - nodes[:, 0]
    beside = np.maximum(np.append(0, widths[:-1]), np.append(widths[1:], 0))
    nodes[~smooth] = linear(nodes[~smooth, 0], nodes[~smooth, -1])
    kept = smooth | (masses > _LIGHTEST) | (widths < _JUMP * beside)
    blur = float(masses @ np.where(smooth, errors, widths)) + rounding
    nodes, masses = nodes[kept], masses[kept]
    firsts = np.flatnonzero(np.append(True, nodes[1:, -1] > nodes[:-1, 0]))
    return Pieces(nodes[firsts], np.add.reduceat(masses, firsts) / masses.sum(), blur)
