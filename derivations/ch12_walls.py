"""The paper's closing question: Langevin equations for excursions, walls and meanders."""

import sympy as sp

import vbbsym as vb
from vbbsym.symbols import N, Omega, t, theta, w

tau, h, lam, b, y = sp.symbols("tau h lambda b y", positive=True)
lams, ys = sp.symbols("lambda_1:4", positive=True), sp.symbols("y_1:4", positive=True)
ABSORBING, REFLECTING = -1, 1
WALLS = {ABSORBING: "absorbing", REFLECTING: "reflecting"}


def free(distance):
    return sp.exp(-(distance**2) / (2 * tau)) / sp.sqrt(2 * sp.pi * tau)


def mass(distance):
    return sp.erf(distance / sp.sqrt(2 * tau)) / 2


def kernel(start, end, sign):
    return free(start - end) + sign * free(start + end)


def spreading(function, *positions):
    return sum(function.diff(position, 2) for position in positions) / 2


chapter = vb.Derivation("12. Walls, excursions and meanders")
chapter.note(
    r"""The paper ends by asking for its method to be carried over to excursions and meanders. Let
    each walker have variance 1 per unit time, let $t_f = 1$, and let $\tau = 1 - t$ be the time
    that is left. As in chapter 1, a condition whose weight is $Z$ adds the drift
    $\partial \ln Z/\partial \lambda_i$ and leaves the noise alone, so the task is to find $Z$. A
    free walker moves by $\lambda$ with the density""",
    sp.Eq(sp.Function("p")(lam), free(lam)),
)
chapter.step(
    "Its integral",
    sp.Derivative(mass(lam), lam),
    free(lam),
    note="Its mass between 0 and any point is an error function.",
)
chapter.step(
    "The image of a wall",
    kernel(lam, b, ABSORBING).diff(tau) - spreading(kernel(lam, b, ABSORBING), lam),
    note=r"""A wall at 0 turns $p(\lambda - b)$ into $k = p(\lambda - b) \mp p(\lambda + b)$, which
    still solves the backward equation.""",
    shown_as=r"\partial_\tau k - \frac{1}{2} \partial_\lambda^2 k",
)
for sign, order, note in (
    (ABSORBING, 0, "With the minus sign it vanishes on the wall, which absorbs."),
    (REFLECTING, 1, "With the plus sign nothing flows through the wall, which reflects."),
):
    chapter.step(
        f"The {WALLS[sign]} wall",
        kernel(lam, b, sign).diff(lam, order).subs(lam, 0),
        note=note,
        shown_as=r"\partial_\lambda " * order + "k(0, b)",
    )

chapter.note(
    r"""Karlin and McGregor's argument holds for any such kernel, so $Z = \det k(\lambda_i, b_j)$.
    In an excursion all the ends $b_j$ tend to the wall. The columns then become the odd
    derivatives in $b$, or for a reflecting wall the even ones. We show three walkers."""
)
for sign, orders, own in ((ABSORBING, (1, 3, 5), 1 / lam), (REFLECTING, (0, 2, 4), sp.S.Zero)):
    row = [sp.cancel(kernel(lam, b, sign).diff(b, k).subs(b, 0) / free(lam)) for k in orders]
    rest = sp.Matrix([[entry.subs(lam, a) for entry in row] for a in lams]).det("laplace")
    excursion = vb.ParticleSystem(
        lambda a, own=own: own.subs(lam, a) - a / tau, lambda a, c: 1 / (a - c) + 1 / (a + c)
    )
    chapter.step(
        f"The excursion, {WALLS[sign]}",
        free(lams[0]).diff(lams[0]) / free(lams[0]) + rest.diff(lams[0]) / rest,
        excursion.ito(lams[0], lams).drift,
        note="Each walker is repelled by the others and by their images." * (sign == ABSORBING),
        shown_as=r"\partial_{\lambda_1} \ln Z",
    )

m = sp.Symbol("m", positive=True)
for sign, wave in ((ABSORBING, sp.sinh), (REFLECTING, sp.cosh)):
    chapter.step(
        f"A flat end, {WALLS[sign]}",
        kernel(tau * y / h, m * h, sign) * free(0) / (free(tau * y / h) * free(m * h)),
        2 * wave(m * y),
        note=r"""Now let the end be flat, with the spacing $h$, and let $y = h\lambda/\tau$.
        Apart from a factor for each row and one for each column, the entries of $Z$ are
        hyperbolic functions of multiples of $y$."""
        * (sign == ABSORBING),
        shown_as=r"\frac{k(\lambda, mh)\,p(0)}{p(\lambda)\,p(mh)}",
    )
chapter.note(
    r"""If those multiples are whole or half-odd and start next to the wall, their determinant $W$
    is one of Weyl's denominators and factorises. The drift of $\lambda_i$ is then
    $(h\,\partial_{y_i} \ln W - \lambda_i)/\tau$, with only forces between pairs:"""
)


def flat(own):
    return vb.ParticleSystem(
        lambda a: own.subs(y, a),
        lambda a, c: sp.sinh(a) / (sp.cosh(a) - sp.cosh(c)),
        lambda a: 1,
        time=theta,
        name="y",
    )


alpha, gamma = sp.symbols("alpha gamma", real=True)
wall_force = (alpha * sp.cosh(y) + gamma) / sp.sinh(y)
half = sp.S.Half
for wave, first, weights in (
    (sp.sinh, sp.S.One, (1, 0)),
    (sp.sinh, half, (half, half)),
    (sp.cosh, sp.S.Zero, (0, 0)),
    (sp.cosh, half, (half, -half)),
):
    values = dict(zip((alpha, gamma), weights, strict=True))
    row = [wave((first + j) * y).rewrite(sp.exp) for j in range(len(ys))]
    weyl = sp.Matrix([[entry.subs(y, a) for entry in row] for a in ys]).det("laplace")
    chapter.step(
        f"{'Absorbing' if wave is sp.sinh else 'Reflecting'}, with the lowest end at {first} h",
        weyl.diff(ys[0]) / weyl,
        flat(wall_force.subs(values)).ito(ys[0], ys).drift,
        shown_as=r"\partial_{y_1} \ln W",
    )

in_positions = vb.ParticleSystem(
    lambda a: (h * wall_force.subs(y, h * a / (1 - t)) - a) / (1 - t),
    lambda a, c: h * flat(y).pair(*(h * z / (1 - t) for z in (a, c))) / (1 - t),
    lambda a: 1,
)
moved, rate = in_positions.ito(h * lams[0] / (1 - t), lams[:2]), (h**2 * t / (1 - t)).diff(t)
target = flat(wall_force).ito(ys[0], ys[:2])
back = {a: c * (1 - t) / h for a, c in zip(lams, ys, strict=True)}
chapter.step(
    "A clock without the time",
    moved.drift.subs(back) / rate,
    target.drift,
    where={t: (0, 1)},
    note=r"""In all four cases the wall's force is $(\alpha \cosh y + \gamma)/\sinh y$. As in
    chapter 2, $y$ on the clock $\theta = h^2 t/(1 - t)$ has an equation in which the time does not
    appear. The Langevin sampler integrates it. For two walkers:""",
    shown_as=r"\mathrm{E}[dy_1]/d\theta",
)
chapter.step(
    "Its noise",
    moved.noise[0] ** 2 / rate,
    target.noise[0] ** 2,
    where={t: (0, 1)},
    shown_as=r"(dy_1)^2/d\theta",
)

rational = vb.ParticleSystem(
    lambda a: (alpha + half) * a + gamma,
    lambda a, c: (a**2 - 1) / (a - c),
    lambda a: sp.sqrt(a**2 - 1),
    time=theta,
)
chapter.note(r"In $x = \cosh y$ the drift and the squared noise are rational:", rational)
xs = sp.symbols("x_1:3", positive=True)
stated, found = rational.ito(xs[0], xs), flat(wall_force).ito(sp.cosh(ys[0]), ys[:2])
in_y = {a: sp.cosh(c) for a, c in zip(xs, ys, strict=False)}
chapter.step(
    "The drift of x", found.drift, stated.drift.subs(in_y), shown_as=r"\mathrm{E}[dx_1]/d\theta"
)
chapter.step(
    "The noise of x",
    found.noise[0] ** 2,
    stated.noise[0].subs(in_y) ** 2,
    shown_as=r"(dx_1)^2/d\theta",
)
pde = rational.char_poly_equation()
chapter.note(
    r"""So the mean $\Omega$ of $\prod_i (w - x_i)$ obeys a closed linear equation, for every $N$,
    as it does without a wall:""",
    pde,
)
product = sp.prod(w - position for position in in_y.values())
chapter.step(
    "The closed equation, for two walkers",
    flat(wall_force).ito(product, ys[:2]).drift,
    sp.collect(sp.expand(pde.rhs.subs(Omega(w, theta), product).subs(N, len(xs)).doit()), w),
    note=r"Itô's lemma in $y$ gives the same.",
    shown_as=r"\partial_\theta \Omega",
)

centre, gap, d = sp.Symbol("c", real=True), *sp.symbols("g d", positive=True)
pairs = [[free(a - c) for c in (centre, centre + gap)] for a in (0, d)]
of_gap = kernel(d, gap, ABSORBING).subs(tau, 2 * tau)
middle = free(centre + (gap - d) / 2).subs(tau, tau / 2)
chapter.step(
    "A meander of two walkers",
    sp.Matrix(pairs).det("laplace"),
    middle * of_gap,
    note=r"""A meander has a free end, so $Z$ is the chance $S$ to survive: the determinant,
    integrated over all ordered ends. Take no wall, two walkers at 0 and $d$, and their ends at $c$
    and $c + g$. The determinant is a Gaussian in $c$, of mass 1, times the kernel of an absorbed
    walker in $g$.""",
    shown_as=r"\det p",
)
apart = sp.erf(d / (2 * sp.sqrt(tau)))
chapter.step(
    "Their chance to survive",
    (mass(d) - mass(-d)).subs(tau, 2 * tau),
    apart,
    note=r"Over $g > 0$, the image cancels all of the direct term that lies beyond $|g - d| = d$.",
    shown_as="S(d)",
)
s12, s13, s23 = (apart.subs(d, lams[j] - lams[i]) for i, j in ((0, 1), (0, 2), (1, 2)))
survival = s12 - s13 + s23
chapter.step(
    "Three walkers",
    survival.diff(tau) - spreading(survival, *lams),
    note=r"""By de Bruijn's formula, the integral for any number of walkers is the Pfaffian of these
    chances for pairs, bordered by ones if the number is odd. For three it is
    $S = S_{12} - S_{13} + S_{23}$. That solves the backward equation.""",
    shown_as=r"\partial_\tau S - \frac{1}{2} \sum_i \partial_i^2 S",
)
chapter.step(
    "Neighbours meet",
    survival.subs(lams[1], lams[0]),
    survival.subs(lams[1], lams[2]),
    note="It vanishes when neighbours meet.",
    shown_as=r"S(\lambda_1, \lambda_1, \lambda_3) = S(\lambda_1, \lambda_3, \lambda_3)",
)
ordered = survival.subs(dict(zip(lams, (0, d, d + gap), strict=True)))
chapter.step(
    "No time is left",
    sp.limit(ordered, tau, 0),
    1,
    note="It tends to 1 with the time that is left. These conditions determine it.",
    shown_as=r"\lim_{\tau \to 0} S",
)
chapter.step(
    "The meander's drift",
    apart.diff(d) / apart,
    sp.exp(-(d**2) / (4 * tau)) / (sp.sqrt(sp.pi * tau) * apart),
    note=r"""The drift is $\partial_i \ln S$. For more than two walkers it is no sum over pairs.
    For the upper of two it is""",
    shown_as=r"\partial_d \ln S",
)
chapter.step(
    "Long before the end",
    sp.limit(apart.diff(d) / apart, tau, sp.oo),
    1 / d,
    note="There it is Dyson's repulsion, that of chapter 10.",
    shown_as=r"\lim_{\tau \to \infty} \partial_d \ln S",
)

below = 2 * mass(lam) - mass(lam - b) - mass(lam + b)
chapter.step(
    "A meander above a wall",
    below.diff(b),
    kernel(lam, b, ABSORBING),
    note=r"""Above an absorbing wall, let $K(\lambda, b)$ be the chance that one walker survives and
    ends below $b$.""",
    shown_as=r"\partial_b K",
)
chapter.step("It starts from nothing", below.subs(b, 0), shown_as=r"K(\lambda, 0)")
chapter.step(
    "One walker survives",
    sp.limit(below, b, sp.oo),
    sp.erf(lam / sp.sqrt(2 * tau)),
    note=r"The Pfaffian is now bordered by $K(\lambda_i, \infty)$.",
    shown_as=r"K(\lambda, \infty)",
)
lower, upper = (below.subs(lam, a) for a in lams[:2])
inner = lower * upper.diff(b).subs(b, y) - upper * lower.diff(b).subs(b, y)
images = sp.Matrix([[kernel(a, c, ABSORBING) for c in (b, y)] for a in lams[:2]])
chapter.step(
    "Two walkers survive",
    inner.diff(b) - images.det("laplace"),
    note=r"""Its entries are $S_{12} = \int_0^\infty I(y, y)\,dy$, with
    $I(b, y) = K(\lambda_1, b)\,k(\lambda_2, y) - K(\lambda_2, b)\,k(\lambda_1, y)$. For $I$ is the
    determinant, integrated over the lower end up to $b$. The drift is again
    $\partial_i \ln S$.""",
    shown_as=r"\partial_b I - \det k",
)

if __name__ == "__main__":
    print(chapter.require().render())
