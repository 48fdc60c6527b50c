"""The law of a walker picked at random from a bridge, as N tends to infinity."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import positive, shown, time_within
from vbbsym._core.arrays import Reals, complex_array, elementwise, real_array
from vbbsym._core.distribution import Distribution, moment_order
from vbbsym._core.saved import Recipe, Remains, by_name
from vbbsym.limit.ends import UNIT, Atoms, End, Flat, Given, Spread, read_ends
from vbbsym.limit.green import green
from vbbsym.limit.reduction import Setting
from vbbsym.limit.shapes.base import ABOVE, BELOW
from vbbsym.limit.transport.route import UNCHECKED
from vbbsym.limit.x_law import XLaw


class LimitLaw(Distribution):
    """The large-N law of the walkers' positions at time ``t``, used like a scipy.stats one.

    ``start`` and ``end`` are each a ``Flat``, a number for a point, a list of up to 100,000
    positions, or a distribution with a ``ppf`` and bounded support. ``weights`` and ``end_weights``
    give the shares of listed positions, by default equal; if only the end lists several positions,
    ``weights`` may name them too. A free walker's variance grows by ``variance``/N in unit time, so
    ``variance`` is 2ND.

    Unless an end is flat or a point, the law is refined until ``error`` is at most ``atol``, or a
    ValueError says what was reached. By default that is 1e-3 of the density's peak at worst, and
    usually under 1e-8. One solution serves every time.

    >>> law = LimitLaw(0.5, start=0, end=0)  # the watermelon: a semicircle of radius 1
    >>> round(law.var(), 14), round(law.moment(4), 14)
    (0.25, 0.125)
    >>> len(LimitLaw(0.1, start=[-1, 1]).support_intervals())
    2
    >>> from scipy import stats
    >>> law = LimitLaw(0.3, start=[-1, 1], end=stats.semicircular(scale=2))
    >>> round(law.var(), 6), law.error < 1e-8
    (1.042593, True)
    """

    def __init__(
        self,
        t: float,
        t_f: float = 1.0,
        *,
        start: Given = UNIT,
        end: Given = UNIT,
        weights: ArrayLike | None = None,
        end_weights: ArrayLike | None = None,
        variance: float = 1.0,
        atol: float | None = None,
    ) -> None:
        t_f, variance = positive("t_f", t_f), positive("variance", variance)
        t, atol = time_within(t, t_f), None if atol is None else positive("atol", atol)
        ends = read_ends(start, end, weights, end_weights)
        self._move(t, Setting(*ends, 0.0, 1.0, t_f, variance, atol))

    def _move(self, t: float, setting: Setting) -> Self:
        t_f = setting.t_f
        if t > 0 and t / t_f == 0:
            raise ValueError(f"t/t_f = {t!r}/{t_f!r} is too small for a double; use t = 0")
        self._t, self._setting = t, replace(setting, u=t / t_f, v=(t_f - t) / t_f)
        self._shape = self._setting.shape()
        return self

    def at(self, t: float) -> "LimitLaw":
        """The law of the same bridge at another time in [0, t_f], without reading its ends again.

        >>> round(LimitLaw(0.5, start=0, end=0).at(0.1).var(), 14)
        0.09
        """
        return object.__new__(LimitLaw)._move(time_within(t, self.t_f), self._setting)

    def _sketch(self, t: float) -> "LimitLaw":
        """As ``at``, for a picture: from the solution in hand, with no estimate of its error."""
        return object.__new__(LimitLaw)._move(t, replace(self._setting, atol=UNCHECKED))

    @property
    def error(self) -> float:
        """An estimate of the greatest absolute error of ``pdf``, away from edges and cusps.

        Between two general ends it is the change from the refinement before, so it is usually far
        above the true error. Away means by 2% of an interval's width.
        """
        return self._shape.error

    @property
    def t(self) -> float:
        """The time."""
        return self._t

    @property
    def t_f(self) -> float:
        """The bridge's duration."""
        return self._setting.t_f

    def __repr__(self) -> str:
        setting = self._setting
        return (
            f"<LimitLaw at t={self.t!r} of t_f={self.t_f!r}: start={_described(setting.start)}, "
            f"end={_described(setting.end)}, variance={setting.variance!r}>"
        )

    def pdf(self, x: ArrayLike) -> Reals:
        """The density. At t = 0 or t_f it is inf where walkers sit on a point."""
        return self._shape.pdf(real_array("x", x))

    def cdf(self, x: ArrayLike) -> Reals:
        """The share of walkers at or below ``x``."""
        return self._shape.cdf(real_array("x", x), BELOW)

    def sf(self, x: ArrayLike) -> Reals:
        """The share of walkers above ``x``. It keeps the digits that 1 - cdf loses."""
        return self._shape.cdf(real_array("x", x), ABOVE)

    def ppf(self, q: ArrayLike) -> Reals:
        """The least position at which ``cdf`` reaches ``q``; nan outside [0, 1]."""
        return self._shape.ppf(real_array("q", q), BELOW)

    def isf(self, q: ArrayLike) -> Reals:
        """The least position at which ``sf`` falls to ``q``; nan outside [0, 1]."""
        return self._shape.ppf(real_array("q", q), ABOVE)

    def mean(self) -> float:
        """The mean, which moves at constant speed from the start's to the end's."""
        return self._setting.mean()

    def var(self) -> float:
        """The variance."""
        return self._shape.variance(self.mean())

    def moment(self, order: int) -> float:
        """The mean of position**order, for orders up to 1000; inf if that overflows."""
        k, size = moment_order(order), np.abs(self.support()).max()
        if k < 2 or size == 0:
            return self.mean() ** k
        scaled = self._shape.scaled_moment(k, self.mean(), size)
        with np.errstate(over="ignore"):
            return float(scaled * size ** (k // 2) * size ** (k - k // 2)) if scaled else 0.0

    def _expect(self, func: Callable[[Any], ArrayLike], lower: float, upper: float) -> Any:
        return self._shape.expect_within(partial(elementwise, func), lower, upper).item()

    def entropy(self) -> float:
        """The differential entropy, -E log pdf(x), in nats. It is -inf for a law with an atom."""
        return self._shape.entropy()

    def support_intervals(self) -> list[tuple[float, float]]:
        """The intervals that make up the support, from the lowest."""
        return [(lower, upper) for lower, upper in self._shape.intervals.tolist()]

    def merge_times(self) -> NDArray[np.float64]:
        """When each gap of the start closes, from the lowest, and then when each of the end opens.

        The density then has a cusp. A gap that both ends have, with the same mass below it, may
        stay open: it then closes at t_f and opens at 0. Without gaps the array is empty.
        """
        return self.t_f / (1 + self._setting.merge_odds())

    @cached_property
    def x(self) -> XLaw:
        """The same law in the coordinate x = exp(position/(t_f - t)), for t < t_f."""
        self._require_x()
        return XLaw(self, self.t_f - self.t)

    def G(self, y: ArrayLike) -> NDArray[np.complex128]:
        """The Green's function E[exp(y)/(exp(y) - x)]/t_f at complex ``y``, for t < t_f.

        On the cut it is the limit from above, or from below if Im(y) is -0.0.
        """
        self._require_x()
        points = complex_array("y", y)
        return green(self._setting, self._shape, points.ravel()).reshape(points.shape)[()]

    def H(self, w: ArrayLike) -> NDArray[np.complex128]:
        """exp(-G(log(w))), which for the unit ends is the physical root of (67).

        >>> law = LimitLaw(0.5)
        >>> bool(law.H(complex(2, -0.0)) == law.H(2).conjugate() != law.H(2))
        True
        """
        with np.errstate(divide="ignore", over="ignore"):
            return np.exp(-self.G(np.log(complex_array("w", w))))

    def _require_x(self) -> None:
        if self.t == self.t_f:
            raise ValueError(
                f"x = exp(position/(t_f - t)) needs t < t_f, got t = t_f = {self.t!r}; "
                "choose an earlier time"
            )

    def __reduce__(self) -> Recipe:
        return by_name(self, "LimitLaw", self.t, **_arguments(self._setting))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(state["_setting"], Remains):  # saved by version 0.1.0
            vars(self).pop("x", None)
            LimitLaw.__init__(self, self.t, **_arguments(state["_setting"]))


def _described(end: End) -> str:
    if isinstance(end, Spread):
        name = getattr(getattr(end.distribution, "dist", None), "name", None)
        return "{} on [{:g}, {:g}]".format(
            name or type(end.distribution).__name__, *end.pieces.bounds
        )
    if isinstance(end, Atoms):
        return shown(end.sites[:7].tolist())
    return repr(end.lower) if end.lower == end.upper else f"Flat({end.lower!r}, {end.upper!r})"


def _arguments(setting: Any) -> dict[str, Any]:
    """Those of ``LimitLaw`` that give ``setting``, but for the time."""
    given = {"t_f": setting.t_f, "variance": setting.variance}
    if atol := getattr(setting, "atol", None):
        given["atol"] = atol
    for name, end in [("start", setting.start), ("end", setting.end)]:
        if isinstance(end, Flat | Spread):
            given[name] = end if isinstance(end, Flat) else end.distribution
        else:
            given |= {
                name: end.sites,
                "end_weights" if "weights" in given else "weights": end.masses,
            }
    return given
