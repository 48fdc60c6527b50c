"""Formulas as text: in Python's syntax, in Mathematica's and in LaTeX."""

from collections.abc import Sequence

from flint import fmpq

from vbbsym.theory.moments.formula import Formula, is_number, multiply, operands

BREAK = "\n"  # marks a place in LaTeX that is outside all braces, where a line may end

_ONE_LINE = 110  # characters of LaTeX source; a fraction any longer could overrun the page
_DIGITS_A_PIECE = 20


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
        return self.bracket(self(formula)) if _is("+", formula) else self(formula)

    def product(self, factors: Sequence[Formula]) -> str:
        number = fmpq(1)
        if is_number(factors[0]):
            number, factors = fmpq(factors[0]), factors[1:]
        above = [f for f in factors if not _is_reciprocal(f)]
        below = [f[1] if f[2] == -1 else ("^", f[1], -f[2]) for f in factors if _is_reciprocal(f)]
        return "-" * (number < 0) + self.quotient(abs(number), above, below)

    def factors(self, whole: int, factors: Sequence[Formula]) -> str:
        texts = [self.digits(str(whole))] if whole != 1 or not factors else []
        return self.times.join([*texts, *map(self.operand, factors)])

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
        return rf"\allowbreak{BREAK}".join(pieces)

    def bracket(self, text: str) -> str:
        return rf"\bigl[{text}\bigr]" if "(" in text or r"\frac" in text else f"({text})"

    def factors(self, whole: int, factors: Sequence[Formula]) -> str:
        if len(factors) < 3:
            return super().factors(whole, factors)
        texts = [self.digits(str(whole))] if whole != 1 else []
        return rf"\allowbreak{BREAK}".join([*texts, *map(self.operand, factors)])

    def quotient(self, number: fmpq, above: Sequence[Formula], below: Sequence[Formula]) -> str:
        if number.q == 1 and not below:
            return self.factors(number.p, above)
        for inside, outside in ((above, []), ([], above))[not below :]:
            top, bottom = self._bare(number.p, inside), self._bare(number.q, below)
            if max(len(top), len(bottom)) <= (_ONE_LINE if below else 2 * _DIGITS_A_PIECE):
                return rf"\frac{{{top}}}{{{bottom}}}" + (self._after(outside) if outside else "")
        top, bottom = self.factors(number.p, above), self.factors(number.q, below)
        return rf"{top}\big/\allowbreak{BREAK}{self.bracket(bottom) if below else bottom}"

    def _after(self, factors: Sequence[Formula]) -> str:
        return rf"\allowbreak{BREAK}{self.factors(1, factors)}"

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
                return f"Z_{{{indices[0]},{indices[1]}}}({indices[2]}, {last})"
        return rf"\mathrm{{Li}}_{{{indices[0]}}}({last})"

    def paragraphs(self, formula: Formula) -> list[str]:
        """The formula, cut before each long term of its main sum."""
        *outer, main = operands("*", formula)
        if not _is("+", main) or len(whole := self(formula)) < 4 * _ONE_LINE:
            return [self(formula)]
        lines: list[str] = []
        for text in self.terms(main[1:]):
            if lines and max(len(lines[-1]), len(text)) < _ONE_LINE:
                lines[-1] += BREAK + text
            else:
                lines.append("{}" * bool(lines) + text)
        if outer:
            lines[0] = rf"{self(multiply(*outer))}\allowbreak{BREAK}\Bigl[{lines[0]}"
            lines[-1] += r"\Bigr]"
        return lines if len(lines) > 1 else [whole]


def unbroken(latex: str) -> str:
    return latex.replace(r"\allowbreak", "").replace(BREAK, " ")
