"""All eigenvalues of symmetric tridiagonal matrices, by Newton's method within Sturm's brackets.

LAPACK's QL sweeps wait on one division after another. Here every eigenvalue takes its own steps,
so the divisions of many run side by side in vector registers.
"""

import math

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.jit import jit

_Array = NDArray[np.float64]
_LANES = 8
_ROUNDING = 2.0**-52  # of the matrix's norm
_LEAST_PIVOT = 1e-150
_NEWTON_ROUNDS = 40  # then bisection alone, which cannot fail


@jit(fastmath={"contract"})
def _probe(diagonal: _Array, squares: _Array, x: _Array, size: int, work: _Array) -> None:
    """At each x: work[0] counts the eigenvalues below it, and work[1] is d log det(T - x)/dx."""
    below, slope, ratio, rate = work[0], work[1], work[2], work[3]
    work[:, :size] = 0.0
    for i in range(diagonal.size):
        entry, square = diagonal[i], squares[i]
        for j in range(np.uint64(size)):
            pivot = entry - x[j] - ratio[j]
            inverse = 1 / (pivot if abs(pivot) > _LEAST_PIVOT else _LEAST_PIVOT)
            rate[j] = (ratio[j] * rate[j] - 1) * inverse
            ratio[j] = square * inverse
            below[j] += 1.0 if inverse < 0 else 0.0
            slope[j] += rate[j]


@jit
def _narrow(low: _Array, high: _Array, x: _Array, below: _Array, size: int) -> None:
    """Each probe bounds every eigenvalue, on one side or the other."""
    n = low.size
    for j in range(size):
        k = int(below[j])
        if k < n:
            low[k] = max(low[k], x[j])
        if k > 0:
            high[k - 1] = min(high[k - 1], x[j])
    for k in range(1, n):
        low[k], high[n - 1 - k] = max(low[k], low[k - 1]), min(high[n - 1 - k], high[n - k])


@jit
def eigenvalues(diagonals: _Array, squares: _Array, out: _Array) -> None:
    """Ascending, for each row. ``squares`` holds the squared off-diagonal entries and then a 0."""
    n = diagonals.shape[1]
    x, work = np.zeros(n + _LANES), np.empty((4, n + _LANES))
    low, high, open_ones = np.empty(n), np.empty(n), np.empty(n, np.int64)
    for s in range(diagonals.shape[0]):
        norm = _LEAST_PIVOT
        for i in range(n):
            norm = max(
                norm, abs(diagonals[s, i]) + np.sqrt(squares[s, i]) + np.sqrt(squares[s, i - 1])
            )
        for k in range(n):
            low[k], high[k], open_ones[k], x[k] = -norm, norm, k, norm * (2 * k + 1 - n) / n
        size, rounds = n, 0
        while size:
            _probe(diagonals[s], squares[s], x, -(-size // _LANES) * _LANES, work)
            _narrow(low, high, x, work[0], size)
            left, rounds = 0, rounds + 1
            for j in range(size):
                k, step = open_ones[j], -1 / work[1, j]
                out[s, k] = (low[k] + high[k]) / 2
                if high[k] - low[k] <= 4 * _ROUNDING * norm:
                    continue
                # Only the counts are trusted, so a step overshoots a little, to close the bracket.
                better = x[j] + step + math.copysign(_ROUNDING * norm, step)
                alone = (k == 0 or high[k - 1] <= low[k]) and (k == n - 1 or high[k] <= low[k + 1])
                newton = alone and rounds < _NEWTON_ROUNDS and low[k] < better < high[k]
                open_ones[left], x[left] = k, better if newton else out[s, k]
                left += 1
            size = left
