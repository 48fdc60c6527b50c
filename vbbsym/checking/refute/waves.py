"""Tails of integrals of rational functions times waves, such as sin(x)**2/x**2 or Borwein's.

Lobes of several frequencies defeat extrapolation. But beyond the last pole, each harmonic's path
can be turned up or down into the half plane in which it decays exponentially.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import reduce

import sympy as sp
from flint import acb, arb

from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.quadrature import over_ray, over_segment
from vbbsym.checking.refute.values import Unavailable, Value, Values, midpoint, sign

Spectrum = dict[sp.Expr, sp.Expr]  # the amplitude of exp(i*rate*x), by rate
_MOST_HARMONICS = 512


class Waves:
    """An integrand as a sum of harmonics. Raises ``Unavailable`` if it is none, or only one."""

    def __init__(self, expr: sp.Expr, x: sp.Symbol) -> None:
        self._x, spectrum = x, _spectrum(expr, x)
        if len({frozenset([rate, -rate]) for rate in spectrum}) < 2:
            raise Unavailable
        self._harmonics = [(program(rate), program(size)) for rate, size in spectrum.items()]
        powers = sp.Tuple(*spectrum.values()).atoms(sp.Pow)
        self._denominators = [
            program(sp.Tuple(*sp.Poly(sp.numer(sp.together(power.base)), x).all_coeffs()))
            for power in powers
            if power.has(x) and power.exp.is_negative
        ]
        if not all(rate == 0 or _decays(size, x) for rate, size in spectrum.items()):
            raise Unavailable

    def over_ray(self, f: Callable, values: Values, start: Value, direction: int) -> acb:
        """The integral of f(start + direction*s) over s > 0, where f is this integrand."""
        harmonics = [(rate(values), size) for rate, size in self._harmonics]
        if not all(acb(rate).imag.is_zero() for rate, _ in harmonics):
            raise Unavailable
        fastest = max(abs(acb(rate)).mid() for rate, _ in harmonics) or arb(1)
        poles = sum((_root_bound(below(values)) for below in self._denominators), arb(0))
        corner = direction * midpoint(abs(acb(start)) + poles + 1 / fastest)
        total = direction * over_segment(f, start, corner)
        for way in {sign(rate) for rate, _ in harmonics}:
            part = self._sum([pair for pair in harmonics if sign(pair[0]) == way], values)
            turn = acb(0, way) if way else acb(direction)
            total += direction * turn * over_ray(part, corner, turn, None)
        return total

    def _sum(self, harmonics: list[tuple[Value, Callable]], values: Values) -> Callable:
        def f(x: acb) -> acb:
            here = values | {self._x: x}
            return sum(size(here) * (acb(0, 1) * rate * x).exp() for rate, size in harmonics)

        return f


def _spectrum(expr: sp.Expr, x: sp.Symbol) -> Spectrum:
    if expr.is_rational_function(x):
        return {sp.S.Zero: expr}
    if expr.is_Add:
        return _merged(pair for term in expr.args for pair in _spectrum(term, x).items())
    if expr.is_Mul:
        return reduce(_product, (_spectrum(factor, x) for factor in expr.args))
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= _MOST_HARMONICS:
        return reduce(_product, [_spectrum(expr.base, x)] * expr.exp)
    if isinstance(expr, sp.sinc):
        return _spectrum(sp.sin(expr.args[0]) / expr.args[0], x)
    if isinstance(expr, sp.sin | sp.cos):
        return _spectrum(expr.rewrite(sp.exp, deep=False), x)
    if isinstance(expr, sp.exp) and not (slope := expr.exp.diff(x)).has(x):
        return {sp.expand(slope / sp.I): expr.subs(x, 0)}
    raise Unavailable


def _product(one: Spectrum, other: Spectrum) -> Spectrum:
    return _merged((r + s, a * b) for r, a in one.items() for s, b in other.items())


def _merged(pairs: Iterable[tuple[sp.Expr, sp.Expr]]) -> Spectrum:
    spectrum: Spectrum = defaultdict(int)
    for rate, size in pairs:
        spectrum[rate] += size
    if len(spectrum) > _MOST_HARMONICS:
        raise Unavailable
    return spectrum


def _decays(size: sp.Expr, x: sp.Symbol) -> bool:
    above, below = size.as_numer_denom()
    return bool(sp.degree(above, x) < sp.degree(below, x))


def _root_bound(coefficients: tuple[Value, ...]) -> arb:
    """Fujiwara's bound on the sizes of a polynomial's roots."""
    first, *rest = (abs(acb(coefficient)) for coefficient in coefficients)
    if not first > 0:
        raise Unavailable
    ratios = [(size / first).upper() for size in rest]
    return 2 * max((r.root(k).upper() for k, r in enumerate(ratios, 1) if r > 0), default=arb(0))
