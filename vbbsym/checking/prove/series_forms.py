"""Named functions as hypergeometric series about zero (DLMF, chapters 4 to 10, 18 and 19)."""

import sympy as sp
from sympy import EulerGamma, I, gamma, hyper, pi, rf

from vbbsym.checking.prove.definitions import Formulas
from vbbsym.checking.prove.genericity import avoids_poles, is_count, is_rarely_zero
from vbbsym.checking.prove.polynomials import Jacobi, Laguerre
from vbbsym.checking.prove.region import Region

_H, _T, _Q = sp.S.Half, sp.Rational(1, 3), sp.Rational(1, 4)

ELEMENTARY: Formulas = {
    sp.exp: lambda z: hyper([], [], z),
    sp.sin: lambda z: z * hyper([], [3 * _H], -(z**2) / 4),
    sp.cos: lambda z: hyper([], [_H], -(z**2) / 4),
    sp.sinh: lambda z: z * hyper([], [3 * _H], z**2 / 4),
    sp.cosh: lambda z: hyper([], [_H], z**2 / 4),
    sp.sinc: lambda z: hyper([], [3 * _H], -(z**2) / 4),
    sp.log: lambda z: (z - 1) * hyper([1, 1], [2], 1 - z),
    sp.atan: lambda z: z * hyper([_H, 1], [3 * _H], -(z**2)),
    sp.atanh: lambda z: z * hyper([_H, 1], [3 * _H], z**2),
    sp.asin: lambda z: z * hyper([_H, _H], [3 * _H], z**2),
    sp.asinh: lambda z: z * hyper([_H, _H], [3 * _H], -(z**2)),
}


def _airy(z: sp.Expr, way: int, is_slope: bool) -> sp.Expr:
    """Ai(0)*f + way*Ai'(0)*g, for the even and odd solutions f and g; or its derivative."""
    w = z**3 / 9
    if is_slope:
        f, g = z**2 / 2 * hyper([], [5 * _T], w), hyper([], [_T], w)
    else:
        f, g = hyper([], [2 * _T], w), z * hyper([], [4 * _T], w)
    return f / (3 ** (2 * _T) * gamma(2 * _T)) - way * g / (3**_T * gamma(_T))


def _entire_part(z: sp.Expr) -> sp.Expr:
    """The sum of z**k/(k*k!), which the exponential integrals share."""
    return z * hyper([1, 1], [2, 2], z)


_SPECIAL: Formulas = {
    sp.erf: lambda z: 2 * z / sp.sqrt(pi) * hyper([_H], [3 * _H], -(z**2)),
    sp.erfi: lambda z: 2 * z / sp.sqrt(pi) * hyper([_H], [3 * _H], z**2),
    sp.erfc: lambda z: 1 - _SPECIAL[sp.erf](z),
    sp.Si: lambda z: z * hyper([_H], [3 * _H, 3 * _H], -(z**2) / 4),
    sp.Shi: lambda z: z * hyper([_H], [3 * _H, 3 * _H], z**2 / 4),
    sp.Ci: lambda z: EulerGamma + sp.log(z) - z**2 / 4 * hyper([1, 1], [2, 2, 3 * _H], -(z**2) / 4),
    sp.Chi: lambda z: EulerGamma + sp.log(z) + z**2 / 4 * hyper([1, 1], [2, 2, 3 * _H], z**2 / 4),
    sp.fresnelc: lambda z: z * hyper([_Q], [_H, 5 * _Q], -(pi**2) * z**4 / 16),
    sp.fresnels: lambda z: pi * z**3 / 6 * hyper([3 * _Q], [3 * _H, 7 * _Q], -(pi**2) * z**4 / 16),
    sp.airyai: lambda z: _airy(z, 1, False),
    sp.airyaiprime: lambda z: _airy(z, 1, True),
    sp.airybi: lambda z: sp.sqrt(3) * _airy(z, -1, False),
    sp.airybiprime: lambda z: sp.sqrt(3) * _airy(z, -1, True),
    sp.elliptic_k: lambda m: pi / 2 * hyper([_H, _H], [1], m),
}


def as_series(call: sp.Expr, region: Region) -> sp.Expr | None:
    """A special function in terms of ``hyper``, for all but isolated values of its parameters."""
    kind, (*parameters, z) = type(call), call.args
    if kind in _SPECIAL:
        return _SPECIAL[kind](z)
    if kind is sp.Ei and region.is_real(z):
        return EulerGamma + sp.log(z**2) / 2 + _entire_part(z)
    if not parameters:
        return pi / 2 * hyper([-_H, _H], [1], z) if kind is sp.elliptic_e else None
    s = parameters[0]
    if kind in (sp.besselj, sp.besseli, sp.bessely, sp.besselk):
        return _bessel(kind, s, z, region)
    if kind is sp.expint and s == 1:
        return -EulerGamma - sp.log(z) - _entire_part(-z)
    if kind in (sp.lowergamma, sp.uppergamma) and avoids_poles(s, region):
        lower = z**s / s * hyper([s], [s + 1], -z)
        return lower if kind is sp.lowergamma else gamma(s) - lower
    if kind is sp.polylog and s.is_Integer and 0 < s < 9:
        return z * hyper([1] * (s + 1), [2] * s, z)
    return _polynomial(call, region) if is_count(s, region) else None


def _bessel(kind: type, order: sp.Expr, z: sp.Expr, region: Region) -> sp.Expr | None:
    def first_kind(nu: sp.Expr) -> sp.Expr:
        way = -1 if kind in (sp.besselj, sp.bessely) else 1
        return (z / 2) ** nu / gamma(nu + 1) * hyper([], [nu + 1], way * z**2 / 4)

    if kind in (sp.besselj, sp.besseli):
        return first_kind(order) if avoids_poles(order + 1, region) else None
    if not is_rarely_zero(sine := sp.sin(pi * order), region):
        return None
    if kind is sp.bessely:
        return (sp.cos(pi * order) * first_kind(order) - first_kind(-order)) / sine
    return pi / 2 * (first_kind(-order) - first_kind(order)) / sine


def _polynomial(call: sp.Expr, region: Region) -> sp.Expr | None:
    n, *parameters, z = call.args
    if isinstance(call, Jacobi | Laguerre) and avoids_poles(parameters[0] + 1, region):
        a, at_zero = parameters[0], rf(parameters[0] + 1, n) / gamma(n + 1)
        if isinstance(call, Laguerre):
            return at_zero * hyper([-n], [a + 1], z)
        return at_zero * hyper([-n, n + a + parameters[1] + 1], [a + 1], (1 - z) / 2)
    if isinstance(call, sp.chebyshevt):
        return hyper([-n, n], [_H], (1 - z) / 2)
    if isinstance(call, sp.chebyshevu):
        return (n + 1) * hyper([-n, n + 2], [3 * _H], (1 - z) / 2)
    if isinstance(call, sp.hermite) and n.is_even is not None:
        odd = int(not n.is_even)
        m = (n - odd) / 2
        size = I ** (2 * m) * gamma(n + 1) / gamma(m + 1)
        return size * (2 * z) ** odd * hyper([-m], [odd + _H], z**2)
    return None
