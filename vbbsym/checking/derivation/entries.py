"""What a derivation is made of."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from vbbsym._core.saved import Recipe, by_fields
from vbbsym.checking import Verdict


@dataclass(frozen=True)
class Step:
    """The claim lhs ``relation`` rhs on the domain ``where``, and the verdict on it.

    Numbers start at 1. The relation is one of =, <, <=, >, >= and !=.
    """

    number: int
    name: str
    lhs: sp.Expr
    rhs: sp.Expr
    where: dict[sp.Symbol, Any]
    verdict: Verdict
    note: str
    shown_as: str
    relation: str = "="

    def __repr__(self) -> str:
        return f"<Step {self.number} ({self.name}): {self.verdict}>"

    def __reduce__(self) -> Recipe:
        return by_fields(self)


@dataclass(frozen=True)
class Note:
    """Prose, and formulas to display after it. Nothing in it is checked."""

    text: str
    formulas: tuple[Any, ...]

    def __reduce__(self) -> Recipe:
        return by_fields(self)
