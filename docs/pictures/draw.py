"""Draw the manual's pictures: all of them, or those named."""

import io
import sys
from pathlib import Path

import numpy as np
import sympy as sp
from matplotlib.figure import Figure
from PIL import Image
from scipy import stats

import vbbsym as vb
from vbbsym.symbols import N

TIMES = np.linspace(0, 1, 401)


def bridge(figure):
    """Both panels show the limit of walkers that sit at the middles of N cells of (0, 1)."""
    sites, now = (np.arange(20) + 0.5) / 20, 0.3
    walkers = vb.Bridge(sites, sites)
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[3, 1.3])
    vb.plots.paths(walkers, TIMES, walkers.sample(TIMES, rng=3), ax=left)
    left.axvline(now, color="k", linewidth=0.8, linestyle=":")
    lam = np.linspace(-0.75, 1.75, 600)
    right.fill_betweenx(lam, walkers.density(lam, now), alpha=0.4, label="$N = 20$")
    right.plot(vb.density(lam, now), lam, "k--", linewidth=1, label=r"$N \to \infty$")
    right.set(xlabel=f"density at $t = {now}$", xlim=(0, 0.7), ylim=(-0.8, 2.25))
    right.legend(loc="upper center", ncols=2, frameon=False, columnspacing=1, handlelength=1.4)


def tutorial_paths(figure):
    walkers = vb.Bridge(start=[-1] * 5 + [1] * 5, end=[0] * 10)
    vb.plots.paths(walkers, TIMES, walkers.sample(TIMES, rng=1), ax=figure.subplots())


def tutorial_density(figure):
    walkers, ax = vb.Bridge(start=[-1] * 5 + [1] * 5, end=[0] * 10), figure.subplots()
    lam = np.linspace(-2, 2, 401)
    positions = walkers.sample(0.3, size=5000, rng=2)
    ax.hist(positions.ravel(), bins=100, density=True, alpha=0.35, label="5000 samples")
    ax.plot(lam, walkers.density(lam, 0.3), label="exact, $N = 10$")
    law = vb.LimitLaw(0.3, start=[-1, 1], end=0)
    ax.plot(lam, law.pdf(lam), "k--", linewidth=1, label=r"$N \to \infty$")
    ax.set(xlabel=r"position $\lambda$", ylabel="density")
    ax.legend(frameon=False)


def _on_its_law(ax, system, start, t, positions, title):
    law = system.large_n(start).law(t)
    x = np.linspace(*law.support(), 400)
    ax.hist(positions.ravel(), bins=60, density=True, alpha=0.35, label="simulation")
    ax.plot(x, law.pdf(x), "k--", linewidth=1, label=r"$N \to \infty$")
    ax.set(xlabel="$x$", ylabel="density", title=title)
    ax.margins(y=0.2)
    ax.legend(frameon=False, ncols=2, loc="upper right")


def _trap():
    return vb.ParticleSystem(
        lambda x: -x / 2, lambda x, y: 1 / (N * (x - y)), lambda x: 1 / sp.sqrt(N)
    )


def tutorial_system(figure):
    positions = _trap().sample([-1] * 10 + [1] * 10, 0.5, size=500, rng=3)
    _on_its_law(figure.subplots(), _trap(), [-1, 1], 0.5, positions, "")


def wishart(figure):
    system = vb.ParticleSystem(
        lambda x: 2, lambda x, y: (x + y) / (N * (x - y)), lambda x: sp.sqrt(2 * x / N)
    )
    left, right = figure.subplots(1, 2)
    left.plot(TIMES, system.sample(np.zeros(12), TIMES, rng=1)[0], linewidth=0.7)
    left.set(xlabel="time $t$", ylabel="$x$", title="12 particles", xlim=(0, 1))
    positions = system.sample(np.zeros(30), 1, size=300, rng=2)
    _on_its_law(right, system, 0, 1, positions, "30 particles at $t = 1$")


def densities(figure):
    left, right = figure.subplots(1, 2)
    vb.plots.space_time(ax=left, colorbar=False)
    vb.plots.space_time(ax=right, colorbar=False, start=[-1, 0, 0, 2])
    left.set_title("flat to flat")
    right.set_title("three atoms to flat")


def hciz(figure):
    left, right = figure.subplots(1, 2)
    vb.plots.space_time(ax=left, colorbar=False, start=[-1, 1], end=stats.semicircular(scale=2))
    vb.plots.space_time(ax=right, colorbar=False, start=[-1, 1], end=[-1, 1], t_f=3)
    left.set_title("two atoms to a semicircle")
    right.set_title("two atoms to two atoms")


def finite(figure):
    left, right = figure.subplots(1, 2)
    lam, level = np.linspace(0, 2, 400), np.linspace(0.8, 2.4, 400)
    for wall in ("absorbing", "reflecting"):
        walkers = vb.Bridge(np.zeros(4), np.zeros(4), wall=wall)
        left.plot(lam, walkers.density(lam, 0.5), label=f"{wall} wall")
    left.set(xlabel=r"position $\lambda$", ylabel="density at $t_f/2$", ylim=(0, 1.7))
    excursion = vb.Bridge.excursion(4)
    right.plot(level, excursion.top(0.5).pdf(level), label="at $t_f/2$")
    right.plot(level, excursion.maximum().pdf(level), label="over all times")
    right.set(xlabel="height of four excursions", ylabel="density")
    for ax in (left, right):
        ax.legend(frameon=False, loc="upper right")


def sampling(figure):
    kinds = {
        "uneven ends": vb.Bridge([0, 0, 1, 1.2, 2.5], [-1, 0.5, 0.6, 2, 2]),
        "excursions": vb.Bridge.excursion(5),
        "meanders": vb.Meander(5),
    }
    for ax, (name, walkers) in zip(figure.subplots(1, 3), kinds.items(), strict=True):
        vb.plots.paths(walkers, TIMES, walkers.sample(TIMES, rng=5), ax=ax).set_title(name)


def edges(figure):
    left, right = figure.subplots(1, 2)
    for t_f in (0.1, 1, 4):
        curves = left.plot(TIMES, np.transpose(vb.edges(TIMES * t_f, t_f)), color=f"C{t_f:.0f}")
        curves[0].set_label(f"$t_f = {t_f}$")
    left.set(xlabel="$t/t_f$", ylabel="edges", xlim=(0, 1))
    left.legend(frameon=False, loc="center", ncols=3, columnspacing=1, handlelength=1.2)
    lam = np.linspace(-0.7, 1.7, 600)
    for theta in (1, 2, 3):
        right.plot(lam, vb.density(lam, theta / (1 + theta)), label=rf"$\theta = {theta}$")
    right.set(xlabel=r"position $\lambda$", ylabel="density at $t_f = 1$")
    right.legend(frameon=False, loc="lower center")


PICTURES = [bridge, tutorial_paths, tutorial_density, tutorial_system, wishart]
PICTURES += [densities, hciz, finite, sampling, edges]

for draw in PICTURES:
    if draw.__name__ in sys.argv[1:] or not sys.argv[1:]:
        figure, stream = Figure(figsize=(8.4, 2.9), layout="constrained"), io.BytesIO()
        draw(figure)
        figure.savefig(stream, dpi=100)
        small = Image.open(stream).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
        small.save(Path(__file__).with_name(f"{draw.__name__}.png"), optimize=True)
