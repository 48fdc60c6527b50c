"""The moment of every order at every N, by a recurrence in the number of walkers.

The recurrence is derived from the SDE, and the closed form is shown to solve it. Every step is an
identity of rational functions in q = T**(-1/N) and in powers of q with symbolic exponents.
"""

import sympy as sp

from vbbsym.checking.derivation import Derivation
from vbbsym.ito import ParticleSystem
from vbbsym.moments.closed_forms import finite
from vbbsym.moments.results import quotient_expression
from vbbsym.symbols import N, T, t_f, theta, x
from vbbsym.theory.coordinates import x_sde

q, K, R, Q, J = sp.symbols("q K R Q J", positive=True)
k, k_theta, n, j = (sp.log(power) / sp.log(q) for power in (K, R, Q, J))

# S(n + 1) - MIDDLE*S(n) + K*R*S(n - 1) = 0, as ``_derive_recurrence`` shows.
MIDDLE = K * R + 1 + (K - 1) * (R - 1) / (Q - 1)


def q_to(exponent: sp.Expr) -> sp.Expr:
    """q**exponent, in K, R, Q and J."""
    return sp.exp(sp.expand(exponent * sp.log(q)))


def in_q(quotient: finite.Quotient) -> sp.Expr:
    """One of the closed form's factors, exactly as ``x_moment`` writes it."""
    powers = quotient_expression(quotient, N).subs(T, q**-N)
    return powers.replace(lambda part: part.is_Pow and part.base == q, lambda part: q_to(part.exp))


def mode_rate(sde: ParticleSystem, exponent: sp.Expr) -> sp.Expr:
    """The rate at which the mean of x**exponent grows for a lone walker."""
    s = sp.Dummy(real=True)
    power = x**s
    drift = sde.drift(x) * power.diff(x) + sde.noise(x) ** 2 * power.diff(x, 2) / 2
    return sp.factor(sp.expand(drift / power)).subs(s, exponent)


def _derive_modes(chain: Derivation, sde: ParticleSystem) -> None:
    s, order, place = sp.symbols("s k j", real=True)
    chain.step(
        "A lone walker",
        mode_rate(sde, s),
        s**2 / (2 * N * t_f),
        note="Without the pair force, the mean of $x^s$ grows at the constant rate",
        shown_as="r(s)",
    )
    a, b = sp.symbols("x_1 x_2", positive=True)
    chain.step(
        "The pair force is Doob's",
        sde.pair(a, b),
        sde.noise(a) ** 2 * sp.log(a - b).diff(a),
        note=r"""So $A_\mu = \det x_i^{\mu_l}$ grows at the rate $\sum_l r(\mu_l)$ for lone walkers.
        The pair force is that of conditioning them by $\Delta = A_\delta$, with
        $\delta = (0, 1, \dots)$:""",
        shown_as=r"\text{pair force}",
    )
    chain.step(
        "The growth of a mode",
        theta * (mode_rate(sde, place + order) - mode_rate(sde, place)),
        order * theta * (place + order / 2) / (N * t_f),
        note=r"""Hence $A_\mu/\Delta$ grows at the rate $\sum_l (r(\mu_l) - r(l))$, for any number
        $n$ of walkers. By Leibniz's formula, $p_k \Delta$ is the sum over $j < n$ of the $A_\mu$ in
        which the exponent $j$ is raised by $k$. With $q = e^{1/(N t_f)}$ and $R = q^{k\theta}$,
        that term gains the factor $R^{j + k/2}$, whose logarithm is""",
        shown_as=r"\theta\,(r(j + k) - r(j))",
    )


def _derive_recurrence(chain: Derivation) -> None:
    z, M = sp.symbols("z M", positive=True)
    below, above = (sp.cancel((K * J - other) / (J - other)) for other in (J / M, J * M))
    chain.step(
        "The flat start",
        sp.Matrix([[below, above]]),
        sp.Matrix([[(K * M - 1) / (M - 1), (M - K) / (M - 1)]]),
        note=r"""The walkers start at $x_i = q^i$, where $A_\mu$ is a Vandermonde determinant in the
        $q^{\mu_l}$. Let $K = q^k$, $J = q^j$ and $M = q^m$. The term $j$ of $A_\mu/\Delta$ has one
        factor for each $l = j - m$ below $j$, and one for each $l = j + m$ above:""",
        shown_as=r"\frac{K J - q^l}{J - q^l}",
    )
    slopes = [sp.Poly(sp.cancel(ratio * (M - 1)), M).all_coeffs() for ratio in (R * below, above)]
    shifted = sp.expand(sp.prod(1 - a * q * z for a, _ in slopes))
    plain = sp.expand(sp.prod(1 + b * z for _, b in slopes))
    coefficients = [shifted.coeff(z, d) * Q / q**d - plain.coeff(z, d) for d in range(3)]
    chain.step(
        "The recurrence",
        sp.Matrix([coefficients]) / (Q - 1),
        sp.Matrix([[1, -MIDDLE, K * R]]),
        note=r"""So the means $S_n$ of $p_k$, at a fixed $q$, are a convolution:
        $\sum_n S_{n+1} z^n$ is a product of two series whose terms have ratios $(aM + b)/(M - 1)$.
        Such a series obeys $f(qz)(1 - aqz) = f(z)(1 + bz)$. Multiply the two equations and take the
        power $z^n$. With $Q = q^n$, this is a linear relation with the coefficients""",
        shown_as=r"\text{of } S_{n+1}, S_n, S_{n-1}",
    )


def _first(count: sp.Expr) -> sp.Expr:
    return in_q(finite.first_term(k, k_theta, count))


def _ratio(count: sp.Expr, index: sp.Expr) -> sp.Expr:
    return in_q(finite.term_ratio(index, k, k_theta, count))


def _check_closed_form(chain: Derivation) -> None:
    chain.note(
        r"""The closed form is a sum over $j < n$ of terms $b(n, j)$, each a polynomial in $Q$ times
        $R^n$, with""",
        sp.Eq(sp.Symbol("b(n,0)"), sp.factor(_first(n))),
        sp.Eq(sp.Symbol("b(n,j)/b(n,j-1)"), sp.factor(_ratio(n, j))),
    )
    gain = R * J * (q * Q - 1) / (Q - J)
    chain.step(
        "One more walker",
        sp.Matrix([[_first(n + 1) / _first(n), _ratio(n + 1, j) / _ratio(n, j)]]),
        sp.Matrix([[gain.subs(J, 1), sp.cancel(gain / gain.subs(J, J / q))]]),
        note=rf"By induction on $j$, $b(n + 1, j)/b(n, j) = {sp.latex(gain)}$:",
        shown_as=r"\text{the gains of the first term and of the ratio}",
    )
    certificate = Q * (R * q * J + K / (q * J) - K * R - 1) / (Q - 1)
    chain.step(
        "The sum telescopes",
        gain - MIDDLE + K * R / gain.subs(Q, Q / q),
        certificate - certificate.subs(J, J / q) / _ratio(n, j),
        note=rf"""Put $b$ into the recurrence. What is left is
        $C_j b(n, j) - C_{{j-1}} b(n, j - 1)$, where $C_j = {sp.latex(certificate)}$.
        Divided by $b(n, j)$, it is""",
        shown_as=r"\text{the residual}",
    )
    chain.step(
        "Its ends vanish",
        sp.Matrix([[(1 / _ratio(n, j)).subs(J, 1), _ratio(n, n)]]),
        sp.zeros(1, 2),
        note="Both $b(n, -1)$ and $b(n, n)$ are zero, so the sum solves the recurrence.",
        shown_as="b(n, -1)/b(n, 0),\\; b(n, n)/b(n, n - 1)",
    )
    chain.step(
        "No walker, and one",
        sp.Matrix([[_first(sp.S.Zero), _first(sp.S.One)]]),
        sp.Matrix([[0, R ** (k / 2)]]),
        note="It starts as the means do. So it equals them, for every $n$ and $k$, and at $n = N$.",
        shown_as="S_0, S_1",
    )


def _derive_lattice(chain: Derivation) -> None:
    a, b = sp.symbols("a b", real=True)
    chain.step(
        "The recurrence for positions",
        (MIDDLE / sp.sqrt(K * R)).subs({K: sp.exp(2 * a), R: sp.exp(2 * b)}),
        2 + 4 * sp.sinh((a + b) / 2) ** 2 + 4 * sp.sinh(a) * sp.sinh(b) / (Q - 1),
        note=r"""At $k = s (t_f - t)$, $x^k$ is $e^{s\lambda}$. Then $K = e^{2a}$ and $R = e^{2b}$,
        with $a = s (1 - u)/(2N)$ and $b = s u/(2N)$. So $f_n = S_n (KR)^{-n/2}$ obeys the second
        difference equation that defines the lattice sums:""",
        shown_as=r"(f_{n+1} + f_{n-1})/f_n",
    )


def derivation(sde: ParticleSystem | None = None) -> Derivation:
    """E x**k from the flat start, under the system ``sde`` in x, for every N and every real k."""
    chain = Derivation("The moments at every N and of every order", where={q: (1, sp.oo)})
    _derive_modes(chain, sde or x_sde())
    _derive_recurrence(chain)
    _check_closed_form(chain)
    _derive_lattice(chain)
    return chain
