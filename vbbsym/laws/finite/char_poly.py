"""The average characteristic polynomial of x = exp(lambda / (t_f - t))."""

import sys
from collections.abc import Callable
from math import isqrt

import numpy as np
from flint import arb, arb_poly, fmpq
from numpy.polynomial import Polynomial

from vbbsym._progress import progress
from vbbsym.laws.finite.matrices import Balls, balls, product
from vbbsym.laws.finite.model import Model
from vbbsym.laws.finite.moments import free_generating_function, x_moment
from vbbsym.laws.finite.precision import DoubleRangeError, Goal
from vbbsym.laws.finite.quantities import CHAR_POLY, X_MOMENT, one_by_one
from vbbsym.laws.finite.series import coefficients
from vbbsym.laws.finite.tables import coupling_table


def char_poly(model: Model, t: fmpq, goal: Goal) -> Polynomial:
    """E prod (w - x_i), rounded."""
    if goal.dps is None and t and not model.x_shifts_the_end:
        # The sum and the product of the x are quick, and usually the first to leave the doubles.
        for formula in [x_moment, _product_of_x]:
            _rounded(X_MOMENT.balls(model, goal, one_by_one(formula), [(fmpq(1), t)]), goal)

    def prepare(model: Model) -> Callable[[list[int]], list[arb]]:
        means = _symmetric_means(model, t)
        return lambda orders: [means[k] * (-1) ** k for k in orders]

    found = CHAR_POLY.balls(model, goal, prepare, list(range(model.n, -1, -1)))
    return Polynomial(_rounded(found, goal), symbol="w")


def _rounded(found: list[arb], goal: Goal) -> Balls:
    """No coefficient is zero, so underflow would be as wrong as overflow."""
    least, most = sys.float_info.min, sys.float_info.max
    if goal.dps is None and not all(least <= abs(float(ball)) <= most for ball in found):
        raise DoubleRangeError(
            "the characteristic polynomial has coefficients outside the range of doubles "
            "(1e-308 to 1e308); pass dps=15 for mpmath numbers"
        )
    return goal.numbers(found, (len(found),), CHAR_POLY.name)


def _product_of_x(model: Model, k: fmpq, t: fmpq) -> arb:
    """E prod x_i^k: the sum of the positions is that of free bridges."""
    return free_generating_function(model, k / (model.t_f - t), t) ** model.n


def _symmetric_means(model: Model, t: fmpq) -> Balls:
    """E e_k(x) for k = 0, ..., N, the e_k being the elementary symmetric polynomials."""
    if t and not model.x_shifts_the_end:
        return _from_power_sums(_power_traces(_x_operator(model, t)))
    roots = [-arb(a / model.t_f).exp() for a in model.start.positions()]
    initial = coefficients(arb_poly.from_roots(roots), model.n + 1)[::-1]
    # Pieri's rule: e_k(x) raises the top k end positions by one step.
    step, speed = model.rate, model.c * t / (model.t_f - t) / 2
    top = model.end.centre + model.end.nodes[-1] + step
    growth = balls(speed * (top**2 - (top - k * step) ** 2) for k in range(model.n + 1))
    return initial * np.exp(growth)


def _x_operator(model: Model, t: fmpq) -> Balls:
    """Multiplication by x in the biorthogonal basis: its determinant polynomial is the average."""
    (v, u), s, c, inverse = model.shares(t), 1 / (model.t_f - t), model.c, model.inverse()
    table = coupling_table(model.start, model.end, c, shifts=(s * u / c, s * v / c))
    scale = arb(s * (model.centre(t) - s * model.variance(t) / 2)).exp()
    return inverse.from_start(inverse.from_end(table).T) * scale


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
