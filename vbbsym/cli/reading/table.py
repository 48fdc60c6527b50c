"""Lines of text as a table: its rows, its header, and the titles and totals around it."""

import re
from dataclasses import dataclass
from functools import cached_property

from vbbsym._core.progress import progress
from vbbsym.cli.reading import cells
from vbbsym.cli.reading.cells import LIKE_A_NUMBER, MARKS, SPACES, is_number, split, trimmed
from vbbsym.cli.reading.names import (
    ROLES,
    TOTALS,
    families,
    is_counter,
    is_family,
    is_setting,
    role_of,
    roles_of,
)
from vbbsym.cli.reading.search import Search
from vbbsym.cli.reading.text import Line, LineError

_RULE = re.compile(r"[\s|:+]*[-=_]{3}[-=_\s|:+]*|```\w*\s*")
_PROSE = re.compile(r"(?i)(?:start|end)\W+(?:and|to|then) ")  # as in a title "Start and end"
_WORD_AND_DECIMAL = re.compile(r"(?i)[\s\"']*[a-z.]+\s\W?\d*\.\d+[\"\s]*$")  # "about 0.5"
_R_ROW = re.compile(r'"\d+"[ ,;\t][^"]+')  # only its name is quoted
_PANDAS_FOOTER = re.compile(
    r"(?:Name: .*, )?(?:Length: \d+, )?dtype: \w+|\[\d+ rows x \d+ columns\]"
)
_LABEL = r"""(?i)^[\s,;|"]*(?:{})[\s":=]*(?:$|[,;\t|]|[-+.\d])"""
_TOTAL = re.compile(_LABEL.format(TOTALS) + r'|[,;\t]"?total"?[\s,;]*$')
_STATISTICS = TOTALS + r"|median|std|stdev|sd|min|max|count"
_STATISTIC = re.compile(_LABEL.format(_STATISTICS))
_SUMMARY_HEADER = re.compile(  # of R's summary, or of pandas' describe on its side
    rf"""(?i)[\s,;"]*(?:(?:{_STATISTICS}|1st Qu|3rd Qu|\d\d?%|NA's)(?:[\s.,;"]++|$)){{3,}}+"""
)


@dataclass
class Table:
    """``rows`` of cells, each from one of ``lines``. The name "" marks a column of row labels."""

    lines: list[Line]
    rows: list[list[str]]
    names: list[str]  # none without a header
    loose: bool = False  # the header may be a title that happens to have a word for each column

    def column(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.rows]

    @property
    def width(self) -> int:
        return max(len(self.names), self._longest_row)

    @cached_property
    def _longest_row(self) -> int:
        return max(map(len, self.rows))


def is_filled(line: Line) -> bool:
    return bool(line.text.strip(" \t,;"))


def starts_data(line: Line) -> bool:
    """Whether ``line`` starts with a number, or with what may be a damaged one."""
    return bool(LIKE_A_NUMBER.match(line.text)) and not _is_pandas_header(line)


def table_of(lines: list[Line], search: Search) -> Table:
    """The one table in ``lines``. What stands around it is recorded in ``search``."""
    filled = list(filter(is_filled, lines))
    printed_by_pandas = _drop_footers(filled, search)
    first, separator = _first_row(filled, lines, search)
    body = filled[first:]
    cells.require_whole(body)
    table = Table(body, _rows(body, separator), [])
    above = [line for line in lines if line.number < body[0].number]
    if search.column is None and first and _SUMMARY_HEADER.fullmatch(filled[first - 1].text):
        raise LineError(filled[first - 1], "it heads a summary; save the positions themselves")
    header = _find_header(table, above, separator, search)
    if not table.names and (printed_by_pandas or all(_R_ROW.fullmatch(x.text) for x in body)):
        table.names = ["", *(f"#{k}" for k in range(1, table.width))]
    if not table.names and len(body) == 1:
        _doubt_a_leading_time(above, search)
    search.pass_over(
        line for line in filled[:first] if line is not header and not _RULE.fullmatch(line.text)
    )
    if search.row is None and (line := next(filter(_is_statistic, body), None)):
        raise LineError(line, "it looks like a summary of the other rows; remove it")
    _record_gaps(body, search)
    return table


def _doubt_a_leading_time(above: list[Line], search: Search) -> None:
    """As under the header "# time positions", which has no name for each number."""
    for line in above[-1:]:
        names = re.split(r"[\s,;]+", _uncommented(line).text.strip())
        if len(names) > 1 and is_setting(names[0]) and names[1][:1].isalpha():
            search.doubts.append(f"the first number was read as a position, and not as {names[0]}")


def _is_statistic(line: Line) -> bool:
    return bool(_STATISTIC.match(line.text))


def _drop_footers(filled: list[Line], search: Search) -> bool:
    """Take totals and rules off the end, and say whether pandas' footer was among them."""
    footers: list[Line] = []
    while len(filled) > 1 and (
        _RULE.fullmatch(text := filled[-1].text)
        or _PANDAS_FOOTER.match(text)
        or (search.row is None and _TOTAL.search(text))
    ):
        footers.insert(0, filled.pop())
    search.pass_over(footers)
    return any("dtype" in line.text for line in footers)


def _counts_columns(text: str, first: int = 0) -> bool:
    """Whether it is the header that pandas gives to columns without names: 0, 1, 2, ..."""
    labels = re.split(r'[\s,;|"]+', text.strip(' \t,;|"'))
    return labels[0] == str(first) and labels == [str(first + k) for k in range(len(labels))]


def _is_pandas_header(line: Line) -> bool:
    """The same after the name of an index, which is mostly empty."""
    found = re.match(r'(?:\| *)?+"?([^\W\d]*)"? *[,;\t|](.*)', line.text)
    if found is None:
        return False
    return is_counter(found[1]) and (
        _counts_columns(found[2]) or _counts_columns(found[2], 1) and "2" in found[2]
    )


def _first_row(filled: list[Line], lines: list[Line], search: Search) -> tuple[int, str]:
    """Where the rows begin, and what parts their cells."""
    if not filled:
        raise ValueError("it holds no numbers")
    first = next((i for i, line in enumerate(filled) if starts_data(line)), None)
    if first is None and len(filled) == 1 and _is_pandas_header(filled[0]):
        first = 0  # with no rows under it, it is an indented row
    if first is None:
        separator = _separator(filled[-1:], lines, search)
        return _first_labelled_row(filled, separator), separator
    if (
        first
        and _is_pandas_header(above := filled[first - 1])
        and _is_indented(above, filled[first])
    ):
        first -= 1
    elif _is_numbered_header(filled[first:], search):
        return first + 1, _separator(filled[first + 1 :], lines, search)
    while first and _WORD_AND_DECIMAL.match(filled[first - 1].text):
        first -= 1
    separator = _separator(filled[first:], lines, search)
    row = split(filled[first], separator)
    if separator != SPACES and row[0][:1].isalpha() and any(map(is_number, row[1:])):
        return min(first, _first_labelled_row(filled, separator)), separator
    if len(row) > 1 and (separator != SPACES or not is_number(row[0])):
        # Rows whose first cell is a word belong to the table too.
        while first and _is_like(filled[first - 1], row, separator):
            first -= 1
    if any(re.search(r"\d [^\W\d]", line.text) for line in filled[first : first + 99]):
        # Where rows have notes, "2 left" is one of them and no title like "2 walkers".
        while first and separator == SPACES and is_number(filled[first - 1].text.split()[0]):
            first -= 1
    return first, separator


def _is_indented(header: Line, row: Line) -> bool:
    """Whether what looks like pandas' header is only the first 0 of an indented column."""
    mark = header.text[0]
    return mark in ",;\t" and (row.text[0] == mark or mark not in row.text)


def _is_like(line: Line, row: list[str], separator: str) -> bool:
    own = split(line, separator)
    alike = len(own) == len(row) and any(map(is_number, own[1:]))
    return alike and not _is_pandas_header(line)


def _is_numbered_header(rows: list[Line], search: Search) -> bool:
    """A first line 0, 1, 2 is a header if the rows have an index too, or the user says so."""
    if len(rows) < 2 or not _counts_columns(rows[0].text):
        return False
    header, below = rows[0].text, rows[1].text
    if header.startswith(" ") and len(below.split()) == len(header.split()) + 1:
        return True
    return search.column == "0" or (
        search.column is not None and header.strip() != "0" and all("." in r.text for r in rows[1:])
    )


def _first_labelled_row(filled: list[Line], separator: str) -> int:
    """No line starts with a number. The rows start at the first with one, or under a header."""
    table = [trimmed(split(line, separator)) for line in filled]
    width = max(len(row) for row in table[-2:])
    rows = (
        index
        for index, (line, row) in enumerate(zip(filled, table, strict=True))
        if len(row) == width or (row and role_of(row[0]))
        if any(map(cells.holds_a_number, row)) and not _is_pandas_header(line)
    )
    if (first := next(rows, None)) is None:
        raise LineError(filled[-1], "it does not start with a number, and no other line does")
    # A row with a gap or a word in the place of its number must not pass for the header.
    top = first
    while top and len(split(filled[top - 1], separator)) == width:
        top -= 1
    full = [i for i in range(top, first) if len(table[i]) == width]
    rules = [i for i in range(top, first) if _RULE.fullmatch(filled[i].text)]
    return max(full[:1] + rules, default=first - 1) + 1


def _separator(rows: list[Line], lines: list[Line], search: Search) -> str:
    above = [line for line in lines if line.number < rows[0].number]
    for header in map(_uncommented, above):
        for mark in MARKS:
            if mark in header.text and mark in rows[0].text:
                names = split(header, mark)
                if _names_both_ends(header, names) or (is_counter(names[0]) and any(names[1:])):
                    return mark
    titles = list(filter(is_filled, above))
    has_header = "," not in titles[-1].text if titles else bool(search.taken)
    return cells.separator_of(rows, has_header, (search.column, search.row) != (None, None))


def _uncommented(line: Line) -> Line:
    """numpy.savetxt writes its header as a comment."""
    return line if line.text.strip() else line._replace(text=line.comment)


def _names_both_ends(header: Line, names: list[str]) -> bool:
    return set(ROLES) <= set(roles_of(names)) and not _PROSE.search(header.text)


def _rows(body: list[Line], separator: str) -> list[list[str]]:
    rows = []
    with progress("Reading lines", len(body)) as advance:
        for line in body:
            rows.append(trimmed(split(line, separator)) or [""])
            advance()
    return rows


def _find_header(table: Table, above: list[Line], separator: str, search: Search) -> Line | None:
    """Name the columns after the line above them that has a name for each."""
    lines = [
        line
        for line in reversed(above)
        if is_filled(_uncommented(line)) and not _RULE.fullmatch(_uncommented(line).text)
    ]
    width = table.width
    named = [(line, _names(table, width, _uncommented(line), separator)) for line in lines]
    telling = [
        (line, names)
        for line, names in named
        if _names_both_ends(_uncommented(line), names) or search.column in names
    ]
    # Any other comment is a header only if it is the last line above several columns.
    plain = [(line, names) for line, names in named if is_filled(line)][:1]
    if named and (width > 1 or len(lines[0].comment.split()) < 3 and role_of(lines[0].comment)):
        plain += named[:1]
    header, table.names = next(((x, names) for x, names in telling + plain if names), (None, []))
    if header is None:
        _require_no_misfit(table, lines, separator)
        return None
    table.loose = len(table.rows) == 1 or (separator == SPACES and '"' not in header.text)
    for line, row in zip(table.lines, table.rows, strict=True):
        if len(row) > len(table.names) > 1:
            raise _misfit(line, row, table.names)
    return header


def _require_no_misfit(table: Table, above: list[Line], separator: str) -> None:
    """A line that names both ends is no title, though the rows do not fit it."""
    for header in map(_uncommented, above if separator != SPACES else []):
        if _names_both_ends(header, names := trimmed(split(header, separator))):
            raise _misfit(table.lines[0], table.rows[0], names)


def _misfit(line: Line, row: list[str], names: list[str]) -> LineError:
    return LineError(line, f"it has {len(row)} cells, but the header has {len(names)}")


def _names(table: Table, width: int, header: Line, separator: str) -> list[str]:
    """The names that ``header`` gives to the columns, or none if it does not fit them."""
    if separator != SPACES:
        names = trimmed(split(header, separator))
    elif width == 1:
        return [header.text.strip(' \t"')]
    elif '"' in header.text:
        names = split(header, separator)
    else:  # a unit in brackets belongs to the word before it
        names = re.findall(r"\S+(?: [(\[][^\s]*[)\]])?", header.text)
    if separator == SPACES and role_of(table.rows[0][0]) and not _are_names(header, names):
        return []
    padded = len(split(table.lines[0], separator))
    fits = len(names) in (len(table.rows[0]), width) or width < len(names) <= padded
    if not fits and len(names) == width - 1 and _has_row_labels(table, header, names):
        return ["", *names]
    if separator == SPACES and len(table.rows) == 1 and not _are_names(header, names):
        return []
    return names if fits and not _PROSE.search(header.text) else []


def _has_row_labels(table: Table, header: Line, names: list[str]) -> bool:
    """R, and pandas in print, give no name to the first column."""
    labels, full = table.column(0), all(len(row) == len(names) + 1 for row in table.rows)
    if (
        header.comment
        or not full
        or not all(label.isdigit() or not is_number(label) for label in labels)
    ):
        return False
    if len(table.rows) > 1:
        return len(set(labels)) == len(labels)
    text = table.lines[0].text
    quoted = text.startswith('"') and text.count('"') == 2
    aligned = header.text.startswith("  ") and len(header.text) == len(text)
    spaced = text.startswith("0 ") and re.match(r" \S", header.text)  # to_csv(sep=" ")
    return quoted or aligned or bool(spaced) or (labels[0] in ("0", "1") and is_family(names))


def _are_names(header: Line, names: list[str]) -> bool:
    """Whether words above a row are names, and not a title."""
    if '"' in header.text or _counts_columns(header.text) or _names_both_ends(header, names):
        return True
    if any(map(is_number, names)):
        return False
    indexed = names[0] in ("id", "index") and len(names) == 2
    return indexed or all(len(name) == 1 for name in names) or bool(families(names))


def _record_gaps(body: list[Line], search: Search) -> None:
    """A blank line or a comment among the rows may be a missing number, or part two lists."""
    steps = [b.number - a.number for a, b in zip(body, body[1:], strict=False)]
    if len(set(steps)) > 1:
        after = body[steps.index(max(steps))].number
        search.doubts.append(f"read on across the gap after line {after}")
