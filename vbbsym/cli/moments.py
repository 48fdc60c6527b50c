"""``vbbsym moments``."""

from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import typer

from vbbsym._core.arguments import choice, shown
from vbbsym._core.output import text_output
from vbbsym.cli import options
from vbbsym.cli.reading import numbers

EXAMPLE = "vbbsym moments --order 5 --format latex"

_FORMATS = {
    ".txt": "text",
    ".md": "markdown",
    ".tex": "latex",
    ".csv": "csv",
    ".json": "json",
    ".m": "mathematica",
    ".wl": "mathematica",
}


def _walkers(text: str | None) -> int | str | None:
    if text is None or text.strip().lower() in ("inf", "infinity", "oo", "∞"):
        return None
    if text.strip() in ("N", "n"):
        return "N"
    if not numbers.is_number(text) or numbers.exact_number(text).denominator != 1:
        raise ValueError(f"--n must be a whole number, or N for the symbol; got {shown(text)}")
    return int(numbers.exact_number(text))


def run(
    order: Annotated[int, options.count("--order", help="The highest order.")] = 5,
    space: Annotated[
        str,
        typer.Option(metavar="S", help="x for x = exp(lambda/(t_f - t)), lambda for the position."),
    ] = "x",
    n: Annotated[
        str | None,
        typer.Option("--n", metavar="N", help="Walkers: a number, or N. Default: the limit."),
    ] = None,
    central: Annotated[
        bool, typer.Option("--central", help="Position moments about the mean.")
    ] = False,
    covariance: Annotated[
        bool, typer.Option("--covariance", help="Covariances of the power sums of x.")
    ] = False,
    expansion: Annotated[
        int | None,
        options.count("--expansion", help="K terms in 1/N (space x) or in 1/t_f (space lambda)."),
    ] = None,
    theta: Annotated[
        Fraction | None, options.exact("--theta", help="Give numbers, at this t/(t_f - t).")
    ] = None,
    t: Annotated[Fraction | None, options.exact("--t", help="Give numbers, at this time.")] = None,
    t_f: Annotated[
        Fraction | None, options.exact("--t-f", help="The duration, for numbers. Default: 1.")
    ] = None,
    digits: Annotated[
        int | None, options.count("--digits", help="Significant digits, all right. Default: 15.")
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="F",
            help="text, markdown, latex, csv, json or mathematica. Default: by --out, or text.",
        ),
    ] = None,
    standalone: Annotated[
        bool, typer.Option("--standalone", help="Make the LaTeX a whole document.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write here, not to standard output.")
    ] = None,
) -> None:
    """Print a table of moments of the flat-to-flat bridge, exact or numeric."""
    from vbbsym.moments.tables import kinds as tables

    format = format or _FORMATS.get(out.suffix.lower() if out else "", "text")
    choice("format", format, dict.fromkeys(_FORMATS.values()))
    space = "lambda" if space == "λ" else space
    if covariance and (space != "x" or central or expansion is not None):
        raise ValueError("--covariance cannot go with --space lambda, --central or --expansion")
    shared: dict[str, Any] = {
        "n": _walkers(n),
        "theta": theta,
        "t": t,
        "t_f": t_f,
        "digits": digits,
    }

    def pieces() -> Iterator[str]:
        if covariance:
            table = tables.covariance_table(order, **shared)
        elif expansion is None:
            table = tables.moment_table(order, space=space, central=central, **shared)
        else:
            table = tables.expansion_table(order, expansion, space=space, central=central, **shared)
        return table._pieces(format, standalone)

    with text_output(out) as write:
        write(pieces())
