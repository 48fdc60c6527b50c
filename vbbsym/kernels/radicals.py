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
def densities(lam: Doubles, degree: Doubles, t_f: Doubles, out: Doubles) -> None:
    """Fill ``out``. ``degree`` is that of the polynomial: 2, 3 or 4."""
    duration = root_T = deficit = math.nan
    for i in range(out.size):
        if t_f[i] != duration:
            duration = t_f[i]
            root_T, deficit = formula.duration_constants(duration)
        # The law is symmetric about 1/2, and 1 - lam is exact where it matters, near 1.
        depth = min(lam[i], 1 - lam[i])
        out[i] = (
            depth if math.isnan(depth) else _density(degree[i], depth, duration, root_T, deficit)
        )
