"""Infinite sums. Their radii are estimates, and so is what they say of divergence."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

from flint import acb, arb, ctx

from vbbsym._core.precision import working_precision
from vbbsym.checking.refute.values import (
    Divergent,
    NoValue,
    Unavailable,
    Value,
    widened,
)

Term = Callable[[int], Value]
_PROBES = 12
_LEAST_BITS = 40  # an extrapolation that settles to fewer has not converged


def far_exponents() -> list[int]:
    """Powers of 2 that lie well beyond every scale in the input, which sets the precision."""
    return [ctx.prec // 4 + j * ctx.prec // (4 * _PROBES) for j in range(_PROBES)]


def never_falls(values: list[acb]) -> bool:
    """Whether the values are real, have one sign, and do not shrink."""
    least = 1 - arb(2) ** -(ctx.prec // 10)
    return all(
        b.imag.is_zero() and a.imag.is_zero() and (b / a).real > least for a, b in pairwise(values)
    )


def infinite_sum(term: Term, smooth: bool) -> acb:
    """term(0) + term(1) + ...; only ``smooth`` terms, which have no jumps, are extrapolated."""
    _require_decay(term)
    bits = ctx.prec
    with working_precision(bits + 32):
        total = _direct(cache(lambda k: acb(term(k))), bits)
    if total is None and smooth:
        with working_precision(3 * bits):  # extrapolation cancels heavily
            cached = cache(lambda k: acb(term(k)))
            if (start := _start_of_tail(cached, bits)) is not None:
                total = extrapolated(cached, bits * 2 // 3, start)
    if total is None:
        raise Unavailable
    return total


def _start_of_tail(term: Term, bits: int) -> int | None:
    """A place from which the terms fall in one manner for ever. Only that can be extrapolated."""

    def level(k: int) -> arb:
        return (abs(term(k)) + abs(term(k + 1))).log()

    def bend(k: int) -> arb:
        """For terms like r**k / k**p this is p*log(2), whatever k is."""
        return level(4 * k) - 3 * level(2 * k) + 2 * level(k)

    if not abs(bend(2**12) - bend(2 ** (bits // 2))) < 0.5:
        return None
    # Terms like r**k / k**p with r very near to 1 would pass for those with r = 1.
    far = 2 ** (bits // 2)
    far += term(far).contains(0)
    drift = abs(term(far + 2) / term(far) - 1)
    if not (drift < arb(1000) / far or drift > 0.01):
        return None
    places = [4 * 2**j for j in range(30)]
    start = max((b for a, b in pairwise(places) if not level(b) < level(a)), default=4)
    return start if start < 300 else None


def _require_decay(term: Term) -> None:
    # Odd and even places take turns, so that an alternating series is not taken for a positive one.
    places = [2**exponent + j for j, exponent in enumerate(far_exponents())]
    try:
        far = [acb(term(k)) for k in places]
    except NoValue:
        places = [200 * j + j % 2 for j in range(1, _PROBES)]
        far = [acb(term(k)) for k in places]
        if not abs(far[-1]) <= abs(far[0]):
            raise Unavailable from None
        return
    if never_falls([acb(abs(value)) for value in far]):
        raise Divergent
    if never_falls([value * k for value, k in zip(far, places, strict=True)]):
        raise Divergent
    if abs(far[-1]) > max(abs(value).upper() for value in far[:3]) / 2:
        raise Unavailable


def _direct(term: Term, bits: int) -> acb | None:
    """The plain sum, if the terms fall fast enough for that."""
    total, size, done = acb(0), arb(0), 0
    while done < 64 * bits:
        block = [term(k) for k in range(done, 2 * done + 16)]
        done += len(block)
        total += sum(block)
        size += sum(abs(value) for value in block)
        tail = done * sum(abs(value) for value in block[-8:])
        goal = size * arb(2) ** -bits
        if tail < goal and _stays_below(term, done, goal):
            return widened(total, 4 * goal)
        if done > 40 and not _small_by(term, 32 * bits, goal):
            return None
    return None


def _small_by(term: Term, place: int, goal: arb) -> bool:
    try:
        return abs(term(place)) + abs(term(place + 1)) <= goal
    except Unavailable:
        return True


def _stays_below(term: Term, done: int, goal: arb) -> bool:
    """Look ahead for a second hump."""
    return all(_small_by(term, done * 3**j // 2**j, goal) for j in range(1, 24))


def extrapolated(term: Term, bits: int, start: int = 4) -> acb | None:
    """Levin's u-transform, at rising orders until two agree."""
    if any(term(k).contains(0) for k in range(start, start + 4)):  # as in sin(pi*k/2)/k
        single = term
        term = cache(lambda k: single(2 * k) + single(2 * k + 1))
    best, error, previous, order = None, arb("inf"), _levin(term, 8, start), 12
    while order < 2 * bits:
        estimate = _levin(term, order, start)
        change = abs(estimate - previous).upper()
        if not change < error / 4:
            break
        best, error, previous, order = estimate, change, estimate, order * 3 // 2
        if error < abs(estimate) * arb(2) ** -bits:
            break
    scale = sum(abs(term(k)) for k in range(start + 4))
    if best is None or not error < scale * arb(2) ** -_LEAST_BITS:
        return None
    return widened(best, 16 * error)


def _levin(term: Term, order: int, start: int) -> acb:
    partial = sum(term(k) for k in range(start))
    above, below, binomial = acb(0), acb(0), 1
    for j in range(order + 1):
        k = start + j
        partial += term(k)
        weight = binomial * arb(k + 1) ** (order - 2) / term(k)
        above, below = above + weight * partial, below + weight
        binomial = -binomial * (order - j) // (j + 1)
    return above / below
