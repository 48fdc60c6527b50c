"""The average characteristic polynomial against finitefree. Disagreement raises an error.

With the end at (i - 1)/N, the polynomial at time t is the finite free multiplicative convolution
of the one at time 0 with the multiplicative Hermite polynomial, whose normalised coefficients are
exp(theta k (2N - k) / (2 N t_f)).
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np
from finitefree.convolutions import multiplicative
from finitefree.core import RealRootedPolynomial

import vbbsym as vb
from benchmarks.harness import Row, best_time

T_F, TIME, TOLERANCE = 2.0, 0.5, 1e-12


def _convolution(start: np.ndarray) -> np.ndarray:
    n, theta = start.size, TIME / (T_F - TIME)
    growth = [Fraction(math.exp(theta * k * (2 * n - k) / (2 * n * T_F))) for k in range(n + 1)]
    initial = RealRootedPolynomial.from_roots([Fraction(math.exp(a / T_F)) for a in start])
    result = multiplicative(initial, RealRootedPolynomial.from_normalized_coeffs(growth), n)
    return np.array(result.coeffs[::-1], dtype=float)


def _ours(start: np.ndarray, end: np.ndarray, dps: int | None) -> np.ndarray:
    return vb.Bridge(start, end, T_F).char_poly(TIME, dps=dps).coef.astype(float)


def rows() -> Iterator[Row]:
    # With dps the ends are taken as given, so one of 1e-30 sends the work through the determinant.
    for route, n, first_end, dps in [
        ("closed form", 20, 0, None),
        ("closed form", 200, 0, None),
        ("determinant", 20, 1e-30, 17),
    ]:
        start = np.random.default_rng(n).uniform(-1, 1, n)
        end = np.concatenate([[first_end], np.arange(1, n) / n])
        ours, theirs = partial(_ours, start, end, dps), partial(_convolution, start)
        error = abs(ours() / theirs() - 1).max()
        if not error < TOLERANCE:
            raise AssertionError(f"char_poly ({route}, N = {n}) is {error:.1e} from finitefree's")
        yield Row(
            f"char_poly, random start, {route}, N = {n}",
            best_time(ours, 3),
            "finitefree",
            best_time(theirs, 3),
            note=f"coefficients agree to {error:.0e}",
        )
