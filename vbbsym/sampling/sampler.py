"""Sampling a bridge."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.envelope import envelope
from vbbsym._core.geometry import Geometry

# The methods import what they need, so that a bridge which is never sampled loads no numba.
if TYPE_CHECKING:
    from vbbsym.sampling.statistics import Statistics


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
        """Random paths, of shape (size, len(times), N), ascending along the last axis.

        :param times: one time or a list, in [0, t_f] and in any order. All come from the same
            paths.
        :param method: "exact" has no time step and takes any ends. "langevin" integrates (33) of
            arXiv:2103.02545, and needs an equally spaced start or end. With a wall, "exact" needs
            one end on it, and "langevin" that or a flat end that its mirror image continues.
        :param rng: whatever ``numpy.random.default_rng`` takes. A seed gives the same array
            whatever ``threads`` and ``executor`` are.
        :param executor: a ``concurrent.futures`` executor or a Dask client to do the work.
        :param threads: how many chunks to work on at once; by default, one for each core or worker.
        :param step: for "langevin", each time step as a share of the time that a walker takes to
            diffuse to its neighbour. The default is 0.025 and the most is 0.2.
        :param coordinates: for "langevin", "x" (the default) integrates log x on the clock theta,
            and "lambda" the positions in t. Either way the result holds positions.

        >>> from vbbsym import Bridge
        >>> Bridge.flat(4).sample([0.5, 1], size=3, rng=0)[2, 1]
        array([0.  , 0.25, 0.5 , 0.75])
        """
        from vbbsym.sampling.collect import collect
        from vbbsym.sampling.request import bridge_request

        request = bridge_request(self, times, method, step, coordinates)
        return collect(request, size, rng, executor, threads)

    def sample_statistics(
        self,
        times: ArrayLike,
        size: int,
        *,
        bins: int | ArrayLike = 50,
        order: int = 4,
        observable: Callable[[NDArray[np.float64]], ArrayLike] | None = None,
        method: str = "exact",
        rng: Any = None,
        executor: Any = None,
        threads: int | None = None,
        step: float | None = None,
        coordinates: str | None = None,
    ) -> "Statistics":
        """Means over the paths that ``sample`` would return, in bounded memory.

        The result's ``density[time, bin]``, ``moments[time, k]``, ``positions[time, walker]`` and
        ``observable`` are each a pair (value, error): the mean and its standard error.

        :param bins: a number of equal bins that cover the paths, or the edges.
        :param order: the highest moment.
        :param observable: a function from paths of shape (count, len(times), N) to an array of
            shape (count, ...). For an executor of processes it must be picklable.

        >>> from vbbsym import Bridge
        >>> value, error = Bridge.flat(4).sample_statistics(0.5, 1000, rng=0).moments
        >>> bool(abs(value[0, 1] - 3 / 8) < 4 * error[0, 1] < 0.02)
        True
        """
        from vbbsym.sampling.chunks import Workers
        from vbbsym.sampling.request import bridge_request
        from vbbsym.sampling.statistics import accumulate, bin_edges

        request = bridge_request(self, times, method, step, coordinates)
        low, high = envelope(self, request.times[:, None] if request.times.size else 0.0, [0, -1])
        edges = bin_edges(low.min(), high.max(), bins)
        return accumulate(request, size, edges, order, observable, rng, Workers(executor, threads))
