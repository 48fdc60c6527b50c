"""The exact finite-N law against the limit, with its known corrections taken out.

Together with the simulation at one N, this ties the walkers to the kernels and to Table I.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.special import airy

from vbbsym._bridge import Bridge
from vbbsym.limit.flat_to_flat import density, edges
from vbbsym.moments.tables.kinds import moment_table
from vbbsym.reproduce.validation.against_simulation import SHARES
from vbbsym.reproduce.validation.comparison import Comparison, worst

_T_F = 2.0
_TIMES = SHARES * _T_F
_SIZES = np.array([12, 18, 27, 40, 60])
_ORDERS = np.arange(1, 6)[:, None]


def _extrapolated(quantity: Callable[[Bridge], Any], power: float) -> Any:
    """The value at N = infinity, if the corrections form a power series in N**-power."""
    values = np.array([quantity(Bridge.flat(n, _T_F)) for n in _SIZES])
    weights = np.linalg.inv(np.vander((_SIZES / _SIZES[0]) ** -power, increasing=True))[0]
    return np.tensordot(weights, values, 1)


def _airy_gap() -> float:
    """Tracy and Widom's F2(0), as the Fredholm determinant of the Airy kernel on (0, infinity)."""
    nodes, weights = np.polynomial.legendre.leggauss(40)
    nodes, root_weights = 6 * (nodes + 1), np.sqrt(6 * weights)
    half = root_weights[:, None] * airy(nodes[:, None] + nodes)[0] * root_weights
    return float(np.linalg.det(np.eye(nodes.size) - half @ half))


def _edges() -> Comparison:
    """The top walker is below the edge with probability F2(0), up to powers of N**(-2/3)."""
    upper = edges(_TIMES, _T_F)[1]
    # N walkers are centred on 1/2 - 1/(2N), and the limit on 1/2.
    chance = _extrapolated(lambda b: b.top_cdf(upper - 1 / (2 * b.n), _TIMES), 2 / 3)
    return worst("N -> oo: chance of none past the edge / Tracy-Widom", chance - _airy_gap(), 1e-7)


def _density() -> Comparison:
    """Moments see through the ripples of the finite-N density, and are series in 1/N."""
    lower, upper = edges(_TIMES, _T_F)
    angle = (np.arange(200)[:, None] + 0.5) * np.pi / 200
    lam = lower + (upper - lower) * np.sin(angle / 2) ** 2
    mass = density(lam, _TIMES, _T_F) * np.sin(angle) * (np.pi / angle.size) * (upper - lower) / 2
    limit = (lam ** _ORDERS[..., None] * mass).sum(axis=1)
    found = _extrapolated(lambda bridge: bridge.moment(_ORDERS, _TIMES), 1)
    return worst("N -> oo: moments of lambda / density, relative", found / limit - 1, 1e-8)


def _table() -> Comparison:
    tables = [moment_table(_ORDERS.size, t=t, t_f=_T_F) for t in _TIMES]
    limit = np.array([[float(table[k]) for table in tables] for k in _ORDERS.ravel()])
    found = _extrapolated(lambda bridge: np.log(bridge.x_moment(_ORDERS, _TIMES)), 1)
    return worst("N -> oo: moments of x / Table I, relative", found - np.log(limit), 1e-5)


def comparisons() -> Iterator[Comparison]:
    for compare in (_density, _edges, _table):
        yield compare()
