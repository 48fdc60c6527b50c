"""Elementary functions without calls or branches, so that the loops around them vectorise."""

import math

import numpy as np

from vbbsym._core.jit import jit

_FRACTION_BITS = 52
_EXPONENT_BIAS = 1023
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_LOG_TWO = math.log(2)
_SATURATION = -40.0  # expm1 rounds to -1 below this
_TAN_EIGHTH_PI = math.tan(math.pi / 8)

# Taylor coefficients, highest first. Each series is cut where its terms fall below 2**-56.
_EXPM1_SERIES = tuple(1 / math.factorial(k) for k in range(13, 0, -1))
_ATANH_SERIES = tuple(2 / k for k in range(21, 0, -2))
# LLVM will not unroll a series as long as atan's, so its two signs are summed apart.
_ATAN_ADDED, _ATAN_TAKEN = (tuple(1 / k for k in range(top, 0, -4)) for top in (41, 39))
_COS_SERIES = tuple((-1) ** k / math.factorial(2 * k) for k in range(9, -1, -1))


@jit(fastmath={"contract"}, forceinline=True)
def _horner(series: tuple[float, ...], x: float) -> float:
    total = 0.0
    for index in range(len(series)):
        total = total * x + series[index]
    return total


@jit(fastmath={"contract"}, forceinline=True)
def _exp_parts(x: float) -> tuple[float, float]:
    """The 2**k and r of exp(x) = 2**k (1 + r), with 1/2 <= (1 + r)**2 <= 2."""
    twos = np.floor(x * (1 / _LOG_TWO) + 0.5)
    rest = x - twos * _LOG_TWO
    # Through 32 bits, which vectorises, and then widened, since without the JIT nothing else does.
    exponent = np.int64(np.int32(twos)) + _EXPONENT_BIAS
    power = np.int64(exponent << _FRACTION_BITS).view(np.float64)
    return power, rest * _horner(_EXPM1_SERIES, rest)


@jit(fastmath={"contract"}, forceinline=True)
def exp(x: float) -> float:
    """exp(x) for |x| <= 700, within two units in the last place and one rounding of x."""
    power, rest = _exp_parts(x)
    return power * rest + power


@jit(fastmath={"contract"}, forceinline=True)
def expm1(x: float) -> float:
    """exp(x) - 1 for x <= 0, within two units in the last place."""
    power, rest = _exp_parts(max(x, _SATURATION))
    return power * rest + (power - 1)


@jit(fastmath={"contract"}, forceinline=True)
def _split(x: float) -> tuple[np.int64, float]:
    """The k and r of a positive, normal x = 2**k (1 + r), with 1/2 <= (1 + r)**2 < 2."""
    bits = np.float64(x).view(np.int64)
    twos = (bits - _ROOT_HALF_BITS) >> _FRACTION_BITS
    return twos, np.int64(bits - (twos << _FRACTION_BITS)).view(np.float64) - 1


@jit(fastmath={"contract"}, forceinline=True)
def _log_of_parts(twos: np.int64, rest: float) -> float:
    ratio = rest / (2 + rest)
    return np.int32(twos) * _LOG_TWO + ratio * _horner(_ATANH_SERIES, ratio * ratio)


@jit(fastmath={"contract"}, forceinline=True)
def log(x: float) -> float:
    """log(x) for a positive, normal x, within four units in the last place."""
    twos, rest = _split(x)
    return _log_of_parts(twos, rest)


@jit(fastmath={"contract"}, forceinline=True)
def log1p(x: float) -> float:
    """log(1 + x) for x > -1, within four units in the last place."""
    twos, rest = _split(1 + x)
    return _log_of_parts(twos, x if twos == 0 else rest)


@jit(fastmath={"contract"}, forceinline=True)
def cbrt(x: float) -> float:
    """The cube root of a positive, normal x, within a few roundings of log(x)."""
    return exp(log(x) * (1 / 3))


@jit(fastmath={"contract"}, forceinline=True)
def cos(x: float) -> float:
    """cos(x) for |x| <= 1, within two units in the last place."""
    return _horner(_COS_SERIES, x * x)


@jit(fastmath={"contract"}, forceinline=True)
def atan2(y: float, x: float) -> float:
    """The angle of a point of the first quadrant, within four units in the last place."""
    low, high = min(x, y), max(x, y)
    turned = low > _TAN_EIGHTH_PI * high  # then measure from the diagonal
    ratio = (low - high if turned else low) / (low + high if turned else high)
    series = _horner(_ATAN_ADDED, ratio**4) - ratio**2 * _horner(_ATAN_TAKEN, ratio**4)
    angle = turned * (math.pi / 4) + ratio * series
    return math.pi / 2 - angle if y > x else angle


@jit(fastmath={"contract"}, forceinline=True)
def atan(x: float) -> float:
    """atan(x) for x >= 0."""
    return atan2(x, 1.0)
