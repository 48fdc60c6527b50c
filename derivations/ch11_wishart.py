"""A system other than the bridge, from its matrix to its density: Wishart to Marchenko-Pastur."""

import sympy as sp

import vbbsym as vb
from vbbsym.symbols import N, t, w

q = sp.Symbol("q", positive=True)
wishart = vb.ParticleSystem(
    drift=lambda x: 1 / q,
    pair=lambda x, y: (x + y) / (N * (x - y)),
    noise=lambda x: sp.sqrt(2 * x / N),
)

chapter = vb.Derivation("11. The Wishart process and the Marchenko–Pastur law")
chapter.note(
    r"""Let the complex entries of an $N \times M$ matrix $A$ perform Brownian motions, so that
    $\mathrm{E}|A_{ij}|^2$ grows by $1/N$ in unit time, and let $q = N/M$. The eigenvalues $x_i$ of
    $A A^\dagger$ form the Wishart process. With independent Brownian motions $B_i$, it is""",
    wishart,
)

# Two rows and three columns, at the point where A is diagonal with the singular values s.
s, x = sp.symbols("s_1:3", positive=True), sp.symbols("x_1:3", positive=True)
parts = sp.symbols("a_:12", real=True)
A = sp.Matrix(2, 3, parts[:6]) + sp.I * sp.Matrix(2, 3, parts[6:])
diagonal = dict.fromkeys(parts, 0) | {parts[0]: s[0], parts[4]: s[1]}
variance = sp.Rational(1, 2 * A.rows)  # of a real or an imaginary part
small = wishart.subs(q, sp.Rational(A.rows, A.cols))
squares = {value: singular**2 for value, singular in zip(x, s, strict=True)}
gram = A * A.H
of_entries, of_eigenvalues = sp.expand((gram * gram).trace()), x[0] ** 2 + x[1] ** 2
claimed = small.ito(of_eigenvalues, x)
chapter.step(
    "The drift, from the matrix",
    sum(variance * of_entries.diff(part, 2) / 2 for part in parts).subs(diagonal),
    claimed.drift.subs(squares),
    note=r"""We test that on $\mathrm{Tr} (A A^\dagger)^2 = \sum_i x_i^2$, for $N = 2$ and $M = 3$,
    where $A$ has the singular values $s_i$. On the left is Itô's lemma for the twelve real entries,
    and on the right for the two eigenvalues.""",
)
chapter.step(
    "The noise, from the matrix",
    sum(variance * of_entries.diff(part) ** 2 for part in parts).subs(diagonal),
    sum(amplitude**2 for amplitude in claimed.noise).subs(squares),
    note="The same for the variance that it gains in unit time:",
)

limit = wishart.large_n(start=0)
G = limit.equation.lhs.expr
flux = (1 - 1 / q) * G - w * G**2
chapter.note(
    r"""Apply Itô's lemma to $N^{-1} \sum_i 1/(w - x_i)$. Its noise dies out as $N$ grows, and we
    assume that it has a limit $G(w, t)$. The leading order, which `large_n` takes, is""",
    limit.equation,
)
g, rate, slope = sp.symbols("G G_t G_w")
plain = {G.diff(t): rate, G.diff(w): slope, G: g}
chapter.step(
    "A conservation law",
    limit.equation.rhs.xreplace(plain),
    flux.diff(w).xreplace(plain),
    note=rf"""The right side is the derivative in $w$ of $f = {sp.latex(flux.xreplace(plain))}$.
    We write $G_w$ for $\partial_w G$.""",
)

z = sp.Symbol("z", positive=True)
carried = 1 / (z + t)
position = (z + t) * (z + t / q) / z
along = {g: carried, w: position}
f = flux.xreplace(plain)
chapter.step(
    "G along a characteristic",
    sp.Derivative(carried, t),
    f.diff(w).subs(along),
    note=rf"""So $f$ is a Hamiltonian: along a characteristic, $\dot G = \partial f/\partial w$ and
    $\dot w = -\partial f/\partial G$. From $A = 0$ the start is $G = 1/w$. The characteristic with
    its foot at $z$ has $G = {sp.latex(carried)}$ and $w = {sp.latex(position)}$.""",
)
chapter.step("w along a characteristic", sp.Derivative(position, t), -f.diff(g).subs(along))
chapter.step(
    "The characteristic lies on the curve",
    limit.curve.subs(along),
    note=rf"""Eliminating $z$ gives a quadratic, the limit's `curve`:
    ${sp.latex(limit.curve)} = 0$.""",
)

quadratic = sp.Poly(limit.curve, g)
lower, upper = (t * (1 + sign * sp.sqrt(q)) ** 2 / q for sign in (-1, 1))
leading = quadratic.LC()
chapter.step(
    "The Marchenko–Pastur density",
    -quadratic.discriminant() / (2 * leading) ** 2,
    (upper - w) * (w - lower) / (2 * t * w) ** 2,
    note=rf"""The density is $\rho = |\mathrm{{Im}}\, G|/\pi$ on the real axis, so $(\pi \rho)^2$ is
    the expression below where that is positive. This is the Marchenko–Pastur law, with the edges
    ${sp.latex(lower)}$ and ${sp.latex(upper)}$.""",
    shown_as=r"(\pi \rho)^2",
)

residue = sp.Symbol("R")
(mass,) = set(sp.solve(sp.expand(w * limit.curve.subs(g, residue / w)).subs(w, 0), residue)) - {0}
chapter.step(
    "The atom",
    mass,
    1 - 1 / q,
    note=r"""One root of the curve has a pole at $w = 0$, with the residue below. It is the physical
    root if $q > 1$: the rank of $A A^\dagger$ is then $M$, and $N - M$ eigenvalues stay at 0.""",
    shown_as=r"\lim_{w \to 0} w G",
)

angle = sp.Symbol("phi", real=True)
point = (lower + upper) / 2 + (upper - lower) / 2 * sp.cos(angle)
weight = ((upper - lower) / 2 * sp.sin(angle)) ** 2 / (2 * sp.pi * t)  # x rho dx/d(angle)
chapter.step(
    "The third moment",
    sp.integrate(sp.expand(sp.expand(point) ** 2 * sp.expand(weight)), (angle, 0, sp.pi)),
    limit.moment(3),
    note=r"""The limit's `moment` uses neither the curve nor the density: it solves the equations of
    the power sums one after another. The third moment of the density agrees with it:""",
    shown_as=r"\int x^3 \rho\, dx",
)
chapter.note(
    r"""The coefficients are the Narayana numbers. For a value of $q$, the limit's `law` gives the
    density, the edges and the atom as numbers, and it does so from other starts too, where the
    curve has a higher degree."""
)
