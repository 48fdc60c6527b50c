"""Formulas as text: in Python's syntax, in Mathematica's and in LaTeX."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from flint import fmpq, fmpz

from vbbsym.moments.closed_forms.formula import Formula, is_number, multiply, operands

BREAK = "\n"  # marks a place in LaTeX that is outside all braces, where a line may end

_ONE_LINE = 100  # characters of LaTeX source; a fraction any longer could overrun the page
_SHORT_BRACKET = 12  # characters, exponents apart; braces keep such a bracket on one line
_DIGITS_A_PIECE = 20
_MAY_BREAK = rf"\allowbreak{BREAK}"
_EXPONENT = re.compile(r"\^\{[^{}]*\}")


def _is(head: str, formula: Formula) -> bool:
    return isinstance(formula, tuple) and formula[0] == head


def _is_reciprocal(factor: Formula) -> bool:
    return _is("^", factor) and factor[1] != "T" and is_number(factor[2]) and factor[2] < 0


class Python:
    """Text that Python and SymPy read."""

    names: dict[str, str] = {}
    times, space = "*", " "

    def __call__(self, formula: Formula) -> str:
        if isinstance(formula, str):
            return self.names.get(formula, formula)
        if is_number(formula) or formula[0] == "*" or _is_reciprocal(formula):
            return self.product(operands("*", formula))
        head, *arguments = formula
        if head == "+":
            return self.space.join(self.terms(arguments))
        if head == "^":
            return self.power(self.operand(arguments[0]), arguments[1])
        return self.function(head, arguments)

    def terms(self, terms: Sequence[Formula]) -> list[str]:
        """The terms of a sum, each but the first with its sign."""
        first, *others = map(self, terms)
        return [first, *(f"- {text[1:]}" if text[0] == "-" else f"+ {text}" for text in others)]

    def operand(self, formula: Formula) -> str:
        if not _is("+", formula):
            return self(formula)
        is_gap = len(formula) == 3 and formula[1] == 1  # such as 1 - T^(2/N)
        return self.bracket(_recurring(self, formula) if is_gap else self(formula))

    def product(self, factors: Sequence[Formula]) -> str:
        whole = type(factors[0]) is fmpz and factors[0] != -1
        if whole and len(factors) == 2 and factors[1][1:2] == ("theta",):
            # Nearly all of a large table is such terms of polynomials, so they skip the rest.
            return f"{self.digits(factors[0].str())}{self.times}{_recurring(self, factors[1])}"
        number = fmpq(1)
        if is_number(factors[0]):
            number, factors = fmpq(factors[0]), factors[1:]
        above = [f for f in factors if not _is_reciprocal(f)]
        below = [f[1] if f[2] == -1 else ("^", f[1], -f[2]) for f in factors if _is_reciprocal(f)]
        return "-" * (number < 0) + self.quotient(abs(number), above, below)

    def factors(self, whole: int, factors: Sequence[Formula]) -> str:
        texts = [self.digits(str(whole))] if whole != 1 or not factors else []
        return self.joined([*texts, *map(self.operand, factors)])

    def joined(self, texts: Sequence[str]) -> str:
        return self.times.join(texts)

    def quotient(self, number: fmpq, above: Sequence[Formula], below: Sequence[Formula]) -> str:
        top, count = self.factors(number.p, above), len(below) + (number.q != 1)
        if not count:
            return top
        bottom = self.factors(number.q, below)
        return f"{top}/{self.bracket(bottom) if count > 1 else bottom}"

    def digits(self, text: str) -> str:
        return text

    def bracket(self, text: str) -> str:
        return f"({text})"

    def power(self, base: str, exponent: Formula) -> str:
        return f"{base}**{self.exponent(exponent)}"

    def exponent(self, exponent: Formula) -> str:
        text = self(exponent)
        return text if text.isalnum() else f"({text})"

    def function(self, head: str, arguments: Sequence[Formula]) -> str:
        return f"{'' if head == 'list' else head}({', '.join(map(self, arguments))})"


@lru_cache(2**12)
def _recurring(notation: Python, formula: Formula) -> str:
    """A small formula of which a large table holds thousands of copies."""
    return notation(formula)


class Mathematica(Python):
    """N is a built-in function there and t_f a pattern, so they become n and tf."""

    names = {"N": "n", "t_f": "tf"}
    functions = {
        "polylog": "PolyLog",
        "zeta": "Zeta",
        "MultiPolylog": "HPL",
        "LatticeSum": "latticeSum",
    }

    def power(self, base: str, exponent: Formula) -> str:
        return f"{base}^{self.exponent(exponent)}"

    def function(self, head: str, arguments: Sequence[Formula]) -> str:
        listed = ", ".join(map(self, arguments))
        return f"{{{listed}}}" if head == "list" else f"{self.functions[head]}[{listed}]"


class _InlineLatex(Python):
    """LaTeX for exponents, where quotients take a slash."""

    names = {"theta": r"\theta"}
    times = " "

    def power(self, base: str, exponent: Formula) -> str:
        return f"{base}^{{{_IN_EXPONENTS(exponent)}}}"


_IN_EXPONENTS = _InlineLatex()


class Latex(_InlineLatex):
    r"""LaTeX that TeX can break anywhere: no \left and \right, and no long \frac."""

    space = BREAK

    def digits(self, text: str) -> str:
        if len(text) <= 2 * _DIGITS_A_PIECE:
            return text
        pieces = (text[i : i + _DIGITS_A_PIECE] for i in range(0, len(text), _DIGITS_A_PIECE))
        return _MAY_BREAK.join(pieces)

    def bracket(self, text: str) -> str:
        level = _EXPONENT.sub("", text)
        if "(" in level or r"\frac" in level:
            return rf"\bigl[{text}\bigr]"
        return f"{{({unbroken(text)})}}" if len(level) <= _SHORT_BRACKET else f"({text})"

    def joined(self, texts: Sequence[str]) -> str:
        """Factors side by side, with a place to break after each half line of them."""
        pieces, run = [texts[0]], len(texts[0].rpartition(BREAK)[2])
        for text in texts[1:]:
            run += len(text.partition(BREAK)[0])
            if run > _ONE_LINE // 2:
                pieces.append(_MAY_BREAK)
                run = len(text.rpartition(BREAK)[2])
            else:
                pieces.append(" ")
            pieces.append(text)
        return "".join(pieces)

    def quotient(self, number: fmpq, above: Sequence[Formula], below: Sequence[Formula]) -> str:
        """As much in a fraction as fits: all, or all but the factors above, or nothing."""
        if number.q == 1 and not below:
            return self.factors(number.p, above)
        bottom, room = self._bare(number.q, below), _ONE_LINE if below else 3 * _DIGITS_A_PIECE
        for inside, outside in [(above, [])] * bool(below) + [([], above)]:
            if max(_width(top := self._bare(number.p, inside)), _width(bottom)) <= room:
                return self.joined([rf"\frac{{{top}}}{{{bottom}}}", *map(self.operand, outside)])
        top, bottom = self.factors(number.p, above), self.factors(number.q, below)
        return rf"{top}\big/{_MAY_BREAK}{self.bracket(bottom) if below else bottom}"

    def _bare(self, whole: int, factors: Sequence[Formula]) -> str:
        """One side of a fraction, which needs neither brackets nor breaks."""
        return unbroken(self(multiply(whole, *factors)))

    def function(self, head: str, arguments: Sequence[Formula]) -> str:
        *indices, last = (unbroken(self(argument)) for argument in arguments)
        match head:
            case "list":
                return ",".join([*indices, last])
            case "zeta":
                return rf"\zeta({last})"
            case "LatticeSum":
                return f"Z_{{{indices[0]},{indices[1]}}}{{({indices[2]}, {last})}}"
        return rf"\mathrm{{Li}}_{{{indices[0]}}}{{({last})}}"

    def paragraphs(self, formula: Formula) -> list[str]:
        """The formula, cut before each long term of its main sum."""
        *outer, main = operands("*", formula)
        terms = self.terms(operands("+", main))
        if len(terms) == 1 or sum(map(len, terms)) < 3 * _ONE_LINE:
            return [self(formula)]
        lines = terms[:1]
        for before, text in pairwise(terms):
            if max(len(before), len(text)) < _ONE_LINE // 2:
                lines[-1] += BREAK + text
            else:
                lines.append("{}" + text)
        if outer:
            lines[0] = rf"{self(multiply(*outer))}{_MAY_BREAK}\Bigl[{lines[0]}"
            lines[-1] += r"\Bigr]"
        return lines


def _width(latex: str) -> int:
    """Roughly, in characters of source. A digit is all ink, while much of the rest is markup."""
    return len(latex) + sum(map(str.isdigit, latex)) // 2


def unbroken(latex: str) -> str:
    return latex.replace(r"\allowbreak", "").replace(BREAK, " ")
