"""The same methods on the classic case: Dyson's motion, the semicircle and the watermelon."""

import sympy as sp

import vbbsym as vb
from vbbsym.symbols import N, Omega, lam, p, t, t_f, theta, w

beta = sp.Symbol("beta", positive=True)


def dyson(index):
    return vb.ParticleSystem(
        pair=lambda a, b: 1 / (N * (a - b)), noise=lambda a: sp.sqrt(2 / (index * N)), name="lambda"
    )


chapter = vb.Derivation("10. Dyson's Brownian motion")
chapter.note(
    r"""Let the entries of an $N \times N$ Hermitian matrix perform Brownian motions. Dyson showed
    that its eigenvalues $\lambda_i$ then obey the equation below, with independent Brownian motions
    $B_i$. The index $\beta$ is 1, 2 or 4 for real, complex or quaternion entries, but the equation
    makes sense for any $\beta > 0$. We take it as the definition.""",
    dyson(beta),
)
three = sp.symbols("lambda_1:4", real=True)
vandermonde = sp.Matrix(3, 3, lambda i, j: three[i] ** j).det()
chapter.step(
    "Walkers that never meet",
    vandermonde.diff(three[0]) / (3 * vandermonde),
    dyson(2).ito(three[0], three).drift,
    note=r"""The chance that free walkers keep apart for a very long time is proportional to
    $\Delta = \prod_{i < j} (\lambda_j - \lambda_i)$. Doob's transform, as in chapter 1, turns that
    into a force, and it is Dyson's. The noise is that of our walkers if $\beta = 2$. For
    $N = 3$:""",
    shown_as=r"\frac{1}{N} \partial_{\lambda_1} \ln \Delta",
)

pde = dyson(beta).char_poly_equation()
chapter.note(
    r"""As in chapter 2, the mean $\Omega$ of $\prod_i (w - \lambda_i)$ obeys a closed equation. The
    noise does not enter it, so it is the same for every $\beta$:""",
    pde,
)
hermite = sp.expand((t / N) ** 2 * sp.hermite_prob(4, w * sp.sqrt(N / t))).subs(N, 4)
chapter.step(
    "Hermite polynomials",
    hermite.diff(t) - pde.rhs.subs(Omega(w, t), hermite).subs(N, 4).doit(),
    note=rf"""From now on all the particles start at the origin, so $\Omega$ starts as $w^N$. It is
    then a rescaled Hermite polynomial. For $N = 4$ that is ${sp.latex(hermite)}$.""",
    shown_as=r"\partial_t \Omega + \frac{1}{2N} \partial_w^2 \Omega",
)
chapter.step("Their start", hermite.subs(t, 0), w**4, shown_as=r"\Omega(w, 0)")

G, potential = sp.Function("G")(w, t), sp.Function("Phi")(w, t)
rate = pde.rhs.subs(Omega(w, t), sp.exp(N * potential)).doit() / (N * sp.exp(N * potential))
burgers = sp.expand(rate).diff(w).subs(potential.diff(w), G).doit().subs(N, sp.oo)
chapter.note(
    r"""With the two assumptions of chapter 3, $G = \partial_w \ln \Omega/N$ tends to the mean of
    $1/(w - \lambda)$ and obeys Burgers' equation again:""",
    sp.Eq(G.diff(t), burgers),
)
outside, value = sp.symbols("w G", positive=True)
roots = sp.solve(1 / value + t * value - outside, value)
(green,) = (root for root in roots if sp.limit(root, outside, sp.oo) == 0)
chapter.step(
    "The Green's function",
    green.diff(t) - burgers.subs(w, outside).subs(G.subs(w, outside), green).doit(),
    where={outside: (2 * sp.sqrt(t), sp.oo)},
    note=rf"""At the start $G = 1/w$, so the characteristic that carries the value $G$ is at
    $w = 1/G + t G$. Of the two roots we need the one that vanishes far away,
    $G = {sp.latex(green)}$. It solves the equation:""",
    shown_as=r"\partial_t G + G\,\partial_w G",
)
radicand = 4 * t - lam**2
density = sp.im(green.subs(outside**2 - 4 * t, -value).conjugate()).subs(value, radicand) / sp.pi
chapter.note(
    r"""For $|w| < 2\sqrt{t}$ the root is imaginary. The density is $\mathrm{Im}\,G/\pi$ just below
    the real axis, which is Wigner's semicircle:""",
    sp.Eq(sp.Symbol("rho"), density),
)

chapter.note(
    r"""Moments need no assumption. Itô's lemma gives the drift of $p_k = \sum_i \lambda_i^k$ in
    terms of lower power sums, for example""",
    sp.Eq(sp.Function("drift")(p[4]), dyson(2).power_sum_drift(4)),
)
moment = chapter.step(
    "The sixth moment",
    dyson(2).expectation(p[6] / N, start=0),
    t**3 * (5 + 10 / N**2),
    note=r"""This is at $\beta = 2$. So the means follow one after another by integration. Their
    coefficients are the Harer–Zagier numbers, which count the ways to glue the sides of a polygon
    into a surface with a given number of handles. A hexagon makes a sphere in 5 ways and a torus
    in 10:""",
    shown_as=r"\mathrm{E}\,p_6/N",
)
angle = sp.Symbol("phi", real=True)
position = 2 * sp.sqrt(t) * sp.sin(angle)
element = sp.sqrt(
    sp.trigsimp(sp.factor(density.subs(lam, position) ** 2 * position.diff(angle) ** 2))
)
chapter.step(
    "The semicircle's moment",
    sp.integrate(position**6 * element, (angle, -sp.pi / 2, sp.pi / 2)),
    moment.subs(N, sp.oo),
    note="Only the spheres survive at large $N$, and the two methods agree.",
    shown_as=r"\int \lambda^6 \rho\,d\lambda",
)

watermelon = vb.ParticleSystem(
    lambda a: -a / (t_f - t), dyson(2).pair, dyson(2).noise, name="lambda"
)
chapter.note(
    r"""Last, let the walkers return to the origin at the time $t_f$. The picture of their paths is
    called a watermelon. When the end points merge, the equation of chapter 1 becomes""",
    watermelon,
)
opened = watermelon.change_variable(lambda a: a / (t_f - t), name="y")
opened = opened.change_clock(theta, t_f * theta / (1 + theta))
chapter.note(r"In $y = \lambda/(t_f - t)$ and $\theta = t/(t_f - t)$ it reads", opened)
ours, his = (system.ito(three[0], three) for system in (opened, dyson(2)))
chapter.step(
    "Dyson's motion again",
    sp.Matrix([[ours.drift / his.drift, (ours.noise[0] / his.noise[0]) ** 2]]),
    sp.ones(1, 2) / t_f,
    note=r"""That is Dyson's motion, slowed by the factor $t_f$. So a watermelon's density is a
    semicircle at all times.""",
    shown_as=r"\text{the ratios of the drifts and of the variances}",
)
u = vb.exact.u
chapter.step(
    "A long bridge is a watermelon",
    watermelon.expectation(p[2] / N, start=0).subs(t, u * t_f),
    vb.exact.long_time_expansion(2, 1, central=True),
    note=r"""When $t_f$ is large the cloud grows far wider than its flat ends, which then look like
    points. With $u = t/t_f$, the watermelon's variance is the leading term of the variance in
    chapter 6:""",
    shown_as=r"\mathrm{E}\,p_2/N",
)

if __name__ == "__main__":
    print(chapter.require().render())
