"""Guesses at primitives. A guess counts only once its derivative has been proved right."""

from collections.abc import Iterator, Sequence

import sympy as sp
from sympy.integrals.manualintegrate import manualintegrate

from vbbsym.checking.budget import attempt
from vbbsym.checking.prove.algebra import monomials, relation
from vbbsym.checking.prove.goal import Goal
from vbbsym.checking.prove.integrals.integrand import Integrand
from vbbsym.checking.prove.listed import Unlisted, admitted
from vbbsym.checking.prove.region import Region

_MOST_UNKNOWNS = 70
_SECONDS = 1.0  # for each of SymPy's guesses


def combination(
    functions: Sequence[sp.Expr], x: sp.Symbol, region: Region
) -> tuple[list[sp.Expr], sp.Expr] | None:
    """Constants that combine the functions to a derivative, and its primitive.

    That is sought among the products that occur in the functions and in their derivatives.
    """
    weights = [sp.Dummy() for _ in functions]
    shapes, below, degree = monomials(sp.Add(*map(sp.Mul, weights, functions)), x, region)
    for rounds in range(3):
        powers = range(-(rounds > 0), degree + 2 + (rounds > 1))
        bottoms = [below] if below.is_Pow or below == x or below == 1 else [below, sp.S.One]
        guesses = [x**j * shape / d for shape in shapes for j in powers for d in bottoms]
        if len(guesses) > _MOST_UNKNOWNS:
            break
        found = relation([guess.diff(x) for guess in guesses], functions, x, region)
        if found is not None:
            return found[1], -sp.Add(*map(sp.Mul, found[0], guesses))
        slopes = (monomials(shape.diff(x), x, region)[0] for shape in shapes)
        shapes = list(dict.fromkeys([*shapes, *(shape for more in slopes for shape in more)]))
    return None


def primitives(integrand: Integrand, goal: Goal, thorough: bool) -> Iterator[sp.Expr]:
    """Functions whose derivative is the integrand, for generic parameters."""
    f, x, region = integrand.f, integrand.x, integrand.region
    guessers = [lambda: _by_ansatz(f, x, region)]
    if thorough:
        guessers += [lambda: manualintegrate(f, x), lambda: sp.integrate(f, x, meijerg=False)]
    for guesser in guessers:
        if (guess := attempt(_SECONDS, guesser)) is None or guess.has(sp.Integral):
            continue
        for branch in _branches(guess):
            try:
                primitive = admitted(branch, {}, region) if guesser != guessers[0] else branch
            except Unlisted:
                continue
            if goal.prove(primitive.diff(x) - f, region) is not None:
                yield primitive


def _by_ansatz(f: sp.Expr, x: sp.Symbol, region: Region) -> sp.Expr | None:
    found = combination([f], x, region)
    return found and found[1] / found[0][0]


def _branches(guess: sp.Expr) -> list[sp.Expr]:
    guess = sp.piecewise_fold(guess)
    return [branch.expr for branch in guess.args] if guess.is_Piecewise else [guess]
