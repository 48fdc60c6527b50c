"""``vbbsym codegen``."""

import sys
from typing import Annotated

import typer

EXAMPLE = "vbbsym codegen --check"


def run(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME]...", help="Only these files.")
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing; exit 1 if a file is stale.")
    ] = False,
) -> None:
    """Regenerate the numba kernels from their SymPy derivations."""
    from vbbsym.theory.emit import generate

    stale = False
    for file in generate(names or ()):
        difference = file.difference()
        if not difference:
            print(f"{file.path.name}: up to date")
        elif check:
            print(f"{file.path.name}: stale\n{difference}")
            stale = True
        else:
            file.write()
            print(f"{file.path.name}: rewritten")
    if stale:
        print("Run `vbbsym codegen` to regenerate the stale files.", file=sys.stderr)
        raise typer.Exit(1)
