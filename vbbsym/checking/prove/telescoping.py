"""Creative telescoping: recurrences for sums and integrals, with certificates that are proved."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import sympy as sp

from vbbsym.checking.prove.algebra import relation
from vbbsym.checking.prove.genericity import is_count, is_rarely_zero, is_regular
from vbbsym.checking.prove.goal import Goal
from vbbsym.checking.prove.integrals.integrand import Integrand
from vbbsym.checking.prove.integrals.primitives import combination
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.structure import body, counting, is_below

_HIGHEST_ORDER = 3
_MOST_UNKNOWNS = 60
_MOST_PEELED = 12


@dataclass(frozen=True)
class Recurrence:
    """The sum of coefficients[j] * node(n + j) is ``rest``."""

    coefficients: list[sp.Expr]
    rest: sp.Expr

    def is_regular(self, region: Region) -> bool:
        """Whether no value of an integer makes a part of it undefined."""
        return all(is_regular(part, region) for part in (*self.coefficients, self.rest))


def closed_sum(node: sp.Expr, goal: Goal) -> sp.Expr | None:
    """A finite sum whose terms are differences (Gosper)."""
    for found in _of_sum([node], goal):
        if found.is_regular(goal.region) and is_rarely_zero(found.coefficients[0], goal.region):
            return found.rest / found.coefficients[0]
    return None


def recurrences(node: sp.Expr, n: sp.Symbol, goal: Goal) -> Iterator[Recurrence]:
    """Those of the lowest order that hold on the goal's region, where n is unbounded above."""
    for order in range(1, _HIGHEST_ORDER + 1):
        shifted = [node.subs(n, n + j) for j in range(order + 1)]
        found = list((_of_sum if isinstance(node, sp.Sum) else _of_integral)(shifted, goal))
        yield from found
        if found:
            return


def _of_integral(nodes: list[sp.Expr], goal: Goal) -> Iterator[Recurrence]:
    x, low, high = nodes[0].limits[-1]
    if nodes[-1].limits != nodes[0].limits or not is_below(low, high, goal.region):
        return
    first = Integrand.of(body(nodes[0], x), x, low, high, goal.region)
    functions = [body(node, first.x) for node in nodes]
    if (
        not first.converges_in_pieces()
        or (found := combination(functions, first.x, first.region)) is None
    ):
        return
    coefficients, primitive = found
    slope = sp.Add(*map(sp.Mul, coefficients, functions)) - primitive.diff(first.x)
    if goal.prove(slope, first.region) is not None and (rest := first.rise(primitive)) is not None:
        yield Recurrence(coefficients, rest)


def _of_sum(nodes: list[sp.Expr], goal: Goal) -> Iterator[Recurrence]:
    """Zeilberger's method. The terms near the ends stay outside the telescope."""
    outside, k = goal.region, sp.Dummy("k", integer=True)
    lows, highs = ([node.limits[-1][j] for node in nodes] for j in (1, 2))
    gaps = [[outside.normal(end - ends[0]) for end in ends] for ends in (lows, highs)]
    if not all(gap.is_Integer and abs(gap) <= _MOST_PEELED for row in gaps for gap in row):
        return
    low, high = lows[0] + max(gaps[0]), highs[0] + min(gaps[1])
    terms = [body(node, k) for node in nodes]
    if not is_count(high - low + 1, outside):
        return
    if (found := certificate(terms, k, counting(outside, k, low, high - 1))) is None:
        return
    coefficients, primitive = found
    step = sp.Add(*map(sp.Mul, coefficients, terms)) - primitive.subs(k, k + 1) + primitive
    for a, b in [
        (low, high + 1),
        (low, high),
        (low + 1, high),
        (low, high - 1),
        (low + 1, high - 1),
    ]:
        if not (is_count(b - a, outside) and is_regular(primitive, counting(outside, k, a, b))):
            continue
        if goal.prove(step, counting(outside, k, a, b - 1)) is None:
            return
        edges = (
            c * term.subs(k, place)
            for c, term, first, last in zip(coefficients, terms, lows, highs, strict=False)
            for place in _run(first, a, outside) + _run(b, last + 1, outside)
        )
        yield Recurrence(coefficients, primitive.subs(k, b) - primitive.subs(k, a) + sp.Add(*edges))
        return


def _run(start: sp.Expr, stop: sp.Expr, region: Region) -> list[sp.Expr]:
    return [start + j for j in range(region.normal(stop - start))]


def certificate(
    terms: list[sp.Expr], k: sp.Symbol, region: Region
) -> tuple[list[sp.Expr], sp.Expr] | None:
    """A guess at constants that combine the terms to G(k + 1) - G(k), and at G."""
    kinds = [_sorted_factors(term, k, region) for term in terms]
    polynomial, plain, special = kinds[-1]
    below, degree = sp.S.One, 0
    for other, other_plain, _ in kinds:
        top, bottom = region.normal(other * other_plain / plain).as_numer_denom()
        below = sp.lcm(below, bottom.as_independent(k)[1] if not bottom.has(k) else bottom)
        if (top / bottom).is_rational_function(k):
            degree = max(degree, sp.degree(top, k) - sp.degree(bottom, k))
    below = sp.Mul(*(f**m for f, m in region.factored(below)[1] if f.has(k)))
    growths = region.normal(plain.subs(k, k + 1) / plain).atoms(sp.exp, sp.Pow)
    rates = [p for p in growths if p.as_base_exp()[1].has(k)]
    if rates:  # a basic series, whose ratio is rational in q**k
        logarithms = (
            sp.expand(p.as_base_exp()[1].diff(k) * sp.log(p.as_base_exp()[0])) for p in rates
        )
        unit = sp.exp(k * min(logarithms, key=lambda rate: abs(rate.as_coeff_Mul()[0])))
        powers = [unit**j for j in range(-3, 4)]
    elif below.is_polynomial(k):
        powers = [k**j for j in range(sp.degree(below, k) + degree + 3)]
    else:
        return None
    shapes = [sp.Mul(*row) for row in product(*(_span(factor, k) for factor in special))]
    if len(shapes) * len(powers) > _MOST_UNKNOWNS:
        return None
    guesses = [shape * power * plain / below for shape in shapes for power in powers]
    found = relation([guess.subs(k, k + 1) - guess for guess in guesses], terms, k, region)
    if found is None:
        return None
    rows = [found[0][j : j + len(powers)] for j in range(0, len(guesses), len(powers))]
    weights = [region.normal(-sp.Add(*map(sp.Mul, row, powers)) / below) for row in rows]
    return found[1], plain * sp.Add(*map(sp.Mul, weights, shapes))


def _span(factor: sp.Expr, k: sp.Symbol) -> list[sp.Expr]:
    """Products that span the shifts of a power of a function with a three-term recurrence."""
    base, p = factor.as_base_exp()
    if not (p.is_Integer and 0 < p < 4):
        return [factor]
    return [base ** (p - j) * base.subs(k, k + 1) ** j for j in range(p + 1)]


def _sorted_factors(
    term: sp.Expr, k: sp.Symbol, region: Region
) -> tuple[sp.Expr, sp.Expr, list[sp.Expr]]:
    """The polynomial factors, the other hypergeometric ones, and the rest."""
    polynomial, plain, special = sp.S.One, sp.S.One, []
    for factor in sp.Mul.make_args(term):
        if factor.has(k) and factor.is_polynomial(k):
            polynomial *= factor
            continue
        ratio = region.normal(factor.subs(k, k + 1) / factor)
        calls = ratio.atoms(sp.Function, sp.Sum, sp.Product)
        is_special = any(k in c.free_symbols and not isinstance(c, sp.exp) for c in calls)
        if is_special or (ratio != 1 and factor.has(sp.fibonacci, sp.lucas)):
            special.append(factor)
        else:
            plain *= factor
    return polynomial, plain, special
