"""Dyson's Brownian motion, by the route that the bridge takes (Appendix D of arXiv:2103.02545)."""

from functools import cache

import sympy as sp

from vbbsym.checking.derivation import Derivation
from vbbsym.ito import ParticleSystem
from vbbsym.symbols import N, lam, t, w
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


def _check_semicircle(chain: Derivation, equation: sp.Eq) -> None:
    xi = sp.Symbol("xi")
    path = xi + t * burgers.speed(equation, 1 / xi)
    edge = max(
        (path.subs(xi, root) for root in sp.solve(path.diff(xi), xi)), key=lambda e: e / sp.sqrt(t)
    )
    (foot,) = (r for r in sp.solve(path - w, xi) if sp.limit(r / w, w, sp.oo) == 1)
    green = sp.expand(sp.radsimp(1 / foot))
    outside = sp.Symbol("w", positive=True)
    chain.step(
        "A start at the origin",
        (equation.lhs - equation.rhs).subs(burgers.G(w, t), green).doit().subs(w, outside),
        where={outside: (edge, sp.oo)},
        note=rf"""Here $G_0(\xi) = 1/\xi$, and the characteristic from $\xi$ is at
        $w = {sp.latex(path)}$. The root $\xi$ that follows $w$ to infinity gives
        $G = {sp.latex(green)}$, which solves the equation.""",
        shown_as=r"\partial_t G + G \partial_w G",
    )
    (root,) = (power for power in green.atoms(sp.Pow) if power.exp == sp.S.Half)
    chain.step(
        "The edge",
        root.base.subs(w, edge),
        note=rf"""Characteristics first cross where $dw/d\xi = 0$, at $w = {sp.latex(edge)}$. That
        is the branch point of $G$.""",
        shown_as=rf"\left. {sp.latex(root.base)} \right|_{{w = {sp.latex(edge)}}}",
    )
    density = (-green.coeff(root) * sp.sqrt(-root.base) / sp.pi).subs(w, lam)
    angle = sp.Symbol("phi", real=True)
    position = edge * sp.sin(angle)
    in_angle = sp.trigsimp(sp.factor(density.subs(lam, position) ** 2 * position.diff(angle) ** 2))
    chain.step(
        "The semicircle",
        sp.integrate(sp.sqrt(in_angle), (angle, -sp.pi / 2, sp.pi / 2)),
        1,
        shown_as=sp.latex(sp.Integral(density, (lam, -edge, edge))),
        note=r"The density is $\mathrm{Im} G/\pi$ just below the cut. It has mass 1.",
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
    burgers.check_cole_hopf(chain, pde, N)
    equation = burgers.large_n(burgers.cole_hopf(pde, N))
    chain.note("With the same two assumptions as for the bridge, the limit is", equation)
    _check_semicircle(chain, equation)
    return chain
