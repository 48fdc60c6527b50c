"""Values of infinite series whose terms have a rational ratio, with their convergence proved."""

from collections.abc import Iterator

import sympy as sp
from sympy import hyper

from vbbsym.checking.prove.algebra import linear_factors, partial_fractions
from vbbsym.checking.prove.asymptotics import Approach, Expander
from vbbsym.checking.prove.definitions import WAVES
from vbbsym.checking.prove.genericity import avoids_poles, is_count, is_regular
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import POSITIVE
from vbbsym.checking.prove.structure import counting
from vbbsym.checking.prove.tower import Exp
from vbbsym.checking.prove.zetas import is_in_disc, lerch

_MOST_SKIPPED = 3
_MOST_PARTS = 16


def values(term: sp.Expr, k: sp.Symbol, low: sp.Expr, outside: Region) -> Iterator[sp.Expr]:
    """Forms of the sum from ``low`` to infinity, in terms of Lerch's function or of ``hyper``."""
    region = counting(outside, k, low, sp.oo)
    if not is_regular(term, region):
        return
    yield from _of_one(term, k, low, region)
    parts = _parts(term, k, region)
    if 1 < len(parts) <= _MOST_PARTS:
        found = [next(_of_one(part, k, low, region), None) for part in parts]
        if None not in found and all(is_regular(part, region) for part in parts):
            yield sp.Add(*found)


def _parts(term: sp.Expr, k: sp.Symbol, region: Region) -> list[sp.Expr]:
    """The term multiplied out, with waves and Fibonacci numbers as exponentials."""

    def opened(node: sp.Expr) -> list[sp.Expr]:
        if k not in node.free_symbols or node.is_rational_function(k):
            return [node]
        if node.is_Add:
            return [part for summand in node.args for part in opened(summand)]
        if node.is_Mul or (node.is_Pow and node.exp.is_Integer and 0 < node.exp < 5):
            found = [sp.S.One]
            for factor in node.args if node.is_Mul else [node.base] * node.exp:
                found = [a * b for a in found for b in opened(factor)]
            return found
        if type(node) in WAVES or isinstance(node, sp.fibonacci | sp.lucas | sp.chebyshevt):
            other = region.rewrite(node).replace(Exp, sp.exp)
            return opened(other) if other != node else [node]
        return [node]

    return opened(term)


def _of_one(term: sp.Expr, k: sp.Symbol, low: sp.Expr, region: Region) -> Iterator[sp.Expr]:
    base, s, rest = _dirichlet_factor(term, k, region)
    ratio = region.normal(rest.subs(k, k + 1) / rest)
    if not ratio.is_rational_function(k) or (factors := linear_factors(ratio, k, region)) is None:
        return
    z, roots = factors
    uppers = [-root for root, m in roots.items() for _ in range(m)]
    lowers = [-root for root, m in roots.items() for _ in range(-m)]
    if (
        len(uppers) == len(lowers)
        and (rational := region.normal(rest / z**k)).is_rational_function(k)
    ) and (converges(z, s + sp.Add(*lowers) - sp.Add(*uppers), region)):
        if base == 1:
            value = of_rational(rational, z, k, low, region)
        else:
            value = _of_dirichlet(rational, z, base, s, k, low, region)
        yield from [value] * (value is not None)
    if base != 1:
        return
    for start in (low + j for j in range(_MOST_SKIPPED + 1)):
        if all(avoids_poles(b + start, region) for b in lowers):
            above, below = [a + start for a in uppers], [b + start for b in lowers]
            if _has_sum(above, below, z, region):
                head = sp.Add(*(term.subs(k, low + j) for j in range(start - low)))
                yield head + term.subs(k, start) * hyper([1, *above], below, z)
            return


def _has_sum(above: list[sp.Expr], below: list[sp.Expr], z: sp.Expr, region: Region) -> bool:
    if len(above) < len(below) or any(is_count(-a, region) for a in above):
        return True
    return len(above) == len(below) and converges(z, sp.Add(*below) - sp.Add(*above), region)


def converges(z: sp.Expr, decay: sp.Expr, region: Region) -> bool:
    """For terms that are z**k/k**decay times a series in 1/k."""
    if is_in_disc(z, region, POSITIVE):
        return True
    decay = region.real_part(region.normal(decay))
    return is_in_disc(z, region) and (
        region.is_positive(decay - 1) or (region.is_positive(decay) and region.is_nonzero(1 - z))
    )


def _dirichlet_factor(term: sp.Expr, k: sp.Symbol, region: Region) -> tuple[sp.Expr, ...]:
    """(base, s, rest), where term = rest/base**s for a positive linear base, or else 1."""
    for factor in sp.Mul.make_args(term):
        base, p = factor.as_base_exp()
        is_power = not p.is_Integer and not p.has(k) and base.has(k) and not base.diff(k).has(k)
        if is_power and region.is_positive(base) and region.is_positive(base.diff(k)):
            return base, -p, sp.Mul(*(f for f in sp.Mul.make_args(term) if f != factor))
    return sp.S.One, sp.S.Zero, term


def _of_dirichlet(
    rational: sp.Expr,
    z: sp.Expr,
    base: sp.Expr,
    s: sp.Expr,
    k: sp.Symbol,
    low: sp.Expr,
    region: Region,
) -> sp.Expr | None:
    slope, y = base.diff(k), sp.Dummy()
    shift = base.subs(k, 0) / slope
    parts = sp.expand(rational.subs(k, y - shift))
    found = []
    for part in sp.Add.make_args(parts):
        c, j = part.as_coeff_exponent(y)
        if c.has(y):
            return None
        found.append(c * lerch(z, s - j, low + shift, region))
    return slope**-s * z**low * sp.Add(*found)


def of_rational(
    rational: sp.Expr, z: sp.Expr, k: sp.Symbol, low: sp.Expr, region: Region
) -> sp.Expr | None:
    """The sum of rational * z**k, given that it converges, or its analytic continuation in z."""
    if (parts := partial_fractions(rational.subs(k, k + low), k, region)) is None:
        return None
    powers = sp.Poly(parts[0], k).terms() if parts[0] != 0 else []
    found = [c * (sp.polylog(-j, z) + int(j == 0)) for (j,), c in powers]
    found += [c * lerch(z, sp.S(m), -root, region) for c, root, m in parts[1]]
    return z**low * sp.Add(*found)


def converges_absolutely(term: sp.Expr, k: sp.Symbol, low: sp.Expr, outside: Region) -> bool:
    """Whether the terms are defined, and fall faster than 1/k by some power."""
    region = counting(outside, k, low, sp.oo)

    def is_small(expander: Expander) -> bool:
        return not expander.lasting(expander.of(term), sp.S.One)

    return is_regular(term, region) and bool(Approach(k, sp.oo, -1, region).judged(is_small))
