"""``closed_form`` and its result."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from vbbsym._core.arguments import finite, shown
from vbbsym._core.saved import Recipe, by_fields
from vbbsym.symbols import T, t_f, x
from vbbsym.theory.radicals import branch
from vbbsym.theory.radicals.stable_density import (
    IN_POSITIONS,
    StableDensity,
    alpha,
    beta,
    discriminant,
)


@dataclass(frozen=True)
class ClosedForm:
    """The large-N flat-to-flat bridge at one ``theta``, in the symbols of ``vbbsym.symbols``."""

    theta: sp.Rational

    @cached_property
    def green(self) -> sp.Expr:
        """H in w and T, for every real w. On the support it is the limit from below the cut."""
        return branch.physical_green(self.theta)

    @cached_property
    def density(self) -> sp.Expr:
        """The density of positions, in lam, T and t_f. It is 0 outside ``edges``."""
        return self._density(IN_POSITIONS, sp.S.One)

    @cached_property
    def edges(self) -> tuple[sp.Expr, sp.Expr]:
        """The ends of the support, in T and t_f."""
        return sp.S.Half - self._stable.half_width, sp.S.Half + self._stable.half_width

    @cached_property
    def x_density(self) -> sp.Expr:
        """The density of x = exp(lam/(t_f - t)), in x, T and t_f."""
        power = 1 / (1 + self.theta)
        return self._density({alpha: T * x**power, beta: x**-power}, t_f * power / x)

    @property
    def x_edges(self) -> tuple[sp.Expr, sp.Expr]:
        """The ends of the support in x, in T."""
        return branch.x_edges(self.theta)

    @cached_property
    def _stable(self) -> StableDensity:
        # Reversing time swaps theta with 1/theta and leaves the positions' law alone.
        return StableDensity(self.theta.p + self.theta.q)

    def _density(self, variables: dict[sp.Symbol, sp.Expr], jacobian: sp.Expr) -> sp.Expr:
        sign = self._stable.discriminant.xreplace(variables)
        inside = self._stable.pair.spelled_out(self._stable.density)
        inside = inside.xreplace({**variables, discriminant: sign})
        return sp.Piecewise((jacobian * inside, sign > 0), (0, True))

    def _repr_latex_(self) -> str:
        lower, upper = map(sp.latex, self.edges)
        rows = [
            rf"\theta &= {sp.latex(self.theta)}",
            rf"\lambda_- &= {lower}",
            rf"\lambda_+ &= {upper}",
            rf"\rho(\lambda) &= {sp.latex(self.density)}",
        ]
        return r"$$\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$$"

    def __reduce__(self) -> Recipe:
        return by_fields(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Version 0.1.0 saved its caches too."""
        vars(self)["theta"] = state["theta"]


SOLVABLE = [ClosedForm(sp.Rational(*ratio)) for ratio in [(1, 1), (2, 1), (3, 1), (1, 2), (1, 3)]]


def closed_form(theta: Any) -> ClosedForm:
    """Solve (67), w H**theta (T - H) = 1 - H, by radicals at theta = 1, 2, 3, 1/2 or 1/3.

    The result has ``green``, ``density`` and ``edges``, and ``x_density`` and ``x_edges`` in x.
    Substitute exact numbers and call ``evalf`` for any number of digits. For doubles, use
    ``density(..., method="radicals")``, which runs the same formulas free of cancellation.

    >>> closed_form(1).edges[1]
    t_f*asinh(sqrt(1 - T)/sqrt(T)) + 1/2
    """
    value = finite("theta", theta)
    for form in SOLVABLE:
        if abs(value - float(form.theta)) <= 1e-15:
            return form
    raise ValueError(
        f"theta must be 1, 2, 3, 1/2 or 1/3 for a solution by radicals, got {shown(theta)}; "
        "vbbsym.density serves any time"
    )
