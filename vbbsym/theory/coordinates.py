"""The Langevin equation in y = lam/(t_f - t) and in x = exp(y), on the clock theta."""

from functools import cache

import sympy as sp

from vbbsym.checking.derivation import Derivation
from vbbsym.ito import ParticleSystem
from vbbsym.symbols import t, t_f, theta, x, y
from vbbsym.theory.langevin import position_sde

CLOCK = t / (t_f - t)
TIME = t_f * theta / (1 + theta)


@cache
def in_y(sde: ParticleSystem) -> ParticleSystem:
    scaled = sde.change_variable(lambda a: a / (t_f - t), lambda b: b * (t_f - t), name="y")
    return scaled.change_clock(theta, TIME)


@cache
def in_x(sde: ParticleSystem) -> ParticleSystem:
    return in_y(sde).change_variable(sp.exp, sp.log)


def y_sde() -> ParticleSystem:
    """The bridge in (y, theta), where the noise is additive and nothing depends on the time."""
    return in_y(position_sde())


def x_sde() -> ParticleSystem:
    """The bridge in (x, theta), where the coefficients are rational. It corrects (36)."""
    return in_x(position_sde())


def _check_against_ito(
    chain: Derivation, sde: ParticleSystem, new: ParticleSystem, name: sp.Symbol, scaled: sp.Expr
) -> None:
    """Compare ``new`` with Itô's lemma for three walkers. ``scaled`` is y in terms of ``name``."""
    news = sp.symbols(f"{name}_1:4", **name.assumptions0)
    olds = sp.symbols("lambda_1:4", real=True)
    (forward,) = sp.solve(scaled - olds[0] / (t_f - t), name)
    differential = sde.ito(forward, olds)
    back = {a: (t_f - t) * scaled.subs(name, b) for a, b in zip(olds, news, strict=True)}

    def per_theta(rate: sp.Expr) -> sp.Expr:
        return sp.factor(rate.subs(back) / CLOCK.diff(t)).subs(t, TIME)

    expected = new.ito(news[0], news)
    chain.step(
        f"The drift of {name} at N = 3",
        per_theta(differential.drift),
        expected.drift,
        shown_as=rf"\frac{{\mathrm{{E}}[d{name}_1]}}{{d\theta}}",
    )
    chain.step(
        f"The noise of {name} at N = 3",
        per_theta(differential.noise[0] ** 2),
        expected.noise[0] ** 2,
        shown_as=rf"\frac{{(d{name}_1)^2}}{{d\theta}}",
    )


def derivation(sde: ParticleSystem | None = None) -> Derivation:
    """The changes of variable, each checked by Itô's lemma on explicit walkers."""
    chain, sde = Derivation("New coordinates and a new clock"), sde or position_sde()
    chain.step(
        "The clock",
        CLOCK.subs(t, TIME),
        theta,
        note=r"""Let $\theta = t/(t_f - t)$, which runs from 0 to infinity, so that
        $t = t_f \theta/(1 + \theta)$. Drifts gain the factor $dt/d\theta$ and the noise its
        square root.""",
    )
    chain.note(
        r"Itô's lemma for $y_i = \lambda_i/(t_f - t)$ gives",
        in_y(sde),
    )
    _check_against_ito(chain, sde, in_y(sde), y, y)
    chain.note(
        r"""For $x_i = e^{y_i}$ it adds a drift. Equation (36) of arXiv:2103.02545 lacks that
        drift and has another noise; the equation should read""",
        in_x(sde),
    )
    _check_against_ito(chain, sde, in_x(sde), x, sp.log(x))
    return chain
