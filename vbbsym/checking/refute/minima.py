"""The places where an inequality is tightest, which points drawn at random would miss."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

import sympy as sp
from flint import acb, fmpq

from vbbsym._core.precision import working_precision
from vbbsym.checking.refute import points
from vbbsym.checking.refute.comparison import Comparison
from vbbsym.checking.refute.points import Point, Sampler
from vbbsym.checking.refute.values import NoValue, is_exact

_STEPS = 150  # of the simplex method, for each variable
_FARTHEST = 1e9


class Minima:
    """Minimises lhs - rhs over the real variables, or its size for a claim that they differ."""

    def __init__(self, sampler: Sampler, comparison: Comparison) -> None:
        self._sampler, self._comparison = sampler, comparison

    def gap(self, point: Point) -> complex:
        """lhs - rhs, or nan outside the domain."""
        fixed = {x: point[x] for x in self._sampler.domain}
        with suppress(NoValue), working_precision(self._comparison.first_bits(point)):
            if self._sampler.point(points.simple, fixed) is not None:
                return complex(acb(self._comparison.read(point).gap))
        return math.nan

    def near(self, start: Point) -> Iterator[Point]:
        """A local minimum, after its roundings to short fractions that lie in the domain."""
        from scipy.optimize import minimize

        if not (names := self._movable(start)):
            return

        def moved(places: list[float], most: int = 2**80) -> Point:
            near = (Fraction(place).limit_denominator(most) for place in places)
            return start | {
                x: fmpq(*q.as_integer_ratio()) for x, q in zip(names, near, strict=True)
            }

        def height(places: list[float]) -> float:
            return self._height(moved(places)) if max(map(abs, places)) < _FARTHEST else math.inf

        options = {"maxfev": _STEPS * len(names), "xatol": 1e-15, "fatol": 0, "adaptive": True}
        best = minimize(
            height, [float(start[x]) for x in names], method="Nelder-Mead", options=options
        )
        for most in (10, 10**4, 2**80):
            if math.isfinite(self._height(point := moved(list(best.x), most))):
                yield point

    def touches(self, point: Point) -> bool:
        """Whether the gap is next to nothing, beside its values a little way off on both sides."""
        here = self._height(point)
        for x in self._movable(point):
            step = (abs(point[x]) + 1) / 128
            beside = [self._height(point | {x: point[x] + way * step}) for way in (1, -1)]
            if all(1e4 * here < height < math.inf for height in beside):
                return True
        return False

    def _movable(self, point: Point) -> list[sp.Symbol]:
        names = [x for x, span in self._sampler.domain.items() if span.kind != "integer"]
        return [x for x in names if is_exact(point[x]) and abs(point[x]) < int(_FARTHEST)]

    def _height(self, point: Point) -> float:
        gap = self.gap(point)
        height = abs(gap) if self._comparison.relation == "!=" else gap.real
        return math.inf if math.isnan(height) else height
