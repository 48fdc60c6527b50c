"""Averages over the walkers: moments, and the characteristic polynomial."""

from math import isqrt

import numpy as np
from flint import arb, arb_poly, fmpq

from vbbsym._progress import progress
from vbbsym.laws.finite.matrices import Balls, balls, product
from vbbsym.laws.finite.model import Model
from vbbsym.laws.finite.series import coefficients, times
from vbbsym.laws.finite.sides import Side
from vbbsym.laws.finite.tables import coupling_table


def _pinned(model: Model, t: fmpq) -> list[fmpq]:
    """The positions at t = 0 or t_f."""
    side = model.end if t else model.start
    return [side.centre + a for a in side.offsets()]


def _is_symmetric(side: Side) -> bool:
    return side.offsets() == [-a for a in reversed(side.offsets())]


def position_moment(model: Model, k: int, t: fmpq, central: bool) -> arb:
    """E of the mean of lambda_i^k, from the generating function."""
    mean, variance = fmpq(0) if central else model.centre(t), model.variance(t)
    if k < 2:
        return arb(mean**k)
    if not variance:
        return arb(sum((x - model.centre(t) + mean) ** k for x in _pinned(model, t)) / model.n)
    if k % 2 and not mean and _is_symmetric(model.start) and _is_symmetric(model.end):
        return arb(0)
    gaussian = [arb(1), arb(mean)]  # exp(mean s + variance s^2 / 2)
    for order in range(2, k + 1):
        gaussian.append((gaussian[-1] * mean + gaussian[-2] * variance) / order)
    trace = model.inverse().trace(*model.shares(t), fmpq(0), k + 1)
    return times(trace, arb_poly(gaussian), k + 1)[k] * arb.fac_ui(k) / model.n


def x_moment(model: Model, k: fmpq, t: fmpq) -> arb:
    """E of the mean of exp(k lambda_i / (t_f - t))."""
    s = k / (model.t_f - t)
    if not (t and k):
        return np.exp(balls(s * x for x in _pinned(model, fmpq(0)))).sum() / model.n
    gaussian = arb(s * (model.centre(t) + s * model.variance(t) / 2)).exp()
    return model.inverse().trace(*model.shares(t), s, 1)[0] * gaussian / model.n


def char_poly_is_explicit(model: Model) -> bool:
    """Whether multiplying by x moves each end position onto the next."""
    return model.n == 1 or model.end.step == model.rate


def symmetric_means(model: Model, t: fmpq) -> Balls:
    """E e_k(x) for k = 0, ..., N, the e_k being the elementary symmetric polynomials."""
    if t and not char_poly_is_explicit(model):
        return _from_power_sums(_power_traces(_x_operator(model, t)))
    roots = [-arb(a / model.t_f).exp() for a in _pinned(model, fmpq(0))]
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
