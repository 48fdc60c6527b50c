"""The closed forms of the moments, derived from the equation for H and from the SDE."""

from functools import cache

import sympy as sp

from vbbsym.checking.derivation import Derivation
from vbbsym.moments.expressions import expression, u
from vbbsym.moments.results import generating_function, position_moment, x_moment
from vbbsym.moments.special.polylog import MultiPolylog
from vbbsym.symbols import H, T, t, t_f, theta, w
from vbbsym.theory.burgers import green_equation
from vbbsym.theory.moments import every_order, expansions, finite_proofs
from vbbsym.theory.moments.matching import matched

_k, _s, _xi = sp.symbols("k s xi", positive=True)
_DOMAIN = {T: (0, 1)}
_MATCHED_ORDERS = 5
_WEIGHT = T ** (_k * (1 + theta) / 2)  # f = _WEIGHT m_k/t_f has no first derivative in its equation


def _by_T(f: sp.Expr) -> sp.Expr:
    return T * f.diff(T)


def _tidy(potential: sp.Expr) -> sp.Expr:
    """The value at T = 0, and the rest."""
    return sp.factor(potential.subs(T, 0)) + sp.factor(potential - potential.subs(T, 0))


def _green(equation: sp.Expr) -> sp.Expr:
    """H as a function of xi = w H^theta."""
    (green,) = sp.solve(equation.subs(w, _xi / H**theta), H)
    return green


def _contour_integral(chain: Derivation, green: sp.Expr) -> None:
    chain.note(
        r"""Put $\xi = w H^\theta$ into the equation for $H$. Cauchy's formula and one integration
        by parts give $m_k = t_f \oint \xi^k H^{-k\theta - 1} H'(\xi)\, d\xi/(2 \pi i k)$ for every
        complex $k$, on a contour around the support, where""",
        sp.Eq(H, green),
    )
    slope = sp.cancel(_xi**_k * green.diff(_xi) / green / _k / (1 - T)).subs(T, 1)
    chain.step(
        "The residue as T tends to 1",
        sp.cancel(slope * (_xi - 1) ** 2).diff(_xi).subs(_xi, 1),
        1,
        note=r"There $H \to 1$ and the support shrinks to a double pole at $\xi = 1$.",
        shown_as=r"\lim_{T \to 1} \frac{m_k}{t_f (1 - T)}",
    )


@cache
def _potential(green: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """V in (T d/dT)^2 f = V f, and the two sides that make its integrand a total derivative."""
    logarithm = sp.log(_WEIGHT) + _k * sp.log(_xi) - (_k * theta + 1) * sp.log(green)
    logarithm = sp.expand_log(logarithm + sp.log(sp.factor(green.diff(_xi))), force=True)
    along_T, along_xi = _by_T(logarithm), logarithm.diff(_xi)
    potential, *free = unknowns = sp.symbols("V c_0 c_1")
    certificate = _xi * (_xi - 1) * (free[0] + free[1] * _xi) / (1 - T * _xi)
    left = sp.factor(_by_T(along_T) + along_T**2) - potential
    right = sp.factor(certificate.diff(_xi) + certificate * along_xi)
    conditions = sp.Poly(sp.numer(sp.together(left - right)), _xi).coeffs()
    # If there is no solution, the step below fails.
    values = next(iter(sp.linsolve(conditions, unknowns)), (0, 0, 0))
    found = dict(zip(unknowns, map(sp.factor, values), strict=True))
    return found[potential], left.subs(found), sp.factor(right.subs(found))


def _check_potential(chain: Derivation, green: sp.Expr) -> sp.Expr:
    potential, left, right = _potential(green)
    chain.note(
        r"""Let $f = T^{k(1 + \theta)/2} m_k/t_f$, with the integrand $\phi$. Linear algebra finds
        a $V$, and a rational $R(\xi)$, such that $(T \partial_T)^2 \phi - V \phi$ is the derivative
        of $R \phi$ in $\xi$. The contour is closed, so $(T \partial_T)^2 f = V f$, where""",
        sp.Eq(sp.Symbol("V"), potential := _tidy(potential)),
    )
    chain.step("The integrand's equation", left, right, shown_as=r"(T \partial_T)^2 \phi/\phi - V")
    return potential


def _check_hypergeometric(chain: Derivation, name: str, f: sp.Expr, potential: sp.Expr) -> None:
    """``f`` is a prefactor times a Gauss function. Reduce its equation to Gauss's."""
    (gauss,) = f.atoms(sp.hyper)
    (a, b), (c,), z = gauss.ap, gauss.bq, gauss.argument
    growth = sp.cancel(_by_T(sp.expand_log(sp.log(f / gauss), force=True)))
    value, slope = sp.symbols("F F'")
    curvature = (a * b * value - (c - (a + b + 1) * z) * slope) / (z * (1 - z))

    def derivative(g: sp.Expr) -> sp.Expr:  # T d/dT of prefactor times g, over the prefactor
        return (
            growth * g + _by_T(g) + _by_T(z) * (g.diff(value) * slope + g.diff(slope) * curvature)
        )

    chain.note(
        f"{name}, with Gauss's equation for its second derivative:", sp.Eq(sp.Symbol("f"), f)
    )
    chain.step(
        f"{name} solves the equation",
        derivative(derivative(value)),
        potential * value,
        shown_as=r"(T \partial_T)^2 f/\text{prefactor}",
    )
    chain.step(
        f"{name} has the residue's slope",
        sp.cancel(f / gauss / (1 - T)).subs(T, 1) * sp.hyperexpand(gauss.subs(T, 1)),
        1,
        note=r"Only one solution vanishes at $T = 1$ with a given slope.",
        shown_as=r"\lim_{T \to 1} \frac{f}{1 - T}",
    )


def _check_table(chain: Derivation, equation: sp.Expr) -> None:
    chain.note(
        r"""For whole $k$ the series stops. The paper's route is to put
        $-t_f \ln H = \sum_k m_k w^{-k}$ into the equation and match powers, which gives the left
        sides below, the rows of its Table I."""
    )
    chain.step("Row 0, the mass", x_moment(0), 1, shown_as="m_0")
    for k, row in enumerate(matched(_MATCHED_ORDERS, equation), 1):
        as_in_tables = expression(row.in_powers_of_T())
        chain.step(f"Row {k}, by matching", as_in_tables, x_moment(k), shown_as=f"m_{k}")


def _as_unknowns(f: sp.Expr) -> sp.Expr:
    """Symbols for the functions. If the result vanishes so does ``f``, and that is quick to see."""
    functions = sp.ordered(f.atoms(sp.Function))
    return f.xreplace(dict(zip(functions, sp.numbered_symbols("L_"), strict=False)))


def position_derivation() -> Derivation:
    """The moments of the position, from the V in the differential equation of those of x."""
    chain = Derivation("The moments of the position", where=_DOMAIN)
    potential, _, _ = _potential(_green(green_equation()))
    in_s = potential.subs({_k: _s * (t_f - t), theta: t / (t_f - t)}, simultaneous=True)
    chain.note(
        r"Since $x^k = e^{s \lambda}$ at $k = s (t_f - t)$, $E e^{s \lambda}$ is a moment too."
    )
    f = T ** (_s * t_f / 2) * generating_function(_s) / t_f
    _check_hypergeometric(chain, "The generating function", f, sp.factor(in_s))
    force = _tidy(sp.factor(in_s.subs(t, u * t_f) / (_s * t_f) ** 2))
    chain.note(
        r"""At fixed $u = t/t_f$, $V$ is $(s t_f)^2$ times the $W$ below. So $f_k = \mu_k/(k!\,
        t_f^{k+1})$, with $\mu_k$ the central moment, obeys $(T \partial_T)^2 f_k = W f_{k-2}$.
        Each such double integration from $T = 1$ adds either the indices $(1, 1)$ or the index 2
        to a multiple polylogarithm of $1 - T$. The steps check the first orders.""",
        sp.Eq(sp.Symbol("W"), force),
    )

    def scaled(k: int) -> sp.Expr:
        moment = position_moment(k, central=True).doit() / (sp.factorial(k) * t_f ** (k + 1))
        return sp.expand(moment.subs(t, u * t_f).subs(t_f, -1 / sp.log(T)))

    for k in (2, 4, 6):
        residual = _by_T(_by_T(scaled(k))) - force * scaled(k - 2)
        chain.step(
            f"The central moment of order {k}",
            _as_unknowns(residual.doit().rewrite(MultiPolylog, sp.polylog)),
            shown_as=rf"(T \partial_T)^2 f_{k} - W f_{k - 2}",
        )
    for name, f in (("value", scaled(2)), ("slope", sp.expand(_by_T(scaled(2))))):
        chain.step(
            f"The variance's {name} at T = 1",
            f.subs(sp.log(T), 0).subs(T, 1),
            note=r"Terms with a factor $\ln T$ vanish there, as no other factor has a pole.",
            shown_as="f_2(1)" if name == "value" else "f_2'(1)",
        )
    chain.step(
        "Moments about the origin",
        position_moment(3),
        sp.Rational(1, 8) + 3 * position_moment(2, central=True) / 2,
        note="The factor $T^{s t_f/2}$ puts the mean at $1/2$, and $f$ is even in $s$.",
        shown_as=r"\mathrm{E}\,\lambda^3",
    )
    return chain


def x_derivation(equation: sp.Expr | None = None) -> Derivation:
    """The moments of x from ``equation`` = 0 for H, by default (67)."""
    equation = green_equation() if equation is None else equation
    chain, green = Derivation("The moments of x", where=_DOMAIN), _green(equation)
    _contour_integral(chain, green)
    potential = _check_potential(chain, green)
    _check_hypergeometric(chain, "The closed form", _WEIGHT * x_moment(_k) / t_f, potential)
    _check_table(chain, equation)
    return chain


def derivations() -> list[Derivation]:
    """The checked derivations of the moments: in the limit, at finite N, and their expansions."""
    return [
        x_derivation(),
        position_derivation(),
        every_order.derivation(),
        finite_proofs.hierarchy_derivation(),
        finite_proofs.modes_derivation(),
        finite_proofs.char_poly_derivation(),
        expansions.large_n_derivation(),
        expansions.long_time_derivation(),
    ]
