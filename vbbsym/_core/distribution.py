"""The habits of a frozen scipy.stats distribution that follow from a few basic methods."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache, partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vbbsym._core.arguments import finite, shown, unmasked, whole
from vbbsym._core.arrays import Reals, real_array

MAX_ORDER = 1000
_SOUGHT, _ACCEPTED = 1e-12, 1e-9  # the relative errors of an integral over the quantiles


def generator(rng: Any) -> np.random.Generator:
    """``numpy.random.default_rng``, with an error that says what it takes."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be None, a seed of at least 0 or a NumPy Generator, got {shown(rng)}"
        ) from None


def moment_order(order: Any, most: int = MAX_ORDER) -> int:
    """The order of a moment, which scipy.stats lets be a whole float such as 2.0."""
    if not hasattr(order, "__index__") and (number := finite("order", order)).is_integer():
        order = int(number)
    return whole("order", order, 0, most)


class Distribution(ABC):
    """A subclass gives the abstract methods, and overrides what it can do better.

    Every mean comes from ``_expect``, which by default integrates over the quantiles, so that
    gaps, atoms and edges need no care.
    """

    @abstractmethod
    def pdf(self, x: ArrayLike) -> Reals: ...

    @abstractmethod
    def cdf(self, x: ArrayLike) -> Reals: ...

    @abstractmethod
    def sf(self, x: ArrayLike) -> Reals: ...

    @abstractmethod
    def ppf(self, q: ArrayLike) -> Reals: ...

    @abstractmethod
    def isf(self, q: ArrayLike) -> Reals: ...

    @abstractmethod
    def support_intervals(self) -> list[tuple[float, float]]: ...

    def logpdf(self, x: ArrayLike) -> Reals:
        """The logarithm of ``pdf``."""
        with np.errstate(divide="ignore"):
            return np.log(self.pdf(x))

    def logcdf(self, x: ArrayLike) -> Reals:
        """The logarithm of ``cdf``."""
        return _log_of_share(self.cdf(x), self.sf(x))

    def logsf(self, x: ArrayLike) -> Reals:
        """The logarithm of ``sf``."""
        return _log_of_share(self.sf(x), self.cdf(x))

    def expect(
        self,
        func: Callable[[Any], ArrayLike] | None = None,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
    ) -> float | complex:
        """The integral of ``func``, by default the identity, over the law on [``lb``, ``ub``].

        If ``conditional``, it is divided by the probability of that range. ``func`` should be
        smooth there: integrate across a jump in two parts.
        """
        if func is not None and not callable(func):
            raise TypeError(f"func must be a function of the position, got {shown(func)}")
        lower, upper = _bound("lb", lb, -math.inf), _bound("ub", ub, math.inf)
        if lower > upper:
            raise ValueError(f"lb must not exceed ub, got {lower!r} and {upper!r}; swap them")
        total = self._expect((lambda x: x) if func is None else func, lower, upper)
        if not conditional:
            return total
        if not (mass := self._expect(np.ones_like, lower, upper)):
            raise ValueError(f"the law has no mass in [{lower!r}, {upper!r}] to condition on")
        return total / mass

    def _expect(self, func: Callable[[Any], ArrayLike], lower: float, upper: float) -> Any:
        """The integral of ``func``, which takes one number at least, over the law on that range."""
        gaps = [(a + b) / 2 for (_, a), (b, _) in pairwise(self.support_intervals())]
        cuts = np.array(
            [np.nextafter(lower, -np.inf), *(x for x in gaps if lower < x < upper), upper]
        )
        # Each half is counted from its own end, which keeps the digits of its tail.
        halves = [(self.ppf, self.cdf(cuts)), (self.isf, self.sf(cuts)[::-1])]
        return (
            sum(
                integral(partial(_composed, func, quantile), low, high)
                for quantile, shares in halves
                for low, high in pairwise(np.minimum(shares, 0.5).tolist())
                if low < high
            )
            + 0.0
        )

    def moment(self, order: int) -> float:
        """The mean of x**order."""
        k = moment_order(order)
        return float(self.expect(lambda x: x**k).real) if k else 1.0

    def mean(self) -> float:
        """The mean."""
        return self.moment(1)

    def var(self) -> float:
        """The variance."""
        mean = self.mean()
        return float(self.expect(lambda x: (x - mean) ** 2).real)

    def stats(self, moments: str = "mv") -> float | tuple[float, ...]:
        """Those of the mean, variance, skewness and excess kurtosis that "mvsk" names."""
        if not isinstance(moments, str) or not moments or set(moments) - set("mvsk"):
            raise ValueError(f'moments must be letters from "mvsk", got {shown(moments)}')
        formulas = {
            "m": self.mean,
            "v": self.var,
            "s": lambda: self._standardised(3),
            "k": lambda: self._standardised(4) - 3,
        }
        values = tuple(formula() for letter, formula in formulas.items() if letter in moments)
        return values if len(values) > 1 else values[0]

    def _standardised(self, k: int) -> float:
        mean, spread = self.mean(), self.std()
        if not 0 < spread < math.inf:
            raise ValueError(f"skewness and kurtosis need a finite spread above 0, got {spread}")
        return float(self.expect(lambda x: ((x - mean) / spread) ** k).real)

    def entropy(self) -> float:
        """The differential entropy, -E log pdf(x), in nats. It is -inf for a law with an atom."""
        if any(lower == upper for lower, upper in self.support_intervals()):
            return -math.inf
        # A node can round onto an edge, where the density is 0 or inf on a set of no mass.
        return -float(self.expect(lambda x: np.nan_to_num(self.logpdf(x), posinf=0, neginf=0)).real)

    def support(self) -> tuple[float, float]:
        """The lowest and the highest edge. There may be gaps: see ``support_intervals``."""
        intervals = self.support_intervals()
        return intervals[0][0], intervals[-1][1]

    def std(self) -> float:
        """The standard deviation."""
        return math.sqrt(self.var())

    def median(self) -> float:
        """The least value at which ``cdf`` reaches 1/2."""
        return float(self.ppf(0.5))

    def interval(self, confidence: ArrayLike) -> tuple[Reals, Reals]:
        """The range that holds the share ``confidence`` of the law, with equal tails."""
        share = real_array("confidence", confidence).astype(np.float64)
        if not ((share >= 0) & (share <= 1)).all():
            raise ValueError(f"confidence must lie in [0, 1], got {shown(confidence)}")
        return self.ppf((1 - share) / 2), self.isf((1 - share) / 2)

    def rvs(self, size: Any = None, random_state: Any = None, *, rng: Any = None) -> Reals:
        """Independent draws. ``rng``, or ``random_state``, is a seed or a NumPy generator."""
        if rng is not None and random_state is not None:
            raise TypeError("give rng or random_state, not both")
        source = random_state if rng is None else rng
        if not isinstance(source, np.random.RandomState):
            source = generator(source)
        unmasked("size", size)
        try:
            shares = source.random(size)
        except (TypeError, ValueError) as error:
            message = f"size must be a whole number >= 0 or a tuple of them, got {shown(size)}"
            raise type(error)(message) from None
        return self.ppf(shares)


def _log_of_share(share: Reals, rest: Reals) -> Reals:
    with np.errstate(divide="ignore"):
        return np.where(share > 0.5, np.log1p(-np.minimum(rest, 1)), np.log(share))[()]


def _bound(name: str, value: float | None, default: float) -> float:
    if value is None:
        return default
    return float(value) if value in (-math.inf, math.inf) else finite(name, value)


def _composed(func: Callable[[Any], Any], quantile: Callable[[float], Reals], q: float) -> Any:
    return func(quantile(q))


def integral(function: Callable[[float], Any], low: float, high: float) -> Any:
    """By adaptive quadrature, of real or complex values. It raises unless it converges."""
    from scipy.integrate import quad

    function = cache(function)
    samples = np.array([function(q) for q in np.linspace(low, high, 9)[1:-1].tolist()])
    if np.iscomplexobj(samples):
        parts = (integral(partial(_composed, f, function), low, high) for f in (np.real, np.imag))
        return complex(*parts)
    size = float(np.abs(samples).mean()) * (high - low)
    value, error, *_ = quad(function, low, high, (), True, _SOUGHT * size, _SOUGHT, limit=400)
    if not error <= _ACCEPTED * max(size, abs(value)):
        raise ValueError("the integral did not converge; the function must be bounded and smooth")
    return value
