"""Means with standard errors, over more samples than fit in memory.

The walkers of one sample are strongly correlated, so every quantity is first computed for each
sample, and its error comes from the scatter between samples.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vbbsym._core.arguments import shown, whole
from vbbsym._core.geometry import positions
from vbbsym._core.saved import Recipe, by_fields
from vbbsym.sampling.chunks import Chunks, Workers, entropy
from vbbsym.sampling.collect import MAX_SIZE, working_bytes
from vbbsym.sampling.memory import require_memory
from vbbsym.sampling.request import Request
from vbbsym.sampling.route import Array, Tick

MAX_BINS = 10**6
MAX_ORDER = 64

Observable = Callable[[Array], ArrayLike]


class Estimate(NamedTuple):
    """A mean over samples and its standard error."""

    value: Array
    error: Array

    def __reduce__(self) -> Recipe:
        return by_fields(self)


@dataclass(frozen=True, eq=False, repr=False)
class Statistics:
    """What ``Bridge.sample_statistics`` returns. The first axis of an estimate is the time."""

    times: Array
    size: int
    bin_edges: Array
    density: Estimate  # [time, bin]: the share of the walkers in a bin, over its width
    moments: Estimate  # [time, k]: the mean of lambda**k over the walkers, from k = 0
    positions: Estimate  # [time, walker], from the bottom path to the top one
    observable: Estimate | None  # the user's own, in the shape that one sample gives

    def __repr__(self) -> str:
        times, n = self.positions.value.shape
        return (
            f"<Statistics of {self.size} samples of {n} walkers at {times} times: density in "
            f"{self.bin_edges.size - 1} bins, moments to order {self.moments.value.shape[1] - 1}, "
            f"positions{'' if self.observable is None else ', observable'}>"
        )

    def __reduce__(self) -> Recipe:
        return by_fields(self)


@dataclass(frozen=True)
class _Scatter:
    """A count, a mean and the sum of squared deviations from it."""

    count: int
    mean: Array
    squares: Array

    @classmethod
    def of(cls, values: Array) -> "_Scatter":
        mean = values[0] + (values - values[0]).mean(axis=0)  # exact for a constant
        return cls(len(values), mean, ((values - mean) ** 2).sum(axis=0))

    def __add__(self, other: "_Scatter") -> "_Scatter":
        """The update of Chan, Golub and LeVeque, which does not cancel."""
        if self.mean.shape != other.mean.shape:
            raise ValueError(
                "observable must give each sample a value of one shape, "
                f"got {self.mean.shape} and {other.mean.shape}"
            )
        count, change = self.count + other.count, other.mean - self.mean
        between = change**2 * (self.count * other.count / count)
        mean = self.mean + change * (other.count / count)
        return _Scatter(count, mean, self.squares + other.squares + between)

    def estimate(self, unit: Array | float = 1.0) -> Estimate:
        return Estimate(
            self.mean / unit, np.sqrt(self.squares / (self.count - 1) / self.count) / unit
        )


@dataclass(frozen=True)
class _Summary:
    """The work of a chunk: draw, and keep only the scatter of each quantity."""

    request: Request
    edges: Array
    order: int
    observable: Observable | None

    def __call__(self, rng: np.random.Generator, count: int, tick: Tick) -> list[_Scatter]:
        paths = self.request(rng, count, tick)
        scatters = [_bin_counts(paths, self.edges), _moments(paths, self.order), _Scatter.of(paths)]
        if self.observable is not None:
            scatters.append(_Scatter.of(_observed(self.observable, paths)))
        return scatters


def _bin_counts(paths: Array, edges: Array) -> _Scatter:
    """The number of walkers in each bin. As in NumPy, the last bin holds its upper edge."""
    count, times, _ = paths.shape
    slots = edges.size + 1  # the bins, and one on either side
    slot = np.searchsorted(edges, paths, side="right") - (paths == edges[-1])
    cells = np.arange(count * times).reshape(count, times, 1) * slots + slot
    occupied, walkers = np.unique(cells, return_counts=True)
    first, second = (
        np.bincount(occupied % (times * slots), walkers**k, times * slots).reshape(times, slots)
        for k in (1, 2)
    )
    return _Scatter(count, first[:, 1:-1] / count, (second - first**2 / count)[:, 1:-1])


def _moments(paths: Array, order: int) -> _Scatter:
    values, power = np.ones((*paths.shape[:2], order + 1)), np.ones_like(paths)
    with np.errstate(over="ignore", invalid="ignore"):
        for k in range(1, order + 1):
            power *= paths
            values[..., k] = power.mean(axis=2)
    if not np.all(np.abs(values) < 1e140):
        raise ValueError(f"the moments up to order {order} overflow; choose a lower order")
    return _Scatter.of(values)


def _observed(observable: Observable, paths: Array) -> Array:
    values = np.asarray(observable(paths))
    if values.shape[:1] != paths.shape[:1] or values.dtype.kind not in "biuf":
        raise ValueError(
            f"observable must return real numbers with the samples on the first axis; for paths of "
            f"shape {paths.shape} it gave {values.dtype} of shape {values.shape}"
        )
    if not np.isfinite(values).all():
        raise ValueError("observable must return finite numbers, but it gave nan or inf")
    return values.astype(float)


def bin_edges(low: float, high: float, bins: int | ArrayLike) -> Array:
    """The user's edges, or that many equal bins from ``low`` to ``high``."""
    if np.iterable(bins):
        edges = positions("bins", bins)
        if not (2 <= edges.size <= MAX_BINS + 1 and (edges[1:] > edges[:-1]).all()):
            raise ValueError(f"bins must be 2 to {MAX_BINS + 1} rising edges, got {shown(bins)}")
        return edges
    count = whole("bins", bins, 1, MAX_BINS)
    return np.histogram_bin_edges([low, high], count)


def accumulate(
    request: Request,
    size: int,
    edges: Array,
    order: int,
    observable: Observable | None,
    rng: Any,
    workers: Workers,
) -> Statistics:
    """The statistics of the very paths that ``collect`` would return for this seed."""
    size, order = whole("size", size, 2, MAX_SIZE), whole("order", order, 0, MAX_ORDER)
    if observable is not None and not callable(observable):
        raise TypeError(f"observable must be a function of the paths, got {shown(observable)}")
    times, n = request.shape
    summary = 48 * times * (edges.size + order + n)
    require_memory(
        2 * working_bytes(request, size, workers, summary),
        f"accumulating {edges.size - 1} bins at {times} times",
        "ask for fewer bins, times or threads",
    )
    totals: list[_Scatter] = []

    def merge(scatters: list[_Scatter]) -> None:
        totals[:] = [a + b for a, b in zip(totals, scatters, strict=True)] if totals else scatters

    work = _Summary(request, edges, order, observable)
    workers.run(Chunks(work, size, request.chunk_size, entropy(rng)), merge)
    counts, moments, paths, *own = totals
    return Statistics(
        request.times,
        size,
        edges,
        counts.estimate(n * np.diff(edges)),
        moments.estimate(),
        paths.estimate(),
        own[0].estimate() if own else None,
    )
