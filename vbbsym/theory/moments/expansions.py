"""The expansions in 1/N and in 1/t_f, from the exact moments at finite N."""

from functools import reduce

import sympy as sp
from sympy.polys.ring_series import rs_exp, rs_mul, rs_series_inversion

from vbbsym.checking.derivation import Derivation
from vbbsym.moments.closed_forms import finite
from vbbsym.moments.expressions import u
from vbbsym.moments.results import (
    large_n_expansion,
    long_time_expansion,
    position_moment,
    x_moment,
)
from vbbsym.symbols import N, T, t, t_f, theta, x
from vbbsym.theory.moments import every_order
from vbbsym.theory.moments.every_order import MIDDLE, J, K, Q, R, in_q, q, q_to

_TERMS = 5  # enough to reach the second Bernoulli number that does not vanish
_h = sp.Symbol("h", positive=True)


def _sine(a: sp.Expr) -> sp.Expr:
    """2 sinh(a h/2), where q = exp(h)."""
    return q_to(a / 2) - q_to(-a / 2)


def _derive_every_term(chain: Derivation) -> None:
    k, c, n, j = every_order.k, every_order.k_theta, every_order.n, every_order.j

    def residual(power: sp.Expr) -> sp.Expr:
        """What the recurrence leaves of R**n Q**power."""
        return sp.expand(sp.cancel((Q - 1) * (R * q_to(power) - MIDDLE + K * q_to(-power))))

    chain.step(
        "Neighbouring terms",
        residual(k - j).coeff(Q, 0) / residual(k - j - 1).coeff(Q),
        sp.factor(_sine(c - j) * _sine(k - j) / (_sine(c + k - j - 1) * _sine(j + 1))),
        note=r"""Let $h = 1/(N t_f)$, $q = e^h$, $c = k\theta$ and $[a] = 2 \sinh(ah/2)$. For whole
        $k$, $N m_k$ is $T^{-k(\theta + 1)} \sum_{j \le k} (-1)^j a_j T^j$. The recurrence in the
        number of walkers fixes $a_{j+1}/a_j = [c - j][k - j]/([c + k - j - 1][j + 1])$. In
        $K = q^k$, $R = q^c$ and $J = q^j$:""",
        shown_as="a_{j+1}/a_j",
    )
    i, order, clock = sp.symbols("i k c", integer=True, positive=True)
    exponent = (order - clock - 1) / 2 - i
    chain.step(
        "The first term",
        in_q(finite.term_ratio(j, k, c, n)) / (Q - J),
        q_to(exponent.subs({order: k, clock: c, i: j}))
        * sp.factor(_sine(k - j) * _sine(c + j) / (_sine(j) * _sine(j + 1))),
        note=rf"""$a_0$ is the leading coefficient, in $Q = 1/T$, of the closed form's last term.
        Its factor $j$ brings $[k - j][c + j]/([j][j + 1])$, and $q$ to the power
        ${sp.latex(exponent.subs(i, sp.Symbol("j")))}$:""",
        shown_as=r"\text{factor}/(Q - J)",
    )
    first = finite.first_term(order, clock, 0).growth + sp.S.Half  # 1 - 1/q is [1]/sqrt(q)
    chain.step(
        "Its power of q",
        sp.summation(exponent, (i, 1, order - 1)) + first,
        -(order + clock) / 2,
        note=r"""With the closed form's prefactor these powers add up to $-k(\theta + 1)/2$. So, for
        every $k$, $a_j$ is $e^{-k(\theta + 1)h/2} [c + 1 - j] \cdots [c + k - 1 - j]$ over
        $[j]!\,[k - j]!$: the term of Table I, with each linear factor $a$ turned into $[a]$.""",
        shown_as=r"\text{the sum of the powers}",
    )


def _factors(k: int, j: int) -> tuple[list[sp.Expr], list[int]]:
    """The linear factors above and below in the term j of m_k."""
    return [k * theta - j + i for i in range(1, k)], [*range(1, j + 1), *range(1, k - j + 1)]


def _in_sines(k: int) -> sp.Expr:
    def term(j: int) -> sp.Expr:
        above, below = (sp.prod(2 * sp.sinh(a * _h / 2) for a in side) for side in _factors(k, j))
        return (-T) ** j * above / below

    return (sp.exp(_h / 2) * T) ** (-k * (theta + 1)) * sum(map(term, range(k + 1))) / N


def _taylor(k: int) -> sp.Expr:
    """The first terms of ``_in_sines`` in powers of h."""
    ring, h, _, _ = sp.ring([_h, theta, T], sp.QQ)
    sine = sp.series(2 * sp.sinh(x * _h / 2) / _h, _h, n=_TERMS).removeO()

    def product(factors: list[sp.Expr] | list[int]) -> sp.polys.rings.PolyElement:
        sines = (ring(sine.subs(x, a)) for a in factors)
        return reduce(lambda f, g: rs_mul(f, g, h, _TERMS), sines, ring.one)

    total = ring.zero
    for j in range(k + 1):
        above, below = map(product, _factors(k, j))
        total += ring((-T) ** j) * above * rs_series_inversion(below, h, _TERMS)
    series = rs_mul(total, rs_exp(ring(-k * (theta + 1) / 2) * h, h, _TERMS), h, _TERMS)
    return t_f * T ** (-k * (theta + 1)) * series.as_expr().subs(_h, 1 / (N * t_f))


def large_n_derivation() -> Derivation:
    """A form of m_k that is analytic in 1/N, for every k, and its series at the lowest orders."""
    chain = Derivation("The expansion in 1/N", where={T: (0, 1), q: (1, sp.oo)})
    _derive_every_term(chain)
    chain.step(
        "That form at k = 2",
        _in_sines(2).subs(_h, -sp.log(T) / N) - x_moment(2, n=N),
        shown_as=r"\text{the sum of the } a_j - m_2",
    )
    for k in range(1, 4):
        chain.step(
            f"{_TERMS} terms of m_{k}",
            _taylor(k) - large_n_expansion(k, _TERMS),
            note="Each $[a]/h$ is analytic in $h$, so Taylor's series gives the expansion."
            * (k == 1),
            shown_as=r"\text{Taylor's series} - \text{the expansion}",
        )
    return chain


def _at_long_times(moment: sp.Expr, lowest: int) -> sp.Expr:
    """The terms down to t_f**lowest, of a moment that is rational in powers of T."""
    kernel = sp.series(1 / (sp.exp(x) - 1), x, n=_TERMS).removeO()

    def expanded(pole: sp.Expr) -> sp.Expr:
        return kernel.subs(x, -(pole.base + 1).as_base_exp()[1] / t_f)

    written = sp.expand_func(moment).subs(t, u * t_f)
    series = sp.expand(written.replace(lambda e: e.is_Pow and e.base.is_Add and e.has(T), expanded))
    return sp.Add(*(term for term in series.args if term.as_coeff_exponent(t_f)[1] >= lowest))


def long_time_derivation() -> Derivation:
    """The expansion of the fourth moment in 1/t_f, which reaches every part of the formula."""
    chain = Derivation("The expansion in 1/t_f")
    for_any_n = long_time_expansion(4, _TERMS, n=N)
    chain.step(
        "Three walkers",
        _at_long_times(position_moment(4, n=3), -2) - for_any_n.subs(N, 3),
        note=r"""At a given $N$ a position moment is a polynomial in the $1/(T^{-i/N} - 1)$. Put in
        their Laurent series in $1/t_f$, at a fixed $u = t/t_f$. For the fourth moment:""",
        shown_as=r"\text{the series} - \text{the expansion}",
    )
    chain.step(
        "The limit",
        for_any_n.subs(N, sp.oo) - long_time_expansion(4, _TERMS),
        note="The coefficients are polynomials in $1/N$.",
        shown_as=r"\text{its limit} - \text{the expansion at large } N",
    )
    return chain
