"""Heat-bath sweeps over Gelfand-Tsetlin patterns.

``pattern[k]`` holds row k of several patterns: slot s of pattern l is at ``s * lanes + l``. The
entries fill slots 1 to k, between a floor in slot 0 and a ceiling in slot k + 1. Given the rows
next to it a row's entries are independent, so each row is one vector loop.
"""

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.elementary import expm1, log1p
from vbbsym._core.jit import jit

_Array = NDArray[np.float64]


@jit(fastmath={"contract"})
def heat_bath(pattern: _Array, rates: _Array, uniforms: _Array, lanes: int) -> None:
    """One sweep for each row of ``uniforms``; an entry of row k has weight exp(-rates[k-1] x).

    Each entry becomes a quantile of a truncated exponential law. That rises with both bounds, so
    patterns that share their uniforms keep their order.
    """
    for sweep in range(uniforms.shape[0]):
        for k in range(rates.size, 0, -1):
            rate, mean = rates[k - 1], 1 / rates[k - 1]
            levels = uniforms[sweep, k * (k - 1) // 2 * lanes :]
            longer_left, longer_right = pattern[k + 1, lanes:], pattern[k + 1, 2 * lanes :]
            shorter_left, shorter_right = pattern[k - 1], pattern[k - 1, lanes:]
            row = pattern[k, lanes:]
            for i in range(k * lanes):
                low = max(longer_left[i], shorter_left[i])
                high = min(longer_right[i], shorter_right[i])
                row[i] = min(low - mean * log1p(levels[i] * expm1(rate * (low - high))), high)
