"""Files are written whole or not at all."""

import os
import secrets
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def replacing(path: str | Path) -> Iterator[BinaryIO]:
    """Yield a binary file that takes the place of ``path`` only if the block ends normally.

    Enter it before long work, so that a path which cannot be written is refused at once.
    """
    if os.path.isdir(path):
        raise ValueError(f"cannot write {path}: it is a folder; give a file name")
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or device cannot be replaced
        with open(path, "wb") as stream:
            yield stream
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".vbbsym-{secrets.token_hex(6)}.part")
    try:
        with _created(draft, path) as stream:
            yield stream
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        if draft.exists():
            draft.unlink()


def _created(draft: Path, path: str | Path) -> BinaryIO:
    try:
        return open(draft, "xb")
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}; choose another place") from None


def write_text(path: str | Path, text: str) -> None:
    """Write ``text`` to ``path`` in UTF-8, whole or not at all."""
    with replacing(path) as stream:
        stream.write(text.encode())


@contextmanager
def text_output(path: str | Path | None) -> Iterator[Callable[[Iterable[str]], None]]:
    """Yield ``write(pieces)``, to the file ``path``, or to standard output for None and "-"."""
    if path is None or str(path) == "-":
        yield lambda pieces: sys.stdout.writelines(pieces)
        return
    with replacing(path) as stream:
        yield lambda pieces: stream.writelines(piece.encode() for piece in pieces)
