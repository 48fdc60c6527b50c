"""Moments in x at large N, their corrections in 1/N and their covariances: exact polynomials."""

from collections.abc import Iterator
from math import comb, factorial, prod

from flint import fmpq, fmpq_poly, fmpz_poly

from vbbsym.moments.closed_forms import series
from vbbsym.moments.closed_forms.formula import Polynomial

_ZERO, _ONE = (Polynomial(fmpq(1), 0, 0, 0, [fmpz_poly([c])]) for c in (0, 1))


def _terms(k: int) -> Iterator[fmpz_poly]:
    """(-1)^j C(k, j) (k theta + 1 - j)_(k-1) for j = 0, ..., k, each from the one before."""
    k_theta = fmpz_poly([0, k])
    rising = prod((k_theta + i for i in range(1, k)), start=fmpz_poly([1]))
    for j in range(k + 1):
        yield rising * ((-1) ** j * comb(k, j))
        rising = rising * (k_theta - j) // (k_theta + k - 1 - j)


def moment(k: int) -> Polynomial:
    """m_k = t_f T^(-k (theta + 1))/k! sum_j (-1)^j C(k, j) (k theta + 1 - j)_(k-1) T^j."""
    return Polynomial.reduced(list(_terms(k)), factorial(k), duration=1, growth=k) if k else _ONE


def corrections(k: int, count: int) -> list[Polynomial]:
    """The coefficients of N^0, ..., N^(1 - count) in m_k.

    At finite N each linear factor a of a term of ``moment``, those of its factorials too, becomes
    sinh(a h/2)/(h/2) with h = 1/(N t_f), and the sum gains the factor exp(-k (theta + 1) h/2).
    """
    if k == 0:
        return [_ONE, *[_ZERO] * (count - 1)]
    deformed = [
        [term * c for c in series.exponential(logarithm)]
        for term, logarithm in zip(_terms(k), _deformations(k, count), strict=True)
    ]
    return [
        Polynomial.of([term[r] / factorial(k) for term in deformed], duration=1 - r, growth=k)
        for r in range(count)
    ]


def _deformations(k: int, count: int) -> Iterator[list[fmpq_poly]]:
    """For each j, the series in h of the logarithm of what multiplies the j-th term."""
    k_theta = fmpq_poly([0, k])

    def log_sinhc(r: int, j: int) -> fmpq_poly:
        # ln(sinh(x/2)/(x/2)) is the sum of B_r x^r/(r r!) over even r.
        above = sum(((k_theta - j + i) ** r for i in range(1, k)), fmpq_poly())
        below = sum(i**r for i in (*range(1, j + 1), *range(1, k - j + 1)))
        return (above - below) * fmpq.bernoulli(r) / (r * factorial(r))

    for j in range(k + 1):
        rest = [fmpq_poly() if r % 2 else log_sinhc(r, j) for r in range(2, count)]
        yield [fmpq_poly(), -(k_theta + k) / 2, *rest][:count]


def _binomial_series(k: int, count: int) -> list[fmpq_poly]:
    """The first coefficients of (1 - y)^(-k theta), or of (1 - y)^(|k| theta) for k < 0."""
    k_theta, coefficients = fmpq_poly([0, k]), [fmpq_poly([1])]
    for i in range(1, count):
        coefficients.append(coefficients[-1] * (k_theta + i - 1) / i)
    return coefficients


def covariance(k: int, m: int) -> Polynomial:
    """The limit of Cov(p_k, p_m): T^(-(k + m)(theta + 1)) sum_r r c(k, k + r) c(m, m - r).

    Here c(k, n) is the coefficient of y^n in ((1 - T y)/(1 - y))^(k theta).
    """
    size = k + m + 1
    tables = {i: _binomial_series(i, size) for i in (k, -k, m, -m)}

    def c(i: int, n: int) -> list[fmpq_poly]:
        return [tables[-i][j] * tables[i][n - j] for j in range(n + 1)]

    total = [fmpq_poly()] * size
    for r in range(1, m + 1):
        left, right = c(k, k + r), c(m, m - r)
        for i, a in enumerate(left):
            for j, b in enumerate(right):
                total[i + j] += r * a * b
    return Polynomial.of(total, duration=0, growth=k + m)
