"""``closed_form`` and its result."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

import sympy as sp

from vbbsym._arguments import finite, shown
from vbbsym.symbols import T, t_f, x
from vbbsym.theory.radicals import branch
from vbbsym.theory.radicals.balanced import IN_POSITIONS, Balanced, alpha, beta, discriminant

SOLVABLE = tuple(sp.Rational(*ratio) for ratio in [(1, 1), (2, 1), (3, 1), (1, 2), (1, 3)])


@dataclass(frozen=True)
class ClosedForm:
    """The large-N flat-to-flat bridge at one time, in the symbols of ``vbbsym.symbols``.

    Attributes:
        theta: t/(t_f - t).
        green: H in w and T, for every real w. On the support it is the limit from below the cut.
        density: the density of positions, in lam, T and t_f.
        edges: the ends of its support, in T and t_f.
        x_density: the density of x = exp(lam/(t_f - t)), in x, T and t_f.
        x_edges: the ends of its support, in T.
    """

    theta: sp.Rational
    green: sp.Expr = field(repr=False)
    density: sp.Expr = field(repr=False)
    edges: tuple[sp.Expr, sp.Expr]
    x_density: sp.Expr = field(repr=False)
    x_edges: tuple[sp.Expr, sp.Expr] = field(repr=False)

    def _repr_latex_(self) -> str:
        lower, upper = map(sp.latex, self.edges)
        rows = [
            rf"\theta &= {sp.latex(self.theta)}",
            rf"\lambda_- &= {lower}",
            rf"\lambda_+ &= {upper}",
            rf"\rho(\lambda) &= {sp.latex(self.density)}",
        ]
        return r"$$\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$$"


def closed_form(theta: Any) -> ClosedForm:
    """Solve (67), w H**theta (T - H) = 1 - H, by radicals at theta = 1, 2, 3, 1/2 or 1/3.

    Substitute exact numbers and call ``evalf`` for any number of digits. For doubles, use
    ``density(..., method="radicals")``, which runs the same formulas free of cancellation.
    """
    value = finite("theta", theta)
    for clock in SOLVABLE:
        if abs(value - float(clock)) <= 1e-15:
            return _closed_form(clock)
    raise ValueError(
        f"theta must be 1, 2, 3, 1/2 or 1/3 for a solution by radicals, got {shown(theta)}; "
        "vbbsym.density serves any time"
    )


@cache
def _closed_form(clock: sp.Rational) -> ClosedForm:
    # Reversing time swaps theta with 1/theta and leaves the positions' law alone.
    balanced = Balanced(clock.p + clock.q)
    in_x = {beta: x ** (-1 / (1 + clock)), alpha: T * x ** (1 / (1 + clock))}
    return ClosedForm(
        theta=clock,
        green=branch.physical_green(clock),
        density=_density(balanced, IN_POSITIONS, sp.S.One),
        edges=(sp.S.Half - balanced.half_width, sp.S.Half + balanced.half_width),
        x_density=_density(balanced, in_x, t_f / ((1 + clock) * x)),
        x_edges=branch.x_edges(clock),
    )


def _density(balanced: Balanced, variables: dict[sp.Symbol, sp.Expr], jacobian: sp.Expr) -> sp.Expr:
    sign = balanced.discriminant.xreplace(variables)
    inside = balanced.pair.spelled_out(balanced.density).xreplace({**variables, discriminant: sign})
    return sp.Piecewise((jacobian * inside, sign > 0), (0, True))
