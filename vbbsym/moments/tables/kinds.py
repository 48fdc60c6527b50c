"""The kinds of table: what each holds, how it is computed and how far it goes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from flint import arb

from vbbsym._core.arguments import choice, whole
from vbbsym._core.progress import progress
from vbbsym.moments import arguments
from vbbsym.moments.closed_forms import finite, limit, positions
from vbbsym.moments.closed_forms import values as numeric
from vbbsym.moments.closed_forms.finite import Count
from vbbsym.moments.closed_forms.values import Point
from vbbsym.moments.tables.formats import Entry, Heading
from vbbsym.moments.tables.moment_table import MomentTable

Indices = Sequence[tuple[int, ...]]

# The highest orders, (exact, numeric), by quantity and by whether N is finite. Exact position
# moments of order k hold 2^(k/2) polylogarithms, and the text of a table in x grows as k^4.
MAX_ORDER = {
    ("x", False): (200, 2000),
    ("x", True): (100, 1000),
    ("lambda", False): (24, 200),
    ("lambda", True): (20, 100),
    ("covariance", False): (30, 30),
    ("covariance", True): (20, 30),
}
MAX_EXPANDED_ORDER = {"x": 50, "lambda": 20}
MAX_TERMS = 20
MAX_POSITION_DIGITS = 10**5  # in a whole table, whose rows are computed in one step

_X = "x = exp(lambda/(t_f - t))"
_CLOCK = "T = exp(-1/t_f) and theta = t/(t_f - t)"
_DEFINITIONS = {
    "MultiPolylog": " The multiple polylogarithm of (a, b, ...) and z sums z^i/(i^a j^b ...) over "
    "i > j > ... > 0.",
    "LatticeSum": " The lattice sum Z of j, d, N and 1 - T is the coefficient of a^j b^d in f(N), "
    "where f(0) = 0, f(1) = 1/N and f(i+1) - 2 f(i) + f(i-1) = (a + b/(T^(-i/N) - 1)) f(i)/N^2.",
}


def checked_order(name: str, value: Any, kind: str, n: Any, at: Point | None = None) -> int:
    exact, in_numbers = MAX_ORDER[kind, n is not None]
    remedy = f"a numeric table (give theta or t) goes to {in_numbers}"
    return arguments.order(
        name,
        value,
        in_numbers if at else exact,
        remedy if not at and in_numbers > exact else "",
        least=int(kind == "covariance"),
    )


def x_entry(n: Count | None, k: int) -> Entry:
    return limit.moment(k) if n is None else finite.moment(k, n)


def covariance_entry(n: Count | None, k: int, m: int) -> Entry:
    return limit.covariance(k, m) if n is None else finite.covariance(k, m, n)


def _stored(entries: Mapping[tuple[int, ...], Entry], *index: int) -> Entry:
    return entries[index]


def _count(n: Any, at: Point | None, space: str) -> Any:
    """None, an int or (for an exact table only) "N", checked with the time that goes with it."""
    if at and space == "x" and at.u == 1:
        raise ValueError(f"{_X} is infinite at t = t_f; take an earlier time, or space lambda")
    if n is None:
        return None
    summed = at is not None and space == "lambda"
    count = arguments.walkers(n, arguments.MAX_SUMMED_WALKERS if summed else arguments.MAX_WALKERS)
    if at and count == "N":
        raise ValueError(f"a numeric table needs a whole number n, got the symbol {n}")
    return count


def _digits(digits: Any, at: Point | None) -> int:
    if digits is not None and at is None:
        raise ValueError("digits is for a numeric table; give theta or t as well")
    return 15 if digits is None else whole("digits", digits, 1, arguments.MAX_DIGITS)


def _bridge(n: Count | None) -> str:
    size = "at large N" if n is None else "of N walkers" if n == "N" else f"with N = {n}"
    return f"flat-to-flat bridge {size}"


def _exact(heading: Heading, legend: str) -> Heading:
    caption = f"{heading.caption} Here {legend}.{_DEFINITIONS.get(heading.function, '')}"
    return replace(heading, caption=caption)


def _numeric_table(
    heading: Heading, indices: Indices, values: Iterable[Entry], at: Point, digits: int
) -> MomentTable:
    given = {"t": str(at.u * at.t_f), "t_f": str(at.t_f)}
    if heading.parameters["space"] == "x":
        given = {"theta": str(at.theta), **given}
    listed = ", ".join(f"{name} = {value}" for name, value in given.items())
    heading = replace(
        heading,
        caption=f"{heading.caption} Here {listed}, and values are rounded to {digits} digits.",
        parameters={**heading.parameters, **given, "digits": digits},
        function="",
    )
    return MomentTable(heading, indices, partial(_stored, dict(zip(indices, values, strict=True))))


def _one_by_one(ball: Callable[..., arb], indices: Indices, digits: int) -> list[Entry]:
    def value(index: tuple[int, ...]) -> Entry:
        advance(1 + sum(index))
        return numeric.certified(lambda: [ball(*index)], digits)[0]

    with progress("Evaluating the table", sum(1 + sum(index) for index in indices)) as advance:
        return list(map(value, indices))


def _space(space: Any, central: Any) -> tuple[str, bool]:
    if arguments.flag("central", central) and choice("space", space, MAX_EXPANDED_ORDER) == "x":
        raise ValueError("central moments are those of the position; choose the space lambda")
    return choice("space", space, MAX_EXPANDED_ORDER), bool(central)


def _position_moments(central: bool, n: Count | None) -> tuple[str, str]:
    """The name of a position moment, and its definition."""
    if not central:
        return "M", "M_k = E lambda^k"
    return "mu", f"mu_k = E (lambda - {'1/2' if n is None else '(N - 1)/(2N)'})^k"


def moment_table(
    order: int,
    *,
    space: str = "x",
    n: Any = None,
    central: bool = False,
    theta: Any = None,
    t: Any = None,
    t_f: Any = None,
    digits: int | None = None,
) -> MomentTable:
    """The moments of orders 0 to ``order`` of the flat-to-flat bridge.

    ``space`` is "x" for E x^k, or "lambda" for E lambda^k, about the mean if ``central``. ``n`` is
    the number of walkers, an int or a symbol, or None for the limit. The table is exact, unless a
    time is given as ``theta`` or ``t``. Then t_f is 1 by default, and each value is correctly
    rounded to ``digits`` significant digits, by default 15.

    >>> print(moment_table(2).render("csv"), end="")
    k,m
    0,1
    1,t_f*(1 - T)*T**(-(theta + 1))
    2,t_f*(1 - T)*T**(-2*(theta + 1))*(2*theta + 1 - (2*theta - 1)*T)/2
    >>> moment_table(40, theta=1, t_f=100, digits=13)[40]
    149.9522598269
    """
    space, central = _space(space, central)
    at = arguments.point(theta, t, t_f)
    count, digits = _count(n, at, space), _digits(digits, at)
    order = checked_order("order", order, space, n, at)
    indices = [(k,) for k in range(order + 1)]
    parameters = {"table": "moments", "order": order, "space": space, "n": count}
    if space == "x":
        caption = f"Moments m_k = E x^k of {_X}, for the {_bridge(count)}."
        heading = Heading("m", ("k",), caption, parameters)
        if at is None:
            return MomentTable(_exact(heading, _CLOCK), indices, partial(x_entry, count), n)
        values = _one_by_one(lambda k: numeric.x_moment(k, count, at), indices, digits)
        return _numeric_table(heading, indices, values, at, digits)

    name, definition = _position_moments(central, count)
    caption = f"Position moments {definition}, for the {_bridge(count)}."
    function = "MultiPolylog" * (order > 3) if n is None else "LatticeSum" * (order > 1)
    heading = Heading(name, ("k",), caption, {**parameters, "central": central}, function)
    if at is None:
        entry = partial(positions.moment, central=central, n=count)
        return MomentTable(_exact(heading, "T = exp(-1/t_f)"), indices, entry, n)
    if order * digits > MAX_POSITION_DIGITS:
        raise ValueError(
            f"order times digits must be at most {MAX_POSITION_DIGITS} for position moments, "
            f"got {order} x {digits}; lower one of them"
        )
    balls = partial(numeric.position_moments, order, central, count, at)
    return _numeric_table(heading, indices, numeric.certified(balls, digits, order + 2), at, digits)


def covariance_table(
    order: int,
    *,
    n: Any = None,
    theta: Any = None,
    t: Any = None,
    t_f: Any = None,
    digits: int | None = None,
) -> MomentTable:
    """The covariances ``table[k, l]`` of the power sums p_k = sum_i x_i^k, for k, l <= ``order``.

    The other arguments are those of ``moment_table``.

    >>> covariance_table(2, n=10, theta=1, digits=6)[1, 2]
    621.238
    """
    at = arguments.point(theta, t, t_f)
    count, digits = _count(n, at, "x"), _digits(digits, at)
    order = checked_order("order", order, "covariance", n, at)
    indices = [(k, m) for m in range(1, order + 1) for k in range(1, m + 1)]
    caption = f"Covariances cov_kl of the power sums p_k and p_l of {_X}, for the {_bridge(count)}."
    parameters = {"table": "covariances", "order": order, "space": "x", "n": count}
    heading = Heading("cov", ("k", "l"), caption, parameters)
    if at is None:
        return MomentTable(_exact(heading, _CLOCK), indices, partial(covariance_entry, count), n)

    def ball(k: int, m: int) -> arb:
        if n is None:
            return numeric.polynomial(limit.covariance(k, m), at)
        return numeric.finite_covariance(k, m, count, at)

    return _numeric_table(heading, indices, _one_by_one(ball, indices, digits), at, digits)


def expansion_table(
    order: int,
    terms: int,
    *,
    space: str = "x",
    n: Any = None,
    central: bool = False,
    theta: Any = None,
    t: Any = None,
    t_f: Any = None,
    digits: int | None = None,
) -> MomentTable:
    """The first ``terms`` coefficients ``table[k, r]`` in the expansion of each moment.

    In the space "x" that is the coefficient of N^-r in m_k, so that r = 0 gives Table I. In the
    space "lambda" it is the coefficient of t_f^(k//2 - r) at fixed u = t/t_f. The other arguments
    are those of ``moment_table``.

    >>> expansion_table(2, 3, space="lambda", central=True)[2, 2]
    u*(1 - u)/72
    """
    space, central = _space(space, central)
    if space == "x" and n is not None:
        raise ValueError(f"the expansion in the space x is in 1/N, so it takes no n; got {n}")
    at = arguments.point(theta, t, t_f)
    count, digits = _count(n, at, space), _digits(digits, at)
    order = arguments.order("order", order, MAX_EXPANDED_ORDER[space])
    terms = arguments.order("terms", terms, MAX_TERMS, least=1)
    parameters = {"table": "expansion", "order": order, "terms": terms, "space": space, "n": count}
    ball: Callable[[Any, Point], arb]
    if space == "x":
        caption = f"Coefficients c_kr of N^(-r) in m_k = E x^k, {_X}, for the {_bridge('N')}."
        expand, legend, ball = partial(limit.corrections, count=terms), _CLOCK, numeric.polynomial
    else:
        caption = (
            f"Coefficients c_kr of t_f^(floor(k/2) - r) in {_position_moments(central, count)[1]} "
            f"at fixed u, for the {_bridge(count)}."
        )
        parameters["central"] = central
        expand = partial(positions.expansion, count=terms, central=central, n=count)
        legend, ball = "u = t/t_f", numeric.in_u
    indices = list(product(range(order + 1), range(terms)))
    entries: dict[tuple[int, ...], Any] = {}
    with progress("Expanding the moments", order + 1) as advance:
        for k in range(order + 1):
            entries.update({(k, r): entry for r, entry in enumerate(expand(k))})
            advance()
    heading = Heading("c", ("k", "r"), caption, parameters)
    if at is None:
        return MomentTable(_exact(heading, legend), indices, partial(_stored, entries), n)
    values = _one_by_one(lambda *index: ball(entries[index], at), indices, digits)
    return _numeric_table(heading, indices, values, at, digits)
