"""From the PDE to the equation for H: Cole-Hopf, large N, characteristics and the flat start."""

from functools import cache

import sympy as sp

from vbbsym.checking.derivation import Derivation
from vbbsym.symbols import H, N, T, t_f, theta, w, x, y
from vbbsym.theory.char_poly import char_poly_pde, with_omega

G = sp.Function("G")
z = sp.Symbol("z", positive=True)  # exp(y) at the foot of a characteristic
SCALE = N * t_f  # G = d(log Omega)/dy / SCALE


@cache
def cole_hopf(pde: sp.Eq, scale: sp.Expr) -> sp.Eq:
    """The equation for G = (log Omega)'/scale, exact at every N."""
    space, time = pde.lhs.expr.args
    potential, green = sp.Function("Phi")(space, time), G(space, time)
    omega = sp.exp(scale * potential)
    rate = sp.expand(with_omega(pde.rhs, time, omega) / (scale * omega)).diff(space)
    return sp.Eq(green.diff(time), sp.expand(rate.subs(potential.diff(space), green).doit()))


@cache
def large_n(equation: sp.Eq) -> sp.Eq:
    """The limit of each coefficient, which takes G and its derivatives to have limits."""
    parts = (term.as_independent(N, as_Add=False) for term in sp.Add.make_args(equation.rhs))
    return sp.Eq(equation.lhs, sp.Add(*(rest * sp.limit(c, N, sp.oo) for rest, c in parts)))


def speed(equation: sp.Eq, value: sp.Expr) -> sp.Expr:
    """The velocity of the characteristic along which G keeps ``value``."""
    green = equation.lhs.expr
    return sp.cancel(-equation.rhs / green.diff(green.args[0])).subs(green, value)


def inviscid(pde: sp.Eq) -> sp.Eq:
    return large_n(cole_hopf(pde, SCALE))


def _flat_integrand() -> sp.Expr:
    """G at theta = 0 is the mean of z/(z - x)/t_f, where a = t_f log(x) is uniform on (0, 1)."""
    return z / (z - x) / t_f * (t_f * sp.log(x)).diff(x)


@cache
def _flat_antiderivative() -> sp.Expr:
    return sp.integrate(sp.apart(_flat_integrand(), x), x)


@cache
def flat_start() -> sp.Expr:
    """H = exp(-G) at theta = 0, as a rational function of z = exp(y)."""
    antiderivative = _flat_antiderivative()
    return sp.factor(sp.exp(antiderivative.subs(x, 1) - antiderivative.subs(x, 1 / T)))


@cache
def implicit_solution(pde: sp.Eq) -> sp.Expr:
    """The expression in H that vanishes: the foot of a characteristic, found in two ways."""
    (from_start,) = sp.solve(flat_start() - H, z)
    numerator, denominator = sp.fraction(sp.cancel(from_start))
    sign = numerator.subs(H, 0)
    from_flow = w * sp.exp(-speed(inviscid(pde), -sp.log(H))) ** theta
    return from_flow * (denominator / sign) - numerator / sign


def green_equation() -> sp.Expr:
    """w*H**theta*(T - H) - (1 - H), which vanishes: (67) of arXiv:2103.02545."""
    return implicit_solution(char_poly_pde())


def check_cole_hopf(chain: Derivation, pde: sp.Eq, scale: sp.Expr) -> None:
    """Put G = (log Omega)'/scale back into its equation."""
    omega = pde.lhs.expr
    space, time = omega.args
    equation = cole_hopf(pde, scale)
    chain.note(
        rf"""The Cole–Hopf transform $G = {sp.latex(1 / scale)} \partial_{space} \ln \Omega$ obeys
        a viscous Burgers equation, exactly for every $N$:""",
        equation,
    )
    chain.step(
        "Cole–Hopf",
        (pde.rhs / omega).diff(space) / scale
        - equation.rhs.subs(G(space, time), omega.diff(space) / omega / scale).doit(),
        note=r"Put the definition of $G$ into it, and use the equation for $\Omega$.",
        shown_as=r"\text{left side} - \text{right side}",
    )


def _check_characteristics(chain: Derivation, equation: sp.Eq) -> None:
    xi = sp.Symbol("xi", real=True)
    start = sp.Function("G_0")(xi)
    path = xi + theta * speed(equation, start)
    chain.note(
        r"A characteristic leaves the point $\xi$ with the value $G_0(\xi)$:", sp.Eq(y, path)
    )
    # Implicit differentiation of G(path, theta) = start.
    slope = start.diff(xi) / path.diff(xi)
    green = G(y, theta)
    chain.step(
        "Characteristics",
        equation.rhs.subs(green.diff(y), slope).subs(green, start),
        -slope * path.diff(theta),
        note=r"""If $G$ keeps that value along it, implicit differentiation gives the right side
        below for $\partial_\theta G$, as the equation requires.""",
        shown_as=r"\text{the equation's right side}",
    )


def _check_flat_start(chain: Derivation) -> None:
    antiderivative = _flat_antiderivative()
    chain.step(
        "The flat start",
        sp.Derivative(antiderivative, x),
        _flat_integrand(),
        where={z: (0, 1), x: (1, sp.oo)},
        note=r"""The walkers start uniformly on $(0, 1)$, so $x$ has the density $t_f/x$ on
        $(1, 1/T)$, with $T = e^{-1/t_f}$. With $z = e^\xi$, $G_0$ is the integral of the right side
        below over that range.""",
    )
    chain.step(
        "H at the start",
        sp.exp(antiderivative.subs(x, 1) - antiderivative.subs(x, 1 / T)),
        flat_start(),
        where={z: (0, 1)},
        shown_as=r"e^{-G_0}",
    )


def _check_solution(chain: Derivation, pde: sp.Eq) -> None:
    solution = implicit_solution(pde)
    chain.note(
        r"""Let $H = e^{-G}$ and $w = e^y$. The start gives $z$ in terms of $H$, and the
        characteristic gives it again. Equating the two is (67) of arXiv:2103.02545:""",
        sp.Eq(solution, 0),
    )
    h, point = sp.symbols("H w", positive=True)
    (curve,) = sp.solve(solution.subs({H: h, w: point}), point)
    height = sp.expand_log(sp.log(sp.factor(curve)))
    inside = {h: (0, T)}
    chain.step(
        "It solves the equation",
        height.diff(theta),
        speed(inviscid(pde), -sp.log(h)),
        where=inside,
        note=r"Solve it for $w$. At fixed $H$, $y = \ln w$ moves at the characteristic's speed.",
        shown_as=r"\partial_\theta \ln w",
    )
    chain.step(
        "It has the right start",
        flat_start().subs(z, curve.subs(theta, 0)),
        h,
        where=inside,
        shown_as=r"e^{-G_0} \text{ at } z = w(H, 0)",
    )
    # The end is a premise of the SDE alone, so this tests every link between there and here.
    chain.step(
        "It has the right end",
        sp.limit(sp.factor((t_f - t_f * theta / (1 + theta)) * height), theta, sp.oo),
        -t_f * sp.log(h),
        where=inside,
        note=r"""As $\theta$ grows, the position $\lambda = t_f y/(1 + \theta)$ tends to $t_f G$.
        On the support $G$ then runs from 0 to $1/t_f$, so the walkers end on $(0, 1)$.""",
        shown_as=r"\lim_{\theta \to \infty} \frac{t_f \ln w}{1 + \theta}",
    )


def derivation(pde: sp.Eq) -> Derivation:
    """The steps from ``pde``, an equation for Omega(y, theta), to the equation for H."""
    chain = Derivation("From Burgers' equation to H", where={T: (0, 1)})
    check_cole_hopf(chain, pde, SCALE)
    chain.note(
        r"""Two things are assumed here and not proved: that $G$ and its derivatives have limits
        at large $N$, and self-averaging, $\ln \mathrm{E} \prod \approx \mathrm{E} \ln \prod$ to
        leading order. Then $G$ tends to the Green's function, the mean of
        $e^y/(t_f (e^y - x_i))$, and the viscosity drops out:""",
        inviscid(pde),
    )
    _check_characteristics(chain, inviscid(pde))
    _check_flat_start(chain)
    _check_solution(chain, pde)
    return chain
