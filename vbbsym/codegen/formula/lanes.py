"""The functions that a compiled formula calls. They have no branches, so that its loop vectorises.

Each gives nan outside the range in which it is right, and such a point is then computed in Arb.
"""

import math

import numpy as np

from vbbsym._core import elementary
from vbbsym._core.jit import jit

_inlined = jit(fastmath={"contract"}, forceinline=True)

_LARGEST_EXPONENT = 700.0
_SMALLEST_NORMAL = 2.0**-1022
_LARGEST_ANGLE = 1e8
# Pieces of pi/2 whose products with a whole number below 2**27 are exact, and the rest.
_QUARTER_TURN = (
    1.5707963109016418,
    1.5893254712295857e-08,
    6.123233932053594e-17,
    6.36831716351095e-25,
)
_SIN_SERIES = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(8, -1, -1))


@_inlined
def exp(x: float) -> float:
    value = elementary.exp(min(max(x, -_LARGEST_EXPONENT), _LARGEST_EXPONENT))
    return 0.0 if x < -_LARGEST_EXPONENT else value if x <= _LARGEST_EXPONENT else math.nan


@_inlined
def expm1(x: float) -> float:
    value = elementary.expm1(min(x, _LARGEST_EXPONENT))
    return value if x <= _LARGEST_EXPONENT else math.nan


@_inlined
def log(x: float) -> float:
    value = elementary.log(x)
    return value if (x >= _SMALLEST_NORMAL) & (x < math.inf) else math.nan


@_inlined
def log1p(x: float) -> float:
    value = elementary.log1p(x)
    return value if (x > -1) & (x < math.inf) else math.nan


@_inlined
def _sine(x: float, quarters: int) -> float:
    """sin(x + quarters*pi/2)."""
    usable = abs(x) <= _LARGEST_ANGLE
    turns = np.floor((x if usable else 0.0) * (2 / math.pi) + 0.5)
    rest = x
    for piece in range(len(_QUARTER_TURN)):
        rest -= turns * _QUARTER_TURN[piece]
    series = 0.0
    for term in range(len(_SIN_SERIES)):
        series = series * (rest * rest) + _SIN_SERIES[term]
    quadrant, cosine = np.int32(turns) + quarters, elementary.cos(rest)
    value = cosine if quadrant & 1 else rest * series
    return (-value if quadrant & 2 else value) if usable else math.nan


@_inlined
def sin(x: float) -> float:
    return _sine(x, 0)


@_inlined
def cos(x: float) -> float:
    return _sine(x, 1)


@_inlined
def tan(x: float) -> float:
    return _sine(x, 0) / _sine(x, 1)


@_inlined
def sinh(x: float) -> float:
    rise = expm1(abs(x))
    return math.copysign((rise + rise / (rise + 1)) / 2, x)


@_inlined
def cosh(x: float) -> float:
    rise = exp(abs(x))
    return (rise + 1 / rise) / 2


@_inlined
def tanh(x: float) -> float:
    fall = expm1(-2 * abs(x))
    return math.copysign(fall / (2 + fall), x)


@_inlined
def atan(x: float) -> float:
    angle = math.copysign(elementary.atan(abs(x)), x)
    return x if math.isnan(x) else angle


@_inlined
def loggamma(x: float) -> float:
    return math.lgamma(x) if x > 0 else math.nan
