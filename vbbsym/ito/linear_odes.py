"""Exact solutions of m' = A(t) m: triangular blocks, then variation of constants.

A solution is kept as a sum of terms c * f(t) * exp(rate * t), with c and the rate in a field of
rational functions of the parameters. With constant coefficients each f is a power of t, and no
general integration is needed.
"""

import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from typing import Any

import sympy as sp

from vbbsym._core.progress import progress
from vbbsym.ito.integrals import integral
from vbbsym.ito.ratios import Ratio, factored, over_one_denominator, ratios
from vbbsym.ito.sums import hidden_zero
from vbbsym.ito.triangular import Rows, blocks, triangular_form

Term = tuple[sp.Expr, Ratio, Ratio]  # f, the rate and c
Function = dict[tuple[sp.Expr, Ratio], Ratio]  # the coefficient c of each (f, rate)


def _exponential(term: sp.Expr) -> sp.Expr:
    """exp(term), as a power if the term is a multiple of a logarithm."""
    for factor in sp.Mul.make_args(term):
        if isinstance(factor, sp.log):
            return factor.args[0] ** (term / factor)
    return sp.exp(term)


def growth(rate: sp.Expr, time: sp.Symbol) -> sp.Expr:
    """The exponential of the integral of ``rate`` from time 0."""
    exponent = sp.expand_mul(integral(rate, time))
    return sp.Mul(*map(_exponential, sp.Add.make_args(exponent)))


@lru_cache(2**14)
def _times(f: sp.Expr, g: sp.Expr) -> sp.Expr:
    """The same few functions of time meet again and again."""
    return f * g


class Calculus:
    """Sums, products and integrals of Functions, for a fixed set of coefficients."""

    def __init__(self, coefficients: Iterable[sp.Expr], time: sp.Symbol) -> None:
        self.time = time
        # The same few rates and integrals come up again and again.
        self._plus = cache(operator.add)
        self._integral = cache(lambda f, rate: list(self._integrated(f, rate)))
        parts = {c: self._separated(c) for c in coefficients}
        self.zero, self.one, *constants = ratios(
            [sp.S.Zero, sp.S.One, *(c for c, _ in parts.values())]
        )
        self.parts = {e: (c, parts[e][1]) for e, c in zip(parts, constants, strict=True)}

    def _separated(self, coefficient: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        if not coefficient.has(self.time):
            return coefficient, sp.S.One
        return sp.factor(coefficient).as_independent(self.time, as_Add=False)

    def _total(self, terms: Iterable[Term]) -> Function:
        total: Function = {}
        for f, rate, c in terms:
            total[f, rate] = total.get((f, rate), self.zero) + c
        return {key: c for key, c in total.items() if c}

    def function(self, coefficient: sp.Expr) -> Function:
        c, f = self.parts[coefficient]
        return {(f, self.zero): c} if c else {}

    def product(self, left: Function, right: Function) -> Function:
        """Over one denominator, so that the many products of terms need no gcd."""
        (mine, below), (theirs, under) = (over_one_denominator(f.values()) for f in (left, right))
        total: dict[tuple[sp.Expr, Ratio], Any] = defaultdict(int)
        for (f, rate), c in zip(left, mine, strict=True):
            for (g, other), d in zip(right, theirs, strict=True):
                total[_times(f, g), self._plus(rate, other)] += c * d
        return {key: self.one.new(c, below * under) for key, c in total.items() if c != 0}

    def combine(self, weights: Iterable[sp.Expr], functions: Iterable[Function]) -> Function:
        return self._total(
            (_times(f, self.parts[weight][1]), rate, c * self.parts[weight][0])
            for weight, function in zip(weights, functions, strict=True)
            for (f, rate), c in function.items()
        )

    def solve(self, a: Function, forcing: Function, start: Function) -> Function:
        """The solution of u' = a u + forcing that has the constant ``start`` at time 0."""
        varying = dict(a)
        own = varying.pop((sp.S.One, self.zero), self.zero)
        factor = growth(self.expression(varying), self.time) if varying else sp.S.One
        terms = [(f, rate, c) for (f, rate), c in start.items()]
        for (f, rate), c in forcing.items():
            terms += [(g, r, c * d) for g, r, d in self._integral(f / factor, rate - own)]
        return self._total((_times(f, factor), self._plus(rate, own), c) for f, rate, c in terms)

    def _integrated(self, f: sp.Expr, rate: Ratio) -> Iterator[Term]:
        """The terms of the integral of f(t) exp(rate t) from 0."""
        zero, one, time = self.zero, self.one, self.time
        exponent = f.as_coeff_exponent(time)[1]
        m = max(int(exponent), 0) if exponent.is_Integer else 0
        if f != time**m:
            found = integral(sp.powsimp(f * sp.exp(rate.factored() * time)), time)
            number, rest = found.as_coeff_Mul(rational=True)  # so that like terms are gathered
            yield rest, zero, one.scaled(number.p, number.q)
        elif hidden_zero(rate.factored()):
            yield time ** (m + 1), zero, one.scaled(1, m + 1)
        else:
            c = one / rate
            for k in range(m, 0, -1):  # by parts
                yield time**k, rate, c
                c = c.scaled(-k) / rate
            yield sp.S.One, rate, c
            yield sp.S.One, zero, c.scaled(-1)

    def expression(self, function: Function) -> sp.Expr:
        return sp.Add(
            *(
                c.factored() * f * sp.exp(rate.factored() * self.time)
                for (f, rate), c in function.items()
            )
        )


def _decomposed(matrix: Rows, group: list[Any], time: sp.Symbol) -> tuple[sp.Matrix, ...]:
    block = sp.Matrix([[matrix[row].get(column, 0) for column in group] for row in group])
    try:
        basis, form, inverse = triangular_form(block)
    except NotImplementedError as error:
        problem = str(error)
    else:
        if not basis.has(time):
            return basis, form, inverse
        problem = "no constant change of basis makes them triangular"
    raise ValueError(
        f"the equations for {group} close, but {problem}; "
        "moment_equations gives them, for a numerical solver"
    )


def solve(
    matrix: Rows, start: Mapping[Any, sp.Expr], weights: Mapping[Any, sp.Expr], time: sp.Symbol
) -> sp.Expr:
    """sum_i weights[i] m_i(t), where m_i' = sum_j matrix[i][j] m_j and m_i(0) = start[i]."""
    groups = [(group, _decomposed(matrix, group, time)) for group in blocks(matrix)]
    coefficients = [c for row in (*matrix.values(), start, weights) for c in row.values()]
    coefficients += [c for _, matrices in groups for m in matrices for c in m]
    calculus = Calculus(coefficients, time)
    combine = calculus.combine
    solved: dict[Any, Function] = {}

    def from_solved(row: Mapping[Any, sp.Expr]) -> Function:
        known = [column for column in row if column in solved]
        return combine((row[column] for column in known), (solved[column] for column in known))

    with progress("Solving the moment equations", len(matrix)) as advance:
        for group, (basis, form, inverse) in groups:
            forcings = [from_solved(matrix[row]) for row in group]
            starts = [calculus.function(start[row]) for row in group]
            modes: list[Function] = []
            for i in reversed(range(len(group))):
                forcing = combine([*inverse[i, :], *form[i, i + 1 :]], forcings + modes)
                own = calculus.function(form[i, i])
                modes.insert(0, calculus.solve(own, forcing, combine(inverse[i, :], starts)))
                advance()
            solved |= {row: combine(basis[i, :], modes) for i, row in enumerate(group)}
    return finished(calculus.expression(from_solved(weights)), coefficients, time)


def finished(result: sp.Expr, coefficients: Iterable[sp.Expr], time: sp.Symbol) -> sp.Expr:
    """A solution as users see it."""
    if result.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise ValueError(
            f"the equations are singular at {time} = 0; use change_clock to start at a later time"
        )
    if any(c.has(time) for c in coefficients) and result.is_rational_function(time):
        return factored(result)
    return result
