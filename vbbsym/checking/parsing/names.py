"""What each name in the text stands for."""

import difflib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from vbbsym.checking.parsing import textbook
from vbbsym.checking.parsing.tokens import BRACKETS, GREEK, Dialect, Token, closer_of, tokens
from vbbsym.checking.parsing.vocabulary import (
    BINDERS,
    CONSTANTS,
    ELEMENTARY,
    FUNCTIONS,
    LOOK_ALIKES,
    SHORT_NAMES,
)

_ELEMENTARY = "|".join(sorted(ELEMENTARY, key=len, reverse=True))
_RUN_TOGETHER = re.compile(rf"([a-z]??)({_ELEMENTARY})(\d*[a-z]?)(?:({_ELEMENTARY})(\d*[a-z]))?")
_USUAL_FUNCTIONS = ("f", "g", "h", "F", "G")
_VARIANTS = ("varphi", "varepsilon", "vartheta", "varrho", "varsigma", "varkappa", "hbar", "ell")
LETTERS = {*GREEK.values(), *_VARIANTS}
_KEYWORDS = ("in", "True", "otherwise", "or", "Direction", "Assumptions")
_NO_VARIABLES = re.compile("(?i)mod|deg|degrees?|squared|cubed|percent|const|nan|zoo|glaisher")
_NOT_CONSTANT_IN = {"plain": (), "latex": ("E", "I"), "mathematica": ("e", "i", "pi", "inf")}


class Meaning(NamedTuple):
    """What --let gives to a name: a known function by its ``name``, or a formula."""

    name: str
    formula: Callable[..., sp.Expr] | None = None
    takes_arguments: bool = True


class Use(NamedTuple):
    """How a name stands at one place."""

    called: bool  # a bracket follows it, after any subscript or prime
    raised: bool  # a power, and then a bracket
    plainly: bool  # as in V(x), V(0) or V(x, y), which nobody writes for a product


def stem_of(name: str) -> tuple[str, str]:
    """The letter of a name such as J_0, and its subscript."""
    stem, _, subscript = name.partition("_")
    return stem, subscript


def is_word(name: str) -> bool:
    """Whether ``name`` is more than one letter with its subscript or its accent."""
    stem = re.sub(r"_.*|\d+$|(?<=.)(?:tilde|cal)$", "", name)
    return len(stem) > 1 and stem not in LETTERS


def use_at(line: Sequence[Token], place: int) -> Use:
    """The use of the name at ``place``."""
    texts = [token.text for token in line[place:]] + [""] * 4
    ahead, raised = 1, False
    while texts[ahead] in ("'", "_", "^"):
        raised |= texts[ahead] == "^" and texts[ahead + 1 : ahead + 3] != ["{", "("]
        if texts[ahead] != "'":
            ahead += 1
            if texts[ahead] in BRACKETS:
                ahead = closer_of(line, place + ahead) - place
        ahead += 1
    ahead += texts[ahead : ahead + 2] == ["{", "("]  # as SymPy prints a call
    if texts[ahead] not in ("(", "["):
        return Use("'" in texts[1:2], False, "'" in texts[1:2])
    inside = line[place + ahead + 1 : closer_of(line, place + ahead)]
    plainly = len(inside) == 1 or (len(inside) > 1 and inside[1].text in (",", ";"))
    return Use(not raised, raised, plainly or "'" in texts[:ahead])


class Names:
    """Variables are real unless declared. A declared or restricted name is never a constant."""

    def __init__(
        self,
        main: list[Token],
        conditions: list[list[Token]],
        declared: Mapping[str, Sequence[str]],
        dialect: Dialect = "plain",
        meanings: Mapping[str, Meaning] | None = None,
    ) -> None:
        self.dialect, self.meanings = dialect, dict(meanings or {})
        self.orders: dict[sp.Dummy, tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]] = {}  # O terms
        self.kinds: dict[str, set[str]] = {}
        for kind, lists in declared.items():
            for token in (token for text in lists for token in tokens(text.replace("\\", ""))):
                if token.kind == "name":
                    self.kinds.setdefault(token.text, set()).add(kind)
                elif token.text not in ("", ","):
                    raise ValueError(f"--{kind} takes names such as n,k; got {token.text!r}")
        restricted = {token.text for line in conditions for token in line if token.kind == "name"}
        self._written = {token.text for token in main if token.kind == "name"} | restricted
        self._variables = {*self.kinds, *_NOT_CONSTANT_IN[dialect], *_indices(main)}
        self._variables |= restricted & {"i", "I", "E"}
        if "e" in self._written and dialect == "plain":  # as in e^(-beta E)
            self._variables.add("E")
        lines = [self.separated(line) for line in [main, *conditions]]
        uses = [
            (token.text, use_at(line, place))
            for line in lines
            for place, token in enumerate(line)
            if token.kind == "name"
        ]
        self.used = {name for name, _ in uses}
        self._alone = {name for name, use in uses if not (use.called or use.plainly)}
        self.in_claim = {token.text for token in lines[0]}
        self.only_called = self.used - self._alone | {name for name, use in uses if use.raised}
        self.called_stems = {stem_of(name)[0] for name, use in uses if use.plainly}
        self.bare_stems = {stem_of(name)[0] for name, use in uses if not any(use)}
        self._plainly_called = {name for name, use in uses if use.called and use.plainly}
        self._last_factors = {
            token.text for line in lines for j, token in enumerate(line) if _ends_a_term(line, j)
        }

    def separated(self, line: list[Token]) -> list[Token]:
        """With xy as x and y, if each of these is a name elsewhere, and sinx as sin and x."""
        if self.dialect == "mathematica":
            return line
        return [part for a, b in pairwise(line) for part in self._parts(a, b.text)] + line[-1:]

    def _parts(self, token: Token, after: str) -> list[Token]:
        name, called = token.text, after in ("(", "[", "'")
        whole = name in (*CONSTANTS, *LETTERS, *_KEYWORDS, *self._variables) or (
            self.is_known(name, called) or stem_of(name)[0] in (*self.meanings, "Li", "He", "log")
        )
        if token.kind != "name" or whole or self.dialect == "latex":
            return [token]
        if not called and (match := _RUN_TOGETHER.fullmatch(name)):
            return tokens(" ".join(match.groups("")))[:-1]
        letters = re.findall(r"pi|._?\d+|.", name)
        known = {*self._written, *self.kinds, "i", "pi", *["e"] * (after == "^")}
        if set(letters) <= known:
            return [Token("name", c, token.glued or j > 0) for j, c in enumerate(letters)]
        return [token]

    def is_known(self, name: str, called: bool = True) -> bool:
        """Whether ``name`` is a function of the vocabulary."""
        if name in self.kinds or name in self.meanings or name in LOOK_ALIKES:
            return False
        if self.dialect != "plain" and name in ("gamma", "beta"):  # these are letters there
            return False
        return name.lower() in FUNCTIONS or (called and name in SHORT_NAMES)

    def is_declared_function(self, name: str) -> bool:
        return "function" in self.kinds.get(name, ())

    def is_function(self, name: str, use: Use, square: bool = False) -> bool:
        """Whether an unknown ``name`` before a bracket is a function, and not a factor.

        Where the text leaves that open, it raises the question.
        """
        if self.is_declared_function(name):
            return True
        if name in self.kinds or not (use.called or use.raised):
            return False
        stem, subscript = stem_of(name)
        if name in CONSTANTS and name not in self._variables and name != "E":
            if use.called and use.plainly:
                raise self.question(name)
            return False
        usual = re.sub(r"\d+$", "", stem) in _USUAL_FUNCTIONS
        if name in self._alone and not (use.raised and subscript and stem in textbook.FAMILIES):
            if use.plainly or (use.called and (usual or (square and self.dialect != "latex"))):
                raise self.question(name)
            return False
        if (
            use.raised
            or is_word(name)
            or name == "o"
            or (name == "N" and square)
            or (subscript and stem in textbook.FAMILIES)
        ):
            raise self.question(name)
        if self.dialect == "mathematica" and not square:
            if use.plainly or usual:
                raise self.question(name)
            return False
        if name in self._plainly_called or usual or (square and self.dialect == "mathematica"):
            return True
        raise self.question(name)

    def question(self, name: str) -> ValueError:
        """The refusal of a name before a bracket, with each way to say what it is."""
        stem, subscript = stem_of(name)
        if name == "o":
            return ValueError("o(...) cannot be checked; state a bound with O(...)")
        ways = f"write {name}*(...) for a product, or add --function {name} for an arbitrary one"
        if subscript and stem in textbook.FAMILIES:
            lets = [f"--let {stem}={meaning}" for meaning in textbook.FAMILIES[stem].split()]
            special = f"add {' or '.join(lets)} for the special function, or " * bool(lets)
            return ValueError(f"which function is {name}? You can {special}{ways}")
        if not is_word(name) or name in CONSTANTS:
            return ValueError(f"{name} before a bracket may be a factor or a function; {ways}")
        close = difflib.get_close_matches(name.lower(), FUNCTIONS, 1)
        hint = f"did you mean {close[0]}? Otherwise " if close and name not in LOOK_ALIKES else ""
        return ValueError(f"{name} is not a known function; {hint}{ways}")

    def function(self, name: str) -> type:
        """An arbitrary smooth function."""
        return sp.Function(name, **self._assumptions(name))

    def value(self, name: str) -> sp.Expr:
        """A constant or a variable."""
        if name in CONSTANTS and name not in self._variables:
            return CONSTANTS[name]
        if name not in self.kinds and is_word(name):
            builtin = self.dialect == "mathematica" and name[0].isupper()
            # In "tg x" or "a mod b" it is no factor. One that ends a term somewhere is.
            if builtin or _NO_VARIABLES.fullmatch(name) or name not in self._last_factors:
                raise ValueError(
                    f"{name} is not a known function or constant; if it is a variable, "
                    f"put * after it or add --real {name}"
                )
        return sp.Symbol(name, **self._assumptions(name))

    def _assumptions(self, name: str) -> dict[str, bool]:
        kinds = self.kinds.get(name, set()) - {"function"}
        if "parameter" in kinds:
            return {}
        if "complex" in kinds and len(kinds) > 1:
            raise ValueError(f"{name} is declared {' and '.join(sorted(kinds))}; choose one")
        return dict.fromkeys(kinds or {"real"}, True)


def _ends_a_term(line: list[Token], place: int) -> bool:
    """Whether no factor stands next to the token at ``place``, or next to its power."""
    place += 1
    if place < len(line) and line[place].text == "^":
        place = 1 + closer_of(line, place + 1)
    after = line[min(place, len(line) - 1)]
    return after.kind == "end" or (after.kind == "sign" and after.text not in BRACKETS)


def _indices(line: list[Token]) -> Iterator[str]:
    """i, if it counts, as in sum(i^2, i, 1, n), Sum[i, {i, n}] or \\sum_{i=1}^n."""
    texts = [token.text for token in line]
    binds = any(text.lower() in BINDERS and not text.lower().startswith("d") for text in texts)
    for first, before, text, after in zip(*(texts[j:] for j in range(4)), strict=False):
        listed = binds and after == "," and (before == "," or (first == "," and before in "({"))
        stated = before in ("{", "<=", "<") and after in ("=", "<=", "<", ">=", "in")
        if text == "i" and (listed or stated):
            yield text
