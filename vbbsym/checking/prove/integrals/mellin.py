"""Integrals over (0, oo), as values of Mellin transforms (DLMF 1.14 and the chapters' tables).

A term's transform is continued analytically, each half of the range on its own. That is linear, it
gives zero for a pure power, and it is the integral when the whole converges with a power to spare.
So the terms may diverge one by one, and the value is the constant term in a small extra power.
"""

from collections.abc import Callable
from functools import reduce
from itertools import combinations

import sympy as sp
from sympy import gamma, hyper, pi

from vbbsym.checking.prove.algebra import partial_fractions
from vbbsym.checking.prove.asymptotics import Approach, Expander
from vbbsym.checking.prove.expansions import Scale, Unknown
from vbbsym.checking.prove.genericity import is_rarely_zero
from vbbsym.checking.prove.integrals import termwise
from vbbsym.checking.prove.integrals.integrand import Integrand
from vbbsym.checking.prove.integrals.terms import NoMatch, Reader, Shape, Terms, factor
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NONNEGATIVE
from vbbsym.checking.prove.smoothness import UNIT, avoids_cut
from vbbsym.checking.prove.structure import between
from vbbsym.checking.prove.zetas import is_in_disc, lerch

_H = sp.S.Half
EXTRA = sp.Dummy("epsilon", positive=True)
# The integral of y**(s - 1) * f(parameters, y).
_ONE_CALL: dict[type, Callable[..., sp.Expr]] = {
    sp.besselj: lambda s, n: 2 ** (s - 1) * gamma((n + s) / 2) / gamma((n - s) / 2 + 1),
    sp.bessely: lambda s, n: -2 / pi * sp.cos((s - n) * pi / 2) * _ONE_CALL[sp.besselk](s, n),
    sp.besselk: lambda s, n: 2 ** (s - 2) * gamma((s + n) / 2) * gamma((s - n) / 2),
    sp.erfc: lambda s: gamma((s + 1) / 2) / (s * sp.sqrt(pi)),
    sp.erf: lambda s: -_ONE_CALL[sp.erfc](s),
    sp.uppergamma: lambda s, a: gamma(a + s) / s,
    sp.lowergamma: lambda s, a: -gamma(a + s) / s,
    sp.expint: lambda s, n: gamma(s) / (s + n - 1),
    sp.airyai: lambda s: gamma(s) / (3 ** ((s + 2) / 3) * gamma((s + 2) / 3)),
    sp.airyaiprime: lambda s: -gamma(s) / (3 ** ((s + 1) / 3) * gamma((s + 1) / 3)),
    sp.atan: lambda s: -pi / (2 * s * sp.cos(pi * s / 2)),
    sp.acot: lambda s: -_ONE_CALL[sp.atan](s),
    sp.Si: lambda s: -gamma(s) * sp.sin(pi * s / 2) / s,
    sp.Ci: lambda s: -gamma(s) * sp.cos(pi * s / 2) / s,
}
_SIGNS = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
_TWO_CALLS: dict[type, Callable[..., sp.Expr]] = {
    sp.besselj: lambda s, m, n: (
        2 ** (s - 1)
        * gamma(1 - s)
        * gamma((m + n + s) / 2)
        / sp.Mul(*(gamma((i * m + j * n - s) / 2 + 1) for i, j in _SIGNS[:3]))
    ),
    sp.besselk: lambda s, m, n: (
        2 ** (s - 3) / gamma(s) * sp.Mul(*(gamma((s + i * m + j * n) / 2) for i, j in _SIGNS))
    ),
}


def by_mellin(integrand: Integrand) -> sp.Expr:
    """The integral over (0, oo)."""
    return by_transform(integrand, _transform)


def by_transform(integrand: Integrand, transform: Callable[[Shape, Reader], sp.Expr]) -> sp.Expr:
    """The integral, from each term's integral with x**EXTRA in place of its logarithms."""
    has_waves = integrand.f.has(sp.sin, sp.cos, sp.sinh, sp.cosh)
    for waves in (True, False)[: 1 + has_waves]:
        reader = Reader(integrand.x, integrand.region, waves)
        try:
            terms = reader.terms(integrand.f).items()
            parts = [(c, transform(shape, reader), shape.logs) for shape, c in terms]
        except NoMatch:
            continue
        if integrand.converges:
            return sp.Add(*(c * _derivative(f, m, integrand.outside) for c, f, m in parts))
    raise NoMatch


def _derivative(transform: sp.Expr, order: int, outside: Region) -> sp.Expr:
    """The constant term of a derivative in EXTRA, at zero."""
    if not transform.has(EXTRA):
        return transform
    e, region = between(outside, sp.S.Zero, sp.S.One)

    def coefficient(expander: Expander) -> sp.Expr:
        terms = expander.lasting(expander.of(transform.xreplace({EXTRA: e})), sp.S(order))
        if not all(s.is_plain and s.power.is_Integer and not s.logs for s in terms):
            raise Unknown
        return terms.get(Scale(sp.S(order)), sp.S.Zero) * sp.factorial(order)

    value = Approach(e, sp.S.Zero, 1, region, is_generic=True).judged(
        coefficient, max(order - 1, 0)
    )
    if value is None:
        raise NoMatch
    return value


def summed(terms: Terms, transform: Callable[[Shape, Reader], sp.Expr], reader: Reader) -> sp.Expr:
    """The transform of terms that one term was split into, and that have its logarithms."""
    if len({shape.logs for shape in terms}) > 1:
        raise NoMatch
    return sp.Add(*(c * transform(shape, reader) for shape, c in terms.items()))


def plain_power(shape: Shape, region: Region) -> sp.Expr:
    """s, for a formula that holds only if x**(s - 1) is integrable at zero as it stands."""
    if shape.logs or not region.is_positive(region.real_part(shape.power + 1)):
        raise NoMatch
    return shape.power + 1


def _transform(shape: Shape, reader: Reader) -> sp.Expr:
    bases = sorted((base for base, _ in shape.factors), key=sp.default_sort_key)
    if any(base.is_Add and base.has(sp.exp) for base in bases):
        return _geometric(shape, reader)
    if (merged := regrouped(shape, reader)) != shape:
        return _transform(merged, reader)
    if is_rational(shape, reader) and (len(bases) > 1 or not reader.binomial(bases[0])):
        return summed(simple_fractions(shape, bases, reader), _transform, reader)
    if shape.exponent != 0:
        return _damped(shape, bases, reader)
    if not bases:
        return sp.S.Zero
    if all(reader.binomial(b.args[0] if type(b) is sp.log else b) for b in bases):
        return _algebraic(shape, reader)
    return _of_calls(shape, reader)


def regrouped(shape: Shape, reader: Reader) -> Shape:
    """With two factors that have one power joined, if that makes them a binomial."""
    for (f, p), (g, q) in combinations(sorted(shape.factors, key=sp.default_sort_key), 2):
        if (p == q and f.is_Add and g.is_Add and reader.binomial(both := sp.expand(f * g))) and (
            p.is_integer or reader.region.is_positive(f)
        ):
            return shape.without(f, g).times(factor(both, p))
    return shape


def is_rational(shape: Shape, reader: Reader) -> bool:
    """Whether it has factors, and all are poles."""
    return bool(shape.factors) and all(
        p.is_Integer and p < 0 and (base.is_polynomial(reader.x) or reader.binomial(base))
        for base, p in shape.factors
    )


def simple_fractions(shape: Shape, bases: list[sp.Expr], reader: Reader) -> Terms:
    """With the product of these rational factors in partial fractions."""
    x, powers, v = reader.x, dict(shape.factors), sp.Dummy(positive=True)
    steps = [p for base in bases for p in reader.powers(base) if p != 0]
    step = steps[0] if len(set(steps)) == 1 else reduce(sp.gcd, steps)
    rational = sp.Mul(*(base ** powers[base] for base in bases)).subs(x, v ** (1 / step))
    region = reader.region.with_span(v, reader.region.domain[x])
    if (parts := partial_fractions(sp.powdenest(rational), v, region)) is None:
        raise NoMatch
    rest, found = shape.without(*bases), {}
    for (j,), c in sp.Poly(parts[0], v).terms():
        found[rest.times(Shape(j * step))] = c
    for c, root, m in parts[1]:
        if not is_rarely_zero(root, region):
            raise NoMatch
        found[rest.times(factor(1 + region.normal(-1 / root) * x**step, -m))] = c / (-root) ** m
    return {shape: c for shape, c in found.items() if c != 0}


def _size(p: sp.Expr, region: Region) -> sp.Expr:
    if not region.keeps_sign(p):
        raise NoMatch
    return p if region.is_positive(p) else -p


def _algebraic(shape: Shape, reader: Reader) -> sp.Expr:
    """(1 + c*x**p)**a with powers of its logarithm, or times another of the kind."""
    region, powers = reader.region, dict(shape.factors)
    first, *others = sorted(
        {b.args[0] if type(b) is sp.log else b for b in powers}, key=sp.default_sort_key
    )
    c, p = reader.monomial(first - 1)
    a, j, b = powers.pop(first, sp.S.Zero), powers.pop(sp.log(first), sp.S.Zero), sp.Dummy()
    if not (avoids_cut(c, region) and j.is_Integer and j >= 0):
        raise NoMatch
    s = (shape.power + 1 + EXTRA) / p
    if not others:
        if a == 0 and j == 1:
            return c**-s * pi / (s * sp.sin(pi * s)) / p
        return c**-s * gamma(s) / p * (gamma(-b - s) / gamma(-b)).diff(b, j).subs(b, a)
    (d, q), s = reader.monomial(others[0] - 1), plain_power(shape, region) / p
    if j or q != p or set(powers) != {others[0]} or not all(map(region.is_positive, (c, d))):
        raise NoMatch
    e = powers[others[0]]
    if not region.is_positive(-a - e - s):
        raise NoMatch
    return c**-s / p * sp.beta(s, -a - e - s) * hyper([-e, s], [-a - e], 1 - d / c)


def _of_calls(shape: Shape, reader: Reader) -> sp.Expr:
    if not all(base.is_Function and p in (1, 2) for base, p in shape.factors):
        raise NoMatch
    calls = [base for base, p in shape.factors for _ in range(p)]
    kind, z = type(calls[0]), calls[0].args[-1]
    table = _ONE_CALL if len(calls) == 1 else _TWO_CALLS
    parameters = [part for call in calls for part in call.args[:-1]]
    if kind is sp.Ei and len(calls) == 1:
        return -_of_calls(shape._replace(factors=factor(sp.expint(1, -z)).factors), reader)
    if kind not in table or len(calls) > 2 or any(part.has(reader.x) for part in parameters):
        raise NoMatch
    c, p = reader.monomial(z)
    if (type(calls[-1]), calls[-1].args[-1]) != (kind, z) or not reader.region.is_positive(c):
        raise NoMatch
    s = (shape.power + 1 + EXTRA) / p
    return c**-s * table[kind](s, *parameters) / _size(p, reader.region)


def _damped(shape: Shape, bases: list[sp.Expr], reader: Reader) -> sp.Expr:
    """With an exponential."""
    region, rates = reader.region, reader.powers(shape.exponent)
    p = max(rates, key=lambda p: p if p.is_number else sp.oo)
    c, s = -rates.pop(p), (shape.power + 1 + EXTRA) / p
    if not (bases or rates):
        if not (region.has_signs(region.real_part(c), NONNEGATIVE) and avoids_cut(c, region)):
            raise NoMatch
        return gamma(s) * c**-s / _size(p, region)
    if not region.is_positive(p) or len(bases) + len(rates) > 1:
        raise NoMatch
    if -p in rates and region.is_positive(c) and region.is_positive(d := -rates[-p]):
        return 2 / p * (d / c) ** (s / 2) * sp.besselk(s, 2 * sp.sqrt(c * d), evaluate=False)
    if rates:
        ((q, w),) = rates.items()
        shape = shape.times(factor(base := hyper([], [], w * reader.x**q)))
    else:
        (base,) = bases
    if isinstance(base, sp.besselk) and dict(shape.factors)[base] == 1:
        return _damped_bessel(plain_power(shape, region) / p, c, p, base, reader) / p
    if not region.is_positive(region.real_part(c)):
        raise NoMatch
    if (binomial := reader.binomial(base)) and binomial[1] == p:
        a = dict(shape.factors)[base]
        return _confluent(plain_power(shape, region) / p, c, binomial[0], a, region) / p
    if not isinstance(base, hyper):
        return summed(termwise.in_series(shape, base, reader), _transform, reader)
    return _against_gamma(shape, c, p, base, reader)


def _against_gamma(shape: Shape, c: sp.Expr, p: sp.Expr, series: hyper, reader: Reader) -> sp.Expr:
    region, start = reader.region, plain_power(shape, reader.region)
    ends = termwise.is_finite_sum(series, region)
    if dict(shape.factors)[series] != 1 or (len(series.ap) > len(series.bq) and not ends):
        raise NoMatch

    def integrate(extra: sp.Expr, uppers: list, lowers: list, w: sp.Expr, r: int) -> sp.Expr:
        s, z = (start + extra) / p, w * (r / c) ** r
        excess = len(uppers) + r - len(lowers)
        # On the edge, the series grows no faster than the weight decays while z stays below 1.
        is_below_one = r <= 2 and region.is_positive(c) and region.is_positive(1 - z)
        if not (ends or excess < 1 or (excess == 1 and is_below_one)):
            raise NoMatch
        return gamma(s) * c**-s / p * hyper([*uppers, *termwise.spread(s, r)], lowers, z)

    return termwise.in_steps_of(p, series, reader, integrate)


def _damped_bessel(s: sp.Expr, c: sp.Expr, p: sp.Expr, call: sp.Expr, reader: Reader) -> sp.Expr:
    """The integral of y**(s - 1) * exp(-c*y) * K(b*y)."""
    (b, q), n, region = reader.monomial(call.argument), call.order, reader.region
    margins = [b, region.real_part(c) + b, s + n, s - n]
    if q != p or n.has(reader.x) or not all(map(region.is_positive, margins)):
        raise NoMatch
    size = sp.sqrt(pi) * (2 * b) ** n / (c + b) ** (s + n) * gamma(s + n) * gamma(s - n)
    return size / gamma(s + _H) * hyper([s + n, n + _H], [s + _H], (c - b) / (c + b))


def _confluent(s: sp.Expr, c: sp.Expr, b: sp.Expr, a: sp.Expr, region: Region) -> sp.Expr:
    """The integral of y**(s - 1) * exp(-c*y) * (1 + b*y)**a, where Tricomi's U has another name."""
    w = c / b
    if region.is_positive(b) and s == 1:
        return sp.exp(w) * w ** (-a - 1) * sp.uppergamma(a + 1, w) / b
    if region.is_positive(b) and a == -1:
        return b**-s * sp.exp(w) * gamma(s) * sp.uppergamma(1 - s, w)
    if region.is_positive(b) and region.vanishes(a - s + 1):
        return (
            b**-s
            * w ** (_H - s)
            * sp.exp(w / 2)
            * gamma(s)
            * sp.besselk(s - _H, w / 2)
            / sp.sqrt(pi)
        )
    raise NoMatch


def _geometric(shape: Shape, reader: Reader) -> sp.Expr:
    """exp(-c*x) over a polynomial in exp(-d*x), which is a sum of Lerch's functions."""
    x, region, v = reader.x, reader.region, sp.Dummy(positive=True)
    rates = reader.powers(shape.exponent)
    rational = sp.Mul(*(base**p for base, p in shape.factors))
    slopes = {e: reader.monomial(e.exp) for e in rational.atoms(sp.exp) if e.has(x)}
    first = next(iter(slopes.values()))[0]
    ratios = {e: region.normal(rate / first) for e, (rate, _) in slopes.items()}
    is_linear = set(rates) <= {1} and all(p == 1 for _, p in slopes.values())
    if not (is_linear and all(r.is_Rational for r in ratios.values())):
        raise NoMatch
    d = _size(first, region) * abs(reduce(sp.gcd, ratios.values()))
    rational = rational.xreplace(
        {e: v ** region.normal(-rate / d) for e, (rate, _) in slopes.items()}
    )
    if rational.has(x) or not all(p.is_Integer for _, p in shape.factors):
        raise NoMatch
    above, below = sp.cancel(rational).as_numer_denom()
    (lowest,) = sp.Poly(above, v).monoms()[-1]
    wider = region.with_span(v, UNIT)
    parts = partial_fractions(sp.cancel(above / v**lowest) / below, v, wider)
    a, s = region.normal(lowest - rates.get(1, sp.S.Zero) / d), shape.power + 1 + EXTRA
    skipped = int(a == 0)  # then the first term is a pure power
    if parts is None or parts[0] != 0 or not region.is_positive(region.real_part(a + skipped)):
        raise NoMatch
    y, pieces = sp.Dummy(), []
    for c, root, m in parts[1]:
        z = region.normal(1 / root)
        if not (is_in_disc(z, region) and (z == 1 or region.is_nonzero(1 - z))):
            raise NoMatch
        counts = sp.Poly(sp.rf(y - a + 1, m - 1) / sp.factorial(m - 1), y).terms()
        series = sum(e * lerch(z, s - j, a + skipped, region) for (j,), e in counts)
        pieces.append(c * (-z) ** m * z**skipped * series)
    return gamma(s) * d**-s * sp.Add(*pieces)
