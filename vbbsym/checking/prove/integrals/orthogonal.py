"""Products of classical polynomials against their weight, from the three-term recurrence alone."""

from collections.abc import Callable

import sympy as sp

from vbbsym.checking.prove.genericity import is_count, is_rarely_zero, is_regular
from vbbsym.checking.prove.integrals.integrand import Integrand
from vbbsym.checking.prove.integrals.terms import NoMatch
from vbbsym.checking.prove.polynomials import ORTHOGONAL, Jacobi, Laguerre, times_x
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.structure import is_below


def by_orthogonality(integrand: Integrand, integral: Callable[[Integrand], sp.Expr]) -> sp.Expr:
    """``integral`` is asked only for that of the weight."""
    calls = [call for call in integrand.f.atoms(*ORTHOGONAL) if call.has(integrand.x)]
    if len({(type(call), call.args[1:]) for call in calls}) != 1:
        raise NoMatch
    family, outside = calls[0], integrand.outside
    if any(part.has(integrand.x) for call in calls for part in call.args[:-1]):
        raise NoMatch
    if not all(is_count(call.args[0], outside) for call in calls):
        raise NoMatch
    names = {call: sp.Dummy() for call in calls}
    integrand = _in_argument(integrand.with_function(integrand.f.xreplace(names)), family.args[-1])
    y, (weight, ends) = integrand.x, _weight(family, integrand.x, outside)
    if integrand.ends != ends:
        raise NoMatch
    rest = integrand.region.normal(integrand.f / weight)
    if not rest.is_polynomial(y, *names.values()):
        raise NoMatch
    parts = []
    for (power, *counts), c in sp.Poly(rest, y, *names.values()).terms():
        degrees = [call.args[0] for call, j in zip(calls, counts, strict=True) for _ in range(j)]
        if len(degrees) > 2 or not is_regular(c, outside):
            raise NoMatch
        n, m = (*degrees, sp.S.Zero, sp.S.Zero)[:2]
        parts.append(c * _matrix_element(family, power, n, m, outside))
    return integral(integrand.with_function(weight)) * sp.Add(*parts)


def _in_argument(integrand: Integrand, argument: sp.Expr) -> Integrand:
    """With the polynomials' own argument as the variable."""
    x, outside = integrand.x, integrand.outside
    slope, start = argument.diff(x), argument.subs(x, 0)
    if slope.has(x) or not (outside.keeps_sign(slope) and outside.is_real(start)):
        raise NoMatch
    way = 1 if outside.is_positive(slope) else -1
    ends = [way * e if e.is_infinite else outside.normal(start + slope * e) for e in integrand.ends]
    low, high = ends[::way]
    if not is_below(low, high, outside):
        raise NoMatch
    return integrand.mapped(sp.Lambda(x, (x - start) / slope), low, high, way)


def _weight(family: sp.Expr, y: sp.Symbol, region: Region) -> tuple[sp.Expr, tuple]:
    if isinstance(family, Laguerre):
        return y ** family.args[1] * sp.exp(-y), (0, sp.oo)
    if not isinstance(family, Jacobi):
        return sp.exp(-(y**2)), (-sp.oo, sp.oo)
    _, a, b, _ = family.args
    # Otherwise the recurrence is 0/0 at the first degree, and SymPy would cancel it.
    if not (is_rarely_zero(a + b + 1, region) and (a == b or is_rarely_zero(a + b, region))):
        raise NoMatch
    return (1 - y) ** a * (1 + y) ** b, (-1, 1)


def _matrix_element(family: sp.Expr, power: int, n: sp.Expr, m: sp.Expr, region: Region) -> sp.Expr:
    """The mean of y**power * p(n) * p(m). No path returns from below the degree zero."""
    shares = {0: sp.S.One}
    for _ in range(power):
        moved: dict[int, sp.Expr] = {}
        for shift, share in shares.items():
            for step, c in zip((1, 0, -1), times_x(family, n + shift), strict=True):
                if not is_regular(c, region):
                    raise NoMatch
                moved[shift + step] = moved.get(shift + step, 0) + share * c
        shares = moved
    k = sp.Dummy("k", integer=True)
    norm = sp.Product(times_x(family, k)[2] / times_x(family, k - 1)[0], (k, 1, m))
    picked = (share * sp.KroneckerDelta(n + shift, m) for shift, share in shares.items())
    return norm * sp.Add(*picked)
