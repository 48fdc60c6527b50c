"""Integrals over (0, 1): Euler's beta integral, its derivatives, and series taken against it."""

import sympy as sp
from sympy import gamma, hyper

from vbbsym.checking.prove.integrals import mellin, termwise
from vbbsym.checking.prove.integrals.integrand import Integrand
from vbbsym.checking.prove.integrals.terms import NoMatch, Reader, Shape, factor
from vbbsym.checking.prove.smoothness import avoids_cut


def by_beta(integrand: Integrand) -> sp.Expr:
    """The integral over (0, 1). Terms may diverge one by one at 0, as in ``mellin``; not at 1."""
    return mellin.by_transform(integrand, _transform)


def _transform(shape: Shape, reader: Reader) -> sp.Expr:
    try:
        return _single(shape, reader)
    except NoMatch:
        if (merged := mellin.regrouped(shape, reader)) != shape:
            return _transform(merged, reader)
        raise


def _single(shape: Shape, reader: Reader) -> sp.Expr:
    region, powers = reader.region, dict(shape.factors)
    edges = {b.args[0] if type(b) is sp.log else b for b in powers}
    edges = {edge for edge in edges if (reader.binomial(edge) or [0])[0] == -1}
    edge = min(edges, key=sp.default_sort_key, default=1 - reader.x)
    b, j = powers.pop(edge, sp.S.Zero) + 1, powers.pop(sp.log(edge), sp.S.Zero)
    if not (region.is_positive(region.real_part(b)) and j.is_Integer and j >= 0):
        raise NoMatch
    p = reader.monomial(edge - 1)[1]
    if shape.exponent != 0:
        series = factor(hyper([], [], shape.exponent))
        return _single(shape._replace(exponent=sp.S.Zero).times(series), reader)
    if not powers:
        s, c = (shape.power + 1 + mellin.EXTRA) / p, sp.Dummy()
        if b == 1 and j == 0:
            return 1 / (s * p)
        return gamma(s) / p * (gamma(c) / gamma(c + s)).diff(c, j).subs(c, b)
    bases = sorted(powers, key=sp.default_sort_key)
    if j:
        raise NoMatch
    if (mellin.is_rational(shape.without(edge), reader)) and (
        (reduced := _lowered(shape, edge, bases, reader)) is not None
    ):
        return reduced
    if len(bases) > 1:
        raise NoMatch
    if not isinstance(bases[0], hyper):
        return mellin.summed(termwise.in_series(shape, bases[0], reader), _transform, reader)
    if powers[bases[0]] != 1:
        raise NoMatch
    return _against_beta(shape, b, p, bases[0], reader)


def _lowered(shape: Shape, edge: sp.Expr, poles: list[sp.Expr], reader: Reader) -> sp.Expr | None:
    """In partial fractions, and with square roots moved below the line, where they are simplest."""
    x, b = reader.x, dict(shape.factors).get(edge, sp.S.Zero)
    extras = [(x, shape.power), (edge, b)] if edge == 1 - x else []
    lifts = [(g, p + sp.S.Half) for g, p in extras if (p - sp.S.Half).is_Integer and p > 0]
    if not all(pole.is_polynomial(x) for pole in poles):
        lifts = []
    if not lifts and len(poles) == 1 and reader.binomial(poles[0]):
        return None
    above = sp.expand(sp.Mul(*(g**k for g, k in lifts)))
    for g, k in lifts:
        shape = shape.times(Shape(-k) if g == x else factor(g, -k))
    if lifts:
        shape, poles = shape.times(factor(above)), [*poles, above]
    return mellin.summed(mellin.simple_fractions(shape, poles, reader), _transform, reader)


def _against_beta(shape: Shape, b: sp.Expr, p: sp.Expr, series: hyper, reader: Reader) -> sp.Expr:
    region, m = reader.region, shape.logs
    start = mellin.plain_power(shape._replace(logs=0 if b == 1 else m), region)
    p = reader.monomial(series.argument)[1] if b == 1 else p
    ends = termwise.is_finite_sum(series, region)

    def integrate(extra: sp.Expr, uppers: list, lowers: list, w: sp.Expr, r: int) -> sp.Expr:
        s = (start + extra) / p
        above = [*uppers, *termwise.spread(s, r) * (m + 1)]
        below = [*lowers, *termwise.spread(s + b, r) * (m + 1)]
        if len(uppers) > len(lowers) and not (ends or avoids_cut(1 - w, region)):
            is_summable = w == 1 and region.is_positive(sp.Add(*below) - sp.Add(*above))
            if not is_summable:
                raise NoMatch
        first = 1 / (s * p) ** (m + 1) if b == 1 else gamma(s) * gamma(b) / gamma(s + b) / p
        # The m-th derivative in the extra power is to be the integral with the logarithms.
        return (-mellin.EXTRA) ** m * first * hyper(above, below, w)

    if not region.is_positive(p):
        raise NoMatch
    return termwise.in_steps_of(p, series, reader, integrate)
