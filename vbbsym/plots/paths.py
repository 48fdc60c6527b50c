"""Sampled paths, inside the edges that they fill as N grows."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arrays import real_array
from vbbsym._core.geometry import Geometry, is_flat, positions
from vbbsym.limit.ends import Flat
from vbbsym.plots.canvas import axes, crowded_shares

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from vbbsym.sampling.meander import Meander

MAX_POINTS = 5_000_000
_EDGE_TIMES = 81


def require_drawable(points: int) -> None:
    if points > MAX_POINTS:
        raise ValueError(
            f"a picture holds at most {MAX_POINTS:,} positions, got {points:,}; "
            "draw fewer samples or times"
        )


def paths(
    bridge: "Geometry | Meander", times: ArrayLike, samples: ArrayLike, *, ax: "Axes | None" = None
) -> "Axes":
    """Draw ``samples = bridge.sample(times, size)`` against time, on ``ax`` or a new figure.

    ``bridge`` is a ``Bridge`` or a ``Meander``. A wall is drawn too, or else, if either end is
    equally spaced or a point, the edges of the large-N density.

    >>> from vbbsym import Bridge
    >>> bridge, times = Bridge.excursion(3), np.linspace(0, 1, 50)
    >>> paths(bridge, times, bridge.sample(times, rng=0)).get_xlim()[1].item()
    1.0
    """
    from matplotlib import colormaps
    from matplotlib.collections import LineCollection

    instants, drawn = positions("times", times), real_array("samples", samples)
    if drawn.ndim not in (2, 3) or drawn.shape[-2:] != (instants.size, bridge.n):
        raise ValueError(
            f"samples must have the shape (size, {instants.size}, {bridge.n}) that "
            f"bridge.sample(times, size) gives, got {drawn.shape}"
        )
    require_drawable(drawn.size)
    ax = axes(ax)
    order = np.argsort(instants)
    walks = drawn[..., order, :].swapaxes(-1, -2).reshape(-1, instants.size)
    points = np.stack(np.broadcast_arrays(instants[order], walks), axis=-1)
    shades = colormaps["viridis"](np.linspace(0, 0.85, bridge.n))
    opacity = np.clip(np.sqrt(bridge.n / max(len(walks), 1)), 0.05, 1)
    if np.ptp(instants) == 0:
        colours = np.resize(shades, (len(walks), 4))
        ax.scatter(points[:, 0, 0], points[:, 0, 1], s=9, c=colours, alpha=opacity)
    else:
        width = np.clip(4 / np.sqrt(bridge.n), 0.2, 1.2)
        ax.add_collection(LineCollection(list(points), colors=shades, lw=width, alpha=opacity))
    if bridge.wall:
        ax.axhline(0, color="0.3", lw=2.5, label=f"{bridge.wall} wall")
    elif isinstance(bridge, Geometry):
        _draw_edges(bridge, ax)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(
            loc="lower center" if bridge.wall else "upper right", frameon=False, borderaxespad=0
        )
    ax.margins(y=0.15)  # room for the legend
    ax.set(xlim=(0, bridge.t_f), xlabel="time $t$", ylabel=r"position $\lambda$")
    return ax


def _limit_end(sites: NDArray[np.float64]) -> Flat | NDArray[np.float64]:
    """Equally spaced walkers stand for a flat density, with one in the middle of each cell."""
    half_step = np.ptp(sites) / max(sites.size - 1, 1) / 2
    return Flat(sites[0] - half_step, sites[-1] + half_step) if is_flat(sites) else sites


def _draw_edges(bridge: Geometry, ax: "Axes") -> None:
    from vbbsym.limit.law import LimitLaw

    start, end = _limit_end(bridge.start), _limit_end(bridge.end)
    if not (isinstance(start, Flat) or isinstance(end, Flat)):
        return
    times = bridge.t_f * crowded_shares(_EDGE_TIMES)
    variance = 2 * bridge.n * bridge.diffusion
    laws = (LimitLaw(t, bridge.t_f, start=start, end=end, variance=variance) for t in times)
    lower, _ = ax.plot(times, [law.support() for law in laws], "--", color="black", lw=1)
    lower.set_label(r"edges as $N \to \infty$")
