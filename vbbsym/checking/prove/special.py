"""How the gamma function and its kin are brought to a few representatives.

Each rule is an identity between functions that are continuous wherever the original is defined.
"""

from collections.abc import Callable

import sympy as sp
from sympy import gamma, pi

from vbbsym.checking.prove.genericity import avoids_poles, is_count, is_never_pole
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NONNEGATIVE

Rules = dict[type, Callable[[sp.Expr, Region], sp.Expr | None]]
_LONGEST_SHIFT = 200
_HALF = sp.S.Half


def whole_part(expr: sp.Expr, region: Region) -> tuple[int, sp.Expr]:
    """(m, rest), where m is the floor of the rational term of ``expr``."""
    normal = region.normal(expr)
    above, below = normal.as_numer_denom()
    if below.free_symbols and above.is_polynomial() and below.is_polynomial():
        constant = sp.div(above, below)[0].as_coeff_Add()[0]
    else:
        constant = (normal if below.is_Add else sp.expand_mul(normal)).as_coeff_Add()[0]
    shift = int(sp.floor(constant))
    return (shift, normal - shift) if abs(shift) <= _LONGEST_SHIFT else (0, normal)


def steps(term: Callable[[sp.Expr], sp.Expr], start: sp.Expr, count: int) -> sp.Expr:
    """term(start) + ... + term(start + count - 1), continued to negative counts."""
    if count < 0:
        return -steps(term, start + count, -count)
    return sp.Add(*(term(start + j) for j in range(count)))


def _gamma(node: sp.Expr, region: Region) -> sp.Expr | None:
    """The representative is gamma(z + 1) with z's rational term in [0, 1), like n!."""
    shift, z = whole_part(node.args[0], region)
    if z.is_Rational and z.q > 2:
        if z > _HALF:
            return pi / sp.sin(pi * z) / gamma(1 - z) * sp.rf(z, shift)
        if z.q % 4 == 2:
            return (
                2 ** (1 - 2 * z) * sp.sqrt(pi) * gamma(2 * z) / gamma(z + _HALF) * sp.rf(z, shift)
            )
    return None if shift == 1 else gamma(z + 1) * sp.rf(z + 1, shift - 1)


def _is_quotient(z: sp.Expr, k: sp.Expr, region: Region) -> bool:
    """Whether the poles of gamma(z) do no harm. Unless k stays whole, the limit there varies."""
    return (avoids_poles if k.is_integer else is_never_pole)(z, region)


def _rising(node: sp.Expr, region: Region) -> sp.Expr | None:
    x, k = node.args
    if _is_quotient(x, k, region):
        return gamma(x + k) / gamma(x)
    if k.is_integer and region.is_positive(1 - x):
        return (-1) ** k * gamma(1 - x) / gamma(1 - x - k)
    return None


def _binomial(node: sp.Expr, region: Region) -> sp.Expr | None:
    n, k = node.args
    if k.is_Integer and 0 <= k <= _LONGEST_SHIFT:
        return sp.Mul(*(n - j for j in range(k))) / sp.factorial(k)
    if _is_quotient(n + 1, k, region):
        return gamma(n + 1) / (gamma(k + 1) * gamma(n - k + 1))
    if region.is_positive(-n) and is_count(k, region):
        return (-1) ** k * sp.binomial(k - n - 1, k)
    return None


def _double_factorial(node: sp.Expr, region: Region) -> sp.Expr | None:
    (n,) = node.args
    if n.is_even is None:
        return None
    return 2 ** (n / 2) * gamma(n / 2 + 1) * (1 if n.is_even else sp.sqrt(2 / pi))


def _lambert(node: sp.Expr, region: Region) -> sp.Expr | None:
    """W(y*exp(y)) = y for y >= -1."""
    z, *branch = node.args
    guesses = [call.exp for call in z.atoms(sp.exp)] + list(z.atoms(sp.log))
    for y in guesses if not branch else []:
        if region.has_signs(y + 1, NONNEGATIVE) and region.vanishes(z - y * sp.exp(y)):
            return y
    return None


def _loggamma(node: sp.Expr, region: Region) -> sp.Expr | None:
    (z,) = node.args
    if region.is_positive(z):
        return sp.log(gamma(z))
    shift, z = whole_part(z, region)
    return sp.loggamma(z) + steps(sp.log, z, shift) if shift else None


def _upper_gamma(node: sp.Expr, region: Region) -> sp.Expr | None:
    (shift, s), z = whole_part(node.args[0], region), node.args[1]
    if shift == 0 or s == 0:
        return None
    s += shift - (shift > 0)
    jump = z**s * sp.exp(-z)
    return s * sp.uppergamma(s, z) + jump if shift > 0 else (sp.uppergamma(s + 1, z) - jump) / s


def _exponential_integral(node: sp.Expr, region: Region) -> sp.Expr | None:
    n, z = node.args
    if n == 1:
        return -sp.Ei(-z) if region.is_positive(z) else None
    if n.is_Integer:
        return (sp.exp(-z) - z * sp.expint(n - 1, z)) / (n - 1) if 1 < n < _LONGEST_SHIFT else None
    return z ** (n - 1) * sp.uppergamma(1 - n, z)


def _fibonacci(node: sp.Expr, region: Region) -> sp.Expr | None:
    if len(node.args) > 1:
        return None
    growth = sp.GoldenRatio ** node.args[0]
    return (growth - sp.cos(pi * node.args[0]) / growth) / sp.sqrt(5)


RULES: Rules = {
    gamma: _gamma,
    sp.RisingFactorial: _rising,
    sp.binomial: _binomial,
    sp.factorial2: _double_factorial,
    sp.loggamma: _loggamma,
    sp.uppergamma: _upper_gamma,
    sp.expint: _exponential_integral,
    sp.fibonacci: _fibonacci,
    sp.LambertW: _lambert,
}
