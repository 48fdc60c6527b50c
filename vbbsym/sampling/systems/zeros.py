"""The real points at which a coefficient stops being finite or real."""

from collections.abc import Iterator

import numpy as np
import sympy as sp
from scipy.optimize import brentq

from vbbsym.sampling.systems.model import DIGITS, TINY, precise, vectorised

_NEAREST = 3  # zeros kept on either side of a range, and in it
_DISTANCES = np.geomspace(1e-9, 1e9, 6000)
# For each function, what vanishes at its singular points.
_SINGULAR = {
    **dict.fromkeys((sp.tan, sp.sec), sp.cos),
    **dict.fromkeys((sp.cot, sp.csc), sp.sin),
    **dict.fromkeys((sp.log, sp.coth, sp.csch, sp.gamma, sp.loggamma), lambda u: u),
    **dict.fromkeys((sp.asin, sp.acos, sp.acosh, sp.atanh, sp.acoth), lambda u: u**2 - 1),
}


def factors(expression: sp.Expr) -> Iterator[sp.Expr]:
    """Expressions that together have the zeros of this one."""
    rational = expression.is_rational_function()
    for factor in sp.Mul.make_args((sp.factor if rational else sp.factor_terms)(expression)):
        if isinstance(factor, sp.Abs) or factor.is_Pow and factor.exp.is_positive:
            yield from factors(factor.args[0])
        elif factor.free_symbols and not factor.is_Pow and not factor.is_positive:
            yield factor


def fragile(expression: sp.Expr, *, roots: bool = True) -> set[sp.Expr]:
    """Expressions that vanish where this one is infinite, or with ``roots`` may turn complex."""
    bases = [
        power.base
        for power in expression.atoms(sp.Pow)
        if not power.exp.is_nonnegative
        or (roots and not power.exp.is_integer and not power.base.is_nonnegative)
    ]
    for call in expression.atoms(*_SINGULAR):
        bases.append(_SINGULAR[type(call)](call.args[0]))
    return {factor for base in bases for factor in factors(base)}


def zeros(function: sp.Expr, symbol: sp.Symbol, low: float, high: float) -> list[sp.Expr]:
    """The zeros in and next to [low, high], to DIGITS digits. All of them, for a polynomial."""
    if not function.has(symbol):
        return []
    if function.is_polynomial(symbol):
        roots = np.roots([float(c) for c in sp.Poly(function, symbol).all_coeffs()])
        return [_refined(function, symbol, root.real) for root in roots if root.imag == 0]
    values = vectorised(function, symbol)
    slope = function.diff(symbol).replace(sp.DiracDelta, lambda *_: 0)
    found = []
    for changing in (function, slope):  # a double zero shows in the slope
        for root in _sign_changes(changing, symbol, low, high):
            nearby = np.abs(values(root + np.array([-1e-3, 1e-3]) * (abs(root) or 1)))
            if abs(values(root)) <= 1e-8 * np.fmax(*nearby) + 1e-15 * (changing is function):
                found.append(_refined(changing, symbol, root))
    return found


def _sign_changes(function: sp.Expr, symbol: sp.Symbol, low: float, high: float) -> list[float]:
    values = vectorised(function, symbol)
    grid = np.unique([*(low - _DISTANCES), *np.linspace(low, high, 2001), *(high + _DISTANCES)])
    signs = np.sign(values(grid))
    grid, signs = grid[np.abs(signs) == 1], signs[np.abs(signs) == 1]
    cells = np.flatnonzero(signs[1:] != signs[:-1])
    first, last = np.searchsorted(grid[cells], [low, high])
    kept = {*cells[max(first - _NEAREST, 0) : first + _NEAREST], *cells[last : last + _NEAREST]}

    def bounded(point: float) -> float:
        return float(np.nan_to_num(values(point)))

    return [brentq(bounded, grid[k], grid[k + 1], xtol=1e-30, disp=False) for k in sorted(kept)]


def _refined(function: sp.Expr, symbol: sp.Symbol, root: float) -> sp.Expr:
    if abs(root) < 1e-6 and function.xreplace({symbol: sp.S.Zero}) == 0:
        return precise(0)
    pair = precise(root), precise(root) * (1 + 1e-12) + TINY
    try:
        better = sp.nsolve(function, symbol, pair, prec=DIGITS, verify=False)
    except (ZeroDivisionError, ValueError, TypeError):
        return pair[0]
    return better if better.is_real and abs(better - root) < 1e-6 * (1 + abs(root)) else pair[0]
