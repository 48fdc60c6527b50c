"""Lists and dictionaries as Python, NumPy, R, Julia, Octave and Mathematica print them.

Nothing is evaluated. A value is a list, a dict, or the text of one entry.
"""

import re
from collections.abc import Iterator
from typing import TypeAlias

from vbbsym._core.arguments import shown
from vbbsym.cli.reading.cells import DECIMAL_COMMA, ODD_AS_INTEGERS, Cell, is_number, require_whole
from vbbsym.cli.reading.text import Line, LineError

Tree: TypeAlias = "str | list[Tree] | dict[str, Tree]"

_DEEPEST = 20
_WRAPPERS = (  # of one value, which they leave as it is
    r"(?:\w+\.)?(?:(?:as)?array|Array|tensor|[mM]atrix|Vector|structure|mpf|Decimal"
    r"|float\d*|u?int\d+|complex\d+|longdouble)"
)
_LISTS = r"c|list|List|Association|data\.frame|Float\d+|Int\d+"
_OPENS = re.compile(
    rf"\s*(?:(?:{_WRAPPERS})\(\s*[\[(lc]|(?:{_LISTS})[\[(]|<\|"
    r"""|[\[{(]\s*(?:$|[-+−.\d\[{("']|[\w.]+\s*(?:->|[(\[:])|(?i:nan|inf|null)))"""
)
_TOKEN = re.compile(
    r"""("[^"]*"|'[^']*'|<\||\|>|->|=>|[\[\](){},;:=]|(?:(?!->|\|>)[^\s\[\](){},;:="'])+)|\S"""
)
_CLOSERS = {"[": "]", "(": ")", "{": "}", "<|": "|>"}
_HARMLESS = {"dtype", "device", "shape", "class", "row.names", "requires_grad"}
_NUMPY_WRAPS_AFTER = 50  # characters, at the least


def opens(text: str) -> bool:
    """Whether a list starts here. R's "[1] 0.5" and a complex number are none."""
    return bool(_OPENS.match(text)) and not re.match(r"\s*(?:\[\d+\]\s+\S|\(\S*[ij]\))", text)


def depth(text: str) -> int:
    """How many more brackets ``text`` opens than it closes."""
    return sum(text.count(opener) - text.count(closer) for opener, closer in _CLOSERS.items())


def tree_of(lines: list[Line]) -> Tree:
    """The value in ``lines``. Several values, one after another, make a list."""
    require_whole(lines)
    tokens = _Tokens(_with_plain_rows(lines))
    found = []
    while tokens.next:
        found.append(tokens.value(0))
        tokens.take(";", ",")
    if len(found) > 1 and any(isinstance(value, str) for value in found):
        raise LineError(lines[-1], "there is more after the list; remove it, or put # before it")
    return found[0] if len(found) == 1 else found


def with_decimal_commas(lines: list[Line], prefer_matrix: bool) -> list[Cell]:
    """The entries of a list such as [0,5; 1,5], or none if it is not of that kind."""
    text = _joined(lines)
    items = [item.strip() for item in text[1:-1].split(";")]
    if len(items) < 2 or "," not in text or _CLOSERS.get(text[0]) != text[-1]:
        return []
    decimals = all(re.fullmatch(rf"{DECIMAL_COMMA}|\W?\d+", item) for item in items)
    matrix = prefer_matrix and all("," in x and not ODD_AS_INTEGERS.search(x) for x in items)
    return [(lines[0], item) for item in items] if decimals and not matrix else []


def _joined(lines: list[Line]) -> str:
    return " ".join(line.text for line in lines).strip(" \t;")


def _with_plain_rows(lines: list[Line]) -> list[Line]:
    """Octave's rows, one to a line, get their semicolons."""
    text = _joined(lines)
    if ";" not in text and text.count("[") == 1 and text.startswith("["):
        rows = [row for line in lines if (row := line.text.strip("[] \t;"))]
        counts = {len(row.replace(",", " ").split()) for row in rows}
        short = all(len(row) < _NUMPY_WRAPS_AFTER and not row.endswith(",") for row in rows)
        if len(rows) > 1 and len(counts) == 1 and short:
            return [lines[0]._replace(text=f"[{';'.join(rows)}]")]
    return lines


class _Tokens:
    def __init__(self, lines: list[Line]) -> None:
        self._rest: Iterator[tuple[Line, str]] = (
            (line, match[0]) for line in lines for match in _TOKEN.finditer(line.text)
        )
        self.line, self.next = lines[0], ""
        self._advance()

    def _advance(self) -> str:
        taken = self.next
        self.line, self.next = next(self._rest, (self.line, ""))
        return taken

    def take(self, *texts: str) -> bool:
        return self.next in texts and bool(self._advance())

    def value(self, level: int) -> Tree:
        if level > _DEEPEST:
            raise LineError(self.line, f"its brackets are nested more than {_DEEPEST} deep")
        line, word = self.line, self._advance()
        if word in _CLOSERS:
            return self._collection(line, *self._items(word, level))
        if not word:
            raise LineError(line, "a bracket is not closed; the file may be cut short")
        if word in ",;:=)]}":
            cause = "a cell is empty" if word in ",;" else f"{shown(word)} is out of place"
            raise LineError(line, f"{cause}; list each position as a number")
        if not (word[0].isalpha() and self.next in ("(", "[")):
            return re.sub(r"(?<=\d)L$", "", word.strip("\"'"))  # R's integers
        items, named = self._items(self._advance(), level)
        if re.fullmatch(_LISTS, word):
            return self._collection(line, items, named)
        if re.fullmatch(_WRAPPERS, word) and len(items) == 1 and set(named) <= _HARMLESS:
            return items[0]
        raise LineError(line, f"{word}(...) is a formula; list each position as a number")

    def _collection(self, line: Line, items: list[Tree], named: dict[str, Tree]) -> Tree:
        if items and named:
            raise LineError(line, "only some entries have names; name all or none")
        if named and all(is_number(key) and str(n).isdigit() for key, n in named.items()):
            raise LineError(line, "it may give multiplicities, as SymPy does; list each position")
        return named or items

    def _items(self, opener: str, level: int) -> tuple[list[Tree], dict[str, Tree]]:
        rows: list[list[Tree]] = [[]]
        named: dict[str, Tree] = {}
        commas = set()
        marks = ("=", "->", "=>", ":") if opener == "{" else ("=", "->", "=>")
        while not self.take(_CLOSERS[opener]):
            item = self.value(level + 1)
            if isinstance(item, str) and self.take(*marks):
                if item in named:
                    raise LineError(self.line, f"{shown(item)} is given twice; rename one")
                named[item] = self.value(level + 1)
            else:
                rows[-1].append(item)
            if self.take(";"):
                rows.append([])
            elif self.next not in (_CLOSERS[opener], ""):
                commas.add(self.take(","))
            if len(commas) > 1:
                raise LineError(self.line, "commas part only some of the entries; use them for all")
        return rows[0] if len(rows) == 1 else [row for row in rows if row], named
