"""The compiled stages: generate, validate and draw."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.output import write_text
from vbbsym._core.pictures import picture
from vbbsym._core.tabular import markdown_text
from vbbsym.ito.large_n.law import SystemLaw
from vbbsym.ito.large_n.sources import CIRCLE
from vbbsym.plots.canvas import crowded_shares
from vbbsym.reproduce.derive.comparisons import LINKS, law_of, simulated
from vbbsym.reproduce.derive.problem import Problem, skipped, unless_refused
from vbbsym.reproduce.section import Section
from vbbsym.reproduce.validation import comparison

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@unless_refused
def generate(out: Path, problem: Problem) -> Section:
    law = law_of(problem)
    (out / "kernels").mkdir()
    write_text(out / "kernels" / "flow.py", law.source)
    support = "; ".join(law._described_pieces())
    body = (
        "[kernels/flow.py](kernels/flow.py) carries $G$ along the characteristics. Newton's method "
        "finds their feet, on the branch that is continued from far away. "
        f"The support is {markdown_text(support)}."
    )
    return Section(True, f"a kernel for the law, whose support is {support}", body)


def validate(out: Path, problem: Problem) -> Section:
    results: list[comparison.Comparison] = []
    missing = {}
    for name, link in LINKS.items():
        try:
            for result in link(problem):
                results.append(result)
        except ValueError as error:
            missing[name] = str(error)
    if not results:
        return skipped("; ".join(dict.fromkeys(missing.values())))
    paragraphs = [
        "The kernel meets mpmath and the exact moments. A seeded simulation meets the exact "
        "moments at its own N, and those meet the limit. Errors are relative.",
        comparison.table(results, markdown=True),
        *(
            f"Not compared in full: {name}, as {markdown_text(why)}."
            for name, why in missing.items()
        ),
    ]
    headline = comparison.tally(results) + f"; left out: {', '.join(missing)}" * bool(missing)
    return Section(all(result.passed for result in results), headline, "\n\n".join(paragraphs))


def draw(out: Path, problem: Problem) -> Section:
    law, positions, missing = None, None, {}
    try:
        law = law_of(problem)
    except ValueError as error:
        missing["density"] = str(error)
    try:
        positions = simulated(problem)
    except ValueError as error:
        missing["histogram"] = str(error)
    if law is None and positions is None:
        return skipped("; ".join(dict.fromkeys(missing.values())))
    is_complex = positions is not None and np.iscomplexobj(positions)
    is_angle = is_complex or (law is not None and _period(law) is not None)
    with picture(out / "density.png", figsize=(6.4, 4)) as figure:
        ax = figure.subplots()
        heights = [] if positions is None else [_histogram(ax, positions, law)]
        heights += [] if law is None else [_density(ax, law)]
        ax.set(xlabel="angle" if is_angle else "$x$", ylabel="density", title=f"$t = {problem.t}$")
        ax.set_ylim(0, 1.25 * max(heights))
        ax.legend(frameon=False)
    notes = (f"There is no {name}: {markdown_text(why)}." for name, why in missing.items())
    headline = "the histogram on the density"
    if missing:
        headline = f"the {'histogram' if law is None else 'density'} alone"
    return Section(True, headline, "\n\n".join(["![The density](density.png)", *notes]))


def _period(law: SystemLaw) -> float | None:
    setting = law._setting
    return 2 * np.pi * setting.scale if setting.transport.source.space is CIRCLE else None


def _histogram(ax: "Axes", positions: NDArray, law: SystemLaw | None) -> float:
    """Returns its height."""
    size, n = positions.shape
    if np.iscomplexobj(positions):
        positions = np.angle(positions)
    elif law is not None and (period := _period(law)):
        positions = (positions + period / 2) % period - period / 2
    label = f"{size} simulations at $N = {n}$"
    heights, *_ = ax.hist(positions.ravel(), 50, density=True, color="0.8", label=label)
    return float(np.max(heights))


def _density(ax: "Axes", law: SystemLaw) -> float:
    """Returns the height that it needs, which leaves out the tip of a divergence."""
    atoms, heights, label = dict(law.atoms()), [], r"$N \to \infty$"
    for lower, upper in law.support_intervals():
        if lower in atoms:
            ax.axvline(lower, color="C3", label=f"mass {atoms[lower]:.3g} at {lower:.3g}")
            continue
        x = lower + (upper - lower) * crowded_shares(400)
        x[-1] = upper
        density = law.pdf(x)
        ax.plot(x, np.where(np.isfinite(density), density, np.nan), color="C0", label=label)
        heights.append((density if np.isfinite(density).all() else density[40:-40]).max())
        label = ""
    return float(max(heights, default=1.0))
