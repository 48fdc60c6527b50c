"""Reflections and rotations of complex matrices whose scales are kept apart, as logarithms.

A complex matrix is stored as ``[row, part, column]``, with the real part first, since loops over
separate parts vectorise well.
"""

import math

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.jit import jit

_Array = NDArray[np.float64]
_SUMS = {"contract", "reassoc"}
BLOCK = 16  # so many reflections are applied to one row while it is in the fastest cache
_VECTOR = 32  # doubles in one turn of a vectorised loop
_NEGLIGIBLE = 45.0  # exp(-45) is below rounding, with room for a condition number
_ORTHOGONAL = 1e-15  # a cosine that no rotation can improve


@jit(fastmath=_SUMS, forceinline=True)
def _inner(a: _Array, i: int, b: _Array, j: int, start: int, stop: int) -> tuple[float, float]:
    """The Hermitian product of rows a[i] and b[j], over the columns from start to stop."""
    real = imag = 0.0
    for c in range(np.uint64(start), np.uint64(stop)):
        real += a[i, 0, c] * b[j, 0, c] + a[i, 1, c] * b[j, 1, c]
        imag += a[i, 0, c] * b[j, 1, c] - a[i, 1, c] * b[j, 0, c]
    return real, imag


@jit(fastmath=_SUMS, forceinline=True)
def _subtract(a: _Array, i: int, real: float, imag: float, b: _Array, j: int, start: int) -> None:
    """b[j] -= (real + i imag) a[i], from the column ``start`` on."""
    for c in range(np.uint64(start), np.uint64(a.shape[2])):
        x, y = a[i, 0, c], a[i, 1, c]
        b[j, 0, c] -= real * x - imag * y
        b[j, 1, c] -= real * y + imag * x


@jit(forceinline=True)
def _to_mirror(a: _Array, k: int, length: float) -> float:
    """Turn a[k, :, k:] into the normal v of the mirror that sends it to its first axis.

    Returns 2/|v|**2.
    """
    lead = math.hypot(a[k, 0, k], a[k, 1, k])
    a[k, 0, k] *= 1 + length / lead
    a[k, 1, k] *= 1 + length / lead
    return 1 / (length * (length + lead))


@jit(fastmath=_SUMS)
def haar(normals: _Array, unitaries: _Array) -> None:
    """Haar unitaries up to the phase of each row, as products of random reflections.

    ``normals[s]`` holds n(n + 1) Gaussians and ``unitaries`` is zero on entry. The method is
    Stewart's (SIAM J. Numer. Anal. 17, 403).
    """
    n = unitaries.shape[1]
    mirrors, weights = np.zeros((n, 2, n)), np.empty(n)
    for s in range(unitaries.shape[0]):
        unitary, used = unitaries[s], 0
        for k in range(n):
            for c in range(k, n):
                mirrors[k, 0, c], mirrors[k, 1, c] = normals[s, used], normals[s, used + 1]
                used += 2
            weights[k] = _to_mirror(mirrors, k, math.sqrt(_inner(mirrors, k, mirrors, k, k, n)[0]))
            unitary[k, 0, k] = 1
        for last in range(n - 1, -1, -BLOCK):
            first = max(last - BLOCK + 1, 0)
            for j in range(first, n):
                for k in range(min(j, last), first - 1, -1):
                    start = max(k - (k - n) % _VECTOR, 0)  # zeros cost less than a loop's tail
                    real, imag = _inner(mirrors, k, unitary, j, start, n)
                    _subtract(mirrors, k, weights[k] * real, weights[k] * imag, unitary, j, start)


@jit(fastmath=_SUMS)
def triangularise(matrices: _Array, logs: _Array, first: int, last: int) -> None:
    """Steps first to last of Householder's A exp(logs) = L exp(logs) Q, with L replacing A.

    ``logs[s]`` descends. Only ratios of scales appear, so their range is unlimited. What lies
    above the diagonal of L is left undefined.
    """
    n = matrices.shape[1]
    duals, stops = np.empty((last - first, 2, n)), np.empty(last - first, np.int64)
    weights, lengths = np.empty(last - first), np.empty(last - first)
    for s in range(matrices.shape[0]):
        a = matrices[s]
        for j in range(first, n):
            for m in range(min(j, last) - first):
                real, imag = _inner(duals, m, a, j, first + m, stops[m])
                _subtract(a, first + m, weights[m] * real, weights[m] * imag, a, j, first + m)
            if j < last:
                m, c = j - first, j
                while c < n and logs[s, j] - logs[s, c] <= _NEGLIGIBLE:
                    square = math.exp(2 * (logs[s, c] - logs[s, j]))
                    duals[m, 0, c], duals[m, 1, c] = square * a[j, 0, c], square * a[j, 1, c]
                    c += 1
                stops[m], lengths[m] = c, math.sqrt(_inner(duals, m, a, j, j, c)[0])
                weights[m] = _to_mirror(a, j, lengths[m])
                duals[m, 0, j], duals[m, 1, j] = a[j, 0, j], a[j, 1, j]
        for k in range(first, last):
            shrink = -lengths[k - first] / math.hypot(a[k, 0, k], a[k, 1, k])
            a[k, 0, k] *= shrink
            a[k, 1, k] *= shrink


@jit(fastmath=_SUMS)
def _rotate(a: _Array, p: int, q: int, ratio: float, start: int, stop: int) -> float:
    """Make the rows a[p] and ratio * a[q] orthogonal. Returns the cosine that they had."""
    large, small = _inner(a, p, a, p, start, stop)[0], _inner(a, q, a, q, start, stop)[0]
    real, imag = _inner(a, p, a, q, start, stop)
    overlap = real * real + imag * imag
    cosine = math.sqrt(overlap / (large * small))
    if cosine <= _ORTHOGONAL:
        return cosine
    square = ratio * ratio
    excess = (large - square * small) / 2
    factor = 1 / (excess + math.copysign(math.sqrt(excess * excess + square * overlap), excess))
    keep = 1 / math.sqrt(1 + square * overlap * factor * factor)
    real, imag = keep * factor * real, keep * factor * imag
    for c in range(np.uint64(start), np.uint64(stop)):
        x, y, u, v = a[p, 0, c], a[p, 1, c], a[q, 0, c], a[q, 1, c]
        a[p, 0, c] = keep * x + square * (real * u + imag * v)
        a[p, 1, c] = keep * y + square * (real * v - imag * u)
        a[q, 0, c] = keep * u - (real * x - imag * y)
        a[q, 1, c] = keep * v - (real * y + imag * x)
    return cosine


@jit
def jacobi_sweep(matrices: _Array, logs: _Array, first: int, last: int) -> float:
    """Rotate rows first to last of each exp(logs) A against the rows after them.

    ``logs[s]`` descends, and A[i, j] is of order exp(-|logs[i] - logs[j]|), so only a band is
    touched. Returns the largest cosine met.
    """
    n, worst = matrices.shape[1], 0.0
    for s in range(matrices.shape[0]):
        a, start, stop = matrices[s], np.int64(0), np.int64(0)
        for p in range(first, last):
            while logs[s, start] - logs[s, p] > _NEGLIGIBLE:
                start += 1
            while stop < n and logs[s, p] - logs[s, stop] <= 2 * _NEGLIGIBLE:
                stop += 1
            for q in range(p + 1, stop):
                # A cosine enters the singular values squared, so half the band is enough.
                if logs[s, p] - logs[s, q] > _NEGLIGIBLE / 2:
                    break
                worst = max(worst, _rotate(a, p, q, math.exp(logs[s, q] - logs[s, p]), start, stop))
    return worst
