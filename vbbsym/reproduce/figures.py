"""Figures 3, 4, 6 and 7 of arXiv:2103.02545, from this package's own results."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from vbbsym._bridge import Bridge
from vbbsym.limit.flat_to_flat import density, edges
from vbbsym.reproduce.validation.against_simulation import (
    SEED,
    SHARES,
    WALKERS,
    Simulation,
    simulate,
)

Doubles = NDArray[np.float64]

_RED, _BLUE = "#d1495b", "#00798c"
_NAMES = {1: r"t_f/2", 2: r"2t_f/3", 3: r"3t_f/4"}


def _to_x(lam: Doubles, t: Doubles | float, t_f: float) -> Doubles:
    return np.exp(lam / (t_f - t))


@cache
def _one_run(t_f: float) -> tuple[Doubles, Doubles]:
    times = np.linspace(0, t_f, 601)
    return times, Bridge.flat(WALKERS, t_f).sample(times, method="langevin", rng=SEED)[0]


def _paths(ax: Axes, t_f: float, in_x: bool = False, with_edges: bool = False) -> None:
    times, paths = _one_run(t_f)
    curves = np.column_stack([paths, *edges(times, t_f)])
    if in_x:
        early = times <= 0.75 * t_f
        curves = _to_x(curves[early], times[early, None], t_f)
        times = times[early] / (t_f - times[early])
        ax.set(xlabel=r"clock $\theta = t/(t_f - t)$", ylabel=r"$x = e^{\lambda/(t_f - t)}$")
        ax.set_yscale("log")
    else:
        ax.set(xlabel="time $t$", ylabel=r"position $\lambda$")
    ax.plot(times, curves[:, :-2], color="0.5", linewidth=0.6)
    if with_edges:
        ax.plot(times, curves[:, -1], color=_RED, label="upper edge")
        ax.plot(times, curves[:, -2], color=_BLUE, label="lower edge")
    ax.margins(x=0)


def _histogram(ax: Axes, run: Simulation, share: float, colour: str, in_x: bool = False) -> None:
    """The walkers at t = share * t_f and at the mirror time, which have the same law."""
    t_f = run.bridge.t_f
    t = share * t_f
    lower, upper = edges(t, t_f)
    lam = np.linspace(lower - 0.15, upper + 0.15, 400)
    walkers = run.paths[:, np.isclose(abs(SHARES - 0.5), share - 0.5)].ravel()
    limit, exact = density(lam, t, t_f, method="radicals"), run.bridge.density(lam, t)
    if in_x:
        lam, walkers = _to_x(lam, t, t_f), _to_x(walkers, t, t_f)
        limit, exact = (curve * (t_f - t) / lam for curve in (limit, exact))
    bins = lam[::5]
    heights = np.histogram(walkers, bins)[0] / (walkers.size * np.diff(bins))
    ax.stairs(heights, bins, fill=True, color=colour, alpha=0.35, label="simulation")
    ax.plot(lam, exact, color=colour, linewidth=1, label=f"exact, $N = {run.bridge.n}$")
    ax.plot(lam, limit, "k--", linewidth=1, label=r"$N \to \infty$")
    ax.set(xlabel="$x$" if in_x else r"position $\lambda$", ylabel="density")
    ax.set_xscale("log" if in_x else "linear")
    ax.legend(loc="upper right" if in_x else "lower center", fontsize="small")


def _midway(figure: Figure) -> None:
    """Paths of 20 walkers with t_f = 1, and their density at t = t_f/2, in both coordinates."""
    axes = figure.subplots(2, 2)
    for (above, below), in_x in zip(axes.T, (False, True), strict=True):
        _paths(above, 1.0, in_x)
        above.axvline(1 if in_x else 0.5, color="k", linewidth=1)
        _histogram(below, simulate(1.0), 1 / 2, _RED, in_x)
        below.set_title(r"$\theta = 1$" if in_x else "$t = t_f/2$")


def _thirds_and_quarters(figure: Figure) -> None:
    """The times that Cardano's and Ferrari's formulas solve, for 20 walkers with t_f = 2."""
    axes = figure.subplot_mosaic([["paths", "2"], ["paths", "3"]])
    run, (times, paths) = simulate(2.0), _one_run(2.0)
    _paths(axes["paths"], 2.0)
    for clock, colour, marker in [(2, _RED, "^"), (3, _BLUE, "o")]:
        share = clock / (1 + clock)
        marked = np.isclose(abs(times / 2.0 - 0.5), share - 0.5)
        title = f"$t = t_f/{clock + 1}$ and ${_NAMES[clock]}$"
        marks = axes["paths"].plot(times[marked], paths[marked], marker, color=colour, markersize=4)
        marks[0].set_label(title)
        _histogram(axes[str(clock)], run, share, colour)
        axes[str(clock)].set_title(title)
    axes["paths"].margins(y=0.15)  # room for the legend
    axes["paths"].legend(loc="upper left", fontsize="small")


def _edges(figure: Figure) -> None:
    """Paths of 20 walkers with t_f = 2 between the large-N edges, in both coordinates."""
    for ax, in_x in zip(figure.subplots(1, 2), (False, True), strict=True):
        _paths(ax, 2.0, in_x, with_edges=True)
    ax.legend(loc="upper left")


def _finite_n(figure: Figure) -> None:
    """The exact density of 10 walkers with t_f = 3 against its large-N limit."""
    bridge, lam = Bridge.flat(10, 3.0), np.linspace(-1.8, 2.8, 400)
    for ax, clock in zip(figure.subplots(1, 3, sharey=True), _NAMES, strict=True):
        t = bridge.t_f * clock / (1 + clock)
        ax.plot(lam, bridge.density(lam, t), color=_RED, label="exact, $N = 10$")
        limit = density(lam, t, bridge.t_f, method="radicals")
        ax.plot(lam, limit, "k--", linewidth=1, label=r"$N \to \infty$")
        ax.set(xlabel=r"position $\lambda$", title=rf"$\theta = {clock}$, $t = {_NAMES[clock]}$")
        ax.legend(loc="lower center", fontsize="small")
    figure.axes[0].set_ylabel("density")


FIGURES = {
    3: (_midway, (10, 7)),
    4: (_thirds_and_quarters, (10, 6)),
    6: (_edges, (10, 4.2)),
    7: (_finite_n, (11, 3.6)),
}
