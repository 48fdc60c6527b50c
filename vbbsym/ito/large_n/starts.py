"""The exact law of the particles at time 0."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from vbbsym._core.arguments import shown
from vbbsym._core.flat import Flat
from vbbsym.ito import inputs
from vbbsym.ito.integrals import CORNERS
from vbbsym.ito.sums import X, vanishes

MAX_ATOMS_IN_A_CURVE = 30


@dataclass(frozen=True)
class Atoms:
    """Distinct ``sites``, with ``weights`` that add up to 1."""

    sites: tuple[sp.Expr, ...]
    weights: tuple[sp.Expr, ...]

    @classmethod
    def gathered(cls, sites: list[sp.Expr], shares: list[sp.Expr]) -> "Atoms":
        masses: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for site, share in zip(sites, shares, strict=True):
            if share != 0:
                masses[site] += share
        total = sp.Add(*shares)
        return cls(tuple(masses), tuple(mass / total for mass in masses.values()))

    @property
    def parts(self) -> sp.Tuple:
        return sp.Tuple(*self.sites, *self.weights)

    def moment(self, k: int) -> sp.Expr:
        return sp.Add(*(c * x**k for x, c in zip(self.sites, self.weights, strict=True)))

    def relation(self, w: sp.Expr, green: sp.Expr) -> sp.Expr:
        """What vanishes if ``green`` is the mean of 1/(w - x)."""
        if len(self.sites) > MAX_ATOMS_IN_A_CURVE:
            raise ValueError(
                f"the curve is written for up to {MAX_ATOMS_IN_A_CURVE} atoms, and the start has "
                f"{len(self.sites)}; law(t) does not need it"
            )
        return green - sp.Add(*(c / (w - x) for x, c in zip(self.sites, self.weights, strict=True)))

    def mapped(self, image: sp.Expr) -> "Start":
        sites = [inputs.exact("through(start)", image.subs(X, site)) for site in self.sites]
        return Atoms.gathered(sites, list(self.weights))

    def arguments(self) -> dict[str, object]:
        return {"start": self.sites, "weights": self.weights}

    def __str__(self) -> str:
        return str(self.sites[0]) if len(self.sites) == 1 else shown(list(self.sites[:7]))


@dataclass(frozen=True)
class Spread:
    """The law of u, or of exp(u), where u is uniform from ``lower`` to ``upper``."""

    lower: sp.Expr
    upper: sp.Expr
    exponential: bool = False

    @property
    def parts(self) -> sp.Tuple:
        return sp.Tuple(self.lower, self.upper)

    def moment(self, k: int) -> sp.Expr:
        a, b = self.lower, self.upper
        if self.exponential:
            return (sp.exp(k * b) - sp.exp(k * a)) / (k * (b - a))
        return sp.Add(*(a**j * b ** (k - j) for j in range(k + 1))) / (k + 1)

    def relation(self, w: sp.Expr, green: sp.Expr) -> sp.Expr:
        """What vanishes if ``green`` is the mean of 1/(w - x). It has no logarithm to branch."""
        a, b = self.lower, self.upper
        logarithm = sp.expand_mul(
            sp.cancel((b - a) * (w * green - 1 if self.exponential else green))
        )
        first, last = (sp.exp(a), sp.exp(b)) if self.exponential else (a, b)
        return sp.exp(logarithm) * (w - last) - (w - first)

    def mapped(self, image: sp.Expr) -> "Start":
        image = image.subs(X, sp.exp(X)) if self.exponential else image
        if not image.has(X):
            return Atoms((image,), (sp.S.One,))
        if image.is_polynomial(X) and vanishes(image.diff(X, 2)):
            return Spread(image.subs(X, self.lower), image.subs(X, self.upper))
        if image.has(*CORNERS) or (rate := sp.simplify(image.diff(X) / image)).has(X):
            raise ValueError(
                f"through must be linear or exponential for a Flat start, got "
                f"{image.xreplace({X: sp.Symbol('a')})}; give atoms, or the moments as a function"
            )
        offset = sp.expand_log(sp.log(image.subs(X, 0)))
        return Spread(offset + rate * self.lower, offset + rate * self.upper, exponential=True)

    def _image(self, u: sp.Expr) -> sp.Expr:
        return sp.exp(u) if self.exponential else u

    def arguments(self) -> dict[str, object]:
        a = sp.Dummy("a", real=True)
        image = self._image(self.lower + (self.upper - self.lower) * a)
        return {"start": Flat(), "through": sp.Lambda(a, image)}

    def __str__(self) -> str:
        return f"{'exp of ' * self.exponential}Flat({self.lower}, {self.upper})"


@dataclass(frozen=True)
class Moments:
    """A law of which only the moments are known."""

    function: Callable[[int], object]

    @property
    def parts(self) -> sp.Tuple:
        return sp.Tuple(self.moment(1), self.moment(2))

    def moment(self, k: int) -> sp.Expr:
        return inputs.exact(f"start({k})", self.function(k))

    def relation(self, w: sp.Expr, green: sp.Expr) -> sp.Expr:
        raise only_moments()

    def mapped(self, image: sp.Expr) -> "Start":
        raise only_moments()

    def arguments(self) -> dict[str, object]:
        return {"start": self.function}

    def __str__(self) -> str:
        return f"the moments {self.moment(1)}, {self.moment(2)}, ..."


Start = Atoms | Spread | Moments


def only_moments() -> ValueError:
    return ValueError(
        "this needs the law at the start, and a function gives only its moments; "
        "give start as atoms or as a Flat, with through=lambda a: ... to map it"
    )


def read(start: object, weights: object, through: object) -> Start:
    """The arguments of ``ParticleSystem.large_n``."""
    sites = None if isinstance(start, Flat) else inputs.listed("start", start)
    if sites is None and weights is not None:
        raise ValueError(f"weights need a list of atoms as start, got {shown(start)}")
    law = _single(start) if sites is None else _atoms(sites, weights)
    return law if through is None else law.mapped(inputs.evaluated("through", through, X))


def _single(start: object) -> Start:
    if isinstance(start, Flat):
        lower, upper = (inputs.exact("start", bound) for bound in (start.lower, start.upper))
        return Spread(lower, upper) if lower != upper else Atoms((lower,), (sp.S.One,))
    if callable(start) and not isinstance(start, sp.Symbol):
        return Moments(start)
    try:
        return Atoms((inputs.exact("start", start),), (sp.S.One,))
    except TypeError:
        raise TypeError(
            "start must be a point, a list of atoms, a vbbsym.Flat or a function from k to the "
            f"k-th moment, got {shown(start)}"
        ) from None


def _atoms(sites: list[sp.Expr], weights: object) -> Atoms:
    if not sites:
        raise ValueError("start must list at least one atom, got an empty list")
    shares = [sp.S.One] * len(sites) if weights is None else inputs.listed("weights", weights)
    if shares is None or len(shares) != len(sites):
        raise ValueError(
            f"weights must list {len(sites)} shares, one an atom; got {shown(weights)}"
        )
    if any(share.is_nonnegative is False for share in shares) or sp.Add(*shares) == 0:
        raise ValueError(f"weights must be >= 0 and not all 0, got {shown(weights)}")
    return Atoms.gathered(sites, shares)
