"""The positions in a text, whichever program wrote it."""

import json
import re

import numpy as np
from numpy.typing import NDArray

from vbbsym.cli.reading import cells, literals, octave
from vbbsym.cli.reading.blocks import Block, blocks_of
from vbbsym.cli.reading.decorations import undecorated
from vbbsym.cli.reading.literals import Tree
from vbbsym.cli.reading.names import is_position
from vbbsym.cli.reading.picking import positions_in
from vbbsym.cli.reading.search import Search
from vbbsym.cli.reading.table import is_filled, starts_data, table_of
from vbbsym.cli.reading.text import Line, lines_of
from vbbsym.cli.reading.variables import (
    Array,
    choose,
    positions_among,
    size_of,
    variables_of,
    vector,
)


def positions_in_text(text: str, search: Search) -> NDArray[np.float64]:
    """The numbers that ``text`` gives for the search."""
    if (tree := _json(text)) is not None:
        found = positions_among(list(variables_of(tree)), search)
        search.taken += ["the values"] * (isinstance(tree, dict) and not search.taken)
        return found
    lines = lines_of(text)
    if octave.is_saved(lines):
        return positions_among(list(octave.variables_in(lines)), search)
    lines = undecorated(lines)
    blocks = blocks_of(lines)
    used = [block for block in blocks if _holds_numbers(block)] or [Block("", lines)]
    for block in blocks:
        if not any(block is other or other.lines is lines for other in used):
            search.passed += [repr(block.name)] * bool(block.name)
            search.pass_over(filter(is_filled, block.lines))
    search.pass_over(
        Line(line.number, line.comment) for line in lines if any(map(str.isdigit, line.comment))
    )
    parts, sizes = [], []
    for block in used:
        # Beside a table, a line such as "range: 0 1" is a setting.
        beside = not all(other.closed for other in used) and not is_position(block.name)
        for name, part in _parts(block, search):
            parts.append((name, part))
            if isinstance(part, list):
                sizes.append(2 if not block.closed else 1 if beside else _size(part))
            else:  # a list without a label is no setting, however short
                sizes.append(size_of(part) * (1 if name else 2))
    chosen = [parts[i][1] for i in choose([name for name, _ in parts], sizes, search)]
    return np.concatenate(
        [
            positions_in(table_of(part, search), search)
            if isinstance(part, list)
            else vector(part, search)
            for part in chosen
        ]
    )


def _json(text: str) -> "Tree | None":
    """JSON's lists and dicts, with every other value as its text."""
    if not text.lstrip().startswith(("[", "{")):
        return None
    try:
        as_text = dict.fromkeys(("parse_float", "parse_int", "parse_constant"), str)
        return _with_texts(json.loads(text, object_pairs_hook=_once_each, **as_text))  # type: ignore[arg-type]
    except json.JSONDecodeError:
        return None
    except RecursionError:
        raise ValueError("its brackets are nested too deeply") from None


def _once_each(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("a key is given twice; rename one")
    return found


def _with_texts(value: object) -> Tree:
    if isinstance(value, dict):
        return {key: _with_texts(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_with_texts, value))
    return value if isinstance(value, str) else json.dumps(value)


def _holds_numbers(block: Block) -> bool:
    """Whether it has data, be it in rows that start with a word."""
    rows = (line for line in block.lines if re.search(r"[\s,;]\W?\d", line.text))
    return block.has_data or sum(1 for _ in rows) > 1 and not block.closed and _is_table(block)


def _is_table(block: Block) -> bool:
    try:
        return len(table_of(block.lines, Search("start")).rows) > 1
    except ValueError:
        return False


def _parts(block: Block, search: Search) -> list[tuple[str, list[Line] | Array]]:
    """The arrays of a block that ends in a list, or else the lines of its table."""
    filled = list(filter(is_filled, block.lines))
    first = next((i for i, x in enumerate(filled) if literals.opens(x.text) or starts_data(x)), 0)
    body = filled[first:]
    if body and literals.opens(body[0].text) and not block.wrapped:
        search.pass_over(filled[:first])
        # Code such as x = [0,5; 1,5] is a matrix, and so is one whose row or column is asked for.
        matrix = block.closed or (search.column, search.row) != (None, None)
        if entries := literals.with_decimal_commas(body, matrix):
            return [(block.name, np.array(cells.values(entries, search)))]
        return list(variables_of(literals.tree_of(body), block.name))
    if not (body and (block.wrapped or _wraps(block.name, body))):
        return [(block.name, block.lines)]
    search.pass_over(filled[:first])
    cells.require_whole(body)
    separator = cells.separator_of(body, has_header=False)
    column = [
        Line(line.number, cell)
        for line in body
        for cell in cells.trimmed(cells.split(line, separator))
    ]
    if len(body) > 1:
        search.doubts.append(f"took lines {body[0].number} to {body[-1].number} for one list")
    return [(block.name, np.array(cells.values([(x, x.text) for x in column], search)))]


def _wraps(name: str, body: list[Line]) -> bool:
    """Whether positions under a label fill whole lines, and then a shorter one."""
    if not (is_position(name) and starts_data(body[0]) and len(body) > 1):
        return False
    *full, last = (len(line.text.split()) for line in body)
    return len(set(full)) == 1 and last < full[0]


def _size(lines: list[Line]) -> int:
    """1 for a single number, and 2 for more."""
    words = (word for line in lines for word in re.split(r"[\s,;]+", line.text) if word)
    return sum(1 for _ in zip(words, range(2), strict=False))
