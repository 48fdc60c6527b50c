"""Moment tables, against expanding the equation for H with SymPy's ring_series."""

from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp
from sympy.core.cache import clear_cache
from sympy.polys.ring_series import rs_exp, rs_log, rs_mul

import vbbsym as vb
from benchmarks.harness import Row, best_time, peak_memory
from vbbsym import exact
from vbbsym.moments.special import arb_function, iterated
from vbbsym.moments.tables import notation
from vbbsym.symbols import N, T, t, t_f, theta, y

_RING, _Y, _THETA, _T = sp.ring([y, theta, T], sp.QQ)
_CACHES = (
    notation._recurring,
    arb_function._best_so_far,
    iterated._about_zero,
    iterated._about_one,
)


def by_lagrange_inversion(order: int) -> list:
    """m_k T^(k (theta + 1))/t_f, from the coefficient of y^k in ((1 - T y)/(1 - y))^(k theta)."""
    logarithm = rs_log(1 - _T * _Y, _Y, order + 1) - rs_log(1 - _Y, _Y, order + 1)
    powers = ((k, rs_exp(k * _THETA * logarithm, _Y, k + 1)) for k in range(1, order + 1))
    return [series.coeff_wrt(_Y, k).exquo(k * _THETA) for k, series in powers]


def by_iteration(order: int) -> list:
    """The same by iterating the equation for h = H/T, which gains one order each time."""
    h = _RING(1)
    for k in range(1, order + 1):
        inverse_power = rs_exp(-_THETA * rs_log(h, _Y, k + 1), _Y, k + 1)
        h = 1 - rs_mul(_Y * (1 - _T * h), inverse_power, _Y, k + 1)
    green = -rs_log(h, _Y, order + 1)
    return [green.coeff_wrt(_Y, k) for k in range(1, order + 1)]


def _cold(work: Callable[[], object], repeats: int = 3) -> float:
    def once() -> float:
        clear_cache()
        for function in _CACHES:
            function.cache_clear()
        return best_time(work, 1)

    return min(once() for _ in range(repeats))


def _table(order: int, format: str, **options: object) -> str:
    return vb.moment_table(order, **options).render(format)


def _position(k: int, digits: int) -> object:
    return vb.position_moment(k).subs({t: sp.S.Half, t_f: 1, T: sp.exp(-1)}).evalf(digits)


def rows() -> Iterator[Row]:
    expected = _RING(sp.expand(vb.x_moment(6) * T ** (6 * (theta + 1)) / t_f))
    assert by_lagrange_inversion(6)[-1] == by_iteration(6)[-1] == expected

    # The ratios are to the faster of the two ways to use ring_series.
    peer = "ring_series, order 20", best_time(partial(by_lagrange_inversion, 20), 3)
    yield Row("ring_series by iteration, order 20", best_time(partial(by_iteration, 20), 1), *peer)
    targets = {20: "target: at most 1/50", 100: "target: at most 2"}
    for order, repeats in ((10, 20), (20, 20), (100, 3)):
        work = partial(_table, order, "json")
        note = f"{len(work()) / 1e6:.2g} MB of text; {targets.get(order, '')}".rstrip("; ")
        yield Row(
            f"JSON table, order {order}", _cold(work, repeats), *peer, peak_memory(work), note
        )
    yield Row("Matching powers, order 20", _cold(partial(exact.matched_moments, 20)), *peer)

    cases = {
        "LaTeX table, order 20": partial(_table, 20, "latex"),
        "Text table, order 100": partial(_table, 100, "text"),
        "JSON table, symbolic N, order 20": partial(_table, 20, "json", n=N),
        "JSON table, positions, order 20": partial(_table, 20, "json", space="lambda"),
        "Position moment 4 to 1000 digits by evalf": partial(_position, 4, 1000),
        "Position moment 12 to 30 digits by evalf": partial(_position, 12, 30),
    }
    for case, work in cases.items():
        yield Row(case, _cold(work, 2))
    for space in ("x", "lambda"):
        for order in (20, 200):
            work = partial(_table, order, "json", space=space, t=0.25, digits=50)
            case = f"Numeric table, {space}, order {order}, 50 digits"
            yield Row(case, _cold(work), peak_bytes=peak_memory(work))
