"""expm1, log and log1p without calls or branches, so that the loops around them vectorise."""

import math

import numpy as np

from vbbsym.kernels.jit import jit

_FRACTION_BITS = 52
_EXPONENT_BIAS = 1023
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_LOG_TWO = math.log(2)
_SATURATION = -40.0  # expm1 rounds to -1 below this

# Taylor coefficients, highest first. Each series is cut where its terms fall below 2**-56.
_EXPM1_SERIES = tuple(1 / math.factorial(k) for k in range(13, 0, -1))
_ATANH_SERIES = tuple(2 / k for k in range(21, 0, -2))


@jit(fastmath={"contract"}, forceinline=True)
def expm1(x: float) -> float:
    """exp(x) - 1 for x <= 0, within two units in the last place."""
    x = max(x, _SATURATION)
    twos = np.floor(x * (1 / _LOG_TWO) + 0.5)
    rest = x - twos * _LOG_TWO
    series = 0.0
    for index in range(len(_EXPM1_SERIES)):
        series = (series + _EXPM1_SERIES[index]) * rest
    power = np.int64((np.int32(twos) + _EXPONENT_BIAS) << _FRACTION_BITS).view(np.float64)
    return power * series + (power - 1)


@jit(fastmath={"contract"}, forceinline=True)
def _split(x: float) -> tuple[np.int64, float]:
    """The k and r of a positive, normal x = 2**k (1 + r), with 1/2 <= (1 + r)**2 < 2."""
    bits = np.float64(x).view(np.int64)
    twos = (bits - _ROOT_HALF_BITS) >> _FRACTION_BITS
    return twos, np.int64(bits - (twos << _FRACTION_BITS)).view(np.float64) - 1


@jit(fastmath={"contract"}, forceinline=True)
def _log_of_parts(twos: np.int64, rest: float) -> float:
    ratio = rest / (2 + rest)
    series = 0.0
    for index in range(len(_ATANH_SERIES)):
        series = series * (ratio * ratio) + _ATANH_SERIES[index]
    return np.int32(twos) * _LOG_TWO + ratio * series


@jit(fastmath={"contract"}, forceinline=True)
def log(x: float) -> float:
    """log(x) for a positive, normal x, within four units in the last place."""
    twos, rest = _split(x)
    return _log_of_parts(twos, rest)


@jit(fastmath={"contract"}, forceinline=True)
def log1p(x: float) -> float:
    """log(1 + x) for -1 < x <= 0, within four units in the last place."""
    twos, rest = _split(1 + x)
    return _log_of_parts(twos, x if twos == 0 else rest)
