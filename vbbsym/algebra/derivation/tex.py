"""LaTeX that fits a page, and that survives pdfLaTeX and GitHub's Markdown."""

import re
import unicodedata
from typing import Any

import sympy as sp

# In characters of SymPy's two-dimensional printer, about what a line of an article holds.
_LINE_WIDTH = 66

_TEXT_ESCAPES = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_COMMANDS = r"- \le \ge \ne \approx \to \infty \partial \sum \prod \int \surd \in \langle \rangle"
_OPERATORS = dict(zip("−≤≥≠≈→∞∂∑∏∫√∈⟨⟩", _COMMANDS.split(), strict=True))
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


def ascii_math(math: str) -> str:
    return "".join(f"{{{name}}}" if (name := _as_math(c)) else c for c in math)


def escaped(text: str) -> str:
    """Plain text, as LaTeX."""
    return "".join(f"${name}$" if (name := _as_math(c)) else _TEXT_ESCAPES.get(c, c) for c in text)


def for_markdown(math: str) -> str:
    """The same mathematics on one line, with nothing that Markdown would change."""
    safe = _MARKDOWN_UNSAFE.sub(lambda match: _MARKDOWN_SAFE[match[0]], math)
    return " ".join(re.sub(r"(?<![\w\\])_", " _ ", safe).split())


def latex(expression: Any) -> str:
    return sp.latex(expression, ln_notation=True, inv_trig_style="full")


def _width(expression: Any) -> int:
    return max(map(len, sp.pretty(expression, wrap_line=False, use_unicode=False).splitlines()))


def _lines(expression: sp.Expr) -> list[str]:
    """``expression``, broken between its terms where it is too wide."""
    if not expression.is_Add:
        return [latex(expression)]
    lines: list[str] = []
    used = _LINE_WIDTH
    for term in expression.as_ordered_terms():
        text, width = latex(term), _width(term) + 2
        signed = text if text.startswith("-") or not lines else f"+ {text}"
        if used + width > _LINE_WIDTH:
            lines.append(signed)
            used = width
        else:
            lines[-1] += f" {signed}"
            used += width
    return lines


def equation(lhs: sp.Expr | str, rhs: sp.Expr) -> str:
    """lhs = rhs, on several lines if need be. A string is LaTeX already."""
    left = lhs if isinstance(lhs, str) else latex(lhs)
    left_width = (
        len(re.sub(r"\\[a-zA-Z]+|[{}_^ ]", "", lhs)) if isinstance(lhs, str) else _width(lhs)
    )
    if left_width + _width(rhs) <= _LINE_WIDTH:
        return f"{left} = {latex(rhs)}"
    lines = [left] if isinstance(lhs, str) else _lines(lhs)
    first, *rest = _lines(rhs)
    if rhs.is_Atom:
        lines[-1] += f" = {first}"
    else:
        lines += [f"= {first}", *(rf"\quad {line}" for line in rest)]
    if len(lines) == 1:
        return lines[0]
    return r"\begin{aligned} & " + r" \\ & ".join(lines) + r" \end{aligned}"


def formula(expression: Any) -> str:
    return equation(*expression.args) if isinstance(expression, sp.Eq) else latex(expression)
