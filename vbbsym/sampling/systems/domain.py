"""Where the particles live: the stretch around the start on which the coefficients are regular."""

import math
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from vbbsym.sampling.route import Array
from vbbsym.sampling.systems.model import TINY, Model, evaluate, precise, t, value, x, y
from vbbsym.sampling.systems.zeros import factors, fragile, zeros

_SHARES = (0.0013, 0.031, 0.21, 0.43, 0.62, 0.83, 0.971, 0.9987)
_REACHES = (0.0013, 0.031, 0.23, 0.71, 1.9, 5.3, 31.0, 970.0)
_INSTANTS = (0.618, 0, 0.13, 0.27, 0.39, 0.51, 0.77, 0.89, 1)
_SAME = 1e-13


@dataclass(frozen=True)
class Domain:
    """The interval from ``low`` to ``high``, which may be infinite, or a circle."""

    low: sp.Expr
    high: sp.Expr
    probes: tuple[float, ...]  # ascending points inside, from near one end to near the other
    period: float | None = None

    @property
    def bounds(self) -> tuple[float, float]:
        return float(self.low), float(self.high)

    @property
    def inside(self) -> float:
        return self.probes[3]


def instants(expression: sp.Expr, last: float) -> list[float]:
    """The times at which to examine ``expression``."""
    return [share * last for share in (_INSTANTS if expression.has(t) else _INSTANTS[:1])]


def find_domain(model: Model, start: Array, last: float) -> Domain:
    """The domain of particles that leave the ascending ``start``, until the time ``last``."""
    whole = sp.Tuple(model.drift, model.pair, model.variance)
    _require_finite_in_time(whole, last)
    marks = {*map(_on_the_diagonal, fragile(whole)), *factors(model.variance)}
    marks = {mark for mark in marks if mark.has(x)}
    times = instants(sp.Tuple(*marks), last)
    domain, *later = (_around(model, marks, start, time) for time in times[:2] + times[2:][-1:])
    for other in later:
        if not np.allclose(domain.bounds, other.bounds, rtol=_SAME, atol=0):
            raise ValueError(
                "a point where the coefficients are singular moves with the time; "
                "hold it still with system.change_variable"
            )
    return _with_period(model, domain, start, last)


def _require_finite_in_time(coefficients: sp.Expr, last: float) -> None:
    for factor in fragile(coefficients, roots=False):
        for root in zeros(factor, t, 0, last) if factor.free_symbols == {t} else ():
            if 0 <= float(root) <= last:
                raise ValueError(
                    f"the coefficients are infinite at the time {float(root):g}; "
                    "ask for earlier times, or use system.change_clock"
                )


def _on_the_diagonal(factor: sp.Expr) -> sp.Expr:
    """What is left of ``factor`` at y = x, once any zero along that whole line is divided out."""
    for _ in range(4):
        if not factor.has(x) or not factor.has(y) or evaluate(factor, 0.37, 0.61, 0.61) != 0:
            break
        factor = factor.diff(x)
    return factor.xreplace({y: x})


def _around(model: Model, marks: set[sp.Expr], start: Array, time: float) -> Domain:
    first, last = float(start[0]), float(start[-1])
    points = [
        point
        for mark in marks
        for factor in factors(mark)
        for point in zeros(factor.xreplace({t: precise(time)}), x, first, last)
    ]
    slack = 4 * math.ulp(max(-first, last))
    if inner := [point for point in points if first + slack < point < last - slack]:
        raise ValueError(
            f"the start lies on both sides of {float(inner[0]):g}, where the noise vanishes or a "
            "coefficient is singular; start on one side"
        )
    # Only a start with all particles on one such point leaves a choice of sides.
    above = _between(points, first + slack, max(last - slack, first + slack), start)
    below = _between(points, min(first + slack, last - slack), last - slack, start)
    for domain in (below, above) if _leans_down(model, first, time) else (above, below):
        drift, variance = (evaluate(f, time, domain.inside) for f in (model.drift, model.variance))
        if drift.is_real and variance.is_nonnegative:
            return domain
    raise ValueError(
        f"the drift and the noise must be real at the start, but next to {first:g} they are not; "
        "start where they are"
    )


def _leans_down(model: Model, point: float, time: float) -> bool:
    return bool(evaluate(model.drift, time, point).is_negative)


def _between(points: list[sp.Expr], first: float, last: float, start: Array) -> Domain:
    low = max((point for point in points if point <= first), default=-sp.oo)
    high = min((point for point in points if point >= last and point > low), default=sp.oo)
    a, b = float(low), float(high)
    if math.isfinite(b - a):
        probes = a + (b - a) * np.array(_SHARES)
    elif math.isfinite(a) or math.isfinite(b):
        end, side = (a, 1) if math.isfinite(a) else (b, -1)
        probes = end + side * max(np.abs(start - end).max(), 1) * np.array(_REACHES)
    else:
        probes = start.mean() + max(np.ptp(start), 1) * np.array(_REACHES) * [
            1,
            -1,
            1,
            -1,
            1,
            -1,
            1,
            -1,
        ]
    return Domain(low, high, tuple(np.sort(probes).tolist()))


def _with_period(model: Model, domain: Domain, start: Array, last: float) -> Domain:
    """A pair force may be singular only where two particles meet, which on a circle is periodic."""
    distances = [
        root - other
        for factor in fragile(model.pair)
        if factor.has(x) and factor.has(y)
        for other in map(precise, domain.probes[1::2])
        for root in zeros(
            factor.xreplace({y: other, t: precise(last)}), x, float(other), float(other)
        )
        if domain.low < root < domain.high and abs(root - other) > 1e-7 * (1e-7 + abs(other))
    ]
    if not distances:
        return domain
    period, (a, b) = min(map(abs, distances)), map(precise, domain.probes[3:5])
    here, there = (value(model.pair, last, a + turn, b) for turn in (0, period))
    turns = np.array([float(distance / period) for distance in distances])
    if not (
        (domain.low, domain.high) == (-sp.oo, sp.oo)
        and abs(here - there) <= _SAME * abs(here) + TINY
        and np.allclose(turns, turns.round())
    ):
        raise ValueError(
            f"the pair force is singular between particles that are {float(period):g} apart; it "
            "may be so only where they meet, on a line or on a circle"
        )
    if model.variance.has(x):
        raise ValueError("on a circle the noise must not depend on the angle; change the variable")
    if np.ptp(start) > float(period) * (1 + _SAME):
        raise ValueError(
            f"the start must lie within one period, {float(period):g}, but it spans "
            f"{np.ptp(start):g}; reduce the angles"
        )
    return replace(domain, period=float(period))
