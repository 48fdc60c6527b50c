"""Exact moments and the exact density, with no limit taken."""

import sympy as sp
from ch01_bridge_to_langevin import kernel
from ch02_ito_to_pde import pde, system

import vbbsym as vb
from vbbsym.symbols import N, Omega, T, lam, p, t, t_f, theta, y

in_t_f = {T: sp.exp(-1 / t_f)}

chapter = vb.Derivation("8. Finitely many walkers", where={T: (0, 1)})
chapter.note(
    r"""Chapters 3 to 7 took a limit, and made two assumptions to do so. Here $N$ stays finite and
    nothing is assumed. In $x = e^{\lambda/(t_f - t)}$, on the clock $\theta = t/(t_f - t)$, chapter
    2 found""",
    system,
)
equations = system.moment_equations(sp.Add(p[1], p[2]))
chapter.note(
    r"""Apply Itô's lemma to the power sums $p_k = \sum_i x_i^k$. The pole in the force cancels
    within each pair, and the degree never rises, so the means obey a finite set of linear
    equations. Up to degree two, the drifts are""",
    *(sp.Eq(sp.Function("drift")(m), equations[m]) for m in (p[1], p[2], p[1] ** 2)),
)


def flat(k):
    return (1 - T**-k) / (1 - T ** (-k / N))


first, second = (system.expectation(p[k] / N).subs({p[1]: flat(1), p[2]: flat(2)}) for k in (1, 2))
chapter.step(
    "The mean",
    first.subs(t_f, -1 / sp.log(T)),
    vb.x_moment(1, n=N),
    note=r"""At the flat start the $x_i$ form a geometric sequence, so with $T = e^{-1/t_f}$ we have
    $p_k = (1 - T^{-k})/(1 - T^{-k/N})$. The first equation then gives the moment
    $m_1 = \mathrm{E}\,p_1/N$ that `x_moment(1, n=N)` returns:""",
    shown_as="m_1",
)
for sign, rate in ((1, 2 * N), (-1, 2 * N - 2)):
    mode = p[1] ** 2 + sign * p[2]
    chapter.step(
        f"A {'sum' if sign > 0 else 'difference'} that grows at a constant rate",
        system.drift_of(mode),
        rate * mode / (N * t_f),
        note="The other two equations are coupled, but their sum and difference are not."
        * (sign > 0),
        shown_as=rf"\text{{drift}}({sp.latex(mode)})",
    )
chapter.step(
    "The second moment",
    second.subs(in_t_f) - vb.x_moment(2, n=N).subs(in_t_f),
    note="The result agrees, for every $N$, with the $m_2$ that `x_moment(2, n=N)` returns:",
    shown_as=r"\mathrm{E}\,p_2/N - m_2",
)
chapter.step(
    "The limit",
    sp.limit(first.subs(in_t_f), N, sp.oo),
    sp.signsimp(vb.x_moment(1).subs(in_t_f)),
    note="As $N$ grows we recover chapter 6, which is a test of the assumptions made there.",
    shown_as=r"\lim_{N \to \infty} m_1",
)
epsilon = sp.Symbol("epsilon", positive=True)
expanded = sp.series(first.subs(in_t_f).subs(N, 1 / epsilon), epsilon, 0, 2)
chapter.step(
    "The first correction",
    expanded.removeO().subs(epsilon, 1 / N),
    vb.exact.large_n_expansion(1, 2).subs(in_t_f),
    note="Taylor's series in $1/N$ goes on as `exact.large_n_expansion` says:",
    shown_as=r"m_1 \text{ to order } 1/N",
)

k = sp.Symbol("k", integer=True, nonnegative=True)
mode = sp.exp(k * y)
growth = pde.rhs.subs(Omega(y, theta), mode).doit() / mode
chapter.step(
    "The characteristic polynomial",
    growth,
    (N**2 - k**2) / (2 * N * t_f),
    note=r"""The PDE of chapter 2 is as easy. The mean of $\prod_i (w - x_i)$ is a sum of powers
    $w^k = e^{ky}$, and each grows exponentially in $\theta$ from its initial coefficient, at the
    rate""",
    shown_as=r"r_k",
)

a, b = sp.symbols("a b", real=True)
product = kernel(a, lam, t) * kernel(lam, b, t_f - t)
chapter.note(
    r"""For the density we go back to determinants, and allow any starts $a_i$ and ends $b_j$. Let
    $f_i(\lambda)$ be the heat kernel from $a_i$ to $\lambda$ in the time $t$, and $g_j(\lambda)$
    that from $\lambda$ to $b_j$ in the rest. By Karlin and McGregor's formula, used before and
    after $t$, the joint density of the positions is
    $\det f_i(\lambda_k) \det g_j(\lambda_k)/\det M$. Here $M_{ij}$ is the heat kernel from $a_i$ to
    $b_j$ in the whole time."""
)
chapter.step(
    "One bridge",
    product / kernel(a, b, t_f) - kernel(a + (b - a) * t / t_f, lam, t * (t_f - t) / t_f),
    where={t: (0, t_f)},
    note=r"""The product $f_i g_j$ is $M_{ij}$ times the density $\gamma$ of a lone bridge from
    $a_i$ to $b_j$. That is a Gaussian with the mean $a_i + (b_j - a_i) t/t_f$ and the variance
    $t (t_f - t)/(N t_f)$. Its mass is 1, so $\int f_i g_j\,d\lambda = M_{ij}$.""",
    shown_as=r"f_i g_j/M_{ij} - \gamma",
)

f, g = (sp.Matrix(sp.symbols(f"{name}_1:3")) for name in "fg")
other_f, other_g = (sp.Matrix(sp.symbols(f"{name}_1:3")) for name in "FG")
M = sp.Matrix(2, 2, sp.symbols("M_1:3(1:3)"))
joint = sp.expand(f.row_join(other_f).det() * g.row_join(other_g).det())
integrals = {other_f[i] * other_g[j]: M[i, j] for i in range(2) for j in range(2)}
chapter.step(
    "Integrating out a walker",
    joint.subs(integrals) / M.det(),
    (g.T * M.adjugate() * f)[0] / M.det(),
    note=r"""For two walkers, expand both determinants and integrate over the second position. Each
    product $f_i g_j$ at that position turns into $M_{ij}$, which leaves""",
    shown_as=r"N \rho(\lambda)",
)

ends, when, where = [0, sp.S.Half], sp.Rational(1, 4), sp.Rational(3, 10)
before = sp.Matrix([kernel(start, where, when) for start in ends])
after = sp.Matrix([kernel(where, end, 1 - when) for end in ends])
whole = sp.Matrix(2, 2, lambda i, j: kernel(ends[i], ends[j], 1))
density = float((after.T * whole.subs(N, 2).inv() * before)[0].subs(N, 2) / 2)
assert abs(density - vb.Bridge.flat(2).density(0.3, 0.25)) < 1e-14
chapter.note(
    rf"""That is $N \rho = \sum_{{i,j}} g_j (M^{{-1}})_{{ji}} f_i$, and the same holds for any $N$.
    For two walkers with flat ends, $t_f = 1$, $t = 1/4$ and $\lambda = 0.3$, it gives
    $\rho = {density:.12f}$, as does `Bridge.flat(2).density`. For many walkers $M$ is very nearly
    singular, which is why `Bridge` works with many more digits than a double holds."""
)

if __name__ == "__main__":
    print(chapter.require().render())
