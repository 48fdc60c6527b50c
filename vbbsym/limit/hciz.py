"""The large-N limit of the Harish-Chandra-Itzykson-Zuber integral."""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import integrate

from vbbsym._core.arguments import positive
from vbbsym.limit.ends import Flat, Given, pieces_of, read_ends
from vbbsym.limit.pieces import Pieces
from vbbsym.limit.reduction import general_route, require_moderate
from vbbsym.limit.shapes.base import in_batches
from vbbsym.limit.transport.panels import PLAIN, Panels
from vbbsym.limit.transport.poles import log_cosh
from vbbsym.limit.transport.route import NOISE, Between, unreached
from vbbsym.limit.transport.solution import Level, Placed

_ACCEPTED = 1e-5  # the greatest default error, relative if the value exceeds 1
_ROUNDING = 1e-13
_STEP, _MARGIN = 0.2, 40.0  # of the trapezoidal rule along the middle of the strip
_MAX_PAIRED = 30_000


def hciz_limit(
    start: Given,
    end: Given,
    t_f: float = 1.0,
    *,
    variance: float = 1.0,
    weights: ArrayLike | None = None,
    end_weights: ArrayLike | None = None,
    atol: float | None = None,
) -> float:
    """The limit of ``Bridge.log_hciz()``/N**2, for matrices whose spectra tend to the two ends.

    That is the limit of log(mean of exp(c*N*tr(A U B U*)))/N**2 over unitary U, with
    c = 1/(variance*t_f). The ends and their weights are as for ``LimitLaw``.

    The error, estimated by refinement, is at most ``atol``, or a ValueError says what was reached.
    By default it is at most 1e-5 of the larger of 1 and the value, and usually under 1e-9.

    >>> from scipy import stats
    >>> wigner = stats.semicircular(scale=2)
    >>> r = math.sqrt(5)
    >>> round(hciz_limit(wigner, wigner), 10), round((r - 1 - math.log((1 + r) / 2)) / 2, 10)
    (0.3774280762, 0.3774280762)
    >>> round(hciz_limit([-1, 1], [-1, 1], t_f=4), 12)
    0.03125
    """
    diffusion = positive("variance", variance) * positive("t_f", t_f)
    atol = None if atol is None else positive("atol", atol)
    require_moderate("variance*t_f", diffusion, 1e-300)
    first, last = read_ends(start, end, weights, end_weights)
    first, last = (last, first) if isinstance(first, Flat) else (first, last)
    a, b = pieces_of(first), pieces_of(last)
    shift, coupling = a.mean * b.mean / diffusion, a.extent * b.extent / diffusion
    if not math.isfinite(shift + coupling):
        raise ValueError("the ends' product over variance*t_f overflows; change the units")
    # Moving one end moves the value by at most that distance times the other's reach.
    floor = (a.blur * np.abs(b.bounds).max() + b.blur * np.abs(a.bounds).max()) / diffusion
    obstacle = NOISE
    if coupling < 1e-5:  # the next term is under coupling**3/300
        centred, error = (a.centred(a.extent or 1), b.centred(b.extent or 1)), coupling**3 / 300
        value = coupling**2 / 2 * math.prod((e.weights * e.nodes**2).sum() for e in centred)
    elif isinstance(last, Flat):
        value = (
            _flats(coupling)
            if isinstance(first, Flat)
            else _to_flat(a.centred(diffusion / b.extent))
        )
        error = _ROUNDING * value
    else:
        route = general_route(a, b, diffusion)
        (value, error), obstacle = refined(route, atol), route.solution.obstacle or obstacle
    value, error = float(value + shift), error + floor + math.ulp(shift)
    if not error <= (goal := atol or _ACCEPTED * max(1, abs(value))):
        raise unreached("the HCIZ limit's error", error, goal, obstacle)
    return value


def refined(route: Between, atol: float | None) -> tuple[float, float]:
    """The limit between the centred ends, and its error."""
    tried, between_atoms = [], cache(_between_atoms)
    for _, level in route.solution.levels():
        value = between_atoms(level)
        size = max(1, abs(value))
        error = (
            _ROUNDING * size + _lumping(level.start, route.end) + _lumping(level.end, route.start)
        )
        if level.coarser and not level.is_exact:
            # Two orders can err alike by chance, so the change before counts too.
            before, earliest = between_atoms(level.coarser), level.coarser.coarser
            earlier_change = abs(before - between_atoms(earliest)) if earliest else math.inf
            error += abs(value - before) + earlier_change / 30
        tried.append((value, error))
        if error <= (atol or size * level.goal(1e-10, 1e-6, _ACCEPTED)):
            break
    return min(tried, key=lambda attempt: attempt[1])


def _lumping(side: Placed, other: Pieces) -> float:
    """Lumps keep their panel's mean, so they change less than mass times width times width."""
    panels = side.panels
    return float((panels.masses * panels.lengths(PLAIN))[side.lumped].sum() * other.extent / 4)


def _log_sinhc(x: NDArray | float) -> NDArray:
    """log(sinh(x/2)/(x/2)), to full relative accuracy."""
    x = np.abs(x)
    large, square = np.maximum(x, 0.5), np.minimum(x, 0.5) ** 2 / 4
    series = sum(square**k / math.factorial(2 * k + 1) for k in range(6, 0, -1))
    return np.where(x < 0.5, np.log1p(series), large / 2 + np.log(-np.expm1(-large) / large))


def _flats(coupling: float) -> float:
    """As ``_to_flat``, where the distance between two walkers has the density 2*(1 - s)."""

    def term(log_s: float) -> float:
        s = math.exp(log_s)
        return s * (1 - s) * float(_log_sinhc(coupling * s))

    return float(integrate.quad(term, -25, 0, epsabs=0, epsrel=_ROUNDING, limit=200)[0])


def _to_flat(start: Pieces) -> float:
    """Half the mean of log(sinh(x/2)/(x/2)) over the distances x between two labels."""
    panels, count = Panels.of(start), 0
    while (
        count < (count := panels.masses.size + panels.opens.size)
        and panels.masses.size <= _MAX_PAIRED
    ):
        panels = panels.shortened(PLAIN, 1e-16, times=2)
    if (
        panels.masses.size > _MAX_PAIRED
        or (rule := panels.quadrature(12).rule).sites.size > _MAX_PAIRED
    ):
        raise ValueError(
            f"the product of the ends' widths over variance*t_f is {start.extent:.3g}, which needs "
            f"over {_MAX_PAIRED} points of quadrature; choose a longer t_f"
        )
    sites, masses = rule
    rows = in_batches(
        "HCIZ",
        10**6 // sites.size,
        sites.size,
        lambda a, b: _log_sinhc(sites[a:b, None] - sites) @ masses,
    )
    return float(rows @ masses / 2)


def _between_atoms(level: Level) -> float:
    """The limit is homogeneous of degree 2 in the masses and one end's sites, so Euler's identity
    gives it from its derivatives, which are the finite parts of the integral of w dz."""
    start, end = level.start, level.end
    (a, alpha), (b, beta) = start.quadrature.rule, end.quadrature.rule
    first, last = np.exp(start.poles.logs), np.exp(end.poles.logs)
    distance = start.poles.labels[:, None] - end.poles.labels
    cosh, tanh = log_cosh(distance), np.tanh(distance / 2) / 2
    constant = start.field.constant * end.field.constant + first.sum() * last.sum() / 4
    rational = alpha @ tanh @ (last * b) - (first * a) @ tanh @ beta + constant - 1
    logarithms = _pairs(start, last, cosh) + _pairs(end, first, cosh.T) - alpha @ cosh @ beta
    return float((_correlation(level) + rational) / 2 + logarithms)


def _pairs(side: Placed, residues: NDArray, cosh: NDArray) -> float:
    """Half the mean of log(2*sinh((label - label')/2)/(site - site'))."""
    (sites, masses), labels = side.quadrature.rule, side.poles.labels
    distance, secant = np.abs(labels[:, None] - labels), np.exp(-np.minimum(cosh, 150))
    with np.errstate(divide="ignore", invalid="ignore"):
        far = distance / 2 + np.log(-np.expm1(-distance) / np.abs(sites[:, None] - sites))
        near = -np.log(secant * residues @ secant.T)  # the same, with the common factor cancelled
    return float(masses @ np.where(distance < 1, near, far) @ masses / 2)


def _correlation(level: Level) -> float:
    """The mean of tr(A U B U*)/N: the residues of z*w**2/2 dz at the start's poles, less 1/2."""
    (sigma, log_a), (tau, log_b) = level.start.poles, level.end.poles
    line = np.arange(min(sigma[0], tau[0]) - _MARGIN, max(sigma[-1], tau[-1]) + _MARGIN, _STEP)

    def terms(first: int, last: int) -> NDArray:
        xi = line[first:last, None] + 0.5j * np.pi
        tanh = np.tanh((xi - tau) / 2)
        z = level.end.field.constant + tanh @ np.exp(log_b) / 2
        w = level.start.field.constant + 1 / np.tanh((xi - sigma) / 2) @ np.exp(log_a) / 2
        return (z * w**2 * ((1 - tanh**2) @ np.exp(log_b)) / 8).imag

    return float(-_STEP * in_batches("HCIZ", 500, line.size, terms).sum() / np.pi - 0.5)
