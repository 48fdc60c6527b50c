"""Values of moments as Arb balls, and their decimal digits once the balls settle them."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import starmap
from math import ceil, factorial, log2, prod
from typing import NamedTuple

from flint import acb_series, arb, arb_series, ctx, fmpq, fmpz

from vbbsym._core.precision import refined
from vbbsym.moments.closed_forms import finite
from vbbsym.moments.closed_forms.formula import Formula, Polynomial
from vbbsym.moments.special.iterated import lattice_solution

_GUARD_BITS = 64


class Point(NamedTuple):
    """Exact values of the parameters, with u = t/t_f."""

    u: fmpq
    t_f: fmpq

    @property
    def theta(self) -> fmpq:
        return self.u / (1 - self.u)


class Rounded(NamedTuple):
    """sign d.dd...d x 10^exponent. Exact zero has the digits "0"."""

    sign: str
    digits: str
    exponent: int

    def parts(self) -> tuple[str, int]:
        """The text of the number, and the power of ten that multiplies it (0 where none is due)."""
        sign, digits, exponent = self
        if -5 <= exponent < 0:
            return f"{sign}0.{'0' * (-exponent - 1)}{digits}", 0
        point = exponent + 1 if 0 <= exponent < len(digits) else 1
        return f"{sign}{digits[:point]}.{digits[point:]}".rstrip("."), exponent + 1 - point

    def __str__(self) -> str:
        text, exponent = self.parts()
        return f"{text}e{exponent:+}" if exponent else text


def _rounded(ball: arb, digits: int) -> Rounded | None:
    """The nearest decimal of ``digits`` digits, or None if the ball is too wide to tell."""
    if ball.is_zero():
        return Rounded("", "0", 0)
    if not ball.is_finite() or ball.rel_accuracy_bits() < digits * log2(10) + 8:
        return None
    exponent = (abs(ball).log() / arb.const_log10()).lower().floor().unique_fmpz()
    for first in (exponent, exponent + 1, exponent + 2):
        scaled = abs(ball) * arb(10) ** (digits - 1 - first) + 0.5
        nearest = scaled.floor().unique_fmpz()
        if nearest is None and scaled.rad() < 2.0 ** -(4 * _GUARD_BITS):
            nearest = scaled.unique_fmpz()  # a tie, such as 0.25 to one digit, rounds away from 0
        if nearest is None:
            return None
        if fmpz(10) ** (digits - 1) <= nearest < fmpz(10) ** digits:
            return Rounded("-" * (ball < 0), str(nearest), int(first))
    return None


def certified(balls: Callable[[], Sequence[arb]], digits: int, terms: int = 1) -> list[Rounded]:
    """Every ball correctly rounded, at whatever precision that takes."""

    def attempt() -> list[Rounded] | None:
        values = [_rounded(ball, digits) for ball in balls()]
        return None if None in values else [value for value in values if value is not None]

    return refined(attempt, ceil(digits * log2(10)) + _GUARD_BITS, terms)


def _complement(rate: fmpq) -> arb:
    """1 - exp(-rate)."""
    return -arb(-rate).expm1()


def polynomial(row: Polynomial, at: Point) -> arb:
    total, base = arb(), arb(-1 / at.t_f).exp()
    for coefficient in reversed(row.coefficients):
        total = total * base + coefficient(at.theta)
    growth = arb(row.growth * (at.theta + 1) / at.t_f).exp()
    scale = row.scale * at.t_f**row.duration
    return total * scale * growth * _complement(1 / at.t_f) ** row.vanishing


def in_u(formula: Formula, at: Point) -> arb:
    """A polynomial in u = t/t_f."""

    def exactly(part: Formula) -> fmpq:
        if not isinstance(part, tuple):
            return at.u if isinstance(part, str) else fmpq(part)
        if part[0] == "^":
            return exactly(part[1]) ** part[2]
        return (sum if part[0] == "+" else prod)(map(exactly, part[1:]))

    return arb(exactly(formula))


def _quotients(n: int, t_f: fmpq) -> Callable[[finite.Quotient], arb]:
    rate = 1 / (n * t_f)
    gap = cache(lambda a: _complement(a * rate))
    return lambda q: arb(q.growth * rate).exp() * prod(map(gap, q.above)) / prod(map(gap, q.below))


def x_moment(k: int, n: int | None, at: Point) -> arb:
    if k == 0:
        return arb(1)
    k_theta = k * at.theta
    if n is None:
        excess = arb(1 / at.t_f).expm1()  # 1/T - 1
        total = (-excess).hypgeom_2f1(1 - k, 1 + k_theta, 2)
        return at.t_f * excess * arb(k_theta / at.t_f).exp() * total
    value, total = _quotients(n, at.t_f), arb(1)
    for i in range(min(k, n) - 1, 0, -1):
        total = 1 + value(finite.term_ratio(i, k, k_theta, n)) * total
    return value(finite.first_term(k, k_theta, n)) * total / n


def finite_covariance(k: int, m: int, n: int, at: Point) -> arb:
    if at.u == 0:  # the terms cancel exactly, which no precision would show
        return arb()
    value = _quotients(n, at.t_f)
    mean = cache(lambda arm, leg: value(finite.hook(arm, leg, at.theta, n)))
    terms = finite.covariance_terms(max(k, m), min(k, m), n)
    return sum((sign * prod(starmap(mean, hooks)) for sign, hooks in terms), arb())


def _coefficients(series: arb_series | acb_series) -> list[arb]:
    return [series[k].real if k < len(series) else arb() for k in range(ctx.cap)]


def _central_limit(at: Point) -> list[arb]:
    """The series of E exp(s (lambda - 1/2)), with a = s (t_f - t) and b = s t."""
    s, shrink = acb_series([0, 1]), arb(-1 / at.t_f).exp()
    a, b = s * (at.t_f * (1 - at.u)), s * (at.t_f * at.u)
    if shrink.mid() > 0.5:
        z = _complement(1 / at.t_f)
        sum_ = acb_series.hypgeom([1 + a, 1 + b], [2], acb_series([z]))
        return _coefficients((-s / 2).exp() * sum_ * (z * at.t_f))
    # About T = 0 it is (g(s) - g(-s))/s, by Gauss's connection formula.
    gammas = (1 + a + b).gamma() * (1 + a).rgamma() * (1 + b).rgamma()
    g = (s / 2).exp() * gammas * acb_series.hypgeom([-a, -b], [1 - a - b], acb_series([shrink]))
    return [2 * c for c in _coefficients(g)[1:]]


def _central_finite(n: int, at: Point) -> list[arb]:
    """The series of E exp(s (lambda - mean)), from the recurrence in the number of walkers."""

    def twice_sinh(width: fmpq) -> arb_series:
        half = arb_series([0, width / (2 * n)])
        return (half.exp() - (-half).exp()) * n

    alpha, beta = twice_sinh(fmpq(1, 2)) ** 2, twice_sinh(at.u) * twice_sinh(1 - at.u)
    gaussian = arb_series([0, 0, at.t_f * at.u * (1 - at.u) / (2 * n)]).exp()
    return _coefficients(gaussian * lattice_solution(alpha, beta, arb(1 / at.t_f), n))


def position_moments(order: int, central: bool, n: int | None, at: Point) -> list[arb]:
    """The moments up to ``order``. The working series must have order + 2 terms."""
    about_mean = _central_limit(at) if n is None else _central_finite(n, at)
    series = arb_series([arb() if k % 2 else c for k, c in enumerate(about_mean)])
    if not central:
        series *= arb_series([0, fmpq(1, 2) if n is None else fmpq(n - 1, 2 * n)]).exp()
    return [c * factorial(k) for k, c in enumerate(_coefficients(series)[: order + 1])]
