"""The large-N density and its edges, for walkers that start and end evenly spread over (0, 1)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import choice, finite, positive, time_within
from vbbsym._core.arrays import Reals, blockwise, read_only, real_array
from vbbsym._core.threads import thread_count
from vbbsym.limit.by_radicals import radical_density
from vbbsym.limit.flat_density import SMALLEST, FlatDensity
from vbbsym.limit.kernels import fitting, flat

_METHODS = ("auto", "radicals")
_SOLVED_BLOCK = 2**12  # points solved one by one cost more, so threads pay sooner
_SHORTEST_ROW, _ROW = 8, 2**16  # the points at one time that are worth a row, and that fill a block
_SCALARS = frozenset({float, int, np.float64})


def density(
    lam: ArrayLike,
    t: ArrayLike,
    t_f: ArrayLike = 1.0,
    *,
    method: str = "auto",
    threads: int | None = None,
) -> Reals:
    """The density of walkers at position ``lam`` and time ``t``, as N tends to infinity.

    It is -arg(H)/(pi*(1 - t/t_f)) for the root H of (67) in arXiv:2103.02545, and exactly 0 outside
    ``edges(t, t_f)``. Arguments broadcast, the result is in doubles, and nan in ``lam`` gives nan.
    The domain is 0 <= t <= t_f and 1e-100 <= t_f <= 1e100; t is 0 or at least 1e-100*t_f.

    ``method="radicals"`` uses the formulas of Cardano and Ferrari, at the times where they exist.
    Large arrays use ``threads`` threads, by default one for each core.

    >>> density([0.5, 1.5398, 2.0], 2 / 3).round(12).tolist()
    [0.609282340845, 0.006221..., 0.0]
    """
    choice("method", method, _METHODS)
    threads = thread_count(threads)
    if method == "auto" and {type(t), type(t_f)} <= _SCALARS:
        # On a few points, the general road below would cost more than the work.
        if isinstance(lam, float) or (type(lam) is int and abs(lam) < 2**53):
            return np.float64(flat.density(float(lam), *_time(t, t_f)))  # type: ignore[return-value]
        if type(lam) is np.ndarray and lam.dtype == float and lam.ndim == 1 and lam.size < _ROW:
            fitting.at_one_time(read_only(lam), *_time(t, t_f), out := np.empty(lam.size))
            return out
    lam, t, t_f = real_array("lam", lam), real_array("t", t), real_array("t_f", t_f)
    shape = _common_shape(lam=lam, t=t, t_f=t_f)
    if method == "radicals":
        return radical_density(lam, *_times(t, t_f), threads)
    out = np.empty_like(lam, np.float64) if lam.shape == shape else np.empty(shape)
    t, t_f = _times(_without_repeats(t, out.ndim), _without_repeats(t_f, out.ndim))
    if out.size >= _SHORTEST_ROW * np.broadcast(t, t_f).size > 0:
        t, t_f = np.broadcast_arrays(t, t_f)
        _fill_by_time(np.broadcast_to(lam, shape), t, t_f, out, threads)
    else:
        blockwise(flat.densities, lam, t, t_f, out, threads=threads, block=_SOLVED_BLOCK)
    return out[()]


def edges(t: ArrayLike, t_f: ArrayLike = 1.0) -> tuple[Reals, Reals]:
    """The lower and the upper edge of ``density``'s support.

    Arguments broadcast, over the domain of ``density``.

    >>> float(edges(0.5e12, 1e12)[1])  # an arccosh of 1 + 1e-12 would keep four of these digits
    1000000.50000008...
    """
    if {type(t), type(t_f)} <= _SCALARS:
        reach = flat.overhang(*_time(t, t_f))
        return np.float64(0 - reach), np.float64(flat.beyond(1.0, reach))  # type: ignore[return-value]
    t, t_f = _times(t, t_f)
    lower, upper = (np.empty(np.broadcast(t, t_f).shape) for _ in range(2))
    blockwise(flat.overhangs, t, t_f, lower)
    blockwise(flat.upper_edges, lower, upper)
    return np.subtract(0, lower, out=lower)[()], upper[()]


def _fill_by_time(lam: NDArray, t: NDArray, t_f: NDArray, out: NDArray, threads: int) -> None:
    """Each time has a row of points. Short rows go to the kernel many at once."""
    timed = [axis for axis, length in enumerate(t.shape) if length > 1]
    lam, out = (np.moveaxis(array, timed, range(len(timed)))[None] for array in (lam, out))
    shape, width = out.shape[: len(timed) + 1], out.size // t.size
    t, t_f = t.astype(np.float64).ravel(), t_f.astype(np.float64).ravel()
    if width >= _ROW:
        for row, index in enumerate(np.ndindex(shape)):
            _fill_long_row(lam[index], t[row].item(), t_f[row].item(), out[index], threads)
        return
    for first in range(0, t.size, _ROW // width):
        rows = np.arange(first, min(first + _ROW // width, t.size))
        places, values = np.unravel_index(rows, shape), np.empty((rows.size, width))
        points = lam[places].astype(np.float64, copy=False).reshape(values.shape)
        fitting.by_rows(read_only(points), t[rows], t_f[rows], values)
        out[places] = values.reshape(rows.size, *out.shape[len(shape) :])


def _fill_long_row(lam: NDArray, t: float, t_f: float, out: NDArray, threads: int) -> None:
    if 0 < t < t_f:
        FlatDensity(t / t_f, (t_f - t) / t_f, t_f).fill(lam, out, threads)
    else:
        blockwise(
            lambda x, values: fitting.at_one_time(x, t, t_f, values), lam, out, threads=threads
        )


def _without_repeats(times: NDArray, ndim: int) -> NDArray:
    """``times`` with ``ndim`` axes, of length 1 where nothing changes, as in a meshgrid."""
    times = times.reshape((1,) * (ndim - times.ndim) + times.shape)
    for axis, length in enumerate(times.shape):
        if length > 1 and times.size:
            slices = np.moveaxis(times, axis, 0)
            if slices[0].flat[0] == slices[-1].flat[0] and (slices == slices[0]).all():
                times = np.moveaxis(slices[:1], 0, axis)
    return times


def _common_shape(**arrays: NDArray) -> tuple[int, ...]:
    try:
        return np.broadcast(*arrays.values()).shape
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise ValueError(
            f"the shapes {shapes} do not broadcast; for a grid, add an axis as in t[:, None]"
        ) from None


def _in_range(t: Any, t_f: Any) -> Any:
    scaled = (t_f >= SMALLEST) & (t_f <= 1 / SMALLEST)
    return scaled & (t <= t_f) & ((t >= SMALLEST * t_f) | (t == 0))


def _time(t: Any, t_f: Any) -> tuple[float, float]:
    """One time and duration, checked."""
    t, t_f = (t, t_f) if type(t) is type(t_f) is float else (finite("t", t), finite("t_f", t_f))
    if _in_range(t, t_f):
        return t, t_f
    if _in_range(t := time_within(t, positive("t_f", t_f)), t_f):  # it was a rounding past t_f
        return t, t_f
    raise ValueError(
        f"doubles need {SMALLEST:g} <= t_f <= {1 / SMALLEST:g} and t = 0 or t >= {SMALLEST:g}*t_f, "
        f"got t = {t!r} and t_f = {t_f!r}; use vbbsym.reference beyond that"
    )


def _times(t: ArrayLike, t_f: ArrayLike) -> tuple[NDArray, NDArray]:
    """Arrays of times and durations, checked block by block."""
    t, t_f = real_array("t", t), real_array("t_f", t_f)
    if t.ndim == t_f.ndim == 0:
        return np.asarray(_time(float(t), float(t_f))[0]), t_f
    late = False
    _common_shape(t=t, t_f=t_f)
    pairs = [t, t_f] if t.size and t_f.size else [np.zeros(()), t_f]
    flags: Any = ["external_loop", "buffered", "zerosize_ok"]
    for times, durations in np.nditer(pairs, flags, op_dtypes=[float] * 2, casting="same_kind"):
        doubtful = ~_in_range(times, durations)
        for pair in zip(times[doubtful].tolist(), durations[doubtful].tolist(), strict=True):
            _time(*pair)
            late = True
    return (np.minimum(t, t_f) if late else t), t_f
