"""The law of a walker picked at random from a bridge, as N tends to infinity."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import positive, shown, time_within, whole
from vbbsym._core.arrays import Reals, complex_array, real_array
from vbbsym._core.distribution import MAX_ORDER, Distribution
from vbbsym._core.saved import Recipe, Remains, by_name
from vbbsym.limit.ends import UNIT, Atoms, End, Flat, read_ends
from vbbsym.limit.green import green
from vbbsym.limit.reduction import Setting
from vbbsym.limit.shapes.base import ABOVE, BELOW
from vbbsym.limit.x_law import XLaw


class LimitLaw(Distribution):
    """The large-N law of the walkers' positions at time ``t``, used like a scipy.stats one.

    ``start`` and ``end`` are each a ``Flat``, a number for a point, or a list of positions. At most
    one may hold several positions, and ``weights`` gives their shares, by default equal. A free
    walker's variance grows by ``variance``/N in unit time, so ``variance`` is 2ND.

    >>> law = LimitLaw(0.5, start=0, end=0)  # the watermelon: a semicircle of radius 1
    >>> round(law.var(), 14), round(law.moment(4), 14)
    (0.25, 0.125)
    >>> len(LimitLaw(0.1, start=[-1, 1]).support_intervals())
    2
    """

    def __init__(
        self,
        t: float,
        t_f: float = 1.0,
        *,
        start: Flat | ArrayLike = UNIT,
        end: Flat | ArrayLike = UNIT,
        weights: ArrayLike | None = None,
        variance: float = 1.0,
    ) -> None:
        t_f = positive("t_f", t_f)
        self._t = t = time_within(t, t_f)
        ends = read_ends(start, end, weights)
        if t > 0 and t / t_f == 0:
            raise ValueError(f"t/t_f = {t!r}/{t_f!r} is too small for a double; use t = 0")
        self._setting = Setting(
            *ends, t / t_f, (t_f - t) / t_f, t_f, positive("variance", variance)
        )
        self._shape = self._setting.shape()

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
        k, size = whole("order", order, 0, MAX_ORDER), np.abs(self.support()).max()
        if k < 2 or size == 0:
            return self.mean() ** k
        scaled = self._shape.scaled_moment(k, self.mean(), size)
        with np.errstate(over="ignore"):
            return float(scaled * size ** (k // 2) * size ** (k - k // 2)) if scaled else 0.0

    def expect(self, func: Callable[[Any], ArrayLike]) -> Any:
        """The mean of func(position), for a smooth ``func``. One that takes arrays is quicker."""
        if not callable(func):
            raise TypeError(f"func must be a function of the position, got {shown(func)}")
        return self._shape.expect(partial(_elementwise, func)).item()

    def support_intervals(self) -> list[tuple[float, float]]:
        """The intervals that make up the support, from the lowest."""
        return [(lower, upper) for lower, upper in self._shape.intervals.tolist()]

    def merge_times(self) -> NDArray[np.float64]:
        """When the gap between each two neighbouring atoms closes, from the lowest gap.

        The density then has a cusp. If the atoms are the end, these are the times at which the gaps
        open. Without atoms the array is empty.
        """
        setting = self._setting
        if isinstance(setting.start, Atoms):
            return self.t_f / (1 + setting.merge_odds())
        if isinstance(setting.end, Atoms):
            with np.errstate(divide="ignore", over="ignore"):
                return self.t_f / (1 + 1 / setting.reversed().merge_odds())
        return np.empty(0)

    @cached_property
    def x(self) -> XLaw:
        """The same law in the coordinate x = exp(position/(t_f - t)), for t < t_f."""
        self._require_x()
        return XLaw(self, self.t_f - self.t)

    def G(self, y: ArrayLike) -> Any:
        """The Green's function E[exp(y)/(exp(y) - x)]/t_f at complex ``y``, for t < t_f.

        On the cut it is the limit from above, or from below if Im(y) is -0.0.
        """
        self._require_x()
        points = complex_array("y", y)
        return green(self._setting, self._shape, points.ravel()).reshape(points.shape)[()]

    def H(self, w: ArrayLike) -> Any:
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


def _elementwise(func: Callable[[Any], ArrayLike], lam: NDArray) -> NDArray:
    """``func`` at each position, also if it is written for one number, as scipy.stats allows."""
    with suppress(TypeError, ValueError):
        if (values := np.asarray(func(lam))).shape == lam.shape:
            return values
    values = np.array([func(x) for x in lam.flat])
    if values.ndim > 1:
        raise ValueError(f"func must give one number a position, got the shape {values.shape[1:]}")
    return values.reshape(lam.shape)


def _described(end: End) -> str:
    if isinstance(end, Atoms):
        return shown(end.sites[:7].tolist())
    return repr(end.lower) if end.lower == end.upper else f"Flat({end.lower!r}, {end.upper!r})"


def _arguments(setting: Any) -> dict[str, Any]:
    """Those of ``LimitLaw`` that give ``setting``, but for the time."""
    given = {"t_f": setting.t_f, "variance": setting.variance}
    for name, end in [("start", setting.start), ("end", setting.end)]:
        given |= {name: end} if isinstance(end, Flat) else {name: end.sites, "weights": end.masses}
    return given
