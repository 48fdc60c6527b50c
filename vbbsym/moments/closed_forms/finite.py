"""Moments in x and their covariances at finite N, as sums of products of factors 1 - T^(a/N).

The first functions only say which a occur. They take numbers, polynomials or SymPy expressions,
so that the formulas, the numeric tables and the sums with a symbolic order all read from them.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from math import factorial, prod
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from vbbsym.moments.closed_forms.formula import Formula, add, from_mpoly, multiply, one_minus, power

Count = int | str  # the number of walkers, or "N"

_RING = fmpq_mpoly_ctx.get(("N", "theta"), "lex")
_N, _THETA = _RING.gens()


class Quotient(NamedTuple):
    """T^(-growth/N) prod_above (1 - T^(a/N)) / prod_below (1 - T^(b/N))."""

    growth: Any
    above: Sequence[Any]
    below: Sequence[Any]

    def times(self, other: "Quotient") -> "Quotient":
        return Quotient(
            self.growth + other.growth, (*self.above, *other.above), (*self.below, *other.below)
        )


def first_term(k: Any, k_theta: Any, n: Any) -> Quotient:
    """The first term of N m_k, whose terms are all positive for whole k."""
    return Quotient(k * k_theta / 2 + (n - 1) * (k_theta + 1), (n,), (1,))


def term_ratio(i: Any, k: Any, k_theta: Any, n: Any) -> Quotient:
    """Term i of N m_k over term i - 1. It vanishes at i = k and at i = N, and the sum stops."""
    return Quotient(n + k - 2 * i - 1, (n - i, k - i, k_theta + i), (i, i + 1))


def hook(arm: int, leg: int, theta: Any, n: Any) -> Quotient:
    """The mean of the Schur function of the partition (arm + 1, 1, ..., 1) with ``leg`` ones.

    Schur functions are eigenfunctions of the generator, so the mean is the value at the flat
    start, by the hook-content formula, times an exponential of theta.
    """
    size = arm + leg + 1
    rate = size * (n + n + arm - leg - 1)
    at_start = size * (n - 1) - leg * (leg + 1) // 2
    lengths = (*range(1, arm + 1), *range(1, leg + 1), size)
    return Quotient(rate * theta / 2 + at_start, [n + c for c in range(-leg, arm + 1)], lengths)


def covariance_terms(k: int, m: int, n: Count) -> Iterator[tuple[int, list[tuple[int, int]]]]:
    """Cov(p_k, p_m) as signed products of hooks (arm, leg), for k >= m.

    This is the Murnaghan-Nakayama rule for p_k p_m, with Giambelli's determinant for the shapes of
    two hooks, less the product of the means. A hook with N legs or more vanishes.
    """
    terms = []
    for b in range(m):
        a = m - 1 - b
        terms += [((-1) ** b, [(a + k, b)]), (-((-1) ** (b + k)), [(a, b + k)])]
        terms += [(-((-1) ** (b + d)), [(a, d), (k - 1 - d, b)]) for d in range(k)]
    return (term for term in terms if isinstance(n, str) or all(leg < n for _, leg in term[1]))


def _count(n: Count) -> fmpq_mpoly:
    return _N if isinstance(n, str) else _RING.constant(n)


def _over(n: Count) -> Formula:
    return power("N", -1) if isinstance(n, str) else fmpq(1, n)


def _root_power(a: Any, n: Count) -> Formula:
    """T^(a/N)."""
    a = _RING.constant(0) + a
    quotient, remainder = divmod(a, _count(n))
    return power("T", multiply(from_mpoly(a), _over(n)) if remainder else from_mpoly(quotient))


class _Writer:
    """Turns quotients into formulas, with equal factors cancelled or gathered."""

    def __init__(self, n: Count) -> None:
        self.n = n
        self.gaps: dict[str, Formula] = {}

    def _name(self, a: Any) -> str:
        if (name := str(a)) not in self.gaps:
            self.gaps[name] = one_minus(_root_power(a, self.n))
        return name

    def __call__(self, quotient: Quotient) -> Formula:
        powers = Counter(map(self._name, quotient.above))
        powers.subtract(map(self._name, quotient.below))
        gaps = (power(self.gaps[name], times) for name, times in powers.items())
        return multiply(_root_power(-quotient.growth, self.n), *gaps)


def moment(k: int, n: Count) -> Formula:
    """m_k for the flat start, in min(k, N) positive terms."""
    if k == 0:
        return 1
    write, arguments = _Writer(n), (k, k * _THETA, _count(n))
    terms = [Quotient(0, (), ())]
    for i in range(1, k if isinstance(n, str) else min(k, n)):
        terms.append(terms[-1].times(term_ratio(i, *arguments)))
    return multiply(_over(n), write(first_term(*arguments)), add(*map(write, terms)))


def covariance(k: int, m: int, n: Count) -> Formula:
    """Cov(p_k, p_m) for the flat start."""
    write, mean = _Writer(n), cache(lambda arm, leg: hook(arm, leg, _THETA, _count(n)))
    terms = []
    for sign, hooks in covariance_terms(max(k, m), min(k, m), n):
        first, *others = (mean(*shape) for shape in hooks)
        terms.append(multiply(sign, write(first.times(*others) if others else first)))
    return add(*terms)


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
    for part in range(min(total, largest), 0, -1):
        yield from ((part, *rest) for rest in _partitions(total - part, part))


def moment_from_any_start(k: int, n: int) -> Formula:
    """m_k in the power sums of the start, named p1, p2, ..., as a sum over the partitions of k.

    With R = T^(-k theta/N), N m_k = R^(N + k/2)/(R - 1) [s^k] exp(sum_j (1 - R^-j) p_j s^j/j).
    One factor of each term absorbs 1/(R - 1), so that theta = 0 is no pole.
    """
    if k == 0:
        return 1
    inverse_powers = [_root_power(j * k * _THETA, n) for j in range(k + 1)]
    terms = []
    for parts in _partitions(k, k):
        symmetries = prod(j**times * factorial(times) for j, times in Counter(parts).items())
        *others, least = parts
        gaps = [one_minus(inverse_powers[j]) for j in others]
        sums = [f"p{j}" for j in parts]
        terms.append(
            multiply(fmpq(1, symmetries), add(*inverse_powers[1 : least + 1]), *gaps, *sums)
        )
    return multiply(_over(n), _root_power(-k * (2 * n + k) * _THETA / 2, n), add(*terms))
