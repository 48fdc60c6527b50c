"""Equal forms of a formula that may lose fewer digits. Validation chooses among them."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

_MOST_OPERATIONS, _HIGHEST_POWER = 80, 16  # beyond them, factoring may take minutes


def forms(expr: sp.Expr) -> Iterator[sp.Expr]:
    """``expr`` itself first."""
    yield expr
    yield _without_differences(expr)
    degree = max((abs(p.exp) for p in expr.atoms(sp.Pow) if p.exp.is_Rational), default=1)
    if sp.count_ops(expr) <= _MOST_OPERATIONS and degree <= _HIGHEST_POWER:
        with suppress(sp.BasePolynomialError):
            yield _without_differences(sp.factor(expr))


def _without_differences(expr: sp.Expr) -> sp.Expr:
    expr = expr.replace(sp.log, _logarithm)
    return expr.replace(lambda node: node.is_Add, _sum)


def _logarithm(z: sp.Expr) -> sp.Expr:
    return log1p(z - 1) if z.is_Add and sp.S.One in z.args else sp.log(z)


def _less_one(factor: sp.Expr) -> sp.Expr | None:
    """factor - 1 without a difference, if ``factor`` is 1 where its argument vanishes."""
    if isinstance(factor, sp.exp):
        return expm1(factor.exp)
    if isinstance(factor, sp.cos | sp.cosh):
        half = factor.args[0] / 2
        return -2 * sp.sin(half) ** 2 if isinstance(factor, sp.cos) else 2 * sp.sinh(half) ** 2
    if isinstance(factor, sp.erf):
        return -sp.erfc(*factor.args)
    if factor.is_Pow and factor.base.is_Add and sp.S.One in factor.base.args:
        return expm1(factor.exp * log1p(factor.base - 1))
    return None


def _sum(node: sp.Add) -> sp.Expr:
    """c f - c becomes c (f - 1), and a difference with a root is multiplied by its conjugate."""
    for term in node.args:
        for factor in sp.Mul.make_args(term):
            weight = term / factor
            if -weight in node.args and (small := _less_one(factor)) is not None:
                return node - term + weight + weight * small
    if len(node.args) == 2 and any(map(_has_root, node.args)):
        first, second = node.args
        if first.could_extract_minus_sign() != second.could_extract_minus_sign():
            return sp.expand_mul(first**2 - second**2) / (first - second)
    return node


def _has_root(term: sp.Expr) -> bool:
    return any(f.is_Pow and abs(f.exp) == sp.S.Half for f in sp.Mul.make_args(term))
