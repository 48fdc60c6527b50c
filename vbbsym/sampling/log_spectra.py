"""The logarithms of the eigenvalues of exp(a) U exp(b) U*, however wide a and b are.

Each has an error of about 1e-15 of the width of a and b together, and rarely 1e-12 if a has
clusters. That takes three algorithms, since exp(a) is 1 to rounding when the width is small and
overflows when it is large.
"""

import math

import numpy as np

from vbbsym.sampling.additive import diagonals
from vbbsym.sampling.kernels.unitary import BLOCK, jacobi_sweep, triangularise
from vbbsym.sampling.route import Array, Tick

_NARROW = 6.0  # eigvalsh loses the factor exp(width)
_REPRESENTABLE = 900.0  # singular values within exp(+-225) have squares that are doubles
_TRACE_TOLERANCE = 1e-14
_CONVERGED = 1e-9  # a sweep leaves smaller cosines, and they enter the result squared or weighted
_MAX_SWEEPS = 60


def product_spectrum(a: Array, unitaries: Array, b: Array, tick: Tick) -> Array:
    """For each sample, the ascending logarithms. ``a`` and ``b`` ascend, and so do U's indices."""
    shift = a[:, :1] + b[:, :1]
    a, b = a - a[:, :1], b - b[:, :1]
    width = float((a[:, -1] + b[:, -1]).max())
    if width <= _NARROW:
        return shift + _near_identity(a, unitaries, b)
    a, b, unitaries = a[:, ::-1], b[:, ::-1], unitaries[:, ::-1, :, ::-1]
    logs = np.full(a.shape, np.nan)
    if width <= _REPRESENTABLE:
        logs = _by_singular_values(a, unitaries, b, width)
    # LAPACK keeps the small singular values of most graded matrices, but not when the scales come
    # in clusters. The determinant tells.
    defects = np.abs((logs - (a + b)[:, ::-1]).sum(axis=1))
    doubtful = ~(defects <= _TRACE_TOLERANCE * width * math.sqrt(a.shape[1]))
    if doubtful.any():
        logs[doubtful] = _by_rotations(a[doubtful], unitaries[doubtful], b[doubtful], tick)
    return shift + logs


def _near_identity(a: Array, unitaries: Array, b: Array) -> Array:
    """From the product minus the identity, which is a sum of two positive matrices."""
    count, n = a.shape
    root = unitaries * np.sqrt(np.expm1(b))[:, None, None, :]
    root *= np.exp(a / 2)[:, :, None, None]
    # In real arithmetic the product with the adjoint takes half the work.
    both, excess = root.reshape(count, n, 2 * n), np.empty((count, n, n), complex)
    with np.errstate(all="ignore"):  # Apple's Accelerate raises false flags in matmul
        mixed = root[:, :, 1] @ root[:, :, 0].mT
        excess.real, excess.imag = both @ both.mT, mixed - mixed.mT
    diagonals(excess)[:] += np.expm1(a)
    return np.log1p(np.linalg.eigvalsh(excess))


def _by_singular_values(a: Array, unitaries: Array, b: Array, width: float) -> Array:
    scales = np.exp(a / 2 - width / 4)[:, :, None] * np.exp(b / 2)[:, None, :]
    roots = np.empty(scales.shape, complex)
    roots.real, roots.imag = scales * unitaries[:, :, 0], scales * unitaries[:, :, 1]
    values = np.maximum(np.linalg.svdvals(roots), np.finfo(float).tiny)
    return 2 * np.log(values[:, ::-1]) + width / 2


def _by_rotations(a: Array, unitaries: Array, b: Array, tick: Tick) -> Array:
    """One-sided Jacobi rotations, after two triangularisations have left only a band to rotate.

    A Haar unitary needs no pivoting: its leading minors are small only by a power of n.
    """
    n = a.shape[1]
    rows, columns = np.ascontiguousarray(a / 2), np.ascontiguousarray(b / 2)
    scales = rows + columns
    ranges = [(first, min(first + BLOCK, n)) for first in range(0, n, BLOCK)]

    def transposed_triangle(matrices: Array, left: Array, right: Array) -> Array:
        """From A in exp(left) A exp(right), the T of exp(left + right) T, of equal spectrum."""
        for first, last in ranges:
            triangularise(matrices, right, first, last)
            tick(0)
        damping = np.triu(np.exp(np.minimum(left[:, None, :] - left[:, :, None], 0)))
        damping[damping < 1e-100] = 0  # subnormal numbers are slow
        return np.multiply(matrices.transpose(0, 3, 2, 1), damping[:, :, None, :], order="C")

    matrices = transposed_triangle(np.array(unitaries, order="C"), rows, columns)
    matrices = transposed_triangle(matrices, scales, np.zeros_like(scales))
    for _ in range(_MAX_SWEEPS):
        worst = 0.0
        for first, last in ranges:
            worst = max(worst, jacobi_sweep(matrices, scales, first, last))
            tick(0)
        if worst <= _CONVERGED:
            return np.sort(2 * scales + np.log(np.einsum("sipj,sipj->si", matrices, matrices)))
    raise np.linalg.LinAlgError(f"Jacobi rotations did not converge in {_MAX_SWEEPS} sweeps")
