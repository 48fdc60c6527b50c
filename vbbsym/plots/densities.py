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
_MOST_GAPS = 300  # a measured spectrum has thousands, which close at once
_TIMES, _POSITIONS = 241, 400


def density(law: "LimitLaw | XLaw", *, ax: "Axes | None" = None, **line: Any) -> "Axes":
    """Draw the density of a ``LimitLaw``, or of its ``.x``. ``line`` goes to ``ax.plot``.

    Walkers that sit on points, at t = 0 or t_f, are drawn as spikes as high as their shares.

    >>> import vbbsym as vb
    >>> from matplotlib.figure import Figure
    >>> ax = density(vb.LimitLaw(0.3), ax=Figure().subplots(), label="t = 0.3")
    >>> len(ax.lines)
    1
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

    ``geometry`` holds the keywords of ``LimitLaw``. The bridge is solved once, for all times.

    >>> from matplotlib.figure import Figure
    >>> ax = space_time(1.0, ax=Figure().subplots(), start=[-1, 1], end=0)
    >>> ax.get_xlabel()
    'time $t$'
    """
    from matplotlib import colormaps

    from vbbsym.limit.law import LimitLaw

    t_f = positive("t_f", t_f)
    times = t_f * crowded_shares(_TIMES)
    middle = LimitLaw(t_f / 2, t_f, **geometry)
    with progress("Space-time density", 2 * times.size) as advance:
        laws = []
        for time in times:
            laws.append(middle._sketch(time))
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
    """The times and positions round the longest gaps, along one side and back along the other."""
    # A gap keeps the share of walkers below it, which tells it from the others over time.
    latest: dict[float, list[tuple[int, float, float, float]]] = {}
    runs = []
    for k, law in enumerate(laws):
        gaps = np.ravel(law.support_intervals())[1:-1].reshape(-1, 2)
        shares = law.cdf(gaps.mean(axis=1)).round(11)
        for share, (lower, upper) in zip(shares.tolist(), gaps.tolist(), strict=True):
            if share not in latest or latest[share][-1][0] < k - 1:
                latest[share] = []
                runs.append(latest[share])
            latest[share].append((k, law.t, lower, upper))
    longest = sorted(runs, key=len, reverse=True)[:_MOST_GAPS]
    rows = [np.array(run[::-1] if run[0][0] else run) for run in longest]  # the cusp comes last
    return [np.concatenate([row[:, [1, 2]], row[::-1, [1, 3]]]).T for row in rows]
