"""The moments by the method of arXiv:2103.02545: match the powers of 1/w in the equation for H."""

from typing import NamedTuple

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from vbbsym._core.progress import progress
from vbbsym.moments import arguments
from vbbsym.moments.closed_forms import series
from vbbsym.moments.closed_forms.formula import Polynomial
from vbbsym.moments.expressions import expression
from vbbsym.symbols import H, T, theta, w
from vbbsym.theory.burgers import green_equation

MAX_ORDER = 40

_RING = fmpq_mpoly_ctx.get(("T", "theta"), "lex")
_ZERO = _RING.constant(0)


class _Term(NamedTuple):
    """coefficient y^shift h^exponent, with the series of h^exponent and its logarithm so far."""

    coefficient: fmpq_mpoly
    shift: int
    exponent: fmpq_mpoly
    logarithm: list[fmpq_mpoly]
    series: list[fmpq_mpoly]


def _in_ring(polynomial: sp.Expr) -> fmpq_mpoly:
    terms = sp.Poly(polynomial, T, theta).terms()
    return _RING.from_dict({powers: fmpq(c.p, c.q) for powers, c in terms})


def _terms(equation: sp.Expr) -> list[_Term]:
    """The equation in h = H/T and y = T^(-theta - 1)/w, which leave no power T^theta in it."""
    h, y = sp.symbols("h y", positive=True)
    scaled = sp.expand(y * equation.subs({H: T * h, w: T ** (-theta - 1) / y}))
    terms = []
    for term in sp.Add.make_args(scaled):
        rest, shift = term.as_coeff_exponent(y)
        coefficient, exponent = sp.powsimp(rest).as_coeff_exponent(h)
        terms.append(
            _Term(_in_ring(coefficient), int(shift), _in_ring(exponent), [_ZERO], [_ZERO + 1])
        )
    return terms


def _solve_next(terms: list[_Term], k: int) -> fmpq_mpoly:
    """g_k in h = exp(-g_1 y - g_2 y^2 - ...). The coefficient of y^k is linear in it."""
    for term in terms:
        term.logarithm.append(_ZERO)
        term.series.append(series.next_of_exponential(term.logarithm, term.series))
    residual = sum(
        term.coefficient * term.series[k - term.shift] for term in terms if term.shift <= k
    )
    slope = sum(term.coefficient * term.exponent for term in terms if term.shift == 0)
    g = residual / slope
    for term in terms:
        term.logarithm[k] = -term.exponent * g
        term.series[k] += term.logarithm[k]
    return g


def _by_powers_of_T(polynomial: fmpq_mpoly) -> list[fmpq_poly]:
    coefficients = [fmpq_poly() for _ in range(polynomial.degrees()[0] + 1)]
    for (j, i), c in polynomial.terms():
        coefficients[j][i] = c
    return coefficients


def matched(order: int, equation: sp.Expr) -> list[Polynomial]:
    """m_1, ..., m_order from ``equation`` = 0, where -t_f ln H = 1 + m_1/w + m_2/w^2 + ...."""
    terms, rows = _terms(equation), []
    if sum(term.coefficient for term in terms if term.shift == 0):
        raise ValueError(f"{equation} = 0 has no solution that tends to H = T at large w")
    with progress("Matching powers of 1/w", sum(k**5 for k in range(order + 1))) as advance:
        for k in range(1, order + 1):
            rows.append(Polynomial.of(_by_powers_of_T(_solve_next(terms, k)), duration=1, growth=k))
            advance(k**5)
    return rows


def matched_moments(order: int) -> list[sp.Expr]:
    """[m_0, ..., m_order], by expanding the derived equation (67) in 1/w as the paper does.

    This shares no formula with ``x_moment``, which is far faster. ``order`` is at most 40.

    >>> matched_moments(1)
    [1, T**(-theta - 1)*t_f*(1 - T)]
    """
    order = arguments.order("order", order, MAX_ORDER, "moment_table goes further")
    return [sp.S.One, *map(expression, matched(order, green_equation()))]
