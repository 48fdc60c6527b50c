"""Sizes and angles of complex expressions, where their form shows them."""

import cmath
from fractions import Fraction

import sympy as sp
from flint import acb
from sympy import I, pi

from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NONNEGATIVE, NONPOSITIVE

Polar = tuple[sp.Expr, sp.Expr]  # (r, theta) of r*exp(i*theta), with r >= 0 and any real theta
_FINEST_ANGLE = 24  # parts of pi


def whole_turns(theta: sp.Expr) -> sp.Expr:
    """The floor of this is the number of turns that bring theta into (-pi, pi]."""
    return sp.expand_mul(sp.S.Half - theta / (2 * pi))


def principal(theta: sp.Expr) -> sp.Expr:
    """The same angle, in (-pi, pi]."""
    return theta + 2 * pi * sp.floor(whole_turns(theta))


def polar(z: sp.Expr, region: Region) -> Polar | None:
    """Its polar form."""
    if (signs := region.signs(z)) is not None:
        return (
            (z, sp.S.Zero) if signs <= NONNEGATIVE else (-z, pi) if signs <= NONPOSITIVE else None
        )
    if z is I:
        return sp.S.One, pi / 2
    if isinstance(z, sp.exp):
        x, y = region.real_part(z.exp), region.real_part(z.exp / I)
        return (sp.exp(x), y) if region.is_real(x) and region.is_real(y) else None
    if z.is_Mul:
        forms = [form for factor in z.args if (form := polar(factor, region))]
        sizes, angles = zip(*forms, strict=True) if forms else ((), ())
        return (sp.Mul(*sizes), sp.Add(*angles)) if len(forms) == len(z.args) else None
    if z.is_Pow and region.is_real(z.exp) and (form := polar(z.base, region)):
        return form[0] ** z.exp, z.exp * (form[1] if z.exp.is_integer else principal(form[1]))
    if isinstance(z, sp.conjugate) and (form := polar(z.args[0], region)):
        return form[0], -form[1]
    return _of_sum(z, region) if z.is_Add else None


def _of_sum(z: sp.Expr, region: Region) -> Polar | None:
    if z.is_number and (form := _of_number(z, region)):
        return form
    waves = z.replace(lambda f: isinstance(f, sp.sin | sp.cos), lambda f: f.rewrite(sp.exp))
    z = sp.expand(waves, power_exp=False, power_base=False, log=False)
    if not z.is_Add:
        return polar(z, region)
    if len(z.args) > 2 or not z.has(sp.exp):
        return None
    first, second = (polar(term, region) for term in z.args)
    if not (first and second and region.vanishes(first[0] - second[0])):
        return None
    chord = polar(2 * sp.cos(sp.expand_mul((first[1] - second[1]) / 2)), region)
    return chord and (first[0] * chord[0], (first[1] + second[1]) / 2 + chord[1])


def _of_number(z: sp.Expr, region: Region) -> Polar | None:
    """The angle is guessed from the value, and then proved."""
    if not (samples := region.sampled(z, 1)):
        return None
    seen = cmath.phase(complex(acb(samples[0]))) / cmath.pi
    guess = Fraction(seen).limit_denominator(_FINEST_ANGLE)
    if not abs(guess - seen) < 1e-12:
        return None
    theta = pi * sp.Rational(guess.numerator, guess.denominator)
    turned = z * (sp.cos(theta) - I * sp.sin(theta))
    size = region.real_part(turned)
    is_right = region.vanishes(sp.im(turned, evaluate=False)) and region.is_positive(size)
    return (size, theta) if is_right else None
