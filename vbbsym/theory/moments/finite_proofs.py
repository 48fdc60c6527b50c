"""The closed forms at finite N, checked against the SDE for x and the PDE that it gives."""

from collections.abc import Callable

import sympy as sp

from vbbsym.checking.derivation import Derivation
from vbbsym.ito import ParticleSystem
from vbbsym.moments.results import covariance, x_moment
from vbbsym.symbols import N, T, p, t_f, theta, w, y
from vbbsym.theory.char_poly import pde_in_y, with_omega
from vbbsym.theory.moments.char_poly import char_poly

_k = sp.Symbol("k", real=True)


def _rate(f: sp.Expr) -> sp.Expr:
    """The derivative in theta."""
    return f.diff(theta).subs(sp.log(T), -1 / t_f)


def _mean(drift: sp.Expr, power_sum: Callable[[int], sp.Expr]) -> sp.Expr:
    """The mean of a polynomial of degree two in the power sums."""
    sums = sorted(drift.atoms(sp.Indexed), key=str)
    total = sp.S.Zero
    for powers, coefficient in sp.Poly(drift, *sums).terms():
        orders = [int(s.indices[0]) for s, n in zip(sums, powers, strict=True) for _ in range(n)]
        joint = covariance(*orders, n=N) if len(orders) == 2 else 0
        total += coefficient * (sp.Mul(*map(power_sum, orders)) + joint)
    return total


def _check_hierarchy(chain: Derivation, sde: ParticleSystem) -> None:
    chain.note(
        r"""Itô's lemma gives the drift of each power sum $p_k$ for every $N$. Its mean holds
        moments, $E p_k = N m_k$, and covariances. These equations and the flat start determine
        them order by order, and the steps check the closed forms at the lowest orders.""",
        sp.Eq(sp.Function("drift")(p[2]), sde.power_sum_drift(2)),
    )

    def power_sum(k: int) -> sp.Expr:
        return N * x_moment(k, n=N)

    for observable in (p[1], p[2], p[1] ** 2):
        mean, name = _mean(observable, power_sum), sp.latex(observable)
        chain.step(
            f"The mean of {observable} at symbolic N",
            _rate(mean),
            _mean(sde.drift_of(observable), power_sum),
            shown_as=rf"\partial_\theta E\, {name}",
        )
        flat = {p[k]: (1 - T**-k) / (1 - T ** (-k / N)) for k in (1, 2)}
        chain.step(
            f"Its start, for {observable}",
            mean.subs(theta, 0),
            observable.subs(flat),
            shown_as=rf"E\, {name} \text{{ at }} \theta = 0",
        )


def _check_every_order(chain: Derivation, sde: ParticleSystem) -> None:
    a, b = xs = sp.symbols("x_1 x_2", positive=True)
    ordered = {a: (0, 1), b: (1, sp.oo)}
    # The Vandermonde determinant with one of its powers raised by k, over the plain one.
    modes = [
        (b ** (_k + 1) - a ** (_k + 1)) / (b - a),
        a * b * (a ** (_k - 1) - b ** (_k - 1)) / (b - a),
    ]
    chain.step(
        "Two modes make p[k] at N = 2",
        sp.Add(*modes),
        a**_k + b**_k,
        where=ordered,
        note="For two walkers and any real $k$, the power sum splits into ratios of determinants.",
    )
    mean = sp.S.Zero
    for number, mode in enumerate(modes, 1):
        drift = sde.ito(mode, xs).drift
        rate = sp.factor(sp.expand(drift.subs({a: 1, b: 2})) / sp.expand(mode.subs({a: 1, b: 2})))
        chain.step(
            f"Mode {number} grows at a constant rate",
            drift,
            rate * mode,
            where=ordered,
            shown_as=r"\text{drift}",
        )
        mean += mode.subs({a: 1, b: T**-sp.S.Half}) * T ** (-theta * t_f * rate)
    chain.step(
        "Every order at N = 2",
        mean / 2,
        x_moment(_k, n=2).doit(),
        note="So each mean is an exponential of $\\theta$ times the value at the flat start.",
        shown_as="m_k",
    )


def _check_limit_covariance(chain: Derivation, sde: ParticleSystem, k: int, m: int) -> None:
    means = {p[j]: N * sp.Symbol(f"m_{j}") for j in range(1, k + m + 1)}
    moments = {mean / N: x_moment(j) for j, mean in enumerate(means.values(), 1)}

    def at_large_n(term: sp.Expr) -> sp.Expr:
        return sp.limit(sp.expand(term).subs(means), N, sp.oo).subs(moments)

    drift = {i: sde.power_sum_drift(i) for i in (k, m)}
    rate = at_large_n(sde.drift_of(p[k] * p[m]) - p[k] * drift[m] - p[m] * drift[k])
    for i, other in ((k, m), (m, k)):
        rate += sum(at_large_n(drift[i].diff(p[j])) * covariance(j, other) for j in range(1, i + 1))
    chain.step(
        f"The covariance of p[{k}] and p[{m}] at large N",
        _rate(covariance(k, m)),
        rate,
        note="At large $N$ the drifts may be linearised about the mean.",
        shown_as=rf"\partial_\theta \mathrm{{Cov}}(p_{k}, p_{m})",
    )


def _check_char_poly(chain: Derivation, sde: ParticleSystem) -> None:
    solution = char_poly(N)
    chain.note(
        r"""The PDE for $\Omega$ has constant coefficients in $y = \ln w$, so each power of $w$
        grows at its own rate from its value at the flat start:""",
        solution,
    )
    (start,) = solution.atoms(sp.Product)
    mode = solution.function.subs(start, 1).as_independent(theta, w)[1].subs(w, sp.exp(y))
    chain.step(
        "Each term solves the PDE, at symbolic N",
        _rate(mode),
        with_omega(pde_in_y(sde).rhs, theta, mode),
        shown_as=r"\partial_\theta \text{term}",
    )
    chain.step(
        "Its start at N = 3",
        solution.subs(N, 3).doit().subs(theta, 0),
        sp.Mul(*(w - T ** sp.Rational(-i, 3) for i in range(3))),
        shown_as=r"\Omega(w, 0)",
    )


def derivation(sde: ParticleSystem) -> Derivation:
    """The moments, covariances and characteristic polynomial under the system ``sde`` in x."""
    chain = Derivation("Moments at finite N", where={T: (0, 1)})
    _check_hierarchy(chain, sde)
    _check_every_order(chain, sde)
    _check_limit_covariance(chain, sde, 1, 2)
    _check_char_poly(chain, sde)
    return chain
