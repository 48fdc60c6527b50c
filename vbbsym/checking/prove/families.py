"""Two representatives for each family of Bessel functions and of orthogonal polynomials."""

from collections.abc import Callable

import sympy as sp
from sympy import gamma, pi, rf

from vbbsym.checking.prove.genericity import avoids_poles, is_count, is_rarely_zero
from vbbsym.checking.prove.polynomials import Jacobi, Laguerre, times_x
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.special import Rules, whole_part

_HALF = sp.S.Half
# The signs s and t in f(n + 1) = s*(2*n/z)*f(n) + t*f(n - 1).
_SIGNS = {sp.besselj: (1, -1), sp.bessely: (1, -1), sp.besseli: (-1, 1), sp.besselk: (1, 1)}
_AT_ONE_HALF: dict[type, tuple[Callable, Callable, int]] = {  # orders 1/2 and -1/2, over sqrt(z)
    sp.besselj: (sp.sin, sp.cos, 1),
    sp.bessely: (lambda z: -sp.cos(z), sp.sin, 1),
    sp.besseli: (sp.sinh, sp.cosh, 1),
    sp.besselk: (lambda z: sp.exp(-z), lambda z: sp.exp(-z), -1),
}


def _bessel(node: sp.Expr, region: Region) -> sp.Expr | None:
    """The representatives have the orders n and n - 1, with n's rational term in [0, 1)."""
    kind, (order, z) = type(node), node.args
    shift, n = whole_part(order, region)
    if kind is sp.besselk and (n.as_coeff_Add()[1].could_extract_minus_sign() or _is_late(n)):
        return kind(-order, z, evaluate=False)
    if n == 0 and shift == 1:  # SymPy turns the order -1 back into 1
        return None
    if shift in (0, -1):
        if n == _HALF:
            *shapes, way = _AT_ONE_HALF[kind]
            return sp.sqrt((2 / pi) ** way) / sp.sqrt(z) * shapes[-shift](z)
        return None
    way, (s, t) = 1 if shift > 0 else -1, _SIGNS[kind]
    near, far = (kind(order - way * j, z, evaluate=n == 0) for j in (1, 2))
    a = s * 2 * (order - way) / z
    return a * near + t * far if way > 0 else t * (far - a * near)


def _is_late(n: sp.Expr) -> bool:
    return bool(n.is_Rational and n > _HALF)


def _orthogonal(node: sp.Expr, region: Region) -> sp.Expr | None:
    """The degrees are n and n + 1, and all rational terms in the indices lie in [0, 1)."""
    degree, *parameters, x = node.args
    if is_count(degree, region) and (value := _special_value(node)) is not None:
        return value
    # With a parameter of -1, -2, ... a polynomial is not the limit of its neighbours in degree.
    if not all(avoids_poles(a + 1, region) for a in parameters):
        return None
    for j, a in enumerate(parameters):
        shift = whole_part(a, region)[0]
        if shift < 0 or (shift > 0 and avoids_poles(a, region)):
            return _raised(node, j) if shift > 0 else _lowered(node, j)
    shift = whole_part(degree, region)[0]
    if shift in (0, 1):
        return None
    way = 1 if shift > 0 else -1
    near, far = (node.func(degree - way * j, *node.args[1:]) for j in (1, 2))
    up, level, down = times_x(node, degree - way)
    return ((x - level) * near - (down if way > 0 else up) * far) / (up if way > 0 else down)


def _special_value(node: sp.Expr) -> sp.Expr | None:
    n, *parameters, x = node.args
    if not parameters:
        return None
    a, b = parameters[0], parameters[-1]
    if x == int(isinstance(node, Jacobi)):
        return rf(a + 1, n) / gamma(n + 1)
    if isinstance(node, Laguerre):
        return None
    if x.could_extract_minus_sign():
        return (-1) ** n * Jacobi(n, b, a, -x)
    if x == 0 and a == b and (a + 1).is_positive:
        return (
            sp.cos(pi * n / 2) * gamma(n + a + 1) / (2**n * gamma(n / 2 + 1) * gamma(n / 2 + a + 1))
        )
    return None


def _raised(node: sp.Expr, j: int) -> sp.Expr:
    """In terms of those whose j-th parameter is less by one (DLMF 18.9.6 and 18.9.14)."""
    n, *lower, x = node.args
    lower[j] -= 1
    this, after = (node.func(m, *lower, x) for m in (n, n + 1))
    way = (-1) ** j
    total = (n + lower[j] + 1) * this - way * (n + 1) * after
    if isinstance(node, Laguerre):
        return total / x
    return total / ((n + sum(lower) / 2 + 1) * (1 - way * x))


def _lowered(node: sp.Expr, j: int) -> sp.Expr:
    """In terms of those whose j-th parameter is greater by one (DLMF 18.9.5 and 18.9.13)."""
    n, *upper, x = node.args
    upper[j] += 1
    this, before = (node.func(m, *upper, x) for m in (n, n - 1))
    if isinstance(node, Laguerre):
        return this - before
    return ((n + sum(upper)) * this - (-1) ** j * (n + upper[1 - j]) * before) / (
        2 * n + sum(upper)
    )


def _chebyshev(node: sp.Expr, region: Region) -> sp.Expr | None:
    n, z = node.args
    angle = sp.acos(z)
    if n.is_integer and isinstance(z, sp.cos | sp.cosh):  # then any angle with this cosine will do
        angle = z.args[0] * (1 if isinstance(z, sp.cos) else sp.I)
    if isinstance(node, sp.chebyshevt):
        return sp.cos(n * angle)
    return sp.sin((n + 1) * angle) / sp.sin(angle) if is_rarely_zero(1 - z**2, region) else None


RULES: Rules = {
    **dict.fromkeys(_SIGNS, _bessel),
    **dict.fromkeys([Jacobi, Laguerre, sp.hermite], _orthogonal),
    sp.chebyshevt: _chebyshev,
    sp.chebyshevu: _chebyshev,
}
