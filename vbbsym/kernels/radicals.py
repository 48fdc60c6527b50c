"""The loop over the generated quadratic, Cardano and Ferrari formulas."""

import math

import numpy as np
from numpy.typing import NDArray

from vbbsym.kernels.generated import radicals as formula
from vbbsym.kernels.jit import jit

Doubles = NDArray[np.float64]


@jit
def _density(degree: float, depth: float, t_f: float, root_T: float, deficit: float) -> float:
    if degree == 2:
        sign, alpha, beta = formula.quadratic_discriminant(depth, t_f, root_T, deficit)
        return formula.quadratic_density(sign, alpha, beta) if sign > 0 else 0.0
    if degree == 3:
        sign, alpha, beta = formula.cubic_discriminant(depth, t_f, root_T, deficit)
        return formula.cubic_density(sign, alpha, beta) if sign > 0 else 0.0
    sign, alpha, beta = formula.quartic_discriminant(depth, t_f, root_T, deficit)
    return formula.quartic_density(sign, alpha, beta) if sign > 0 else 0.0


@jit
def densities(lam: Doubles, degree: Doubles, t_f: Doubles, overhang: Doubles, out: Doubles) -> None:
    """Fill ``out``. ``degree`` is 2, 3 or 4, and the support is (-overhang, 1 + overhang)."""
    duration = root_T = deficit = math.nan
    for i in range(out.size):
        if t_f[i] != duration:
            duration = t_f[i]
            root_T, deficit = formula.duration_constants(duration)
        # The discriminant may change sign a rounding away from the edges that users are given.
        if -overhang[i] < lam[i] < 1 + overhang[i]:
            depth = min(lam[i], 1 - lam[i])  # by symmetry; 1 - lam is exact near the upper edge
            out[i] = _density(degree[i], depth, duration, root_T, deficit)
        else:
            out[i] = lam[i] if math.isnan(lam[i]) else 0.0
