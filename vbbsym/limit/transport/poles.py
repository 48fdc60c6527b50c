"""The exact bridge between two sets of atoms, in units where variance*t_f = 1.

Each atom is a pole on an edge of the strip: the start's at sigma, the end's at tau + i*pi.

    w(xi) = w0 + sum of A*coth((xi - sigma)/2)/2,    z(xi) = z0 + sum of B*tanh((xi - tau)/2)/2.

A start's atom lies at z(sigma) and has the mass A*z'(sigma); an end's likewise, with w. Those
masses are the margins of the coupling A*B/(2*cosh((sigma - tau)/2))**2. For sparse walkers the
equations span hundreds of orders of magnitude, so each is written to be nearly linear in the labels
and the logarithms of the residues there.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack
from scipy.sparse import coo_array, csgraph

# Groups of equal mass at the two ends may never meet, and are then infinitely far apart in the
# strip. This share of an atom is sent from one to the other, which keeps the distance finite.
TRICKLE = 1e-15
_NEGLIGIBLE = -80.0  # the logarithm of a share that is dropped, before it becomes subnormal
_LONGEST_STEP = 4.0
_ON_THE_WAY = 1e-3  # the residual that is enough before the last stop of the homotopy
_ROUNDING = 1e-13
_SETTLED = 1e-7  # one more step of Newton's method leaves only rounding


class Rule(NamedTuple):
    """Ascending ``sites`` with ``masses`` that sum to 1."""

    sites: NDArray
    masses: NDArray


class Poles(NamedTuple):
    """One end's ``labels`` (sigma or tau) and the logarithms of its residues (A or B)."""

    labels: NDArray
    logs: NDArray


class _Data(NamedTuple):
    """The ends, as the gaps between their atoms and the links of their monotone coupling."""

    start_gaps: NDArray
    end_gaps: NDArray
    link_masses: NDArray
    link_ends: NDArray  # two rows: each link's atoms, with the end's numbered after the start's

    def eased(self, s: float) -> "_Data":
        """Narrow and even ends at s = 0, the true gaps from s = 1, and the true links at s = 2.

        While all links are alike, no two groups can part abruptly.
        """
        wide, uneven = min(s, 1), max(s - 1, 0)
        first, last = (gaps**wide / (2 * gaps.size + 1) ** (1 - wide) for gaps in self[:2])
        links = self.link_masses**uneven
        return _Data(first, last, links / links.sum(), self.link_ends)

    def split(self, unknowns: NDArray) -> tuple[Poles, Poles]:
        n, m = self.start_gaps.size + 1, self.end_gaps.size + 1
        sigma, log_a, tau, log_b = np.split(unknowns, [n, 2 * n, 2 * n + m])
        return Poles(sigma, log_a), Poles(tau, log_b)


def solve(
    start: Rule, end: Rule, guess: tuple[Poles, Poles] | None, tick: Callable[[], None]
) -> tuple[Poles, Poles] | None:
    """The poles of both ends, or None. ``tick`` is called at each step of Newton's method."""
    data = _Data(np.diff(start.sites), np.diff(end.sites), *_links(start.masses, end.masses))
    found = None
    with np.errstate(all="ignore"):  # a step that overflows is rejected
        if guess is not None:
            found = _newton(np.concatenate([*guess[0], *guess[1]]), data, _SETTLED, 25, tick)
        if found is None:
            found = _homotopy(data, tick)
        return None if found is None else _centred(*data.split(found), data)


def _centred(start: Poles, end: Poles, data: _Data) -> tuple[Poles, Poles]:
    """The same poles slid to the origin, with close labels spaced to their full precision."""
    distance = start.labels[:, None] - end.labels
    cosh, middle, moved = log_cosh(distance), start.labels.mean(), []
    for own, other, gaps, logs in (
        (start, end, data.start_gaps, cosh),
        (end, start, data.end_gaps, cosh.T),
    ):
        labels = np.append(0, np.cumsum(2 * _half_spacings(other, gaps, logs)[0]))
        moved.append(Poles(labels - labels.mean() + (own.labels.mean() - middle), own.logs))
    return moved[0], moved[1]


def log_cosh(distance: NDArray) -> NDArray:
    """log(2*cosh(distance/2))."""
    return np.abs(distance) / 2 + np.log1p(np.exp(np.maximum(-np.abs(distance), _NEGLIGIBLE)))


def _links(first: NDArray, last: NDArray) -> tuple[NDArray, NDArray]:
    """The monotone coupling, in exact arithmetic so that the lightest links keep their digits."""
    levels = []
    for side, masses in enumerate((first, last)):
        totals = list(accumulate(map(Fraction, masses.tolist())))
        levels += [(total / totals[-1], side) for total in totals[:-1]]
    levels.sort()
    cuts = [Fraction(0), *(level for level, _ in levels), Fraction(1)]
    j = np.cumsum([0, *(side for _, side in levels)])
    i = np.arange(j.size) - j
    links = np.maximum(np.diff(cuts).astype(float), TRICKLE * np.minimum(first[i], last[j]))
    return links, np.array([i, first.size + j])


def _homotopy(data: _Data, tick: Callable[[], None]) -> NDArray | None:
    easy = data.eased(0.0)
    masses = np.bincount(easy.link_ends.ravel(), np.tile(easy.link_masses, 2))
    parts = []
    for gaps, shares in zip(easy[:2], np.split(masses, [easy.start_gaps.size + 1]), strict=True):
        sites = np.append(0, np.cumsum(gaps))
        parts += [2 * (sites - shares @ sites), np.log(2 * shares)]  # right for two points
    unknowns = _newton(np.concatenate(parts), easy, _ON_THE_WAY, 20, tick)
    for goal in (1.0, 2.0):
        s, stride, velocity = goal - 1, 0.5, 0.0
        while s < goal:
            if unknowns is None or stride < 1e-5:
                return None
            stride = min(stride, goal - s)
            guess = unknowns + stride * velocity
            found = _newton(guess, data.eased(s + stride), _ON_THE_WAY, 8, tick)
            if found is None:
                stride /= 3
            else:
                unknowns, velocity = found, (found - unknowns) / stride
                s, stride = s + stride, 1.5 * stride
    return _newton(unknowns, data, _SETTLED, 40, tick)


def _newton(
    unknowns: NDArray, data: _Data, tolerance: float, steps: int, tick: Callable[[], None]
) -> NDArray | None:
    for _ in range(steps):
        tick()
        equations = _equations(*data.split(unknowns), data)
        if equations is None:
            return None
        residual, jacobian = equations
        if np.abs(residual).max() < _ROUNDING:  # where two groups just touch, a step is all noise
            return unknowns
        *_, step, singular = lapack.dgesv(jacobian, -residual, overwrite_a=True)
        if singular or not np.isfinite(step).all():
            return None
        length = _length(data.split(unknowns), data.split(step))
        unknowns = unknowns + step * _LONGEST_STEP / max(length, _LONGEST_STEP)
        if np.abs(residual).max() < tolerance and length < 1e3 * tolerance:
            return unknowns
    return None


def _length(poles: tuple[Poles, Poles], steps: tuple[Poles, Poles]) -> float:
    """The most that a step changes a residue's logarithm or the distance between neighbours."""
    (labels, _), (moves, growths) = (np.hstack(pair) for pair in (poles, steps))
    return float(max(np.abs(np.diff(moves[np.argsort(labels)])).max(), np.abs(growths).max()))


def _equations(start: Poles, end: Poles, data: _Data) -> tuple[NDArray, NDArray] | None:
    """The residuals, and their derivatives in sigma, log(A), tau and log(B)."""
    distance = start.labels[:, None] - end.labels
    cosh, slope = log_cosh(distance), np.tanh(distance / 2) / 2
    coupling = start.logs[:, None] + end.logs - 2 * cosh
    if not coupling.max() < 100 or (flux := _flux(coupling, slope, data)) is None:
        return None
    first, own_first, other_first = _spacing(start, end, data.start_gaps, cosh, slope)
    last, own_last, other_last = _spacing(end, start, data.end_gaps, cosh.T, -slope.T)
    gauge = _gauge(start, end)
    rows = [[flux[1]], [own_first, other_first], [other_last, own_last], [gauge[1]]]
    return np.concatenate([flux[0], first, last, gauge[0]]), np.block(rows)


def _shares(logs: NDArray) -> tuple[NDArray, NDArray]:
    """The logarithm of the sum of exp(logs) along each row, and each term's share of it."""
    top = logs.max(axis=-1, keepdims=True)
    terms = np.exp(np.maximum(logs - top, _NEGLIGIBLE))
    total = terms.sum(axis=-1, keepdims=True)
    return (top + np.log(total))[..., 0], terms / total


def _half_spacings(other: Poles, gaps: NDArray, cosh: NDArray) -> tuple[NDArray, NDArray]:
    """z(sigma') - z(sigma) = gap for neighbours, solved for the factor sinh((sigma' - sigma)/2)."""
    total, shares = _shares(other.logs - cosh[1:] - cosh[:-1])
    log_sinh = np.log(gaps / 2) - total
    return np.arcsinh(np.exp(np.minimum(log_sinh, 40))) + np.maximum(log_sinh - 40, 0), shares


def _spacing(
    own: Poles, other: Poles, gaps: NDArray, cosh: NDArray, slope: NDArray
) -> tuple[NDArray, NDArray, NDArray]:
    half, shares = _half_spacings(other, gaps, cosh)
    shares *= np.tanh(half)[:, None]
    k, by_own = np.arange(gaps.size), np.zeros((gaps.size, 2 * own.labels.size))
    upper, lower = shares * slope[1:], shares * slope[:-1]
    by_own[k, k + 1], by_own[k, k] = 0.5 - upper.sum(axis=1), -0.5 - lower.sum(axis=1)
    return np.diff(own.labels) / 2 - half, by_own, np.hstack([upper + lower, shares])


def _flux(log_coupling: NDArray, slope: NDArray, data: _Data) -> tuple[NDArray, NDArray] | None:
    """The masses, as the balance of the coupling across each cut of its heaviest spanning tree.

    The margins say the same, but lose a light link between two heavy groups in their rounding.
    """
    if (inside := _cuts(log_coupling)) is None:
        return None
    coupling = np.exp(np.maximum(log_coupling, 3 * _NEGLIGIBLE))
    first, last = np.hsplit(inside, [coupling.shape[0]])
    excess = (inside[:, data.link_ends[0]] - inside[:, data.link_ends[1]]) @ data.link_masses
    bent, residual, jacobian = 2 * slope * coupling, 0.0, 0.0
    for sign, starts, ends in ((1, first, 1 - last), (-1, 1 - first, last)):
        by_a, by_b = starts * (ends @ coupling.T), ends * (starts @ coupling)
        by_sigma, by_tau = -starts * (ends @ bent.T), ends * (starts @ bent)
        total = by_a.sum(axis=1) + np.maximum(-sign * excess, 0)
        residual += sign * np.log(total)
        jacobian += np.hstack([by_sigma, by_a, by_tau, by_b]) * (sign / total[:, None])
    return residual, np.where(np.abs(jacobian) > math.exp(_NEGLIGIBLE), jacobian, 0)


def _cuts(log_coupling: NDArray) -> NDArray | None:
    """For each edge of the heaviest spanning tree, a row with 1 at the atoms that hang from it."""
    n, count = log_coupling.shape[0], sum(log_coupling.shape)
    i, j = np.nonzero(log_coupling > 3 * _NEGLIGIBLE)
    graph = coo_array((101 - log_coupling[i, j], (i, n + j)), shape=(count, count))
    tree = csgraph.minimum_spanning_tree(graph)
    order, parents = csgraph.breadth_first_order(tree, 0, directed=False)
    if order.size < count:
        return None
    inside = np.eye(count)
    for atom in order[:0:-1]:
        inside[parents[atom]] += inside[atom]
    return inside[1:]


def _gauge(start: Poles, end: Poles) -> tuple[NDArray, NDArray]:
    """The strip's three freedoms: its far ends are the edges at t_f/2, and it does not slide."""
    signs = np.array([[1], [-1]])
    (first, p), (last, q) = (_shares(side.logs + signs * side.labels) for side in (start, end))
    rows = np.hstack([signs * p, p, -signs * q, -q])
    return np.append(first - last, 0), np.vstack([rows, np.eye(1, rows.shape[1])])
