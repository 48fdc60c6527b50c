"""The text that Octave's ``save`` writes, in which comments give each variable's name and type."""

import math
import re
from collections.abc import Iterator

import numpy as np

from vbbsym.cli.reading.cells import value
from vbbsym.cli.reading.text import Line, LineError
from vbbsym.cli.reading.variables import UNREADABLE, Array, Variable

_LONGEST_RANGE = 2**20
_FIELD = re.compile(r"\s*(name|type|rows|columns|ndims):\s*(.*?)\s*")
_NUMERIC = re.compile(r"(?:global )?(?:float |u?int\d+ )?(?:complex )?(?:scalar|matrix)")


def is_saved(lines: list[Line]) -> bool:
    """Whether a name and a type head the first numbers."""
    fields = (_FIELD.fullmatch(line.comment) for line in lines[:9] if not line.text.strip())
    return any(found and found[1] == "name" for found in fields) and any(
        re.fullmatch(r" type: .*(?:scalar|matrix|range|string|struct|cell|bool)\s*", line.comment)
        for line in lines[:9]
    )


def variables_in(lines: list[Line]) -> Iterator[Variable]:
    """Each variable, as an array of texts."""
    saved: list[tuple[Line, dict[str, str], list[str]]] = []
    for line in lines:
        if found := _FIELD.fullmatch(line.comment):
            if found[1] == "name":
                saved.append((line, {}, []))
            if saved:
                saved[-1][1][found[1]] = found[2]
        elif saved:
            saved[-1][2].extend(line.text.split())
    for line, fields, words in saved:
        kind = fields.get("type", "")
        if not re.search("string|struct|bool", kind):  # a struct's fields follow as variables
            try:
                yield fields["name"], _array(kind, fields, words)
            except (ValueError, KeyError, ArithmeticError):
                raise LineError(
                    line, f"this {kind} is damaged or too long; save it again"
                ) from None


def _array(kind: str, fields: dict[str, str], words: list[str]) -> Array:
    if kind.endswith("range"):
        base, limit, increment = map(value, words)
        steps = math.floor((limit - base) / increment * (1 + 2**-50))
        if steps >= _LONGEST_RANGE:
            raise OverflowError
        # As in Octave, a last step that rounding takes past the limit ends on it.
        return np.clip(base + increment * np.arange(steps + 1), min(base, limit), max(base, limit))
    if not _NUMERIC.fullmatch(kind):
        return UNREADABLE
    entries = np.array([_real(word) for word in words], dtype=object)
    if "ndims" in fields:
        count = int(fields["ndims"])
        return entries[count:].reshape([int(word) for word in words[:count]], order="F")
    return entries.reshape(int(fields.get("rows", 1)), int(fields.get("columns", 1)))


def _real(word: str) -> str:
    """A complex number is (re,im)."""
    if not (parts := re.fullmatch(r"\((.*),(.*)\)", word)):
        return word
    return parts[1] if float(parts[2]) == 0 else f"{parts[1]}{float(parts[2]):+}i"
