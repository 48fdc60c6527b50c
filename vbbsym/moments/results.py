"""The exact results, one at a time, as SymPy expressions."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import sympy as sp

from vbbsym._core.arguments import shown, unmasked
from vbbsym._core.saved import Recipe, by_args
from vbbsym.moments import arguments
from vbbsym.moments.closed_forms import finite, limit, positions
from vbbsym.moments.expressions import expression
from vbbsym.moments.special.product_sum import ProductSum
from vbbsym.moments.tables import kinds as tables
from vbbsym.symbols import N, T, t, t_f, theta

MAX_ORDER_FROM_A_START = 20
MAX_START = 1000


def as_expression(name: str, value: Any) -> sp.Expr:
    """A user's number or SymPy expression, which must not be infinite or nan."""
    unmasked(name, value)
    try:
        result = sp.sympify(value, strict=True)
    except sp.SympifyError:
        result = None
    if not isinstance(result, sp.Expr) or result.is_Matrix:
        raise TypeError(f"{name} must be a number or a SymPy expression, got {shown(value)}")
    if result.has(sp.nan, sp.oo, -sp.oo, sp.zoo):
        raise ValueError(f"{name} must be finite, got {shown(value)}")
    return result


def size(n: Any) -> sp.Expr:
    """The checked number of walkers, in SymPy."""
    count = arguments.walkers(n)
    return n if arguments.is_symbolic(n) else N if count == "N" else sp.Integer(count)


def _count(n: Any) -> finite.Count | None:
    return None if n is None else arguments.walkers(n)


def starting_points(start: Iterable[Any], n: Any) -> list[sp.Expr]:
    """The checked positions at time 0."""
    unmasked("start", start)
    is_list = isinstance(start, Iterable) and getattr(start, "ndim", 1) == 1
    if not is_list or isinstance(start, str | bytes | Mapping):
        raise TypeError(f"start must be a list of positions, got {shown(start)}")
    points = [as_expression("a starting position", a) for a in islice(start, MAX_START + 1)]
    if not 1 <= len(points) <= MAX_START:
        found = "more" if points else "none"
        raise ValueError(f"start must hold from 1 to {MAX_START} positions, got {found}")
    if unreal := [a for a in points if a.is_extended_real is False]:
        raise ValueError(f"a starting position must be real, got {unreal[0]}")
    if n is not None and arguments.walkers(n) != len(points):
        raise ValueError(f"start holds {len(points)} positions but n is {n}; leave n out")
    return points


def quotient_expression(quotient: finite.Quotient, n: sp.Expr) -> sp.Expr:
    def gaps(exponents: Iterable[Any]) -> sp.Expr:
        return sp.Mul(*(1 - T ** (a / n) for a in exponents))

    return T ** (-quotient.growth / n) * gaps(quotient.above) / gaps(quotient.below)


def free_indices(*expressions: sp.Expr) -> list[sp.Symbol]:
    """Two summation indices whose names are not in use."""
    taken = {str(symbol) for symbol in sp.Tuple(*expressions).free_symbols}
    return [sp.Symbol(name, integer=True) for name in "ijrlmabcd" if name not in taken][:2]


def _of_any_order(k: sp.Expr, k_theta: sp.Expr, walkers: Any) -> sp.Expr:
    """E x^k for any complex k."""
    if walkers is None:
        # Pfaff's form. The argument 1 - T would round to the singular point 1 at small t_f.
        series = sp.hyper((1 - k, 1 + k_theta), (2,), 1 - 1 / T)
        return t_f * (1 - T) * T ** (-k_theta - 1) * series
    n = size(walkers)
    i, r = free_indices(k, k_theta, n)
    last = k - 1 if k.is_integer and k.is_positive and not n.is_Integer else n - 1
    term = sp.Product(quotient_expression(finite.term_ratio(i, k, k_theta, n), n), (i, 1, r))
    return (
        quotient_expression(finite.first_term(k, k_theta, n), n)
        * ProductSum(term, (r, 0, last))
        / n
    )


def x_moment(k: Any, *, n: Any = None, start: Iterable[Any] | None = None) -> sp.Expr:
    """The moment m_k = E x^k of x = exp(lambda/(t_f - t)), in theta, T and t_f.

    In the limit (``n`` is None) it is t_f (1 - T) T^(-k theta - 1) 2F1(1 - k, 1 + k theta; 2;
    1 - 1/T). ``k`` and ``n`` may be ints or symbols; the formulas for a symbol k hold at every
    complex k. ``start`` gives the walkers' starting positions, if they are not (i - 1)/N; the end
    is always flat. For whole k all the terms are positive, so that floats can be put in.

    >>> x_moment(1)
    T**(-theta - 1)*t_f*(1 - T)
    >>> x_moment(1, n=1)
    T**(-theta/2)
    """
    if start is not None:
        points = starting_points(start, n)
        k = arguments.order("k", k, MAX_ORDER_FROM_A_START)
        sums = {f"p{j}": sp.Add(*(T ** (-j * a) for a in points)) for j in range(1, k + 1)}
        return expression(finite.moment_from_any_start(k, len(points)), **sums)
    if not arguments.is_symbolic(k):
        return expression(tables.x_entry(_count(n), tables.checked_order("k", k, "x", n)), n)
    return _of_any_order(as_expression("k", k), k * theta, n)


class _PositionMoment(sp.Function):
    """The position moment of an order that is not yet known. It unfolds once it is."""

    central = False

    @classmethod
    def eval(cls, k: sp.Expr, *values: sp.Expr) -> sp.Expr | None:
        if not k.is_number:
            return None
        moment = position_moment(k, central=cls.central, n=values[3] if values[3:] else None)
        return moment.xreplace(dict(zip((t, T, t_f), values, strict=False)))

    def __reduce__(self) -> Recipe:
        return by_args(self)


class RawMoment(_PositionMoment):
    """E lambda^k, as a function of k, t, T, t_f and perhaps N."""


class CentralMoment(_PositionMoment):
    """E (lambda - mean)^k, as a function of k, t, T, t_f and perhaps N."""

    central = True


def position_moment(k: Any, *, central: bool = False, n: Any = None) -> sp.Expr:
    """The moment E lambda^k of a walker's position, or about its mean if ``central``.

    The result is in t, T and t_f, for 0 <= t <= t_f. In the limit (``n`` is None) it holds
    classical polylogarithms up to k = 3 and multiple ones beyond. ``evalf`` gives any number of
    digits for any t_f. With a symbol k the result stays folded until k is given a value.

    >>> variance = position_moment(2, central=True)
    >>> variance
    2*t*(-t + t_f)*(-2*t_f*(-polylog(3, T) + zeta(3)) + polylog(2, T) + pi**2/6) + 1/12
    >>> variance.subs(T, sp.exp(-1 / t_f)).subs({t: sp.S.Half, t_f: 1}).evalf(22)
    0.2951160314825001508214
    """
    central, count = arguments.flag("central", central), _count(n)
    if arguments.is_symbolic(k):
        return (CentralMoment if central else RawMoment)(
            k, t, T, t_f, *([size(n)] if count else [])
        )
    return expression(
        positions.moment(tables.checked_order("k", k, "lambda", n), central, count), n
    )


def generating_function(s: Any, *, n: Any = None) -> sp.Expr:
    """E exp(s lambda) for any complex s, in t, T and t_f.

    It is ``x_moment`` at k = s (t_f - t). In the limit that equals t_f (1 - T) 2F1(1 + s (t_f - t),
    1 + s t; 2; 1 - T), and for ``n`` walkers it is a sum of n terms.

    >>> generating_function(2).subs({t: sp.S.Half, t_f: 1, T: sp.exp(-1)}).evalf(10)
    4.670774270
    """
    s = as_expression("s", s)
    return _of_any_order(s * (t_f - t), s * t, n)


def large_n_expansion(k: int, terms: int) -> sp.Expr:
    """The first ``terms`` terms of ``x_moment(k, n=N)`` in powers of 1/N. The first is the limit.

    >>> sp.factor(large_n_expansion(1, 2).coeff(N, -1))
    T**(-theta - 1)*(T - 1)*(theta + 1)/2
    """
    k = arguments.order("k", k, tables.MAX_EXPANDED_ORDER["x"])
    entries = limit.corrections(k, arguments.order("terms", terms, tables.MAX_TERMS, least=1))
    return sp.Add(*(expression(entry) / N**r for r, entry in enumerate(entries)))


def long_time_expansion(k: int, terms: int, *, central: bool = False, n: Any = None) -> sp.Expr:
    """The first ``terms`` terms of ``position_moment`` in powers of 1/t_f, at fixed u = t/t_f.

    It starts at t_f^(k//2), with the watermelon's moment if k is even, and converges for
    t_f > 1/(2 pi).

    >>> long_time_expansion(2, 3, central=True)
    t_f*u*(1 - u) - u*(1 - u)/6 + 1/12 + u*(1 - u)/(72*t_f)
    """
    k = arguments.order("k", k, tables.MAX_EXPANDED_ORDER["lambda"])
    terms = arguments.order("terms", terms, tables.MAX_TERMS, least=1)
    entries = positions.expansion(k, terms, arguments.flag("central", central), _count(n))
    return sp.Add(*(expression(entry, n) * t_f ** (k // 2 - r) for r, entry in enumerate(entries)))


def covariance(k: int, m: int, *, n: Any = None) -> sp.Expr:
    """Cov(p_k, p_m) of the power sums p_k = x_1^k + ... + x_N^k, in theta and T.

    It tends to a limit as N grows, which is what is returned if ``n`` is None. At finite
    N its terms cancel heavily, so take values from ``covariance_table``.

    >>> covariance(1, 1, n=1)
    -1/T**theta + T**(-2*theta)
    """
    orders = (tables.checked_order(name, i, "covariance", n) for name, i in [("k", k), ("m", m)])
    return expression(tables.covariance_entry(_count(n), *orders), n)
