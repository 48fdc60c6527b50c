"""The data that define a bridge of finitely many walkers."""

import math
from collections.abc import Iterator, Mapping, Set
from functools import cached_property
from types import MappingProxyType
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import choice, positive, shown, whole
from vbbsym._core.arrays import real_array
from vbbsym._core.saved import Recipe, by_name

MAX_WALKERS = 10**7
WALLS = ("absorbing", "reflecting")


def positions(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """``values`` as a new, non-empty, finite 1-D array of doubles, in the order given."""
    try:
        array = np.atleast_1d(real_array(name, values).astype(np.float64))
    except TypeError:
        is_complex = getattr(getattr(values, "dtype", None), "kind", "") == "c"
        remedy = "; take its .real, or use eigvalsh" * is_complex
        remedy += "; use list() on it" * isinstance(values, Iterator | Set)
        raise TypeError(
            f"{name} must be a list of real numbers, got {shown(values)}{remedy}"
        ) from None
    if array.ndim != 1 or array.size == 0:
        remedy = "; use numpy.ravel on it" * (array.size in array.shape and array.size > 0)
        raise ValueError(f"{name} must be a non-empty 1-D list, got shape {array.shape}{remedy}")
    if not np.isfinite(array).all():
        index = int(np.argmin(np.isfinite(array)))
        raise ValueError(f"{name} must be finite, but {name}[{index}] is {array[index]}")
    return array


def _sorted_and_frozen(name: str, values: ArrayLike) -> NDArray[np.float64]:
    array = np.sort(positions(name, values))
    array.flags.writeable = False
    return array


def _unless_doubles(values: object) -> object:
    """``values`` as a number or a tuple, or None if doubles hold them exactly."""
    if values is None or getattr(values, "dtype", None) in (np.float32, np.float64):
        return None
    given = np.asarray(values, dtype=object)
    if all(isinstance(x, float) or (isinstance(x, int) and abs(x) <= 2**53) for x in given.flat):
        return None
    return tuple(given.flat) if given.ndim else given.item()


class Geometry:
    """Where N walkers start and end, how long they take and how fast they diffuse. Immutable."""

    # The pickles of version 0.1.0 lack these.
    _wall: str | None = None
    _given: Mapping[str, Any] = MappingProxyType({})  # the arguments that doubles do not hold

    def __init__(
        self,
        start: ArrayLike,
        end: ArrayLike,
        t_f: float = 1.0,
        *,
        diffusion: float | None = None,
        wall: str | None = None,
    ) -> None:
        self._start, self._end = _sorted_and_frozen("start", start), _sorted_and_frozen("end", end)
        if self._start.size != self._end.size:
            raise ValueError(
                f"start has {self._start.size} positions and end has {self._end.size}; "
                "give each walker one of each"
            )
        self._t_f = positive("t_f", t_f)
        self._diffusion = 0.5 / self.n if diffusion is None else positive("diffusion", diffusion)
        self._is_exactly_flat = False  # Whether the doubles stand for the rationals i/N.
        given = {"start": start, "end": end, "t_f": t_f, "diffusion": diffusion}
        self._given = {
            name: kept
            for name, value in given.items()
            if (kept := _unless_doubles(value)) is not None
        }
        self._wall = None if wall is None else choice("wall", wall, WALLS)
        for name, sites in [("start", self._start), ("end", self._end)]:
            if wall and sites[0] < 0:
                raise ValueError(
                    f"{name} has the position {float(sites[0])!r}, below the wall at 0; "
                    "shift the ends so that all are at least 0"
                )

    @classmethod
    def flat(cls, n: int, t_f: float = 1.0, *, diffusion: float | None = None) -> Self:
        """The flat-to-flat bridge: walker i starts and ends at (i - 1)/n.

        >>> from vbbsym import Bridge
        >>> Bridge.flat(4).start
        array([0.  , 0.25, 0.5 , 0.75])
        """
        sites = np.arange(whole("n", n, 1, MAX_WALKERS)) / n
        bridge = cls(sites, sites, t_f, diffusion=diffusion)
        bridge._is_exactly_flat = True
        return bridge

    @classmethod
    def excursion(cls, n: int, t_f: float = 1.0, *, diffusion: float | None = None) -> Self:
        """``n`` walkers that leave an absorbing wall at 0 and come back to it at ``t_f``.

        >>> from vbbsym import Bridge
        >>> Bridge.excursion(2).wall
        'absorbing'
        """
        sites = np.zeros(whole("n", n, 1, MAX_WALKERS))
        return cls(sites, sites, t_f, diffusion=diffusion, wall="absorbing")

    @property
    def wall(self) -> str | None:
        """The kind of wall at 0: "absorbing", "reflecting" or None."""
        return self._wall

    @property
    def start(self) -> NDArray[np.float64]:
        """The positions at time 0, ascending."""
        return self._start

    @property
    def end(self) -> NDArray[np.float64]:
        """The positions at time t_f, ascending."""
        return self._end

    @property
    def t_f(self) -> float:
        """The duration."""
        return self._t_f

    @property
    def diffusion(self) -> float:
        """D: a free walker's variance grows as 2Dt."""
        return self._diffusion

    @property
    def n(self) -> int:
        """The number of walkers."""
        return self._start.size

    def __reduce__(self) -> Recipe:
        given = {"t_f": self.t_f, "diffusion": self.diffusion, **self._given}
        if self._is_exactly_flat:
            return by_name(self, "Bridge.flat", self.n, **given)
        return by_name(
            self, "Bridge", **{"start": self.start, "end": self.end, **given}, wall=self.wall
        )

    def __getstate__(self) -> dict[str, Any]:
        """All but the caches, which can be large and need not pickle."""
        return {
            name: value
            for name, value in vars(self).items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._start.flags.writeable = self._end.flags.writeable = False

    def __repr__(self) -> str:
        start, end = (shown(side[:7].tolist()) for side in (self.start, self.end))
        wall = f", wall={self.wall!r}" if self.wall else ""
        return (
            f"<{type(self).__name__} of {self.n} walkers: start={start}, end={end}, "
            f"t_f={self.t_f!r}, diffusion={self.diffusion!r}{wall}>"
        )


def unevenness(sites: NDArray[np.float64]) -> float:
    """The furthest that ascending ``sites`` lie from equally spaced ones with the same extremes."""
    halves = sites / 2  # whose span cannot overflow
    return 2 * float(np.abs(halves - np.linspace(halves[0], halves[-1], sites.size)).max())


def is_flat(sites: NDArray[np.float64]) -> bool:
    """Whether ascending ``sites`` are equally spaced, to the accuracy of a sampled position.

    Moving an end by some amount moves no path by more, so this tolerance is also the error.
    """
    span = float(sites[-1]) - float(sites[0])
    return unevenness(sites) <= 1e-13 * span + 4 * math.ulp(np.abs(sites).max()) < math.inf
