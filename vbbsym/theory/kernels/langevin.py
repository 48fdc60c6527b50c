"""The forces and the noise of the Langevin samplers.

The bridge in (lambda, t), the bridge in (y, theta) and Dyson's motion all have the form

    dX_i = (slope X_i + sum_j (common + force(X_i - X_j))) dt + noise dB_i,

where the odd function ``force`` has the residue ``pole`` at 0 and levels off at the ``rate``. So
one integrator serves all three. The force is written in the link (1 - exp(-rate d))/rate of a
distance d > 0, which cannot overflow, keeps its digits as d -> 0, and is d itself at rate 0.
"""

from typing import NamedTuple

import sympy as sp

from vbbsym.codegen.spec import Kernel
from vbbsym.ito import ParticleSystem
from vbbsym.symbols import N, t, t_f
from vbbsym.theory.coordinates import y_sde
from vbbsym.theory.dyson import dyson_sde
from vbbsym.theory.langevin import position_sde

_d, _link, _other, _pole, _rate, _remaining, _beta = sp.symbols(
    "d link other pole rate remaining beta", positive=True
)
_a = sp.Symbol("a", real=True)
_LINK = (1 - sp.exp(-_rate * _d)) / _rate


class Coefficients(NamedTuple):
    slope: sp.Expr
    pole: sp.Expr
    rate: sp.Expr
    common: sp.Expr
    noise: sp.Expr


def _tidy(expression: sp.Expr) -> sp.Expr:
    # The time that is left is an argument, since t_f - t would lose its digits near the end.
    return sp.factor(sp.expand(sp.sympify(expression, strict=True).subs(t, t_f - _remaining)))


def _pair_parts(sde: ParticleSystem) -> tuple[sp.Expr, sp.Expr]:
    """The even and the odd part of the pair force, as functions of the distance."""
    on_upper, on_lower = _tidy(sde.pair(_a + _d, _a)), _tidy(sde.pair(_a, _a + _d))
    return _tidy((on_upper + on_lower) / 2), _tidy((on_upper - on_lower) / 2)


def _read_off(sde: ParticleSystem) -> Coefficients:
    common, odd = _pair_parts(sde)
    pole = sp.limit(_d * odd, _d, 0)
    rate = 2 * sp.limit(odd, _d, sp.oo) / pole
    return Coefficients(_tidy(sde.drift(_a) / _a), pole, rate, common, _tidy(sde.noise(_a)))


def _distance(link: sp.Expr) -> sp.Expr:
    (distance,) = sp.solve(_LINK - _link, _d)
    return distance.subs(_link, link)


def _pair_force() -> sp.Expr:
    """The odd force of the bridge in y, stretched to any pole and rate, in terms of the link."""
    unit = _read_off(y_sde())
    stretch = _rate / unit.rate
    odd = _pair_parts(y_sde())[1].subs(_d, stretch * _distance(_link))
    return sp.collect(sp.expand(sp.cancel(sp.expand(odd * stretch / unit.pole))), _link) * _pole


def coefficients(sde: ParticleSystem, force: sp.Expr) -> Coefficients:
    """The coefficients with which ``force`` gives ``sde`` back exactly."""
    refusal = ValueError("the Langevin integrator cannot serve this equation: its form differs")
    common, odd = _pair_parts(sde)
    if common.has(_a, _d) or odd.has(_a):
        raise refusal
    found = _read_off(sde)
    link = _LINK.subs(_rate, found.rate) if found.rate != 0 else sp.limit(_LINK, _rate, 0)
    rebuilt = force.subs({_link: link, _pole: found.pole, _rate: found.rate})
    if any(part.has(_a, _d) for part in found) or _tidy(rebuilt - odd) != 0:
        raise refusal
    return found


def kernels() -> list[Kernel]:
    force = _pair_force()
    joined = sp.expand(_LINK.subs(_d, _distance(_link) + _distance(_other)))
    names = ", ".join(Coefficients._fields)
    return [
        Kernel(
            "pair_force",
            "The odd part of the force on the upper of two particles.",
            [_link, _pole, _rate],
            [force],
            inline=True,
        ),
        Kernel(
            "joined_link",
            "The link across two adjoining distances.",
            [_link, _other, _rate],
            [sp.expand(sp.cancel(joined))],
            inline=True,
        ),
        Kernel(
            "position_coefficients",
            f"({names}) of the bridge in lambda, when the time left is ``remaining``.",
            [_remaining, N],
            coefficients(position_sde(), force),
        ),
        Kernel(
            "y_coefficients",
            f"({names}) of the bridge in y = log x, on the clock theta.",
            [t_f, N],
            coefficients(y_sde(), force),
        ),
        Kernel(
            "dyson_coefficients",
            f"({names}) of Dyson's motion.",
            [_beta, N],
            coefficients(dyson_sde(_beta), force),
        ),
    ]
