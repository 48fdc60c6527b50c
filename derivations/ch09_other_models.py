"""The same law in other guises: matrix models, orthogonal polynomials and a group integral."""

import sympy as sp
from ch01_bridge_to_langevin import kernel

import vbbsym as vb
from vbbsym.symbols import N, T, lam, t, t_f, theta, w, y

chapter = vb.Derivation("9. Links to other models", where={T: (0, 1)})
chapter.note(
    r"""Let $N$ walkers start and end at $0, 1/N, \dots, (N - 1)/N$. By chapter 8, the joint density
    of their positions $\lambda_i$ at the time $t$ is a product of two determinants, one for the
    time before and one for the time $t_f - t$ after. By chapter 1 each is a Gaussian factor for
    every walker, times a Vandermonde determinant $\Delta(x) = \prod_{i < j} (x_j - x_i)$. So the
    density is proportional to

    $$\Delta(e^{\lambda/t})\,\Delta(e^{\lambda/(t_f - t)}) \prod_i e^{-V(\lambda_i)}.$$"""
)
gaussians = kernel(0, lam, t) * kernel(lam, 0, t_f - t)
exponent = sp.Add(*(-sp.factor_terms(factor.args[0]) for factor in gaussians.atoms(sp.exp)))
potential = chapter.step(
    "The potential",
    exponent,
    N * t_f * lam**2 / (2 * t * (t_f - t)),
    where={t: (0, t_f)},
    note="The exponents of the two Gaussian factors add up to $V$:",
)

three = sp.symbols("lambda_1:4", real=True)
pairs = [(three[i], three[j]) for j in range(3) for i in range(j)]
chapter.step(
    "Chern–Simons theory",
    sp.prod(sp.exp(b / t) - sp.exp(a / t) for a, b in pairs),
    sp.exp(sum(three) / t) * sp.prod(2 * sp.sinh((b - a) / (2 * t)) for a, b in pairs),
    note=r"""A difference of exponentials is a hyperbolic sine times a factor for each walker, which
    only moves the centre of the Gaussian. At $t = t_f/2$ the two determinants are equal, and the
    law is a Gaussian times $\prod \sinh^2$. That is the matrix model of Chern–Simons theory on the
    three-sphere. For three walkers:""",
    shown_as=r"\Delta(e^{\lambda/t})",
)

new = {lam: y * t_f / (1 + theta), t: t_f * theta / (1 + theta)}
in_y = chapter.step(
    "The Muttalib–Borodin ensemble",
    potential.subs(new),
    N * t_f * y**2 / (2 * theta),
    note=r"""Go over to $\theta = t/(t_f - t)$ and $x = e^y$, with $y = \lambda/(t_f - t)$. The two
    determinants become $\Delta(x^{1/\theta}) \Delta(x)$, a form that Muttalib and Borodin studied.
    The weight $e^{-V} dy$ is Gaussian in $y$, or log-normal in $x$:""",
    shown_as="V",
)
s = sp.Symbol("s", real=True)
(peak,) = sp.solve((s * y - in_y).diff(y), y)
cumulant = sp.factor((s * y - in_y).subs(y, peak))
chapter.step(
    "The moments of the weight",
    s * y - in_y,
    cumulant - in_y.subs(y, y - peak),
    note=rf"""Complete the square. It shows that under this weight, normalised, $x^s$ has the mean
    $\exp({sp.latex(cumulant)})$.""",
    shown_as="s y - V",
)

polynomial = sp.expand(vb.exact.char_poly(3).doit()).subs(T, sp.exp(-1 / t_f))
chapter.note(
    r"""In such an ensemble the average characteristic polynomial
    $\Omega(w) = \mathrm{E} \prod_i (w - x_i)$ is orthogonal, under the weight, to
    $1, x^{1/\theta}, \dots, x^{(N - 1)/\theta}$. At $\theta = 1$ that makes it the Stieltjes–Wigert
    polynomial of degree $N$, and at other times one of a biorthogonal family. `exact.char_poly`
    gets $\Omega$ from the PDE of chapter 2, which knows nothing of this. So the next steps, for
    $N = 3$, test the whole road through the Langevin equation."""
)
for j in range(3):
    means = (sp.exp(cumulant.subs({s: k + j / theta, N: 3})) for k in range(4))
    chapter.step(
        f"Orthogonality, {j + 1} of 3",
        sum(polynomial.coeff(w, k) * mean for k, mean in enumerate(means)),
        shown_as=rf"\int \Omega(x)\,x^{{{j}/\theta}} e^{{-V}} dy",
    )

c, share = sp.symbols("c q", positive=True)
a, b = sp.symbols("a_1:3", real=True), sp.symbols("b_1:3", real=True)
trace = share * (a[0] * b[0] + a[1] * b[1]) + (1 - share) * (a[0] * b[1] + a[1] * b[0])
ends = sp.exp(c * trace).subs(share, 1) - sp.exp(c * trace).subs(share, 0)
chapter.step(
    "An integral over the unitary group",
    ends / sp.factor(c * trace.diff(share)),
    sp.Determinant(sp.Matrix(2, 2, lambda i, j: sp.exp(c * a[i] * b[j])))
    / (c * (a[1] - a[0]) * (b[1] - b[0])),
    note=r"""For any starts $a_i$ and ends $b_j$, the density for no meeting is, apart from Gaussian
    factors, $\det e^{c a_i b_j}$ with $c = N/t_f$. Harish-Chandra, Itzykson and Zuber found the
    same determinant in the mean of $e^{c\,\mathrm{tr}\,A U B U^\dagger}$ over unitary matrices $U$,
    where $A$ and $B$ have the eigenvalues $a_i$ and $b_j$. For $N = 2$ the trace is linear in
    $q = |U_{11}|^2$, which is uniform between 0 and 1, so the mean is an elementary integral:""",
    shown_as=r"\int_0^1 e^{c\,\mathrm{tr}\,A U B U^\dagger} dq",
)
chapter.note("`Bridge.log_hciz` gives the logarithm of this mean for any $N$.")

if __name__ == "__main__":
    print(chapter.require().render())
