"""The large-N law to any precision."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import mpmath
from numpy.typing import ArrayLike

from vbbsym._core.arguments import finite, positive, shown, time_within, unmasked, whole
from vbbsym.limit.ends import UNIT, Atoms, End, Flat, Spread, read_ends
from vbbsym.reference.characteristics import Characteristics, Number

_MAX_DPS = 2000


class _Problem(NamedTuple):
    mp: Any
    pieces: list[tuple[Number, Number, Number]]  # what the law is when there is no flow
    flow: Characteristics | None
    centre: Number  # the flow's positions are measured from here


def density(
    lam: Any,
    t: Any,
    t_f: Any = 1,
    *,
    dps: int = 50,
    start: Flat | ArrayLike = UNIT,
    end: Flat | ArrayLike = UNIT,
    weights: ArrayLike | None = None,
    variance: Any = 1,
) -> mpmath.mpf:
    """The limit density at one point, from the root of (67) tracked to the real axis.

    The geometry is that of ``LimitLaw``, with one end flat or a point and no distribution. Within
    10**-dps of an edge or a cusp, fewer digits are right.

    >>> from vbbsym import reference
    >>> print(mpmath.nstr(reference.density(0.5, 0.75), 12))
    0.643931774999
    """
    finite("lam", lam)
    mp, pieces, flow, centre = _problem(t, t_f, dps, *read_ends(start, end, weights), variance)
    position = _exact(mp, lam) - centre
    if flow is None:
        heights = (w / (b - a) if a < b else mp.inf for a, b, w in pieces if a <= position <= b)
        return _rounded(mp.mpf(sum(heights)), dps)
    if not any(lower < position < upper for lower, upper in flow.intervals):
        return mpmath.mpf(0)
    return _rounded(flow.label(mp.mpc(position)).imag / (mp.pi * flow.spread), dps)


def support_intervals(
    t: Any,
    t_f: Any = 1,
    *,
    dps: int = 50,
    start: Flat | ArrayLike = UNIT,
    end: Flat | ArrayLike = UNIT,
    weights: ArrayLike | None = None,
    variance: Any = 1,
) -> list[tuple[mpmath.mpf, mpmath.mpf]]:
    """The intervals of the support, from the points where characteristics turn back.

    >>> len(support_intervals(0.1, start=[-1, 1], end=0, dps=15))
    2
    """
    _, pieces, flow, centre = _problem(t, t_f, dps, *read_ends(start, end, weights), variance)
    spans = [piece[:2] for piece in pieces] if flow is None else flow.intervals
    return [(_rounded(a + centre, dps), _rounded(b + centre, dps)) for a, b in spans]


def edges(t: Any, t_f: Any = 1, *, dps: int = 50, **geometry: Any) -> tuple[mpmath.mpf, mpmath.mpf]:
    """The lowest and the highest point of the support. ``geometry`` is as for ``density``.

    >>> print(mpmath.nstr(edges(0.25)[1], 6))
    1.48016
    """
    intervals = support_intervals(t, t_f, dps=dps, **geometry)
    return intervals[0][0], intervals[-1][1]


def G(
    y: Any,
    t: Any,
    t_f: Any = 1,
    *,
    dps: int = 50,
    start: Flat | ArrayLike = UNIT,
    weights: ArrayLike | None = None,
) -> mpmath.mpc:
    """The Green's function (40) at a complex ``y``, for the end Flat(0, 1) and 0 < t < t_f.

    On the cut it is the limit from above, or from below if ``y`` has the imaginary part -0.0.
    Its error is below 10**-dps/t_f.

    >>> print(mpmath.nstr(G(1, 0.5).real, 12))
    0.5
    """
    problem = _problem(t, t_f, dps, *read_ends(start, UNIT, weights), 1)
    return _rounded(_green(problem, _complex(problem.mp, "y", y), _is_below(y), t, t_f), dps)


def H(
    w: Any,
    t: Any,
    t_f: Any = 1,
    *,
    dps: int = 50,
    start: Flat | ArrayLike = UNIT,
    weights: ArrayLike | None = None,
) -> mpmath.mpc:
    """exp(-G(log w)), which for the flat start is the physical root of (67). See ``G``.

    >>> print(mpmath.nstr(H(2, 0.5), 5))
    (0.43394 + 0.5583j)
    """
    problem = _problem(t, t_f, dps, *read_ends(start, UNIT, weights), 1)
    mp, point = problem.mp, _complex(problem.mp, "w", w)
    green = _green(problem, mp.log(point), _is_below(w), t, t_f) if point else mp.mpc(0)
    return _rounded(mp.exp(-green), dps)


def _green(problem: _Problem, y: Number, below: bool, t: Any, t_f: Any) -> Number:
    mp, _, flow, centre = problem
    if flow is None:
        raise ValueError(f"the reference for G and H needs 0 < t < t_f, got t = {shown(t)}")
    t, t_f = _exact(mp, t), _exact(mp, t_f)
    angle = y.imag - 2 * mp.pi * mp.nint(y.imag / (2 * mp.pi))
    position = y.real * (t_f - t) - centre
    z = flow.label(mp.mpc(position, abs(angle) * (t_f - t)))
    green = flow.push(z)[0] / t + 1 / (2 * t_f)
    if abs(angle) == mp.pi or (angle == 0 and not any(a < position < b for a, b in flow.intervals)):
        return mp.mpc(green.real)
    return mp.conj(green) if angle < 0 or (angle == 0 and below) else green


def _is_below(value: Any) -> bool:
    return math.copysign(1, complex(value).imag) < 0


def _complex(mp: Any, name: str, value: Any) -> Number:
    unmasked(name, value)
    if hasattr(value, "as_real_imag") and value.is_number:  # SymPy's
        parts = value.as_real_imag()
    elif isinstance(value, str | bytes) or not hasattr(value, "imag"):
        raise TypeError(f"{name} must be one complex number, got {shown(value)}")
    else:
        parts = value.real, value.imag
    for part in parts:
        finite(name, part)
    return mp.mpc(*(_exact(mp, part) for part in parts))


def _exact(mp: Any, value: Any) -> Number:
    if hasattr(value, "denominator"):
        return mp.mpf(int(value.numerator)) / int(value.denominator)
    if hasattr(value, "as_integer_ratio"):
        return _exact(mp, Fraction(*value.as_integer_ratio()))
    if hasattr(value, "evalf"):  # a SymPy number, like sqrt(2)
        value = value.evalf(mp.dps)
    return mp.mpf(value if hasattr(value, "_mpf_") else float(value))


def _rounded(value: Number, dps: int) -> Any:
    """``value`` in mpmath's own types, which keep digits beyond the global precision."""
    if hasattr(value, "_mpc_"):
        parts = (_rounded(part, dps)._mpf_ for part in (value.real, value.imag))
        return mpmath.mp.make_mpc(tuple(parts))
    return mpmath.mpf(value, dps=dps + 2)


@lru_cache(maxsize=64)
def _context(dps: int) -> Any:
    context = mpmath.MPContext()
    context.dps = dps
    return context


def _problem(t: Any, t_f: Any, dps: int, start: End, end: End, variance: Any) -> _Problem:
    kinds = {type(start), type(end)}
    if Spread in kinds or Flat not in kinds:
        raise ValueError(
            "the reference needs one end that is flat or a point, and no distribution; "
            "use LimitLaw for other ends, or Bridge for the exact law at finite N"
        )
    time_within(t, positive("t_f", t_f))
    positive("variance", variance)
    exact = _context(2 * whole("dps", dps, 1, _MAX_DPS) + 100)
    t, t_f, variance = (_exact(exact, value) for value in (t, t_f, variance))
    if t > t_f:
        raise ValueError(f"t must lie in [0, t_f], but exceeds t_f by {exact.nstr(t - t_f)}")
    return _prepared(t, t_f, max(dps, 15), start, end, variance)


@lru_cache(maxsize=16)
def _prepared(t: Number, t_f: Number, dps: int, start: End, end: End, variance: Number) -> _Problem:
    # Near an edge the root is double, which halves the digits; extreme scales cost their ratios.
    scales = [t, t_f - t, t_f, variance]
    lost = sum(abs(t.context.mag(scale)) for scale in scales if scale) // 3
    mp = _context(2 * dps + 40 + 20 * (lost // 10))
    u, v = mp.mpf(t) / t_f, (mp.mpf(t_f) - t) / t_f
    if isinstance(end, Atoms):  # time reversal
        start, end, u, v = end, start, v, u
    assert isinstance(end, Flat)
    if v == 0:
        return _Problem(mp, _pieces(mp, end, u), None, 0)
    pieces, lower, upper = _pieces(mp, start, v), u * end.lower, u * end.upper
    flow = Characteristics(mp, dps, pieces, upper - lower, u * v * t_f * variance) if u else None
    return _Problem(mp, pieces, flow, (lower + upper) / 2)


def _pieces(mp: Any, end: End, scale: Number) -> list[tuple[Number, Number, Number]]:
    if isinstance(end, Flat):
        return [(scale * end.lower, scale * end.upper, mp.one)]
    assert isinstance(end, Atoms)
    total, atoms = mp.fsum(end.masses), zip(end.sites.tolist(), end.masses.tolist(), strict=True)
    return [(scale * site, scale * site, weight / total) for site, weight in atoms]
