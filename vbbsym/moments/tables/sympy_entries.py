"""Entries of a table that are SymPy expressions, in symbols that the user has named."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp
from flint import fmpq
from sympy.printing.mathematica import MCodePrinter

from vbbsym.moments.closed_forms.formula import Formula, add, multiply, power
from vbbsym.moments.tables.formats import SelfWriting


@dataclass(frozen=True)
class SympyEntry(SelfWriting):
    """``names`` are those of all the table's symbols, so that each row renames them alike."""

    expression: sp.Expr
    names: frozenset[str]

    def plain(self) -> str:
        return str(self.expression)

    def mathematica(self) -> str:
        bound = sorted({symbol.name for symbol in self.expression.atoms(sp.Symbol)} - self.names)
        return str(_Mathematica([*sorted(self.names), *bound]).doprint(self.expression))

    def in_latex(self) -> Formula:
        return _with_latex_leaves(self.expression)


class _Mathematica(MCodePrinter):
    """Built-in names begin with a capital, and an underscore makes a pattern."""

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__()
        self._names: dict[str, str] = {}
        for name in sorted(names, key=lambda name: _safe(name) != name):
            safe = _safe(name)
            while safe in self._names.values():
                safe += "x"
            self._names[name] = safe

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return self._names[symbol.name]

    _print_Dummy = _print_Symbol

    def _print_Indexed(self, entry: sp.Indexed) -> str:
        return f"{self._print(entry.base.label)}[{self.stringify(entry.indices, ', ')}]"

    def _print_Piecewise(self, cases: sp.Piecewise) -> str:
        return f"Piecewise[{self._print([list(case.args) for case in cases.args])}]"

    def _print_Heaviside(self, step: sp.Heaviside) -> str:
        return f"HeavisideTheta[{self._print(step.args[0])}]"


def _safe(name: str) -> str:
    letters = re.sub(r"[\W_]", "", name)
    if letters == "T" or letters[:1].islower():
        return letters
    return letters[0].lower() + letters[1:] if letters[:1].isupper() else f"a{letters}"


def _with_latex_leaves(expression: sp.Expr) -> Formula:
    """Sums, products and whole powers stay open, so that lines can break inside them."""
    if expression.is_Rational:
        return fmpq(expression.p, expression.q)
    if expression.is_Add:
        return add(*map(_with_latex_leaves, expression.as_ordered_terms()))
    if expression.is_Mul:
        return multiply(*map(_with_latex_leaves, expression.as_ordered_factors()))
    base, exponent = expression.args if expression.is_Pow else (expression, sp.S.Half)
    if exponent.is_Integer and (base.is_Symbol or base.is_Add):
        return power(_with_latex_leaves(base), int(exponent))
    text = sp.latex(expression).replace(r"\operatorname", r"\mathrm")
    return rf"\left({text}\right)" if expression.has(sp.Integral) else text
