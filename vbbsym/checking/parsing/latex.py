"""The grammar of LaTeX: fractions, roots, scripts, and how far a big operator reaches."""

import re
from collections.abc import Callable

import sympy as sp

from vbbsym.checking.parsing.arithmetic import Argument, Factor, number, product
from vbbsym.checking.parsing.grammar import Parser
from vbbsym.checking.parsing.latex_tokens import THIN_SPACE
from vbbsym.checking.parsing.names import LETTERS, Names, use_at
from vbbsym.checking.parsing.tokens import BRACKETS, Token, closer_of
from vbbsym.checking.parsing.vocabulary import ELEMENTARY, call, derivative, limit, power, real_root

_DIFFERENTIALS = ("d", r"\d", r"\partial")
_OPERATORS = (r"\sum", r"\prod", r"\int", r"\lim", r"\partial")
_WITHOUT_BRACKETS = ("re", "im", "arg", "sgn", "sign", "erf", "erfc")


class _Differential(sp.Symbol):
    """Stands for dx among the factors of an integrand. It has the name of its variable."""


def without_thin_spaces(line: list[Token]) -> list[Token]:
    """A thin space lives on as the want of glue before the next token, and no other space does."""
    found: list[Token] = []
    for place, token in enumerate(line):
        if token.text != THIN_SPACE:
            glued = not place or line[place - 1].text != THIN_SPACE
            found.append(token if token.kind == "end" else token._replace(glued=glued))
    return found


class LatexParser(Parser):
    """Formulas as papers write them."""

    def __init__(self, text: str, line: list[Token], names: Names) -> None:
        super().__init__(text, list(line), names)
        self._open_integrals = 0
        self._operand = -1  # where that of the last derivative starts
        self._macros: dict[str, Callable[[], sp.Expr]] = {
            r"\frac": self._fraction,
            r"\binom": lambda: call("binomial", [self._digit_or_script(), self._digit_or_script()]),
            r"\sqrt": self._root,
            r"\bar": lambda: _conjugate(self._script()),
            r"\sum": lambda: self._series("sum"),
            r"\prod": lambda: self._series("product"),
            r"\int": self._integral,
            r"\lim": self._limit,
            r"\partial": self._partial,
            r"\e": lambda: sp.E,
            r"\i": lambda: sp.I,
        }

    def _atom(self) -> sp.Expr:
        if self._at_a_differential():
            return self._differential()
        if macro := self.take(*self._macros):
            return self._macros[macro]()
        if self.peek().text in ("[", r"\{") and self._may_be_a_part():
            raise ValueError(r"[x] and \{x\} may be whole or fractional parts; use ( ) or \lfloor")
        if self.peek().kind == "number" and self._is_a_mixed_number():
            raise ValueError(r"2\frac{1}{2} is ambiguous; put + or \cdot before the fraction")
        return super()._atom()

    def _may_be_a_part(self) -> bool:
        """Whether the bracket here holds too little to need one for grouping."""
        inside = [t.text for t in self._line[self._place + 1 : closer_of(self._line, self._place)]]
        grouping = {"+", "-", "(", "[", "^"}.intersection(inside[1:]) or len(inside) > 7
        return not (grouping or self._place == self._operand)

    def _is_a_mixed_number(self) -> bool:
        ahead = " ".join(self.peek(j).text for j in range(8))
        scripted = self._line[self._place - 1].text in ("^", "_")
        return not scripted and bool(re.match(r"\d+ \\frac (\d\d\b|\{ \d+ \} \{ \d+ \})", ahead))

    def _enclosed(self) -> sp.Expr:
        inner = self.sum()
        if self.take(r"\over"):
            return inner / self.sum()
        return call("binomial", [inner, self.sum()]) if self.take(r"\choose") else inner

    def _starts_a_factor(self) -> bool:
        token, before = self.peek(), self._line[max(self._place - 2, 0) : self._place]
        if token.kind == "number":
            return before[-1].kind != "number" or before[0].text == "^" or self.peek(1).text == "^"
        return token.text in (*self._macros, r"\d") or super()._starts_a_factor()

    def _require_a_clear_quotient(self) -> None:
        if self._starts_a_factor() and not self._at_a_differential():
            raise ValueError(r"the form a/bc is ambiguous; write a/(bc), (a/b)c or \frac")

    def _raised(self, base: sp.Expr) -> sp.Expr:
        texts = [self.peek(j).text for j in range(3)]
        if texts[0] == "*" or texts == ["{", "*", "}"]:
            self._place += 1 if texts[0] == "*" else 3
            return _conjugate(base)
        if texts[:2] == ["{", "("] and self._ends_its_group() and base.is_Symbol:
            inside = self._line[self._place + 2 : closer_of(self._line, self._place) - 1]
            if len(inside) == 1:
                raise ValueError(f"{base}^{{(n)}} is ambiguous; drop the brackets for a power")
        return power(base, self._script())

    def _script(self) -> sp.Expr:
        """What TeX takes as one argument: a group in braces, or one token."""
        token = self.peek()
        if token.kind == "number" and len(token.text) > 1:
            raise ValueError(
                f"TeX takes only the first digit of {token.text}; put the argument in braces"
            )
        if token.kind == "sign" and token.text not in ("{", r"\frac", r"\sqrt", r"\e", r"\i"):
            self.fail("an argument in braces")
        if token.kind == "name" and token.text in self._names.meanings:
            return self._named()
        outside, self._open_integrals = (
            self._open_integrals,
            self._open_integrals * (token.text == "{"),
        )
        value = super()._script()
        self._open_integrals = outside
        return value

    def _digit_or_script(self) -> sp.Expr:
        """As in \\frac12."""
        token = self.peek()
        if token.kind != "number" or not re.fullmatch(r"\d\d", token.text):
            return self._script()
        digits = [token._replace(text=digit) for digit in token.text]
        self._line[self._place : self._place + 1] = digits
        self._place += 1
        return number(digits[0].text)

    def _root(self) -> sp.Expr:
        if not self.take("["):
            return power(self._script(), sp.S.Half)
        degree = self.sum()
        self.expect("]")
        return real_root(self._script(), degree)

    # Functions

    def _named(self) -> sp.Expr:
        name, names = self.peek().text, self._names
        given = name in names.kinds or name.partition("_")[0] in names.meanings
        if name == "gamma" and not given and self._has_two_arguments():
            self._place += 1
            return call("lowergamma", self._call_arguments())
        if re.fullmatch(r"delta(_[a-z0-9]{2})?", name) and not given:
            listed = [self.peek(j).text for j in (1, 2)] == ["_", "{"]
            if listed or "_" in name:
                self._place += 1
                indices = self._indices_of_delta(name.partition("_")[2])
                return call("kroneckerdelta", indices)
        return super()._named()

    def _indices_of_delta(self, subscript: str) -> list[Argument]:
        if subscript:
            return [number(c) if c.isdigit() else self._index(c) for c in subscript]
        self.expect("_")
        return self._arguments()

    def _has_two_arguments(self) -> bool:
        self._place += 1
        found = self.peek().text == "(" and self._holds_a_comma()
        self._place -= 1
        return found

    def _needs_no_bracket(self, name: str) -> bool:
        return name.lower() in (*ELEMENTARY, *_WITHOUT_BRACKETS)

    def _at_its_bracket(self) -> bool:
        """Braces do not show in print, so they end no argument."""
        if self.peek().text == "{":
            return self.peek(1).text == "(" and self._ends_its_group()
        return self.peek().text in BRACKETS

    def _require_a_clear_call(self, name: str, arguments: list[Argument]) -> None:
        """In print, the bracket of \\sin(n+1)x or \\ln(1+x)^2 need not hold the whole argument."""
        argument, token = arguments[0] if arguments else (), self.peek()
        if not (self._needs_no_bracket(name) and isinstance(argument, sp.Expr)):
            return
        raised = token.text == "^" and name in ("ln", "log", "exp") and not argument.is_Atom
        halved = token.text == "/" and self.peek(1).kind == "number"
        scaled = token.glued and (token.kind == "name" or token.text == r"\frac")
        scaled = scaled and self.peek(1).text != "^" and not self._ends_an_argument()
        periodic = re.fullmatch("(sin|cos|tan|cot|sec|csc)h?", name) and argument.is_Add
        if raised or token.text == "!" or (periodic and (halved or scaled)):
            raise _unclear(name)

    def _bare_argument(self, name: str) -> sp.Expr:
        """As in \\sin 2\\pi x, which ends at the next function, operator or differential."""
        simple = self.peek().text not in (r"\frac", "{", "|", r"\lvert", r"\sqrt", *_OPERATORS)
        if self.peek().text == "{" and self._after_the_bracket().text == "^":
            raise _unclear(name)
        argument = self._signed()
        while self._starts_a_factor() and not self._ends_an_argument():
            token = self.peek()
            exponential = token.text in ("e", r"\e") and self.peek(1).text == "^"
            if (
                exponential or (not token.glued and token.kind == "sign")
            ) and not argument.is_number:
                break
            if token.kind != "name" or exponential or not (token.glued and simple):
                raise _unclear(name)
            factor = self._power()
            if factor.free_symbols & argument.free_symbols:
                raise _unclear(name)
            argument *= factor
        if self.peek().text == "/" and (self.peek(1).kind == "number" or argument.has(sp.pi)):
            raise _unclear(name)
        return argument

    def _ends_an_argument(self) -> bool:
        if self._at_a_differential() or self.peek().text in _OPERATORS:
            return True
        if self.peek().text == r"\frac":
            return self.peek(2).text in _DIFFERENTIALS
        return self.peek().kind == "name" and self._at_a_call()

    # Derivatives

    def _fraction(self) -> sp.Expr:
        if self._at_a_derivative():
            return self._leibniz()
        return self._digit_or_script() / self._digit_or_script()

    def _at_a_derivative(self) -> bool:
        if self.peek().text != "{" or self.peek(1).text not in _DIFFERENTIALS:
            return False
        below = closer_of(self._line, self._place) - self._place + 1
        opens = self.peek(below).text == "{" and self.peek(below + 1).text in _DIFFERENTIALS
        return opens and self.peek(below + 2).kind == "name"

    def _leibniz(self) -> sp.Expr:
        self._place += 2
        order = self._script() if self.take("^") else sp.S.One
        body = None if self.peek().text == "}" else product(self._factors())
        self.expect("}")
        self.expect("{")
        steps = []
        while self.take(*_DIFFERENTIALS):
            steps.append((self._variable(), self._script() if self.take("^") else sp.S.One))
        self.expect("}")
        if sp.expand(order - sp.Add(*(count for _, count in steps))) != 0:
            raise ValueError("the orders above and below the line of a derivative differ")
        return self._derivative(body, steps)

    def _partial(self) -> sp.Expr:
        self.expect("_")
        braced = self.take("{")
        variables = [self._variable()]
        while braced and not self.take("}"):
            variables.append(self._variable())
        order = self._script() if self.take("^") else sp.S.One
        return self._derivative(None, [(x, order) for x in variables])

    def _derivative(self, body: sp.Expr | None, steps: list[tuple[sp.Expr, sp.Expr]]) -> sp.Expr:
        variables = {x for x, _ in steps}
        if body is None:
            self._operand = self._place
            factors = self._reach(variables)
            if sum(bool(factor.value.free_symbols & variables) for factor in factors) > 1:
                raise ValueError("how far d/dx reaches is ambiguous; put its operand in ( )")
            body = product(factors)
        if not body.is_number and (missing := variables - body.free_symbols):
            x = min(missing, key=str)
            raise ValueError(f"{body} does not depend on {x}; write a function with its argument")
        return derivative(body, *steps)

    def _variable(self) -> sp.Symbol:
        if self.peek().kind != "name" or not (x := self._names.value(self.peek().text)).is_Symbol:
            self.fail("a variable")
        self._place += 1
        return x

    # Sums, products, limits and integrals

    def _reach(self, variables: set[sp.Expr]) -> list[Factor]:
        """The rest of the term, as far as its last factor that holds one of ``variables``."""
        factors = self._factors()
        holding = (j for j, f in enumerate(factors) if f.value.free_symbols & variables)
        plain = sum(not f.value.has(_Differential) for f in factors)
        return self._keep(factors, 1 + max(holding, default=max(plain - 1, 0)))

    def _keep(self, factors: list[Factor], count: int) -> list[Factor]:
        """The first ``count`` factors. The others are given back, to be read again."""
        if count < len(factors):
            self._place = factors[count].start
        return factors[:count]

    def _series(self, kind: str) -> sp.Expr:
        index, low, high = self._range(kind)
        body = product(self._reach({index}))
        more = self._starts_a_factor() or self.peek().text in ("*", "/")
        following = self.peek(self.peek().text in ("*", "/")).text
        if kind == "product" and more and following != r"\prod" and not self._at_a_differential():
            raise ValueError(r"how far \prod reaches is ambiguous; put it or its factor in ( )")
        return call(kind, [body, (index, low, high)])

    def _range(self, kind: str) -> tuple[sp.Symbol, sp.Expr, sp.Expr]:
        """_{k=a}^b, _{k \\ge a}, _{k \\in Z} or _{a \\le k \\le b}."""
        if not (self.take("_") and self.take("{")):
            raise ValueError(rf"a {kind} needs its range, as in _{{k=0}}^n")
        if self.peek(1).text == "!=":
            raise ValueError(
                rf"a {kind} over j \neq i has no stated ends; write it in two parts, "
                "with the ranges _{j=1}^{i-1} and _{j=i+1}^n"
            )
        if self.peek(1).text in ("=", ">=", ">", "in"):
            index, relation = self._variable(), self.expect("=", ">=", ">", "in")
            if relation == "in":
                low = {"Z": -sp.oo, "N_0": sp.S.Zero}[self.expect("Z", "N_0")]
            else:
                low = self.sum() + int(relation == ">")
            self.expect("}")
            if relation == "=":
                self.expect("^")
            return index, low, self._script() if relation == "=" else sp.oo
        low = self.sum() + int(self.expect("<=", "<") == "<")
        index = self._variable()
        strict = self.expect("<=", "<") == "<"
        high = self.sum() - int(strict)
        self.expect("}")
        return index, low, high

    def _limit(self) -> sp.Expr:
        self.expect("_")
        self.expect("{")
        x, arrow = self._variable(), self.expect("->", r"\downarrow", r"\uparrow")
        target, side = self.target()
        self.expect("}")
        side = {r"\downarrow": "+", r"\uparrow": "-"}.get(arrow, side)
        return limit(product(self._reach({x})), x, target, side)

    def _at_a_differential(self) -> bool:
        opens = self.peek().text == r"\d" or (self.peek().text == "d" and self._open_integrals > 0)
        return opens and self.peek(1).kind == "name"

    def _differential(self) -> sp.Expr:
        if not self._open_integrals:
            self.fail(r"\int before a differential")
        self._place += 1
        use, name = use_at(self._line, self._place), self.peek().text
        of_a_function = name not in LETTERS and self._names.is_known(name, use.called)
        if of_a_function or (use.called and use.plainly and self.peek(1).glued):
            raise ValueError(f"d{name}(...) is not read; integrate over a plain variable")
        return _Differential(self._variable().name)

    def _integral(self) -> sp.Expr:
        """The differential may stand last, first, or in a numerator."""
        ends = self._ends()
        self._open_integrals += 1
        terms, factors = [], self._factors()
        while not any(factor.value.has(_Differential) for factor in factors):
            if self.peek().text not in ("+", "-"):
                self.fail("the differential of the integral, such as dx,")
            terms.append(product(factors))
            factors = self._factors()
        self._open_integrals -= 1
        place = next(j for j, factor in enumerate(factors) if factor.value.has(_Differential))
        mark, *others = factors[place].value.atoms(_Differential)
        x = self._names.value(mark.name)
        last = max(j for j, f in enumerate(factors) if j == place or x in f.value.free_symbols)
        body = product(self._keep(factors, last + 1)) / mark
        if others or body.has(_Differential):
            raise ValueError(r"which differential goes with which \int is ambiguous; use ( )")
        if 0 < place < last and (not ends or sp.Tuple(*ends).has(x)):
            raise ValueError(f"whether the factors after d{x} are integrated is ambiguous; use ( )")
        body = sp.Add(*terms, body)
        return call("integral", [body, (x, *ends)]) if ends else sp.Integral(body, x)

    def _ends(self) -> tuple[sp.Expr, ...]:
        if not self.take("_"):
            return ()
        texts = [self.peek(j).text for j in range(4)]
        length = 3 if texts[:3] == ["{", "R", "}"] else int(texts[0] == "R")
        if length and texts[length] != "^":
            self._place += length
            return -sp.oo, sp.oo
        outside, self._open_integrals = self._open_integrals, 0
        low, _, high = self._script(), self.expect("^"), self._script()
        self._open_integrals = outside
        return low, high


def _unclear(name: str) -> ValueError:
    return ValueError(
        rf"where the argument of \{name} ends is ambiguous; put all of it in ( ), "
        r"or \cdot before what is no part of it"
    )


def _conjugate(value: sp.Expr) -> sp.Expr:
    if all(x.is_real for x in value.free_symbols) and not value.has(sp.I):
        raise ValueError(
            f"a bar or a star on the real {value} is ambiguous; for a conjugate add --complex, "
            "and otherwise use another letter"
        )
    return sp.conjugate(value)
