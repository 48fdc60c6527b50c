"""The law of N walkers, straight from the Karlin-McGregor determinant in mpmath.

It uses no product formula, change of frame or Taylor row. A wall or a ceiling is a plain sum over
mirror images. Equal positions, and those on a wall, are pulled a tiny distance apart, and the
precision doubles until two runs agree. It suits up to about 20 walkers.

>>> import vbbsym as vb
>>> from vbbsym.reference import finite
>>> round(float(finite.max_cdf(vb.Bridge.excursion(2), 1.5, dps=15)), 6)
0.862586
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from numbers import Rational
from typing import Any

import mpmath

from vbbsym._core.arguments import positive, shown, time_within, whole
from vbbsym._core.geometry import Geometry

__all__ = [
    "char_poly",
    "density",
    "gap_probability",
    "hit_probability",
    "kernel",
    "log_hciz",
    "log_joint_density",
    "max_cdf",
    "max_sf",
    "moment",
    "x_moment",
]

_MAX_WORKING_DIGITS = 50_000


class _Walkers:
    """The ends and the heat kernel at one working precision."""

    def __init__(self, bridge: Geometry, digits: int, split_digits: int) -> None:
        self.mp = mp = mpmath.MPContext()
        mp.dps = digits
        given = {"start": bridge.start, "end": bridge.end, "t_f": bridge.t_f, **bridge._given}
        self.n, self.t_f = bridge.n, self.number(given["t_f"])
        self.image = {None: 0, "absorbing": -1, "reflecting": 1}[bridge.wall]
        is_default = bridge.diffusion == 0.5 / bridge.n
        default = Fraction(1, 2 * bridge.n) if is_default else bridge.diffusion
        self.diffusion = self.number(given.get("diffusion", default))
        split = mp.mpf(10) ** -split_digits
        self.a, self.b = (self._pulled_apart(given[side], split) for side in ("start", "end"))
        if bridge._is_exactly_flat:
            self.a = self.b = [mp.mpf(i) / self.n for i in range(self.n)]

    def _pulled_apart(self, side: Any, split: Any) -> list[Any]:
        sites = sorted(map(self.number, side if hasattr(side, "__len__") else [side]))
        marks = [0, *sites] if self.image else sites
        nearest = min([1.0, *(y - x for x, y in combinations(marks, 2) if y > x)])
        return [x + split * nearest * (i - marks.index(x)) for i, x in enumerate(marks)][-self.n :]

    def number(self, value: Any) -> Any:
        if isinstance(value, Decimal):
            value = Fraction(value)
        if isinstance(value, Rational):
            return self.mp.mpf(int(value.numerator)) / int(value.denominator)
        return self.mp.mpf(value.evalf(self.mp.dps) if hasattr(value, "evalf") else value)

    def free(self, distance: Any, t: Any) -> Any:
        return self.mp.npdf(distance, 0, self.mp.sqrt(2 * self.diffusion * t))

    def heat(self, x: Any, y: Any, t: Any) -> Any:
        if not self.image:
            return self.free(x - y, t)
        if min(x, y) < 0:
            raise ValueError(f"a position must not be below the wall, got {float(min(x, y))!r}")
        return self.free(x - y, t) + self.image * self.free(x + y, t)

    def under_ceiling(self, x: Any, y: Any, level: Any) -> Any:
        """The heat kernel over t_f of a walker that is killed at ``level``."""
        if not self.image:
            return self.free(x - y, self.t_f) - self.free(2 * level - x - y, self.t_f)
        count = 2 + int(self.mp.sqrt(self.mp.prec * self.diffusion * self.t_f) / level)
        return sum(
            (-self.image) ** abs(m) * sign * self.free(x - end + 2 * m * level, self.t_f)
            for m in range(-count, count + 1)
            for sign, end in [(1, y), (self.image, -y)]
        )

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
        pairs = [pair for side in (self.a, self.b) for pair in combinations(side, 2)]
        gaps = [y * y - x * x if self.image else y - x for x, y in pairs]
        heights = self.a + self.b if self.image < 0 else []
        return self.passage(self.a, self.b, self.t_f) / self.mp.fprod(gaps + heights)

    def weighted(self, t: Any, mean_of: Callable[[Any, Any], Any]) -> list[list[Any]]:
        """G, each entry times ``mean_of(mean, deviation)`` of the free bridge from a to b.

        With a wall the images of a and b count too, and ``mean_of`` covers positions above it.
        """
        share = t / self.t_f
        deviation = self.mp.sqrt(2 * self.diffusion * t * (1 - share))
        copies = [(1, 1), (-1, self.image)] if self.image else [(1, 1)]

        def entry(a: Any, b: Any) -> Any:
            return self.free(a - b, self.t_f) * mean_of(a + share * (b - a), deviation)

        return [
            [sum(p * q * entry(i * a, j * b) for i, p in copies for j, q in copies) for b in self.b]
            for a in self.a
        ]

    def mass(self, lo: Any, hi: Any, mean: Any, deviation: Any) -> Any:
        """That of a normal law on the part of (lo, hi) above any wall."""
        lo, hi = (max(lo, 0), max(hi, 0)) if self.image else (lo, hi)
        if lo > mean:
            lo, hi, mean = -hi, -lo, -mean
        return self.mp.ncdf(hi, mean, deviation) - self.mp.ncdf(lo, mean, deviation)

    def mean_of_product(self, t: Any, mean_of: Callable[[Any, Any], Any]) -> Any:
        """E prod f(lambda_i), by Andreief's identity."""
        return self.det(self.weighted(t, mean_of)) / self.passage(self.a, self.b, self.t_f)

    def mean_of_sum(self, t: Any, mean_of: Callable[[Any, Any], Any]) -> Any:
        """E sum f(lambda_i): the derivative of the product, one row at a time."""
        plain = [[self.heat(a, b, self.t_f) for b in self.b] for a in self.a]
        changed = self.weighted(t, mean_of)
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
    """``bridge.kernel`` at one point.

    >>> from vbbsym import Bridge
    >>> round(float(kernel(Bridge([0, 1], [0, 2]), 0.5, 0.25, 1, 0.5)), 10)
    -0.2368894021
    """
    return _converged(bridge, dps, _Walkers.kernel, x, _inner(bridge, s), y, _inner(bridge, t))


def density(bridge: Geometry, lam: Any, t: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.density`` at one point.

    >>> from vbbsym import Bridge
    >>> round(float(density(Bridge([0, 1], [0, 2]), 0.5, 0.5)), 10)
    0.2075537487
    """
    return _converged(bridge, dps, lambda w, *at: w.kernel(*at, *at) / w.n, lam, _inner(bridge, t))


def log_joint_density(bridge: Geometry, lam: Sequence[Any], t: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.log_joint_density`` at N distinct positions.

    >>> from vbbsym import Bridge
    >>> round(float(log_joint_density(Bridge([0, 1], [0, 2]), [0, 1], 0.5)), 10)
    -0.7587710436
    """

    def formula(w: _Walkers, t: Any, *xs: Any) -> Any:
        both = w.passage(w.a, xs, t) * w.passage(xs, w.b, w.t_f - t)
        return _log(w, both / w.passage(w.a, w.b, w.t_f))

    return _converged(bridge, dps, formula, _inner(bridge, t), *lam)


def gap_probability(bridge: Geometry, lo: Any, hi: Any, t: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.gap_probability`` for one interval.

    >>> from vbbsym import Bridge
    >>> round(float(gap_probability(Bridge([0, 1], [0, 2]), 0, 1, 0.5)), 10)
    0.4699966969
    """
    return _converged(bridge, dps, _gap, lo, hi, _inner(bridge, t))


def hit_probability(bridge: Geometry, lo: Any, hi: Any, t: Any, *, dps: int = 50) -> mpmath.mpf:
    """1 - ``gap_probability``, to ``dps`` digits of its own.

    >>> from vbbsym import Bridge
    >>> round(float(hit_probability(Bridge([0, 1], [0, 2]), 0, 1, 0.5)), 10)
    0.5300033031
    """
    return _converged(bridge, dps, lambda *given: 1 - _gap(*given), lo, hi, _inner(bridge, t))


def _gap(w: _Walkers, lo: Any, hi: Any, t: Any) -> Any:
    far = w.mp.inf
    return w.mean_of_product(t, lambda *law: w.mass(-far, lo, *law) + w.mass(hi, far, *law))


def max_cdf(bridge: Geometry, level: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.max_cdf`` at one level above both ends.

    >>> from vbbsym import Bridge
    >>> round(float(max_cdf(Bridge([0, 1], [0, 2]), 2.5)), 10)
    0.9494097543
    """
    return _converged(bridge, dps, _stays_under, level)


def max_sf(bridge: Geometry, level: Any, *, dps: int = 50) -> mpmath.mpf:
    """1 - ``max_cdf``, to ``dps`` digits of its own.

    >>> from vbbsym import Bridge
    >>> round(float(max_sf(Bridge([0, 1], [0, 2]), 2.5)), 10)
    0.0505902457
    """
    return _converged(bridge, dps, lambda w, level: 1 - _stays_under(w, level), level)


def _stays_under(w: _Walkers, level: Any) -> Any:
    if level <= (top := max(w.a[-1], w.b[-1])):
        raise ValueError(
            f"level must be above the highest end, {float(top)!r}, got {float(level)!r}"
        )
    confined = [[w.under_ceiling(a, b, level) for b in w.b] for a in w.a]
    return w.det(confined) / w.passage(w.a, w.b, w.t_f)


def moment(bridge: Geometry, k: int, t: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.moment`` of one order.

    >>> from vbbsym import Bridge
    >>> round(float(moment(Bridge([0, 1], [0, 2]), 2, 0.5)), 10)
    1.2593286802
    """

    def formula(w: _Walkers, t: Any) -> Any:
        if w.image:
            return w.mean_of_sum(t, lambda m, sd: sd**k * _power_above_zero(w, k, m / sd)) / w.n
        even = [(j, w.mp.binomial(k, j) * w.mp.fac2(j - 1)) for j in range(0, k + 1, 2)]
        return w.mean_of_sum(t, lambda m, sd: sum(c * m ** (k - j) * sd**j for j, c in even)) / w.n

    return _converged(bridge, dps, formula, _inner(bridge, t))


def _power_above_zero(w: _Walkers, k: int, mean: Any) -> Any:
    """The integral of x^k over x > 0 against the normal law of that mean and unit variance."""
    mp = w.mp
    # Of (x - mean)^j, by parts.
    centred = [mp.ncdf(mean), mp.npdf(mean)]
    for j in range(2, k + 1):
        centred.append((j - 1) * centred[-2] + (-mean) ** (j - 1) * centred[1])
    return sum(mp.binomial(k, j) * mean ** (k - j) * centred[j] for j in range(k + 1))


def x_moment(bridge: Geometry, k: Any, t: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.x_moment`` of one order.

    >>> from vbbsym import Bridge
    >>> round(float(x_moment(Bridge([0, 1], [0, 2]), 1, 0.5)), 10)
    13.6686824158
    """

    def formula(w: _Walkers, k: Any, t: Any) -> Any:
        return w.mean_of_sum(t, _lognormal_mean(w, k / (w.t_f - t))) / w.n

    return _converged(bridge, dps, formula, k, _inner(bridge, t))


def char_poly(bridge: Geometry, w: Any, t: Any, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.char_poly(t)`` at the point ``w``.

    >>> from vbbsym import Bridge
    >>> round(float(char_poly(Bridge([0, 1], [0, 2]), 3, 0.5)), 10)
    -39.8966425363
    """
    _require_no_wall(bridge, "char_poly")

    def formula(walkers: _Walkers, w: Any, t: Any) -> Any:
        mean_of_x = _lognormal_mean(walkers, 1 / (walkers.t_f - t))
        return walkers.mean_of_product(t, lambda *gaussian: w - mean_of_x(*gaussian))

    return _converged(bridge, dps, formula, w, _inner(bridge, t))


def _lognormal_mean(w: _Walkers, s: Any) -> Callable[[Any, Any], Any]:
    def mean_of(mean: Any, deviation: Any) -> Any:
        above = w.mp.ncdf(mean / deviation + s * deviation) if w.image else 1
        return w.mp.exp(s * mean + (s * deviation) ** 2 / 2) * above

    return mean_of


def _require_no_wall(bridge: Geometry, name: str) -> None:
    if bridge.wall:
        raise ValueError(f"{name} belongs to the bridge without a wall, got wall={bridge.wall!r}")


def log_hciz(bridge: Geometry, *, dps: int = 50) -> mpmath.mpf:
    """``bridge.log_hciz``, by the formula of Harish-Chandra, Itzykson and Zuber.

    >>> from vbbsym import Bridge
    >>> round(float(log_hciz(Bridge([0, 1], [0, 2]))), 10)
    2.5952201921
    """
    _require_no_wall(bridge, "log_hciz")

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
