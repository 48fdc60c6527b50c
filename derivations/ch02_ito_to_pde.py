"""Better coordinates, and a linear equation for the average characteristic polynomial."""

import sympy as sp
from ch01_bridge_to_langevin import bridge

import vbbsym as vb
from vbbsym.symbols import N, Omega, p, t, t_f, theta, w, x, y

chapter = vb.Derivation("2. From Itô's lemma to a linear PDE")
chapter.note(
    r"""Chapter 1 gave an equation for the positions $\lambda_i$ of $N$ walkers that reach a flat
    end at the time $t_f$. Its forces depend on the time $t$ and blow up at the end. We first remove
    that, and then find an average that obeys a closed equation.

    The tool is Itô's lemma. If $dX = b\,dt + \sigma\,dB$, with $B$ a Brownian motion, then
    $(dB)^2 = dt$, so a function $f(X, t)$ changes by

    $$df = (\partial_t f + b f' + \sigma^2 f''/2)\,dt + \sigma f'\,dB.$$

    The coefficient of $dt$ is called the drift. The $dB$ term has mean zero."""
)

(old_time,) = sp.solve(theta - t / (t_f - t), t)
in_y = bridge.change_variable(lambda a: a / (t_f - t), name="y").change_clock(theta, old_time)
chapter.step(
    "A new clock",
    sp.Derivative(old_time, theta),
    t_f / (1 + theta) ** 2,
    note=r"""The clock $\theta = t/(t_f - t)$ runs from 0 to infinity. Changing to it multiplies
    each drift by $dt/d\theta$, and the noise by the square root of that:""",
    shown_as=r"\frac{dt}{d\theta}",
)
chapter.note(
    r"""In the variable $y_i = \lambda_i/(t_f - t)$, the term $\partial_t f$ cancels the pull
    towards the origin. On the new clock nothing depends on the time any more:""",
    in_y,
)
system = in_y.change_variable(sp.exp)
chapter.note(
    r"""In $x_i = e^{y_i}$ the forces are rational. The first term is Itô's $\sigma^2 f''/2$:""",
    system,
)
chapter.step(
    "One walker",
    system.expectation(p[1], start=[1]),
    sp.exp(t * (t_f - t) / t_f / (2 * (t_f - t) ** 2)).subs(t, old_time).simplify(),
    note=r"""That term is easily lost, so we test it. A lone bridge from 0 to 0 is Gaussian with the
    variance $t (t_f - t)/t_f$, which fixes the mean $\mathrm{E}\,x$. The equation agrees:""",
    shown_as=r"\mathrm{E}\,x",
)

chapter.note(
    r"""Now let $w$ be any complex number, and $P = \prod_i (w - x_i)$ the polynomial whose roots
    are the walkers. It is linear in each $x_i$, so Itô's second derivative vanishes, and
    $\partial P/\partial x_i = P/(x_i - w)$. The drift of $P$ is therefore $P$ times the sum of all
    the forces, each divided by its $x_i - w$. Primes on $P$ mean derivatives in $w$."""
)
x1, x2, x3 = xs = sp.symbols("x_1:4", positive=True)
own, mutual = 1 / (2 * N * t_f), 1 / (N * t_f)
chapter.step(
    "The walkers' own forces",
    system.drift(x) / (x - w),
    own * (1 - w / (w - x)),
    note=r"Split each term into partial fractions. Then use $\sum_i 1/(w - x_i) = P'/P$.",
)
chapter.step(
    "The forces in a pair",
    system.pair(x1, x2) / (x1 - w) + system.pair(x2, x1) / (x2 - w),
    mutual * (1 - w**2 / ((w - x1) * (w - x2))),
    note=r"""Add the two forces within a pair, and the pole at $x_1 = x_2$ cancels. There are
    $N (N - 1)/2$ pairs, and over them $1/((w - x_i)(w - x_j))$ sums to $P''/(2P)$.""",
)

omega = Omega(w, theta)
by_hand = own * (N * omega - w * omega.diff(w))
by_hand += mutual * (N * (N - 1) * omega - w**2 * omega.diff(w, 2)) / 2
in_w = system.char_poly_equation()
chapter.step(
    "The equation closes",
    by_hand,
    in_w.rhs,
    note=r"""The drift of $P$ is thus linear in $P$, $P'$ and $P''$. So the average characteristic
    polynomial $\Omega = \mathrm{E}\,P$ obeys a closed equation, for every $N$. Adding up steps 3
    and 4 gives what `ParticleSystem.char_poly_equation` finds by itself:""",
    shown_as=r"\partial_\theta \Omega",
)
product = sp.prod(w - position for position in xs)
chapter.step(
    "Three walkers, by brute force",
    system.ito(product, xs).drift - in_w.rhs.subs(omega, product).subs(N, 3).doit(),
    note="Apply Itô's lemma to the product of three factors, with no tricks, and compare.",
    shown_as=r"\text{drift of } P - \text{the right side applied to } P",
)

shape = Omega(y, theta)
slope = shape.diff(y) / w
in_log = {omega.diff(w, 2): (slope.diff(y) - slope) / w, omega.diff(w): slope, omega: shape}
pde = sp.Eq(shape.diff(theta), sp.expand(in_w.rhs.xreplace(in_log)))
chapter.note(
    r"""Finally put $w = e^y$, so that $w\,\partial_w = \partial_y$, and read $\Omega$ as a function
    of $y$. It obeys a heat equation with a negative diffusion constant:""",
    pde,
)
k = sp.Symbol("k", integer=True, nonnegative=True)
chapter.step(
    "The same equation",
    pde.rhs.subs(shape, sp.exp(k * y)).doit(),
    in_w.rhs.subs(omega, w**k).doit().subs(w, sp.exp(y)),
    note="The two forms act alike on each power $w^k = e^{ky}$, and so on any polynomial.",
    shown_as=r"\partial_\theta \Omega \text{ for } \Omega = e^{ky}",
)
chapter.note(
    """In arXiv:2103.02545 the equation for $x$, (36), lacks Itô's term and has another noise, and
    (43) follows from it. The two equations here take their place. The difference does not survive
    the limit of large $N$."""
)

if __name__ == "__main__":
    print(chapter.require().render())
