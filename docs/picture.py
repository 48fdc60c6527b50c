"""Draw the README's picture."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import vbbsym as vb

bridge, times, now = vb.Bridge.flat(20), np.linspace(0, 1, 501), 0.3
figure = Figure(figsize=(9, 2.9), layout="constrained")
left, right = figure.subplots(1, 2, sharey=True, width_ratios=[3, 1.3])
vb.plots.paths(bridge, times, bridge.sample(times, rng=3), ax=left)
left.axvline(now, color="k", linewidth=0.8, linestyle=":")

lam = np.linspace(-0.75, 1.75, 600)
right.fill_betweenx(lam, bridge.density(lam, now), alpha=0.4, label="$N = 20$")
right.plot(vb.density(lam, now), lam, "k--", linewidth=1, label=r"$N \to \infty$")
right.set(xlabel=f"density at $t = {now}$", xlim=(0, 0.7))
right.legend(loc="center left")
figure.savefig(Path(__file__).with_name("bridge.png"), dpi=110)
