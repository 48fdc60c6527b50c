"""Integrating a hypergeometric series term by term, against a gamma or a beta density."""

from collections.abc import Callable

import sympy as sp
from sympy import hyper

from vbbsym.checking.prove.genericity import avoids_poles, is_count
from vbbsym.checking.prove.integrals.terms import NoMatch, Reader, Shape, Terms, factor, product
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.series_forms import ELEMENTARY, as_series

_HALF = sp.S.Half


def in_series(shape: Shape, base: sp.Expr, reader: Reader) -> Terms:
    """With this factor written in terms of ``hyper``."""
    p = dict(shape.factors)[base]
    if reader.binomial(base):
        return {shape.without(base).times(factor(hyper([-p], [], 1 - base))): sp.S.One}
    if type(base) in ELEMENTARY:
        series = ELEMENTARY[type(base)](*base.args)
    else:
        series = as_series(base, reader.region) if base.is_Function else None
    if series is None or p != 1:
        raise NoMatch
    return product({shape.without(base): sp.S.One}, reader.terms(series))


def is_finite_sum(series: sp.Expr, region: Region) -> bool:
    """Whether the series ends."""
    return any(is_count(-a, region) for a in series.ap)


def spread(a: sp.Expr, r: int) -> list[sp.Expr]:
    """rf(a, r*k) is r**(r*k) times the product of rf(b, k) over these b."""
    return [(a + j) / r for j in range(r)]


def in_steps_of(
    p: sp.Expr,
    series: sp.Expr,
    reader: Reader,
    integrate: Callable[[sp.Expr, list, list, sp.Expr, int], sp.Expr],
) -> sp.Expr:
    """Calls integrate(extra power of x, uppers, lowers, w, r) for series in w*x**(r*p)."""
    (w, q), region = reader.monomial(series.argument), reader.region
    uppers, lowers, r = list(series.ap), list(series.bq), region.normal(q / p)
    if any(c.has(reader.x) for c in uppers + lowers) or not (2 * r).is_Integer or r <= 0:
        raise NoMatch
    if not all(avoids_poles(b, region) for b in lowers):
        raise NoMatch
    if r.is_Integer:
        return integrate(sp.S.Zero, uppers, lowers, w, int(r))
    # The even terms and the odd terms are series in the square.
    parts, square = [], w**2 * sp.S(4) ** (len(uppers) - len(lowers) - 1)
    for odd in (0, 1):
        above, below = ([c for a in row for c in spread(a + odd, 2)] for row in (uppers, lowers))
        first = (w * sp.Mul(*uppers) / sp.Mul(*lowers)) ** odd
        parts.append(first * integrate(odd * q, above, [*below, odd + _HALF], square, int(2 * r)))
    return sp.Add(*parts)
