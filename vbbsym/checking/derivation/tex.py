"""LaTeX that fits a page, and that survives pdfLaTeX and GitHub's Markdown."""

import re
import unicodedata
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from vbbsym._core.tabular import packed

# In characters of SymPy's two-dimensional printer, about what a line of an article holds.
_LINE_WIDTH = 64
_SHORT = 12  # a left side that need not have a line to itself

_TEXT_ESCAPES = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_COMMANDS = {
    "−≤≥≠≈→∞∂∑∏∫√∈⟨⟩": r"- \le \ge \ne \approx \to \infty \partial \sum \prod \int \surd \in "
    r"\langle \rangle",
    "∇∆±∓×·⋅∘∗⊗⊕∝∼≃≡": r"\nabla \Delta \pm \mp \times \cdot \cdot \circ \ast \otimes \oplus "
    r"\propto \sim \simeq \equiv",
    "≪≫⩽⩾←↔↦⇒⇔∀∃∅∉⊂⊆": r"\ll \gg \le \ge \leftarrow \leftrightarrow \mapsto \Rightarrow "
    r"\Leftrightarrow \forall \exists \emptyset \notin \subset \subseteq",
    "∪∩∧∨¬⊥∥‖†∮ℏħℓ′⋯": r"\cup \cap \wedge \vee \neg \perp \parallel \Vert \dagger \oint \hbar "
    r"\hbar \ell {}' \cdots",
    "ϕϵϑϱςµ⌊⌋⌈⌉": r"\phi \epsilon \vartheta \varrho \varsigma \mu \lfloor \rfloor \lceil \rceil",
}
_OPERATORS = {
    character: command
    for characters, commands in _COMMANDS.items()
    for character, command in zip(characters, commands.split(), strict=True)
}
# What pdfLaTeX reads with no package: these, and letters with the usual accents.
_READABLE = re.compile(
    r"[\n\t -~ßøØæÆœŒłŁ–—‘’“”…§°\xa0]|[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]"
)
_RELATIONS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne"}
# Markdown would read the first of each pair as an escape, a tag or emphasis.
_MARKDOWN_SAFE = {
    "\\\\": r"\cr ",
    r"\,": r"\thinspace ",
    r"\;": r"\ ",
    r"\!": "",
    r"\{": r"\lbrace ",
    r"\}": r"\rbrace ",
    r"\operatorname": r"\mathrm",  # GitHub refuses this macro
    "<": r"\lt ",
    ">": r"\gt ",
    "*": r"\ast ",
}
_MARKDOWN_UNSAFE = re.compile("|".join(map(re.escape, _MARKDOWN_SAFE)))


def _as_math(character: str) -> str | None:
    """A command for a character that pdfLaTeX cannot read."""
    if character in _OPERATORS:
        return _OPERATORS[character]
    name = unicodedata.name(character, "").replace("LAMDA", "LAMBDA")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name):
        letter = greek[2].lower()
        return sp.latex(sp.Symbol(letter if greek[1] == "SMALL" else letter.title()))
    if digit := re.fullmatch(r"(SUB|SUPER)SCRIPT \w+", name):
        plain = unicodedata.normalize("NFKC", character)
        return f"{{}}{'_' if digit[1] == 'SUB' else '^'}{{{_OPERATORS.get(plain, plain)}}}"
    return None


def _as_text(character: str) -> str:
    """A character that has no command. One that pdfLaTeX lacks is shown by its number."""
    if _READABLE.fullmatch(unicodedata.normalize("NFD", character)):
        return _TEXT_ESCAPES.get(character, character)
    plain = unicodedata.normalize("NFKC", character)
    return escaped(plain) if plain != character else f"[U+{ord(character):04X}]"


def ascii_math(math: str) -> str:
    """Mathematics, with nothing that pdfLaTeX cannot read."""
    return "".join(
        c if c.isascii() else f"{{{name}}}" if (name := _as_math(c)) else rf"\text{{{_as_text(c)}}}"
        for c in math
    )


def escaped(text: str) -> str:
    """Plain text, as LaTeX."""
    return "".join(f"${name}$" if (name := _as_math(c)) else _as_text(c) for c in text)


def _safe(name: str) -> str:
    """The name of a symbol or a function. It may be LaTeX, but must not break what is around it."""
    rest = name
    while rest != (rest := re.sub(r"\{[^{}]*\}", "", rest)):
        pass
    if re.search(r"[{}]", rest) or re.search(r"\\$|\\[][()\\]", name):  # then it is not LaTeX
        spelled = {"{": r"\lbrace ", "}": r"\rbrace ", "\\": r"\backslash "}
        name = "".join(spelled.get(c, c) for c in name)
    return re.sub(r"(?<!\\)[%#&$]", r"\\\g<0>", name).replace("~", r"\sim ")


def for_markdown(math: str) -> str:
    """The same mathematics on one line, with nothing that Markdown would change."""
    safe = _MARKDOWN_UNSAFE.sub(lambda match: _MARKDOWN_SAFE[match[0]], math)
    return " ".join(re.sub(r"(?<![\w\\])_", " _ ", safe).split())


def _in_order(expression: sp.Expr) -> list[sp.Expr]:
    """The terms, led by a positive one if there is any: 1 - T, not -T + 1."""
    terms = expression.as_ordered_terms()
    lead = next((k for k, term in enumerate(terms) if not term.could_extract_minus_sign()), 0)
    return [terms.pop(lead), *terms]


def _is_unknown(factor: sp.Expr) -> bool:
    """Whether this is an undefined function, such as f(x), or a derivative of one."""
    return isinstance(factor.expr if factor.is_Derivative else factor, AppliedUndef)


class _Printer(LatexPrinter):
    """Differential equations as they are written by hand."""

    def _print_Add(self, expr: sp.Expr, order: str | None = None) -> str:
        return super()._print_Add(sp.Add(*_in_order(expr), evaluate=False), order="none")

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        name = _safe(expr.name)
        return super()._print_Symbol(expr if name == expr.name else sp.Symbol(name), style)

    def _print_Function(self, expr: sp.Expr, exp: str | None = None) -> str:
        if isinstance(expr, AppliedUndef) and (name := _safe(expr.name)) != expr.name:
            # SymPy puts the name in a format string, where % would act.
            renamed = sp.Function(name.replace("%", "\ue000"))(*expr.args)
            return super()._print_Function(renamed, exp).replace("\ue000", "%")
        return super()._print_Function(expr, exp)

    def _print_Derivative(self, expr: sp.Derivative) -> str:
        if not _is_unknown(expr):
            return super()._print_Derivative(expr)
        operators = (
            rf"\partial_{{{self._print(x)}}}" + (f"^{{{self._print(k)}}}" if k != 1 else "")
            for x, k in expr.variable_count
        )
        return f"{' '.join(operators)} {self._print(expr.expr)}"

    def _print_Mul(self, expr: sp.Expr) -> str:
        unknowns, rest = sp.sift(sp.Mul.make_args(expr), _is_unknown, binary=True)
        coefficient = sp.Mul(*rest)
        if not unknowns or sp.denom(coefficient) == 1 or coefficient.is_Add:
            return super()._print_Mul(expr)
        return f"{self._print(coefficient)} {self._print(sp.Mul(*unknowns))}"


def latex(expression: Any) -> str:
    return _Printer({"ln_notation": True, "inv_trig_style": "full"}).doprint(expression)


def _width(expression: sp.Expr) -> int:
    # The two-dimensional printer writes a derivative out at more length than ours does.
    short = {
        d: sp.Symbol(f"{d.expr.func}(dx, t)")
        for d in expression.atoms(sp.Derivative)
        if _is_unknown(d)
    }
    picture = sp.pretty(expression.xreplace(short), wrap_line=False, use_unicode=True)
    return max(map(len, picture.splitlines()))


def _lines(expression: sp.Expr, indent: int = 0) -> list[str]:
    """``expression``, broken between its terms where it is too wide."""
    if not expression.is_Add:
        return [latex(expression)]
    terms = _in_order(expression)
    first, *rest = map(latex, terms)
    signed = [first, *(text if text.startswith("-") else f"+ {text}" for text in rest)]
    widths = (_width(term) + 2 for term in terms)
    return packed(zip(signed, widths, strict=True), _LINE_WIDTH, indent, 3)


def _stacked(lines: list[str]) -> str:
    if len(lines) == 1:
        return lines[0]
    return r"\begin{aligned} & " + r" \\ & ".join(lines) + r" \end{aligned}"


def equation(lhs: sp.Expr | str, rhs: sp.Expr, relation: str = "=") -> str:
    """lhs = rhs, on several lines if need be. A string is LaTeX already."""
    sign = _RELATIONS.get(relation, relation)
    left = lhs if isinstance(lhs, str) else latex(lhs)
    left_width = (
        len(re.sub(r"\\[a-zA-Z]+|[{}_^ ]", "", lhs)) if isinstance(lhs, str) else _width(lhs)
    )
    if left_width + _width(rhs) <= _LINE_WIDTH:
        return f"{left} {sign} {latex(rhs)}"
    lines = [left] if isinstance(lhs, str) else _lines(lhs)
    first, *rest = _lines(rhs, min(left_width, _SHORT) + 3)
    if rhs.is_Atom or left_width <= _SHORT:
        lines[-1] += f" {sign} {first}"
    else:
        lines.append(f"{sign} {first}")
    lines += [rf"\quad {line}" for line in rest]
    return _stacked(lines)


def formula(expression: Any) -> str:
    if isinstance(expression, sp.Eq):
        return equation(*expression.args)
    return _stacked(_lines(expression)) if isinstance(expression, sp.Add) else latex(expression)
