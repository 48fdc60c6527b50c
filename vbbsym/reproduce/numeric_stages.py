"""The compiled stages: validate and draw."""

from pathlib import Path

from vbbsym._core.pictures import picture
from vbbsym.reproduce.figures import FIGURES
from vbbsym.reproduce.section import Section
from vbbsym.reproduce.validation import comparison, suite


def validate(out: Path) -> Section:
    results = suite.validate()
    body = (
        "The kernels meet mpmath at 50 digits. A seeded simulation of (33) meets the exact law at "
        "the same N, and that law, extrapolated in N, meets the kernels.\n\n"
        + comparison.table(results, markdown=True)
    )
    return Section(all(result.passed for result in results), comparison.tally(results), body)


def draw(out: Path) -> Section:
    paragraphs = []
    for number, (drawing, size) in FIGURES.items():
        name = f"figure{number}.png"
        with picture(out / name, figsize=size) as figure:
            drawing(figure)
        paragraphs += [f"![Figure {number}]({name})", f"**Figure {number}.** {drawing.__doc__}"]
    return Section(True, f"Figures {', '.join(map(str, FIGURES))}", "\n\n".join(paragraphs))
