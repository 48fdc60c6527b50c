"""Tokens to expressions, by recursive descent. ``grammar`` adds what names and calls mean.

claim    = sum {relation sum}
sum      = product {("+" | "-") product}
product  = signed {("*" | "/") signed | power}      a space multiplies, just as "*" does
signed   = {"+" | "-"} power
power    = atom {"!"} ["^" signed]
atom     = number | name | call | "(" sum ")" | "|" sum "|"
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import sympy as sp

from vbbsym._core.arguments import shown
from vbbsym.checking.parsing.cursor import Cursor
from vbbsym.checking.parsing.names import Names
from vbbsym.checking.parsing.tokens import BRACKETS, RELATIONS, Token, closer_of
from vbbsym.checking.parsing.vocabulary import MOST_DIGITS, bounded, call, power, q_pochhammer

_ENCLOSING = {
    "|": ("|", sp.Abs),
    r"\lvert": (r"\rvert", sp.Abs),
    "⌊": ("⌋", sp.floor),
    "⌈": ("⌉", sp.ceiling),
}
Argument: TypeAlias = "sp.Basic | tuple[Argument, ...]"


class Link(NamedTuple):
    """One relation of a claim."""

    lhs: sp.Expr
    relation: str
    rhs: sp.Expr


class Rule(NamedTuple):
    """Mathematica's x -> 0."""

    name: sp.Expr
    value: Argument


class Factor(NamedTuple):
    """A factor of a product, and the place of its first token."""

    start: int
    value: sp.Expr


class Arithmetic(Cursor, ABC):
    """Operators, brackets and lists."""

    def __init__(self, text: str, line: list[Token], names: Names) -> None:
        super().__init__(text, line)
        self._names, self._in_bars = names, False

    @abstractmethod
    def _named(self) -> sp.Expr:
        """What starts with a name."""

    def claim(self) -> list[Link]:
        """Each relation in the line. With none, the claim is that the line is zero."""
        links, left = [], self.sum()
        while relation := self.take(*RELATIONS):
            links.append(Link(left, relation, left := self.sum()))
        if links and self.take(r"\\"):  # the next row of an alignment
            return links + self.claim()
        self.expect("")
        return links or [Link(left, "=", sp.S.Zero)]

    def sum(self) -> sp.Expr:
        """One whole expression."""
        terms = [product(self._factors())]
        while self.peek().text in ("+", "-") and not self._at_a_side():
            terms.append(product(self._factors()))
        return bounded(sp.Add(*terms))

    def target(self) -> tuple[sp.Expr, str]:
        """A point that is approached, as 0, 0+ or 0^-, and the side: "+", "-" or "+-"."""
        point = self.sum()
        if not (length := self._at_a_side()):
            return point, "+-"
        texts = [self.peek(j).text for j in range(length)]
        self._place += length
        return point, "+" if "+" in texts else "-"

    def _at_a_side(self) -> int:
        """How many tokens here mark the side of a limit."""
        texts = "".join(self.peek(j).text[:1] or "$" for j in range(5)).replace("-", "+")
        forms = (form for form in ("+", "^+", "^{+}") if texts.startswith(form))
        return next((len(form) for form in forms if texts[len(form)] in "$},)"), 0)

    def _factors(self) -> list[Factor]:
        found = [Factor(self._place, self._signed())]
        while True:
            start = self._place
            if self.take("*"):
                found.append(Factor(start, self._signed()))
            elif self.take("/"):
                found.append(Factor(start, 1 / self._signed()))
                self._require_a_clear_quotient()
            elif self._starts_a_factor():
                found.append(Factor(start, self._power()))
            else:
                return found

    def _require_a_clear_quotient(self) -> None:
        # 1/2x is x/2 to one who types, but e^{x/2t} was copied from print, and may not be.
        after = ("name", "number") if "^{" in self._text else ("name",)
        self._require_a_clear_end("a/bc", "a/(b c) or (a/b) c", after)

    def _require_a_clear_end(self, form: str, remedy: str, after: tuple[str, ...]) -> None:
        """Refuses a name that is glued to a last token of these kinds: people mean either thing."""
        last, following = self._line[self._place - 1], self.peek()
        if last.kind in after and following.kind == "name" and following.glued:
            raise ValueError(
                f"{last.text}{following.text} in the form {form} is ambiguous; write {remedy}"
            )

    def _starts_a_factor(self) -> bool:
        token, last = self.peek(), self._line[self._place - 1]
        if token.kind == "number":  # "2 3" and "x 2" are likelier to be slips than products
            is_power = last.kind != "number" and not token.glued and self.peek(1).text == "^"
            return last.text in (")", "!") or is_power or self._names.dialect == "mathematica"
        if token.text == "|":
            return not self._in_bars
        opens = token.text in BRACKETS or token.text in _ENCLOSING
        return opens or (token.kind == "name" and token.text not in ("in", "or"))

    def _signed(self) -> sp.Expr:
        way = 1
        while sign := self.take("+", "-"):
            way *= 1 if sign == "+" else -1
        return way * self._power()

    def _power(self) -> sp.Expr:
        with self._deeper():
            base = self._atom()
            while mark := self.take("!", "!!"):
                base = call("factorial" if mark == "!" else "factorial2", [base])
            return self._raised(base) if not self._at_a_side() and self.take("^") else base

    def _raised(self, base: sp.Expr) -> sp.Expr:
        after = ("name", "number") if base is sp.E else ("name",)  # x^2y is plain; e^2x is not
        result = power(base, self._signed())
        self._require_a_clear_end("a^bc", "a^(b c) or (a^b) c", after)
        return result

    def _atom(self) -> sp.Expr:
        token = self.peek()
        if token.kind == "number":
            self._place += 1
            return number(token.text)
        if token.kind == "name":
            return self._named()
        if token.text == "(" and self._after_the_bracket().text == "_":
            return self._pochhammer()
        if token.text not in (*BRACKETS, *_ENCLOSING):
            self.fail("a number, a name or a bracket")
        self._place += 1
        closer, function = _ENCLOSING.get(token.text) or (BRACKETS[token.text], None)
        with self._within_bars(token.text == "|"):
            inner = self._enclosed()
        self.expect(closer)
        return function(inner) if function else inner

    def _enclosed(self) -> sp.Expr:
        return self.sum()

    def _after_the_bracket(self) -> Token:
        return self.peek(closer_of(self._line, self._place) - self._place + 1)

    @contextmanager
    def _within_bars(self, inside: bool) -> Iterator[None]:
        outside, self._in_bars = self._in_bars, inside
        yield
        self._in_bars = outside

    def _pochhammer(self) -> sp.Expr:
        """(a)_n, which rises, or (a; q)_n."""
        self.expect("(")
        a, q = self.sum(), self.sum() if self.take(";") else None
        self.expect(")")
        self.expect("_")
        if q is not None:
            return q_pochhammer(a, q, self._script())
        meaning = self._names.meanings.get("pochhammer")
        self._names.used.add("pochhammer")
        return call(meaning.name if meaning else "rf", [a, self._script()])

    def _script(self) -> sp.Expr:
        """One subscript or superscript, after which a bracket is not its own."""
        if self.peek().kind != "name":
            return self._atom()
        self._place += 1
        return self._names.value(self._line[self._place - 1].text)

    def _arguments(self, braces_list: bool = False) -> list[Argument]:
        closer = BRACKETS[self.expect(*BRACKETS)]
        found = []
        with self._within_bars(False):
            while not self.take(closer):
                found.append(self._argument(braces_list))
                if self.peek().text != closer:
                    self.expect(",", ";", closer)
        return found

    def _argument(self, braces_list: bool) -> Argument:
        """An expression, or, for hyper, Sum and Piecewise, a list or a condition."""
        if (braces_list and self.peek().text == "{") or self._opens_a_list():
            with self._deeper():
                return tuple(self._arguments(braces_list))
        if self.take("True", "otherwise"):
            return sp.true
        if self.take("Assumptions"):
            raise ValueError("Assumptions are not read inside a formula; give them with --where")
        if self.take("Direction"):
            self.expect("->")
            return Rule(sp.Symbol("Direction"), self.sum())
        left = self.sum()
        if self.take("->"):
            return Rule(left, self.sum())
        return self._condition(left) if self.peek().text in RELATIONS else left

    def _condition(self, left: sp.Expr) -> sp.Basic:
        """Relations joined by "and" and "or", of which the first starts with ``left``."""
        cases: list[list[sp.Basic]] = [[]]
        while True:
            relation: str | None = self.expect(*RELATIONS)
            while relation:
                operator = "==" if relation == "=" else relation
                cases[-1].append(sp.Rel(left, left := self.sum(), operator))
                relation = self.take(*RELATIONS)
            if not (joint := self.take("and", "or")):
                return sp.Or(*(sp.And(*case) for case in cases))
            cases += [[]] * (joint == "or")
            left = self.sum()

    def _opens_a_list(self) -> bool:
        if self.peek().text not in BRACKETS:
            return False
        if self._after_the_bracket().text not in (",", ";", *BRACKETS.values()):
            return False
        return self._holds_a_comma() or (self.peek().text == "[" and self._names.dialect != "latex")

    def _holds_a_comma(self) -> bool:
        """Whether the bracket that opens here has a comma of its own."""
        place, end = self._place + 1, closer_of(self._line, self._place)
        while place < end and self._line[place].text != ",":
            place = 1 + (
                closer_of(self._line, place) if self._line[place].text in BRACKETS else place
            )
        return place < end


def product(factors: Iterable[Factor]) -> sp.Expr:
    """The factors multiplied, from left to right."""
    result = sp.S.One
    for factor in factors:
        result *= factor.value
        bounded(result.as_coeff_Mul()[0])
    return result


def number(text: str) -> sp.Rational:
    """The exact value of a number token."""
    exponent = text.lower().partition("e")[2]
    if len(exponent) > 7 or abs(int(exponent or 0)) > MOST_DIGITS:
        raise ValueError(f"{shown(text)} has more than {MOST_DIGITS} digits; use a smaller number")
    return sp.Rational(*Fraction(text).as_integer_ratio())
