"""The numeric independent sides, as SymPy numbers. Their arguments are exact rationals."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import mpmath
import sympy as sp

from vbbsym import reference
from vbbsym._bridge import Bridge
from vbbsym.symbols import T, t_f

_DPS = 25
WORKING_DIGITS = 50
_MP = mpmath.MPContext()
_MP.dps = _DPS + 15


def _fractions(*numbers: sp.Expr) -> list[Any]:
    return [Fraction(*sp.Rational(number).as_numer_denom()) for number in numbers]


def time_of(clock: sp.Expr, duration: sp.Expr) -> sp.Expr:
    return sp.S(duration) * clock / (1 + clock)


def at_duration(expr: sp.Expr, duration: sp.Expr) -> sp.Expr:
    """An expression in T and t_f, at one t_f."""
    return expr.xreplace({T: sp.exp(-1 / duration).evalf(WORKING_DIGITS), t_f: duration})


def evaluate(formula: sp.Expr, duration: sp.Expr, point: sp.Expr) -> sp.Expr:
    """A formula in T, t_f and one more symbol, with principal roots and rounding noise chopped."""
    exact_t_f, value = _MP.convert(duration), _MP.convert(point.evalf(WORKING_DIGITS))
    return _complex(_compiled(formula)(_MP.exp(-1 / exact_t_f), exact_t_f, value))


@cache
def _compiled(formula: sp.Expr) -> Callable[..., Any]:
    """SymPy's own evalf takes seconds over nested complex radicals."""
    (variable,) = formula.free_symbols - {T, t_f}
    functions = {name: getattr(_MP, name) for name in ("mpf", "pi", "sqrt", "exp", "atan", "sign")}
    return sp.lambdify((T, t_f, variable), formula, [functions, "mpmath"], docstring_limit=0)


@cache
def physical_root(clock: int, duration: sp.Expr, point: sp.Expr) -> sp.Expr:
    """H(point - i0), tracked from infinity."""
    if not point.is_real:
        off_the_axis = _MP.convert(point.evalf(WORKING_DIGITS))
        times = _fractions(time_of(clock, duration), duration)
        return _complex(reference.H(off_the_axis, *times, dps=_DPS))
    above = reference.H(*_fractions(point, time_of(clock, duration), duration), dps=_DPS)
    return sp.conjugate(_complex(above))


@cache
def density(clock: int, duration: sp.Expr, position: sp.Expr) -> sp.Expr:
    exact = _fractions(position, time_of(clock, duration), duration)
    return _number(reference.density(*exact, dps=_DPS))


@cache
def edges(time: sp.Expr, duration: sp.Expr) -> list[sp.Expr]:
    return [_number(edge) for edge in reference.edges(*_fractions(time, duration), dps=_DPS)]


@cache
def finite_density(n: int, clock: sp.Expr, duration: sp.Expr, position: sp.Expr) -> sp.Expr:
    """The density of n walkers. Bridge keeps its ends in doubles, so n should be a power of 2."""
    exact = _fractions(position, time_of(clock, duration))
    return _number(Bridge.flat(n, float(duration)).density(*exact, dps=_DPS))


def initial_green(duration: sp.Expr, y: sp.Expr) -> sp.Expr:
    """The Green's function of the flat start, by quadrature over the walkers."""
    rate, point = 1 / _MP.convert(duration), _MP.mpc(*sp.S(y).as_real_imag())
    return _complex(_MP.quad(lambda u: rate / (1 - _MP.exp(u * rate - point)), [0, 1]))


@cache
def legendre_derivatives(duration: sp.Expr, shift: int, order: int) -> list[sp.Expr]:
    """The derivatives at α = 0 of the Legendre function of degree α + shift, at (2 − T)/T."""
    z = 2 * _MP.exp(1 / _MP.convert(duration)) - 1
    return list(map(_number, _MP.diffs(lambda a: _MP.legenp(a, 0, z, type=3), shift, order)))


def _complex(value: Any) -> sp.Expr:
    value = _MP.chop(_MP.convert(value), 10.0**-_DPS)
    return _number(value.real) + sp.I * _number(value.imag)


def _number(value: object) -> sp.Expr:
    return sp.Float(value, _DPS) or sp.S.Zero
