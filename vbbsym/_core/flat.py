"""A flat end, which both the numeric laws and the exact theory take."""

from dataclasses import dataclass

from vbbsym._core.arguments import finite
from vbbsym._core.saved import Recipe, by_fields


@dataclass(frozen=True)
class Flat:
    """Walkers spread evenly from ``lower`` to ``upper``. Equal bounds make a point.

    >>> Flat(-1, 2)
    Flat(lower=-1.0, upper=2.0)
    """

    lower: float = 0.0
    upper: float = 1.0

    def __post_init__(self) -> None:
        for name in ("lower", "upper"):
            object.__setattr__(self, name, finite(name, getattr(self, name)))
        if self.lower > self.upper:
            raise ValueError(
                f"Flat needs lower <= upper, got {self.lower!r} and {self.upper!r}; swap them"
            )
        finite("upper - lower", self.upper - self.lower)

    def __reduce__(self) -> Recipe:
        return by_fields(self)
