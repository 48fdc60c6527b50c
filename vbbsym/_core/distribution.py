"""The habits of a frozen scipy.stats distribution that follow from a few basic methods."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vbbsym._core.arguments import shown
from vbbsym._core.arrays import Reals, real_array

MAX_ORDER = 1000


def generator(rng: Any) -> np.random.Generator:
    """``numpy.random.default_rng``, with an error that says what it takes."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be None, a seed of at least 0 or a NumPy Generator, got {shown(rng)}"
        ) from None


class Distribution(ABC):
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
    def var(self) -> float: ...

    @abstractmethod
    def support_intervals(self) -> list[tuple[float, float]]: ...

    def logpdf(self, x: ArrayLike) -> Reals:
        """The logarithm of ``pdf``."""
        with np.errstate(divide="ignore"):
            return np.log(self.pdf(x))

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
        try:
            shares = source.random(size)
        except (TypeError, ValueError) as error:
            message = f"size must be a whole number >= 0 or a tuple of them, got {shown(size)}"
            raise type(error)(message) from None
        return self.ppf(shares)
