"""What Sections IV B and IV C have in common: each θ gets the same four kinds of check."""

from collections.abc import Callable

import sympy as sp

from vbbsym.paper import numeric
from vbbsym.paper.claim import Claim, Domain, Erratum, Side
from vbbsym.paper.notation import UNIT_T, exact
from vbbsym.symbols import T, lam, t_f, theta, w
from vbbsym.theory.burgers import green_equation
from vbbsym.theory.radicals.branch import x_edges

# At these t_f, and θ = 1, 2, 3, the points lie below, inside and above the support.
_DURATIONS = exact("1 4")
INSIDE = Domain("w₋ < w < w₊").sampled(t_f=_DURATIONS, w=exact("1 3"))
OUTSIDE = Domain("w > 0, off the support").sampled(t_f=_DURATIONS, w=exact("1/20 1/1000 1000 1e6"))
TRACKED_ROOT = "the root of (67), tracked from infinity in mpmath"
ABOVE_THE_AXIS = Domain("0 < arg w < π/4").sampled(
    t_f=_DURATIONS, w=((2 + sp.I) / 40, 2 + sp.I / 10, 3 + 2 * sp.I, 1000 + sp.I)
)
FROM_INFINITY = "the roots are continued from large w, where the text chooses the solution"
_POSITIONS = (
    Domain("real λ, t_f > 0").at(t_f=_DURATIONS, **{"lambda": exact("-2 -1/4 1/2 7/5")}).sampled()
)

Formula = Callable[[], sp.Expr]
Edges = Callable[[], list[sp.Expr]]


def evaluated(formula: Formula) -> Side:
    """A formula in w and T, at the sample points."""
    return lambda duration, point: numeric.evaluate(formula(), duration, point)


def root(clock: int) -> Side:
    return lambda duration, point: numeric.physical_root(clock, duration, point)


def argument(clock: int) -> Side:
    return lambda duration, point: sp.arg(numeric.physical_root(clock, duration, point))


def phase(formula: Formula) -> Side:
    """z/|z|, which is 1 just where z is real and positive."""
    return lambda *case: sp.sign(evaluated(formula)(*case))


def radicand(edges: list[sp.Expr]) -> sp.Expr:
    """The paper's r(w)."""
    return (edges[1] - w) * (w - edges[0])


def polynomial_claim(
    id: str,
    place: str,
    statement: str,
    clock: int,
    printed: Formula,
    erratum: Erratum | None = None,
) -> Claim:
    return Claim(
        id,
        place,
        statement,
        domain=UNIT_T,
        against=f"the derived equation (67) at θ = {clock}",
        printed=printed,
        truth=lambda: -green_equation().subs(theta, clock),
        erratum=erratum,
    )


def x_edges_claim(id: str, place: str, statement: str, clock: int, printed: Edges) -> Claim:
    return Claim(
        id,
        place,
        statement,
        domain=UNIT_T,
        against=f"the zeros of the discriminant of (67) at θ = {clock}",
        printed=printed,
        truth=lambda: x_edges(sp.Integer(clock)),
    )


def edges_misprint(statement: str, corrected: Edges, affects: str) -> Erratum:
    return Erratum(
        "misprint",
        statement,
        corrected=corrected,
        quantities=("λ₋", "λ₊"),
        example={"T": "1/2"},
        affects=affects,
        changes_result=True,
    )


def edges_claim(
    id: str, place: str, statement: str, clock: int, printed: Edges, erratum: Erratum | None = None
) -> Claim:
    return Claim(
        id,
        place,
        statement,
        domain=Domain("0 < T < 1, t_f = −1/ln T", UNIT_T.where),
        against=f"the zeros of the discriminant of (67) at θ = {clock}, mapped by (35)",
        printed=printed,
        through=lambda edges: [edge.subs(t_f, -1 / sp.log(T)) for edge in edges],
        truth=lambda: [-sp.log(e) / ((1 + clock) * sp.log(T)) for e in x_edges(sp.Integer(clock))],
        erratum=erratum,
    )


def density_claim(
    id: str,
    place: str,
    statement: str,
    clock: int,
    printed: Formula,
    edges: Edges,
    reading: str = "",
) -> Claim:
    """``printed`` is a density of x or of lam, on the support that ``edges`` gives."""

    def density(duration: sp.Expr, position: sp.Expr) -> sp.Expr:
        formula, scale = printed(), (1 + clock) / duration
        point = position if formula.has(lam) else sp.exp(scale * position)
        jacobian = 1 if formula.has(lam) else scale * point
        lower, upper = (numeric.at_duration(edge, duration) for edge in edges())
        return jacobian * numeric.evaluate(formula, duration, point) if lower < point < upper else 0

    return Claim(
        id,
        place,
        statement,
        domain=_POSITIONS,
        against=f"the density of λ from {TRACKED_ROOT}",
        reading=reading,
        printed=density,
        truth=lambda duration, position: numeric.density(clock, duration, position),
    )
