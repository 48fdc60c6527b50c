"""What the user asks of a file, and the account of what was made of it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from vbbsym._core.arguments import shown
from vbbsym.cli.reading.text import Line

_MOST_LISTED = 6


def listed(items: Iterable[str]) -> str:
    """The first few of ``items``, and how many more there are."""
    every = list(items)
    more = f" and {len(every) - _MOST_LISTED} more" * (len(every) > _MOST_LISTED)
    return ", ".join(every[:_MOST_LISTED]) + more


@dataclass
class Search:
    """A search for the positions of one ``role``. Whoever makes a choice records it here."""

    role: str
    column: str | None = None  # None once it has been found
    row: str | None = None
    taken: list[str] = field(default_factory=list)  # from the outermost part inwards
    passed: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def pass_over(self, lines: Iterable[Line]) -> None:
        """Record lines that were not read."""
        self.passed += [
            f"line {line.number} ({shown(line.text.strip() or line.comment.strip())})"
            for line in lines
        ]

    def account(self, count: int, file: str) -> str:
        """One line that tells every choice, or nothing if there was none to make."""
        if not (self.taken or self.passed or self.doubts):
            return ""
        source = " of ".join([*reversed(self.taken), file])
        parts = [f"--{self.role}: read {count} position{'s' * (count != 1)} from {source}"]
        parts += [f"passed over {listed(self.passed)}"] * bool(self.passed)
        return "; ".join(parts + self.doubts)

    def place(self, kind: str, names: Sequence[str], count: int) -> int:
        """The index of the "column" or "row" that the user asked for, by name or by number."""
        wanted = getattr(self, kind).strip()
        setattr(self, kind, None)
        if (index := named(wanted, names)) is not None:
            return index
        # Where the names are numbers, as pandas' are, a number is always a name.
        numbered = re.fullmatch(r"-?[1-9]\d{0,8}", wanted) and not any(map(str.isdigit, names))
        if numbered and abs(int(wanted)) <= count:
            return int(wanted) - 1 if int(wanted) > 0 else count + int(wanted)
        options = listed(map(shown, names)) if any(names) else f"numbered 1 to {count}"
        raise ValueError(f"it has no {kind} {shown(wanted)}; its {kind}s are {options}")

    def wrong_end(self, name: str, option: str) -> ValueError:
        """The refusal of positions that are named for the other end."""
        return ValueError(
            f"it names {shown(name)} but no {self.role}; if those positions are meant, "
            f"give --{self.role}-{option}"
        )


def named(wanted: str, names: Sequence[str]) -> int | None:
    """The index of the one name that is ``wanted``, in its own letter case or else in any."""
    for spelling in (str, str.casefold):
        found = [i for i, name in enumerate(names) if spelling(name) == spelling(wanted)]
        if len(found) > 1:
            raise ValueError(f"it has the name {shown(wanted)} {len(found)} times; rename one")
        if found:
            return found[0]
    return None
