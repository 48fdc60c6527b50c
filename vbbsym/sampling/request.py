"""From a user's bridge and times to a route in the unit frame, and back."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from operator import length_hint
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vbbsym._core.arguments import choice, time_within
from vbbsym._core.geometry import Geometry, is_flat, positions
from vbbsym.sampling import patterns
from vbbsym.sampling.additive import MatrixBridge
from vbbsym.sampling.antisymmetric import WallBridge
from vbbsym.sampling.langevin import (
    COORDINATES,
    checked_step,
    langevin_route,
    suits_wall,
    wall_route,
)
from vbbsym.sampling.multiplicative import MatrixProduct
from vbbsym.sampling.route import (
    MAX_SPAN,
    MAX_THETA,
    MAX_WALKERS,
    Array,
    Route,
    Tick,
    UnitBridge,
    centre,
    require_size,
)
from vbbsym.sampling.tridiagonal import GaussianEnsemble

METHODS = ("exact", "langevin")

_CHUNK_SECONDS = 0.03
_CHUNK_BYTES = 2**24


def listed_times(times: ArrayLike) -> Array:
    """One time, or a list that may be empty, as a 1-D array."""
    if np.iterable(times) and not isinstance(times, str | bytes) and length_hint(times, 1) == 0:
        return np.empty(0)
    return positions("times", times)


def times_within(times: ArrayLike, t_f: float) -> Array:
    """``listed_times``, in [0, t_f]."""
    listed = listed_times(times)
    for extreme in (listed.min(initial=0), listed.max(initial=0)):
        time_within(extreme, t_f, "times")
    return np.minimum(listed, t_f)


@dataclass(frozen=True)
class Request:
    """Paths at the user's times: ``route`` draws those that are random, in its own frame."""

    times: Array
    start: Array
    end: Array
    route: Route | None
    sources: np.ndarray  # for each time: 0 for the start, 1 for the end, 2 + i for the route's i-th
    scales: Array  # position = scale * drawn + shift, for each of the route's times
    shifts: Array

    @property
    def shape(self) -> tuple[int, int]:
        return self.times.size, self.start.size

    @property
    def workspace(self) -> int:
        """The bytes that one sample needs, its result and the copies of that included."""
        result = 8 * (self.times.size + 2) * self.start.size
        return 4 * result + (self.route.workspace if self.route else 0)

    @property
    def chunk_size(self) -> int:
        """Samples to a chunk. It depends on the request alone, so a seed fixes the paths."""
        fitting = max(_CHUNK_BYTES // self.workspace, 1)
        if self.route is None:
            return fitting
        batch = min(self.route.batch, 4 * fitting)
        return batch * max(int(min(_CHUNK_SECONDS / self.route.seconds, fitting)) // batch, 1)

    def __call__(self, rng: np.random.Generator, count: int, tick: Tick) -> Array:
        known = np.empty((count, 2 + self.scales.size, self.start.size))
        known[:, 0], known[:, 1] = self.start, self.end
        if self.route:
            drawn = self.route.draw(rng, count, tick)
            known[:, 2:] = drawn * self.scales[:, None] + self.shifts[:, None]
        return known[:, self.sources]


def bridge_request(
    bridge: Geometry, times: ArrayLike, name: str, step: float | None, coordinates: str | None
) -> Request:
    """Check the arguments, and choose the route and the direction of time."""
    require_size(bridge.n, MAX_WALKERS, "sampling")
    method, unit = _method(bridge, name, step, coordinates), _unit_length(bridge)
    times = times_within(times, bridge.t_f)

    elapsed, left = times / bridge.t_f, (bridge.t_f - times) / bridge.t_f
    inside = np.minimum(elapsed, left) > 1 / MAX_THETA
    u, v, start, end = elapsed[inside], left[inside], bridge.start, bridge.end
    if _runs_backward(method.suits, start, end, u, v):
        u, v, start, end = v, u, end, start
    thetas, first, order = np.unique(u / v, return_index=True, return_inverse=True)
    sources = (left < elapsed).astype(np.intp)
    sources[inside] = 2 + order

    origin, goal = (0.0, 0.0) if bridge.wall else (centre(start), centre(end))
    scaled = UnitBridge((start - origin) / unit, (end - goal) / unit, thetas)
    route = method.route(scaled) if thetas.size else None
    scales, shifts = np.full(thetas.size, unit), v[first] * origin + u[first] * goal
    return Request(times, bridge.start, bridge.end, route, sources, scales, shifts)


class _Method(NamedTuple):
    suits: Callable[[Array], bool]  # whether this is a side to run towards
    route: Callable[[UnitBridge], Route]


def _method(bridge: Geometry, name: str, step: float | None, coordinates: str | None) -> _Method:
    exact = choice("method", name, METHODS) == "exact"
    if exact and (step is not None or coordinates is not None):
        raise ValueError('the exact method has no step or coordinates; use method="langevin"')
    ends, wall = (bridge.start, bridge.end), bridge.wall
    if exact and not wall:
        return _Method(is_flat, partial(_exact_route, flat_end=any(map(is_flat, ends))))
    if exact and wall and any(map(_is_on_the_wall, ends)):
        return _Method(_is_on_the_wall, partial(WallBridge, wall=wall))
    suits: Callable[[Array], bool] = partial(suits_wall, wall=wall) if wall else is_flat
    if exact or not any(map(suits, ends)):
        raise ValueError(_what_would_work(wall, any(map(suits, ends))))
    coordinates = COORDINATES[0] if coordinates is None else coordinates
    how: dict[str, Any] = {
        "step": checked_step(step),
        "coordinates": choice("coordinates", coordinates, COORDINATES),
    }
    return _Method(
        suits, partial(wall_route, wall=wall, **how) if wall else partial(langevin_route, **how)
    )


def _what_would_work(wall: str | None, has_equation: bool) -> str:
    if not wall:
        return (
            "the Langevin equation needs an equally spaced start or end, and this bridge has "
            'neither; use method="exact", which takes any ends'
        )
    if has_equation:
        return 'exact sampling with a wall needs one end on the wall; use method="langevin"'
    first = "h, 2h, 3h" if wall == "absorbing" else "0, h, 2h"
    return (
        f"sampling with this {wall} wall needs one end on the wall, all at 0, or else "
        f'method="langevin" and one end at {first}, ... or at h/2, 3h/2, 5h/2, ...; '
        "the exact law, such as density and top, takes any ends"
    )


def _is_on_the_wall(sites: Array) -> bool:
    return not sites.any()


def _unit_length(bridge: Geometry) -> float:
    """sqrt(2 D t_f), the distance that a free walker diffuses."""
    unit = math.sqrt(2) * math.sqrt(bridge.diffusion) * math.sqrt(bridge.t_f)
    ends = (bridge.start, bridge.end)
    span = max(float(side[-1]) - (0 if bridge.wall else float(side[0])) for side in ends)
    if not (span <= MAX_SPAN * unit and max(span, unit) < 1e300):
        raise ValueError(
            f"the ends' width ({span:.3g}) must be at most {MAX_SPAN:g} times sqrt(2 D t_f) "
            f"({unit:.3g}), and both below 1e300; change t_f, D or the units"
        )
    return unit


def _runs_backward(
    suits: Callable[[Array], bool], start: Array, end: Array, u: Array, v: Array
) -> bool:
    """Whether to draw from t_f down to 0: towards the side that suits, or else the nearer way."""
    if suits(start) != suits(end):
        return suits(start)
    return bool(u.min(initial=1) > v.min(initial=1))


def _exact_route(bridge: UnitBridge, flat_end: bool) -> Route:
    if bridge.thetas.size == 1 and not (bridge.start.any() or bridge.end.any()):
        theta = float(bridge.thetas[0])
        return GaussianEnsemble(bridge.n, 2, math.sqrt(theta) / (1 + theta))
    general = MatrixBridge(bridge)
    if general.weighted and flat_end:
        # A weighted matrix is dear, but then each time costs one eigenvalue problem and not three.
        product = MatrixProduct(bridge)
        return general if general.by_corners and general.seconds < product.seconds else product
    if general.weighted:
        remedy = f"make one end equally spaced to 13 digits, which allows {MAX_WALKERS}"
        require_size(bridge.n, patterns.MAX_WALKERS, "sampling between uneven ends", remedy)
    return general
