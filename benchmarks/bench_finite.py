"""The exact finite-N law. Each timing starts from a new bridge, so it includes the factorisation.

Peak memory is the growth of a fresh process, since FLINT allocates outside Python's view.
"""

import resource
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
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


def _hermite_functions(y: np.ndarray, n: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Those of orders n - 1 and n, and the sum of the squares of the first n."""
    previous, value, squares = 0 * y, np.exp(-y * y / 4) / (2 * np.pi) ** 0.25, 0 * y
    for k in range(n):
        squares += value * value
        previous, value = value, (y * value - k**0.5 * previous) / (k + 1) ** 0.5
    return previous, value, squares


def _deviation(n: int) -> float:
    return (TIME * (1 - TIME) / n) ** 0.5


def _numpy_density(n: int) -> np.ndarray:
    return _hermite_functions((GRID - 0.5) / _deviation(n), n)[2] / (n * _deviation(n))


def _numpy_top_cdf(levels: np.ndarray, n: int) -> np.ndarray:
    """Fredholm determinants of the Christoffel-Darboux kernel on 40 nodes, all levels at once."""
    nodes, weights = np.polynomial.legendre.leggauss(40)
    low = (levels[:, None] - 0.5) / _deviation(n)
    half = (2 * n**0.5 + 8 / n ** (1 / 6) - low) / 2
    y = low + half * (nodes + 1)
    *pair, squares = _hermite_functions(y, n)
    q, p = pair * np.sqrt(half * weights) * n**0.25
    minus_kernel = q[:, :, None] * p[:, None] - p[:, :, None] * q[:, None]
    minus_kernel /= y[:, :, None] - y[:, None] + np.eye(40)
    minus_kernel[:, range(40), range(40)] = 1 - squares * half * weights
    return np.linalg.det(minus_kernel)


def _against_numpy() -> Iterator[Row]:
    def compared(case: str, ours: Callable, peer: str, theirs: Callable, note: str) -> Row:
        np.testing.assert_allclose(ours(), theirs(), rtol=0, atol=1e-10)
        return Row(case, best_time(ours, 15), peer, best_time(theirs, 15), note=note)

    yield compared(
        "200 densities, point to point, N = 100",
        lambda: _bridge("point", "point", 100).density(GRID, TIME),
        "Hermite's recurrence in NumPy",
        lambda: _numpy_density(100),
        "target: at most 10 times",
    )
    for n in (10, 100):
        levels = 0.5 + _deviation(n) * (2 * n**0.5 + np.linspace(-6, 4, 1000) / n ** (1 / 6))
        yield compared(
            f"top(t).cdf at 1000 levels, point to point, N = {n}",
            lambda n=n, levels=levels: _bridge("point", "point", n).top(TIME).cdf(levels),
            "Fredholm determinants in NumPy",
            partial(_numpy_top_cdf, levels, n),
            "target: no slower",
        )


def _frozen_against_certified() -> Row:
    levels = np.linspace(1.1, 1.4, 1000)
    used = vb.Bridge.flat(100)
    np.testing.assert_allclose(used.top(TIME).cdf(1.2), used.top_cdf(1.2, TIME), rtol=0, atol=1e-10)
    return Row(
        "top(t).cdf at 1000 levels, flat to flat, N = 100",
        best_time(lambda: vb.Bridge.flat(100).top(TIME).cdf(levels), 2),
        "one more top_cdf of a used bridge",
        best_time(lambda: used.top_cdf(1.21, TIME), 2),
        note="target: at most 10 times",
    )


def _cases() -> Iterator[tuple[str, tuple[str, str, int], str, tuple, int | None, str]]:
    density = "density", (GRID, TIME)
    for geometry, digits, note in [
        (("flat", "flat", 100), 130, "target: about 1 s"),
        (("flat", "flat", 1000), None, "target: under 60 s"),
        (("random", "random", 10), 30, ""),
        (("random", "random", 100), 140, "target: about 10 s"),
        (("random", "flat", 100), None, ""),
        (("point", "point", 1000), None, ""),
    ]:
        yield "200 densities", geometry, *density, digits, note
    for n in (10, 100):
        yield "one top_cdf", ("flat", "flat", n), "top_cdf", (1.45, TIME), None, ""
    yield "one top_cdf", ("point", "point", 100), "top_cdf", (1.4, TIME), None, ""
    yield "one max_cdf", ("flat", "flat", 100), "max_cdf", (1.4,), None, ""
    for n in (1000, 10_000):
        yield "fourth moment", ("flat", "flat", n), "moment", (4, TIME), None, ""


def rows() -> Iterator[Row]:
    yield from _against_numpy()
    yield _frozen_against_certified()
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for what, geometry, method, arguments, digits, note in _cases():
            seconds, memory = pool.submit(_measure, geometry, method, arguments).result()
            case = "{}, {} to {}, N = {}".format(what, *geometry)
            peer = (f"mpmath, {digits} digits", _peer_seconds(geometry, digits)) if digits else ()
            yield Row(case, seconds, *peer, peak_bytes=memory, note=note)
