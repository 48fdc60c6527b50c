"""A place in a line of tokens."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from vbbsym._core.arguments import shown
from vbbsym.checking.parsing.tokens import Token

_DEEPEST = 60
_REMEDIES = {
    "...": "write the general term, in a sum or a product",
    "~": "an approximation cannot be checked; state its error with O(...)",
    "±": "check each sign by itself",
    "and": "check one claim at a time, and give conditions with --where",
    "_": "only a name or a Pochhammer symbol takes a subscript",
}


class Cursor:
    """Reads one line of tokens from left to right."""

    def __init__(self, text: str, line: list[Token]) -> None:
        self._text, self._line = text, line
        self._place = self._depth = 0

    def peek(self, ahead: int = 0) -> Token:
        """A token that has not been taken yet."""
        return self._line[min(self._place + ahead, len(self._line) - 1)]

    def take(self, *texts: str) -> str | None:
        """Takes the next token if it is one of these."""
        if (text := self.peek().text) not in texts:
            return None
        self._place += 1
        return text

    def expect(self, *texts: str) -> str:
        """Takes the next token, which must be one of these. The end of the line is ""."""
        found = self.take(*texts)
        if found is None:
            self.fail(" or ".join(f"'{text}'" if text else "the end" for text in texts))
        return found

    def fail(self, expected: str) -> NoReturn:
        """Says where the reading stopped."""
        before = " ".join(token.text for token in self._line[: self._place][-6:])
        text = self.peek().text
        found = f"'{text[:30]}'" if text else "the end"
        where = f"after '{before[-40:]}'" if before else "at the start"
        remedy = f"; {_REMEDIES[text]}" if text in _REMEDIES else ""
        source = shown(self._text).replace("\\\\", "\\")
        raise ValueError(
            f"cannot read {source}: expected {expected} {where}, found {found}{remedy}"
        )

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise ValueError(f"the input is nested more than {_DEEPEST} deep; flatten it")
        yield
        self._depth -= 1
