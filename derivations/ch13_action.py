"""Matytsin's action for the bridge between any two laws, and the semicircles that minimise it."""

import sympy as sp

import vbbsym as vb
from vbbsym.symbols import t, t_f

q, angle = sp.symbols("q phi", real=True)
speed, spacing = sp.Symbol(r"\dot X", real=True), sp.Symbol("X'", positive=True)
X = sp.Function("X")(q, t)
lagrangian = speed**2 / 2 + sp.pi**2 / (6 * spacing**2)

chapter = vb.Derivation("13. The bridge between any two laws")
chapter.note(
    r"""Let $X(q, t)$ be the position below which the share $q$ of the walkers lies, so that the
    density is $\rho = 1/X'$. A dot is $\partial_t$ and a prime $\partial_q$. Matytsin
    (hep-th/9306077) found that for large $N$ a history has a weight of about $e^{-N^2 S}$, where
    $S$ is the integral over $q$ and $t$ of the function below. We take that as the premise. Both
    ends are fixed, so the walkers follow the history of least $S$.""",
    sp.Eq(sp.Symbol("L"), lagrangian),
)
chapter.step(
    "There is one minimum",
    sp.hessian(lagrangian, (speed, spacing)).det(),
    sp.pi**2 / spacing**4,
    note=r"""The Hessian of $L$ is diagonal, its first entry is 1 and its determinant is positive.
    So $S$ is strictly convex, and any solution of its Euler–Lagrange equation is the minimum.""",
    shown_as=r"\det \nabla^2 L",
)

(equation,) = sp.euler_equations(lagrangian.subs({speed: X.diff(t), spacing: X.diff(q)}), X, (q, t))
(acceleration,) = sp.solve(equation, X.diff(t, 2))
density = 1 / X.diff(q)


def along_x(quantity):
    return quantity.diff(q) * density


chapter.step(
    "The Euler–Lagrange equation",
    acceleration,
    sp.pi**2 * density * along_x(density),
    note=r"""Each quantile is accelerated by $\pi^2 \rho\, \partial_x \rho$, towards the crowd, as
    in a gas whose pressure is negative:""",
    shown_as=r"\ddot X",
)
f = X.diff(t) + sp.I * sp.pi * density
chapter.step(
    "Burgers' equation again",
    (f.diff(t) - X.diff(t) * along_x(f)).subs(X.diff(t, 2), acceleration),
    -f * along_x(f),
    note=r"""With $f = \dot X + i \pi \rho$, and $\partial_t$ taken at fixed $x$, that and the
    conservation of mass are one complex equation. `LimitLaw` solves it between any two ends.""",
    shown_as=r"\partial_t f",
)

variance = sp.Function("V")(t)
position = -2 * sp.sqrt(variance) * sp.cos(angle)
mass_per_angle = 2 * sp.sin(angle) ** 2 / sp.pi
moments = [sp.integrate(position**k * mass_per_angle, (angle, 0, sp.pi)) for k in (0, 2)]
chapter.step(
    "A semicircle",
    moments[0],
    1,
    note=rf"""Take $X = {sp.latex(position)}$ with $dq = {sp.latex(mass_per_angle)}\, d\phi$, for
    $0 < \phi < \pi$. This is a semicircle, with the mass""",
    shown_as=r"\int dq",
)
chapter.step("Its variance", moments[1], variance, shown_as=r"\int X^2 \, dq")


def force(quantile):
    """The right side of the Euler-Lagrange equation, for quantiles given in the angle."""
    slope = quantile.diff(angle) / mass_per_angle
    return acceleration.subs({X.diff(q, 2): slope.diff(angle) / mass_per_angle}).subs(
        X.diff(q), slope
    )


A, B = sp.symbols("A B", positive=True)
u = t / t_f
r = sp.sqrt(t_f**2 + 4 * A * B)
between = (1 - u) ** 2 * A + u**2 * B + u * (1 - u) * r
path = position.subs(variance, between)
chapter.step(
    "Semicircles solve it",
    path.diff(t, 2),
    force(path),
    where={t: (0, t_f), angle: (0, sp.pi)},
    note=rf"""With $u = t/t_f$ and $r = {sp.latex(r)}$, let $V = (1 - u)^2 A + u^2 B + u(1 - u) r$.
    Then $X$ obeys the equation at every $\phi$:""",
    shown_as=r"\ddot X",
)
chapter.step("Their start", between.subs(t, 0), A, shown_as="V(0)")
chapter.step("Their end", between.subs(t, t_f), B, shown_as="V(t_f)")

kappa, c = sp.Symbol("kappa"), sp.Symbol("c", positive=True)
(correlation,) = sp.solve(
    (1 - u) ** 2 * A + u**2 * B + 2 * u * (1 - u) * kappa + t * (1 - u) - between, kappa
)
root = sp.sqrt(1 + 4 * c**2 * A * B)
limit = (root - 1 - sp.log((1 + root) / 2)) / 2
chapter.note(
    r"""The walkers are also the eigenvalues of $(1 - u) a + u\, U b U^*$ plus a matrix Brownian
    bridge, where $a$ and $b$ have the ends as their spectra and the unitary $U$ has the weight
    $\exp(c N \operatorname{tr} a U b U^*)$, with $c = 1/t_f$. So their variance is
    $(1 - u)^2 A + u^2 B + 2u(1 - u)\kappa + t(1 - u)$, where $\kappa$ is the mean of
    $\operatorname{tr} a U b U^*/N$. That is also the derivative in $c$ of the limit $I$ which
    `hciz_limit` computes. Between semicircles it is""",
    sp.Eq(sp.Symbol("I"), limit),
)
chapter.step(
    "The HCIZ limit", limit.diff(c), correlation.subs(t_f, 1 / c), shown_as=r"\partial_c I"
)
chapter.step("Its start", limit.subs(c, 0), shown_as="I(0)")

if __name__ == "__main__":
    print(chapter.require().render())
