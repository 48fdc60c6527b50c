"""The public Derivation."""

import inspect
from collections.abc import Mapping
from typing import Any, Self

import sympy as sp

from vbbsym._core.arguments import choice, shown
from vbbsym._core.saved import Recipe, by_name
from vbbsym.checking import check
from vbbsym.checking.arguments import ranges, statement
from vbbsym.checking.derivation.entries import Note, Step
from vbbsym.checking.derivation.formats import FORMATS, summary


def _text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, got {shown(value)}")
    return inspect.cleandoc(value)


class Derivation:
    """A chain of named steps, each checked by ``check`` as it is added.

    ``where`` is the domain of every step. A step that fails does not stop the chain: ask
    ``holds`` or ``first_failure``, or call ``require``.

    >>> x = sp.Symbol("x", real=True)
    >>> chain = Derivation("A square")
    >>> square = chain.step("Expand", (1 + x) ** 2, 1 + 2 * x + x**2)
    >>> slope = chain.step("Differentiate", sp.Derivative(square, x), 2 + x)
    >>> chain.holds, chain.first_failure.name
    (False, 'Differentiate')
    """

    def __init__(self, title: str, *, where: Mapping[sp.Symbol, Any] | None = None) -> None:
        self.title = _text("title", title)
        self._where = ranges(where)
        self._entries: list[Step | Note] = []

    def step(
        self,
        name: str,
        lhs: Any,
        rhs: Any = 0,
        *,
        where: Mapping[sp.Symbol, Any] | None = None,
        note: str = "",
        shown_as: str = "",
        timeout: float = 30,
    ) -> sp.Expr:
        """Check lhs = rhs, record the verdict and return rhs, for the next step to build on.

        ``lhs`` may be an ``Eq`` or an inequality, and the sides of an equation may hold O terms.
        ``where`` adds to the derivation's domain or replaces parts of it.
        ``note`` is prose that leads up to the formula. ``shown_as`` is LaTeX to display in place
        of a left side that is long, or that SymPy has already turned into the right side.
        """
        texts = _text("name", name), _text("note", note), _text("shown_as", shown_as)
        domain = self._where | ranges(where)
        left, right, relation = statement(lhs, rhs)
        verdict = check(
            *((left, right) if relation == "=" else (lhs,)), where=domain, timeout=timeout
        )
        if relation != "=" and lhs.rel_op != relation:  # show a < b as it was written
            left, right, relation = right, left, lhs.rel_op
        number = len(self.steps) + 1
        self._entries.append(
            Step(number, texts[0], left, right, domain, verdict, texts[1], texts[2], relation)
        )
        return right

    def note(self, text: str, *formulas: Any) -> None:
        """Add prose, with LaTeX between dollar signs, and SymPy ``formulas`` to display after it.

        Notes are not checked: they hold definitions, premises and assumptions.
        """
        for formula in formulas:
            if not isinstance(formula, sp.Basic | sp.MatrixBase) and not hasattr(formula, "_latex"):
                raise TypeError(f"a formula must be a SymPy object, got {shown(formula)}")
        self._entries.append(Note(_text("text", text), formulas))

    @property
    def steps(self) -> tuple[Step, ...]:
        """The steps so far. Each has a number, name, lhs, relation, rhs, where, verdict."""
        return tuple(entry for entry in self._entries if isinstance(entry, Step))

    @property
    def first_failure(self) -> Step | None:
        """The first step that is refuted or undecided. Its ``verdict`` has the witness."""
        return next((step for step in self.steps if not step.verdict.holds), None)

    @property
    def holds(self) -> bool:
        """Whether every step is proved or supported."""
        return self.first_failure is None

    def __bool__(self) -> bool:
        return self.holds

    def require(self) -> Self:
        """Return the derivation if it holds, and raise AssertionError if not."""
        if not self.holds:
            raise AssertionError(f"{self.title}: {summary(self.steps)}")
        return self

    def render(self, format: str = "markdown", *, methods: bool = True) -> str:
        """The derivation as "markdown", "text", or "latex" for a document that loads amsmath.

        With ``methods=False`` it leaves out how each step that holds was checked.
        """
        layout = FORMATS[choice("format", format, FORMATS)](methods)
        return layout.document(self.title, self._entries)

    def __str__(self) -> str:
        return self.render("text")

    def __repr__(self) -> str:
        return f"<Derivation {self.title!r}: {summary(self.steps)}>"

    def _repr_markdown_(self) -> str:
        return self.render("markdown")

    def __reduce__(self) -> Recipe:
        return by_name(self, "Derivation._of", self.title, self._where, self._entries)

    @classmethod
    def _of(cls, title: str, where: dict[sp.Symbol, Any], entries: list[Step | Note]) -> Self:
        """A saved derivation, with the verdicts that it had."""
        derivation = cls(title, where=where)
        derivation._entries += entries
        return derivation
