"""What a generated function is made from."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp


@dataclass(frozen=True)
class Kernel:
    """A scalar function of doubles: named ``steps`` in order, then one or several ``results``.

    Each symbol's name becomes a Python name. Steps are never substituted into one another, so they
    fix the order of operations where rounding matters.
    """

    name: str
    doc: str
    arguments: Sequence[sp.Symbol]
    results: Sequence[sp.Expr]
    steps: Sequence[tuple[sp.Symbol, sp.Expr]] = ()
    inline: bool = False  # inline into callers, so that their loops can vectorise
    # Call _core/elementary.py, which vectorises, on the narrower domains that it states.
    elementary: bool = False
    complex: bool = False  # every value is a complex double, on SymPy's principal branches
