"""The exact law of a bridge: the public methods, which check their arguments and dispatch."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb, fmpq
from numpy.typing import ArrayLike

from vbbsym._core.arguments import positive, shown, whole
from vbbsym._core.exact_numbers import exact, rounded
from vbbsym._core.geometry import Geometry
from vbbsym.finite import gaps, hciz, moments, quantities
from vbbsym.finite.certify import Goal, Search
from vbbsym.finite.char_poly import char_poly
from vbbsym.finite.correlations import Kernel
from vbbsym.finite.exact_ends import ExactEnds
from vbbsym.finite.inputs import Exact, reals, times, together
from vbbsym.finite.model import Model
from vbbsym.finite.quantities import Case, Formula, Quantity, one_by_one

_MAX_ORDER = 200


class FiniteLaw(Geometry):
    """The methods of ``Bridge`` that compute its exact law."""

    def density(self, lam: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Any:
        """The mean density of positions, K(lam, t; lam, t) / N, of mass 1, for 0 < t < t_f.

        >>> import vbbsym as vb
        >>> vb.Bridge([0, 0.5], [0, 0.5]).density(0.3, 0.5)
        0.5001804310047131
        """
        cases, shape = together(lam=reals("lam", lam), t=self._times("t", t, inner=True))
        return self._values(
            quantities.DENSITY,
            lambda model: Kernel(model).densities,
            cases,
            shape,
            Goal(dps),
            width=self._spread(time for _, time in cases),
            direct=lambda *case: _far_away(case),
        )

    def kernel(
        self, x: ArrayLike, s: ArrayLike, y: ArrayLike, t: ArrayLike, *, dps: int | None = None
    ) -> Any:
        """The extended kernel, for 0 <= s < t_f and 0 < t <= t_f.

        With p one walker's heat kernel and G_ij = p(a_i, b_j; t_f), K(x, s; y, t) is

            sum_ij p(x, b_j; t_f - s) (G^-1)_ji p(a_i, y; t) - [s < t] p(x, y; t - s).
        """
        cases, shape = together(
            x=reals("x", x), s=self._times("s", s), y=reals("y", y), t=self._times("t", t)
        )
        if any(case[1] == self._last or case[3] == 0 for case in cases):
            raise ValueError(
                "the kernel is a sum of delta functions at s = t_f and at t = 0; "
                f"choose s < {self.t_f!r} and t > 0, got s={shown(s)}, t={shown(t)}"
            )
        return self._values(
            quantities.KERNEL,
            lambda model: Kernel(model).values,
            cases,
            shape,
            Goal(dps),
            width=self._spread(time for case in cases for time in case[1::2]),
            direct=lambda *case: _far_away(case),
        )

    def correlation(self, lam: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Any:
        """The k-point correlation function det[K(lam_i, t_i; lam_j, t_j)], for 0 < t < t_f.

        The k points run along the last axis of ``lam``; ``t`` is one time or a time for each.
        It counts walkers, so k = 1 gives N times the density.
        """
        points = np.atleast_1d(reals("lam", lam))
        events, shape = together(lam=points, t=self._times("t", t, inner=True))
        if not (k := shape[-1]):
            raise ValueError(f"lam must hold at least one point, got shape {points.shape}")
        return self._values(
            quantities.CORRELATION,
            lambda model: Kernel(model).correlations,
            [tuple(events[first : first + k]) for first in range(0, len(events), k)],
            shape[:-1],
            Goal(dps),
            width=self._spread(time for _, time in events),
            direct=lambda *events: _far_away(x for x, _ in events),
        )

    def log_joint_density(self, lam: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Any:
        """ln of det[p(a_i, lam_j; t)] det[p(lam_i, b_j; t_f - t)] / det G, for 0 < t < t_f.

        The N positions run along the last axis of ``lam``, in any order. The density has mass 1
        on lam_1 < ... < lam_N, and its logarithm is -inf where two coincide.
        """
        points = np.atleast_1d(reals("lam", lam))
        if points.shape[-1] != self.n:
            raise ValueError(
                f"lam must hold {self.n} positions along its last axis, got shape {points.shape}"
            )
        rows = np.fromiter(map(list, points.reshape(-1, self.n)), dtype=object)
        cases, shape = together(
            lam=rows.reshape(points.shape[:-1]), t=self._times("t", t, inner=True)
        )

        def direct(row: list[Exact], _: fmpq) -> arb | None:
            if (far := _far_away(row)) is not None:
                return far if far.is_nan() else arb.neg_inf()
            return arb.neg_inf() if len(set(row)) < self.n else None

        return self._values(
            quantities.JOINT,
            one_by_one(hciz.log_joint_density),
            cases,
            shape,
            Goal(dps),
            width=self._spread(time for _, time in cases),
            direct=direct,
        )

    def moment(
        self, k: ArrayLike, t: ArrayLike, *, central: bool = False, dps: int | None = None
    ) -> Any:
        """E of the mean of lambda_i(t)^k, for whole k from 0 to 200 and 0 <= t <= t_f.

        With ``central``, positions are measured from the first moment.
        """
        orders = np.vectorize(lambda order: whole("k", order, 0, _MAX_ORDER), otypes=[object])
        cases, shape = together(k=orders(np.asarray(k, dtype=object)), t=self._times("t", t))
        is_plain = all(order < 2 or time in (0, self._last) for order, time in cases)
        return self._values(
            quantities.PLAIN_MEAN if is_plain else quantities.MOMENT,
            one_by_one(moments.position_moment, central=central),
            cases,
            shape,
            Goal(dps),
            width=10 * self._extent / max([1, *(order for order, _ in cases)]),
        )

    def x_moment(self, k: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Any:
        """E of the mean of x_i^k, x = exp(lambda / (t_f - t)), for any real k and 0 <= t < t_f.

        At k = s (t_f - t) this is the generating function E exp(s lambda).
        """
        cases, shape = together(k=reals("k", k), t=self._x_times(t))
        if any(isinstance(order, float) for order, _ in cases):
            raise ValueError(f"k must be finite, got {shown(k)}")
        rate = max([0, *(abs(order) / (self._last - time) for order, time in cases)])
        return self._values(
            quantities.X_MOMENT if any(all(case) for case in cases) else quantities.PLAIN_MEAN,
            one_by_one(moments.x_moment),
            cases,
            shape,
            Goal(dps),
            width=rounded(10 / rate) if rate else math.inf,
        )

    def char_poly(self, t: ArrayLike, *, dps: int | None = None) -> Any:
        """E prod_i (w - x_i), x = exp(lambda / (t_f - t)), for 0 <= t < t_f.

        A ``numpy.polynomial.Polynomial`` in w, or an array of them for an array of times.
        """
        goal, instants = Goal(dps), self._x_times(t)
        polynomials = np.empty(instants.shape, dtype=object)
        for index, time in np.ndenumerate(instants):
            model = self._model(
                quantities.CHAR_POLY, goal, 10 * rounded(self._last - time) / self.n
            )
            polynomials[index] = char_poly(model, time, goal)
        return polynomials[()]

    def gap_probability(
        self, lo: ArrayLike, hi: ArrayLike, t: ArrayLike, *, dps: int | None = None
    ) -> Any:
        """P(no walker in lo < lambda < hi at time t). Either end may be infinite."""
        cases, shape = together(lo=reals("lo", lo), hi=reals("hi", hi), t=self._times("t", t))
        return self._probabilities(cases, shape, dps, lambda x, lo, hi: ((lo < x) & (x < hi)).any())

    def top_cdf(self, level: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Any:
        """P(the top path is at or below ``level`` at time t)."""
        return self._extreme(level, t, dps, top=True, beyond=False)

    def top_sf(self, level: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Any:
        """P(the top path is above ``level``): 1 - top_cdf, with all its digits however small."""
        return self._extreme(level, t, dps, top=True, beyond=True)

    def bottom_cdf(self, level: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Any:
        """P(the bottom path is at or below ``level`` at time t)."""
        return self._extreme(level, t, dps, top=False, beyond=True)

    def bottom_sf(self, level: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Any:
        """P(the bottom path is above ``level``): 1 - bottom_cdf, with all its digits."""
        return self._extreme(level, t, dps, top=False, beyond=False)

    def log_hciz(self, *, dps: int | None = None) -> Any:
        """ln of the Haar average of exp(c tr A U B U*), with c = 1 / (2 D t_f).

        A and B have the spectra ``start`` and ``end``.
        """
        formula = one_by_one(hciz.log_hciz)
        return self._values(quantities.HCIZ, formula, [()], (), Goal(dps), width=self._extent)

    @staticmethod
    def flat_hciz_limit(t_f: ArrayLike = 1.0, *, dps: int | None = None) -> Any:
        """The limit of ``Bridge.flat(N, t_f).log_hciz() / N**2``. With k = 1 / t_f it is

            k/3 + 3/4 - ln(k)/2 - zeta(2)/k + (zeta(3) - Li_3(exp(-k)))/k^2.

        >>> import vbbsym as vb
        >>> round(vb.Bridge.flat_hciz_limit(1), 15)
        0.253460745434501
        """
        goal, durations, name = Goal(dps), reals("t_f", t_f), "limit of the HCIZ integral"
        for duration in np.ravel(t_f):
            positive("t_f", duration)
        search = Search(name, goal)
        found = search.run(lambda some: [hciz.flat_limit(1 / x) for x in some], [*durations.flat])
        return goal.numbers(found, durations.shape, name)

    def _extreme(
        self, level: ArrayLike, t: ArrayLike, dps: int | None, *, top: bool, beyond: bool
    ) -> Any:
        """The chance that some path is, or that none is, above (top) or below ``level``."""
        cases, shape = together(level=reals("level", level), t=self._times("t", t))
        intervals = [(x, math.inf, time) if top else (-math.inf, x, time) for x, time in cases]
        return self._probabilities(
            intervals, shape, dps, lambda x, lo, hi: x[-1] > lo if top else x[0] <= hi, beyond
        )

    def _probabilities(
        self,
        cases: list[Case],
        shape: tuple[int, ...],
        dps: int | None,
        holds_any: Callable[..., bool],
        occupied: bool = False,
    ) -> Any:
        """The chance that each interval is empty, or that each half-line is ``occupied``."""
        goal = Goal(dps)

        def direct(lo: Exact, hi: Exact, time: fmpq) -> arb | None:
            low, high = rounded(lo), rounded(hi)
            if math.isnan(low) or math.isnan(high):
                return arb.nan()
            bounded = [end for end in (lo, hi) if isinstance(end, fmpq)]
            if low > high or (len(bounded) == 2 and lo > hi):
                raise ValueError(f"lo must not exceed hi, got lo={low!r}, hi={high!r}; swap them")
            if lo == hi or not bounded or time in (0, self._last):
                return arb(int(holds_any(self.end if time else self.start, low, high) == occupied))
            return None

        def formula(model: Model, lo: Exact, hi: Exact, time: fmpq) -> arb:
            if occupied:
                return gaps.occupied(model, (lo, 1) if hi == math.inf else (hi, -1), time, goal)
            walls = [(end, way) for end, way in [(lo, -1), (hi, 1)] if isinstance(end, fmpq)]
            return gaps.empty(model, walls, time, goal)

        width = self._spread(case[2] for case in cases)
        return self._values(
            quantities.GAP, one_by_one(formula), cases, shape, goal, width=width, direct=direct
        )

    def _values(
        self,
        quantity: Quantity,
        formula: Formula,
        cases: list[Case],
        shape: tuple[int, ...],
        goal: Goal,
        *,
        width: float,
        direct: Callable[..., arb | None] = lambda *case: None,
    ) -> Any:
        """``direct(*case)`` where that settles a case, and otherwise ``formula``, rounded."""
        settled = [direct(*case) for case in cases]
        left = [case for case, ball in zip(cases, settled, strict=True) if ball is None]
        computed = iter(
            quantity.balls(self._model(quantity, goal, width), goal, formula, left) if left else []
        )
        found = [next(computed) if ball is None else ball for ball in settled]
        return goal.numbers(found, shape, quantity.name)

    def _model(self, quantity: Quantity, goal: Goal, width: float) -> Model:
        return self._exact_ends.model(quantity.name, quantity.limits, width, goal.dps)

    def _spread(self, instants: Iterable[fmpq]) -> float:
        """The least standard deviation of a free bridge at the inner ones of these times."""
        products = [t * (1 - t / self._last) for t in instants if 0 < t < self._last]
        return math.sqrt(2 * self.diffusion * rounded(min(products, default=self._last)))

    def _times(self, name: str, values: ArrayLike, *, inner: bool = False) -> Any:
        instants = times(name, values, self.t_f)
        if inner and (pinned := [t for t in instants.flat if t in (0, self._last)]):
            raise ValueError(
                f"there is no density at {name} = {rounded(pinned[0])!r}, where the walkers sit at "
                f"bridge.{'end' if pinned[0] else 'start'}; choose 0 < {name} < {self.t_f!r}"
            )
        return instants

    def _x_times(self, values: ArrayLike) -> Any:
        instants = self._times("t", values)
        if any(t == self._last for t in instants.flat):
            raise ValueError(
                f"x = exp(lambda/(t_f - t)) has no value at t = t_f; choose t < {self.t_f!r}"
            )
        return instants

    @property
    def _extent(self) -> float:
        """The width of the narrower side that is not a point."""
        widths = (float(side[-1]) - float(side[0]) for side in (self.start, self.end))
        return min(filter(None, widths), default=0.0)

    @cached_property
    def _last(self) -> fmpq:
        return exact("t_f", self.t_f)

    @cached_property
    def _exact_ends(self) -> ExactEnds:
        return ExactEnds(self)


def _far_away(values: Iterable[Exact]) -> arb | None:
    """nan if any of ``values`` is nan, otherwise 0 if any is infinite."""
    strays = [value for value in values if isinstance(value, float)]
    if not strays:
        return None
    return arb.nan() if any(map(math.isnan, strays)) else arb(0)
