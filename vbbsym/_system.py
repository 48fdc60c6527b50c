"""The public face of a particle system: its calculus, its large-N limit and its paths."""

from concurrent.futures import Executor
from typing import TYPE_CHECKING

from vbbsym import ito

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


class ParticleSystem(ito.ParticleSystem):
    __doc__ = ito.ParticleSystem.__doc__

    def sample(
        self,
        start: "ArrayLike",
        times: "ArrayLike",
        size: int = 1,
        *,
        step: float | None = None,
        rng: "np.random.Generator | int | None" = None,
        executor: Executor | None = None,
        threads: int | None = None,
    ) -> "NDArray[np.float64] | NDArray[np.complex128]":
        """Simulated paths, of shape (size, len(times), N), with the particles in ascending order.

        ``start`` lists the positions at time 0, and its length takes the place of a symbolic N;
        one number will do if n is a number. Every parameter must have a value (see ``subs``).
        A complex system must stay on the unit circle, and its paths are complex. A smaller ``step``
        lowers the integrator's bias. ``rng``, ``executor`` and ``threads`` are as in
        ``Bridge.sample``. What cannot be simulated faithfully raises ValueError.

        >>> dyson = ParticleSystem(pair=lambda x, y: 1 / (x - y), noise=lambda x: 1)
        >>> dyson.sample([-1, 0, 1], [0.5, 1], size=4, rng=0).shape
        (4, 2, 3)
        """
        from vbbsym.sampling.systems import sample  # exact work must not load numba

        return sample(
            self, start, times, size, step=step, rng=rng, executor=executor, threads=threads
        )
