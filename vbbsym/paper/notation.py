"""The symbols, domains and small operations in which the claims are written."""

from collections.abc import Callable, Sequence
from itertools import accumulate, combinations, pairwise, permutations, product
from typing import Any

import numpy as np
import sympy as sp
from sympy.combinatorics import Permutation

from vbbsym.paper.claim import Domain, Side
from vbbsym.symbols import T, t, t_f

D, beta = sp.symbols("D beta", positive=True)
HALF = sp.Rational(1, 2)
QUADRATURE_TOLERANCE = 1e-11
_NODES = 400

Points = Sequence[sp.Expr]


def exact(text: str) -> tuple[sp.Rational, ...]:
    """Sample points: exact("1/4 2") is (1/4, 2)."""
    return tuple(sp.Rational(word) for word in text.split())


def constant(*values: Any) -> Side:
    """A side that is the same in every case."""
    return lambda *case: values


def positions(n: int, name: str = "lambda") -> tuple[sp.Symbol, ...]:
    return sp.symbols(f"{name}1:{n + 1}", real=True)


def xs(n: int) -> tuple[sp.Symbol, ...]:
    return sp.symbols(f"x1:{n + 1}", positive=True)


def flat(n: int) -> list[sp.Expr]:
    return [sp.Rational(i, n) for i in range(n)]


def _ascending(points: Points) -> dict[sp.Expr, tuple[Any, Any]]:
    return {upper: (lower, sp.oo) for lower, upper in pairwise(points)}


CHAMBER = Domain(
    "λ_1 < … < λ_N, 0 < t < t_f",
    {t: (0, t_f), **_ascending(positions(4))},
)
TIMES = Domain("0 < t < t_f", {t: (0, t_f)})
UNIT_T = Domain("0 < T < 1", {T: (0, 1)})


def over_others(term: Callable[..., sp.Expr], point: sp.Expr, points: Points) -> sp.Expr:
    """The sum of term(point, other) over the other points."""
    return sp.Add(*(term(point, other) for other in points if other != point))


def over_pairs(term: Callable[..., sp.Expr], points: Points) -> sp.Expr:
    """The sum of term(a, b) over the ordered pairs of distinct points."""
    return sp.Add(*(term(a, b) for a, b in permutations(points, 2)))


def differences(points: Points) -> list[sp.Expr]:
    """Each later point minus each earlier one."""
    return [later - earlier for earlier, later in combinations(points, 2)]


def vandermonde(points: Points) -> sp.Expr:
    return sp.Mul(*differences(points))


def determinant(entry: Callable[..., sp.Expr], rows: Sequence, columns: Sequence) -> sp.Expr:
    """det[entry(row, column)] as Leibniz's sum, which SymPy then leaves unsimplified."""
    matrix = [[entry(row, column) for column in columns] for row in rows]
    return sp.Add(
        *(
            Permutation(order).signature() * sp.Mul(*(matrix[i][j] for i, j in enumerate(order)))
            for order in permutations(range(len(rows)))
        )
    )


def heat_kernel(start: sp.Expr, end: sp.Expr, duration: sp.Expr, diffusion: sp.Expr) -> sp.Expr:
    spread = 4 * diffusion * duration
    return sp.exp(-((end - start) ** 2) / spread) / sp.sqrt(sp.pi * spread)


def karlin_mcgregor(
    start: Points, end: Points, duration: sp.Expr, diffusion: sp.Expr | None = None
) -> sp.Expr:
    """The propagator of walkers that are killed when they meet. By default D = 1/(2N)."""
    diffusion = HALF / len(start) if diffusion is None else diffusion
    return determinant(lambda a, b: heat_kernel(a, b, duration, diffusion), start, end)


def rescaled(function: sp.Expr, n: int) -> sp.Expr:
    """A function of the positions over its value at λ_i = i - 1, which removes constant factors."""
    return function / function.xreplace(dict(zip(positions(n), map(sp.S, range(n)), strict=True)))


def up_to_a_factor(logarithm: sp.Expr, n: int) -> sp.Expr:
    """How a formula with ∝ is put to the test. It is entered as its logarithm."""
    return rescaled(sp.exp(logarithm), n)


def gradient(function: sp.Expr, points: Points) -> list[sp.Expr]:
    return [function.diff(point) for point in points]


def laplacian(function: sp.Expr, points: Points) -> sp.Expr:
    return sp.Add(*(function.diff(point).diff(point) for point in points))


def divergence(field: Sequence[sp.Expr], points: Points) -> sp.Expr:
    return sp.Add(*(part.diff(point) for part, point in zip(field, points, strict=True)))


def gaussian_integral(integrand: sp.Expr, *variables: sp.Symbol) -> sp.Expr:
    """The exact integral over the real line of a sum of polynomials times decaying Gaussians."""
    for z in variables:
        integrand = sp.Add(*(_gaussian_term(*term, z) for term in _exponential_terms(integrand, z)))
    return integrand


def _exponential_terms(expr: sp.Expr, z: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """Pairs (factor, exponent) whose factor·exp(exponent) add up to expr."""
    if not any(power.has(z) for power in expr.atoms(sp.exp)):
        return [(expr, sp.S.Zero)]
    if isinstance(expr, sp.exp):
        return [(sp.S.One, expr.exp)]
    if expr.is_Add:
        return [term for part in expr.args for term in _exponential_terms(part, z)]
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        factors = [expr.base] * expr.exp
    elif expr.is_Mul:
        factors = expr.args
    else:
        raise ValueError(f"cannot integrate {expr} against a Gaussian in {z}")
    choices = product(*(_exponential_terms(factor, z) for factor in factors))
    return [(sp.Mul(*(f for f, _ in pick)), sp.Add(*(e for _, e in pick))) for pick in choices]


def _gaussian_term(polynomial: sp.Expr, exponent: sp.Expr, z: sp.Symbol) -> sp.Expr:
    if not polynomial.is_polynomial(z):
        raise ValueError(f"cannot integrate {polynomial} against a Gaussian in {z}")
    slope = exponent.diff(z)
    variance = sp.factor(-1 / slope.diff(z))
    mean = variance * slope.xreplace({z: sp.S.Zero})
    peak = exponent.xreplace({z: sp.S.Zero}) + mean**2 / (2 * variance)
    average, k = sp.S.Zero, 0
    while polynomial != 0:
        average += polynomial.xreplace({z: mean}) * (variance / 2) ** k / sp.factorial(k)
        polynomial, k = polynomial.diff(z).diff(z), k + 1
    return sp.sqrt(2 * sp.pi * variance) * sp.exp(peak) * average


def quadrature(integrand: sp.Expr, z: sp.Symbol, low: Any = -1, high: Any = 1) -> sp.Float:
    """An integral, in doubles, of a function that goes as (z - end)^(±1/2) at both ends.

    With z a cosine, such an integrand is smooth and periodic, so the midpoint rule converges
    geometrically.
    """
    angles = (np.arange(_NODES) + 0.5) * np.pi / _NODES
    centre, radius = float(high + low) / 2, float(high - low) / 2
    values = sp.lambdify(z, integrand, np, docstring_limit=0)(centre + radius * np.cos(angles))
    return sp.Float(np.pi * radius * np.mean(values * np.sin(angles)))


def taylor(function: sp.Expr, z: sp.Symbol, order: int) -> list[sp.Expr]:
    """The Taylor coefficients at z = 0, up to that of z**order."""
    derivatives = accumulate(range(order), lambda f, _: f.diff(z), initial=function)
    return [f.subs(z, 0) / sp.factorial(k) for k, f in enumerate(derivatives)]
