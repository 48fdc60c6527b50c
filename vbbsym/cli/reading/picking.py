"""Which cells of a table are the positions: one column, or one row."""

import math
import re

from vbbsym._core.arguments import shown
from vbbsym.cli.reading import names as naming
from vbbsym.cli.reading import numbers
from vbbsym.cli.reading.cells import Cell, holds_a_number, is_number, values
from vbbsym.cli.reading.names import ROLES
from vbbsym.cli.reading.search import Search, listed
from vbbsym.cli.reading.table import Table
from vbbsym.cli.reading.text import LineError

_FAR = 10
_REPEAT = re.compile(r"\b\d+\*[-+.\d]+")  # as in a Fortran namelist


def positions_in(table: Table, search: Search) -> list[float]:
    """The numbers that ``table`` gives for the search."""
    whole, table = table, _chosen_rows(table, search)
    if search.column is not None:
        columns = [search.place("column", table.names, table.width)]
    elif (column := _named_for_role(table, search)) is not None:
        columns = [column]
    else:
        columns = _across(table, search) if len(table.rows) == 1 else [_down(table, search)]
        _require_this_end(table, columns, search)
    _record(table, columns, search)
    cells = [cell for j in columns for cell in zip(table.lines, table.column(j), strict=True)]
    found = values(cells, search)
    if not table.names and table is whole and len(columns) == table.width:
        _doubt_the_first(cells, found, search)
    elif len(found) > 3 and table.width > 1 and len(columns) == 1:
        _doubt_the_last(cells, found, search)
    return found


def _chosen_rows(table: Table, search: Search) -> Table:
    """The row that the user asks for, or those labelled for this end, or else all."""
    labels = ["" if is_number(cell) else cell for cell in table.column(0)]
    if search.row is not None:
        kept = [search.place("row", labels, len(labels))]
    elif not (kept := _rows_for_role(table, labels, search)):
        return table
    lines, rows = [table.lines[i] for i in kept], [table.rows[i] for i in kept]
    search.taken.append(f"line{'s' * (len(kept) > 1)} {listed(str(x.number) for x in lines)}")
    if others := len(table.rows) - len(kept):
        search.passed.append(f"{others} other row{'s' * (others > 1)}")
    if not table.names and all(labels[i] for i in kept):
        rows = [row[1:] or [""] for row in rows]
    return Table(lines, rows, table.names, table.loose or len(rows) == 1)


def _rows_for_role(table: Table, labels: list[str], search: Search) -> list[int]:
    if set(ROLES) <= set(naming.roles_of(table.names)):
        return []
    lone = len(labels) == 1 and not table.names
    if lone and naming.is_position(labels[0]) and naming.role_of(labels[0]) is None:
        return [0]
    for j in range(table.width if len(table.rows) > 1 else 1):
        column = table.column(j)
        if is_number(column[-1]):
            continue
        distinct = list(set(column))
        role = dict(zip(distinct, naming.roles_of(distinct), strict=True))
        if all(role.values()) or (j == 0 and set(ROLES) <= set(role.values())):
            if search.role not in role.values():
                raise search.wrong_end(column[0], "row 1" if len(column) == 1 else "column")
            return [i for i, cell in enumerate(column) if role[cell] == search.role]
    return []


def _named_for_role(table: Table, search: Search) -> int | None:
    found = naming.for_role(table.names, search.role)
    both = set(ROLES) <= set(naming.roles_of(table.names))
    return found[0] if len(found) == 1 and (both or not table.loose) else None


def _require_this_end(table: Table, columns: list[int], search: Search) -> None:
    roles = naming.roles_of(table.names)
    for j in columns if table.names and search.role not in roles else []:
        if j < len(roles) and roles[j]:
            raise search.wrong_end(table.names[j], f"column {j + 1}")


def _candidates(table: Table) -> list[int]:
    """The columns that may hold positions. Others are empty, or hold labels, counts or settings."""
    columns = [table.column(j) for j in range(table.width)]
    if len(table.names) < len(columns):
        labelled = not any(map(holds_a_number, columns[0])) and naming.is_family(columns[0])
        return [j for j, cells in enumerate(columns) if any(cells) and (j or not labelled)]
    index = next((j for j, name in enumerate(table.names) if name), 0)
    if len(columns) == index + 1:
        return [index]

    def is_spare(name: str, cells: list[str]) -> bool:
        if naming.is_counter(name) and all(map(_is_whole, cells)):
            return True
        if naming.is_imaginary(name) and all(map(_is_zero, cells)):
            return True
        is_total = len(cells) == 1 and naming.is_total(name)
        return is_total or (naming.is_setting(name) and len(set(cells)) == 1)

    return [
        j
        for j, (name, cells) in enumerate(zip(table.names, columns, strict=True))
        if j >= index and any(map(holds_a_number, cells)) and not is_spare(name, cells)
    ]


def _is_whole(cell: str) -> bool:
    return cell.isdigit() or (numbers.is_number(cell) and numbers.number(cell).is_integer())


def _is_zero(cell: str) -> bool:
    return is_number(cell) and numbers.number(cell.replace(",", ".")) == 0


def _down(table: Table, search: Search) -> int:
    kept = _candidates(table) or _lone_beside_notes(table)
    if len(kept) == 1 and not (len(table.names) > 1 and _is_all_gaps_beside(table, kept[0])):
        return kept[0]
    raise _ambiguous(table, kept, search)


def _lone_beside_notes(table: Table) -> list[int]:
    """A column named as a counter holds positions if it does not count, and the rest are notes."""
    counts = [[str(first + i) for i in range(len(table.rows))] for first in (0, 1)]
    kept = []
    for j, name in enumerate(table.names):
        cells = table.column(j)
        if name and naming.is_counter(name) and cells not in counts:
            kept.append(j)
        elif naming.is_position(name) or any(cell and _is_gap([cell]) for cell in cells):
            return []
    return kept


def _is_all_gaps_beside(table: Table, column: int) -> bool:
    """Times or weights must not stand in for positions that are all missing."""
    others = (table.column(j) for j in range(table.width) if j != column and table.names[j])
    return _is_unlikely(table, column) and any(all(c and _is_gap([c]) for c in x) for x in others)


def _is_unlikely(table: Table, column: int) -> bool:
    name = table.names[column] if table.names else ""
    return naming.is_setting(name) or naming.is_measure(name) or naming.is_imaginary(name)


def _across(table: Table, search: Search) -> list[int]:
    """One row. Under a header such as sample, t, x1, x2, the names that count up are positions."""
    names, row = table.names, table.rows[0]
    if not names:
        if not holds_a_number(row[0]) and re.match(r"[^\W\d]{2}", row[0]) and len(row) > 1:
            raise LineError(
                table.lines[0],
                f"it does not start with a number; if {shown(row[0])} is a label, "
                f"give --{search.role}-row 1",
            )
        return list(range(len(row)))
    numeric = _candidates(table)
    kept = [j for j in range(len(names)) if j in numeric or (names[j] and _is_gap(row[j : j + 1]))]
    groups = [group for group in naming.families(names) if set(group) & set(numeric)]
    for_role = [group for group in groups if naming.role_of(names[group[0]]) == search.role]
    if len(for_role or groups) == 1:
        return (for_role or groups)[0]
    plain = [naming.is_position(names[j]) and len(names[j]) > 1 for j in kept]
    if len(numeric) == 1 and (len(kept) == 1 or plain[kept.index(numeric[0])]):
        return numeric
    if groups or not kept or any(_is_unlikely(table, j) for j in kept) or len(set(plain)) > 1:
        raise _ambiguous(table, kept, search)
    return kept


def _is_gap(cell: list[str]) -> bool:
    return "".join(cell).lower().strip("+-#") in ("", "na", "n/a", "nan", "inf", "null", "none")


def _ambiguous(table: Table, kept: list[int], search: Search) -> LineError:
    shown_at = table.column(kept[1] if len(kept) > 1 else 0)
    line = next((x for x, cell in zip(table.lines, shown_at, strict=True) if cell), table.lines[0])
    names = f" ({listed(map(shown, filter(None, table.names)))})" * any(table.names)
    remedy = f"choose one with --{search.role}-column, or a row with --{search.role}-row"
    if repeat := _REPEAT.search(line.text):
        return LineError(line, f"{shown(repeat[0])} is a repeat or a product; list each position")
    if not table.names and len(set(map(len, table.rows))) > 1:
        wraps = "if it is one list that wraps, put it between [ and ] without any count"
        remedy = f"the lines differ in length, so {wraps}; or else {remedy}"
    return LineError(line, f"{shown(line.text)} has several columns{names}; {remedy}")


def _record(table: Table, columns: list[int], search: Search) -> None:
    def called(j: int) -> str:
        return shown(table.names[j]) if j < len(table.names) and table.names[j] else str(j + 1)

    others = [j for j in sorted({*range(table.width)} - {*columns}) if any(table.column(j))]
    if table.names or others:
        search.taken.append(f"column{'s' * (len(columns) > 1)} {listed(map(called, columns))}")
    search.passed += [f"column {called(j)}" for j in others]


def _doubt_the_first(cells: list[Cell], found: list[float], search: Search) -> None:
    """A whole number before numbers of another kind may be a header, an index or a count."""
    (line, first), rest = cells[0], [cell for _, cell in cells[1:]]
    if not first.isdigit() or not rest:
        return
    decimals = all(re.search(r"[.eE]", cell) for cell in rest)
    whole = len(rest) > 1 and all(cell.lstrip("-").isdigit() for cell in rest)
    counts = len(rest) > 1 and found[0] == len(rest)
    stands_out = found[0] > _FAR * max(1, *map(abs, found[1:]))  # as a year does
    if cells[1][0] is line:
        doubtful = counts or stands_out or (decimals and first == "0" and " " not in line.text)
        remedy = "a count or pandas' index, remove it"
    elif first == "0":
        doubtful, remedy = decimals or whole, f"pandas' header, give --{search.role}-column 0"
    else:
        doubtful, remedy = counts or stands_out or decimals, "a count or a header, put # before it"
    if doubtful:
        search.doubts.append(
            f"the {first} on line {line.number} is ambiguous, and was read as a position; "
            f"if it is {remedy}"
        )


def _doubt_the_last(cells: list[Cell], found: list[float], search: Search) -> None:
    """A total may go by a name that is not known here."""
    total = sum(found[:-1])
    for name, value in (("sum", total), ("mean", total / (len(found) - 1))):
        if math.isclose(value, found[-1], rel_tol=1e-2):
            line = cells[-1][0].number
            search.doubts.append(
                f"line {line} is the {name} of the rest, and was read as a position"
            )
