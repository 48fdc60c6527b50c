"""The frozen distributions of the outermost paths and of the maximum."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import mpmath
import numpy as np
from flint import fmpq
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arrays import Reals, real_array
from vbbsym._core.distribution import Distribution, integral
from vbbsym._core.exact_numbers import exact, rounded
from vbbsym._core.progress import progress
from vbbsym._core.saved import Recipe
from vbbsym.finite.certify import Values
from vbbsym.finite.chebyshev import Tabulated
from vbbsym.finite.spans import Shares, Span

_Tail = Callable[..., Values]  # a certified cdf or sf, of levels and dps

_NOTHING = 3e-17  # the mass that a table may leave out
_NOISE = 5e-16  # the error of a table in its tails
_BISECTIONS = 14  # about
_ACCURACY = 1e-10
# Below this mass, and this density on [0, 1], the table's noise would cost that accuracy.
_RARE, _THIN = 2e-5, 2e-3
_STEP, _STEP_DIGITS = fmpq(1, 2**64), 38  # of the difference that gives a density in a far tail


class _Table(NamedTuple):
    span: Span
    law: Tabulated  # of the place in the span
    low: float
    rest: float  # what rounding took from ``low``
    width: float


def _fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def _trimmed(span: Span, shares: Shares) -> Span:
    """``span`` without most of its two ends that hold no mass, by bisection."""
    lows, highs = [0.0, 1.0], [0.0, 1.0]  # the brackets of where the mass begins and ends
    with progress("locating the law", _BISECTIONS) as advance:
        while True:
            first, last = max(lows, highs, key=lambda ends: ends[1] - ends[0])
            if last - first <= (highs[1] - lows[0]) / 24:
                return span.part(lows[0], highs[1])
            middle = (first + last) / 2
            share = float(shares(span, np.array([middle]))[0])
            for ends, is_past in [(lows, share >= _NOTHING), (highs, share >= 1)]:
                if ends[0] < middle < ends[1]:
                    ends[is_past] = middle
            advance()


class ExtremeLaw(Distribution):
    """The law of ``bridge.top(t)``, ``bridge.bottom(t)`` or ``bridge.maximum()``.

    It has the methods of a frozen ``scipy.stats`` distribution, within 1e-10. The first call builds
    a table, from which later ones are quick. Quantiles, logarithms and means that rest on a far
    tail come from the bridge's certified determinants, at their cost.

    >>> import vbbsym as vb
    >>> law = vb.Bridge.flat(5).top(0.5)
    >>> law.cdf(law.ppf([0.1, 0.5])).round(10)
    array([0.1, 0.5])
    """

    def __init__(
        self,
        cdf: _Tail,
        sf: _Tail,
        floor: fmpq | None,
        bounds: Span,
        made_by: Recipe,
        label: str,
        shortcut: Callable[[], tuple[Span, Shares] | None] = lambda: None,
    ) -> None:
        self._tails, self._floor, self._bounds = {-1: cdf, 1: sf}, floor, bounds
        self._made_by, self._label, self._shortcut = made_by, label, shortcut

    def __reduce__(self) -> Recipe:
        return self._made_by

    def __repr__(self) -> str:
        return self._label

    def support_intervals(self) -> list[tuple[float, float]]:
        """One half-line, from the wall or for a maximum the highest end, or the whole line."""
        return [(-math.inf if self._floor is None else rounded(self._floor), math.inf)]

    def pdf(self, x: ArrayLike) -> Reals:
        """The density, to 1e-10 of its peak."""
        return self._table.law.pdf(self._places(x)) / self._table.width

    def cdf(self, x: ArrayLike) -> Reals:
        """P(X <= x), to an absolute 1e-10. For a far tail use ``logcdf``."""
        return self._table.law.cdf(self._places(x))

    def sf(self, x: ArrayLike) -> Reals:
        """P(X > x), to an absolute 1e-10. For a far tail use ``logsf``."""
        return self._table.law.sf(self._places(x))

    def ppf(self, q: ArrayLike) -> Reals:
        """The inverse of ``cdf``, and nan for q outside [0, 1]."""
        return self._quantiles(q, -1)

    def isf(self, q: ArrayLike) -> Reals:
        """The inverse of ``sf``, and nan for q outside [0, 1]."""
        return self._quantiles(q, 1)

    def logcdf(self, x: ArrayLike) -> Reals:
        """ln P(X <= x), however far in the tail."""
        rough = super().logcdf(x)
        return self._mended(x, rough, rough < math.log(_RARE), partial(self._log_tail, -1))

    def logsf(self, x: ArrayLike) -> Reals:
        """ln P(X > x), however far in the tail."""
        rough = super().logsf(x)
        return self._mended(x, rough, rough < math.log(_RARE), partial(self._log_tail, 1))

    def logpdf(self, x: ArrayLike) -> Reals:
        """The logarithm of the density, however far in the tail."""
        rough = super().logpdf(x)
        is_thin = rough < math.log(_THIN / self._table.width)
        return self._mended(x, rough, is_thin, lambda y: float(mpmath.log(self._tail_pdf(y))))

    def rvs(self, size: Any = None, random_state: Any = None, *, rng: Any = None) -> Reals:
        """Independent draws. ``rng``, or ``random_state``, is a seed or a NumPy generator."""
        return self._levels(self._table.law.rvs(size, random_state, rng=rng))

    def mean(self) -> float:
        """The mean."""
        return float(self._levels(self._mean_of(lambda s: s)))

    def var(self) -> float:
        """The variance."""
        return self._central(2) * self._table.width**2

    def entropy(self) -> float:
        """The differential entropy, -E log pdf(x), in nats."""
        from scipy.special import entr

        law = self._table.law
        return float(integral(lambda s: entr(law.pdf(s)), 0, 1)) + math.log(self._table.width)

    def _standardised(self, k: int) -> float:
        return self._central(k) / self._central(2) ** (k / 2)

    def _central(self, k: int) -> float:
        """That moment of the place in the table, which loses nothing far from the origin."""
        mean = self._mean_of(lambda s: s)
        return float(self._mean_of(lambda s: (s - mean) ** k))

    def _expect(self, func: Callable[[Any], ArrayLike], lower: float, upper: float) -> Any:
        return self._mean_of(lambda s: func(self._levels(s)), *self._places([lower, upper]))

    def _mean_of(
        self, func: Callable[[Any], Any], first: float = -math.inf, last: float = math.inf
    ) -> Any:
        """The integral of a function of the place in the table."""
        span, law = self._table.span, self._table.law
        if self._floor is not None:
            first = max(first, rounded((self._floor - span.low) / span.width))
        if first >= last:
            return 0.0
        low, high = min(max(first, 0.0), last), max(min(last, 1.0), first)
        grid = low + (high - low) * (np.arange(100) + 0.5) / 100
        sizes = abs(np.array([func(s) for s in grid]))
        if _NOISE * sizes.max() < _ACCURACY * (sizes * law.pdf(grid)).mean() * (high - low):
            return integral(lambda s: func(s) * law.pdf(s), low, high)

        with progress("a mean that rests on a far tail", 600) as advance:

            @cache
            def term(s: float) -> Any:
                advance()
                if (density := law.pdf(s)) < _THIN:
                    density = self._tail_pdf(*span.at(np.array([s]))) * self._table.width
                return func(np.float64(s)) * float(density) if float(density) else 0.0

            peak = max(abs(term(s)) for s in np.linspace(low, high, 9).tolist())
            ends = [low, high]
            for end, (way, limit) in enumerate([(-1, first), (1, last)]):
                while ends[end] != limit and abs(term(ends[end])) > 1e-14 * peak:
                    peak = max(peak, abs(term(ends[end])))
                    ends[end] = way * min(way * ends[end] + 0.125, way * limit)
            return integral(term, *ends)

    @cached_property
    def _table(self) -> _Table:
        def certified(span: Span, places: Reals) -> Reals:
            return self._tails[-1]([_fraction(x) for x in span.at(places)])

        wide, shares = self._shortcut() or (self._bounds, certified)
        span = _trimmed(wide, shares)
        low = rounded(span.low)
        rest = rounded(span.low - exact("the lowest level", low))
        return _Table(span, Tabulated(partial(shares, span)), low, rest, rounded(span.width))

    def _places(self, x: ArrayLike) -> Reals:
        table = self._table
        with np.errstate(over="ignore"):
            return (real_array("x", x).astype(np.float64) - table.low - table.rest) / table.width

    def _levels(self, places: Reals) -> Reals:
        return np.float64(self._table.low) + (self._table.rest + self._table.width * places)

    def _mended(
        self,
        x: ArrayLike,
        rough: Reals,
        is_wanted: NDArray[np.bool_],
        certified: Callable[[fmpq], float],
    ) -> Reals:
        """``rough``, with certified values in the wanted places of the support."""
        levels, values = real_array("x", x).astype(np.float64), np.array(rough)
        places = np.flatnonzero(is_wanted & (levels > self.support()[0]) & np.isfinite(levels))
        with progress("far tail", len(places)) as advance:
            for i in places:
                values.flat[i] = certified(exact("x", levels.flat[i]))
                advance()
        return np.where(is_wanted & (levels <= self.support()[0]), -np.inf, values)[()]

    def _log_tail(self, way: int, level: fmpq) -> float:
        return float(mpmath.log(self._tails[way](_fraction(level), dps=15)))

    def _tail_pdf(self, level: fmpq) -> mpmath.mpf:
        """By a difference so short that its error does not show in a double."""
        span = self._table.span
        place = (level - span.low) / span.width
        step = span.width / (1 + abs(place))
        if self._floor is not None and (step := min(step, level - self._floor)) <= 0:
            return mpmath.mpf(0)
        step *= _STEP
        tail = self._tails[1 if self._table.law.cdf(rounded(place)) > 0.5 else -1]
        below, above = tail([_fraction(level), _fraction(level + step)], dps=_STEP_DIGITS)
        return abs(above - below) * int(step.q) / int(step.p)

    def _quantiles(self, q: ArrayLike, way: int) -> Reals:
        """The levels that leave the shares ``q`` above (``way`` = 1) or below (-1)."""
        shares, law = real_array("q", q).astype(np.float64), self._table.law
        is_valid = (shares >= 0) & (shares <= 1)
        quantile = law.isf if way > 0 else law.ppf
        levels = np.array(self._levels(quantile(np.where(is_valid, shares, np.nan))))
        rare = np.flatnonzero(is_valid & (np.minimum(shares, 1 - shares) < _RARE))
        with progress("far quantiles", len(rare)) as advance:
            for i, share in zip(rare, shares.flat[rare].tolist(), strict=True):
                tail = (way, share) if share < 0.5 else (-way, 1 - share)
                levels.flat[i] = self._far_quantile(*tail)
                advance()
        return levels[()]

    def _far_quantile(self, way: int, share: float) -> float:
        """The root of the certified tail, bracketed from the table's."""
        from scipy.optimize import brentq

        if not share:
            return self.support()[way > 0]
        span, law = self._table.span, self._table.law
        guesses = span.at((law.isf if way > 0 else law.ppf)(share + np.array([1e-14, 2e-14])))
        is_near_floor = way < 0 and self._floor is not None

        def level(y: float) -> fmpq:
            """Steps of y are in proportion to the distance from the floor, which is never met."""
            if is_near_floor:
                return self._floor + (guesses[0] - self._floor) * exact("y", math.exp(-y))
            return guesses[0] + way * span.width * exact("y", y)

        @cache
        def excess(y: float) -> float:
            chance = float(self._tails[way](_fraction(level(y))))
            return math.log(chance) - math.log(share) if chance else -1e3

        unit = guesses[0] - self._floor if is_near_floor else span.width
        step = math.copysign(
            max(2 * abs(rounded((guesses[1] - guesses[0]) / unit)), 1e-12), excess(0)
        )
        near, far = 0.0, step
        while excess(far) * step > 0:
            near, far = far, 2 * far
        return rounded(level(brentq(excess, near, far, xtol=1e-13)))
