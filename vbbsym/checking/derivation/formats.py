"""A derivation as Markdown, LaTeX and plain text."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from vbbsym._core.tabular import markdown_text
from vbbsym.checking.arguments import spans
from vbbsym.checking.derivation import tex
from vbbsym.checking.derivation.entries import Note, Step
from vbbsym.checking.domain import Span

# Prose holds displayed math, inline math and `code`; the rest is plain text.
_MARKUP = re.compile(r"(\$\$.+?\$\$|\$(?!\s)[^$]+?(?<!\s)\$(?!\d)|`[^`]+`)", re.S)
_LESS = {False: "<", True: r"\le"}


def summary(steps: Sequence[Step]) -> str:
    """The first step that fails, or else how many are proved and how many supported."""
    for step in steps:
        if not step.verdict.holds:
            return f"step {step.number} ({step.name}) is {step.verdict}"
    counts = Counter(step.verdict.status for step in steps)
    tally = ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))
    return f"every step holds ({tally})" if steps else "no step has been checked"


def _on_one_line(text: str) -> str:
    return " ".join(text.split())


def _domain(step: Step) -> str:
    """The part of ``where`` that concerns the step, in LaTeX."""
    present = step.lhs.free_symbols | step.rhs.free_symbols
    ranges = spans({s: ends for s, ends in step.where.items() if s in present}, present)
    return r",\ ".join(_inequality(s, span) for s, span in ranges.items())


def _inequality(symbol: sp.Symbol, span: Span) -> str:
    below = f"{tex.latex(span.low)} {_LESS[span.low_closed]} " * (span.low != -sp.oo)
    above = f" {_LESS[span.high_closed]} {tex.latex(span.high)}" * (span.high != sp.oo)
    return below + tex.latex(symbol) + (above if below or above else r" \text{ real}")


class _Format:
    """The layout of a derivation. Subclasses supply the markup."""

    heading = bold = italic = "{}"

    def __init__(self, methods: bool) -> None:
        self.methods = methods

    def text(self, plain: str) -> str:
        return plain

    def code(self, source: str) -> str:
        return source

    def inline(self, math: str) -> str:
        return f"${math}$"

    def display(self, math: str) -> str:
        return textwrap.indent(textwrap.dedent(math).strip(), "    ")

    def formula(self, expression: Any) -> str:
        return self.display(tex.formula(expression))

    def claim(self, step: Step) -> str:
        # A failure shows what was really compared.
        lhs = step.shown_as if step.shown_as and step.verdict.holds else step.lhs
        return self.display(tex.equation(lhs, step.rhs, step.relation))

    def verdict(self, step: Step) -> str:
        verdict = step.verdict
        status = verdict.status.capitalize()
        if verdict.holds:
            domain = _domain(step)
            scope = f" for {self.inline(domain)}" if domain else ""
            method = f" ({self.text(verdict.method)})" if self.methods else ""
            return f"{self.italic.format(status)}{scope}{method}."
        pairs = (verdict.witness or {}).items()
        point = r",\ ".join(f"{tex.latex(s)} = {tex.latex(value)}" for s, value in pairs)
        scope = f" at {self.inline(point)}" if point else ""
        return f"{self.bold.format(status)}{scope} ({self.text(verdict.method)})."

    def prose(self, source: str) -> str:
        pieces = []
        for index, piece in enumerate(_MARKUP.split(source)):
            if index % 2 == 0:
                pieces.append(self.text(piece))
            elif piece.startswith("$$"):
                pieces.append(f"\n\n{self.display(piece[2:-2])}\n\n")
            elif piece.startswith("$"):
                pieces.append(self.inline(piece[1:-1]))
            else:
                pieces.append(self.code(piece[1:-1]))
        return re.sub(r"\n\n (?=\S)", "\n\n", re.sub(r" *\n\n+", "\n\n", "".join(pieces))).strip(
            "\n"
        )

    def _paragraphs(self, entry: Step | Note) -> Iterator[str]:
        if isinstance(entry, Note):
            yield self.prose(entry.text)
            yield from map(self.formula, entry.formulas)
        else:
            name = self.bold.format(
                f"{entry.number}. {self.prose(_on_one_line(entry.name)).rstrip('.')}."
            )
            yield f"{name} {self.prose(entry.note)}".rstrip()
            yield self.claim(entry)
            yield self.verdict(entry)

    def document(self, title: str, entries: Sequence[Step | Note]) -> str:
        paragraphs = [self.heading.format(self.prose(_on_one_line(title)))]
        paragraphs += [text for entry in entries for text in self._paragraphs(entry) if text]
        outcome = summary([entry for entry in entries if isinstance(entry, Step)])
        paragraphs.append(f"{self.bold.format('Result:')} {self.prose(_on_one_line(outcome))}.")
        return "\n\n".join(paragraphs) + "\n"


class _Markdown(_Format):
    heading, bold, italic = "## {}", "**{}**", "*{}*"

    def text(self, plain: str) -> str:
        return markdown_text(plain, in_table=False)

    def code(self, source: str) -> str:
        return f"`{source}`"

    def inline(self, math: str) -> str:
        return f"${tex.for_markdown(math)}$"

    def display(self, math: str) -> str:
        return f"$$\n{tex.for_markdown(math)}\n$$"


class _Latex(_Format):
    heading, bold, italic = r"\section*{{{}}}", r"\textbf{{{}}}", r"\emph{{{}}}"

    def code(self, source: str) -> str:
        return rf"\texttt{{{tex.escaped(source)}}}"

    def text(self, plain: str) -> str:
        return tex.escaped(plain)

    def inline(self, math: str) -> str:
        return f"${tex.ascii_math(math)}$"

    def display(self, math: str) -> str:
        return rf"\[ {' '.join(tex.ascii_math(math).split())} \]"


class _Text(_Format):
    def formula(self, expression: Any) -> str:
        sides = expression.args if isinstance(expression, sp.Eq) else [expression]
        return self.display(" = ".join(map(str, sides)))

    def claim(self, step: Step) -> str:
        return self.display(f"{step.lhs} {step.relation} {step.rhs}")

    def verdict(self, step: Step) -> str:
        brief = step.verdict.holds and not self.methods
        return self.display(step.verdict.status if brief else str(step.verdict))


FORMATS = {"markdown": _Markdown, "latex": _Latex, "text": _Text}
