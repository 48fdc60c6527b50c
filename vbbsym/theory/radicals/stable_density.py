"""The density by radicals, in variables that neither overflow nor cancel.

Scaling H turns (67) at a whole theta into k**(theta + 1) - alpha k**theta - beta k + 1 = 0, with
alpha = exp((lambda - 1)/t_f) and beta = exp(-lambda/t_f). Both are of order one or less on the
support, whatever t_f is.
"""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy.codegen.cfunctions import expm1

from vbbsym.symbols import T, lam, t_f, w
from vbbsym.theory.radicals.branch import K, green_polynomial
from vbbsym.theory.radicals.conjugate_pair import ConjugatePair, conjugate_pair, pair_discriminant

alpha, beta, k = sp.symbols("alpha beta k", positive=True)
root_T = sp.Symbol("tau", positive=True)
offset = sp.Symbol("s", nonnegative=True)  # |lambda - 1/2|/t_f
discriminant = sp.Symbol("discriminant", positive=True)

IN_POSITIONS = {alpha: T * sp.exp(lam / t_f), beta: sp.exp(-lam / t_f)}


@dataclass(frozen=True)
class StableDensity:
    """The balanced equation of one ``degree`` = theta + 1, and what follows from it."""

    degree: int

    @cached_property
    def polynomial(self) -> sp.Poly:
        scaling = {K: beta * k, w: beta**-self.degree, T: alpha * beta}
        return sp.Poly(green_polynomial(sp.Integer(self.degree - 1)).as_expr().subs(scaling), k)

    @cached_property
    def discriminant(self) -> sp.Expr:
        """Positive on the support and nowhere else."""
        return pair_discriminant(self.polynomial)

    @cached_property
    def pair(self) -> ConjugatePair:
        return conjugate_pair(self.polynomial, discriminant)

    @property
    def density(self) -> sp.Expr:
        """(68) and (39) on the support, in the names of the pair's steps."""
        return self.degree * sp.atan2(self.pair.imag, self.pair.real) / sp.pi

    @cached_property
    def peak(self) -> sp.Expr:
        """The discriminant at lambda = 1/2, where alpha = beta = sqrt(T)."""
        return sp.factor(self.discriminant.subs({alpha: root_T, beta: root_T}))

    @cached_property
    def falloff(self) -> sp.Expr:
        """The c in discriminant = peak - c (beta**(degree/2) - alpha**(degree/2))**2."""
        return -self.discriminant.subs(alpha, 0).coeff(beta, self.degree)

    def stable_discriminant(self, one_minus_root_T: sp.Expr) -> sp.Expr:
        """For lambda <= 1/2, a difference of two products that cancels only at the edge."""
        peak = one_minus_root_T * sp.factor(self.peak / (1 - root_T))
        return peak - self.falloff * beta**self.degree * expm1(-self.degree * offset) ** 2

    @property
    def half_width(self) -> sp.Expr:
        """The distance from 1/2 at which the discriminant vanishes."""
        peak = sp.factor(sp.expand(self.peak).subs(root_T, sp.sqrt(T)))
        sinh = sp.sqrt(peak / (4 * self.falloff * sp.sqrt(T) ** self.degree))
        return 2 * t_f * sp.asinh(sinh) / self.degree
