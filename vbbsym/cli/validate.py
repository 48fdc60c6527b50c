"""``vbbsym validate``."""

import typer

EXAMPLE = "vbbsym validate"


def run() -> None:
    """Compare the kernels with mpmath and with simulation; exit 1 if a comparison fails."""
    from vbbsym.reproduce.validation.comparison import table
    from vbbsym.reproduce.validation.suite import validate

    comparisons = validate()
    print(table(comparisons))
    if not all(comparison.passed for comparison in comparisons):
        raise typer.Exit(1)
