"""The position as an explicit function of the density, at any time."""

import sympy as sp
from ch03_burgers_to_h import equation
from ch04_radicals import midway
from ch05_edges import cosh_B as edge_cosh_B

import vbbsym as vb
from vbbsym.symbols import H, T, lam, t, t_f, theta, w

Z = sp.Symbol("Z")
R, S, phi, psi, q = sp.symbols("R S phi psi q", positive=True)
A, B = sp.symbols("A B", real=True)
in_t_f = {T: sp.exp(-1 / t_f)}
angles = {phi: q * t / t_f, psi: q * (t_f - t) / t_f}

chapter = vb.Derivation("7. The density at any time", where={T: (0, 1)})
curve = sp.expand(Z * equation.subs(w, 1 / (Z * H**theta)))
chapter.note(
    r"""At a general time there is no formula for the density $\rho$ at a position $\lambda$. But
    there is one for the position at which the density has a given value, and that is just as good.

    In the equation of chapter 3, $T = e^{-1/t_f}$, $\theta = t/(t_f - t)$ and
    $w = e^{\lambda/(t_f - t)}$. Put $Z = 1/(w H^\theta)$, and the time disappears. What is left is
    a curve $C(Z, H) = 0$:""",
    sp.Eq(curve, 0),
)
chapter.note(
    r"""Inside the support $H$ is complex, and its angle is the density. With $q = \pi\rho$, chapter
    3 gives $\arg H = -\psi$, where $\psi = q (t_f - t)/t_f$. As $w$ is real and positive, the angle
    of $Z$ is then $\phi = q t/t_f$. So for a given density both angles are known. Only the moduli
    in $Z = R e^{i\phi}$ and $H = S e^{-i\psi}$ remain, and one complex equation fixes two real
    numbers."""
)
polar = {Z: R * sp.exp(sp.I * phi), H: S * sp.exp(-sp.I * psi)}


def imaginary(expression):
    terms = sp.Add.make_args(sp.expand(expression))
    return sp.Add(*(sp.im(sp.powsimp(term)) for term in terms))


above, below = sp.fraction(sp.solve(curve, H)[0].subs(polar))
reality = imaginary(above * sp.conjugate(below) * sp.exp(sp.I * psi))
trace = -sp.Poly(reality, R).coeff_monomial(R) / sp.Poly(reality, R).LC()
cosh_B = sp.together(sp.expand(trace / (2 * sp.sqrt(T))))
chapter.step(
    "One modulus",
    reality / (R * sp.sin(psi)),
    R + T / R - sp.together(trace),
    note=r"""The curve gives $H = (T - Z)/(1 - Z)$, and $H e^{i\psi}$ must be real. So this
    vanishes:""",
    shown_as=r"\frac{|1 - Z|^2}{R \sin\psi} \mathrm{Im}(H e^{i\psi})",
)
swap = {phi: psi, psi: phi}
cosh_A = cosh_B.subs(swap, simultaneous=True)
chapter.step(
    "The other modulus",
    curve.subs({Z: H, H: Z}, simultaneous=True) - curve,
    note=r"""The curve treats $Z$ and $H$ alike, so $S$ obeys the same equation with $\phi$ and
    $\psi$ exchanged.""",
    shown_as=r"C(H, Z) - C(Z, H)",
)
chapter.note(
    r"Writing $R = \sqrt{T} e^{-B}$ and $S = \sqrt{T} e^{-A}$, the two equations read",
    sp.Eq(sp.Symbol(r"\cosh A"), cosh_A),
    sp.Eq(sp.Symbol(r"\cosh B"), cosh_B),
)
on_curve = curve.subs(polar)
chapter.step(
    "Their signs agree",
    imaginary(on_curve * (R / S / polar[Z] + S / R / polar[H])),
    (S - T / S) * sp.sin(phi) - (R - T / R) * sp.sin(psi),
    note=r"""A hyperbolic cosine leaves a sign open. But the following multiple of $C$ must
    vanish too, and it says that $\sinh A \sin\phi = \sinh B \sin\psi$.""",
    shown_as=r"\mathrm{Im}\left(\left(\frac{R}{S Z} + \frac{S}{R H}\right) C\right)",
)
position = -(t_f - t) * sp.log(sp.sqrt(T) * sp.exp(-B)) - t * sp.log(sp.sqrt(T) * sp.exp(-A))
position = chapter.step(
    "The position",
    position.subs(in_t_f),
    sp.S.Half + t * A + (t_f - t) * B,
    note=r"""From $w = 1/(R S^\theta)$ we get the position. Positive $A$ and $B$ give the upper half
    of the support, and negative ones its mirror image.""",
    shown_as=r"\lambda",
)

chapter.step(
    "The edge",
    sp.limit(cosh_B.subs(angles), q, 0).subs(t, t_f * theta / (1 + theta)),
    edge_cosh_B,
    note="As the density falls to zero we must meet the edge of chapter 5, and we do.",
    shown_as=r"\lim_{q \to 0} \cosh B",
)
d = sp.Symbol("d", real=True)
chapter.step(
    "The peak",
    (sp.sqrt(T) * sp.sin(psi) * (cosh_B - 1)).subs({phi: q / 2 + d, psi: q / 2 - d}),
    (sp.cos(q / 2) - sp.sqrt(T) * sp.cos(d)) * (sp.sin(q / 2) + sp.sqrt(T) * sp.sin(d)),
    note=r"""As $q$ grows, $A$ and $B$ fall. Let $d = (\phi - \psi)/2$. The factor with the cosines
    below is even in $d$, so $A$ and $B$ reach zero together. That is the peak of the density, at
    $\lambda = 1/2$.""",
    shown_as=r"\sqrt{T} \sin\psi\,(\cosh B - 1)",
)
chapter.step(
    "Half way",
    sp.trigsimp(cosh_B.subs(psi, phi)).subs(phi, sp.pi * midway / 2).subs(in_t_f),
    sp.cosh((lam - sp.S.Half) / t_f),
    note=r"""At $t = t_f/2$ the angles are equal, so $A = B = (\lambda - 1/2)/t_f$. The density of
    chapter 4 gives just that:""",
    shown_as=r"\cosh B",
)

example = position.subs({A: sp.acosh(cosh_A), B: sp.acosh(cosh_B)}).subs(angles).subs(in_t_f)
found = float(example.subs({q: sp.pi / 2, t: sp.Rational(3, 10), t_f: 1}))
assert abs(vb.reference.density(found, 0.3, dps=20) - 0.5) < 1e-14
chapter.note(
    rf"""For example, at $t_f = 1$ and $t = 0.3$ the density is $1/2$ at $\lambda = {found:.12f}$.
    `reference.density`, which follows the complex root numerically, agrees. To draw the whole
    density, let $q$ run from 0 to the peak. This result goes beyond arXiv:2103.02545."""
)

if __name__ == "__main__":
    print(chapter.require().render())
