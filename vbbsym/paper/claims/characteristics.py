"""Section III B, and its echoes in (83), (D6) and (D7): the method of characteristics.

The independent side is the Taylor series in θ that Burgers' equation gives from any initial
function. Up to θ³ it involves three derivatives of that function, so a generic cubic is general.
"""

from collections.abc import Callable
from functools import cache, reduce
from typing import TypeAlias

import sympy as sp

from vbbsym.paper.claim import Claim, Domain
from vbbsym.paper.claims.burgers import green
from vbbsym.paper.notation import positions
from vbbsym.symbols import t, t_f, y

_ORDER = 3
# Polynomials in the clock, the distance from the foot of a characteristic, and G_0's coefficients.
_RING, _THETA, _Y, *_C = sp.ring(f"theta y c0:{_ORDER + 1}", sp.QQ)
_XI = _RING.zero
_SERIES = Domain("any smooth G_0, as a series in the time").at(order=(_ORDER,))
_AGAINST = "the Taylor series of the solution of Burgers' equation, and of its level curves"

Series: TypeAlias = sp.polys.rings.PolyElement


def _cut(series: Series, order: int = _ORDER) -> Series:
    """The terms of low degree in θ and y together."""
    return _RING({m: c for m, c in series.items() if m[0] + m[1] <= order})


def _start(point: Series) -> Series:
    return _cut(reduce(lambda total, c: total * point + c, reversed(_C)))


def _time_integral(series: Series) -> Series:
    return _RING({(m[0] + 1, *m[1:]): c / (m[0] + 1) for m, c in series.items()})


@cache
def _solution() -> Series:
    """Picard's iteration for ∂_θ G = −G ∂_y G."""
    g = _start(_Y)
    for _ in range(_ORDER):
        g = _cut(_start(_Y) - _time_integral(g * g.diff(_Y)))
    return g


def _green(point: Series) -> Series:
    return _cut(_solution().compose(_Y, point))


@cache
def _level_curve() -> Series:
    """The curve y(θ) from ξ on which G keeps its value, one order at a time."""
    curve = _XI
    for _ in range(_ORDER):
        curve -= (_green(curve) - _start(_XI)).quo(_C[1])
    return curve


def _chain_rule() -> Series:
    curve = _THETA * (_C[2] + _THETA)  # any curve will do
    slopes = (_solution().diff(z).compose(_Y, curve) for z in (_THETA, _Y))
    return _cut(next(slopes) + next(slopes) * curve.diff(_THETA), _ORDER - 1)


def _series_claim(
    id: str, place: str, statement: str, printed: Callable[[], Series], truth: Callable[[], Series]
) -> Claim:
    return Claim(
        id,
        place,
        statement,
        domain=_SERIES,
        against=_AGAINST,
        printed=lambda order: _cut(printed(), order).as_expr(),
        truth=lambda order: _cut(truth(), order).as_expr(),
    )


def _straight_line() -> Series:
    return _XI + _THETA * _start(_XI)


def _on_curve() -> Series:
    return _green(_level_curve())


CLAIMS = [
    _series_claim(
        "char1",
        "52",
        "dG/dθ′ = ∂G/∂θ′ + (∂G/∂y) dy/dθ′",
        _chain_rule,
        lambda: _green(_THETA * (_C[2] + _THETA)).diff(_THETA),
    ),
    _series_claim("char_eom", "53", "dy/dθ′ = G", _on_curve, lambda: _level_curve().diff(_THETA)),
    _series_claim(
        "char2", "54", "y(θ′) = y(0) + θ′ G", lambda: _XI + _THETA * _on_curve(), _level_curve
    ),
    _series_claim(
        "char3",
        "55",
        "G(y, θ) = G(y(θ′), θ′) along the line (54), for 0 ≤ θ′ ≤ θ",
        lambda: _green(_straight_line()),
        lambda: _solution().compose([(_THETA, _RING.zero), (_Y, _XI)]),
    ),
    _series_claim(
        "char4",
        "56",
        "G(y, θ) = G(y(0), 0) = G_0(y(0))",
        lambda: _start(_XI),
        lambda: _green(_straight_line()),
    ),
    _series_claim(
        "char5",
        "57",
        "y(0) = y − θ G(y; θ)",
        lambda: _level_curve() - _THETA * _on_curve(),
        lambda: _XI,
    ),
    _series_claim(
        "char_self",
        "58",
        "G(y, θ) = G_0(y − θ G(y; θ))",
        lambda: _start(_Y - _THETA * _solution()),
        _solution,
    ),
    _series_claim(
        "char_self_xi",
        "59",
        "G(y, θ) = G_0(ξ), where ξ = y − θ G(y, θ)",
        lambda: _start(_Y - _THETA * _solution()),
        _solution,
    ),
    _series_claim("y_vs_xi", "60", "y = ξ + θ G_0(ξ)", _straight_line, _level_curve),
    Claim(
        "G3init",
        "61",
        "G_0(ξ) = (e^ξ/t_f) lim (1/N) Σ_i 1/(e^ξ − x_i(0)), with x_i(0) = exp(a_i/t_f)",
        domain=Domain("any start a").at(N=(1, 3)),
        against="(40) and (34) at t = 0, before the limit",
        printed=lambda n: (
            sp.exp(y) / t_f / n * sum(1 / (sp.exp(y) - sp.exp(a / t_f)) for a in positions(n, "a"))
        ),
        truth=lambda n: green(
            tuple(sp.exp(a / (t_f - t)) for a in positions(n, "a")), sp.exp(y)
        ).subs(t, 0),
    ),
    _series_claim("xi_theta", "83", "y = ξ + θ G_0(ξ)", _straight_line, _level_curve),
    _series_claim(
        "param_GUE", "D6", "G(z; t) = G_0(ξ)", lambda: _start(_XI), lambda: _green(_straight_line())
    ),
    _series_claim("z_vs_xi_GUE", "D7", "z = ξ + t G_0(ξ)", _straight_line, _level_curve),
]
