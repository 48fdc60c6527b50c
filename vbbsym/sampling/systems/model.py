"""A system's coefficients as real functions of x, y and t alone."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike
from sympy.core.function import AppliedUndef

from vbbsym.ito import ParticleSystem
from vbbsym.sampling.route import Array

x, y, t = sp.symbols("x y t", real=True)
DIGITS = 120  # enough to read a limit off one value, taken at the distance TINY
TINY = sp.Float("1e-40", DIGITS)

_w, _v = sp.Dummy("x"), sp.Dummy("y")


class Model(NamedTuple):
    """dx_i = (drift + sum_j pair) dt + sqrt(variance) dB_i, for n particles."""

    drift: sp.Expr
    pair: sp.Expr
    variance: sp.Expr
    n: int
    angular: bool  # whether x stands for the angle of the system's exp(i x)


def precise(number: float | sp.Expr) -> sp.Expr:
    return sp.Float(number, DIGITS)


def evaluate(expression: sp.Expr, *point: float | sp.Expr) -> sp.Expr:
    """The value at the time point[0], and at x and y if they follow. It need not be real."""
    at = {symbol: precise(number) for symbol, number in zip((t, x, y), point, strict=False)}
    try:
        return expression.xreplace(at).evalf(DIGITS)
    except (ZeroDivisionError, TypeError, ValueError):  # a pole, or complex numbers compared
        return sp.nan


def value(expression: sp.Expr, *point: float | sp.Expr) -> sp.Expr:
    """As ``evaluate``, where the value has to be a real number."""
    found = evaluate(expression, *point)
    if not found.is_real or not found.is_Number:
        at = ", ".join(f"{name} = {float(v):g}" for name, v in zip("txy", point, strict=False))
        raise ValueError(
            f"the coefficients must be finite real numbers, but {expression} is {found.evalf(3)} "
            f"at {at}; change the start, the times or the system"
        )
    return found


def vectorised(expression: sp.Expr, symbol: sp.Symbol) -> Callable[[ArrayLike], Array]:
    """A function of doubles, which is nan where it is not real."""
    function = sp.lambdify(symbol, expression, ["scipy", "numpy"])

    def values(points: ArrayLike) -> Array:
        points = np.asarray(points, float)
        with np.errstate(all="ignore"):
            try:
                found = function(points) + 0 * points
            except (NameError, TypeError):
                raise ValueError(f"{expression} has no compiled form; rewrite it") from None
        return np.where(np.isreal(found), np.real(found), np.nan)

    return values


def numeric_model(system: ParticleSystem, n: int, complex_start: bool) -> Model:
    """The model of ``n`` particles. Complex coefficients must keep them on the unit circle."""
    given = sp.Tuple(system.drift(_w), system.pair(_w, _v) if n > 1 else 0, system.noise(_w))
    given = given.subs(system.n, n) if system.n.is_Symbol else given
    unknown = (given.free_symbols - {_w, _v, system.time}) | given.atoms(AppliedUndef)
    if unknown:
        raise ValueError(
            f"sampling needs numbers for parameters, got {', '.join(sorted(map(str, unknown)))}"
            "; give values with system.subs({...})"
        )
    if given.has(sp.zoo, sp.nan):
        raise ValueError(f"the coefficients are not finite for {n} particles; choose another n")
    drift, pair, noise = given.xreplace({system.time: t})
    turning = noise.is_algebraic_expr(_w) and sp.cancel(noise**2 / _w**2).is_negative
    if complex_start or turning or given.has(sp.I):
        return _in_angles(drift, pair, noise**2, n)
    real = sp.Tuple(drift, pair, noise**2).xreplace({_w: x, _v: y})
    return Model(real[0], real[1], real[2], n, False)


def _in_angles(drift: sp.Expr, pair: sp.Expr, variance: sp.Expr, n: int) -> Model:
    """Itô's lemma for the angle -i log(w)."""
    slope = -sp.I / _w
    parts = drift * slope + variance * slope.diff(_w) / 2, pair * slope, variance * slope**2
    real = [_on_the_circle(part) for part in parts]
    return Model(real[0], real[1], real[2], n, True)


def _on_the_circle(expression: sp.Expr) -> sp.Expr:
    """A rational function of w = exp(i x) and v = exp(i y), in sines and cosines."""
    refusal = ValueError(
        "a complex system can be sampled only if its coefficients are rational and keep the "
        "particles on the unit circle; otherwise write it in a real variable"
    )
    expression = expression.xreplace({sp.conjugate(z): 1 / z for z in (_w, _v)})
    if not expression.is_rational_function(_w, _v):
        raise refusal
    above, below = (sp.Poly(part, _w, _v) for part in sp.cancel(expression).as_numer_denom())
    middle = [sp.Rational(min(ks) + max(ks), 2) for ks in zip(*below.monoms(), strict=True)]

    def waves(polynomial: sp.Poly) -> tuple[sp.Expr, sp.Expr]:
        """The real and imaginary parts, with the phase of the denominator's middle taken out."""
        phases = [
            ((j - middle[0]) * x + (k - middle[1]) * y, c) for (j, k), c in polynomial.terms()
        ]
        return sp.Add(*(c * (sp.cos(a) + sp.I * sp.sin(a)) for a, c in phases)).as_real_imag()

    (a, b), (c, d) = waves(above), waves(below)
    for point in ((0.37, 0.61, 1.93), (1.41, -2.3, 0.83)):
        if (unreal := evaluate(b * c - a * d, *point)).is_Number and abs(unreal) > TINY:
            raise refusal
    return a / c if c != 0 else b / d
