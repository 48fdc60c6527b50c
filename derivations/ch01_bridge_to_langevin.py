"""A stochastic equation whose paths are the non-intersecting bridges."""

from itertools import combinations

import sympy as sp

import vbbsym as vb
from vbbsym.symbols import N, lam, t, t_f

tau, gap = sp.symbols("tau g", positive=True)
b, mu = sp.symbols("b mu", real=True)


def kernel(start, end, duration):
    return sp.sqrt(N / (2 * sp.pi * duration)) * sp.exp(-N * (end - start) ** 2 / (2 * duration))


def determinant(walkers):
    ends = [j / N for j in range(len(walkers))]
    return sp.Matrix([[kernel(a, end, tau) for end in ends] for a in walkers]).det("laplace")


chapter = vb.Derivation("1. From the bridge to a Langevin equation")
chapter.note(
    r"""Take $N$ independent Brownian walkers on a line, at the positions
    $\lambda_1 < \dots < \lambda_N$. Keep only the histories in which no two ever meet, and in
    which they stand at $0, 1/N, \dots, (N - 1)/N$ at the final time $t_f$. We call this end
    "flat", since the points fill the interval from 0 to 1 evenly. Such histories are far too rare
    to find by trial. This chapter finds forces that produce them, with the right probabilities.

    Each walker's variance grows by $1/N$ in unit time, which keeps the cloud's width finite as $N$
    grows. At the time $t$ there is $\tau = t_f - t$ left. In that time a free walker goes from
    $\lambda$ to $b$ with the probability density""",
    sp.Eq(sp.Function("k")(lam, b), kernel(lam, b, tau)),
)
chapter.step(
    "A free walker",
    sp.Matrix([[sp.integrate(f * kernel(0, b, tau), (b, -sp.oo, sp.oo)) for f in (1, b**2)]]),
    sp.Matrix([[1, tau / N]]),
    note="It has the right mass and variance:",
    shown_as=r"\int \begin{bmatrix} 1 & b^2 \end{bmatrix} k(0, b)\,db",
)

two = sp.symbols("lambda_1:3", real=True)
h = determinant(two)
chapter.step(
    "Karlin and McGregor's determinant",
    h.diff(tau) - sum(h.diff(a, 2) for a in two) / (2 * N),
    note=r"""Let $h$ be the density for going from the $\lambda_i$ to the end points $b_j$ with no
    meeting. Between meetings the walkers are free, so $h$ must solve the heat equation, and it
    must vanish when two walkers coincide. The determinant $h = \det k(\lambda_i, b_j)$ does both:
    each of its terms is a product of heat kernels, and two equal rows make it zero. For two
    walkers:""",
    shown_as=r"\partial_\tau h - \frac{1}{2N} \sum_i \partial^2_{\lambda_i} h",
)
chapter.step(
    "It vanishes at a meeting",
    h.subs(*two),
    shown_as=r"h \text{ at } \lambda_1 = \lambda_2",
)

f, weight = sp.Function("f")(lam), sp.Function("h")(lam, t)
free = vb.ParticleSystem(noise=lambda a: 1 / sp.sqrt(N), n=sp.Symbol("n"))
change = (free.ito(f * weight, [lam]).drift - f * free.ito(weight, [lam]).drift) / weight
chapter.step(
    "Doob's transform",
    change,
    f.diff(lam, 2) / (2 * N) + f.diff(lam) * weight.diff(lam) / (N * weight),
    note=r"""Write $L = \partial_t + \partial_\lambda^2/(2N)$ for the mean rate of change along a
    free path; step 2 says that $Lh = 0$. Conditioning weights each small move by the new value of
    $h$ over the old. So any function $f$ of the position now changes at the mean rate $L(fh)/h$.
    For one coordinate:""",
    shown_as=r"\frac{L(fh) - f Lh}{h}",
)
chapter.note(
    r"""The second derivative is that of the free walker, so the noise is unchanged. The first
    derivative is new: walker $i$ feels the force $\partial_{\lambda_i} \ln h/N$."""
)

j = sp.Symbol("j", integer=True, nonnegative=True)
mixed = kernel(lam, j / N, tau) * kernel(0, 0, tau) / (kernel(lam, 0, tau) * kernel(0, j / N, tau))
chapter.step(
    "The flat end gives powers",
    mixed,
    sp.exp(lam / tau) ** j,
    note=r"""A factor common to a row, or to a column, comes out of a determinant. With
    $b = j/N$, what is left of an entry is the power $x^j$ of $x = e^{\lambda/\tau}$:""",
    shown_as=r"\frac{k(\lambda, j/N) k(0, 0)}{k(\lambda, 0) k(0, j/N)}",
)
xs = sp.symbols("x_1:4", positive=True)
powers = sp.Matrix(3, 3, lambda row, column: xs[row] ** column)
chapter.step(
    "Vandermonde's determinant",
    sp.Determinant(powers),
    sp.prod(later - earlier for earlier, later in combinations(xs, 2)),
    note="A determinant of powers is a product of differences. For three walkers:",
)

own = sp.log(kernel(lam, 0, tau)).diff(lam) / N
mutual = sp.log(sp.exp(lam / tau) - sp.exp(mu / tau)).diff(lam) / N
bridge = vb.ParticleSystem(
    drift=lambda a: own.subs({lam: a, tau: t_f - t}),
    pair=lambda a, other: mutual.subs({lam: a, mu: other, tau: t_f - t}),
    noise=free.noise,
    name="lambda",
)
chapter.note(
    r"""So, up to a constant, $\ln h = \sum_i \ln k(\lambda_i, 0) + \sum_{i < j} \ln(x_j - x_i)$.
    The first sum gives each walker a force of its own, and the second a force from each of the
    others. With independent standard Brownian motions $B_i$, the result is the Langevin
    equation""",
    bridge,
)
three = sp.symbols("lambda_1:4", real=True)
h = determinant(three).subs(N, 3)
chapter.step(
    "Against the whole determinant",
    h.diff(three[0]) / (3 * h),
    bridge.ito(three[0], three).drift.subs(t_f, t + tau),
    note="As a check, differentiate the determinant for $N = 3$ with no factor taken out.",
    shown_as=r"\frac{1}{N} \partial_{\lambda_1} \ln h",
)

force = sp.simplify(mutual.subs(lam, mu + gap))
chapter.step(
    "Why they never meet",
    sp.limit(gap * force, gap, 0),
    1 / N,
    note=r"""Let $F$ be the force on a walker from one at a distance $g$ below it. At short range it
    is a repulsion that grows as $1/g$:""",
    shown_as=r"\lim_{g \to 0} g F",
)
chapter.step(
    "Why they end in place",
    sp.limit(tau * force, tau, 0),
    1 / N,
    note=r"""Near the end, each walker below pushes with $1/(N\tau)$ and those above hardly at all.
    A walker with $j$ others below it then feels $(j/N - \lambda)/\tau$, which steers it to
    $j/N$.""",
    shown_as=r"\lim_{\tau \to 0} \tau F",
)
chapter.note("The Langevin equation is (33) of arXiv:2103.02545. It holds for any start.")

if __name__ == "__main__":
    print(chapter.require().render())
