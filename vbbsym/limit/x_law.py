"""A limit law in the coordinate x = exp(lam/(t_f - t)), eq. (34) of arXiv:2103.02545."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arrays import Reals, mapped, real_array
from vbbsym._core.distribution import Distribution, moment_order
from vbbsym._core.saved import Recipe
from vbbsym.limit.shapes.base import Shape


class XLaw(Distribution):
    """``LimitLaw.x``. Values too large for a double come out as inf."""

    def __init__(self, law: Distribution, length: float) -> None:
        self._law, self._length = law, length

    def __reduce__(self) -> Recipe:
        return getattr, (self._law, "x")

    def __repr__(self) -> str:
        return f"{self._law!r}.x"

    def pdf(self, x: ArrayLike) -> Reals:
        """The density of x, eq. (39) read backwards."""

        def block(x: NDArray) -> NDArray:
            with np.errstate(over="ignore"):
                return self._law.pdf(self._position(x)) * self._length / np.where(x > 0, x, 1)

        return mapped(block, real_array("x", x))

    def cdf(self, x: ArrayLike) -> Reals:
        """The probability of a value up to ``x``."""
        return self._through(self._law.cdf, x)

    def sf(self, x: ArrayLike) -> Reals:
        """The probability of a value above ``x``."""
        return self._through(self._law.sf, x)

    def ppf(self, q: ArrayLike) -> Reals:
        """The inverse of ``cdf``."""
        return self._x(self._law.ppf(q))

    def isf(self, q: ArrayLike) -> Reals:
        """The inverse of ``sf``."""
        return self._x(self._law.isf(q))

    def support_intervals(self) -> list[tuple[float, float]]:
        """The intervals that make up the support, from the lowest."""
        return [(lower, upper) for lower, upper in self._x(self._shape.intervals).tolist()]

    def moment(self, order: int) -> float:
        """The mean of x**order, which for the unit ends is m_k of Table I."""
        if not (k := moment_order(order)):
            return 1.0
        return self._of_degree(k, self._relative_mean(k, lambda log_x: np.exp(k * log_x)))

    def mean(self) -> float:
        """The mean of x."""
        return self.moment(1)

    def var(self) -> float:
        """The variance of x."""
        # For a long bridge x is close to 1, and its differences need expm1.
        lower, upper = self._law.support()
        if lower == upper:
            return 0.0
        relative = np.expm1 if lower > upper - self._length else np.exp
        centre = self._relative_mean(1, relative)
        return self._of_degree(2, self._relative_mean(2, lambda y: (relative(y) - centre) ** 2))

    def entropy(self) -> float:
        """The differential entropy: that of the position, plus the mean of log(dx/dposition)."""
        return self._law.entropy() + self._law.mean() / self._length - math.log(self._length)

    def _expect(self, func: Callable[[Any], ArrayLike], lower: float, upper: float) -> Any:
        if self.support()[1] == math.inf == upper:
            raise ValueError("x overflows a double on this law's support; use the law of positions")
        # An atom on a bound must survive the rounding of the logarithm.
        low, high = self._position(np.array([lower, upper])).tolist()
        low, high = (
            b + k * math.ulp(abs(b) + self._length) if math.isfinite(b) else b
            for b, k in ((low, -2), (high, 2))
        )
        return self._law._expect(lambda lam: func(self._x(lam)), low, high)

    def _relative_mean(self, k: int, function: Callable[[NDArray], NDArray]) -> float:
        """The mean of function(log(x/largest x)), which falls from the top as fast as x**k."""
        top, length = self._law.support()[1], self._length
        return float(self._shape.expect(lambda lam: function(lam / length), top, length / k))

    def _of_degree(self, k: int, relative: float) -> float:
        """A positive mean times (largest x)**k, in halves, as the power alone may overflow."""
        half = float(self._x(k * self._law.support()[1] / 2))
        return max(relative, math.ulp(0)) * half * half

    def _through(self, method: Callable[[NDArray], NDArray], x: ArrayLike) -> Reals:
        return mapped(lambda block: method(self._position(block)), real_array("x", x))

    def _position(self, x: NDArray) -> NDArray:
        with np.errstate(divide="ignore"):
            return self._length * np.log(np.maximum(x, 0))

    def _x(self, lam: Any) -> Any:
        with np.errstate(over="ignore"):
            return np.exp(np.divide(lam, self._length))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Only version 0.1.0 saved a state. It held the shape too, which the law has."""
        self._law, self._length = state["_law"], state["_length"]

    @property
    def _shape(self) -> Shape:
        return self._law._shape  # type: ignore[attr-defined]
