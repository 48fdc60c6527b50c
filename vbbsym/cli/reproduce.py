"""``vbbsym reproduce``."""

import itertools
import sys
import time
from pathlib import Path
from typing import Annotated

import typer

EXAMPLE = "vbbsym reproduce --out report"


def run(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder for the report and the figures.")
    ] = Path("vbbsym-report"),
) -> None:
    """Derive, tabulate, generate kernels, validate, audit and draw; exit 1 if a check fails."""
    from vbbsym.reproduce.pipeline import STAGES, reproduce
    from vbbsym.reproduce.section import Section

    started, counter = time.monotonic(), itertools.count(1)

    def show(stage: str, section: Section) -> None:
        place = f"[{next(counter)}/{len(STAGES)}] {time.monotonic() - started:3.0f} s"
        failure = "" if section.passed else "FAILED. "
        print(f"{place}  {stage}: {failure}{section.headline}", file=sys.stderr)

    passed = reproduce(out, lambda: print(f"Running: {', '.join(STAGES)}", file=sys.stderr), show)
    print(out / "report.md")
    if not passed:
        raise typer.Exit(1)
