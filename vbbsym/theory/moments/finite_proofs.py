"""Cases of the closed forms at finite N, checked against the SDE for x and its PDE."""

from collections.abc import Callable, Sequence
from itertools import combinations, permutations, product

import sympy as sp
from sympy.combinatorics import Permutation

from vbbsym.checking.derivation import Derivation
from vbbsym.ito import ParticleSystem
from vbbsym.moments.results import covariance, generating_function, position_moment, x_moment
from vbbsym.symbols import N, T, p, t, t_f, theta, w, y
from vbbsym.theory.char_poly import char_poly_pde, with_omega
from vbbsym.theory.coordinates import x_sde
from vbbsym.theory.moments.char_poly import char_poly
from vbbsym.theory.moments.every_order import mode_rate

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


def _alternant(points: Sequence[sp.Expr], powers: Sequence[sp.Expr | int]) -> sp.Expr:
    """det(points[i]**powers[j]) as Leibniz's sum, since ``det`` would try to simplify it."""
    terms = (
        Permutation(rows).signature()
        * sp.Mul(*(points[i] ** powers[j] for j, i in enumerate(rows)))
        for rows in permutations(range(len(points)))
    )
    return sp.Add(*terms)


def _by_modes(sde: ParticleSystem, start: Sequence[sp.Expr], *orders: sp.Expr | int) -> sp.Expr:
    """The mean of a product of power sums, from the determinants into which it splits."""
    size, total = len(start), sp.S.Zero
    rate = mode_rate(sde, _k).subs(N, size)
    for places in product(range(size), repeat=len(orders)):
        powers = list(range(size))
        for place, order in zip(places, orders, strict=True):
            powers[place] += order
        growth = sum(rate.subs(_k, power) - rate.subs(_k, j) for j, power in enumerate(powers))
        total += _alternant(start, powers) * T ** sp.expand(-theta * t_f * growth)
    return total / sp.prod(b - a for a, b in combinations(start, 2))


def _flat(size: int) -> list[sp.Expr]:
    return [T ** sp.Rational(-i, size) for i in range(size)]


def _compare_positions(
    compare: Callable[[str, sp.Expr, sp.Expr], None], sde: ParticleSystem
) -> None:
    s = sp.Symbol("s", real=True)

    def generating(size: int) -> sp.Expr:
        mean = _by_modes(sde, _flat(size), _k).subs({_k: s * (t_f - t), theta: t / (t_f - t)})
        return (
            mean.replace(lambda e: e.is_Pow and e.base == T, lambda e: T ** sp.cancel(e.exp)) / size
        )

    compare("The generating function at N = 2", generating(2), generating_function(s, n=2).doit())
    scale, waves = generating(3).as_independent(s, as_Add=False)
    terms = sp.Add.make_args(sp.expand(waves))
    exponents = [sp.powsimp(term).as_coeff_exponent(T) for term in terms]
    f = sp.Symbol("a") * s + sp.Symbol("b") * s**2
    fourth = sp.exp(f).diff(s, 4).subs(s, 0)
    moment = sp.S.Zero
    for sign, exponent in exponents:
        rates = {f.coeff(s, d): -sp.expand(exponent).coeff(s, d) / t_f for d in (1, 2)}
        moment += sign * T ** exponent.subs(s, 0) * fourth.xreplace(rates)
    compare("E lambda^4 at N = 3", scale * moment, sp.expand_func(position_moment(4, n=3)))


def modes_derivation() -> Derivation:
    """Each way of writing the closed forms, against the sum over modes, for a few walkers."""
    chain, sde = Derivation("The closed forms for a few walkers", where={T: (0, 1)}), x_sde()
    chain.note(
        r"""A product of power sums splits into ratios of determinants, each of which grows at its
        own rate. That gives any mean, from any start. Each step subtracts the closed form."""
    )

    def compare(name: str, by_modes: sp.Expr, closed_form: sp.Expr) -> None:
        chain.step(name, by_modes - closed_form, shown_as=r"\text{difference}")

    third, whole = _by_modes(sde, _flat(4), 3) / 4, sp.Symbol("k", integer=True, positive=True)
    compare("m_3 at N = 4", third, x_moment(3, n=4))
    compare("The same from symbols", third, x_moment(whole, n=N).subs({whole: 3, N: 4}).doit())
    compare("Every order at N = 2", _by_modes(sde, _flat(2), _k) / 2, x_moment(_k, n=2).doit())
    start = sp.symbols("a_1:4", real=True)
    third = _by_modes(sde, [T**-a for a in start], 3) / 3
    compare("m_3 from any start of three", third, x_moment(3, start=start))
    joint, second, third = (_by_modes(sde, _flat(3), *orders) for orders in ([2, 3], [2], [3]))
    compare("Cov(p_2, p_3) at N = 3", joint - second * third, covariance(2, 3, n=3))
    joint, second = (_by_modes(sde, _flat(4), *orders) for orders in ([2, 2], [2]))
    compare("Var(p_2) at N = 4", joint - second**2, covariance(2, 2, n=4))
    _compare_positions(compare, sde)
    return chain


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
    chain.step("It starts at zero", covariance(k, m).subs(theta, 0), shown_as=r"\mathrm{Cov}")


def char_poly_derivation() -> Derivation:
    """The solution of the PDE for Omega at every N, and its start at N = 3."""
    chain = Derivation("The average characteristic polynomial's solution", where={T: (0, 1)})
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
        with_omega(char_poly_pde().rhs, theta, mode),
        shown_as=r"\partial_\theta \text{term}",
    )
    three = solution.subs(N, 3).doit()
    chain.step(
        "Its start at N = 3",
        three.subs(theta, 0),
        sp.prod(w - a for a in _flat(3)),
        shown_as=r"\Omega(w, 0)",
    )
    forms = {
        "a number": char_poly(3),
        "a start": char_poly(start=[sp.Rational(i, 3) for i in range(3)]),
    }
    for name, form in forms.items():
        chain.step(f"The form for {name}", form - three, shown_as=r"\text{difference}")
    return chain


def hierarchy_derivation(sde: ParticleSystem | None = None) -> Derivation:
    """The lowest moments and covariances at symbolic N, under the system ``sde`` in x."""
    chain, sde = Derivation("Moments at symbolic N", where={T: (0, 1)}), sde or x_sde()
    _check_hierarchy(chain, sde)
    _check_limit_covariance(chain, sde, 1, 2)
    _check_limit_covariance(chain, sde, 2, 2)
    return chain
