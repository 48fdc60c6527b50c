"""The sum or the integral of a germ from its start to infinity, enclosed or shown to diverge."""

import sympy as sp
from flint import acb, acb_series, arb, ctx

from vbbsym._core.precision import working_precision
from vbbsym.checking.refute.germs import Germ, Term
from vbbsym.checking.refute.monomials import LINEAR, LOG, LOG_LOG, Monomial, Y, ball
from vbbsym.checking.refute.values import Divergent, Unavailable, midpoint, to_sympy

_BARELY_DIVERGENT = Monomial.of({LOG: -sp.S.One, LOG_LOG: -sp.S.One})  # 1/(y log y)
_LERCH_BITS = 600  # Arb is slow beyond, and cannot be interrupted


def tail(germ: Germ, tolerance: arb) -> acb:
    """A sum if the germ holds on the integers, and otherwise an integral."""
    total, left = acb(0), []
    for term in germ.terms:
        try:
            total += _of_term(term, germ, tolerance)
        except Unavailable:
            left.append(term)
    if left:
        raise Divergent if _diverges(germ, germ.part(left)) else Unavailable
    return acb(total.real) if germ.real else total


def _diverges(germ: Germ, rest: Germ) -> bool:
    """``rest`` is what remains of ``germ`` without the terms that converge."""
    if germ.reach.integers and germ.trend >= 0 and germ.keeps_off_zero():
        return True
    # A convex set that avoids zero lies in a half plane, so that nothing can cancel.
    slow = (rest.size / _BARELY_DIVERGENT).trend >= 0
    return slow and not rest.hull(rest.size).contains(0)


def _of_term(term: Term, germ: Germ, tolerance: arb) -> acb:
    (monomial, c), start = term, germ.reach.start
    try:
        most = _bound(monomial, start)
        rough = ball(c) * acb(arb(0, most), 0 if monomial.is_positive else arb(0, most))
    except Unavailable:
        rough = None
    if not isinstance(c, acb) and (rough is None or not abs(rough) < tolerance):
        value = _closed_form(monomial, start, germ.reach.integers)
        if value is not None and value.is_finite():
            return ball(c) * value
    if rough is None:
        raise Unavailable
    return rough


def _bound(monomial: Monomial, start: int) -> arb:
    """By comparison with y**-(1 + margin)."""
    size, margin = monomial.size, sp.S.One
    if size.rates and size.rates[0][0] == LOG:
        room = (-1 - ball(size.rates[0][1]).real).lower()
        if not room > 0:
            raise Unavailable
        margin = to_sympy(midpoint(room)) * sp.Rational(7, 8)
    excess = ball(margin).real
    return (size * Y ** (1 + margin)).bound(start) * arb(start - 1) ** -excess / excess


def _closed_form(monomial: Monomial, start: int, is_sum: bool) -> acb | None:
    """For y**p * exp(c*y) and y**p * log(y)**s, if they converge."""
    rates = dict(monomial.rates)
    c, p, s = (rates.pop(scale, sp.S.Zero) for scale in (LINEAR, LOG, LOG_LOG))
    if rates or monomial.trend >= 0 or (s != 0 and (c != 0 or not (s.is_Integer and 0 < s < 9))):
        return None
    y, rate, power = acb(start), ball(c), ball(p)
    if c == 0:
        return _of_logarithms(y, -power, int(s), is_sum) if power.real < -1 else None
    if not is_sum:
        return y ** (power + 1) * (-rate * y).expint(-power)
    if ctx.prec > _LERCH_BITS or rate.exp().contains(1) or not abs(power) < 64:
        return None
    ratio = acb(-1) if c == sp.I * sp.pi else rate.exp()
    return (rate * y).exp() * ratio.lerch_phi(-power, y)


def _of_logarithms(y: acb, decay: acb, s: int, is_sum: bool) -> acb:
    if not is_sum:
        return ((decay - 1) * y.log()).gamma_upper(s + 1) / (decay - 1) ** (s + 1)
    with working_precision(ctx.prec, s + 1):
        return (-1) ** s * arb.fac_ui(s) * acb_series([decay, 1]).zeta(y)[s]
