"""From the SDE to the equation for H, by the large-N limit that serves any particle system."""

from functools import cache

import sympy as sp

from vbbsym._core.flat import Flat
from vbbsym.checking.derivation import Derivation
from vbbsym.ito import ParticleSystem
from vbbsym.ito.large_n.limit import LargeNLimit
from vbbsym.symbols import H, N, T, t_f, theta, w, x
from vbbsym.theory.char_poly import pde_in_y, with_omega
from vbbsym.theory.coordinates import TIME, x_sde

z = sp.Symbol("z", positive=True)  # w at the foot of a characteristic

_G = sp.Symbol("G")  # the mean of 1/(w - x), as in the limit's curve
_IN_H = {_G: -t_f * sp.log(H) / w}  # the paper's Green's function is w*G/t_f = -log(H)
_IN_T = {t_f: -1 / sp.log(T)}


@cache
def flat_limit(sde: ParticleSystem) -> LargeNLimit:
    """The limit of ``sde`` in x, for walkers that start evenly spread from 0 to 1."""
    return sde.large_n(Flat(), through=lambda a: sp.exp(a / t_f))


@cache
def implicit_solution(sde: ParticleSystem) -> sp.Expr:
    """The limit's curve as an expression in w and H that vanishes, with no fraction in it."""
    (height,) = sp.solve(sp.expand(flat_limit(sde).curve.subs(_IN_H).subs(_IN_T)), w)
    foot, power = sp.factor(height).as_independent(theta)
    above, below = sp.fraction(sp.cancel(foot))
    return w / power.rewrite(sp.Pow) * -below + above


def green_equation() -> sp.Expr:
    """w*H**theta*(T - H) - (1 - H), which vanishes: (67) of arXiv:2103.02545."""
    return implicit_solution(x_sde())


@cache
def flat_start() -> sp.Expr:
    """H at theta = 0, as a rational function of w = z."""
    (start,) = sp.solve(green_equation().subs({theta: 0, w: z}), H)
    return start


def speed(sde: ParticleSystem, h: sp.Expr) -> sp.Expr:
    """d(log w)/d(theta) on the characteristic along which H keeps the value ``h``."""
    equation = flat_limit(sde).equation
    green = equation.lhs.expr
    velocity = -equation.rhs.diff(green.diff(w)) / w
    return sp.cancel(velocity.subs(green, _IN_H[_G])).subs(H, h)


def check_cole_hopf(chain: Derivation, pde: sp.Eq, scale: sp.Expr) -> sp.Expr:
    """The paper's route. Return the rate of g = (log Omega)'/scale as N tends to infinity."""
    omega = pde.lhs.expr
    space, time = omega.args
    potential, g = (sp.Function(name)(space, time) for name in ("Phi", "g"))
    exponential = sp.exp(scale * potential)
    rate = sp.expand(with_omega(pde.rhs, time, exponential) / (scale * exponential)).diff(space)
    rate = sp.expand(rate.subs(potential.diff(space), g).doit())
    chain.note(
        rf"""The paper goes by the Cole–Hopf transform $g = {sp.latex(1 / scale)} \partial_{space}
        \ln \Omega$. It obeys a viscous Burgers equation, exactly for every $N$:""",
        sp.Eq(g.diff(time), rate),
    )
    chain.step(
        "Cole–Hopf",
        (pde.rhs / omega).diff(space) / scale
        - rate.subs(g, omega.diff(space) / omega / scale).doit(),
        note=r"Put the definition of $g$ into it, and use the equation for $\Omega$.",
        shown_as=r"\text{left side} - \text{right side}",
    )
    return rate.subs(N, sp.oo)


def _check_equation(chain: Derivation, sde: ParticleSystem) -> None:
    equation = flat_limit(sde).equation
    chain.note(
        r"""Let $G$ be the mean of $1/(w - x_i)$ over the walkers. Itô's lemma gives its drift for
        every $N$. It is assumed, and not proved, that $G$ has a limit and that its noise, of order
        $1/N$, may be dropped. Then `ParticleSystem.large_n` finds""",
        equation,
    )
    inviscid = check_cole_hopf(chain, pde_in_y(sde), N * t_f)
    (green,), (g,) = (side.atoms(sp.core.function.AppliedUndef) for side in (equation, inviscid))
    value, slope = sp.symbols("g g_y")
    in_g = {green.diff(w): t_f * (slope - value) / w**2, green: t_f * value / w}
    chain.step(
        "The two routes agree",
        w * equation.rhs.xreplace(in_g) / t_f,
        inviscid.xreplace({g.diff(g.args[0]): slope, g: value}),
        note=r"""At large $N$ the viscosity drops out, and $g = w G/t_f$ obeys the same equation,
        (48) of arXiv:2103.02545.""",
        shown_as=r"w\,\partial_\theta G/t_f",
    )


def _check_solution(chain: Derivation, sde: ParticleSystem) -> None:
    solution = implicit_solution(sde)
    chain.note(
        r"""The walkers start uniformly on $(0, 1)$. Following each characteristic back to that
        start gives an equation for $G$. In $H = e^{-g}$ and $T = e^{-1/t_f}$ it is (67):""",
        sp.Eq(solution, 0),
    )
    h, point = sp.symbols("H w", positive=True)
    (curve,) = sp.solve(solution.subs({H: h, w: point}), point)
    height = sp.expand_log(sp.log(sp.factor(curve)))
    inside = {h: (0, T)}
    chain.step(
        "It solves the equation",
        height.diff(theta),
        speed(sde, h),
        where=inside,
        note=r"Solve it for $w$. At fixed $H$, $y = \ln w$ moves at the characteristic's speed.",
        shown_as=r"\partial_\theta \ln w",
    )
    antiderivative = sp.integrate(sp.apart(z / (z - x) / x, x), x)
    chain.step(
        "The flat start",
        sp.exp(antiderivative.subs(x, 1) - antiderivative.subs(x, 1 / T)),
        flat_start(),
        where={z: (0, 1)},
        note=r"""At $\theta = 0$, $x$ has the density $t_f/x$ on $(1, 1/T)$, so at $w = z$ the value
        of $g$ is the integral of $z/((z - x)\,x)$ over that range.""",
        shown_as="e^{-g}",
    )
    chain.step(
        "It has that start",
        flat_start().subs(z, curve.subs(theta, 0)),
        h,
        where=inside,
        shown_as=r"e^{-g} \text{ at } z = w(H, 0)",
    )
    # The end is a premise of the SDE alone, so this tests every link between there and here.
    chain.step(
        "It has the right end",
        sp.limit(sp.factor((t_f - TIME) * height), theta, sp.oo),
        -t_f * sp.log(h),
        where=inside,
        note=r"""As $\theta$ grows, the position $\lambda = t_f y/(1 + \theta)$ tends to $t_f g$.
        On the support $g$ then runs from 0 to $1/t_f$, so the walkers end on $(0, 1)$.""",
        shown_as=r"\lim_{\theta \to \infty} \frac{t_f \ln w}{1 + \theta}",
    )


def derivation(sde: ParticleSystem | None = None) -> Derivation:
    """The steps from ``sde``, a system in x, to the equation for H."""
    chain, sde = Derivation("From Burgers' equation to H", where={T: (0, 1)}), sde or x_sde()
    _check_equation(chain, sde)
    _check_solution(chain, sde)
    return chain
