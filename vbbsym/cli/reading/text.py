"""From a file's bytes to its numbered lines, whatever program saved it."""

import codecs
import re
import unicodedata
from typing import NamedTuple

_MARKS = [  # UTF-32's marks begin like UTF-16's, so they come first
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
]
_PLAIN = {"Cf": "", "Zs": " "}  # by Unicode category: invisible marks, and spaces
# A spreadsheet's error values, such as #N/A, start like a comment but stand for a number.
_COMMENT = re.compile(r"^\s*(?:%|!|//)|#(?!N/A|NV\b|[A-Z/0]+[!?]|#+\s*[,;])")


class Line(NamedTuple):
    """A line of a file, counted from 1, parted into what it says and its comment."""

    number: int
    text: str
    comment: str = ""


class LineError(ValueError):
    """A fault at one line. The caller knows which file."""

    def __init__(self, line: Line, cause: str) -> None:
        super().__init__(f"line {line.number}: {cause}")


def decode(data: bytes) -> str:
    """The text of ``data``. Digits are ASCII in every code page, so a wrong guess changes none."""
    encoding = next((name for marks, name in _MARKS if data.startswith(marks)), None)
    if encoding is None and b"\0" in data:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding else data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise ValueError("it is neither text nor a .npy array; save it as CSV")
    return text


def lines(data: bytes) -> list[Line]:
    """The lines of ``data``, with plain spaces and without invisible marks."""
    text = decode(data).rstrip("\x1a")
    for character in set(text):
        if (category := unicodedata.category(character)) in _PLAIN:
            text = text.replace(character, _PLAIN[category])
    rows = re.split(r"\r\n|[\r\n]", text)
    return [Line(number, *_COMMENT.split(row, maxsplit=1)) for number, row in enumerate(rows, 1)]
