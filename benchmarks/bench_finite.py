"""The exact finite-N law. Each timing starts from a new bridge, so it includes the factorisation.

Peak memory is the growth of a fresh process, since FLINT allocates outside Python's view.
"""

import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import mpmath
import numpy as np

import vbbsym as vb
from benchmarks.harness import Row, best_time

GRID, TIME = np.linspace(-0.7, 1.7, 200), 0.3


def _bridge(start: str, end: str, n: int) -> vb.Bridge:
    if start == end == "flat":
        return vb.Bridge.flat(n)
    rng = np.random.default_rng(0)
    sides = {
        "flat": lambda: np.arange(n) / n,
        "point": lambda: np.full(n, 0.5),
        "random": lambda: rng.uniform(size=n),
    }
    return vb.Bridge(sides[start](), sides[end](), 1.0)


def _resident_peak() -> int:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with open("/proc/self/status") as lines:  # getrusage would count the parent's peak too.
        return next(1024 * int(line.split()[1]) for line in lines if line.startswith("VmHWM"))


def _measure(geometry: tuple[str, str, int], method: str, arguments: tuple) -> tuple[float, int]:
    vb.Bridge.flat(2).density(0, TIME)
    before = _resident_peak()
    seconds = best_time(lambda: getattr(_bridge(*geometry), method)(*arguments), 1)
    return seconds, _resident_peak() - before


def _mpmath_density(bridge: vb.Bridge, digits: int) -> np.ndarray:
    """What one would write by hand: one inverse in mpmath, told the precision in advance."""
    mp = mpmath.MPContext()
    mp.dps = digits

    def heat(xs: np.ndarray, ys: np.ndarray, t: mpmath.mpf) -> mpmath.matrix:
        return mp.matrix([[mp.npdf(x, y, mp.sqrt(t / bridge.n)) for y in ys] for x in xs])

    t = mp.mpf(TIME)
    solved = heat(bridge.start, bridge.end, mp.one) ** -1 * heat(bridge.start, GRID, t)
    arriving = heat(GRID, bridge.end, 1 - t)
    return np.array(
        [(arriving[k, :] * solved[:, k])[0] / bridge.n for k in range(GRID.size)], float
    )


def _peer_seconds(geometry: tuple[str, str, int], digits: int) -> float:
    bridge, values = _bridge(*geometry), []
    seconds = best_time(lambda: values.append(_mpmath_density(bridge, digits)), 1)
    np.testing.assert_allclose(values[0], bridge.density(GRID, TIME), rtol=1e-12)
    return seconds


def _cases() -> Iterator[tuple[str, tuple[str, str, int], str, tuple, int | None, str]]:
    density = "density", (GRID, TIME)
    for geometry, digits, note in [
        (("flat", "flat", 100), 130, "target: about 1 s"),
        (("flat", "flat", 1000), None, "target: under 60 s"),
        (("random", "random", 10), 30, ""),
        (("random", "random", 100), 140, "target: about 10 s"),
        (("random", "flat", 100), None, ""),
        (("point", "point", 100), None, ""),
        (("point", "point", 1000), None, ""),
    ]:
        yield "200 densities", geometry, *density, digits, note
    for n in (10, 100):
        yield "one top_cdf", ("flat", "flat", n), "top_cdf", (1.45, TIME), None, ""
    yield "one top_cdf", ("point", "point", 100), "top_cdf", (1.4, TIME), None, ""
    for n in (1000, 10_000):
        yield "fourth moment", ("flat", "flat", n), "moment", (4, TIME), None, ""


def rows() -> Iterator[Row]:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for what, geometry, method, arguments, digits, note in _cases():
            seconds, memory = pool.submit(_measure, geometry, method, arguments).result()
            case = "{}, {} to {}, N = {}".format(what, *geometry)
            peer = (f"mpmath, {digits} digits", _peer_seconds(geometry, digits)) if digits else ()
            yield Row(case, seconds, *peer, peak_bytes=memory, note=note)
