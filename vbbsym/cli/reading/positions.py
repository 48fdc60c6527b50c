"""The one reader of files of positions, behind ``--start`` and ``--end``."""

import sys
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vbbsym.cli.reading import binary
from vbbsym.cli.reading.document import positions_in_text
from vbbsym.cli.reading.names import ROLES
from vbbsym.cli.reading.search import Search
from vbbsym.cli.reading.text import decode
from vbbsym.cli.reading.variables import positions_among

MAX_BYTES = 2**24
Positions = NDArray[np.float64]


class Reading(NamedTuple):
    """Ascending positions, and a line on how they were chosen, which is empty if it was plain."""

    positions: Positions
    account: str


def read_ends(*sources: tuple[str | None, str | None, str | None]) -> list[Reading | None]:
    """The start and the end, each from (file, column, row). ``-`` is standard input."""
    content = cache(_content)  # a pipe can be read only once

    def read(name: str, search: Search) -> Reading:
        file = "standard input" if name == "-" else name
        try:
            positions = np.sort(_parse(content(name), search))
        except ValueError as error:
            raise ValueError(f"{file}: {error}") from None
        return Reading(positions, search.account(positions.size, file))

    return [
        None if name is None else read(name, Search(role, column, row))
        for role, (name, column, row) in zip(ROLES, sources, strict=True)
    ]


def _content(name: str) -> bytes:
    try:
        if name == "-":
            data = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with open(name, "rb") as file:
                data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(f"cannot read it: {error.strerror}") from None
    if len(data) > MAX_BYTES or len(data := binary.unpacked(data, MAX_BYTES + 1)) > MAX_BYTES:
        raise ValueError(f"it is larger than the limit of {MAX_BYTES >> 20} MiB")
    return data


def _parse(data: bytes, search: Search) -> Positions:
    if (variables := binary.variables_in(data)) is not None:
        return positions_among(variables, search)
    return positions_in_text(decode(data), search)
