"""The ends and the finite-N bridge that the options describe."""

import sys
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from vbbsym._core.arguments import shown

if TYPE_CHECKING:
    from vbbsym._bridge import Bridge
    from vbbsym.cli.reading.positions import Positions

Start = Annotated[
    str | None, typer.Option(metavar="FILE", help="Start positions; - is standard input.")
]
End = Annotated[str | None, typer.Option(metavar="FILE", help="End positions.")]
Column = Annotated[
    str | None, typer.Option(metavar="NAME", help="That file's column or variable, or its number.")
]
Row = Annotated[
    str | None, typer.Option(metavar="NAME", help="That file's row, or its number; -1 is the last.")
]
Wall = Annotated[
    str | None,
    typer.Option(
        metavar="KIND", help="absorbing or reflecting, at 0. An end not given lies on it."
    ),
]


class EndFile(NamedTuple):
    """A file of positions, if one is given, and the place in it."""

    name: str | None
    column: str | None = None
    row: str | None = None


class Ends:
    """The positions in the two files. An end without a file is None."""

    def __init__(self, start: EndFile, end: EndFile) -> None:
        from vbbsym.cli.reading.positions import read_ends

        for role, file in (("start", start), ("end", end)):
            if file.name is None and (file.column, file.row) != (None, None):
                raise ValueError(f"--{role}-column and --{role}-row need a file; give --{role}")
        readings = read_ends(start, end)
        self.sites: list[Positions | None] = [r and r.positions for r in readings]  # type: ignore[misc]
        self._accounts = [r.account for r in readings if r and r.account]

    def announce(self) -> None:
        """Say how the files were read, where that took a choice."""
        for account in self._accounts:
            print(f"vbbsym: {account}", file=sys.stderr)

    def bridge(
        self, n: int | None, t_f: float, diffusion: float | None, wall: str | None = None
    ) -> "Bridge":
        """An end without a file lies on the wall, or with none is flat: walker i at (i - 1)/N."""
        try:
            bridge = self._bridge(n, t_f, diffusion, wall)
        except ValueError as error:  # how the files were read may be the cause
            raise ValueError(". ".join([str(error), *self._accounts])) from None
        self.announce()
        return bridge

    def _bridge(
        self, n: int | None, t_f: float, diffusion: float | None, wall: str | None
    ) -> "Bridge":
        from vbbsym._bridge import Bridge

        listed = next((sites.size for sites in self.sites if sites is not None), n)
        if listed is None:
            raise ValueError(
                "give the number of walkers with --n, or their ends with --start and --end"
            )
        if n not in (None, listed):
            raise ValueError(
                f"--n is {shown(n)} but the file lists {listed} positions; leave --n out"
            )
        if wall is None and all(sites is None for sites in self.sites):
            return Bridge.flat(listed, t_f, diffusion=diffusion)
        default = (Bridge.excursion if wall else Bridge.flat)(listed).start
        first, last = (default if sites is None else sites for sites in self.sites)
        return Bridge(first, last, t_f, diffusion=diffusion, wall=wall)
