"""``vbbsym check``: a verdict on one identity."""

import json
import sys
from typing import Annotated, Any

import typer

from vbbsym._core.arguments import choice, positive
from vbbsym.cli import options

EXAMPLE = 'vbbsym check "arctan x + arctan(1/x) = pi/2" --where "x > 0"'

# So that an identity may start with a minus sign. For the same reason -h is not --help here.
CONTEXT_SETTINGS = {"ignore_unknown_options": True, "help_option_names": ["--help"]}


def _names(kind: str, help: str) -> Any:
    return typer.Option(f"--{kind}", metavar="NAMES", help=help)


def run(
    identity: Annotated[
        str, typer.Argument(metavar='"LHS = RHS"', help="The identity, or - for standard input.")
    ],
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="RANGES", help='Such as "0 < t < t_f, |x| <= 1". May be repeated.'),
    ] = None,
    integers: Annotated[list[str] | None, _names("integer", "Whole numbers, such as n,k.")] = None,
    positives: Annotated[list[str] | None, _names("positive", "Variables above zero.")] = None,
    complexes: Annotated[list[str] | None, _names("complex", "Complex variables.")] = None,
    functions: Annotated[list[str] | None, _names("function", "Arbitrary functions.")] = None,
    timeout: Annotated[float, options.real(help="Seconds after which to give up.")] = 30,
    seed: Annotated[int | None, options.count(help="Tries other sample points.")] = None,
    form: Annotated[str, typer.Option("--format", metavar="F", help="text or json.")] = "text",
) -> None:
    """Prove or refute an identity. Variables are real unless declared.

    The first word printed is proved or supported (exit 0), or refuted or undecided (exit 1).
    """
    choice("--format", form, ("text", "json"))
    positive("--timeout", timeout)
    if identity == "-h" or (identity.startswith("--") and "=" not in identity):
        raise ValueError(f"no such option: {identity}; see `vbbsym check --help`")

    from vbbsym.checking import check
    from vbbsym.checking.parsing import read
    from vbbsym.checking.parsing.tokens import MOST_CHARACTERS

    text = sys.stdin.read(MOST_CHARACTERS + 1) if identity == "-" else identity
    kinds = {
        "integer": integers,
        "positive": positives,
        "complex": complexes,
        "function": functions,
    }
    reading = read(text, where or [], {kind: names or [] for kind, names in kinds.items()})
    verdict = check(reading.lhs, reading.rhs, where=reading.where, rng=seed, timeout=timeout)
    if form == "json":
        sys.set_int_max_str_digits(0)  # a witness is exact, however long
        witness = verdict.witness and {str(k): str(v) for k, v in verdict.witness.items()}
        found = {"status": verdict.status, "method": verdict.method, "witness": witness}
        asked = {"identity": reading.identity, "variables": reading.variables}
        print(
            json.dumps({"format": 1, **found, **asked, "seed": seed, "timeout": timeout}, indent=2)
        )
    else:
        print(verdict)
        print(f"  read as: {reading.identity}")
        if reading.variables:
            print(f"  for: {', '.join(reading.variables)}")
    if not verdict.holds:
        raise typer.Exit(1)
