"""``vbbsym reproduce``."""

import itertools
import sys
import time
from pathlib import Path
from typing import Annotated

import typer

from vbbsym.reproduce.pipeline import PAPER, Plan, write_report
from vbbsym.reproduce.section import Section

EXAMPLE = "vbbsym reproduce --out report"


def run(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder for the report and the figures.")
    ] = Path("vbbsym-report"),
) -> None:
    """Derive, tabulate, generate kernels, validate, audit and draw; exit 1 if a check fails."""
    carry_out(PAPER, out)


def carry_out(plan: Plan, out: Path) -> None:
    """Write the report, with a line for each stage as it ends; exit 1 if one fails."""
    started, counter = time.monotonic(), itertools.count(1)

    def announce() -> None:
        print(f"Running: {', '.join(stage.name for stage in plan.stages)}", file=sys.stderr)

    def show(stage: str, section: Section) -> None:
        place = f"[{next(counter)}/{len(plan.stages)}] {time.monotonic() - started:3.0f} s"
        failure = "" if section.passed else "FAILED. "
        print(f"{place}  {stage}: {failure}{section.headline}", file=sys.stderr)

    passed = write_report(plan, out, announce, show)
    print(out / "report.md")
    if not passed:
        raise typer.Exit(1)
