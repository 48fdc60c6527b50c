"""Whether the difference of the sides is O(scale), at one choice of the other symbols."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp
from flint import acb, fmpq

from vbbsym._core.precision import working_precision
from vbbsym.checking.budget import attempt
from vbbsym.checking.claim import Claim
from vbbsym.checking.refute.comparison import Comparison, Counterexample, Outcome
from vbbsym.checking.refute.enclosures import exactly, germs_near
from vbbsym.checking.refute.monomials import ball
from vbbsym.checking.refute.points import Point
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import NoValue, Unavailable, Values, sign

_COMPLEX_WAYS = (1, -1, sp.I, -sp.I, 1 + 2 * sp.I, -2 + sp.I, -1 - 2 * sp.I, 2 - sp.I)
_UNRELATED = (fmpq(1), fmpq(7, 5), fmpq(1393, 985), fmpq(355, 226))


class OrderComparison(Comparison):
    """Its points leave out the variable of the order, which runs along each way to its end."""

    def __init__(self, claim: Claim) -> None:
        super().__init__(claim)
        assert claim.order is not None
        self._order, self._span = claim.order, claim.domain[claim.order.variable]
        self._ratio = (self.sides[0] - self.sides[1]) / claim.order.scale
        self._is_enclosed, self.rigorous = program(self._ratio).rigorous, False

    def at(self, point: Point, bits: int, central: bool) -> Counterexample | Outcome:
        """Refuted if the ratio to the scale is certainly unbounded along some way."""
        x, outcomes = self._order.variable, set[Outcome]()
        irrational = {name: value for name, value in point.items() if isinstance(value, sp.Basic)}
        span = self._span
        with suppress(NoValue), working_precision(max(self.first_bits(point), 256)):
            parts = sp.Tuple(self._ratio, self._order.point, span.low, span.high).subs(irrational)
            ratio, end, low, high = exactly(parts, values := self.values(point))
            scale = exactly(self._order.scale.subs(irrational), values)
            if scale == 0 or ratio.has(sp.nan, sp.zoo):
                gap = exactly((self.sides[0] - self.sides[1]).subs(irrational), values)
                if scale != 0 or gap.has(sp.nan, sp.zoo):
                    return "undefined"
                if sp.expand(gap) == 0:
                    return "agreed"
                return self._doubted(point, "the O term vanishes", "disputed")
            for way in self._ways(end, low, high):
                found = self._by_germs(ratio, end, way) or self._by_samples(ratio, end, way, values)
                if isinstance(found, tuple):
                    side = "" if end.is_infinite else f" along {end + way * sp.Symbol('s')}, s > 0"
                    reason = f"the difference is not O({self._order.scale}){side}: {found[0]}"
                    return Counterexample(point | {x: end}, reason, found[1])
                if found == "disputed":
                    self.doubts.append((point, "the difference seems to outgrow the O term"))
                outcomes.add(found)
            if span.kind == "complex" and ratio.has(sp.re, sp.im, sp.arg, sp.conjugate, sp.exp):
                return "unavailable"  # it may grow only between the rays
            return max(outcomes, key=lambda outcome: outcome != "agreed", default="undefined")
        return "unavailable"

    def audited(self, point: Point, bits: int = 0, most: int = 0) -> Outcome:
        """Germs have had their turn already."""
        return "agreed"

    def _ways(self, end: sp.Expr, low: sp.Expr, high: sp.Expr) -> Iterator[sp.Expr]:
        if end.is_infinite:
            yield from [sp.S.One] * (end in (low, high))
        elif self._span.kind == "complex":
            yield from map(sp.S, _COMPLEX_WAYS)
        elif self._span.kind == "real":
            below, above = (1 if d is sp.oo else sign(ball(d)) for d in (end - low, high - end))
            yield from [sp.S.One] * (below >= 0 < above) + [-sp.S.One] * (above >= 0 < below)

    def _by_germs(
        self, ratio: sp.Expr, end: sp.Expr, way: sp.Expr
    ) -> tuple[str, bool] | Outcome | None:
        for germ in germs_near(ratio, self._order.variable, end, way):
            if germ.trend <= 0:
                return "agreed"
            with suppress(Unavailable):
                if germ.keeps_off_zero():
                    y = (
                        abs(self._order.variable)
                        if end.is_infinite
                        else 1 / sp.Symbol("s", positive=True)
                    )
                    return (
                        f"their ratio grows like {germ.size.as_expr(y)}, by series with bounds",
                        True,
                    )
        return None

    def _by_samples(
        self, ratio: sp.Expr, end: sp.Expr, way: sp.Expr, values: Values
    ) -> tuple[str, bool] | Outcome:
        """Samples can show growth, but no bound: they miss poles and late turns."""
        x, first = self._order.variable, (32 if self._is_enclosed else 8) + self.fineness
        with working_precision(min(first, 256) * (128 if self._is_enclosed else 96)):
            near, middle, far = (
                [abs(acb(program(ratio)(values | {x: at}))) for at in self._places(end, way, bits)]
                for bits in (first, 2 * first, 4 * first)
            )
        most = [max(size.upper() for size in row) for row in (near, middle)]
        if not min(size.lower() for size in far) > 3 * most[1] / 2 > 2 * most[0]:
            return "unavailable"
        s = sp.Dummy(positive=True)
        along = ratio.subs(x, sp.sign(end) / s if end.is_infinite else end + way * s)
        limit = attempt(3.0, lambda: sp.limit(along.doit(), s, 0))
        if limit is not None and limit.is_infinite:
            return "their ratio grows in samples, and SymPy's limit confirms it", False
        return "disputed"

    def _places(self, end: sp.Expr, way: sp.Expr, bits: int) -> Iterator[acb | fmpq]:
        for j, factor in enumerate(_UNRELATED):
            if not end.is_infinite:
                yield program(end)({}) + program(way)({}) / (factor * 2**bits)
            else:
                y = (
                    fmpq((factor * 2**bits).floor() + j)
                    if self._span.kind == "integer"
                    else factor * 2**bits
                )
                yield y if end is sp.oo else -y
