"""From a system, a start and times to a route on the integrator, and to the paths."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import isotonic_regression

from vbbsym._core.arguments import shown, whole
from vbbsym._core.arrays import complex_array
from vbbsym._core.geometry import positions
from vbbsym.ito import ParticleSystem
from vbbsym.sampling.collect import MAX_SIZE, collect
from vbbsym.sampling.integrator import Equation, Integration, schedule
from vbbsym.sampling.kernels import trapezoidal as kernel
from vbbsym.sampling.langevin import checked_step
from vbbsym.sampling.memory import require_memory
from vbbsym.sampling.request import Request, listed_times
from vbbsym.sampling.route import MAX_WALKERS, Array, require_size
from vbbsym.sampling.steps import grid
from vbbsym.sampling.systems import contacts
from vbbsym.sampling.systems.chart import Chart, find_chart, noise_shape
from vbbsym.sampling.systems.contacts import Contact
from vbbsym.sampling.systems.domain import Domain, find_domain
from vbbsym.sampling.systems.model import Model, evaluate, numeric_model, t, vectorised, x
from vbbsym.sampling.systems.pilot import Pilot, clock_survey
from vbbsym.sampling.systems.source import compiled_forces, forces_source

_OPENING = 0.02  # times step: the share of their way by which equal start points move apart
_RESOLVED = 2**12  # roundings between two positions, at least
_WILD = 15  # an error of a prediction, over the noise of its step, that no stable step makes


def sample(
    system: ParticleSystem,
    start: ArrayLike,
    times: ArrayLike,
    size: int = 1,
    *,
    step: float | None = None,
    rng: np.random.Generator | int | None = None,
    executor: Executor | None = None,
    threads: int | None = None,
) -> NDArray[np.float64] | NDArray[np.complex128]:
    """Paths of shape (size, len(times), N). They are complex if the system is, on |x| = 1."""
    size = whole("size", size, 0, MAX_SIZE)
    request, on_the_circle = system_request(system, start, times, step)
    paths = collect(request, size, rng, executor, threads)
    if on_the_circle is None:
        return paths
    require_memory(2 * paths.nbytes, "turning the angles into points", "ask for fewer samples")
    points = np.multiply(paths, 1j)
    np.exp(points, out=points)
    points[:, request.times == 0] = on_the_circle
    return points


def system_request(
    system: ParticleSystem, start: ArrayLike, times: ArrayLike, step: float | None
) -> tuple[Request, NDArray[np.complex128] | None]:
    """The request and, if its positions are the angles of a complex system, that one's start."""
    given, listed, step = _start(system, start), listed_times(times), checked_step(step)
    if listed.min(initial=0) < 0:
        raise ValueError(f"times must be at least 0, got {float(listed.min())!r}")
    model = numeric_model(system, given.size, bool(given.imag.any()))
    if model.angular and np.abs(np.abs(given) - 1).max() > 1e-12:
        raise ValueError(
            f"a complex system must start on the unit circle, got {shown(start)}; "
            "give exp(i angle), such as start=1"
        )
    sites = np.angle(given) if model.angular else given.real
    given, sites = given[np.argsort(sites)], np.sort(sites)

    clocks, order = np.unique(listed[listed > 0], return_inverse=True)
    sources = np.zeros(listed.size, np.intp)
    sources[listed > 0] = 2 + order
    route = _route(model, sites.tobytes(), clocks.tobytes(), step) if clocks.size else None
    request = Request(listed, sites, sites, route, sources, np.ones(clocks.size), 0 * clocks)
    return request, given if model.angular else None


def _start(system: ParticleSystem, start: ArrayLike) -> NDArray[np.complex128]:
    """One position for each particle."""
    given = complex_array("start", start)
    sites = positions("start", given.real) + 1j * positions("start", given.imag)
    if given.ndim == 0 and not system.n.is_Integer:
        raise ValueError(
            f"the number of particles is the symbol {system.n}; give it a value with "
            "system.subs({...}), or list a start for each particle"
        )
    n = int(system.n) if given.ndim == 0 else sites.size
    if not (system.n.is_Symbol or system.n == n):
        raise ValueError(f"start must list n = {system.n} particles, got {n}")
    require_size(n, MAX_WALKERS, "sampling")
    return np.resize(sites, n)


@dataclass(frozen=True)
class _Setting:
    """A model in the coordinate z."""

    model: Model
    domain: Domain
    chart: Chart
    noise: Callable[[ArrayLike], Array]  # the variance of z per unit time
    repulsion: Contact | None
    walls: list[Contact]  # at z = 0, and at z = length
    length: float

    @property
    def space(self) -> int:
        if self.walls:
            return kernel.HALF_LINE if len(self.walls) == 1 else kernel.INTERVAL
        if self.domain.period:
            return kernel.CIRCLE
        return kernel.LINE if self.repulsion else kernel.CROSSING

    @property
    def colliding(self) -> bool:
        """Whether neighbours are reflected off one another."""
        if self.repulsion:
            return self.repulsion.touching
        return self.space != kernel.CROSSING and self.model.n > 1

    def columns(self, times: ArrayLike) -> Array:
        """The schedule's columns from the noise on."""
        variances = self.noise(times)
        if not (variances >= 0).all():
            raise ValueError(
                f"the noise must be real, but its square {self.model.variance} turns negative; "
                "ask for earlier times"
            )
        poles = [*(wall.pole for wall in self.walls), 0.0, 0.0][:2]
        return np.stack(np.broadcast_arrays(np.sqrt(variances), times, *poles), axis=-1)


def _setting(model: Model, start: Array, last: float) -> _Setting:
    domain = find_domain(model, start, last)
    shape = noise_shape(model, domain, last)
    chart = find_chart(shape, domain)
    # The chart fixes the shape's constant factor.
    stretch = float(chart.unfolded(chart.coordinate([domain.inside]))[1][0])
    shape *= stretch**2 / evaluate(shape, 0, domain.inside)
    noise = vectorised((model.variance / shape).xreplace({x: sp.Float(domain.inside)}), t)
    repulsion = contacts.between_particles(model, domain, chart, last)
    ends, walls = chart.coordinate(domain.bounds), []
    for z, side in sorted(zip(ends, (1, -1), strict=True)):
        if math.isfinite(z):
            walls.append(contacts.at_boundary(model, shape, domain, side, last))
        else:
            contacts.require_no_exit(model, domain, side, last)
    return _Setting(model, domain, chart, noise, repulsion, walls, domain.period or ends.max())


def _opened(setting: _Setting, start: Array, first_time: float, share: float) -> Array:
    """The start in z, ascending, and clear of other particles and of the boundaries."""
    n, chart, length = start.size, setting.chart, setting.length
    z = np.sort(chart.coordinate(_moved_in(setting, start, share**2 * first_time)))
    pole = setting.repulsion.pole if setting.repulsion else 0.0
    spread = setting.noise(np.linspace(0, first_time, 9)).mean() + (pole if pole < math.inf else 0)
    gap = max(share * min(math.sqrt(spread * first_time), length) / n, 1e-100)
    while gap * n < length / 2:
        ramp = gap * np.arange(n)
        base = isotonic_regression(z - ramp).x  # the least move, so a cluster keeps its centre
        floor = gap if setting.walls else base[0]
        moved = base.clip(floor, floor + length - (n + 1) * gap) + ramp
        walls = [0, length][: len(setting.walls)]
        for points in (moved, chart.unfolded(np.sort([*moved, *walls]))[0]):
            sizes = np.minimum(np.abs(points[1:]), np.abs(points[:-1]))
            if (np.abs(np.diff(points)) <= _RESOLVED * np.spacing(sizes)).any():
                break
        else:
            return moved
        gap *= 4
    raise ValueError("doubles cannot tell the particles apart here; change the origin or the units")


def _moved_in(setting: _Setting, start: Array, instant: float) -> Array:
    """The start, with the drift's first instant taken on a boundary at an infinite z."""
    low, high = setting.domain.bounds
    start = start.clip(low, high)
    for end, side in ((low, 1), (high, -1)):
        if end in start and not np.isfinite(setting.chart.coordinate([end])[0]):
            drift = evaluate(setting.model.drift, 0, end)
            if not (side * drift).is_positive:
                raise ValueError(
                    f"the start is on the boundary {end:g}, which neither the noise nor the drift "
                    "leaves; start inside"
                )
            start[start == end] += float(drift) * instant
    if not np.isfinite(setting.chart.coordinate(start)).all():
        raise ValueError("the noise varies too fast around this start; change the variable")
    return start


def _equation(setting: _Setting, z: Array) -> Equation:
    source, work_rows = forces_source(setting.model)
    below = [0.0] if setting.walls else []
    above = {kernel.INTERVAL: [setting.length], kernel.CIRCLE: [z[0] + setting.length]}
    gaps = np.diff([*below, *z, *above.get(setting.space, [])])
    load = partial(compiled_forces, source)
    return Equation(
        load, work_rows, setting.space, gaps, z.mean(), setting.chart.packed, setting.colliding
    )


@lru_cache(maxsize=8)
def _route(model: Model, sites: bytes, clocks: bytes, step: float) -> Integration:
    """The arrays come as bytes, so that a repeated request finds its route again."""
    start, times = np.frombuffer(sites), np.frombuffer(clocks)
    setting = _setting(model, start, float(times[-1]))
    clock = clock_survey(model, times)
    equation = _equation(setting, _opened(setting, start, float(times[0]), _OPENING * step))
    met = [*setting.walls, *filter(None, [setting.repulsion])]
    pilot = Pilot(equation, setting.columns, clock, any(c.pole == math.inf for c in met))
    survey = pilot.fly().hurried(times[0], step) | clock
    touching = setting.colliding or any(wall.touching for wall in setting.walls)
    plan = grid(survey.times, np.diff(survey.effort) / step, times, touching)
    table = schedule(setting.columns(plan.nodes), np.diff(plan.nodes), plan)
    equation = replace(equation, tolerance=_WILD * (1 + pilot.roughness))
    finish = partial(_in_x, setting.chart, setting.domain.bounds, setting.space == kernel.CROSSING)
    return Integration(equation, table, plan.stops, finish)


def _in_x(chart: Chart, bounds: tuple[float, float], crossing: bool, paths: Array) -> Array:
    """Ascending positions. Particles that pass through one another are listed by rank."""
    points, stretches = chart.unfolded(np.sort(paths) if crossing else paths)
    if not np.isfinite(points).all():
        raise ValueError(
            "a path ran off to infinity, or to where the coefficients cannot be computed in "
            "doubles; choose a smaller step or earlier times"
        )
    # Only a rounding can pass a bound.
    return points[..., :: -1 if stretches.sum() < 0 else 1].clip(*bounds)
