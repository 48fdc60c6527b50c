"""Arithmetic on expansions as t falls to zero, which carry bounds for all that they leave out."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy as sp

from vbbsym.checking.prove.genericity import is_rarely_zero
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NEGATIVE

LARGE, LOG = sp.Dummy("X", positive=True), sp.Dummy("L", positive=True)  # 1/t and log(1/t)


class Unknown(Exception):
    """No rule gives the expansion."""


class TooShort(Unknown):
    """More terms might tell."""


class Scale(NamedTuple):
    """t**(power + symbolic) * log(1/t)**logs * exp(phase), where the phase grows like a power."""

    power: sp.Expr = sp.S.Zero  # a rational
    logs: int = 0
    symbolic: sp.Expr = sp.S.Zero
    phase: sp.Expr = sp.S.Zero  # in LARGE and LOG

    def times(self, other: "Scale") -> "Scale":
        """The product."""
        return Scale(*(a + b for a, b in zip(self, other, strict=True)))

    def raised(self, p: sp.Expr) -> "Scale":
        """A power, which must be a plain integer if there are logarithms."""
        if self.logs and not p.is_Integer:
            raise Unknown
        power, symbolic = sp.expand((self.power + self.symbolic) * p).as_coeff_Add()
        return Scale(power, int(self.logs * p), symbolic, sp.expand_mul(self.phase * p))

    @property
    def is_plain(self) -> bool:
        """Whether its power is rational, and it has no phase."""
        return self.symbolic == 0 and self.phase == 0

    def rates(self) -> list[tuple[tuple[sp.Expr, sp.Expr], sp.Expr]]:
        """The powers of LARGE and LOG in its phase, with their coefficients, largest first."""
        found: dict[tuple[sp.Expr, sp.Expr], sp.Expr] = {}
        for term in sp.Add.make_args(self.phase) if self.phase != 0 else ():
            coefficient, size = term.as_independent(LARGE, LOG, as_Add=False)
            powers = size.as_powers_dict()
            key = sp.S(powers.get(LARGE, 0)), sp.S(powers.get(LOG, 0))
            found[key] = found.get(key, sp.S.Zero) + coefficient
        return sorted(found.items(), key=lambda item: item[0], reverse=True)


ONE = Scale()


@dataclass(frozen=True)
class Expansion:
    """The sum of ``terms``, plus O(scale times a power of log t) for each scale in ``errors``."""

    terms: dict[Scale, sp.Expr] = field(default_factory=dict)
    errors: tuple[Scale, ...] = ()

    @property
    def scales(self) -> list[Scale]:
        """Scales that together bound it."""
        return [*self.terms, *self.errors]

    def __add__(self, other: "Expansion") -> "Expansion":
        return gathered([*self.terms.items(), *other.terms.items()], self.errors + other.errors)

    def __mul__(self, other: "Expansion") -> "Expansion":
        errors = [a.times(b) for a in self.errors for b in other.scales]
        errors += [a.times(b) for a in self.terms for b in other.errors]
        terms = ((a.times(b), c * d) for a, c in self.terms.items() for b, d in other.terms.items())
        return gathered(terms, errors)


def gathered(terms: Iterable[tuple[Scale, sp.Expr]], errors: Iterable[Scale] = ()) -> Expansion:
    """With like terms added, and without what the errors swallow."""
    least: dict[tuple[sp.Expr, sp.Expr], sp.Expr] = {}
    for error in errors:
        least[error[2:]] = min(error.power, least.get(error[2:], error.power))
    kept: dict[Scale, list[sp.Expr]] = {}
    for scale, coefficient in terms:
        if scale[2:] not in least or scale.power < least[scale[2:]]:
            kept.setdefault(scale, []).append(coefficient)
    totals = {scale: total for scale, parts in kept.items() if (total := sp.Add(*parts)) != 0}
    return Expansion(totals, tuple(Scale(power, 0, *rest) for rest, power in least.items()))


def constant(value: sp.Expr, scale: Scale = ONE) -> Expansion:
    """One term."""
    return gathered([(scale, sp.S(value))])


def bound(*scales: Scale) -> Expansion:
    """Nothing but an error."""
    return gathered([], scales)


class Arithmetic:
    """The operations that need to know signs. Each infinite series is cut after ``depth`` terms.

    If ``is_generic``, the results may fail at isolated values of continuous parameters.
    """

    def __init__(self, region: Region, depth: int, is_generic: bool) -> None:
        self.region, self.depth, self.is_generic = region, depth, is_generic

    def decays(self, scale: Scale, beyond: sp.Expr = sp.S.Zero) -> bool:
        """Whether it is smaller than t**beyond by some power of t."""
        for _, rate in scale.rates():
            signs = self.region.signs(self.region.real_part(rate))
            if signs is None or 1 in signs or signs == NEGATIVE:
                return signs == NEGATIVE
        margin = scale.power + scale.symbolic - beyond
        return self.region.is_positive(self.region.real_part(margin))

    def is_nonzero(self, coefficient: sp.Expr) -> bool:
        """Whether one may divide by it."""
        if self.is_generic:
            return is_rarely_zero(coefficient, self.region)
        return self.region.is_nonzero(coefficient)

    def lasting(self, u: Expansion, beyond: sp.Expr = sp.S.Zero) -> dict[Scale, sp.Expr]:
        """The terms that do not decay. The errors must."""
        if not all(self.decays(error, beyond) for error in u.errors):
            raise TooShort
        terms = {s: c for s, c in u.terms.items() if not self.decays(s, beyond)}
        return {s: c for s, c in terms.items() if not self.region.vanishes(c)}

    def small_part(self, u: Expansion) -> Expansion:
        """What ``lasting`` leaves out."""
        return Expansion({s: c for s, c in u.terms.items() if self.decays(s)}, u.errors)

    def leading(self, u: Expansion) -> tuple[sp.Expr, Scale, Expansion]:
        """(c, scale, h), such that u = c*scale*(1 + h) and h decays."""
        terms = {s: c for s, c in u.terms.items() if not self.region.vanishes(c)}
        for scale in sorted(terms, key=lambda s: s.power):
            inverse = scale.raised(sp.S.NegativeOne)
            rest = Expansion({s: c for s, c in terms.items() if s != scale}, u.errors)
            if all(self.decays(other.times(inverse)) for other in rest.terms):
                if not all(self.decays(error.times(inverse)) for error in u.errors):
                    raise TooShort
                c = terms[scale] if terms[scale].is_Mul else self.region.normal(terms[scale])
                if not self.is_nonzero(c):
                    raise Unknown
                return c, scale, rest * constant(1 / c, inverse)
        raise Unknown if terms or not u.errors else TooShort

    def taylor(
        self, coefficient: Callable[[int], sp.Expr], h: Expansion, depth: int | None = None
    ) -> Expansion:
        """A series in an h that decays."""
        depth = self.depth if depth is None else depth
        error = bound(*(scale.raised(sp.S(depth)) for scale in h.scales))
        total, power = error, constant(1)
        for k in range(depth if h.scales else 1):
            total, power = total + power * constant(coefficient(k)), power * h + error
        return total
