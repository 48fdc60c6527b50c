"""The Green's function G(y) = E[exp(y)/(exp(y) - x)]/t_f, (40) of arXiv:2103.02545."""

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.progress import progress
from vbbsym.limit.ends import Atoms, Flat, Spread
from vbbsym.limit.kernels import flow as limit_flow
from vbbsym.limit.kernels import strip
from vbbsym.limit.kernels.fields import Flow
from vbbsym.limit.pieces import Pieces
from vbbsym.limit.reduction import Setting
from vbbsym.limit.shapes.atomic import along
from vbbsym.limit.shapes.base import Shape, in_batches
from vbbsym.limit.transport.chart import Chart

_FAR = 1e250  # a real part at which G has reached its limit for every law that is accepted


def green(setting: Setting, shape: Shape, y: NDArray) -> NDArray:
    """G at a 1-D array. On the cut, the sign of the zero in Im(y) picks the side."""
    out = np.full(y.size, complex(np.nan, np.nan))
    valid = ~np.isnan(y.real) & np.isfinite(y.imag)
    real, angle = np.clip(y.real[valid], -_FAR, _FAR), y.imag[valid]
    angle = np.where(np.abs(angle) <= np.pi, angle, np.arctan2(np.sin(angle), np.cos(angle)))
    upper = _in_upper_strip(setting, shape, real + 1j * np.abs(angle))
    # Im(G) is never positive above the axis, and the sign of its zero is made to agree.
    out.real[valid] = upper.real / setting.t_f
    out.imag[valid] = np.copysign(upper.imag * (np.abs(angle) < np.pi) / setting.t_f, -angle)
    return out


def _in_upper_strip(setting: Setting, shape: Shape, y: NDArray) -> NDArray:
    start, end, t_f = setting.start, setting.end, setting.t_f
    if setting.u == 0:
        if isinstance(start, Spread):
            return _at_rest(start.pieces, t_f, y)
        return _along_characteristics(start, t_f, 0.0, y)
    # Burgers' equation holds in the paper's x only if the end's width equals the variance.
    if (
        not isinstance(start, Spread)
        and isinstance(end, Flat)
        and end.upper - end.lower == setting.variance
    ):
        rate = setting.u / setting.v / t_f
        return _along_characteristics(start, t_f, rate * setting.variance, y - rate * end.lower)
    out = np.empty_like(y)
    with progress("Green's function", y.size) as advance:
        for i, point in enumerate(y):
            out[i] = _by_quadrature(shape, setting.v * t_f, point)
            advance()
    return out


def _at_rest(start: Pieces, length: float, y: NDArray) -> NDArray:
    """1/(1 - exp(-x)) = (1 + coth(x/2))/2, so G is the field of the start."""
    field, y = Chart.to_flat(start.centred(length)).start.field, y - start.mean / length
    y.imag = np.maximum(y.imag, 1e-15 * start.extent / length)
    return 0.5 + in_batches(
        "Green's function", 1000, y.size, lambda a, b: strip.fields(field, y[a:b])
    )


def _along_characteristics(
    start: Flat | Atoms, length: float, strength: float, y: NDArray
) -> NDArray:
    if isinstance(start, Atoms):
        flow = Flow(start.sites, start.weights, 1 / length, 0.0, strength)
    else:
        width = (start.upper - start.lower) / length
        flow = Flow(np.array([start.lower]), np.ones(1), 1 / length, width, strength)
    y = y - flow.sites[0] / length
    g = along("Green's function", flow, y.size, lambda a, b: limit_flow.greens(flow, y[a:b]))
    if strength == 0:  # the start's own poles and logarithmic singularities
        g[~np.isfinite(g)] = np.where(y[~np.isfinite(g)].real == 0, -np.inf, np.inf)
    return g


def _by_quadrature(shape: Shape, length: float, y: complex) -> complex:
    """The mean of 1/(1 - exp(position/length - y)), with the pole's share taken exactly."""
    place = y.real * length
    nearest = min(int(np.searchsorted(shape.intervals[:, 1], place)), shape.anchors.size - 1)
    home, (lower, upper) = shape.anchors[nearest], shape.spans[nearest]
    # Within rounding of an edge, the slab below would be taken at its own singularity.
    depth = min(place - home - lower, upper - (place - home))
    inside = depth > 4 * np.spacing(abs(home) + max(-lower, upper))
    level = float(shape.pdf(np.array(place))) if inside else 0.0
    angle = max(y.imag, np.finfo(float).tiny)

    def remainder(anchor: NDArray, offset: NDArray, density: NDArray) -> NDArray:
        z = (anchor - place + offset) / length - 1j * angle
        inward = np.where(z.real > 0, -z, z)
        kernel = np.where(z.real > 0, np.exp(inward), -1) / np.expm1(inward)
        # At a node that rounding cannot tell from the pole, the difference below is all noise.
        kernel[np.abs(z) * length < 2 * np.spacing(np.abs(anchor) + np.abs(offset))] = 0
        # The last term is the integral's own size, against which its error is judged.
        return (density - level * (anchor == home)) * kernel + slab * density

    slab = 0j
    if level > 0:
        shifted = np.array([complex((place - home) / length, angle)])
        slab = _along_characteristics(Flat(lower, upper), length, 0.0, shifted)[0]
        slab *= level * (upper - lower)
    return complex(shape.integrate(remainder))
