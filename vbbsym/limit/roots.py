"""Where many increasing polynomials reach their targets."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_MAX_STEPS = 100


def increasing_root(
    value: Callable[..., NDArray], series: NDArray, slopes: NDArray, targets: NDArray
) -> NDArray:
    """For each column of ``series``, the x in [-1, 1] at which it comes closest to its target.

    ``value`` sums such a series, as ``legval`` does, and ``slopes`` holds the derivatives.
    """
    out, active = np.empty(targets.size), np.arange(targets.size)
    low, x, high = (np.full(targets.size, bound) for bound in (-1.0, 0.0, 1.0))
    for _ in range(_MAX_STEPS):
        miss = value(x, series[:, active], tensor=False) - targets[active]
        low, high = np.where(miss < 0, x, low), np.where(miss < 0, high, x)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            better = x - miss / value(x, slopes[:, active], tensor=False)
        bracketed = (low <= better) & (better <= high)
        out[active] = better = np.where(bracketed, better, (low + high) / 2)
        going = np.abs(better - x) > np.where(bracketed, 1e-11, 1e-15)
        active, low, x, high = (array[going] for array in (active, low, better, high))
        if not active.size:
            break
    return out
