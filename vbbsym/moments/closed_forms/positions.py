"""Moments of the position, at finite N and in the limit.

With u = t/t_f, the generating function about the mean is the value at 1 of the solution of

    f'' = (alpha + beta/(exp(x/t_f) - 1)) f,    f(0) = 0, f'(0) = 1,

where alpha = s^2/4 and beta = s^2 u (1 - u). At finite N, f'' is a second difference of step 1/N,
alpha and beta gain corrections, and there is a Gaussian factor. So each moment is a combination
of Z(j, d), the coefficients of alpha^j beta^d in f(1). In the limit these are iterated integrals,
that is, multiple polylogarithms.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations
from math import factorial

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from vbbsym.moments.closed_forms import series
from vbbsym.moments.closed_forms.finite import Count
from vbbsym.moments.closed_forms.formula import (
    COMPLEMENT,
    Formula,
    add,
    from_mpoly,
    multiply,
    one_minus,
    power,
)

# p = u (1 - u); step = 1/N; rate = 1/t_f; x is the variable of the equation.
_RING = fmpq_mpoly_ctx.get(("t_f", "p", "step", "rate", "x"), "lex")
_T_F, _P, _STEP, _RATE, _X = _RING.gens()
_ZERO = _RING.constant(0)
_IN_T = {
    "p": multiply("t", add("t_f", multiply(-1, "t")), power("t_f", -2)),
    "step": power("N", -1),
}
_IN_U = {**_IN_T, "p": multiply("u", one_minus("u"))}

# t_f Li_(1,2)(1 - T), the only multiple polylogarithm in the variance, in classical ones.
VARIANCE_BRACKET = add(
    ("zeta", 2),
    ("polylog", 2, "T"),
    multiply(-2, "t_f", add(("zeta", 3), multiply(-1, ("polylog", 3, "T")))),
)


def _step(n: Count | None) -> fmpq_mpoly:
    return _ZERO if n is None else _STEP if isinstance(n, str) else _ZERO + fmpq(1, n)


def _weights(k: int, central: bool, n: Count | None) -> Iterator[tuple[int, int, fmpq_mpoly]]:
    """(j, d, the coefficient of Z(j, d) in the k-th moment)."""
    step = _step(n)

    def cosh_less_one(square: fmpq_mpoly) -> list[fmpq_mpoly]:
        # The series of 2 N^2 (cosh(s sqrt(square)/(2N)) - 1).
        terms = [_ZERO] * (k + 1)
        for r in range(2, k + 1, 2):
            terms[r] = square ** (r // 2) * step ** (r - 2) / (2 ** (r - 1) * factorial(r))
        return terms

    alpha = cosh_less_one(_ZERO + 1)
    beta = [a - b for a, b in zip(alpha, cosh_less_one(1 - 4 * _P), strict=True)]
    mean = _ZERO if central else (1 - step) / 2
    gaussian = [_ZERO, mean, _T_F * _P * step / 2, *[_ZERO] * k][: k + 1]
    column = series.exponential(gaussian)
    for d in range(k // 2 + 1):
        entry = column
        for j in range(k // 2 - d + 1):
            if entry[k]:
                yield j, d, entry[k] * factorial(k)
            entry = series.product(entry, alpha)
        column = series.product(column, beta)


def _sum_below(g: fmpq_mpoly, step: fmpq_mpoly) -> fmpq_mpoly:
    """step (g(0) + g(step) + ... + g(x - step)), by the Euler-Maclaurin formula."""
    total, r = (derivative := g.integral("x")), 0
    while step and (derivative := derivative.derivative("x")):
        r += 1
        total += derivative * step**r * (fmpq.bernoulli(r) / factorial(r))
    return total - total.subs({"x": 0})


def _expansions(n: Count | None, count: int) -> Callable[[int, int], fmpq_mpoly]:
    """The function (j, d) -> the first ``count`` terms in 1/t_f of Z(j, d)/t_f^d."""
    step = _step(n)
    kernel = sum((_RATE * _X) ** r * (fmpq.bernoulli(r) / factorial(r)) for r in range(count))

    @cache
    def solution(j: int, d: int) -> fmpq_mpoly:
        if min(j, d) < 0 or j == d == 0:
            return _X if j == d == 0 else _ZERO
        source = solution(j - 1, d) + solution(j, d - 1) / _X * kernel % _RATE**count
        inside = _sum_below(source, step) - step * source.subs({"x": 0})
        return _X * inside - _sum_below(_X * source, step)

    return lambda j, d: solution(j, d).subs({"x": 1})


def words(j: int, d: int) -> Iterator[tuple[int, ...]]:
    """The indices in Z(j, d): a 1, then j pairs (1, 1) and d twos in every order."""
    for twos in combinations(range(j + d), d):
        yield (1, *(i for place in range(j + d) for i in ((2,) if place in twos else (1, 1))))


def _in_polylogs(j: int, d: int) -> Formula:
    """Z(j, d)/t_f^(2d) in the limit."""
    if (j, d) == (0, 1):
        return VARIANCE_BRACKET
    polylogs = (("MultiPolylog", ("list", *word), COMPLEMENT) for word in words(j, d))
    return multiply(power("t_f", 2 * j + 1), add(*polylogs))


def moment(k: int, central: bool, n: Count | None) -> Formula:
    """The k-th moment in t, T and t_f."""
    elementary, terms, z = _ZERO, [], _expansions(n, 1)
    for j, d, weight in _weights(k, central, n):
        if d == 0:
            elementary += weight * z(j, 0)
        elif n is None:
            times = power("t", d), power(add("t_f", multiply(-1, "t")), d)
            terms.append(multiply(weight.leading_coefficient(), *times, _in_polylogs(j, d)))
        elif isinstance(n, str) or j + d < n:
            terms.append(multiply(from_mpoly(weight, _IN_T), ("LatticeSum", j, d, n, COMPLEMENT)))
    return add(from_mpoly(elementary, _IN_T), *terms)


def expansion(k: int, count: int, central: bool, n: Count | None) -> list[Formula]:
    """The coefficients of t_f^(k//2 - r) for r < count, in u = t/t_f."""
    total, z = _ZERO, _expansions(n, count)
    for j, d, weight in _weights(k, central, n):
        powers = {(0, p, e, k // 2 - d - i, 0): c for (i, p, e, _, _), c in weight.terms()}
        total += _RING.from_dict(powers) * z(j, d)
    return [from_mpoly((total // _RATE**r).subs({"rate": 0}), _IN_U) for r in range(count)]
