"""The flat-to-flat density at the five times at which radicals give it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.arguments import shown
from vbbsym._core.arrays import blockwise
from vbbsym.limit.kernels.flat import overhangs
from vbbsym.limit.kernels.radical_loops import densities

T_F_RANGE = (1e-3, 1e12)
_TIME_ROUNDING = 1e-14  # t = 2 * t_f / 3 is not exact in doubles


def radical_density(lam: NDArray, t: NDArray, t_f: NDArray, threads: int = 1) -> Any:
    """The density at t/t_f = 1/4, 1/3, 1/2, 2/3 or 3/4. The arguments broadcast."""
    t, t_f = np.broadcast_arrays(t.astype(np.float64), t_f.astype(np.float64))
    degree, overhang = _degree(t, t_f), np.empty(t.shape)
    blockwise(overhangs, t, t_f, overhang)
    out = np.empty(np.broadcast(lam, t).shape)
    blockwise(densities, lam, degree, t_f, overhang, out, threads=threads)
    return out[()]


def _degree(t: NDArray[np.float64], t_f: NDArray[np.float64]) -> NDArray[np.float64]:
    """The degree of (67) as a polynomial, which is t_f over the time to the nearer end."""
    least, most = T_F_RANGE
    if (bad := ~((least <= t_f) & (t_f <= most))).any():
        raise ValueError(
            f'method="radicals" needs {least:g} <= t_f <= {most:g}, got {shown(t_f[bad][0])}; '
            'use method="auto"'
        )
    share = np.minimum(t, t_f - t) / t_f
    degree = np.rint(1 / np.clip(share, 1 / 4, 1 / 2))
    if (bad := ~(np.abs(share - 1 / degree) <= _TIME_ROUNDING)).any():
        raise ValueError(
            'method="radicals" needs t/t_f = 1/4, 1/3, 1/2, 2/3 or 3/4, '
            f'got {shown((t / t_f)[bad][0])}; use method="auto" for other times'
        )
    return degree
