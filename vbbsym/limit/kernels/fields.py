"""The Green's function of the start, (61) of arXiv:2103.02545, for atoms and for a flat start.

In the variable xi = r + i*s it is g(xi) = mean of 1/(1 - exp(a - xi)) over the scaled starting
positions a. These are measured from one atom, the anchor, and g leaves out the weight of the atoms
below the anchor, so that a narrow interval far from the origin keeps its digits.
"""

import math
from typing import NamedTuple

from numpy.typing import NDArray

from vbbsym._core.jit import jit

_FAR = 700.0  # beyond this distance g is constant in doubles


class Flow(NamedTuple):
    """The characteristics y = xi + strength*g(xi), eq. (60)."""

    sites: NDArray
    weights: NDArray
    scale: float  # a = scale*site
    width: float  # of a flat start from a = 0; it is 0 for atoms
    strength: float


@jit
def decay_and_rest(distance: float) -> tuple[float, float]:
    """exp(-distance) and 1 less that, each with full precision, from one call."""
    if distance < 0.5:
        rest = -math.expm1(-distance)
        return 1 - rest, rest
    decay = math.exp(-distance)
    return decay, 1 - decay


@jit
def prepare(flow: Flow, anchor: int, r: float, work: NDArray) -> float:
    """Store what does not depend on s, and return the weight between the anchor and r."""
    passed = 0.0
    for j in range(flow.sites.size):
        x = r - flow.scale * (flow.sites[j] - flow.sites[anchor])
        work[0, j], work[1, j] = decay_and_rest(abs(x))
        work[2, j] = 1.0 if x > 0 else -1.0
        passed += flow.weights[j] * (int(x > 0) - int(j < anchor))
    return passed


@jit(fastmath={"reassoc", "contract"})
def _atoms(weights: NDArray, s: float, work: NDArray) -> tuple[complex, complex]:
    half_sine = math.sin(s / 2)
    sine, versine = 2 * half_sine * math.cos(s / 2), 2 * half_sine**2
    real = imag = slope_real = slope_imag = 0.0
    for j in range(weights.size):
        decay, rest, side = work[0, j], work[1, j], work[2, j]
        size = decay / (rest * rest + 2 * decay * versine)
        a, b = size * (rest - versine), size * sine  # a + i*b = 1/expm1(|x| - i*s)
        real += weights[j] * side * a
        imag -= weights[j] * b
        slope_real -= weights[j] * (a * (1 + a) - b * b)
        slope_imag += weights[j] * side * b * (1 + 2 * a)
    return complex(real, imag), complex(slope_real, slope_imag)


@jit
def _flat(width: float, r: float, s: float) -> tuple[complex, complex]:
    """g = log((1 - exp(xi))/(1 - exp(xi - width)))/width, free of overflow and cancellation."""
    r = min(max(r, -_FAR), width + _FAR)
    sine, cosine, versine = math.sin(s), math.cos(s), 2 * math.sin(s / 2) ** 2
    low, high, loss = math.expm1(-r), math.expm1(r - width), -math.expm1(-width)
    near = complex(low * cosine - versine, -math.exp(-r) * sine)  # expm1(-xi)
    far = complex(high * cosine - versine, math.exp(r - width) * sine)  # expm1(xi - width)
    angle = math.atan2(loss * sine, (2 - loss) * versine - low * high)
    change = loss * math.exp(r) * complex(cosine, sine) * _reciprocal(far)
    if abs(change) < 0.5:
        size = math.log1p(change.real * (2 + change.real) + change.imag**2) / 2
    else:
        size = r + math.log(abs(near) / abs(far))
    return complex(size / width, -angle / width), loss / width * _reciprocal(near * far)


@jit
def _reciprocal(z: complex) -> complex:
    """1/z. numba's own complex division raises at 0."""
    size = abs(z)
    return complex(z.real / size / size, -z.imag / size / size)


@jit
def field(flow: Flow, r: float, s: float, passed: float, work: NDArray) -> tuple[complex, complex]:
    """g and its derivative, after ``prepare`` at the same r."""
    if flow.width > 0:
        return _flat(flow.width, r, s)
    value, slope = _atoms(flow.weights, s, work)
    return value + passed, slope


@jit
def mass(weights: NDArray, s: float, side: int, work: NDArray) -> float:
    """The probability below (side 1) or above (side -1) the point of the support with this label.

    It is the imaginary part of the antiderivative of g along the characteristics.
    """
    sine, versine = math.sin(s), 2 * math.sin(s / 2) ** 2
    total = 0.0
    for j in range(weights.size):
        decay, rest = work[0, j], work[1, j]
        real = decay * (rest - versine) / (rest * rest + 2 * decay * versine)
        crossed = (math.atan2(decay * sine, rest + decay * versine) - s * real) / math.pi
        total += weights[j] * (1 - crossed if work[2, j] == side else crossed)
    return total


@jit
def pressure(flow: Flow, anchor: int, r: float) -> tuple[float, float, float]:
    """-g' at a real r, and its next two derivatives. The support is where it passes 1/strength."""
    value = slope = curvature = 0.0
    for j in range(flow.sites.size):
        x = r - flow.scale * (flow.sites[j] - flow.sites[anchor])
        decay, rest = decay_and_rest(abs(x))
        own = decay / rest**2
        value += flow.weights[j] * own
        slope -= flow.weights[j] * own * math.copysign((1 + decay) / rest, x)
        curvature += flow.weights[j] * own * (1 + 6 * own)
    return value, slope, curvature
