"""``vbbsym audit``: the paper, equation by equation."""

from enum import StrEnum
from typing import Annotated

import typer

EXAMPLE = "vbbsym audit 36"


class _Format(StrEnum):
    text = "text"
    json = "json"


def run(
    ids: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="ID",
            help="Equation numbers (36, A1, I for the table), labels (Langevinx) or ids.",
            show_default=False,
        ),
    ] = None,
    format: Annotated[_Format, typer.Option(help="The form of the output.")] = _Format.text,
) -> None:
    """Check the claims of arXiv:2103.02545, and list the errata.

    With no ID, print a summary of all claims, errata first; otherwise print those entries in full.
    Exits 0 when every entry holds, as printed or as corrected.
    """
    from vbbsym.paper import audit, report

    results = audit.audit(ids or None)
    if format is _Format.json:
        print(report.as_json(results), end="")
    else:
        print(report.details(results) if ids else report.summary(results), end="")
    if not results.holds:
        raise typer.Exit(1)
