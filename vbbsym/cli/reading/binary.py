"""Arrays saved as .npy, .npz, .mat or .mtx, and compressed files. No pickle is ever loaded."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from vbbsym.cli.reading.variables import UNREADABLE, Array, Variable

_MOST_UNPACKED = 2**28  # bytes of an archive's arrays
_COMPRESSED = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_WORKBOOK = "a workbook or an archive"
_FOREIGN: dict[bytes | tuple[bytes, ...], str] = {
    b"\xd0\xcf\x11\xe0": _WORKBOOK,
    (b"\x89HDF", b"MATLAB 7.3"): "an HDF5 file",
    (b"PAR1", b"ARROW1"): "a Parquet or Feather file",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, which could run code",
    (b"RDX", b"RDA", b"X\n\0\0", b"Octave-1-"): "a binary file of R or Octave",
}


def unpacked(data: bytes, most: int) -> bytes:
    """``data``, or if it is compressed then up to ``most`` bytes of what it holds."""
    for mark, module in _COMPRESSED.items():
        if data.startswith(mark):
            with _reading("compressed file"), module.open(io.BytesIO(data)) as stream:
                return stream.read(most)
    return data


def variables_in(data: bytes) -> list[Variable] | None:
    """The arrays in ``data``, or None if it may be text."""
    if data.startswith(np.lib.format.MAGIC_PREFIX):
        with _reading(".npy array of numbers"):
            return list(_fields("", np.load(io.BytesIO(data), allow_pickle=False)))
    if data.startswith(b"PK\3\4"):
        return _from_archive(data)
    if data.startswith(b"MATLAB 5.0"):
        from scipy.io import loadmat

        with _reading(".mat file"):
            saved = loadmat(io.BytesIO(data))
        found = ((name, array) for name, array in saved.items() if not name.startswith("__"))
        return [(name, array if _is_plain(array) else UNREADABLE) for name, array in found]
    if data.startswith(b"%%MatrixMarket"):
        return [("", _from_matrix_market(data))]
    for marks, kind in _FOREIGN.items():
        if data.startswith(marks):
            raise _foreign(kind)
    return None


def _from_matrix_market(data: bytes) -> Array:
    """Its first line of numbers is a shape, which a reader of text would take for a row."""
    from scipy.io import mminfo, mmread

    with _reading("Matrix Market file"):
        rows, columns, _, layout, *_ = mminfo(io.BytesIO(data))
        if layout != "array" or not 0 < rows * columns <= len(data):
            raise ValueError("it is sparse, empty or cut short; save a dense vector")
        return np.asarray(mmread(io.BytesIO(data)))


def _is_plain(array: object) -> bool:
    return isinstance(array, np.ndarray) and array.dtype.kind not in "OV"  # no cell or struct


def _foreign(kind: str) -> ValueError:
    return ValueError(f"it is {kind}; save the positions as CSV or .npy")


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # a damaged header can fail in a tokenizer or in the allocator
        raise ValueError(f"it is not a readable {kind} ({error})") from None


def _from_archive(data: bytes) -> list[Variable]:
    if b".npy" not in data:
        raise _foreign(_WORKBOOK)
    found: list[Variable] = []
    with _reading(".npz archive"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED:
            raise ValueError(f"it unpacks to more than {_MOST_UNPACKED >> 20} MiB")
        for entry in archive.namelist():
            name = entry.removesuffix(".npy")
            try:
                found += _fields(name, np.load(io.BytesIO(archive.read(entry)), allow_pickle=False))
            except ValueError:  # an array of objects
                found.append((name, UNREADABLE))
    return found


def _fields(name: str, array: Array) -> Iterator[Variable]:
    if not array.dtype.names:
        yield name, array
    for field in array.dtype.names or ():
        yield from _fields(f"{name}.{field}" if name else field, array[field])  # type: ignore[call-overload]
