"""Walkers above a wall at 0: from determinants of images to Langevin equations.

A walker has variance 1 per unit time and t_f is 1, which is the samplers' frame.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import sympy as sp

from vbbsym.checking.derivation import Derivation
from vbbsym.ito import ParticleSystem
from vbbsym.symbols import N, Omega, lam, t, theta, w

SPACING = sp.Symbol("h", positive=True)
_tau = sp.Symbol("tau", positive=True)  # the time that is left
_r = sp.Symbol("r", positive=True)  # exp(y/2), with y = h lam/tau
_HALF_Y = SPACING * lam / (2 * _tau)


class FlatEnd(NamedTuple):
    """The end (k + offset) h, k = 0, 1, ..., above a wall whose images have this sign."""

    sign: int
    offset: sp.Rational


ENDS = {
    "absorbing_whole": FlatEnd(-1, sp.S.One),
    "absorbing_half": FlatEnd(-1, sp.S.Half),
    "reflecting_whole": FlatEnd(1, sp.S.Zero),
    "reflecting_half": FlatEnd(1, sp.S.Half),
}


def _free(distance: sp.Expr) -> sp.Expr:
    return sp.exp(-(distance**2) / (2 * _tau)) / sp.sqrt(2 * sp.pi * _tau)


def _by_images(start: sp.Expr, end: sp.Expr, sign: int) -> sp.Expr:
    return _free(start - end) + sign * _free(start + end)


def _entry(end: FlatEnd, k: int) -> sp.Expr:
    """The kernel to site k, in r, without the factors of its row alone and its column alone."""
    site = (k + end.offset) * SPACING
    bare = _by_images(lam, site, end.sign) * _free(0) / (_free(lam) * _free(site))
    (position,) = sp.solve(_HALF_Y - sp.log(_r), lam)
    return sp.expand(sp.expand(bare).subs(lam, position))


def _doob_drift(end: FlatEnd, rs: Sequence[sp.Symbol]) -> sp.Expr:
    """d(log determinant)/d(lam) for the first walker, which is at lam and at rs[0]."""
    entries = [_entry(end, k) for k in range(len(rs))]
    mixed = sp.Matrix([[entry.subs(_r, r) for entry in entries] for r in rs]).det("laplace")
    slope = _HALF_Y.diff(lam) * rs[0] * sp.cancel(mixed.diff(rs[0]) / mixed)
    return sp.cancel(_free(lam).diff(lam) / _free(lam)) + slope


@cache
def position_sde(end: FlatEnd) -> ParticleSystem:
    """The positions in the time t. One walker gives the drift, and a second adds the pair force."""
    rs = sp.symbols("r_1 r_2", positive=True)
    alone = _doob_drift(end, rs[:1])
    added = sp.factor(_doob_drift(end, rs) - alone)

    def in_positions(force: sp.Expr, *positions: sp.Expr) -> sp.Expr:
        at = {r: sp.exp(_HALF_Y.subs(lam, a)) for r, a in zip(rs, positions, strict=False)}
        return force.xreplace(at | {lam: positions[0]}).subs(_tau, 1 - t)

    return ParticleSystem(
        drift=lambda a: in_positions(alone, a),
        pair=lambda a, b: in_positions(added, a, b),
        noise=lambda a: 1,
        name="lambda",
    )


@cache
def opened_sde(end: FlatEnd) -> ParticleSystem:
    """The equation of y/h = lam/(1 - t) on the clock theta, in which the time does not appear."""
    opened = position_sde(end).change_variable(lambda a: a / (1 - t), lambda b: b * (1 - t))
    return opened.change_clock(theta, theta / (1 + theta))


def _cosh_sde(end: FlatEnd) -> ParticleSystem:
    """Itô's lemma for x = cosh(y), with exp(y) removed by its equation e + 1/e = 2x."""
    sde, es = opened_sde(end), sp.symbols("e_1 e_2", positive=True)
    first, second = (sp.log(e) / SPACING for e in es)
    image = sp.cosh(SPACING * lam).rewrite(sp.exp)
    slope, bend = (image.diff(lam, k).subs(lam, first) for k in (1, 2))

    def in_x(expression: sp.Expr, *xs: sp.Expr) -> sp.Expr:
        for e, x in zip(es, xs, strict=False):
            relation = sp.numer(sp.together(image.subs(lam, sp.log(e) / SPACING) - x))
            above, below = (
                sp.rem(part, relation, e) for part in sp.cancel(expression).as_numer_denom()
            )
            expression = sp.factor(above / below)
        return expression

    return ParticleSystem(
        drift=lambda a: in_x(sde.drift(first) * slope + bend / 2, a),
        pair=lambda a, b: in_x(sde.pair(first, second) * slope, a, b),
        noise=lambda a: sp.sqrt(in_x(slope**2, a)),
        time=theta,
    )


def _check_images(chain: Derivation) -> None:
    site = sp.Symbol("b", positive=True)
    chain.note(
        r"""A wall at 0 adds to the heat kernel $p(\lambda - b)$ its image $p(\lambda + b)$, with a
        minus sign if it absorbs. The time left is $\tau = 1 - t$."""
    )
    chain.step("The kernel's mass", sp.integrate(_free(lam), (lam, -sp.oo, sp.oo)), 1)
    for name, order in (("absorbing", 0), ("reflecting", 1)):
        kernel = _by_images(lam, site, ENDS[f"{name}_whole"].sign)
        chain.step(f"The backward equation, {name}", kernel.diff(_tau), kernel.diff(lam, 2) / 2)
        chain.step(f"The condition at the wall, {name}", kernel.diff(lam, order).subs(lam, 0), 0)
    whole = _by_images(lam, site, 1) + _by_images(lam, site, -1)
    chain.step("Without the image", whole, 2 * _free(lam - site))


def _check_flat_end(chain: Derivation, name: str, own: sp.Expr) -> None:
    """Compare with the closed form, whose force from the wall is ``own``, with lam for y."""
    end, title = ENDS[name], name.replace("_", ", ")
    power = _r ** (2 * (1 + end.offset))
    chain.step(f"An entry: {title}", _entry(end, 1), power + end.sign / power)
    rs = sp.symbols("r_1:4", positive=True)
    ys = [2 * sp.log(r) for r in rs]
    first, *others = (_tau * y / SPACING for y in ys)
    sde = position_sde(end)
    drift = (sde.drift(first) + sum(sde.pair(first, other) for other in others)).subs(t, 1 - _tau)
    chain.step(f"Three walkers: {title}", _doob_drift(end, rs).subs(lam, first), drift)
    pairs = sum(sp.sinh(ys[0]) / (sp.cosh(ys[0]) - sp.cosh(y)) for y in ys[1:])
    closed = SPACING * (own.subs(lam, ys[0]) + pairs).rewrite(sp.exp)
    chain.step(f"The closed form: {title}", drift, (closed - first) / _tau)
    points = sp.symbols("a_1:4", positive=True)
    moved = opened_sde(end).ito(points[0], points)
    at = {a: y / SPACING for a, y in zip(points, ys, strict=True)}
    chain.step(f"On the clock theta: {title}", moved.drift.subs(at), closed)
    chain.step(f"The noise: {title}", moved.noise[0], 1)


def _check_pde(chain: Derivation, name: str) -> None:
    end, points = ENDS[name], sp.symbols("a_1:3", positive=True)
    sde, y = _cosh_sde(end), sp.Symbol("y", positive=True)
    chain.step("The noise of x", sde.noise(sp.cosh(y)) ** 2, (SPACING * sp.sinh(y)) ** 2)
    pde = sde.char_poly_equation()
    product = sp.prod(w - sp.cosh(SPACING * a).rewrite(sp.exp) for a in points)
    chain.step(
        f"The closed equation at N = 2: {name.replace('_', ', ')}",
        opened_sde(end).ito(product, points).drift,
        pde.rhs.subs(Omega(w, theta), product).subs(N, len(points)).doit(),
        note=rf"In $x = \cosh y$, the mean of $\prod_i (w - x_i)$ obeys ${sp.latex(pde)}$.",
    )


def _merged(force: sp.Expr) -> sp.Expr:
    """The limit as the spacing vanishes, by l'Hôpital's rule."""
    above, below = sp.together(force).as_numer_denom()
    while (denominator := sp.expand(below.subs(SPACING, 0))) == 0:
        above, below = above.diff(SPACING), below.diff(SPACING)
    return above.subs(SPACING, 0) / denominator


def _check_excursion(chain: Derivation) -> None:
    points = sp.symbols("a_1:3", positive=True)
    site = sp.Symbol("b", positive=True)
    for name, orders in (("absorbing", (1, 3)), ("reflecting", (0, 2))):
        end = ENDS[f"{name}_half"]
        rows = [[_by_images(a, site, end.sign).diff(site, k) for k in orders] for a in points]
        determinant = sp.Matrix(rows).subs(site, 0).det("laplace")
        forces = position_sde(end).drift(points[0]), position_sde(end).pair(*points)
        chain.step(
            f"An end on the wall: {name}",
            sum(_merged(force.subs(t, 1 - _tau)) for force in forces),
            determinant.diff(points[0]) / determinant,
            note="As the spacing vanishes, the columns become odd or even derivatives.",
        )


def _check_meander(chain: Derivation) -> None:
    """A free end makes the chance to survive the weight, in place of the determinant."""
    site = sp.Symbol("b", positive=True)
    height = sp.Symbol("lambda", positive=True)
    survival = sp.integrate(_free(site), (site, -height, height))
    chain.step(
        "A meander's chance to survive",
        survival.diff(_tau),
        -_by_images(height, site, -1).diff(site).subs(site, 0) / 2,
        note="It falls by the flux into the wall. The gap between two walkers does the same.",
    )
    chain.step("It tends to 1", sp.limit(survival, _tau, 0), 1)
    chain.step(
        "The meander's drift",
        survival.diff(height) / survival,
        2 * _free(height) / sp.erf(height / sp.sqrt(2 * _tau)),
    )


def derivation() -> Derivation:
    """The checks that the equations above are Doob transforms by the determinants of images."""
    chain = Derivation("Langevin equations above a wall")
    _check_images(chain)
    closed_forms = (sp.coth(lam), sp.coth(lam / 2) / 2, sp.S.Zero, sp.tanh(lam / 2) / 2)
    for name, own in zip(ENDS, closed_forms, strict=True):
        _check_flat_end(chain, name, own)
        _check_pde(chain, name)
    _check_excursion(chain)
    _check_meander(chain)
    return chain
