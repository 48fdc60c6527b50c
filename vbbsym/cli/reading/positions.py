"""The one reader of files of positions, behind ``--start`` and ``--end``."""

import io
import sys
from functools import cache

import numpy as np
from numpy.typing import NDArray

from vbbsym.cli.reading.layout import ROLES, positions_in
from vbbsym.cli.reading.text import lines

MAX_BYTES = 2**24
Positions = NDArray[np.float64]


def read_ends(start: str | None, end: str | None) -> tuple[Positions | None, Positions | None]:
    """The positions in the two files, ascending. ``-`` is standard input; one file can be both."""
    content = cache(_content)  # a pipe can be read only once

    def read(name: str | None, role: str) -> Positions | None:
        if name is None:
            return None
        try:
            return np.sort(_parse(content(name), role))
        except ValueError as error:
            raise ValueError(f"{'standard input' if name == '-' else name}: {error}") from None

    return read(start, "start"), read(end, "end")


def _content(name: str) -> bytes:
    try:
        if name == "-":
            data = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with open(name, "rb") as file:
                data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(f"cannot read it: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise ValueError(f"it is larger than the limit of {MAX_BYTES >> 20} MiB")
    return data


def _parse(data: bytes, role: str) -> Positions:
    if data.startswith(np.lib.format.MAGIC_PREFIX):
        return _from_array(data, role)
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise ValueError("it is a workbook or an archive; save the positions as CSV or .npy")
    return np.array(positions_in(lines(data), role))


def _from_array(data: bytes, role: str) -> Positions:
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # a damaged header can fail in the tokenizer or the allocator
        raise ValueError(f"it is not a readable .npy array of numbers ({error})") from None
    if set(ROLES) <= set(array.dtype.names or ()):
        array = array[role]
    if array.dtype.kind not in "iuf" or array.size == 0 or array.squeeze().ndim > 1:
        raise ValueError(
            f"it holds {array.dtype} in shape {array.shape}; save one row of real numbers"
        )
    positions = array.astype(np.float64).ravel()
    if not np.isfinite(positions).all():
        index = int(np.argmin(np.isfinite(positions)))
        raise ValueError(f"entry {index} is {positions[index]}, not a finite number")
    return positions
