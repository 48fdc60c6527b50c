"""Hypothesis strategies for bridges, and assertions about identities and numeric code.

The scalar strategies give doubles, or SymPy rationals with ``exact=True``.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from vbbsym._core import arguments as _arguments

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError(
        "vbbsym.testing needs Hypothesis; install it with `pip install hypothesis`, "
        "or install vbbsym with its `test` extra"
    ) from error

if TYPE_CHECKING:
    from vbbsym.checking import Verdict

__all__ = [
    "T_values",
    "assert_identity",
    "assert_matches",
    "bridges",
    "configurations",
    "durations",
    "points_at_edge",
    "points_inside",
    "points_outside",
    "thetas",
    "times",
]

_MARGIN = 1e-6  # the share of a range that is left out at each end, where doubles grow scarce


def _between(
    low: float, high: float, exact: bool, names: tuple[str, str] = ("low", "high")
) -> st.SearchStrategy:
    """Positive numbers, spread over all the scales from ``low`` to ``high``."""
    low, high = _arguments.positive(names[0], low), _arguments.positive(names[1], high)
    if low > high:
        raise ValueError(f"{names[0]} must not exceed {names[1]}, got {low!r} and {high!r}")
    by_scale = st.floats(math.log(low), math.log(high)).map(math.exp)
    numbers = st.floats(low, high) | by_scale.map(lambda x: min(max(x, low), high))
    return numbers.map(lambda x: _rational(x, low, high)) if exact else numbers


def _rational(x: float, low: float, high: float) -> Any:
    import sympy as sp

    short = Fraction(f"{x:.3g}")
    return sp.Rational(*(short if low <= short <= high else Fraction(x)).as_integer_ratio())


def durations(low: float = 1e-3, high: float = 1e6, *, exact: bool = False) -> st.SearchStrategy:
    """Values of t_f from ``low`` to ``high``."""
    return _between(low, high, exact)


def thetas(low: float = 1e-3, high: float = 1e3, *, exact: bool = False) -> st.SearchStrategy:
    """Values of the clock theta = t/(t_f - t), with the solvable ones 1, 2, 3, 1/2 and 1/3."""
    general = _between(low, high, exact)
    solvable = [Fraction(*pair) for pair in [(1, 1), (2, 1), (3, 1), (1, 2), (1, 3)]]
    special = [
        _rational(1.0, 1, 1) * x if exact else float(x) for x in solvable if low <= x <= high
    ]
    return st.sampled_from(special) | general if special else general


def T_values(*, exact: bool = False) -> st.SearchStrategy:
    """Values of T = exp(-1/t_f), strictly between 0 and 1 and often near either."""
    small = _between(_MARGIN, 0.5, exact)
    return small | small.map(lambda x: 1 - x)


def times(t_f: Any = 1.0, *, ends: bool = False, exact: bool = False) -> st.SearchStrategy:
    """Times strictly between 0 and ``t_f``, often near either. ``ends`` adds 0 and ``t_f``."""
    duration = _arguments.positive("t_f", t_f)
    shares = T_values(exact=exact) | st.sampled_from([0, 1]) if ends else T_values(exact=exact)
    if not exact:
        return shares.map(lambda share: share * duration)
    import sympy as sp

    return shares.map(
        lambda share: share * (sp.Rational(t_f) if isinstance(t_f, float) else sp.S(t_f))
    )


def _support(t: float, t_f: float) -> tuple[float, float]:
    from vbbsym.limit.flat_to_flat import edges

    lower, upper = edges(_arguments.finite("t", t), _arguments.positive("t_f", t_f))
    return float(lower), float(upper)


def points_inside(t: float, t_f: float = 1.0) -> st.SearchStrategy[float]:
    """Positions at which ``vbbsym.density(lam, t, t_f)`` is positive."""
    lower, upper = _support(t, t_f)
    return T_values().map(lambda share: lower + share * (upper - lower))


def points_outside(t: float, t_f: float = 1.0) -> st.SearchStrategy[float]:
    """Positions on either side of the support, from very near to very far."""
    lower, upper = _support(t, t_f)
    distances = _between(_MARGIN, 1 / _MARGIN, False).map(lambda share: share * (upper - lower))
    return distances.map(lambda d: upper + d) | distances.map(lambda d: lower - d)


def points_at_edge(t: float, t_f: float = 1.0) -> st.SearchStrategy[float]:
    """The two edges of the support, and the few doubles on both sides of each."""
    lower, upper = _support(t, t_f)
    edges = st.sampled_from([upper, lower])
    return st.builds(lambda edge, steps: edge + steps * math.ulp(edge), edges, st.integers(-4, 4))


def configurations(
    min_size: int = 1, max_size: int = 8, *, ties: bool = False
) -> st.SearchStrategy:
    """Arrays of positions in strictly ascending order. ``ties`` allows equal neighbours."""
    import numpy as np

    least = _arguments.whole("min_size", min_size, 1)
    most = _arguments.whole("max_size", max_size, least)
    gaps = _between(1e-3, 1, False) | st.just(0.0) if ties else _between(1e-3, 1, False)
    steps = st.lists(gaps, min_size=least - 1, max_size=most - 1)
    return st.builds(lambda first, rest: np.cumsum([first, *rest]), st.floats(-2, 2), steps)


def bridges(min_size: int = 1, max_size: int = 6, *, ties: bool = False) -> st.SearchStrategy:
    """``Bridge`` objects, flat to flat or between any ends, with t_f from 0.1 to 10."""
    from vbbsym._bridge import Bridge

    def of_size(n: int) -> st.SearchStrategy:
        ends, t_f = configurations(n, n, ties=ties), durations(0.1, 10)
        return st.builds(Bridge.flat, st.just(n), t_f) | st.builds(Bridge, ends, ends, t_f)

    least = _arguments.whole("min_size", min_size, 1)
    return st.integers(least, _arguments.whole("max_size", max_size, least)).flatmap(of_size)


def assert_identity(
    lhs: Any,
    rhs: Any = 0,
    *,
    where: Any = None,
    proved: bool = False,
    rng: Any = None,
    timeout: float = 30,
) -> "Verdict":
    """Fail unless lhs = rhs, and show a counterexample that has been shrunk to a simple one.

    The arguments are those of ``vbbsym.check``, so the claim may also be an inequality or hold an
    ``O`` term. With ``proved``, agreement at sample points is not enough. It may be called inside a
    Hypothesis test.

    >>> import sympy as sp
    >>> x = sp.Symbol("x", real=True)
    >>> assert_identity(sp.cosh(x) > 1)
    Traceback (most recent call last):
    AssertionError: the inequality is refuted at x = 0 (the sides are equal, by Arb balls)
    """
    __tracebackhide__ = True
    from vbbsym.checking import check

    verdict = check(lhs, rhs, where=where, rng=rng, timeout=timeout)
    if not verdict.holds or (proved and verdict.status != "proved"):
        kind = "identity" if getattr(lhs, "rel_op", "==") == "==" else "inequality"
        raise AssertionError(f"the {kind} is {'only ' * verdict.holds}{verdict}")
    return verdict


def assert_matches(
    function: Callable[..., Any],
    expr: Any,
    variables: Sequence[Any] | None = None,
    *,
    where: Any = None,
    at: Mapping[Any, Any] | None = None,
    rtol: float = 1e-12,
    atol: float = 0.0,
    rng: Any = None,
    timeout: float = 30,
) -> None:
    """Fail unless ``function(*variables)`` is within atol + rtol*|expr| of the true ``expr``.

    It is tried on about 200 points of the domain, at many scales, or on the one point ``at``.
    Each is an exact double, at which ``expr`` is evaluated to 30 correct digits or more.
    ``variables`` gives the order of the arguments, and may be left out if there is only one.
    """
    __tracebackhide__ = True
    from vbbsym.checking.rounded_values import references

    if not callable(function):
        raise TypeError(f"function must be callable, got {_arguments.shown(function)}")
    if min(_arguments.finite("rtol", rtol), _arguments.finite("atol", atol)) < 0:
        raise ValueError(f"rtol and atol must not be negative, got {rtol!r} and {atol!r}")
    table = references(expr, variables, where, at, rng, timeout)
    failures = []
    for point, truth in table:
        try:
            value = function(*point.values())
        except (ArithmeticError, ValueError) as error:
            failures.append((point, f"raised {error!r}", truth))
            continue
        if not abs(complex(value) - truth) <= atol + rtol * abs(truth):
            failures.append((point, f"gave {value}", truth))
    if failures:
        point, outcome, truth = min(failures, key=lambda failure: len(str(failure[0])))
        place = ", ".join(f"{x} = {value!r}" for x, value in point.items())
        raise AssertionError(
            f"at {place} the function {outcome}, but the expression is {truth!r}; "
            f"{len(failures)} of {len(table)} points miss rtol={rtol:g}, atol={atol:g}"
        )
