"""Changes of the space variable and of the clock."""

from collections.abc import Callable

import sympy as sp

from vbbsym.ito.closure import Coefficients
from vbbsym.ito.rationalise import WAVES, as_rational
from vbbsym.ito.sums import X, Y, vanishes

Map = Callable[[sp.Expr], sp.Expr]


def _simplified(expression: sp.Expr, *positions: sp.Symbol) -> sp.Expr:
    """``expression`` factored, and rational in the positions if it can be made so."""
    tidied = expression.replace(
        lambda e: isinstance(e, sp.exp | sp.log), lambda e: e.func(sp.factor(e.args[0]))
    )
    rational = as_rational(tidied, *positions)
    if rational is not None:
        return sp.factor(rational)
    return sp.simplify(tidied) if tidied.has(*WAVES) else sp.factor(tidied)


def _is_positive(image: sp.Expr) -> bool:
    """Whether a new position is positive wherever it is real, as exp(x), x**2 and sqrt(x) are."""
    if image.is_nonnegative:
        return True
    _, varying = image.as_independent(X, as_Add=False)
    is_root = varying.is_Pow and not varying.exp.is_integer
    return bool((is_root or isinstance(varying, sp.exp)) and (image / varying).is_positive)


def _inverse(image: sp.Expr, inverse: Map | None, new: sp.Dummy) -> sp.Expr:
    """The old position as a function of the new one."""
    if inverse is not None:
        old = inverse(new)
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


def change_variable(sde: Coefficients, image: sp.Expr, inverse: Map | None) -> Coefficients:
    """Itô's lemma for ``image``, a function of X, rewritten in the new positions."""
    if vanishes(image.diff(X)):
        raise ValueError(f"forward must depend on the position, got the constant {image}")
    kind = {"positive": True} if _is_positive(image) else {"real": True}
    new, other = sp.Dummy(**kind), sp.Dummy(**kind)
    old = _inverse(image, inverse, new)

    at_old = {X: old, Y: old.xreplace({new: other})}
    drift, pair, noise = (part.subs(at_old) for part in (sde.drift, sde.pair, sde.noise))

    def rewritten(change_of_old: sp.Expr) -> sp.Expr:
        return _simplified(change_of_old / old.diff(new), new, other).xreplace({new: X, other: Y})

    # Itô's lemma for the inverse map, solved for the new coefficients.
    second_order = old.diff(new, 2) * (noise / old.diff(new)) ** 2 / 2
    return sde._replace(
        drift=rewritten(drift - old.diff(sde.time) - second_order),
        pair=rewritten(pair),
        noise=rewritten(noise),
    )


def change_clock(sde: Coefficients, clock: sp.Symbol, old_time: sp.Expr) -> Coefficients:
    """Drifts gain the factor dt/d(clock), and the noise its square root."""
    rate = sp.factor(old_time.diff(clock))
    if rate.is_nonpositive:
        raise ValueError(f"the old time must increase with {clock}, got {old_time}")

    def rewritten(expression: sp.Expr, factor: sp.Expr) -> sp.Expr:
        return _simplified(expression.subs(sde.time, old_time) * factor, X, Y)

    return Coefficients(
        rewritten(sde.drift, rate),
        rewritten(sde.pair, rate),
        rewritten(sde.noise, sp.sqrt(rate)),
        sde.n,
        clock,
    )
