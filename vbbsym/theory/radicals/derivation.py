"""The checks behind the radicals: the two symmetries, the scaling, the roots and the edges."""

import sympy as sp

from vbbsym.checking.derivation import Derivation
from vbbsym.symbols import H, T, t_f, theta, w
from vbbsym.theory.burgers import green_equation
from vbbsym.theory.radicals import stable_density as names
from vbbsym.theory.radicals.stable_density import StableDensity, alpha, beta, k, offset, root_T

_METHODS = {2: "The quadratic formula", 3: "Cardano's formula", 4: "Ferrari's formula"}


def _check_symmetries(chain: Derivation) -> None:
    h = sp.Symbol("H", positive=True)
    (curve,) = sp.solve(green_equation().subs(H, h), w)
    chain.note("Equation (67) gives $w$ as a function of $H$:", sp.Eq(w, curve))
    chain.step(
        "Reflection",
        curve * curve.subs(h, T / h),
        T ** -(theta + 1),
        where={h: (0, T)},
        note=r"Putting $T/H$ for $H$ reflects $\ln w$ about the point where $\lambda = 1/2$.",
        shown_as=r"w(H)\, w(T/H)",
    )
    partner = sp.cancel((T - h) / (1 - h))
    chain.step(
        "Time reversal",
        sp.log(sp.factor(curve.subs({h: partner, theta: 1 / theta}, simultaneous=True))),
        sp.log(curve) / theta,
        where={h: (0, T)},
        note=r"""At the time $t_f - t$ the clock reads $1/\theta$, the same position has
        $w^{1/\theta}$, and $H' = 1/(w H^\theta) = (T - H)/(1 - H)$ is a root. Its argument is
        $-\theta \arg H$, so the density is the same: $\theta = 1/2$ and $1/3$ need no new work.""",
        shown_as=r"\ln w(H'; 1/\theta)",
    )


def _check_degree(chain: Derivation, clock: int) -> None:
    stable = StableDensity(clock + 1)
    pair = stable.pair
    chain.note(rf"At $\theta = {clock}$ the equation is", sp.Eq(stable.polynomial.as_expr(), 0))
    chain.step(
        _METHODS[stable.degree],
        pair.residual(names.discriminant),
        note=r"""The formula's real and imaginary parts $a$ and $b$ give a factor
        $(k - a)^2 + b^2$: the remainder vanishes once each radical's power is reduced.""",
        shown_as=r"\text{remainder}",
    )
    along = {alpha: root_T * sp.exp(-offset), beta: root_T * sp.exp(offset)}
    chain.step(
        f"The discriminant at θ = {clock}",
        stable.discriminant.subs(along),
        stable.stable_discriminant(1 - root_T).subs(along),
        note=r"""With $s = |\lambda - 1/2|/t_f$ and $\tau = \sqrt{T}$, the factor $1 - \tau$
        comes out of its peak value. This form keeps its digits when $t_f$ is large.""",
        shown_as=sp.latex(stable.discriminant),
    )
    edge = {root_T: sp.sqrt(T), offset: stable.half_width / t_f}
    chain.step(
        f"The edges at θ = {clock}",
        stable.discriminant.subs(along).subs(edge),
        note=rf"It vanishes at $|\lambda - 1/2| = {sp.latex(stable.half_width)}$.",
        shown_as=r"\text{discriminant at the edge}",
    )


def derivation() -> Derivation:
    """From (67) to the formulas that the radical kernels are generated from."""
    chain = Derivation("The density by radicals", where={T: (0, 1), root_T: (0, 1)})
    _check_symmetries(chain)
    chain.note(
        rf"""Let $\alpha = e^{{(\lambda - 1)/t_f}}$, $\beta = e^{{-\lambda/t_f}}$ and
        $H = \beta {k}$. By (68) the density is $(\theta + 1) |\arg k|/\pi$, where $k$ is the
        complex root nearest in angle to the positive axis."""
    )
    for clock in (1, 2, 3):
        _check_degree(chain, clock)
    return chain
