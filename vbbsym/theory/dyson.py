"""Dyson's Brownian motion, by the routes that the bridge takes (Appendix D of arXiv:2103.02545)."""

from functools import cache

import sympy as sp

from vbbsym.checking.derivation import Derivation
from vbbsym.ito import ParticleSystem
from vbbsym.ito.large_n.limit import LargeNLimit
from vbbsym.symbols import N, lam, w
from vbbsym.theory import burgers, char_poly
from vbbsym.theory.langevin import VARIANCE


@cache
def dyson_sde(beta: sp.Expr | int = 2) -> ParticleSystem:
    """The definition of Dyson's motion at index ``beta``: (5) of arXiv:2103.02545."""
    return ParticleSystem(
        pair=lambda a, b: 1 / (N * (a - b)), noise=lambda a: sp.sqrt(2 / (beta * N))
    )


def _check_doob(chain: Derivation) -> None:
    xs = sp.symbols("lambda_1:4", real=True)
    vandermonde = sp.Matrix(3, 3, lambda i, j: xs[i] ** j).det()
    chain.step(
        "Free walkers that never meet, at N = 3",
        (VARIANCE * vandermonde.diff(xs[0]) / vandermonde).subs(N, 3),
        dyson_sde(2).ito(xs[0], xs).drift,
        note=r"""At $\beta = 2$ this is the Doob transform of free walkers by the Vandermonde
        determinant $\Delta$.""",
        shown_as=r"\frac{1}{N} \frac{\partial \ln \Delta}{\partial \lambda_1}",
    )
    chain.step("Their noise", dyson_sde(2).noise(lam) ** 2, VARIANCE, shown_as=r"\text{noise}^2")


def _check_semicircle(chain: Derivation, limit: LargeNLimit) -> None:
    equation, unknown = limit.equation, sp.Symbol("G")
    (green,) = (g for g in sp.solve(limit.curve, unknown) if sp.limit(g, w, sp.oo) == 0)
    (edge,) = (e for e in sp.solve(sp.discriminant(limit.curve, unknown), w) if e.is_positive)
    outside = sp.Symbol("w", positive=True)
    chain.note("From a start at the origin, the characteristics give", sp.Eq(limit.curve, 0))
    chain.step(
        "A start at the origin",
        (equation.lhs - equation.rhs).subs(equation.lhs.expr, green).doit().subs(w, outside),
        where={outside: (edge, sp.oo)},
        note=rf"""The root that vanishes far away is $G = {sp.latex(green)}$. It solves the equation
        beyond its branch point ${sp.latex(edge)}$, which is the edge.""",
        shown_as=r"\partial_t G + G \partial_w G",
    )
    (root,) = (power for power in green.atoms(sp.Pow) if power.exp == sp.S.Half)
    density = (-sp.expand(green).coeff(root) * sp.sqrt(-root.base) / sp.pi).subs(w, lam)
    chain.step(
        "The semicircle",
        density,
        sp.sqrt(edge**2 - lam**2) / (sp.pi * edge**2 / 2),
        where={lam: (-edge, edge)},
        note=r"The density is $\mathrm{Im} G/\pi$ just below the cut.",
        shown_as=r"\rho",
    )
    angle = sp.Symbol("phi", real=True)
    position = edge * sp.cos(angle)
    element = sp.sqrt(
        sp.trigsimp(sp.factor(density.subs(lam, position) ** 2 * position.diff(angle) ** 2))
    )
    for k in (0, 4):
        chain.step(
            f"The semicircle's moment {k}",
            sp.integrate(position**k * element, (angle, 0, sp.pi)),
            limit.moment(k),
            shown_as=sp.latex(sp.Integral(lam**k * density, (lam, -edge, edge))),
            note="It has the moments that Itô's lemma gives." * (k == 0),
        )


def derivation() -> Derivation:
    """From Dyson's motion at any beta to Wigner's semicircle."""
    sde = dyson_sde(sp.Symbol("beta", positive=True))
    pde = sde.char_poly_equation()
    chain = Derivation("Dyson's Brownian motion")
    chain.note(r"Dyson's motion at the index $\beta$ is defined by", sde)
    _check_doob(chain)
    chain.note(r"For every $\beta$ and $N$, $\Omega = \mathrm{E} \prod_i (w - x_i)$ obeys", pde)
    char_poly.check_at(chain, sde, pde, w, 3)
    inviscid, limit = burgers.check_cole_hopf(chain, pde, N), sde.large_n(start=0)
    chain.step(
        "The two routes agree",
        inviscid.replace(sp.Function("g"), limit.equation.lhs.expr.func),
        limit.equation.rhs,
        note=r"""At large $N$ it is the equation that `ParticleSystem.large_n` finds for the mean
        $G$ of $1/(w - x_i)$, with the same assumption as for the bridge.""",
        shown_as=r"\partial_t G",
    )
    _check_semicircle(chain, limit)
    return chain
