"""The linear PDE for the average characteristic polynomial, at symbolic N."""

from functools import cache

import sympy as sp

from vbbsym.checking.derivation import Derivation
from vbbsym.ito import ParticleSystem
from vbbsym.symbols import Omega, w, y
from vbbsym.theory.coordinates import x_sde


def with_omega(rate: sp.Expr, time: sp.Symbol, function: sp.Expr) -> sp.Expr:
    """The right side ``rate`` of a PDE for Omega, applied to ``function``."""
    (omega,) = rate.atoms(Omega) or {Omega(w, time)}
    return rate.subs(omega, function).doit()


@cache
def pde_in_y(sde: ParticleSystem) -> sp.Eq:
    """The equation for Omega(y, theta) = E prod (exp(y) - x_i) under ``sde``."""
    omega = Omega(y, sde.time)
    derivatives = [omega]
    for _ in range(2):  # d/dw = exp(-y) d/dy
        derivatives.append(derivatives[-1].diff(y) / sp.exp(y))
    in_w = {Omega(w, sde.time).diff(w, k): d for k, d in enumerate(derivatives)}
    rate = sp.expand(sde.char_poly_equation().rhs.xreplace(in_w | {w: sp.exp(y)}))
    return sp.Eq(omega.diff(sde.time), sp.collect(rate, omega, sp.factor))


def char_poly_pde() -> sp.Eq:
    """The bridge's equation for Omega(y, theta). It corrects (43) of arXiv:2103.02545."""
    return pde_in_y(x_sde())


def check_at(chain: Derivation, sde: ParticleSystem, pde: sp.Eq, argument: sp.Expr, n: int) -> None:
    """Compare ``pde`` with Itô's lemma for the product of (argument - x_i) over n particles."""
    xs = sp.symbols(f"x_1:{n + 1}", positive=True)
    product = sp.prod(argument - position for position in xs)
    chain.step(
        f"Itô's lemma at N = {n}",
        sde.ito(product, xs).drift - with_omega(pde.rhs, sde.time, product).subs(sde.n, n),
        shown_as=r"\text{drift of the product} - \text{right side applied to the product}",
    )


def derivation(sde: ParticleSystem | None = None) -> Derivation:
    """The PDE for the system ``sde`` in x, checked on explicit particles."""
    chain, sde = Derivation("The average characteristic polynomial"), sde or x_sde()
    chain.note(
        r"""Let $\Omega(w, \theta) = \mathrm{E} \prod_i (w - x_i)$. By Itô's lemma the drift of the
        product is the product times a sum over walkers and a sum over pairs. Partial fractions
        turn both into derivatives in $w$, exactly and for every $N$:""",
        sde.char_poly_equation(),
    )
    chain.note(
        r"""With $w = e^y$ the coefficients are constant. This takes the place of (43) of
        arXiv:2103.02545, which follows from the printed (36). The steps check it on explicit
        walkers.""",
        pde_in_y(sde),
    )
    for n in (1, 2, 3):
        check_at(chain, sde, pde_in_y(sde), sp.exp(y), n)
    return chain
