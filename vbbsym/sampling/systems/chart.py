"""Lamperti's change of variable: the coordinate z, with dx/dz proportional to the noise."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from vbbsym.sampling.kernels import particles as kernel
from vbbsym.sampling.route import Array
from vbbsym.sampling.systems.domain import Domain, instants
from vbbsym.sampling.systems.model import TINY, Model, evaluate, precise, t, value, vectorised, x

_JUMPS = (sp.Piecewise, sp.Heaviside, sp.sign, sp.floor, sp.ceiling, sp.Mod, sp.frac, sp.atan2)
_FINENESS = 1e-3  # of a table's nodes, in the logarithm of their distance from its middle


@dataclass(frozen=True)
class Chart:
    """x = origin + scale f(shift + direction z), where ``kind`` names f."""

    kind: int
    origin: float = 0.0
    scale: float = 1.0
    power: float = 1.0
    shift: float = 0.0
    direction: float = 1.0
    table: Array = field(default_factory=lambda: np.empty((4, 0)))  # u, and f, f' and f'' there

    @cached_property
    def packed(self) -> Array:
        head = self.kind, self.origin, self.scale, self.power, self.shift, self.direction
        return np.concatenate([head, self.table.ravel()])

    def unfolded(self, z: ArrayLike) -> tuple[Array, Array]:
        """x and dx/dz."""
        points = np.array(z, float, order="C")
        stretches = np.empty_like(points)
        kernel.unfold(self.packed, points.size, points.reshape(-1), stretches.reshape(-1))
        return points, stretches

    def coordinate(self, positions: ArrayLike) -> Array:
        """z, which is infinite at a boundary that the noise alone cannot reach."""
        f = (np.asarray(positions, float) - self.origin) / self.scale
        inverse = {
            kernel.LINEAR: lambda: f,
            kernel.SQUARE: lambda: np.sqrt(np.abs(f)),
            kernel.POWER: lambda: np.abs(f) ** (1 / self.power),
            kernel.EXP: lambda: np.log(np.abs(f)),
            kernel.SINH: lambda: np.arcsinh(f),
            kernel.HAVERSINE: lambda: 2 * np.arcsin(np.sqrt(f.clip(0, 1))),
            kernel.HYPERBOLIC: lambda: 2 * np.arcsinh(np.sqrt(np.abs(f))),
            kernel.TABLE: lambda: self._looked_up(f),
        }[self.kind]
        with np.errstate(divide="ignore", invalid="ignore"):
            return (inverse() - self.shift) * self.direction

    def _looked_up(self, f: Array) -> Array:
        u = np.interp(f, self.table[1], self.table[0], -math.inf, math.inf)
        for _ in range(4):
            found, slope = replace(self, shift=0.0, direction=1.0).unfolded(u)
            u = np.where(slope > 0, u - (found - f) / slope, u)
        return u


def order(shape: sp.Expr, end: sp.Expr, side: int) -> sp.Expr:
    """The k for which ``shape`` goes as |x - end|**k, or as |x|**k at an infinite end."""
    point, distance = beside(end, side)
    return distance * value(shape.diff(x) / shape, 0, point) if shape.has(x) else sp.S.Zero


def beside(end: sp.Expr, side: int, tiny: sp.Expr = TINY) -> tuple[sp.Expr, sp.Expr]:
    """A point next to ``end``, above it if side = 1, and its signed distance from it or from 0."""
    return (end + side * tiny, side * tiny) if end.is_finite else (-side / tiny, -side / tiny)


def noise_shape(model: Model, domain: Domain, last: float) -> sp.Expr:
    """The function of x alone to which the variance is proportional at all times."""
    variance = model.variance
    if not variance.has(x):
        return sp.S.One
    if any(part.has(x) for part in variance.atoms(*_JUMPS)):
        raise ValueError("the noise must be continuous in the position; write it without cases")
    times = instants(variance, last)
    loudest = max(times, key=lambda time: value(variance, time, domain.inside))
    shape = variance.xreplace({t: precise(loudest)})
    for time in times[1:]:
        ratios = [value(variance / shape, time, point) for point in domain.probes]
        if max(ratios) - min(ratios) > TINY:
            raise ValueError(
                f"the noise must be a function of the time multiplied by one of the position, but "
                f"its square is {variance}; bring it to that form with system.change_variable"
            )
    return shape


def find_chart(shape: sp.Expr, domain: Domain) -> Chart:
    """The chart with (dx/dz)**2 proportional to ``shape``. A finite end of z, if any, is at 0."""
    chart = _in_closed_form(shape, domain) or _tabulated(shape, domain)
    low, high = np.sort(chart.coordinate(domain.bounds))
    if math.isfinite(low):
        return replace(chart, shift=float(low))
    return replace(chart, shift=float(high), direction=-1.0) if math.isfinite(high) else chart


def _in_closed_form(shape: sp.Expr, domain: Domain) -> Chart | None:
    """For a power of the distance from one point, or a quadratic."""
    if not shape.has(x):
        return Chart(kernel.LINEAR)
    kinks = [part.args[0] for part in shape.atoms(sp.Abs)]
    if not all(kink.is_polynomial(x) and sp.degree(kink, x) <= 2 for kink in kinks):
        return None
    roots = [root for kink in kinks for root in sp.Poly(kink, x).nroots() if root.is_real]
    if any(domain.low + 1e-14 < root < domain.high - 1e-14 for root in roots):
        return None
    at = precise(domain.inside)
    shape = shape.replace(sp.Abs, lambda u: u * sp.sign(value(u, 0, at)))
    if any(call.has(x) for call in shape.atoms(sp.Function, sp.Max, sp.Min)):
        return None
    a, b, c = (value(shape.diff(x, k), 0, at) for k in range(3))

    def fits(candidate: sp.Expr) -> bool:
        ratios = (evaluate(candidate / shape, 0, point) for point in domain.probes)
        return all(ratio.is_real and abs(ratio - 1) < TINY for ratio in ratios)

    if b != 0 and abs(a * c / b**2 - 1) > TINY:
        k = 1 / (1 - a * c / b**2)
        root = at - k * a / b
        if abs(k) < 100 and fits(a * ((x - root) / (at - root)) ** k):
            origin, side = _nearest_end(root, domain), math.copysign(1, at - root)
            for whole, kind in ((1, kernel.SQUARE), (2, kernel.EXP)):
                if abs(k - whole) < TINY:
                    return Chart(kind, origin, side)
            return Chart(kernel.POWER, origin, side, float(2 / (2 - k)))
    if c == 0 or not fits(a + b * (x - at) + c * (x - at) ** 2 / 2):
        return None
    middle, square = at - b / c, (b / c) ** 2 - 2 * a / c
    width = sp.sqrt(abs(square))
    if square < 0:
        return Chart(kernel.SINH, float(middle), float(width))
    low, high = (_nearest_end(middle + side * width, domain) for side in (-1, 1))
    if c < 0:
        return Chart(kernel.HAVERSINE, low, high - low)
    near, far = (high, low) if at > high else (low, high)
    return Chart(kernel.HYPERBOLIC, near, near - far)


def _nearest_end(point: sp.Expr, domain: Domain) -> float:
    """``point``, without the rounding that sets it apart from an end of the domain."""
    return float(next((e for e in (domain.low, domain.high) if abs(e - point) < TINY), point))


def _tabulated(shape: sp.Expr, domain: Domain) -> Chart:
    below, above = (
        _half_table(shape, domain, domain.low, 1),
        _half_table(shape, domain, domain.high, -1),
    )
    return Chart(kernel.TABLE, table=np.hstack([below[:, :0:-1], above]))


def _half_table(shape: sp.Expr, domain: Domain, end: sp.Expr, side: int) -> Array:
    """From the middle towards ``end``, for as long as cubic pieces follow the map."""
    middle, edge = domain.inside, float(end)
    wall = math.isfinite(edge) and order(shape, end, side) < 2 - 1e-9
    v = sp.Symbol("v")
    if wall:  # the square takes the root out of the integrand
        path, grid = edge + (middle - edge) * (1 - v) ** 2, np.linspace(0, 1, 2001)
    elif math.isfinite(edge):
        path, grid = (
            edge + (middle - edge) * sp.exp(-v),
            np.arange(0, 25 if edge else 60, _FINENESS),
        )
    else:
        path, grid = middle - side * 1e-4 * sp.sinh(v), np.arange(0, 40, _FINENESS)
    along, variance = vectorised(path, v), vectorised(shape, x)
    nodes, weights = np.polynomial.legendre.leggauss(3)
    inner = grid[:-1, None] + np.diff(grid)[:, None] * (nodes + 1) / 2
    f = along(grid)
    if wall:
        f[-1] = edge
    with np.errstate(all="ignore"):
        speeds = vectorised(path.diff(v), v)(inner) / np.sqrt(variance(along(inner)))
        du = speeds @ weights * np.diff(grid) / 2
        slope, bend = np.sqrt(np.abs(variance(f))), vectorised(shape.diff(x) / 2, x)(f)
        implied = du * (slope[1:] + slope[:-1]) / 2 - du**2 * np.diff(bend) / 12
        u = np.append(0, np.cumsum(du))
        good = (np.abs(implied / np.diff(f) - 1) < _FINENESS / 4) & (np.diff(u) != 0)
    if wall and not good.all():
        raise ValueError(
            f"the noise is too irregular next to {edge:g}: its square must be a power or a "
            "quadratic, or else be smooth there with at most a simple zero; change the variable"
        )
    return np.array([u, f, slope, bend])[:, : 1 + np.append(good, False).argmin()]
