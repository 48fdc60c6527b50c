"""How named functions behave at their singular points and at infinity (DLMF, chapters 4 to 25).

The formulas are asymptotic. A series 2F0 stands for its first terms and the usual remainder.
"""

import sympy as sp
from sympy import EulerGamma, I, exp, gamma, hyper, log, pi, sqrt

from vbbsym.checking.prove.region import Region

_H, _T = sp.S.Half, sp.Rational(1, 3)


class Rest(sp.Function):
    """O(z), up to a power of the logarithm."""


def near(call: sp.Expr, z0: sp.Expr, region: Region) -> sp.Expr | None:
    """As the last argument tends to z0, where the function has no Taylor series."""
    kind, (*parameters, z) = type(call), call.args
    if kind in (gamma, sp.polygamma, sp.loggamma) and z0.is_Integer and -30 < z0 <= 0:
        if kind is gamma:
            return gamma(z + 1) / z
        if kind is sp.loggamma:
            return sp.loggamma(z + 1) - log(z)
        m = parameters[0]
        jump = (-1) ** m * sp.factorial(m) / z ** (m + 1)
        return sp.polygamma(m, z + 1) - jump if m.is_Integer and m >= 0 else None
    if kind is sp.chebyshevu and z0 == -1:
        return kind(*parameters, z0) + Rest(z + 1)
    if kind is sp.asin and z0**2 == 1:
        return z0 * (pi / 2 - 2 * sp.asin(sqrt((1 - z0 * z) / 2)))
    if kind in (sp.bessely, sp.besselk) and z0 == 0:
        return _second_kind(kind, parameters[0], z)
    if kind is sp.expint and z0 == 0 and parameters[0].is_Integer and parameters[0] > 1:
        n = parameters[0] - 1
        return (exp(-z) - z * sp.expint(n, z)) / n
    return _near_one(call, region) if z0 == 1 else None


def _second_kind(kind: type, order: sp.Expr, z: sp.Expr) -> sp.Expr:
    if not order.is_Integer:
        return Rest(z**order) + Rest(z**-order)
    n = abs(order)
    lead = sp.factorial(n - 1) / 2 * (z / 2) ** -n if n else -log(z / 2) - EulerGamma
    size = 1 if kind is sp.besselk else -2 / pi * sp.sign(order + _H) ** n
    return size * lead + Rest(z ** (2 - n))


def _near_one(call: sp.Expr, region: Region) -> sp.Expr | None:
    h = 1 - call.args[-1]
    if isinstance(call, sp.elliptic_k):
        return log(4) - log(h) / 2 + Rest(h)
    if isinstance(call, sp.elliptic_e) and len(call.args) == 1:
        return 1 + Rest(h)
    if isinstance(call, sp.polylog) and call.args[0] == 1:
        return -log(h)
    if isinstance(call, sp.polylog) and region.is_positive(call.args[0] - 1):
        return sp.zeta(call.args[0]) + Rest(h) + Rest(h ** (call.args[0] - 1))
    if isinstance(call, hyper) and len(call.ap) == len(call.bq) + 1:
        excess = sp.Add(*call.bq) - sp.Add(*call.ap)
        if region.is_positive(excess):
            return hyper(call.ap, call.bq, 1) + Rest(h) + Rest(h**excess)
    return None


def in_first_argument(call: sp.Expr, s0: sp.Expr, avoids_one: bool) -> sp.Expr | None:
    """For the zeta functions and their kin, as the order tends to s0."""
    if isinstance(call, sp.zeta):
        s, a = (*call.args, sp.S.One)[:2]
        if s0 == 1:
            return 1 / (s - 1) - sp.polygamma(0, a) + Rest(s - 1)
        if s0 == 0:
            return _H - a + s * (sp.loggamma(a) - log(2 * pi) / 2) + Rest(s**2)
        return sp.zeta(s0, a) + Rest(s - s0) if avoids_one else None
    if isinstance(call, sp.lerchphi) and call.args[0].is_number and call.args[0] != 1:
        z, s, a = call.args
        return sp.lerchphi(z, s0, a) + Rest(s - s0) if a.is_number else None
    if isinstance(call, sp.besselk) and call.argument.is_positive:
        return sp.besselk(s0, call.argument) + Rest(call.order - s0)
    return None


def far(call: sp.Expr, way: int, depth: int) -> sp.Expr | None:
    """As the last argument tends to way*oo."""
    kind, (*parameters, z) = type(call), call.args
    if kind is sp.atan:
        return way * pi / 2 - sp.atan(1 / z)
    if kind is sp.erfc:
        return 1 - way + exp(-(z**2)) / (z * sqrt(pi)) * hyper([_H, 1], [], -1 / z**2)
    if kind is sp.Ei:
        return exp(z) / z * hyper([1, 1], [], 1 / z)
    if kind in (sp.fresnels, sp.fresnelc):
        wave = -sp.cos(pi * z**2 / 2) if kind is sp.fresnels else sp.sin(pi * z**2 / 2)
        return way * _H + wave / (pi * z) + Rest(z**-3)
    if kind is sp.Si:
        return way * pi / 2 + (_e1(I * z) - _e1(-I * z)) / (2 * I)
    if kind in (sp.airyai, sp.airyaiprime):
        return _airy(kind is sp.airyaiprime, way, way * z)
    if kind is sp.polylog and way < 0 and parameters[0].is_Integer and (m := parameters[0]) > 0:
        turns = _H + log(-z) / (2 * pi * I)
        gap = (2 * pi * I) ** m / sp.factorial(m) * sp.bernoulli(m, turns)
        return -gap - (-1) ** m * sp.polylog(m, 1 / z)
    return _to_the_right(kind, parameters, z, depth) if way > 0 else None


def _to_the_right(kind: type, parameters: list[sp.Expr], z: sp.Expr, depth: int) -> sp.Expr | None:
    if kind is sp.Ci:
        return -(_e1(I * z) + _e1(-I * z)) / 2
    if kind in (gamma, sp.loggamma):
        total = _stirling(z, depth) + Rest(z ** (-2 * depth - 1))
        return exp(total) if kind is gamma else total
    if not parameters:
        return None
    s = parameters[0]
    if kind is sp.polygamma and s.is_Integer and s >= 0:
        w = sp.Dummy()
        return _stirling(w, depth).diff(w, s + 1).subs(w, z) + Rest(z ** (-2 * depth - s - 2))
    if kind is sp.uppergamma:
        return z ** (s - 1) * exp(-z) * hyper([1, 1 - s], [], -1 / z)
    if kind is sp.expint:
        return exp(-z) / z * hyper([1, s], [], -1 / z)

    def tail(w: sp.Expr) -> sp.Expr:
        return hyper([_H + s, _H - s], [], w / (2 * z)) / sqrt(2 * pi * z)

    if kind in (sp.besselk, sp.besseli):
        return pi * exp(-z) * tail(-1) if kind is sp.besselk else exp(z) * tail(1)
    out, back = (exp(j * (z - pi * s / 2 - pi / 4)) * tail(-j) for j in (I, -I))
    return {sp.besselj: out + back, sp.bessely: (out - back) / I}.get(kind)


def _stirling(z: sp.Expr, count: int) -> sp.Expr:
    terms = (
        sp.bernoulli(2 * k) / (2 * k * (2 * k - 1) * z ** (2 * k - 1)) for k in range(1, count + 1)
    )
    return (z - _H) * log(z) - z + log(2 * pi) / 2 + sp.Add(*terms)


def _e1(z: sp.Expr) -> sp.Expr:
    return exp(-z) / z * hyper([1, 1], [], -1 / z)


def _airy(is_slope: bool, way: int, r: sp.Expr) -> sp.Expr:
    """At way*r, for r > 0."""
    w, order = 2 * r ** (3 * _H) / 3, 2 * _T if is_slope else _T
    if way > 0:
        return (-r if is_slope else sqrt(r)) / (pi * sqrt(3)) * sp.besselk(order, w)
    if is_slope:
        return r / 3 * (sp.besselj(order, w) - sp.besselj(-order, w))
    return sqrt(r) / 3 * (sp.besselj(order, w) + sp.besselj(-order, w))
