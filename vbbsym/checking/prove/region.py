"""A part of the domain, and what can be worked out on it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from random import Random
from typing import Self

import sympy as sp
from sympy.core.function import AppliedUndef

from vbbsym._core.precision import working_precision
from vbbsym.checking.domain import Domain, Span
from vbbsym.checking.prove.sign_sets import NEGATIVE, POSITIVE, Signs
from vbbsym.checking.prove.tower import Tower
from vbbsym.checking.refute import points, values
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.trials import draw_trial
from vbbsym.checking.refute.values import NoValue, Value, Values

_SAMPLES = 5


class Region(ABC):
    """The points of ``domain`` at which each expression in ``facts`` has one of the given signs.

    A proof may use the ranges as a superset, but it must not assume that the region fills them.
    The rules that answer its questions ask it questions in turn; ``ruled.RuledRegion`` joins them.
    """

    def __init__(self, domain: Domain, facts: Mapping[sp.Expr, Signs] | None = None) -> None:
        self.domain, self.facts = domain, dict(facts or {})
        self.kernels: dict[type, list[sp.Expr]] = {}  # the functions that stay as they are
        self._rewritten: dict[sp.Expr, sp.Expr] = {}
        self._signs: dict[sp.Expr, Signs | None] = {}
        self._normal: dict[sp.Expr, sp.Expr] = {}

    @abstractmethod
    def _rewrite_afresh(self, node: sp.Expr) -> sp.Expr: ...

    @abstractmethod
    def _signs_afresh(self, expr: sp.Expr) -> Signs | None: ...

    def with_span(self, symbol: sp.Symbol, span: Span) -> Self:
        """With a new variable, or a new range for an old one."""
        return type(self)(self.domain | {symbol: span}, self.facts)

    def with_fact(self, expr: sp.Expr, possible: Signs) -> Self:
        """The part on which ``expr`` has one of these signs."""
        return type(self)(self.domain, self.facts | {expr: possible})

    def at(self, symbol: sp.Symbol, value: sp.Expr) -> Self:
        """The slice on which ``symbol`` is ``value``."""
        fixed = {symbol: value}
        domain: Domain = {}
        for other, span in self.domain.items():
            moved = span.substituted(fixed)
            if other != symbol:  # an end that now refers to a later variable is given up
                domain[other] = moved if moved.parents <= set(domain) else Span(kind=span.kind)
        return type(self)(domain, {f.xreplace(fixed): known for f, known in self.facts.items()})

    def rewrite(self, node: sp.Expr) -> sp.Expr:
        """An equal expression that is nearer to normal form, or ``node`` itself."""
        if node.is_Symbol:
            return node
        if node not in self._rewritten:
            self._rewritten[node] = self._rewrite_afresh(node)
        return self._rewritten[node]

    def tower(self, *exprs: sp.Expr) -> Tower:
        """A field that holds ``exprs``."""
        return Tower(exprs, self.rewrite)

    def vanishes(self, expr: sp.Expr) -> bool:
        """Whether its normal form is zero."""
        return expr == 0 or self.tower(expr).fraction(expr)[0].is_zero()

    def normal(self, expr: sp.Expr) -> sp.Expr:
        """Its normal form, in SymPy's ordinary functions."""
        if expr.is_Atom:
            return expr
        if expr not in self._normal:
            tower = self.tower(expr)
            self._normal[expr] = tower.quotient(tower.fraction(expr))
        return self._normal[expr]

    def signs(self, expr: sp.Expr) -> Signs | None:
        """The signs that it may take where it is defined; None unless it is known to be real."""
        if expr not in self._signs:
            self._signs[expr] = None  # a question that leads back to itself has no answer
            try:
                found = self._signs_afresh(expr)
            finally:
                del self._signs[expr]
            self._signs[expr] = found
        return self._signs[expr]

    def has_signs(self, expr: sp.Expr, allowed: Signs) -> bool:
        """Whether it is real and takes no other signs than these."""
        found = self.signs(expr)
        return found is not None and found <= allowed

    def is_positive(self, expr: sp.Expr) -> bool:
        """Whether it is provably above zero."""
        return self.has_signs(expr, POSITIVE)

    def keeps_sign(self, expr: sp.Expr) -> bool:
        """Whether it is provably above zero, or provably below."""
        return self.signs(expr) in (POSITIVE, NEGATIVE)

    def is_real(self, expr: sp.Expr) -> bool:
        """Whether it is provably real."""
        return bool(expr.is_real and expr.is_Atom) or self.signs(expr) is not None

    def is_generic(self, expr: sp.Expr) -> bool:
        """Whether a continuous variable moves it, so that its integer values are isolated."""
        free = [x for x in expr.free_symbols if self.domain.get(x, Span()).kind != "integer"]
        return any(expr.is_rational_function(x) and self.normal(expr).has(x) for x in free)

    @cached_property
    def _samples(self) -> list[Values]:
        sampler = points.Sampler(self.domain, Random(0))
        found: list[Values] = []
        for _ in range(_SAMPLES * (8 if self.facts else 1)):
            if len(found) < _SAMPLES and (point := sampler.point(points.ordinary)) is not None:
                with suppress(NoValue), working_precision(128):
                    at = points.values_of(point)
                    if all(values.sign(program(f)(at)) in s for f, s in self.facts.items()):
                        found.append(at)
        return found

    def sampled(self, expr: sp.Expr, most: int = _SAMPLES) -> list[Value]:
        """Its values at a few points of the region, the same points at every call."""
        found, calls = [], {type(call): call for call in expr.atoms(AppliedUndef)}
        for j, at in enumerate(self._samples[:most]):
            with suppress(NoValue), working_precision(128):
                trials = {f: draw_trial(c, 3, Random(f"{f}{j}")) for f, c in calls.items()}
                found.append(program(expr)(at | trials))
        return found

    def looks_zero(self, expr: sp.Expr) -> bool:
        """False if a sample shows that no proof can succeed."""
        most = 3 if program(expr).rigorous else 1
        return not any(map(values.is_nonzero, self.sampled(expr, most)))
