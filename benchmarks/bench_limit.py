"""The limit law against numpy.exp, the printed formulas, the radical kernels and mpmath."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import Any

import numpy as np
from numpy.lib.introspect import opt_func_info

import vbbsym as vb
from benchmarks.harness import Row, best_time, in_turns, peak_memory
from vbbsym import reference

_RNG = np.random.default_rng(0)
_POINTS = 10**6
_T = np.exp(-1.0)


def _printed_1(lam: Any) -> Any:
    """(74) of arXiv:2103.02545 at t_f = 1, as printed."""
    w = np.exp(2 * lam)
    lower, upper = ((2 - _T + s * 2 * np.sqrt(1 - _T)) / _T**2 for s in (-1, 1))
    return 2 / np.pi * np.arctan(_T * np.sqrt((upper - w) * (w - lower)) / (1 + _T * w))


def _printed_2(lam: Any) -> Any:
    """(79), likewise."""
    w, d = np.exp(3 * lam), np.sqrt((9 - _T) * (1 - _T))
    a, b = ((3 - _T + s) * (3 - 3 * _T + s) ** 2 / (2 * _T**3 * (1 - _T + s) ** 2) for s in (-d, d))
    r = (3 * _T * w) ** 1.5 * np.sqrt((b - w) * (w - a)) - (_T * w) ** 3 + 4.5 * (3 - _T) * w**2
    root, c = np.cbrt(r), w * (3 + _T**2 * w)
    return 3 / np.pi * np.arctan(np.sqrt(3) * (root**2 - c) / (c + 2 * _T * w * root + root**2))


def _printed_3(lam: Any) -> Any:
    """(82), likewise. It needs complex arithmetic."""
    w, d = np.exp(4 * lam), np.sqrt((4 - _T) * (1 - _T))
    a, b = ((2 - 2 * _T + s) ** 3 * (2 - _T + s) / (_T**4 * (1 - _T + s) ** 3) for s in (-d, d))
    root = (w / 2 * (1 + w * _T**2 + _T**2 * np.sqrt((w - b) * (w - a) + 0j))) ** (1 / 3)
    s = (_T**2 / 4 + (4 - _T) / (3 * root) + root / w).real
    top = np.sqrt(s**1.5 - 3 * _T**2 / 4 * s**0.5 - _T**3 / 4 - 2 / w)
    return 4 / np.pi * np.arctan(top / (_T / 2 * s**0.25 + s**0.75))


def _inside(t: float, t_f: float, size: int = _POINTS) -> Any:
    lower, upper = vb.edges(t, t_f)
    return lower + (upper - lower) * _RNG.uniform(0.001, 0.999, size)


def _against_exp(case: str, work: Callable[[], Any], size: int, rounds: int = 5) -> Row:
    ours, peer = in_turns(work, partial(np.exp, _RNG.random(size)), rounds)
    return Row(case, ours, "numpy.exp", peer, peak_memory(work))


def _at_new_times(share: float, t_f: float, size: int = _POINTS) -> Row:
    lam, calls = _inside(share * t_f, t_f, size), count()

    def work() -> Any:
        return vb.density(lam, share * t_f * (1 + 1e-9 * next(calls)), t_f, threads=1)

    case = f"density, {size:.0e} points, t/t_f = {share:g}, t_f = {t_f:g}"
    return _against_exp(case, work, size, rounds=50 if size <= _POINTS else 2)


def _other_routes() -> Iterator[Row]:
    for theta, printed in enumerate((_printed_1, _printed_2, _printed_3), 1):
        t = theta / (1 + theta)
        lam = _inside(t, 1)
        np.testing.assert_allclose(printed(lam), vb.density(lam, t), rtol=1e-8)
        routes = {
            "printed formula": partial(printed, lam),
            "radical kernel": partial(vb.density, lam, t, method="radicals", threads=1),
        }
        for name, work in routes.items():
            yield _against_exp(f"{name}, 1e+06 points, θ = {theta}", work, _POINTS, rounds=3)
    few = _inside(0.3, 1, 20).tolist()
    ours = best_time(lambda: [vb.density(x, 0.3) for x in few * 50]) / 1000
    peer = best_time(lambda: [reference.density(x, 0.3, dps=16) for x in few], 2) / 20
    yield Row("density, one scalar call", ours, "mpmath root finder", peer)


def _few_points() -> Iterator[Row]:
    """Nothing is kept between calls, so each is at a new time."""
    for size in (100, 300, 1000):
        lam, calls = _inside(0.5, 1, size), range(200)
        ours, peer = in_turns(
            lambda lam=lam, calls=calls: [vb.density(lam, 0.5) for _ in calls],
            lambda lam=lam, calls=calls: [_printed_1(lam) for _ in calls],
            rounds=10,
        )
        case = f"density, {size} points at a new time"
        yield Row(
            case, ours / len(calls), "(74) in NumPy", peer / len(calls), note="target: at most 2"
        )


def _many_times() -> Iterator[Row]:
    lam, t = np.linspace(-0.6, 1.6, 1000), np.linspace(0, 1, 1000)
    one_time = partial(vb.density, _inside(0.3, 1), 0.3, threads=1)
    grids = {
        "1000 × 1000 grid, t along rows": (lam, t[:, None]),
        "1000 × 1000 grid, t along columns": (lam[:, None], t),
        "1000 × 1000 meshgrid": np.meshgrid(lam, t),
        "1e+06 points, each at its own time": _RNG.random((2, _POINTS)),
    }
    for case, grid in grids.items():
        is_grid = case.startswith("1000")
        ours, peer = in_turns(partial(vb.density, *grid, threads=1), one_time, 10 if is_grid else 1)
        yield Row(case, ours, "1e6 points at one time", peer, note="target: at most 6" * is_grid)


def _tails() -> Iterator[Row]:
    """Each call makes its law afresh. All three use every core."""

    def call(method: str, values: Any) -> Any:
        return getattr(vb.LimitLaw(0.3), method)(values)

    lam = _inside(0.3, 1)
    for method, values, most in [("cdf", lam, 5), ("ppf", _RNG.random(_POINTS), 8)]:
        ours, peer = in_turns(partial(call, method, values), partial(call, "pdf", lam), 20)
        case = f"LimitLaw.{method}, 1e+06 points"
        yield Row(case, ours, "LimitLaw.pdf", peer, note=f"target: at most {most}")


def _exp_is_vectorised() -> Row:
    """Where NumPy's exp is not, the ratios to it look four or five times better for no merit."""
    target = next(iter(opt_func_info("^exp$", "float64")["exp"].values()))["current"]
    verdict = "vectorised" if "512" in target or "V4" in target else "NOT vectorised"
    seconds = best_time(partial(np.exp, _RNG.random(_POINTS)), 20)
    return Row("numpy.exp, 1e+06 points", seconds, note=f"{verdict} on this processor ({target})")


def _laws() -> Iterator[Row]:
    laws = {
        "3 atoms": ({"start": [0, 1, 3]}, 10**5),
        "1000 atoms": ({"start": _RNG.normal(size=1000)}, 10**3),
        "10000 atoms": ({"start": _RNG.normal(size=10**4)}, 10**3),
    }
    for name, (geometry, size) in laws.items():
        lam = vb.LimitLaw(0.3, **geometry).ppf(_RNG.random(size))

        def work(geometry: Any = geometry, lam: Any = lam) -> Any:
            return vb.LimitLaw(0.3, **geometry).pdf(lam)

        case = f"LimitLaw.pdf, {name}, {size:.0e} points"
        yield Row(case, best_time(work, 2), peak_bytes=peak_memory(work))


def rows() -> Iterator[Row]:
    yield _exp_is_vectorised()
    yield from _few_points()
    for share, t_f in [(0.5, 1), (0.02, 1), (0.02, 0.1), (0.5, 1e12), (0.5, 1e-3), (1e-6, 1e-3)]:
        yield _at_new_times(share, t_f)
    yield _at_new_times(0.5, 1, 10**7)
    yield from _other_routes()
    yield from _many_times()
    yield from _tails()
    yield from _laws()
