"""The compiled kernels against the root of (67), tracked in mpmath at 50 digits."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import numpy as np

from vbbsym import reference
from vbbsym.limit.flat_to_flat import density, edges
from vbbsym.reproduce.validation.comparison import Comparison, worst

RADICAL_SHARES = [Fraction(*u) for u in [(1, 2), (2, 3), (3, 4), (1, 3), (1, 4)]]  # t/t_f
_OTHER_SHARES = [Fraction(1, 10**6), Fraction(1, 20), Fraction(3, 5), 1 - Fraction(1, 10**6)]
_PLACES = np.array([0.001, 0.07, 0.5, 0.8, 0.999])  # across the support


def _inside(t: float, t_f: float) -> list[float]:
    lower, upper = edges(t, t_f)
    return list(lower + _PLACES * (upper - lower))


def _radicals(share: Fraction) -> Comparison:
    errors = []
    for t_f in (0.05, 1.0, 1e4):
        exact_t = share * Fraction(t_f)
        for lam in _inside(float(exact_t), t_f):
            found = density(lam, float(exact_t), t_f, method="radicals")
            errors.append(found / reference.density(lam, exact_t, t_f) - 1)
    return worst(f"radicals at theta = {share / (1 - share)} / mpmath, relative", errors, 1e-11)


def _any_time(t_f: float) -> Comparison:
    errors = [
        density(lam, t, t_f) / reference.density(lam, t, t_f) - 1
        for t in (float(share) * t_f for share in _OTHER_SHARES)
        for lam in _inside(t, t_f)
    ]
    return worst(f"density at any time, t_f = {t_f:g} / mpmath, relative", errors, 1e-12)


def _edges_and_beyond() -> Iterator[Comparison]:
    errors, outside = [], []
    for share, t_f in product([*RADICAL_SHARES, *_OTHER_SHARES], (1e-3, 1.0, 1e12)):
        t = float(share) * t_f
        lower, upper = reference.edges(t, t_f)
        errors += [
            (a - b) / (upper - lower) for a, b in zip(edges(t, t_f), (lower, upper), strict=True)
        ]
        margins = float(upper - lower) * np.array([1e-13, 1e-3, 1e3])
        beyond = [*(float(lower) - margins), *(float(upper) + margins)]
        outside += list(density(beyond, t, t_f))
        if share in RADICAL_SHARES:
            outside += list(density(beyond, t, t_f, method="radicals"))
    yield worst("edges / mpmath, over the support's width", errors, 1e-14)
    yield worst("density outside mpmath's edges / zero", outside, 0)


def comparisons() -> Iterator[Comparison]:
    yield from map(_radicals, RADICAL_SHARES)
    yield from map(_any_time, (1e-3, 1.0, 1e12))
    yield from _edges_and_beyond()
