"""The forces and the noise of the Langevin samplers.

The bridge in (lambda, t), the bridge in (y, theta) and Dyson's motion all have the form

    dX_i = (slope X_i + sum_j (common + force(X_i - X_j))) dt + noise dB_i,

where the odd function ``force`` has the residue ``pole`` at 0 and levels off at the ``rate``. So
one loop sums the forces of all three. A wall at 0 adds

    single force(X_i) + double force(2 X_i) + sum_j force(X_i + X_j).

The force is written in the link (1 - exp(-rate d))/rate of a distance d > 0, which cannot overflow,
keeps its digits as d -> 0, and is d itself at rate 0.
"""

from typing import NamedTuple

import sympy as sp

from vbbsym.codegen.spec import Kernel
from vbbsym.ito import ParticleSystem
from vbbsym.symbols import N, t, t_f
from vbbsym.theory import walls
from vbbsym.theory.coordinates import y_sde
from vbbsym.theory.dyson import dyson_sde
from vbbsym.theory.langevin import position_sde

_d, _link, _other, _pole, _rate, _remaining, _beta = sp.symbols(
    "d link other pole rate remaining beta", positive=True
)
_a = sp.Symbol("a", real=True)
_REFUSAL = "the Langevin integrator cannot serve this equation: its form differs"
_LINK = (1 - sp.exp(-_rate * _d)) / _rate


class Coefficients(NamedTuple):
    noise: sp.Expr
    slope: sp.Expr
    pole: sp.Expr
    rate: sp.Expr
    common: sp.Expr


def _tidy(expression: sp.Expr) -> sp.Expr:
    # The time that is left is an argument, since t_f - t would lose its digits near the end.
    return sp.factor(sp.expand(sp.sympify(expression, strict=True).subs(t, t_f - _remaining)))


def _pair_parts(sde: ParticleSystem) -> tuple[sp.Expr, sp.Expr]:
    """The even and the odd part of the pair force, as functions of the distance."""
    on_upper, on_lower = _tidy(sde.pair(_a + _d, _a)), _tidy(sde.pair(_a, _a + _d))
    return _tidy((on_upper + on_lower) / 2), _tidy((on_upper - on_lower) / 2)


def _pole_and_rate(force: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    pole = sp.limit(_d * force, _d, 0)
    return pole, 2 * sp.limit(force, _d, sp.oo) / pole


def _read_off(sde: ParticleSystem) -> Coefficients:
    common, odd = _pair_parts(sde)
    slope = _tidy(sde.drift(_a) / _a)
    return Coefficients(_tidy(sde.noise(_a)), slope, *_pole_and_rate(odd), common)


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
    common, odd = _pair_parts(sde)
    if common.has(_a, _d) or odd.has(_a):
        raise ValueError(_REFUSAL)
    found = _read_off(sde)
    link = _LINK.subs(_rate, found.rate) if found.rate != 0 else sp.limit(_LINK, _rate, 0)
    rebuilt = force.subs({_link: link, _pole: found.pole, _rate: found.rate})
    if any(part.has(_a, _d) for part in found) or _tidy(rebuilt - odd) != 0:
        raise ValueError(_REFUSAL)
    return found


def wall_coefficients(sde: ParticleSystem, force: sp.Expr) -> tuple[sp.Expr, ...]:
    """The coefficients, and then single and double, that give ``sde`` above a wall back exactly."""
    first, second = sp.symbols("e_1 e_2", positive=True)
    slope, single, double = unknowns = sp.symbols("slope single double")

    def at(coefficient: sp.Expr) -> sp.Expr:
        return coefficient.subs(t, 1 - _remaining)

    # A particle on the wall and its image push alike.
    pole, rate = _pole_and_rate(sp.factor(at(sde.pair(_d, 0))) / 2)
    a, b = sp.log(first) / rate, sp.log(second) / rate

    def push(distance: sp.Expr) -> sp.Expr:
        pushed = force.subs(_link, _LINK.subs(_d, distance))
        return sp.expand(pushed.subs({_pole: pole, _rate: rate}))

    rest = sp.expand(at(sde.drift(a))) - slope * a - single * push(a) - double * push(2 * a)
    terms = sp.Poly(sp.numer(sp.together(rest)), first, sp.log(first)).coeffs()
    found = sp.solve(terms, unknowns)
    if not found or sp.cancel(sp.expand(at(sde.pair(a, b))) - push(a - b) - push(a + b)) != 0:
        raise ValueError(_REFUSAL)
    common = Coefficients(sde.noise(a), found[slope], pole, rate, sp.S.Zero)
    return (*common, found[single], found[double])


def _wall_kernels(force: sp.Expr, names: str) -> list[Kernel]:
    count = len(Coefficients._fields)
    in_lambda, in_y = (
        {name: wall_coefficients(sde(end), force) for name, end in walls.ENDS.items()}
        for sde in (walls.position_sde, walls.opened_sde)
    )
    # Each unpacking asserts that the ends, or the coordinates, agree.
    (positions,), (opened,) = ({row[:count] for row in rows.values()} for rows in (in_lambda, in_y))
    found = [
        Kernel(
            "wall_position_coefficients",
            f"({names}) in lambda above a wall, for an end of spacing h and t_f = 2D = 1.",
            [_remaining, walls.SPACING],
            positions,
        ),
        Kernel(
            "wall_y_coefficients",
            f"({names}) of the same bridge in y/h, on the clock theta.",
            [walls.SPACING],
            opened,
        ),
    ]
    for name, end in walls.ENDS.items():
        (weights,) = {in_lambda[name][count:], in_y[name][count:]}
        doc = f"(single, double) for this wall and the end (k + {end.offset}) h, k = 0, 1, ..."
        found.append(Kernel(name, doc, [], weights))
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
        *_wall_kernels(force, names),
    ]
