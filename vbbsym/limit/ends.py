"""How the walkers are spread at either end of a bridge, in the large-N limit."""

from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import shown
from vbbsym._core.flat import Flat as Flat
from vbbsym._core.geometry import positions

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


End = Flat | Atoms
UNIT = Flat()


def read_ends(
    start: Flat | ArrayLike, end: Flat | ArrayLike, weights: ArrayLike | None
) -> tuple[End, End]:
    """Both ends as a user gives them. ``weights`` belong to the one that lists positions."""
    given = {"start": start, "end": end}
    lists = {name: positions(name, e) for name, e in given.items() if not isinstance(e, Flat)}
    for name, e in given.items():
        if (far := np.abs(astuple(e) if isinstance(e, Flat) else lists[name]).max()) > MAX_POSITION:
            raise ValueError(f"{name} reaches {far:g}, beyond {MAX_POSITION:g}; change the units")
    if len(lists) == 2 and all(sites.min() < sites.max() for sites in lists.values()):
        raise ValueError(
            "the limit law needs one end that is flat or a point, but start and end both have "
            "several positions; use Bridge(start, end) for the exact law at finite N"
        )
    if weights is not None and not lists:
        raise ValueError("weights need a list of positions as start or end, but both are Flat")
    weighted = max(lists, key=lambda name: (np.ptp(lists[name]), lists[name].size), default=None)
    first, last = (
        e if isinstance(e, Flat) else _gathered(name, lists[name], weights, name == weighted)
        for name, e in given.items()
    )
    return first, last


def _gathered(name: str, sites: NDArray, weights: ArrayLike | None, weighted: bool) -> End:
    shares = _shares(name, weights, sites.size) if weighted else np.ones(sites.size)
    distinct, groups = np.unique(sites[shares > 0], return_inverse=True)
    if distinct.size == 1:
        return Flat(distinct[0], distinct[0])
    if distinct.size > MAX_ATOMS:
        raise ValueError(
            f"{name} has {distinct.size} distinct positions and the limit is {MAX_ATOMS}; "
            "bin them and pass the counts as weights"
        )
    return Atoms(distinct, np.bincount(groups, shares[shares > 0]).astype(np.float64))


def _shares(name: str, weights: ArrayLike | None, count: int) -> NDArray[np.float64]:
    if weights is None:
        return np.ones(count)
    shares = positions("weights", weights)
    if shares.size != count:
        raise ValueError(
            f"{name} has {count} positions and weights has {shares.size}; give one weight each"
        )
    if shares.min() < 0 or shares.max() == 0:
        raise ValueError(f"weights must be >= 0 and not all 0, got {shown(shares[:7].tolist())}")
    return np.ldexp(shares, -np.frexp(shares.max())[1])  # exact, and the sum cannot overflow
