"""Sampling a bridge."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym.laws.geometry import Geometry


class Sampler(Geometry):
    """The methods of ``Bridge`` that draw paths."""

    def sample(
        self,
        times: ArrayLike,
        size: int = 1,
        *,
        method: str = "exact",
        rng: Any = None,
        executor: Any = None,
        threads: int | None = None,
        step: float | None = None,
        coordinates: str | None = None,
    ) -> NDArray[np.float64]:
        """Random paths, of shape (size, len(times), N), ascending along the last axis."""
        # Imported here, so that the exact law alone never loads numba.
        from vbbsym.sampling.collect import collect
        from vbbsym.sampling.request import bridge_request

        request = bridge_request(self, times, method, step, coordinates)
        return collect(request, size, rng, executor, threads)
