"""The equation for G as a flow: dG/dt = -dH/dw, with H = Q(w) G**2/2 + B(w) G.

Along a characteristic w' = dH/dG and G' = -dH/dw. If Q has degree 2 and B degree 1, and neither
depends on the time, then both w and r = 1/G obey y'' = square*y + force, with constants that H
fixes. A change of the origin, the scale and the clock removes the time from most other cases.
"""

from typing import NamedTuple

import sympy as sp

from vbbsym.ito.integrals import integral
from vbbsym.ito.large_n.starts import Start
from vbbsym.ito.linear_odes import growth
from vbbsym.ito.ratios import factored, ratios
from vbbsym.ito.sums import vanishes


class Hamiltonian(NamedTuple):
    """Q = q0 + q1 w + q2 w**2 and B = b0 + b1 w."""

    q0: sp.Expr
    q1: sp.Expr
    q2: sp.Expr
    b0: sp.Expr
    b1: sp.Expr

    def spread(self, w: sp.Expr) -> sp.Expr:
        return self.q0 + w * (self.q1 + self.q2 * w)

    def speed(self, w: sp.Expr) -> sp.Expr:
        return self.b0 + self.b1 * w

    def energy(self, w: sp.Expr, r: sp.Expr) -> sp.Expr:
        return (self.spread(w) / (2 * r) + self.speed(w)) / r

    def square(self, energy: sp.Expr) -> sp.Expr:
        """Of the rate at which w and r grow."""
        return 2 * self.q2 * energy + self.b1**2

    def motions(self, w: sp.Expr, r: sp.Expr, energy: sp.Expr) -> tuple["Motion", "Motion"]:
        q0, q1, q2, b0, b1 = self
        return (
            Motion(
                w,
                self.spread(w) / r + self.speed(w),
                q1 * energy + b0 * b1,
                2 * q0 * energy + b0**2,
            ),
            Motion(r, q1 / 2 + q2 * w + b1 * r, b1 * q1 / 2 - q2 * b0, q1**2 / 4 - q0 * q2),
        )

    @property
    def is_multiplicative(self) -> bool:
        """Whether the flow commutes with every change of scale."""
        return self.q0 == self.q1 == self.b0 == 0


class Motion(NamedTuple):
    """y'' = square*y + force, which keeps y'**2 - square*y**2 - 2*force*y at ``invariant``."""

    value: sp.Expr
    velocity: sp.Expr
    force: sp.Expr
    invariant: sp.Expr

    def after(self, square: sp.Expr, odd: sp.Expr, even: sp.Expr) -> sp.Expr:
        """y at the time t, where odd = sinh(s t)/s, even = (cosh(s t) - 1)/s**2, s**2 = square."""
        return self.value + self.velocity * odd + (square * self.value + self.force) * even


def hamiltonian(equation: sp.Eq) -> Hamiltonian:
    green = equation.lhs.expr
    w = green.args[0]
    g, slope, bend = sp.symbols("g slope bend", cls=sp.Dummy)
    rate = equation.rhs.xreplace({green.diff(w, 2): bend, green.diff(w): slope, green: g})
    if rate.has(bend):
        raise ValueError(
            f"the noise survives the limit, as the term {rate.diff(bend) * green.diff(w, 2)} of "
            "the equation for G, so there are no characteristics, and no curve or density here; "
            "the moments are exact"
        )
    spread, speed = -rate.diff(slope, g), -rate.diff(slope).subs(g, 0)
    flux = spread * g**2 / 2 + speed * g
    if not (
        vanishes(spread.diff(w, 3))
        and vanishes(speed.diff(w, 2))
        and vanishes(rate + flux.diff(w) + flux.diff(g) * slope)
    ):
        raise ValueError(
            f"the characteristics are solved where their speed Q(w) G + B(w) has Q of degree 2 and "
            f"B of degree 1 at most, but Q = {factored(spread)} and B = {factored(speed)}"
        )
    terms = [f.diff(w, k) / sp.factorial(k) for f, n in ((spread, 3), (speed, 2)) for k in range(n)]
    return Hamiltonian(*(_tidy(sp.expand(term).subs(w, 0)) for term in terms))


def _tidy(coefficient: sp.Expr) -> sp.Expr:
    return sp.S.Zero if vanishes(coefficient) else factored(coefficient)


class Frame(NamedTuple):
    """u = (w - shift)/scale follows the ``steady`` flow, in the time ``clock``."""

    scale: sp.Expr
    shift: sp.Expr
    clock: sp.Expr
    steady: Hamiltonian


def steady_frame(flow: Hamiltonian, time: sp.Symbol) -> Frame | None:
    """A frame in which nothing depends on the time, if there is one of these kinds."""
    zero, one, stretch = sp.S.Zero, sp.S.One, growth(flow.b1, time)
    if flow.q1 == flow.q2 == 0:
        shift = stretch * integral(sp.powsimp(flow.b0 / stretch), time)
        clock = integral(sp.powsimp(flow.q0 / stretch**2), time)
        return Frame(stretch, shift, clock, Hamiltonian(one, zero, zero, zero, zero))
    centre = factored(-flow.q0 / flow.q1 if flow.q2 == 0 else -flow.q1 / (2 * flow.q2))
    for scale, rate, shift in ((stretch, flow.b1, centre), (one, zero, zero), (one, zero, centre)):
        moved = Hamiltonian(
            flow.spread(shift) / scale**2,
            (flow.q1 + 2 * flow.q2 * shift) / scale,
            flow.q2,
            (flow.speed(shift) - shift.diff(time)) / scale,
            flow.b1 - rate,
        )
        pace = moved.q1 if flow.q2 == 0 else moved.q2
        steady = Hamiltonian(*(_tidy(c / pace) for c in moved))
        if not all(vanishes(c.diff(time)) for c in steady):
            continue
        steady = Hamiltonian(*(sp.simplify(c) if c.has(time) else c for c in steady))
        if not sp.Tuple(*steady).has(time):  # a step has no slope either
            return Frame(scale, shift, integral(sp.powsimp(pace), time), steady)
    return None


def curve(frame: Frame, start: Start, w: sp.Symbol, green: sp.Symbol, time: sp.Symbol) -> sp.Expr:
    """Follow the characteristic through (w, G) back to its foot, where the start fixes G."""
    u, g, clock = sp.symbols("u g clock", cls=sp.Dummy, positive=True)
    steady = frame.steady
    energy = steady.energy(u, 1 / g)
    square = factored(steady.square(energy))
    odd, even, hidden = _propagators(square, -clock)
    foot, r = (factored(m.after(square, odd, even)) for m in steady.motions(u, 1 / g, energy))
    relation = start.relation(foot + frame.shift.subs(time, 0), 1 / r)
    in_frame = {u: (w - frame.shift) / frame.scale, g: green * frame.scale, clock: frame.clock}
    steady_curve = _essential(relation, {u, *hidden}, {g, *hidden})
    if hidden and steady_curve.is_polynomial(*hidden):
        steady_curve = _by_powers(steady_curve, *hidden)
    found = steady_curve.xreplace(hidden).xreplace(in_frame)
    if found.is_polynomial(green):
        return _by_powers(_essential(found, {w}, {green}), green)
    return found.replace(sp.exp, lambda exponent: sp.exp(factored(exponent)))


def _essential(relation: sp.Expr, *needs: set[sp.Symbol]) -> sp.Expr:
    """The factors of the numerator that hold both w and G. Clearing denominators adds others."""
    (quotient,) = ratios([relation])
    factors = (quotient.new(factor).expanded() for factor, _ in quotient.numerator.factor()[1])
    return sp.Mul(*(f for f in factors if f.is_Add and all(f.has(*need) for need in needs)))


def _by_powers(polynomial: sp.Expr, *symbols: sp.Symbol) -> sp.Expr:
    """With factored coefficients, of which the highest is positive."""
    terms = [
        (factored(c), sp.Mul(*(s**k for s, k in zip(symbols, powers, strict=True))))
        for powers, c in sp.Poly(polynomial, *symbols).terms()
    ]
    sign = -1 if terms[0][0].could_extract_minus_sign() else 1
    return sp.Add(*(sign * c * monomial for c, monomial in terms))


def _propagators(
    square: sp.Expr, time: sp.Expr
) -> tuple[sp.Expr, sp.Expr, dict[sp.Dummy, sp.Expr]]:
    """The ``odd`` and ``even`` of ``Motion.after``, rational in symbols that hide the rest."""
    if square == 0:
        return time, time**2 / 2, {}
    rate, first, second = sp.sqrt(square), sp.Dummy(), sp.Dummy()
    if rate.is_rational_function():
        odd, even = (first - 1 / first) / (2 * rate), ((first + 1 / first) / 2 - 1) / square
        return odd, even, {first: sp.exp(rate * time)}
    hidden = {first: sp.sinh(rate * time) / rate, second: (sp.cosh(rate * time) - 1) / square}
    return first, second, hidden
