"""Which exact bridge a geometry stands for, and whether it is small enough."""

import sys
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from vbbsym._core.exact_numbers import exact, rounded
from vbbsym._core.geometry import Geometry, is_flat, unevenness
from vbbsym.finite.inverses import Elimination, Hermite, Lagrange, StieltjesWigert
from vbbsym.finite.model import Model
from vbbsym.finite.sides import Side
from vbbsym.finite.walls import SIGNS, WalledModel

# A Gaussian underflows 39 widths out, where moving it by this share of a width changes it by 4e-13.
_HARMLESS_SHARE = 1e-14
_EVEN_SHARE = 1e-10  # of the step: the furthest that evening out may ever move a walker


@dataclass(frozen=True)
class Limits:
    """The most walkers for which a quantity is computed."""

    watermelon: int
    flat: int
    one_flat: int
    general: int
    wall: int = 200  # for any ends
    excursion: int = 200  # from either kind of wall and back to it
    explicit_char_poly: int = 0

    def of(self, model: Model) -> int:
        if model.wall:
            return self.excursion if model.method is Hermite else self.wall
        if self.explicit_char_poly and model.x_shifts_the_end:
            return self.explicit_char_poly
        methods = {Hermite: self.watermelon, StieltjesWigert: self.flat, Lagrange: self.one_flat}
        return {**methods, Elimination: self.general}[model.method]

    def refusal(self, name: str, n: int, has_wall: bool) -> ValueError:
        kinds = [
            (self.general, "for any ends"),
            (self.one_flat, "with one side equally spaced or a point (the other without ties)"),
            (self.flat, "with both sides equally spaced"),
            (self.watermelon, "for a watermelon"),
            (self.explicit_char_poly, "with ends spaced 2D apart"),
        ]
        if has_wall:
            kinds = [(self.wall, "with a wall"), (self.excursion, "with all ends on it")]
        stated = [kinds[0], *(kind for kind in kinds if kind[0] > kinds[0][0])]
        return ValueError(
            f"{n} walkers are too many for the exact {name}: the limit is "
            + ", ".join(f"{most} {kind}" for most, kind in stated)
            + "; use fewer walkers"
            + (" or Bridge.sample" if has_wall else ", Bridge.sample or the large-N LimitLaw")
        )


class ExactEnds:
    """The models of one geometry, kept so that later calls reuse their factorisations."""

    def __init__(self, geometry: Geometry) -> None:
        self._sites, self._n = {"start": geometry.start, "end": geometry.end}, geometry.n
        self._given, self._is_flat = geometry._given, geometry._is_exactly_flat
        self._wall = SIGNS[geometry.wall] if geometry.wall else 0
        self.t_f = exact("t_f", self._given.get("t_f", geometry.t_f))
        self._rate = 2 * exact("diffusion", self._given.get("diffusion", geometry.diffusion))
        if geometry.diffusion == 0.5 / self._n and "diffusion" not in self._given:
            self._rate = fmpq(1, self._n)
        self._models: dict[tuple[bool, ...], Model] = {}

    def model(self, name: str, limits: Limits, width: float, dps: int | None) -> Model:
        """The model to compute with, for a quantity that varies over the distance ``width``.

        Sides that are equally spaced to rounding become exactly so if a double cannot tell, or if
        they are too large otherwise and no more than a double's digits are wanted.
        """
        if self._n > max(vars(limits).values()):
            raise limits.refusal(name, self._n, bool(self._wall))
        model = self._within(0 if dps else _HARMLESS_SHARE * width)
        if self._n <= limits.of(model):
            return model
        if self._n > limits.of(evened := self._within(np.inf)):
            raise limits.refusal(name, self._n, bool(self._wall))
        if dps and dps > sys.float_info.dig:
            raise ValueError(
                f"dps={dps} needs the ends exactly, but these {self._n} are equally spaced only to "
                f"rounding, and the limit for such is {limits.of(model)}; use dps=15, Bridge.flat, "
                "or a spacing that doubles hold exactly"
            )
        return evened

    def _within(self, slack: float) -> Model:
        key = tuple(0 < moved <= float(slack) for _, _, moved in self._sides)
        if key not in self._models:
            start, end = (
                even if 0 < moved <= slack else given for given, even, moved in self._sides
            )
            bridge = start, end, self.t_f, self._rate
            self._models[key] = WalledModel(*bridge, self._wall) if self._wall else Model(*bridge)
        return self._models[key]

    @cached_property
    def _sides(self) -> list[tuple[Side, Side, float]]:
        """Each side as given, the same evened out, and the furthest that this moves a walker."""
        if self._is_flat:
            side = Side.of([fmpq(i, self._n) for i in range(self._n)])
            return [(side, side, 0.0)] * 2
        return [self._read(name, sites) for name, sites in self._sites.items()]

    def _read(self, name: str, sites: NDArray[np.float64]) -> tuple[Side, Side, float]:
        if name not in self._given and sites[0] == sites[-1]:
            side = Side(exact(name, sites[0]), (fmpq(0),), (self._n,), fmpq(0))
            return side, side, 0.0
        typed = np.ravel(np.asarray(self._given.get(name, sites), dtype=object))
        given = sorted(exact(name, site) for site in typed)
        side = Side.of(given)
        spacing = rounded(given[-1] - given[0]) / max(self._n - 1, 1)
        # Far from the origin a few roundings can be a real share of the step.
        is_nearly_even = spacing and is_flat(sites) and unevenness(sites) <= _EVEN_SHARE * spacing
        if self._wall or not is_nearly_even:  # With a wall, even ends are no quicker.
            return side, side, 0.0
        step = (given[-1] - given[0]) / (self._n - 1)
        if abs(spacing - rounded(self._rate)) * (self._n - 1) <= 2 * np.spacing(abs(sites).max()):
            step = self._rate  # The paper's spacing, at which char_poly has a closed form.
        even = [side.centre + step * (2 * i + 1 - self._n) / 2 for i in range(self._n)]
        return (
            side,
            Side.of(even),
            rounded(max(abs(x - y) for x, y in zip(given, even, strict=True))),
        )
