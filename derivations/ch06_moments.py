"""Every moment of the limit density, by Lagrange's inversion formula."""

import sympy as sp
from ch03_burgers_to_h import equation

import vbbsym as vb
from vbbsym.symbols import H, T, t, t_f, theta, w

epsilon, h = sp.Symbol("epsilon"), sp.Symbol("H", positive=True)
j, k = sp.symbols("j k", integer=True, positive=True)
s = sp.Symbol("s", real=True)

chapter = vb.Derivation("6. The moments", where={T: (0, 1)})
phi = sp.factor((h - T) / sp.solve(equation.subs({w: 1 / epsilon, H: h}), epsilon)[0])
chapter.note(
    r"""We want the moments $m_k$, the means of $x^k$ over the limit density of
    $x = e^{\lambda/(t_f - t)}$. As before, $\theta = t/(t_f - t)$ and $T = e^{-1/t_f}$. The Green's
    function $G = -\ln H$ of chapter 3 is the mean of $w/(t_f (w - x))$. Expanding that in
    $\epsilon = 1/w$ shows that the moments are Taylor coefficients:

    $$-t_f \ln H = \sum_{k \ge 0} m_k \epsilon^k.$$

    The equation for $H$ can be arranged as $H = T + \epsilon\,\phi(H)$, with""",
    sp.Eq(sp.Function("phi")(h), phi),
)
chapter.note(
    r"""Lagrange's inversion theorem is made for this. It says that in any function $f(H)$ the
    coefficient of $\epsilon^k$ is the derivative of order $k - 1$ of $f' \phi^k/k!$, at $H = T$.
    Here $f = -t_f \ln H$. We compare each result with `x_moment`."""
)


def lagrange(order):
    return (-t_f / h * phi**order).diff(h, order - 1).subs(h, T) / sp.factorial(order)


for order, name in enumerate(["The mean", "The second moment"], 1):
    chapter.step(name, lagrange(order), vb.x_moment(order), shown_as=f"m_{order}")
chapter.step(
    "The third moment",
    lagrange(3) - vb.x_moment(3),
    shown_as=r"\text{Lagrange's derivative} - m_3",
)

series = T * sp.exp(-sum(lagrange(order) * epsilon**order for order in (1, 2)) / t_f)
residual = series - T - epsilon * phi.subs(h, series)
chapter.step(
    "Back into the equation",
    sp.Matrix([[residual.diff(epsilon, n).subs(epsilon, 0) for n in range(3)]]),
    sp.zeros(1, 3),
    note="Without the theorem, we can put these terms back and see that each power cancels.",
    shown_as=r"\partial_\epsilon^n (H - T - \epsilon\,\phi(H)) \text{ at } 0, \; n = 0, 1, 2",
)

term = (-1) ** j * sp.binomial(k, j) * sp.rf(k * theta + 1 - j, k - 1) * T**j
general = t_f * T ** (-k * (theta + 1)) / sp.factorial(k) * sp.Sum(term, (j, 0, k))
chapter.note(
    r"""For general $k$, expand $(H - 1)^k$ by the binomial theorem. Each term is a power of $H$,
    and its derivatives bring down the rising factorial
    $a^{(n)} = a (a + 1) \cdots (a + n - 1)$:""",
    sp.Eq(sp.Symbol("m_k"), general),
)
chapter.step(
    "The general formula, at k = 5",
    general.subs(k, 5).doit() - lagrange(5),
    shown_as=r"\text{the sum} - \text{Lagrange's derivative}",
)
chapter.note(
    r"""The product rule gives instead Gauss's hypergeometric series
    $\sum_n a^{(n)} b^{(n)} z^n/(2^{(n)} n!)$, with $a$ and $b$ in the top row below and $z$ at the
    right. It stops for whole $k$.""",
    sp.Eq(sp.Symbol("m_k"), vb.x_moment(k)),
)
chapter.step(
    "The hypergeometric form, at k = 5",
    sp.hyperexpand(vb.x_moment(k).subs(k, 5)) - lagrange(5),
    shown_as=r"\text{the series} - \text{Lagrange's derivative}",
)

generating = vb.x_moment(k).subs({k: s * (t_f - t), theta: t / (t_f - t)})
chapter.note(
    r"""This form makes sense for any $k$, and Lagrange's formula, written as a contour integral
    around the support, shows that it is still the mean of $x^k$; we take that on trust here. Since
    $x^k = e^{s\lambda}$ for $k = s (t_f - t)$, it is also the generating function of the
    positions:""",
    sp.Eq(sp.Symbol(r"\mathrm{E}\,e^{s\lambda}"), generating),
)
chapter.step(
    "The mass",
    sp.hyperexpand(generating.subs(s, 0)).subs(T, sp.exp(-1 / t_f)),
    1,
    note="At $s = 0$ the series sums to a logarithm, and the density has the right mass.",
    shown_as=r"\int \rho\,d\lambda",
)

variance = vb.position_moment(2, central=True)
point = {T: sp.exp(-1), t_f: 1, t: sp.Rational(1, 4)}
step = sp.Rational("1e-8")
curvature = sum(sp.log(generating.subs(point).subs(s, sign * step).evalf(40)) for sign in (1, -1))
curvature /= step**2
assert abs(curvature - variance.subs(point).evalf(20)) < 1e-14
chapter.note(
    r"""Derivatives in $s$ give the moments of $\lambda$, which `position_moment` writes out. The
    mean is $1/2$. The variance holds the polylogarithms
    $\mathrm{Li}_n(T) = \sum_{j \ge 1} T^j/j^n$, and $\zeta(3) = \mathrm{Li}_3(1)$:""",
    sp.Eq(sp.Symbol(r"\mathrm{Var}\,\lambda"), variance),
)
chapter.note(
    rf"""At the two ends it is $1/12$, as for a uniform law. At $t_f = 1$ and $t = 1/4$ it is
    ${float(variance.subs(point)):.12f}$, which a numerical derivative of the series confirms."""
)

if __name__ == "__main__":
    print(chapter.require().render())
