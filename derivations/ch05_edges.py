"""Where the cloud of walkers ends, at every time."""

import sympy as sp
from ch03_burgers_to_h import start, z

import vbbsym as vb
from vbbsym.symbols import H, T, t, t_f, theta, y

A, B = sp.symbols("A B", real=True)
in_t_f = {T: sp.exp(-1 / t_f)}


def monic(vanishing, unknown):
    return sp.Poly(sp.numer(sp.cancel(vanishing)), unknown).monic()


def hyperbolic(quadratic):
    """c and cosh(a), where the roots are c exp(a) and c exp(-a)."""
    _, linear, constant = quadratic.all_coeffs()
    return sp.sqrt(constant), sp.together(sp.expand(-linear / (2 * sp.sqrt(constant))))


chapter = vb.Derivation("5. The edges", where={T: (0, 1)})
height = sp.log(z) - theta * sp.log(start)
chapter.note(
    r"""With many walkers the density is exactly zero outside an interval, whose ends are the edges.
    We can find them at any time without solving for the density.

    Recall that $T = e^{-1/t_f}$, $\theta = t/(t_f - t)$ and $y = \lambda/(t_f - t)$. In chapter 3
    the function $H = e^{-G}$ was carried along straight characteristics. The one that starts at
    $y = \ln z$ carries the first value below, and has reached the second:""",
    sp.Eq(H, start),
    sp.Eq(y, height),
)
chapter.note(
    r"""The walkers start at $1 < z < 1/T$. For real $z$ outside that range, $H$ is real, so the
    density at $y$ is zero. Bring $z$ down from infinity: $y$ falls at first, but it must turn back,
    since it is infinite again at $z = 1/T$. No real characteristic gets past the turning point,
    which is therefore the upper edge. The lower edge is the turning point between 0 and 1."""
)
slope = chapter.step(
    "The slope",
    z * height.diff(z),
    1 - theta * (1 - T) * z / ((1 - z) * (1 - T * z)),
    shown_as=r"z \frac{dy}{dz}",
)

middle_z, cosh_B = hyperbolic(monic(slope, z))
middle_H, cosh_A = hyperbolic(monic(slope.subs(z, sp.solve(start - H, z)[0]), H))
chapter.note(
    rf"""It vanishes with a quadratic whose roots have the product ${sp.latex(middle_z**2)}$, so we
    can write them as $z = e^{{\pm B}}/\sqrt{{T}}$. Written in $H$ it is a quadratic again, with the
    product ${sp.latex(middle_H**2)}$ and the roots $H = \sqrt{{T}} e^{{\mp A}}$. The sums of the
    roots give the positive numbers $A$ and $B$:""",
    sp.Eq(sp.Symbol(r"\cosh A"), cosh_A),
    sp.Eq(sp.Symbol(r"\cosh B"), cosh_B),
)
upper_z = middle_z * (cosh_B + sp.sqrt(cosh_B**2 - 1))
chapter.step(
    "The signs belong together",
    start.subs(z, upper_z) * (cosh_A + sp.sqrt(cosh_A**2 - 1)),
    middle_H,
    note="The larger $z$ carries the smaller $H$:",
    shown_as=r"e^A H(e^B/\sqrt{T})",
)

position = (t_f - t) * (sp.log(middle_z * sp.exp(B)) - theta * sp.log(middle_H * sp.exp(-A)))
position = position.subs(theta, t / (t_f - t)).subs(in_t_f)
edge = chapter.step(
    "The upper edge",
    position,
    sp.S.Half + t * A + (t_f - t) * B,
    where={t: (0, t_f)},
    note=r"""Now $\lambda = (t_f - t)(\ln z - \theta \ln H)$. The lower edge has the opposite signs
    of $A$ and $B$, so the two are mirror images in $\lambda = 1/2$.""",
    shown_as=r"\lambda_+",
)
chapter.step(
    "Time reversal",
    cosh_A.subs(theta, 1 / theta),
    cosh_B,
    note=r"""The start and the end are alike, so $t$ and $t_f - t$ must have the same edges,
    although our method treated the two ends quite differently. That exchange inverts $\theta$, and
    it does swap $A$ with $B$:""",
    shown_as=r"\cosh A(1/\theta)",
)
chapter.step(
    "The start",
    cosh_B.subs(theta, 0).subs(in_t_f),
    sp.cosh(1 / (2 * t_f)),
    note=r"At $t = 0$ the term $t A$ vanishes and $B = 1/(2 t_f)$, so the edges are 0 and 1.",
    shown_as=r"\cosh B(0)",
)

angles = {A: sp.acosh(cosh_A), B: sp.acosh(cosh_B)}
value = (
    edge.subs(angles).subs(theta, t / (t_f - t)).subs(in_t_f).subs({t: sp.Rational(1, 4), t_f: 1})
)
assert abs(value.evalf(20) - vb.reference.edges(0.25, dps=20)[1]) < 1e-15
chapter.note(
    rf"""At $t_f = 1$ and $t = 1/4$ this gives $\lambda_+ = {float(value):.12f}$, as does
    `reference.edges`. The formula holds for all $0 < t < t_f$. Equation (90) of arXiv:2103.02545
    agrees with it from $t_f/2$ on, but not before."""
)

if __name__ == "__main__":
    print(chapter.require().render())
