"""References that share no formula with the package, and ways to compare with them."""

import json
from fractions import Fraction
from pathlib import Path

import mpmath
import sympy as sp

from vbbsym.symbols import T, t, t_f, theta

DATA = json.loads((Path(__file__).parent.parent / "data" / "moments.json").read_text())
mp = mpmath.mp.clone()
mp.dps = 120


def real(number):
    return (
        mp.mpf(number.numerator) / number.denominator
        if isinstance(number, Fraction)
        else mp.mpf(number)
    )


def value(expression, time, duration, digits=30):
    """``expression`` at an exact time and duration."""
    time, duration = sp.Rational(time), sp.Rational(duration)
    at = {t: time, t_f: duration, T: sp.exp(-1 / duration)}
    if expression.has(theta):
        at[theta] = time / (duration - time)
    return expression.xreplace(at).evalf(digits)


def close(found, expected, tolerance=1e-28):
    found, expected = map(mp.mpmathify, (found, expected))
    return abs(found - expected) <= tolerance * abs(expected)


class Determinant:
    """Means of exponentials of the positions, from the Karlin-McGregor determinant."""

    def __init__(self, start, end, time, duration):
        self.start, self.end = list(map(real, start)), list(map(real, end))
        self.t, self.t_f, self.n = real(time), real(duration), len(start)
        self.inverse = self._tilted(0) ** -1

    @classmethod
    def flat(cls, n, time, duration):
        sites = [Fraction(i, n) for i in range(n)]
        return cls(sites, sites, time, duration)

    def _tilted(self, s):
        """The heat kernel from a to b, times the mean of exp(s lambda) on one free bridge."""
        u = self.t / self.t_f
        spread = s**2 * self.t * (1 - u) / (2 * self.n)

        def entry(a, b):
            kernel = -self.n * (a - b) ** 2 / (2 * self.t_f)
            return mp.exp(kernel + s * ((1 - u) * a + u * b) + spread)

        return mp.matrix([[entry(a, b) for b in self.end] for a in self.start])

    def _power(self, k):
        return self.inverse * self._tilted(k / (self.t_f - self.t))

    def _trace(self, matrix):
        return mp.fsum(matrix[i, i] for i in range(self.n))

    def generating_function(self, s):
        return self._trace(self.inverse * self._tilted(s)) / self.n

    def position_moment(self, k):
        return mp.diff(self.generating_function, 0, k, h=mp.mpf(10) ** -20)

    def x_moment(self, k):
        return self._trace(self._power(k)) / self.n

    def covariance(self, k, m):
        return self._trace(self._power(k + m) - self._power(k) * self._power(m))

    def char_poly(self, w):
        return mp.det(w * mp.eye(self.n) - self._power(1))
