"""Polynomials times exponentials and Gaussians; and rational functions times waves."""

import sympy as sp
from sympy import I, pi

from vbbsym.checking.prove.algebra import partial_fractions
from vbbsym.checking.prove.genericity import is_rarely_zero
from vbbsym.checking.prove.integrals.integrand import Integrand
from vbbsym.checking.prove.integrals.terms import NoMatch, Reader
from vbbsym.checking.prove.region import Region


def by_exponentials(integrand: Integrand) -> sp.Expr:
    """Each term is x**j * exp(-a*x**2 + b*x), which has a primitive by recurrence in j."""
    reader, parts = Reader(integrand.x, integrand.region), []
    for shape, c in reader.terms(integrand.f).items():
        rates = reader.powers(shape.exponent)
        j = shape.power
        if shape.logs or shape.factors or not (j.is_Integer and j >= 0) or set(rates) - {1, 2}:
            raise NoMatch
        a, b = (integrand.outside.normal(rates.get(p, sp.S.Zero)) for p in (2, 1))
        parts.append(c * (_gaussian(j, -a, b, integrand) if a != 0 else _linear(j, b, integrand)))
    return sp.Add(*parts)


def _linear(j: int, b: sp.Expr, integrand: Integrand) -> sp.Expr:
    region, (low, high) = integrand.outside, integrand.ends
    for end in integrand.ends:
        if end.is_infinite and not region.is_positive(-sp.sign(end) * region.real_part(b)):
            raise NoMatch
    plain = (high ** (j + 1) - low ** (j + 1)) / (j + 1)
    if b == 0:
        return plain

    def primitive(x: sp.Expr) -> sp.Expr:
        terms = ((-1) ** i * sp.ff(j, i) * x ** (j - i) / b ** (i + 1) for i in range(j + 1))
        return sp.S.Zero if x.is_infinite else sp.exp(sp.expand_mul(b * x)) * sp.Add(*terms)

    value, resonance = primitive(high) - primitive(low), _whole_factors(b, region)
    return sp.Piecewise((plain, sp.Eq(resonance, 0)), (value, True)) if resonance != 1 else value


def _whole_factors(b: sp.Expr, region: Region) -> sp.Expr:
    """The factors of b that vanish for some values of the integers, and so need cases."""
    found = [f for f, k in region.factored(b)[1] if k > 0 and not is_rarely_zero(f, region)]
    if not all(f.is_integer for f in found):
        raise NoMatch
    return sp.Mul(*found)


def _gaussian(j: int, a: sp.Expr, b: sp.Expr, integrand: Integrand) -> sp.Expr:
    region = integrand.outside
    if any(end.is_infinite for end in integrand.ends):
        if not region.is_positive(region.real_part(a)):
            raise NoMatch
    elif not is_rarely_zero(a, region):
        raise NoMatch
    ends = list(zip((-1, 1), integrand.ends, strict=True))
    root = sp.sqrt(a)
    rise = sum(
        way * (way if x.is_infinite else sp.erf(root * x - b / (2 * root))) for way, x in ends
    )
    moments = [sp.S.Zero, sp.sqrt(pi) / (2 * root) * sp.exp(b**2 / (4 * a)) * rise]
    for i in range(j):
        edge = sum(way * x**i * sp.exp(b * x - a * x**2) for way, x in ends if not x.is_infinite)
        moments.append((b * moments[-1] + i * moments[-2] - edge) / (2 * a))
    return moments[-1]


def by_residues(integrand: Integrand) -> sp.Expr:
    """Over the whole line, on a path that passes above the origin."""
    x, region = integrand.x, integrand.region
    if integrand.ends != (-sp.oo, sp.oo):
        raise NoMatch
    reader = Reader(x, region)
    waves: dict[sp.Expr, sp.Expr] = {}
    for shape, c in reader.terms(integrand.f).items():
        rates = reader.powers(shape.exponent)
        if shape.logs or set(rates) - {1}:
            raise NoMatch
        rational = c * x**shape.power * sp.Mul(*(g**p for g, p in shape.factors))
        frequency = region.normal(rates.get(1, sp.S.Zero) / I)
        waves[frequency] = waves.get(frequency, 0) + rational
    value = sp.Add(*(_closed(rational, omega, x, region) for omega, rational in waves.items()))
    if not integrand.converges_in_pieces():
        raise NoMatch
    return value


def _closed(rational: sp.Expr, omega: sp.Expr, x: sp.Symbol, region: Region) -> sp.Expr:
    """By Jordan's lemma. Without a wave, half of each way round gives the symmetric limit."""
    fractions, signs = partial_fractions(rational, x, region), region.signs(omega)
    if fractions is None or fractions[0] != 0 or signs is None or {-1, 1} <= signs:
        raise NoMatch
    if len(signs) > 1 and not region.vanishes(sum(c for c, _, m in fractions[1] if m == 1)):
        raise NoMatch  # it would jump as omega reaches zero
    way, parts = sum(signs), []
    for c, pole, m in fractions[1]:
        height = region.real_part(pole / I)
        if pole != 0 and not region.keeps_sign(height):
            raise NoMatch
        side = 1 if region.is_positive(height) else -1
        residue = c * (I * omega) ** (m - 1) / sp.factorial(m - 1) * sp.exp(I * omega * pole)
        parts.append(pi * I * (side + way) * residue)
    return sp.Add(*parts)
