"""What loggers, YAML and R put around the numbers, rewritten as plain labels, lists and rows."""

import re
from itertools import groupby

from vbbsym.cli.reading.table import starts_data
from vbbsym.cli.reading.text import Line, LineError

_LEVEL = r"\[?(?:DEBUG|INFO|WARNING)\]?"
_LOG_STAMP = re.compile(
    rf"\[?\d{{4}}-\d\d-\d\d[ T][\d:.,]+\]?(?: - [\w.]+(?= - ))?[ |-]+{_LEVEL}:?[ |-]+"
    rf"|{_LEVEL}:[\w.]+:"
)
_YAML_ITEM = re.compile(r"\s*- +([^\s,;:\[\]{}]+)\s*")
_R_COLUMNS = re.compile(r"(?:\s*\[,\d+\])+\s*")
_R_ROW = re.compile(r"\s*\[\d+,\]")


def undecorated(lines: list[Line]) -> list[Line]:
    """``lines``, with the same numbers on the same lines."""
    return _with_yaml_lists(_without_r_margins(list(map(_without_stamp, lines))))


def _without_stamp(line: Line) -> Line:
    stamp = _LOG_STAMP.match(line.text)
    return line._replace(text=line.text[stamp.end() :]) if stamp else line


def _without_r_margins(lines: list[Line]) -> list[Line]:
    """R prints a matrix with [,1] above each column and [1,] before each row."""
    margins = [line for line in lines if _R_COLUMNS.fullmatch(line.text)]
    if not margins:
        return lines
    if len(margins) > 1:
        raise LineError(margins[1], "the matrix is printed in pieces; save it with write.csv")
    return [
        line._replace(text=_R_ROW.sub("", line.text)) for line in lines if line is not margins[0]
    ]


def _with_yaml_lists(lines: list[Line]) -> list[Line]:
    """Under "name:", a dash before every entry is YAML's mark, and no minus sign."""
    runs = [list(run) for _, run in groupby(lines, lambda x: bool(_YAML_ITEM.fullmatch(x.text)))]
    for above, run, below in zip(runs, runs[1:], [*runs[2:], []], strict=False):
        after = next((line for line in below if line.text.strip()), None)
        is_list = _YAML_ITEM.fullmatch(run[0].text) and above[-1].text.rstrip().endswith(":")
        if is_list and not (after and (starts_data(after) or after.text.lstrip().startswith("-"))):
            above[-1] = above[-1]._replace(text=f"{above[-1].text} [")
            run[:] = [line._replace(text=f"{line.text.split()[1]},") for line in run]
            run[-1] = run[-1]._replace(text=f"{run[-1].text[:-1]}]")
    return [line for run in runs for line in run]
