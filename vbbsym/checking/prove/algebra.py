"""Roots, partial fractions and linear relations, over the constants of a tower."""

from collections.abc import Sequence
from functools import reduce
from itertools import combinations

import sympy as sp

from vbbsym.checking.prove.genericity import is_rarely_zero
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.tower import Polynomial, Tower

Roots = dict[sp.Expr, int]  # with multiplicities, which are negative for poles
_HIGHEST_DEGREE = 8


def linear_factors(expr: sp.Expr, x: sp.Symbol, region: Region) -> tuple[sp.Expr, Roots] | None:
    """(c, roots), such that a rational function is c times the product of (x - root)**m."""
    constant, factors = region.factored(expr)
    roots: Roots = {}
    for factor, m in factors:
        if x not in factor.free_symbols:
            constant *= factor**m
            continue
        if not factor.is_polynomial(x):
            return None
        polynomial = sp.Poly(factor, x)
        found = _roots(polynomial, region)
        if found is None or not is_rarely_zero(polynomial.LC(), region):
            return None
        constant *= polynomial.LC() ** m
        for root in found:
            roots[root] = roots.get(root, 0) + m
    return constant, {root: m for root, m in roots.items() if m}


def _roots(polynomial: sp.Poly, region: Region) -> list[sp.Expr] | None:
    a, b, *rest = polynomial.all_coeffs()
    if not rest:
        return [region.normal(-b / a)]
    if len(rest) == 1:
        square = b**2 - 4 * a * rest[0]
        constant, factors = region.factored(square)  # either root will do, so take out squares
        outside = sp.Mul(*(factor ** (m // 2) for factor, m in factors))
        within = constant * sp.Mul(*(factor ** (m % 2) for factor, m in factors))
        root = sp.I * sp.sqrt(-within) if region.is_positive(-within) else sp.sqrt(within)
        return [region.normal((way * outside * root - b) / (2 * a)) for way in (1, -1)]
    if polynomial.degree() > _HIGHEST_DEGREE:
        return None
    guesses = sp.roots(polynomial, multiple=True, cubics=False, quartics=False)
    product = a * sp.Mul(*(polynomial.gen - guess for guess in guesses))
    return guesses if region.vanishes(polynomial.as_expr() - product) else None


def partial_fractions(
    expr: sp.Expr, x: sp.Symbol, region: Region
) -> tuple[sp.Expr, list[tuple[sp.Expr, sp.Expr, int]]] | None:
    """A polynomial, and the (c, root, m) of each c/(x - root)**m; for generic parameters."""
    if not expr.is_rational_function(x):
        return None
    above, below = region.normal(expr).as_numer_denom()
    if (factors := linear_factors(below, x, region)) is None:
        return None
    lead, poles = factors
    if not all(is_rarely_zero(region.normal(a - b), region) for a, b in combinations(poles, 2)):
        return None
    parts = []
    for root, m in poles.items():
        rest = above / lead / sp.Mul(*((x - r) ** j for r, j in poles.items() if r != root))
        for j in range(m):
            value = rest.diff(x, j).subs(x, root) / sp.factorial(j)
            parts.append((region.normal(value), root, m - j))
    is_proper = sp.degree(above, x) < sum(poles.values())
    return sp.S.Zero if is_proper else sp.quo(above, below, x), [p for p in parts if p[0] != 0]


def monomials(expr: sp.Expr, x: sp.Symbol, region: Region) -> tuple[list[sp.Expr], sp.Expr, int]:
    """The products of functions of x in its numerator, its denominator, and its degree in x."""
    tower = region.tower(expr, x)
    (above, below), varying = tower.fraction(expr), tower.varying(x)
    own = tower.fraction(x)[0].degrees().index(1)
    shapes = {
        tuple(n * (varying[i] and i != own) for i, n in enumerate(powers))
        for powers in above.monoms()
    }
    found = [tower.expression(above.context().term(exp_vec=shape)) for shape in sorted(shapes)]
    moving = [(tower.expression(f), m) for f, m in below.factor()[1]]
    denominator = sp.Mul(*(f**m for f, m in moving if x in f.free_symbols))
    return found, denominator, int(above.degrees()[own])


def relation(
    helpers: Sequence[sp.Expr],
    wanted: Sequence[sp.Expr],
    x: sp.Symbol,
    region: Region,
    over_polynomials: bool = False,
) -> tuple[list[sp.Expr], list[sp.Expr]] | None:
    """Coefficients that combine all these to zero, with as few ``wanted`` as can be.

    They are free of x, or else polynomials in it.
    """
    exprs = [*helpers, *wanted]
    tower = region.tower(*exprs, x)
    varying = tower.varying(x)
    varying[tower.fraction(x)[0].degrees().index(1)] = not over_polynomials
    basis: list[tuple[tuple, dict]] = []
    for j, column in enumerate(_columns(exprs, varying, tower)):
        for row, other in basis:
            if row in column:
                column = _eliminated(column, other, row, tower)
        if rows := [row for row in column if isinstance(row, tuple)]:
            basis.append((min(rows, key=lambda row: len(column[row])), column))
        elif j >= len(helpers):
            found = [
                tower.expression(column[i]) if i in column else sp.S.Zero for i in range(j + 1)
            ]
            return found[: len(helpers)], found[len(helpers) :]
    return None


def _columns(exprs: list[sp.Expr], varying: list[bool], tower: Tower) -> list[dict]:
    """The coefficient of each monomial in x's generators, and a 1 in the column's own place."""
    fractions = list(map(tower.fraction, exprs))
    common = reduce(lambda a, b: a * (b / a.gcd(b)), (below for _, below in fractions))
    ring, columns = common.context(), []
    for j, (above, below) in enumerate(fractions):
        rows: dict[tuple, dict] = {}
        for powers, c in tower.reduced(above * (common / below)).terms():
            row = tuple(n * moves for n, moves in zip(powers, varying, strict=True))
            rows.setdefault(row, {})[tuple(n - m for n, m in zip(powers, row, strict=True))] = c
        column: dict = {row: ring.from_dict(terms) for row, terms in rows.items()}
        columns.append(column | {j: ring.constant(1)})
    return columns


def _eliminated(column: dict, other: dict, row: tuple, tower: Tower) -> dict:
    shared = column[row].gcd(other[row])
    a, b = other[row] / shared, column[row] / shared
    entries: dict[object, Polynomial] = {
        key: tower.reduced(a * column.get(key, 0) - b * other.get(key, 0))
        for key in column.keys() | other.keys()
    }
    entries = {key: entry for key, entry in entries.items() if not entry.is_zero()}
    content = reduce(lambda p, q: p if p.is_one() else p.gcd(q), sorted(entries.values(), key=len))
    return {key: entry / content for key, entry in entries.items()}
