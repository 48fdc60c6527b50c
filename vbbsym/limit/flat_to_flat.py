"""The large-N density and its edges, for walkers that start and end evenly spread over (0, 1)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import choice, finite, positive, time_within
from vbbsym._core.arrays import Reals, blockwise, real_array
from vbbsym._core.threads import thread_count
from vbbsym.limit.by_radicals import radical_density
from vbbsym.limit.flat_density import FIT_PAYS, SMALLEST, FlatDensity
from vbbsym.limit.kernels import flat
from vbbsym.limit.shapes.resting import Uniform

_METHODS = ("auto", "radicals")
_SOLVED_BLOCK = 2**12  # points solved one by one cost more, so threads pay sooner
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
    if method == "auto" and {type(lam), type(t), type(t_f)} <= _SCALARS:
        try:
            return np.float64(flat.density(float(lam), *_time(t, t_f)))  # type: ignore[arg-type, return-value]
        except OverflowError:  # an int beyond the doubles, which real_array refuses below
            pass
    lam, (t, t_f) = real_array("lam", lam), _times(t, t_f)
    shape = _common_shape(lam=lam, t=t, t_f=t_f)
    if method == "radicals":
        return radical_density(lam, t, t_f, threads)
    out = np.empty_like(lam, np.float64) if lam.shape == shape else np.empty(shape)
    t, t_f = _without_repeats(t, out.ndim), _without_repeats(t_f, out.ndim)
    if out.size >= FIT_PAYS * np.broadcast(t, t_f).size > 0:
        t, t_f = np.broadcast_arrays(t, t_f)
        _fill_by_time(np.broadcast_to(lam, shape), t, t_f, out, threads)
    else:
        blockwise(flat.densities, lam, t, t_f, out, threads=threads, block=_SOLVED_BLOCK)
    return out[()]


def edges(t: ArrayLike, t_f: ArrayLike = 1.0) -> tuple[Any, Any]:
    """The lower and the upper edge of ``density``'s support.

    Arguments broadcast, over the domain of ``density``.

    >>> float(edges(0.5e12, 1e12)[1])  # an arccosh of 1 + 1e-12 would keep four of these digits
    1000000.50000008...
    """
    if {type(t), type(t_f)} <= _SCALARS:
        reach = flat.overhang(*_time(t, t_f))
        return np.float64(0 - reach), np.float64(flat.beyond(1.0, reach))
    t, t_f = _times(t, t_f)
    lower, upper = (np.empty(np.broadcast(t, t_f).shape) for _ in range(2))
    blockwise(flat.overhangs, t, t_f, lower)
    blockwise(flat.upper_edges, lower, upper)
    return np.subtract(0, lower, out=lower)[()], upper[()]


def _fill_by_time(lam: NDArray, t: NDArray, t_f: NDArray, out: NDArray, threads: int) -> None:
    for index in np.ndindex(t.shape):
        now, duration = float(t[index]), float(t_f[index])
        points = tuple(i if n > 1 else slice(None) for i, n in zip(index, t.shape, strict=True))
        if 0 < now < duration:
            law = FlatDensity(now / duration, (duration - now) / duration, duration)
            law.fill(lam[points], out[points], threads)
        else:
            blockwise(_at_rest, lam[points], out[points], threads=threads)


def _at_rest(lam: NDArray, out: NDArray) -> None:
    out[:] = Uniform(0.0, 1.0).block_density(lam)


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
    time_within(t, positive("t_f", t_f))
    raise ValueError(
        f"doubles need {SMALLEST:g} <= t_f <= {1 / SMALLEST:g} and t = 0 or t >= {SMALLEST:g}*t_f, "
        f"got t = {t!r} and t_f = {t_f!r}; use vbbsym.reference beyond that"
    )


def _times(t: ArrayLike, t_f: ArrayLike) -> tuple[NDArray, NDArray]:
    """Arrays of times and durations, checked block by block."""
    t, t_f = real_array("t", t), real_array("t_f", t_f)
    if t.ndim == t_f.ndim == 0:
        _time(float(t), float(t_f))
        return t, t_f
    _common_shape(t=t, t_f=t_f)
    pairs = [t, t_f] if t.size and t_f.size else [np.zeros(()), t_f]
    flags: Any = ["external_loop", "buffered", "zerosize_ok"]
    for times, durations in np.nditer(pairs, flags, op_dtypes=[float] * 2, casting="same_kind"):
        if not (good := _in_range(times, durations)).all():
            _time(float(times[~good][0]), float(durations[~good][0]))
    return t, t_f
