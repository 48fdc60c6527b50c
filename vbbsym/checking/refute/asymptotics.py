"""Other ways to write a function, from which its germ follows: identities, and series with bounds.

The bounds are those of the DLMF: 5.11(ii), 7.12(i), 10.17(iv) and 10.40(iii). Each rule asks for
the conditions under which it holds, and gives None if they are not met.
"""

from collections.abc import Callable
from typing import Protocol

import sympy as sp
from sympy import I, Rational, exp, factorial, gamma, log, pi, sqrt

HALF = sp.S.Half


class Slack(sp.Dummy):
    """An unknown function with values in [0, 1] if it is real, and otherwise in the unit disc."""


class Real(sp.Function):
    """Its argument, which is known to be real."""


class Far(Protocol):
    """What is known of expressions in y, for all y from the start on."""

    depth: int

    def way(self, expr: sp.Expr) -> int: ...
    def sign(self, expr: sp.Expr) -> int: ...
    def vanishes(self, expr: sp.Expr) -> bool: ...
    def is_real(self, number: sp.Expr) -> bool: ...


Rule = Callable[..., sp.Expr | None]


def equivalent(node: sp.Expr, far: Far) -> sp.Expr | None:
    """An expression with the same values as ``node`` for large y, if a rule applies."""
    if node.is_Pow and isinstance(node.base, gamma) and node.exp.is_Integer and node.exp < 0:
        z = node.base.args[0]
        return (sp.sin(pi * z) * gamma(1 - z) / pi) ** -node.exp if far.way(z) < 0 else None
    rule = _RULES.get(type(node))
    return None if rule is None else rule(far, *node.args)


def _share() -> Slack:
    return Slack(real=True)


def _enveloping(terms: list[sp.Expr]) -> sp.Expr:
    """A series whose remainder is a share of the first term that is left out."""
    return sp.Add(*terms[:-1]) + _share() * terms[-1]


def _orders(far: Far) -> range:
    return range(1, far.depth // 2 + 2)


def _log_gamma(far: Far, z: sp.Expr) -> sp.Expr | None:
    if far.way(z) <= 0:
        return None
    terms = [sp.bernoulli(2 * j) / (2 * j * (2 * j - 1) * z ** (2 * j - 1)) for j in _orders(far)]
    return (z - HALF) * log(z) - z + log(2 * pi) / 2 + _enveloping(terms)


def _gamma(far: Far, z: sp.Expr) -> sp.Expr | None:
    if far.way(z) > 0:
        return exp(sp.loggamma(z, evaluate=False), evaluate=False)
    return gamma(z + 1) / z if far.vanishes(z) else None


def _binomial(_: Far, n: sp.Expr, k: sp.Expr) -> sp.Expr:
    if k.is_Integer and 0 <= k < 30:
        return sp.ff(n, k) / factorial(k)
    return gamma(n + 1) / gamma(k + 1) / gamma(n - k + 1)


def _polygamma(far: Far, n: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    if not (n.is_Integer and n >= 0 and far.way(z) > 0):
        return None
    if n > 0:
        return (-1) ** (n + 1) * factorial(n) * sp.zeta(n + 1, z, evaluate=False)
    terms = [sp.bernoulli(2 * j) / (2 * j * z ** (2 * j)) for j in _orders(far)]
    return log(z) - 1 / (2 * z) - _enveloping(terms)


def _zeta(far: Far, s: sp.Expr, z: sp.Expr = sp.S.One) -> sp.Expr | None:
    if z == 1 and far.way(s) > 0 and far.sign(s - 3) > 0:
        return 1 + 2**-s + 3 * _share() * 3**-s
    if not (far.is_real(s) and far.sign(s - 1) > 0 and far.way(z) > 0):
        return None
    terms = [
        sp.bernoulli(2 * j) / factorial(2 * j) * sp.rf(s, 2 * j - 1) * z ** (1 - s - 2 * j)
        for j in _orders(far)
    ]
    return z ** (1 - s) / (s - 1) + z**-s / 2 + _enveloping(terms)


def _harmonic(far: Far, n: sp.Expr, order: sp.Expr = sp.S.One) -> sp.Expr | None:
    if far.way(n) <= 0:
        return None
    if order == 1:
        return sp.polygamma(0, n + 1, evaluate=False) + sp.EulerGamma
    return sp.zeta(order) - sp.zeta(order, n + 1, evaluate=False)


def _erfc(far: Far, z: sp.Expr) -> sp.Expr | None:
    if not (way := far.way(z)):
        return None
    terms = [(-1) ** j * sp.rf(HALF, j) / z ** (2 * j + 1) for j in (0, *_orders(far))]
    return 1 - way + exp(-(z**2)) / sqrt(pi) * _enveloping(terms)


def _hankel_series(far: Far, order: sp.Expr, z: sp.Expr, turn: sp.Expr) -> sp.Expr | None:
    """The sum of a_k (turn/z)**k. Beyond |order**2 - 1/4| the remainder is below 2e terms."""
    if not (far.is_real(order) and far.way(z) > 0 and far.sign(z - abs(order**2 - HALF**2)) > 0):
        return None
    terms = [
        sp.rf(HALF - order, k) * sp.rf(HALF + order, k) / factorial(k) * (-turn / (2 * z)) ** k
        for k in range(far.depth + 1)
    ]
    return sp.Add(*terms[:-1]) + 6 * Slack() * terms[-1]


def _cylinder(weight: sp.Expr) -> Rule:
    """J or Y, as a mean of the two Hankel functions."""

    def rule(far: Far, order: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        forth, back = (_hankel_series(far, order, z, turn) for turn in (I, -I))
        if forth is None or back is None:
            return None
        wave = weight * exp(I * (z - pi * order / 2 - pi / 4))
        return Real((forth * wave + back / wave) / sqrt(2 * pi * z))

    return rule


def _first_kind(sign: int, far_out: Rule) -> Rule:
    """J or I, for a large order, a small argument or a large one."""

    def rule(far: Far, order: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        if not z.free_symbols and z != 0 and far.way(order) > 0:
            return Slack() * abs(z / 2) ** order * exp(abs(z)) / gamma(order + 1)
        if not (order.free_symbols or order.is_integer) and far.vanishes(z):
            return (z / 2) ** order / gamma(order + 1) * sp.hyper([], [order + 1], sign * z**2 / 4)
        return far_out(far, order, z)

    return rule


def _bessel_i(far: Far, order: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    return _share() * exp(z) if far.is_real(order) and order >= 0 and far.way(z) > 0 else None


def _bessel_k(far: Far, order: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    series = _hankel_series(far, order, z, sp.S.One)
    return None if series is None else Real(sqrt(pi / (2 * z)) * exp(-z) * series)


def _airy(slope: bool) -> Rule:
    order = Rational(1 + slope, 3)

    def rule(far: Far, z: sp.Expr) -> sp.Expr | None:
        if not (way := far.way(z)):
            return None
        phase, size = 2 * (way * z) ** (3 * HALF) / 3, way * z if slope else sqrt(way * z)
        if way > 0:
            return (-1) ** slope * size * sp.besselk(order, phase) / (pi * sqrt(3))
        return size * (sp.besselj(order, phase) + (-1) ** slope * sp.besselj(-order, phase)) / 3

    return rule


def _of_high_degree(bound: Callable[[sp.Expr, sp.Expr], sp.Expr]) -> Rule:
    """A polynomial at a fixed place, of which only the size is known."""

    def rule(far: Far, n: sp.Expr, x: sp.Expr) -> sp.Expr | None:
        applies = n.is_integer and not x.free_symbols and far.way(n) > 0
        return Slack() * bound(n, x) if applies else None

    return rule


def _legendre_bound(n: sp.Expr, x: sp.Expr) -> sp.Expr:
    """From Laplace's integral."""
    return sp.S.One if x.is_real and abs(x) <= 1 else (abs(x) + sqrt(abs(x**2 - 1))) ** n


def _hermite_bound(n: sp.Expr, x: sp.Expr) -> sp.Expr:
    """Cauchy's, from the generating function on the circle of radius sqrt(n/2)."""
    return gamma(n + 1) * (n / 2) ** (-n / 2) * exp(abs(x) * sqrt(2 * n) + n / 2)


def _fibonacci(_: Far, n: sp.Expr, *x: sp.Expr) -> sp.Expr | None:
    growth = ((1 + sqrt(5)) / 2) ** n
    return None if x else (growth - sp.cos(pi * n) / growth) / sqrt(5)


def _odd(positive: Callable[[sp.Expr], sp.Expr]) -> Rule:
    return lambda far, z: way * positive(way * z) if (way := far.way(z)) else None


def _step(shift: Callable[[], sp.Expr]) -> Rule:
    return lambda far, z: z + shift() if far.way(z) else None


def _extreme(way: int) -> Rule:
    def rule(far: Far, best: sp.Expr, *others: sp.Expr) -> sp.Expr:
        for other in others:
            best = other if far.sign(other - best) == way else best
        return best

    return rule


_RULES: dict[type, Rule] = {
    sp.tan: lambda _, z: sp.sin(z) / sp.cos(z),
    sp.cot: lambda _, z: sp.cos(z) / sp.sin(z),
    sp.sec: lambda _, z: 1 / sp.cos(z),
    sp.csc: lambda _, z: 1 / sp.sin(z),
    sp.sinc: lambda _, z: sp.sin(z) / z,
    sp.sinh: lambda _, z: (exp(z) - exp(-z)) / 2,
    sp.cosh: lambda _, z: (exp(z) + exp(-z)) / 2,
    sp.tanh: lambda _, z: (exp(z) - exp(-z)) / (exp(z) + exp(-z)),
    sp.coth: lambda _, z: (exp(z) + exp(-z)) / (exp(z) - exp(-z)),
    sp.sech: lambda _, z: 2 / (exp(z) + exp(-z)),
    sp.csch: lambda _, z: 2 / (exp(z) - exp(-z)),
    sp.atan: _odd(lambda z: pi / 2 - sp.atan(1 / z)),
    sp.acot: _odd(lambda z: sp.atan(1 / z)),
    sp.asinh: _odd(lambda z: log(z + sqrt(z**2 + 1))),
    sp.acosh: lambda _, z: log(z + sqrt(z + 1) * sqrt(z - 1)),
    sp.atanh: lambda _, z: (log(1 + z) - log(1 - z)) / 2,
    sp.floor: _step(lambda: -_share()),
    sp.ceiling: _step(_share),
    sp.frac: lambda far, z: _share() if far.way(z) else None,
    sp.Mod: lambda far, z, m: m * _share() if far.is_real(m) and far.way(z) else None,
    sp.Heaviside: lambda far, z, middle: (sp.S.Zero, middle, sp.S.One)[far.sign(z) + 1],
    sp.KroneckerDelta: lambda far, a, b, *_: sp.S(int(far.sign(a - b) == 0)),
    sp.Max: _extreme(1),
    sp.Min: _extreme(-1),
    gamma: _gamma,
    sp.loggamma: _log_gamma,
    factorial: lambda _, n: gamma(n + 1),
    sp.binomial: _binomial,
    sp.RisingFactorial: lambda _, x, k: gamma(x + k) / gamma(x),
    sp.beta: lambda _, a, b: gamma(a) * gamma(b) / gamma(a + b),
    sp.catalan: lambda _, n: gamma(2 * n + 1) / gamma(n + 1) / gamma(n + 2),
    sp.fibonacci: _fibonacci,
    sp.polygamma: _polygamma,
    sp.harmonic: _harmonic,
    sp.zeta: _zeta,
    sp.erfc: _erfc,
    sp.erf: lambda far, z: None if (rest := _erfc(far, z)) is None else 1 - rest,
    sp.besselj: _first_kind(-1, _cylinder(sp.S.One)),
    sp.bessely: _cylinder(-I),
    sp.besseli: _first_kind(1, _bessel_i),
    sp.besselk: _bessel_k,
    sp.airyai: _airy(slope=False),
    sp.airyaiprime: _airy(slope=True),
    sp.legendre: _of_high_degree(_legendre_bound),
    sp.hermite: _of_high_degree(_hermite_bound),
    sp.laguerre: _of_high_degree(lambda n, x: exp(2 * sqrt(n * abs(x)))),
    sp.chebyshevt: lambda _, n, x: sp.cos(n * sp.acos(x)) if n.free_symbols else None,
}
