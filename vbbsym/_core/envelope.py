"""Where the walkers of a finite bridge can be found."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.geometry import Geometry


def envelope(bridge: Geometry, t: ArrayLike, walker: ArrayLike) -> tuple[NDArray, NDArray]:
    """Bounds that a walker passes with a probability of about 1e-6 at most. Arguments broadcast.

    It strays from its straight line by no more than the norm of a GUE matrix. A wall acts as the
    walkers' mirror images would, which doubles the size of that matrix.
    """
    u, index = np.divide(t, bridge.t_f), np.asarray(walker)
    n = 2 * bridge.n + 1 if bridge.wall else bridge.n
    line = (1 - u) * bridge.start[index] + u * bridge.end[index]
    deviation = np.sqrt(2 * bridge.diffusion) * np.sqrt(bridge.t_f * u * (1 - u))
    reach = deviation * (2 * n ** (1 / 2) + 3 * n ** (-1 / 6))
    return np.maximum(line - reach, 0 if bridge.wall else -np.inf), line + reach
