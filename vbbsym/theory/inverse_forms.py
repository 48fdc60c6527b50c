"""The explicit inverse of the density, rewritten so that doubles lose nothing.

Everything is measured from the lower edge, where R = 1 + excess. As the density rises, the trace
R + T/R falls by ``drop`` and log(R) falls by ``shift``. The module ``inverse`` checks each form.
"""

from dataclasses import dataclass

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from vbbsym.symbols import T, t_f

u, v, phi, psi = sp.symbols("u v phi psi", positive=True)
E, root_T, excess, drop = sp.symbols("E root_T excess drop", positive=True)  # E = 1 - T

# Three functions of an angle x that are positive and start at x**2.
versine = sp.Symbol("versine", positive=True)  # 1 - cos(phi)
lack = sp.Symbol("lack", positive=True)  # 1 - sin(phi)/phi
bend = sp.Symbol("bend", positive=True)  # 1 - psi*cot(psi)
_MEANINGS = {
    versine: 1 - sp.cos(phi),
    lack: 1 - sp.sin(phi) / phi,
    bend: 1 - psi * sp.cos(psi) / sp.sin(psi),
}
# x*d/dx of each, in terms of themselves.
_RATES = {versine: phi**2 * (1 - lack), lack: versine - lack, bend: psi**2 - bend * (1 - bend)}

_TAYLOR_TERMS = 14  # the first term left out is below 1e-17 at x = pi

Steps = list[tuple[sp.Symbol, sp.Expr]]


def _taylor(function: sp.Expr, square: sp.Symbol) -> sp.Expr:
    """The series of an even, entire function of phi, by Horner's rule in phi**2."""
    sine, cosine = (
        sp.Add(*(f.taylor_term(k, phi) for k in range(2 * _TAYLOR_TERMS + 2)))
        for f in (sp.sin, sp.cos)
    )
    series = sp.expand(function.subs({sp.sin(phi): sine, sp.cos(phi): cosine}))
    nested = sp.S.Zero
    for coefficient in sp.Poly(series, phi).all_coeffs()[::2]:
        nested = sp.Add(coefficient, sp.Mul(square, nested))
    return nested


@dataclass(frozen=True)
class StableForms:
    """Rewritings of ``trace`` = R + T/R, a function of phi and psi, and of its edge value."""

    trace: sp.Expr
    edge_trace: sp.Expr

    def edge_excesses(self) -> tuple[sp.Expr, sp.Expr]:
        """R - 1 and S - 1 at the edge, without cancellation for u <= v."""
        modulus = 1 + excess
        quadratic = sp.expand(v * (modulus**2 - self.edge_trace * modulus + T).subs(T, 1 - E))
        a, b, c = (sp.factor(k) for k in sp.Poly(quadratic, excess).all_coeffs())
        first = -2 * c / (b + sp.sqrt(b**2 - 4 * a * c))
        return first, E / first

    def edge_steps(self) -> tuple[Steps, list[sp.Expr]]:
        """E, sqrt(T) and the two excesses."""
        return [(E, -expm1(-1 / t_f))], [E, sp.exp(-1 / (2 * t_f)), *self.edge_excesses()]

    def drop(self) -> sp.Expr:
        """The trace at the edge less the trace here."""
        small = {
            sp.cos(phi): 1 - versine,
            sp.sin(phi): phi * (1 - lack),
            sp.cos(psi): (1 - bend) * sp.sin(psi) / psi,
        }
        fall = (self.edge_trace - self.trace.subs(small)).subs(phi, psi * u / v).subs(T, 1 - E)
        return sp.collect(sp.expand(fall), [versine, E * u / v])

    def drop_rate(self) -> sp.Expr:
        """p times the derivative of ``drop`` in p."""
        return sp.Add(*(self.drop().diff(name) * rate for name, rate in _RATES.items()))

    def drop_onset(self) -> sp.Expr:
        """The limit of drop/p**2 at the edge."""
        angles = {phi: u, psi: v}
        onsets = {
            name: sp.series(f, *f.free_symbols, 0, 3).removeO().subs(angles)
            for name, f in _MEANINGS.items()
        }
        origin = dict.fromkeys(_MEANINGS, 0)
        return sp.Add(*(self.drop().diff(name).subs(origin) * c for name, c in onsets.items()))

    @staticmethod
    def in_angles(expression: sp.Expr) -> sp.Expr:
        return expression.subs(_MEANINGS)

    @staticmethod
    def angle_steps() -> Steps:
        """The three small functions from their series, which are right up to pi."""
        phi2, psi2, far_lack = sp.symbols("phi2 psi2 far_lack", positive=True)
        # Past pi, where rounding can stray, bend must stay huge and not change sign.
        far_sinc = sp.Max(1 - far_lack, sp.Rational(1, 10**30))
        return [
            (phi2, phi**2),
            (psi2, psi**2),
            (versine, _taylor(_MEANINGS[versine], phi2)),
            (lack, _taylor(_MEANINGS[lack], phi2)),
            (far_lack, _taylor(_MEANINGS[lack], psi2)),
            (bend, _taylor(_MEANINGS[versine] - _MEANINGS[lack], psi2) / far_sinc),
        ]

    @staticmethod
    def headroom() -> sp.Expr:
        """The drop from the edge to the centre, where R = sqrt(T)."""
        return (excess + E / (1 + root_T)) ** 2 / (1 + excess)

    @staticmethod
    def shift_parts(left: sp.Expr, gap: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """exp(shift) - 1 and gap**2, where ``left`` = headroom - drop and ``gap`` = R - T/R."""
        modulus, edge_gap = root_T + (left + gap) / 2, excess + (excess + E) / (1 + excess)
        ratio = drop * (1 + excess + modulus) / ((edge_gap + gap) * modulus)
        return ratio, left * (left + 4 * root_T)

    def shift_steps(self) -> tuple[Steps, list[sp.Expr]]:
        """The shift and its derivative in the drop. Both are nan beyond the centre."""
        gap, left = sp.symbols("gap left", positive=True)
        ratio, square = self.shift_parts(left, gap)
        return [(left, self.headroom() - drop), (gap, sp.sqrt(square))], [log1p(ratio), 1 / gap]
