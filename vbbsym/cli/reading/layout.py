"""Where in a text file the positions stand: one row, one column, or a named row or column."""

import re
from itertools import zip_longest

from vbbsym._core.arguments import shown
from vbbsym.cli.reading.cells import SPACES, is_number, separator_of, split, values
from vbbsym.cli.reading.text import Line, LineError

ROLES = ("start", "end")
_SEPARATORS = (";", "\t", ",", SPACES)
_PROSE = re.compile(r"(?i)(?:start|end)\W+(?:and|to|then) ")  # as in a title "Start and end"
_COUNTERS = {"", "i", "id", "index", "n", "no", "walker"}

# Taking a damaged number for a header would drop a walker in silence, so these count as data.
_LIKE_A_NUMBER = re.compile(
    r"""(?![,;\t]0$)                                                    # not pandas' header
    ["'\s]* (?:
        [,;]* [^\w\s]{0,2} \s? (?!\d+[- ][^\W\d]{3}|\d{4}-\d\d-\d\d) \d  # not "20 walkers", a date
      | \S{1,2} (?<![\d=]) \d* [.,] \d+ ["\s]* $                        # a slip such as O.5
      | [^\x00-\x7f]{1,3} \d+ \s* $ (?<![α-ωΑ-Ω]\d)                      # a garbled minus sign
      | \W? (?:nan|inf|infinity|∞|na|n/a|null|none|missing|\?) ["\s]* (?:$|[,;\t])
      | [a-z.]+ \s \W? \d* \. \d+ ["\s]* $                              # "about 0.5"
      | \W? (?: (?:pi|π) \s* (?:$|[*/]) | √ | (?:sqrt|exp|ln|log|np\.\w+) \( \W? \d )  # a formula
      | (?:--?|[–—\[{]) \s* $                                           # a gap, or a list's start
      | \# | [¼-¾⅐-⅞] | (?<="") \s* $
    )""",
    re.IGNORECASE | re.VERBOSE,
)


def positions_in(lines: list[Line], role: str) -> list[float]:
    """The numbers that ``lines`` give for ``role``, "start" or "end"."""
    lines = _section(lines, role)
    filled = [line for line in lines if line.text.strip(" \t,;")]
    for read in (_named_column(lines, filled, role), _named_row(filled, role)):
        if read:
            return values(read)
    return values(_plain(filled))


def _role_of(cell: str) -> str:
    """The one role that a heading such as "Start (m)" or "x_end" names, or else the heading."""
    named = set(re.split(r"[\W_]", cell.lower())).intersection(ROLES)
    return named.pop() if len(named) == 1 else cell.lower()


def _section(lines: list[Line], role: str) -> list[Line]:
    """The lines for ``role``, if each role heads its own numbers. Otherwise all the lines."""
    headings = [
        (index, name)
        for index, line in enumerate(lines)
        if (name := _role_of(line.text.strip() or line.comment)) in ROLES
        and not _LIKE_A_NUMBER.match(line.text)
    ]
    if sorted(name for _, name in headings) != sorted(ROLES):
        return lines
    (first, first_role), (second, _) = headings
    parts = lines[:first], lines[first + 1 : second], lines[second + 1 :]
    filled = [any(_LIKE_A_NUMBER.match(line.text) for line in part) for part in parts]
    return parts[1 if role == first_role else 2] if filled == [False, True, True] else lines


def _named_column(lines: list[Line], filled: list[Line], role: str) -> list[tuple[Line, str]]:
    # numpy.savetxt writes its header as a comment. The last candidate wins, as a title comes first.
    headers = [line if line.text.strip() else Line(line.number, line.comment) for line in lines]
    for header in reversed([h for h in headers if all(r in h.text.lower() for r in ROLES)]):
        rows = [line for line in filled if line.number > header.number]
        above = [line for line in filled if line.number < header.number]
        if not rows or any(_LIKE_A_NUMBER.match(line.text) for line in above):
            continue
        for separator in _SEPARATORS:
            names = [_role_of(cell) for cell in split(header, separator)]
            if all(names.count(r) == 1 for r in ROLES) and not _PROSE.search(header.text):
                if separator == SPACES and len(split(rows[0], separator)) != len(names):
                    break
                return [(row, _cell(row, separator, names, role)) for row in rows]
    return []


def _cell(row: Line, separator: str, names: list[str], role: str) -> str:
    cells = split(row, separator)
    if any(cells[len(names) :]) or len(cells) < len(_trimmed(names)):
        raise LineError(row, f"it has {len(cells)} cells, but the header has {len(names)}")
    return cells[names.index(role)]


def _named_row(filled: list[Line], role: str) -> list[tuple[Line, str]]:
    if any(_LIKE_A_NUMBER.match(line.text) for line in filled):
        return []
    for separator in _SEPARATORS:
        rows = [(line, _trimmed(split(line, separator)) or [""]) for line in filled[-2:]]
        labelled = {cells[0].lower().rstrip(":"): (line, cells[1:]) for line, cells in rows}
        if set(labelled) == set(ROLES):
            line, cells = labelled[role]
            return [(line, cell) for cell in cells]
    return []


def _plain(filled: list[Line]) -> list[tuple[Line, str]]:
    """One row or one column, under any title and header."""
    first = next((i for i, line in enumerate(filled) if _LIKE_A_NUMBER.match(line.text)), None)
    if first is None:
        if filled:
            raise LineError(filled[-1], "it does not start with a number, and no other line does")
        raise ValueError("it holds no numbers")
    header, rows = filled[first - 1] if first else None, _unbracketed(filled[first:])
    separator = separator_of(rows, has_header=bool(header and "," not in header.text))
    table = [_trimmed(split(row, separator)) or [""] for row in rows]
    names = _trimmed(split(header, separator)) if header and separator != SPACES else []
    if len(rows) == 1:
        width = max(len(table[0]), len(names))
        return [(rows[0], cell) for cell in split(rows[0], separator)[:width] or [""]]
    column = _only_column(rows, table, names)
    return [
        (row, "".join(cells[column : column + 1])) for row, cells in zip(rows, table, strict=True)
    ]


def _only_column(rows: list[Line], table: list[list[str]], names: list[str]) -> int:
    """The one column of positions. Others may be empty, named notes, or a count of the rows."""
    columns = list(zip_longest(*table, fillvalue=""))
    counts = [tuple(str(first + i) for i in range(len(table))) for first in (0, 1)]

    def is_spare(index: int) -> bool:
        if len(names) != len(columns):
            return not any(columns[index])
        is_counter = names[index].lower() in _COUNTERS and columns[index] in counts
        return is_counter or not any(map(is_number, columns[index]))

    kept = [index for index in range(len(columns)) if not is_spare(index)] or [0]
    if len(kept) > 1:
        row = next(row for row, cell in zip(rows, columns[kept[1]], strict=True) if cell)
        raise LineError(
            row,
            f"{shown(row.text)} has several columns; keep one, or name two of them start and end",
        )
    return kept[0]


def _trimmed(cells: list[str]) -> list[str]:
    """Spreadsheets pad rows with empty cells."""
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]


def _unbracketed(rows: list[Line]) -> list[Line]:
    """A list as Python or Mathematica prints it, which may wrap, is one row. Commas part it."""
    if rows[0].text.lstrip()[0] + rows[-1].text.rstrip()[-1] not in ("[]", "{}"):
        return rows
    inside = " ".join(row.text for row in rows).strip()[1:-1]
    return [Line(rows[0].number, inside if ";" in inside else inside.replace(",", ";"))]
