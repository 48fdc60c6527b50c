"""From lines to cells, and from cells to numbers: separators and decimal marks."""

import csv
import re
from collections.abc import Sequence

from vbbsym._core.arguments import shown
from vbbsym._core.progress import progress
from vbbsym.cli.reading import numbers
from vbbsym.cli.reading.search import Search
from vbbsym.cli.reading.text import Line, LineError

SPACES = " "
MARKS = ";\t|,"
Cell = tuple[Line, str]

DECIMAL_COMMA = r"[^\w\s,.]?\d+,\d+(?:[eEdD][^\w\s,.]?\d+)?"
ODD_AS_INTEGERS = re.compile(r"^[^\w+]0,|,0\d")  # -0,5 or 1,05
_THOUSANDS = re.compile(r"\W?[1-9]\d{0,2},\d{3}")
_GROUPED = re.compile(r"\W?\d{1,3}(?:(?:,\d{3})+\.|(?:[. ']\d{3})+,)\d+")
_ELIDED = re.compile(r"(?<![^\s,;\[{])(?:\.{2,3}|…|⋮|<<\d+>>|reached getOption.*)(?![^\s,;\]}])")
_IMAGINARY = re.compile(r"[\d.]\*?(?:[jiI]|im)\)?$")

# Taking a damaged number for a header would drop a walker, so these count as data.
LIKE_A_NUMBER = re.compile(
    r"""["'\s|]* (?:
        [,;]* [^\w\s]{0,2} \s? \d
            (?!\d*[- ][^\W\d]{3} | \d*×\d+\ [A-Z] | \d{3}-\d\d-\d\d)  # not "20 walkers", a date
      | [^\s,;]{1,2} (?<![\d=]) \d* [.,] \d+ ["\s]* $                   # a slip such as O.5
      | [^\x00-\x7f]{1,3} \d+ \s* $ (?<![α-ωΑ-Ω]\d)                      # a garbled minus sign
      | \W? (?:nan|inf|infinity|∞|na|n/a|null|none|missing|\?) ["\s]* (?:$|[,;\t])
      | \W? (?:                                                         # a formula
            (?:pi|π) \s* (?:$|[*/]) | √ | (?:sqrt|exp|ln|log|np\.\w+) [(\[] \W? \d )
      | (?:--?|[–—\[{]) \s* $                                           # a gap, or a list's start
      | \#(?![,;\t]) | [¼-¾⅐-⅞] | (?<="") \s* $
    )""",
    re.IGNORECASE | re.VERBOSE,
)


def split(line: Line, separator: str) -> list[str]:
    """The trimmed cells of ``line``."""
    text = line.text.replace("\t", " ").strip() if separator == SPACES else line.text
    if separator == "|":  # a Markdown table
        text = text.strip().removeprefix("|").removesuffix("|")
    if '"' not in text:
        return text.split() if separator == SPACES else [c.strip() for c in text.split(separator)]
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=False))
    except csv.Error as error:
        raise LineError(line, f"it cannot be split into cells ({error})") from None
    return [cell.strip() for cell in cells]


def trimmed(cells: list[str]) -> list[str]:
    """Spreadsheets pad rows with empty cells."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def separator_of(rows: Sequence[Line], has_header: bool, has_columns: bool = False) -> str:
    """What parts the cells of ``rows``, which hold numbers and have no named columns to go by."""
    texts = [re.sub(r'"[^"]*"', '""', row.text).strip() for row in rows]
    for mark in MARKS[:-1]:
        if any(mark in text for text in texts):
            return mark
    with_commas = [text for text in texts if "," in text]
    if not with_commas:
        return SPACES
    words = [word for text in with_commas for word in text.split() if "," in word]
    if not all(re.fullmatch(f"{DECIMAL_COMMA},?", word) for word in words):
        return ","
    # Every comma could be a decimal mark. It is one if it could not be a separator.
    spaced = any(" " in text for text in with_commas)
    odd = any(map(ODD_AS_INTEGERS.search, words))
    column = len(rows) > 1 and (has_header or len(with_commas) < len(rows) or odd)
    if (spaced or column) and not any(word.endswith(",") for word in words):
        return SPACES
    if has_columns:
        return ","
    word = words[0].rstrip(",")
    raise LineError(
        rows[texts.index(with_commas[0])],
        f"{shown(word)} is ambiguous: write {word.replace(',', '.')} for one number, "
        f"or {word.replace(',', '; ')} for two",
    )


def require_whole(lines: Sequence[Line]) -> None:
    """Refuse a printed array from which the middle was left out."""
    for line in lines:
        if gap := _ELIDED.search(line.text):
            at_end = not line.text[gap.end() :].strip()  # as in MATLAB's code
            raise LineError(
                line,
                f"{shown(gap[0])} stands for numbers that were left out in printing; "
                "save the whole array, as with numpy.savetxt"
                + ", or remove it if it only continues the line"
                * (gap[0] == "..." and at_end),
            )


def values(cells: Sequence[Cell], search: Search) -> list[float]:
    """The numbers in ``cells``, which use a decimal point or a decimal comma throughout."""
    with_commas = [(line, cell) for line, cell in cells if "," in cell and is_number(cell)]
    if with_commas:
        line, cell = with_commas[0]
        if all(_THOUSANDS.fullmatch(other) for _, other in with_commas):
            raise LineError(line, f"the comma in {shown(cell)} is ambiguous; write it without one")
        if any("." in other for _, other in cells):
            raise LineError(line, f"{shown(cell)} has a decimal comma, but others have a point")
        search.doubts.append(f"took the comma in {shown(cell)} for a decimal mark")
    found = []
    with progress("Reading numbers", len(cells)) as advance:
        for line, cell in cells:
            try:
                found.append(value(cell.replace(",", ".") if with_commas else cell))
            except ValueError as error:
                raise LineError(line, str(error)) from None
            advance()
    return found


def is_number(cell: str) -> bool:
    """Whether ``cell`` is a number, with either decimal mark."""
    return numbers.is_number(cell.replace(",", "."))


def holds_a_number(cell: str) -> bool:
    """Whether ``cell`` is a number or starts as a decimal does, like "0.5 mm" but unlike a date."""
    return is_number(cell) or bool(re.match(r"\W{0,3}\d+(?:[.,]\d*(?![\d.])|[+-]\d+[ij])", cell))


def value(cell: str) -> float:
    """The number in one cell."""
    if not cell:
        raise ValueError("a cell is empty; fill it or remove it")
    if not cell[-1].isdigit() and _IMAGINARY.search(cell):
        raise ValueError(f"{shown(cell)} is not real; save the real parts if those are meant")
    if "," in cell and _GROUPED.fullmatch(cell):
        raise ValueError(f"{shown(cell)} has a mark between its thousands; write it without one")
    return numbers.number(cell)
