"""What the symbolic stages of every report share."""

import re
from collections import Counter
from pathlib import Path

import sympy as sp

from vbbsym._core.output import write_text
from vbbsym.checking.derivation import Derivation
from vbbsym.moments.tables.moment_table import MomentTable
from vbbsym.reproduce.section import Section

TABLE_FILES = {"markdown": "md", "latex": "tex", "csv": "csv", "json": "json", "mathematica": "wl"}


def section_of(chains: list[Derivation], result: str, body: str) -> Section:
    counts = Counter(step.verdict.status for chain in chains for step in chain.steps)
    tally = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    listing = [
        f"- {chain.title}: "
        + (f"**fails** at step {chain.first_failure.number}" if chain.first_failure else "holds")
        for chain in chains
    ]
    return Section(
        all(chain.holds for chain in chains),
        f"{result}; steps: {tally}",
        "\n".join([body, "\nEach step is in [derivation.md](derivation.md).\n", *listing]),
        "\n".join(re.sub(r"^#+ ", "## ", chain.render("markdown"), count=1) for chain in chains),
    )


def display(formula: sp.Basic) -> str:
    return f"\n\n```math\n{sp.latex(formula)}\n```\n\n"


def write_table(out: Path, table: MomentTable) -> str:
    """Write a file for each format, and return links to them."""
    for name, suffix in TABLE_FILES.items():
        write_text(out / f"moments.{suffix}", table.render(name))
    return ", ".join(f"[{name}](moments.{suffix})" for name, suffix in TABLE_FILES.items())
