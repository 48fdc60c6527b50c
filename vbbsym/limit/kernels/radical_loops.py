"""The loops over the generated quadratic, Cardano and Ferrari formulas."""

import math

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.jit import jit
from vbbsym._generated import radicals as formula

Doubles = NDArray[np.float64]


@jit
def _at_one_time(lam: Doubles, degree: float, t_f: float, overhang: float, out: Doubles) -> None:
    """Every loop is free of branches, so that it vectorises. The last one discards the outside."""
    root_T, deficit = formula.duration_constants(t_f)
    for i in range(out.size):
        # The depth, by symmetry; 1 - lam is exact where it matters, near the upper edge.
        out[i] = max(-overhang, min(lam[i], 1 - lam[i]))
    if degree == 2:
        for i in range(out.size):
            sign, alpha, beta = formula.quadratic_discriminant(out[i], t_f, root_T, deficit)
            out[i] = formula.quadratic_density(max(sign, 0.0), alpha, beta)
    elif degree == 3:
        for i in range(out.size):
            sign, alpha, beta = formula.cubic_discriminant(out[i], t_f, root_T, deficit)
            out[i] = formula.cubic_density(max(sign, 0.0), alpha, beta)
    else:
        for i in range(out.size):
            sign, alpha, beta = formula.quartic_discriminant(out[i], t_f, root_T, deficit)
            out[i] = formula.quartic_density(max(sign, 0.0), alpha, beta)
    for i in range(out.size):
        # The discriminant may change sign a rounding away from the edges that users are given.
        outside = (lam[i] <= -overhang) | (lam[i] >= 1 + overhang)
        out[i] = 0.0 if outside else lam[i] if math.isnan(lam[i]) else out[i]


@jit
def densities(lam: Doubles, degree: Doubles, t_f: Doubles, overhang: Doubles, out: Doubles) -> None:
    """Fill ``out``. ``degree`` is 2, 3 or 4, and the support is (-overhang, 1 + overhang)."""
    first = 0
    for i in range(1, out.size + 1):
        if i == out.size or degree[i] != degree[first] or t_f[i] != t_f[first]:
            _at_one_time(lam[first:i], degree[first], t_f[first], overhang[first], out[first:i])
            first = i
