"""The edges of the support at every time, from the points where characteristics first cross."""

from functools import cache
from typing import NamedTuple

import sympy as sp

from vbbsym.checking.derivation import Derivation
from vbbsym.ito import ParticleSystem
from vbbsym.symbols import H, T, t, t_f, theta
from vbbsym.theory.burgers import flat_start, speed, z
from vbbsym.theory.coordinates import CLOCK, x_sde


class Roots(NamedTuple):
    """The roots middle * exp(-a) and middle * exp(a) of a quadratic, with ``cosh`` = cosh(a)."""

    middle: sp.Expr
    cosh: sp.Expr

    @classmethod
    def of(cls, vanishing: sp.Expr, unknown: sp.Symbol) -> "Roots":
        a, b, c = sp.Poly(sp.numer(sp.cancel(vanishing)), unknown).all_coeffs()
        middle = sp.sqrt(sp.cancel(c / a))
        return cls(middle, sp.together(sp.expand(-b / (2 * a * middle))))

    def root(self, sign: int) -> sp.Expr:
        return self.middle * (self.cosh + sign * sp.sqrt(self.cosh**2 - 1))


def _characteristic(sde: ParticleSystem, foot: sp.Expr, h: sp.Expr) -> sp.Expr:
    """y, on the characteristic that carries H = h from exp(y) = foot."""
    return sp.log(foot) + theta * speed(sde, h)


def _slope(sde: ParticleSystem) -> sp.Expr:
    """dy/d(xi), where xi = log(z)."""
    return z * _characteristic(sde, z, flat_start()).diff(z)


@cache
def critical_points(sde: ParticleSystem) -> tuple[Roots, Roots]:
    """The values of z and of H at which y stops increasing with z."""
    (foot,) = sp.solve(flat_start() - H, z)
    return Roots.of(_slope(sde), z), Roots.of(_slope(sde).subs(z, foot), H)


def _position(sde: ParticleSystem, foot: sp.Expr, h: sp.Expr) -> sp.Expr:
    return sp.expand_log((t_f - t) * _characteristic(sde, foot, h)).subs(theta, CLOCK)


def half_width(sde: ParticleSystem) -> sp.Expr:
    """The distance from 1/2 to either edge, in t, t_f and T, for 0 < t < t_f."""
    feet, values = critical_points(sde)
    a, b = sp.symbols("A B", real=True)
    offset = sp.collect(sp.cancel(_position(sde, sp.exp(b), sp.exp(-a))), [a, b])
    angles = {a: values.cosh, b: feet.cosh}
    return offset.subs({s: sp.acosh(sp.factor(c.subs(theta, CLOCK))) for s, c in angles.items()})


def _check_roots(chain: Derivation, sde: ParticleSystem) -> None:
    feet, values = critical_points(sde)
    chain.note(
        r"""Outside the support, $y$ increases with the foot $z = e^\xi$ of its characteristic. An
        edge is where that stops. The condition $dy/dz = 0$ is quadratic, with the roots
        $z_\pm = e^{\pm B}/\sqrt{T}$; written in $H$ it has the roots $\sqrt{T} e^{\mp A}$:""",
        sp.Eq(sp.Symbol(r"\cosh B"), feet.cosh),
        sp.Eq(sp.Symbol(r"\cosh A"), values.cosh),
    )
    chain.step(
        "The upper root is the larger",
        (feet.root(1) - feet.root(-1)) / feet.middle,
        2 * sp.sqrt(feet.cosh**2 - 1),
        shown_as=r"\sqrt{T}(z_+ - z_-)",
    )
    for side, sign, mark in (("upper", 1, "+"), ("lower", -1, "-")):
        chain.step(
            f"The {side} critical point",
            sp.numer(sp.cancel(_slope(sde))).subs(z, feet.root(sign)),
            shown_as=rf"\text{{numerator of }} dy/dz \text{{ at }} z_{mark}",
        )
        chain.step(
            f"H at the {side} edge",
            flat_start().subs(z, feet.root(sign)) / values.root(-sign),
            1,
            shown_as=rf"H(z_{mark}) e^{{{mark}A}}/\sqrt{{T}}",
        )


def derivation(sde: ParticleSystem | None = None) -> Derivation:
    """The edges of the limit of ``sde``, a system in x, and their symmetries."""
    chain, sde = Derivation("The edges at every time", where={T: (0, 1)}), sde or x_sde()
    _check_roots(chain, sde)
    feet, values = critical_points(sde)
    in_t_f = {T: sp.exp(-1 / t_f)}
    chain.step(
        "The middle of the support",
        _position(sde, feet.middle, values.middle).subs(in_t_f),
        sp.S.Half,
        where={t: (0, t_f)},
        note=r"A position is $\lambda = (t_f - t) y$, which is linear in $\ln z$ and $\ln H$.",
        shown_as=r"\frac{\lambda_+ + \lambda_-}{2}",
    )
    a, b = (sp.acosh(sp.factor(roots.cosh.subs(theta, CLOCK))) for roots in (values, feet))
    chain.step(
        "The half-width",
        half_width(sde),
        t * a + (t_f - t) * b,
        where={t: (0, t_f)},
        note=r"""So the edges lie at the distance $t A + (t_f - t) B$ from $1/2$. That holds for
        $0 < t < t_f$, where (90) of arXiv:2103.02545 holds from $t_f/2$ on.""",
        shown_as=r"\lambda_+ - 1/2",
    )
    chain.step(
        "Time reversal",
        values.cosh.subs(theta, 1 / theta),
        feet.cosh,
        note=r"""Changing $t$ to $t_f - t$ inverts $\theta$ and swaps $A$ with $B$. Nothing above
        assumed this symmetry, and the SDE does not show it.""",
        shown_as=r"\cosh A(1/\theta)",
    )
    chain.step(
        "The start",
        feet.cosh.subs(theta, 0).subs(in_t_f),
        sp.cosh(1 / (2 * t_f)),
        note=r"At $t = 0$ the half-width is $t_f B = 1/2$.",
        shown_as=r"\cosh B(0)",
    )
    return chain
