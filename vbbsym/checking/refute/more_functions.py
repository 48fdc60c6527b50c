"""Special functions that follow from those in ``functions``, or from Arb with little more."""

import math
from collections.abc import Callable

import sympy as sp
from flint import acb, arb, fmpq, fmpq_poly

from vbbsym.checking.refute.functions import FUNCTIONS, ONE, ZERO, moderate, power
from vbbsym.checking.refute.values import Unavailable, Undefined, Value, is_exact, whole

_HIGHEST_DEGREE = 2000


def _count(n: Value, least: int = 0) -> int:
    """An index, which SymPy may continue to other values in ways of its own."""
    count = whole(n)
    if count is None or not least <= count <= _HIGHEST_DEGREE:
        raise Unavailable
    return count


def _at(polynomial: fmpq_poly, x: Value) -> Value:
    total = ZERO
    for coefficient in reversed(polynomial.coeffs()):
        total = total * x + coefficient
    return total


def _bernoulli(n: Value, x: Value = ONE) -> Value:
    """SymPy's numbers are the values at 1, so that B_1 = 1/2."""
    return _at(fmpq_poly.bernoulli_poly(_count(n)), x)


def _euler(n: Value, x: Value | None = None) -> Value:
    polynomial = fmpq_poly.euler_poly(_count(n))
    return 2 ** _count(n) * polynomial(ONE / 2) if x is None else _at(polynomial, x)


def _fibonacci_polynomial(n: Value, x: Value) -> Value:
    before, current = ZERO, ONE
    for _ in range(_count(n, 1) - 1):
        before, current = current, x * current + before
    return current


def _double_factorial(n: Value) -> Value:
    return fmpq(math.prod(range(_count(n, -1), 0, -2)))


def _subfactorial(n: Value) -> Value:
    total = 1
    for k in range(1, _count(n) + 1):
        total = k * total + (-1) ** k
    return fmpq(total)


def _hankel(way: int, first: type, second: type) -> Callable[[Value, Value], acb]:
    return lambda n, z: FUNCTIONS[first](n, z) + acb(0, way) * FUNCTIONS[second](n, z)


def _lerch(z: Value, s: Value, a: Value) -> acb:
    on_the_disc = abs(acb(z)) <= 1 and (whole(z) != 1 or acb(s).real > 1)
    if not (on_the_disc and acb(a).real > 0):  # conventions differ elsewhere
        raise Unavailable
    return acb.lerch_phi(*moderate(z, s, a))


def _stieltjes(n: Value, a: Value = ONE) -> acb:
    if _count(n) == 0:
        return -acb(a).digamma()
    if not acb(a).real > 0 or _count(n) > 100:
        raise Unavailable
    return acb.stieltjes(_count(n), *moderate(a))


def _real_inverse(name: str, low: int, high: int) -> Callable[[Value], acb]:
    def inverse(y: Value) -> acb:
        if not (acb(y).imag.is_zero() and low < acb(y).real < high):
            raise Undefined if whole(y) in (low, high) else Unavailable
        return acb(getattr(arb, name)(acb(y).real))

    return inverse


def _incomplete(name: str) -> Callable[..., acb]:
    """An elliptic integral whose path meets no singularity, so that conventions cannot differ."""

    def integral(*values: Value) -> acb:
        *n, angle, m = balls = moderate(*values)
        if not all(value.imag.is_zero() for value in balls):
            raise Unavailable
        reach = angle.real.sin() ** 2 if abs(angle.real) < arb.pi() / 2 else arb(1)
        if not all(value.real * reach < 1 for value in (*n, m)):
            raise Unavailable
        return getattr(acb, name)(*balls)

    return integral


def _complete_third_kind(n: Value, m: Value) -> acb:
    if not (acb(n).real < 1 and acb(m).real < 1):
        raise Unavailable
    return acb.elliptic_pi(*moderate(n, m))


def _incomplete_beta(a: Value, b: Value, low: Value, high: Value) -> acb:
    if not (acb(a).real > 0 and acb(b).real > 0):
        raise Unavailable
    if not all(is_exact(x) and 0 <= x <= 1 or abs(acb(x)) < 1 for x in (low, high)):
        raise Unavailable
    return acb(high).beta_lower(*moderate(a, b)) - acb(low).beta_lower(*moderate(a, b))


def _xi(s: Value) -> acb:
    if whole(s) in (0, 1):
        return acb(ONE / 2)
    s = s if acb(s).real.mid() > 0 else 1 - s
    return s * (s - 1) / 2 * acb.pi() ** (-s / 2) * acb(s / 2).gamma() * FUNCTIONS[sp.zeta](s)


def _hermite_prob(n: Value, x: Value) -> acb:
    return FUNCTIONS[sp.hermite](n, x / acb(2).sqrt()) / power(fmpq(2), n / 2)


# By the function and the number of its arguments.
BY_ARITY: dict[tuple[type, int], Callable[..., Value]] = {
    (sp.bernoulli, 1): _bernoulli,
    (sp.bernoulli, 2): _bernoulli,
    (sp.euler, 1): _euler,
    (sp.euler, 2): _euler,
    (sp.fibonacci, 2): _fibonacci_polynomial,
    (sp.factorial2, 1): _double_factorial,
    (sp.subfactorial, 1): _subfactorial,
    (sp.log, 2): lambda z, base: acb(z).log() / acb(base).log(),
    (sp.hankel1, 2): _hankel(1, sp.besselj, sp.bessely),
    (sp.hankel2, 2): _hankel(-1, sp.besselj, sp.bessely),
    (sp.hn1, 2): _hankel(1, sp.jn, sp.yn),
    (sp.hn2, 2): _hankel(-1, sp.jn, sp.yn),
    (sp.lerchphi, 3): _lerch,
    (sp.dirichlet_eta, 1): lambda s: moderate(s)[0].dirichlet_eta(),
    (sp.riemann_xi, 1): _xi,
    (sp.stieltjes, 1): _stieltjes,
    (sp.stieltjes, 2): _stieltjes,
    (sp.erf2, 2): lambda a, b: acb(b).erf() - acb(a).erf(),
    (sp.erfinv, 1): _real_inverse("erfinv", -1, 1),
    (sp.erfcinv, 1): _real_inverse("erfcinv", 0, 2),
    (sp.Li, 1): lambda z: acb(z).li(offset=True),
    (sp.elliptic_f, 2): _incomplete("elliptic_f"),
    (sp.elliptic_e, 2): _incomplete("elliptic_e_inc"),
    (sp.elliptic_pi, 2): _complete_third_kind,
    (sp.elliptic_pi, 3): _incomplete("elliptic_pi_inc"),
    (sp.betainc, 4): _incomplete_beta,
    (sp.betainc_regularized, 4): lambda a, b, low, high: (
        _incomplete_beta(a, b, low, high) / FUNCTIONS[sp.beta](a, b)
    ),
    (sp.hermite_prob, 2): _hermite_prob,
}
