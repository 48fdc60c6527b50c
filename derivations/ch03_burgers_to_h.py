"""The limit of many walkers: Burgers' equation, and its solution for a flat start."""

import sympy as sp
from ch02_ito_to_pde import pde

import vbbsym as vb
from vbbsym.symbols import H, N, Omega, T, t_f, theta, w, x, y

xi = sp.Symbol("xi", real=True)
z = sp.Symbol("z", positive=True)
omega, G, potential = Omega(y, theta), sp.Function("G")(y, theta), sp.Function("Phi")(y, theta)

chapter = vb.Derivation("3. From Burgers' equation to the function H", where={T: (0, 1)})
chapter.note(
    r"""In chapter 2 the $N$ walkers became the points $x_i = e^{\lambda_i/(t_f - t)}$, moving on
    the clock $\theta = t/(t_f - t)$. The mean $\Omega$ of $\prod_i (e^y - x_i)$ was found to
    obey""",
    pde,
)

exponential = sp.exp(N * t_f * potential)
rate = sp.expand(pde.rhs.subs(omega, exponential).doit() / (N * t_f * exponential))
viscous = sp.expand(rate.diff(y).subs(potential.diff(y), G).doit())
definition = omega.diff(y) / (N * t_f * omega)
chapter.note(
    r"""$\Omega$ is a product of $N$ factors, so it is its logarithm that can have a limit. The
    Cole–Hopf transform $G = \partial_y \ln \Omega/(N t_f)$ turns the equation into that of Burgers,
    for a fluid whose velocity is $G$:""",
    sp.Eq(G.diff(theta), viscous),
)
chapter.step(
    "Cole–Hopf",
    (pde.rhs / (N * t_f * omega)).diff(y) - viscous.subs(G, definition).doit(),
    note=r"To check this, put the definition of $G$ back in and use the equation for $\Omega$.",
    shown_as=r"\text{left side} - \text{right side}",
)

inviscid = viscous.subs(N, sp.oo)
chapter.note(
    r"""So far all is exact. We now make two assumptions, which are not proved here. The first is
    that $G$ and its derivatives have limits as $N$ grows. The viscous term then drops out:""",
    sp.Eq(G.diff(theta), inviscid),
)
chapter.note(
    r"""The second is self-averaging: the product varies so little, on the scale of its logarithm,
    that the logarithm of its mean may be replaced by the mean of its logarithm. If $\rho_x$ is the
    limiting density of the $x_i$, and $w = e^y$, then $G$ is the Green's function

    $$G = \frac{1}{t_f} \int \frac{w}{w - x} \rho_x(x)\,dx.$$

    On the real axis it is real away from the walkers. Just below a point $w = x$ among them, its
    imaginary part is $\pi x \rho_x(x)/t_f$. So to know $G$ is to know the density."""
)

G0 = sp.Function("G_0")(xi)
velocity = -inviscid / G.diff(y)
path = xi + theta * velocity.subs(G, G0)
slope = G0.diff(xi) / path.diff(xi)
chapter.note(
    r"""Without viscosity each bit of fluid keeps its velocity. The bit that starts at $y = \xi$,
    with the initial velocity $G_0(\xi)$, follows the straight line""",
    sp.Eq(y, path),
)
chapter.step(
    "Characteristics",
    -slope * path.diff(theta) - inviscid.subs(G.diff(y), slope).subs(G, G0),
    note=r"""These lines are the characteristics. Define $G$ to be $G_0(\xi)$ along each, and
    differentiate implicitly. It solves the equation, whatever $G_0$ is:""",
    shown_as=r"\partial_\theta G + G\,\partial_y G",
)

integrand = z / (z - x) / t_f * (t_f * sp.log(x)).diff(x)
antiderivative = sp.expand(sp.integrate(sp.apart(integrand, x), x))
chapter.step(
    "The flat start",
    integrand,
    sp.Derivative(antiderivative, x),
    where={z: (0, 1), x: (1, sp.oo)},
    note=r"""Let the walkers start as they end, spread evenly from 0 to 1. At $t = 0$ we have
    $\lambda = t_f \ln x$, so $\rho_x = t_f/x$ from $x = 1$ to $1/T$, where $T = e^{-1/t_f}$. With
    $z = e^\xi$, the integrand of $G_0$ is""",
)
integral = antiderivative.subs(x, 1 / T) - antiderivative.subs(x, 1)
start = chapter.step(
    "H at the start",
    sp.exp(-integral),
    (1 - T * z) / (1 - z),
    where={z: (0, 1)},
    note=r"""The integral is a logarithm, which suggests working with $H = e^{-G}$. Its initial
    value is rational in $z$, and so holds for complex $z$ too:""",
    shown_as="H_0(z)",
)

(foot,) = sp.solve(start - H, z)
travelled = w * sp.exp(-velocity.subs(G, -sp.log(H))) ** theta
chapter.note(
    r"""$H$ is constant along a characteristic, so there are two ways to find the foot $z$ of the
    one through $w$: invert $H_0$, or follow the line back. They must agree:""",
    sp.Eq(travelled, foot),
)
above, below = sp.fraction(sp.cancel(foot))
equation = travelled * -below + above
chapter.note(
    "Clearing the fraction gives the equation on which the later chapters rest:", sp.Eq(equation, 0)
)
(curve,) = sp.solve(equation, w)
chapter.step(
    "It holds on each characteristic",
    curve.subs(H, start),
    sp.exp(path).subs(G0, -sp.log(start)).subs(xi, sp.log(z)),
    where={z: (0, 1)},
    note="Solve it for $w$ and put in $H_0(z)$. That is where the line from $z$ has got to:",
    shown_as="w(H_0(z))",
)
chapter.step(
    "Which root",
    sp.cancel(curve * (T - H)).subs(H, T),
    (1 - T) / T**theta,
    note=r"""It has many roots $H$. Far from the walkers $G$ tends to $1/t_f$, so the physical root
    is the one that tends to $T$ as $w$ grows. There is just one, since $w$ has a simple pole:""",
    shown_as=r"\lim_{H \to T} (T - H)\,w",
)
chapter.note(
    r"""The density of the positions is $\rho = \rho_x\,dx/d\lambda$. With $H$ taken just below the
    real point $w = e^{\lambda/(t_f - t)}$, it is

    $$\rho(\lambda) = -\frac{1 + \theta}{\pi} \arg H.$$

    These results are (67) and (68) of arXiv:2103.02545."""
)

if __name__ == "__main__":
    print(chapter.require().render())
