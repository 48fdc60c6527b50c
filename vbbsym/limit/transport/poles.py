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
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csgraph
from scipy.sparse.linalg import splu

# Groups of equal mass at the two ends may never meet, and are then infinitely far apart in the
# strip. This share of an atom is sent from one to the other, which keeps the distance finite.
TRICKLE = 1e-15
_NEGLIGIBLE = -80.0  # the logarithm of a share that is dropped, before it becomes subnormal
_TIE = Fraction(1, 10**13)  # masses that differ by this share of a tail are equal, but for rounding
_BLOCK = 52  # cuts at a time, so that an atom's side of each is one bit of a double
_LONGEST_STEP = 4.0
_ROUNDING = 1e-13
# Lengths of Newton's last step: one that leaves only rounding, and one that is enough on the way.
_SETTLED, _ON_THE_WAY = 1e-7, 0.2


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

    def heavier(self, extra: float) -> "_Data":
        return self._replace(link_masses=self.link_masses + extra)

    def split(self, unknowns: NDArray) -> tuple[Poles, Poles]:
        n, m = self.start_gaps.size + 1, self.end_gaps.size + 1
        sigma, log_a, tau, log_b = np.split(unknowns, [n, 2 * n, 2 * n + m])
        return Poles(sigma, log_a), Poles(tau, log_b)


def solve(
    start: Rule, end: Rule, guess: tuple[Poles, Poles] | None, tick: Callable[[], None]
) -> tuple[Poles, Poles] | None:
    """The poles of both ends, or None. ``tick`` is called before each of Newton's steps."""
    data = _Data(np.diff(start.sites), np.diff(end.sites), *_links(start.masses, end.masses))
    found = None
    with np.errstate(all="ignore"):  # a step that overflows is rejected
        if guess is not None:
            found = _newton(
                np.concatenate([*guess[0], *guess[1]]), data, _SETTLED, tick, patience=8
            )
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
    for k in range(len(levels) - 1):  # rounding must not decide which way a trickle runs
        (low, side), (high, other) = levels[k : k + 2]
        if side != other and high - low <= _TIE * min(low, 1 - high):
            levels[k : k + 2] = (low, 0), (low, 1)
    cuts = [Fraction(0), *(level for level, _ in levels), Fraction(1)]
    j = np.cumsum([0, *(side for _, side in levels)])
    i = np.arange(j.size) - j
    links = np.maximum(
        [float(b - a) for a, b in pairwise(cuts)], TRICKLE * np.minimum(first[i], last[j])
    )
    return links, np.array([i, first.size + j])


def _homotopy(data: _Data, tick: Callable[[], None]) -> NDArray | None:
    """From so much extra mass on each link that the ends are nearly points, down to none.

    The extra mass acts as an interior-point method's barrier: no two groups can part abruptly.
    """
    extra = 1 + 4 * data.start_gaps.sum() * data.end_gaps.sum() / data.link_masses.size
    unknowns = _newton(_between_points(data.heavier(extra)), data.heavier(extra), _ON_THE_WAY, tick)
    s, last = math.log(extra), math.log(data.link_masses.min() / 100)
    stride, velocity = 1.0, np.zeros(1)
    while unknowns is not None and s > last and stride > 1e-3:
        stride = min(stride, s - last)
        guess = unknowns + stride * velocity
        if (found := _newton(guess, data.heavier(math.exp(s - stride)), _ON_THE_WAY, tick)) is None:
            stride /= 3
            continue
        surprise = _length(data.split(found), data.split(found - guess))
        unknowns, velocity, s = found, (found - unknowns) / stride, s - stride
        stride = max(stride * min(max((surprise + 1e-9) ** -0.5, 0.7), 2.5), 2e-3)
    return None if unknowns is None else _newton(unknowns, data, _SETTLED, tick, patience=30)


def _between_points(data: _Data) -> NDArray:
    """The unknowns to first order in the ends' widths."""
    masses = np.bincount(data.link_ends.ravel(), np.tile(data.link_masses, 2))
    root, parts = math.sqrt(data.link_masses.sum()), []
    for gaps, own in zip(data[:2], np.split(masses, [data.start_gaps.size + 1]), strict=True):
        sites = np.append(0, np.cumsum(gaps))
        parts += [2 * (sites - np.average(sites, weights=own)) / root, np.log(2 * own / root)]
    return np.concatenate(parts)


def _newton(
    unknowns: NDArray,
    data: _Data,
    tolerance: float,
    tick: Callable[[], None],
    patience: int = 1,
) -> NDArray | None:
    """Newton's method, given up after more than ``patience`` steps that are slow to shrink."""
    shortest = _LONGEST_STEP * 3
    while patience >= 0:
        tick()
        if (equations := _equations(*data.split(unknowns), data)) is None:
            return None
        residual, jacobian = equations
        # Where two groups just touch, the Jacobian is nearly singular and the last step all noise.
        if np.abs(residual).max() < _ROUNDING:
            return unknowns
        if (step := _solved(jacobian, -residual)) is None:
            return None
        length = _length(data.split(unknowns), data.split(step))
        unknowns = unknowns + step * _LONGEST_STEP / max(length, _LONGEST_STEP)
        if length < tolerance:
            return unknowns
        patience, shortest = patience - (length > 0.8 * shortest), min(length, shortest)
    return None


def _solved(matrix: NDArray, vector: NDArray) -> NDArray | None:
    """A long strip's Jacobian is nearly banded, and Newton's method forgives what is dropped."""
    large = np.abs(matrix) > 1e-13
    try:
        if np.count_nonzero(large) > matrix.size / 8:
            solution = np.linalg.solve(matrix, vector)
        else:
            sparse = coo_array((matrix[large], np.nonzero(large)), shape=matrix.shape)
            solution = splu(sparse.tocsc()).solve(vector)
    except (np.linalg.LinAlgError, RuntimeError):  # singular
        return None
    return solution if np.isfinite(solution).all() else None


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
    if (tree := _cuts(log_coupling)) is None:
        return None
    (inside, lightest), (n, m) = tree, log_coupling.shape
    coupling = np.exp(np.maximum(log_coupling, 3 * _NEGLIGIBLE))
    i, j = np.nonzero(log_coupling > lightest + _NEGLIGIBLE / 2)
    excess = (inside[:, data.link_ends[0]] - inside[:, data.link_ends[1]]) @ data.link_masses
    residual, jacobian = np.zeros(n + m - 1), np.zeros((n + m - 1, 2 * (n + m)))
    by_sigma, by_a, by_tau, by_b = np.hsplit(jacobian, [n, 2 * n, 2 * n + m])
    for top in range(0, residual.size, _BLOCK):
        # Neighbouring cuts are crossed only by the pairs within one window of the strip.
        cuts = slice(top, top + _BLOCK)
        sides = 2.0 ** np.arange(len(inside[cuts])) @ inside[cuts]
        crossing = sides[i] != sides[n + j]
        a, b = (slice(k[crossing].min(), k[crossing].max() + 1) for k in (i, j))
        first, last, near = inside[cuts, a], inside[cuts, n:][:, b], coupling[a, b]
        bent = 2 * slope[a, b] * near
        for sign, starts, ends in ((1, first, 1 - last), (-1, 1 - first, last)):
            sent = starts * (ends @ near.T)
            total = sent.sum(axis=1) + np.maximum(-sign * excess[cuts], 0)
            residual[cuts] += sign * np.log(total)
            scale = sign / total[:, None]
            by_a[cuts, a] += scale * sent
            by_b[cuts, b] += scale * ends * (starts @ near)
            by_sigma[cuts, a] -= scale * starts * (ends @ bent.T)
            by_tau[cuts, b] += scale * ends * (starts @ bent)
    return residual, jacobian


def _cuts(log_coupling: NDArray) -> tuple[NDArray, float] | None:
    """For each edge of the heaviest spanning tree, a row with 1 at the atoms that hang from it.

    The logarithm of the lightest edge comes with them.
    """
    n, count = log_coupling.shape[0], sum(log_coupling.shape)
    for least in (-25.0, -50.0, 3 * _NEGLIGIBLE):  # the fewer the edges, the quicker
        i, j = np.nonzero(log_coupling > least)
        graph = coo_array((101 - log_coupling[i, j], (i, n + j)), shape=(count, count))
        tree = csgraph.minimum_spanning_tree(graph)
        if tree.nnz == count - 1:
            break
    else:
        return None
    order, parents = csgraph.breadth_first_order(tree, 0, directed=False)
    inside = np.eye(count)
    for atom in order[:0:-1]:
        inside[parents[atom]] += inside[atom]
    return inside[1:], 101 - tree.data.max()


def _gauge(start: Poles, end: Poles) -> tuple[NDArray, NDArray]:
    """The strip's three freedoms: its far ends are the edges at t_f/2, and it does not slide."""
    signs = np.array([[1], [-1]])
    (first, p), (last, q) = (_shares(side.logs + signs * side.labels) for side in (start, end))
    rows = np.hstack([signs * p, p, -signs * q, -q])
    return np.append(first - last, 0), np.vstack([rows, np.eye(1, rows.shape[1])])
