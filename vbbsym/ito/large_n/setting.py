"""From the exact flow and start to doubles at one time: the pieces of the law, and their place."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from vbbsym._core.arrays import Reals
from vbbsym.ito.closure import Coefficients
from vbbsym.ito.integrals import CORNERS, at_time, is_nested
from vbbsym.ito.large_n import boundary
from vbbsym.ito.large_n.characteristics import Frame, Hamiltonian, steady_frame
from vbbsym.ito.large_n.pieces import Arch, Atom, Even, Piece
from vbbsym.ito.large_n.sources import (
    CIRCLE,
    LINE,
    STRIP,
    Complexes,
    LogSegment,
    Points,
    Segment,
    Source,
    Space,
)
from vbbsym.ito.large_n.starts import Atoms, Moments, Spread, Start, only_moments
from vbbsym.ito.large_n.transport import Transport
from vbbsym.ito.sums import X

_FIRST_LEGS, MAX_LEGS = 32, 4096
_AGREEMENT = 5e-12  # of a flow with the one that has half its legs and 16 times its error


@dataclass(frozen=True, eq=False)
class Setting:
    """The law of scale*u + shift, where that of u has these ``pieces``."""

    pieces: list[Piece]
    transport: Transport
    scale: float = 1.0
    shift: float = 0.0
    log_radius: float = 0.0  # of the circle

    def position(self, u: Reals) -> Complexes:
        """The variable in which the coefficients are rational, at the points u."""
        if (space := self.transport.source.space) is LINE:
            return (self.scale * u + self.shift).astype(np.complex128)
        return np.exp(
            self.log_radius + 1j * u if space is CIRCLE else u + self.shift / self.scale + 0j
        )

    def green(self, arch: Arch, u: Reals) -> Complexes:
        """The Green's function of ``position``, on one side of the support."""
        if (space := self.transport.source.space) is LINE:
            return arch.green(u) / self.scale
        return (arch.green(u) / (1j if space is CIRCLE else 1) + 0.5) / self.position(u)

    def density(self, u: Reals, green: Complexes) -> Reals:
        """Of scale*u + shift, from values of that Green's function."""
        if (space := self.transport.source.space) is LINE:
            return -green.imag / np.pi
        in_u = (green * self.position(u) - 0.5) * (1j if space is CIRCLE else 1)
        return -in_u.imag / (np.pi * self.scale)


@dataclass(frozen=True)
class _Instant:
    """One value of the time, at which expressions become numbers."""

    time: sp.Symbol
    t: float

    def value(self, expression: sp.Expr) -> complex:
        number = at_time(expression, self.time, sp.Rational(self.t)).evalf(20)
        if not (number.is_finite and (number == 0 or 1e-300 < abs(number) < 1e300)):
            raise ValueError(
                f"at t = {self.t!r}, {expression} is beyond the range of doubles; "
                "choose an earlier time"
            )
        return complex(number)

    def real(self, expression: sp.Expr) -> float:
        number = self.value(expression)
        if abs(number.imag) > 1e-15 * abs(number):
            raise ValueError(
                f"{expression} is not real, so the particles lie neither on the real line nor on a "
                "circle about 0, and have no density here; the moments are exact"
            )
        return number.real

    def require_regular(self, flow: Hamiltonian) -> None:
        for coefficient in (c for c in flow if c.has(self.time)):
            try:
                poles = sp.singularities(
                    coefficient, self.time, sp.Interval(0, sp.Rational(self.t))
                )
            except NotImplementedError:  # then a value that is not finite will tell
                continue
            if poles.is_empty is False:
                raise ValueError(
                    f"t must be below {poles.inf}, where the coefficient {coefficient} is "
                    f"singular; got {self.t!r}"
                )


def setting(
    sde: Coefficients,
    flow: Hamiltonian,
    frame: Frame | None,
    start: Start,
    rate: sp.Expr | None,
    t: float,
) -> Setting:
    """The law of the positions w; of log(w)/rate if there is a rate; or of w's angle."""
    time = sde.time
    if isinstance(start, Moments):
        raise only_moments()
    if unknown := sp.Tuple(*flow, start.parts, rate or 0).free_symbols - {time}:
        raise ValueError(
            f"law needs a number for {', '.join(sorted(map(str, unknown)))}; "
            "use system.subs({...}) before large_n, and numbers in start"
        )
    now = _Instant(time, t)
    now.require_regular(flow)
    try:
        if rate is not None:
            return _in_logarithms(flow, start, rate, now)
        if _is_circular(sde, flow, start, now):
            return _in_logarithms(flow, start, sp.I, now)
        if frame is None or is_nested(sp.Tuple(frame.shift, frame.clock)):
            return _by_legs(flow, start, now)
        if _is_exponential(start) and frame.shift.subs(time, 0) != 0:  # it is tied to the origin
            return _by_legs(flow, start, now)
        return _in_frame(frame, start, now)
    except boundary.LostError as error:
        raise ValueError(
            f"no law was found at t = {t!r}: of the solution that behaves as 1/w far away, "
            f"{error}. Either the particles leave the region where they repel, or the law is too "
            "narrow or too wide for doubles"
        ) from None


def _is_exponential(start: Start) -> bool:
    return isinstance(start, Spread) and start.exponential


def _is_circular(sde: Coefficients, flow: Hamiltonian, start: Start, now: _Instant) -> bool:
    """Q = -w**2 repels on a circle. It attracts on the line, which real particles never leave."""
    is_complex = sde.is_complex or start.parts.has(sp.I)
    midway = _Instant(now.time, now.t / 2)
    return is_complex and flow.is_multiplicative and midway.value(flow.q2).real <= 0


def _source(space: Space, start: Atoms | Spread, image: sp.Expr, now: _Instant) -> Source:
    """``image`` is a function of the position X; for a flat start it is linear in u or exp(u)."""
    if isinstance(start, Atoms):
        sites = np.array([now.real(image.subs(X, site)) for site in start.sites])
        return Points(space, sites, np.array([now.real(weight) for weight in start.weights]))
    ends = np.sort([now.real(image.subs(X, end)) for end in (start.lower, start.upper)])
    return LogSegment(space, np.exp(ends)) if start.exponential else Segment(space, ends)


def _in_frame(frame: Frame, start: Atoms | Spread, now: _Instant) -> Setting:
    origin, shift = frame.shift.subs(now.time, 0), frame.shift
    if frame.steady.q1 == frame.steady.q2 == 0 and not _is_exponential(start):
        origin = start.parts[0]  # which keeps the digits of a narrow law far from 0
        shift += frame.scale * origin
    leg = np.array([[now.real(c * frame.clock) for c in frame.steady]])
    transport = Transport(_source(LINE, start, X - origin, now), leg)
    walls = [now.real(wall) for wall in sp.roots(frame.steady.spread(X), X, filter="R")]
    return Setting(_pieces(transport, walls), transport, now.real(frame.scale), now.real(shift))


def _in_logarithms(
    flow: Hamiltonian, start: Atoms | Spread, rate: sp.Expr, now: _Instant
) -> Setting:
    """In u = log(w) a multiplicative flow only adds, with the Green's function wG - 1/2."""
    is_circle = rate.has(sp.I)
    if not flow.is_multiplicative or (isinstance(start, Spread) and not start.exponential):
        raise ValueError(
            "the law of an angle or a logarithm needs a flow that is the same at every place, and "
            "a start on the circle: for an arc use through=lambda a: exp(I*a)"
        )
    zero, unit = sp.S.Zero, sp.I if is_circle else sp.S.One
    added = Hamiltonian(flow.q2 / unit**2, zero, zero, flow.q2 / 2 + flow.b1, zero)
    frame = steady_frame(added, now.time)
    assert frame is not None
    drift, leg = now.value(frame.shift), np.array([[now.real(frame.clock), 0, 0, 0, 0]])
    scale = now.real(unit / rate)
    if not is_circle:
        logarithms = Spread(start.lower, start.upper) if isinstance(start, Spread) else start
        image = X if isinstance(start, Spread) else sp.log(X)
        transport = Transport(_source(STRIP, logarithms, image, now), leg)
        return Setting(_pieces(transport, []), transport, scale, scale * now.real(frame.shift))
    source, log_radius = _on_the_circle(start, drift.imag, now)
    transport = Transport(source, leg)
    return Setting(_pieces(transport, []), transport, scale, 0.0, log_radius + drift.real)


def _on_the_circle(start: Atoms | Spread, turn: float, now: _Instant) -> tuple[Source, float]:
    """The start's angles, each with ``turn`` added, and the logarithm of its radius."""
    exact = map(sp.log, start.sites) if isinstance(start, Atoms) else start.parts
    logarithms = np.array([now.value(logarithm) for logarithm in exact])
    if np.ptp(logarithms.real) > 1e-14:
        raise ValueError(f"the start must lie on one circle about 0, got {start}")
    angles, log_radius = logarithms.imag + turn, float(logarithms.real[0])
    if isinstance(start, Atoms):
        weights = np.array([now.real(weight) for weight in start.weights])
        return Points(CIRCLE, angles - _whole_turns(angles), weights), log_radius
    if (length := np.ptp(angles)) > 2 * np.pi * (1 + 1e-14):
        raise ValueError(f"a flat start may go round the circle once at most, got {start}")
    lower = angles.min() - _whole_turns(angles.min() + 1e-14)
    return Segment(CIRCLE, np.array([lower, lower + min(length, 2 * np.pi)])), log_radius


def _whole_turns(angles: Reals) -> Reals:
    return 2 * np.pi * np.ceil(angles / (2 * np.pi) - 0.5)


def _pieces(transport: Transport, walls: list[float]) -> list[Piece]:
    source, (q0, q1, q2, *_) = transport.source, transport.legs[0]
    if not transport.legs.any():
        return _at_rest(source)
    terms = np.array([q0 + 0 * source.sites, q1 * source.sites, q2 * source.sites**2])
    if (terms.sum(axis=0) < -1e-14 * abs(terms).sum(axis=0)).any():
        raise ValueError(
            "the particles attract each other where they start, so they collide at once and the "
            "equation gives no law; start where the pair force repels"
        )
    return boundary.pieces(transport, walls)


def _at_rest(source: Source) -> list[Piece]:
    if isinstance(source, Points):
        sites, group = np.unique(source.sites, return_inverse=True)
        return list(map(Atom, sites.tolist(), np.bincount(group, source.weights).tolist()))
    lower, upper = source.sites
    if isinstance(source, LogSegment):
        return [Even(np.geomspace(lower, upper, 2 + int(np.log(upper / lower))), 1.0, True)]
    if source.space is not CIRCLE or upper <= np.pi + 1e-14:
        return [Even(source.sites)]
    arcs = np.array([[-np.pi, upper - 2 * np.pi], [lower, np.pi]])
    return [Even(arc, np.ptp(arc) / (upper - lower)) for arc in arcs]


def _by_legs(flow: Hamiltonian, start: Atoms | Spread, now: _Instant) -> Setting:
    """Where no frame is steady, short steady flows make up the true one to fourth order."""
    source, count = _source(LINE, start, X, now), _FIRST_LEGS
    for coefficient in flow:
        now.real(coefficient)
        if coefficient.has(*CORNERS):  # two numbers of legs could then agree, and both be wrong
            raise ValueError(
                f"the characteristics have no closed form, and {coefficient} is not smooth enough "
                "to follow them in steps; use smooth coefficients"
            )
    at = sp.lambdify(now.time, list(flow), "mpmath", dummify=True)

    def with_legs(count: int) -> Transport:
        """The commutator-free Magnus method: two legs a step, from two Gauss points."""
        offset, step = np.sqrt(3) / 6, 2 * now.t / count
        times = step * (np.arange(count // 2)[:, None] + [0.5 - offset, 0.5 + offset])
        values = np.array(
            [[[complex(c).real for c in at(t)] for t in pair] for pair in times.tolist()]
        )
        mixing = np.array([[0.25 + offset, 0.25 - offset], [0.25 - offset, 0.25 + offset]])
        return Transport(source, step * (mixing @ values).reshape(-1, len(flow)))

    last = flow.spread(X).subs(now.time, sp.Rational(now.t))
    walls = [now.real(wall) for wall in sp.roots(last, X, filter="R")]
    transport = with_legs(count)
    rough = _pieces(transport, walls)
    if not (arches := [piece for piece in rough if isinstance(piece, Arch)]):
        return Setting(rough, transport)
    feet = np.concatenate(
        [arch.feet(np.linspace(arch.lower, arch.upper, 9)[1:-1]) for arch in arches]
    )
    ends = transport(feet).w
    while count < MAX_LEGS:
        transport, before = with_legs(count := 2 * count), ends
        ends = transport(feet).w
        if abs(ends - before).max() < _AGREEMENT * abs(ends).max():
            return Setting(_pieces(transport, walls), transport)
    raise ValueError(
        f"the characteristics have no closed form, and {MAX_LEGS} steps do not give them in full "
        f"precision up to t = {now.t!r}; choose an earlier time, or smoother coefficients"
    )
