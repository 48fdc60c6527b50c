"""What starts with a name: a variable, a constant, a call or an O term."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import sympy as sp

from vbbsym.checking.parsing import mathematica, textbook
from vbbsym.checking.parsing.arithmetic import Argument, Arithmetic, number
from vbbsym.checking.parsing.names import LETTERS, Meaning, Use, stem_of, use_at
from vbbsym.checking.parsing.tokens import BRACKETS
from vbbsym.checking.parsing.vocabulary import (
    CONSTANTS,
    ELEMENTARY,
    applied,
    call,
    derivative,
    power,
)

_LEIBNIZ = re.compile(r"d ?(\^ ?\d ?)?([^\W\d] )?/ d")
_UPPER_INDEX = ("assoc_legendre", "assoc_laguerre", "gegenbauer")  # as in P_l^m(x)
_SEQUENCES = ("harmonic", "fibonacci", "lucas", "catalan", "kroneckerdelta")
_PIECES = re.compile("|".join([*sorted(LETTERS, key=len, reverse=True), r"\d+", "."]))


@dataclass
class _Marks:
    """What stands between a function's name and its arguments."""

    lower: list[sp.Expr] = field(default_factory=list)
    upper: list[sp.Expr] = field(default_factory=list)  # in brackets, as in L_n^{(a)}
    exponent: sp.Expr = sp.S.One
    primes: int = 0


class Parser(Arithmetic):
    """Plain text, with Mathematica's calls."""

    def _named(self) -> sp.Expr:
        names, name, use = self._names, self.peek().text, use_at(self._line, self._place)
        stem, subscript = stem_of(name)
        square = self.peek(1).text == "[" and self.peek(1).glued
        if _LEIBNIZ.match("".join(self.peek(j).text + " " for j in range(6))):
            raise ValueError(
                r"d/dx is not read as a derivative; write diff(..., x) or \frac{d}{dx}"
            )
        self._place += 1
        if name in names.meanings:
            return self._meant(name, names.meanings[name], "")
        if stem in names.meanings and names.meanings[stem].takes_arguments:
            return self._meant(stem, names.meanings[stem], subscript)
        if name not in names.kinds:
            if name == "O" and use.called:
                return self._order()
            if self.peek().text == "[" and mathematica.knows(name) and names.dialect != "latex":
                return self._of_mathematica(name)
            if stem in ("log", "Li") and (subscript or self.peek().text == "_"):
                return self._with_an_index(stem, subscript)
        if names.is_known(name, use.called or use.raised):
            called = use.called or use.raised or self.peek().text == r"\{"
            if called or self._needs_no_bracket(name):
                return self._applied(name)
            if name not in CONSTANTS and name not in LETTERS:
                raise ValueError(f"{name} is a function; write {name}(...), or rename the variable")
        if names.is_declared_function(stem) and not (use.called and subscript.isdigit()):
            return self._arbitrary(stem, subscript, use)
        if self.peek().text == "_" or (use.called and re.fullmatch(r"\d+[a-z]", subscript)):
            raise self._indexed(stem, use)
        if names.is_function(name, use, square or (use.called and self.peek(1).text == "[")):
            return self._arbitrary(name, "", use)
        return names.value(name)

    def _indexed(self, stem: str, use: Use) -> ValueError:
        table = textbook.FAMILIES if use.called or use.raised else textbook.SEQUENCES
        lets = "".join(f", or --let {stem}={meaning}" for meaning in table.get(stem, "").split())
        return ValueError(
            f"which sequence is {stem}? Add --function {stem} for an arbitrary one{lets}"
        )

    def _needs_no_bracket(self, name: str) -> bool:
        return name.lower() in ELEMENTARY

    def _marks(self, name: str, subscript: str, pair: bool = False) -> _Marks:
        """A ``pair`` of indices may be run together, as in delta_ij."""
        pieces = [
            number(piece) if piece.isdigit() else self._index(piece)
            for piece in _PIECES.findall(subscript)
        ]
        marks = _Marks(pieces if pair or not pieces else [sp.Mul(*pieces)])
        while mark := self.take("_", "^", "'"):
            texts = [self.peek(j).text for j in range(2)]
            if mark == "'":
                marks.primes += 1
            elif mark == "_":
                marks.lower += (
                    self._plain_arguments(name) if texts[0] in BRACKETS else [self._script()]
                )
            elif texts == ["{", "("] and self._ends_its_group():
                self.expect("{")
                marks.upper += self._plain_arguments(name)
                self.expect("}")
            elif texts[0] == "(" and self._names.dialect != "latex":
                listed = self._plain_arguments(name)
                marks.upper, marks.exponent = (listed, sp.S.One) if listed[1:] else ([], listed[0])
            else:
                marks.exponent = -self._script() if self.take("-") else self._script()
        if marks.exponent.is_negative:
            raise ValueError(f"{name}^-1 is ambiguous; write arc{name}(x) or 1/{name}(x)")
        return marks

    def _index(self, name: str) -> sp.Expr:
        self._names.used.add(name)
        value = self._names.value(name)
        return sp.Symbol("i", real=True) if value is sp.I else value

    def _ends_its_group(self) -> bool:
        """Whether the round bracket after the next token is all that a brace holds."""
        self._place += 1
        closes = self._after_the_bracket().text == "}"
        self._place -= 1
        return closes

    def _call_arguments(self) -> list[Argument]:
        braced = [self.peek(j).text for j in range(2)] == ["{", "("] and self._ends_its_group()
        self._place += braced
        arguments = self._arguments()
        self._place += braced
        return arguments

    def _plain_arguments(self, name: str) -> list[sp.Expr]:
        arguments = self._call_arguments()
        if not arguments or not all(isinstance(argument, sp.Expr) for argument in arguments):
            raise ValueError(f"the arguments of {name} must be plain expressions")
        return arguments

    def _applied(self, name: str, marks: _Marks | None = None) -> sp.Expr:
        """A function of the vocabulary."""
        if name in ("gamma", "Gamma", "zeta") and name not in self._names.only_called:
            raise self._names.question(name)
        marks = marks or self._marks(name, "")
        if marks.lower or marks.upper:
            raise ValueError(f"{name} takes no index; write {name}(...) with all its arguments")
        if self._at_its_bracket():
            arguments = self._call_arguments()
            self._require_a_clear_call(name, arguments)
        else:
            arguments = [self._bare_argument(name)]
        return _marked(lambda *given: call(name, list(given)), arguments, marks)

    def _at_its_bracket(self) -> bool:
        return self.peek().text in BRACKETS

    def _require_a_clear_call(self, name: str, arguments: list[Argument]) -> None:
        """In plain text the bracket holds the whole argument."""

    def _bare_argument(self, name: str) -> sp.Expr:
        argument = self._signed()
        # "sin 2x cos x" ends its argument at the next function, and a root sign at once.
        if name.lower() not in ("sqrt", "cbrt"):
            while self.peek().kind == "name" and self._starts_a_factor() and not self._at_a_call():
                if self.peek().text == "e" and self.peek(1).text == "^" and not self.peek().glued:
                    break
                argument *= self._power()
            if self.peek().text == "(" and self.peek().glued:
                raise ValueError(f"{name} a(b) is ambiguous; write {name}(a b) or {name}(a) b")
        return argument

    def _at_a_call(self) -> bool:
        name, use = self.peek().text, use_at(self._line, self._place)
        stem = stem_of(name)[0]
        if self._needs_no_bracket(stem) or not (use.called or use.raised):
            return self._needs_no_bracket(stem)
        given = stem in ("O", "Li", *self._names.meanings) or self._names.is_declared_function(stem)
        known = self._names.is_known(name) or (self.peek(1).text == "[" and mathematica.knows(name))
        return given or known or self._names.is_function(name, use)

    def _with_an_index(self, name: str, subscript: str) -> sp.Expr:
        """log_b x and Li_s(z)."""
        marks = self._marks(name, subscript)
        if len(marks.lower) != 1 or marks.upper or marks.primes:
            raise ValueError(f"{name} takes one subscript, and no other mark")
        if name == "Li":
            value = call("polylog", [*marks.lower, *self._plain_arguments(name)])
        else:
            value = self._applied("log", _Marks()) / sp.log(marks.lower[0])
        return power(value, marks.exponent)

    def _meant(self, name: str, meaning: Meaning, subscript: str) -> sp.Expr:
        """A name that --let explains. Its indices are its first arguments."""
        if meaning.formula and not meaning.takes_arguments:
            return meaning.formula()
        called = any(use_at(self._line, self._place - 1)[:2])
        marks = self._marks(name, subscript, pair=meaning.name.lower() == "kroneckerdelta")
        if meaning.name in _UPPER_INDEX and not marks.upper:
            marks.upper, marks.exponent = [marks.exponent], sp.S.One
        elif meaning.name in ("legendre", "laguerre") and not marks.exponent.is_number:
            raise ValueError(f"{name}_n^m is ambiguous; use --let {name}=assoc_{meaning.name}")
        called &= not (meaning.name in _SEQUENCES and marks.lower)  # as in H_n (n + 1)
        arguments = self._plain_arguments(name) if called else []
        if meaning.name in ("bernoulli", "euler") and arguments and marks.lower:
            index = sp.Tuple(*marks.lower).free_symbols
            raised = self.peek().text in ("^", "!") and not arguments[0].is_Atom
            if raised or index & arguments[0].free_symbols:
                raise ValueError(f"{name}_n(...) is ambiguous here; put * before a factor")
        formula = meaning.formula

        def function(*given: Argument) -> sp.Expr:
            return applied(name, formula, list(given)) if formula else call(meaning.name, [*given])

        return _marked(function, [*marks.lower, *marks.upper, *arguments], marks)

    def _arbitrary(self, name: str, subscript: str, use: Use) -> sp.Expr:
        """An arbitrary function. Its indices are its first arguments."""
        marks, function = self._marks(name, subscript), self._names.function(name)
        called = use.called or use.raised
        if called and marks.lower and not use.plainly and name not in self._names.called_stems:
            if name not in self._names.bare_stems:
                raise ValueError(
                    f"{name}_k(...) is ambiguous; write {name}_k*(...) or {name}(k, ...)"
                )
            called = False  # a sequence and a factor, as in a_k (k + 1)
        if not (called or marks.lower):
            raise ValueError(f"{name} is a function; write it with its argument, as {name}(x)")
        arguments = self._plain_arguments(name) if called else []
        order = sp.Add(marks.primes, *marks.upper)
        if order != 0 and (len(arguments) != 1 or len(marks.upper) > 1):
            raise ValueError(
                f"cannot read the arguments of {name}; use diff for partial derivatives"
            )
        value = _differentiated(partial(function, *marks.lower), arguments, order)
        return power(value, marks.exponent)

    def _of_mathematica(self, name: str) -> sp.Expr:
        arguments = self._arguments(braces_list=True)
        if name != "Derivative":
            return mathematica.apply(name, arguments)
        self.expect("[")
        function = self.peek().text
        self._place += 1
        self.expect("]")
        points = self._plain_arguments(function)
        if len(arguments) != 1 or len(points) != 1:
            raise ValueError("Derivative is read for one variable only; use D")
        if mathematica.knows(function):
            return _marked(lambda x: mathematica.apply(function, [x]), points, _Marks(), *arguments)
        return _differentiated(self._names.function(function), points, arguments[0])

    def _order(self) -> sp.Expr:
        """A stand-in for O(x^2), O(1/x, (x, oo)) or Mathematica's O[x, a]^2."""
        square = self.peek().text == "[" and self._names.dialect != "latex"
        size, *rest = self._call_arguments() or [()]
        if square and len(rest) == 1 and isinstance(size, sp.Symbol):
            rest, size = [(size, *rest)], 1 / size if rest[0] in (sp.oo, -sp.oo) else size - rest[0]
        if not isinstance(size, sp.Expr) or any(type(r) is not tuple or len(r) != 2 for r in rest):
            raise ValueError('O takes one expression; give the limit as in --where "x -> oo"')
        if square and self.take("^"):
            size = power(size, self._signed())
        self._names.orders[mark := sp.Dummy()] = size, dict(rest)  # type: ignore[arg-type]
        return mark


def _differentiated(function: Callable[..., sp.Expr], at: list[sp.Expr], order: sp.Expr) -> sp.Expr:
    """The derivative of that ``order`` in the last argument, left untaken."""
    if order == 0:
        return function(*at)
    u = sp.Dummy("u", real=True)
    return derivative(function(*at[:-1], u), (u, order)).subs(u, at[-1])


def _marked(
    function: Callable[..., sp.Expr], at: list[Argument], marks: _Marks, order: Argument = 0
) -> sp.Expr:
    """A known function with its primes and its power."""
    if (order := order or marks.primes) == 0:
        return power(function(*at), marks.exponent)
    if not at or not isinstance(at[-1], sp.Expr):
        raise ValueError("a prime needs a plain argument to differentiate by")
    u = sp.Dummy("u", real=True) if at[-1].is_real else sp.Dummy("u")
    slope = derivative(function(*at[:-1], u), (u, sp.Integer(order)))
    return power(
        slope.xreplace({u: at[-1]}) if _is_alone(at) else sp.Subs(slope, u, at[-1]), marks.exponent
    )


def _is_alone(at: list[Argument]) -> bool:
    """Whether the last argument is a variable that the others do not hold."""
    return isinstance(at[-1], sp.Symbol) and not sp.Tuple(*at[:-1]).has(at[-1])
