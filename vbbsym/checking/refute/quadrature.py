"""Integrals, by double-exponential rules. Their radii are estimates, as for series.

A rule aims at half of the working precision. The other half lets it go near enough to an end
for a singularity like 1/sqrt(1 - x).
"""

from collections.abc import Callable
from functools import cache, lru_cache
from itertools import count

from flint import acb, arb, ctx, fmpq

from vbbsym.checking.refute.series import extrapolated, far_exponents, never_falls
from vbbsym.checking.refute.values import (
    Divergent,
    Imprecise,
    NoValue,
    Unavailable,
    Undefined,
    Value,
    widened,
)

Integrand = Callable[[acb], Value]
_NEAREST_STOP, _FARTHEST_STOP = 3, 12  # of the rule's own variable
_LEAST_BITS = 16


def over_segment(f: Integrand, a: Value, b: Value) -> acb:
    """The integral along the straight line from a to b."""
    width = acb(b - a)

    def term(t: fmpq) -> acb:
        share, weight = _tanh_sinh(abs(t), ctx.prec)
        return weight * f(a + width * share if t < 0 else b - width * share)

    if width.is_zero():
        return width
    _require_convergence(f, a, width, -1)
    _require_convergence(f, b, -width, -1)
    return width * _trapezoids(term)


def over_ray(f: Integrand, a: Value, direction: Value, half_period: Value | None) -> acb:
    """The integral of f(a + direction*s) over s > 0. ``half_period`` is that of f, if any."""

    def term(t: fmpq) -> acb:
        distance, weight = _exp_sinh(t, ctx.prec)
        return weight * f(acb(a + direction * distance))

    _require_convergence(f, a, acb(direction), -1)
    _require_convergence(f, a, acb(direction), 1)
    if half_period is not None and not _size(f, a, direction, 14) < arb(2) ** -ctx.prec:
        return _by_lobes(f, a, direction, half_period)
    return _trapezoids(term)


def _size(f: Integrand, a: Value, direction: int, exponent: int) -> arb:
    """The size of f near a distance of 2**exponent."""
    return sum(abs(acb(f(acb(a + direction * (2**exponent + fmpq(j, 7)))))) for j in range(8))


def _by_lobes(f: Integrand, a: Value, direction: int, half_period: Value) -> acb:
    """A slowly decaying oscillation, as a series of half periods."""
    if not _size(f, a, direction, 60) < _size(f, a, direction, 14) / 100:
        raise Divergent
    step = direction * half_period
    lobe = cache(lambda k: direction * over_segment(f, a + k * step, a + (k + 1) * step))
    total = extrapolated(lobe, ctx.prec // 2)
    if total is None:
        raise Unavailable
    return total


def _require_convergence(f: Integrand, end: Value, unit: acb, outward: int) -> None:
    distances = [arb(2) ** (outward * exponent) for exponent in far_exponents()]
    try:
        masses = [acb(f(end + unit * distance) * distance) for distance in distances]
    except NoValue:
        return
    if never_falls(masses):
        raise Divergent


@lru_cache(50_000)
def _tanh_sinh(t: fmpq, _bits: int) -> tuple[arb, arb]:
    sinh, cosh = arb(t).sinh_cosh()
    share = 1 / (1 + (arb.pi() * sinh).exp())
    return share, arb.pi() * cosh * share * (1 - share)


@lru_cache(50_000)
def _exp_sinh(t: fmpq, _bits: int) -> tuple[arb, arb]:
    sinh, cosh = arb(t).sinh_cosh()
    distance = (2 * sinh).exp()
    return distance, 2 * cosh * distance


def _trapezoids(term: Callable[[fmpq], acb]) -> acb:
    """The integral of ``term`` over the line, halving the step until the sums agree."""
    goal = arb(2) ** -(ctx.prec // 2)
    origin = fmpq(1, 101)  # off the middle, where a removable singularity is likeliest
    total, size, previous, step = acb(0), arb(0), None, fmpq(1, 4)
    for level in range(ctx.prec.bit_length()):
        first, stride = (step, 2 * step) if level else (fmpq(0), step)
        cut_off = arb(0)
        for start, way in [(origin + first, stride), (origin + first - stride, -stride)]:
            part, size, last = _outward(term, start, way, size, goal * step)
            total, cut_off = total + part, cut_off + last
        estimate = total * step
        if level > 1:
            change = abs((estimate - previous).mid())
            error = (size * step * goal + cut_off + estimate.rad()).upper()
            if change <= 4 * error:
                if not error <= size * step * arb(2) ** -_LEAST_BITS:
                    raise Imprecise
                return widened(estimate, 16 * error)
        previous, step = estimate, step / 2
    raise Unavailable


def _outward(
    term: Callable[[fmpq], acb], start: fmpq, stride: fmpq, size: arb, goal: arb
) -> tuple[acb, arb, arb]:
    """The sum along one side, the running sum of sizes, and the size of the last term."""
    total, last, small = acb(0), arb("inf"), 0
    for j in count():
        t = start + j * stride
        try:
            value = term(t)
        except (Imprecise, Undefined, Unavailable):
            if abs(t) < 1:
                raise
            break
        if not value.is_finite() or (abs(t) > 2 and value.rad() > last + size * goal):
            break  # the node is as near to the end as this precision can tell
        total, last = total + value, abs(value).upper()
        size += last
        small = small + 1 if last <= size * goal else 0
        if small > 1 and abs(t) > _NEAREST_STOP:
            break
        if abs(t) > _FARTHEST_STOP:
            raise Unavailable
    return total, size, last
