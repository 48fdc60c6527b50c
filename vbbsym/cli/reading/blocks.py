"""A text in labelled parts, such as "x = [1, 2]", or "start:" above a column."""

import re
from dataclasses import dataclass, field

from vbbsym._core.arguments import shown
from vbbsym.cli.reading import literals
from vbbsym.cli.reading.cells import LIKE_A_NUMBER
from vbbsym.cli.reading.names import ROLES, is_position, role_of
from vbbsym.cli.reading.table import is_filled, starts_data
from vbbsym.cli.reading.text import Line, LineError

_NAME = r"""(?!Unnamed)["'`$]?[^\W\d][^,;\t=:]{0,59}?"""
_ASSIGNED = re.compile(rf"\s*({_NAME})\s*(?::=|<-|=|:)(.*)|\s*\$(\w+)()\s*")
_WORDS_THEN_NUMBERS = re.compile(r"\s*([^,;\t=]{0,60}[^\W\d]):?[\s,;]+([-+.\d].*)")
_NUMBERS = re.compile(r"\s*-?\d[-+.,;\deE\s]*")
_R_INDEX = re.compile(r"\s*\[(\d+)\]\s+(?=\S)")
_COLUMNS = re.compile(r"\s*Columns? \d+(?: (?:through|and) \d+)?:?\s*")
_SCALE = re.compile(r"\s*(?:1\.0+e[-+]\d+\s*\*|Common scale factor.*)\s*")


@dataclass
class Block:
    """The ``lines`` under one label. One list that runs over its lines is ``wrapped``."""

    name: str
    lines: list[Line] = field(default_factory=list)
    wrapped: bool = False
    closed: bool = False  # later lines are not its own

    @property
    def has_data(self) -> bool:
        return any(starts_data(line) or literals.opens(line.text) for line in self.lines)


def blocks_of(lines: list[Line]) -> list[Block]:
    """The parts of a text. What has no label is in a block named ""."""
    headings, blocks, depth = _role_headings(lines), [Block("")], 0
    for index, line in enumerate(lines):
        if _NUMBERS.fullmatch(line.text) and not (depth or blocks[-1].closed):  # most lines
            blocks[-1].lines.append(line)
            continue
        if line.number in headings:
            blocks.append(Block(headings[line.number]))
            continue
        if not depth and (block := _labelled(line, lines[index + 1 : index + 9])):
            blocks.append(block)
            line = block.lines.pop()
        elif not depth and blocks[-1].closed and is_filled(line):
            blocks.append(Block(""))
        if depth or literals.opens(line.text):
            depth = max(depth + literals.depth(line.text), 0)
        _add(blocks[-1], line)
    return blocks


def _role_headings(lines: list[Line]) -> dict[int, str]:
    """Two lines, or comments, that name one end each and have numbers under them."""
    found = [
        (index, role)
        for index, line in enumerate(lines)
        if not _NUMBERS.fullmatch(line.text)
        and (role := role_of(line.text.strip() or line.comment))
        and not (starts_data(line) or re.search(r"[=:,;\t]\s*\S|\s[-+.\d]+\s[-+.\d]", line.text))
    ]
    if sorted(role for _, role in found) != sorted(ROLES):
        return {}
    (first, _), (second, _) = found
    parts = lines[:first], lines[first + 1 : second], lines[second + 1 :]
    if [Block("", part).has_data for part in parts] != [False, True, True]:
        return {}
    return {lines[index].number: role for index, role in found}


def _labelled(line: Line, following: list[Line]) -> Block | None:
    """The block that ``line`` opens with a label, holding the rest of that line."""
    below = [other for other in following if is_filled(other)]
    continued = bool(below) and starts_data(below[0])
    if _COLUMNS.fullmatch(line.text) or starts_data(line) or literals.opens(line.text):
        return None
    assigned = _ASSIGNED.fullmatch(line.text)
    if not (found := assigned or (continued and _WORDS_THEN_NUMBERS.fullmatch(line.text))):
        return None
    name, rest = (part.strip(" \t\"'`$") for part in found.groups() if part is not None)
    block = Block(name, [line._replace(text=rest)])
    if not rest.strip(",;") or (assigned and literals.opens(rest)):
        block.closed = bool(rest.strip(",;"))
        return block
    numbers = re.split(r"[\s;]+|,\s+|,(?=.*[,.])|(?<=\.\d),", rest.rstrip(",;"))
    if not all(map(LIKE_A_NUMBER.match, numbers)) or not (assigned or numbers[1:]):
        return None
    block.lines = [line._replace(text=rest.rstrip(",;"))]
    block.closed = not continued
    if not continued:
        return block
    if len(numbers) > 1 and is_position(name) and ("." in rest or "." not in below[0].text):
        block.wrapped = True
        return block
    # Numbers after a label, with more below: a setting above a list, or the start of that list?
    column = len(below) > 1 and all(len(other.text.split()) == 1 for other in below)
    doubtful = is_position(name) if len(numbers) == 1 else not column
    if doubtful and "." in rest:
        raise LineError(
            line,
            f"the numbers after {shown(name)} may or may not be positions; "
            "remove the label if they are, or put # before the line",
        )
    return None


def _add(block: Block, line: Line) -> None:
    """R and Octave break a long printed vector into numbered pieces."""
    if _SCALE.fullmatch(line.text):
        raise LineError(line, "it scales the numbers below, which are rounded; save them in full")
    if _COLUMNS.fullmatch(line.text):
        block.wrapped = True
    elif index := _R_INDEX.match(line.text):
        before = sum(len(other.text.split()) for other in block.lines if starts_data(other))
        if int(index[1]) != before + 1:
            raise LineError(line, f"[{index[1]}] does not go on from the {before} numbers above it")
        block.lines.append(line._replace(text=line.text[index.end() :]))
        block.wrapped = True
    else:
        block.lines.append(line)
