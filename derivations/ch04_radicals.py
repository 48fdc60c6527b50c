"""The times at which the equation for H can be solved by radicals."""

import sympy as sp
from ch03_burgers_to_h import equation

import vbbsym as vb
from vbbsym.symbols import H, T, lam, t_f, theta, w, x


def polynomial(clock):
    """The equation at a real point w = x, with the leading coefficient 1."""
    return sp.Poly(equation.subs({theta: clock, w: x}), H).monic()


chapter = vb.Derivation("4. The density by radicals", where={T: (0, 1)})
chapter.note(
    r"""Chapter 3 reduced the limit of many walkers to one equation. In it $T = e^{-1/t_f}$,
    $\theta = t/(t_f - t)$, and a position $\lambda$ is the point
    $w = x = e^{\lambda/(t_f - t)}$:""",
    sp.Eq(equation, 0),
)
chapter.note(
    r"""The density there is $\rho = (1 + \theta) |\arg H|/\pi$. It is zero where the physical root
    $H$ is real, and positive where that root is one of a complex pair. For whole $\theta$ the
    equation is a polynomial of degree $\theta + 1$. Half way through, at $\theta = 1$, it is""",
    sp.Eq(sp.collect(sp.expand(x * polynomial(1).as_expr()), H), 0),
)

_, linear, constant = polynomial(1).all_coeffs()
cosine = -linear / (2 * sp.sqrt(constant))
cosine = chapter.step(
    "The quadratic",
    cosine.subs(x, sp.exp(2 * lam / t_f)).subs(T, sp.exp(-1 / t_f)),
    sp.exp(-1 / (2 * t_f)) * sp.cosh((lam - sp.S.Half) / t_f),
    note=r"""Divide by $x$. For a complex pair of roots, the constant term is then $|H|^2$ and the
    middle coefficient $-2 |H| \cos \arg H$. So we can read off the angle, with
    $x = e^{2\lambda/t_f}$:""",
    shown_as=r"\cos \arg H",
)
midway = 2 * sp.acos(cosine) / sp.pi
chapter.note(
    "So at $t = t_f/2$ the density is this where the cosine is below 1, and 0 beyond:",
    sp.Eq(sp.Symbol("rho"), midway),
)
upper = vb.closed_form(1).edges[1].subs(T, sp.exp(-1 / t_f))
chapter.step(
    "Its edge",
    cosine.subs(lam, upper),
    1,
    note=rf"""The cosine reaches 1 at the edge that `closed_form(1)` gives,
    $\lambda_+ = {sp.latex(upper)}$.""",
    shown_as=r"\cos \arg H(\lambda_+)",
)

P, Q, U, Y = sp.symbols("P Q U Y")
shift = -polynomial(2).all_coeffs()[1] / 3
depressed = sp.Poly(polynomial(2).as_expr().subs(H, Y + shift), Y)
chapter.note(
    rf"""At $\theta = 2$, or $t = 2 t_f/3$, it is a cubic. The shift $H = Y + {sp.latex(shift)}$
    removes the square and leaves $Y^3 + P Y + Q = 0$, with""",
    sp.Eq(P, sp.expand(depressed.coeff_monomial(Y))),
    sp.Eq(Q, sp.expand(depressed.coeff_monomial(1))),
)
cardano = (Y**3 + P * Y + Q).subs(Y, U - P / (3 * U))
chapter.step(
    "Cardano's substitution",
    cardano,
    sp.expand(cardano),
    note=r"""Put $Y = U - P/(3U)$. The equation becomes a quadratic for $U^3$, and the three cube
    roots give the three values of $H$.""",
)

m = sp.Symbol("m")
quartic = polynomial(3).as_expr()
square = (H**2 + polynomial(3).all_coeffs()[1] * H / 2 + m) ** 2
rest = sp.collect(sp.expand(square - quartic), H)
chapter.step(
    "Ferrari's two squares",
    square - quartic,
    rest,
    note=r"""At $\theta = 3$, or $t = 3 t_f/4$, it is a quartic. For any number $m$, it differs from
    a perfect square by a mere quadratic in $H$:""",
)
chapter.note(
    r"""That quadratic is a square too if its discriminant vanishes, which is a cubic for $m$.
    Cardano solves it, and the quartic, now a difference of two squares, splits into two
    quadratics.""",
    sp.Eq(sp.collect(sp.expand(-sp.discriminant(rest, H)), m), 0),
)

for clock in (2, 3):
    factors = sp.factor_list(sp.numer(sp.together(polynomial(clock).discriminant())))[1]
    (vanishing,) = (sp.collect(f, x, sp.factor) for f, _ in factors if f.has(x) and f.has(T))
    chapter.step(
        rf"The edges at $\theta = {clock}$",
        sum(vanishing.subs(x, edge) ** 2 for edge in vb.closed_form(clock).x_edges),
        note=r"""At an edge the complex pair merges into a double root, so the discriminant of the
        polynomial vanishes. It does so at both of the edges $x$ that `closed_form` gives:"""
        * (clock == 2),
        shown_as=sp.latex(vanishing),
    )

values = {T: sp.exp(-1), t_f: 1, lam: sp.S.Half}
for clock, where in ((2, "2/3"), (3, "3/4")):
    roots = sp.Poly(
        polynomial(clock).as_expr().subs(x, sp.exp(lam * (1 + clock))).subs(values).evalf(30)
    ).nroots(25)
    angle = min(abs(sp.arg(root)) for root in roots if not root.is_real)
    density = ((1 + clock) * angle / sp.pi).evalf(20)
    assert abs(density - vb.closed_form(clock).density.subs(values).evalf(20)) < 1e-15
    chapter.note(
        rf"""At $t_f = 1$, $t = {where}$ and $\lambda = 1/2$, the complex root gives
        $\rho = {float(density):.12f}$, and so do the radicals of `closed_form({clock})`."""
    )

quintic = sp.Poly(polynomial(4).as_expr().subs({T: sp.S.Half, x: 3}))
chapter.step(
    "No further",
    sp.galois_group(quintic)[0].order(),
    sp.factorial(5),
    note=r"""At $\theta = 4$ it is a quintic. At $T = 1/2$ and $x = 3$ its Galois group holds every
    permutation of the five roots, so there is no formula in radicals. Chapter 7 goes round
    this.""",
    shown_as=r"\text{order of the group}",
)
chapter.note(
    r"""The start and the end are alike, so reversing time changes nothing, and $\theta = 1/2$ and
    $1/3$ come free. Take care in putting numbers into such formulas: which square or cube root is
    the physical one changes with $x$, and the terms can cancel badly. `closed_form` follows the
    right root, and `density` evaluates forms that do not cancel."""
)

if __name__ == "__main__":
    print(chapter.require().render())
