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
    sp.Eq(polynomial(1).as_expr(), 0),
)

_, linear, constant = polynomial(1).all_coeffs()
cosine = -linear / (2 * sp.sqrt(constant))
cosine = chapter.step(
    "The quadratic",
    cosine.subs(x, sp.exp(2 * lam / t_f)).subs(T, sp.exp(-1 / t_f)),
    sp.exp(-1 / (2 * t_f)) * sp.cosh((lam - sp.S.Half) / t_f),
    note=r"""For a complex pair of roots, the constant term is $|H|^2$ and the middle
    coefficient $-2 |H| \cos \arg H$. So we can read off the angle, with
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
shifted = sp.expand(polynomial(2).as_expr().subs(H, Y + shift))
values = {P: shifted.coeff(Y), Q: shifted.subs(Y, 0)}
cubic = Y**3 + P * Y + Q
chapter.step(
    "The cubic",
    shifted,
    cubic.subs(values),
    note=rf"""At $\theta = 2$, or $t = 2 t_f/3$, it is a cubic. The shift
    $H = Y + {sp.latex(shift)}$ removes the square and leaves the form ${sp.latex(cubic)}$:""",
    shown_as=r"\text{the cubic}",
)
substitution = U - P / (3 * U)
in_cubes = chapter.step(
    "Cardano's substitution",
    cubic.subs(Y, substitution),
    U**3 + Q - P**3 / (27 * U**3),
    note=rf"Put $Y = {sp.latex(substitution)}$. The equation becomes a quadratic for $U^3$:",
)
cube = -Q / 2 + sp.sqrt(Q**2 / 4 + P**3 / 27)
chapter.step(
    "Cardano's formula",
    in_cubes.subs(U**3, cube),
    note=rf"""It has the root $U^3 = {sp.latex(cube)}$, whose three cube roots give the three values
    of $H$.""",
    shown_as=sp.latex(in_cubes),
)

m = sp.Symbol("m")
rest = chapter.step(
    "Ferrari's two squares",
    (H**2 - T * H / 2 + m) ** 2 - polynomial(3).as_expr(),
    (T**2 / 4 + 2 * m) * H**2 + (1 / x - T * m) * H + m**2 - 1 / x,
    note=r"""At $\theta = 3$, or $t = 3 t_f/4$, it is a quartic. For any number $m$, it differs from
    a perfect square by a mere quadratic in $H$:""",
)
chapter.step(
    "The resolvent cubic",
    sp.discriminant(rest, H),
    -8 * m**3 + (8 - 2 * T) * m / x + T**2 / x + 1 / x**2,
    note=r"""That quadratic is a square too if its discriminant vanishes, which is a cubic for $m$.
    Cardano solves it, and the quartic, now a difference of two squares, splits into two
    quadratics.""",
    shown_as=r"\text{discriminant}",
)

for clock in (2, 3):
    factors = sp.factor_list(sp.numer(sp.together(polynomial(clock).discriminant())))[1]
    (vanishing,) = (sp.Poly(f, x) for f, _ in factors if f.has(x) and f.has(T))
    chapter.step(
        rf"The edges at $\theta = {clock}$",
        sp.prod(x - edge for edge in vb.closed_form(clock).x_edges) * vanishing.LC(),
        sp.collect(vanishing.as_expr(), x, sp.factor),
        note=r"""At an edge the complex pair merges into a double root, so the discriminant of the
        polynomial vanishes. Its one factor that can is a quadratic, whose roots are the edges
        $x_\pm$ that `closed_form` gives:"""
        * (clock == 2),
        shown_as=rf"{sp.latex(vanishing.LC())} (x - x_-)(x - x_+)",
    )

point = {T: sp.exp(-1), t_f: 1, lam: sp.Rational(2, 3)}
for clock in (1, 2, 3):
    in_numbers = polynomial(clock).as_expr().subs(x, sp.exp(lam * (1 + clock))).subs(point)
    roots = sp.Poly(in_numbers.evalf(30)).nroots(25)
    angle = min(abs(sp.arg(root)) for root in roots if not root.is_real)
    density = ((1 + clock) * angle / sp.pi).evalf(20)
    formula = midway if clock == 1 else vb.closed_form(clock).density
    assert abs(density - formula.xreplace(point).evalf(20)) < 1e-15
    chapter.note(
        rf"""At $t_f = 1$, $\theta = {clock}$ and $\lambda = {point[lam]}$, the complex root gives
        $\rho = {float(density):.12f}$, and so does
        {"the formula above" if clock == 1 else f"`closed_form({clock})`"}."""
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
