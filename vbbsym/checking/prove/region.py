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
from vbbsym.checking.prove.polynomials import in_sympy
from vbbsym.checking.prove.sign_sets import ANY, NEGATIVE, POSITIVE, ZERO, Signs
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
        self.convergent: set[sp.Expr] = set()  # the sums and integrals known to have values
        self.answers: dict[tuple, bool] = {}  # to questions that other modules put to it
        self._parent: tuple[Region, sp.Symbol] | None = None  # which it extends by this variable
        self._rewritten: dict[sp.Expr, sp.Expr] = {}
        self._signs: dict[sp.Expr, Signs | None] = {}
        self._normal: dict[sp.Expr, sp.Expr] = {}

    @abstractmethod
    def _rewrite_afresh(self, node: sp.Expr) -> sp.Expr: ...

    @abstractmethod
    def _signs_afresh(self, expr: sp.Expr) -> Signs | None: ...

    def with_span(self, symbol: sp.Symbol, span: Span) -> Self:
        """With a new variable, or a new range for an old one."""
        wider = type(self)(self.domain | {symbol: span}, self.facts)
        wider._parent = None if symbol in self.domain else (self, symbol)
        return wider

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
            if self._parent is not None and not expr.has(self._parent[1]):
                return self._parent[0].signs(expr)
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

    def is_nonzero(self, expr: sp.Expr) -> bool:
        """Whether it provably has no zero."""
        if self.has_signs(expr, ANY - ZERO) or isinstance(expr, sp.exp | sp.gamma | sp.factorial):
            return True
        if expr.is_Mul:
            return all(map(self.is_nonzero, expr.args))
        if expr.is_Pow:  # the reciprocal of a gamma function has zeros
            return self.is_nonzero(expr.base) and not isinstance(expr.base, sp.gamma | sp.factorial)
        if expr.is_Symbol or self.is_real(expr) or self.has_vanishing_power(expr):
            return False
        parts = self.real_part(expr), self.real_part(expr / sp.I)
        return any(self.has_signs(part, ANY - ZERO) for part in parts) or self.is_positive(
            self.normal(parts[0] ** 2 + parts[1] ** 2)
        )

    def has_vanishing_power(self, expr: sp.Expr) -> bool:
        """Whether it has a power that may be zero, though its normal form is an exponential."""
        return any(not (p.exp.is_Rational or self.is_nonzero(p.base)) for p in expr.atoms(sp.Pow))

    def real_part(self, expr: sp.Expr) -> sp.Expr:
        """Its real part, with no complex numbers left in it if they can be removed."""
        return expr if self.is_real(expr) else self.normal(sp.re(expr, evaluate=False))

    def factored(self, expr: sp.Expr) -> tuple[sp.Expr, list[tuple[sp.Expr, int]]]:
        """The rational content of its normal form, and the factors with their powers."""
        if expr.is_Symbol:
            return sp.S.One, [(expr, 1)]
        tower = self.tower(expr)
        constant, factors = tower.factors(tower.fraction(expr))
        return constant, [(tower.expression(factor), k) for factor, k in factors]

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
        if is_costly(expr := in_sympy(expr)):
            return []
        found, calls = [], {type(call): call for call in expr.atoms(AppliedUndef)}
        for j, at in enumerate(self._samples[:most]):
            with suppress(NoValue), working_precision(128):
                trials = {f: draw_trial(c, 3, Random(f"{f}{j}")) for f, c in calls.items()}
                found.append(program(expr)(at | trials))
        return found

    def looks_zero(self, expr: sp.Expr) -> bool:
        """False if a sample shows that no proof can succeed."""
        return not any(map(values.is_nonzero, self.sampled(expr, 3)))


def is_costly(expr: sp.Expr) -> bool:
    """Whether its values take quadrature or estimates, which proofs neither wait for nor trust."""
    endless = any(node.has(sp.oo, -sp.oo) for node in expr.atoms(sp.Sum, sp.Product))
    return endless or expr.has(sp.Integral, sp.Limit, sp.lerchphi) or not program(expr).rigorous
