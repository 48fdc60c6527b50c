"""The average characteristic polynomial of x = exp(lambda / (t_f - t))."""

import sys
from collections.abc import Callable
from math import isqrt

import numpy as np
from flint import arb, arb_poly, fmpq
from numpy.polynomial import Polynomial

from vbbsym._core.precision import working_precision
from vbbsym._core.progress import progress
from vbbsym.finite.certify import MAX_BITS, DoubleRangeError, Goal
from vbbsym.finite.end_functions import coupling_table
from vbbsym.finite.inverses import operator
from vbbsym.finite.matrices import Balls, balls, product
from vbbsym.finite.model import Model
from vbbsym.finite.moments import free_generating_function, x_moment
from vbbsym.finite.quantities import (
    CHAR_POLY,
    EXPLICIT_CHAR_POLY,
    X_MOMENT,
    Formula,
    one_by_one,
)
from vbbsym.finite.series import coefficients


def char_poly(model: Model, t: fmpq, goal: Goal) -> Polynomial:
    """E prod (w - x_i), rounded."""
    orders = list(range(model.n, -1, -1))

    def formula(means_of: Callable[[Model, fmpq], Balls]) -> Formula:
        return lambda model: (means_of(model, t) * (-1) ** np.arange(model.n + 1)).take

    if model.x_shifts_the_end or not t:
        found = EXPLICIT_CHAR_POLY.balls(model, goal, formula(_explicit_means), orders)
    else:
        spread = _spread_of_roots(model, t, goal)
        found = CHAR_POLY.balls(model, goal, formula(_determinant_means), orders, spread)
    return Polynomial(_rounded(found, goal), symbol="w")


def _spread_of_roots(model: Model, t: fmpq, goal: Goal) -> int:
    """log2 of (their mean)^N over their product, which Newton's identities must lose.

    Both are quick, and usually the first coefficients to leave the range of doubles.
    """
    [mean] = X_MOMENT.balls(model, Goal(15), one_by_one(x_moment), [(fmpq(1), t)])
    with working_precision(4096):  # Enough for the exponential of any ratio of doubles.
        # The sum of the positions is that of free bridges.
        product_of_x = free_generating_function(model, 1 / (model.t_f - t), t) ** model.n
        if goal.dps is None:
            _rounded([mean * model.n, product_of_x], goal)
        spread = (mean.log() * model.n - product_of_x.log()) / arb.const_log2()
        return int(min(MAX_BITS, float(spread)))


def _rounded(found: list[arb], goal: Goal) -> Balls:
    """No coefficient is zero, so underflow would be as wrong as overflow."""
    least, most = sys.float_info.min, sys.float_info.max
    if goal.dps is None and not all(least <= abs(float(ball)) <= most for ball in found):
        raise DoubleRangeError(
            "the characteristic polynomial has coefficients outside the range of doubles "
            "(1e-308 to 1e308); pass dps=15 for mpmath numbers"
        )
    return goal.numbers(found, (len(found),), CHAR_POLY.name)


def _explicit_means(model: Model, t: fmpq) -> Balls:
    """E e_k(x) for k = 0, ..., N, the e_k being the elementary symmetric polynomials."""
    roots = [-arb(a / model.t_f).exp() for a in model.start.positions()]
    initial = coefficients(arb_poly.from_roots(roots), model.n + 1)[::-1]
    # Pieri's rule: e_k(x) raises the top k end positions by one step.
    step, speed = model.rate, model.c * t / (model.t_f - t) / 2
    top = model.end.centre + model.end.nodes[-1] + step
    growth = balls(speed * (top**2 - (top - k * step) ** 2) for k in range(model.n + 1))
    return initial * np.exp(growth)


def _determinant_means(model: Model, t: fmpq) -> Balls:
    """The same for any ends."""
    return _from_power_sums(_power_traces(_x_operator(model, t)))


def _x_operator(model: Model, t: fmpq) -> Balls:
    """Multiplication by x in the biorthogonal basis: it has the average as its polynomial."""
    (v, u), s, c = model.shares(t), 1 / (model.t_f - t), model.c
    table = coupling_table(model.start, model.end, c, shifts=(s * u / c, s * v / c))
    scale = arb(s * (model.centre(t) - s * model.variance(t) / 2)).exp()
    return operator(model.inverse(), table) * scale


def _power_traces(matrix: Balls) -> Balls:
    """tr M^k for k = 1, ..., N, from about 2 sqrt(N) matrix products."""
    n = len(matrix)
    stride = isqrt(n)
    with progress("characteristic polynomial", n**3 * (stride + n // stride)) as advance:
        small = [matrix]
        while len(small) < stride:
            small.append(product(small[-1], matrix, advance))
        traces, large = [power.trace() for power in small], small[-1]
        flattened = np.array([power.T.ravel() for power in small])
        while len(traces) < n:
            traces.extend(product(flattened, large.reshape(-1, 1)).ravel())
            if len(traces) < n:
                large = product(large, small[-1], advance)
    return balls(traces[:n])


def _from_power_sums(sums: Balls) -> Balls:
    """Newton's identities."""
    signed, symmetric = sums * (-1) ** np.arange(len(sums)), [arb(1)]
    for k in range(1, len(sums) + 1):
        symmetric.append((signed[:k] * balls(reversed(symmetric))).sum() / k)
    return balls(symmetric)
