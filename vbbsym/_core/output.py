"""The one writer. A file is written whole or not at all, and only where the user meant it."""

import os
import re
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

_DESCRIPTOR = re.compile(r"/(?:dev|proc/\d+(?:/task/\d+)?)/fd/(\d+)")
_MOST_LINKS = 40
_PAUSES = (0.05, 0.2, 0.5)  # seconds; on Windows a virus scanner may hold a new file that long


@contextmanager
def replacing(path: str | Path) -> Iterator[BinaryIO]:
    """Yield a binary file that takes the place of ``path`` only if the block ends normally.

    Enter it before long work, so that a path which cannot be written is refused at once.
    A pipe, a device or an open descriptor such as /dev/stdout is written to, not replaced.
    """
    if (stream := _stream(path)) is not None:
        with stream:
            yield stream
        return
    require_replaceable(path)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".vbbsym-{secrets.token_hex(6)}.part")
    with _refusing(path):
        draft.touch(exist_ok=False)
    try:
        if target.exists():  # first, so that a private file's successor is never public
            shutil.copymode(target, draft)
        with open(draft, "wb") as stream:
            yield stream
        _publish(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def require_replaceable(path: str | Path) -> None:
    """Refuse a folder, and a file that is read-only or that another program has locked."""
    if os.path.isdir(path):
        raise ValueError(f"cannot write {path}: it is a folder; give a file name")
    if not os.path.isfile(path):
        return
    # A rename needs no right to the file itself, and root needs none at all, so ask outright.
    if not os.stat(path).st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        raise ValueError(f"cannot write {path}: it is read-only; choose another name")
    with _refusing(path, "close it in other programs, or choose another name"):
        os.close(os.open(path, os.O_WRONLY))


def require_distinct(output: str | Path | None, *inputs: str | Path | None) -> None:
    """Refuse an ``output`` that would replace one of the files that it is made from."""
    if output is None or str(output) == "-" or not os.path.isfile(output):
        return
    for name in inputs:
        if name not in (None, "-") and os.path.exists(name) and os.path.samefile(output, name):
            raise ValueError(f"cannot write {output}: it is also the input; choose another name")


@contextmanager
def _refusing(path: str | Path, remedy: str = "choose another place") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}; {remedy}") from None


def _stream(path: str | Path) -> BinaryIO | None:
    with _refusing(path):
        if (descriptor := _descriptor(path)) is not None:
            sys.stdout.flush()
            os.write(descriptor, b"")  # fails now if it is open for reading only
            return open(os.dup(descriptor), "wb")  # a copy keeps the shell's >> and its offset
        if os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
            return open(path, "wb")
    return None


def _descriptor(path: str | Path) -> int | None:
    """The open descriptor that ``path`` names, as /dev/stdout names 1."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(os.path.abspath(path))
        path = os.path.join(os.path.realpath(folder), name)
        if found := _DESCRIPTOR.fullmatch(path):
            return int(found[1])
        if not os.path.islink(path):
            break
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


def _publish(draft: Path, target: Path) -> None:
    """Put ``draft`` in place. If that fails, the finished work is kept under another name."""
    for pause in (*_PAUSES, 0):
        try:
            return os.replace(draft, target)
        except OSError as error:
            reason = error.strerror
            time.sleep(pause)
    spare = target.with_name(f"{target.stem}-{secrets.token_hex(3)}{target.suffix}")
    os.rename(draft, spare)
    raise ValueError(
        f"cannot replace {target}: {reason}; it may be open in another program. "
        f"The result is saved as {spare}"
    )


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
