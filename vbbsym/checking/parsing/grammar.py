"""Tokens to expressions, by recursive descent.

equation = sum ["=" sum]
sum      = product {("+" | "-") product}
product  = signed {("*" | "/") signed | power}      a space multiplies, just as "*" does
signed   = {"+" | "-"} power
power    = atom {"!"} ["^" signed]
atom     = number | name | call | "(" sum ")" | "|" sum "|"
"""

import re
from fractions import Fraction
from typing import Any, NoReturn

import sympy as sp

from vbbsym._core.arguments import shown
from vbbsym.checking.parsing.names import Names
from vbbsym.checking.parsing.tokens import GREEK, Token
from vbbsym.checking.parsing.vocabulary import (
    CONSTANTS,
    ELEMENTARY,
    FUNCTIONS,
    MOST_DIGITS,
    bounded,
    call,
    derivative,
    power,
)

_DEEPEST = 60
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_LEIBNIZ = re.compile(r"(\^ \d )?/ d")
_RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "=": sp.Eq, "!=": sp.Ne}


class Parser:
    """Reads one line of tokens from left to right."""

    def __init__(self, text: str, line: list[Token], names: Names) -> None:
        self._text, self._line, self._names = text, line, names
        self._place = self._depth = 0
        self._in_bars = False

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
            self.fail(" or ".join(repr(text) if text else "the end" for text in texts))
        return found

    def fail(self, expected: str) -> NoReturn:
        """Says where the reading stopped."""
        before = " ".join(token.text for token in self._line[: self._place][-6:])
        found = shown(self.peek().text) if self.peek().text else "the end"
        where = f"after {shown(before)}" if before else "at the start"
        raise ValueError(
            f"cannot read {shown(self._text)}: expected {expected} {where}, found {found}"
        )

    def equation(self) -> tuple[sp.Expr, sp.Expr]:
        """The two sides. With no "=", the right side is zero."""
        lhs = self.sum()
        if self.peek().text in _RELATIONS and self.peek().text != "=":
            self.fail("'=' (only identities can be checked)")
        rhs = self.sum() if self.take("=") else sp.S.Zero
        self.expect("")
        return lhs, rhs

    def sum(self) -> sp.Expr:
        """One whole expression."""
        terms = [self._product()]
        while sign := self.take("+", "-"):
            terms.append(self._product() * (1 if sign == "+" else -1))
        return bounded(sp.Add(*terms))

    def _product(self) -> sp.Expr:
        result = self._signed()
        while True:
            if self.take("*"):
                result *= self._signed()
            elif self.take("/"):
                result /= self._signed()
                self._require_a_clear_end("a/bc", "a/(b c) or (a/b) c", after=("name",))
            elif self._starts_a_factor():
                result *= self._power()
            else:
                return result
            bounded(result.as_coeff_Mul()[0])

    def _require_a_clear_end(self, form: str, remedy: str, after: tuple[str, ...]) -> None:
        """Refuses a name that is glued to a last token of these kinds: people mean either thing."""
        last, following = self._line[self._place - 1], self.peek()
        if last.kind in after and following.kind == "name" and following.glued:
            raise ValueError(
                f"{last.text}{following.text} in the form {form} is ambiguous; write {remedy}"
            )

    def _starts_a_factor(self) -> bool:
        token = self.peek()
        if token.kind == "number":  # "2 3" and "x 2" are likelier to be slips than products
            return self._line[self._place - 1].text in (")", "!")
        if token.text == "|":
            return not self._in_bars
        return token.text in _CLOSERS or (token.kind == "name" and token.text != "in")

    def _signed(self) -> sp.Expr:
        way = 1
        while sign := self.take("+", "-"):
            way *= 1 if sign == "+" else -1
        return way * self._power()

    def _power(self) -> sp.Expr:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise ValueError(f"the input is nested more than {_DEEPEST} deep; flatten it")
        base = self._atom()
        while mark := self.take("!", "!!"):
            base = call("factorial" if mark == "!" else "factorial2", [base])
        if self.take("^"):
            after = ("name", "number") if base is sp.E else ("name",)  # x^2y is plain; e^2x is not
            base = power(base, self._signed())
            self._require_a_clear_end("a^bc", "a^(b c) or (a^b) c", after)
        self._depth -= 1
        return base

    def _atom(self) -> sp.Expr:
        token = self.peek()
        if token.kind == "number":
            self._place += 1
            return _number(token.text)
        if token.kind == "name":
            self._place += 1
            return self._named(token.text)
        if token.text not in (*_CLOSERS, "|"):
            self.fail("a number, a name or a bracket")
        self._place += 1
        outside, self._in_bars = self._in_bars, token.text == "|"
        inner = self.sum()
        self.expect(_CLOSERS.get(token.text, "|"))
        self._in_bars = outside
        return sp.Abs(inner) if token.text == "|" else inner

    def _named(self, name: str) -> sp.Expr:
        bracket = self.peek().text in _CLOSERS
        if based := re.fullmatch(r"log_(\w+)", name):
            base = _number(based[1]) if based[1].isdigit() else self._names.value(based[1])
            return self._applied("log") / sp.log(base)
        known = name.lower() in FUNCTIONS and not self._names.is_declared(name)
        if known and (bracket or name.lower() in ELEMENTARY):
            return self._applied(name)
        if known and name not in CONSTANTS and name not in GREEK.values():
            raise ValueError(f"{name} is a function; write {name}(...), or rename the variable")
        if name == "d" and _LEIBNIZ.match("".join(self.peek(j).text + " " for j in range(5))):
            raise ValueError("d/dx is not read as a derivative; write diff(..., x)")
        order = 0
        while self.take("'"):
            order += 1
        if order or (self.peek().text == "(" and self._names.is_function(name)):
            return self._arbitrary(name, order)
        return self._names.value(name)

    def _applied(self, name: str) -> sp.Expr:
        exponent = sp.S.One
        if self.take("^"):
            exponent = self._atom() if self.peek().text != "-" else sp.S.NegativeOne
            if exponent.is_negative:
                raise ValueError(f"{name}^-1 is ambiguous; write arc{name}(x) or 1/{name}(x)")
        if self.peek().text in _CLOSERS:
            square, arguments = self.peek().text == "[", self._arguments()
            if name == "Log" and square and len(arguments) == 2:
                raise ValueError("the order in Log[b, x] is ambiguous; write log(x)/log(b)")
            return power(call(name, arguments), exponent)
        argument = self._signed()
        # "sin 2x cos x" ends its argument at the next function, and a root sign at once.
        if name.lower() not in ("sqrt", "cbrt"):
            while self.peek().kind == "name" and self._starts_a_factor() and not self._at_a_call():
                argument *= self._power()
            if self.peek().text == "(" and self.peek().glued:
                raise ValueError(f"{name} a(b) is ambiguous; write {name}(a b) or {name}(a) b")
        return power(call(name, [argument]), exponent)

    def _at_a_call(self) -> bool:
        name = self.peek().text
        if self.peek(1).text != "(":
            return name.lower() in ELEMENTARY
        return name.lower() in FUNCTIONS or self._names.is_function(name)

    def _arbitrary(self, name: str, order: int) -> sp.Expr:
        arguments, function = self._arguments(), self._names.function(name)
        if not all(isinstance(a, sp.Expr) for a in arguments) or (order and len(arguments) > 1):
            raise ValueError(
                f"cannot read the arguments of {name}; use diff for partial derivatives"
            )
        if not order:
            return function(*arguments)
        u = sp.Dummy("u", real=True)
        return derivative(function(u), u, sp.Integer(order)).subs(u, arguments[0])

    def _arguments(self) -> list[Any]:
        closer = _CLOSERS[self.expect(*_CLOSERS)]
        outside, self._in_bars = self._in_bars, False
        found = []
        while not self.take(closer):
            found.append(self._argument())
            if self.peek().text != closer:
                self.expect(",", closer)
        self._in_bars = outside
        return found

    def _argument(self) -> Any:
        """An expression, or, for hyper, Sum and Piecewise, a list or a condition."""
        if self._opens_a_list():
            self._depth += 1
            if self._depth > _DEEPEST:
                self.fail("fewer brackets")
            items = tuple(self._arguments())
            self._depth -= 1
            return items
        if self.take("True", "otherwise"):
            return sp.true
        left, conditions = self.sum(), []
        while relation := self.take(*_RELATIONS):
            conditions.append(_RELATIONS[relation](left, left := self.sum()))
        return sp.And(*conditions) if conditions else left

    def _opens_a_list(self) -> bool:
        level, has_comma = 0, False
        for token in self._line[self._place :] if self.peek().text in _CLOSERS else []:
            if level == 0 and token is not self.peek():
                return token.text in (",", *_CLOSERS.values()) and (
                    has_comma or self.peek().text == "["
                )
            level += (token.text in _CLOSERS) - (token.text in _CLOSERS.values())
            has_comma |= level == 1 and token.text == ","
        return False


def _number(text: str) -> sp.Rational:
    exponent = text.lower().partition("e")[2]
    if len(exponent) > 7 or abs(int(exponent or 0)) > MOST_DIGITS:
        raise ValueError(f"{shown(text)} has more than {MOST_DIGITS} digits; use a smaller number")
    return sp.Rational(*Fraction(text).as_integer_ratio())
