"""Multiple polylogarithms and their lattice analogues, as Arb balls at the working precision.

Li_s(z) is an iterated integral from 0, with one letter for each integration: 0 for dz/z and 1
for dz/(1 - z). The integrals are carried along as power series, about 0, about 1 (where they
hold powers of a logarithm), or about a chain of ordinary points. Each series is used within half
its radius, and its tail is bounded.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from flint import acb, acb_poly, arb, arb_series, ctx

from vbbsym._core.progress import progress

Word = tuple[int, ...]  # the outermost integration comes first

_SHARED_SERIES = 512  # the terms of one moment have many inner integrals in common


def _tail(bound: arb, ratio: arb, length: int) -> acb:
    """A ball about 0 that holds the terms from ``length`` on, if term n is below bound ratio^n."""
    size = arb(0, (bound * ratio**length / (1 - ratio)).upper())
    return acb(size, size)


def _over_y(series: acb_poly) -> acb_poly:
    """The integral of (series - its constant term) dy/y."""
    return series.right_shift(1).integral()


def _over_one_minus_y(series: acb_poly, length: int) -> acb_poly:
    """The integral of series dy/(1 - y)."""
    padded = [*series.coeffs(), *[0] * length][: length - 1]
    return acb_poly(list(accumulate(padded))).integral()


@lru_cache(_SHARED_SERIES)
def _about_zero(word: Word, bits: int) -> acb_poly:
    """The series in z. An integration only averages coefficients, so none exceeds 1."""
    if not word:
        return acb_poly([1])
    inner = _about_zero(word[1:], bits)
    return _over_one_minus_y(inner, bits) if word[0] else _over_y(inner)


def _near_zero(word: Word, z: acb) -> acb:
    return _about_zero(word, ctx.prec)(z) + _tail(arb(1), z.abs_upper(), ctx.prec)


class _Logarithmic(NamedTuple):
    """sum_p parts[p](y) ln(y)^p/p!, where no coefficient, kept or dropped, exceeds ``bound``."""

    parts: list[acb_poly]
    bound: arb

    def __call__(self, y: acb) -> acb:
        tail, logarithm, total = _tail(self.bound, y.abs_upper(), ctx.prec), y.log(), acb()
        for p, part in reversed(list(enumerate(self.parts))):
            total = total * logarithm / (p + 1) + part(y) + tail
        return total


@lru_cache(_SHARED_SERIES)
def _about_one(word: Word, bits: int) -> _Logarithmic:
    """The expansion in y = 1 - z, with its constant fixed at z = 1/2."""
    if not word:
        return _Logarithmic([acb_poly([1])], arb(1))
    inner = _about_one(word[1:], bits)
    # dz/(1 - z) = -dy/y and dz/z = -dy/(1 - y). Integrate by parts from the top logarithm down.
    parts = [acb_poly()]
    for part in reversed(inner.parts):
        if word[0]:
            integral = _over_y(part)
            parts[0] -= part[0]
        else:
            integral = _over_one_minus_y(part, bits)
        parts.insert(0, -integral - _over_y(parts[0]))
    if not word[0]:
        parts.pop()
    bound, half = inner.bound * len(inner.parts), acb(0.5)
    parts[0] += _near_zero(word, half) - _Logarithmic(parts, bound)(half)
    return _Logarithmic(parts, bound.max(parts[0][0].abs_upper()))


def _stepped(word: Word, values: Sequence[acb], centre: acb, step: acb) -> list[acb]:
    """Move the values of all the inner integrals, innermost first, from centre to centre + step."""
    length = ctx.prec
    kernels = [
        acb_poly(list(accumulate([step / gap] + [sign * step / gap] * length, acb.__mul__)))
        for sign, gap in ((-1, centre), (1, 1 - centre))
    ]
    ratio = (abs(step) / abs(centre).min(abs(1 - centre))).upper()
    tail = _tail(1 + sum(value.abs_upper() for value in values), ratio, length)
    series, moved = acb_poly([1]), []
    for letter, value in zip(reversed(word), values, strict=True):
        series = (series * kernels[letter]).truncate(length - 1).integral() + value
        moved.append(series(acb(1)) + tail)
    return moved


def _continued(word: Word, z: acb) -> acb:
    """Walk to z from i/2 or -i/2, which reaches the cut from below."""
    centre = acb(0, 0.5 if z.imag > 0 else -0.5)
    values = [_near_zero(word[i:], centre) for i in reversed(range(len(word)))]
    while not abs(z - centre) < (reach := abs(centre).min(abs(1 - centre)) / 2):
        following = (centre + (z - centre).sgn() * reach).mid()
        values, centre = _stepped(word, values, centre, following - centre), following
    return _stepped(word, values, centre, z - centre)[-1]


def _word(indices: Sequence[int]) -> Word:
    return tuple(letter for index in indices for letter in (*[0] * (index - 1), 1))


def multiple_polylog(indices: Sequence[int], z: acb, complement: acb) -> acb:
    """Li_indices(z). ``complement`` is 1 - z, given apart to keep its digits.

    At z = 1 the first index must exceed 1.
    """
    word = _word(indices)
    if complement.is_zero():
        return _about_one(word, ctx.prec).parts[0][0]
    if abs(z).mid() <= 0.5:
        return _near_zero(word, z)
    if abs(complement).mid() <= 0.5:
        return _about_one(word, ctx.prec)(complement)
    return _continued(word, z)


def lattice_solution(alpha: arb_series, beta: arb_series, rate: arb, n: int) -> arb_series:
    """f(1), where f'' = (alpha + beta/(exp(rate x) - 1)) f in differences of step 1/n.

    It starts from f(0) = 0 and f(1/n) = 1/n. Carrying the slope avoids every subtraction.
    """
    step = 1 / arb(n)  # python-flint 0.8 cannot divide a series that is zero
    value, slope = arb_series([step]), arb_series([1])
    with progress("Summing over the walkers", n) as advance:
        for m in range(1, n):
            slope += (alpha + beta * (1 / (rate * m * step).expm1())) * value * step
            value += slope * step
            advance()
    return value
