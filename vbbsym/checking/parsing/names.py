"""What each name in the text stands for."""

import difflib
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

import sympy as sp

from vbbsym.checking.parsing.tokens import GREEK, Token, tokens
from vbbsym.checking.parsing.vocabulary import CONSTANTS, ELEMENTARY, FUNCTIONS

_ELEMENTARY = "|".join(sorted(ELEMENTARY, key=len, reverse=True))
_RUN_TOGETHER = re.compile(rf"([a-z]??)({_ELEMENTARY})(\d*[a-z]?)(?:({_ELEMENTARY})(\d*[a-z]))?")
_USUAL_FUNCTIONS = "fghFG"


class Names:
    """Variables are real unless declared. A declared or restricted name is never a constant."""

    def __init__(
        self,
        main: list[Token],
        conditions: list[list[Token]],
        declared: Mapping[str, Sequence[str]],
    ) -> None:
        self._kinds: dict[str, set[str]] = {}
        for kind, lists in declared.items():
            for token in (token for text in lists for token in tokens(text)):
                if token.kind == "name":
                    self._kinds.setdefault(token.text, set()).add(kind)
                elif token.text not in ("", ","):
                    raise ValueError(f"--{kind} takes names such as n,k; got {token.text!r}")
        restricted = {token.text for line in conditions for token in line if token.kind == "name"}
        everything = [token for line in [main, *conditions] for token in line]
        self._written = {token.text for token in everything if token.kind == "name"}
        self._alone = {a.text for a, b in pairwise(everything) if b.text not in ("(", "'")}
        # As in V(x), V(0) or V(x, y), which nobody writes for a product.
        self._plainly_called = {
            name.text
            for name, opener, argument, after in zip(*(main[j:] for j in range(4)), strict=False)
            if opener.text == "(" and argument.kind != "sign" and after.text in (")", ",")
        }
        self._variables = set(self._kinds) | (restricted & {"i", "I", "E"})
        if "e" in self._written:  # as in e^(-beta E)
            self._variables.add("E")
        # As in sum(i^2, i, 1, n) or Sum(i, (i, 1, n)).
        for before, token, after in zip(main, main[1:], main[2:], strict=False):
            if token.text == "i" and before.text in ",(" and after.text == ",":
                self._variables |= (
                    {"i"} if self._written & {"sum", "Sum", "prod", "product", "Product"} else set()
                )
        used = {token.text for line in [main, *conditions] for token in self.separated(line)}
        if strays := sorted(set(self._kinds) - used):
            raise ValueError(f"{', '.join(strays)} is declared, but is not in the identity")

    def separated(self, line: list[Token]) -> list[Token]:
        """With xy as x and y, if each of these is a name elsewhere, and sinx as sin and x."""
        return [part for a, b in pairwise(line) for part in self._parts(a, b.text == "(")] + line[
            -1:
        ]

    def _parts(self, token: Token, called: bool) -> list[Token]:
        name = token.text
        known = name.lower() in FUNCTIONS or name in CONSTANTS or name in GREEK.values()
        if token.kind != "name" or known or name in self._variables or name in ("in", "True"):
            return [token]
        if not called and (match := _RUN_TOGETHER.fullmatch(name)):
            return tokens(" ".join(match.groups("")))[:-1]
        letters = re.findall(r"pi|._?\d+|.", name)
        if all(c in self._written or c in ("i", "pi") for c in letters):
            return [Token("name", c, token.glued or j > 0) for j, c in enumerate(letters)]
        return [token]

    def is_function(self, name: str) -> bool:
        """Whether an unknown ``name`` before a bracket is a function, and not a factor."""
        if "function" in self._kinds.get(name, ()):
            return True
        if name in self._alone or name in self._variables or name in CONSTANTS:
            return False
        stem = re.sub(r"_.*|\d+$", "", name)
        if len(stem) > 1 and stem not in GREEK.values():
            close = difflib.get_close_matches(name.lower(), FUNCTIONS, 1)
            hint = f"did you mean {close[0]}? Otherwise " if close else ""
            raise ValueError(
                f"{name} is not a known function; {hint}write {name}*(...) for a product, "
                f"or add --function {name} for an arbitrary function"
            )
        return name in self._plainly_called or stem in _USUAL_FUNCTIONS

    def is_declared(self, name: str) -> bool:
        """Whether the user said what it is."""
        return name in self._kinds

    def function(self, name: str) -> type:
        """An arbitrary smooth function."""
        return sp.Function(name, **self._assumptions(name))

    def value(self, name: str) -> sp.Expr:
        """A constant or a variable."""
        if name in CONSTANTS and name not in self._variables:
            return CONSTANTS[name]
        return sp.Symbol(name, **self._assumptions(name))

    def _assumptions(self, name: str) -> dict[str, bool]:
        kinds = self._kinds.get(name, set()) - {"function"}
        if "complex" in kinds and len(kinds) > 1:
            raise ValueError(f"{name} is declared {' and '.join(sorted(kinds))}; choose one")
        return dict.fromkeys(kinds or {"real"}, True)
