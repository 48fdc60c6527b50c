"""Moments of the positions and of x, from the generating function E sum exp(s lambda_i)."""

import numpy as np
from flint import arb, arb_poly, fmpq

from vbbsym.finite.certify import or_zero
from vbbsym.finite.matrices import balls
from vbbsym.finite.model import Model
from vbbsym.finite.series import times
from vbbsym.finite.sides import Side


def _is_symmetric(side: Side) -> bool:
    return side.offsets() == [-a for a in reversed(side.offsets())]


def position_moment(model: Model, k: int, t: fmpq, central: bool) -> arb:
    """E of the mean of lambda_i^k, from the generating function."""
    mean, variance = fmpq(0) if central else model.centre(t), model.variance(t)
    if k < 2:
        return arb(mean**k)
    if not variance:
        side = model.end if t else model.start
        return arb(sum((mean + a) ** k for a in side.offsets()) / model.n)
    if k % 2 and not mean and _is_symmetric(model.start) and _is_symmetric(model.end):
        return arb(0)
    gaussian = [arb(1), arb(mean)]  # exp(mean s + variance s^2 / 2)
    for order in range(2, k + 1):
        gaussian.append((gaussian[-1] * mean + gaussian[-2] * variance) / order)
    trace = model.inverse().trace(*model.shares(t), fmpq(0), k + 1)
    moment = times(trace, arb_poly(gaussian), k + 1)[k] * arb.fac_ui(k) / model.n
    return or_zero(moment, arb(variance).sqrt() ** k)


def x_moment(model: Model, k: fmpq, t: fmpq) -> arb:
    """E of the mean of exp(k lambda_i / (t_f - t))."""
    s = k / (model.t_f - t)
    if not (t and k):
        return np.exp(balls(s * x for x in model.start.positions())).sum() / model.n
    trace = model.inverse().trace(*model.shares(t), s, 1)[0]
    return trace * free_generating_function(model, s, t) / model.n


def free_generating_function(model: Model, s: fmpq, t: fmpq) -> arb:
    """E exp(s lambda) for one free bridge between the centres."""
    return arb(s * (model.centre(t) + s * model.variance(t) / 2)).exp()
