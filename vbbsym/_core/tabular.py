"""Rows of cells as CSV or Markdown, and LaTeX packed into lines."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence

_MARKDOWN_ACTS = re.compile(
    r"""[*$`] | (?<!\w)_ | ~(?=~)       # emphasis, mathematics, code
      | <(?=[A-Za-z/!?]) | &(?=\#?\w+;)  # tags and entities
      | \](?=[(:]) | \\(?=[^\w\s]|_|$)   # links and escapes
      | (?<=\n)[\#>]                     # headings and quotations""",
    re.VERBOSE,
)


def csv_lines(rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """One line for each row. A float keeps every digit, and a cell is quoted only if it must be."""
    writer = csv.writer(_Echo(), lineterminator="\n")
    return map(writer.writerow, rows)


class _Echo:
    """A file that hands back what is written, which ``writerow`` then returns."""

    def write(self, line: str) -> str:
        return line


def markdown_lines(
    header: Sequence[str], rows: Iterable[Iterable[object]], rule: Sequence[str] | None = None
) -> Iterator[str]:
    """A table, line by line. The cells are Markdown already; ``rule`` aligns the columns."""
    yield _markdown_row(header)
    yield f"|{'|'.join(rule)}|\n" if rule else _markdown_row(["---"] * len(header))
    yield from map(_markdown_row, rows)


def _markdown_row(cells: Iterable[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |\n"


def markdown_table(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    return "".join(markdown_lines(header, rows)).removesuffix("\n")


def packed(
    pieces: Iterable[tuple[str, int]], width: int, first: int = 0, later: int = 0
) -> list[str]:
    """Texts with their widths, joined by spaces into as few lines of that ``width`` as hold them.

    The ``first`` line and the ``later`` ones are indented by so much.
    """
    lines: list[str] = []
    used = 0
    for text, size in pieces:
        if lines and used + size <= width:
            lines[-1] += f" {text}"
            used += size
        else:
            used = size + (later if lines else first)
            lines.append(text)
    return lines


def markdown_text(text: str, in_table: bool = True) -> str:
    """Plain text, with what Markdown would act on escaped."""
    escaped = _MARKDOWN_ACTS.sub(r"\\\g<0>", text)
    return escaped.replace("|", r"\|") if in_table else escaped
