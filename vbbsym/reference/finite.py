"""The law of N walkers, straight from the Karlin-McGregor determinant in mpmath.

It uses no product formula, change of frame or Taylor row. Equal positions are pulled a tiny
distance apart, and the precision doubles until two runs agree. It suits up to about 20 walkers.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

import mpmath

from vbbsym._core.arguments import positive, shown, time_within, whole
from vbbsym._core.geometry import Geometry

_MAX_WORKING_DIGITS = 50_000


class _Walkers:
    """The ends and the heat kernel at one working precision."""

    def __init__(self, bridge: Geometry, digits: int, split_digits: int) -> None:
        self.mp = mp = mpmath.MPContext()
        mp.dps = digits
        self.n, self.t_f = bridge.n, mp.mpf(bridge.t_f)
        is_default = bridge.diffusion == 0.5 / bridge.n
        self.diffusion = 1 / mp.mpf(2 * bridge.n) if is_default else mp.mpf(bridge.diffusion)
        split = mp.mpf(10) ** -split_digits
        self.a, self.b = (self._pulled_apart(side, split) for side in (bridge.start, bridge.end))
        if bridge._is_exactly_flat:
            self.a = self.b = [mp.mpf(i) / self.n for i in range(self.n)]

    def _pulled_apart(self, side: Any, split: Any) -> list[Any]:
        sites = side.tolist()
        nearest = min([1.0, *(y - x for x, y in combinations(sites, 2) if y > x)])
        return [x + split * nearest * (i - sites.index(x)) for i, x in enumerate(sites)]

    def number(self, value: Any) -> Any:
        if isinstance(value, Fraction):
            return self.mp.mpf(value.numerator) / value.denominator
        return self.mp.mpf(value)

    def heat(self, x: Any, y: Any, t: Any) -> Any:
        return self.mp.npdf(y, x, self.mp.sqrt(2 * self.diffusion * t))

    def det(self, rows: Sequence[Sequence[Any]]) -> Any:
        """By elimination, as mpmath's own gives 0 for a badly scaled matrix."""
        rest, total = [list(row) for row in rows], self.mp.one
        while rest:
            place = next((i for i, row in enumerate(rest) if row[0]), None)
            if place is None:
                return self.mp.zero
            top = rest.pop(place)
            total *= top[0] * (-1) ** place
            rest = [
                [x - row[0] / top[0] * y for x, y in zip(row[1:], top[1:], strict=True)]
                for row in rest
            ]
        return total

    def passage(self, xs: Sequence[Any], ys: Sequence[Any], t: Any) -> Any:
        return self.det([[self.heat(x, y, t) for y in ys] for x in xs])

    def normalised_det(self) -> Any:
        """det G over the two Vandermonde products, which has a limit as positions merge."""
        gaps = (y - x for side in (self.a, self.b) for x, y in combinations(side, 2))
        return self.passage(self.a, self.b, self.t_f) / self.mp.fprod(gaps)

    def weighted(self, t: Any, mean_of: Callable[[Any, Any], Any]) -> list[list[Any]]:
        """G, each entry times ``mean_of(mean, deviation)`` of the free bridge from a to b."""
        share = t / self.t_f
        deviation = self.mp.sqrt(2 * self.diffusion * t * (1 - share))
        return [
            [self.heat(a, b, self.t_f) * mean_of(a + share * (b - a), deviation) for b in self.b]
            for a in self.a
        ]

    def mean_of_product(self, t: Any, mean_of: Callable[[Any, Any], Any]) -> Any:
        """E prod f(lambda_i), by Andreief's identity."""
        return self.det(self.weighted(t, mean_of)) / self.passage(self.a, self.b, self.t_f)

    def mean_of_sum(self, t: Any, mean_of: Callable[[Any, Any], Any]) -> Any:
        """E sum f(lambda_i): the derivative of the product, one row at a time."""
        plain, changed = self.weighted(t, lambda *_: 1), self.weighted(t, mean_of)
        terms = (self.det([*plain[:i], changed[i], *plain[i + 1 :]]) for i in range(self.n))
        return sum(terms) / self.det(plain)

    def kernel(self, x: Any, s: Any, y: Any, t: Any) -> Any:
        """A Schur complement, so minus the ratio of G with a border to G."""
        rows = [[*(self.heat(a, b, self.t_f) for b in self.b), self.heat(a, y, t)] for a in self.a]
        border = [self.heat(x, b, self.t_f - s) for b in self.b]
        rows.append([*border, self.heat(x, y, t - s) if s < t else 0])
        return -self.det(rows) / self.passage(self.a, self.b, self.t_f)


def _converged(bridge: Geometry, dps: int, formula: Callable[..., Any], *arguments: Any) -> Any:
    """``formula(walkers, *arguments)`` to ``dps`` digits. Its value must not be exactly zero."""
    dps = whole("dps", dps, 1, 1000)
    digits, split_digits = 2 * dps + 30, dps + 20
    previous: tuple[Any, Any] = (None, None)
    while digits <= _MAX_WORKING_DIGITS:
        walkers = _Walkers(bridge, digits, split_digits)
        try:
            # A singular G can give the same wrong value twice, so its determinant must settle too.
            current = formula(walkers, *map(walkers.number, arguments)), walkers.normalised_det()
        except ZeroDivisionError:
            current = None, None
        tolerance = walkers.mp.mpf(10) ** -(dps + 2)
        if all(
            x and y and abs(x / y - 1) < tolerance for x, y in zip(current, previous, strict=True)
        ):
            return mpmath.mpf(current[0]._mpf_, dps=dps + 1)
        digits, split_digits, previous = 2 * digits, split_digits + 5, current
    raise ValueError(
        f"the reference did not settle at {_MAX_WORKING_DIGITS} digits for {shown(arguments)}; "
        "the value may be exactly zero, or the arguments too extreme"
    )


def _inner(bridge: Geometry, t: Any) -> Any:
    positive("t_f - t", bridge.t_f - time_within(positive("t", t), bridge.t_f))
    return t


def kernel(bridge: Geometry, x: Any, s: Any, y: Any, t: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.kernel`` at one point."""
    return _converged(bridge, dps, _Walkers.kernel, x, _inner(bridge, s), y, _inner(bridge, t))


def density(bridge: Geometry, lam: Any, t: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.density`` at one point."""
    return _converged(bridge, dps, lambda w, *at: w.kernel(*at, *at) / w.n, lam, _inner(bridge, t))


def log_joint_density(bridge: Geometry, lam: Sequence[Any], t: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.log_joint_density`` at N distinct positions."""

    def formula(w: _Walkers, t: Any, *xs: Any) -> Any:
        both = w.passage(w.a, xs, t) * w.passage(xs, w.b, w.t_f - t)
        return _log(w, both / w.passage(w.a, w.b, w.t_f))

    return _converged(bridge, dps, formula, _inner(bridge, t), *lam)


def gap_probability(bridge: Geometry, lo: Any, hi: Any, t: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.gap_probability`` for one interval."""
    return _converged(bridge, dps, _gap, lo, hi, _inner(bridge, t))


def hit_probability(bridge: Geometry, lo: Any, hi: Any, t: Any, *, dps: int = 50) -> mpmath.mpf:
    """1 - ``gap_probability``, to ``dps`` digits of its own."""
    return _converged(bridge, dps, lambda *given: 1 - _gap(*given), lo, hi, _inner(bridge, t))


def _gap(w: _Walkers, lo: Any, hi: Any, t: Any) -> Any:
    return w.mean_of_product(t, lambda m, sd: w.mp.ncdf(lo, m, sd) + w.mp.ncdf(-hi, -m, sd))


def moment(bridge: Geometry, k: int, t: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.moment`` of one order."""

    def formula(w: _Walkers, t: Any) -> Any:
        even = [(j, w.mp.binomial(k, j) * w.mp.fac2(j - 1)) for j in range(0, k + 1, 2)]
        return w.mean_of_sum(t, lambda m, sd: sum(c * m ** (k - j) * sd**j for j, c in even)) / w.n

    return _converged(bridge, dps, formula, _inner(bridge, t))


def x_moment(bridge: Geometry, k: Any, t: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.x_moment`` of one order."""

    def formula(w: _Walkers, k: Any, t: Any) -> Any:
        return w.mean_of_sum(t, _lognormal_mean(w, k / (w.t_f - t))) / w.n

    return _converged(bridge, dps, formula, k, _inner(bridge, t))


def char_poly(bridge: Geometry, w: Any, t: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.char_poly(t)`` at the point ``w``."""

    def formula(walkers: _Walkers, w: Any, t: Any) -> Any:
        mean_of_x = _lognormal_mean(walkers, 1 / (walkers.t_f - t))
        return walkers.mean_of_product(t, lambda *gaussian: w - mean_of_x(*gaussian))

    return _converged(bridge, dps, formula, w, _inner(bridge, t))


def _lognormal_mean(w: _Walkers, s: Any) -> Callable[[Any, Any], Any]:
    return lambda mean, deviation: w.mp.exp(s * mean + (s * deviation) ** 2 / 2)


def log_hciz(bridge: Geometry, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.log_hciz``, by the formula of Harish-Chandra, Itzykson and Zuber."""

    def formula(w: _Walkers) -> Any:
        c = 1 / (2 * w.diffusion * w.t_f)
        value = w.det([[w.mp.exp(c * a * b) for b in w.b] for a in w.a])
        for i, j in combinations(range(w.n), 2):
            value *= (j - i) / (c * (w.a[j] - w.a[i]) * (w.b[j] - w.b[i]))
        return _log(w, value)

    return _converged(bridge, dps, formula)


def _log(w: _Walkers, value: Any) -> Any:
    """None where rounding has left no positive number."""
    return w.mp.log(value) if value > 0 else None
