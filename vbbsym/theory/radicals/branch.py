"""The physical root of (67), interval by interval along the real line of w."""

import cmath
from functools import cache
from itertools import pairwise

import sympy as sp

from vbbsym.symbols import H, T, theta, w
from vbbsym.theory.burgers import green_equation
from vbbsym.theory.radicals.cardano import roots

K = sp.Symbol("K", positive=True)

# Roots meet only at zeros of the discriminant, and the formulas are continuous between those, so
# one value of T and one point of an interval settle the branch for all of it.
_SAMPLE_T = sp.Rational(1, 2)


@cache
def green_polynomial(clock: sp.Rational) -> sp.Poly:
    """(67) at theta = a/b, as a polynomial in K = H**(1/b)."""
    return sp.Poly(-green_equation().subs({theta: clock, H: K**clock.q}), K)


@cache
def x_edges(clock: sp.Rational) -> tuple[sp.Expr, sp.Expr]:
    """The positive zeros of the discriminant, which is a quadratic in w**b times a power of w."""
    _, in_w = sp.Poly(green_polynomial(clock).discriminant(), w).terms_gcd()
    _, quadratic = in_w.deflate()
    a, b, c = (sp.factor(k * sp.sign(quadratic.LC().subs(T, 1))) for k in quadratic.all_coeffs())
    gap = _square_root(b**2 - 4 * a * c)
    lower, upper = (sp.factor_terms((side * gap - b) / (2 * a)) for side in (-1, 1))
    return sp.root(lower, clock.q), sp.root(upper, clock.q)


def _square_root(polynomial: sp.Expr) -> sp.Expr:
    """The root of a polynomial with no zero in 0 < T < 1, with its square factors taken out."""
    constant, factors = sp.factor_list(polynomial, T)
    oriented = [(f * sp.sign(f.subs(T, _SAMPLE_T)), power) for f, power in factors]
    outside = sp.Mul(*(f ** (power // 2) for f, power in oriented))
    return outside * sp.sqrt(abs(constant) * sp.Mul(*(f ** (power % 2) for f, power in oriented)))


def physical_green(clock: sp.Rational) -> sp.Piecewise:
    """H(w - i0) for all real w."""
    lower, upper = x_edges(clock)
    mirrored = [-upper, -lower] if clock.q % 2 == 0 else []
    joints = [*mirrored, sp.S.Zero, lower, upper]
    samples = [float(joint.subs(T, _SAMPLE_T)) for joint in joints]
    middles = [sum(ends) / 2 for ends in pairwise([samples[0] - 1, *samples, samples[-1] + 1])]
    pieces = [_physical_root(clock, sp.Rational(middle)) ** clock.q for middle in middles]
    (at_zero,) = sp.solve(green_equation().subs(w, 0), H)  # the degree drops there
    # The edges go with the support, whose formula needs no angle of a vanishing root.
    conditions = [*(w < end if end in (lower, -upper) else w <= end for end in joints), True]
    return sp.Piecewise((at_zero, sp.Eq(w, 0)), *zip(pieces, conditions, strict=True))


def _physical_root(clock: sp.Rational, sample_w: sp.Rational) -> sp.Expr:
    polynomial, point = green_polynomial(clock), {w: sample_w, T: _SAMPLE_T}
    real_count = sp.Poly(polynomial.as_expr().subs(point), K).count_roots()

    def remoteness(root: sp.Expr) -> tuple[bool, float, float]:
        """H starts from T at infinity and from 1 at zero, and turns clockwise on the support.

        No other root comes between it and the segment [T, 1].
        """
        log = cmath.log(complex(root.evalf(subs=point, chop=True)))
        return log.imag > 0, abs(log.imag), abs(clock.q * log.real - cmath.log(_SAMPLE_T) / 2)

    return min(roots(polynomial, real_count), key=remoteness)
