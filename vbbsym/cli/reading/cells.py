"""From lines to cells, and from cells to numbers: separators and decimal marks."""

import csv
import re

from vbbsym._core.arguments import shown
from vbbsym.cli.reading import numbers
from vbbsym.cli.reading.text import Line, LineError

SPACES = " "
_DECIMAL_COMMA = r"[^\w\s,.]?\d+,\d+(?:[eEdD][^\w\s,.]?\d+)?"
_THOUSANDS = re.compile(r"\W?[1-9]\d{0,2},\d{3}")


def split(line: Line, separator: str) -> list[str]:
    """The trimmed cells of ``line``."""
    text = line.text.replace("\t", " ").strip() if separator == SPACES else line.text
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=False))
    except csv.Error as error:
        raise LineError(line, f"it cannot be split into cells ({error})") from None
    return [cell.strip() for cell in cells]


def separator_of(rows: list[Line], has_header: bool) -> str:
    """What parts the cells of ``rows``, which hold numbers and have no named columns to go by."""
    texts = [re.sub(r'"[^"]*"', '""', row.text).strip() for row in rows]
    for mark in ";\t":
        if any(mark in text for text in texts):
            return mark
    with_commas = [text for text in texts if "," in text]
    if not with_commas:
        return SPACES
    words = [word for text in with_commas for word in text.split() if "," in word]
    if not all(re.fullmatch(f"{_DECIMAL_COMMA},?", word) for word in words):
        return ","
    # Every comma could be a decimal mark. It is one if it could not be a separator.
    spaced = any(" " in text for text in with_commas)
    odd_as_integers = any(re.search(r"^[^\w+]0,|,0\d", word) for word in words)  # -0,5 or 1,05
    column = len(rows) > 1 and (has_header or len(with_commas) < len(rows) or odd_as_integers)
    if (spaced or column) and not any(word.endswith(",") for word in words):
        return SPACES
    word = words[0].rstrip(",")
    raise LineError(
        rows[texts.index(with_commas[0])],
        f"{shown(word)} is ambiguous: write {word.replace(',', '.')} for one number, "
        f"or {word.replace(',', '; ')} for two",
    )


def values(cells: list[tuple[Line, str]]) -> list[float]:
    """The numbers in ``cells``, which use a decimal point or a decimal comma throughout."""
    with_commas = [(line, cell) for line, cell in cells if "," in cell and is_number(cell)]
    if with_commas:
        line, cell = with_commas[0]
        if all(_THOUSANDS.fullmatch(other) for _, other in with_commas):
            raise LineError(line, f"the comma in {shown(cell)} is ambiguous; write it without one")
        if any("." in other for _, other in cells):
            raise LineError(line, f"{shown(cell)} has a decimal comma, but others have a point")
    return [_value(line, cell) for line, cell in cells]


def is_number(cell: str) -> bool:
    """Whether ``cell`` is a number, with either decimal mark."""
    return numbers.is_number(cell.replace(",", "."))


def _value(line: Line, cell: str) -> float:
    if not cell:
        raise LineError(line, "a cell is empty; fill it or remove it")
    try:
        return numbers.number(cell.replace(",", ".") if is_number(cell) else cell)
    except ValueError as error:
        raise LineError(line, str(error)) from None
