"""``vbbsym check``: a verdict on one claim."""

import json
import sys
from typing import Annotated, Any

import typer

from vbbsym._core.arguments import choice, positive
from vbbsym.cli import options
from vbbsym.cli.reading.text import decode

EXAMPLE = 'vbbsym check "arctan x + arctan(1/x) = pi/2" --where "x > 0"'
_MOST_BYTES = 2**20  # far more than the parser takes

# So that an identity may start with a minus sign. For the same reason -h is not --help here.
CONTEXT_SETTINGS = {"ignore_unknown_options": True, "help_option_names": ["--help"]}


def _names(kind: str, help: str) -> Any:
    return typer.Option(f"--{kind}", metavar="NAMES", help=help)


def run(
    identity: Annotated[
        str,
        typer.Argument(
            metavar='"LHS = RHS"', help="Plain text, LaTeX or Mathematica; - is standard input."
        ),
    ],
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="RANGES", help='Such as "0 < t < t_f, |x| <= 1". May be repeated.'),
    ] = None,
    reals: Annotated[list[str] | None, _names("real", "Names that are plain variables.")] = None,
    integers: Annotated[list[str] | None, _names("integer", "Whole numbers, such as n,k.")] = None,
    positives: Annotated[list[str] | None, _names("positive", "Variables above zero.")] = None,
    complexes: Annotated[list[str] | None, _names("complex", "Complex variables.")] = None,
    functions: Annotated[list[str] | None, _names("function", "Arbitrary functions.")] = None,
    let: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=WHAT", help='Such as J=besselj or "K(k)=elliptic_k(k^2)".'),
    ] = None,
    timeout: Annotated[float, options.real(help="Seconds after which to give up.")] = 30,
    seed: Annotated[int | None, options.count(help="Tries other sample points.")] = None,
    form: Annotated[str, typer.Option("--format", metavar="F", help="text or json.")] = "text",
) -> None:
    """Prove or refute an identity or an inequality. Variables are real unless declared.

    The first word printed is proved or supported (exit 0), or refuted or undecided (exit 1).
    """
    choice("--format", form, ("text", "json"))
    positive("--timeout", timeout)
    if identity == "-h" or (identity.startswith("--") and "=" not in identity):
        raise ValueError(f"no such option: {identity}; see `vbbsym check --help`")

    from vbbsym.cli.verdicts import judged

    given = {
        "where": where,
        "let": let,
        "real": reals,
        "integer": integers,
        "positive": positives,
        "complex": complexes,
        "function": functions,
    }
    text = _standard_input() if identity == "-" else identity
    reading, verdict = judged(text, {k: v or [] for k, v in given.items()}, seed, timeout)
    if form == "json":
        sys.set_int_max_str_digits(0)  # a witness is exact, however long
        witness = verdict.witness and {str(k): str(v) for k, v in verdict.witness.items()}
        found = {"status": verdict.status, "method": verdict.method, "witness": witness}
        read_as = {name: getattr(reading, name) for name in ("identity", "variables", "functions")}
        record = {"format": 1, **found, "rigorous": verdict.rigorous, **read_as}
        print(json.dumps({**record, "seed": seed, "timeout": timeout}, indent=2))
    else:
        print(verdict)
        print(f"  read as: {reading.identity}")
        if reading.variables:
            print(f"  for: {', '.join(reading.variables)}")
        if reading.functions:
            print(f"  arbitrary functions: {', '.join(reading.functions)}")
    if not verdict.holds:
        raise typer.Exit(1)


def _standard_input() -> str:
    """Decoded as a file is, whatever the system's code page."""
    if not hasattr(sys.stdin, "buffer"):  # a text stream that a caller put there
        return sys.stdin.read(_MOST_BYTES)
    return decode(sys.stdin.buffer.read(_MOST_BYTES))
