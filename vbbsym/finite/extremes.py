"""The public methods for gaps, the outermost paths and the maximum."""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache, partial

from flint import arb, fmpq
from numpy.typing import ArrayLike

from vbbsym._core.arguments import finite
from vbbsym._core.exact_numbers import rounded
from vbbsym._core.saved import recipe
from vbbsym.finite import ceiling, fredholm, gaps, quantities
from vbbsym.finite.certify import Goal, Values
from vbbsym.finite.evaluation import Evaluator
from vbbsym.finite.frozen import ExtremeLaw
from vbbsym.finite.inputs import Case, Exact, reals, together
from vbbsym.finite.irrationals import approximated, taking_irrationals
from vbbsym.finite.model import Model
from vbbsym.finite.quantities import one_by_one

_KEPT_LAWS = 64
_FROZEN_DIGITS = 60  # of an irrational time or end, for a law that is held in doubles


class Extremes(Evaluator):
    @taking_irrationals
    def gap_probability(
        self, lo: ArrayLike, hi: ArrayLike, t: ArrayLike, *, dps: int | None = None
    ) -> Values:
        """P(no walker in lo < lambda < hi at time t), for 0 <= t <= t_f.

        Either end may be infinite. It is det[the integral of p(a_i, lambda; t)
        p(lambda, b_j; t_f - t) outside the interval] / det[p(a_i, b_j; t_f)].

        >>> import vbbsym as vb
        >>> round(vb.Bridge([0], [0], 4).gap_probability(-1, 1, 2), 6)
        0.317311
        """
        cases, shape = together(lo=reals("lo", lo), hi=reals("hi", hi), t=self._times("t", t))
        return self._probabilities(cases, shape, dps, lambda x, lo, hi: ((lo < x) & (x < hi)).any())

    @taking_irrationals
    def top_cdf(self, level: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Values:
        """P(the top path is at or below ``level`` at time t), for 0 <= t <= t_f.

        >>> import vbbsym as vb
        >>> round(vb.Bridge([0, 0], [0, 0]).top_cdf(0, 0.5), 6)  # 1/4 - 1/(2 pi)
        0.090845
        """
        return self._outermost(level, t, dps, top=True, beyond=False)

    @taking_irrationals
    def top_sf(self, level: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Values:
        """P(the top path is above ``level``): 1 - ``top_cdf``, with all its digits however small.

        >>> import vbbsym as vb
        >>> f"{vb.Bridge([0], [0], 4).top_sf(10, 2):.5e}"
        '7.61985e-24'
        """
        return self._outermost(level, t, dps, top=True, beyond=True)

    @taking_irrationals
    def bottom_cdf(self, level: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Values:
        """P(the bottom path is at or below ``level`` at time t), for 0 <= t <= t_f.

        >>> import vbbsym as vb
        >>> round(vb.Bridge([0, 0], [0, 0]).bottom_cdf(0, 0.5), 6)
        0.909155
        """
        return self._outermost(level, t, dps, top=False, beyond=True)

    @taking_irrationals
    def bottom_sf(self, level: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Values:
        """P(the bottom path is above ``level``): 1 - ``bottom_cdf``, with all its digits.

        >>> import vbbsym as vb
        >>> vb.Bridge.excursion(2).bottom_sf(0, 0.5)
        1.0
        """
        return self._outermost(level, t, dps, top=False, beyond=False)

    @taking_irrationals
    def max_cdf(self, level: ArrayLike, *, dps: int | None = None) -> Values:
        """P(the top path stays at or below ``level`` at all times), with or without a wall.

        It is det[p(a_i, b_j; t_f)] with an absorbing ceiling at ``level``, over the same without.

        >>> import vbbsym as vb
        >>> round(vb.Bridge([0], [0]).max_cdf(1), 6)  # 1 - exp(-2)
        0.864665
        """
        return self._ceiling(level, dps, passes=False)

    @taking_irrationals
    def max_sf(self, level: ArrayLike, *, dps: int | None = None) -> Values:
        """P(the top path ever passes ``level``): 1 - ``max_cdf``, with all its digits.

        >>> import vbbsym as vb
        >>> f"{vb.Bridge([0], [0]).max_sf(10):.5e}"  # exp(-200)
        '1.38390e-87'
        """
        return self._ceiling(level, dps, passes=True)

    def top(self, t: float) -> ExtremeLaw:
        """The law of the top path at one time 0 < t < t_f, as a frozen distribution.

        >>> import vbbsym as vb
        >>> round(vb.Bridge([0, 0], [0, 0]).top(0.5).mean(), 6)  # 1/sqrt(2 pi)
        0.398942
        """
        finite("t", t)
        return self._frozen("top", t)

    def bottom(self, t: float) -> ExtremeLaw:
        """The law of the bottom path at one time 0 < t < t_f, as a frozen distribution.

        >>> import vbbsym as vb
        >>> vb.Bridge.excursion(3).bottom(0.5).support()
        (0.0, inf)
        """
        finite("t", t)
        return self._frozen("bottom", t)

    def maximum(self) -> ExtremeLaw:
        """The law of the top path's greatest height over all times, as a frozen distribution.

        >>> import vbbsym as vb
        >>> round(vb.Bridge.excursion(1).maximum().mean(), 6)  # sqrt(pi/2)
        1.253314
        """
        return self._frozen("maximum")

    def _frozen(self, name: str, *time: float) -> ExtremeLaw:
        return self._laws(name, *(t.item() if hasattr(t, "item") else t for t in time))

    @cached_property
    def _laws(self) -> Callable[..., ExtremeLaw]:
        return lru_cache(_KEPT_LAWS, typed=True)(self._new_law)

    def _new_law(self, name: str, *time: float) -> ExtremeLaw:
        bridge, made_by = approximated(self, _FROZEN_DIGITS), recipe(f"Bridge.{name}", self, *time)
        label = f"{self!r}.{name}({', '.join(map(repr, time))})"
        if not time:
            model = bridge._model(quantities.MAXIMUM, Goal(None), 0)
            span = ceiling.bounds(model)
            return ExtremeLaw(bridge.max_cdf, bridge.max_sf, span.low, span, made_by, label)
        t = approximated(time[0], _FROZEN_DIGITS)
        instant, way = bridge._times("t", t, inner=True).item(), 1 if name == "top" else -1
        model = bridge._model(quantities.OUTERMOST, Goal(None), bridge._spread([instant]))
        cdf, sf = (partial(getattr(bridge, f"{name}_{tail}"), t=t) for tail in ("cdf", "sf"))
        floor, bounds = fmpq(0) if self.wall else None, fredholm.bounds(model, instant, way)
        shortcut = partial(fredholm.distribution_function, model, instant, way)
        return ExtremeLaw(cdf, sf, floor, bounds, made_by, label, shortcut)

    def _ceiling(self, level: ArrayLike, dps: int | None, *, passes: bool) -> Values:
        goal = Goal(dps)

        def direct(level: Exact) -> arb | None:
            if not isinstance(level, float):
                return None
            return arb.nan() if math.isnan(level) else arb(int((level < 0) == passes))

        formula = one_by_one(ceiling.probability, goal=goal, passes=passes)
        cases, shape = together(level=reals("level", level))
        return self._values(quantities.MAXIMUM, formula, cases, shape, goal, width=0, direct=direct)

    def _outermost(
        self, level: ArrayLike, t: ArrayLike, dps: int | None, *, top: bool, beyond: bool
    ) -> Values:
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
    ) -> Values:
        """The chance that each interval is empty, or that each half-line is ``occupied``."""
        goal = Goal(dps)

        def is_reached(end: Exact) -> bool:
            return isinstance(end, fmpq) and not (self.wall and end <= 0)

        def direct(lo: Exact, hi: Exact, time: fmpq) -> arb | None:
            low, high = rounded(lo), rounded(hi)
            if math.isnan(low) or math.isnan(high):
                return arb.nan()
            if low > high or (isinstance(lo, fmpq) and isinstance(hi, fmpq) and lo > hi):
                raise ValueError(f"lo must not exceed hi, got lo={low!r}, hi={high!r}; swap them")
            if time in (0, self._last):
                return arb(int(holds_any(self.end if time else self.start, low, high) == occupied))
            if lo == hi or not (is_reached(lo) or is_reached(hi)):
                holds_all = lo != hi and high == math.inf
                return arb(int(holds_all == occupied))
            return None

        def formula(model: Model, lo: Exact, hi: Exact, time: fmpq) -> arb:
            if occupied:
                return gaps.any_within(model, (lo, 1) if hi == math.inf else (hi, -1), time, goal)
            rays = [(end, way) for end, way in [(lo, -1), (hi, 1)] if is_reached(end)]
            return gaps.all_within(model, rays, time, goal)

        width = self._spread(case[2] for case in cases)
        return self._values(
            quantities.GAP, one_by_one(formula), cases, shape, goal, width=width, direct=direct
        )
