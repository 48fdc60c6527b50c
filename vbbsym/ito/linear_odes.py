"""Exact solutions of m' = A(t) m: triangular blocks, then variation of constants.

A solution is kept as a sum of terms c * f(t) * exp(rate * t), with c and the rate in a field of
rational functions of the parameters. With constant coefficients each f is a power of t, and no
general integration is needed.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import sympy as sp

from vbbsym._core.progress import progress
from vbbsym.ito.integrals import integral
from vbbsym.ito.ratios import Ratio, ratios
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


class _Calculus:
    """Sums, products and integrals of Functions, for a fixed set of coefficients."""

    def __init__(self, coefficients: Iterable[sp.Expr], time: sp.Symbol) -> None:
        self.time = time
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

    def constant(self, value: sp.Expr) -> Function:
        return {(sp.S.One, self.zero): self.parts[value][0]}

    def combine(self, weights: Iterable[sp.Expr], functions: Iterable[Function]) -> Function:
        return self._total(
            (f * self.parts[weight][1], rate, c * self.parts[weight][0])
            for weight, function in zip(weights, functions, strict=True)
            for (f, rate), c in function.items()
        )

    def solve(self, a: sp.Expr, forcing: Function, start: Function) -> Function:
        """The solution of u' = a u + forcing that has the constant ``start`` at time 0."""
        own, growth = self.parts[a][0], sp.S.One
        if a.has(self.time):
            exponent = sp.expand_mul(integral(a, self.time))
            own, growth = self.zero, sp.Mul(*map(_exponential, sp.Add.make_args(exponent)))
        terms = [(f, rate, c) for (f, rate), c in start.items()]
        for (f, rate), c in forcing.items():
            terms += [(g, r, c * d) for g, r, d in self._integrated(f / growth, rate - own)]
        return self._total((f * growth, rate + own, c) for f, rate, c in terms)

    def _integrated(self, f: sp.Expr, rate: Ratio) -> Iterator[Term]:
        """The terms of the integral of f(t) exp(rate t) from 0."""
        zero, one, time = self.zero, self.one, self.time
        m = int(sp.degree(f, time)) if f.is_polynomial(time) else 0
        if f != time**m:
            yield integral(sp.powsimp(f * sp.exp(rate.factored() * time)), time), zero, one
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
    calculus = _Calculus(coefficients, time)
    combine = calculus.combine
    solved: dict[Any, Function] = {}

    def from_solved(row: Mapping[Any, sp.Expr]) -> Function:
        known = [column for column in row if column in solved]
        return combine((row[column] for column in known), (solved[column] for column in known))

    with progress("Solving the moment equations", len(matrix)) as advance:
        for group, (basis, form, inverse) in groups:
            forcings = [from_solved(matrix[row]) for row in group]
            starts = [calculus.constant(start[row]) for row in group]
            modes: list[Function] = []
            for i in reversed(range(len(group))):
                forcing = combine([*inverse[i, :], *form[i, i + 1 :]], forcings + modes)
                modes.insert(0, calculus.solve(form[i, i], forcing, combine(inverse[i, :], starts)))
                advance()
            solved |= {row: combine(basis[i, :], modes) for i, row in enumerate(group)}
    result = calculus.expression(from_solved(weights))
    if result.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise ValueError(
            f"the equations are singular at {time} = 0; use change_clock to start at a later time"
        )
    if any(c.has(time) for c in coefficients) and result.is_rational_function(time):
        return sp.factor(result)
    return result
