"""The six ways to write a table. Each writer yields its text row by row."""

import json
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

from flint import fmpz

from vbbsym._core.tabular import csv_lines, markdown_lines, packed
from vbbsym.moments.closed_forms.formula import Formula, Polynomial
from vbbsym.moments.closed_forms.values import Rounded
from vbbsym.moments.tables.notation import BREAK, Latex, Mathematica, Python, unbroken


class SelfWriting(ABC):
    """An entry that is no formula of ours, but any SymPy ``expression``."""

    expression: Any

    @abstractmethod
    def plain(self) -> str: ...

    @abstractmethod
    def mathematica(self) -> str: ...

    @abstractmethod
    def in_latex(self) -> Formula:
        """A formula whose names are pieces of LaTeX."""


Entry = Polynomial | Rounded | SelfWriting | Formula
Rows = Iterable[tuple[tuple[int, ...], Entry]]

_SOURCE_WIDTH = 96
_PYTHON, _MATHEMATICA, _LATEX = Python(), Mathematica(), Latex()

_FOR_MATHEMATICA = {
    "MultiPolylog": "(* HPL is the harmonic polylogarithm of the HPL or PolyLogTools package. *)\n",
    "LatticeSum": """\
latticeSum[j_, d_, n_Integer, z_] := Module[{f},
  f[a_, b_, i_] /; a < 0 || b < 0 || i == 0 = 0;
  f[a_, b_, 1] := Boole[a == 0 && b == 0]/n;
  f[a_, b_, i_] := f[a, b, i] = 2 f[a, b, i - 1] - f[a, b, i - 2] +
    (f[a - 1, b, i - 1] + f[a, b - 1, i - 1]/((1 - z)^((1 - i)/n) - 1))/n^2;
  Do[f[a, b, i], {i, n}, {a, 0, j}, {b, 0, d}];
  f[j, d, n]];
""",
}


@dataclass(frozen=True)
class Heading:
    """What a table holds, in the words of its comments and of its JSON."""

    quantity: str  # the name of an entry
    indices: tuple[str, ...]
    caption: str
    parameters: dict[str, Any]
    function: str = ""  # the special function in the formulas, if there is one


def _formula(entry: Entry) -> Formula:
    return entry.in_powers_of_T() if isinstance(entry, Polynomial) else entry


def _listed(index: Iterable[object], separator: str) -> str:
    return separator.join(map(str, index))


def _plain(entry: Entry) -> str:
    if isinstance(entry, SelfWriting):
        return entry.plain()
    return str(entry) if isinstance(entry, Rounded) else _PYTHON(_formula(entry))


def _comment(opening: str, text: str, closing: str = "") -> str:
    """One line for each sentence."""
    return "".join(f"{opening} {line}{closing}\n" for line in re.split(r"(?<=\w\.|\)\.) ", text))


def _text(heading: Heading, rows: Rows) -> Iterator[str]:
    yield _comment("#", heading.caption)
    for index, entry in rows:
        yield f"{heading.quantity}_{_listed(index, '_')} = {_plain(entry)}\n"


def _csv(heading: Heading, rows: Rows) -> Iterator[str]:
    cells = ((*index, _plain(entry)) for index, entry in rows)
    return csv_lines(chain([(*heading.indices, heading.quantity)], cells))


def _mathematica(heading: Heading, rows: Rows) -> Iterator[str]:
    caption = re.sub(r"t_f|N\b", lambda name: _MATHEMATICA(name[0]), heading.caption)
    yield _comment("(*", caption, " *)")
    yield _FOR_MATHEMATICA.get(heading.function, "")
    for index, entry in rows:
        if isinstance(entry, Rounded):
            digits, exponent = entry.parts()
            point = "" if "." in digits or digits == "0" else "."  # or it would be read as exact
            text = digits + point + (f"*^{exponent}" if exponent else "")
        elif isinstance(entry, SelfWriting):
            text = entry.mathematica()
        else:
            text = _MATHEMATICA(_formula(entry))
        yield f"{heading.quantity}[{_listed(index, ', ')}] = {text};\n"


def _latex_name(heading: Heading, index: Iterable[object]) -> str:
    name = {"mu": r"\mu", "cov": r"\mathrm{cov}"}.get(heading.quantity, heading.quantity)
    return f"{name}_{{{_listed(index, ',')}}}"


def _latex_paragraphs(entry: Entry) -> list[str]:
    if isinstance(entry, SelfWriting):
        return _LATEX.paragraphs(entry.in_latex())
    if not isinstance(entry, Rounded):
        return _LATEX.paragraphs(_formula(entry))
    digits, exponent = entry.parts()
    return [_LATEX.digits(digits) + (rf" \times 10^{{{exponent}}}" if exponent else "")]


def _packed(latex: str) -> list[str]:
    """``latex`` in lines of about the usual width, cut only outside braces."""
    return packed(((piece, len(piece) + 1) for piece in latex.split(BREAK)), _SOURCE_WIDTH + 1)


def _latex(heading: Heading, rows: Rows) -> Iterator[str]:
    # Paragraphs, unlike the cells of a table, break both across lines and across pages.
    yield _comment("%", f"{heading.caption} Put this inside a document; it needs no package.")
    yield r"""\begin{list}{}{\setlength{\leftmargin}{3em}\setlength{\itemindent}{-3em}%
  \setlength{\parsep}{0.4ex}\setlength{\itemsep}{1.5ex}}
\raggedright\binoppenalty=0 \relpenalty=10000
\setlength{\lineskiplimit}{2pt}\setlength{\lineskip}{3pt}
"""
    for index, entry in rows:
        first, *others = _latex_paragraphs(entry)
        paragraphs = [f"{_latex_name(heading, index)} = {first}", *others]
        lines = ("\n  ".join(_packed(paragraph)) for paragraph in paragraphs)
        yield r"\item " + "\\par\n".join(rf"$\displaystyle {text}$" for text in lines) + "\n"
    yield "\\end{list}\n"


def latex_document(heading: Heading, rows: Rows) -> Iterator[str]:
    yield "\\documentclass{article}\n\\begin{document}\n"
    yield from _latex(heading, rows)
    yield "\\end{document}\n"


def _markdown(heading: Heading, rows: Rows) -> Iterator[str]:
    yield heading.caption.replace("_", r"\_") + "\n\n"
    header = [*heading.indices, f"${_latex_name(heading, heading.indices)}$"]
    cells = ((*index, _markdown_cell(entry)) for index, entry in rows)
    yield from markdown_lines(header, cells, ["--:"] * len(heading.indices) + [":--"])


def _markdown_cell(entry: Entry) -> str:
    if isinstance(entry, Rounded):
        return str(entry)
    # Browsers wrap between formulas but not within one, so a long row is many formulas.
    lines = _packed(BREAK.join(_latex_paragraphs(entry)))
    spaced = ("{}" * line.startswith(("+ ", "- ")) + unbroken(line) for line in lines)
    return " ".join(f"${line.strip()}$" for line in spaced)


def _strings(formula: Formula) -> Any:
    """Numbers are written as strings, since many JSON readers round long ones."""
    return [_strings(part) for part in formula] if isinstance(formula, tuple) else str(formula)


def _json_fields(entry: Entry) -> str:
    if isinstance(entry, Rounded):
        return f'"value": "{entry}"'
    if isinstance(entry, SelfWriting):
        return f'"expression": {json.dumps(entry.plain())}'
    if not isinstance(entry, Polynomial):
        return f'"formula": {json.dumps(_strings(entry))}'
    # Digits need no escaping, and joining them is three times as fast as json.dumps.
    digits = ('", "'.join(map(fmpz.str, c.coeffs())) or "0" for c in entry.coefficients)
    lists = '"], ["'.join(digits)
    return f'"prefactor": {json.dumps(_strings(entry.prefactor))}, "coefficients": [["{lists}"]]'


def _json(heading: Heading, rows: Rows) -> Iterator[str]:
    fields = {"format": 1, **heading.parameters, "description": heading.caption}
    yield json.dumps(fields).removesuffix("}") + ', "rows": ['
    for place, (index, entry) in enumerate(rows):
        labels = "".join(f'"{name}": {i}, ' for name, i in zip(heading.indices, index, strict=True))
        yield f"{',' if place else ''}\n{{{labels}{_json_fields(entry)}}}"
    yield "\n]}\n"


WRITERS: dict[str, Callable[[Heading, Rows], Iterator[str]]] = {
    "text": _text,
    "markdown": _markdown,
    "latex": _latex,
    "csv": _csv,
    "json": _json,
    "mathematica": _mathematica,
}
