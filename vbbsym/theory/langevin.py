"""From the Karlin-McGregor determinant to the Langevin equation, (33) of arXiv:2103.02545."""

from collections.abc import Sequence
from functools import cache

import sympy as sp

from vbbsym.checking.derivation import Derivation
from vbbsym.ito import ParticleSystem
from vbbsym.symbols import N, lam, t, t_f

VARIANCE = 1 / N  # of one free walker, per unit time
_CHECKED_SIZES = (2, 3, 4)
_tau = sp.Symbol("tau", positive=True)  # the time that is left, t_f - t


def _heat_kernel(start: sp.Expr, end: sp.Expr) -> sp.Expr:
    spread = VARIANCE * _tau
    return sp.exp(-((end - start) ** 2) / (2 * spread)) / sp.sqrt(2 * sp.pi * spread)


def _karlin_mcgregor(positions: Sequence[sp.Expr]) -> sp.Expr:
    """The density for walkers at ``positions`` to reach 0, 1/N, 2/N, ... without meeting."""
    size = len(positions)
    kernels = sp.Matrix(size, size, lambda i, j: _heat_kernel(positions[i], j / N))
    return kernels.det(method="laplace")


def _doob_drift(xs: Sequence[sp.Symbol]) -> sp.Expr:
    """The first walker's VARIANCE * d(log h)/d(lam), for the determinant h, in x = exp(lam/tau)."""
    h = sp.factor_terms(sp.expand(_karlin_mcgregor([_tau * sp.log(x) for x in xs])))
    slopes = (sp.factor(factor.diff(xs[0]) / factor) for factor in sp.Mul.make_args(h))
    return VARIANCE * xs[0] / _tau * sp.Add(*slopes)


@cache
def position_sde() -> ParticleSystem:
    """The walkers' positions on their way to the flat end, in the time t.

    One walker gives the drift, and what a second adds to it is the pair force.
    """
    first, second = sp.symbols("x_1 x_2", positive=True)
    alone = sp.cancel(_doob_drift([first]))
    added = sp.factor(_doob_drift([first, second]) - alone)

    def in_positions(force: sp.Expr, *positions: sp.Expr) -> sp.Expr:
        xs = {s: sp.exp(a / _tau) for s, a in zip((first, second), positions, strict=False)}
        return force.subs(xs).subs(_tau, t_f - t)

    return ParticleSystem(
        drift=lambda a: in_positions(alone, a),
        pair=lambda a, b: in_positions(added, a, b),
        noise=lambda a: sp.sqrt(VARIANCE),
        name="lambda",
    )


def _free_walkers_keep_apart(chain: Derivation) -> None:
    end = sp.Symbol("b", real=True)
    kernel = _heat_kernel(lam, end)
    chain.note(
        r"""Each of $N$ walkers has variance $1/N$ per unit time. They must not meet, and walker
        $j = 0, \dots, N - 1$ must be at $b_j = j/N$ at time $t_f$. With $\tau = t_f - t$, a free
        walker goes from $\lambda$ to $b$ with the density""",
        sp.Eq(sp.Function("k")(lam, end), kernel),
    )
    mass, variance = (
        sp.integrate(f * kernel.subs(lam, 0), (end, -sp.oo, sp.oo)) for f in (1, end**2)
    )
    chain.step("Its mass", mass, 1, shown_as=r"\int k(0, b)\,db")
    chain.step("Its variance", variance, _tau / N, shown_as=r"\int b^2 k(0, b)\,db")
    chain.step(
        "The backward equation",
        kernel.diff(_tau) - VARIANCE / 2 * kernel.diff(lam, 2),
        shown_as=r"\partial_\tau k - \frac{1}{2N} \partial_\lambda^2 k",
    )
    a, b = sp.symbols("lambda_1 lambda_2", real=True)
    h = _karlin_mcgregor([a, b])
    chain.step(
        "Karlin–McGregor, for two walkers",
        h.diff(_tau) - VARIANCE / 2 * (h.diff(a, 2) + h.diff(b, 2)),
        note=r"The determinant $h = \det k(\lambda_i, b_j)$ solves the same equation:",
        shown_as=r"\partial_\tau h - \frac{1}{2N} \sum_i \partial_i^2 h",
    )
    chain.step(
        "It vanishes at a meeting",
        h.subs(a, b),
        note="So it is the density for reaching the end points without meeting.",
        shown_as=r"h \text{ at } \lambda_1 = \lambda_2",
    )


def _doob_transform(chain: Derivation) -> None:
    f, h = (sp.Function(name)(lam, t) for name in "fh")
    free = ParticleSystem(noise=lambda a: sp.sqrt(VARIANCE), n=sp.Symbol("M"))
    chain.step(
        "The Doob transform",
        (free.ito(f * h, [lam]).drift - f * free.ito(h, [lam]).drift) / h,
        f.diff(t) + VARIANCE / 2 * f.diff(lam, 2) + VARIANCE * h.diff(lam) / h * f.diff(lam),
        note=r"""Conditioning weights each path by $h$, which turns the free generator
        $L = \partial_t + \partial_\lambda^2/(2N)$ into $f \mapsto L(fh)/h$. As $Lh = 0$, each
        coordinate keeps its noise and gains the drift $\partial_\lambda \ln h/N$.""",
        shown_as=r"\frac{L(fh) - f L h}{h}",
    )


def derivation(sde: ParticleSystem | None = None) -> Derivation:
    """The checks that ``sde`` is the Doob transform of free walkers by the determinant."""
    chain, sde = Derivation("From the bridge to a Langevin equation"), sde or position_sde()
    _free_walkers_keep_apart(chain)
    _doob_transform(chain)
    chain.note(
        r"""Apart from a factor for each row and one for each column, the entries of $h$ are powers
        of $x_i = e^{\lambda_i/\tau}$, so it is a product over pairs. One walker then gives the
        drift, and two give the pair force. This is (33) of arXiv:2103.02545, in which the $B_i$ are
        independent Brownian motions:""",
        sde,
    )
    chain.step("The noise", sde.noise(lam) ** 2, VARIANCE, shown_as=r"\text{noise}^2")
    for size in _CHECKED_SIZES:
        xs = sp.symbols(f"x_1:{size + 1}", positive=True)
        first, *others = (_tau * sp.log(position) for position in xs)
        force = sde.drift(first) + sum(sde.pair(first, other) for other in others)
        chain.step(
            f"The drift at N = {size}",
            _doob_drift(xs).subs(N, size),
            force.subs(t_f, t + _tau).subs(N, size),
            note="The whole determinant gives the first walker the drift of that equation."
            * (size == _CHECKED_SIZES[0]),
            shown_as=r"\frac{1}{N} \frac{\partial \ln h}{\partial \lambda_1}",
        )
    gap = sp.Symbol("g", positive=True)
    chain.step(
        "They end in place",
        sp.limit(_tau * sde.pair(gap, 0).subs(t_f, t + _tau), _tau, 0),
        1 / N,
        note=r"""Near the end each walker below, at any distance $g$, pushes with $1/(N\tau)$. So
        one with $j$ others below it is steered to $j/N$.""",
        shown_as=r"\lim_{\tau \to 0} \tau \cdot \text{pair force}",
    )
    return chain
