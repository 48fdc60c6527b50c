"""Moments against SymPy's polynomial rings, doing the same work on each side."""

from collections.abc import Callable, Iterator
from functools import partial
from math import comb, factorial

import sympy as sp
from sympy.core.cache import clear_cache

import vbbsym as vb
from benchmarks.harness import Row, best_time, peak_memory
from vbbsym.moments.closed_forms import limit
from vbbsym.moments.special import arb_function, iterated
from vbbsym.moments.tables import notation
from vbbsym.symbols import N, T, t, t_f, theta
from vbbsym.theory.burgers import green_equation
from vbbsym.theory.moments.matching import matched

_RING, _THETA, _T = sp.ring([theta, T], sp.QQ)
_CACHES = (
    notation._recurring,
    arb_function._best_so_far,
    iterated._about_zero,
    iterated._about_one,
)


def by_the_closed_form(order: int) -> list:
    """Our own formula and recurrence in a SymPy ring: the coefficients of T^j in k! m_k, scaled."""
    ring, clock = sp.ring([theta], sp.ZZ)
    rows = []
    for k in range(1, order + 1):
        rising, row = sp.prod((k * clock + i for i in range(1, k)), ring.one), []
        for j in range(k + 1):
            row.append(rising * ((-1) ** j * comb(k, j)))
            rising = (rising * (k * clock - j)).exquo(k * clock + k - 1 - j)
        rows.append(row)
    return rows


def _closed_forms(order: int) -> list:
    return [limit.moment(k) for k in range(1, order + 1)]


def by_matching(order: int) -> list:
    """Our own derivation in a SymPy ring: g_k in h = exp(-sum g_k y^k), from (67) for h = H/T."""
    exponents = [_THETA, _THETA + 1, _RING.one]  # h^theta - h^(theta + 1) = y (1 - T h)
    powers, g = [[_RING.one] for _ in exponents], [_RING.zero]
    for k in range(1, order + 1):
        for exponent, series in zip(exponents, powers, strict=True):
            known = sum((i * g[i] * series[k - i] for i in range(1, k)), _RING.zero)
            series.append(-exponent * known / k)
        g.append(int(k == 1) - _T * powers[2][k - 1] - powers[0][k] + powers[1][k])
        for exponent, series in zip(exponents, powers, strict=True):
            series[k] -= exponent * g[k]
    return g[1:]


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
    typed = sum(c.as_expr() * T**j for j, c in enumerate(by_the_closed_form(6)[-1]))
    assert by_matching(6)[-1] == _RING(typed / factorial(6)) == expected

    equation = green_equation()
    for order, repeats in ((5, 20), (10, 10), (20, 3)):
        for case, ours, peer, theirs in (
            ("Closed form", _closed_forms, "the same in a SymPy ring", by_the_closed_form),
            (
                "Derivation from (67)",
                partial(matched, equation=equation),
                "the same in a SymPy ring",
                by_matching,
            ),
        ):
            seconds, peer_seconds = (best_time(partial(f, order), repeats) for f in (ours, theirs))
            yield Row(f"{case}, order {order}", seconds, peer, peer_seconds)
    for order, repeats in ((10, 20), (20, 20), (100, 2)):
        work = partial(_table, order, "json")
        note = f"{len(work()) / 1e6:.2g} MB of text"
        seconds = _cold(work, repeats)
        yield Row(f"JSON table, order {order}", seconds, peak_bytes=peak_memory(work), note=note)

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
