"""A function on an open interval, and whether its integral converges."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from vbbsym.checking.prove.asymptotics import Approach
from vbbsym.checking.prove.genericity import is_regular
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NONNEGATIVE
from vbbsym.checking.prove.smoothness import is_analytic
from vbbsym.checking.prove.structure import between, is_below, settled
from vbbsym.checking.refute.landmarks import criticals

_MOST_QUARTERS = 16


@dataclass(frozen=True)
class Integrand:
    """f on low < x < high. ``region`` has x, and ``outside`` has not."""

    f: sp.Expr
    x: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    region: Region
    outside: Region

    @classmethod
    def of(
        cls, f: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, outside: Region
    ) -> "Integrand":
        """In a new variable. The ends must be provably in order."""
        low, high = sp.S(low), sp.S(high)
        y, region = between(outside, low, high)
        return cls(settled(f.subs(x, y), region), y, low, high, region, outside)

    @property
    def ends(self) -> tuple[sp.Expr, sp.Expr]:
        """(low, high)."""
        return self.low, self.high

    def with_function(self, f: sp.Expr) -> "Integrand":
        """Another on the same interval."""
        return Integrand(f, self.x, self.low, self.high, self.region, self.outside)

    def on(self, low: sp.Expr, high: sp.Expr) -> "Integrand":
        """The same on a part of the interval."""
        return self.of(self.f, self.x, low, high, self.outside)

    def mapped(self, image: sp.Lambda, low: sp.Expr, high: sp.Expr, way: int = 1) -> "Integrand":
        """After x = image(u), which maps (low, high) onto the interval; downwards if way is -1."""
        u, region = between(self.outside, sp.S(low), sp.S(high))
        f = self.f.subs(self.x, image(u)) * way * image(u).diff(u)
        return Integrand(f, u, sp.S(low), sp.S(high), region, self.outside)

    @cached_property
    def is_analytic(self) -> bool:
        """Whether it is so between its ends."""
        return not self.f.has(sp.Integral) and is_analytic(self.f, self.region, {self.x})

    @property
    def approaches(self) -> tuple[Approach, Approach]:
        """To its two ends."""
        return Approach(self.x, self.low, 1, self.region), Approach(
            self.x, self.high, -1, self.region
        )

    @cached_property
    def converges(self) -> bool:
        """Whether it is analytic and integrable, and so continuous in its parameters."""
        return self.is_analytic and all(end.is_integrable(self.f) for end in self.approaches)

    def rise(self, primitive: sp.Expr) -> sp.Expr | None:
        """The change of a function from end to end, if it is provably smooth and has limits."""
        if not (
            is_analytic(primitive, self.region, {self.x}) and is_regular(primitive, self.region)
        ):
            return None
        start, finish = self.approaches
        if (first := start.limit(primitive)) is None or (last := finish.limit(primitive)) is None:
            return None
        return last - first

    def pieces(self) -> list["Integrand"]:
        """Cut at the places that provably lie inside, where it may not be analytic."""
        cuts = [self.low, self.high]
        for place in self._suspects():
            for j in range(1, len(cuts)):
                if is_below(cuts[j - 1], place, self.outside) and is_below(
                    place, cuts[j], self.outside
                ):
                    cuts.insert(j, place)
                    break
        return [self.on(*cuts[j : j + 2]) for j in range(len(cuts) - 1)] if len(cuts) > 2 else []

    def _suspects(self) -> list[sp.Expr]:
        x, found = self.x, []
        for g in criticals(self.f, peaks=False):
            if g.has(x) and g.is_polynomial(x) and sp.degree(g, x) <= 2:
                found += [root for root in sp.roots(g, x) if self.outside.is_real(root)]
            elif any(wave.has(x) for wave in g.atoms(sp.sin, sp.cos)):
                found += [j * sp.pi / 2 for j in range(-_MOST_QUARTERS, _MOST_QUARTERS)]
        is_signed = not self.low.is_infinite and self.outside.has_signs(self.low, NONNEGATIVE)
        return [*dict.fromkeys(found), *[sp.S.Zero] * (not is_signed and not self.is_analytic)]

    def converges_in_pieces(self) -> bool:
        """Whether each smooth piece of it converges."""
        if self.is_analytic:
            return self.converges
        return bool(pieces := self.pieces()) and all(piece.converges for piece in pieces)
