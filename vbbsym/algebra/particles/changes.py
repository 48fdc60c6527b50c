"""Changes of the space variable and of the clock."""

from collections.abc import Callable

import sympy as sp

from vbbsym.algebra.particles.closure import Coefficients
from vbbsym.algebra.particles.inputs import evaluated
from vbbsym.algebra.particles.sums import X, Y, vanishes

Map = Callable[[sp.Expr], sp.Expr]


def _simplified(expression: sp.Expr) -> sp.Expr:
    """Cancel inside each function and root, then outside."""
    inner = expression.replace(
        lambda e: isinstance(e, sp.exp | sp.log), lambda e: e.func(sp.factor(e.args[0]))
    )
    if inner.is_rational_function() or not inner.has(
        sp.functions.elementary.trigonometric.TrigonometricFunction,
        sp.functions.elementary.hyperbolic.HyperbolicFunction,
    ):
        return sp.factor(inner)
    return sp.simplify(inner)


def _is_positive(image: sp.Expr) -> bool:
    """Whether a new position is positive wherever it is real, as exp(x), x**2 and sqrt(x) are."""
    if image.is_nonnegative:
        return True
    _, varying = image.as_independent(X, as_Add=False)
    is_root = varying.is_Pow and varying.exp.is_integer is False
    return bool((is_root or isinstance(varying, sp.exp)) and (image / varying).is_positive)


def _inverse(image: sp.Expr, inverse: Map | None, new: sp.Dummy) -> sp.Expr:
    """The old position as a function of the new one."""
    if inverse is not None:
        old = evaluated("inverse", inverse, new)
        round_trip = image.xreplace({X: old})
        if not vanishes(sp.simplify(round_trip - new, inverse=True)):
            got = round_trip.xreplace({new: sp.Symbol("x")})
            raise ValueError(f"inverse must undo forward, but forward(inverse(x)) is {got}")
        return old
    try:
        candidates = sp.solve(image - new, X)
    except NotImplementedError:
        candidates = []
    if len(candidates) != 1:
        raise ValueError(
            f"SymPy finds {len(candidates)} inverses of {image.xreplace({X: sp.Symbol('x')})}; "
            "give the one you mean as inverse=lambda x: ..."
        )
    return candidates[0]


def change_variable(sde: Coefficients, forward: Map, inverse: Map | None) -> Coefficients:
    """Itô's lemma for forward(x_i), rewritten in the new positions."""
    image = evaluated("forward", forward, X)
    slope = image.diff(X)
    if vanishes(slope):
        raise ValueError(f"forward must depend on the position, got the constant {image}")
    kind = {"positive": True} if _is_positive(image) else {"real": True}
    new, other = sp.Dummy(**kind), sp.Dummy(**kind)
    old = _inverse(image, inverse, new)

    def rewritten(expression: sp.Expr) -> sp.Expr:
        in_new = expression.xreplace({X: old, Y: old.xreplace({new: other})})
        return _simplified(in_new).xreplace({new: X, other: Y})

    drift = image.diff(sde.time) + slope * sde.drift + slope.diff(X) * sde.noise**2 / 2
    return sde._replace(
        drift=rewritten(drift), pair=rewritten(slope * sde.pair), noise=rewritten(slope * sde.noise)
    )


def change_clock(sde: Coefficients, clock: sp.Symbol, old_time: sp.Expr) -> Coefficients:
    """Drifts gain the factor dt/d(clock), and the noise its square root."""
    rate = sp.factor(old_time.diff(clock))
    if rate.is_nonpositive:
        raise ValueError(f"the old time must increase with {clock}, got {old_time}")

    def rewritten(expression: sp.Expr, factor: sp.Expr) -> sp.Expr:
        return _simplified(expression.subs(sde.time, old_time) * factor)

    return Coefficients(
        rewritten(sde.drift, rate),
        rewritten(sde.pair, rate),
        rewritten(sde.noise, sp.sqrt(rate)),
        sde.n,
        clock,
    )
