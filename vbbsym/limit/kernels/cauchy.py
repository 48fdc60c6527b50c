"""The sum of weight*coth((xi - label)/2)/2 over a measure, right however close xi comes to it.

A binary tree holds proxies for groups of labels. A continuous piece that is too close for its own
quadrature is halved until it is not.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from vbbsym._core.jit import jit
from vbbsym.limit.kernels.fields import decay_and_rest
from vbbsym.limit.pieces import NODES, SHARES, TO_HALVES

_PROXIES = chebyshev.chebpts1(20)
_TO_PROXIES = np.linalg.inv(chebyshev.chebvander(_PROXIES, _PROXIES.size - 1))
_APART = 3.0  # radii from the middle of a group, beyond which its proxies are exact to rounding
_WIDEST = 2.0  # the radius up to which they also keep the digits of an exponentially small sum
_FAR = 20.0  # from here on one proxy is enough
_DEEPEST = 58
_SIZE = NODES.size


class Source(NamedTuple):
    """The function constant + slope*xi + the sum. Node k of the tree has children 2k and 2k + 1."""

    labels: NDArray  # a row for each piece, as in ``Pieces``
    residues: NDArray  # at each label, the weight of the piece if all of it were like that label
    bounds: NDArray  # for each node: its least and greatest label
    proxies: NDArray  # its weights at _PROXIES
    distant: NDArray  # its weight, and its one proxy as seen from far below and from far above
    constant: float
    slope: float


def source(labels: NDArray, residues: NDArray, constant: float, slope: float = 0.0) -> Source:
    count, size = labels.shape
    points, weights = labels.ravel(), (residues * (SHARES if size > 1 else 1)).ravel()
    rows = []
    for depth in range(max(count if size > 1 else count // 8, 1).bit_length()):
        cuts = size * (np.arange(2**depth + 1) * count >> depth)
        rows.append(_groups(points, weights, cuts))
    bounds, proxies, distant = (np.vstack([c[0], *c]) for c in zip(*rows, strict=True))
    labels, residues = np.array(labels, order="C"), np.array(residues, order="C")
    return Source(labels, residues, bounds, proxies, distant, float(constant), float(slope))


def _groups(points: NDArray, weights: NDArray, cuts: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    firsts, counts = cuts[:-1], np.diff(cuts)
    low, high = np.minimum.reduceat(points, firsts), np.maximum.reduceat(points, firsts)
    above, below = points - low.repeat(counts), high.repeat(counts) - points
    local = (above - below) / np.maximum(above + below, np.finfo(float).tiny)
    terms = chebyshev.chebvander(local, _PROXIES.size - 1).T * weights
    moments = np.add.reduceat(terms, firsts, axis=1).T
    total = moments[:, 0]
    up, down = (
        -np.log(np.add.reduceat(weights * np.exp(-np.minimum(d, 300)), firsts) / total)
        for d in (above, below)
    )
    distant = np.column_stack([total, low + up, high - down])
    return np.column_stack([low, high]), moments @ _TO_PROXIES, distant


@jit
def workspace() -> tuple[NDArray, NDArray]:
    """The stacks of ``field``: of nodes, and of the halves of a piece."""
    return np.empty(_DEEPEST + 2, np.int64), np.empty((_DEEPEST + 2, 2, _SIZE))


@jit
def _add(
    sums: tuple[complex, complex], weight: float, x: float, sine: float, versine: float
) -> tuple[complex, complex]:
    """``sums`` plus weight times coth((x + i*s)/2)/2 and its derivative."""
    decay, rest = decay_and_rest(abs(x))
    inverse, side = 1 / (rest * rest + 2 * decay * versine), weight if x > 0 else -weight
    a, b = decay * inverse * (rest - versine), decay * inverse * sine
    real = rest * (1 + decay) * inverse / 2
    value, slope = (
        complex(side * real, -weight * b),
        complex(weight * (b * b - a * (1 + a)), 2 * side * b * real),
    )
    return sums[0] + value, sums[1] + slope


@jit
def _is_apart(x: float, radius: float, height: float, radii: float) -> bool:
    return radius <= _WIDEST and x * x + height * height >= (radii * radius) ** 2


@jit
def _add_piece(
    sums: tuple[complex, complex], sine: float, versine: float, height: float, stack: NDArray
) -> tuple[complex, complex]:
    """The piece whose distances and residues are in stack[0]."""
    top = 0
    while top >= 0:
        x, residues = stack[top, 0], stack[top, 1]
        middle, radius = (x[0] + x[-1]) / 2, abs(x[0] - x[-1]) / 2
        apart = _is_apart(middle, radius, height, _APART + 1) or abs(middle) > radius + _FAR
        if apart or top == _DEEPEST or residues[0] < 1e-40:
            for k in range(_SIZE):
                sums = _add(sums, residues[k] * SHARES[k], x[k], sine, versine)
            top -= 1
            continue
        for row in range(2):
            for k in range(_SIZE):
                stack[-1, row, k] = stack[top, row, k] / (1 + row)
            for half in range(2):
                for k in range(_SIZE):
                    total = 0.0
                    for j in range(_SIZE):
                        total += stack[-1, row, j] * TO_HALVES[half, j, k]
                    stack[top + half, row, k] = total
        top += 1
    return sums


@jit
def field(
    source: Source, r: float, half_sine: float, half_cosine: float, work: tuple[NDArray, NDArray]
) -> tuple[complex, complex]:
    """The sum and its derivative at xi = r + i*s, given sin(s/2) and cos(s/2)."""
    sine, versine = 2 * half_sine * half_cosine, 2 * half_sine * half_sine
    height, (nodes, halves) = 2 * math.atan2(half_sine, half_cosine), work
    sums, leaves, (count, size) = (0j, 0j), source.bounds.shape[0] // 2, source.labels.shape
    nodes[0], top = 1, 0
    while top >= 0:
        node, top = nodes[top], top - 1
        low, high = source.bounds[node, 0], source.bounds[node, 1]
        radius = (high - low) / 2
        x = (r - low) - radius
        if radius == 0 or abs(x) > radius + _FAR:
            label = source.distant[node, 2 if x > 0 else 1] if radius else low
            sums = _add(sums, source.distant[node, 0], r - label, sine, versine)
        elif _is_apart(x, radius, height, _APART) and (node < leaves or size > 1):
            for k in range(_PROXIES.size):
                sums = _add(sums, source.proxies[node, k], x - radius * _PROXIES[k], sine, versine)
        elif node < leaves:
            nodes[top + 1], nodes[top + 2], top = 2 * node, 2 * node + 1, top + 2
        else:
            leaf = node - leaves
            for i in range(leaf * count // leaves, (leaf + 1) * count // leaves):
                if size == 1:
                    sums = _add(sums, source.residues[i, 0], r - source.labels[i, 0], sine, versine)
                    continue
                for k in range(_SIZE):
                    halves[0, 0, k], halves[0, 1, k] = (
                        r - source.labels[i, k],
                        source.residues[i, k],
                    )
                sums = _add_piece(sums, sine, versine, height, halves)
    return sums
