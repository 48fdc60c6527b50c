"""The law between two general ends, against extrapolation of the exact law at finite N.

Each side finds the HCIZ limit and the first four moments at 0.3*t_f. The peer takes ever larger N
until it is within 1e-6 of our values; unlike ours, its work gives no limit density.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

import vbbsym as vb
from benchmarks.harness import Row, best_time
from vbbsym.limit.ends import Given
from vbbsym.limit.transport import route

_ORDERS = [1, 2, 3, 4]
_GOAL, _STEP, _LARGEST, _FITTED = 1e-6, 8, 96, 7

Sites = Callable[[int], NDArray]  # an end of N walkers, whose error is a series in 1/N


def _ours(start: Given, end: Given, t_f: float) -> tuple[list[float], float]:
    route.between.cache_clear()
    law = vb.LimitLaw(0.3 * t_f, t_f, start=start, end=end)
    return [vb.hciz_limit(start, end, t_f), *map(law.moment, _ORDERS)], law.error


def _extrapolated(start: Sites, end: Sites, t_f: float, limits: list[float]) -> tuple[int, float]:
    """The N that it took, and the error there."""
    sizes, values = np.arange(_STEP, _LARGEST + 1, _STEP), []
    for count, n in enumerate(sizes.tolist(), 1):
        bridge = vb.Bridge(start(n), end(n), t_f)
        values.append([bridge.log_hciz() / n**2, *bridge.moment(_ORDERS, 0.3 * t_f)])
        x, y = _STEP / sizes[:count][-_FITTED:], values[-_FITTED:]
        if (error := np.abs(np.polyfit(x, y, x.size - 1)[-1] - limits).max()) <= _GOAL:
            break
    return n, error


def _arcsine(n: int) -> NDArray:
    return special.roots_chebyt(n)[0]


def _semicircle(n: int) -> NDArray:
    return special.roots_hermitenorm(n)[0] / np.sqrt(n)


def _two_atoms(n: int) -> NDArray:
    return np.repeat([-1.0, 1.0], n // 2)


def rows() -> Iterator[Row]:
    arcsine, semicircle = stats.arcsine(-1, 2), stats.semicircular(scale=2)
    _ours(arcsine, semicircle, 2.0)  # compiles
    for name, start, sites, t_f in (
        ("arcsine", arcsine, _arcsine, 1.0),
        ("two atoms", [-1, 1], _two_atoms, 1.0),
        ("arcsine", arcsine, _arcsine, 0.2),
    ):
        ours = partial(_ours, start, semicircle, t_f)
        limits, error = ours()
        peer = partial(_extrapolated, sites, _semicircle, t_f, limits)
        n, missed = peer()
        yield Row(
            f"{name} to semicircle, t_f = {t_f:g}",
            best_time(ours, 2),
            f"extrapolation from N <= {n}, off by {missed:.0e}",
            best_time(peer, 1),
            note=f"law.error = {error:.0e}",
        )
    rng = np.random.default_rng(0)
    gapped = stats.rv_histogram(([1, 3, 0, 0, 2, 5, 0, 1], np.linspace(0, 1, 9)), density=False)
    for name, ends, t_f in (
        ("a histogram with gaps to three atoms", (gapped, [0, 0.3, 1]), 0.1),
        ("1,000 normal draws at each end", rng.normal(size=(2, 1000)), 1.0),
        ("100,000 beta draws at each end", rng.beta(0.9, 1.6, (2, 100_000)), 0.1),
    ):
        yield Row(f"{name}, t_f = {t_f:g}", best_time(partial(_ours, *ends, t_f), 1))
