"""How the walkers are spread at either end of a bridge, in the large-N limit."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import shown
from vbbsym._core.arrays import elementwise, real_array
from vbbsym._core.flat import Flat as Flat
from vbbsym._core.geometry import positions
from vbbsym.limit.pieces import Pieces, fitted, linear

MAX_ATOMS = 10**5
MAX_POSITION = 1e150  # so that squares are doubles


@dataclass(frozen=True, eq=False)
class Atoms:
    """Two or more distinct ascending ``sites``, with positive ``masses``."""

    sites: NDArray[np.float64]
    masses: NDArray[np.float64]  # not yet divided by their sum, which the reference does exactly

    @cached_property
    def weights(self) -> NDArray[np.float64]:
        return self.masses / self.masses.sum()


class HasQuantiles(Protocol):
    def ppf(self, q: Any, /) -> Any: ...


@dataclass(frozen=True, eq=False)
class Spread:
    """A ``distribution`` that is neither flat nor only atoms."""

    distribution: object
    pieces: Pieces


End = Flat | Atoms | Spread
Given = Flat | HasQuantiles | ArrayLike  # an end as a user gives it
UNIT = Flat()


def pieces_of(end: End) -> Pieces:
    if isinstance(end, Flat):
        return Pieces(linear(np.array([end.lower]), np.array([end.upper])), np.ones(1))
    return Pieces(end.sites[:, None], end.weights) if isinstance(end, Atoms) else end.pieces


def read_ends(
    start: Given, end: Given, weights: ArrayLike | None, end_weights: ArrayLike | None = None
) -> tuple[End, End]:
    """Both ends. ``weights`` are the start's, unless the end alone lists several positions."""
    given = {"start": start, "end": end}
    lists = {
        name: positions(name, e)  # type: ignore[arg-type]
        for name, e in given.items()
        if not isinstance(e, Flat) and _quantile_function(e) is None
    }
    for name, sites in lists.items():
        _require_near(name, sites)
    if weights is not None and not lists:
        raise ValueError(
            "weights need a list of positions as start or end, but both are Flat or distributions"
        )
    shares = {"start": ("weights", weights), "end": ("end_weights", end_weights)}
    if end_weights is None and "end" in lists:
        first, last = lists.get("start", np.empty(0)), lists["end"]
        if not first.size or (np.ptp(first) == 0 and (np.ptp(last), last.size) > (0, first.size)):
            shares = {"start": ("weights", None), "end": ("weights", weights)}
    for name, (keyword, values) in shares.items():
        if values is not None and name not in lists:
            raise ValueError(
                f"{keyword} need a list of positions as {name}, got {shown(given[name])}"
            )
    read = [
        _gathered(name, lists[name], _shares(name, *shares[name], lists[name].size))
        if name in lists
        else _continuous(name, e)
        for name, e in given.items()
    ]
    return read[0], read[1]


def _quantile_function(end: object) -> Callable[[Any], ArrayLike] | None:
    """``ppf``, or ``icdf``, as the newer distributions of scipy.stats call it."""
    found = [getattr(end, name, None) for name in ("ppf", "icdf")]
    return next((function for function in found if callable(function)), None)


def _require_near(name: str, sites: ArrayLike) -> None:
    if (far := np.abs(sites).max()) > MAX_POSITION:
        raise ValueError(f"{name} reaches {far:g}, beyond {MAX_POSITION:g}; change the units")


def _continuous(name: str, end: object) -> End:
    """A flat end, or a distribution in the simplest form that it has."""
    if isinstance(end, Flat):
        _require_near(name, [end.lower, end.upper])
        return end
    function = _quantile_function(end)
    assert function is not None

    def ppf(q: NDArray) -> NDArray:
        values = real_array(f"{name}.ppf(q)", elementwise(function, q, f"{name}.ppf"))
        if not (known := np.isfinite(values)).all():
            raise ValueError(
                f"{name} must have bounded support and valid parameters, but its quantile at "
                f"{q[~known][0]:g} is {values[~known][0]}; truncate it, as stats.truncnorm does"
            )
        return values.astype(np.float64)

    _require_near(name, bounds := ppf(np.array([0.0, 1.0])))
    pieces = fitted(name, ppf, *bounds)
    if (pieces.lower == pieces.upper).all():
        return _gathered(name, pieces.lower, pieces.masses)
    straight = linear(pieces.lower[:1], pieces.upper[-1:])
    if pieces.masses.size == 1 and np.abs(pieces.nodes - straight).max() <= 2 * pieces.blur:
        return Flat(*pieces.bounds)
    return Spread(end, pieces)


def _gathered(name: str, sites: NDArray, shares: NDArray) -> End:
    distinct, groups = np.unique(sites[shares > 0], return_inverse=True)
    if distinct.size == 1:
        return Flat(distinct[0], distinct[0])
    if distinct.size > MAX_ATOMS:
        raise ValueError(
            f"{name} has {distinct.size} distinct positions and the limit is {MAX_ATOMS}; "
            "bin them and pass the counts as weights"
        )
    return Atoms(distinct, np.bincount(groups, shares[shares > 0]).astype(np.float64))


def _shares(name: str, keyword: str, weights: ArrayLike | None, count: int) -> NDArray[np.float64]:
    if weights is None:
        return np.ones(count)
    shares = positions(keyword, weights)
    if shares.size != count:
        raise ValueError(
            f"{name} has {count} positions and {keyword} has {shares.size}; give one weight each"
        )
    if shares.min() < 0 or shares.max() == 0:
        raise ValueError(f"{keyword} must be >= 0 and not all 0, got {shown(shares[:7].tolist())}")
    return np.ldexp(shares, -np.frexp(shares.max())[1])  # exact, and the sum cannot overflow
