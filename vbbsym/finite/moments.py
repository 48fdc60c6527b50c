"""Moments of the positions and of x, from the generating function E sum exp(s lambda_i)."""

import numpy as np
from flint import arb, arb_poly, fmpq

from vbbsym.finite.certify import or_zero
from vbbsym.finite.matrices import balls
from vbbsym.finite.model import Model
from vbbsym.finite.series import gaussian_series, times
from vbbsym.finite.sides import Side


def _is_symmetric(side: Side) -> bool:
    return side.offsets() == [-a for a in reversed(side.offsets())]


def position_moment(model: Model, k: int, t: fmpq, central: bool) -> arb:
    """E of the mean of lambda_i^k, from the generating function."""
    if k == 0 or (k == 1 and central):
        return arb(1 - k)
    if not (variance := model.variance(t)):
        side = Side.of((model.end if t else model.start).positions())
        return arb(sum(x**k for x in (side.offsets() if central else side.positions())) / model.n)
    mean = fmpq(0) if central else model.centre(t)
    if not model.wall:
        if k == 1:
            return arb(mean)
        if k % 2 and not mean and _is_symmetric(model.start) and _is_symmetric(model.end):
            return arb(0)
    trace = model.inverse().trace(*model.shares(t), fmpq(0), k + 1)
    if model.wall and central:  # The frame is that of the wall, which pushes the mean off it.
        mean = -trace[1] / model.n
    gaussian = arb_poly(gaussian_series(arb(1), mean, -variance, k + 1))
    moment = times(trace, gaussian, k + 1)[k] * arb.fac_ui(k) / model.n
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
