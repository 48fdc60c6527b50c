"""The limit density, at one time or over all of them."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.arguments import positive, shown
from vbbsym._core.progress import progress
from vbbsym.plots.canvas import axes, crowded_shares

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from vbbsym.limit.law import LimitLaw
    from vbbsym.limit.x_law import XLaw

_CURVE_POINTS = 800
_LEAST_PER_INTERVAL = 17
_TIMES, _POSITIONS = 241, 400


def density(law: "LimitLaw | XLaw", *, ax: "Axes | None" = None, **line: Any) -> "Axes":
    """Draw the density of a ``LimitLaw``, or of its ``.x``. ``line`` goes to ``ax.plot``.

    Walkers that sit on points, at t = 0 or t_f, are drawn as spikes as high as their shares.
    """
    from vbbsym.limit.law import LimitLaw
    from vbbsym.limit.x_law import XLaw

    if not isinstance(law, LimitLaw | XLaw):
        raise TypeError(f"law must be a LimitLaw or its .x, got {shown(law)}")
    intervals = np.array(law.support_intervals())
    if not np.isfinite(intervals).all():
        raise ValueError("x overflows a double on this law's support; draw the law of positions")
    ax, name = axes(ax), "x" if isinstance(law, XLaw) else r"\lambda"
    if (intervals[:, 0] == intervals[:, 1]).all():
        sites = intervals[:, 0]
        shares = np.diff(law.cdf(np.append((sites[:-1] + sites[1:]) / 2, np.inf)), prepend=0)
        ax.plot(np.repeat(sites, 3), np.outer(shares, [0, 1, np.nan]).ravel(), **line)
        ax.set_ylabel("share of walkers")
    else:
        points = _outline(intervals)
        values = law.pdf(points)
        values[:, [0, -1]] = 0  # closes the sides of a flat law too
        ax.plot(points.ravel(), values.ravel(), **line)
        ax.set_ylabel(rf"density $\rho({name})$")
    ax.set_xlabel("$x$" if name == "x" else r"position $\lambda$")
    ax.lines[-1].sticky_edges.y.append(0)
    ax.autoscale_view()
    return ax


def space_time(
    t_f: float = 1.0, *, ax: "Axes | None" = None, colorbar: bool = True, **geometry: Any
) -> "Axes":
    """Draw the density over time and position, with its edges.

    ``geometry`` holds ``start``, ``end``, ``weights`` and ``variance``, as for ``LimitLaw``.
    """
    from matplotlib import colormaps

    from vbbsym.limit.law import LimitLaw

    times = positive("t_f", t_f) * crowded_shares(_TIMES)
    with progress("Space-time density", 2 * times.size) as advance:
        laws = []
        for time in times:
            laws.append(LimitLaw(time, t_f, **geometry))
            advance()
        supports = np.array([law.support() for law in laws])
        margin = 0.04 * np.ptp(supports)
        lam = np.linspace(supports.min() - margin, supports.max() + margin, _POSITIONS)
        values = np.empty((lam.size, times.size))
        for column, law in zip(values.T, laws, strict=True):
            column[:] = law.pdf(lam)
            advance()
    ax, values = axes(ax), np.where(np.isfinite(values), values, 0)
    # Near a point the density has no bound, so the scale is set by the times in between.
    top = values[:, np.abs(times / t_f - 0.5) < 0.47].max()
    top = values.max() if values.max() < 1.5 * top else top
    shades = colormaps["Blues"].with_extremes(bad="white")
    mesh = ax.pcolormesh(
        times, lam, np.ma.masked_equal(values, 0), cmap=shades, vmin=0, vmax=top, rasterized=True
    )
    ax.plot(times, supports, color="black", lw=1)
    for gap in _gap_outlines(laws):
        ax.plot(*gap, color="black", lw=1)
    ax.set(xlim=(0, t_f), xlabel="time $t$", ylabel=r"position $\lambda$")
    if colorbar:
        extend = "max" if values.max() > top else "neither"
        ax.figure.colorbar(mesh, ax=ax, label=r"density $\rho$", extend=extend)
    return ax


def _outline(intervals: NDArray) -> NDArray:
    """A row of points for each interval, crowded at its edges, where the density is steep."""
    count = max(_CURVE_POINTS // len(intervals), _LEAST_PER_INTERVAL)
    shares = crowded_shares(count)
    shares = np.concatenate([[0, 1e-9], shares[1:-1], [1 - 1e-9, 1]])
    return intervals[:, :1] + np.diff(intervals) * shares


def _gap_outlines(laws: list["LimitLaw"]) -> list[NDArray]:
    """The times and positions round each gap, up one side and back down the other."""
    if len(laws[0].support_intervals()) == 1:
        laws = laws[::-1]
    # A gap keeps the share of walkers below it, which tells it from the others over time.
    sides: dict[float, list[tuple[float, float, float]]] = {}
    for law in laws:
        gaps = np.ravel(law.support_intervals())[1:-1].reshape(-1, 2)
        for share, (lower, upper) in zip(law.cdf(gaps[:, 0]).tolist(), gaps, strict=True):
            sides.setdefault(share, []).append((law.t, lower, upper))
    rows = map(np.array, sides.values())
    return [np.concatenate([row[:, [0, 1]], row[::-1, [0, 2]]]).T for row in rows]
