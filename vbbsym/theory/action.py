"""From Matytsin's action (hep-th/9306077) to the equations that ``limit/transport`` solves."""

import sympy as sp

from vbbsym.checking.derivation import Derivation
from vbbsym.symbols import t, t_f

_x, _q = sp.symbols("x q", real=True)


def lagrangian(quantile: sp.Expr) -> sp.Expr:
    """The premise: a history X(q, t) has the weight exp(-N**2 times the integral of this)."""
    return quantile.diff(t) ** 2 / 2 + sp.pi**2 / (6 * quantile.diff(_q) ** 2)


def _check_burgers(chain: Derivation) -> None:
    quantile = sp.Function("X")(_q, t)
    (equation,) = sp.euler_equations(lagrangian(quantile), quantile, (_q, t))
    (acceleration,) = sp.solve(equation, quantile.diff(t, 2))
    f = quantile.diff(t) + sp.I * sp.pi / quantile.diff(_q)
    slope = f.diff(_q) / quantile.diff(_q)
    chain.step(
        "The Euler–Lagrange equation is Burgers'",
        f.diff(t).subs(quantile.diff(t, 2), acceleration) - quantile.diff(t) * slope,
        -f * slope,
        note=r"Here $f = \partial_t X + i \pi \rho$, and the derivative is at fixed $x$.",
        shown_as=r"\partial_t f",
    )


def _check_labels(chain: Derivation) -> None:
    label = sp.Symbol("xi")
    z, w = sp.Function("z")(label), sp.Function("w")(label)
    position, f = (1 - t / t_f) * z + t / t_f * w, (w - z) / t_f
    chain.step("The start of a characteristic", position.subs(t, 0), z, shown_as=r"x(\xi, 0)")
    chain.step("Its end", position.subs(t, t_f), w, shown_as=r"x(\xi, t_f)")
    chain.step(
        "Any two analytic functions solve it",
        position.diff(t),
        f,
        note=r"""Let $f = (w - z)/t_f$ at $x = (1 - t/t_f) z + (t/t_f) w$. Each label keeps its $f$,
        so Burgers' equation says that it moves with the velocity $f$:""",
        shown_as=r"\partial_t x",
    )


def _check_atom(chain: Derivation) -> None:
    mass, z = sp.Symbol("m", positive=True), sp.Symbol("z")
    f, height = mass / z, sp.Symbol("h", positive=True)
    roots = sp.solve(z + t * f - _x, z)
    square = sp.simplify((f.subs(z, roots[0]) - f.subs(z, roots[1])) ** 2)
    (edge,) = (root for root in sp.solve(square, _x) if root.is_positive)
    angle = sp.Symbol("phi", real=True)
    (peak,) = sp.solve((2 * sp.I * height) ** 2 - square.subs(_x, 0), height)
    area = sp.integrate(peak * sp.sin(angle) * edge * sp.sin(angle), (angle, 0, sp.pi))
    chain.step(
        "A pole is an atom",
        area / sp.pi,
        mass,
        note=r"Where $f = m/z$, $\operatorname{Im} f$ is half an ellipse that grows from a point.",
        shown_as=r"\int \rho \, dx",
    )


def _check_poles(chain: Derivation) -> None:
    label, sigma, other, tau = sp.symbols("xi sigma sigma' tau", real=True)
    first, last = sp.symbols("A B", positive=True)
    w, z = first * sp.coth((label - sigma) / 2) / 2, last * sp.tanh((label - tau) / 2) / 2
    chain.step(
        "An atom's mass is a margin of the coupling",
        (z.diff(label) / (1 / w.rewrite(sp.tanh)).diff(label)).subs(label, sigma),
        first * last / (2 * sp.cosh((sigma - tau) / 2)) ** 2,
        note=r"Each term of $z$ adds this to the residue of $w\,dz$ at a pole of $w$.",
        shown_as=r"\operatorname{Res} w \, dz",
    )
    chain.step(
        "The gap between two atoms",
        z.subs(label, other) - z.subs(label, sigma),
        last
        * sp.sinh((other - sigma) / 2)
        / (2 * sp.cosh((other - tau) / 2) * sp.cosh((sigma - tau) / 2)),
        shown_as=r"z(\sigma') - z(\sigma)",
    )


def derivation() -> Derivation:
    """The action's minimum is a pair of analytic functions, whose poles are the ends' atoms."""
    chain = Derivation("The bridge between any two laws")
    for check in (_check_burgers, _check_labels, _check_atom, _check_poles):
        check(chain)
    return chain
