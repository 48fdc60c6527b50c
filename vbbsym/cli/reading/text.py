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
_MATHEMATICA_COMMENT = re.compile(r"^\s*\(\*(.*)\*\)\s*$", re.MULTILINE)
_UNSIGNED = r"(?:\d+\.?\d*|\.\d+)(?:(?:[eE]|\*\^)[-+]?\d+)?"
_UNIT = r" ?\*? ?(?:[jiI]|im)\b"
_COMPLEX = re.compile(
    rf"(?<![\w.])(\( *)?([-+]?{_UNSIGNED}) *([-+]) *-?({_UNSIGNED}){_UNIT}(?(1) *\))"
)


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
        raise ValueError("it is neither text nor a saved array; save it as text in UTF-8")
    return text.removeprefix("\ufeff")


def lines_of(text: str) -> list[Line]:
    """The lines of ``text``, with plain spaces and without invisible marks."""
    for character in set(text):
        if (category := unicodedata.category(character)) in _PLAIN:
            text = text.replace(character, _PLAIN[category])
    text = text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if "(*" in text or "\\\n" in text:  # Mathematica's comments, and its long numbers cut in two
        text = re.sub(r"(?<=[\d.`])\\\n(?=[\d.`*])", "", _MATHEMATICA_COMMENT.sub(r"#\1", text))
    if re.search(rf"[\d.]{_UNIT}", text):
        text = re.sub(r"(?<![\w.+-])0j\b", "0", _COMPLEX.sub(_real_part, text))
    rows = enumerate(text.split("\n"), 1)
    if not re.search("[#%!]|//", text):
        return [Line(number, row) for number, row in rows]
    return [Line(number, *_COMMENT.split(row, maxsplit=1)) for number, row in rows]


def _real_part(number: re.Match[str]) -> str:
    """A complex number that is real loses its zero. Any other becomes one word, to be refused."""
    _, real, sign, imaginary = number.groups()
    return f"{real}{sign}{imaginary}j" if re.match(r"[0.]*[1-9]", imaginary) else real
