"""The flat-to-flat density at any time, as an explicit inverse derived from (67).

On the support write w*H**theta = exp(-i*u*p)/R and H = S*exp(-i*v*p), with p = pi*density,
u = t/t_f and v = 1 - u. Then (67) fixes R and S in terms of p, and R and S give the position.
"""

from functools import cache

import sympy as sp
from sympy.polys.ring_series import rs_series

from vbbsym.checking.derivation import Derivation
from vbbsym.symbols import H, T, t_f, theta, w
from vbbsym.theory import inverse_forms as forms
from vbbsym.theory.burgers import green_equation
from vbbsym.theory.inverse_forms import phi, psi, u, v

p, R, S, Z = sp.symbols("p R S Z", positive=True)
_turn_phi, _turn_psi = sp.symbols("a b")  # exp(i*phi) and exp(i*psi), while the algebra is rational


@cache
def curve() -> sp.Expr:
    """(67) with the time hidden in Z = 1/(w*H**theta): a polynomial in Z and H that vanishes."""
    return sp.expand(Z * green_equation().subs(w, 1 / (Z * H**theta)))


def position(z: sp.Expr, h: sp.Expr) -> sp.Expr:
    """lambda = (t_f - t)*log(w) at the point Z = z, H = h of the curve."""
    (point,) = sp.solve(Z * w * S**theta - 1, w)
    logarithm = sp.expand_log(sp.log(point)).subs(theta, u / v)
    return sp.expand(v * t_f * logarithm).subs({Z: z, S: h}, simultaneous=True)


def _on_support() -> sp.Expr:
    return curve().subs({Z: R * _turn_phi, H: S / _turn_psi})


def _with_angles(expression: sp.Expr) -> sp.Expr:
    turns = {_turn_phi: phi, _turn_psi: psi}
    return expression.subs({z: sp.cos(a) + sp.I * sp.sin(a) for z, a in turns.items()})


@cache
def reality() -> sp.Expr:
    """The quadratic in R which says that S is real."""
    (modulus,) = sp.solve(_on_support(), S)
    top, bottom = (_with_angles(part) for part in sp.fraction(sp.cancel(modulus)))
    imaginary = sp.im(sp.expand(top * sp.conjugate(bottom)))
    return sp.expand(sp.expand(imaginary).subs(sp.sin(phi) ** 2, 1 - sp.cos(phi) ** 2))


@cache
def trace() -> sp.Expr:
    """R + T/R, in the angles phi = u*p and psi = v*p. Exchanging them gives S + T/S."""
    square, linear, _ = sp.Poly(reality(), R).all_coeffs()
    return sp.expand(-linear / square)


@cache
def edge_trace() -> sp.Expr:
    """``trace`` as the density tends to 0."""
    terms = sp.Add.make_args(trace().subs({phi: u * p, psi: v * p}))
    return sp.Add(*(term.as_leading_term(p) for term in terms))


def exchanged(expression: sp.Expr) -> sp.Expr:
    """``expression`` with time reversed."""
    return expression.subs({u: v, v: u, phi: psi, psi: phi}, simultaneous=True)


def inverse_derivation() -> Derivation:
    chain = Derivation(
        "The density's explicit inverse", where={T: (0, 1), phi: (0, 1), psi: (0, 1)}
    )
    chain.note(
        r"""Let $u = t/t_f$, $v = 1 - u$ and $Z = 1/(w H^\theta)$. Time then drops out of (67), and
        enters only through the position $\lambda = (t_f - t) \ln w$:""",
        sp.Eq(curve(), 0),
    )
    chain.step(
        "The position",
        position(R, S),
        -t_f * (v * sp.log(R) + u * sp.log(S)),
        shown_as=r"\lambda",
        note="Here $R = |Z|$ and $S = |H|$.",
    )
    mirror = curve().subs({Z: H, H: Z}, simultaneous=True)
    chain.step("Time reversal", curve(), mirror, note="The curve treats $Z$ and $H$ alike.")
    reflected = curve().subs({Z: T / Z, H: T / H}, simultaneous=True)
    chain.step(
        "Reflection",
        reflected * Z * H / T,
        curve(),
        note=r"""$(Z, H) \to (T/Z, T/H)$ maps the curve to itself and $\lambda$ to $1 - \lambda$,
        so the lower half of the support is enough.""",
    )
    chain.note(
        r"""By (68), $\arg H = -\psi$ on the support, where $\psi = v p$ and $p = \pi\rho$. As
        $\lambda$ is real, $\arg Z = \phi = u p$. Put $Z = R e^{i\phi}$ and $H = S e^{-i\psi}$."""
    )
    chain.step(
        "S is real",
        reality() / sp.Poly(reality(), R).LC(),
        R**2 - trace() * R + T,
        note="Solve the curve for $S$. Its imaginary part vanishes where this quadratic does:",
        shown_as=r"\operatorname{Im} S \cdot \text{(a factor)}",
    )
    chain.step(
        "The inverse",
        trace(),
        (sp.sin(phi + psi) + T * sp.sin(psi - phi)) / sp.sin(psi),
        note=r"""So $R = \sqrt{T} e^B$ and $S = \sqrt{T} e^A$ give
        $1/2 - \lambda = t A + (t_f - t) B$, where $2\sqrt{T} \cosh B$ is the expression below and
        $2\sqrt{T} \cosh A$ is the same with $\phi$ and $\psi$ exchanged.""",
        shown_as="R + T/R",
    )
    _check_peak(chain)
    return chain


def _check_peak(chain: Derivation) -> None:
    half, d, root = (phi + psi) / 2, (phi - psi) / 2, forms.root_T
    chain.step(
        "The peak",
        (trace().subs(T, root**2) - 2 * root) * sp.sin(psi),
        2 * (sp.cos(half) - root * sp.cos(d)) * (sp.sin(half) + root * sp.sin(d)),
        note=r"""The first factor below is symmetric in $\phi$ and $\psi$, so $A$ and $B$ vanish
        together: at the centre, where the density peaks.""",
        shown_as=r"2\sqrt{T}(\cosh B - 1) \sin\psi",
    )


def stable_forms() -> forms.StableForms:
    """The inverse, rewritten for floating point."""
    return forms.StableForms(trace(), edge_trace())


def _spelled_out(expression: sp.Expr, steps: forms.Steps) -> sp.Expr:
    return expression.subs(steps[::-1])


def _check_small_angles(chain: Derivation, stable: forms.StableForms, fall: sp.Expr) -> None:
    chain.step(
        "Its onset",
        sp.series(fall, p, n=3).coeff(p, 2),
        stable.drop_onset(),
        shown_as=r"\lim_{p \to 0} \text{drop}/p^2",
    )
    steps = stable.angle_steps()
    series = {name: _spelled_out(name, steps) for name in (forms.versine, forms.lack, forms.bend)}
    above, below = series[forms.bend].as_independent(sp.Max, as_Add=False)
    (sinc,) = (part for part in (1 / below).args if part.has(psi))
    versine, lack, bend = map(stable.in_angles, series)
    for name, polynomial, function, angle in (
        ("1 - cos", series[forms.versine], versine, phi),
        ("1 - sinc", series[forms.lack], lack, phi),
        ("sinc", sinc, sp.sin(psi) / psi, psi),
        ("sinc - cos", above, bend * sp.sin(psi) / psi, psi),
    ):
        degree = sp.Poly(polynomial, angle).degree()
        taylor = rs_series(sp.expand(function * angle), angle, degree + 2).as_expr()
        chain.step(
            f"The series of {name}",
            polynomial * angle - taylor,
            shown_as=rf"\text{{difference to order }} {degree}",
        )


def stable_derivation() -> Derivation:
    stable, E, excess = stable_forms(), forms.E, forms.excess
    domain = {E: (0, 1), u: (0, sp.S.Half), p: (0, 1), T: (0, 1)}
    chain = Derivation("The inverse without cancellation", where=domain)
    chain.note(
        r"""In doubles $T$ underflows for small $t_f$ and rounds to 1 for large $t_f$. The forms
        below use $E = 1 - T$, measure everything from the lower edge, and add positive terms."""
    )
    steps, (*constants, first, second) = stable.edge_steps()
    chain.step(
        "The constants",
        _spelled_out(sp.Matrix([constants]), steps),
        sp.Matrix([[1 - T, sp.sqrt(T)]]).subs(T, sp.exp(-1 / t_f)),
        shown_as=r"E, \sqrt{T}",
    )
    first, second = first.subs(v, 1 - u), second.subs(v, 1 - u)
    traces = (edge_trace(), exchanged(edge_trace()))
    for name, x, target in zip("RS", (first, second), traces, strict=True):
        chain.step(
            f"{name} at the edge",
            1 + x + (1 - E) / (1 + x),
            target.subs({T: 1 - E, v: 1 - u}),
            note=rf"As $p \to 0$, ${name} - 1$ tends to ${sp.latex(x)}$.",
            shown_as=f"{name}_0 + T/{name}_0",
        )
    chain.step(
        "The positive root",
        first.subs(u, sp.S.Half),
        sp.sqrt(E),
        note="Neither excess ever vanishes, so one time shows their sign.",
        shown_as=r"R_0 - 1 \text{ at } u = 1/2",
    )
    angles = {phi: u * p, psi: v * p}
    drop, rate = (stable.in_angles(e).subs(angles) for e in (stable.drop(), stable.drop_rate()))
    small = {v: (0, 1)}
    fall = (edge_trace() - trace().subs(angles)).subs(T, 1 - E)
    chain.step("The drop", fall, drop, where=small, shown_as="R_0 + T/R_0 - R - T/R")
    chain.step(
        "Its rate", p * fall.diff(p), rate, where=small, shown_as=r"p\,\partial_p\text{drop}"
    )
    _check_small_angles(chain, stable, fall)
    edge, root = 1 + excess, forms.root_T
    premises = {forms.drop: edge + root**2 / edge - R - root**2 / R, E: 1 - root**2}
    left, gap = sp.symbols("left gap", positive=True)
    values = {left: stable.headroom() - forms.drop, gap: R - root**2 / R}
    chain.note(
        r"""With $R_0 = 1 + \text{excess}$, $\text{gap} = R - T/R$ and the drop that is left before
        the centre, the fall of $\ln R$ needs no difference of logarithms:""",
        sp.Eq(left, values[left]),
    )
    names, targets = ("The shift", "The gap"), (edge / R - 1, values[gap] ** 2)
    for name, form, target in zip(names, stable.shift_parts(left, gap), targets, strict=True):
        # Cancelling each sum first keeps the polynomials small.
        filled = form.subs(values).subs(premises).replace(lambda e: e.is_Add, sp.factor)
        chain.step(name, filled, target, shown_as=sp.latex(form))
    steps, results = stable.shift_steps()
    slope = _spelled_out(results[1], steps).subs(premises)
    chain.step(
        "The shift's slope",
        slope**-2,
        (R * premises[forms.drop].diff(R)) ** 2,
        shown_as=r"(d\,\text{drop}/d \ln R)^2",
    )
    return chain


def derivations() -> list[Derivation]:
    """The checked steps from (67) to the forms that the kernels evaluate."""
    return [inverse_derivation(), stable_derivation()]
