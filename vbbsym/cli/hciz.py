"""``vbbsym hciz``."""

import json
from typing import Annotated

import typer

from vbbsym import __version__
from vbbsym._core.arguments import choice, positive
from vbbsym.cli import options
from vbbsym.cli.geometry import Column, End, EndFile, Ends, Row, Start

EXAMPLE = "vbbsym hciz --start a.txt --end b.txt --limit"


def run(
    start: Start = None,
    end: End = None,
    start_column: Column = None,
    end_column: Column = None,
    start_row: Row = None,
    end_row: Row = None,
    t_f: Annotated[float, options.real("--t-f", help="The duration.")] = 1.0,
    limit: Annotated[
        bool, typer.Option("--limit", help="The limit of the logarithm over N^2, at large N.")
    ] = False,
    diffusion: Annotated[
        float | None, options.real("--diffusion", help="D, at finite N. Default: 1/(2N).")
    ] = None,
    variance: Annotated[
        float | None, options.real("--variance", help="2ND, for the limit. Default: 1.")
    ] = None,
    atol: Annotated[
        float | None, options.real("--atol", help="The greatest error allowed in the limit.")
    ] = None,
    form: Annotated[str, typer.Option("--format", metavar="F", help="text or json.")] = "text",
) -> None:
    """The logarithm of the HCIZ integral of two spectra, at finite N or in the limit.

    It is ln of the mean of exp(tr(A U B U*)/(2 D t_f)) over unitary U, where A and B have the
    eigenvalues in --start and --end.
    """
    choice("--format", form, ("text", "json"))
    positive("--t-f", t_f)
    if limit:
        options.refuse({"--diffusion": diffusion}, "is for a finite N; give --variance = 2ND")
    else:
        options.refuse({"--variance": variance, "--atol": atol}, "is for the limit; give --limit")
    ends = Ends(EndFile(start, start_column, start_row), EndFile(end, end_column, end_row))
    first, last = ends.sites
    if first is None or last is None:
        raise ValueError("give the two spectra with --start FILE and --end FILE")

    settings: dict[str, float | None]
    if limit:
        from vbbsym.limit.hciz import hciz_limit

        ends.announce()
        variance = 1.0 if variance is None else variance
        value = hciz_limit(first, last, t_f, variance=variance, atol=atol)
        settings = {"variance": variance, "atol": atol}
    else:
        bridge = ends.bridge(None, t_f, diffusion)
        value, settings = bridge.log_hciz(), {"n": bridge.n, "diffusion": bridge.diffusion}
    if form == "text":
        print(float(value))
        return
    found = {"format": 1, "version": __version__, "value": float(value), "limit": limit}
    print(json.dumps({**found, "t_f": t_f, **settings, "start": [*first], "end": [*last]}))
